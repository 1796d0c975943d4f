"""A spec, with all that it imports and reads, to a model."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

from engine import limits
from engine.calibration.summary import CalibrationResult
from engine.comparison.limits import ComparisonResult
from engine.conformity.rules import Requirement
from engine.gum.coverage import Coverage
from engine.model import MeasurementModel
from engine.model.estimates import estimate
from engine.model.findings import Findings
from engine.montecarlo.simulation import Settings
from engine.problems import Location, Problem, SpecError, closest
from engine.resources import shipped_models
from engine.rounding import Rounding
from engine.spec import checks
from engine.spec.assembly import Assembly, Declared, Scope, check_name
from engine.spec.calibrations import add_calibration
from engine.spec.comparisons import read_comparison
from engine.spec.conformity import read_requirement
from engine.spec.correlations import add_simultaneous, correlated_groups
from engine.spec.curve_inputs import close_curve
from engine.spec.entry import Entry
from engine.spec.equations import Role, add_equations
from engine.spec.imports import read_scopes
from engine.spec.inputs import add_constant, add_input
from engine.spec.pins import Pin, read_pins
from engine.spec.plausibility import check_coverage

SpecSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

NOTHING_TO_EVALUATE = "the spec has nothing to evaluate"


@dataclass(frozen=True, eq=False)
class Model:
    """A checked spec, to be passed to `evaluate` or `evaluate_batch`. Only `title` is public."""

    title: str
    description: str = field(repr=False)
    reference: str = field(repr=False)
    measurement: MeasurementModel = field(repr=False)
    coverage: Coverage = field(repr=False)
    order: int = field(repr=False)
    rounding: Rounding = field(repr=False)
    monte_carlo: Settings | None = field(repr=False)
    calibrations: Mapping[str, CalibrationResult] = field(repr=False)
    comparisons: Mapping[str, ComparisonResult] = field(repr=False)
    requirements: Mapping[str, tuple[Requirement, Location]] = field(repr=False)
    pins: tuple[Pin, ...] = field(repr=False)
    digests: Mapping[Path, str] = field(repr=False)
    warnings: tuple[Problem, ...] = field(repr=False)
    trials_location: Location = field(repr=False)


def load(spec: SpecSource) -> Model:
    """Read and check a spec: a path, the name of a shipped model, or a dict.

    Raises `SpecError` with every problem found.
    """
    assembly = Assembly()
    source = spec if isinstance(spec, Mapping) else find_spec(spec)
    scopes = read_scopes(source, assembly)
    for scope in scopes:
        _add_file(scope)
    model = _model(scopes, assembly)
    if assembly.has_errors:
        raise SpecError(in_reading_order(assembly.problems))
    checks.warn_of_unused(scopes[-1])
    return replace(model, warnings=tuple(in_reading_order(assembly.problems)))


def find_spec(spec: str | os.PathLike[str]) -> Path:
    """A file of that name comes before a shipped model."""
    path, shipped = Path(spec), shipped_models()
    if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        return path
    if str(spec) in shipped:
        return shipped[str(spec)]
    near = closest(str(spec), shipped)
    if near and not os.path.lexists(path) and not path.suffix:
        message = "there is no such file or shipped model"
        fix = f"did you mean {near}? 'engine models' lists them"
        raise SpecError([Location(str(spec)).error("unreadable-file", message, fix)])
    return path


def in_reading_order(problems: Iterable[Problem]) -> list[Problem]:
    distinct = list(dict.fromkeys(problems))
    files = {file: place for place, file in enumerate(dict.fromkeys(p.file for p in distinct))}
    return sorted(distinct, key=lambda p: (files[p.file], p.line or 0, p.column or 0))


def _add_file(scope: Scope) -> None:
    problems, declared = scope.assembly.problems, _declare(scope)
    for name, entry in scope.root.section("calibrations").items():
        scope.curves[name] = None
        if not entry.is_broken:
            with entry.collecting(problems):
                add_calibration(name, entry, scope)
    equations: dict[str, tuple[Role, Entry]] = {}
    for name, (section, entry) in declared.items():
        with entry.collecting(problems):
            if section == "inputs":
                add_input(name, entry, scope)
            elif section != "constants":
                equations[name] = (
                    "measurand" if section == "measurands" else "intermediate",
                    entry,
                )
            elif not entry.is_broken:
                add_constant(name, entry, scope)
    if len(scope.assembly.inputs) > limits.INPUTS:
        message = f"with its imports the spec has more inputs than the limit of {limits.INPUTS}"
        raise scope.root["inputs"].error("too-large", message, "split the spec")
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
                scope.names[name] = Declared(scope.prefix + name, None)
    return declared


def _model(scopes: list[Scope], assembly: Assembly) -> Model:
    scope, problems = scopes[-1], assembly.problems
    root = scope.root
    if not root.is_broken and not any(
        map(root.section, ("measurands", "calibrations", "comparisons"))
    ):
        fix = "add 'measurands', 'calibrations' or 'comparisons'"
        problems.append(root.location.error("missing-key", NOTHING_TO_EVALUATE, fix))
    correlated = correlated_groups(scopes, assembly)
    checks.check_order(scope, correlated)
    for name, curve in assembly.curves.items():
        close_curve(name, curve, assembly)
    by_name = {quantity.name: quantity for quantity in assembly.quantities}
    measurement = MeasurementModel(
        tuple(assembly.graph.steps),
        tuple(assembly.graph.guards),
        tuple(assembly.variables),
        tuple(assembly.inputs),
        tuple(assembly.quantities),
        tuple(by_name[name] for name in root.section("measurands") if name in by_name),
        tuple(assembly.joint),
        tuple(correlated),
    )
    findings = Findings(1)
    estimate(measurement, {}, findings)
    # Its warnings are about the numbers, which a run may replace.
    problems += [problem for problem in findings.of_row(0) if problem.severity == "error"]
    requirements, comparisons = {}, {}
    for measurand in measurement.measurands:
        entry = root["measurands"][measurand.name]
        if "conformity" in entry and not entry["conformity"].is_broken:
            with entry["conformity"].collecting(problems):
                value = assembly.graph.estimate(measurand.step)
                requirement = read_requirement(entry["conformity"], measurand.scale, value)
                checks.warn_of_bare_limits(entry, measurand, scope)
                requirements[measurand.name] = (requirement, entry["conformity"]["rule"].location)
    for name, entry in root.section("comparisons").items():
        if not entry.is_broken:
            with entry.collecting(problems):
                comparisons[name] = read_comparison(name, entry, scope)
    empty = Entry(root.location, root.location, fields={})
    coverage, report, monte_carlo = (
        (root.fields or {}).get(key, empty) for key in ("coverage", "report", "monte_carlo")
    )
    with coverage.collecting(problems):
        coverage.one_of("probability", "k")
    check_coverage(coverage, scope)
    trials = monte_carlo.get("trials", Settings.trials)
    settings = Settings(
        None if trials == "adaptive" else trials,
        monte_carlo.get("seed", Settings.seed),
        monte_carlo.get("digits", Settings.digits),
    )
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
        monte_carlo=settings if "monte_carlo" in root else None,
        calibrations={name: curve.result for name, curve in assembly.curves.items()},
        comparisons=comparisons,
        requirements=requirements,
        pins=tuple(read_pins(scope)),
        digests=assembly.digests,
        warnings=(),
        trials_location=monte_carlo["trials"].location
        if "trials" in monte_carlo
        else monte_carlo.key_location,
    )
