"""Fits and diagnostics against statsmodels, GTC, SciPy and exact arithmetic."""

import re

import GTC
import numpy as np
import pytest
import statsmodels.api as sm
import sympy
from pytest import approx
from scipy import optimize, stats
from statsmodels.stats.diagnostic import het_goldfeldquandt
from statsmodels.stats.stattools import durbin_watson

import engine
from support import error, evaluate, warning_codes, write

LINE = {"x": [1, 2, 3, 4, 5], "y": [2.1, 3.9, 6.2, 7.8, 10.1]}


def _fit(**calibration):
    return engine.evaluate({"calibrations": {"c": calibration}}).calibrations["c"]


def _read(calibration, equation="a", extra=None, **inputs):
    inputs = {name: {"calibration": "c", **item} for name, item in inputs.items()}
    return {
        "calibrations": {"c": calibration},
        "measurands": {"y": equation},
        "inputs": inputs,
        **(extra or {}),
    }


def _data(seed):
    random = np.random.default_rng(seed)
    x = np.sort(random.uniform(1, 50, 8))
    return x, 5 + 3 * x[:, None] + random.normal(size=(8, 5)) * (0.2 + 0.02 * x[:, None])


@pytest.mark.parametrize(
    "weights", ["none", "power-law", "replicates", "1/x", "1/x^2", "1/y", "1/y^2"]
)
@pytest.mark.parametrize(
    ("degree", "intercept"), [(1, True), (1, False), (2, True), (3, False), (4, True)]
)
def test_against_statsmodels(weights, degree, intercept):
    x, y = _data(degree)
    means, variances = y.mean(1), y.var(1, ddof=1)
    law = sm.OLS(np.log(variances), sm.add_constant(np.log(means))).fit()
    variance = {"none": x**0, "power-law": np.exp(law.fittedvalues), "replicates": variances,
                "1/x": x, "1/x^2": x**2, "1/y": means, "1/y^2": means**2}[weights]  # fmt: skip
    first, w = int(not intercept), np.repeat(1 / variance, 5)
    design = np.vander(np.repeat(x, 5), degree + 1, increasing=True)[:, first:]
    theirs = sm.WLS(y.ravel(), design, w / w.mean()).fit()
    ours = _fit(x=x, y=y, weights=weights, degree=degree, intercept=intercept)
    assert ours.coefficients[first:] == approx(theirs.params, rel=1e-6)
    assert np.array(ours.covariance)[first:, first:] == approx(theirs.cov_params(), rel=1e-6, abs=0)
    assert (ours.dof, ours.residual_sd**2) == approx((theirs.df_resid, theirs.scale))
    assert (ours.anova.f_regression, ours.anova.regression_ss) == approx(
        (theirs.fvalue, theirs.ess)
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore:het_goldfeldquandt:FutureWarning")
def test_diagnostics(seed):
    levels, y = _data(seed)
    x, ours = np.repeat(levels, 5), _fit(x=levels, y=y)
    line = sm.OLS(y.ravel(), sm.add_constant(x)).fit()
    means = sm.OLS(y.ravel(), np.repeat(np.identity(8), 5, axis=0)).fit()
    assert (ours.anova.f_lack_of_fit, ours.anova.p_lack_of_fit) == approx(
        means.compare_f_test(line)[:2]
    )
    found = {name: (test.statistic, test.p) for name, test in ours.tests.items()}
    assert found["goldfeld_quandt"] == approx(
        het_goldfeldquandt(y.ravel(), sm.add_constant(x), split=16, drop=8)[:2]
    )
    assert found["bartlett"] == approx(tuple(stats.bartlett(*y)))
    assert found["levene"] == approx(tuple(stats.levene(*y)))
    assert found["cochran"][0] == approx(y.var(1).max() / y.var(1).sum())
    assert found["durbin_watson"][0] == approx(durbin_watson(line.resid))
    noise, design = np.random.default_rng(0).normal(size=(40, 40_000)), line.model.exog
    below = (
        durbin_watson(noise - design @ np.linalg.pinv(design) @ noise) < found["durbin_watson"][0]
    ).mean()
    assert found["durbin_watson"][1] == approx(2 * min(below, 1 - below), abs=0.02)


def test_a_wide_quadratic_keeps_ten_digits():
    x = np.arange(1, 21) * 150_000
    y = np.round(
        7e-4 + 7.3e-7 * x - 3.2e-15 * x**2 + np.random.default_rng(1).normal(0, 2e-4, 20), 5
    )
    design = sympy.Matrix([[1, int(v), int(v) ** 2] for v in x])
    exact = (design.T * design).solve(design.T * sympy.Matrix([sympy.Rational(v) for v in y]))
    assert _fit(x=x, y=y, degree=2).coefficients == approx(
        [float(c) for c in exact], rel=1e-10, abs=0
    )


def test_errors_in_both_variables_minimise_the_generalised_distance():
    x, y, u_y = np.array(LINE["x"]), np.array(LINE["y"]), np.array([0.1, 0.1, 0.2, 0.2, 0.3])

    def residuals(p):
        return np.r_[(x - p[2:]) / 0.15, (y - p[0] - p[1] * p[2:]) / u_y]

    best = optimize.least_squares(residuals, np.r_[0, 2, x], "3-point", xtol=1e-14, ftol=1e-14)
    ours = _fit(**LINE, u_x=0.15, u_y=u_y)
    assert (*ours.coefficients, ours.chi_squared) == approx((*best.x[:2], 2 * best.cost), rel=1e-5)
    assert np.array(ours.covariance) == approx(
        np.linalg.inv(best.jac.T @ best.jac)[:2, :2], rel=1e-5
    )


def test_two_samples_from_one_curve_are_correlated():
    fit = GTC.type_a.line_fit(LINE["x"], LINE["y"])
    expected = fit.x_from_y([4.0, 4.2]) - fit.x_from_y([9.0])
    spec = _read(LINE, "a - b", a={"responses": [4.0, 4.2]}, b={"responses": [9.0]})
    result = engine.evaluate(spec, monte_carlo=True).measurands["y"]
    assert (result.value, result.u, result.dof) == approx((expected.x, expected.u, 3))
    assert np.diff(result.monte_carlo.symmetric) == approx(2 * result.U, rel=0.02)


def test_a_quadratic_is_read_both_ways():
    x, y = _data(1)
    y = y + 0.01 * x[:, None] ** 2
    fit = sm.OLS(y.ravel(), np.vander(np.repeat(x, 5), 3)).fit()
    at = fit.get_prediction([[400, 20, 1]])
    curve, mean = {"x": x, "y": y, "degree": 2}, float(at.predicted_mean[0])
    forward = evaluate(_read(curve, a={"at": 20})).measurands["y"]
    assert (forward.value, forward.u) == approx((mean, at.se_mean[0]))
    back = evaluate(_read(curve, a={"responses": [mean]}), trials=100_000).measurands["y"]
    assert (back.value, back.u) == approx((20, at.se_obs[0] / (40 * fit.params[0] + fit.params[1])))
    assert back.monte_carlo.symmetric == approx(back.interval, abs=0.05 * back.u)


def test_detection_limits_of_iso_11843_2():
    fit = sm.OLS(LINE["y"], sm.add_constant(LINE["x"])).fit()
    spread, t = fit.get_prediction([[1, 0]]).se_obs[0] / fit.params[1], stats.t.ppf(0.95, 3)
    delta = optimize.brentq(lambda shift: stats.nct.cdf(t, 3, shift) - 0.05, 1, 10)
    found = _fit(**LINE).detection
    limits = (found.critical_value, found.detection_limit, found.quantification_limit)
    assert limits == approx((t * spread, delta * spread, 10 * spread))


def test_a_test_that_the_data_cannot_support_is_not_applicable():
    test = _fit(**LINE).tests["cochran"]
    assert (test.statistic, test.p) == (None, None)
    assert test.verdict.startswith("not applicable")


def test_a_table_may_hold_a_reading_or_a_level_in_a_row():
    write("x,y\n1,2.0\n1,2.2\n2,3.9\n2,4.1\n3,6.0\n3,6.1\n", "long.csv")
    write("x,a,b\n1,2.0,2.2\n2,3.9,4.1\n3,6.0,6.1\n", "wide.csv")
    long = _fit(x={"file": "long.csv", "column": "x"}, y={"file": "long.csv", "column": "y"})
    wide = _fit(
        x={"file": "wide.csv", "column": "x"}, y={"file": "wide.csv", "columns": ["a", "b"]}
    )
    assert long == wide
    assert wide.coefficients == approx((0.1, 1.975))


def test_extrapolation():
    assert warning_codes(_read(LINE, a={"responses": [20]})) == ["extrapolation"]


@pytest.mark.parametrize(
    ("calibration", "words"),
    [
        ({"x": [1, 2], "y": [1, 2]}, "too few levels"),
        ({"x": [1, 2, 3], "y": [1, 2]}, "lengths differ"),
        ({"x": [1, 2, 3], "y": [5, 5, 5]}, "zero slope"),
        (
            {"x": [1, 2, 3], "y": [[1, 1], [2, 2.1], [3, 3.1]], "weights": "replicates"},
            "zero variance",
        ),
        ({"x": [0, 1, 2], "y": [0.1, 1, 2], "weights": "1/x"}, "undefined"),
        ({"x": [1, 2, 3, 4, 5], "y": [1, 3, 4.1, 3, 1], "degree": 2}, "not monotonic"),
    ],
)
def test_refused_calibration(calibration, words):
    problem = error(_read(calibration, a={"responses": [2]}))
    assert problem.code == "bad-calibration"
    assert words in problem.message


@pytest.mark.parametrize("degree", [3, 4])
@pytest.mark.parametrize("response", [0.45, 0.75])
def test_monte_carlo_stays_on_the_branch_of_the_standards(degree, response):
    x = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
    y = [0.001, 0.102, 0.19, 0.283, 0.367, 0.452, 0.53, 0.6, 0.672, 0.739, 0.798]
    spec = _read({"x": x, "y": y, "degree": degree}, a={"responses": [response]})
    result = evaluate(spec, trials=100_000).measurands["y"]
    spread = result.u * stats.t(result.dof).std()
    assert (result.monte_carlo.undefined, result.monte_carlo.u) == approx((0, spread), rel=0.03)


def test_equal_variances_at_every_level():
    y = [[0.101, 0.101, 0.102], [0.2, 0.2, 0.201], [0.4, 0.401, 0.401], [0.8, 0.801, 0.8]]
    assert _fit(x=[1, 2, 4, 8], y=y).tests["bartlett"].p == approx(1)


def test_an_exact_fit_is_warned_of():
    spec = _read({"x": [1, 2, 4], "y": [0.1, 0.2, 0.4]}, a={"responses": [0.25]})
    assert warning_codes(spec) == ["no-scatter"]


def test_the_printed_equation_follows_the_curve():
    x, y = [990, 995, 1000, 1005, 1010, 1015], [0.012, 0.020, 0.033, 0.041, 0.055, 0.066]
    line = repr(evaluate({"calibrations": {"c": {"x": x, "y": y, "degree": 2}}})).splitlines()[0]
    printed = re.findall(r"-?[0-9.]+(?:e-?[0-9]+)?", line.replace("- ", "-"))
    assert np.polyval([float(c) for c in reversed(printed)], 1000) == approx(
        np.polyval(np.polyfit(x, y, 2), 1000), abs=1e-4
    )
