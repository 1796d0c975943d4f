"""Removing outliers from a history of differences, with a record of each round."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.support.arrays import Array, Mask
from engine.support.problems import Refusal
from engine.support.result_fields import Section
from engine.support.statistics import outliers

FEWEST_VALUES = 5
# Rounding leaves up to this much, in %, between differences that are equal in decimal.
_NO_SPREAD = 1e-11
_MOST_FOR_SHAPIRO_WILK = 50

RULES: dict[str, Callable[[Array], Mask]] = {
    "none": lambda values: np.zeros(len(values), bool),
    "mad": outliers.beyond_mad,
    "chauvenet": outliers.chauvenet,
    "grubbs": outliers.grubbs,
    "iqr": outliers.beyond_fences,
}


@dataclass(frozen=True)
class Lilliefors:
    critical: float
    normal: bool


@dataclass(frozen=True, kw_only=True)
class Round:
    n: int
    test: str
    statistic: float
    critical: float | None  # None for Shapiro–Wilk, which gives p
    p: Section[float] = None
    normal: bool
    lilliefors: Section[Lilliefors] = None
    rule: str
    removed: tuple[float, ...]


def screen(values: Array, screening: str) -> tuple[Array, tuple[Round, ...]]:
    """The values that are kept, and a record of each round.

    `auto` repeats until a round removes nothing, and a named rule acts once.
    """
    rounds: list[Round] = []
    while True:
        _check(values, after_screening=bool(rounds))
        if rounds and screening != "auto":
            return values, tuple(rounds)
        record, values = _round(values, screening)
        rounds.append(record)
        if not record.removed:
            return values, tuple(rounds)


def _round(values: Array, screening: str) -> tuple[Round, Array]:
    n = len(values)
    critical = p = lilliefors = None
    if n > _MOST_FOR_SHAPIRO_WILK:
        test = "kolmogorov-smirnov"
        statistic = _distance(values)
        critical = 1.36 / math.sqrt(n)
        normal = statistic <= critical
        stricter = _lilliefors_critical(n)
        lilliefors = Lilliefors(stricter, statistic <= stricter)
    else:
        from scipy import stats

        result = stats.shapiro((values - values.mean()) / values.std())
        test, statistic, p = "shapiro-wilk", float(result.statistic), float(result.pvalue)
        normal = p >= 0.05
    rule = screening
    if screening == "auto":
        rule = "chauvenet" if normal else "mad"
    spread = {"mad": np.median(np.abs(values - np.median(values))), "iqr": _quartile_range(values)}
    if spread.get(rule, math.inf) < _NO_SPREAD:
        raise Refusal(
            "bad-comparison",
            f"half or more of the differences equal {np.median(values):g}, so their "
            f"{rule.upper()} is zero and the rule would remove all the others",
            "record the differences with more digits, or set 'screening: none'",
        )
    removed = RULES[rule](values)
    record = Round(
        n=n,
        test=test,
        statistic=statistic,
        critical=critical,
        p=p,
        normal=normal,
        lilliefors=lilliefors,
        rule=rule,
        removed=tuple(values[removed].tolist()),
    )
    return record, values[~removed]


def _quartile_range(values: Array) -> float:
    return float(np.ptp(np.percentile(values, [25, 75])))


def _check(values: Array, after_screening: bool) -> None:
    which = "left after screening" if after_screening else "to set the limits"
    if len(values) < FEWEST_VALUES:
        raise Refusal(
            "bad-comparison",
            f"too few values: {len(values)} {which}, where at least {FEWEST_VALUES} are needed",
            "give a longer history (40 values or more), or a smaller 'holdout'",
        )
    if np.ptp(values) < _NO_SPREAD:
        raise Refusal(
            "bad-comparison",
            f"all the differences {which} are equal, so their MAD and spread are zero",
            "record the differences with more digits",
        )


def _distance(values: Array) -> float:
    """Kolmogorov–Smirnov's D from the normal with the data's own mean and s."""
    fitted = special.ndtr((np.sort(values) - values.mean()) / values.std(ddof=1))
    steps = np.linspace(0, 1, len(values) + 1)
    return float(max((steps[1:] - fitted).max(), (fitted - steps[:-1]).max()))


def _lilliefors_critical(n: int) -> float:
    """The D at which Dallal and Wilkinson's (1986) approximation gives p = 0.05."""
    m = min(n, 100)
    constant = -0.122119 + 0.974598 / math.sqrt(m) + 1.67997 / m - math.log(0.05)
    root = (2.99587 + math.sqrt(2.99587**2 + 4 * 7.01256 * constant)) / (2 * 7.01256)
    return root / math.sqrt(m + 2.78019) / math.pow(n / m, 0.49)
