"""A calibration's part in the model: its coefficients as sources, and its parameters as names."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.compiler.checked import BudgetRow, Curve, CurveUse, Definition
from engine.compiler.measured_data.calibrations import Fitted, response_scale
from engine.compiler.tree import nodes
from engine.compiler.tree.making import applied, declared, like, number, scaled
from engine.compiler.tree.nodes import Node, Origin, Source
from engine.documents.specs.entry import Entry
from engine.methods.calibration.nonlinear import LOGISTIC, Nonlinear
from engine.model.parts import Component
from engine.model.type_b import StandardUncertainty
from engine.notation.grammar.amount import Amount
from engine.notation.units.scale import DIFFERENCE, Scale


def as_curve(fitted: Fitted) -> Curve:
    fit, place = fitted.result.fit, fitted.entry.key_location
    sources = []
    for value, u in zip(fit.coefficients.tolist(), np.diag(fit.covariance) ** 0.5, strict=True):
        part = Component(fitted.name, StandardUncertainty(Amount(float(u)), fit.dof), place, "A")
        sources.append(
            Source(
                place=place,
                origin=Origin.INPUT,
                name=fitted.name,
                value=value,
                scale=Scale(),
                components=(part,),
            )
        )
    return Curve(fitted, tuple(sources))


def read_from_curve(
    name: str,
    entry: Entry,
    node: Node,
    scale: Scale,
    use: CurveUse,
    description: str = "",
    rest: Node | None = None,
) -> Definition:
    """`node` has a row in the budget. `rest` is what the uncertainty of a named x adds to it."""
    place = entry.key_location
    row = BudgetRow(name, like(nodes.Result, node, place), place, description, use)
    whole = row.node if rest is None else applied("add", place, row.node, rest)
    return Definition(name, entry, declared(whole, scale, name, Origin.INPUT), scale, row=row)


def whole_curve(curve: Curve) -> CurveUse:
    """For a value that belongs to the whole curve, and to no x."""
    span = curve.fit.span
    return CurveUse(curve, number(span[0], curve.fitted.entry.key_location), span)


def define_parameters(name: str, curve: Curve) -> Iterator[tuple[str, Definition]]:
    """Defines `curve.slope` and the like. Only those that are used get a row in the budget."""
    fitted = curve.fitted
    for word, parameter in fitted.parameter_names.items():
        weights = curve.fit.parameters[parameter].tolist()
        total, *others = (
            scaled(own, w) for own, w in zip(curve.coefficients, weights, strict=True) if w
        )
        for other in others:
            total = applied("add", fitted.entry.key_location, total, other)
        scale, use = _parameter_scale(curve, parameter), whole_curve(curve)
        yield (
            f"{name}.{word}",
            read_from_curve(f"{fitted.name}.{word}", fitted.entry, total, scale, use),
        )


def _parameter_scale(curve: Curve, parameter: str) -> Scale:
    fitted, fit = curve.fitted, curve.fit
    x = fitted.x_scale if fitted.origin else fitted.file.scale(fitted.entry, "x_unit")
    y = response_scale(fitted.entry, fitted.file)
    if isinstance(fit, Nonlinear):
        known = {"a": y, "c": x, "d": y} if fit.model.text == LOGISTIC else {}
        return known.get(parameter, Scale(checked=fitted.file.checked))
    if parameter == "b0":
        return replace(y, value_kind=fitted.y_scale.value_kind if y.unit.powers else None)
    unit = y.unit / x.unit ** int(parameter[1:])
    return replace(y, unit=unit, value_kind=DIFFERENCE if unit.is_temperature else None)
