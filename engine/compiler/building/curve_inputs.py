"""Inputs read from a calibration: forwards, backwards, or by standard addition."""

import math
from dataclasses import replace

import numpy as np

from engine.compiler.building.amounts import read_amount
from engine.compiler.building.assembly import Curve, Scope
from engine.compiler.building.curves import coefficient_steps, declare_reading, unread, unreadable
from engine.compiler.building.statements import QUALIFIERS, STATEMENTS
from engine.compiler.measured_data.calibrations import ratios
from engine.compiler.measured_data.dates import days_at
from engine.compiler.measured_data.plausibility import check_readings
from engine.compiler.measured_data.series import read_series
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import with_kind
from engine.methods.calibration.fit import Fit
from engine.methods.calibration.polynomial import Polynomial
from engine.model.parts import Component, CurveReading
from engine.model.type_a import Responses
from engine.model.type_b import StandardUncertainty
from engine.notation.equations.syntax import NAME, canonical
from engine.notation.units.amounts import Amount
from engine.notation.units.scale import POSITION
from engine.support.problems import SpecError, closest, quoted
from engine.support.statistics import student

# The step of its row in the budget, where it is read, and what a named x adds to it.
Read = tuple[int, CurveReading, int | None]


def add_curve_input(name: str, entry: Entry, scope: Scope) -> None:
    graph, location = scope.assembly.graph, entry.key_location
    because = "as the calibration gives the value and its uncertainty"
    fix = "remove it; add any other effect as a second input"
    others = (key for key in QUALIFIERS if key != "n" or "at" not in entry)
    entry.refuse(
        "value", "components", "instrument", *STATEMENTS, *others, because=because, fix=fix
    )
    curve, key = (
        _curve(entry["calibration"], scope),
        entry.one_of("responses", "at", "standard_addition"),
    )
    if key is None or entry.get(key) is False:
        fix = "add 'responses' to read x from a sample, or 'at' for the curve's value at an x"
        raise entry.error("missing-key", f"{name} does not say where to read the calibration", fix)
    if curve is None:
        return
    if key != "responses" or not curve.fit.is_absolute:
        entry.refuse("u_response", because="unless 'responses' are read from a curve with 'u_y'")
    if key != "responses" or "internal_standard" not in curve.fitted.entry:
        entry.refuse(
            "internal_standard", because="unless 'responses' are read from a curve with one"
        )
    if key != "at" and curve.fitted.origin:
        entry.refuse(key, because="on a curve over dates", fix="give a date as 'at'")
    read = {"at": _forwards, "responses": _backwards, "standard_addition": _added}[key]
    step, reading, rest = read(entry, scope, curve)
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
            factor, shift = scale.restatement(own.unit, notes, graph.estimate(step))
            step = graph.rescale(step, factor, shift)
    rest = None if rest is None else graph.rescale(rest, factor)
    declare_reading(
        name, step, scale, reading, scope, curve, location, entry.get("description", ""), rest
    )


def _forwards(entry: Entry, scope: Scope, curve: Curve) -> Read:
    assembly, fit, location = scope.assembly, curve.fit, entry.key_location
    graph, coefficients = assembly.graph, coefficient_steps(curve, assembly)
    x, named = _abscissa(entry["at"], scope, curve)
    low, high = fit.span
    span = (low, 2 * high - low) if curve.fitted.origin else fit.span  # a drift is for the future
    reading = CurveReading(curve.fitted.name, x, span, fit.dof, None, at=named)
    # The uncertainty of a named x has its own row in the budget, so it is kept out of this one.
    held = graph.apply("solution", x, graph.literal(0.0)) if named else x
    step, rest = fit.add_to(graph, coefficients, held, location), None
    if named:
        both = (fit.add_to(graph, coefficients, own, location) for own in (x, held))
        rest = graph.apply("subtract", *both, location=location)
    if "n" not in entry:
        return step, reading, rest
    if named and fit.weighting.scheme != "none":
        entry.refuse("n", because="at a named x on a weighted curve", fix="give 'at' a number")
    there = np.array(graph.estimate(x))
    u = math.sqrt(fit.reading_variance(there, fit.at(there)) / entry["n"].number)
    if math.isnan(u):
        raise entry["at"].error("bad-calibration", "the weights give no scatter here", "move 'at'")
    scatter = Component("responses", StandardUncertainty(Amount(u), fit.dof), location, "A")
    index = assembly.add_variable(entry.owner, 0.0, curve.fitted.y_scale, location, (scatter,))
    curve.responses.append(index)
    step = graph.apply("add", step, assembly.variables[index].step, location=location)
    return step, replace(reading, responses=index), rest


