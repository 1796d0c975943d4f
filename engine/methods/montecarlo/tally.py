"""What is kept of the trials: moments, a histogram and the two tails, never the whole sample."""

import math
from dataclasses import dataclass

import numpy as np

from engine.support.arrays import Array, Interval

_BINS = 80


@dataclass(frozen=True)
class BlockSummary:
    """The summary of one block of one measurand's values."""

    count: int  # The number of finite values.
    mean: float
    spread: float  # The standard deviation of those values, with the divisor `count`.
    # The lowest values in rising order, and the highest in falling order.
    tails: tuple[Array, Array]
    below: Array  # How many values lie below each edge of the histogram.
    within: tuple[int, ...]  # How many lie in the tolerance, and in the GUM's interval.


@dataclass(frozen=True)
class Summariser:
    """Reduces a block of values to a `BlockSummary`.

    The settings are fixed before the run, so that every thread gives the same summary.
    """

    probability: float
    edges: Array
    intervals: tuple[Interval, Interval]  # The tolerance, and the GUM's coverage interval.

    @staticmethod
    def from_pilot(
        values: Array, probability: float, tolerance: Interval, gum: Interval
    ) -> "Summariser":
        finite = values[np.isfinite(values)]
        rim = min((1 - probability) / 20, 0.002)
        low, high = np.quantile(finite, [rim, 1 - rim]) if len(finite) else (0.0, 0.0)
        margin = 0.12 * (high - low)
        return Summariser(
            probability, np.linspace(low - margin, high + margin, _BINS + 1), (tolerance, gum)
        )

    def __call__(self, values: Array) -> BlockSummary:
        # One sort, which NumPy vectorises, gives the tails, the histogram and the NaN at once.
        ordered = np.sort(values)
        ordered = ordered[ordered.searchsorted(-np.inf, "right") : ordered.searchsorted(np.inf)]
        count = len(ordered)
        # A shortest interval may put all of 1 − p in one tail; 8σ more covers any one block.
        expected = count * (1 - self.probability)
        kept = math.ceil(expected + 8 * math.sqrt(expected * self.probability) + 16)
        tails = ordered[:kept].copy(), ordered[::-1][:kept].copy()
        below = ordered.searchsorted(self.edges).astype(float)
        within = tuple(
            int(ordered.searchsorted(high, "right") - ordered.searchsorted(low))
            for low, high in self.intervals
        )
        if not count or ordered[0] == ordered[-1]:
            return BlockSummary(
                count, float(ordered[0]) if count else 0.0, 0.0, tails, below, within
            )
        with np.errstate(all="ignore"):
            mean, scale = float(ordered.mean()), float(ordered[-1] - ordered[0])
            ordered -= mean
            ordered *= 1 / scale
            spread = scale * math.sqrt(np.einsum("i,i", ordered, ordered) / count)
        return BlockSummary(count, mean, spread, tails, below, within)


class Tally:
    """The running totals of one measurand.

    Blocks are added in order, so that the sums do not depend on which thread finished first.
    """

    def __init__(self, summariser: Summariser, capacity: int) -> None:
        self.summariser, self._capacity = summariser, capacity
        self.count = self.conforming = self.covered = 0
        self.mean = self._spread = 0.0
        self.below = np.zeros(len(summariser.edges))
        self._tails: list[tuple[Array, Array]] = []
        self._stride, self._held = 1, 0

    @property
    def u(self) -> float:
        return self._spread * math.sqrt(self.count / max(self.count - 1, 1))

    def add(self, block: BlockSummary) -> None:
        if block.count:  # Chan, Golub and LeVeque's update
            weight = block.count / (self.count + block.count)
            step = block.mean - self.mean
            self._spread = math.hypot(
                self._spread * math.sqrt(1 - weight),
                block.spread * math.sqrt(weight),
                step * math.sqrt(weight * (1 - weight)),
            )
            self.mean += step * weight
        self.count += block.count
        self.conforming += block.within[0]
        self.covered += block.within[1]
        self.below += block.below
        self._tails.append(_thinned(block.tails, len(self._tails) % self._stride, self._stride))
        self._held += len(self._tails[-1][0])
        if 2 * self._held > self._capacity:
            # Keep every other order statistic. Blocks take turns at the offset, so no bias enters.
            for index, tails in enumerate(self._tails):
                self._tails[index] = _thinned(tails, index // self._stride % 2, 2)
            self._stride *= 2
            self._held = sum(len(low) for low, _ in self._tails)

    def order_statistics(self) -> "OrderStatistics":
        low, high = (np.concatenate([tails[side] for tails in self._tails]) for side in (0, 1))
        low.sort()
        high.sort()
        return OrderStatistics(
            low, high[::-1], self.count, self._stride, self.summariser.probability
        )


@dataclass(frozen=True)
class OrderStatistics:
    low: Array  # The lower tail, in rising order.
    high: Array  # The upper tail, in falling order.
    count: int
    stride: int  # Each value that is kept stands for this many trials.
    probability: float

    @property
    def _outside(self) -> int:
        """The number of values outside the coverage interval: M − q of JCGM 101 7.7.2."""
        size = round(self.count / self.stride)
        return max(1, size - math.floor(self.probability * size + 0.5))

    def symmetric(self) -> Interval:
        r = (self._outside + 1) // 2
        return float(self.low[r - 1]), float(self.high[self._outside - r])

    def shortest(self) -> Interval:
        lows, highs = self.low[: self._outside], self.high[: self._outside][::-1]
        best = int(np.argmin(highs - lows))
        return float(lows[best]), float(highs[best])

    def symmetric_ranges(self, sigmas: float) -> tuple[Interval, Interval]:
        """The range in which sampling noise lets each end of the symmetric interval lie.

        The ranges follow from the binomial distribution of the ranks.
        """
        tail = (1 - self.probability) / 2
        reach = sigmas * math.sqrt(self.count * tail * (1 - tail)) / self.stride
        middle = self._outside / 2
        outer = max(0, math.floor(middle - reach) - 1)
        inner = min(len(self.low) - 1, len(self.high) - 1, math.ceil(middle + reach))
        low, high = self.low[[outer, inner]].tolist(), self.high[[inner, outer]].tolist()
        return (low[0], low[1]), (high[0], high[1])


def _thinned(tails: tuple[Array, Array], offset: int, stride: int) -> tuple[Array, Array]:
    if stride == 1:
        return tails
    return tails[0][offset::stride].copy(), tails[1][offset::stride].copy()
