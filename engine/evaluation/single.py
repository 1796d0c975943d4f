"""Evaluating everything that a spec holds, and assembling the result."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
import scipy

from engine.compiler.loading import with_changes
from engine.compiler.model import Model
from engine.compiler.overrides.given import Columns, read_given
from engine.compiler.overrides.meanings import Headers
from engine.compiler.overrides.screening import screen_rows
from engine.compiler.overrides.settings import overrides
from engine.compiler.points import Point
from engine.evaluation.acceptance import turning_points
from engine.evaluation.expectations import unmet_pins
from engine.evaluation.options import Options
from engine.evaluation.paired_readings import about_paired_readings
from engine.evaluation.result.records import (
    Evaluation,
    MeasurandResult,
    PointResult,
    QuantityResult,
    SourceFile,
)
from engine.evaluation.result.sentences import with_statements
from engine.evaluation.result.serialise import shown_path
from engine.evaluation.rows import Evaluated, evaluated_alone
from engine.evaluation.targets import read_targets, target_of
from engine.methods.montecarlo.records import MonteCarloResult
from engine.model.parts import Quantity, Variable, corrected_name
from engine.notation.units.notes import Conversion
from engine.support.language.words import ENGLISH
from engine.support.problems import Location, Problem, SpecError, in_reading_order, listing, quoted
from engine.version import __version__

_MOST_ROUNDED_AWAY = 0.05

# It takes a result and the value of each step of the graph, and adds the formulae to the result.
_AddFormulae = Callable[[MeasurandResult, Callable[[int], float]], MeasurandResult]


def evaluate(model: Model, options: Options) -> Evaluation:
    model, numbers = with_changes(model, options.changes)
    coverage, applied = options.coverage(model), list[Conversion]()
    rows: list[tuple[Point, Evaluated, list[Problem]]] = []
    variants = {point.number: own for own in model.each_variant for point in own.points}
    for point in model.points or [Point("", Location("--set"), {})]:
        variant = variants.get(point.number, model)
        columns = _with_numbers(numbers, variant, point.columns)
        changed = [setting for setting in columns if setting not in point.columns]
        applied += [item for setting in changed for item in setting.notes.conversions]
        evaluated = evaluated_alone(replace(variant, coverage=coverage), overrides(columns))
        evaluated.intermediates(0)  # An intermediate may have no value either.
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
    writer_of = cache(partial(_formula_writer, options=options))
    points = tuple(
        _point(*row, options, writer_of(variants.get(row[0].number, model))) for row in rows
    )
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
            if all(point.constants.get(name) == own for point in points)
        },
        lists=tuple({name: 0 for own in model.each_variant for name in own.measurement.lists}),
        functions=tuple(
            {f.name: f for own in model.each_variant for f in own.measurement.functions}.values()
        ),
        coverage=coverage,
        rounding=model.rounding,
    )
    warnings = [*model.warnings, *_gathered([(point, own) for point, _, own in rows])]
    warnings += _never_reported(model, points)
    warnings += about_paired_readings([evaluated for _, evaluated, _ in rows])
    if not options.changes and coverage == model.coverage:  # Pins hold for the unchanged spec.
        warnings += unmet_pins(model.pins, result, [evaluated.known for _, evaluated, _ in rows])
    return replace(result, warnings=in_reading_order(warnings))


def _with_numbers(texts: Mapping[str, str], model: Model, under: Columns) -> Columns:
    """Lays the numbers of `--set` over those of a point."""

    def place(name: str) -> Location:
        return Location("--set", source=f"{name}={texts[name]}")

    return read_given(texts, Headers(model.measurement), place, under) if texts else under


def _never_reported(model: Model, points: Sequence[PointResult]) -> Iterator[Problem]:
    """So that a slip in an optional measurand cannot remove it unseen."""
    for point, result in zip(model.points, points, strict=False):
        if not result.measurands:
            message = f"the point {quoted(point.label)} has no result, and is in no table"
            fix = "add a measurand that is not optional, such as the error; or remove the point"
            yield point.location.warning("not-finite", message, fix)
    for item in model.measurement.measurands:
        if not any(item.name in point.measurands for point in points):
            message = f"{item.name} is left out {'at every point' if model.points else 'here'}"
            fix = "remove 'optional' to see why"
            yield item.location.warning("not-finite", message, fix)


def _at_point(problem: Problem, point: Point) -> Problem:
    if not point.label:
        return problem
    message = f"at the point {quoted(point.label)}: {problem.message}"
    if problem.line:
        message += f" ({shown_path(problem.file)}:{problem.line})"
    return point.location.error(problem.code, message, problem.fix)


def _gathered(found: Sequence[tuple[Point, Sequence[Problem]]]) -> Iterator[Problem]:
    """Give each warning once, and name its points unless it is at all of them."""
    labels: defaultdict[Problem, list[str]] = defaultdict(list)
    for point, problems in found:
        for problem in dict.fromkeys(problems):
            labels[problem].append(quoted(point.label))
    for problem, own in labels.items():
        where = ""
        if len(own) < len(found):
            noun = "points" if len(own) > 1 else "point"
            where = f"at the {noun} {listing(own)}: "
        yield replace(problem, message=where + problem.message)


def _point(
    point: Point,
    evaluated: Evaluated,
    warnings: list[Problem],
    options: Options,
    add_formulae: _AddFormulae | None,
) -> PointResult:
    try:
        measurands = _measurands(evaluated, options, warnings)
    except SpecError as error:
        raise SpecError(_at_point(problem, point) for problem in error.problems) from None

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
                value=value(v),
                unit=v.scale.shown,
                u=e.u.item(),
                dof=e.dof.item(),
                description="",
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
    evaluated: Evaluated,
    quantity: Quantity,
    row: int,
    run: MonteCarloResult | None,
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


def _formula_writer(model: Model, options: Options) -> _AddFormulae | None:
    """SymPy is slow to load, so it is imported only if formulae are wanted."""
    if not options.derivatives or all(own.has_lists for own in model.measurement.measurands):
        return None
    from engine.evaluation.formulae.coefficients import Formulae

    return Formulae(model).added_to
