"""What a decision is made from: the limits with their rule, and the measured result."""

import math
from dataclasses import dataclass

from engine.methods.conformity.global_risk import Process
from engine.notation.grammar.amount import Amount, Known
from engine.support.arrays import Array, Mask
from engine.support.problems import Location

GUARDED = ("guarded-acceptance", "guarded-rejection", "non-binary")


TWO_SIDED = ("rss", "dobbert")


@dataclass(frozen=True)
class Requirement:
    rule: str
    location: Location
    lower: float = -math.inf  # `lower` and `upper` are the limits for one row.
    upper: float = math.inf
    risk: float | None = None
    guard_factor: float | None = None
    guard_band: tuple[Amount, Amount] | None = None
    consumer_risk: float | None = None
    process: Process | None = None
    # The limits as they were stated, from which those of any row follow.
    limits: tuple[Amount, Amount] = (Amount(-math.inf), Amount(math.inf))
    band_text: str = ""  # The guard band as it was written.

    @property
    def half_tolerance(self) -> float:
        return (self.upper - self.lower) / 2

    @property
    def inwards(self) -> int:
        """1 if the guard bands lie inside the tolerance, and -1 if they lie outside it."""
        return -1 if self.rule == "guarded-rejection" else 1


@dataclass(frozen=True)
class Measured:
    value: Array
    u: Array
    expanded: Array
    coverage: Array
    dof: Array
    rounding_error: Array
    is_imprecise: Mask
    known: Known
