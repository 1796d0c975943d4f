"""Checking a result against the spec's `expect` section."""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from engine.compiler.pins import Pin
from engine.evaluation.result.records import Evaluation
from engine.notation.units.amounts import Amount
from engine.support.problems import Problem, quoted
from engine.support.rounding import rounds_to, to_place


def unmet_pins(pins: Iterable[Pin], result: Evaluation) -> list[Problem]:
    """Return a warning for each pinned result that is not met.

    An unmet pin fails a validation, but is only a warning here so that an evaluation can go on.
    """
    found = []
    for pin, label, item in pinned(pins, result):
        fix = "undo the edit that moved it or, if it is meant, run 'engine validate --update-pins'"
        if isinstance(pin.expected, Amount):
            fix = f'see what each input needs, with --target "U({pin.name})={pin.written}"'
        if fault := fault_of(pin, item, result):
            where = f"at the point {quoted(label)}: " if label else ""
            found.append(pin.location.warning("unmet-expectation", where + fault, fix))
    return found


def pinned(pins: Iterable[Pin], result: Evaluation) -> Iterator[tuple[Pin, str, Any]]:
    """Yield each pin, the label of a point that it applies to, and the result that it pins."""
    for pin in pins:
        is_of_points = pin.section in ("measurands", "intermediates")
        for place, point in enumerate(result.each_point if is_of_points else [None]):
            if pin.point in (None, place):
                label = point.label if point else ""
                yield pin, label, getattr(point or result, pin.section)[pin.name]


def actual_of(pin: Pin, item: Any) -> Any:
    if pin.section == "calibrations":
        return item.coefficients[1 if pin.key == "slope" else 0]
    if pin.section == "comparisons":
        return item.limits[1 if pin.key == "upper" else 0]
    return getattr(item.conformity if pin.key == "decision" else item, pin.key)


def fault_of(pin: Pin, item: Any, result: Evaluation) -> str | None:
    expected = pin.expected
    if isinstance(expected, str):
        decision = actual_of(pin, item)
        fault = f"the decision for {pin.name} is {decision}, not {expected}"
        return None if decision == expected else fault
    if isinstance(expected, Amount):
        target = float(expected.at(np.array(item.value)))
        fault = f"U of {pin.name} is {item.U:.6g}, above its target of {target:.6g}"
        return None if target * (1 + 1e-12) >= item.U else fault
    actual = actual_of(pin, item)
    # A pin may also match the figure as printed, such as U rounded up or the dof rounded down.
    printed = None
    if pin.key in ("u", "U"):
        printed = result.rounding.uncertainty(actual)
        if pin.key == "U" and item.cmc:
            printed = Decimal(item.rounded.U)
    elif pin.key == "dof":
        printed = Decimal(result.coverage.rounded_dof(np.array(actual)).item())
    if rounds_to(actual, expected) or (printed and printed.as_tuple() == expected.as_tuple()):
        return None
    is_number = math.isfinite(actual) and expected.is_finite()
    shown = (
        to_place(actual, max(int(expected.as_tuple().exponent) - 1, -330))
        if is_number
        else f"{actual:.6g}"
    )
    text = str(expected).replace("Infinity", "inf")
    return f"{pin.key} of {pin.name} is {shown}, but {text} is expected"
