"""Amounts and limits as formulas."""

import math

import pytest
from pytest import approx

import engine
from support import error, evaluate, spec_of

CONSTANTS = {
    "constants": {
        "up": {"value": 8.02, "unit": "bar"},
        "down": {"value": 8050, "unit": "mbar"},
        "n": 4,
    }
}


def _spec(amount, unit="bar", **conformity):
    spec = spec_of("x", unit, CONSTANTS, x={"value": 10, "u": amount, "unit": unit})
    if conformity:
        spec["measurands"]["y"]["conformity"] = {"rule": "simple"} | conformity
    return spec


@pytest.mark.parametrize(
    ("amount", "u"),
    [
        ("0.05/1.96", 0.05 / 1.96),
        ("abs(up - down)/2", 0.015),
        ("max(0.02 [%] * value, 0.5 [mbar])", 0.002),
        ("1 % of down + 2 mbar", 0.0825),
        ("0.1/sqrt(n)", 0.05),
        ("up/100 + 0.01", 0.0902),
        ("0.001*y", 0.01),
        ("up - up", 0),
    ],
)
def test_amounts(amount, u):
    assert evaluate(_spec(amount)).measurands["y"].u == approx(u)


def test_an_amount_in_degrees_is_a_difference():
    for amount in ('0.15 + 0.002*abs(number(value, "degC"))', "0.306 [delta_degF]"):
        assert evaluate(_spec(amount, "degC")).measurands["y"].u == approx(0.17)


@pytest.mark.parametrize(
    ("amount", "code"),
    [
        ("up - down", "bad-value"),
        ("up*down", "dimension-mismatch"),
        ("upp/2", "unknown-name"),
        ("2 % of span", "unknown-name"),
        ("0.1*up + 2 mbra", "unknown-unit"),
        ("0.1-0.05", "ambiguous-amount"),
    ],
)
def test_what_is_refused(amount, code):
    assert error(_spec(amount)).code == code


def test_amounts_and_limits_follow_each_row():
    spec = _spec("max(1 [%] * value, up/100)", lower="-(1 % of up + 1 bar)", upper="n*up")
    result = engine.evaluate_batch(spec, {"x": [1, 20, 20], "up": [8, 8, 4]}).measurands["y"]
    assert (result.u.tolist(), result.decision.tolist()) == (
        approx([0.08, 0.2, 0.2]),
        ["pass", "pass", "fail"],
    )
    assert evaluate(spec).measurands["y"].conformity.tolerance == approx((-1.0802, 32.08))
    assert "lower limit" in engine.evaluate_batch(spec, {"n": [-1]}).errors[0]


def test_a_sign_before_a_sum_is_ambiguous():
    assert error(_spec(1, lower="-1 % of up + 1 bar")).code == "ambiguous-amount"


def test_counts():
    x = {"value": 9, "distribution": "poisson"}
    y = evaluate(spec_of("x", x=x), trials=400_000).measurands["y"]
    assert (y.u, y.monte_carlo.mean, y.monte_carlo.u) == approx((3, 9, 3), rel=0.005)
    for slip, code in (({"u": 1}, "unused-key"), ({"unit": "1/s"}, "dimension-mismatch")):
        assert error(spec_of("x", x=x | slip)).code == code
    assert error(spec_of("x", x=x | {"value": 0})).code == "bad-value"


def test_gum_4_3_8_unequal_limits():
    x = {"value": 16.52, "limits": [16.40, 16.92]}
    y = evaluate(spec_of("x", x=x), trials=100_000).measurands["y"]
    assert (y.value, y.u) == approx((16.52, 0.52 / math.sqrt(12)))
    assert y.monte_carlo.symmetric == approx((16.413, 16.907), abs=0.002)
    assert error(spec_of("x", x=x | {"value": 17})).code == "bad-value"


def test_what_is_a_plain_number_beside_a_percentage():
    table = {"of": {"q": "bar"}, "x": [10, 100], "y": [2, 5], "between": "up-to"}
    extra = {"functions": {"mpe": table}, "intermediates": {"ratio": "up/up/100"}}
    for amount, u in (
        ("mpe(up)", 2),
        ("ratio", 1),
        ("0.01*value", 0.1),
        ("max(0.01*value, 0.5)", 0.5),
    ):
        assert evaluate(_spec(amount, "%") | extra).measurands["y"].u == approx(u)


def test_a_limit_that_is_most_of_a_negative_number():
    spec = _spec(1, upper="95 % of low") | {"constants": {"low": {"value": -10, "unit": "bar"}}}
    assert error(spec).code == "ambiguous-amount"


def test_a_share_of_a_pure_number_is_a_pure_number():
    assert evaluate(_spec("1 % of n", "%")).measurands["y"].u == approx(4)
    assert error(_spec("1 % of n")).code == "dimension-mismatch"
