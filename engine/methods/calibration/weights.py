"""How the variance of a response changes along the curve."""

import math
from dataclasses import dataclass

import numpy as np

from engine.methods.calibration.standards import Level, Standards
from engine.support.arrays import Array
from engine.support.problems import Refusal


@dataclass(frozen=True)
class PowerLaw:
    """The variance as a power of the mean response: s² = κ1·ȳ^κ2 (Farias et al. 2015)."""

    kappa1: float
    kappa2: float


@dataclass(frozen=True)
class Weighting:
    scheme: str
    power_law: PowerLaw | None = None
    table: tuple[Array, Array] | None = None  # The levels' x, and their variances.

    def variance(self, x: Array, y: Array) -> Array:
        """The relative variance at a level or a sample, or NaN where the scheme gives none."""
        x, y = np.broadcast_arrays(x, y)
        with np.errstate(all="ignore"):
            if self.table:
                variance = np.interp(x, *self.table)
            elif self.power_law:
                variance = np.where(y > 0, self.power_law.kappa1 * y**self.power_law.kappa2, 0.0)
            elif self.scheme == "none":
                variance = np.ones(x.shape)
            else:
                variance = {"1/x": x, "1/x^2": x**2, "1/y": y, "1/y^2": y**2}[self.scheme]
            return np.where((variance > 0) & np.isfinite(variance), variance, np.nan)


def weighting(scheme: str, standards: Standards) -> tuple[Weighting, Array]:
    """The scheme fitted to the standards, and the variance that it gives each reading."""
    levels = standards.levels()
    x = np.array([level.x for level in levels])
    for name, numbers, power in (("known", standards.u_y, 2), ("stated", standards.weights, -1)):
        if numbers is not None:
            known = Standards(standards.x, numbers**power).levels()
            table = (x, np.array([level.mean for level in known]))
            return Weighting(name, table=table), numbers**power
    result = Weighting(scheme)
    if scheme == "replicates":
        measured = np.array([_variance(item, scheme) for item in levels])
        result = Weighting(scheme, table=(x, measured))
    elif scheme == "power-law":
        result = Weighting(scheme, power_law=_power_law(levels))
    variances = result.variance(x, np.array([level.mean for level in levels]))
    for level, variance in zip(levels, variances, strict=True):
        if np.isnan(variance):
            raise _no_weight(scheme, level)
    return result, standards.of_level(variances)


def _power_law(levels: list[Level]) -> PowerLaw:
    usable = [level for level in levels if level.is_intact and len(level.y) > 1]
    for level in usable:
        if level.mean <= 0:
            raise _no_weight("power-law", level)
    if len({level.mean for level in usable}) < 2:
        raise _refusal(
            "power-law weights need at least two levels with replicates that lost no reading",
            "measure replicates, or use weights such as 1/y",
        )
    variances = [_variance(level, "power-law") for level in usable]
    slope, intercept = np.polyfit(np.log([level.mean for level in usable]), np.log(variances), 1)
    return PowerLaw(math.exp(min(intercept, 700)), float(slope))


def _variance(level: Level, scheme: str) -> float:
    if not level.variance:
        cause = "zero variance" if len(level.y) > 1 else "only one reading"
        raise _refusal(
            f"the level x = {level.x:g} has {cause}, so '{scheme}' gives it no weight",
            "record replicates with more digits, or use weights such as 1/y",
        )
    return level.variance


def _no_weight(scheme: str, level: Level) -> Refusal:
    cause = "x" if "x" in scheme else f"its mean response, {level.mean:g},"
    return _refusal(
        f"the weight '{scheme}' is undefined at x = {level.x:g}, as {cause} is zero or negative",
        "leave the blank out, or use weights that are defined for it, such as 'replicates'",
    )


def _refusal(message: str, fix: str) -> Refusal:
    return Refusal("bad-calibration", message, fix, key="weights")
