"""Wording each open question with both numbers, unless a pinned result has answered it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from engine.compiler.checked import CheckedFormula, CheckedSpec, Definition
from engine.compiler.figures import read_figure
from engine.compiler.lowering.steps import Lowered
from engine.compiler.questions.comparing import Comparer, Difference, Pinned
from engine.compiler.questions.exact_formulas import about_exact_formulas
from engine.compiler.questions.outcomes import about_outcome
from engine.compiler.questions.passes import questions_of_equation, questions_of_formula
from engine.compiler.questions.plain_names import with_plain_uses
from engine.compiler.questions.question import Question
from engine.compiler.questions.zeros import kinds_taken, only_differences
from engine.compiler.scope import Scope
from engine.compiler.tree.nodes import (
    Origin,
    Source,
)
from engine.compiler.tree.positions import Summand
from engine.methods.gum.coverage import Coverage
from engine.model.parts import MeasurementModel
from engine.notation.units.scale import (
    COLDEST_USUAL,
    LARGEST_CORRECTION,
    LARGEST_USUAL_DIFFERENCE,
    ValueKind,
)
from engine.support.problems import Problem, SpecError

QUESTION_CODES = (
    "manual-conversion",
    "ambiguous-unit",
    "ambiguous-literal",
    "ambiguous-temperature",
    "header-unit",
)
_ROOM = 15.0  # in °C; a number from here up may well be a temperature
_MOST_WORDED = 40  # each costs an evaluation of the graph


def with_settled_kinds(
    model: MeasurementModel, spec: CheckedSpec, places: Mapping[Source, int]
) -> MeasurementModel:
    """Gives each input in degrees the kind that the equations take it as.

    A batch and `--set` need it, to convert a column in another unit.
    """
    kinds, variables = _kinds(spec), list(model.variables)
    differences = only_differences(item.tree for item in spec.definitions.values())
    for source, place in places.items():
        if source.summands and not source.scale.value_kind:
            summand = source.summands[0][0]
            # The size of a value from the points may itself come from taking °C for a temperature.
            is_sure = summand.size >= LARGEST_USUAL_DIFFERENCE and source.stand_in is None
            by_size = ValueKind(summand.size >= COLDEST_USUAL, is_sure)
            kind = kinds.get(summand, summand.value_kind) or by_size
            is_by_size = not (kind.is_position or source.unit.zero or summand in differences)
            if is_by_size and not math.isnan(source.value):
                largest = max(LARGEST_CORRECTION, min(10 * abs(summand.size), _ROOM))
                kind = replace(kind, largest_sure=largest)
            variables[place] = replace(
                variables[place], scale=replace(source.scale, value_kind=kind)
            )
    return with_plain_uses(replace(model, variables=tuple(variables)), spec, places)


@dataclass
class OpenQuestions:
    problems: list[Problem] = field(default_factory=list)
    # Those that change nothing at the spec's own numbers, under each name that could change that.
    waiting: defaultdict[str, list[Problem]] = field(default_factory=lambda: defaultdict(list))

    def kept_in(self, model: MeasurementModel) -> MeasurementModel:
        """The model, whose variables ask the waiting questions if a run sets them."""
        if not self.waiting:
            return model
        variables = (replace(v, questions=tuple(self.waiting[v.name])) for v in model.variables)
        return replace(model, variables=tuple(variables))


def open_questions(
    spec: CheckedSpec, lowered: Lowered, model: MeasurementModel, coverage: Coverage
) -> OpenQuestions:
    scopes = (Scope(namespace, spec.definitions) for namespace in spec.namespaces)
    pins = [pin for scope in scopes for pin in _pinned(scope)]
    comparer, found = Comparer(spec, lowered, model, coverage, pins), OpenQuestions()
    _ask_about_numbers(spec, comparer, found)
    for definition, _ in spec.with_equations():
        is_measured = (
            definition.node.origin == Origin.INPUT and definition.node in comparer.measured
        )
        questions = questions_of_equation(
            definition.tree,
            comparer.spread if is_measured else None,
            definition.node not in comparer.measured,
        )
        _ask([*questions, *about_outcome(definition)], definition, comparer, found)
    found.problems += about_exact_formulas(spec, comparer)
    corrections = (item.correction for item in spec.definitions.values() if item.correction)
    for formula in (*corrections, *spec.formulas):
        questions = questions_of_formula(formula.tree, formula.terms, formula.scale)
        _ask(questions, formula, comparer, found)
    return found


def _kinds(spec: CheckedSpec) -> dict[Summand, ValueKind]:
    """The equations decide. An amount or a limit speaks only of a name that it takes whole."""
    whole = kinds_taken((formula.tree for formula in spec.formulas), only_whole=True)
    return whole | kinds_taken(definition.tree for definition in spec.definitions.values())


def _ask_about_numbers(spec: CheckedSpec, comparer: Comparer, found: OpenQuestions) -> None:
    """The doubts from reading a number or a unit, unless the equations or a pin settle them."""
    kinds, nodes = _kinds(spec), {item.name: item.node for item in spec.definitions.values()}
    for asked in spec.namespace.file.ledger.asked:
        node, settling = nodes.get(asked.quantity), asked.doubt.unless_position
        if node and node.summands and settling is not None:
            summand = node.summands[0][0]
            if kinds.get(summand, summand.value_kind) == ValueKind(settling):
                continue
        if asked.needs_new_value:
            found.waiting[asked.quantity].append(asked.doubt.at(asked.location))
        elif not (node and comparer.is_confirmed(node, asked.answered_by)):
            found.problems.append(asked.doubt.at(asked.location))


def _pinned(scope: Scope) -> Iterator[Pinned]:
    if "points" in scope.root:
        return
    for name, entry in scope.root.section("expect").items():
        definition = scope.get(name) if name in scope.namespace.sections else None
        for key in (key for key in ("value", "u", "U") if entry.get(key) is not None):
            with suppress(SpecError):  # reading the pins reports it
                if definition:
                    figure = read_figure(entry[key], definition.scale, is_size=key != "value")
                    yield Pinned(definition, key, figure)


def _ask(
    questions: list[Question],
    own: Definition | CheckedFormula,
    comparer: Comparer,
    found: OpenQuestions,
) -> None:
    for question in questions:
        problem = question.problem
        # A number that is in doubt is asked about once, however many equations it reaches.
        if any(_is_same(problem, earlier) for earlier in found.problems[-_MOST_WORDED:]):
            continue
        if question.may_be_pinned and _is_answered(question, own, comparer):
            continue
        if not question.others or len(found.problems) >= _MOST_WORDED:
            found.problems.append(problem)
        elif worded := _worded(question, own, comparer):
            found.problems.append(worded)
        else:
            sources = (node for node in comparer.needs(own.node) if isinstance(node, Source))
            for source in sources:
                found.waiting[source.name].append(replace(problem, severity="warning"))


def _is_answered(question: Question, own: Definition | CheckedFormula, comparer: Comparer) -> bool:
    if question.others:
        return comparer.is_answered([changes for _, changes in question.others])
    return comparer.is_confirmed(own.node, ("value",))


def _is_same(first: Problem, second: Problem) -> bool:
    return replace(first, message="") == replace(second, message="")


def _worded(
    question: Question, own: Definition | CheckedFormula, comparer: Comparer
) -> Problem | None:
    """Adds the number for each meaning. Returns None if no other meaning changes anything."""
    others = [other for other in question.others if comparer.has_value(other[1], own.node)]
    # What can hardly be meant stays an error, even where these estimates hide it.
    is_open = bool(others) and question.problem.severity == "error"
    for difference in comparer.differences([c for _, c in others], own) if others else ():
        if all(map(math.isnan, difference.numbers)):  # an input has an error of its own
            is_open = True
        elif difference.exists:
            words = [question.shown, *(text for text, _ in others)]
            message = f"{question.problem.message}: {_in_words(difference, words)}"
            return replace(question.problem, message=message)
    return question.problem if is_open else None


def _in_words(difference: Difference, meanings: list[str]) -> str:
    """Leaves out each meaning that gives the computed number, and shows the digits that differ."""
    first = difference.numbers[0]
    pairs = [
        (number, meaning)
        for place, (number, meaning) in enumerate(zip(difference.numbers, meanings, strict=True))
        if not place or not math.isclose(number, first, rel_tol=1e-12)
    ]
    digits = next((n for n in range(6, 15) if len({f"{x:.{n}g}" for x, _ in pairs}) > 1), 15)
    computed, *others = (
        " ".join(f"{number:.{digits}g} {difference.unit} {meaning}".split())
        if math.isfinite(number)
        else f"without a value {meaning}"
        for number, meaning in pairs
    )
    return f"{difference.subject} is {computed}, but {', or '.join(others)}"
