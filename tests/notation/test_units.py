from math import pi

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from engine.notation.units import symbols
from engine.notation.units.symbols import PREFIXES, SI, symbol
from support import error, spec_of, warning_codes, y_of

REGISTRY = pint.UnitRegistry()


@pytest.mark.parametrize("stem", sorted(set(SI) - {"Ohm"}))
def test_the_si_table_agrees_with_pint(stem):
    name = REGISTRY.get_name(stem)
    for prefix in ("", *PREFIXES):
        scale = REGISTRY.Quantity(1.0, f"{prefix}Pa").to("Pa").magnitude
        base = REGISTRY.Quantity(scale, name).to_base_units()
        assert symbol(prefix + stem).factor == approx(base.magnitude, rel=1e-12, abs=0)
        assert {f"[{k}]": p for k, p in symbol(prefix + stem).dimension} == base.dimensionality


@pytest.mark.parametrize(
    ("written", "plain", "factor"),
    [
        ("mg L-1", "g/m^3", 1),
        ("mg kg⁻¹", "%", 1e-4),
        ("mg/100mL", "mg/L", 10),
        ("m3", "L", 1000),
        ("kΩ", "Ohm", 1000),
        ("µm", "nm", 1000),
        ("mol %", "%", 1),
        ("mTorr", "atm", 1 / 760_000),
        ("ppb", "ppm", 1e-3),
        ("MPa^(1/2)", "kPa^0.5", 1000**0.5),
        ("Nm", "J", 1),
        ("mPa·s", "cP", 1),
        ("bbl", "L", 158.987294928),
        ("psi", "kPa", 6.894757293168),
        ("deg", "rad", pi / 180),
    ],
)
def test_lab_spellings(written, plain, factor):
    result = y_of("x", plain, x=(1, 0.1, written))
    assert (result.value, result.u, result.budget["x"].sensitivity) == approx(
        (factor, factor / 10, factor)
    )


@pytest.mark.parametrize(
    ("unit", "code"),
    [("ppt", "ambiguous-unit"), ("mil", "ambiguous-unit"), ("W/m K", "ambiguous-unit"),
     ("C", "ambiguous-unit"), ("gramz", "unknown-unit"), ("1,5 m", "unknown-unit"),
     ("mg N/L", "ambiguous-unit"), ("Nmm-2", "ambiguous-unit"), ("W/mK", "ambiguous-unit")],
)  # fmt: skip
def test_what_pint_would_misread_is_refused(unit, code):
    assert error(spec_of("x", x=(1, 0.1, unit))).code == code


@settings(max_examples=40)
@given(
    mass=st.sampled_from([("g", 1), ("mg", 1e3), ("kg", 1e-3), ("lb", 1 / 453.59237)]),
    volume=st.sampled_from([("mL", 1), ("L", 1e-3), ("cm3", 1), ("µL", 1e3)]),
    share=st.sampled_from([("%", 100), ("mg/kg", 1e6), ("g/g", 1)]),
    m=st.floats(0.1, 100),
    v=st.floats(0.1, 100),
)
def test_restating_an_input_changes_no_result(mass, volume, share, m, v):
    def result(mass, volume, share):
        numbers = {"m": (m, m / 99, mass), "V": (v, v / 50, volume), "w": (0.3, 0.001, share)}
        inputs = {
            n: {"value": x * f, "u": u * f, "unit": unit, "dof": 7}
            for n, (x, u, (unit, f)) in numbers.items()
        }
        y = y_of("(m + m0) * (1 - w) * exp(w) / V", "kg/m3", m0=(1, 0.01, "g"), **inputs)
        return y.value, y.u, y.dof

    assert result(mass, volume, share) == approx(result(("g", 1), ("mL", 1), ("1", 1)), rel=1e-11)


CELSIUS = {"t": (25, 0.1, "°C"), "t0": (20, 0.1, "degC"), "dt": (2, 0.1, "K"), "T": (300, 0.1, "K"),
           "alpha": (1e-5, 0, "1/K")}  # fmt: skip


@pytest.mark.parametrize(
    ("equation", "unit", "value"),
    [
        ("t", "K", 298.15),
        ("t", "degF", 77),
        ("T", "degC", 26.85),
        ("t - t0", "K", 5),
        ("t - t0", "degC", 5),
        ("t + dt", "degC", 27),
        ("(t + t0)/2", "degC", 22.5),
        ("alpha * (t - 20 [degC])", None, 5e-5),
        ("kelvin(t) / T", None, 298.15 / 300),
        ('2 * number(t, "degC")', None, 50),
    ],
)
def test_celsius(equation, unit, value):
    assert y_of(equation, unit, **CELSIUS).value == approx(value)


@pytest.mark.parametrize("equation", ["alpha * t", "dt / t", "t^2"])
def test_other_uses_of_celsius_are_ambiguous(equation):
    problem = error(spec_of(equation, **CELSIUS))
    assert problem.code == "ambiguous-temperature"
    assert "kelvin(t)" in problem.fix


