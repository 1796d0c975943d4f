"""Checking specs as a lab's CI does: all problems of all files in one run."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.evaluation import evaluate
from engine.evaluation.options import Options
from engine.problems import Location, Problem, SpecError
from engine.spec.assembly import Assembly
from engine.spec.imports import read_scopes
from engine.spec.loader import (
    NOTHING_TO_EVALUATE,
    Model,
    SpecSource,
    find_spec,
    in_reading_order,
    load,
)
from engine.validation.discovery import is_spec, yaml_files

_PILOT_TRIALS = 10_000


@dataclass
class Checked:
    specs: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    read: set[Path] = field(default_factory=set)  # by the specs


def check_paths(paths: Iterable[str]) -> Checked:
    """A file that is named must be a spec; in a folder, other YAML is skipped."""
    total, seen = Checked(), set()
    for given in paths:
        files = [Path(given)]
        if Path(given).is_dir():
            found = {path: is_spec(path) for path in yaml_files(Path(given))}
            files = [path for path, wanted in found.items() if wanted]
            total.skipped += [str(path) for path, wanted in found.items() if not wanted]
        if not files:
            fix = "give the folder that holds your .yaml specs; 'engine init' writes one"
            total.problems.append(
                Location(given).error("no-spec", "there is no spec in this folder", fix)
            )
        for path in files:
            if path.absolute() not in seen:
                seen.add(path.absolute())
                checked = check_spec(path)
                total.specs.append(str(path))
                total.problems += checked.problems
                total.read |= checked.read
    # A file that only holds inputs for other specs to import is complete as it is.
    total.problems = [
        problem
        for problem in dict.fromkeys(total.problems)
        if problem.message != NOTHING_TO_EVALUATE or Path(problem.file).resolve() not in total.read
    ]
    return total


def check_spec(spec: SpecSource | Model) -> Checked:
    try:
        model = spec if isinstance(spec, Model) else load(spec)
    except SpecError as error:
        return Checked(problems=error.problems, read=_imported_by(spec))
    problems = [
        replace(problem, severity="error") if problem.code == "unmet-expectation" else problem
        for problem in _evaluation_problems(model)
    ]
    return Checked(problems=problems, read={path.resolve() for path in model.digests})


def _imported_by(spec: SpecSource | Model) -> set[Path]:
    if isinstance(spec, Mapping | Model):
        return set()
    assembly = Assembly()
    with suppress(SpecError):
        read_scopes(find_spec(spec), assembly)
    return {path.resolve() for path in list(assembly.digests)[1:]}


def _evaluation_problems(model: Model) -> list[Problem]:
    """A short Monte Carlo run shows whether the spec's own would fail, at little cost."""
    if model.monte_carlo is None:
        return _problems_of(model, Options(derivatives=False))
    trials = min(_PILOT_TRIALS, model.monte_carlo.trials or _PILOT_TRIALS)
    problems = _problems_of(model, Options(trials=trials, derivatives=False))
    if not any(problem.code in ("outside-domain", "bad-trials") for problem in problems):
        return problems
    # Only the full run can settle those. If it fails, the pins are still worth checking.
    full, plain = (Options(monte_carlo=wanted, derivatives=False) for wanted in (True, False))
    return in_reading_order([*_problems_of(model, full), *_problems_of(model, plain)])


def _problems_of(model: Model, options: Options) -> list[Problem]:
    try:
        return evaluate(model, options).warnings
    except SpecError as error:
        return error.problems
