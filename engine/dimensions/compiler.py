"""A syntax tree to steps of the graph, with its dimensions checked and its units converted."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import cast

from engine import limits
from engine.dimensions import temperatures
from engine.dimensions.conversions import (
    Converter,
    Placed,
    ambiguous_temperature,
    refuse_scale_value,
)
from engine.dimensions.terms import Factor, Origin, Term, named_term
from engine.graph.builder import GraphBuilder
from engine.operations import FUNCTIONS
from engine.parsing import syntax
from engine.problems import Location, Problem, Refusal, SpecError
from engine.units import PURE, Unit, parse_unit
from engine.units.unit import ambiguous_turn

_MOST_FACTOR_LISTS = 16
_PI_FACTORS = (math.pi, 2 * math.pi, 1 / math.pi, 0.5 / math.pi)


class Compiler:
    """Compiles one equation. `lookup` gives None for a name that the spec does not declare."""

    def __init__(
        self,
        graph: GraphBuilder,
        lookup: Callable[[str], Term | None],
        locate: Callable[[int], Location],
        checked: bool,
        warnings: list[Problem],
    ) -> None:
        self.graph, self.lookup, self.locate, self.checked = graph, lookup, locate, checked
        self.convert = Converter(graph, warnings)

    def term(self, node: syntax.Node) -> Term:
        location = self.locate(node.offset)
        try:
            match node:
                case syntax.Number():
                    return self._number(node, location)
                case syntax.Name():
                    return self._name(node, location)
                case syntax.Sum():
                    return self._sum(node, location)
                case syntax.Product():
                    return self._product(node)
                case syntax.Power():
                    return self._power(self.term(node.base), self.term(node.exponent), location)
                case syntax.Comparison():
                    left, right = self._alike(self._placed((node.left, node.right)))
                    return self._apply("subtract", [left, right], location, left.unit)
                case _:
                    return self._call(cast(syntax.Call, node), location)
        except Refusal as refusal:
            raise SpecError([refusal.at(location)]) from None

    def _placed(self, nodes: Sequence[syntax.Node]) -> list[Placed]:
        return [(self.term(node), self.locate(node.offset)) for node in nodes]

    def _apply(
        self, operation: str, terms: Sequence[Term], location: Location, unit: Unit = PURE
    ) -> Term:
        step = self.graph.apply(operation, *(term.step for term in terms), location=location)
        origin = max(term.origin for term in terms)
        if origin <= Origin.MARKED and not math.isfinite(self.graph.estimate(step)):
            message = "these numbers give no finite value"
            fix = "check for a division by zero, the root or logarithm of a negative, or overflow"
            raise location.failure("not-finite", message, fix)
        return Term(step, unit, origin)

    def _number(self, node: syntax.Number, location: Location) -> Term:
        step = self.graph.literal(node.value)
        if node.unit is None:
            return Term(step, PURE, Origin.LITERAL, ((Factor(node.value, location),),))
        term = named_term(step, parse_unit(node.unit) if self.checked else PURE, Origin.MARKED)
        self.convert.operands.append(term)
        return term

    def _name(self, node: syntax.Name, location: Location) -> Term:
        term = self.lookup(node.name)
        if term is None:
            factors = ((Factor(math.pi, location),),)
            return Term(self.graph.literal(math.pi), PURE, Origin.MARKED, factors)
        self.convert.operands.append(term)
        return term if self.checked else Term(term.step, PURE, term.origin)

    def _sum(self, node: syntax.Sum, location: Location) -> Term:
        signs = [sign for sign, _ in node.terms]
        written = self._placed([part for _, part in node.terms])
        terms = self.convert.common(written, "added to")
        total = terms[0] if signs[0] > 0 else self._apply("negate", terms[:1], location)
        for sign, term, (_, place) in zip(signs[1:], terms[1:], written[1:], strict=True):
            total = self._apply("add" if sign > 0 else "subtract", [total, term], place)
        # A number that stands alone in a sum multiplies nothing.
        varying = [term for term in terms if term.is_quantity or len(terms) == 1]
        factors = tuple(part for term in varying for part in term.factors if part)
        total = Term(total.step, terms[0].unit, total.origin, factors[:_MOST_FACTOR_LISTS] or ((),))
        if not total.unit.powers:
            total = replace(total, addend=self._addend(written))
        signed = list(zip(signs, terms, strict=True))
        return temperatures.of_sum(total, signed, written, self.convert)

    def _addend(self, terms: Sequence[Placed]) -> Factor | None:
        for term, place in terms:
            size = abs(self.graph.estimate(term.step)) if term.origin == Origin.LITERAL else 0
            if size not in (0, 1) and len(terms) > 1:
                return Factor(size, place)
        return None

    def _product(self, node: syntax.Product) -> Term:
        powers = [power for power, _ in node.factors]
        placed = self._placed([part for _, part in node.factors])
        total, unit, factors = placed[0][0], placed[0][0].unit, placed[0][0].factors
        for power, (term, place) in zip(powers[1:], placed[1:], strict=True):
            total = self._apply("multiply" if power > 0 else "divide", [total, term], place)
            unit *= term.unit**power
            factors = tuple(
                (*left, *_raised(right, power))[-_MOST_FACTOR_LISTS:]
                for left in factors
                for right in term.factors
            )[:_MOST_FACTOR_LISTS]
        if any(_is_turn(factor.value) for part in factors for factor in part):
            unit = unit.with_turns_settled()
        total = Term(total.step, unit, total.origin, factors)
        return temperatures.of_product(total, powers, placed, self.convert)

    def _power(self, base: Term, exponent: Term, location: Location) -> Term:
        refuse_scale_value(base, location)
        exponent = self.convert.pure(exponent, location, "an exponent")
        is_literal = exponent.origin <= Origin.MARKED
        if is_literal and not abs(self.graph.estimate(exponent.step)) <= limits.EXPONENT:
            raise Refusal(
                "too-large",
                f"the exponent has no value within the limit of ±{limits.EXPONENT}",
                "check the exponent; a^b^c means a^(b^c)",
            )
        if not base.unit.dimension and not is_literal:
            base = self.convert.pure(base, location, "this base")
        size = math.nan
        if exponent.origin != Origin.INPUT and (base.unit.powers or is_literal):
            changed = location.error(
                "dimension-mismatch",
                "this exponent sets the unit of the result, so it cannot change",
                f'raise number(..., "{base.unit}") to the power instead',
            )
            size = self.convert.fixed(exponent, changed)
        fraction = Fraction(size).limit_denominator(1000) if math.isfinite(size) else Fraction(0)
        if base.unit.powers and not math.isclose(fraction, size, rel_tol=1e-12):
            base = self.convert.pure(base, location, "the base of such a power")
        result = self._apply("power", [base, exponent], location, base.unit**fraction)
        if not math.isfinite(size):
            return result
        return replace(result, factors=tuple(_raised(part, size) for part in base.factors))

    def _call(self, node: syntax.Call, location: Location) -> Term:
        function, rule = node.function, FUNCTIONS[node.function].units
        if rule == "change":
            return self._change_of_unit(node, location)
        placed = self._placed(node.arguments)
        first = placed[0][0]
        if rule == "if":
            return self._choice(cast(syntax.Comparison, node.arguments[0]).relation, placed)
        if rule == "extreme":
            total = placed[0]
            for other in placed[1:]:
                left, right = self._alike([total, other])
                switch = (self._apply("subtract", [left, right], location), location)
                total = (
                    self._choice(function, [switch, (left, location), (right, location)]),
                    location,
                )
            return total[0]
        for term, place in placed:
            refuse_scale_value(term, place)
        if rule == "same":
            return replace(first, step=self._apply(function, [first], location).step)
        if rule == "root":
            root = self._apply(function, [first], location, first.unit ** Fraction(1, 2))
            is_difference = root.unit.is_temperature and root.unit.zero is not None
            factors = tuple(_raised(part, 0.5) for part in first.factors)
            return replace(root, factors=factors, temperatures=0.0 if is_difference else None)
        if rule in ("common", "ratio"):
            result, *others = self.convert.common(placed, "combined with")
            for term in others:
                step = self._apply(function, [result, term], location)
                result = replace(result, step=step.step, origin=step.origin)
            return result if rule == "common" else Term(result.step, PURE, result.origin)
        if rule == "angle" and first.unit.has("turns"):
            raise ambiguous_turn(first.unit, parse_unit("rad"))
        argument = self.convert.pure(first, placed[0][1], f"the argument of {function}")
        return self._apply(function, [argument], location)

    def _alike(self, placed: Sequence[Placed]) -> list[Term]:
        """Two terms that are compared, or that stand for one another."""
        terms = self.convert.common(placed, "compared with")
        for (term, place), (other, _) in zip(placed, reversed(placed), strict=True):
            is_zero = term.origin == Origin.LITERAL
            if term.unbalanced or (other.on_scale and not term.on_scale and not is_zero):
                what = f"comparing a {other.unit} value with this term"
                raise SpecError([ambiguous_temperature(place, what)])
        return terms

    def _choice(self, relation: str, placed: Sequence[Placed]) -> Term:
        switch, location = placed[0]
        first, second = self._alike(placed[1:])
        result = self._apply(relation, [switch, first, second], location, first.unit)
        varying = [term for term in (first, second) if term.is_quantity]
        factors = tuple(part for term in varying for part in term.factors)
        counts = [term.temperatures for term in (first, second) if term.temperatures is not None]
        return replace(
            result,
            factors=factors[:_MOST_FACTOR_LISTS] or ((),),
            temperatures=max(counts, key=abs, default=None),
            cancels=first.cancels and second.cancels,
        )

    def _change_of_unit(self, node: syntax.Call, location: Location) -> Term:
        if not self.checked:
            raise Refusal(
                "dimension-mismatch",
                f"{node.function}() converts a unit, but 'units: labels' converts nothing",
                "write the conversion in the equation, or remove 'units: labels'",
            )
        term = self.term(node.arguments[0])
        if node.function == "kelvin":
            return self.convert.kelvin(term, location)
        unit = parse_unit(cast(syntax.Quoted, node.arguments[1]).text)
        converted = self.convert.reported(term, unit, location, "the number")
        return Term(converted.step, PURE, max(term.origin, Origin.MARKED))


def _is_turn(factor: float) -> bool:
    return any(math.isclose(factor, size, rel_tol=1e-3) for size in _PI_FACTORS)


def _raised(factors: tuple[Factor, ...], power: float) -> tuple[Factor, ...]:
    if power == 1:
        return factors
    return tuple(
        replace(factor, value=abs(factor.value) ** power)
        for factor in factors
        if factor.value and abs(math.log10(abs(factor.value)) * power) < 100
    )
