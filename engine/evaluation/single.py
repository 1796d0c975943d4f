"""Evaluating everything that a spec holds, and assembling the result."""

from dataclasses import replace
from itertools import combinations

from engine.building.model import Model
from engine.conformity.assessment import assess
from engine.evaluation import methods
from engine.evaluation.budgets import Derivative, intermediate_result, measurand_result
from engine.evaluation.expectations import unmet_pins
from engine.evaluation.options import Options
from engine.gum.propagation import Propagation
from engine.language import ENGLISH
from engine.model.findings import Findings
from engine.problems import Location, Problem, Refusal, SpecError, in_reading_order
from engine.result.records import Evaluation, MeasurandResult, SourceFile
from engine.result.serialise import shown_path
from engine.result.statements import decision_statement, result_statement
from engine.version import __version__


def evaluate(model: Model, options: Options) -> Evaluation:
    findings, coverage = Findings(1), options.coverage(model)
    propagation = methods.propagate(model, options.overrides(model), coverage, findings)
    _stop_at_errors(model, findings)
    intermediates = {
        quantity.name: intermediate_result(quantity, propagation)
        for quantity in model.measurement.quantities
        if quantity.role == "intermediate"
    }
    _stop_at_errors(model, findings)
    warnings = [*model.warnings, *findings.of_row(0)]
    estimates = zip(model.measurement.variables, propagation.point.estimates.variables, strict=True)
    result = Evaluation(
        engine=__version__,
        title=model.title,
        files=tuple(SourceFile(shown_path(path), digest) for path, digest in model.digests.items()),
        set=dict(options.changes),
        warnings=[],
        measurands=_measurands(model, propagation, options, warnings),
        intermediates=intermediates,
        correlations=_correlations(propagation),
        calibrations=dict(model.calibrations),
        comparisons=dict(model.comparisons),
        description=model.description,
        reference=model.reference,
        constants={
            v.name: (e.value.item(), str(v.scale.unit)) for v, e in estimates if not v.components
        },
        coverage=coverage,
        rounding=model.rounding,
    )
    if not options.changes and coverage == model.coverage:  # pins hold for the spec as it stands
        warnings += unmet_pins(model.pins, result)
    return replace(result, warnings=in_reading_order(warnings))


def _stop_at_errors(model: Model, findings: Findings) -> None:
    errors = [problem for problem in findings.of_row(0) if problem.severity == "error"]
    if errors:
        raise SpecError(in_reading_order([*errors, *model.warnings]))


def _measurands(
    model: Model, propagation: Propagation, options: Options, warnings: list[Problem]
) -> dict[str, MeasurandResult]:
    formula = _formulae(model) if options.derivatives else lambda measurand, by: None
    results = {
        item.name: measurand_result(item, propagation, model.rounding, formula)
        for item in model.measurement.measurands
    }
    plan = options.cross_check(model)
    if plan and results:
        place = model.trials_location if options.trials is None else Location("--trials")
        check = methods.CrossCheck(model.measurement, plan, place, options.jobs)
        gum = methods.gum_results(model, propagation, 0)
        runs, cautions = check.run(propagation.point.estimates, 0, gum, progress=options.progress)
        warnings += cautions
        results = {
            name: replace(results[name], monte_carlo=run)
            for name, run in zip(results, runs, strict=True)
        }
    for name, (requirement, location) in model.requirements.items():
        try:
            measured = methods.measured(propagation.budgets[name], options.coverage(model))
            conformity = assess(requirement, measured)
        except Refusal as refusal:
            raise SpecError([refusal.at(location)]) from None
        run = results[name].monte_carlo
        conformity = replace(conformity, probability_monte_carlo=run.conforming if run else None)
        result = replace(results[name], conformity=conformity)
        statement = decision_statement(name, result, model.rounding, ENGLISH)
        results[name] = replace(result, conformity=replace(conformity, statement=statement))
    return {
        name: replace(result, statement=result_statement(name, result, ENGLISH))
        for name, result in results.items()
    }


def _formulae(model: Model) -> Derivative:
    from engine.graph.formulae import Definition, Formulae

    quantities = model.measurement.quantities
    return Formulae(
        {item.name: Definition(item.tree, item.names) for item in quantities}
    ).derivative


def _correlations(propagation: Propagation) -> dict[str, dict[str, float]]:
    measurands = propagation.model.measurands
    table: dict[str, dict[str, float]] = {item.name: {} for item in measurands}
    for first, second in combinations(measurands, 2):
        r = propagation.correlation(first, second).item()
        table[first.name][second.name] = table[second.name][first.name] = r
    return table if len(measurands) > 1 else {}
