"""A syntax tree to steps of the graph, with its dimensions checked and its units converted."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from typing import cast

from engine.compiler.dimensions.coefficients import has_turn, is_turn
from engine.compiler.dimensions.conversions import Converter
from engine.compiler.dimensions.positions import Form, Leaf, combined, has_zero, net_positions
from engine.compiler.dimensions.questions import Log, Question
from engine.compiler.dimensions.scales import Shifter, check_zero
from engine.compiler.dimensions.sums import MOST_FACTOR_LISTS, in_common_unit, joined, with_addend
from engine.compiler.dimensions.terms import Degrees, Factor, Origin, Placed, Term, named_term
from engine.model.graph.builder import GraphBuilder
from engine.notation.equations import syntax
from engine.notation.operations import FUNCTIONS
from engine.notation.units import PURE, Unit, parse_unit
from engine.notation.units.misspellings import slips
from engine.notation.units.scale import (
    DIFFERENCE,
    LARGEST_SHOWN_DIFFERENCE,
    POSITION,
    Scale,
    ValueKind,
)
from engine.notation.units.symbols import ABSOLUTE_ZERO, DECIBELS, PRESSURE, Share
from engine.notation.units.unit import SHARES, ambiguous_turn
from engine.support import limits
from engine.support.problems import Location, Refusal, SpecError, located

_LEAST_AMBIENT = 5e4  # Pa


@dataclass(frozen=True)
class Context:
    """One equation's surroundings. A lookup gives None for a name that is not declared."""

    quantity: Callable[[str], Term | None]
    locate: Callable[[int], Location]
    checked: bool  # False under `units: labels`
    has_unit: bool
    number: Callable[[str, Location], Term | None] | None = None  # under `numbers_in`
    call: "Callable[[syntax.OwnCall, Compiler], Term] | None" = None


