"""Global consumer's and producer's risks for a process (JCGM 106 9.5)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.model.distributions import Shape
from engine.support.arrays import Array, Interval
from engine.support.statistics import student

_REACH = 37.0  # The largest normal score. Beyond it the density underflows.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


@dataclass(frozen=True)
class Process:
    mean: float
    sd: float
    distribution: str = "normal"

    def at_score(self, z: Array) -> Array:
        shape = Shape(self.distribution, self.sd / self.mean if self.mean else 0.0)
        return self.mean + self.sd * shape.quantiles(z)

    def score(self, x: Array) -> Array:
        """The normal score of x: the inverse of `at_score`."""
        if self.distribution == "normal":
            return (x - self.mean) / self.sd
        ratio, spread = np.maximum(x, 0) / self.mean, (self.sd / self.mean) ** 2
        if self.distribution == "lognormal":
            variance = math.log1p(spread)
            with np.errstate(divide="ignore"):
                return np.asarray((np.log(ratio) + variance / 2) / math.sqrt(variance))
        below = special.gammainc(1 / spread, ratio / spread)
        above = special.gammaincc(1 / spread, ratio / spread)
        return np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))


def within(
    interval: tuple[Array | float, Array | float], centre: Array, u: Array, dof: Array
) -> Array:
    """The probability that centre + u·t lies in the interval, precise in either far tail."""
    with np.errstate(all="ignore"):
        low, high = ((limit - centre) / u for limit in interval)
    sign = np.where(low > 0, -1, 1)
    chance = np.abs(student.cdf(sign * high, dof) - student.cdf(sign * low, dof))
    return np.where(u > 0, chance, (interval[0] <= centre) & (centre <= interval[1]))


def global_risks(
    process: Process, tolerance: Interval, acceptance: Interval | None, u: float, dof: float
) -> tuple[float, float]:
    """The consumer's and the producer's risk.

    An adaptive rule can step over a narrow peak, so the integral is cut into panels that follow
    both scales: the process's quantiles, and multiples of u around each acceptance limit.
    """
    multiples = u * 2.0 ** np.arange(-1, 40, 0.5)
    marks = [np.array(tolerance)]
    marks += [limit + np.r_[0, multiples, -multiples] for limit in acceptance or ()]
    scores = np.r_[process.score(np.concatenate(marks)), np.arange(-_REACH, _REACH + 0.1, 0.5)]
    edges = np.unique(np.clip(scores, -_REACH, _REACH))
    half = np.diff(edges)[:, None] / 2
    z = edges[:-1, None] + half * (1 + _NODES)
    chance = half * _WEIGHTS * np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    low, high = process.score(np.array(tolerance))
    conforms = (low <= z) & (z <= high)
    if acceptance is None:
        return 0.0, float(chance[conforms].sum())
    x, scatter = process.at_score(z), (np.array(u), np.array(dof))
    accepted = within(acceptance, x[~conforms], *scatter)
    outside = [(-math.inf, acceptance[0]), (acceptance[1], math.inf)]
    rejected = sum(within(side, x[conforms], *scatter) for side in outside if side[0] < side[1])
    return float((chance[~conforms] * accepted).sum()), float((chance[conforms] * rejected).sum())
