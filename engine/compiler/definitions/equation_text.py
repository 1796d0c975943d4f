"""The shares and the bare units in an equation, once the units of its names are known."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from engine.compiler.checked import Definition
from engine.compiler.names.misread import (
    refuse_unconverted,
    refuse_units_like_names,
    units_named_alike,
)
from engine.compiler.names.namespace import Equation
from engine.compiler.scope import Scope
from engine.compiler.tree.nodes import Node
from engine.notation.grammar.shares import as_products
from engine.notation.grammar.unit_lexer import known_unit
from engine.notation.units import PURE, Unit
from engine.notation.units.notes import Doubt
from engine.support.fixes import Reword, Suggestion, keep, suggest
from engine.support.problems import Location, Problem

Used = Mapping[str, Definition]


def with_missing_sign(problem: Problem, equation: Equation, scope: Scope) -> Problem:
    for number in units_named_alike(equation.tree, scope.namespace.has_quantity):
        if problem.code == "dimension-mismatch":
            value, word = f"{number.value:g}", number.unit
            fix = f"the {word} of {value} {word} is a unit, so write {value}*{word} for the name"
            suggestions = (
                _times_name(str(word), equation.text.place_of(number)),
                *problem.suggestions,
            )
            return replace(problem, fix=f"{fix}; or, {problem.fix}", suggestions=suggestions)
    return problem


def about_missing_signs(equation: Equation, scope: Scope) -> Iterator[Doubt]:
    """In m - 2 t, no dimension tells the tonne from a mass called t."""
    for number in units_named_alike(equation.tree, scope.namespace.has_quantity):
        value, word = f"{number.value:g}", str(number.unit)
        named, unit = scope.get(word), known_unit(word)
        if named and unit and named.node.unit.dimension == unit.dimension:
            message = f"the {word} of {value} {word} is read as a unit, but is also a name"
            fix = f"write {value} [{word}] for the unit, or {value}*{word} for the name"
            place = equation.text.place_of(number)
            as_unit = keep(
                f"{word} is the unit", Reword(rf"(?<=[0-9.]) ?{word}\b", f" [{word}]", place)
            )
            yield Doubt("ambiguous-unit", message, fix).offering(as_unit, _times_name(word, place))


def _times_name(word: str, place: Location) -> Suggestion:
    return suggest(f"It is times {word}", Reword(rf"(?<=[0-9.]) ?{word}\b", f"*{word}", place))


def written_out(equation: Equation, used: Used, scope: Scope) -> Equation:
    """The equation with each share as a product."""
    converts = scope.file.checked and "numbers_in" not in equation.entry

    def unit_of(name: str) -> Unit | None:
        if not converts:
            return None
        return used[name].node.unit if name in used else PURE

    (found,) = equation.interpretations
    return replace(
        equation,
        interpretations=[replace(found, tree=as_products(found.tree, unit_of))],
        loop=tuple(written_out(member, used, scope) for member in equation.loop),
    )


def refuse_misread_names(equation: Equation, node: Node, used: Used, scope: Scope) -> None:
    """If a unit reaches a result that states none, and comes from no name, nothing checked it."""
    if scope.file.checked and "unit" in equation.entry:
        return

    def is_unchecked(word: str, unit: str) -> bool:
        if not scope.file.checked:
            return True
        own, whole = (known_unit(text) or PURE for text in (word, unit))
        is_left = not dict(own.powers).keys().isdisjoint(dict(node.unit.powers))
        of_names = {item.node.unit.dimension for item in used.values()}
        return is_left and of_names.isdisjoint((own.dimension, whole.dimension))

    has_quantity = scope.namespace.has_quantity
    refuse_units_like_names(equation.tree, equation.text, has_quantity, is_unchecked)
    if not scope.file.checked:
        labels = {equation.entry.get("unit"), *(item.scale.shown for item in used.values())}
        refuse_unconverted(equation.tree, labels)
