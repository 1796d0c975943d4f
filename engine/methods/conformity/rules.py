"""Decision rules, on arrays of results."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.methods.conformity.global_risk import within
from engine.methods.conformity.guard_bands import guard_bands
from engine.methods.conformity.requirement import TWO_SIDED, Measured, Requirement
from engine.model.findings import Findings, at_row
from engine.support.arrays import Array, Mask
from engine.support.statistics import student


@dataclass(frozen=True)
class Decisions:
    measured: Measured
    decision: NDArray[np.str_]
    probability: Array  # The probability of conformity.
    # `low` and `high` are the acceptance limits, or NaN where the guard bands leave nothing.
    low: Array
    high: Array
    lower: Array  # `lower` and `upper` are the tolerance limits.
    upper: Array

    def requirement(self, stated: Requirement, row: int) -> Requirement:
        return replace(stated, lower=at_row(self.lower, row), upper=at_row(self.upper, row))


def decide(requirement: Requirement, measured: Measured, findings: Findings) -> Decisions:
    lower, upper = (limit.at(measured.value, measured.known) for limit in requirement.limits)
    message = "the lower limit is not below the upper one, or a limit's formula has no value"
    problem = requirement.location.error(
        "bad-conformity", message, "check the values in them; abs(...) gives a size"
    )
    findings.add(~(lower < upper) & ~findings.failed(), problem)
    if requirement.rule in TWO_SIDED:
        message = (
            f"the rule '{requirement.rule}' is meant for U at 95 % coverage, and this U is not"
        )
        fix = "set 'coverage: {probability: 0.95}', or choose another rule"
        warning = requirement.location.warning("rule-coverage", message, fix)
        findings.add(abs(measured.coverage - 0.95) > 0.011, warning)

    def slack(limit: Array | float) -> Array:
        """The margin that keeps a value on a limit inside, though neither is exact in binary."""
        own = np.where(measured.is_imprecise, 0.0, 1e-15 * np.abs(limit))
        return measured.rounding_error + own + 1e-12 * measured.u

    def is_inside(low: Array | float, high: Array | float) -> Mask:
        return (measured.value >= low - slack(low)) & (measured.value <= high + slack(high))

    with np.errstate(all="ignore"):
        bands = guard_bands(requirement, (lower, upper), measured, findings)
        below, above = (requirement.inwards * band for band in bands)
        low, high = lower + below, upper - above
        is_empty = ~(low <= high + slack(high))
        decision = np.where(is_inside(low, high) & ~is_empty, "pass", "fail")
        # This rule follows ILAC G8. Guard bands that overlap rule out only a plain pass.
        if requirement.rule == "non-binary":
            # Where no band inside the limits meets the risk, one tail still sets the band outside
            # them.
            if requirement.risk is not None:
                outside = -student.quantile(requirement.risk, measured.dof) * measured.u
                below = above = np.where(np.isnan(below), outside, below)
            zones = [
                is_inside(low, high),
                is_inside(lower, upper),
                is_inside(lower - below, upper + above),
            ]
            decision = np.select(zones, ["pass", "conditional-pass", "conditional-fail"], "fail")
        chance = within((lower, upper), measured.value, measured.u, measured.dof)
    return Decisions(
        measured,
        decision,
        np.where(measured.u > 0, chance, is_inside(lower, upper)),
        np.where(is_empty, np.nan, low),
        np.where(is_empty, np.nan, high),
        lower,
        upper,
    )
