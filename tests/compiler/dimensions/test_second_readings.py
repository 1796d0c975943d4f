"""Equations whose other reading shows only after several steps."""

import math

import pytest
from pytest import approx

import engine


def _run(equation, unit, inputs, steps=None, **keys):
    """The value, or None; and the codes of the problems."""
    stated = {}
    for name, text in inputs.items():
        value, _, own = text.partition(" ")
        stated[name] = {"value": float(value), "u": 1e-6, "unit": own or "1"}
    spec = {"measurands": {"y": {"equation": equation, "unit": unit, **keys}}, "inputs": stated}
    try:
        result = engine.evaluate(spec | ({"intermediates": steps} if steps else {}))
    except engine.SpecError as error:
        return None, [problem.code for problem in error.problems]
    return result.measurands["y"].value, [problem.code for problem in result.warnings]


def test_a_dimensionless_step_is_a_plain_number():
    inputs = {"v": "2 m/s", "D": "20 mm", "nu": "1 cSt"}
    found = _run("0.316*Re^-0.25", "1", inputs, {"Re": "v*D/nu"}, numbers_in="stated")
    assert found == (approx(0.316 * 40_000**-0.25), [])


def test_the_pi_of_an_area_is_not_that_of_a_turn():
    inputs = {"p": "10 bar", "d": "50 mm", "r": "0.1 m", "n": "1000 rpm"}
    steps = {"T": "p*pi*d^2/4*r"}
    assert _run("T*n", "kW", inputs, steps)[1] == ["ambiguous-unit"]


@pytest.mark.parametrize("equation", ["1.0002*a", "a + b", "a - b", "absolute(g, a)"])
def test_an_absolute_pressure_is_no_gauge_pressure(equation):
    known = {"a": "2 bara", "b": "0.1 bar", "g": "1 barg"}
    inputs = {name: text for name, text in known.items() if name in equation.removeprefix("abs")}
    assert _run(equation, "barg", inputs) == (None, ["ambiguous-unit"])


def test_less_the_ambient_it_is():
    assert _run("a - b", "barg", {"a": "3 bara", "b": "1013 hPa"}) == (approx(1.987), [])
    assert _run("2*a", "1", {"a": "3 bara"}, numbers_in={"a": "psig"})[1] == ["ambiguous-unit"]


def test_an_empirical_outcome_in_degrees_may_be_a_rise():
    steps = {"d": {"equation": "0.5*P", "unit": "degC", "numbers_in": "stated"}}
    assert _run("d", "K", {"P": "30 W"}, steps)[1] == ["ambiguous-temperature"]


def test_an_inverse_function_gives_radians():
    inputs, keys = {"a": "1 m", "b": "2 m"}, {"numbers_in": "stated"}
    assert _run("asin(a/b)", "deg", inputs, **keys) == (approx(math.pi / 6), ["ambiguous-unit"])
    assert _run("asin(a/b)*180/pi", "deg", inputs, **keys) == (approx(30), [])


def test_levels():
    assert _run("p - 30 [dB]", "dBW", {"p": "30 dBm"})[1] == ["manual-conversion"]
    assert _run("a - b", "dBm", {"a": "40 dBm", "b": "10 dBm"}) == (None, ["ambiguous-unit"])
    assert _run("0 [dBm] + 10 [dB]*log10(P/1 [mW])", "dBm", {"P": "1 W"}) == (approx(30), [])


def test_a_dilution_leaves_a_fraction_by_volume():
    volumes = {"a": "1 mL", "b": "10 mL"}
    assert _run("a/b", "%w/w", volumes)[1] == ["ambiguous-unit"]
    assert _run("x*b/a", "mg/kg", volumes | {"x": "1 ppmv"})[1] == ["ambiguous-unit"]
    assert _run("x*b/a", "mg/kg", volumes | {"x": "1 mg/kg"}) == (approx(10), [])
