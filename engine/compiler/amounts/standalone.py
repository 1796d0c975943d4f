"""Amounts whose formula has a graph of its own, since the model's is finished or does not hold it.

They stand in a point, `--set`, `--target`, a cell, a pin, and wherever `value` is not a quantity of
the model. They cannot call the spec's functions.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from engine.compiler.amounts.formulas import Sight, Typed, about_rivals, those_that_fit
from engine.compiler.questions.passes import questions_of_formula
from engine.compiler.tree.estimates import estimate, estimate_with
from engine.compiler.tree.lower import lower_function
from engine.compiler.tree.making import on_scale
from engine.compiler.tree.nodes import Node, Origin, Unknown
from engine.documents.specs.entry import Entry
from engine.model.graph.steps import Guard, Step, evaluate
from engine.model.parts import MeasurementModel
from engine.notation.grammar import syntax
from engine.notation.grammar.amount import Amount, Known
from engine.notation.grammar.place import Place, Wanted
from engine.notation.grammar.scanner import Mark, own_mark
from engine.notation.units.notes import Doubt, Notes
from engine.notation.units.scale import Scale
from engine.support.arrays import Array
from engine.support.problems import Location, Refusal, SpecError, quoted

_NOWHERE = Location("")


@dataclass(frozen=True, eq=False)
class OwnGraph:
    steps: tuple[Step, ...]
    guards: tuple[Guard, ...]
    names: tuple[str, ...]  # of its variables, in the model; `value` is the one that has none
    root: int

    def at(self, value: Array, known: Known | None) -> Array:
        """It has no value where a guard fails, as where 35e-6*value takes from the other terms."""

        def variable(index: int) -> Array:
            return known(self.names[index]) if known and self.names[index] else np.asarray(value)

        with np.errstate(all="ignore"):
            values = evaluate(self.steps, variable)
            found = values[self.root]
            for guard in self.guards:
                own = values[guard.step]
                found = np.where((own < guard.low) | (own > guard.high), np.nan, found)
        return found


@dataclass(frozen=True)
class _Argument:
    name: str
    node: Node
    scale: Scale
    has_units: bool = False


def read_amount(entry: Entry, scale: Scale, value: float) -> Amount:
    """Reads a size that may depend on a value, but on none of the spec's quantities."""
    with entry.noting() as notes:
        return read_size(entry.written, scale, notes, value)


def read_size(
    text: str,
    scale: Scale,
    notes: Notes,
    value: float,
    model: MeasurementModel | None = None,
    own_name: str = "",
    mark: Mark = own_mark,
) -> Amount:
    """With a `model`, the text may name its quantities. `value` is the estimate of its own."""

    def is_name(name: str) -> bool:
        return model is not None and model.meaning_of(name) is not None

    def is_other(name: str) -> bool:
        return name != own_name and is_name(name)

    @cache
    def argument(name: str) -> _Argument | None:
        if name == "value":
            return _Argument("", _unknown(value, scale, name), scale)
        if model is not None and (meaning := model.meaning_of(name)):
            node = _unknown(_estimate_in(model, meaning.step), meaning.scale, name)
            if meaning.is_constant:
                node = replace(node, origin=Origin.CONSTANT)
            return _Argument(meaning.name, node, meaning.scale, meaning.has_units)
        if syntax.is_pi(name):
            return None
        fix = "write 'of value', or the range itself, as in '0.1 % of 10 V'"
        raise Refusal("unknown-name", f"{quoted(name)} is not known here", fix)

    functions = dict.fromkeys(item.name for item in model.functions) if model else {}
    place = Place(Wanted.SIZE, scale, is_name, functions, mark=mark)
    amount, found = place.first_that_fits(place.with_shares(place.parse(text), is_other), notes)
    if amount is not None and not found[1:]:
        return amount
    if any(isinstance(node, syntax.OwnCall) for node in syntax.walk(found[0].tree)):
        fix = "make the call an intermediate, and write its name here"
        raise Refusal("unknown-function", "a function of the spec cannot be called here", fix)
    sight = Sight(lambda use: argument(use.name), lambda _: _NOWHERE, notes.quantity, lambda: value)
    try:
        typed = those_that_fit(found if amount is None else found[1:], Wanted.SIZE, scale, sight)
    except (SpecError, Refusal) as error:
        if amount is not None:
            return amount
        problem = error.problems[0] if isinstance(error, SpecError) else error
        raise Refusal(problem.code, problem.message, problem.fix) from None
    if amount is not None:
        notes.ask(*about_rivals(found[0], float(amount.at(np.array(value))), typed, scale))
        return amount
    first, *rivals = typed
    _ask(first, rivals, scale, notes)
    uses = syntax.names(first.interpretation.tree)
    arguments = list(dict.fromkeys(own for use in uses if (own := argument(use.name))))
    graph, root = lower_function(first.node, [own.node for own in arguments], also=first.guards)
    names = tuple(own.name for own in arguments)
    return Amount(formulas=((1.0, OwnGraph(tuple(graph.steps), tuple(graph.guards), names, root)),))


def _ask(first: Typed, rivals: Sequence[Typed], scale: Scale, notes: Notes) -> None:
    notes.take(first.notes)
    notes.ask(*about_rivals(first.interpretation, estimate(first.node), rivals, scale))
    for problem in (guard.problem for guard in first.share_guards):
        notes.ask(Doubt(problem.code, problem.message, problem.fix))
    for question in questions_of_formula(first.tree, first.terms, scale):
        problem = question.problem
        numbers = [(estimate(first.node), question.shown)]
        numbers += [(estimate_with(changes, first.node), own) for own, changes in question.others]
        if len({number for number, _ in numbers if math.isfinite(number)}) > 1:
            words = (" ".join(f"{x:.6g} {scale.shown} {meaning}".split()) for x, meaning in numbers)
            problem = replace(problem, message=f"{problem.message}: it is {', or '.join(words)}")
        if problem.severity == "error":
            raise Refusal(problem.code, problem.message, problem.fix)
        notes.ask(Doubt(problem.code, problem.message, problem.fix))


def _unknown(guess: float, scale: Scale, name: str) -> Node:
    node = Unknown(place=_NOWHERE, origin=Origin.INPUT, guess=1.0 if math.isnan(guess) else guess)
    return on_scale(node, scale if scale.checked else Scale(), name)


def _estimate_in(model: MeasurementModel, step: int) -> float:
    with np.errstate(all="ignore"):
        values = evaluate(model.steps[: step + 1], lambda i: np.array(model.variables[i].value))
    return float(values[step].item())
