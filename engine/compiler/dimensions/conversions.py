"""Converting a node into another unit, and bringing the terms of a sum into one."""

from collections.abc import Sequence
from typing import Any

from engine.compiler.dimensions.missing_units import giving_units
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.hints import hints
from engine.compiler.tree.making import like
from engine.compiler.tree.nodes import (
    Conversion,
    Formula,
    Joining,
    Node,
    Origin,
    Partners,
    in_order,
)
from engine.compiler.tree.positions import Summand, net_positions
from engine.notation.units import Unit
from engine.notation.units.notes import Notes
from engine.notation.units.symbols import DECIBELS, tidy
from engine.support.fixes import Rekey, Reword, Suggestion, suggest, wrapping
from engine.support.problems import Location

Placed = tuple[Node, Location]

_ICE_POINT = r"273(?:\.[0-9]*)?(?: ?\[?K\b\]?)?"
_NAME = r"[^\W\d][\w.]*"
_BY_HAND = rf"(?:({_NAME})\s*\+\s*{_ICE_POINT}|{_ICE_POINT}\s*\+\s*({_NAME}))"
AS_KELVIN = suggest(
    "It is the absolute temperature",
    Reword(rf"(?<![\w.])\(\s*{_BY_HAND}\s*\)|{_BY_HAND}", r"kelvin(\1\2\3\4)", is_everywhere=True),
)


def converted(node: Node, unit: Unit, place: Location, formula: Formula, **more: Any) -> Conversion:
    factor = tidy(node.unit.factor / unit.factor)
    return like(Conversion, node, place, unit=unit, factor=factor, formula=formula, **more)


def note_conversions(tree: Sequence[Node], notes: Notes) -> None:
    """Notes each factor and shift that the tree applies for the quantity of `notes`."""
    for node in tree:
        if isinstance(node, nodes.Conversion) and node.formula.quantity == notes.quantity:
            notes.convert(node.operands[0].unit, node.unit, node.factor, node.shift)


def in_common_unit(
    placed: Sequence[Placed], joining: Joining, formula: Formula, is_last: bool
) -> list[Conversion]:
    """All in the unit of the first, or of the first that is a position on a scale.

    `is_last` says that no conversion follows, in which the first one's factors would be seen.
    """
    terms = tuple(term for term, _ in placed)
    zeros = frozenset(t for t in terms if t.origin == Origin.LITERAL and estimate(t) == 0)
    telling = [term for term in terms if term not in zeros] or [terms[0]]
    leader = next((term for term in telling if net_positions(term.summands)), telling[0])
    partners, found = Partners(terms, joining, leader, zeros, is_last), []
    for term, place in placed:
        if term in zeros:
            found.append(_zero_like(term, place, partners, formula))
        else:
            _check_partner(term, leader, place, joining, formula)
            found.append(converted(term, leader.unit, place, formula, partners=partners))
    return found


def _zero_like(zero: Node, place: Location, partners: Partners, formula: Formula) -> Conversion:
    """A bare 0 fits any unit. In a comparison it may be the zero of the other's scale."""
    unit = partners.leader.unit
    is_open = partners.joining == "compared with" and unit.zero and partners.leader.summands
    summands = ((Summand("", unit.zero, 0.0, is_likely_position=True), 1.0),) if is_open else ()
    return like(
        Conversion, zero, place, unit=unit, summands=summands, formula=formula, partners=partners
    )


def _check_partner(
    term: Node, leader: Node, place: Location, joining: Joining, formula: Formula
) -> None:
    if term.unit.dimension == leader.unit.dimension:
        if term.unit.has("absolute") and leader.unit.zero and net_positions(leader.summands):
            message = f"an absolute pressure cannot be {joining} a gauge pressure"
            raise place.failure(
                "ambiguous-unit", message, "write absolute(p, p_atm) for the gauge's"
            )
        return
    fixes, advice = ["check the equation and each input's unit"], formula.advice
    suggestions = [*giving_units(term, leader.unit, leader), *giving_units(leader, term.unit, term)]
    for bare, other in ((term, leader), (leader, term)):
        if bare.origin == Origin.LITERAL:
            number = estimate(bare)
            if other.unit.is_temperature and other.unit.zero and 273 <= abs(number) <= 273.2:
                fixes = ["write kelvin(t) in place of the whole sum t + 273.15"]
                suggestions = [AS_KELVIN]
            elif other.unit.dimension == DECIBELS:
                fixes = [f"if it is a gain or a correction, write {number:.12g} [dB]"]
                suggestions = [suggest("It is in dB", wrapping("", " [dB]", bare.place))]
            elif any(hints(other).factors):  # if a number lacks its unit, it is that term's own
                fixes = [] if advice else fixes
            else:
                fixes = [f"give the number its unit: {number:.12g} [{other.unit}]"]
                step = wrapping("", f" [{other.unit}]", bare.place)
                suggestions = [suggest(f"The number is in {other.unit}", step)]
    if leader.unit.dimension == DECIBELS and str(term.unit).replace(" ", "") == "dB/m":
        fixes = ["write the unit of an antenna factor as dB(1/m)"]
    elif advice:
        fixes.append(f"if the formula is for the numbers, {advice}")
    message = f"the dimensions differ: a term that is {term.unit.described} cannot be {joining} "
    message += f"one that is {leader.unit.described}"
    if AS_KELVIN not in suggestions:
        suggestions += for_the_numbers(formula, term, leader)
    raise place.failure("dimension-mismatch", message, "; or, ".join(fixes), *suggestions)


def for_the_numbers(formula: Formula, *parts: Node) -> list[Suggestion]:
    """A handbook's formula has coefficients. In one with none, a unit is more likely wrong."""
    numbers = (own for own in in_order(parts, lambda own: isinstance(own, nodes.Use)))
    has_coefficient = any(
        isinstance(own, nodes.Number) and own.value not in (1, 2) for own in numbers
    )
    if not (formula.may_be_for_numbers and has_coefficient):
        return []
    step = Rekey({"numbers_in": "stated"}, of=formula.quantity)
    return [suggest("The formula is for the numbers as they stand", step)]