class Compiler:
    def __init__(self, graph: GraphBuilder, context: Context, log: Log) -> None:
        self.graph, self.context, self.log = graph, context, log
        self.convert = Converter(graph, log)
        self.shift = Shifter(self.convert)

    def term(self, node: syntax.Node) -> Term:
        place = self.context.locate(node.offset)
        try:
            match node:
                case syntax.Number():
                    return self._number(node, place)
                case syntax.Name():
                    return self._name(node, place)
                case syntax.Sum():
                    return self._sum(node, place)
                case syntax.Product():
                    return self._product(node)
                case syntax.Power():
                    return self._power(self.term(node.base), self.term(node.exponent), place)
                case syntax.Comparison():
                    left, right = self._alike(self._placed((node.left, node.right)))
                    return self._apply("subtract", [left, right], place, left.unit)
                case syntax.OwnCall() if self.context.call:
                    return self.context.call(node, self)
                case _:
                    return self._call(cast(syntax.Call, node), place)
        except Refusal as refusal:
            raise SpecError([refusal.at(place)]) from None

    def restated(
        self,
        term: Term,
        scale: Scale | None,
        place: Location,
        name: str,
        kind: ValueKind | None = None,
    ) -> tuple[Term, ValueKind | None]:
        """`term` in the unit of `scale`, or else in its own; and how it is meant."""
        if scale and term.unit.dimension != scale.unit.dimension:
            message = f"{name or 'this'} is stated to be {scale.unit.described}, but its equation "
            message += f"gives {str(term.unit) or 'a pure number'}"
            fix = "check the equation and each input's unit; a number takes a unit as 20 [mL]"
            if scale.unit.dimension == DECIBELS and not term.unit.dimension:
                fix = "write the factor with its unit, as in 20 [dB]*log10(a/b); for a level, add "
                fix += "the reference, as in 0 [dBm] + 10 [dB]*log10(P/1 [mW])"
            elif self.log.as_numbers:
                fix += f". If the formula is for the numbers, {self.log.as_numbers}"
            raise place.failure("dimension-mismatch", message, fix)
        if scale and scale.unit.is_scaled_number:
            if term.addend:
                self.convert.bare_number(term.addend, scale.unit)
            if term.unit == scale.unit and len(term.unit.powers) == 1:  # 100*w, with w in % already
                step = self.convert.checked_factors(replace(term, unit=PURE), term.unit, True).step
                term = self.convert.checked_factors(replace(term, step=step), PURE, True)
        with located(place):
            return self.shift.restated(term, scale, place, name, kind)

    def for_quantities(self) -> "Compiler":
        """For arguments that are quantities even under `numbers_in`, and are converted."""
        log = replace(self.log, unconverted={})
        return Compiler(self.graph, replace(self.context, number=None, has_unit=True), log)

    def as_number(self, term: Term, unit: Unit, place: Location) -> Term:
        check_zero(term, unit, place)
        step = self.restated(term, Scale(unit), place, "")[0].step
        return Term(step, PURE, max(term.origin, Origin.MARKED))

    def _placed(self, nodes: Sequence[syntax.Node]) -> list[Placed]:
        return [(self.term(node), self.context.locate(node.offset)) for node in nodes]

    def _apply(
        self, operation: str, terms: Sequence[Term], place: Location, unit: Unit = PURE
    ) -> Term:
        step = self.graph.apply(operation, *(term.step for term in terms), location=place)
        origin = max(term.origin for term in terms)
        if origin <= Origin.MARKED and not math.isfinite(self.graph.estimate(step)):
            fix = "check for a division by zero, the root or logarithm of a negative, or overflow"
            raise place.failure("not-finite", "these numbers give no finite value", fix)
        return Term(step, unit, origin)

    def _number(self, node: syntax.Number, place: Location) -> Term:
        step = self.graph.literal(node.value)
        if node.unit is None:
            return Term(step, PURE, Origin.LITERAL, ((Factor(node.value, place),),))
        unit = parse_unit(node.unit) if self.context.checked else PURE
        if self.context.number and unit.powers:
            message = "under 'numbers_in' the equation holds only numbers, and this one has a unit"
            raise Refusal("dimension-mismatch", message, f"remove [{node.unit}]")
        self.log.doubt(slips(unit), place)
        return named_term(step, Scale(unit), Origin.MARKED, "", node.value)

    def _name(self, node: syntax.Name, place: Location) -> Term:
        context = self.context
        term = context.number(node.name, place) if context.number else context.quantity(node.name)
        if term is None:
            return Term(
                self.graph.literal(math.pi), PURE, Origin.MARKED, ((Factor(math.pi, place),),)
            )
        return term if context.checked else Term(term.step, PURE, term.origin)

    def _sum(self, node: syntax.Sum, place: Location) -> Term:
        signs, addend = [sign for sign, _ in node.terms], None
        placed = self._placed([part for _, part in node.terms])
        if len(placed) > 1 and self.context.checked:
            placed, addend = with_addend(placed, "added to", self.graph)
        terms = in_common_unit(placed, "added to", self.convert, not self.context.has_unit)
        total = terms[0] if signs[0] > 0 else self._apply("negate", terms[:1], place)
        for sign, term, (_, own) in zip(signs[1:], terms[1:], placed[1:], strict=True):
            total = self._apply("add" if sign > 0 else "subtract", [total, term], own)
        form = combined((term.form, sign) for sign, term in zip(signs, terms, strict=True))
        if not form and any(term.form for term in terms):  # t − t
            form = ((Leaf("", None, 0.0, DIFFERENCE), 1.0),)
        total = replace(joined(total.step, terms), form=form, addend=addend)
        sizes = [
            sign * self.graph.estimate(term.step) * term.unit.factor
            for sign, term in zip(signs, terms, strict=True)
        ]
        total = replace(
            total,
            is_absolute=any(term.is_absolute for term in terms) and min(sizes) > -_LEAST_AMBIENT,
            offsets=tuple(
                size for size, t in zip(sizes, terms, strict=True) if t.origin == Origin.MARKED
            ),
        )
        in_kelvin = (leaf for leaf, _ in form if not leaf.zero and not leaf.is_difference)
        is_large = any(leaf.size > LARGEST_SHOWN_DIFFERENCE for leaf in in_kelvin)
        if is_large and total.unit.zero and not net_positions(form):  # it is printed in K
            return self.convert.converted(total, parse_unit("K"), place)
        if total.origin == Origin.LITERAL and len(terms) > 1:
            factor = Factor(self.graph.estimate(total.step), place, may_refuse=False)
            return replace(total, factors=((factor,),))
        return total

    def _product(self, node: syntax.Product) -> Term:
        powers = [power for power, _ in node.factors]
        placed = self._placed([part for _, part in node.factors])
        form = self._weighted(powers, placed)
        terms = [term if form else self.shift.as_factor(term, place) for term, place in placed]
        total = terms[0]
        for power, term, (_, place) in zip(powers[1:], terms[1:], placed[1:], strict=True):
            step = self._apply("multiply" if power > 0 else "divide", [total, term], place).step
            total = _times(total, _raised(term, power), step)
        has_pi = any(is_turn(factor.value) for path in total.factors for factor in path)
        if has_pi and has_turn(total, total.unit.power_of("turns")):
            total = replace(total, unit=total.unit.with_turns_settled())
        is_absolute = total.unit.dimension == PRESSURE and any(t.is_absolute for t in terms)
        total = replace(total, share=_share(terms, total), is_absolute=is_absolute)
        return replace(total, form=form) if form else self.shift.of_product(total)

    def _weighted(self, powers: Sequence[int], placed: Sequence[Placed]) -> Form:
        """Only a fixed pure number may scale a point, as in a mean."""
        varying = [
            (p, term) for p, (term, _) in zip(powers, placed, strict=True) if term.is_quantity
        ]
        if len(varying) != 1 or varying[0][0] < 0 or not (form := varying[0][1].form):
            return ()
        has_constant = any(t.origin == Origin.CONSTANT and not t.is_quantity for t, _ in placed)
        if has_constant and not (has_zero(form) and net_positions(form)):
            return ()  # a batch may change that constant
        weight = 1.0
        for power, (term, place) in zip(powers, placed, strict=True):
            if not term.is_quantity:
                message = "this constant weighs a value on a scale, so it cannot change"
                problem = place.error("ambiguous-temperature", message, "weigh kelvin(t) instead")
                size = self.convert.fixed(term, problem)
                weight *= size if power > 0 else 1 / size if size else 0.0
        return combined([(form, weight)])

    def _power(self, base: Term, exponent: Term, place: Location) -> Term:
        base = self.shift.as_factor(base, place)
        exponent = self._pure(exponent, place, "an exponent")
        is_literal = exponent.origin <= Origin.MARKED
        if is_literal and not abs(self.graph.estimate(exponent.step)) <= limits.EXPONENT:
            message = f"the exponent has no value within the limit of ±{limits.EXPONENT}"
            raise Refusal("too-large", message, "check the exponent; a^b^c means a^(b^c)")
        if not base.unit.dimension and not is_literal:
            base = self._pure(base, place, "this base")
        size = math.nan
        if exponent.origin != Origin.INPUT and (base.unit.powers or is_literal):
            message = "this exponent sets the unit of the result, so it cannot change"
            fix = f'raise number(..., "{base.unit}") to the power instead'
            size = self.convert.fixed(exponent, place.error("dimension-mismatch", message, fix))
        fraction = Fraction(size).limit_denominator(1000) if math.isfinite(size) else Fraction(0)
        if base.unit.powers and not math.isclose(fraction, size, rel_tol=1e-12):
            base = self._pure(base, place, "the base of such a power")
        result = self._apply("power", [base, exponent], place)
        if not math.isfinite(size):
            return result
        raised = replace(_raised(base, fraction, size), step=result.step, origin=result.origin)
        return self.shift.of_product(raised)

    def _pure(self, term: Term, place: Location, role: str) -> Term:
        """`term` as the pure number that a function or an exponent needs."""
        term = self.shift.as_factor(term, place)
        if term.unit.dimension:
            message = f"{role} must be a pure number, but is in {term.unit}"
            fix = f'divide by a quantity of its kind, or write number(..., "{term.unit}")'
            fix += f"; or {self.log.as_numbers}" * bool(self.log.as_numbers)
            raise place.failure("dimension-mismatch", message, fix)
        return self.convert.converted(term, PURE, place)

    def _call(self, node: syntax.Call, place: Location) -> Term:
        function, rule = node.function, FUNCTIONS[node.function].units
        if rule in ("change", "gauge"):
            return self._change_of_unit(node, place)
        placed = self._placed(node.arguments)
        if rule == "if":
            relation = cast(syntax.Comparison, node.arguments[0]).relation
            return self._choice(relation, placed[1:], place, placed[0][0])
        if rule == "extreme":
            total = placed[0]
            for other in placed[1:]:
                total = self._choice(function, [total, other], place), place
            return total[0]
        placed = [(self.shift.as_factor(term, own), own) for term, own in placed]
        first = placed[0][0]
        if rule in ("same", "root"):
            first = _raised(first, Fraction(1, 2)) if rule == "root" else first
            return self.shift.of_product(
                replace(first, step=self._apply(function, [first], place).step)
            )
        if rule in ("common", "ratio"):
            terms = in_common_unit(placed, "combined with", self.convert, True)
            result = reduce(lambda a, b: self._apply(function, [a, b], place), terms)
            length = replace(joined(result.step, terms), degrees=min(t.degrees for t in terms))
            return self.shift.of_product(length) if rule == "common" else result
        if rule == "angle":
            first = self._angle(first, place)
        return self._apply(
            function, [self._pure(first, placed[0][1], f"the argument of {function}")], place
        )

    def _angle(self, term: Term, place: Location) -> Term:
        if term.unit.power_of("turns", "cycles"):
            raise ambiguous_turn(term.unit, parse_unit("rad"))
        unit = term.fraction  # under `numbers_in`, what it is a number of
        factors = [factor.value for path in term.factors for factor in path]
        if (
            not self.context.number
            or unit.factor == 1
            or not unit.has("angle")
            or any(f < 0.1 for f in factors)
        ):
            return term
        step, knob = self.graph.adjustable("multiply", term.step, 1.0)
        message = f"this angle is a number of {unit}, but the function takes it for radians"
        problem = place.warning("ambiguous-unit", message, "list it as rad under 'numbers_in'")
        self.log.ask(
            Question(problem, "as written", [(f"if it is in {unit}", {knob: unit.factor})])
        )
        return replace(term, step=step)

    def _alike(self, placed: Sequence[Placed]) -> list[Term]:
        """Two terms that are compared, or that stand for one another."""
        first, second = in_common_unit(placed, "compared with", self.convert, True)
        if (net_positions(second.form) and not net_positions(first.form)) or placed[0][
            0
        ].origin == Origin.LITERAL:
            return [self.shift.aligned(first, second, placed[0][1]), second]
        return [first, self.shift.aligned(second, first, placed[1][1])]

    def _choice(
        self, relation: str, placed: Sequence[Placed], place: Location, switch: Term | None = None
    ) -> Term:
        placed, addend = with_addend(placed, "compared with", self.graph)
        first, second = self._alike(placed)
        switch = switch or self._apply("subtract", [first, second], place)
        result = self._apply(relation, [switch, first, second], place)
        # Aligned terms have one form. Terms in K need not, and the one that says more stands.
        form = max(
            (first.form, second.form),
            key=lambda f: (bool(f), all(leaf.value_kind for leaf, _ in f)),
        )
        return replace(
            joined(result.step, [first, second]), origin=result.origin, form=form, addend=addend
        )

    def _change_of_unit(self, node: syntax.Call, place: Location) -> Term:
        if not self.context.checked:
            message = f"{node.function}() converts a unit, but 'units: labels' converts nothing"
            fix = "write the conversion in the equation, or remove 'units: labels'"
            raise Refusal("dimension-mismatch", message, fix)
        inner = self.for_quantities()
        term = inner.term(node.arguments[0])
        if node.function == "number":
            unit = parse_unit(cast(syntax.Quoted, node.arguments[1]).text)
            return inner.as_number(term, unit, place)
        if node.function == "kelvin":
            term = inner._kelvin(term, place)
            return Term(term.step, PURE, term.origin) if self.context.number else term
        if self.context.number:
            message = "under 'numbers_in' it is not clear which unit absolute() would give"
            raise Refusal("ambiguous-unit", message, "make it an intermediate, and list that")
        return inner._absolute(term, inner._placed(node.arguments[1:])[0], place)

    def _kelvin(self, term: Term, place: Location) -> Term:
        if not term.unit.is_temperature or all(leaf.is_difference for leaf, _ in term.form):
            what = "a difference" if term.unit.is_temperature else term.unit.described
            fix = "give the input 'unit: degC'; a difference needs no kelvin()"
            raise Refusal(
                "dimension-mismatch", f"kelvin() needs a temperature, but this is {what}", fix
            )
        point = POSITION
        term = self.restated(term, Scale(parse_unit("K")), place, "", point)[0]
        leaf = Leaf("", ABSOLUTE_ZERO, self.graph.estimate(term.step), point)
        return Term(term.step, term.unit, term.origin, form=((leaf, 1.0),))

    def _absolute(self, gauge: Term, ambient: Placed, place: Location) -> Term:
        zero = gauge.unit.zero
        if (
            gauge.unit.dimension != PRESSURE
            or not zero
            or ambient[0].form
            or not net_positions(gauge.form)
        ):
            message = "absolute() needs a gauge pressure, and then the ambient pressure"
            fix = "give the first a unit such as barg, and the second one such as hPa"
            raise Refusal("dimension-mismatch", message, fix)
        gauge = self.restated(gauge, Scale(gauge.unit), place, "", POSITION)[0]
        placed = [(replace(gauge, unit=parse_unit(zero.step), form=()), place), ambient]
        terms = in_common_unit(placed, "added to", self.convert, False)
        return replace(joined(self._apply("add", terms, place).step, terms), is_absolute=True)


