"""Converting a term, and asking wherever the equation may have meant to do that itself."""

import math
from collections.abc import Sequence
from dataclasses import replace

from engine.compiler.dimensions.coefficients import doubtful_factor, has_turn, repeated_conversion
from engine.compiler.dimensions.questions import Log, Question
from engine.compiler.dimensions.terms import Addend, Factor, Origin, Term
from engine.model.graph.builder import GraphBuilder
from engine.notation.units import PURE, Unit
from engine.notation.units.symbols import tidy
from engine.notation.units.unit import ambiguous_turn, unlike_shares
from engine.support.problems import Location, Problem


class Converter:
    def __init__(self, graph: GraphBuilder, log: Log) -> None:
        self.graph, self.log = graph, log

    def converted(self, term: Term, unit: Unit, place: Location, shift: float = 0.0) -> Term:
        self.log.doubt(unlike_shares(term.share, unit), place)
        factor = tidy(term.unit.factor / unit.factor)
        self.log.notes.convert(term.unit, unit, factor, shift)
        if term.unit == unit and not shift:
            return replace(term, unit=unit)
        asked = len(self.log.questions)
        term = self.checked_factors(term, unit)
        if term.unit.turns_into_angle(unit):
            raise ambiguous_turn(term.unit, unit)
        if len(self.log.questions) == asked:
            term = self._checked_turns(term, unit, place)
        step = term.step
        for operation, number, neutral in (("multiply", factor, 1.0), ("add", shift, 0.0)):
            if number != neutral:
                step, knob = self.graph.adjustable(operation, step, number)
                self.log.unconverted[knob] = neutral
        # Where only the spelling changed, its factors still wait for a conversion.
        waiting = tuple(tuple(replace(f, may_refuse=False) for f in path) for path in term.factors)
        fraction = unit if term.fraction.powers and not unit.dimension else PURE
        factors = waiting if factor == 1 else ((),)
        return replace(term, step=step, unit=unit, factors=factors, fraction=fraction, plain=PURE)

    def checked_factors(self, term: Term, unit: Unit, only_exact: bool = False) -> Term:
        """`term`, with a knob if its numbers may hold its conversion into `unit`."""
        units = f"from {str(term.unit) or 'a pure number'} to {str(unit) or 'a pure number'}"
        if repeated := repeated_conversion(term, unit):
            return self._repeated(term, *repeated, units, unit)
        if not only_exact and (factor := doubtful_factor(term, unit)):
            number = f"{factor.written:.12g}"
            message = f"the factor {number} may hold the conversion {units}, which the engine makes"
            fix = f"if it does, {self.log.as_numbers}; if not, {_marking(factor)}"
            others = [("if the formula is for the numbers as they stand", self.log.unconverted)]
            if not self.log.as_numbers:
                fix = f"if it does, take the conversion out of it; if not, {_marking(factor)}"
            problem = factor.location.warning("manual-conversion", message, fix)
            self.log.ask(Question(problem, "as converted", others))
        return term

    def bare_number(self, addend: Addend, unit: Unit, fix: str = "") -> None:
        spelt = f"{addend.number:.12g}"
        message = f"the bare number {spelt} may be meant in {unit}, or as a pure number"
        others = [(f"with {spelt} {unit}", {addend.knob: unit.factor})]
        if not fix:
            fix = f"write {spelt} [{unit}], or {spelt} [1] for the pure number"
            if math.isclose(abs(addend.number) * unit.factor, 1):
                fix = f"write {spelt} [{unit}] for every {spelt} that stands for the whole"
                others = [("if it stands for the whole", self.log.unconverted)]
            fix += f"; or {self.log.as_numbers}" * bool(self.log.as_numbers)
        problem = addend.location.error("ambiguous-literal", message, fix)
        problem = problem if addend.may_refuse else replace(problem, severity="warning")
        self.log.ask(Question(problem, "with the pure number", others))

    def fixed(self, term: Term, changed: Problem) -> float:
        """The value of an exact term on which units depend; a batch may then not change it."""
        value = self.graph.estimate(term.step)
        if term.origin == Origin.CONSTANT:
            self.graph.guard(term.step, changed, value, value)
        return value

    def _repeated(
        self, term: Term, group: Sequence[Factor], size: float, units: str, target: Unit
    ) -> Term:
        what = f"the factor {size:.6g}" if size >= 1 else f"dividing by {1 / size:.6g}"
        message = f"{what} repeats the conversion {units}, which the engine makes by itself"
        factor = next((factor for factor in group if factor.is_constant), group[-1])
        fix = f"remove it; if it is meant, such as a dilution, {_marking(factor)}"
        if target.has("angle") and math.isclose(size * target.factor, 2 * math.pi):
            fix, size = "write 2*pi for a full turn", size / (2 * math.pi)
        problem = factor.location.error("manual-conversion", message, fix)
        if factor.is_constant or not all(item.may_refuse for item in group):
            problem = replace(problem, severity="warning")
        step, knob = self.graph.adjustable("multiply", term.step, 1.0)
        self.log.ask(Question(problem, "as written", [("without it", {knob: 1 / size})]))
        return replace(term, step=step)

    def _checked_turns(self, term: Term, unit: Unit, place: Location) -> Term:
        """A turn that is dropped, or gained, may be 1 or 2π."""
        dropped = term.unit.power_of("turns") - unit.power_of("turns")
        with_hertz = term.unit.power_of("turns", "cycles") - unit.power_of("turns", "cycles")
        if (
            not dropped
            or not with_hertz
            or has_turn(term, dropped)
            or (_is_rate(term.unit) and _is_rate(unit))
        ):
            return term
        step, knob = self.graph.adjustable("multiply", term.step, 1.0)
        power = "" if abs(dropped) == 1 else f"^({abs(dropped)})"
        one, full = ("divide", "multiply") if dropped > 0 else ("multiply", "divide")
        problem = place.warning(
            "ambiguous-unit",
            f"between {term.unit} and {str(unit) or 'a pure number'}, a turn may count 1 or 2π",
            f"{full} by (2*pi){power} for an angle, or {one} by 1 [rev]{power} for a count",
        )
        others = [("if it counts 2π", {knob: math.pow(2 * math.pi, dropped)})]
        self.log.ask(Question(problem, "if it counts 1", others))
        return replace(term, step=step)


def _marking(factor: Factor) -> str:
    if factor.is_constant:
        return "give the constant 'unit: 1'"
    return f"mark the number with [1], as in {factor.written:.12g} [1]"


def _is_rate(unit: Unit) -> bool:
    """Such as rpm, Hz and 1/min: nothing in it could hide a radian."""
    only_time = all(dict(symbol.dimension).keys() <= {"time"} for symbol, _ in unit.powers)
    return only_time and dict(unit.dimension).get("time", 0) < 0 and not unit.has("angle")
