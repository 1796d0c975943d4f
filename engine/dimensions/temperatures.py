"""Whether a sum or a product is a temperature or a difference of two."""

import math
from collections.abc import Sequence
from dataclasses import replace

from engine.dimensions.conversions import (
    Converter,
    Placed,
    ambiguous_temperature,
    refuse_scale_value,
)
from engine.dimensions.terms import Term
from engine.units import parse_unit


def of_sum(
    total: Term, signed: Sequence[tuple[int, Term]], written: Sequence[Placed], convert: Converter
) -> Term:
    """`signed` has the terms in their common unit, and `written` as they were."""
    if not total.unit.is_temperature:
        return total
    terms = [term for _, term in signed]
    large = [sign for sign, term in signed if convert.is_absolute(term)]
    on_scale = [sign for sign, term in signed if term.on_scale]
    if all(term.temperatures is None for term in terms) or (large and not on_scale):
        cancels = sum(large) == 0 and (bool(large) or any(term.cancels for term in terms))
        unit = parse_unit("K") if total.unit.zero else total.unit
        step = convert.graph.rescale(total.step, total.unit.factor / unit.factor)
        return replace(total, step=step, unit=unit, cancels=cancels)
    count = round(sum(sign * (term.temperatures or 0) for sign, term in signed), 9)
    mixed = len({term.unit for term, _ in written if term.on_scale}) > 1
    is_either = len(on_scale) > 2 and len(set(on_scale)) > 1
    return replace(
        total,
        temperatures=count,
        unbalanced=count not in (0, 1) and (mixed or any(term.unbalanced for term in terms)),
        is_either=bool(count) and (is_either or any(term.is_either for term in terms)),
    )


def of_product(
    total: Term, powers: Sequence[int], placed: Sequence[Placed], convert: Converter
) -> Term:
    varying = [(p, term) for p, (term, _) in zip(powers, placed, strict=True) if term.is_quantity]
    if len(varying) == 1 and varying[0][0] > 0 and varying[0][1].on_scale:
        return _weighted(total, varying[0][1], powers, placed, convert)
    for term, place in placed:
        refuse_scale_value(term, place)
    if not total.unit.is_temperature:
        return total
    degrees = [term for term, _ in placed if term.unit.is_temperature]
    if len(degrees) == 1:
        return replace(total, temperatures=degrees[0].temperatures, cancels=degrees[0].cancels)
    # A degree that is left over from a compound unit, as in mV / (mV/°C), is a difference.
    in_degrees = any(symbol.zero or symbol.kind == "difference" for symbol, _ in total.unit.powers)
    if in_degrees and not any(map(convert.is_absolute, degrees)):
        return replace(total, temperatures=0.0)
    return total


def _weighted(
    total: Term, value: Term, powers: Sequence[int], placed: Sequence[Placed], convert: Converter
) -> Term:
    """Only a fixed pure number may scale a °C value, as in a mean."""
    before = count = value.temperatures or 0.0
    for power, (term, place) in zip(powers, placed, strict=True):
        if term is not value:
            size = convert.fixed(term, ambiguous_temperature(place, "changing this weight"))
            count *= size if power > 0 else 1 / size if size else math.nan
    count = 1.0 if math.isclose(count, 1, rel_tol=1e-9) else round(count, 12)
    # (t1 + d1 + t2 + d2)/2 is a mean too, of values with corrections in °C.
    is_mean = count == 1 or (1 < count < before and not value.unbalanced)
    return replace(total, temperatures=count, unbalanced=not is_mean, is_either=value.is_either)
