"""Checking specs as a lab's CI does: all problems of all files in one run."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import cast

from engine.compiler.definitions.checks import nothing_to_evaluate
from engine.compiler.loading import load
from engine.compiler.model import Model
from engine.documents.specs.imports import SpecSource, read_files
from engine.documents.specs.ledger import Ledger
from engine.evaluation.options import Options
from engine.evaluation.single import evaluate
from engine.jobs.fixing.attaching import with_fixes
from engine.jobs.validation.discovery import is_spec, yaml_files
from engine.support.problems import Location, Problem, SpecError, in_reading_order
from engine.support.second_core import worked

_PILOT_TRIALS = 10_000


@dataclass
class Checked:
    specs: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    troubled: list[str] = field(default_factory=list)  # the specs that have a problem
    read: set[Path] = field(default_factory=set)  # by the specs
    # A file that only holds inputs for other specs to import is complete as it is.
    unless_imported: list[Problem] = field(default_factory=list)


def check_paths(paths: Iterable[str], may_fork: bool = False) -> Checked:
    """A file that is named must be a spec; in a folder, other YAML is skipped."""
    total, specs = Checked(), dict[Path, Path]()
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
            specs.setdefault(path.absolute(), path)
    total.specs = list(map(str, specs.values()))
    for spec, checked in zip(
        total.specs, _each_checked(list(specs.values()), may_fork), strict=True
    ):
        total.troubled += [spec] if checked.problems else []
        total.problems += checked.problems
        total.read |= checked.read
        total.unless_imported += checked.unless_imported
    excused = {item for item in total.unless_imported if Path(item.file).resolve() in total.read}
    total.problems = [item for item in dict.fromkeys(total.problems) if item not in excused]
    return total


def _each_checked(specs: list[Path], may_fork: bool) -> Iterator[Checked]:
    """A second process takes every other one."""
    for index, checked in worked(range(0, len(specs), 2), specs.__getitem__, check_spec, may_fork):
        yield checked
        yield from map(check_spec, specs[index + 1 : index + 2])


def check_spec(spec: SpecSource | Model) -> Checked:
    checked = _without_fixes(spec)
    return replace(checked, problems=with_fixes(checked.problems, spec))


def _without_fixes(spec: SpecSource | Model) -> Checked:
    try:
        model = spec if isinstance(spec, Model) else load(spec)
    except SpecError as error:
        return _with_errors(cast(SpecSource, spec), error.problems)
    problems = [
        replace(problem, severity="error") if problem.code == "unmet-expectation" else problem
        for problem in (*_evaluation_problems(model), *model.lapsed_today)
    ]
    return Checked(problems=problems, read={path.resolve() for path in model.digests})


def _with_errors(spec: SpecSource, problems: list[Problem]) -> Checked:
    checked, ledger = Checked(problems=problems), Ledger()
    with suppress(SpecError):
        checked.unless_imported = nothing_to_evaluate(read_files(spec, ledger)[-1].root)
    checked.read = {path.resolve() for path in list(ledger.digests)[1:]}
    return checked


def _evaluation_problems(model: Model) -> list[Problem]:
    """A short Monte Carlo run shows whether the spec's own would fail, at little cost."""
    if model.monte_carlo is None:
        return _problems_of(model, Options(derivatives=False))
    trials = min(_PILOT_TRIALS, model.monte_carlo.trials or _PILOT_TRIALS)
    problems = _problems_of(model, Options(trials=trials, jobs=1, derivatives=False))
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
