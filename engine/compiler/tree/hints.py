"""What the way that a node was written suggests about it, beyond its unit.

Questions rest on these hints. They are worked out from the tree, and only when they are asked for.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from weakref import WeakKeyDictionary

from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.nodes import Node, Origin, in_order
from engine.notation.operations import OPERATIONS
from engine.notation.units import PURE, Unit
from engine.notation.units.symbols import PRESSURE, Share
from engine.notation.units.unit import SHARES
from engine.support.problems import Location

_MOST_FACTORS = 16  # in a list, and of lists
_LEAST_AMBIENT = 5e4  # Pa
_OF_SECTIONS = (1 / 4, 1 / 16, 1 / 32, 1 / 64)


@dataclass(frozen=True)
class Factor:
    """A bare number that multiplies a node, and so might be a unit conversion done by hand."""

    written: float
    location: Location
    power: float = 1.0
    name: str = ""  # if it is a constant
    may_refuse: bool = True  # if it is exactly the engine's own conversion
    plain: Unit = PURE  # the part of the node's unit that was already a plain number beside it

    @property
    def is_constant(self) -> bool:
        return bool(self.name)

    @property
    def value(self) -> float:
        return float(abs(self.written) ** self.power)


Factors = tuple[tuple[Factor, ...], ...]  # a list for each term of a sum
NO_FACTORS: Factors = ((),)


@dataclass(frozen=True)
class Hints:
    factors: Factors = NO_FACTORS
    fraction: Unit = PURE  # the part of the unit that was stated as a fraction or an angle
    plain: Unit = PURE  # the part that leaves no dimension, from a name such as Re
    share: Share = ""  # what a fraction is of, such as mass
    is_absolute: bool = False  # it is a pressure that is known to count from a vacuum


_found: WeakKeyDictionary[Node, Hints] = WeakKeyDictionary()


def hints(node: Node) -> Hints:
    if node not in _found:
        for own in in_order([node], _is_known):
            _found[own] = _derived(own, [_found[operand] for operand in own.operands])
    return _found[node]


def _is_known(node: Node) -> bool:
    """The elements of a list are all alike, so only one is looked at."""
    if isinstance(node, nodes.Listed) and node not in _found:
        _found[node] = hints(node.operands[0])
    return node in _found


def is_plain_number(node: Node) -> bool:
    """Whether its units cancel, as those of Re do, and none of them was stated as a fraction."""
    if not node.unit.powers:
        return True
    return not (node.unit.dimension or hints(node).fraction.powers)


def is_turn(number: float) -> bool:
    sizes = (math.pi, 2 * math.pi, 1 / math.pi, 0.5 / math.pi)
    return any(math.isclose(number, size, rel_tol=1e-3) for size in sizes)


def has_turn(factors: Factors, turns: Fraction) -> bool:
    """Whether there is one π for each turn. The π of πd²/4 belongs to an area."""
    for path in factors:
        power = sum(abs(factor.power) for factor in path if is_turn(abs(factor.written)))
        if power and power >= abs(turns) and not any(f.value in _OF_SECTIONS for f in path):
            return True
    return False


def factors_before(conversion: nodes.Conversion) -> Factors:
    """Those of what is converted. A number that stands alone in a sum scales nothing."""
    operand, partners = conversion.operands[0], conversion.partners
    if partners and (
        operand in partners.zeros or (len(partners.terms) > 1 and not operand.is_quantity)
    ):
        return NO_FACTORS
    return hints(operand).factors


def outermost_terms(node: Node) -> tuple[Node, Sequence[Node]]:
    """The first node in it that is more than a change of unit or of sign, and that node's terms."""
    while _passes_on(node):
        node = node.operands[0]
    if isinstance(node, nodes.Choice):
        return node, node.branches
    return node, node.operands if isinstance(node, nodes.Sum) else ()


def _passes_on(node: Node) -> bool:
    if isinstance(node, nodes.Operation):
        return OPERATIONS[node.name].units == "same"
    if isinstance(node, nodes.Power):
        return node.fraction == 1
    if isinstance(node, nodes.Element | nodes.Reduction):
        return True
    return isinstance(node, nodes.Use | nodes.Scaled | nodes.Guarded | nodes.Call | nodes.Result)


