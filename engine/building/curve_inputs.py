"""Inputs read from a calibration: its coefficients become sources, and the reading an equation."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.building.amounts import read_amount
from engine.building.assembly import Assembly, Curve, Declared, Scope
from engine.building.statements import QUALIFIERS, STATEMENTS
from engine.calibration.fit import Basis, Fit
from engine.dimensions.terms import Origin, named_term
from engine.graph.builder import GraphBuilder
from engine.model.parts import Component, CurveReading, Input, JointGroup
from engine.model.type_a import Responses
from engine.model.type_b import StandardUncertainty
from engine.problems import Location, SpecError, closest, quoted
from engine.reading.entry import Entry
from engine.reading.spec_file import with_kind
from engine.statistics import student
from engine.studies.plausibility import check_readings
from engine.studies.series import read_series
from engine.units.amounts import Amount
from engine.units.scale import Scale


def add_curve_input(name: str, entry: Entry, scope: Scope) -> None:
    assembly, whole_name, location = scope.assembly, scope.file.prefix + name, entry.key_location
    because = "as the calibration gives the value and its uncertainty"
    fix = "remove it; add any other effect as a second input"
    entry.refuse(
        "value", "components", "instrument", *STATEMENTS, *QUALIFIERS, because=because, fix=fix
    )
    curve = _curve(entry["calibration"], scope)
    key = entry.one_of("responses", "at")
    if key is None:
        fix = "add 'responses' to read x from a sample, or 'at' for the curve's value at an x"
        raise entry.error("missing-key", f"{name} does not say where to read the calibration", fix)
    if curve is None:
        return
    if key == "at" or not curve.fit.is_absolute:
        entry.refuse("u_response", because="unless 'responses' are read from a curve with 'u_y'")
    coefficients = _coefficient_steps(curve, assembly)
    graph, basis, responses = assembly.graph, curve.fit.basis, None
    if key == "at":
        x = graph.literal(entry["at"].number)
        step = _polynomial(graph, basis, coefficients, x, location)
    else:
        responses = _add_responses(whole_name, entry, scope, curve)
        y = assembly.variables[responses].step
        step = x = _read_back(graph, curve.fit, coefficients, y, location)
    fitted = curve.fitted
    own = fitted.y_scale if key == "at" else fitted.x_scale
    scale = scope.file.scale(entry)
    if "unit" not in entry:  # a unit that only a table's header gives stays out of the equations
        stated = fitted.file.scale(fitted.entry, "y_unit" if key == "at" else "x_unit")
        scale = replace(stated, label=scale.label)
    scale = with_kind(replace(scale, sense=own.sense if scale.unit.powers else None), entry)
    if own.unit.powers and "unit" in entry:
        with entry["unit"].noting() as notes:
            step = graph.rescale(step, *scale.restatement(own.unit, notes, graph.estimate(step)))
    step = graph.apply("copy", step, location=location)
    reading = CurveReading(curve.fitted.name, x, curve.fit.span, curve.fit.dof, responses)
    description = entry.get("description", "")
    assembly.inputs.append(Input(whole_name, step, scale, location, description, reading=reading))
    term = named_term(step, scale, Origin.INPUT, whole_name, graph.estimate(step))
    scope.names[name] = Declared(whole_name, term, scale, is_input=True)
    curve.readers += 1


def close_curve(name: str, curve: Curve, assembly: Assembly) -> None:
    """Once all inputs are read: the coefficients and every sample's scatter come from one s."""
    fit, count = curve.fit, len(curve.coefficients)
    if not count:
        if fit.is_flat:
            assembly.problems += _unreadable(name, fit, curve.fitted.entry["y"]).problems
        elif fit.bracket is None:
            message = f"the curve {name} is not monotonic, so it cannot be read backwards"
            fix = "narrow the range of the standards, or lower 'degree'"
            assembly.problems.append(
                curve.fitted.entry.key_location.warning("poor-fit", message, fix)
            )
        return
    members = [(index, 0) for index in (*curve.coefficients, *curve.responses)]
    spread = np.sqrt(np.diag(fit.unit_covariance))
    correlation = np.identity(len(members))
    correlation[:count, :count] = fit.unit_covariance / np.outer(spread, spread)
    assembly.joint.append(JointGroup(tuple(members), correlation, name))


