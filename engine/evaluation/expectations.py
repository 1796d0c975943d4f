"""Checking a result against the spec's `expect` section."""

import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from engine.compiler.figures import Figure
from engine.compiler.pins import LEFT_OUT, Pin
from engine.evaluation.result.records import Evaluation
from engine.notation.grammar.amount import Amount, Known
from engine.support.problems import Problem, quoted
from engine.support.rounding import rounds_to, to_place

_AT_POINTS = ("measurands", "intermediates")


def unmet_pins(pins: Iterable[Pin], result: Evaluation, known: Sequence[Known]) -> list[Problem]:
    """Return a warning for each pinned result that is not met.

    An unmet pin fails a validation, but is only a warning here so that an evaluation can go on.
    `known` has the values of the model's quantities at each point.
    """
    found = []
    for pin, place, item in pinned(pins, result):
        label = result.each_point[place].label if pin.section in _AT_POINTS else ""
        fix = "undo the edit that moved it or, if it is meant, run 'engine validate --update-pins'"
        if isinstance(pin.expected, Amount):
            fix = f'see what each input needs, with --target "U({pin.name})={pin.written}"'
        elif item is None or pin.expected == LEFT_OUT:
            fix = f"undo the edit that moved it, or write its number or {LEFT_OUT} here"
        if fault := fault_of(pin, item, result, known[place]):
            where = f"at the point {quoted(label)}: " if label else ""
            found.append(pin.location.warning("unmet-expectation", where + fault, fix))
    return found


def pinned(pins: Iterable[Pin], result: Evaluation) -> Iterator[tuple[Pin, int, Any]]:
    """Yield each pin, the place of a point that it applies to, and the result there or None."""
    for pin in pins:
        for place, point in enumerate(result.each_point if pin.section in _AT_POINTS else [None]):
            if pin.point in (None, place):
                item = getattr(point or result, pin.section).get(pin.name)
                # A pin for all points holds where there is a result, if there is one anywhere.
                others = (getattr(own, pin.section) for own in result.points if item is None)
                if pin.is_listed or not any(pin.name in own for own in others):
                    yield pin, place, item


def actual_of(pin: Pin, item: Any) -> Any:
    """The result, in the unit of its pin."""
    actual = _result_of(pin, item)
    if isinstance(pin.expected, Figure) and pin.expected.unit:
        return pin.expected.restated(actual, item.value if pin.expected.is_share else 1.0)
    return actual


def _result_of(pin: Pin, item: Any) -> Any:
    if pin.section == "calibrations":
        return item.coefficients[1 if pin.key == "slope" else 0]
    if pin.section == "comparisons":
        return item.limits[1 if pin.key == "upper" else 0]
    return getattr(item.conformity if pin.key == "decision" else item, pin.key)


def fault_of(pin: Pin, item: Any, result: Evaluation, known: Known | None = None) -> str | None:
    expected = pin.expected
    if item is None:
        return None if expected == LEFT_OUT else f"{pin.name} is left out, but has a pin"
    if expected == LEFT_OUT:
        return f"{pin.name} has a result, but none is expected"
    if isinstance(expected, str):
        decision = actual_of(pin, item)
        fault = f"the decision for {pin.name} is {decision}, not {expected}"
        return None if decision == expected else fault
    if isinstance(expected, Amount):
        target = expected.at(np.array(item.value), known).item()
        fault = f"U of {pin.name} is {item.U:.6g}, above its target of {target:.6g}"
        return None if target * (1 + 1e-12) >= item.U else fault
    actual, unit, number = actual_of(pin, item), expected.unit, expected.number
    # A pin may also match the figure as printed, such as U rounded up or the dof rounded down.
    printed = None
    if pin.key in ("u", "U"):
        printed = result.rounding.uncertainty(actual)
        if pin.key == "U" and item.cmc and not unit:
            printed = Decimal(item.rounded.U)
    elif pin.key == "dof":
        printed = Decimal(result.coverage.rounded_dof(np.array(actual)).item())
    # In another unit, 0.20 g is written 200 mg, with a digit more than was printed.
    is_printed = printed and (
        printed == number if unit else printed.as_tuple() == number.as_tuple()
    )
    if rounds_to(actual, number) or is_printed:
        return None
    is_number = math.isfinite(actual) and number.is_finite()
    shown = (
        to_place(actual, max(int(number.as_tuple().exponent) - 1, -330))
        if is_number
        else f"{actual:.6g}"
    )
    text = str(number).replace("Infinity", "inf")
    return f"{pin.key} of {pin.name} is {shown}{unit}, but {text}{unit} is expected"
