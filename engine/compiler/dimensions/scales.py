"""The shift that a node needs where its unit has an arbitrary zero, as °C, barg and dBm have."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine.compiler.dimensions.conversions import converted
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.nodes import Conversion, Degrees, Formula, Node, Origin
from engine.compiler.tree.positions import (
    Interpretation,
    Summand,
    Summands,
    combined,
    has_zero,
    interpretations,
    is_likely_position,
    net_positions,
)
from engine.notation.units import Unit, parse_unit
from engine.notation.units.scale import DIFFERENCE, Scale, ValueKind
from engine.notation.units.symbols import ABSOLUTE_ZERO, PRESSURE, Zero
from engine.support.fixes import Rekey, suggest, wrapping
from engine.support.problems import Location, SpecError


def as_factor(node: Node, place: Location, formula: Formula) -> Node:
    """Makes a node fit for a product, a power or a function, where a zero must not be arbitrary."""
    summands, degrees = node.summands, Degrees.DIFFERENCE
    if not summands:
        return node
    if has_zero(summands):
        found = interpretations(
            summands, "factor", ABSOLUTE_ZERO if node.unit.is_temperature else None
        )
        if not found:
            raise _meaningless(node.unit, summands, place, "in a product, power or function")
        node = _shifted(node, summands, node.unit, found, place, formula)
        in_kelvin = (i for i, (summand, _) in enumerate(summands) if summand.zero is None)
        if any(found[0].positions >> i & 1 for i in in_kelvin) and not net_positions(summands):
            degrees = Degrees.OPEN
    elif not all(summand.is_difference for summand, _ in summands):
        has_position = any(is_likely_position(((summand, 2.0),)) for summand, _ in summands)
        is_difference = has_position and not is_likely_position(summands)
        degrees = Degrees.LIKELY_DIFFERENCE if is_difference else Degrees.OPEN
    return replace(node, summands=(), degrees=degrees if node.unit.is_temperature else Degrees.NONE)


def as_summand(product: Node) -> Node:
    """A product that comes out in degrees is a summand of its own."""
    unit, degrees = product.unit, product.degrees
    if not dict(unit.dimension).get("temperature"):
        return replace(product, degrees=Degrees.NONE) if degrees else product
    if not unit.is_temperature:
        return product
    size = estimate(product) * unit.factor
    if degrees == Degrees.DIFFERENCE or (not degrees and unit.has("difference")):
        summand = Summand("", None, size, DIFFERENCE)
    elif degrees == Degrees.NONE:
        summand = Summand("", next((s.zero for s, _ in unit.powers if s.zero), None), size)
    else:
        summand = Summand(
            "", None, size, is_likely_position=None if degrees == Degrees.OPEN else False
        )
    return replace(product, summands=((summand, 1.0),), degrees=Degrees.NONE)


def aligned(node: Node, other: Node, place: Location, formula: Formula) -> Node:
    """`node` counted from the zero of `other`, so that either can stand for the other."""
    summands = combined([(node.summands, 1), (other.summands, -1)])
    if not has_zero(summands):
        return node
    found = interpretations(summands, "comparison", None, is_as_is=node.origin == Origin.LITERAL)
    if not found:
        raise _meaningless(node.unit, summands, place, "in this comparison")
    return replace(
        _shifted(node, summands, node.unit, found, place, formula), summands=other.summands
    )


def restated(
    node: Node,
    scale: Scale | None,
    place: Location,
    formula: Formula,
    name: str,
    kind: ValueKind | None,
) -> tuple[Conversion, ValueKind | None]:
    """`node` in the unit of `scale`, or else in its own; and whether it is a position.

    `name` is the quantity that could be given a `kind`, and `kind` the one that it has.
    """
    unit, summands, is_stated = scale.unit if scale else node.unit, node.summands, scale is not None
    if not summands:
        return converted(node, unit, place, formula, is_stated=is_stated), kind
    wanted = kind.is_position if kind else None
    if scale and unit.has("difference"):
        wanted = False
    start = unit.start or (ABSOLUTE_ZERO if unit.is_temperature else None)
    found = interpretations(summands, "result", start, wanted, unit == node.unit)
    if not found and not has_zero(summands) and not unit.zero:  # such as T1 + T2, in K
        return converted(node, unit, place, formula), kind or ValueKind(True, False)
    is_loose = all(own.zero == unit.zero and own.zero and own.zero.is_loose for own, _ in summands)
    if is_loose and not (found and (found[0].is_position or kind or not scale)):
        return converted(node, unit, place, formula, adds_levels=True), ValueKind(True)
    if not found:
        raise _meaningless(node.unit, summands, place, f"in {unit}" if scale else "in this sum")
    if scale and unit.zero and unit.zero.step == "dB" and not (found[0].is_position or kind):
        message = f"this is a difference of levels, but {unit} is the unit of a level"
        step = Rekey({"unit": "dB"}, of=name)
        raise place.failure(
            "ambiguous-unit", message, "give it the unit dB", suggest("It is in dB", step)
        )
    if not scale and (zero := unit.zero):
        if found[0].is_position and not found[0].offset and unit.is_temperature:
            unit = parse_unit("K")  # its position comes from a term in K
        elif not found[0].is_position and not unit.is_temperature:
            unit = parse_unit(zero.step)
    is_sure = len({own.is_position for own in found}) == 1
    are_stated = all(own.value_kind and own.value_kind.is_stated for own, _ in summands)
    kind = ValueKind(found[0].is_position, is_sure, are_stated or wanted is not None)
    return _shifted(node, summands, unit, found, place, formula, unit.zero, result_name=name), kind


def check_zero(node: Node, unit: Unit, place: Location) -> None:
    """A value that is on no scale cannot be restated as a gauge pressure or a level."""
    if unit.zero and not node.summands and node.unit.dimension == unit.dimension:
        message = f"{node.unit} and {unit} are not counted from the same zero"
        fix = f"subtract the reference in the equation, or give the input the unit {unit}"
        raise place.failure("ambiguous-unit", message, fix)


def _shifted(
    node: Node,
    summands: Summands,
    unit: Unit,
    found: Sequence[Interpretation],
    place: Location,
    formula: Formula,
    zero: Zero | None = None,
    **more: Any,
) -> Conversion:
    """Converts with the shift of the first interpretation, and keeps the others for a question."""
    shifts = []
    for own in found:
        exact = (own.offset - (zero.offset if zero and own.is_position else 0.0)) / unit.factor
        short = round(exact, 8)
        shifts.append((own, short if abs(short - exact) < 1e-12 else exact))
    more |= {"interpretations": tuple(shifts), "interpreted": summands}
    return converted(node, unit, place, formula, shift=shifts[0][1], **more)


def _meaningless(unit: Unit, summands: Summands, place: Location, where: str) -> SpecError:
    names = (own.name for own, _ in summands if own.zero and not own.is_difference and own.name)
    name = next(names, "t" if unit.is_temperature else "x")
    message = f"a {unit} value, whose zero is arbitrary, has no one meaning {where}"
    fix = "give a difference 'kind: difference'; for an empirical formula, add 'numbers_in'"
    difference = suggest(f"{name} is a difference", Rekey({"kind": "difference"}, of=name))
    if unit.is_temperature:
        fix = f"if {name} is a difference, give it 'kind: difference'; if it is a temperature, "
        fix += f"write kelvin({name}), with no offset added; "
        fix += "for an empirical formula, add 'numbers_in'"
        absolute = suggest("It is the absolute temperature", wrapping("kelvin(", ")"))
        above = suggest(f"It counts from 0 {unit}", wrapping("(", f" - 0 [{unit}])"))
        of_term = [absolute, above] if place.span and "product" in where else []
        return place.failure("ambiguous-temperature", message, fix, difference, *of_term)
    if unit.dimension == PRESSURE:
        fix = f"{fix}; for the absolute pressure, write absolute({name}, p_atm)"
    else:
        fix = f"write a gain or a correction in dB, and state the 'unit' of a level; {fix}"
    return place.failure("ambiguous-unit", message, fix)
