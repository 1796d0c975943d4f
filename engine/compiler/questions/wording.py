"""Wording each open question with both numbers, unless a pinned result has answered it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache

from engine.compiler.checked import CheckedSpec, Definition
from engine.compiler.questions.outcomes import about_outcome
from engine.compiler.questions.passes import questions_of
from engine.compiler.questions.question import Question
from engine.compiler.questions.zeros import kinds_taken
from engine.compiler.scope import Scope
from engine.compiler.tree.estimates import estimate, estimate_with
from engine.compiler.tree.lower import Changes
from engine.compiler.tree.nodes import Node, Source, in_order
from engine.compiler.tree.positions import Summand
from engine.model.parts import MeasurementModel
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


def with_settled_kinds(
    model: MeasurementModel, spec: CheckedSpec, places: Mapping[Source, int]
) -> MeasurementModel:
    """Gives each input in degrees the kind that the equations take it as.

    A batch and `--set` need it, to convert a column in another unit.
    """
    kinds, variables = _kinds(spec), list(model.variables)
    for source, place in places.items():
        if source.summands and not source.scale.value_kind:
            summand = source.summands[0][0]
            by_size = ValueKind(
                summand.size >= COLDEST_USUAL, summand.size >= LARGEST_USUAL_DIFFERENCE
            )
            kind = kinds.get(summand, summand.value_kind) or by_size
            variables[place] = replace(
                variables[place], scale=replace(source.scale, value_kind=kind)
            )
    return replace(model, variables=tuple(variables))


def open_questions(spec: CheckedSpec) -> list[Problem]:
    asker = _Asker(spec)
    problems = list(_about_numbers(spec, asker))
    for definition, _ in spec.with_equations():
        questions = (*questions_of(definition.tree), *about_outcome(definition))
        left = [
            q
            for q in questions
            if not (q.may_be_pinned and asker.is_answered(definition.node, q.others))
        ]
        errors = [item for item in left if item.problem.severity == "error"]
        # A number that is in doubt is asked about once, however many equations it reaches.
        for item in errors[:1] or left:
            if not any(_is_same(item.problem, earlier) for earlier in problems[-_MOST_WORDED:]):
                is_worded = len(problems) < _MOST_WORDED
                problems.append(asker.worded(item, definition) if is_worded else item.problem)
    corrections = (item.correction for item in spec.definitions.values() if item.correction)
    for formula in (*corrections, *spec.formulas):
        problems += [question.problem for question in questions_of(formula.tree)]
    return problems


def _kinds(spec: CheckedSpec) -> dict[Summand, ValueKind]:
    """Only the equations count. How an amount takes a value in degrees says nothing of them."""
    return kinds_taken(definition.tree for definition in spec.definitions.values())


def _about_numbers(spec: CheckedSpec, asker: "_Asker") -> Iterator[Problem]:
    """The doubts from reading a number or a unit, unless the equations or a pin settle them."""
    kinds, nodes = _kinds(spec), {item.name: item.node for item in spec.definitions.values()}
    for asked in spec.namespace.file.ledger.asked:
        node, settling = nodes.get(asked.quantity), asked.doubt.unless_position
        if node and node.summands and settling is not None:
            summand = node.summands[0][0]
            if kinds.get(summand, summand.value_kind) == ValueKind(settling):
                continue
        if not (node and asked.is_of_value and asker.is_answered(node, [])):
            yield asked.doubt.at(asked.location)


def _is_same(first: Problem, second: Problem) -> bool:
    return replace(first, message="") == replace(second, message="")


def _pinned_values(scope: Scope) -> Iterator[tuple[Node, Decimal]]:
    if "points" in scope.root:
        return
    for name, entry in scope.root.section("expect").items():
        definition = scope.get(name) if name in scope.namespace.sections else None
        if definition and entry.get("value") is not None:
            with suppress(Refusal):  # reading the pins reports it
                yield definition.node, parse_decimal(entry["value"].text)


class _Asker:
    def __init__(self, spec: CheckedSpec) -> None:
        scopes = (Scope(namespace, spec.definitions) for namespace in spec.namespaces)
        self._pins = [pin for scope in scopes for pin in _pinned_values(scope)]
        self._measurands = [item for item, own in spec.with_equations() if own.role == "measurand"]
        self._needs = cache(lambda node: set(in_order([node])))

    def is_answered(self, node: Node, others: Sequence[tuple[str, Changes]]) -> bool:
        """Whether the meaning that is computed meets a pin which no other meaning does."""
        return any(
            node in self._needs(pinned)
            and rounds_to(estimate(pinned), value)
            and not any(rounds_to(estimate_with(changes, pinned), value) for _, changes in others)
            for pinned, value in self._pins
        )

    def worded(self, question: Question, own: Definition) -> Problem:
        """Adds the number for each meaning, of the first measurand that they differ for."""
        if not question.others:
            return question.problem
        users = [item for item in self._measurands if own.node in self._needs(item.node)]
        for shown in (*users[:3], own):
            numbers = [estimate(shown.node)]
            numbers += [estimate_with(changes, shown.node) for _, changes in question.others]
            if len(set(numbers)) > 1 and math.isfinite(sum(numbers)):
                break
        if all(map(math.isnan, numbers)):  # an input has an error of its own
            return question.problem
        words = [question.shown, *(text for text, _ in question.others)]
        first, *rest = (
            " ".join(f"{number:.6g} {shown.scale.shown} {text}".split()).replace(
                "nan ", "undefined "
            )
            for number, text in zip(numbers, words, strict=True)
        )
        joint = "but" if len(set(numbers)) > 1 else "and at these estimates also"
        message = (
            f"{question.problem.message}: {shown.name} is {first}, {joint} {', or '.join(rest)}"
        )
        return replace(question.problem, message=message)
