"""A calibration's part in the model: its coefficients as sources, and its parameters as names."""

from dataclasses import replace
from functools import partial, reduce

import numpy as np

from engine.compiler.building.assembly import Assembly, Curve, Declared, Scope
from engine.compiler.dimensions.terms import Origin, named_term
from engine.compiler.measured_data.calibrations import response_scale
from engine.documents.specs.entry import Entry
from engine.methods.calibration.fit import Fit
from engine.methods.calibration.nonlinear import LOGISTIC, Nonlinear
from engine.methods.calibration.polynomial import Polynomial
from engine.model.graph.builder import GraphBuilder
from engine.model.parts import Component, CurveReading, Input, JointGroup
from engine.model.type_b import StandardUncertainty
from engine.notation.units.amounts import Amount
from engine.notation.units.scale import DIFFERENCE, Scale
from engine.support.problems import Location, SpecError


def coefficient_steps(curve: Curve, assembly: Assembly) -> list[int]:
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


def declare_reading(
    name: str,
    step: int,
    scale: Scale,
    reading: CurveReading,
    scope: Scope,
    curve: Curve,
    location: Location,
    description: str = "",
    rest: int | None = None,
) -> None:
    graph, whole_name = scope.assembly.graph, scope.file.prefix + name
    step = graph.apply("copy", step, location=location)
    scope.assembly.inputs.append(
        Input(whole_name, step, scale, location, description, reading=reading)
    )
    step = step if rest is None else graph.apply("add", step, rest, location=location)
    term = named_term(step, scale, Origin.INPUT, whole_name, graph.estimate(step))
    scope.names[name] = Declared(whole_name, term, scale, is_input=True)
    curve.readers += 1


def unread(curve: Curve, graph: GraphBuilder) -> CurveReading:
    """For what belongs to the whole curve, and to no x."""
    fit = curve.fit
    return CurveReading(curve.fitted.name, graph.literal(fit.span[0]), fit.span, fit.dof, None)


def offer_parameters(name: str, curve: Curve, scope: Scope) -> None:
    """`curve.slope` and the like become inputs once an equation asks for them."""

    def declare(own: str, parameter: str) -> None:
        graph, location = scope.assembly.graph, curve.fitted.entry.key_location
        weights, steps = curve.fit.parameters[parameter], coefficient_steps(curve, scope.assembly)
        parts = (
            graph.rescale(step, w) for step, w in zip(steps, weights.tolist(), strict=True) if w
        )
        step = reduce(lambda a, b: graph.apply("add", a, b, location=location), parts)
        scale = _parameter_scale(curve, parameter)
        declare_reading(own, step, scale, unread(curve, graph), scope, curve, location)

    names = {own: own for own in curve.fit.parameters}
    if isinstance(curve.fit, Polynomial):
        names |= {word: own for word, own in (("intercept", "b0"), ("slope", "b1")) if own in names}
    for word, parameter in names.items():
        scope.offered[f"{name}.{word}"] = partial(declare, f"{name}.{word}", parameter)


def _parameter_scale(curve: Curve, parameter: str) -> Scale:
    fitted, fit = curve.fitted, curve.fit
    x, y = (fitted.file.scale(fitted.entry, "x_unit"), response_scale(fitted.entry, fitted.file))
    x = fitted.x_scale if fitted.origin else x
    if isinstance(fit, Nonlinear):
        known = {"a": y, "c": x, "d": y} if fit.model.text == LOGISTIC else {}
        return known.get(parameter, Scale(checked=fitted.file.checked))
    if parameter == "b0":
        return replace(y, value_kind=fitted.y_scale.value_kind if y.unit.powers else None)
    unit = y.unit / x.unit ** int(parameter[1:])
    return replace(y, unit=unit, value_kind=DIFFERENCE if unit.is_temperature else None)


def close_curve(name: str, curve: Curve, assembly: Assembly) -> None:
    """Once all inputs are read: the coefficients and every sample's scatter come from one s."""
    fit, count = curve.fit, len(curve.coefficients)
    if not count:
        if fit.is_flat:
            assembly.problems += unreadable(name, fit, curve.fitted.entry["y"]).problems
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


def unreadable(name: str, fit: Fit, entry: Entry) -> SpecError:
    if fit.is_flat:
        message = f"the curve {name} has a zero slope: its response does not depend on x"
        return entry.error("bad-calibration", message, "check the standards' responses")
    low, high = fit.span
    turn = next(x for x in fit.limits if low < x < high)
    message = f"the curve {name} is not monotonic: it turns at x = {turn:.4g}, among its standards"
    fix = "it cannot be read backwards; narrow the range of the standards, or lower 'degree'"
    return entry.error("bad-calibration", message, fix)
