"""Evaluating everything that a spec holds, and assembling the result."""

from collections.abc import Sequence
from dataclasses import replace

from engine.building.loader import Model
from engine.evaluation.budgets import Derivative
from engine.evaluation.expectations import unmet_pins
from engine.evaluation.options import Options
from engine.evaluation.rows import Evaluated
from engine.headers.settings import overrides
from engine.montecarlo.simulation import MonteCarloResult
from engine.problems import Location, Problem, SpecError, in_reading_order
from engine.result.records import Evaluation, MeasurandResult, SourceFile
from engine.result.serialise import shown_path
from engine.version import __version__


def evaluate(model: Model, options: Options) -> Evaluation:
    coverage = options.coverage(model)
    columns = options.columns(model)
    evaluated = Evaluated(replace(model, coverage=coverage), overrides(columns))
    intermediates = evaluated.intermediates(0)
    warnings = [*model.warnings, *evaluated.findings.of_row(0)]
    warnings += [problem for setting in columns for problem in setting.questions(Location("--set"))]
    applied = [item for setting in columns for item in setting.notes.conversions]
    if errors := [problem for problem in warnings if problem.severity == "error"]:
        raise SpecError(in_reading_order([*errors, *model.warnings]))
    estimates = zip(model.measurement.variables, evaluated.estimates.variables, strict=True)
    result = Evaluation(
        engine=__version__,
        title=model.title,
        files=tuple(SourceFile(shown_path(path), digest) for path, digest in model.digests.items()),
        set=dict(options.changes),
        warnings=[],
        measurands=_measurands(evaluated, options, warnings),
        intermediates=intermediates,
        correlations=evaluated.correlations(0),
        calibrations=dict(model.calibrations),
        comparisons=dict(model.comparisons),
        conversions=tuple(dict.fromkeys((*model.conversions, *applied))),
        tables=model.tables,
        description=model.description,
        reference=model.reference,
        constants={
            v.name: (e.value.item(), v.scale.shown) for v, e in estimates if not v.components
        },
        coverage=coverage,
        rounding=model.rounding,
    )
    if not options.changes and coverage == model.coverage:  # pins hold for the spec as it stands
        warnings += unmet_pins(model.pins, result)
    return replace(result, warnings=in_reading_order(warnings))


def _measurands(
    evaluated: Evaluated, options: Options, warnings: list[Problem]
) -> dict[str, MeasurandResult]:
    model, measurands = evaluated.model, evaluated.model.measurement.measurands
    formula = _formulae(model) if options.derivatives else lambda measurand, by: None
    runs: Sequence[MonteCarloResult | None] = [None] * len(measurands)
    if measurands and (check := options.cross_check(model)):
        gum = evaluated.gum_results(0)
        runs, cautions = check.run(evaluated.estimates, 0, gum, progress=options.progress)
        warnings += cautions
    pairs = zip(measurands, runs, strict=True)
    return {item.name: evaluated.measurand(item, 0, formula, run) for item, run in pairs}


def _formulae(model: Model) -> Derivative:
    from engine.graph.formulae import Formulae

    return Formulae({item.name: item for item in model.measurement.quantities}).derivative
