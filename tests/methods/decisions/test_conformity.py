from math import exp, inf, log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from support import error, evaluate, spec_of, warning_codes


def _spec(value, u, dof=inf, equation="x", **conformity):
    spec = spec_of(equation, None, {"coverage": {"k": 2}}, x={"value": value, "u": u, "dof": dof})
    spec["measurands"]["y"]["conformity"] = conformity
    return spec


def _decide(*arguments, **conformity):
    return evaluate(_spec(*arguments, **conformity)).measurands["y"].conformity


@pytest.mark.parametrize(
    ("rule", "band"),
    [
        ({"rule": "simple"}, 0),
        ({"rule": "guarded-acceptance"}, 1),
        ({"rule": "guarded-rejection"}, -1),
        ({"rule": "non-binary"}, 1),
        ({"rule": "guarded-acceptance", "guard_factor": 3}, 1.5),
        ({"rule": "guarded-acceptance", "guard_band": 0.3}, 0.3),
        ({"rule": "guarded-acceptance", "risk": 0.05}, 0.5 * stats.norm.ppf(0.95)),
        ({"rule": "rss"}, 3 - sqrt(8)),
        ({"rule": "dobbert"}, 1.04 - exp(0.38 * log(3) - 0.54)),
    ],
)
def test_acceptance_interval(rule, band):
    found = _decide(12, 0.5, lower=7, upper=13, **rule)
    assert found.acceptance == approx((7 + band, 13 - band))
    assert (found.tur, found.probability) == approx((3, stats.norm.cdf(2)))


@pytest.mark.parametrize(
    ("value", "decision"),
    [(9, "pass"), (9.5, "conditional-pass"), (10.5, "conditional-fail"), (11.1, "fail")],
)
def test_ilac_g8_zones(value, decision):
    assert _decide(value, 0.5, upper=10, rule="non-binary").decision == decision


def test_a_specific_risk_counts_both_tails_of_students_t():
    low, high = _decide(
        0, 0.3, 5.7, lower=-1, upper=1, rule="guarded-acceptance", risk=0.05
    ).acceptance
    at_limit = stats.t(5, high, 0.3)
    assert (at_limit.sf(1) + at_limit.cdf(-1), low) == approx((0.05, -high))


def test_a_value_on_a_limit_is_inside():
    assert _decide(10.3, 0.01, inf, "x - 10", upper=0.3, rule="simple").decision == "pass"
    assert _decide(10.3000001, 0.01, inf, "x - 10", upper=0.3, rule="simple").decision == "fail"


@pytest.mark.parametrize(
    "rule",
    [{"rule": "guarded-acceptance"}, {"rule": "rss"}, {"rule": "guarded-acceptance", "risk": 0.01}],
)
def test_guard_bands_may_leave_nothing(rule):
    found = _decide(0, 1, lower=-1, upper=1, **rule)
    assert (found.decision, found.acceptance) == ("fail", None)
    assert "leave no acceptance interval" in found.statement


def test_the_sentence_for_a_certificate():
    assert _decide(9, 0.4, upper=10, rule="guarded-acceptance").statement == (
        "Decision for y: PASS. Tolerance: at most 10. Decision rule: guarded acceptance, with a "
        "guard band of U. Acceptance interval: at most 9.2. Risk of false acceptance: 0.62 %."
    )


@pytest.mark.parametrize(
    "conformity",
    [
        {"lower": 2, "upper": 1, "rule": "simple"},
        {"upper": 1, "rule": "rss"},
        {"upper": 1, "rule": "guarded-acceptance", "consumer_risk": 0.01},
        {"upper": 1, "rule": "guarded-acceptance", "risk": 0.05, "guard_factor": 2},
        {"upper": 1},
    ],
)
def test_refused_conformity(conformity):
    assert error(_spec(0, 1, **conformity)).code in ("bad-conformity", "missing-key", "unused-key")


def test_rss_is_meant_for_95_percent():
    assert warning_codes(_spec(0, 0.1, lower=-1, upper=1, rule="rss"), probability=0.99) == [
        "rule-coverage"
    ]


