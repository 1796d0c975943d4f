"""The numerical tolerance (JCGM 101 7.9.2), stability (7.9.4) and the verdict (clause 8)."""

import math
from decimal import Context
from typing import Literal

import numpy as np
from scipy import special

from engine.methods.montecarlo.tally import BlockSummary, OrderStatistics, Summariser, Tally
from engine.support.arrays import Interval

Verdict = Literal["validated", "not-validated", "inconclusive"]

# JCGM 101 allows a stop after two sequences, but two agree by chance too often.
_FEWEST_SEQUENCES = 10
_MATERIAL = 0.05  # A share of U. Rounding U for a report may change it by as much.
# Above this ratio of lengths, the shortest interval differs from the symmetric one mostly by
# sampling noise.
_CLEARLY_SHORTER = 0.99


def numerical_tolerance(u: float, digits: int) -> float:
    """Half a unit in the last of `digits` significant digits of u."""
    if not 0 < u < math.inf:
        return 0.0
    leading = Context(prec=digits).create_decimal(f"{u:.11e}").adjusted()
    return float(f"5e{leading - digits}")


def verdict(gum: Interval, order: OrderStatistics, tolerance: float, looks: int = 1) -> Verdict:
    """Compare each end of the GUM interval with the range in which the Monte Carlo end may lie.

    `looks` is the number of times that one run may make this comparison.
    """
    slack = tolerance + math.ulp(max(map(abs, gum)))
    # Repeated comparisons share the chance of error of a single one (Bonferroni).
    accept, reject = (
        z if looks == 1 else -float(special.ndtri(special.ndtr(-z) / looks)) for z in (2, 3)
    )
    # At 2σ, noise alone would reject an exact interval in one run of ten.
    pairs = zip(gum, order.symmetric_ranges(reject), strict=True)
    if any(end < low - slack or end > high + slack for end, (low, high) in pairs):
        return "not-validated"
    pairs = zip(gum, order.symmetric_ranges(accept), strict=True)
    if all(max(abs(end - low), abs(end - high)) <= slack for end, (low, high) in pairs):
        return "validated"
    return "inconclusive"


def differs_materially(gum: Interval, symmetric: Interval) -> bool:
    gap = max(abs(own - other) for own, other in zip(gum, symmetric, strict=True))
    return gap > _MATERIAL * (gum[1] - gum[0]) / 2


def is_skewed(symmetric: Interval, shortest: Interval) -> bool:
    """Whether the shortest interval is the one to report."""
    return shortest[1] - shortest[0] < _CLEARLY_SHORTER * (symmetric[1] - symmetric[0])


class Stability:
    """The scatter of y, u and the interval's ends from one sequence of trials to the next."""

    def __init__(self, summariser: Summariser, has_variance: bool) -> None:
        self._summariser, self._has_variance = summariser, has_variance
        self._blocks: list[BlockSummary] = []
        self._count = 0
        self._mean, self._squares = np.zeros((2, 6))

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
            order = tally.order_statistics()
            step = np.array([*moments, *order.symmetric(), *order.shortest()]) - self._mean
            self._count += 1
            self._mean += step / self._count
            with np.errstate(all="ignore"):
                self._squares += step**2 * (1 - 1 / self._count)

    def is_within(self, tolerance: float) -> bool:
        if self._count < _FEWEST_SEQUENCES:
            return False
        low, high, *shortest = self._mean[2:].tolist()
        is_reported = is_skewed((low, high), (shortest[0], shortest[1]))
        is_reported &= differs_materially(self._summariser.intervals[1], (low, high))
        variance_of_mean = (
            self._squares[: 6 if is_reported else 4].max() / (self._count - 1) / self._count
        )
        return 2 * math.sqrt(variance_of_mean) <= tolerance
