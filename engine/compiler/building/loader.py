"""A spec, with all that it imports and reads, to a model."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar, cast

from engine.compiler.building import checks
from engine.compiler.building.amount_formulas import compile_formulas
from engine.compiler.building.amounts import Owner
from engine.compiler.building.assembly import Assembly, Curve, Declared, Role, Scope
from engine.compiler.building.capability import read_capability, read_other_result
from engine.compiler.building.conformity import read_requirement
from engine.compiler.building.correlations import add_simultaneous, correlated_groups
from engine.compiler.building.curve_inputs import is_named
from engine.compiler.building.curves import close_curve, offer_parameters
from engine.compiler.building.equations import add_equations
from engine.compiler.building.functions import add_functions
from engine.compiler.building.inputs import add_constant, add_input
from engine.compiler.building.instruments import add_use, lapses, records, share_errors
from engine.compiler.building.model import Model
from engine.compiler.building.pins import read_pins
from engine.compiler.building.points import Point, fill_values, read_points
from engine.compiler.building.questions import open_questions, settle_inputs
from engine.compiler.measured_data.calibrations import run_calibration
from engine.compiler.measured_data.comparisons import run_comparison
from engine.compiler.measured_data.plausibility import check_coverage
from engine.documents.specs.entry import Entry
from engine.documents.specs.imports import SpecSource, read_files
from engine.documents.specs.ledger import Ledger
from engine.documents.specs.spec_file import SpecFile, check_name
from engine.methods.conformity.requirement import Requirement
from engine.methods.gum.coverage import Coverage
from engine.methods.montecarlo.records import RunPlan
from engine.model.estimates import estimate
from engine.model.findings import Findings
from engine.model.parts import CorrelatedGroup, MeasurementModel, Quantity
from engine.support import limits
from engine.support.problems import SpecError, in_reading_order
from engine.support.rounding import Rounding

T = TypeVar("T")


def load(spec: SpecSource) -> Model:
    """Read and check a spec: a path, the name of a shipped model, or a dict.

    Raises `SpecError` with every problem found.
    """
    ledger = Ledger()
    assembly, scopes = Assembly(ledger.problems), dict[SpecFile, Scope]()
    for file in read_files(spec, ledger):
        imports = {alias: scopes[other] if other else None for alias, other in file.imports.items()}
        scopes[file] = Scope(file, assembly, imports)
        _add_file(scopes[file])
    model = _model(list(scopes.values()), assembly)
    if assembly.has_errors:
        raise SpecError(in_reading_order(assembly.problems))
    checks.warn_of_unused(scopes[file])
    return replace(model, warnings=tuple(in_reading_order(assembly.problems)))


def _add_file(scope: Scope) -> None:
    problems, declared = scope.assembly.problems, _declare(scope)
    for name, entry in scope.root.section("calibrations").items():
        scope.curves[name] = None
        if not entry.is_broken:
            with entry.collecting(problems):
                curve = scope.curves[name] = Curve(run_calibration(entry, scope.file))
                scope.assembly.curves[curve.fitted.name] = curve
                offer_parameters(name, curve, scope)
    add_functions(scope)
    equations: dict[str, tuple[Role, Entry]] = {}
    later = {
        n: entry for n, (_, entry) in declared.items() if "at" in entry and is_named(entry["at"])
    }
    for name, (section, entry) in declared.items():
        with entry.collecting(problems):
            if name in later:
                continue
            if section == "inputs":
                add_input(name, entry, scope)
            elif section != "constants":
                equations[name] = (cast(Role, section.removesuffix("s")), entry)
            elif not entry.is_broken:
                add_constant(name, entry, scope)
    if len(scope.assembly.inputs) > limits.INPUTS:
        message = f"with its imports the spec has more inputs than the limit of {limits.INPUTS}"
        raise scope.root["inputs"].error("too-large", message, "split the spec")
    if "points" in scope.root and not scope.file.prefix and not scope.root["points"].is_broken:
        fill_values(scope, _measurement(scope.reached(), ()))
    for instrument, name, entry in scope.used_instruments:
        with entry.collecting(problems):
            add_use(instrument, name, entry, scope)
    for name, entry in later.items():
        with entry.collecting(problems):
            add_input(name, entry, scope)
    add_equations(equations, scope)
    add_simultaneous(scope)
    checks.check_bare_degrees(scope)


def _declare(scope: Scope) -> dict[str, tuple[str, Entry]]:
    """Every name first, so that one with an error is not also reported as undefined."""
    declared: dict[str, tuple[str, Entry]] = {}
    for section in ("constants", "inputs", "intermediates", "measurands"):
        for name, entry in scope.root.section(section).items():
            problem = check_name(name, entry)
            if name in declared:
                message = f"{name} is defined both in '{declared[name][0]}' and in '{section}'"
                problem = entry.key_location.error("repeated-key", message, "rename one of them")
            if problem:
                scope.assembly.problems.append(problem)
            else:
                declared[name] = (section, entry)
                scope.names[name] = Declared(scope.file.prefix + name, None)
    return declared


def _measurands(scope: Scope) -> tuple[Quantity, ...]:
    by_name = {quantity.name: quantity for quantity in scope.assembly.quantities}
    return tuple(by_name[name] for name in scope.root.section("measurands") if name in by_name)


def _measurement(
    scopes: Sequence[Scope], correlated: Sequence[CorrelatedGroup]
) -> MeasurementModel:
    assembly = scopes[-1].assembly
    return MeasurementModel(
        tuple(assembly.graph.steps),
        tuple(assembly.graph.guards),
        tuple(assembly.variables),
        tuple(assembly.inputs),
        tuple(assembly.quantities),
        _measurands(scopes[-1]),
        tuple(assembly.joint),
        tuple(correlated),
        {s.file.prefix: {a: o.file.prefix for a, o in s.imports.items() if o} for s in scopes},
        tuple(function.record for function in assembly.used_functions()),
    )


def _each(key: str, read: Callable[[Entry, Quantity, Owner], T], scope: Scope) -> dict[str, T]:
    """What the measurands have under `key`."""
    found = {}
    for measurand in _measurands(scope):
        entry = scope.root["measurands"][measurand.name]
        if key in entry and not entry[key].is_broken:
            with entry[key].collecting(scope.assembly.problems):
                found[measurand.name] = read(entry[key], measurand, (scope, measurand.name))
    return found


def _requirement(entry: Entry, measurand: Quantity, owner: Owner) -> Requirement:
    scope = owner[0]
    value = scope.assembly.graph.estimate(measurand.step)
    requirement = read_requirement(entry, measurand.scale, value, owner)
    checks.check_limits(scope.root["measurands"][measurand.name], measurand, scope)
    return requirement


def _model(scopes: list[Scope], assembly: Assembly) -> Model:
    scope, problems = scopes[-1], assembly.problems
    root = scope.root
    problems += checks.nothing_to_evaluate(root)
    share_errors(assembly)
    correlated = correlated_groups(scopes, assembly)
    checks.check_order(scope, correlated)
    for name, curve in assembly.curves.items():
        close_curve(name, curve, assembly)
    settle_inputs(scopes)
    requirements = _each("conformity", _requirement, scope)
    capabilities = _each("cmc", read_capability, scope)
    others = _each("compare_with", read_other_result, scope)
    compile_formulas(scope)
    measurement, points, date = (
        _measurement(scopes, correlated),
        tuple[Point, ...](),
        root.get("date"),
    )
    problems += lapses(assembly, date, "the measurement is of") if date else []
    if "points" not in root:
        findings = Findings(1)
        estimate(measurement, {}, findings)
        # Its warnings are about the numbers, which a run may replace.
        problems += [problem for problem in findings.of_row(0) if problem.severity == "error"]
    elif not assembly.has_errors:
        with root["points"].collecting(problems):
            points = read_points(scope, measurement)
    comparisons = {}
    for name, entry in root.section("comparisons").items():
        if not entry.is_broken:
            with entry.collecting(problems):
                comparisons[name] = run_comparison(name, entry, scope.file)
    empty = Entry(root.location, root.location, fields={})
    coverage, report, monte_carlo = (
        (root.fields or {}).get(key, empty) for key in ("coverage", "report", "monte_carlo")
    )
    with coverage.collecting(problems):
        coverage.one_of("probability", "k")
    check_coverage(coverage, scope.file)
    trials = monte_carlo.get("trials", RunPlan.trials)
    plan = RunPlan(
        None if trials == "adaptive" else trials,
        monte_carlo.get("seed", RunPlan.seed),
        monte_carlo.get("digits", RunPlan.digits),
        goes_on="trials" not in monte_carlo,
    )
    used = assembly.used_steps()
    idle = {q.name for q in assembly.quantities if q.role == "imported" and q.step not in used}
    pins = tuple(read_pins(scope, len(points)))
    problems += open_questions(scopes)
    return Model(
        title=root.get("title", ""),
        description=root.get("description", ""),
        reference=root.get("reference", ""),
        measurement=measurement,
        coverage=Coverage(
            coverage.get("probability", Coverage.probability),
            coverage.get("k"),
            coverage.get("dof_rounding") != "none",
        ),
        order=root.get("order", 1),
        rounding=Rounding(report.get("digits", Rounding.digits), report.get("rounding") == "up"),
        monte_carlo=plan if "monte_carlo" in root else None,
        calibrations={name: curve.fitted.result for name, curve in assembly.curves.items()},
        comparisons=comparisons,
        requirements=requirements,
        capabilities=capabilities,
        others=others,
        points=points,
        date=date,
        certificate={key: item.text for key, item in root.section("certificate").items()},
        instruments=records(assembly),
        lapsed_today=()
        if date
        else tuple(lapses(assembly, str(scope.file.ledger.workspace.today()), "today is")),
        pins=pins,
        conversions=tuple(c for c in scope.file.ledger.conversions if c.quantity not in idle),
        tables=tuple(scope.file.ledger.records),
        digests=scope.file.ledger.digests,
        warnings=(),
        trials_location=monte_carlo["trials"].location
        if "trials" in monte_carlo
        else monte_carlo.key_location,
    )
