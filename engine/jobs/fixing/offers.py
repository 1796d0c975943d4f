"""The fixes of a spec's problems. Each suggestion is made into edits, and tried in memory."""

import difflib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from engine.documents.specs.imports import read_files
from engine.documents.specs.ledger import Ledger
from engine.documents.specs.replacing import QUANTITY_SECTIONS
from engine.jobs.fixing.guessing import GUESSED_CODES, guesses
from engine.jobs.fixing.spec_text import CannotEdit, SpecText, in_order
from engine.jobs.fixing.splicing import holder_of, part_at, rekeyed, reworded
from engine.jobs.fixing.trials import (
    Change,
    Comparison,
    Outcome,
    is_same_result,
    outcome_of,
    results_in_words,
    where,
)
from engine.support import limits
from engine.support.fixes import Fix, Place, Rekey, Reword, Splice, Suggestion
from engine.support.problems import Problem, Refusal, SpecError
from engine.support.workspace import DISK, InMemory, Workspace

_MOST_WORK = 80  # trials of a small spec
_BYTES_OF_A_TRIAL = 8000  # A spec and its data count as one more trial for each so many bytes.


def may_have_fixes(problem: Problem) -> bool:
    return bool(problem.line) and (bool(problem.suggestions) or problem.code in GUESSED_CODES)


class _Counting(InMemory):
    """It adds up the sizes of the files that are opened."""

    size = 0

    def open(self, path: Path, limit: int | None = None) -> BinaryIO:
        file = super().open(path, limit)
        self.size += file.seek(0, os.SEEK_END)
        file.seek(0)
        return file


@dataclass(frozen=True)
class Tried:
    comparison: Comparison
    contents: Mapping[Path, bytes]  # of the files that were changed


