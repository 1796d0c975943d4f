"""`tolerance` and `nominal`, a table's `outside`, and a shared error that is a gain."""

import math

import pytest
from pytest import approx

import engine
from support import error, evaluate, spec_of


def _limited(unit="g", **keys):
    spec = spec_of("x", unit, {"constants": {"n": {"value": 50, "unit": unit}}}, x=(99, 0.1, unit))
    spec["measurands"]["y"]["conformity"] = {"rule": "simple", **keys}
    return spec


@pytest.mark.parametrize(
    ("keys", "limits"),
    [
        ({"tolerance": "±5 mg"}, (-0.005, 0.005)),
        ({"nominal": "0.1 kg", "tolerance": 2}, (98, 102)),
        ({"nominal": 100, "tolerance": "2 %"}, (98, 102)),
        ({"unit": "%", "nominal": 100, "tolerance": "2 % rel"}, (98, 102)),
        ({"nominal": -100, "tolerance": "2 % of nominal + 1"}, (-103, -97)),
        ({"nominal": "2*n", "tolerance": "max(2 %, 1 g)"}, (98, 102)),
        ({"nominal": 100, "tolerance": "1 % of reading"}, (99.01, 100.99)),
        ({"tolerance": "1 % of n"}, (-0.5, 0.5)),
        ({"unit": "%", "tolerance": "0.5 %"}, (-0.5, 0.5)),
        ({"unit": "degC", "nominal": "212 °F", "tolerance": "1.8 °F"}, (99, 101)),
        ({"unit": "K", "lower": "310 K - 0.5 °C", "upper": "310 K + 0.5 °C"}, (309.5, 310.5)),
        ({"unit": "degC", "lower": "310 K - 0.5 °C", "upper": "310 K + 0.5"}, (36.35, 37.35)),
        ({"unit": "degC", "lower": "20 - 0.5 K", "upper": "20 °C + 0.5 K"}, (19.5, 20.5)),
        ({"upper": "50 mg * 1.10", "lower": "0 mg"}, (0, 0.055)),
    ],
)
def test_limits(keys, limits):
    assert evaluate(_limited(**keys)).measurands["y"].conformity.tolerance == approx(limits)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"tolerance": "2 %"}, "ambiguous-amount"),
        ({"unit": "%", "nominal": 98, "tolerance": "2 %"}, "ambiguous-amount"),
        ({"tolerance": 1, "upper": 2}, "unused-key"),
        ({"nominal": 1, "upper": 2}, "unused-key"),
        ({"unit": "g/kg", "nominal": "0.5 %", "tolerance": "0.05 %"}, "ambiguous-amount"),
        ({"unit": "K", "upper": "310 + 0.5 °C"}, "ambiguous-temperature"),
        ({"tolerance": 0}, "bad-conformity"),
        ({"tolerance": -1}, "bad-value"),
        ({"upper": "±1"}, "bad-value"),
        ({"upper": "n + 5 %"}, "ambiguous-amount"),
    ],
)
def test_what_is_no_limit(keys, code):
    assert error(_limited(**keys)).code == code


@pytest.mark.parametrize(("value", "limit"), [(20, "68 °F"), (8, "46.4 °F"), (0, "32 °F")])
def test_a_value_on_a_limit_in_other_degrees_is_inside_it(value, limit):
    spec = _limited("degC", upper=limit)
    assert evaluate(spec, set={"x": value}).measurands["y"].conformity.decision == "pass"


def test_a_nominal_follows_each_row():
    spec = _limited(nominal="n", tolerance="2 %")
    found = engine.evaluate_batch(spec, {"n": [50, 100]}).measurands["y"]
    assert found.decision.tolist() == ["fail", "pass"]


def test_of_reading_in_a_guard_band_is_that_quantity():
    spec = spec_of("reading - b", reading=(10.009, 1e-4, "V"), b=(10, 1e-4, "V"))
    band = {"tolerance": "0.1 % of reading", "guard_band": "0.02 % of reading"}
    spec["measurands"]["y"]["conformity"] = band | {"rule": "guarded-acceptance"}
    assert evaluate(spec).measurands["y"].conformity.decision == "fail"


def _table(x, between="linear", **keys):
    table = {"of": {"q": "mm"}, "x": [30, 20, 10], "y": [9, 4, 2], "between": between, **keys}
    return spec_of("f(x)", extra={"functions": {"f": table}}, x=(x, 0.01, "mm"))


@pytest.mark.parametrize(
    ("outside", "x", "value", "slope"),
    [("nearest", 40, 9, 0), ("nearest", 0, 2, 0), ("nearest", 25, 6.5, 0.5),
     ("linear", 40, 14, 0.5), ("linear", 0, 0, 0.2), ("linear", 15, 3, 0.2)],
)  # fmt: skip
def test_outside_a_table(outside, x, value, slope):
    y = evaluate(_table(x, outside=outside), trials=20_000).measurands["y"]
    assert (y.value, y.budget["x"].sensitivity) == approx((value, slope))
    assert (y.monte_carlo.mean, y.monte_carlo.u) == approx((value, slope / 100), abs=2e-4)


def test_a_table_of_steps_goes_on_only_with_its_last_row():
    assert evaluate(_table(40, "up-to", outside="nearest")).measurands["y"].value == 9
    assert error(_table(40, "up-to", outside="linear")).code == "bad-value"
    assert "outside" in error(_table(40)).fix


def _shared(equation, amount, a=5, b=-5):
    meter = {"unit": "V", "components": [{"name": "e", "u": amount, "shared": True}]}
    inputs = {name: {"value": x, "instrument": "m"} for name, x in (("a", a), ("b", b))}
    return spec_of(equation, "V", {"instruments": {"m": meter}}, **inputs)


@pytest.mark.parametrize(
    ("equation", "amount", "u", "codes"),
    [
        ("a - b", "50 µV/V", 5e-4, []),
        ("a + 2*b", "50 ppm", 2.5e-4, []),
        ("a - b", "0.1 % of 10 V", 0, []),
        ("a - b", "50 ppm + 1 mV", 5e-4, ["bad-correlation"]),
        ("a + b", "50 ppm + 1 mV", 2e-3, ["bad-correlation"]),
        ("a - b", "max(50 ppm, 1 µV)", 0, ["bad-correlation"]),
    ],
)
def test_a_shared_share_is_a_gain(equation, amount, u, codes):
    result = evaluate(_shared(equation, amount), trials=20_000)
    y = result.measurands["y"]
    assert (y.u, y.monte_carlo.u) == approx((u, u), rel=0.02, abs=1e-12)
    assert [problem.code for problem in result.warnings] == codes


def test_the_sign_of_a_gain_is_each_rows_own():
    rows = {"a": [5, 5, -5], "b": [-5, 3, -3]}
    found = engine.evaluate_batch(_shared("a - b", "1 %"), rows).measurands["y"]
    assert found.u.tolist() == approx([0.1, 0.02, 0.02])
    same_sign = evaluate(_shared("a + b", "1 % + 0.1", -5, -3))
    assert (math.isclose(same_sign.measurands["y"].u, 0.28), same_sign.warnings) == (True, [])
