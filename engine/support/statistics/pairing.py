"""Whether series of equal length move together more than chance would have them.

The statistic is the sum of −ln(1 − r²) over the pairs of series. For independent normal series
its distribution depends only on their number and their length, so it is simulated from those.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from engine.support.arrays import Array

_DRAWS = 10_000
_LONGEST_SIMULATED = 30  # In longer series, (n − 2.5)·t is χ² with a dof for each pair (Bartlett).
_DIGITS = 12


def correlations(series: Array) -> Array:
    """Of series along the first axis. Readings that are coarsely rounded agree by chance, so the
    variance of that rounding (GUM F.2.2.1) is added to each."""
    deviations = series - series.mean(axis=1, keepdims=True)
    rounding = np.array([_step(own) ** 2 / 12 for own in series]) * (series.shape[1] - 1)
    sizes = np.sqrt((deviations**2).sum(axis=1) + rounding)
    return np.asarray(deviations @ deviations.T / np.outer(sizes, sizes))


def chance_of(sets: Sequence[Array]) -> float:
    """The p-value for several sets of series together, as those of a calibration's points."""
    generator, observed, by_chance = np.random.default_rng(0), 0.0, np.zeros(_DRAWS)
    for series in sets:
        observed += float(_statistic(correlations(series)))
        by_chance += generator.permutation(_by_chance(*series.shape))
    return float((by_chance >= observed).mean())


def _statistic(r: Array) -> Array:
    above = np.triu_indices(r.shape[-1], 1)
    return np.asarray(-np.log(np.maximum(1 - r[..., *above] ** 2, 1e-16)).sum(axis=-1))


@cache
def _by_chance(count: int, length: int) -> Array:
    generator = np.random.default_rng(1)
    if length > _LONGEST_SIMULATED:
        return generator.chisquare(count * (count - 1) // 2, _DRAWS) / (length - 2.5)
    # The deviations from a mean point in any direction of n − 1 dimensions alike.
    directions = generator.standard_normal((_DRAWS, count, length - 1))
    directions /= np.linalg.norm(directions, axis=-1, keepdims=True)
    return _statistic(directions @ directions.swapaxes(1, 2))


def _step(readings: Array) -> float:
    """The largest of 1, 2 and 5 times a power of ten that divides all their differences."""
    differences = np.abs(readings[1:] - readings[0])
    top = int(np.floor(np.log10(differences.max())))
    for step in (
        size * 10.0**power for power in range(top, top - _DIGITS, -1) for size in (5, 2, 1)
    ):
        counts = differences / step
        if np.abs(counts - counts.round()).max() < 1e-4:
            return step
    return 0.0
