"""Wording each open question with both numbers, unless a pinned result has answered it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache

from engine.compiler.building.assembly import Assembly, Scope
from engine.compiler.dimensions.positions import Leaf
from engine.compiler.dimensions.questions import Question
from engine.model.graph.steps import needed
from engine.model.parts import Quantity
from engine.notation.numerals import parse_decimal
from engine.notation.units.scale import COLDEST_USUAL, LARGEST_USUAL_DIFFERENCE, ValueKind
from engine.support.problems import Problem, Refusal
from engine.support.rounding import rounds_to

QUESTION_CODES = (
    "manual-conversion",
    "ambiguous-unit",
    "ambiguous-literal",
    "ambiguous-temperature",
    "header-unit",
)
_MOST_WORDED = 40  # each costs an evaluation of the graph


def settle_inputs(scopes: Sequence[Scope]) -> None:
    """Give each input the equations' answer, for the columns of a batch and for `--set`."""
    assembly = scopes[-1].assembly
    for item in (item for scope in scopes for item in scope.names.values()):
        if item.variable is None or item.scale.value_kind or not item.term or not item.term.form:
            continue
        leaf, variable = item.term.form[0][0], assembly.variables[item.variable]
        value_kind = _answer(leaf) or ValueKind(
            leaf.size >= COLDEST_USUAL, leaf.size >= LARGEST_USUAL_DIFFERENCE
        )
        assembly.variables[item.variable] = replace(
            variable, scale=replace(item.scale, value_kind=value_kind)
        )


def open_questions(scopes: Sequence[Scope]) -> list[Problem]:
    assembly = scopes[-1].assembly
    declared = {item.name: item for scope in scopes for item in scope.names.values() if item.term}
    pins = [pin for scope in scopes for pin in _pinned_values(scope)]
    asker, problems = _Asker(assembly, pins), []
    for asked in scopes[-1].file.ledger.asked:
        term = declared[asked.quantity].term if asked.quantity in declared else None
        answer = _answer(term.form[0][0]) if term and term.form else None
        is_settled = (
            answer == ValueKind(bool(asked.doubt.unless_position))
            and asked.doubt.unless_position is not None
        )
        if not is_settled and not (term and asked.is_of_value and asker.is_answered(term.step, [])):
            problems.append(asked.doubt.at(asked.location))
    for quantity in assembly.quantities:
        questions = assembly.questions.get(quantity.name, [])
        left = [item for item in questions if not asker.is_answered(quantity.step, item.others)]
        errors = [item for item in left if item.problem.severity == "error"]
        # A number that is in doubt is asked about once, however many equations it reaches.
        for item in errors[:1] or left:
            if not any(_is_same(item.problem, earlier) for earlier in problems[-_MOST_WORDED:]):
                is_worded = len(problems) < _MOST_WORDED
                problems.append(asker.worded(item, quantity) if is_worded else item.problem)
    return problems


def _answer(leaf: Leaf) -> ValueKind | None:
    if not leaf.uses:
        return leaf.value_kind
    first = leaf.uses[0].is_position
    return ValueKind(first, all(use == ValueKind(first) for use in leaf.uses))


def _is_same(first: Problem, second: Problem) -> bool:
    return replace(first, message="") == replace(second, message="")


def _pinned_values(scope: Scope) -> Iterator[tuple[int, Decimal]]:
    for name, entry in ({} if "points" in scope.root else scope.root.section("expect")).items():
        term = scope.names[name].term if name in scope.names else None
        if term and entry.get("value") is not None:
            with suppress(Refusal):  # reading the pins reports it
                yield term.step, parse_decimal(entry["value"].text)


class _Asker:
    def __init__(self, assembly: Assembly, pins: Sequence[tuple[int, Decimal]]) -> None:
        self._graph, self._pins = assembly.graph, pins
        self._measurands = [item for item in assembly.quantities if item.role == "measurand"]
        self._needs = cache(lambda step: set(needed(assembly.graph.steps, [step])))

    def is_answered(self, step: int, others: Sequence[tuple[str, Mapping[int, float]]]) -> bool:
        """By a pin that this reading meets, and no other."""
        return any(
            step in self._needs(pinned)
            and rounds_to(self._graph.estimate(pinned), value)
            and not any(rounds_to(self._graph.what_if(pinned, knobs), value) for _, knobs in others)
            for pinned, value in self._pins
        )

    def worded(self, question: Question, own: Quantity) -> Problem:
        if not question.others:
            return question.problem
        users = [item for item in self._measurands if own.step in self._needs(item.step)]
        for quantity in (*users[:3], own):
            numbers = [self._graph.estimate(quantity.step)]
            numbers += [self._graph.what_if(quantity.step, knobs) for _, knobs in question.others]
            if len(set(numbers)) > 1 and math.isfinite(sum(numbers)):
                break
        if all(map(math.isnan, numbers)):  # an input has an error of its own
            return question.problem
        words = [question.shown, *(text for text, _ in question.others)]
        first, *rest = (
            " ".join(f"{number:.6g} {quantity.scale.shown} {text}".split()).replace(
                "nan ", "undefined "
            )
            for number, text in zip(numbers, words, strict=True)
        )
        joint = "but" if len(set(numbers)) > 1 else "and at these estimates also"
        message = (
            f"{question.problem.message}: {quantity.name} is {first}, {joint} {', or '.join(rest)}"
        )
        return replace(question.problem, message=message)
