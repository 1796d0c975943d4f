"""Tests of a calibration's assumptions, each at the 5 % level."""

import math
from dataclasses import dataclass
from typing import SupportsFloat

import numpy as np
from scipy import special

from engine.methods.calibration.fit import Fit, least_squares
from engine.methods.calibration.standards import Level
from engine.support.arrays import Array
from engine.support.language import phrase
from engine.support.problems import Refusal

ALPHA = 0.05
_EXACT_DURBIN_WATSON = 500  # Above this many readings, the normal approximation is as good.

_VARIANCES = (phrase("no sign of unequal variances"), phrase("the variances are unequal"))
_NO_REPLICATES = phrase("not applicable: too few levels with replicates")
_NO_SCATTER = phrase("not applicable: there is no scatter")
_FEW_READINGS = phrase("not applicable: too few readings")


@dataclass(frozen=True)
class Outcome:
    statistic: float | None
    p: float | None
    verdict: str


@dataclass(frozen=True)
class Anova:
    regression_ss: float
    residual_ss: float
    lack_of_fit_ss: float | None
    pure_error_ss: float | None
    f_regression: float | None
    f_lack_of_fit: float | None
    p_regression: float | None
    p_lack_of_fit: float | None
    regression_verdict: str
    lack_of_fit_verdict: str


def anova(fit: Fit) -> Anova:
    """The analysis of variance of the fit, with the weights that the fit uses.

    For a curve through the origin, the regression is measured from zero.
    """
    x, y, weights = fit.standards.x, fit.standards.y, fit.weights
    has_intercept = fit.has_intercept
    centre = np.average(y, weights=weights) if has_intercept else 0.0
    regression = float((weights * (y - fit.residuals - centre) ** 2).sum())
    slope = _f_test(
        (regression, len(fit.coefficients) - (1 if has_intercept else 0)),
        (fit.residual_ss, fit.residual_dof),
        (phrase("the response does not clearly depend on x"), phrase("the response depends on x")),
    )
    level = np.unique(x, return_inverse=True)[1]
    levels = int(level.max()) + 1
    pure = lack = None
    shape = Outcome(None, None, _NO_REPLICATES)
    if len(x) > levels:
        means = (np.bincount(level, weights * fit.residuals) / np.bincount(level, weights))[level]
        varies = any(item.variance for item in fit.standards.levels())
        pure = float((weights * (fit.residuals - means) ** 2).sum()) if varies else 0.0
        lack = float((weights * means**2).sum())
        shape = _f_test(
            (lack, levels - len(fit.coefficients)),
            (pure, len(x) - levels),
            (phrase("no sign of lack of fit"), phrase("the curve does not fit the level means")),
        )
    tests = (slope.statistic, shape.statistic, slope.p, shape.p, slope.verdict, shape.verdict)
    return Anova(regression, fit.residual_ss, lack, pure, *tests)


def chi_squared_test(fit: Fit) -> Outcome:
    """A test of whether the known uncertainties explain the residuals (after ISO/TS 28037)."""
    if not fit.residual_dof:
        return Outcome(None, None, _FEW_READINGS)
    statistic = fit.residual_ss * fit.mean_weight
    return _outcome(
        statistic,
        special.chdtrc(fit.residual_dof, statistic),
        (
            phrase("the stated uncertainties explain the scatter"),
            phrase("the scatter exceeds the stated uncertainties"),
        ),
    )


def assumption_tests(fit: Fit) -> dict[str, Outcome]:
    """The tests for equal variances and for independent residuals.

    They use the unweighted fit whatever weights were chosen, because they are what justifies the
    weights.
    """
    levels = [level for level in fit.standards.levels() if level.is_intact and len(level.y) > 1]
    tests = {"goldfeld_quandt": _goldfeld_quandt(fit)}
    for name, test in (("cochran", _cochran), ("bartlett", _bartlett), ("levene", _levene)):
        tests[name] = Outcome(None, None, _NO_REPLICATES if len(levels) < 2 else _NO_SCATTER)
        if len(levels) >= 2 and any(level.variance for level in levels):
            tests[name] = test(levels)
    return tests | {"durbin_watson": _durbin_watson(*fit.linearised(np.arange(len(fit.residuals))))}


def _outcome(statistic: SupportsFloat, p: SupportsFloat, verdicts: tuple[str, str]) -> Outcome:
    if_not_significant, if_significant = verdicts
    verdict = if_significant if float(p) < ALPHA else if_not_significant
    return Outcome(float(statistic), float(p), verdict)