def _abscissa(entry: Entry, scope: Scope, curve: Curve) -> tuple[int, str | None]:
    """Its step, and the name that it has, if any."""
    graph, fitted = scope.assembly.graph, curve.fitted
    if fitted.origin:
        return graph.literal(days_at(entry, fitted.origin)), None
    if not is_named(entry):
        with entry.noting() as notes:
            return graph.literal(fitted.x_scale.value(entry.text, notes)), None
    found = scope.find(canonical(entry.text))
    if found is None:
        raise SpecError([scope.unknown_name(entry.text, entry.location)])
    if found.term is None or found.variable is None:
        message = f"{entry.text} is not a stated input or constant without errors"
        fix = "name one; or write the curve in an equation, as curve.intercept + curve.slope*x"
        raise entry.error("bad-calibration", message, fix)
    with entry.noting() as notes:
        own = replace(fitted.x_scale, value_kind=fitted.x_scale.value_kind or POSITION)
        change = own.restatement(found.scale.unit, notes, graph.estimate(found.term.step))
    return graph.rescale(found.term.step, *change), scope.assembly.variables[found.variable].name


def is_named(at: Entry) -> bool:
    return NAME.match(at.text) is not None


def _backwards(entry: Entry, scope: Scope, curve: Curve) -> Read:
    assembly, fit, fitted = scope.assembly, curve.fit, curve.fitted
    coefficients = coefficient_steps(curve, assembly)
    index = _add_responses(entry.owner, entry, scope, curve)
    variable = assembly.variables[index]
    x = fit.add_inverse(assembly.graph, coefficients, variable.step, entry.key_location)
    reading = CurveReading(fitted.name, x, fit.span, fit.dof, index)
    found, unit = fitted.result.detection, fitted.x_scale.unit
    if found is None or fit.span[0] < 0 or unit.zero or unit.is_temperature:
        return x, reading, None  # x is no amount, of which there could be none
    if not variable.value and assembly.graph.estimate(x) < -(found.detection_limit or math.inf):
        message = "a response of 0 looks like a standard addition, whose u it overstates"
        fix = "write 'standard_addition: true' in place of 'responses'"
        scope.file.warn(entry["responses"].location, "suspect-value", message, fix)
        return x, reading, None
    limits = (found.detection_limit or math.nan, found.quantification_limit or math.nan)
    return x, replace(reading, limits=limits), None


def _added(entry: Entry, scope: Scope, curve: Curve) -> Read:
    """Intercept over slope (JCGM GUM-6 8.1.6): a response of 0 that is exact, read backwards."""
    graph, fit = scope.assembly.graph, curve.fit
    if not (isinstance(fit, Polynomial) and fit.slope and fit.has_intercept) or fit.is_flat:
        message = "standard addition needs a straight line with a slope and an intercept"
        raise entry["standard_addition"].error("bad-calibration", message, "fit one of 'degree: 1'")
    _check_slope(entry.owner, fit, entry["standard_addition"], scope)
    coefficients = coefficient_steps(curve, scope.assembly)
    x = fit.add_inverse(graph, coefficients, graph.literal(0.0), entry.key_location)
    return graph.rescale(x, -1), unread(curve, graph), None


def _check_slope(name: str, fit: Fit, entry: Entry, scope: Scope) -> None:
    t, design = float(student.coverage_factor(0.95, fit.dof)), fit.design(np.array(fit.span))
    rise, width = design[1] - design[0], fit.span[1] - fit.span[0]
    if fit.slope and abs(fit.slope) * width < t * math.sqrt(rise @ fit.covariance @ rise):
        message = f"the calibration's slope may be zero, so {name} has no bounded 95 % interval"
        fix = "use standards over a wider range, or more of them"
        scope.file.warn(entry.location, "poor-fit", message, fix)


def _curve(entry: Entry, scope: Scope) -> Curve | None:
    owner, name = scope.owner(entry.text)
    if owner is None or name in owner.curves:
        return owner.curves[name] if owner else None
    if "calibrations" in owner.root and owner.root["calibrations"].fields is None:
        return None
    near = closest(name, owner.curves)
    fix = f"did you mean {near}?" if near else "define it under 'calibrations'"
    raise entry.error("unknown-name", f"there is no calibration {quoted(entry.text)}", fix)


def _add_responses(name: str, entry: Entry, scope: Scope, curve: Curve) -> int:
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
    stated = read_amount(entry["u_response"], scale) if fit.is_absolute else None
    values, is_ratio = series.values, "internal_standard" in curve.fitted.entry
    if is_ratio and "internal_standard" not in entry:
        message = f"the curve is of ratios to an internal standard, so {name} needs its own"
        raise place.error("missing-key", message, "add 'internal_standard': one for each response")
    if is_ratio:
        own = entry["internal_standard"]
        values = ratios(values, read_series(own, scope.file, scale).values, own)
    responses = Responses(tuple(values.tolist()), fit, stated, is_ratio)
    parts = (Component("responses", responses, place.location, "B" if stated else "A"),)
    index = scope.assembly.add_variable(name, responses.value, scale, place.location, parts, True)
    curve.responses.append(index)
    return index
