"""How far a series' own correlation raises the variance of its mean (after Zhang 2006)."""

import numpy as np

from engine.support.arrays import Array

FEWEST_READINGS = 50
_Z = 1.96


def autocorrelations(readings: Array) -> Array:
    """The autocorrelations r_k at the lags from 1 to n/4."""
    n, centred = len(readings), readings - readings.mean()
    if not np.ptp(readings):
        return np.zeros(n // 4)
    sums = np.fft.irfft(np.abs(np.fft.rfft(centred / np.ptp(readings), 2 * n)) ** 2)
    return np.asarray(sums[1 : n // 4 + 1] / sums[0])


def variance_ratio(readings: Array) -> float:
    """The ratio R in u² = s²R/n, which is never taken below 1."""
    n, r = len(readings), autocorrelations(readings)
    spread = np.sqrt((1 + 2 * (np.cumsum(r**2) - r**2)) / n)
    last = int(np.flatnonzero(np.abs(r) > _Z * spread).max(initial=-1)) + 1
    return max(1 + 2 / n * float((n - np.arange(1, last + 1)) @ r[:last]), 1.0)


def is_plainly_correlated(readings: Array) -> bool:
    """Whether autocorrelation would raise the u of the mean by a third or more.

    A far lag alone is too often chance, so the first lag must be significant too.
    """
    if len(readings) < FEWEST_READINGS or autocorrelations(readings)[0] < _Z / len(readings) ** 0.5:
        return False
    return variance_ratio(readings) >= (4 / 3) ** 2
