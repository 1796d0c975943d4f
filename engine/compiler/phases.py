"""One variant of a spec, with all that it imports, to a model. `compile_variant` has the phases."""

from collections.abc import Iterable
from dataclasses import replace

from engine.compiler.certificates import calibrations_taken, instrument_records, lapses
from engine.compiler.checked import CheckedSpec
from engine.compiler.definitions.checks import nothing_to_evaluate
from engine.compiler.definitions.spec import check_units
from engine.compiler.lowering.correlations import with_correlations
from engine.compiler.lowering.steps import Lowered, lower
from engine.compiler.measured_data.calibrations import fit_curves
from engine.compiler.measured_data.comparisons import run_comparisons
from engine.compiler.model import Model
from engine.compiler.names.resolving import resolve_names
from engine.compiler.optional import Needs, needs_of, without_optional
from engine.compiler.pins import read_pins
from engine.compiler.points import Point, read_points
from engine.compiler.questions.wording import open_questions, with_settled_kinds
from engine.compiler.reliances import reliances
from engine.compiler.run_settings import RunSettings, read_run_settings
from engine.compiler.scope import Scope
from engine.compiler.unused import unused_parts
from engine.documents.specs.imports import OpenSpec, files_of
from engine.documents.specs.ledger import Ledger
from engine.documents.specs.variant import Variant
from engine.model.estimates import estimate
from engine.model.findings import Findings
from engine.model.parts import MeasurementModel
from engine.support.problems import Problem, SpecError, in_reading_order


def compile_variant(spec: OpenSpec, variant: Variant, ledger: Ledger) -> Model:
    """Each phase goes on after an error, and lists it in the ledger, so that one run finds all."""
    files = files_of(spec, variant, ledger)
    curves = fit_curves(files)
    namespaces = resolve_names(files, curves)
    checked = check_units(namespaces, curves)
    lowered = lower(checked)
    measurement = with_settled_kinds(
        with_correlations(checked, lowered), checked, lowered.variables
    )
    settings = read_run_settings(checked.namespace.file)
    questions = open_questions(checked, lowered, measurement, settings.coverage)
    asked = len(ledger.asked)
    model = _with_other_sections(checked, lowered, questions.kept_in(measurement), settings, spec)
    ledger.problems += questions.problems
    ledger.problems += [own.doubt.at(own.location) for own in ledger.asked[asked:]]
    if _has_errors(ledger.problems):
        raise SpecError(in_reading_order(ledger.problems))
    warnings = [*ledger.problems, *unused_parts(checked, lowered, model)]
    return replace(model, warnings=tuple(in_reading_order(warnings)))


def _has_errors(problems: Iterable[Problem]) -> bool:
    return any(problem.severity == "error" for problem in problems)


def _with_other_sections(
    spec: CheckedSpec,
    lowered: Lowered,
    measurement: MeasurementModel,
    settings: RunSettings,
    written: OpenSpec,
) -> Model:
    """Adds what is read beside the equations: points, comparisons and pins."""
    file, root = spec.namespace.file, spec.namespace.root
    ledger, date = file.ledger, root.get("date")
    ledger.problems += nothing_to_evaluate(root)
    today = str(ledger.workspace.today())
    ledger.problems += [*lapses(spec, lowered), *calibrations_taken(spec, lowered, today)]
    needs = needs_of(spec, measurement)
    points = _points(spec, measurement, needs)
    comparisons = run_comparisons(file)
    pins = read_pins(
        Scope(spec.namespace, spec.definitions), measurement, [own.number for own in points]
    )
    imported = (item for item in measurement.quantities if item.role == "imported")
    idle = {item.name for item in imported if item.step not in lowered.used}
    return Model(
        title=root.get("title", ""),
        description=root.get("description", ""),
        reference=root.get("reference", ""),
        measurement=measurement,
        coverage=settings.coverage,
        order=root.get("order", 1),
        rounding=settings.rounding,
        monte_carlo=settings.monte_carlo,
        calibrations={name: curve.fitted.result for name, curve in spec.curves.items()},
        comparisons=comparisons,
        requirements=spec.requirements,
        capabilities=spec.capabilities,
        others=spec.others,
        points=points,
        date=date,
        certificate={key: item.text for key, item in root.section("certificate").items()},
        instruments=instrument_records(spec, lowered),
        lapsed_today=tuple(lapses(spec, lowered, today)),
        reliances=tuple(reliances(spec)),
        pins=tuple(pins),
        conversions=tuple(item for item in ledger.conversions if item.quantity not in idle),
        tables=tuple(ledger.records),
        digests=ledger.digests,
        warnings=(),
        trials_location=settings.trials_location,
        states_sets=frozenset(n.file.prefix for n in spec.namespaces if "simultaneous" in n.root),
        needs=needs,
        spec=written,
    )


def _points(spec: CheckedSpec, measurement: MeasurementModel, needs: Needs) -> tuple[Point, ...]:
    """Reads the points. A spec that has none must be computable at its own estimates."""
    root, problems = spec.namespace.root, spec.namespace.problems
    if "points" not in root:
        findings = Findings(1)
        estimate(without_optional(measurement, needs, {}), {}, findings)
        # Its warnings are about the numbers, which a run may replace.
        problems += [problem for problem in findings.of_row(0) if problem.severity == "error"]
    elif not _has_errors(problems):
        with root["points"].collecting(problems):
            return read_points(spec.namespace, measurement, needs)
    return ()
