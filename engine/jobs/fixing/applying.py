"""Applying fixes to a spec, in memory, until none is left that is safe or that its user chooses."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.jobs.fixing.offers import Fixer, may_have_fixes
from engine.jobs.fixing.spec_text import CannotEdit, in_order
from engine.support import files, limits
from engine.support.fixes import Fix, Splice
from engine.support.problems import Location, Problem, Refusal, located
from engine.support.workspace import DISK, InMemory

Choose = Callable[[Problem], Fix | None]

_MOST_ROUNDS = 500


@dataclass
class Fixed:
    applied: list[tuple[Problem, str]] = field(default_factory=list)  # each with its fix's title
    contents: dict[Path, bytes] = field(default_factory=dict)
    originals: dict[Path, bytes] = field(default_factory=dict)


def fixed(spec: str, choose: Choose | None) -> Fixed:
    """Without `choose`, only safe fixes are applied. One may bring the next problem to light."""
    found, passed_over = Fixed(), set[tuple[str, str, str, str | None]]()
    for _ in range(_MOST_ROUNDS):
        fixer = Fixer(spec, InMemory(found.contents))
        problems = list(filter(may_have_fixes, fixer.now.problems))
        step = _all_safe(fixer, problems) or next(_one(fixer, problems, choose, passed_over), None)
        if step is None:
            break
        found.applied += step.applied
        found.contents |= step.contents
        found.originals = {
            path: fixer.text(str(path)).data for path in step.contents
        } | found.originals
    return found


def _all_safe(fixer: Fixer, problems: list[Problem]) -> Fixed | None:
    """Hundreds of slips are tried together, and then again without those that did not work."""
    plans = {}
    for problem in problems:
        suggestions = fixer.suggestions(problem)
        if len(suggestions) == 1 and suggestions[0].is_safe:
            with suppress(CannotEdit):
                plans[problem] = suggestions[0].title, fixer.splices(suggestions[0], problem)
    for _ in range(2):
        if len(plans) < 2:
            return None
        splices: dict[str, dict[Splice, None]] = {}
        for file, own in (pair for _, each in plans.values() for pair in each.items()):
            splices.setdefault(file, {}).update(dict.fromkeys(own))
        try:
            tried = fixer.tried(
                {f: in_order(own, fixer.text(f).text) for f, own in splices.items()}
            )
        except CannotEdit:
            return None
        ended = {problem: plan for problem, plan in plans.items() if tried.comparison.ends(problem)}
        if len(ended) == len(plans):
            return Fixed([(own, title) for own, (title, _) in plans.items()], dict(tried.contents))
        plans = ended
    return None


def _one(
    fixer: Fixer,
    problems: list[Problem],
    choose: Choose | None,
    passed_over: set[tuple[str, str, str, str | None]],
) -> Iterator[Fixed]:
    """The safe fixes come first, so that the others can show their results."""
    for problem in problems:
        if any(own.is_safe for own in fixer.suggestions(problem)):
            yield from (_applied(fixer, problem, own) for own in fixer.fixes(problem) if own.safe)
    for problem in sorted(problems, key=lambda own: own.severity != "error") if choose else ():
        # Its line may have moved since, and its message may show other numbers.
        key = (problem.file, problem.code, problem.fix, problem.source)
        if key in passed_over or choose is None:
            continue
        fixer.renew_bound()
        fixes = fixer.fixes(problem)
        if fixes and (chosen := choose(replace(problem, fixes=fixes))):
            yield _applied(fixer, problem, chosen)
        elif fixes:
            passed_over.add(key)


def _applied(fixer: Fixer, problem: Problem, fix: Fix) -> Fixed:
    contents = {
        Path(file): fixer.text(file).edited([own for own in fix.edits if own.file == file])
        for file in dict.fromkeys(edit.file for edit in fix.edits)
    }
    return Fixed([(problem, fix.title)], contents)


def save(contents: Mapping[Path, bytes], originals: Mapping[Path, bytes]) -> None:
    """Writes none of the files unless all can be written, and are still as they were read."""
    for path in contents:
        with located(Location(str(path))):
            files.check_writable(path, ())
            if DISK.read(path, limits.SPEC_BYTES) != originals[path]:
                message = f"{path} has changed meanwhile, so it is not replaced"
                raise Refusal("unwritable-file", message, "run this again")
    for path, data in contents.items():
        with located(Location(str(path))), files.written_atomically(path) as scratch:
            scratch.write_bytes(data)