def _f_test(
    above: tuple[float, int], below: tuple[float, int], verdicts: tuple[str, str]
) -> Outcome:
    """The F test of `above` over `below`, each of which is a sum of squares with its dof."""
    if above[1] < 1 or below[1] < 1:
        return Outcome(None, None, _FEW_READINGS)
    if below[0] <= 0:
        return Outcome(None, None, _NO_SCATTER)
    f = (above[0] / above[1]) / (below[0] / below[1])
    return _outcome(f, special.fdtrc(above[1], below[1], f), verdicts)


def _goldfeld_quandt(fit: Fit) -> Outcome:
    standards, count = fit.standards, len(fit.coefficients)
    order, n = np.argsort(standards.x, kind="stable"), len(standards.x)
    dropped = round(0.2 * n)
    lower = (n - dropped) // 2
    parts = []
    for part in (order[lower + dropped :], order[:lower]):
        x = standards.x[part]
        if len(x) <= count or len(np.unique(x)) < count:
            return Outcome(None, None, _FEW_READINGS)
        try:
            residuals = least_squares(*fit.linearised(part), np.ones(len(x)))[2]
        except Refusal:
            return Outcome(None, None, _FEW_READINGS)
        parts.append((float((residuals**2).sum()), len(x) - count))
    verdicts = phrase("no sign that the scatter grows with x"), phrase("the scatter grows with x")
    return _f_test(parts[0], parts[1], verdicts)


def _cochran(levels: list[Level]) -> Outcome:
    """Cochran's test. The p value is Bonferroni's bound, which is exact for C above ½."""
    if len({len(level.y) for level in levels}) > 1:
        return Outcome(None, None, phrase("not applicable: unequal numbers of replicates"))
    variances, dof = [level.variance for level in levels], len(levels[0].y) - 1
    c = max(variances) / sum(variances)
    p = len(levels) * special.betainc((len(levels) - 1) * dof / 2, dof / 2, 1 - c)
    return _outcome(c, min(1.0, p), _VARIANCES)


def _bartlett(levels: list[Level]) -> Outcome:
    from scipy import stats

    if not all(level.variance for level in levels):
        return Outcome(None, None, phrase("not applicable: a level has no scatter"))
    # Equal variances may leave the statistic a hair below zero, where SciPy's p is NaN.
    statistic = max(0.0, float(stats.bartlett(*(level.y for level in levels)).statistic))
    return _outcome(statistic, special.chdtrc(len(levels) - 1, statistic), _VARIANCES)


def _levene(levels: list[Level]) -> Outcome:
    from scipy import stats

    # Two readings lie equally far from their median, which leaves the test nothing to divide by.
    distances = [np.abs(level.y - np.median(level.y)) for level in levels]
    if all(np.ptp(distance) <= 1e-9 * distance.max() for distance in distances):
        return Outcome(None, None, _FEW_READINGS)
    result = stats.levene(*(level.y for level in levels), center="median")
    return _outcome(result.statistic, result.pvalue, _VARIANCES)


def _durbin_watson(design: Array, y: Array) -> Outcome:
    """The two-sided Durbin–Watson test, on the readings in the order that they were given."""
    n, parameters = design.shape
    if n - parameters < 3:
        return Outcome(None, None, _FEW_READINGS)
    residuals = least_squares(design, y, np.ones(n))[2]
    if not residuals.any():
        return Outcome(None, None, _NO_SCATTER)
    d = float((np.diff(residuals) ** 2).sum() / (residuals**2).sum())
    if n > _EXACT_DURBIN_WATSON:
        below = float(special.ndtr((d - 2) * math.sqrt(n) / 2))
    else:
        steps = np.diff(np.linalg.qr(design, mode="complete")[0][:, parameters:], axis=0)
        below = _negative_chance(np.linalg.eigvalsh(steps.T @ steps) - d)
    verdicts = phrase("no sign of correlated residuals"), phrase("the residuals are correlated")
    return _outcome(d, max(0.0, 2 * min(below, 1 - below)), verdicts)


def _negative_chance(weights: Array) -> float:
    """P(Σ w·χ²₁ < 0) by Imhof's (1961) integral, taken over the logarithm of its variable."""
    logarithms, step = np.linspace(-30, 20, 1501, retstep=True)
    terms = np.outer(np.exp(logarithms), weights)
    integrand = np.sin(np.arctan(terms).sum(1) / 2) * np.exp(-np.log1p(terms**2).sum(1) / 4)
    return float(0.5 - integrand.sum() * step / math.pi)
