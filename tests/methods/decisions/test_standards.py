"""Decisions beside ILAC G8 and JCGM 106, and where the GUM's result does not hold."""

import math

import pytest
from pytest import approx
from scipy import stats

import engine
from support import evaluate, warning_codes


def _spec(conformity, equation="x", **inputs):
    return {"measurands": {"y": {"equation": equation, "conformity": conformity}}, "inputs": inputs}


def _decided(spec, **options):
    return evaluate(spec, **options).measurands["y"].conformity


@pytest.mark.parametrize("band", [{}, {"risk": 0.025}])
@pytest.mark.parametrize(
    ("x", "decision"), [(0, "conditional-pass"), (1.9, "conditional-fail"), (2.1, "fail")]
)
def test_overlapping_guard_bands(band, x, decision):
    rule = {"lower": -1, "upper": 1, "rule": "non-binary"} | band
    assert _decided(_spec(rule, x={"value": x, "u": 0.52})).decision == decision


@pytest.mark.parametrize("speed", [60, 106, 140])
def test_jcgm_106_speed_limit(speed):
    rule = {"upper": 100, "rule": "guarded-rejection", "risk": 0.001}
    limit = 100 / (1 - 0.02 * stats.norm.isf(0.001))
    alone = _spec(rule, x={"value": speed, "u": "2 %"})
    factor = _spec(rule, "f*x", f={"value": 1, "u": "2 %"}, x={"value": speed, "u": 1e-9})
    assert [_decided(spec).acceptance[1] for spec in (alone, factor)] == approx([limit] * 2)


def test_a_guard_band_that_is_a_share():
    rule = {"lower": 9, "upper": 22, "rule": "guarded-acceptance", "guard_band": "10 %"}
    assert _decided(_spec(rule, x={"value": 15, "u": 0.1})).acceptance == approx((10, 20))


def test_a_risk_that_the_gum_cannot_see():
    x = {"value": 0, "u": 2}
    spec = _spec({"upper": 5, "rule": "simple"}, "2*sqrt(a^2 + b^2)", a=x, b=x)
    assert "unreliable-decision" in warning_codes(spec)
    assert "may not hold" in _decided(spec).statement
    risk = f"{100 * math.exp(-25 / 32):.0f} % by Monte Carlo"  # Rayleigh
    assert risk in _decided(spec, trials=200_000).statement
    rows = engine.evaluate_batch(spec, {"a": [0, 100]}).warnings
    assert ["unreliable-decision" in codes for codes in rows] == [True, False]


def test_monte_carlo_may_confirm_the_risk():
    spec = _spec({"upper": 50, "rule": "simple"}, x={"value": 0, "half_width": 1})
    assert evaluate(spec, trials=100_000).warnings == []
