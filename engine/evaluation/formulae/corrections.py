"""An instrument's correction, with the instrument's unit given to its plain numbers."""

from collections.abc import Callable
from dataclasses import replace

from engine.notation.grammar import syntax
from engine.notation.operations import FUNCTIONS
from engine.notation.units import Unit, parse_unit

# It says whether a name, or the call of a spec's own function, has a unit. For a call it gives
# None if that depends on the arguments.
HasUnit = Callable[[syntax.Name | syntax.OwnCall], bool | None]


def with_units(corrected: syntax.Node, unit: Unit, has_unit: HasUnit) -> syntax.Node:
    """The tree of `value + correction` as an equation between quantities.

    A term of the correction in which nothing has a unit is a number of the instrument's unit. So
    is a number that stands for the whole, as in max(0.01*value, 0.5).
    """
    if not unit.powers:
        return corrected
    reading, (_, correction) = syntax.terms(corrected)
    difference = unit.zero.step if unit.zero else str(unit)
    terms: list[tuple[int, syntax.Node]] = []
    for sign, term in syntax.terms(correction):
        if _is_plain(term, has_unit):
            factors = ((1, term), (1, syntax.Number(0, 1.0, difference)))
            terms.append((sign, syntax.Product(0, factors)))
        else:
            terms.append((sign, _completed(term, str(unit), difference)))
    return syntax.Sum(0, (reading, (1, syntax.Sum(0, tuple(terms)))))


def _is_plain(node: syntax.Node, has_unit: HasUnit) -> bool:
    match node:
        case syntax.Number() | syntax.InUnit():
            return not (node.unit and parse_unit(node.unit).powers)
        case syntax.Name() | syntax.OwnCall():
            if (answer := has_unit(node)) is not None:
                return not answer
        case syntax.Call(function="number"):
            return True
        case syntax.Call() if FUNCTIONS[node.function].gives_radians:
            return False
    return all(_is_plain(child, has_unit) for child in syntax.children(node))


def _completed(node: syntax.Node, unit: str, bare: str) -> syntax.Node:
    """`bare` is the unit for a number that has none."""
    match node:
        case syntax.Number(unit=None):
            return replace(node, unit=bare)
        case syntax.Sum():
            # Beside a name, as in value − 23, a number is a point on the scale.
            if any(isinstance(term, syntax.Name) for _, term in node.terms):
                bare = unit
            terms = tuple((sign, _completed(term, unit, bare)) for sign, term in node.terms)
            return replace(node, terms=terms)
        case syntax.OwnCall():
            return node
        case syntax.Call() if FUNCTIONS[node.function].units in ("extreme", "common"):
            arguments = tuple(_completed(part, unit, bare) for part in node.arguments)
            return replace(node, arguments=arguments)
    return node
