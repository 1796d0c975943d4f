"""Applying the algebra of points to terms: the shift that they get, and the question they leave."""

import math
import operator
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from engine.compiler.dimensions.conversions import Converter
from engine.compiler.dimensions.positions import (
    Form,
    Leaf,
    Reading,
    combined,
    has_zero,
    likely_kind,
    net_positions,
    readings,
    record,
)
from engine.compiler.dimensions.questions import Question
from engine.compiler.dimensions.terms import Degrees, Origin, Term
from engine.notation.units import Unit, parse_unit
from engine.notation.units.scale import DIFFERENCE, KIND_FIX, Scale, ValueKind
from engine.notation.units.symbols import ABSOLUTE_ZERO, PRESSURE, Zero
from engine.support.problems import Location, SpecError, listing

_KINDS = ("as a difference", "as a temperature")


class Shifter:
    def __init__(self, convert: Converter) -> None:
        self.convert, self.graph, self.log = convert, convert.graph, convert.log

    def as_factor(self, term: Term, place: Location) -> Term:
        """For a product, a power or a function, in which an arbitrary zero has no meaning."""
        form, degrees = term.form, Degrees.DIFFERENCE
        if not form:
            return term
        if has_zero(form):
            found = readings(form, "factor", ABSOLUTE_ZERO if term.unit.is_temperature else None)
            if not found:
                raise _meaningless(term, place, "in a product, power or function")
            term = self._shifted(term, term.unit, found, place)
            if any(
                leaf.zero is None and found[0].points >> i & 1 for i, (leaf, _) in enumerate(form)
            ):
                degrees = Degrees.OPEN if not net_positions(form) else degrees
        elif not all(leaf.is_difference for leaf, _ in form):
            is_position = likely_kind(form)
            has_point = any(likely_kind(((leaf, 2.0),)) for leaf, _ in form)
            degrees = Degrees.LIKELY_DIFFERENCE if has_point and not is_position else Degrees.OPEN
        return replace(term, form=(), degrees=degrees if term.unit.is_temperature else Degrees.NONE)

    def of_product(self, term: Term) -> Term:
        """A product that comes out in degrees is a leaf of its own."""
        if not dict(term.unit.dimension).get("temperature"):
            return replace(term, degrees=Degrees.NONE)
        if not term.unit.is_temperature:
            return term
        size = self.graph.estimate(term.step) * term.unit.factor
        if term.degrees == Degrees.DIFFERENCE or (not term.degrees and term.unit.has("difference")):
            leaf = Leaf("", None, size, DIFFERENCE)
        elif term.degrees == Degrees.NONE:
            leaf = Leaf("", next((s.zero for s, _ in term.unit.powers if s.zero), None), size)
        else:
            leaf = Leaf("", None, size, hint=None if term.degrees == Degrees.OPEN else False)
        return replace(term, form=((leaf, 1.0),), degrees=Degrees.NONE)

    def aligned(self, term: Term, other: Term, place: Location) -> Term:
        """`term` counted from the zero of `other`, so that either can stand for the other."""
        form = combined([(term.form, 1), (other.form, -1)])
        if not has_zero(form):
            return term
        found = readings(form, "comparison", None, is_as_is=term.origin == Origin.LITERAL)
        if not found:
            raise _meaningless(replace(term, form=form), place, "in this comparison")
        return replace(
            self._shifted(replace(term, form=form), term.unit, found, place), form=other.form
        )

    def restated(
        self,
        term: Term,
        scale: Scale | None,
        place: Location,
        name: str,
        kind: ValueKind | None = None,
    ) -> tuple[Term, ValueKind | None]:
        """In the unit of `scale`, or else its own. `name` can be given a `kind`, unless empty."""
        unit, form = scale.unit if scale else term.unit, term.form
        if not form:
            return self.convert.converted(term, unit, place), kind
        wanted = False if unit.has("difference") and scale else kind.is_position if kind else None
        start = unit.start or (ABSOLUTE_ZERO if unit.is_temperature else None)
        found = readings(form, "result", start, wanted, unit == term.unit)
        if not found and not has_zero(form) and not unit.zero:  # such as T1 + T2, in K
            return self.convert.converted(term, unit, place), kind or ValueKind(True, False)
        is_loose = all(
            leaf.zero == unit.zero and leaf.zero and leaf.zero.is_loose for leaf, _ in form
        )
        if is_loose and not (found and (found[0].is_position or kind or not scale)):
            return self._as_they_stand(term, unit, place), ValueKind(True)
        if not found:
            raise _meaningless(term, place, f"in {unit}" if scale else "in this sum")
        if scale and unit.zero and unit.zero.step == "dB" and not (found[0].is_position or kind):
            message = f"this is a difference of levels, but {unit} is the unit of a level"
            raise place.failure("ambiguous-unit", message, "give it the unit dB")
        if not scale and (zero := unit.zero):
            if found[0].is_position and not found[0].offset and unit.is_temperature:
                unit = parse_unit("K")  # its point is a term in K
            elif not found[0].is_position and not unit.is_temperature:
                unit = parse_unit(zero.step)
        is_sure = len({reading.is_position for reading in found}) == 1
        is_stated = all(leaf.value_kind and leaf.value_kind.is_stated for leaf, _ in form)
        value_kind = ValueKind(found[0].is_position, is_sure, is_stated or wanted is not None)
        return self._shifted(term, unit, found, place, name, unit.zero), value_kind

    def _as_they_stand(self, term: Term, unit: Unit, place: Location) -> Term:
        message = f"these levels do not come to one level in {unit}; their numbers are added as "
        message += "they stand, which is right only for a correction or a difference"
        fix = "give a correction or a difference the unit dB"
        self.log.ask(Question(place.warning("ambiguous-unit", message, fix)))
        return self.convert.converted(term, unit, place)

    def _repeated(self, term: Term, shift: float, place: Location) -> Term:
        step, knob = self.graph.adjustable("add", term.step, 0.0)
        message = (
            f"adding {shift:.6g} repeats the conversion to {term.unit}, which the engine makes"
        )
        problem = place.warning("manual-conversion", message, "remove it, or make it a constant")
        self.log.ask(Question(problem, "as written", [("without it", {knob: -shift})]))
        return replace(term, step=step)

    def _shifted(
        self,
        term: Term,
        unit: Unit,
        found: Sequence[Reading],
        place: Location,
        name: str = "",
        zero: Zero | None = None,
    ) -> Term:
        record(term.form, found)
        shifts: dict[float, tuple[float, Reading]] = {}
        for reading in found:
            offset = reading.offset - (zero.offset if zero and reading.is_position else 0.0)
            exact = offset / unit.factor
            short = round(exact, 8)
            shifts.setdefault(short, (short if abs(short - exact) < 1e-12 else exact, reading))
        (shift, shown), *others = shifts.values()
        result = self.convert.converted(term, unit, place, shift)
        if not others:
            is_repeated = any(math.isclose(own, shift * unit.factor) for own in term.offsets)
            return self._repeated(result, shift, place) if shift and is_repeated else result
        step, knob = self.graph.adjustable("add", result.step, 0.0)
        varying = reduce(operator.or_, (shown.points ^ r.points for r in found))
        leaves = [leaf for i, (leaf, _) in enumerate(term.form) if varying >> i & 1]
        names = [leaf.name for leaf in leaves if leaf.name]
        fix = KIND_FIX.format(listing(names))
        if name and len(others) == 1 and others[0][1].is_position != shown.is_position:
            fix = KIND_FIX.format(name)
            fix += "; if it counts from 0 °C, start its equation with 0 [degC] +" * (not names)
        elif len(names) < len(leaves):
            fix = "write a difference as 2 [delta_degC]; name any other term, and give it a 'kind'"
        code = "ambiguous-temperature" if unit.is_temperature else "ambiguous-unit"
        message = "it is not clear which terms are temperatures, and which are differences"
        problem = place.warning("ambiguous-temperature", message, fix)
        if net_positions(term.form) and any(_is_ice_point(leaf) for leaf in leaves):
            fix = (
                "remove the 273.15: the engine converts, and kelvin(t) is the absolute temperature"
            )
            problem = replace(problem, severity="error", fix=fix)
        alternatives = [
            (_in_words(term.form, varying, r), {knob: s - shift}) for s, r in others[:2]
        ]
        self.log.ask(
            Question(
                replace(problem, code=code), _in_words(term.form, varying, shown), alternatives
            )
        )
        return replace(result, step=step)