def _curve(entry: Entry, scope: Scope) -> Curve | None:
    owner, name = scope.owner(entry.text)
    if owner is None or name in owner.curves:
        return owner.curves[name] if owner else None
    if "calibrations" in owner.root and owner.root["calibrations"].fields is None:
        return None
    near = closest(name, owner.curves)
    fix = f"did you mean {near}?" if near else "define it under 'calibrations'"
    raise entry.error("unknown-name", f"there is no calibration {quoted(entry.text)}", fix)


def _coefficient_steps(curve: Curve, assembly: Assembly) -> list[int]:
    fit, location = curve.fit, curve.fitted.entry.key_location
    if not curve.coefficients:
        name = curve.fitted.name
        for value, u in zip(fit.coefficients.tolist(), np.diag(fit.covariance) ** 0.5, strict=True):
            component = Component(
                name, StandardUncertainty(Amount(float(u)), fit.dof), location, "A"
            )
            curve.coefficients.append(
                assembly.add_variable(name, value, Scale(), location, (component,))
            )
    return [assembly.variables[index].step for index in curve.coefficients]


def _add_responses(name: str, entry: Entry, scope: Scope, curve: Curve) -> int:
    fit, scale, place = curve.fit, curve.fitted.y_scale, entry["responses"]
    if fit.bracket is None:
        raise _unreadable(entry["calibration"].text, fit, entry["calibration"])
    if fit.is_absolute and "u_response" not in entry:
        message = f"the calibration has known uncertainties, so {name} needs 'u_response'"
        fix = "add 'u_response': the standard uncertainty of the sample's mean response"
        raise place.error("missing-key", message, fix)
    if fit.basis.powers[-1] == 1:
        t = float(student.coverage_factor(0.95, fit.dof))
        if abs(fit.coefficients[-1]) < t * fit.covariance[-1, -1] ** 0.5:
            message = f"the calibration's slope may be zero, so {name} has no bounded 95 % interval"
            fix = "use standards over a wider range, or more of them"
            scope.file.warn(place.location, "poor-fit", message, fix)
    series = read_series(place, scope.file, scale)
    check_readings(series, scope.file, scale)
    stated = read_amount(entry["u_response"], scale) if fit.is_absolute else None
    responses = Responses(tuple(series.values.tolist()), fit, stated)
    parts = (Component("responses", responses, place.location, "B" if stated else "A"),)
    index = scope.assembly.add_variable(name, responses.value, scale, place.location, parts, True)
    curve.responses.append(index)
    return index


def _unreadable(name: str, fit: Fit, entry: Entry) -> SpecError:
    if fit.is_flat:
        message = f"the curve {name} has a zero slope: its response does not depend on x"
        return entry.error("bad-calibration", message, "check the standards' responses")
    low, high = fit.span
    turn = next(x for x in fit.turning_points if low < x < high)
    message = f"the curve {name} is not monotonic: it turns at x = {turn:.4g}, among its standards"
    fix = "it cannot be read backwards; narrow the range of the standards, or lower 'degree'"
    return entry.error("bad-calibration", message, fix)


def _polynomial(
    graph: GraphBuilder, basis: Basis, coefficients: Sequence[int], x: int, location: Location
) -> int:
    """Horner's scheme in the fit's own scaled variable."""
    z = graph.rescale(graph.rescale(x, 1, -basis.centre), 1 / basis.scale)
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        product = graph.apply("multiply", total, z, location=location)
        total = graph.apply("add", product, coefficient, location=location)
    return total if 0 in basis.powers else graph.apply("multiply", total, z, location=location)


def _read_back(
    graph: GraphBuilder, fit: Fit, coefficients: Sequence[int], y: int, location: Location
) -> int:
    basis = fit.basis
    if basis.powers[-1] == 1:
        if 0 in basis.powers:
            y = graph.apply("subtract", y, coefficients[0], location=location)
        z = graph.apply("divide", y, coefficients[-1], location=location)
        return graph.rescale(z, basis.scale, basis.centre)
    residual = GraphBuilder()
    x, response, *inner = (residual.variable(0.0) for _ in range(2 + len(coefficients)))
    curve = _polynomial(residual, basis, inner, x, location)
    residual.apply("subtract", curve, response, location=location)
    assert fit.bracket
    return graph.solve(residual, [y, *coefficients], fit.bracket, location, fit.span)
