"""A syntax tree to a typed tree, with its dimensions checked and its conversions put in."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import cast

from engine.compiler.dimensions import scales
from engine.compiler.dimensions.conversions import (
    Placed,
    converted,
    for_the_numbers,
    in_common_unit,
)
from engine.compiler.dimensions.missing_units import giving_units
from engine.compiler.dimensions.reductions import reduced
from engine.compiler.dimensions.scales import as_factor, as_summand
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.hints import has_turn, hints, is_turn
from engine.compiler.tree.making import applied, declared, like, on_scale, used
from engine.compiler.tree.nodes import Conversion, Degrees, Formula, Node, Origin
from engine.compiler.tree.positions import Summand, Summands, combined, has_zero, net_positions
from engine.notation.grammar import syntax
from engine.notation.grammar.shares import is_bare_share, share_of_what
from engine.notation.operations import FUNCTIONS
from engine.notation.units import PURE, Unit, parse_unit
from engine.notation.units.scale import (
    DIFFERENCE,
    LARGEST_SHOWN_DIFFERENCE,
    POSITION,
    Scale,
    ValueKind,
)
from engine.notation.units.symbols import ABSOLUTE_ZERO, DECIBELS, PRESSURE
from engine.notation.units.unit import ambiguous_turn
from engine.support import limits
from engine.support.fixes import suggest, wrapping
from engine.support.problems import Location, Problem, Refusal, SpecError, located

_MOST_ERRORS = 10  # of one sum or product


@dataclass(frozen=True)
class Checker:
    """Checks the parts of one equation. A look-up of a name gives None for pi."""

    quantity: Callable[[str], Node | None]
    locate: Callable[[syntax.Node], Location]
    formula: Formula
    converts: bool  # False under `units: labels`
    has_unit: bool  # whether the spec states one for the result
    number: Callable[[str, Location], Node | None] | None = None  # under `numbers_in`
    call: "Callable[[syntax.OwnCall, Checker], Node] | None" = None
    # The parts that passed. After an error, one of them may hold the slip that caused it.
    finished: list[Node] = field(default_factory=list)

    def check(self, part: syntax.Node) -> Node:
        place = self.locate(part)
        try:
            node = self._checked(part, place)
        except Refusal as refusal:
            raise SpecError([refusal.at(place)]) from None
        self.finished.append(node)
        return node

    def restated(
        self,
        node: Node,
        scale: Scale | None,
        place: Location,
        name: str,
        kind: ValueKind | None = None,
    ) -> tuple[Conversion, ValueKind | None]:
        """`node` in the unit of `scale`, or else in its own; and whether it is a position."""
        if scale and node.unit.dimension != scale.unit.dimension:
            message = f"{name or 'this'} is stated to be {scale.unit.described}, but its equation "
            message += f"gives {str(node.unit) or 'a pure number'}"
            fix = "check the equation and each input's unit; a number takes a unit as 20 [mL]"
            if scale.unit.dimension == DECIBELS and not node.unit.dimension:
                fix = "write the factor with its unit, as in 20 [dB]*log10(a/b); for a level, add "
                fix += "the reference, as in 0 [dBm] + 10 [dB]*log10(P/1 [mW])"
            elif self.formula.advice:
                fix += f". If the formula is for the numbers, {self.formula.advice}"
            suggestions = [*giving_units(node, scale.unit), *for_the_numbers(self.formula, node)]
            raise place.failure("dimension-mismatch", message, fix, *suggestions)
        with located(place):
            return scales.restated(node, scale, place, self.formula, name, kind)

    def for_quantities(self) -> "Checker":
        """Returns a checker for arguments that are quantities even under `numbers_in`."""
        formula = replace(self.formula, token=object())
        return replace(self, formula=formula, number=None, has_unit=True)

    def as_number(self, node: Node, unit: Unit, place: Location) -> nodes.Declared:
        scales.check_zero(node, unit, place)
        return declared(self.restated(node, Scale(unit), place, "")[0], least=Origin.MARKED)

    def _checked(self, part: syntax.Node, place: Location) -> Node:
        match part:
            case syntax.Number():
                return self._number(part, place)
            case syntax.Name():
                return self._name(part, place)
            case syntax.InUnit():
                return self._in_unit(part, place)
            case syntax.Sum():
                return self._sum(part, place)
            case syntax.Product():
                return self._product(part, place)
            case syntax.Power():
                return self._power(self.check(part.base), self.check(part.exponent), place)
            case syntax.Comparison():
                _, left, right = self._alike(self._placed((part.left, part.right)))
                return _finite(replace(applied("subtract", place, left, right), unit=left.unit))
            case syntax.OwnCall() if self.call:
                return self.call(part, self)
        return self._call(cast(syntax.Call, part), place)

    def _placed(self, parts: Sequence[syntax.Node]) -> list[Placed]:
        """Goes on after an error in one part, so that one run reports those of all."""
        placed, errors = [], []
        for part in parts:
            try:
                placed.append((self.check(part), self.locate(part)))
            except SpecError as error:
                errors.append(error)
                if len(errors) == _MOST_ERRORS or any(
                    p.code == "too-large" for p in error.problems
                ):
                    break
        if errors:
            raise SpecError(problem for error in errors for problem in error.problems)
        return placed

    def _number(self, part: syntax.Number, place: Location) -> Node:
        if part.unit is None:
            return nodes.Number(place=place, origin=Origin.LITERAL, value=part.value, is_bare=True)
        written = parse_unit(part.converted_from) if part.converted_from else None
        number = nodes.Number(
            place=place,
            origin=Origin.MARKED,
            value=part.value,
            is_bracketed=part.is_bracketed,
            written_unit=written,
        )
        return on_scale(number, Scale(self._unit(part.unit)))

    def _unit(self, text: str) -> Unit:
        unit = parse_unit(text) if self.converts else PURE
        if self.number and unit.powers:
            message = "this formula is for numbers, as 'numbers_in' or 'of' says, but has a unit"
            fix = f"write it as a plain number in the formula's own units, and remove [{text}]"
            raise Refusal("dimension-mismatch", message, fix)
        return unit

    def _in_unit(self, part: syntax.InUnit, place: Location) -> Node:
        unit = self._unit(part.unit)
        for use in _outside_calls(part.number) if self.converts and not self.number else ():
            if (named := self.quantity(use.name)) and named.unit.powers:
                message = f"a bracket with a unit after it holds a plain number, but {use.name} "
                message += f"is in {named.unit}"
                fix = f'write number({use.name}, "{named.unit}"), with the unit that the formula '
                step = wrapping("number(", f', "{named.unit}")')
                meant = suggest(f"The formula is for {use.name} in {named.unit}", step)
                raise self.locate(use).failure("dimension-mismatch", message, fix + "is for", meant)
        number = self.check(part.number)
        if number.unit.powers:
            message = "a bracket with a unit after it holds a plain number, but this is in "
            fix = "remove the units inside it, or the one after it"
            raise Refusal("dimension-mismatch", f"{message}{number.unit}", fix)
        return declared(number, Scale(unit), least=Origin.MARKED)

    def _name(self, part: syntax.Name, place: Location) -> Node:
        target = self.number(part.name, place) if self.number else self.quantity(part.name)
        if target is None:
            return nodes.Number(place=place, origin=Origin.MARKED, value=math.pi, is_bare=True)
        return used(target if self.converts else declared(target), place)

    def _sum(self, part: syntax.Sum, place: Location) -> Node:
        signs = tuple(sign for sign, _ in part.terms)
        placed = self._placed([term for _, term in part.terms])
        _refuse_loose_shares(part, placed, self.converts)
        terms = in_common_unit(placed, "added to", self.formula, not self.has_unit)
        summands = combined((term.summands, sign) for sign, term in zip(signs, terms, strict=True))
        if not summands and any(term.summands for term in terms):  # t − t
            summands = ((Summand("", None, 0.0, DIFFERENCE), 1.0),)
        total = nodes.Sum(
            place=place,
            origin=max(term.origin for term in terms),
            unit=terms[0].unit,
            summands=summands,
            degrees=max(term.degrees for term in terms),
            operands=tuple(terms),
            signs=signs,
        )
        _check_exact_start(terms, signs, [term.place for term in terms], is_sum=True)
        in_kelvin = (own for own, _ in summands if not own.zero and not own.is_difference)
        is_large = any(own.size > LARGEST_SHOWN_DIFFERENCE for own in in_kelvin)
        if is_large and total.unit.zero and not net_positions(summands):  # it is printed in K
            return converted(total, parse_unit("K"), place, self.formula)
        return total

    def _product(self, part: syntax.Product, place: Location) -> Node:
        powers = tuple(power for power, _ in part.factors)
        placed = self._placed([factor for _, factor in part.factors])
        places = tuple(own for _, own in placed)
        summands, factors = _as_weighted(powers, placed)
        if not summands:
            factors = [as_factor(factor, own, self.formula) for factor, own in placed]
        unit, degrees = factors[0].unit, factors[0].degrees
        for power, factor in zip(powers[1:], factors[1:], strict=True):
            unit = unit * (factor.unit if power > 0 else factor.unit**-1)
            degrees = max(degrees, _raised_degrees(factor, power))
        _check_exact_start(factors, powers, places, is_sum=False)
        product = nodes.Product(
            place=place,
            origin=max(factor.origin for factor in factors),
            unit=unit,
            summands=summands,
            degrees=degrees,
            operands=tuple(factors),
            powers=powers,
            places=places,
        )
        if any(symbol.kind in ("turns", "cycles", "angle") for symbol, _ in unit.powers):
            numbers = hints(product).factors
            has_pi = any(is_turn(factor.value) for path in numbers for factor in path)
            if has_pi and has_turn(numbers, unit.power_of("turns")):
                product = replace(product, unit=unit.with_turns_settled())
        return product if summands else as_summand(product)

    def _power(self, base: Node, exponent: Node, place: Location) -> Node:
        base = as_factor(base, place, self.formula)
        exponent = self._pure(exponent, place, "an exponent")
        is_literal = exponent.origin <= Origin.MARKED
        if is_literal and not abs(estimate(exponent)) <= limits.EXPONENT:
            message = f"the exponent has no value within the limit of ±{limits.EXPONENT}"
            raise Refusal("too-large", message, "check the exponent; a^b^c means a^(b^c)")
        if not base.unit.dimension and not is_literal:
            base = self._pure(base, place, "this base")
        size = math.nan
        if exponent.origin != Origin.INPUT and (base.unit.powers or is_literal):
            message = "this exponent sets the unit of the result, so it cannot change"
            fix = f'raise number(..., "{base.unit}") to the power instead'
            size = estimate(exponent)
            exponent = _held(exponent, place.error("dimension-mismatch", message, fix))
        fraction = Fraction(size).limit_denominator(1000) if math.isfinite(size) else Fraction(0)
        if base.unit.powers and not math.isclose(fraction, size, rel_tol=1e-12):
            base = self._pure(base, place, "the base of such a power")
        origin = max(base.origin, exponent.origin)
        power = nodes.Power(place=place, origin=origin, operands=(base, exponent))
        _finite(power)
        if not math.isfinite(size):
            return power
        unit, degrees = (
            base.unit if fraction == 1 else base.unit**fraction,
            _raised_degrees(base, fraction),
        )
        return as_summand(
            replace(power, unit=unit, degrees=degrees, exponent=size, fraction=fraction)
        )

    def _pure(self, node: Node, place: Location, role: str) -> Conversion:
        """`node` as the pure number that a function or an exponent needs."""
        node = as_factor(node, place, self.formula)
        if node.unit.dimension:
            message = f"{role} must be a pure number, but is in {node.unit}"
            fix = f'divide by a quantity of its kind, or write number(..., "{node.unit}")'
            if self.formula.advice:
                fix += f"; or {self.formula.advice}"
            suggestions = [*giving_units(node, PURE), *for_the_numbers(self.formula, node)]
            raise place.failure("dimension-mismatch", message, fix, *suggestions)
        return converted(node, PURE, place, self.formula)

    def _call(self, part: syntax.Call, place: Location) -> Node:
        function, rule = part.function, FUNCTIONS[part.function].units
        if rule in ("change", "gauge"):
            return self._change_of_unit(part, place)
        placed = self._placed(part.arguments)
        if rule == "if":
            relation = cast(syntax.Comparison, part.arguments[0]).relation
            return self._choice(relation, placed[1:], place, placed[0][0])
        if rule == "extreme" and not placed[1:]:
            return reduced(function, placed[0][0], place)
        if rule == "extreme":
            total = placed[0]
            for other in placed[1:]:
                total = self._choice(function, [total, other], place), place
            return total[0]
        placed = [(as_factor(argument, own, self.formula), own) for argument, own in placed]
        first = placed[0][0]
        if rule in ("same", "root"):
            unit = first.unit ** Fraction(1, 2) if rule == "root" else first.unit
            node = replace(applied(function, place, first), unit=unit, degrees=first.degrees)
            return as_summand(_finite(node))
        if rule in ("common", "ratio"):
            terms = in_common_unit(placed, "combined with", self.formula, True)
            node = applied(function, place, *terms)
            if rule == "ratio":
                return _finite(node)
            degrees = min(term.degrees for term in terms)
            return as_summand(_finite(replace(node, unit=terms[0].unit, degrees=degrees)))
        if rule == "angle" and first.unit.power_of("turns", "cycles"):
            raise ambiguous_turn(first.unit, parse_unit("rad"))
        argument = self._pure(first, placed[0][1], f"the argument of {function}")
        if rule == "angle" and self.number:
            argument = replace(argument, angle_call=place)
        return _finite(applied(function, place, argument))

    def _alike(self, placed: Sequence[Placed]) -> tuple[tuple[Conversion, ...], Node, Node]:
        """Two terms that are compared: in a common unit, and then each from the same zero."""
        first, second = in_common_unit(placed, "compared with", self.formula, True)
        follows_second = net_positions(second.summands) and not net_positions(first.summands)
        if follows_second or first.origin == Origin.LITERAL:
            return (first, second), scales.aligned(first, second, first.place, self.formula), second
        return (first, second), first, scales.aligned(second, first, second.place, self.formula)

    def _choice(
        self, relation: str, placed: Sequence[Placed], place: Location, switch: Node | None = None
    ) -> Node:
        branches, first, second = self._alike(placed)
        switch = switch or _finite(applied("subtract", place, first, second))
        # Aligned terms have the same summands. Terms in K need not, and those that say more stand.
        summands = max(
            (first.summands, second.summands),
            key=lambda own: (bool(own), all(summand.value_kind for summand, _ in own)),
        )
        return nodes.Choice(
            place=place,
            origin=max(switch.origin, first.origin, second.origin),
            unit=first.unit,
            summands=summands,
            degrees=max(first.degrees, second.degrees),
            operands=(switch, first, second),
            relation=relation,
            branches=branches,
        )

    def _change_of_unit(self, part: syntax.Call, place: Location) -> Node:
        if not self.converts:
            message = f"{part.function}() converts a unit, but 'units: labels' converts nothing"
            fix = "write the conversion in the equation, or remove 'units: labels'"
            raise Refusal("dimension-mismatch", message, fix)
        inner = self.for_quantities()
        argument = inner.check(part.arguments[0])
        if part.function == "number":
            unit = parse_unit(cast(syntax.Quoted, part.arguments[1]).text)
            return inner.as_number(argument, unit, place)
        if part.function == "kelvin":
            node = inner._kelvin(argument, place)
            return declared(node) if self.number else node
        if self.number:
            message = "under 'numbers_in' it is not clear which unit absolute() would give"
            raise Refusal("ambiguous-unit", message, "make it an intermediate, and list that")
        return inner._absolute(argument, inner._placed(part.arguments[1:])[0], place)

    def _kelvin(self, node: Node, place: Location) -> Node:
        if not node.unit.is_temperature or all(own.is_difference for own, _ in node.summands):
            what = "a difference" if node.unit.is_temperature else node.unit.described
            fix = "give the input 'unit: degC'; a difference needs no kelvin()"
            message = f"kelvin() needs a temperature, but this is {what}"
            raise Refusal("dimension-mismatch", message, fix)
        node = self.restated(node, Scale(parse_unit("K")), place, "", POSITION)[0]
        summand = Summand("", ABSOLUTE_ZERO, estimate(node), POSITION)
        return replace(declared(node), unit=node.unit, summands=((summand, 1.0),))

    def _absolute(self, gauge: Node, ambient: Placed, place: Location) -> Node:
        zero, is_position = gauge.unit.zero, net_positions(gauge.summands)
        if gauge.unit.dimension != PRESSURE or not zero or ambient[0].summands or not is_position:
            message = "absolute() needs a gauge pressure, and then the ambient pressure"
            fix = "give the first a unit such as barg, and the second one such as hPa"
            raise Refusal("dimension-mismatch", message, fix)
        gauge = self.restated(gauge, Scale(gauge.unit), place, "", POSITION)[0]
        above_ambient = like(nodes.Scaled, gauge, unit=parse_unit(zero.step), summands=())
        terms = in_common_unit([(above_ambient, place), ambient], "added to", self.formula, False)
        return _finite(replace(applied("add", place, *terms), unit=terms[0].unit))


def _outside_calls(part: syntax.Node) -> list[syntax.Name]:
    """Its names, but for those that number() or one of the spec's functions takes."""
    if isinstance(part, syntax.OwnCall) or (
        isinstance(part, syntax.Call) and part.function == "number"
    ):
        return []
    own = [part] if isinstance(part, syntax.Name) else []
    return own + [use for child in syntax.children(part) for use in _outside_calls(child)]


