"""What a Monte Carlo run is given, and what it finds."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from engine.methods.montecarlo.verdict import Verdict, is_skewed
from engine.support.arrays import Interval
from engine.support.result_fields import ReportOnly

# A callback that is given the trials done so far, and their total if that is known.
Progress = Callable[[int, int | None], None]


@dataclass(frozen=True)
class RunPlan:
    trials: int | None = 10**6  # None asks for an adaptive run.
    seed: int = 1
    digits: int = 2
    goes_on: bool = False  # Whether to run past `trials` while a verdict is inconclusive.


@dataclass(frozen=True)
class GumResult:
    """A measurand, with the GUM's result that is to be validated."""

    name: str
    u: float
    interval: Interval
    probability: float
    tolerance: Interval = (-math.inf, math.inf)  # The limits of a conformity decision.
    rounding_error: float = 0.0
    is_imprecise: bool = False  # Whether u is so small that it nears the spacing of doubles.
    has_finite_dof: bool = False  # Whether any input has finite degrees of freedom.
    # How far a linear model's mean lies from the estimate, because some inputs are not in the
    # middle of their limits.
    offset: float = 0.0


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
    undefined: int  # The number of trials in which the equation had no finite value.
    correlations: dict[str, float]  # The correlation with each of the other measurands.
    has_variance: ReportOnly[bool]
    is_stable: ReportOnly[bool]  # False if an adaptive run reached its most trials first.
    conforming: ReportOnly[float]
    histogram: ReportOnly[Histogram]
    # The CMC, which is the smallest half-width that the interval in the statement may have.
    least_half_width: ReportOnly[float] = 0.0
    # Why the result differs from the GUM's: dof, nonlinear, shape or precision.
    cause: ReportOnly[str] = ""

    @property
    def half_width(self) -> float:
        return (self.symmetric[1] - self.symmetric[0]) / 2

    def confirms(self, conforming: float) -> bool:
        """Whether the run confirms a probability of conformity.

        The two may differ by 0.001 plus three standard errors.
        """
        noise = 3 * math.sqrt(conforming * (1 - conforming) / self.trials)
        return abs(conforming - self.conforming) <= noise + 0.001

    @property
    def is_skewed(self) -> bool:
        return is_skewed(self.symmetric, self.shortest)
