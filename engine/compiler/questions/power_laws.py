"""Questions about a formula that is for the number of mg/kg, and not for the plain fraction.

Units refuse the root of a length where a length is wanted, but a fraction has a root too. So the
quantity's unit is followed through the formula as if it were a dimension.
"""

import math
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

from engine.compiler.questions.question import Question
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.lower import Change, Changes
from engine.compiler.tree.nodes import Node, Origin, in_order
from engine.notation.grammar.shares import is_share_sign
from engine.notation.operations import OPERATIONS
from engine.notation.units import PURE, Unit
from engine.support.fixes import FOUND, Reword, Suggestion, keep, literal, suggest
from engine.support.problems import Problem

Powers = frozenset[Fraction] | None  # those of the unit that a node may have; None stands for any

_PLAIN, _AMOUNT = frozenset({Fraction(0)}), frozenset({Fraction(1)})
_NONE = frozenset[Fraction]()  # It fits no power.
_LOGARITHMS = ("ln", "log10", "log2")
_MOST_POWERS = 20
_MOST_WHOLES = 1.5  # A larger fraction is hardly an amount or a limit.


def about_power_laws(tree: Sequence[Node], terms: Sequence[Node], unit: Unit) -> Iterator[Question]:
    """`tree` has the nodes of an amount or a limit in `unit`, and `terms` are added to give it."""
    converted = [own for own in terms if isinstance(own, nodes.Conversion)]
    for term, leaves, fraction in _misfits(tree, converted, unit):
        names = [own for own in leaves if isinstance(own, nodes.Use)]
        problem = _problem(leaves[0], fraction, _meanings(names, fraction, unit) if names else [])
        changes = {own: Change(factor=1 / fraction.factor) for own in leaves}
        if _is_fraction(unit):
            changes[term] = Change(factor=unit.factor)
        # A number in the formula cannot be changed, so then only the question is put.
        others = [("if it is for the number", changes)] if len(names) == len(leaves) else []
        yield Question(problem, "as converted", others)


def about_named_power_law(tree: Sequence[Node]) -> Iterator[Question]:
    """The same for an equation that only amounts and limits use. Its last node is its result."""
    stated = [own for own in tree if isinstance(own, nodes.Conversion) and own.is_stated][-1:]
    if not stated:  # It may be an amount or a share, so no edit can be offered.
        for _, leaves, fraction in _misfits(tree, tree[-1:], PURE):
            yield Question(_problem(leaves[0], fraction, []))
        return
    (term,), unit = stated, stated[0].unit
    if found := list(about_power_laws(tree, stated, unit)):
        yield from found
        return
    numbers = (own for own in tree if isinstance(own, nodes.Declared) and not own.unit.powers)
    # Only the plain fraction of a quantity in that very unit is sure to give a fraction.
    is_of_numbers = any(
        _is_in(own.operands[0], unit) or _is_of_another(own, unit) for own in numbers
    )
    is_pure = not term.operands[0].unit.powers
    if (
        _is_fraction(unit)
        and is_pure
        and (is_of_numbers or estimate(term.operands[0]) > _MOST_WHOLES)
    ):
        message = f"its outcome is taken as a plain fraction, and converted into {unit}"
        fix = f"for a number of {unit}, write (...) [{unit}]"
        change: Changes = {term: Change(factor=unit.factor)}
        problem = term.place.warning("manual-conversion", message, fix)
        yield Question(problem, "as converted", [(f"if it is a number of {unit}", change)])


def _is_of_another(number: Node, unit: Unit) -> bool:
    converted = number.operands[0]
    own = converted.operands[0].unit if isinstance(converted, nodes.Conversion) else PURE
    return _is_fraction(own) and own.factor != unit.factor


def _misfits(
    tree: Sequence[Node], terms: Sequence[Node], unit: Unit
) -> Iterator[tuple[Node, list[Node], Unit]]:
    """Each term whose power of a fraction does not fit, its leaves in that, and the fraction."""
    used = (own.unit for own in tree if isinstance(own, nodes.Use | nodes.Number))
    for fraction in {own.factor: own for own in used if _is_fraction(own)}.values():
        is_own = _is_fraction(unit) and unit.factor == fraction.factor
        powers = _all_powers(tree, fraction, is_own)
        for term in terms:
            found = powers.get(term)
            # On another quantity, a whole power of a fraction is just a share.
            if found is None or any(own == 1 if is_own else own % 1 == 0 for own in found):
                continue
            if leaves := [own for own in _leaves(term, powers) if _is_in(own, fraction)]:
                yield term, leaves, fraction


def _is_fraction(unit: Unit) -> bool:
    """A variance in (mg/kg)² is none."""
    is_simple = all(abs(power) <= 1 for _, power in unit.powers)
    return unit.is_scaled_number and is_simple and not unit.has("angle")


