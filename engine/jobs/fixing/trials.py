"""Reading a spec again after an edit, to see whether its problem is gone and what it then gives."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from pathlib import Path

from engine.compiler.loading import compile_spec
from engine.documents.specs.imports import SpecSource
from engine.evaluation.options import Options
from engine.evaluation.result.records import Evaluation, MeasurandResult
from engine.evaluation.result.sentences import with_unit
from engine.evaluation.single import evaluate
from engine.jobs.fixing.spec_text import SpecText
from engine.support.fixes import Splice
from engine.support.problems import Problem, SpecError
from engine.support.workspace import Workspace

# Until a text can be parsed, it hides whatever else is wrong with it.
_OF_SYNTAX = ("yaml-syntax", "ambiguous-number", "equation-syntax", "unknown-function")


@dataclass(frozen=True)
class Outcome:
    problems: Sequence[Problem]
    evaluation: Evaluation | None = None  # None if there is an error


def outcome_of(spec: SpecSource, workspace: Workspace) -> Outcome:
    """Monte Carlo is left out: no fix is about it."""
    try:
        model = compile_spec(spec, workspace)
        result = evaluate(model, Options(monte_carlo=False, derivatives=False))
    except SpecError as error:
        return Outcome(error.problems)
    return Outcome(result.warnings, result)


@dataclass(frozen=True)
class Change:
    """Splices in one file, and that file before and after them."""

    before: SpecText
    after: SpecText
    splices: Sequence[Splice]

    def moved(self, offset: int) -> tuple[int, int]:
        """Where a character is afterwards. If a splice touches it, it is all that this wrote."""
        shift = 0
        for own in self.splices:
            if offset < own.start:
                break
            if offset <= own.end:
                return own.start + shift, own.start + shift + len(own.text)
            shift += len(own.text) - (own.end - own.start)
        return offset + shift, offset + shift

    @property
    def written(self) -> list[tuple[int, int]]:
        return [self.moved(own.start) for own in self.splices]


@dataclass(frozen=True)
class Comparison:
    """The problems of a spec before and after changes, which are listed by their file."""

    before: Outcome
    after: Outcome
    changes: Mapping[str, Change]

    def ends(self, problem: Problem) -> bool:
        """Whether the problem is gone, and what was written has no problem in its stead."""
        gone, fresh = self._differences
        if where(problem) not in map(where, gone):
            return False
        if self.before.evaluation and not self.after.evaluation:
            return False
        return not any(self._is_its_doing(problem, other) for other in fresh)

    @cached_property
    def _differences(self) -> tuple[list[Problem], list[Problem]]:
        """The problems that are gone, and those that were not there before."""
        gone, fresh = list(self.before.problems), list(self.after.problems)
        # Two may come to one place, so those with the same words are paired first.
        for key in (attrgetter("code", "message"), attrgetter("code")):
            waiting = defaultdict(list)
            for old in gone:
                waiting[key(old)].append(old)
            unmatched = []
            for new in fresh:
                olds = waiting[key(new)]
                place = next((i for i, old in enumerate(olds) if self._is_moved(old, new)), None)
                if place is None:
                    unmatched.append(new)
                else:
                    del olds[place]
            gone, fresh = [old for olds in waiting.values() for old in olds], unmatched
        return gone, fresh

    @property
    def harm(self) -> tuple[bool, int, int]:
        """Of two edits that end a problem, one that brings more errors is no likely meaning."""
        fresh = self._differences[1]
        counts = Counter("error" if own.severity == "error" else own.code for own in fresh)
        is_unreadable = any(change.after.root is None for change in self.changes.values())
        return is_unreadable, counts["error"], counts["suspect-value"]

    def _is_moved(self, old: Problem, new: Problem) -> bool:
        change = self.changes.get(old.file)
        if change is None or not (old.line and new.line):
            return where(old) == where(new)
        if (old.file, old.code) != (new.file, new.code):
            return False
        first, last = change.moved(change.before.offset((old.line, old.column or 1)))
        return first <= change.after.offset((new.line, new.column or 1)) <= last

    def _is_its_doing(self, problem: Problem, fresh: Problem) -> bool:
        """An edit may bring an error to light elsewhere, but may not cause one in its own lines."""
        change = self.changes.get(fresh.file)
        if change is None or not fresh.line:
            return False
        offset, spans = change.after.offset((fresh.line, fresh.column or 1)), change.written
        if change.before.root is None:
            # The parser has to get past both the edit and the place where it stopped.
            stopped = change.moved(change.before.offset((problem.line or 1, problem.column or 1)))
            return change.after.root is None and offset <= max(stopped[1], spans[-1][1])
        if fresh.code == problem.code:
            # Only the first slip of a text is reported, so one further on is another.
            is_same_line = change.after.position(spans[0][0])[0] <= fresh.line
            return is_same_line and offset <= spans[-1][1]
        if fresh.severity != "error" or fresh.code == "missing-key" or problem.code in _OF_SYNTAX:
            return fresh.code == "yaml-syntax" and problem.code not in _OF_SYNTAX
        lines = ([change.after.position(end)[0] for end in span] for span in spans)
        return any(first <= fresh.line <= last for first, last in lines)


def where(problem: Problem) -> tuple[Path, str, int | None, int | None]:
    """What tells a problem from the others, however it is worded."""
    return Path(problem.file), problem.code, problem.line, problem.column


def is_same_result(first: Evaluation, second: Evaluation) -> bool:
    pairs = zip(_numbers(first), _numbers(second), strict=False)
    return all(math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-300) for a, b in pairs)


def _numbers(evaluation: Evaluation) -> Iterator[float]:
    for point in evaluation.each_point:
        for item in point.measurands.values():
            yield from (item.value, item.u, *(item.conformity.tolerance if item.conformity else ()))


def results_in_words(each: Sequence[Evaluation | None], now: Evaluation | None) -> list[str | None]:
    """For each meaning, the one result that best shows how the meanings differ."""
    found = [dict(_statements(own)) if own else {} for own in (*each, now)]
    names = list(dict.fromkeys(name for own in found for name in own))

    def telling(name: tuple[object, ...]) -> int:
        return len({own[name] for own in found if name in own})

    chosen = max(names, key=telling, default=())
    return [own.get(chosen) or next(iter(own.values()), None) for own in found[:-1]]


def _statements(evaluation: Evaluation) -> Iterator[tuple[tuple[object, ...], str]]:
    for place, point in enumerate(evaluation.each_point):
        for name, item in point.measurands.items():
            label = f" at the point {point.label}" if point.label else ""
            yield (place, name), _measurand(name, item) + label
    for name, curve in evaluation.calibrations.items():
        parts = (
            f"{key} = {own.value:.6g} (u = {own.u:.2g})" for key, own in curve.parameters.items()
        )
        yield ("curve", name), f"{name}: {', '.join(parts)}"
    for name, history in evaluation.comparisons.items():
        low, high = history.limits
        yield ("history", name), f"{name}: {low:.4g} % to {high:.4g} %"


def _measurand(name: str, item: MeasurandResult) -> str:
    numbers = f"{item.rounded.value} ± {item.rounded.U}"
    text = f"{name} = ({numbers}) {item.unit}" if item.unit else f"{name} = {numbers}"
    if item.conformity:
        low, high = (with_unit(f"{own:.6g}", item.unit) for own in item.conformity.tolerance)
        limits = {low: "at least", high: "at most"}
        said = [f"{words} {own}" for own, words in limits.items() if "inf" not in own[:4]]
        text += f", {item.conformity.decision.upper()} ({', '.join(said)})"
    if item.agreement:
        text += f", En = {item.agreement.En:.2g}"
    return text