def _derived(node: Node, parts: Sequence[Hints]) -> Hints:
    match node:
        case nodes.Number(is_bare=True):
            return Hints(((Factor(node.value, node.place),),))
        case nodes.Source(is_bare=True):
            return Hints(
                ((Factor(estimate(node), node.place, name=node.name.rpartition(".")[2]),),)
            )
        case nodes.Declared() if node.number_of.powers:
            return Hints(fraction=node.number_of)
        case nodes.Number() | nodes.Source() | nodes.Unknown() | nodes.Declared():
            unit = node.unit
            is_absolute = unit.dimension == PRESSURE and unit.has("absolute")
            return Hints(
                NO_FACTORS, PURE if unit.dimension else unit, PURE, unit.share, is_absolute
            )
        case nodes.Conversion():
            return _converted(node, parts[0])
        case nodes.Sum():
            return _of_sum(node, parts)
        case nodes.Product():
            return _of_product(node, parts)
        case nodes.Power() if node.fraction is not None:
            return _raised(parts[0], node.fraction, node.exponent)
        case nodes.Choice():
            return _joined(node.operands[1:], parts[1:])
        case nodes.Operation(name="add"):  # a gauge pressure and the ambient one
            return replace(_joined(node.operands, parts), is_absolute=True)
        case nodes.Operation() if OPERATIONS[node.name].units == "root":
            return _raised(parts[0], Fraction(1, 2))
        case nodes.Operation() if OPERATIONS[node.name].units == "common":
            return _joined(node.operands, parts)
        case nodes.Result(is_plain=True):
            return replace(parts[0], plain=node.unit / parts[0].fraction)
    return parts[0] if _passes_on(node) else Hints()


def _converted(node: nodes.Conversion, before: Hints) -> Hints:
    factors, operand = factors_before(node), node.operands[0]
    is_zero = node.partners is not None and operand in node.partners.zeros
    if is_zero or (operand.unit == node.unit and not node.shift):
        return before if factors is before.factors else replace(before, factors=factors)
    if node.factor == 1:  # only the spelling changed, so its factors still wait for a conversion
        factors = tuple(tuple(replace(f, may_refuse=False) for f in path) for path in factors)
    else:
        factors = NO_FACTORS
    fraction = node.unit if before.fraction.powers and not node.unit.dimension else PURE
    return replace(before, factors=factors, fraction=fraction, plain=PURE)


def _joined(terms: Sequence[Node], parts: Sequence[Hints]) -> Hints:
    """What a sum or a choice keeps of its terms."""
    factors = tuple(path for part in parts for path in part.factors if path)[:_MOST_FACTORS]
    shares = {part.share for term, part in zip(terms, parts, strict=True) if term.is_quantity}
    return Hints(
        factors or NO_FACTORS,
        next((part.fraction for part in parts if part.fraction.powers), PURE),
        parts[0].plain,
        shares.pop() if len(shares) == 1 else "",
    )


def _of_sum(node: nodes.Sum, parts: Sequence[Hints]) -> Hints:
    found = _joined(node.operands, parts)
    if any(part.is_absolute for part in parts):  # unless the ambient pressure is taken off it
        pairs = zip(node.signs, node.operands, strict=True)
        least = min(sign * estimate(term) * term.unit.factor for sign, term in pairs)
        found = replace(found, is_absolute=least > -_LEAST_AMBIENT)
    if node.origin == Origin.LITERAL and len(parts) > 1:
        return replace(found, factors=((Factor(estimate(node), node.place, may_refuse=False),),))
    return found


def _of_product(node: nodes.Product, parts: Sequence[Hints]) -> Hints:
    total = parts[0]
    for power, part in zip(node.powers[1:], parts[1:], strict=True):
        total = _times(total, _raised(part, power))
    is_absolute = node.unit.dimension == PRESSURE and any(part.is_absolute for part in parts)
    return replace(total, share=_share(node, parts, total.fraction), is_absolute=is_absolute)


def _share(node: nodes.Product, parts: Sequence[Hints], fraction: Unit) -> Share:
    """What a product is a fraction of. A dilution or a recovery does not change that."""
    pairs = zip(node.operands, parts, strict=True)
    fractions = [part.share for factor, part in pairs if part.share and factor.unit.powers]
    others = [factor.unit.dimension for factor in node.operands if factor.unit.dimension]
    if node.unit.dimension or len(set(others)) > 1 or len(fractions) > 1:
        return ""
    kept = SHARES.get(others[0], "") if others else None
    if fractions:
        return fractions[0] if kept in (None, fractions[0], "volume") else ""
    return (kept or "") if len(others) == 2 and not fraction.powers else ""


def _raised(base: Hints, power: Fraction | int, exact: float | None = None) -> Hints:
    if power == 1:
        return base
    size = float(power) if exact is None else exact
    factors = tuple(
        tuple(
            replace(factor, power=factor.power * size, plain=factor.plain**power)
            for factor in path
            if factor.written and abs(math.log10(abs(factor.written)) * factor.power * size) < 100
        )
        for path in base.factors
    )
    return Hints(factors, base.fraction**power, base.plain**power)


def _times(left: Hints, right: Hints) -> Hints:
    def beside(path: tuple[Factor, ...], other: Hints) -> tuple[Factor, ...]:
        if not other.plain.powers:
            return path
        return tuple(replace(factor, plain=factor.plain * other.plain) for factor in path)

    factors = tuple(
        (*beside(first, right), *beside(second, left))[-_MOST_FACTORS:]
        for first in left.factors
        for second in right.factors
    )
    return Hints(factors[:_MOST_FACTORS], left.fraction * right.fraction, left.plain * right.plain)
