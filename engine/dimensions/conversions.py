"""Bringing terms to a common unit, with the rules for bare numbers and for °C."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.dimensions.manual_conversion import (
    repeated_conversion,
    repeated_scaling,
    without_scaled_numbers,
)
from engine.dimensions.terms import Origin, Term, named_term
from engine.graph.builder import GraphBuilder
from engine.problems import Location, Problem, SpecError
from engine.units import PURE, Unit, parse_unit
from engine.units.symbols import tidy
from engine.units.unit import LARGEST_KELVIN_DIFFERENCE, ambiguous_turn

Placed = tuple[Term, Location]

_TEMPERATURE_FIX = (
    'write kelvin(t) for the absolute temperature or number(t, "degC") for the pure number in an '
    "empirical formula; give a difference the unit delta_degC or K"
)


def ambiguous_temperature(location: Location, what: str) -> Problem:
    return location.error("ambiguous-temperature", f"{what} is ambiguous", _TEMPERATURE_FIX)


def refuse_scale_value(term: Term, location: Location) -> None:
    if term.on_scale:
        what = f"a {term.unit} value, whose zero is arbitrary, in a product, power or function"
        raise SpecError([ambiguous_temperature(location, what)])


def _bare_number(number: float, unit: Unit, location: Location) -> Problem:
    spelt = f"{number:.12g}"
    message = f"the bare number {spelt} may be meant in {unit}, or as a pure number"
    fix = f'write {spelt} [{unit}], or use number(..., "{unit}") in a formula for the numbers'
    if math.isclose(abs(number) * unit.factor, 1):
        fix += f"; write {spelt} [{unit}] for every {spelt} that stands for the whole"
    return location.error("ambiguous-literal", message, fix)


class Converter:
    """Adds conversion steps to a graph. An error is raised, and a warning is collected."""

    def __init__(self, graph: GraphBuilder, warnings: list[Problem]) -> None:
        self.graph, self.warnings = graph, warnings
        self.operands: list[Term] = []  # the names and numbers that the equation has used

    def pure(self, term: Term, location: Location, role: str) -> Term:
        """`term` as the pure number that a function or an exponent needs."""
        refuse_scale_value(term, location)
        if term.unit.dimension:
            message = f"{role} must be a pure number, but is in {term.unit}"
            fix = f'divide by a quantity of its kind, or write number(..., "{term.unit}")'
            raise location.failure("dimension-mismatch", message, fix)
        return self._converted(term, PURE, location)

    def common(self, terms: Sequence[Placed], verb: str) -> list[Term]:
        """The terms of a sum or a comparison, all in the unit of the first."""
        telling = [placed for placed in terms if not self._is_bare(placed[0], 0)] or list(terms)
        scales = [term for term, _ in telling if term.on_scale]
        leader = scales[0] if scales else telling[0][0]
        units = {term.unit: None for term, _ in telling}
        for term, location in telling:
            self._check_partner(term, leader, location, verb)
            self._check_bare_number(term, units, location)
            if scales:
                self._check_kelvin_term(term, location)
            # The first term, too, may have been converted by hand into another's unit.
            self._note(repeated_conversion(leader, term.unit))
        return [
            replace(term, unit=leader.unit, temperatures=None if scales else leader.temperatures)
            if self._is_bare(term, 0)
            else self._converted(term, leader.unit, location, shift=term.on_scale)
            for term, location in terms
        ]

    def reported(self, term: Term, unit: Unit | None, location: Location, name: str) -> Term:
        """`term` as the named quantity that it defines, in `unit` if one is stated."""
        if term.on_scale and term.unbalanced:
            raise SpecError([ambiguous_temperature(location, f"this use of a {term.unit} value")])
        if unit is None:
            return replace(term, temperatures=1.0) if term.on_scale else term
        if term.unit.dimension != unit.dimension:
            message = f"{name} is stated to be {unit.described}, but its equation gives "
            message += str(term.unit) or "a pure number"
            fix = "check the equation and each input's unit; a number takes a unit as 20 [mL]"
            if not term.unit.powers:
                fix = f"give the inputs their units; if the formula gives a number of {unit}, "
                fix += f"multiply it by 1 [{unit}]"
            raise location.failure("dimension-mismatch", message, fix)
        is_value = term.on_scale or (unit.zero is not None and self._reads_as_value(term, location))
        is_sum = term.on_scale and (term.temperatures != 1 or term.is_either)
        if term.on_scale and unit.has("difference"):
            is_value = False  # the user says that the scale's numbers are a difference
        elif is_sum and unit != term.unit:
            what = f"converting a sum of {term.unit} values into {unit}"
            fix = f"give each correction the unit K or delta_degC, or report it in {term.unit}"
            raise location.failure("ambiguous-temperature", f"{what} is ambiguous", fix)
        if term.addend and unit.is_scaled_number:
            self._note(_bare_number(term.addend.value, unit, term.addend.location))
        self._note(repeated_conversion(term, unit) or repeated_scaling(term, unit))
        converted = self._converted(term, unit, location, shift=is_value)
        result = named_term(converted.step, unit, term.origin)
        if unit.is_temperature and not is_value and (unit.zero or term.temperatures is not None):
            return replace(result, temperatures=0.0)
        return replace(result, cancels=term.cancels, is_either=term.is_either)

    def check_unstated(self, term: Term) -> None:
        """A measurand with no `unit` would print `P/100` in %, and `a*pi/180` in degrees."""
        self._note(repeated_conversion(term, without_scaled_numbers(term.unit)))

    def kelvin(self, term: Term, location: Location) -> Term:
        if not term.unit.is_temperature or term.temperatures == 0:
            what = "a difference" if term.unit.is_temperature else term.unit.described
            message = f"kelvin() needs a temperature, but this is {what}"
            fix = "give the input 'unit: degC'; a difference needs no kelvin()"
            raise location.failure("dimension-mismatch", message, fix)
        value = self.reported(term, None, location, "")
        return self.reported(replace(value, is_either=False), parse_unit("K"), location, "")

    def is_absolute(self, term: Term) -> bool:
        """Whether a term in K is so large that it counts as a temperature."""
        is_open = term.unit.is_temperature and term.temperatures is None and not term.cancels
        return is_open and self._is_large(term)

    def fixed(self, term: Term, changed: Problem) -> float:
        """The value of an exact term on which units depend; a batch may then not change it."""
        value = self.graph.estimate(term.step)
        if term.origin == Origin.CONSTANT:
            self.graph.guard(term.step, changed, value, value)
        return value

    def _is_large(self, term: Term) -> bool:
        return abs(self.graph.estimate(term.step)) * term.unit.factor > LARGEST_KELVIN_DIFFERENCE

    def _converted(self, term: Term, unit: Unit, location: Location, shift: bool = False) -> Term:
        if term.unit == unit:
            return replace(term, unit=unit)
        self._note(repeated_conversion(term, unit))
        if term.unit.turns_into_angle(unit):
            raise SpecError([ambiguous_turn(term.unit, unit).at(location)])
        offset = term.unit.shift_to(unit) if shift else 0.0
        step = self.graph.rescale(term.step, tidy(term.unit.factor / unit.factor), offset)
        unbalanced = term.unbalanced or (term.on_scale and term.temperatures != 1)
        return replace(term, step=step, unit=unit, factors=((),), unbalanced=unbalanced)

    def _reads_as_value(self, term: Term, location: Location) -> bool:
        """Whether a term in K, about to be reported in °C, is a temperature."""
        if term.temperatures is not None or term.cancels:
            return False
        problem = location.error(
            "ambiguous-temperature",
            f"a result of at most {LARGEST_KELVIN_DIFFERENCE:g} K could be a temperature or a "
            "difference, and their values in degrees differ",
            "report it in K, or in delta_degC if it is a difference",
        )
        self.graph.guard(term.step, problem, LARGEST_KELVIN_DIFFERENCE / term.unit.factor)
        has_source = any(item.on_scale or self.is_absolute(item) for item in self.operands)
        if self._is_large(term) and not has_source:
            message = (
                "no input is a temperature, so this result in K may be a difference, but it is "
                "converted as an absolute temperature"
            )
            fix = (
                "if it is absolute, make it an intermediate in K; if it is a difference, give it "
                "the unit delta_degC"
            )
            self._note(location.warning("ambiguous-temperature", message, fix))
        return True

    def _check_kelvin_term(self, term: Term, location: Location) -> None:
        if term.temperatures is None:
            largest = LARGEST_KELVIN_DIFFERENCE / term.unit.factor
            what = f"joining a term above {LARGEST_KELVIN_DIFFERENCE:g} K to a °C or °F value"
            problem = ambiguous_temperature(location, what)
            if self._is_large(term):
                raise SpecError([problem])
            self.graph.guard(term.step, problem, -largest, largest)

    def _check_partner(self, term: Term, leader: Term, location: Location, verb: str) -> None:
        if term.unit.dimension == leader.unit.dimension:
            return
        fix = "check the equation and each input's unit"
        for bare, other in ((term, leader), (leader, term)):
            if bare.origin == Origin.LITERAL:
                fix = f"give the number its unit: {self._spelt(bare)} [{other.unit}]"
                if other.on_scale and 273 <= abs(self.graph.estimate(bare.step)) <= 273.2:
                    fix = "write kelvin(t) in place of the whole sum t + 273.15"
                elif other.on_scale:
                    fix += f'; in a formula for the numbers, write number(t, "{other.unit}")'
        message = (
            f"the dimensions differ: a term that is {term.unit.described} cannot be {verb} "
            f"one that is {leader.unit.described}"
        )
        raise location.failure("dimension-mismatch", message, fix)

    def _check_bare_number(self, term: Term, units: Iterable[Unit], location: Location) -> None:
        is_constant = term.origin == Origin.CONSTANT and not term.unit.powers and any(term.factors)
        if not (term.origin == Origin.LITERAL or is_constant):
            return
        scaled = next((unit for unit in units if unit.is_scaled_number), None)
        if scaled is None or abs(self.graph.estimate(term.step)) in (0, 1):
            return
        problem = _bare_number(self.graph.estimate(term.step), scaled, location)
        if is_constant:
            fix = f"give the constant 'unit: \"{scaled}\"' or 'unit: 1'"
            problem = replace(problem, severity="warning", fix=fix)
        self._note(problem)

    def _is_bare(self, term: Term, number: float) -> bool:
        return term.origin == Origin.LITERAL and self.graph.estimate(term.step) == number

    def _spelt(self, term: Term) -> str:
        value = self.graph.estimate(term.step)
        return f"{value:.12g}" if math.isfinite(value) else "…"

    def _note(self, problem: Problem | None) -> None:
        if problem and problem.severity == "error":
            raise SpecError([problem])
        if problem:
            self.warnings.append(problem)
