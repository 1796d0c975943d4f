"""Readings that are more likely a slip than a measurement."""

from decimal import Decimal

import numpy as np

from engine.support.arrays import Array, Mask

_WIDEST_GAP = 200  # This is a ratio of readings. A lost separator moves a reading a thousandfold.
_FAR = 10  # A reading is far if its distance from the others is over this many times their span.
_NINES = [
    sign * (10**n - 1) / 10**decimals
    for sign in (1, -1)
    for n in range(3, 10)
    for decimals in range(n - 1)
]
SLIP_FIX = "look for a missing point, a code for no reading, another unit, or a full turn to add"
OVERLOAD = "a number such as 9.9E+37 is an instrument's code for an overload"
SENTINELS = np.array([0, -1, -99, *_NINES])


def is_overload(values: Array) -> Mask:
    """Which values are an instrument's code for an overload.

    SCPI has ±9.9E+37 for infinity and 9.91E+37 for not-a-number. Others use 9.99E+99.
    """
    sizes = np.abs(values)
    return ((sizes >= 9.9e37) & (sizes <= 1e38)) | ((sizes >= 9.9e99) & (sizes <= 1e100))


def odd_reading(values: Array, turn: float | None = None) -> tuple[int, str] | None:
    """The index of a suspect reading and what is odd about it, or None if there is none.

    `turn` is the size of a full turn, if the readings are angles.
    """
    if len(values) < 2 or is_overload(values).any():  # An overload has a warning of its own.
        return None
    if turn and np.ptp(values) > turn / 2:
        unwrapped = (values - values[0] + turn / 2) % turn
        if np.ptp(unwrapped) < turn / 8:
            place = int(np.abs(values - np.median(values)).argmax())
            return (
                place,
                f"the angles lie on both sides of the cut at {values[place]:g}, so their mean "
                "is not theirs",
            )
    return sentinel(values) or _lost_decimal_point(values) or _gap(values)


def sentinel(values: Array) -> tuple[int, str] | None:
    for code in np.unique(values[np.isin(values, SENTINELS)]).tolist():
        if _is_far(code, values[values != code]):
            place = int((values == code).argmax())
            return place, f"{code:g} lies far from the others, and may stand for no reading"
    return None


def _is_far(number: float, others: Array) -> bool:
    if len(others) < 2:
        return False
    # Equal readings have no span, so one unit of their last digit stands in for it.
    step = 10.0 ** int(Decimal(f"{others[0]:.12g}").normalize().as_tuple().exponent)
    return bool(np.abs(others - number).min() > _FAR * (np.ptp(others) or step))


def _lost_decimal_point(values: Array) -> tuple[int, str] | None:
    place = int(np.abs(values - np.median(values)).argmax())
    number, others = float(values[place]), np.delete(values, place)
    if not number or not _is_far(number, others):
        return None
    reach = max(3 * np.ptp(others), 0.01 * np.abs(others).max())
    for shifted in (number * 10.0**power for power in (*range(-1, -7, -1), 1, 2, 3)):
        if others.min() - reach <= shifted <= others.max() + reach:
            return (
                place,
                f"{number:g} lies far from the others, as if it were {shifted:g} with its "
                "point lost",
            )
    return None


def _gap(values: Array) -> tuple[int, str] | None:
    order = np.argsort(np.abs(values))
    if not ((values > 0).all() or (values < 0).all()):
        # Readings around zero may be as small as they like, but none dwarfs all the others.
        top = values[order[-1]]
        if 0 < _WIDEST_GAP**2 * abs(values[order[-2]]) < abs(top) and len(values) > 2:
            return int(order[-1]), f"{top:g} is too far from the others to be of one quantity"
        return None
    ratios = values[order][1:] / values[order][:-1]
    if ratios.max() <= _WIDEST_GAP:
        return None
    small, large = order[ratios.argmax() :][:2]
    odd = large if 2 * (ratios.argmax() + 1) >= len(order) else small
    return (
        int(odd),
        f"the readings {values[small]:g} and {values[large]:g} are too far apart to be of one "
        "quantity",
    )
