"""What a decision is made from: the limits with their rule, and the measured result."""

import math
from dataclasses import dataclass

from engine.methods.conformity.global_risk import Process
from engine.notation.units.amounts import Amount, Known
from engine.support.arrays import Array, Mask
from engine.support.problems import Location

GUARDED = ("guarded-acceptance", "guarded-rejection", "non-binary")


TWO_SIDED = ("rss", "dobbert")


@dataclass(frozen=True)
class Requirement:
    rule: str
    location: Location
    lower: float = -math.inf  # in one row
    upper: float = math.inf
    risk: float | None = None
    guard_factor: float | None = None
    guard_band: tuple[Amount, Amount] | None = None
    consumer_risk: float | None = None
    process: Process | None = None
    limits: tuple[Amount, Amount] = (Amount(-math.inf), Amount(math.inf))  # for any row
    band_text: str = ""  # the guard band as it was written

    @property
    def half_tolerance(self) -> float:
        return (self.upper - self.lower) / 2

    @property
    def inwards(self) -> int:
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