def test_an_angle_in_degrees():
    result = y_of("sin(a)", a=(30, 1, "deg"))
    assert (result.value, result.u) == approx((0.5, 3**0.5 / 2 * pi / 180))


BY_HAND = {
    "m": (5, 0.1, "mg"),
    "V": (10, 0.1, "mL"),
    "a": (30, 1, "deg"),
    "w": (5, 0.1, "%"),
    "x": (0.5, 0.1),
}


@pytest.mark.parametrize(
    ("equation", "unit", "code"),
    [
        ("1000*m/V", "mg/L", "manual-conversion"),
        ("m/(V/1000)", "mg/L", "manual-conversion"),
        ("100*x", "%", "manual-conversion"),
        ("sin(a*pi/180)", None, "manual-conversion"),
        ("100 - w", "%", "ambiguous-literal"),
        ("m + V", None, "dimension-mismatch"),
        ("ln(m)", None, "dimension-mismatch"),
        ("m", "mL", "dimension-mismatch"),
    ],
)
def test_refused_units(equation, unit, code):
    assert error(spec_of(equation, unit, **BY_HAND)).code == code


def test_a_marked_factor_is_meant():
    assert y_of("1000 [1] * m/V", "mg/L", **BY_HAND).value == approx(5e5)
    assert y_of("100 [%] - w", "%", **BY_HAND).value == approx(95)


def test_a_constant_that_converts_is_a_warning():
    spec = spec_of("f*m/V", "mg/L", {"constants": {"f": 1000}}, m=BY_HAND["m"], V=BY_HAND["V"])
    assert warning_codes(spec) == ["manual-conversion"]


def test_units_as_written():
    assert y_of("m / V", **BY_HAND).unit == "mg/mL"
    assert y_of("m + M", M=(1, 0, "g"), **BY_HAND).value == approx(1005)


def test_labels_convert_nothing():
    result = y_of("1000*m/V + 1", "drops", {"units": "labels"}, **BY_HAND)
    assert (result.value, result.unit) == (501, "drops")


@pytest.mark.parametrize(
    ("equation", "unit", "code", "inputs"),
    [
        ("90 - atan(a)", "deg", "ambiguous-literal", "1"),
        ("100 - a/b", "%", "ambiguous-literal", "g g"),
        ("100*a*b/c", "%", "manual-conversion", "mg % mg"),
        ("a*b/100/c", "%", "manual-conversion", "mg % mg"),
        ("a*b/1000/c", "mg/kg", "manual-conversion", "mg/L mL g"),
        ("360*a*b", "deg", "manual-conversion", "Hz s"),
        ("a/2", "rad/s", "ambiguous-unit", "rpm"),
        ("a*b", "kW", "ambiguous-unit", "rpm Nm"),
        ("sin(a)", None, "ambiguous-unit", "rev"),
    ],
)
def test_what_would_be_quietly_wrong(equation, unit, code, inputs):
    given = {name: (0.5, 0.001, own) for name, own in zip("abc", inputs.split(), strict=False)}
    assert error(spec_of(equation, unit, **given)).code == code


def test_a_turn_with_its_own_two_pi():
    inputs = {"f": (50, 0.1, "Hz"), "t": (1, 0.01, "ms"), "phase": (2, 0.1, "deg")}
    assert y_of("2*pi*f*t + phase", "deg", **inputs).value == approx(20)
    assert y_of("w/(2*pi)", "rpm", w=(pi, 0.1, "rad/s")).value == approx(30)


def test_a_mean_of_corrected_temperatures():
    d = (0.2, 0.01, "degC")
    assert y_of("(t + d1 + t0 + d2)/2", "degC", d1=d, d2=d, **CELSIUS).value == approx(22.7)


def test_a_large_result_in_kelvin_may_be_a_difference():
    spec = spec_of("P*R", "degC", P=(50, 1, "W"), R=(3, 0.1, "K/W"))
    assert warning_codes(spec) == ["ambiguous-temperature"]
    lengths = {"a": (0.9, 0, "m"), "b": (1, 0, "m"), "hot": (500, 1, "K")}
    assert y_of("(hot - T)*a/b", "degC", **lengths, **CELSIUS).value == approx(180)


@pytest.mark.parametrize("unit", ["degree Celsius", "° Celsius", "degrees C", "centigrade", "℃"])
def test_celsius_spelt_out(unit):
    assert y_of("t", "K", t=(25, 0.1, unit)).value == approx(298.15)


def test_every_unit_that_is_listed_or_advised_exists():
    advised = [
        unit.split()[-1]
        for _, units in symbols._AMBIGUOUS.values()
        for unit in units
        if "/" not in unit
    ]
    listed = [*symbols._PINT_PLAIN, *symbols._PINT_PREFIXED, *symbols._PINT_ALIASES]
    assert [name for name in (*advised, *listed) if symbol(name) is None] == []
