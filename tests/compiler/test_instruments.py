"""Instruments: their amounts follow each reading, and only their shared errors correlate."""

import json
import math

import pytest
from pytest import approx

import engine
from support import error, evaluate, spec_of, warning_codes, write

GAIN = {"name": "gain", "half_width": "1 %", "shared": True}
NOISE = {"name": "noise", "u": 0.02, "dof": 4, "shared": False}


def _spec(equation="a - b", a=None, b=None, **instrument):
    own = {"unit": "g", "components": [GAIN, NOISE]} | instrument
    a, b = ({"value": x, "instrument": "i"} | (more or {}) for x, more in ((80, a), (30, b)))
    return spec_of(equation, "g", {"instruments": {"i": own}}, a=a, b=b)


def test_a_shared_error_is_one_draw_and_one_term():
    y = evaluate(_spec(), trials=100_000).measurands["y"]
    variance = 0.5**2 / 3 + 2 * 0.02**2
    assert (y.u, y.dof) == approx((math.sqrt(variance), variance**2 / (2 * 0.02**4 / 4)))
    assert y.monte_carlo.symmetric == approx((49.52, 50.48), abs=0.01)  # a rectangle's


def test_in_another_unit_and_with_statements_of_its_own():
    b = {"value": 30_000, "unit": "mg", "u": 100}
    y = evaluate(_spec(b=b, correction="-0.5")).measurands["y"]
    assert (y.value, y.u) == approx((50, math.sqrt(0.5**2 / 3 + 2 * 0.02**2 + 0.1**2)))


@pytest.mark.parametrize(
    ("correction", "value", "slope"),
    [("-1 %", 79.2, 0.99), ("200 mg", 80.2, 1), ("value^2 / 8000 [g]", 80.8, 1.02)],
)
def test_a_correction(correction, value, slope):
    y = evaluate(_spec("a + 0*b", correction=correction)).measurands["y"]
    assert (y.value, y.budget["a"].sensitivity) == approx((value, slope))
    assert y.budget["a"].components[0].u == approx(0.8 / math.sqrt(3))


def test_it_is_shared_across_imports():
    write(json.dumps({"instruments": _spec()["instruments"]}), "lab.yaml")
    uses = {"imports": {"lab": "lab.yaml"}}
    write(json.dumps(uses | {"inputs": {"b": {"value": 30, "instrument": "lab.i"}}}), "tare.yaml")
    extra = {"imports": {"lab": "lab.yaml", "tare": "tare.yaml"}}
    result = evaluate(spec_of("a - tare.b", "g", extra, a={"value": 80, "instrument": "lab.i"}))
    assert (result.measurands["y"].u, result.warnings) == (evaluate(_spec()).measurands["y"].u, [])
    assert result.instruments["lab.i"].inputs == ("tare.b", "a")


def test_what_must_be_said():
    assert error(_spec(components=[{"name": "c", "u": 1}])).code == "missing-key"
    assert error(_spec(a={"instrument": "j"})).code == "unknown-name"
    assert (
        error(_spec() | {"correlations": [{"between": ["a", "b"], "r": 0.5}]}).code
        == "bad-correlation"
    )
    assert error(spec_of("x", x={"value": 1, "components": [GAIN]})).code == "unused-key"
    assert error(_spec() | {"date": "01/02/2026"}).code == "bad-value"


def test_what_is_warned_of():
    assert warning_codes(_spec(range=[0, 50])) == ["extrapolation"]
    old = _spec(certificate={"valid_until": "2020-03-02"})
    assert [warning_codes(old | {"date": day}) for day in ("2020-03-02", "2020-03-03")] == [
        [],
        ["expired-certificate"],
    ]
    assert (warning_codes(old), [p.code for p in engine.validate(old)]) == (
        [],
        ["expired-certificate"],
    )


def test_a_zero_point_and_a_correction_in_another_unit():
    spec = _spec(b={"value": 0, "unit": "mg"}, correction="-1.5e-6 * value")
    result = evaluate(spec | {"points": [{"a": 10}]})
    assert (result.points[0].given["a"].value, result.warnings) == (approx(9.999985, 1e-9), [])


def test_a_correction_from_a_table():
    table = {"of": {"m": "g"}, "unit": "mg", "x": [0, 100], "y": [0, 500], "between": "linear"}
    spec = _spec("a + 0*b", correction="error(value)") | {"functions": {"error": table}}
    y = evaluate(spec).measurands["y"]
    assert (y.value, y.budget["a"].sensitivity) == approx((80.4, 1.005))
