"""Inputs read from a calibration: forwards, backwards, or by standard addition."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.compiler.amounts.standalone import read_amount
from engine.compiler.checked import Curve, CurveUse, Definition
from engine.compiler.definitions.curves import read_from_curve, whole_curve
from engine.compiler.definitions.statements import QUALIFIERS, STATEMENTS
from engine.compiler.measured_data.calibrations import ratios, unreadable
from engine.compiler.measured_data.dates import days_at
from engine.compiler.measured_data.plain_sizes import check_plain_sizes
from engine.compiler.measured_data.plausibility import check_readings
from engine.compiler.measured_data.series import read_series
from engine.compiler.scope import Scope
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.making import applied, like, number, scaled
from engine.compiler.tree.nodes import Held, Node, OnCurve, Origin, Source
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import with_kind
from engine.methods.calibration.fit import Fit
from engine.methods.calibration.polynomial import Polynomial
from engine.model.parts import Component
from engine.model.type_a import Responses
from engine.model.type_b import StandardUncertainty
from engine.notation.dates import is_moment
from engine.notation.grammar.amount import Amount
from engine.notation.grammar.syntax import NAME, canonical
from engine.notation.grammar.values import read_value
from engine.notation.units.scale import POSITION
from engine.support.fixes import spelling, suggest
from engine.support.problems import Location, SpecError, closest, quoted
from engine.support.statistics import student

# The value of its row in the budget, where it is read, and what a named x adds to it.
Read = tuple[Node, CurveUse, Node | None]


def define_curve_input(
    name: str, entry: Entry, scope: Scope, curves: Mapping[str, Curve]
) -> Definition | None:
    """Returns None if its calibration has an error."""
    because = "beside 'calibration', which gives the value and its uncertainty"
    fix = "state any other effect as a second input, and add that in the equation"
    others = (key for key in QUALIFIERS if key != "n" or "at" not in entry)
    _refuse_other_words(entry)
    entry.refuse_unsupported(
        "value",
        "labels",
        "shared",
        "components",
        "instrument",
        *STATEMENTS,
        *others,
        where=because,
        fix=fix,
    )
    curve = _curve(entry["calibration"], scope, curves)
    key = entry.one_of("responses", "at", "standard_addition")
    if key is None or entry.get(key) is False:
        fix = "add 'responses' to read x from a sample, or 'at' for the curve's value at an x"
        raise entry.error("missing-key", f"{name} does not say where to read the calibration", fix)
    if curve is None:
        return None
    if key != "responses" or not curve.fit.is_absolute:
        where = "unless 'responses' are read from a curve with 'u_y'"
        fix = "give the curve 'u_y'; without it, the responses scatter as its standards do"
        entry.refuse_unsupported("u_response", where=where, fix=fix)
    if key != "responses" or "internal_standard" not in curve.fitted.entry:
        where = "unless 'responses' are read from a curve with one"
        fix = "give the curve its standards' 'internal_standard' too"
        entry.refuse_unsupported("internal_standard", where=where, fix=fix)
    if key != "at" and curve.fitted.origin:
        entry.refuse_unsupported(key, where="on a curve over dates", fix="give a date as 'at'")
    read = {"at": _forwards, "responses": _backwards, "standard_addition": _added}[key]
    node, use, rest = read(entry, scope, curve)
    fitted = curve.fitted
    own = fitted.y_scale if key == "at" else fitted.x_scale
    scale, factor = scope.file.scale(entry), 1.0
    if "unit" not in entry:  # a unit that only a table's header gives stays out of the equations
        stated = fitted.file.scale(fitted.entry, "y_unit" if key == "at" else "x_unit")
        scale = replace(stated, label=scale.label)
    scale = with_kind(
        replace(scale, value_kind=own.value_kind if scale.unit.powers else None), entry
    )
    if own.unit.powers and "unit" in entry:
        with entry["unit"].noting() as notes:
            factor, shift = scale.restatement(own.unit, notes, estimate(node))
            node = scaled(node, factor, shift)
    rest = None if rest is None else scaled(rest, factor)
    description = entry.get("description", "")
    return read_from_curve(scope.file.prefix + name, entry, node, scale, use, description, rest)


def _refuse_other_words(entry: Entry) -> None:
    for key in (key for key in ("value", "readings") if key in entry and "responses" not in entry):
        listed = {key: f"[{entry[key].written}]"} if entry[key].scalar else {}
        raise entry[key].key_location.failure(
            "unused-key",
            f"'{key}' is not supported beside 'calibration', which gives the value",
            "give what the instrument showed for the sample as 'responses'",
            suggest("It is the sample's response", entry.changed(listed, {key: "responses"})),
        )


def _on_curve(curve: Curve, given: Node, place: Location, is_inverse: bool = False) -> Node:
    operands = (given, *curve.coefficients)
    return OnCurve(
        place=place, origin=Origin.INPUT, operands=operands, fit=curve.fit, is_inverse=is_inverse
    )


def _forwards(entry: Entry, scope: Scope, curve: Curve) -> Read:
    fit, place = curve.fit, entry.key_location
    x, named = _abscissa(entry["at"], scope, curve)
    low, high = fit.span
    span = (low, 2 * high - low) if curve.fitted.origin else fit.span  # a drift is for the future
    use = CurveUse(curve, x, span, at=named)
    # The uncertainty of a named x has its own row in the budget, so it is kept out of this one.
    held = like(Held, x) if named else x
    node, rest = _on_curve(curve, held, place), None
    if named:
        rest = applied("subtract", place, _on_curve(curve, x, place), _on_curve(curve, held, place))
    if "n" not in entry:
        return node, use, rest
    if named and fit.weighting.scheme != "none":
        entry.refuse_unsupported(
            "n", where="at a named x on a weighted curve", fix="give 'at' a number"
        )
    there = np.array(estimate(x))
    u = math.sqrt(fit.reading_variance(there, fit.at(there)) / entry["n"].number)
    if math.isnan(u):
        raise entry["at"].error("bad-calibration", "the weights give no scatter here", "move 'at'")
    part = Component("responses", StandardUncertainty(Amount(u), fit.dof), place, "A")
    scatter = Source(
        place=place,
        origin=Origin.INPUT,
        name=entry.owner,
        value=0.0,
        scale=curve.fitted.y_scale,
        components=(part,),
    )
    return applied("add", place, node, scatter), replace(use, responses=scatter), rest


def _abscissa(entry: Entry, scope: Scope, curve: Curve) -> tuple[Node, str | None]:
    """The x at which the curve is read, and the name that it has, if any."""
    fitted = curve.fitted
    if fitted.origin:
        return number(days_at(entry, fitted.origin), entry.location), None
    if is_moment(entry.text):
        message = "this is a date or a time, but the curve's x are numbers"
        raise entry.error(
            "bad-value", message, "write its x in the same way, or give a number here"
        )
    if not is_named(entry):
        with entry.noting() as notes:
            return number(read_value(entry.text, fitted.x_scale, notes), entry.location), None
    if not scope.knows(canonical(entry.text)):
        raise SpecError([scope.namespace.unknown_name(entry.text, entry.location)])
    found = scope.get(canonical(entry.text))
    if found and found.elements:
        fix = f"name an element, as {entry.text}_1; or write the curve in an equation"
        raise entry.error("bad-calibration", f"{entry.text} is a list", fix)
    if found is None or found.source is None:
        message = f"{entry.text} is not a stated input or constant without errors"
        fix = "name one; or write the curve in an equation, as curve.intercept + curve.slope*x"
        raise entry.error("bad-calibration", message, fix)
    with entry.noting() as notes:
        own = replace(fitted.x_scale, value_kind=fitted.x_scale.value_kind or POSITION)
        change = own.restatement(found.scale.unit, notes, estimate(found.node))
    return scaled(found.node, *change), found.source.name


def is_named(at: Entry) -> bool:
    return NAME.match(at.text) is not None and not re.search("[-+*/(]", at.text)


def _backwards(entry: Entry, scope: Scope, curve: Curve) -> Read:
    fit, fitted = curve.fit, curve.fitted
    responses = _responses(entry.owner, entry, scope, curve)
    x = _on_curve(curve, responses, entry.key_location, is_inverse=True)
    use = CurveUse(curve, x, fit.span, responses)
    found, unit = fitted.result.detection, fitted.x_scale.unit
    if found is None or fit.span[0] < 0 or unit.zero or unit.is_temperature:
        return x, use, None  # only an amount of something has a limit of detection
    if not responses.value and estimate(x) < -(found.detection_limit or math.inf):
        message = "a response of 0 looks like a standard addition, whose u it overstates"
        fix = "write 'standard_addition: true' in place of 'responses'"
        scope.file.warn(entry["responses"].location, "suspect-value", message, fix)
        return x, use, None
    limits = (found.detection_limit or math.nan, found.quantification_limit or math.nan)
    return x, replace(use, limits=limits), None


def _added(entry: Entry, scope: Scope, curve: Curve) -> Read:
    """Intercept over slope (JCGM GUM-6 8.1.6): a response of 0 that is exact, read backwards."""
    fit, place = curve.fit, entry.key_location
    if not (isinstance(fit, Polynomial) and fit.slope and fit.has_intercept) or fit.is_flat:
        message = "standard addition needs a straight line with a slope and an intercept"
        raise entry["standard_addition"].error("bad-calibration", message, "fit one of 'degree: 1'")
    _check_slope(entry.owner, fit, entry["standard_addition"], scope)
    x = _on_curve(curve, number(0.0, place), place, is_inverse=True)
    return scaled(x, -1), whole_curve(curve), None


def _check_slope(name: str, fit: Fit, entry: Entry, scope: Scope) -> None:
    t, design = float(student.coverage_factor(0.95, fit.dof)), fit.design(np.array(fit.span))
    rise, width = design[1] - design[0], fit.span[1] - fit.span[0]
    if fit.slope and abs(fit.slope) * width < t * math.sqrt(rise @ fit.covariance @ rise):
        message = f"the calibration's slope may be zero, so {name} has no bounded 95 % interval"
        fix = "use standards over a wider range, or more of them"
        scope.file.warn(entry.location, "poor-fit", message, fix)


def _curve(entry: Entry, scope: Scope, curves: Mapping[str, Curve]) -> Curve | None:
    owner, name = scope.namespace.owner(entry.text)
    if owner is None or name in owner.curves:
        return curves.get(owner.file.prefix + name) if owner else None
    if "calibrations" in owner.root and owner.root["calibrations"].fields is None:
        return None
    near = closest(name, owner.curves)
    fix = f"did you mean {near}?" if near else "define it under 'calibrations'"
    raise entry.error(
        "unknown-name", f"there is no calibration {quoted(entry.text)}", fix, *spelling(name, near)
    )


def _responses(name: str, entry: Entry, scope: Scope, curve: Curve) -> Source:
    fit, scale, place = curve.fit, curve.fitted.y_scale, entry["responses"]
    if fit.bracket is None:
        raise unreadable(entry["calibration"].text, fit, entry["calibration"])
    if fit.is_absolute and "u_response" not in entry:
        message = f"the calibration has known uncertainties, so {name} needs 'u_response'"
        fix = "add 'u_response': the standard uncertainty of the sample's mean response"
        raise place.error("missing-key", message, fix)
    _check_slope(name, fit, place, scope)
    series = read_series(place, scope.file, scale)
    check_readings(series, scope.file, scale)
    level = float(series.values.mean())
    stated = read_amount(entry["u_response"], scale, level) if fit.is_absolute else None
    check_plain_sizes(entry, scale, ("responses",), ("u_response",))
    values, is_ratio = series.values, "internal_standard" in curve.fitted.entry
    if is_ratio and "internal_standard" not in entry:
        message = f"the curve is of ratios to an internal standard, so {name} needs its own"
        raise place.error("missing-key", message, "add 'internal_standard': one for each response")
    if is_ratio:
        own = entry["internal_standard"]
        values = ratios(values, read_series(own, scope.file, scale).values, own)
    responses = Responses(tuple(values.tolist()), fit, stated, is_ratio)
    parts = (Component("responses", responses, place.location, "B" if stated else "A"),)
    return Source(
        place=place.location,
        origin=Origin.INPUT,
        name=name,
        value=responses.value,
        scale=scale,
        components=parts,
        is_mean=True,
    )
