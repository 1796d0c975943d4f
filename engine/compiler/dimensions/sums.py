"""Terms that must share a unit: those of a sum, a comparison or a choice."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from engine.compiler.dimensions.conversions import Converter
from engine.compiler.dimensions.positions import Leaf, net_positions
from engine.compiler.dimensions.terms import Addend, Origin, Placed, Term
from engine.model.graph.builder import GraphBuilder
from engine.notation.units import PURE, Unit
from engine.notation.units.symbols import DECIBELS
from engine.support.problems import Location

MOST_FACTOR_LISTS = 16

_Use = Literal["added to", "combined with", "compared with"]


def in_common_unit(
    placed: Sequence[Placed], use: _Use, convert: Converter, is_last: bool
) -> list[Term]:
    """All in the unit of the first, or of the first that is on a scale.

    `is_last` says that no conversion follows, in which the first one's factors would be seen.
    """
    graph = convert.graph
    is_zero = [t.origin == Origin.LITERAL and graph.estimate(t.step) == 0 for t, _ in placed]
    telling = [term for (term, _), zero in zip(placed, is_zero, strict=True) if not zero]
    leader = next(
        (t for t in telling if net_positions(t.form)), telling[0] if telling else placed[0][0]
    )
    units = [unit for unit in dict.fromkeys(term.unit for term in telling) if unit != leader.unit]
    fraction = next(
        (t.unit for t in telling if t.fraction.factor != 1 and t.unit.is_scaled_number), None
    )
    terms = []
    for (term, place), zero in zip(placed, is_zero, strict=True):
        if zero:
            terms.append(_zero_like(term, leader, use))
            continue
        _check_partner(term, leader, place, use, convert)
        if fraction:
            term = _checked_number(term, fraction, place, use, convert)
        if not term.is_quantity and len(placed) > 1:  # a number that stands alone scales nothing
            term = replace(term, factors=((),))
        for unit in units if term is leader else ():  # it may be converted by hand into another's
            term = convert.checked_factors(term, unit, only_exact=not is_last)
        terms.append(convert.converted(term, leader.unit, place))
    return terms


def joined(step: int, terms: Sequence[Term]) -> Term:
    """What a sum or a choice keeps of its terms."""
    factors = tuple(path for term in terms for path in term.factors if path)[:MOST_FACTOR_LISTS]
    shares = {term.share for term in terms if term.is_quantity}
    return Term(
        step,
        terms[0].unit,
        max(term.origin for term in terms),
        factors or ((),),
        degrees=max(term.degrees for term in terms),
        fraction=next((term.fraction for term in terms if term.fraction.powers), PURE),
        plain=terms[0].plain,
        share=shares.pop() if len(shares) == 1 else "",
    )


def with_addend(
    placed: Sequence[Placed], use: _Use, graph: GraphBuilder
) -> tuple[list[Placed], Addend | None]:
    """Marks a bare number among pure numbers, which may be meant in the unit of the result."""
    is_pure = not any(t.unit.dimension or t.fraction.powers for t, _ in placed)
    safe = (0, 1) if use == "added to" else (0,)
    for index, (term, place) in enumerate(placed if is_pure else ()):
        if term.origin == Origin.LITERAL and abs(size := graph.estimate(term.step)) not in safe:
            step, knob = graph.adjustable("multiply", term.step, 1.0)
            marked = [*placed[:index], (replace(term, step=step), place), *placed[index + 1 :]]
            return marked, Addend(abs(size), place, knob, use == "added to")
    return list(placed), None


def _zero_like(zero: Term, leader: Term, use: _Use) -> Term:
    """A bare 0 fits any unit. In a comparison it may be the zero of the other's scale."""
    is_open = use == "compared with" and leader.unit.zero and leader.form
    form = ((Leaf("", leader.unit.zero, 0.0, hint=True), 1.0),) if is_open else ()
    return replace(zero, unit=leader.unit, factors=((),), form=form)


def _checked_number(term: Term, unit: Unit, place: Location, use: _Use, convert: Converter) -> Term:
    """Beside a fraction, only 0 is safe, and 1 in a sum."""
    is_constant = term.origin == Origin.CONSTANT and not term.unit.powers and any(term.factors)
    if term.origin != Origin.LITERAL and not is_constant:
        return term
    number = convert.graph.estimate(term.step)
    if not number or (abs(number) == 1 and use == "added to" and not unit.has("angle")):
        return term
    step, knob = convert.graph.adjustable("multiply", term.step, 1.0)
    fix = f"give the constant 'unit: \"{unit}\"' or 'unit: 1'" * is_constant
    convert.bare_number(
        Addend(number, place, knob, not is_constant and abs(number) != 1), unit, fix
    )
    return replace(term, step=step)


def _check_partner(
    term: Term, leader: Term, place: Location, use: _Use, convert: Converter
) -> None:
    if term.unit.dimension == leader.unit.dimension:
        if term.unit.has("absolute") and leader.unit.zero and net_positions(leader.form):
            message = f"an absolute pressure cannot be {use} a gauge pressure"
            raise place.failure(
                "ambiguous-unit", message, "write absolute(p, p_atm) for the gauge's"
            )
        return
    fixes = ["check the equation and each input's unit"]
    for bare, other in ((term, leader), (leader, term)):
        if bare.origin == Origin.LITERAL:
            number = convert.graph.estimate(bare.step)
            if other.unit.is_temperature and other.unit.zero and 273 <= abs(number) <= 273.2:
                fixes = ["write kelvin(t) in place of the whole sum t + 273.15"]
            elif other.unit.dimension == DECIBELS:
                fixes = [f"if it is a gain or a correction, write {number:.12g} [dB]"]
            elif any(other.factors):  # it is that term's own number which lacks a unit, if any
                fixes = [] if convert.log.as_numbers else fixes
            else:
                fixes = [f"give the number its unit: {number:.12g} [{other.unit}]"]
    if leader.unit.dimension == DECIBELS and str(term.unit).replace(" ", "") == "dB/m":
        fixes = ["write the unit of an antenna factor as dB(1/m)"]
    elif convert.log.as_numbers:
        fixes.append(f"if the formula is for the numbers, {convert.log.as_numbers}")
    message = f"the dimensions differ: a term that is {term.unit.described} cannot be {use} "
    message += f"one that is {leader.unit.described}"
    raise place.failure("dimension-mismatch", message, "; or, ".join(fixes))