@pytest.mark.parametrize("distribution", ["normal", "gamma", "lognormal"])
@pytest.mark.parametrize(("u", "dof"), [(0.1, inf), (0.1, 4), (3, inf)])
def test_global_risks_by_simulation(distribution, u, dof):
    random, n, v = np.random.default_rng(1), 10**6, log(1 + 0.25**2)
    true = {
        "normal": lambda: random.normal(2, 0.5, n),
        "gamma": lambda: random.gamma(16, 0.125, n),
        "lognormal": lambda: random.lognormal(log(2) - v / 2, sqrt(v), n),
    }[distribution]()
    measured = true + u * (random.normal(size=n) if dof == inf else random.standard_t(dof, n))
    conforms, accepted = abs(true - 2) <= 0.8, abs(measured - 2) <= 0.75
    process = {"mean": 2, "sd": 0.5, "distribution": distribution}
    found = _decide(
        2, u, dof, lower=1.2, upper=2.8, rule="guarded-acceptance", guard_band=0.05, process=process
    )
    for risk, events in (
        (found.consumer_risk, accepted & ~conforms),
        (found.producer_risk, conforms & ~accepted),
    ):
        assert events.mean() == approx(risk, abs=4 * sqrt(risk / n))


def test_global_risks_when_u_is_a_thousand_times_narrower():
    found = _decide(0, 1e-3, upper=1, rule="simple", process={"mean": 0, "sd": 1})
    # To second order in u, each risk is φ(1)·(u/√(2π) ∓ u²/4).
    expected = [stats.norm.pdf(1) * (1e-3 / sqrt(2 * np.pi) + sign * 1e-6 / 4) for sign in (-1, 1)]
    assert [found.consumer_risk, found.producer_risk] == approx(expected, rel=1e-6)


def test_a_guard_band_for_a_global_consumers_risk():
    # JCGM 106 9.5.4: a guard band of about 0.65 U, at a producer's risk of about 7.5 %.
    process = {"mean": 1, "sd": 0.5, "distribution": "gamma"}
    found = _decide(
        1, 0.25, upper=2, rule="guarded-acceptance", consumer_risk=0.001, process=process
    )
    assert found.consumer_risk == approx(0.001)
    assert ((2 - found.acceptance[1]) / 0.5, found.producer_risk) == approx(
        (0.65, 0.075), rel=0.015
    )


def test_monte_carlo_gives_its_own_probability_and_the_report_prefers_it():
    spec = _spec(0, 1, upper=1, rule="simple")
    spec["inputs"]["x"] = {"value": 0, "half_width": 2}
    result = evaluate(spec, monte_carlo=True)
    assert result.measurands["y"].conformity.probability_monte_carlo == approx(0.75, abs=0.002)
    assert "trust Monte Carlo's" in repr(result)


def test_a_huge_stand_in_limit_does_not_blur_the_other():
    assert _decide(2, 0.2, lower=9.5, upper=1e99, rule="simple").decision == "fail"


def test_tight_limits_are_printed_whole():
    found = _decide(1e7, 1e-6, lower=9999999.99999, upper=10000000.00001, rule="simple")
    assert found.statement.count("9999999.99999 to 10000000.00001") == 2


def test_a_bare_limit_on_a_ratio_of_two_units_is_warned_of():
    spec = spec_of("a/b", a=(101.3, 0.1, "kPa"), b=(950, 1, "hPa"))
    spec["measurands"]["y"]["conformity"] = {"upper": 1.005, "rule": "simple"}
    assert warning_codes(spec) == ["ambiguous-literal"]


def test_a_guard_band_at_a_limit_that_the_process_cannot_cross():
    rule = {"upper": 2, "rule": "guarded-acceptance"}
    rule["process"] = {"mean": 1, "sd": 0.5, "distribution": "gamma"}
    assert warning_codes(_spec(1, 0.25, lower=0, **rule)) == ["suspect-value"]
    assert warning_codes(_spec(1, 0.25, **rule)) == []


def test_guarded_rejection_says_whose_risk_it_bounds():
    found = _decide(100, 1, upper=100, rule="guarded-rejection", risk=0.001)
    assert "at most 0.1 % for a rejection" in found.statement
