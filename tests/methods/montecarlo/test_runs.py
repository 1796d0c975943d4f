import numpy as np
import pytest
from pytest import approx
from scipy import stats

import engine
from engine.methods.montecarlo import simulation
from engine.methods.montecarlo.tally import Summariser, Tally
from support import error, evaluate, spec_of


def _run(spec, **options):
    return evaluate(spec, monte_carlo=True, **options).measurands["y"].monte_carlo


def test_jcgm_101_9_2_2_normal_sum_is_validated():
    run = _run(spec_of("a + b + c + d", **dict.fromkeys("abcd", (0, 1))))
    assert (run.u, *run.symmetric) == approx((2, -3.92, 3.92), abs=0.015)
    assert (run.tolerance, run.verdict) == (0.05, "validated")


def test_jcgm_101_9_2_4_one_dominant_rectangle_is_not():
    inputs = {
        n: {"value": 0, "u": u, "distribution": "rectangular"}
        for n, u in zip("abcd", (1, 1, 1, 10), strict=True)
    }
    run = _run(spec_of("a + b + c + d", **inputs))
    assert run.symmetric == approx((-17.0, 17.0), abs=0.06)
    assert (run.tolerance, run.verdict) == (0.5, "not-validated")


def test_jcgm_101_9_4_comparison_loss_has_its_shortest_interval_at_zero():
    run = _run(spec_of("a^2 + b^2", a=(0, 0.005), b=(0, 0.005)))
    exact = stats.expon(scale=2 * 0.005**2)
    assert (run.mean, run.u, run.shortest[1]) == approx((5e-5, 5e-5, exact.ppf(0.95)), rel=0.005)
    assert run.shortest[0] < 1e-8
    assert run.verdict == "not-validated"


def test_noise_as_wide_as_the_tolerance_is_inconclusive():
    assert _run(spec_of("x", x=(0, 0.9)), trials=10_000).verdict == "inconclusive"


def test_adaptive_runs_until_a_fifth_of_the_tolerance():
    run = _run(spec_of("x", x=(0, 2)), trials="adaptive")
    assert run.symmetric == approx(stats.norm(0, 2).interval(0.95), abs=0.02)
    # An end's standard error is 5.34/√M, and twice that must be within 0.01.
    assert 3e5 < run.trials < 3e6


def test_the_adaptive_ceiling_is_warned_of(monkeypatch):
    monkeypatch.setattr(simulation, "ADAPTIVE_CEILING", 500_000)
    result = evaluate(spec_of("x", x=(0, 9)), trials="adaptive")
    assert [problem.code for problem in result.warnings] == ["trial-ceiling"]


@pytest.mark.parametrize("trials", [300_001, "adaptive"])
def test_jobs_change_no_byte_and_the_seed_does(trials):
    one, three, other = (
        engine.evaluate("hildebrand-method-1", trials=trials, jobs=jobs, seed=seed).to_dict()
        for jobs, seed in ((1, 5), (3, 5), (1, 6))
    )
    assert one == three
    assert (
        one["measurands"]["delta_P"]["monte_carlo"]["u"]
        != other["measurands"]["delta_P"]["monte_carlo"]["u"]
    )


def test_draws_outside_the_domain_are_counted():
    result = evaluate(spec_of("sqrt(x)", x=(3.5, 1)), monte_carlo=True)
    assert "outside-domain" in [problem.code for problem in result.warnings]
    assert result.measurands["y"].monte_carlo.undefined == approx(
        1e6 * stats.norm.cdf(-3.5), rel=0.25
    )
    assert error(spec_of("sqrt(x)", x=(2.5, 1)), monte_carlo=True).code == "outside-domain"


@pytest.mark.parametrize("trials", [100, 10**9 + 1])
def test_too_few_or_too_many_trials(trials):
    assert error(spec_of("x", x=(0, 1)), trials=trials).code == "bad-trials"


def test_a_small_spread_on_a_large_value_keeps_its_digits():
    assert _run(spec_of("x", x=(1e10, 1e-3))).u == approx(1e-3, rel=0.005)


@pytest.mark.parametrize(("capacity", "tolerance"), [(10**9, 0), (8000, 0.02)])
def test_the_tally_matches_the_whole_sample(capacity, tolerance):
    sample = np.random.default_rng(1).gamma(3, size=400_000)
    summarise = Summariser.from_pilot(sample[:20_000], 0.95, (1, 5), (0, 9))
    tally = Tally(summarise, capacity)
    for block in np.split(sample, 20):
        tally.add(summarise(block))
    ordered, q = np.sort(sample), 380_000  # JCGM 101 7.7.2
    best = np.argmin(ordered[q:] - ordered[:-q])
    order = tally.order_statistics()
    assert order.symmetric() == approx((ordered[9999], ordered[9999 + q]), abs=tolerance)
    assert order.shortest() == approx((ordered[best], ordered[best + q]), abs=3 * tolerance)
    assert (tally.mean, tally.u) == approx((sample.mean(), sample.std(ddof=1)), rel=1e-12)
    assert tally.conforming == ((sample >= 1) & (sample <= 5)).sum()