def _problem(leaf: Node, fraction: Unit, meanings: Sequence[Suggestion]) -> Problem:
    message = f"this is computed from the plain fraction, but may be for the number of {fraction}"
    fix = f'for the number, write number(..., "{fraction}") for each quantity in it, '
    fix += "and put the whole in ( ), followed by the unit of its outcome in [ ]"
    return leaf.place.warning("manual-conversion", message, fix, *meanings)


def _all_powers(tree: Sequence[Node], fraction: Unit, is_own: bool) -> dict[Node, Powers]:
    inner, powers = set(tree), dict[Node, Powers]()
    uses = (own for own in tree if isinstance(own, nodes.Use) and _is_leaf(own, inner))
    names = len({own.operands[0] for own in uses if _is_in(own, fraction)})
    for node in tree:
        if _is_leaf(node, inner):
            powers[node] = _of_leaf(node, fraction, names)
        else:
            found = _powers(node, powers)
            # On another quantity, 1 + r and exp(r) are only factors.
            is_logarithm = isinstance(node, nodes.Operation) and node.name in _LOGARITHMS
            is_new = found == _NONE and _NONE not in map(powers.get, node.operands)
            has_plain = any(0 in (powers.get(own) or ()) for own in node.operands)
            is_factor = has_plain or not isinstance(node, nodes.Sum)
            powers[node] = None if is_new and is_factor and not (is_own or is_logarithm) else found
    return powers


def _leaves(term: Node, inner: Container[Node]) -> list[Node]:
    branches = in_order([term], lambda own: _is_leaf(own, inner))
    leaves = {own for node in branches for own in node.operands if _is_leaf(own, inner)}
    return sorted(leaves, key=lambda own: own.serial)


def _meanings(names: Sequence[Node], fraction: Unit, unit: Unit) -> list[Suggestion]:
    def numbers_of(own_unit: str) -> list[Reword]:
        template = rf'number(\1, "{literal(own_unit)}")'
        words = dict.fromkeys(re.escape(own.place.text) for own in names)
        return [Reword(rf"(?<![\w.])({own})\b", template, is_everywhere=True) for own in words]

    def in_unit(factor: str) -> list[Reword]:
        whole = rf"(({FOUND})*{factor})" if factor else f"({FOUND})"
        return [Reword("(?s).+", f"{whole} [{literal(str(unit))}]")] if _is_fraction(unit) else []

    may_be_relative = _is_fraction(unit) and (is_share_sign(str(unit)) or unit != fraction)
    mixed = suggest(
        f"It takes the plain fraction, and gives a number of {unit}", *numbers_of("1"), *in_unit("")
    )
    return [
        keep(
            "It takes and gives a plain fraction",
            *numbers_of("1"),
            *in_unit(f"{1 / unit.factor:.12g}"),
        ),
        suggest(f"It is for the number of {fraction}", *numbers_of(str(fraction)), *in_unit("")),
        *([mixed] if may_be_relative else []),
    ]


def _is_in(node: Node, unit: Unit) -> bool:
    return not node.unit.dimension and node.unit.factor == unit.factor


def _is_leaf(node: Node, known: Container[Node]) -> bool:
    """A name is one, unless it is an argument or a step of a function."""
    if isinstance(node, nodes.Declared):
        (operand,) = node.operands  # number(x, "1") converts, and leaves no unit to drop
        is_number = isinstance(operand, nodes.Conversion) and operand.factor != 1
        return node.unit != operand.unit or (is_number and not node.unit.powers)
    if isinstance(node, nodes.Use) and isinstance(node.operands[0], nodes.Declared):
        return True
    return not node.operands or node.operands[0] not in known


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
        case nodes.Use() | nodes.Call():
            return parts[0]
    return None


def _of_leaf(node: Node, unit: Unit, names: int) -> Powers:
    """On a quantity in %, a number in % may be a share. So may one of several `names` in %."""
    if node.unit.dimension:
        return None
    if not node.unit.powers:
        return None if isinstance(node, nodes.Number) and not node.value else _PLAIN
    may_be_share = is_share_sign(str(node.unit)) and (names > 1 or isinstance(node, nodes.Number))
    if _is_in(node, unit):
        return _PLAIN | _AMOUNT if may_be_share else _AMOUNT
    # It may be a coefficient in a power of the unit, such as (mg/kg)².
    power = Fraction(math.log(node.unit.factor, unit.factor)).limit_denominator(12)
    return _PLAIN | _AMOUNT | {power}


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
    if _NONE in parts:  # No factor can make up for one that fits no power.
        return _NONE
    total = _PLAIN
    for part, exponent in zip(parts, exponents, strict=True):
        if part is None or len(total) > _MOST_POWERS:
            return None
        total = frozenset(a + b * exponent for a, b in product(total, part))
    return total
