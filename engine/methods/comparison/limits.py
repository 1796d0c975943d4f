"""The three ways to set limits, and the share of the data that they leave outside."""

import math
from dataclasses import dataclass, field
from functools import cache
from typing import Generic, TypeVar

import numpy as np
from scipy import special

from engine.methods.comparison.screening import RULES, Round, screen
from engine.support.arrays import Array, Interval
from engine.support.problems import Location, Problem, Refusal
from engine.support.result_fields import ReportOnly, Section

T = TypeVar("T")

_CLAIMED = 0.05  # The share of the data that the limits claim to leave outside.
_ENOUGH_FOR_PERCENTILES = 40


@dataclass(frozen=True)
class History:
    differences: Array  # in %
    method: str
    screening: str = "auto"
    holdout: float = 0.0
    seed: int = 1
    validation: Array | None = None
    description: str = ""


@dataclass(frozen=True)
class Outside(Generic[T]):
    kept: T
    all: T
    validation: Section[T] = None


@dataclass(frozen=True)
class Alternative:
    kept: int
    limits: Interval


@dataclass(frozen=True, kw_only=True)
class ComparisonResult:
    description: ReportOnly[str]
    method: str
    n: int
    kept: int
    n_validation: Section[int] = None
    screening: tuple[Round, ...]
    mean: float
    percentiles: Interval
    limits: Interval
    outside: Outside[float]
    outside_intervals: Outside[Interval]  # These are Clopper–Pearson intervals at 95 %.
    alternatives: dict[str, Alternative | None]  # The limits under each screening rule.
    values: ReportOnly[Array] = field(repr=False, compare=False)
    kept_values: ReportOnly[Array] = field(repr=False, compare=False)


def compare(history: History) -> ComparisonResult:
    values, validation = history.differences, history.validation
    if history.holdout:
        places = np.random.default_rng(history.seed).permutation(len(values))
        is_held = places < max(1, round(history.holdout * len(values)))
        values, validation = values[~is_held], values[is_held]
    kept, rounds = screen(values, history.screening)
    limits = _limits(kept, history.method)
    found = [
        _share_outside(part, limits) for part in (kept, values, validation) if part is not None
    ]
    return ComparisonResult(
        description=history.description,
        method=history.method,
        n=len(values),
        kept=len(kept),
        n_validation=None if validation is None else len(validation),
        screening=rounds,
        mean=float(kept.mean()),
        percentiles=_percentiles(kept),
        limits=limits,
        outside=Outside(*(share for share, _ in found)),
        outside_intervals=Outside(*(interval for _, interval in found)),
        alternatives={
            rule: _alternative(values, rule, history.method) for rule in ("auto", *RULES)
        },
        values=values,
        kept_values=kept,
    )


def cautions(name: str, result: ComparisonResult, place: Location) -> list[Problem]:
    found = []
    for data, share, interval in (
        ("screened", result.outside.kept, result.outside_intervals.kept),
        ("validation", result.outside.validation, result.outside_intervals.validation),
    ):
        if share and interval and interval[0] > _CLAIMED:
            fix = "look for a change in the process, or for outliers, and compare the screenings"
            if result.method == "guard-band":
                fix = "use 'method: percentile' or 'tolerance-interval', which hold their coverage"
            message = (
                f"{100 * share:.1f} % of the {data} data of {name} lie outside its limits "
                f"({100 * interval[0]:.1f} to {100 * interval[1]:.1f} %), clearly more than 5 %"
            )
            found.append(place.warning("low-coverage", message, fix))
    if result.method != "tolerance-interval" and result.kept < _ENOUGH_FOR_PERCENTILES:
        message = f"{result.kept} values are too few to place the 2.5th and 97.5th percentiles"
        fix = f"collect {_ENOUGH_FOR_PERCENTILES} or more, or use 'method: tolerance-interval'"
        found.append(place.warning("few-values", f"{message} of {name}", fix))
    return found


def guard_band_limits(mean: float, percentiles: Interval) -> Interval:
    """The limits by the rule of Orsay (2024), with its rounded constants.

    For each percentile P, u = P/1.96 and limit = mean + 1.64 u.
    """
    return mean + 1.64 * percentiles[0] / 1.96, mean + 1.64 * percentiles[1] / 1.96


@cache
def tolerance_factor(n: int) -> float:
    """The exact two-sided normal factor for 95 % content at 95 % confidence (ISO 16269-6)."""
    from scipy.optimize import brentq

    z, weights = np.polynomial.hermite_e.hermegauss(80)
    # The squared half-width that covers 95 % when the sample mean is off by z/√n.
    needed = special.chndtrix(1 - _CLAIMED, 1, z**2 / n)

    def confidence(k: float) -> float:
        return float(np.average(special.chdtrc(n - 1, (n - 1) * needed / k**2), weights=weights))

    return float(brentq(lambda k: confidence(k) - 0.95, 1, 100, xtol=1e-13))


def _percentiles(values: Array) -> Interval:
    low, high = np.percentile(values, [2.5, 97.5]).tolist()
    return low, high


def _limits(values: Array, method: str) -> Interval:
    mean = float(values.mean())
    if method == "guard-band":
        return guard_band_limits(mean, _percentiles(values))
    if method == "percentile":
        return _percentiles(values)
    half_width = tolerance_factor(len(values)) * float(values.std(ddof=1))
    return mean - half_width, mean + half_width


def _share_outside(values: Array, limits: Interval) -> tuple[float, Interval]:
    slack = 4 * math.ulp(max(map(abs, limits)))
    n, count = len(values), int(((values < limits[0] - slack) | (values > limits[1] + slack)).sum())
    low = special.betaincinv(count, n - count + 1, 0.025) if count else 0.0
    high = special.betaincinv(count + 1, n - count, 0.975) if count < n else 1.0
    return count / n, (float(low), float(high))


def _alternative(values: Array, screening: str, method: str) -> Alternative | None:
    try:
        kept = screen(values, screening)[0]
    except Refusal:
        return None
    return Alternative(len(kept), _limits(kept, method))
