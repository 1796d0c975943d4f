"""The number that a tree with no names comes to. It may hold shares of the quantity's own value.

Whatever needs more than this, such as a name or the algebra of temperatures, is left to the
compiler's unit checker.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

import numpy as np

from engine.notation.grammar import syntax
from engine.notation.grammar.amount import Amount
from engine.notation.grammar.shares import is_of_value, parts_in_whole
from engine.notation.grammar.syntax import Node
from engine.notation.operations import FUNCTIONS
from engine.notation.units import PURE, Unit
from engine.notation.units.notes import Doubt, Notes
from engine.notation.units.scale import COLDEST_USUAL, LARGEST_CORRECTION, Scale
from engine.notation.units.symbols import tidy
from engine.support.fixes import FOUND, Reword, keep, suggest
from engine.support.problems import Refusal


class NeedsChecker(Exception):
    """The tree is a formula, from its part `node` on."""

    def __init__(self, node: Node) -> None:
        super().__init__(node)
        self.node = node


@dataclass(frozen=True)
class _Quantity:
    fixed: float
    unit: Unit | None = None  # None if nothing in it has a unit
    share: float = 0.0  # It is in `unit` too, once multiplied by the size of the value.


def size_of(tree: Node, scale: Scale, notes: Notes) -> Amount:
    """The tree as a difference in the unit of `scale`. A term with no unit is in that unit."""
    with np.errstate(all="ignore"):
        amount = _Arithmetic(scale, notes).in_own_unit(tree)
    _check_finite(amount.absolute + amount.share)
    return amount


def stated_value(tree: Node, scale: Scale | None, notes: Notes) -> tuple[float, Unit | None]:
    """The tree as a value, with the unit that it is written in.

    Without a `scale`, the quantity's own unit is not known, and so no term can be in it.
    """
    arithmetic = _Arithmetic(scale or Scale(), notes, is_value=True)
    with np.errstate(all="ignore"):
        if isinstance(tree, syntax.Number | syntax.InUnit) or not syntax.units(tree):
            found = arithmetic.quantity(tree)
            arithmetic.ask_if_marked(tree)
        else:
            found = arithmetic.total(tree, has_own_unit=scale is not None)
    if found.share:
        raise NeedsChecker(tree)
    _check_finite(found.fixed)
    return float(found.fixed if isinstance(tree, syntax.Number) else tidy(found.fixed)), found.unit


def _check_finite(number: float) -> None:
    if not math.isfinite(number):
        fix = "check for a division by zero, the root or logarithm of a negative, or overflow"
        raise Refusal("not-finite", "these numbers give no finite value", fix)


def _stands_for_whole(node: Node) -> bool:
    """Whether each of its children is a size of the same kind as itself."""
    if isinstance(node, syntax.Call) and not isinstance(node, syntax.OwnCall):
        return FUNCTIONS[node.function].units in ("extreme", "common")
    return isinstance(node, syntax.Sum)


def _may_count_from_kelvin(parts: list[_Quantity], own: Unit) -> bool:
    """Whether a term in K may be the temperature, and one in degrees its correction."""
    units = [own if part.unit is None else part.unit for part in parts]
    sizes = [(unit, abs(part.fixed) * unit.factor) for unit, part in zip(units, parts, strict=True)]
    degrees = [size for unit, size in sizes if unit.zero and unit.is_temperature]
    kelvins = [size for unit, size in sizes if unit.start and not unit.zero]
    if not (degrees and kelvins):
        return False
    return max(kelvins) >= COLDEST_USUAL or max(degrees) <= LARGEST_CORRECTION < max(kelvins)


def _combined(node: Node, parts: list[Amount]) -> Amount:
    """A sum, a max, a min or a hypot, from its parts in one unit."""
    if isinstance(node, syntax.Sum):
        signed = (part * sign for (sign, _), part in zip(node.terms, parts, strict=True))
        return sum(signed, Amount())
    assert isinstance(node, syntax.Call)
    if any(part.share for part in parts):
        raise NeedsChecker(node)
    function = {"max": np.maximum, "min": np.minimum, "hypot": np.hypot}[node.function]
    return Amount(float(reduce(function, [np.float64(part.absolute) for part in parts])))


@dataclass(frozen=True)
class _Arithmetic:
    scale: Scale
    notes: Notes
    is_value: bool = False  # If so, degrees may be a temperature. In a size they never are.

    def in_own_unit(self, node: Node) -> Amount:
        if _stands_for_whole(node):
            return _combined(node, [self.in_own_unit(part) for part in syntax.children(node)])
        found = self.quantity(node)
        if found.unit is None:
            self.ask_if_marked(node)
            return Amount(float(found.fixed), float(found.share))
        factor = self.scale.factor_from(found.unit, self.notes)
        self._ask_if_converted(node, found.unit, factor)
        return Amount(float(found.fixed), float(found.share)) * factor

    def total(self, node: Node, has_own_unit: bool) -> _Quantity:
        """A value that is made of several parts, in the unit of the part that has its zero."""
        parts = syntax.children(node) if _stands_for_whole(node) else (node,)
        quantities = [self.quantity(part) for part in parts]
        units = [own.unit for own in quantities]
        if parts[1:] and has_own_unit:
            self._refuse_plain_degrees(quantities)
        if parts[1:] and _may_count_from_kelvin(quantities, self.scale.unit):
            raise NeedsChecker(node)
        on_scale = [place for place, unit in enumerate(units) if unit and unit.zero]
        own, leader = self.scale.unit, units[on_scale[0] if on_scale else 0]
        if None in units:
            if not has_own_unit:
                raise NeedsChecker(node)
            leader = own
        is_own = has_own_unit and all(units[place] == own for place in on_scale)
        # 20 °C + 0.5 K is a temperature. 25 °C - 20 °C and 2 * 20 °C have a number only in °C.
        is_shifted = (
            isinstance(node, syntax.Sum)
            and len(on_scale) == 1
            and None not in units
            and node.terms[on_scale[0]][0] > 0
            and isinstance(parts[on_scale[0]], syntax.Number | syntax.InUnit)
        )
        is_compared = not isinstance(node, syntax.Sum) and len(set(units)) > 1
        if on_scale and (is_compared or not (is_own or is_shifted)):
            raise NeedsChecker(node)
        assert leader is not None
        found = replace(self, scale=replace(self.scale, unit=leader)).in_own_unit(node)
        if has_own_unit and leader.dimension == own.dimension:
            self._ask_if_converted(node, leader, leader.factor / own.factor)
        return _Quantity(found.absolute, leader, found.share)

    def _refuse_plain_degrees(self, parts: list[_Quantity]) -> None:
        """In 310 + 0.5 °C on a quantity in K, the 0.5 °C would be taken for the temperature."""
        plain = max((abs(own.fixed) for own in parts if own.unit is None), default=0.0)
        for own in (own for own in parts if own.unit and own.unit.zero and own.unit.is_temperature):
            if own.unit != self.scale.unit and plain > abs(own.fixed):
                message = f"it is not clear whether {plain:g} or {own.fixed:g} {own.unit} is the "
                fix = f"write the difference in K, or give the {plain:g} its unit"
                raise Refusal("ambiguous-temperature", message + "temperature", fix)

    def quantity(self, node: Node) -> _Quantity:
        match node:
            case syntax.Number():
                return _Quantity(node.value, self._unit(node.unit))
            case syntax.Name() if syntax.is_pi(node.name):
                return _Quantity(math.pi)
            case syntax.InUnit() if syntax.is_plain(node.number):
                return _Quantity(self.quantity(node.number).fixed, self._unit(node.unit))
            case syntax.Share():
                return self._share(node)
            case syntax.Product():
                return self._product(node)
            case syntax.Power():
                return self._power(node)
            case syntax.Sum() | syntax.Call() if _stands_for_whole(node):
                return self._joined(node)
            case syntax.Call() if not isinstance(node, syntax.OwnCall):
                return self._call(node)
        raise NeedsChecker(node)

    def _unit(self, text: str | None) -> Unit | None:
        """[1] only marks a number as plain."""
        return self.scale.read_unit(text, self.notes) if text and text != "1" else None

    def _share(self, node: syntax.Share) -> _Quantity:
        part = node.part
        if isinstance(part, syntax.Number) and (parts := parts_in_whole(part.unit or "")):
            size = part.value / parts
        else:
            size = self._pure(part)
        if is_of_value(node):
            unit = self.scale.unit
            return _Quantity(0.0, unit if unit.powers else None, size)
        whole = self._fixed(node.whole)
        return _Quantity(size * abs(whole.fixed), whole.unit)

    def _fixed(self, node: Node) -> _Quantity:
        found = self.quantity(node)
        if found.share:
            raise NeedsChecker(node)
        return found

    def _pure(self, node: Node) -> float:
        found = self._fixed(node)
        if found.unit and (found.unit.dimension or found.unit.power_of("turns", "cycles")):
            raise NeedsChecker(node)
        return found.fixed * (found.unit or PURE).factor

    def _product(self, node: syntax.Product) -> _Quantity:
        factors = [(power, self.quantity(factor)) for power, factor in node.factors]
        units = [own.unit**power for power, own in factors if own.unit]
        shares = [(power, own) for power, own in factors if own.share]
        has_degrees = self.is_value and any(own.unit and own.unit.zero for _, own in factors)
        if (has_degrees and units[1:]) or shares[1:] or (shares and shares[0][0] < 0):
            raise NeedsChecker(node)
        size = np.float64(1.0)
        for power, own in factors:
            if not own.share:
                size = size * own.fixed if power > 0 else size / own.fixed
        unit = math.prod(units[1:], start=units[0]) if units else None
        if shares:
            return _Quantity(size * shares[0][1].fixed, unit, size * shares[0][1].share)
        return _Quantity(size, unit)

    def _power(self, node: syntax.Power) -> _Quantity:
        base, exponent = self._fixed(node.base), self._pure(node.exponent)
        return self._raised(node, base, exponent)

    def _raised(self, node: Node, base: _Quantity, exponent: float) -> _Quantity:
        number = np.power(np.float64(base.fixed), exponent)
        if base.unit is None:
            return _Quantity(number)
        fraction = Fraction(exponent).limit_denominator(12) if abs(exponent) < 12 else Fraction(0)
        if not math.isclose(fraction, exponent) or (self.is_value and base.unit.zero):
            raise NeedsChecker(node)
        unit = base.unit**fraction
        if unit.is_scaled_number and any(power % 1 for _, power in unit.powers):
            raise NeedsChecker(node)  # The root of 40 mg/kg may be meant as that of 40.
        return _Quantity(number, unit)

    def _joined(self, node: Node) -> _Quantity:
        """Within a product, every term of a sum needs its own unit. Only 1 + 5 % does not."""
        parts = [self.quantity(part) for part in syntax.children(node)]
        units = [part.unit or PURE for part in parts]
        is_mixed = any(part.unit is None and part.fixed != 1 for part in parts)
        has_degrees = self.is_value and any(unit.zero for unit in units)
        if any(part.unit for part in parts) and (is_mixed or (has_degrees and units[1:])):
            raise NeedsChecker(node)
        amounts = [
            Amount(part.fixed, part.share) * unit.factor_to(units[0])
            for part, unit in zip(parts, units, strict=True)
        ]
        found = _combined(node, amounts)
        unit = units[0] if any(part.unit for part in parts) else None
        return _Quantity(found.absolute, unit, found.share)

    def _call(self, node: syntax.Call) -> _Quantity:
        function, (first, *_) = FUNCTIONS[node.function], node.arguments
        if function.units == "root":
            return self._raised(node, self._fixed(first), 0.5)
        if function.units == "same":
            found = self._fixed(first)
            return replace(found, fixed=abs(found.fixed))
        if function.units not in ("pure", "angle"):
            raise NeedsChecker(node)
        unit = self._unit("rad") if function.gives_radians and self.scale.checked else None
        return _Quantity(float(function.value(np.float64(self._pure(first)))), unit)

    def ask_if_marked(self, node: Node) -> None:
        """On a quantity in %, 0.05 [1] may be the fraction that an equation would take it for."""
        unit = self.scale.unit
        if isinstance(node, syntax.Number) and node.unit == "1" and unit.is_scaled_number:
            message = f"this is taken as {node.value:g} {unit}, but as a plain fraction it is "
            message += f"{node.value / unit.factor:g} {unit}"
            pattern = r"[0-9.,]+(?:e-?[0-9]+)? ?\[1\]"
            doubt = Doubt("ambiguous-literal", message, f"write it in [{unit}]").offering(
                keep(f"It is in {unit}", Reword(pattern, f"{node.value:.12g} [{unit}]")),
                suggest(
                    "It is the plain fraction",
                    Reword(pattern, f"{node.value / unit.factor:.12g} [{unit}]"),
                ),
            )
            self.notes.ask(doubt)

    def _ask_if_converted(self, node: Node, unit: Unit, factor: float) -> None:
        """In 0.2 mg/1000 on a quantity in g, the 1000 does by hand what the engine does too."""
        if not isinstance(node, syntax.Product) or factor == 1:
            return
        plain = tuple(pair for pair in node.factors if syntax.is_plain(pair[1]))
        size = self._product(replace(node, factors=plain)).fixed
        if math.isclose(size, factor, rel_tol=1e-3):
            message = f"the factor {size:.6g} may repeat the conversion from {unit} to "
            message += (
                f"{str(self.scale.unit) or 'a pure number'}, which the engine makes by itself"
            )
            fix = "if it is meant, mark its number with [1]; if not, remove it"
            pattern = r"\s*[*/×]\s*[0-9.]+(?:e-?[0-9]+)?(?=\s*(?:$|[-+)]))"
            doubt = Doubt("manual-conversion", message, fix).offering(
                keep("Keep the factor", Reword(pattern, f"{FOUND} [1]")),
                suggest("It is that conversion: remove it", Reword(pattern, "")),
            )
            self.notes.ask(doubt)
