"""What a Monte Carlo run is given, and what it finds."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from engine.methods.montecarlo.verdict import Verdict, is_skewed
from engine.support.arrays import Interval
from engine.support.result_fields import ReportOnly

Progress = Callable[[int, int | None], None]  # trials done, and in all if that is known


@dataclass(frozen=True)
class RunPlan:
    trials: int | None = 10**6  # None: adaptive
    seed: int = 1
    digits: int = 2
    goes_on: bool = False  # past `trials`, while a verdict is inconclusive


@dataclass(frozen=True)
class GumResult:
    """A measurand, with the GUM's result that is to be validated."""

    name: str
    u: float
    interval: Interval
    probability: float
    tolerance: Interval = (-math.inf, math.inf)  # of a conformity decision
    rounding_error: float = 0.0
    is_imprecise: bool = False  # u is near the spacing of doubles
    has_finite_dof: bool = False  # in any input
    offset: float = 0.0  # of a linear model's mean, as inputs lie off their limits' middle


@dataclass(frozen=True)
class Histogram:
    edges: tuple[float, ...]
    density: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class MonteCarloResult:
    trials: int
    seed: int
    mean: float
    u: float
    symmetric: Interval
    shortest: Interval
    tolerance: float
    d_low: float
    d_high: float
    verdict: Verdict
    gum_coverage: float
    report: Literal["gum", "monte-carlo"] = "gum"
    statement: str = ""
    undefined: int  # trials in which the equation had no finite value
    correlations: dict[str, float]  # with the other measurands
    has_variance: ReportOnly[bool]
    is_stable: ReportOnly[bool]  # False if an adaptive run met its ceiling
    conforming: ReportOnly[float]
    histogram: ReportOnly[Histogram]
    least_half_width: ReportOnly[float] = 0.0  # of the interval in its statement: the CMC
    cause: ReportOnly[str] = ""  # of a difference from the GUM: dof, nonlinear, shape or precision

    @property
    def half_width(self) -> float:
        return (self.symmetric[1] - self.symmetric[0]) / 2

    def confirms(self, conforming: float) -> bool:
        """Whether it finds this probability of conformity, to 0.001 and three standard errors."""
        noise = 3 * math.sqrt(conforming * (1 - conforming) / self.trials)
        return abs(conforming - self.conforming) <= noise + 0.001

    @property
    def is_skewed(self) -> bool:
        return is_skewed(self.symmetric, self.shortest)
