"""One row of a propagation, as the result's budgets."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from engine.arrays import Array
from engine.gum.covariance import linked_sets, norm
from engine.gum.propagation import Propagation
from engine.model.parts import Input, Quantity
from engine.result.records import (
    ComponentResult,
    DefinedResult,
    Dependence,
    InputResult,
    MeasurandResult,
)
from engine.rounding import Rounding

Derivative = Callable[[str, str], str | None]  # of a measurand's derivative by an input


def intermediate_result(quantity: Quantity, propagation: Propagation) -> DefinedResult:
    standard = propagation.intermediate(quantity)
    return DefinedResult(
        value=standard.value.item(),
        unit=str(quantity.scale.unit),
        u=standard.u.item(),
        dof=standard.dof.item(),
        description=quantity.description,
        definition=quantity,
    )


def measurand_result(
    measurand: Quantity, propagation: Propagation, rounding: Rounding, formula: Derivative
) -> MeasurandResult:
    budget = propagation.budgets[measurand.name]
    value, u, expanded = budget.result.value.item(), budget.result.u.item(), budget.expanded.item()
    rows = {}
    for item, c, contribution in zip(
        budget.inputs,
        budget.sensitivities[:, 0].tolist(),
        budget.contributions[:, 0].tolist(),
        strict=True,
    ):
        standard, components = propagation.inputs[item.name], _components(item, propagation)
        rows[item.name] = InputResult(
            value=standard.value.item(),
            unit=str(item.scale.unit),
            u=standard.u.item(),
            dof=standard.dof.item(),
            description=item.description,
            sensitivity=c,
            derivative=formula(measurand.name, item.name),
            contribution=contribution,
            share=(contribution / u) ** 2 if u else 0.0,
            components=components,
            is_itemised=len(components) > 1 or components[0].name != item.name.rpartition(".")[2],
            is_read=item.reading is not None,
        )
    first_order = (budget.result.u_first_order.item() / u) ** 2 if u else 0.0
    dependences = _dependences(rows, propagation)
    correlation = first_order - math.fsum(row.share for row in rows.values())
    return MeasurandResult(
        value=value,
        unit=str(measurand.scale.unit),
        u=u,
        dof=budget.result.dof.item(),
        description=measurand.description,
        definition=measurand,
        k=budget.k.item(),
        probability=budget.probability.item(),
        U=expanded,
        interval=(value - expanded, value + expanded),
        u_first_order=budget.result.u_first_order.item() if propagation.order == 2 else None,
        rounded=rounding.result(value, u, expanded),
        statement="",
        budget=rows,
        correlation_share=correlation if dependences and u else 0.0,
        higher_order_share=1 - first_order if u else 0.0,
        dependences=dependences,
    )


def _components(item: Input, propagation: Propagation) -> tuple[ComponentResult, ...]:
    point = propagation.point
    if item.variable is not None:
        return tuple(
            ComponentResult(
                s.component.name, s.component.type, s.shape(0).name, s.u.item(), s.dof.item()
            )
            for s in point.estimates.variables[item.variable].sources
        )
    assert item.reading
    dof = float(item.reading.dof)
    kind, shape = ("A", "t") if math.isfinite(dof) else ("B", "normal")
    gradient, scatter = point.gradient(item.step).copy(), []
    if item.responses is not None:
        column = point.covariance.column[item.responses]
        u = abs(gradient[column].item()) * point.estimates.variables[item.responses].u.item()
        gradient[column], scatter = 0, [ComponentResult("responses", kind, shape, u, dof)]
    curve = norm(point.covariance.loadings(gradient)).item()
    return (ComponentResult("curve", kind, shape, curve, dof), *scatter)


def _dependences(rows: dict[str, InputResult], propagation: Propagation) -> tuple[Dependence, ...]:
    model, point, found = propagation.model, propagation.point, []
    largest = max((abs(row.contribution) for row in rows.values()), default=0.0)
    for group in model.correlated:
        names = [model.variables[index].name for index in group.variables]
        active = np.flatnonzero(
            [n in rows and abs(rows[n].contribution) > 1e-12 * largest for n in names]
        )
        for linked in linked_sets(group.correlation[np.ix_(active, active)] != 0):
            places = active[linked]
            members = tuple((names[place], None) for place in places)
            found.append(Dependence(members, group.correlation[np.ix_(places, places)]))
    for readings, joint in zip(model.joint, point.estimates.joint, strict=True):
        if readings.correlation is None:
            parts = [
                (model.variables[index].name, position) for index, position in readings.members
            ]
            used = [place for place, (name, _) in enumerate(parts) if name in rows]
            found.append(Dependence(tuple(parts[p] for p in used), _cosines(joint.factor[0, used])))
    curves: defaultdict[str, list[Input]] = defaultdict(list)
    for item in model.inputs:
        if item.reading and item.name in rows:
            curves[item.reading.calibration].append(item)
    for inputs in curves.values():
        loadings = np.array([point.loadings(item.step)[:, 0] for item in inputs])
        found.append(Dependence(tuple((item.name, None) for item in inputs), _cosines(loadings)))
    return tuple(dependence for dependence in found if len(dependence.members) > 1)


def _cosines(loadings: Array) -> Array:
    """The correlations of quantities whose loadings are the rows."""
    lengths = np.linalg.norm(loadings, axis=1, keepdims=True)
    directions = loadings / np.where(lengths > 0, lengths, 1)
    cosines: Array = directions @ directions.T
    np.fill_diagonal(cosines, 1)
    return cosines