def _share(terms: Sequence[Term], total: Term) -> Share:
    """What a product is a fraction of. A dilution or a recovery does not change that."""
    fractions = [term.share for term in terms if term.share and term.unit.powers]
    others = [term.unit.dimension for term in terms if term.unit.dimension]
    if total.unit.dimension or len(set(others)) > 1 or len(fractions) > 1:
        return ""
    kept = SHARES.get(others[0], "") if others else None
    if fractions:
        return fractions[0] if kept in (None, fractions[0], "volume") else ""
    return (kept or "") if len(others) == 2 and not total.fraction.powers else ""


def _raised(term: Term, power: Fraction | int, exact: float | None = None) -> Term:
    if power == 1:
        return term
    size = float(power) if exact is None else exact
    factors = tuple(
        tuple(
            replace(factor, power=factor.power * size, plain=factor.plain**power)
            for factor in path
            if factor.written and abs(math.log10(abs(factor.written)) * factor.power * size) < 100
        )
        for path in term.factors
    )
    # A difference that divides, as in a slope, says nothing of the degree that is left.
    degrees = Degrees.NONE if power < 0 and term.degrees == Degrees.DIFFERENCE else term.degrees
    unit, fraction, plain = (part**power for part in (term.unit, term.fraction, term.plain))
    return Term(term.step, unit, term.origin, factors, (), degrees, fraction, plain)


def _times(left: Term, right: Term, step: int) -> Term:
    def beside(path: tuple[Factor, ...], other: Term) -> tuple[Factor, ...]:
        return (
            tuple(replace(f, plain=f.plain * other.plain) for f in path)
            if other.plain.powers
            else path
        )

    factors = tuple(
        (*beside(first, right), *beside(second, left))[-MOST_FACTOR_LISTS:]
        for first in left.factors
        for second in right.factors
    )[:MOST_FACTOR_LISTS]
    origin, degrees = max(left.origin, right.origin), max(left.degrees, right.degrees)
    fraction, plain = left.fraction * right.fraction, left.plain * right.plain
    return Term(step, left.unit * right.unit, origin, factors, (), degrees, fraction, plain)