def _refuse_loose_shares(part: syntax.Sum, placed: Sequence[Placed], converts: bool) -> None:
    """x + 5 % may add a share of x. Only where x is in % too is it plainly a sum of two."""
    for (_, term), (node, _) in zip(part.terms[1:], placed[1:], strict=True):
        if is_bare_share(term):
            others = (own for own, _ in placed if own.origin >= Origin.CONSTANT)
            if any(own.unit != node.unit or not converts for own in others):
                raise share_of_what(term, (own for _, own in part.terms))


def _as_weighted(powers: Sequence[int], placed: Sequence[Placed]) -> tuple[Summands, list[Node]]:
    """The summands and the factors of a product that only weighs a sum, as in a mean.

    Only a fixed pure number may scale a position, so a constant among the factors is held.
    """
    factors = [factor for factor, _ in placed]
    varying = [(p, factor) for p, factor in zip(powers, factors, strict=True) if factor.is_quantity]
    if len(varying) != 1 or varying[0][0] < 0 or not (summands := varying[0][1].summands):
        return (), factors
    if any(own.length and not own.is_quantity for own in factors):
        return (), factors  # each element would have a weight of its own
    has_constant = any(own.origin == Origin.CONSTANT and not own.is_quantity for own in factors)
    if has_constant and not (has_zero(summands) and net_positions(summands)):
        return (), factors  # a batch may change that constant
    weight = 1.0
    for index, (power, (factor, place)) in enumerate(zip(powers, placed, strict=True)):
        if not factor.is_quantity:
            message = "this constant weighs a value on a scale, so it cannot change"
            problem = place.error("ambiguous-temperature", message, "weigh kelvin(t) instead")
            size, factors[index] = estimate(factor), _held(factor, problem)
            if power < 0:
                size = 1 / size if size else 0.0
            weight *= size
    return combined([(summands, weight)]), factors


