"""Outlier rules. Each returns which values it removes."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import special

from engine.support.arrays import Array, Mask
from engine.support.statistics import student

_ALPHA = 0.05  # two-sided
_LARGEST_PAIRED = 200


def grubbs_critical(n: int, alpha: float = _ALPHA) -> float:
    """The critical value of |x − mean|/s for the farthest value (Grubbs 1969)."""
    t = float(student.quantile(alpha / (2 * n), n - 2))
    return (n - 1) / math.sqrt(n) * math.sqrt(t**2 / (n - 2 + t**2))


def grubbs(values: Array) -> Mask:
    return _one_at_a_time(values, grubbs_critical)


def grubbs_tabulated(values: Array, alpha: float) -> Mask:
    """The outliers by Grubbs's test as ISO 5725-2 tabulates it.

    The table's 1.155 for three readings cannot be exceeded, so none of three is removed.
    """
    return _one_at_a_time(values, lambda n: grubbs_critical(n, alpha) if n > 3 else math.inf)


def chauvenet(values: Array) -> Mask:
    """The outliers by Chauvenet's criterion.

    A value is removed if fewer than half a value is expected as far from the mean.
    """
    return _one_at_a_time(values, lambda n: -float(special.ndtri(0.25 / n)))


def grubbs_paired(values: Array, alpha: float = _ALPHA) -> Mask:
    """The two highest or the two lowest values, if Grubbs's paired test rejects them."""
    n, removed = len(values), np.zeros(len(values), bool)
    if 4 <= n <= _LARGEST_PAIRED and np.ptp(values) > 0:
        order = np.argsort(values, kind="stable")
        pair, rest = min(
            (order[:2], order[2:]), (order[-2:], order[:-2]), key=lambda part: values[part[1]].var()
        )
        ratio = values[rest].var() * (n - 2) / (values.var() * n)
        removed[pair] = ratio < grubbs_paired_critical(n, alpha)
    return removed


@cache
def grubbs_paired_critical(n: int, alpha: float = _ALPHA) -> float:
    """The critical value of Grubbs's paired test, from the exact distribution of its statistic.

    The statistic is the sum of squares without the pair, divided by that of all the values.

    In polar coordinates (ρ, θ) of the pair's mean and difference, relative to the root sum of
    squares S of the other m values, P(ρ² > t) = (1 + t)^(−(m − 1)/2). The pair is the highest
    two when ρ·g(θ) exceeds D, the others' largest deviation over S (Grubbs 1950).
    """
    from scipy.optimize import brentq

    m = n - 2
    deviations, chances = _largest_deviation(m)
    widest = math.atan(math.sqrt(n / m))
    theta = (np.arange(400) + 0.5) / 400 * widest
    g = np.cos(theta) * math.sqrt(n / (2 * m)) - np.sin(theta) / math.sqrt(2)
    highest = (1 + np.outer(deviations, 1 / g) ** 2) ** (-(m - 1) / 2)

    def excess(ratio: float) -> float:
        both = chances @ np.minimum(highest, ratio ** ((m - 1) / 2)).mean(axis=1)
        return float(math.comb(n, 2) * widest / math.pi * both - alpha / 2)

    return float(brentq(excess, 1e-12, 1))


def _largest_deviation(m: int) -> tuple[Array, Array]:
    """The values and probabilities of (max − mean)/√(sum of squares) for m normal values."""
    deviations, chances = np.array([math.sqrt(0.5)]), np.ones(1)
    for size in range(3, m + 1):  # Each pass adds one value, as the largest.
        start = math.atan(deviations[0] * math.sqrt((size - 1) / size))
        angle = start + (np.arange(2000) + 0.5) / 2000 * (math.pi / 2 - start)
        exceeds = np.tan(angle) * math.sqrt(size / (size - 1))
        is_largest = np.interp(exceeds, deviations, np.cumsum(chances) - chances / 2, right=1)
        chances = np.cos(angle) ** (size - 3) * is_largest
        deviations, chances = np.sin(angle) * math.sqrt((size - 1) / size), chances / chances.sum()
    return deviations, chances


def beyond_mad(values: Array) -> Mask:
    """The values more than five unscaled median absolute deviations from the median."""
    distance = np.abs(values - np.median(values))
    return np.asarray(distance > 5 * np.median(distance) * (1 + 1e-12))


def beyond_fences(values: Array) -> Mask:
    """The values more than 1.5 interquartile ranges outside the quartiles (Tukey)."""
    low, high = np.percentile(values, [25, 75])
    return np.asarray(np.abs(values - (low + high) / 2) > 2 * (high - low) * (1 + 1e-12))


def _one_at_a_time(values: Array, critical: Callable[[int], float]) -> Mask:
    kept = np.arange(len(values))
    while len(kept) >= 3 and np.ptp(rest := values[kept]) > 0:
        scores = np.abs(rest - rest.mean()) / rest.std(ddof=1)
        if scores.max() <= critical(len(kept)):
            break
        kept = np.delete(kept, scores.argmax())
    return ~np.isin(np.arange(len(values)), kept)
