"""One row of a propagation, as the result's budgets."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from engine.evaluation.list_budgets import list_results
from engine.evaluation.result.records import (
    Analysis,
    ComponentResult,
    DefinedResult,
    Dependence,
    InputResult,
    MeasurandResult,
)
from engine.methods.gum.law import Terms, root_sum_of_squares
from engine.methods.gum.linearisation import Linearisation
from engine.methods.gum.propagation import Budget, Combined, Propagation
from engine.model.estimates import Source
from engine.model.evidence import Grouped
from engine.model.findings import at_row
from engine.model.parts import Input, JointGroup, Quantity
from engine.model.type_a import cosines
from engine.support.rounding import Rounding


def intermediate_result(quantity: Quantity, propagation: Propagation, row: int) -> DefinedResult:
    figures = _figures(quantity, propagation.intermediate(quantity), row)
    return DefinedResult(**figures, definition=quantity, kind=_kind(quantity))


def measurand_result(
    measurand: Quantity, propagation: Propagation, row: int, rounding: Rounding
) -> MeasurandResult:
    budget = propagation.budgets[measurand.name]
    figures, expanded = _figures(measurand, budget.result, row), at_row(budget.expanded, row)
    value, u, first_u = figures["value"], figures["u"], at_row(budget.result.u_first_order, row)
    lines = {}
    for item, c, contribution in zip(
        budget.inputs,
        budget.sensitivities[:, row].tolist(),
        budget.contributions[:, row].tolist(),
        strict=True,
    ):
        components = _components(item, propagation.point, row)
        element = (
            None if item.variable is None else propagation.model.variables[item.variable].element
        )
        own_name = (element[0] if element else item.name).rpartition(".")[2]
        lines[item.name] = InputResult(
            **_figures(item, propagation.inputs[item.name], row),
            sensitivity=c,
            derivative=None,
            contribution=contribution,
            share=(contribution / u) ** 2 if u else 0.0,
            components=components,
            is_itemised=len(components) > 1 or components[0].name != own_name,
            is_read=item.reading is not None,
            list=element[0] if element else None,
        )
    first_order = (first_u / u) ** 2 if u else 0.0
    found = (_dependence(term, budget, propagation.point, row) for term in budget.result.terms)
    dependences = tuple(item for item in found if item and len(item.members) > 1)
    correlation = first_order - math.fsum(line.share for line in lines.values())
    return MeasurandResult(
        **figures,
        definition=measurand,
        kind=_kind(measurand),
        k=at_row(budget.k, row),
        probability=at_row(budget.probability, row),
        U=expanded,
        interval=(value - expanded, value + expanded),
        u_first_order=first_u if propagation.order == 2 else None,
        rounded=rounding.result(value, u, expanded),
        statement="",
        budget=lines,
        lists=list_results(lines, budget, propagation.point, row) or None,
        correlation_share=correlation if dependences and u else 0.0,
        higher_order_share=1 - first_order if u else 0.0,
        dependences=dependences,
    )


def with_cmc(result: MeasurandResult, cmc: float, rounding: Rounding) -> MeasurandResult:
    """U is never below the CMC, also after rounding."""
    value, expanded = result.value, max(result.U, cmc)
    rounded = rounding.result(value, result.u, expanded)
    if float(rounded.U) < cmc * (1 - 1e-11):
        rounded = replace(replace(rounding, up=True).result(value, result.u, expanded), u=rounded.u)
    interval = (value - expanded, value + expanded)
    return replace(
        result, U=expanded, U_budget=result.U, cmc=cmc, interval=interval, rounded=rounded
    )


def relative_expanded(result: MeasurandResult) -> float | None:
    """U/y has no meaning on a scale whose zero is arbitrary, or for a value near zero."""
    scale = result.definition.scale
    is_offset = scale.unit.zero and scale.unit.is_temperature and scale.is_position
    if is_offset or "dB" in scale.shown or not 0 < result.U <= abs(result.value) / 2:
        return None
    return result.U / abs(result.value)


def _kind(quantity: Quantity) -> str | None:
    value_kind, unit = quantity.scale.value_kind, quantity.scale.unit
    if not unit.is_temperature or not (value_kind.is_sure if value_kind else unit.zero):
        return None
    return "temperature" if quantity.scale.is_position else "difference"


def _figures(item: Input | Quantity, combined: Combined, row: int) -> dict[str, Any]:
    numbers = {key: at_row(getattr(combined, key), row) for key in ("value", "u", "dof")}
    return numbers | {"unit": item.scale.shown, "description": item.description}


def _component(source: Source, row: int) -> ComponentResult:
    stated, u, dof = source.component, at_row(source.u, row), at_row(source.dof, row)
    shape, analysis, divisor = source.shape(row).name, None, at_row(source.divisor, row)
    if isinstance(stated.evidence, Grouped):
        anova = stated.evidence.anova
        analysis = Analysis(anova.s_within, anova.s_between, anova.f, anova.p)
    is_shown = stated.stated and math.isfinite(divisor)
    text, by = (stated.stated, divisor) if is_shown else (None, None)
    return ComponentResult(
        stated.name, stated.type, shape, u, dof, text, by, analysis, stated.evidence
    )


def _components(item: Input, point: Linearisation, row: int) -> tuple[ComponentResult, ...]:
    if item.variable is not None:
        sources = point.estimates.variables[item.variable].sources
        return tuple(_component(source, row) for source in sources)
    assert item.reading
    dof = float(item.reading.dof)
    kind, shape = ("A", "t") if math.isfinite(dof) else ("B", "normal")
    gradient, scatter = point.gradient(item.step).copy(), []
    if item.responses is not None:
        column = point.covariance.column[item.responses]
        u = at_row(np.abs(gradient[column]) * point.estimates.variables[item.responses].u, row)
        gradient[column], scatter = 0, [ComponentResult("responses", kind, shape, u, dof)]
    curve = at_row(root_sum_of_squares(point.covariance.loadings(gradient)), row)
    return (ComponentResult("curve", kind, shape, curve, dof), *scatter)


def _dependence(term: Terms, budget: Budget, point: Linearisation, row: int) -> Dependence | None:
    """A term of the law of propagation, in the names of the budget's lines."""
    if term.group is None or not at_row(term.rows, row):
        return None
    group, joint = term.group, term.group.definition
    if isinstance(joint, JointGroup) and joint.calibration:
        read = [
            i for i in budget.inputs if i.reading and i.reading.calibration == joint.calibration
        ]
        loadings = np.array([[point.loadings(item.step)[:, row] for item in read]], ndmin=3)
        return Dependence(tuple((item.name, None) for item in read), cosines(loadings)[0])
    names = {item.variable: item.name for item in budget.inputs}
    used = [place for place in term.members if group.variables[place] in names]
    members = tuple(
        (names[group.variables[p]], joint.members[p][1] if isinstance(joint, JointGroup) else None)
        for p in used
    )
    if group.is_one_error:
        signs = np.where(group.u[used, row % group.u.shape[1]] < 0, -1.0, 1.0)
        return Dependence(members, None, tuple(signs.tolist()))
    return Dependence(members, group.correlation[row % len(group.correlation)][np.ix_(used, used)])
