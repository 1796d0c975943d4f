"""The result at one point: its measurands, with their cross-check, targets and formulae."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.compiler.points import Point
from engine.evaluation.acceptance import turning_points
from engine.evaluation.options import Options
from engine.evaluation.result.records import MeasurandResult, PointResult, QuantityResult
from engine.evaluation.result.sentences import with_statements
from engine.evaluation.result.serialise import shown_path
from engine.evaluation.rows import Evaluated
from engine.evaluation.targets import read_targets, target_of
from engine.methods.montecarlo.records import MonteCarloResult
from engine.model.parts import Quantity, Variable, corrected_name
from engine.support.language.words import ENGLISH
from engine.support.problems import Problem, SpecError, quoted

_MOST_ROUNDED_AWAY = 0.05

# It takes a result and the value of each step of the graph, and adds the formulae to the result.
AddFormulae = Callable[[MeasurandResult, Callable[[int], float]], MeasurandResult]


def at_point(problem: Problem, point: Point) -> Problem:
    if not point.label:
        return problem
    message = f"at the point {quoted(point.label)}: {problem.message}"
    if problem.line:
        message += f" ({shown_path(problem.file)}:{problem.line})"
    return point.location.error(problem.code, message, problem.fix)


def point_result(
    point: Point,
    evaluated: Evaluated,
    warnings: list[Problem],
    options: Options,
    add_formulae: AddFormulae | None,
) -> PointResult:
    try:
        measurands = _measurands(evaluated, options, warnings)
    except SpecError as error:
        raise SpecError(at_point(problem, point) for problem in error.problems) from None

    def value_of(step: int) -> float:
        return float(evaluated.propagation.point.value(step).item())

    if add_formulae:
        for name, item in measurands.items():
            if not item.definition.has_lists:
                measurands[name] = add_formulae(item, value_of)
    pairs = list(
        zip(evaluated.model.measurement.variables, evaluated.estimates.variables, strict=True)
    )
    given = [pairs[setting.index] for setting in point.columns if setting.is_value]
    given += [own for own in pairs if own[0].name in point.valued]
    # A few columns of a certificate would misstate a whole list.
    lists, counts = (
        evaluated.model.measurement.lists,
        Counter(v.element[0] for v, _ in given if v.element),
    )
    given = [
        (v, e) for v, e in given if not v.element or counts[v.element[0]] < len(lists[v.element[0]])
    ]
    corrected = {q.name: q.step for q in evaluated.model.measurement.quantities}

    def value(variable: Variable) -> float:
        """The value includes its instrument's correction, so that a certificate's row adds up."""
        step = corrected.get(corrected_name(variable.name), variable.step)
        return float(f"{value_of(step):.14g}")

    return PointResult(
        label=point.label,
        section=point.section or None,
        measurands=measurands,
        intermediates=evaluated.intermediates(0),
        correlations=evaluated.correlations(0),
        given={
            v.name: QuantityResult(
                value=value(v), unit=v.scale.shown, u=e.u.item(), dof=e.dof.item(), description=""
            )
            for v, e in given
            if not v.is_left_out
        },
        constants={v.name: (e.value.item(), v.scale.shown) for v, e in pairs if v.is_constant},
    )


def _measurands(
    evaluated: Evaluated, options: Options, warnings: list[Problem]
) -> dict[str, MeasurandResult]:
    model, measurands = evaluated.model, evaluated.model.measurement.measurands
    runs: Sequence[MonteCarloResult | None] = [None] * len(measurands)
    if measurands and (check := options.cross_check(model)):
        gum = evaluated.gum_results(0)
        runs, cautions = check.run(evaluated.estimates, 0, gum, progress=options.progress)
        warnings += cautions
    pairs = zip(measurands, runs, strict=True)
    evaluated.check_decisions({0: found} if (found := [run for run in runs if run]) else {})
    results = {item.name: _measurand(evaluated, item, 0, run) for item, run in pairs}
    warnings += evaluated.findings.of_row(0)
    for name, amount in read_targets(options.targets, model, results, warnings).items():
        results[name] = replace(
            results[name], target=target_of(name, amount, results[name], evaluated)
        )
    return results


def _measurand(
    evaluated: Evaluated, quantity: Quantity, row: int, run: MonteCarloResult | None
) -> MeasurandResult:
    result = evaluated.measurand(quantity, row, run)
    if (conformity := result.conformity) and conformity.acceptance:
        acceptance = turning_points(evaluated, quantity, row, conformity.acceptance)
        result = replace(result, conformity=replace(conformity, acceptance=acceptance))
    if float(result.rounded.U) < (1 - _MOST_ROUNDED_AWAY) * result.U * (1 - 1e-12):
        message = f"rounding lowers the U of {quantity.name} by more than 5 %, from "
        message += f"{result.U:.3g} to {result.rounded.U}"
        problem = quantity.location.warning(
            "precision", message, "set 'digits: 2' or 'rounding: up' under 'report'"
        )
        evaluated.findings.add(np.arange(evaluated.findings.rows) == row, problem)
    return with_statements(quantity.name, result, evaluated.model.rounding, ENGLISH)
