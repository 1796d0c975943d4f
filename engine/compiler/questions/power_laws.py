"""Questions about a formula that is for the number of mg/kg, and not for the plain fraction.

Units refuse the root of a length where a length is wanted, but a fraction has a root too. So the
quantity's unit is followed through the formula as if it were a dimension.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

from engine.compiler.questions.question import Question
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.lower import Change, Changes
from engine.compiler.tree.nodes import Node, Origin, made_since
from engine.notation.grammar.shares import is_share_sign
from engine.notation.operations import OPERATIONS
from engine.notation.units import Unit
from engine.support.fixes import FOUND, Reword, Suggestion, keep, literal, suggest

Powers = frozenset[Fraction] | None  # those of the unit that a node may have; None stands for any

_PLAIN, _AMOUNT = frozenset({Fraction(0)}), frozenset({Fraction(1)})
_MOST_POWERS = 20


def about_power_laws(tree: Sequence[Node], terms: Sequence[Node], unit: Unit) -> Iterator[Question]:
    """`tree` has the nodes of an amount or a limit, and `terms` are added to give it."""
    if not unit.is_scaled_number or unit.has("angle"):
        return
    powers: dict[Node, Powers] = {}
    named = {own.operands[0] for own in tree if isinstance(own, nodes.Use) and _is_in(own, unit)}
    for node in tree:
        is_leaf = _is_leaf(node, powers)
        powers[node] = _of_leaf(node, unit, len(named)) if is_leaf else _powers(node, powers)
    for term in (own for own in terms if isinstance(own, nodes.Conversion)):
        leaves = _leaves(term, powers)
        names = [own for own in leaves if isinstance(own, nodes.Use) and _is_in(own, unit)]
        found = powers[term]
        if found is None or 1 in found or not any(own.origin == Origin.INPUT for own in names):
            continue
        message = f"this is computed from the plain fraction, but may be for the number of {unit}"
        fix = f'for the number, write number(..., "{unit}") in place of each name'
        problem = names[0].place.warning("manual-conversion", message, fix, *_meanings(names, unit))
        changes: Changes = {term: Change(factor=unit.factor)} | {
            own: Change(factor=1 / unit.factor) for own in names
        }
        has_numbers = any(isinstance(own, nodes.Number) and _is_in(own, unit) for own in leaves)
        others = [] if has_numbers else [("if it is for the number", changes)]
        yield Question(problem, "as converted", others)


def _leaves(term: Node, powers: Mapping[Node, Powers]) -> list[Node]:
    return [own for own in made_since(next(iter(powers)).serial, term) if _is_leaf(own, powers)]


def _meanings(names: Sequence[Node], unit: Unit) -> list[Suggestion]:
    def numbers_of(own_unit: str) -> list[Reword]:
        template = rf'number(\1, "{literal(own_unit)}")'
        words = dict.fromkeys(re.escape(own.place.text) for own in names)
        return [Reword(rf"(?<![\w.])({own})\b", template, is_everywhere=True) for own in words]

    in_unit = Reword("(?s).+", rf"(({FOUND})*{1 / unit.factor:.12g}) [{literal(str(unit))}]")
    return [
        keep("It is for the plain fraction", *numbers_of("1"), in_unit),
        suggest(f"It is for the number of {unit}", *numbers_of(str(unit))),
    ]


def _is_in(node: Node, unit: Unit) -> bool:
    return not node.unit.dimension and node.unit.factor == unit.factor


def _is_leaf(node: Node, known: Mapping[Node, Powers]) -> bool:
    if isinstance(node, nodes.Declared):
        return node.unit != node.operands[0].unit
    return isinstance(node, nodes.Use) or not node.operands or node.operands[0] not in known


def _powers(node: Node, known: Mapping[Node, Powers]) -> Powers:
    parts = [known.get(operand) for operand in node.operands]
    match node:
        case nodes.Sum() if _is_rest_of_whole(node):
            return None
        case nodes.Sum():
            return _common(parts)
        case nodes.Choice():
            return _common(parts[1:])
        case nodes.Product():
            return _of_product(parts, node.powers)
        case nodes.Power() if node.exponent is not None:
            return _of_product(parts[:1], [Fraction(node.exponent).limit_denominator(10_000)])
        case nodes.Operation() if OPERATIONS[node.name].units == "root":
            return _of_product(parts, [Fraction(1, 2)])
        case nodes.Operation() if OPERATIONS[node.name].units in ("same", "common"):
            return _common(parts)
        case nodes.Operation() | nodes.Power():
            return _common([_PLAIN, *parts])
        case nodes.Scaled() | nodes.Declared() | nodes.Guarded() | nodes.Result():
            return parts[0]
    return None


def _of_leaf(node: Node, unit: Unit, names: int) -> Powers:
    """On a quantity in %, a number in % may be a share. So may one of several `names` in %."""
    if node.unit.dimension:
        return None
    if not node.unit.powers:
        return None if isinstance(node, nodes.Number) and not node.value else _PLAIN
    may_be_share = is_share_sign(str(node.unit)) and (names > 1 or node.origin < Origin.INPUT)
    return _AMOUNT if _is_in(node, unit) and not may_be_share else _PLAIN | _AMOUNT


def _is_rest_of_whole(node: nodes.Sum) -> bool:
    """1 - x says that x is taken as a fraction."""
    whole, *parts = node.operands
    is_whole = whole.origin <= Origin.MARKED and estimate(whole) * whole.unit.factor == 1
    is_named = all(isinstance(own.operands[0], nodes.Use) for own in parts if own.operands)
    return is_whole and node.signs == (1, -1) and is_named


def _common(parts: Sequence[Powers]) -> Powers:
    known = [own for own in parts if own is not None]
    return frozenset.intersection(*known) if known else None


def _of_product(parts: Sequence[Powers], exponents: Sequence[Fraction | int]) -> Powers:
    total = _PLAIN
    for part, exponent in zip(parts, exponents, strict=True):
        if part is None or len(total) > _MOST_POWERS:
            return None
        total = frozenset(a + b * exponent for a, b in product(total, part))
    return total