def _held(node: Node, if_changed: Problem) -> Node:
    """Units depend on the value of this exact node, so a batch may not change a constant in it."""
    if node.origin != Origin.CONSTANT:
        return node
    value = estimate(node)
    return like(nodes.Guarded, node, ends=(value, value), problem=if_changed)


def _raised_degrees(node: Node, power: Fraction | int) -> Degrees:
    """A difference that divides, as in a slope, says nothing of the degree that is left."""
    return Degrees.NONE if power < 0 and node.degrees == Degrees.DIFFERENCE else node.degrees


def _finite(node: Node) -> Node:
    if node.origin <= Origin.MARKED and not math.isfinite(estimate(node)):
        raise _not_finite(node.place)
    return node


def _check_exact_start(
    parts: Sequence[Node], signs: Sequence[int], places: Sequence[Location], is_sum: bool
) -> None:
    """Refuses the numbers that a sum or a product starts with, if they have no finite value."""
    total = 0.0 if is_sum else 1.0
    for part, sign, place in zip(parts, signs, places, strict=True):
        if part.origin > Origin.MARKED:
            return
        value = estimate(part)
        if is_sum:
            total += sign * value
        elif sign > 0:
            total *= value
        else:
            total = total / value if value else math.nan
        if not math.isfinite(total):
            raise _not_finite(place)


def _not_finite(place: Location) -> SpecError:
    fix = "check for a division by zero, the root or logarithm of a negative, or overflow"
    return place.failure("not-finite", "these numbers give no finite value", fix)
