"""Evaluating everything that a spec holds, and assembling the result."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from engine.building.loader import Model
from engine.evaluation.acceptance import turning_points
from engine.evaluation.budgets import Derivative
from engine.evaluation.expectations import unmet_pins
from engine.evaluation.options import Options
from engine.evaluation.rows import Evaluated
from engine.headers.settings import overrides
from engine.language.words import ENGLISH
from engine.model.parts import Quantity
from engine.montecarlo.simulation import MonteCarloResult
from engine.problems import Location, Problem, SpecError, in_reading_order
from engine.result.records import Evaluation, MeasurandResult, SourceFile
from engine.result.serialise import shown_path
from engine.result.statements import with_statements
from engine.version import __version__

_MOST_ROUNDED_AWAY = 0.05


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
        libraries={"numpy": np.__version__, "scipy": scipy.__version__},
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
        functions=model.measurement.functions,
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
    evaluated.check_decisions({0: found} if (found := [run for run in runs if run]) else {})
    results = {item.name: _measurand(evaluated, item, 0, formula, run) for item, run in pairs}
    warnings += evaluated.findings.of_row(0)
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
    from engine.graph.formulae import Formulae

    return Formulae({item.name: item for item in model.measurement.quantities}).derivative