class Fixer:
    """Its work is bounded: once that is used up, the remaining problems keep only their words."""

    def __init__(self, spec: str, workspace: Workspace = DISK) -> None:
        self._spec, self._workspace = spec, workspace
        self._texts: dict[str, SpecText] = {}
        self._work = 0.0

    @cached_property
    def now(self) -> Outcome:
        return self._outcome({})

    def renew_bound(self) -> None:
        """For when a user has been asked, and waits for only one problem's fixes."""
        self._work = 0.0

    def text(self, file: str) -> SpecText:
        if file not in self._texts:
            try:
                data = self._workspace.read(Path(file), limits.SPEC_BYTES)
                self._texts[file] = SpecText(file, data)
            except Refusal:
                raise CannotEdit from None
        return self._texts[file]

    def suggestions(self, problem: Problem) -> list[Suggestion]:
        found = list(problem.suggestions)
        if problem.code in GUESSED_CODES and problem.column:
            with suppress(CannotEdit):
                found = [*guesses(problem, self.text(problem.file)), *found]
        return found

    def attached(self, problems: Sequence[Problem]) -> list[Problem]:
        """The problems with their fixes. Errors are served first."""
        found = {}
        for problem in sorted(problems, key=lambda own: own.severity != "error"):
            if may_have_fixes(problem) and where(problem) not in found:
                found[where(problem)] = self.fixes(problem)
        return [replace(own, fixes=found.get(where(own), [])) for own in problems]

    def fixes(self, problem: Problem) -> list[Fix]:
        suggestions = self.suggestions(problem) if self._work < _MOST_WORK else []
        if not suggestions or where(problem) not in map(where, self.now.problems):
            return []
        working: dict[str, tuple[Suggestion, Comparison]] = {}
        seen = []
        for suggestion in (own for own in suggestions if own.title not in working):
            if self._work > 2 * _MOST_WORK:
                return []  # Some of the meanings, without the others, would mislead.
            with suppress(CannotEdit):
                splices = self.splices(suggestion, problem)
                if splices not in seen:
                    seen.append(splices)
                    tried = self.tried(splices).comparison
                    if tried.ends(problem) and self._is_as_titled(suggestion, tried):
                        working[suggestion.title] = suggestion, tried
        kept = _worth_offering(list(working.values()), suggestions)
        results = results_in_words([own.after.evaluation for _, own in kept], self.now.evaluation)
        return [
            _as_fix(own.title, own.is_safe and len(kept) == 1, result, tried.changes.values())
            for (own, tried), result in zip(kept, results, strict=True)
        ]

    def splices(self, suggestion: Suggestion, problem: Problem) -> dict[str, list[Splice]]:
        """Its splices, by their file."""
        found: dict[str, list[Splice]] = {}
        words: dict[str, list[tuple[Reword, Place]]] = {}
        for step in suggestion.steps:
            if isinstance(step, Reword):
                place = step.place or problem
                words.setdefault(place.file, []).append((step, place))
            else:
                file, own = self._splices(step, problem)
                found.setdefault(file, []).extend(own)
        for file, steps in words.items():
            found.setdefault(file, []).extend(reworded(self.text(file), steps))
        return {file: in_order(own, self.text(file).text) for file, own in found.items()}

    def tried(self, splices: Mapping[str, Sequence[Splice]]) -> Tried:
        changes, contents = {}, {}
        for file, own in splices.items():
            if not own:
                raise CannotEdit
            text = self.text(file)
            contents[Path(file)] = text.edited(text.edits(own))
            changes[file] = Change(text, SpecText(file, contents[Path(file)]), own)
        return Tried(Comparison(self.now, self._outcome(contents), changes), contents)

    def _outcome(self, contents: Mapping[Path, bytes]) -> Outcome:
        workspace = _Counting(contents, under=self._workspace)
        found = outcome_of(self._spec, workspace)
        self._work += 1 + workspace.size / _BYTES_OF_A_TRIAL
        return found

    def _is_as_titled(self, suggestion: Suggestion, tried: Comparison) -> bool:
        """The unchanged meaning has to give the unchanged numbers."""
        before, after = self.now.evaluation, tried.after.evaluation
        return not (suggestion.is_unchanged and before and after) or is_same_result(before, after)

    def _splices(self, step: Rekey | Splice, problem: Problem) -> tuple[str, list[Splice]]:
        if isinstance(step, Splice):
            return problem.file, [step]
        place = self._place_of(step.of) if isinstance(step.of, str) else step.of or problem
        text = self.text(place.file)
        holder = holder_of(part_at(text, place), step.is_beside)
        return place.file, rekeyed(text, holder, step.values, step.names)

    def _place_of(self, name: str) -> Place:
        if name not in self._places:
            raise CannotEdit
        return self._places[name]

    @cached_property
    def _places(self) -> dict[str, Place]:
        """Where each quantity and function is defined, by its whole name."""
        try:
            files = read_files(self._spec, Ledger(self._workspace))
        except SpecError:
            return {}
        return {
            file.prefix + name: entry.key_location
            for file in files
            for section in ("functions", "calibrations", *QUANTITY_SECTIONS)
            for name, entry in file.root.section(section).items()
        }


def _worth_offering(
    working: list[tuple[Suggestion, Comparison]], suggestions: Sequence[Suggestion]
) -> list[tuple[Suggestion, Comparison]]:
    if any(own.is_unchanged for own in suggestions):
        # One meaning of a question is never offered without the other.
        kinds = {own.is_unchanged for own, _ in working}
        return sorted(working, key=lambda own: not own[0].is_unchanged) if len(kinds) == 2 else []
    least = min((tried.harm for _, tried in working), default=None)
    return [(own, tried) for own, tried in working if tried.harm == least]


def _as_fix(title: str, is_safe: bool, result: str | None, changes: Iterable[Change]) -> Fix:
    edits = [edit for own in changes for edit in own.before.edits(own.splices)]
    return Fix(title, is_safe, result, edits, [line for own in changes for line in _lines(own)])


def _lines(change: Change) -> Iterator[tuple[str, int, str]]:
    """The new lines, and the old ones that nothing replaces."""
    old, new = change.before.lines, change.after.lines
    first = change.before.position(change.splices[0].start)[0] - 1
    unchanged = len(old) - change.before.position(change.splices[-1].end)[0]
    old, new = (own[first : len(own) - unchanged] for own in (old, new))
    for kind, start, end, new_start, new_end in difflib.SequenceMatcher(
        None, old, new
    ).get_opcodes():
        if kind != "equal" and end - start > new_end - new_start:
            yield from (("-", first + row + 1, old[row]) for row in range(start, end))
        if kind != "equal":
            yield from (("+", first + row + 1, new[row]) for row in range(new_start, new_end))
