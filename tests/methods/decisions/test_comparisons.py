import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.stats.diagnostic import lilliefors

import engine
from engine.methods.comparison.limits import guard_band_limits, tolerance_factor
from support import error, evaluate, write

NORMAL = stats.norm.ppf((np.arange(200) + 0.5) / 200)


def _compare(**history):
    return evaluate({"comparisons": {"c": history}}).comparisons["c"]


@pytest.mark.parametrize(
    ("mean", "percentiles", "printed"),
    [
        (-0.1178, (-1.1528, 0.9629), (-1.0824, 0.6879)),
        (-0.0270, (-0.7354, 0.7054), (-0.6423, 0.5632)),
        (-0.1018, (-0.6295, 0.5190), (-0.6286, 0.3324)),
        (-0.0811, (-0.4236, 0.2037), (-0.4355, 0.0893)),
    ],
)
def test_the_dissertations_printed_limits(mean, percentiles, printed):
    assert guard_band_limits(mean, percentiles) == approx(printed, abs=1e-4)


def test_its_method_leaves_far_more_than_5_percent_outside():
    result = engine.evaluate("custody-transfer")
    shares = [item.outside.kept for item in result.comparisons.values()]
    assert shares == approx([0.094, 0.148, 0.217, 0.136], abs=5e-4)
    assert [problem.code for problem in result.warnings] == ["low-coverage"] * 4
    assert result.comparisons["diesel"].screening[0].statistic == approx(0.1167, abs=5e-5)
    crude = result.comparisons["crude_oil"]
    exact = stats.binomtest(round(0.094 * crude.kept), crude.kept).proportion_ci()
    assert crude.outside_intervals.kept == approx((exact.low, exact.high))
    assert crude.n - crude.kept == sum(len(step.removed) for step in crude.screening)


@pytest.mark.parametrize("n", [5, 20, 200])
def test_the_tolerance_interval_holds_its_confidence(n):
    samples = np.random.default_rng(n).normal(size=(40_000, n))
    mean, half = samples.mean(1), tolerance_factor(n) * samples.std(1, ddof=1)
    content = stats.norm.cdf(mean + half) - stats.norm.cdf(mean - half)
    assert (content >= 0.95).mean() == approx(0.95, abs=0.004)


def test_the_other_two_methods():
    assert _compare(differences=np.arange(201), method="percentile").limits == approx((5, 195))
    limits = _compare(differences=NORMAL, method="tolerance-interval", screening="none").limits
    assert limits[1] == approx(2.143 * NORMAL.std(ddof=1), rel=5e-4)  # Howe's approximation


@pytest.mark.parametrize("screening", ["auto", "mad", "chauvenet", "grubbs", "iqr"])
def test_every_rule_removes_a_gross_outlier(screening):
    result = _compare(differences=[*NORMAL, 40], method="percentile", screening=screening)
    assert 40 in result.screening[0].removed
    assert result.alternatives["none"].kept == 201
    assert result.alternatives[screening].limits == result.limits


def test_normality_tests():
    values = np.random.default_rng(3).standard_t(5, 150)
    first = _compare(differences=values, method="percentile").screening[0]
    statistic = lilliefors(values)[0]
    assert (first.statistic, first.critical) == approx((statistic, 1.36 / 150**0.5))
    chance = stats.goodness_of_fit(stats.norm, values, statistic="ks", rng=1).null_distribution
    assert (chance > first.lilliefors.critical).mean() == approx(0.05, abs=0.008)
    short = _compare(differences=values[:50], method="percentile").screening[0]
    assert (short.statistic, short.p) == approx(tuple(stats.shapiro(values[:50])))


def test_a_holdout_is_seeded():
    first, again, other = (
        _compare(differences=NORMAL, method="percentile", holdout=0.3, seed=seed)
        for seed in (1, 1, 2)
    )
    assert (first.n, first.n_validation) == (140, 60)
    assert first == again != other


def test_a_validation_series():
    assert (
        _compare(
            differences=NORMAL, method="percentile", validation=[0, 1, 5, -5]
        ).outside.validation
        == 0.5
    )


def test_producer_and_consumer():
    result = _compare(producer=[200] * 200, consumer=200 + 2 * NORMAL + 1, method="percentile")
    assert result.mean == approx(0.5)


def test_a_zero_producer_value_names_its_row():
    write("p,c\n1,1.1\n2,2.1\n0,1\n4,4.1\n5,5.3\n6,6.1\n", "t.csv")
    columns = {
        "producer": {"file": "t.csv", "column": "p"},
        "consumer": {"file": "t.csv", "column": "c"},
    }
    problem = error({"comparisons": {"c": {**columns, "method": "percentile"}}})
    assert (problem.code, problem.file, problem.line) == ("bad-comparison", "t.csv", 4)


@pytest.mark.parametrize(
    ("values", "words"), [([1, 2, 3], "too few"), ([0] * 20 + [1, 5, -3], "MAD is zero")]
)
def test_refused_history(values, words):
    assert (
        words
        in error({"comparisons": {"c": {"differences": values, "method": "guard-band"}}}).message
    )


def test_a_mad_of_zero_is_seen_through_rounding_error():
    producer = 100 + np.arange(60)
    consumer = np.round(producer * np.r_[[1.001] * 35, 1 + NORMAL[::8] / 50], 6)
    history = {"producer": producer, "consumer": consumer, "method": "percentile"}
    assert "MAD is zero" in error({"comparisons": {"c": history}}).message
