"""Each distribution's draws against SciPy's moments and quantiles."""

from math import exp, log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from engine.model.distributions import Shape
from support import evaluate, spec_of, warning_codes, y_of

LOG_VARIANCE = log(1 + 0.3**2)
CASES = [
    ({"u": 3}, stats.norm(10, 3)),
    ({"u": 3, "dof": 7}, stats.t(7, 10, 3)),
    ({"u": 3, "dof": 7, "distribution": "normal"}, stats.norm(10, 3)),
    ({"u": 3, "distribution": "t"}, stats.norm(10, 3)),
    ({"half_width": 3}, stats.uniform(7, 6)),
    ({"u": sqrt(3), "distribution": "uniform"}, stats.uniform(7, 6)),
    ({"half_width": 3, "distribution": "triangular"}, stats.triang(0.5, 7, 6)),
    ({"half_width": 3, "distribution": "arcsine"}, stats.arcsine(7, 6)),
    (
        {"half_width": 3, "distribution": "trapezoidal", "beta": 0.4},
        stats.trapezoid(0.3, 0.7, 7, 6),
    ),
    (
        {"u": 3, "distribution": "lognormal"},
        stats.lognorm(sqrt(LOG_VARIANCE), 0, 10 * exp(-LOG_VARIANCE / 2)),
    ),
    ({"u": 3, "distribution": "gamma"}, stats.gamma(100 / 9, 0, 0.9)),
    ({"u": 10, "distribution": "exponential"}, stats.expon(0, 10)),
]


@pytest.mark.parametrize(("statement", "exact"), CASES)
def test_moments_and_quantiles(statement, exact):
    run = y_of("x", None, {"monte_carlo": {}}, x={"value": 10, **statement}).monte_carlo
    assert (run.mean, run.u) == approx((exact.mean(), exact.std()), abs=0.006 * exact.std())
    assert exact.cdf(run.symmetric) == approx([0.025, 0.975], abs=7e-4)
    assert np.diff(exact.cdf(run.shortest)) == approx(0.95, abs=1e-3)


@pytest.mark.parametrize(
    ("shape", "exact"),
    [
        (Shape("t", 5), stats.t(5)),
        (Shape("rectangular"), stats.uniform()),
        (Shape("triangular"), stats.triang(0.5)),
        (Shape("arcsine"), stats.arcsine()),
        (Shape("trapezoidal", 0.4), stats.trapezoid(0.3, 0.7)),
        (Shape("lognormal", 0.3), stats.lognorm(sqrt(LOG_VARIANCE))),
        (Shape("gamma", 0.3), stats.gamma(100 / 9)),
        (Shape("exponential"), stats.expon()),
    ],
)
def test_quantile_functions(shape, exact):
    z = np.linspace(-4, 4, 17)
    scale = 1 if shape.name == "t" else exact.std()
    assert shape.quantiles(z) == approx((exact.ppf(stats.norm.cdf(z)) - exact.mean()) / scale)


def test_curvilinear_trapezoid():
    def above(x):  # a rectangle whose half-width is itself rectangular, from 2 to 4
        return integrate.quad(lambda a: max(a - x, 0) / (2 * a) / 2, 2, 4, points=[x])[0]

    x = {"value": 0, "half_width": 3, "d": 1, "distribution": "curvilinear-trapezoid"}
    run, u = y_of("x", None, {"monte_carlo": {}}, x=x).monte_carlo, sqrt(3 + 1 / 9)
    end = optimize.brentq(lambda x: above(x) - 0.025, 2.1, 3.9)
    assert (run.u, *run.symmetric) == approx((u, -end, end), rel=0.003)
    score = np.array([stats.norm.ppf(0.975)])
    assert u * Shape("curvilinear-trapezoid", 1 / 3).quantiles(score) == approx(end)


@pytest.mark.parametrize(
    "shapes", [("rectangular",) * 2, ("arcsine", "normal"), ("lognormal", "triangular")]
)
@pytest.mark.parametrize("r", [0.5, -0.8])
def test_any_shapes_get_the_stated_pearson_correlation(shapes, r):
    a, b = ({"value": 3, "u": 1, "distribution": shape} for shape in shapes)
    spec = spec_of("a", None, {"correlations": [{"between": ["a", "b"], "r": r}]}, a=a, b=b)
    spec["measurands"]["z"] = "b"
    run = evaluate(spec, trials=500_000).measurands["y"].monte_carlo
    assert run.correlations["z"] == approx(r, abs=0.004)


def test_a_correlation_that_the_shapes_cannot_reach():
    extra = {
        "correlations": [{"between": ["a", "b"], "r": -0.9}],
        "monte_carlo": {"trials": 10_000},
    }
    x = {"value": 1, "u": 1, "distribution": "exponential"}
    (warning,) = evaluate(spec_of("a + b", None, extra, a=x, b=x)).warnings
    assert warning.code == "unreachable-correlation"
    assert "-0.645" in warning.message  # 1 − π²/6


def test_simultaneous_readings_are_one_multivariate_t():
    a, b = [1.0, 1.4, 0.7, 1.2, 0.9, 1.1], [2.1, 2.3, 1.9, 2.0, 1.8, 2.2]
    extra = {"simultaneous": [["a", "b"]], "monte_carlo": {}}
    run = y_of("a - b", None, extra, a={"readings": a}, b={"readings": b}).monte_carlo
    paired = stats.ttest_rel(a, b).confidence_interval()
    assert run.symmetric == approx((paired.low, paired.high), abs=0.002)


def test_three_readings_have_no_variance():
    assert warning_codes(spec_of("x", x={"readings": [1, 2, 4]}), trials=10_000) == ["heavy-tails"]
