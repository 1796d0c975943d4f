"""The numerical tolerance (JCGM 101 7.9.2), stability (7.9.4) and the verdict (clause 8)."""

import math
from decimal import Context
from typing import Literal

import numpy as np

from engine.arrays import Interval
from engine.montecarlo.tally import BlockSummary, OrderStatistics, Summariser, Tally

Verdict = Literal["validated", "not-validated", "inconclusive"]

# The standard may stop after two sequences, where a chance agreement is too likely.
_FEWEST_SEQUENCES = 10


def numerical_tolerance(u: float, digits: int) -> float:
    """Half a unit in the last of `digits` significant digits of u."""
    if not 0 < u < math.inf:
        return 0.0
    leading = Context(prec=digits).create_decimal(f"{u:.11e}").adjusted()
    return float(f"5e{leading - digits}")


def verdict(gum: Interval, order: OrderStatistics, tolerance: float) -> Verdict:
    """Compare each end of the GUM interval with all that its Monte Carlo twin may be."""
    slack = tolerance + 8 * math.ulp(max(map(abs, gum)))
    # At 2σ, noise alone would reject an exact interval in one run of ten.
    pairs = zip(gum, order.symmetric_ranges(3), strict=True)
    if any(end < low - slack or end > high + slack for end, (low, high) in pairs):
        return "not-validated"
    pairs = zip(gum, order.symmetric_ranges(2), strict=True)
    if all(max(abs(end - low), abs(end - high)) <= slack for end, (low, high) in pairs):
        return "validated"
    return "inconclusive"


class Stability:
    """The scatter of y, u and the interval's ends from one sequence of trials to the next."""

    def __init__(self, summariser: Summariser, has_variance: bool) -> None:
        self._summariser, self._has_variance = summariser, has_variance
        self._blocks: list[BlockSummary] = []
        self._count = 0
        self._mean, self._squares = np.zeros((2, 4))

    def add(self, block: BlockSummary, ends_sequence: bool) -> None:
        self._blocks.append(block)
        if not ends_sequence:
            return
        tally = Tally(self._summariser, capacity=2**62)
        for part in self._blocks:
            tally.add(part)
        self._blocks.clear()
        if tally.count:
            moments = (tally.mean, tally.u) if self._has_variance else (0.0, 0.0)
            step = np.array([*moments, *tally.order_statistics().symmetric()]) - self._mean
            self._count += 1
            self._mean += step / self._count
            with np.errstate(all="ignore"):
                self._squares += step**2 * (1 - 1 / self._count)

    def is_within(self, tolerance: float) -> bool:
        if self._count < _FEWEST_SEQUENCES:
            return False
        variance_of_mean = self._squares.max() / (self._count - 1) / self._count
        return 2 * math.sqrt(variance_of_mean) <= tolerance
