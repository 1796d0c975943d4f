"""Evaluating everything that a spec holds, and assembling the result."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import scipy

from engine.compiler.model import Model
from engine.compiler.overrides.screening import screen_rows
from engine.compiler.overrides.settings import overrides
from engine.compiler.points import Point
from engine.evaluation.acceptance import turning_points
from engine.evaluation.budgets import Derivative
from engine.evaluation.expectations import unmet_pins
from engine.evaluation.options import Options
from engine.evaluation.result.records import (
    Evaluation,
    MeasurandResult,
    PointResult,
    QuantityResult,
    SourceFile,
)
from engine.evaluation.result.sentences import with_statements
from engine.evaluation.result.serialise import shown_path
from engine.evaluation.rows import Evaluated
from engine.evaluation.targets import read_targets, target_of
from engine.methods.montecarlo.records import MonteCarloResult
from engine.model.parts import Quantity, Variable, corrected_name
from engine.notation.units.notes import Conversion
from engine.support.language.words import ENGLISH
from engine.support.problems import Location, Problem, SpecError, in_reading_order, listing, quoted
from engine.version import __version__

_MOST_ROUNDED_AWAY = 0.05


def evaluate(model: Model, options: Options) -> Evaluation:
    coverage, applied = options.coverage(model), list[Conversion]()
    formula = _formulae(model) if options.derivatives else lambda measurand, by: None
    rows: list[tuple[Point, Evaluated, list[Problem]]] = []
    for point in model.points or [Point("", Location("--set"), {})]:
        columns = options.columns(model, point.columns)
        changed = [setting for setting in columns if setting not in point.columns]
        applied += [item for setting in changed for item in setting.notes.conversions]
        evaluated = Evaluated(replace(model, coverage=coverage), overrides(columns))
        evaluated.intermediates(0)  # which may fail too
        if model.points:
            screen_rows(columns, evaluated.findings)
        asked = [problem for setting in changed for problem in setting.questions(Location("--set"))]
        rows.append((point, evaluated, asked))
    errors = [
        _at_point(problem, point)
        for point, evaluated, _ in rows
        for problem in evaluated.findings.of_row(0)
        if problem.severity == "error"
    ]
    if errors:
        raise SpecError(in_reading_order([*errors, *model.warnings]))
    points = tuple(_point(*row, options, formula) for row in rows)
    alone = replace(points[0], measurands={}, intermediates={}, correlations={})
    alone = alone if model.points else points[0]
    result = Evaluation(
        engine=__version__,
        libraries={"numpy": np.__version__, "scipy": scipy.__version__},
        title=model.title,
        files=tuple(SourceFile(shown_path(path), digest) for path, digest in model.digests.items()),
        set=dict(options.changes),
        warnings=[],
        measurands=alone.measurands,
        intermediates=alone.intermediates,
        correlations=alone.correlations,
        points=points if model.points else (),
        date=model.date,
        certificate=model.certificate,
        instruments=model.instruments,
        calibrations=dict(model.calibrations),
        comparisons=dict(model.comparisons),
        conversions=tuple(dict.fromkeys((*model.conversions, *applied))),
        tables=model.tables,
        description=model.description,
        reference=model.reference,
        constants={
            name: own
            for name, own in alone.constants.items()
            if all(point.constants[name] == own for point in points)
        },
        functions=model.measurement.functions,
        coverage=coverage,
        rounding=model.rounding,
    )
    warnings = [*model.warnings, *_gathered([(point, own) for point, _, own in rows])]
    if not options.changes and coverage == model.coverage:  # pins hold for the spec as it stands
        warnings += unmet_pins(model.pins, result)
    return replace(result, warnings=in_reading_order(warnings))


def _at_point(problem: Problem, point: Point) -> Problem:
    if not point.label:
        return problem
    origin = f" ({shown_path(problem.file)}:{problem.line})" * bool(problem.line)
    message = f"at the point {quoted(point.label)}: {problem.message}{origin}"
    return point.location.error(problem.code, message, problem.fix)


def _gathered(found: Sequence[tuple[Point, Sequence[Problem]]]) -> Iterator[Problem]:
    """Each warning once, with its points unless it is at all of them."""
    labels: defaultdict[Problem, list[str]] = defaultdict(list)
    for point, problems in found:
        for problem in dict.fromkeys(problems):
            labels[problem].append(quoted(point.label))
    for problem, own in labels.items():
        where = f"at the point{'s' * (len(own) > 1)} {listing(own)}: " * (len(own) < len(found))
        yield replace(problem, message=where + problem.message)


def _point(
    point: Point,
    evaluated: Evaluated,
    warnings: list[Problem],
    options: Options,
    formula: Derivative,
) -> PointResult:
    try:
        measurands = _measurands(evaluated, options, warnings, formula)
    except SpecError as error:
        raise SpecError(_at_point(problem, point) for problem in error.problems) from None
    pairs = list(
        zip(evaluated.model.measurement.variables, evaluated.estimates.variables, strict=True)
    )
    given = (pairs[setting.index] for setting in point.columns if setting.is_value)
    corrected = {q.name: q.step for q in evaluated.model.measurement.quantities}

    def value(variable: Variable) -> float:
        """With its instrument's correction, so that a row of the certificate adds up."""
        step = corrected.get(corrected_name(variable.name), variable.step)
        return float(f"{evaluated.propagation.point.value(step).item():.14g}")

    return PointResult(
        label=point.label,
        measurands=measurands,
        intermediates=evaluated.intermediates(0),
        correlations=evaluated.correlations(0),
        given={
            v.name: QuantityResult(
                value=value(v),
                unit=v.scale.shown,
                u=e.u.item(),
                dof=e.dof.item(),
                description="",
            )
            for v, e in given
        },
        constants={v.name: (e.value.item(), v.scale.shown) for v, e in pairs if not v.components},
    )


def _measurands(
    evaluated: Evaluated, options: Options, warnings: list[Problem], formula: Derivative
) -> dict[str, MeasurandResult]:
    model, measurands = evaluated.model, evaluated.model.measurement.measurands
    runs: Sequence[MonteCarloResult | None] = [None] * len(measurands)
    if measurands and (check := options.cross_check(model)):
        gum = evaluated.gum_results(0)
        runs, cautions = check.run(evaluated.estimates, 0, gum, progress=options.progress)
        warnings += cautions
    pairs = zip(measurands, runs, strict=True)
    evaluated.check_decisions({0: found} if (found := [run for run in runs if run]) else {})
    results = {item.name: _measurand(evaluated, item, 0, formula, run) for item, run in pairs}
    warnings += evaluated.findings.of_row(0)
    for name, amount in read_targets(options.targets, model).items():
        results[name] = replace(
            results[name], target=target_of(name, amount, results[name], evaluated)
        )
    return results


def _measurand(
    evaluated: Evaluated,
    quantity: Quantity,
    row: int,
    formula: Derivative,
    run: MonteCarloResult | None,
) -> MeasurandResult:
    result = evaluated.measurand(quantity, row, formula, run)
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


def _formulae(model: Model) -> Derivative:
    from engine.model.graph.formulae import Formulae

    formulae = Formulae({item.name: item for item in model.measurement.quantities})
    hidden = {
        item.reading.at for item in model.measurement.inputs if item.reading
    }  # behind a curve
    return cache(lambda measurand, by: None if by in hidden else formulae.derivative(measurand, by))