def check_zero(term: Term, unit: Unit, place: Location) -> None:
    """A value that is on no scale cannot be restated as a gauge pressure or a level."""
    if unit.zero and not term.form and term.unit.dimension == unit.dimension:
        message = f"{term.unit} and {unit} are not counted from the same zero"
        fix = f"subtract the reference in the equation, or give the input the unit {unit}"
        raise place.failure("ambiguous-unit", message, fix)


def _is_ice_point(leaf: Leaf) -> bool:
    return leaf.zero is None and not leaf.name and 273 <= leaf.size <= 273.2


def _in_words(form: Form, varying: int, reading: Reading) -> str:
    names = [leaf.name or f"the term of {leaf.size:.4g} degrees" for leaf, _ in form]
    places = [place for place in range(len(form)) if varying >> place & 1]
    return "with " + listing(
        (f"{names[i]} {_KINDS[reading.points >> i & 1]}" for i in places), most=4
    )


def _meaningless(term: Term, place: Location, where: str) -> SpecError:
    leaves = [leaf for leaf, _ in term.form if leaf.zero and not leaf.is_difference]
    name = next(
        (leaf.name for leaf in leaves if leaf.name), "t" if term.unit.is_temperature else "x"
    )
    message = f"a {term.unit} value, whose zero is arbitrary, has no one meaning {where}"
    fix = "give a difference 'kind: difference'; for an empirical formula, add 'numbers_in'"
    if term.unit.is_temperature:
        fix = f"write kelvin({name}) for the absolute temperature, with no offset added; {fix}"
        return place.failure("ambiguous-temperature", message, fix)
    if term.unit.dimension == PRESSURE:
        fix = f"{fix}; for the absolute pressure, write absolute({name}, p_atm)"
    else:
        fix = f"write a gain or a correction in dB, and state the 'unit' of a level; {fix}"
    return place.failure("ambiguous-unit", message, fix)
