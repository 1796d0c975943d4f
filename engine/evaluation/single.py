"""Evaluating everything that a spec holds, and assembling the result."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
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
from engine.evaluation.expectations import unmet_pins
from engine.evaluation.options import Options
from engine.evaluation.paired_readings import about_paired_readings
from engine.evaluation.points import AddFormulae, at_point, point_result
from engine.evaluation.result.records import Evaluation, PointResult, SourceFile
from engine.evaluation.result.serialise import shown_path
from engine.evaluation.rows import Evaluated, evaluated_alone
from engine.notation.units.notes import Conversion
from engine.support.problems import Location, Problem, SpecError, in_reading_order, listing, quoted
from engine.version import __version__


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
        at_point(problem, point)
        for point, evaluated, _ in rows
        for problem in evaluated.findings.of_row(0)
        if problem.severity == "error"
    ]
    if errors:
        raise SpecError(in_reading_order([*errors, *model.warnings]))
    writer_of = cache(partial(_formula_writer, options=options))
    points = tuple(
        point_result(*row, options, writer_of(variants.get(row[0].number, model))) for row in rows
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


def _formula_writer(model: Model, options: Options) -> AddFormulae | None:
    """SymPy is slow to load, so it is imported only if formulae are wanted."""
    if not options.derivatives or all(own.has_lists for own in model.measurement.measurands):
        return None
    from engine.evaluation.formulae.coefficients import Formulae

    return Formulae(model).added_to
