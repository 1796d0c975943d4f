"""Formulas with conversions done by hand: the intended number, or a question."""

import math
import re

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from support import error, evaluate, one_equation, outcome, warning_codes, write_json

REGISTRY = pint.UnitRegistry()
KINDS = {
    "m": ["g", "mg", "kg", "lb"],
    "V": ["mL", "L", "m^3"],
    "d": ["mm", "cm", "m", "in"],
    "t": ["s", "min", "h"],
    "F": ["N", "kN", "lbf"],
    "w": ["%", "ppm"],
}
# A plain coefficient, the rest of the formula, and units for its result.
FORMULAS = [
    (1, "m / V", ["mg/L", "kg/m^3", "g/mL"]),
    (1, "m * w / V", ["mg/L", "g/mL"]),
    (math.pi / 4, "d^2", ["m^2", "mm^2", "cm^2"]),
    (4 / math.pi, "F / d^2", ["MPa", "kPa", "psi"]),
    (1 / 2, "F * d", ["N*m", "kN*m"]),
    (1, "V / t", ["L/min", "m^3/h"]),
    (2, "d / t^2", ["m/s^2"]),
    (1, "m * w", ["g", "mg"]),
]
SPELT = {1: "1", 2: "2", 1 / 2: "1/2", math.pi / 4: "pi/4", 4 / math.pi: "4/pi"}


@st.composite
def formulas(draw):
    coefficient, rest, units = draw(st.sampled_from(FORMULAS))
    names = re.findall("[a-zA-Z]", rest)
    given = {n: (draw(st.floats(0.5, 50)), draw(st.sampled_from(KINDS[n]))) for n in names}
    unit = draw(st.sampled_from(units))
    quantities = {name: REGISTRY.Quantity(*pair) for name, pair in given.items()}
    ones = {name: REGISTRY.Quantity(1.0, own) for name, (_, own) in given.items()}
    meant, conversion = (
        REGISTRY.parse_expression(rest, **values).to(unit).magnitude
        for values in (quantities, ones)
    )
    inputs = {name: f"{value} {own}" for name, (value, own) in given.items()}
    return coefficient, rest, unit, inputs, coefficient * meant, conversion


@settings(max_examples=150)
@given(formulas(), st.sampled_from(["times", "over", "folded", "rounded", "constant", "step"]))
def test_a_hand_conversion_is_never_silently_wrong(formula, way):
    coefficient, rest, unit, inputs, meant, conversion = formula
    plain, extra = f"{SPELT[coefficient]} * {rest}", {}
    equation = {
        "times": f"{conversion:.12g} * {plain}",
        "over": f"{plain} / {1 / conversion:.12g}",
        "folded": f"{coefficient * conversion:.12g} * {rest}",
        "rounded": f"{coefficient * conversion:.4g} * {rest}",
        "constant": f"K * {plain}",
        "step": "s",
    }[way]
    if way == "constant":
        extra = {"constants": {"K": conversion}}
    elif way == "step":
        extra = {"intermediates": {"s": f"{conversion:.12g} * {plain}"}}
    value, problems = outcome(one_equation(equation, unit, extra, **inputs))
    assert "manual-conversion" in problems or value == approx(meant, rel=1e-3)


@settings(max_examples=60)
@given(formulas())
def test_a_plain_formula_gets_no_warning(formula):
    coefficient, rest, unit, inputs, meant, conversion = formula
    as_printed = one_equation(
        f"{coefficient * conversion} * {rest}", unit, numbers_in="stated", **inputs
    )
    assert outcome(as_printed) == (approx(meant), [])
    assert outcome(one_equation(f"{SPELT[coefficient]} * {rest}", unit, **inputs)) == (
        approx(meant),
        [],
    )


TORQUE = {"P": "7.5 kW", "n": "1450 rpm"}


def test_a_question_gives_both_numbers_of_the_measurand():
    extra = {"intermediates": {"M": {"equation": "9550 * P / n", "unit": "N m"}}}
    (problem,) = evaluate(one_equation("2 * M", "kN m", extra, **TORQUE)).warnings
    assert f"{2 * 9.55 * 7500 * 60 / 1450:.6g} kN m" in problem.message
    assert f"{2 * 9.55 * 7.5 / 1450:.6g} kN m" in problem.message


def test_a_question_inside_an_implicit_equation_has_both_numbers():
    spec = one_equation("", "N m", **TORQUE)
    spec["measurands"]["y"] = {"solves": "y = 9550 * P / n", "bracket": [0, 1e7], "unit": "N m"}
    assert "49.3966 N m" in evaluate(spec).warnings[0].message
    spec["measurands"]["y"]["numbers_in"] = "stated"
    assert outcome(spec) == (approx(9550 * 7.5 / 1450), [])


@pytest.mark.parametrize(
    ("factor", "pin", "codes"),
    [
        (25, 3125, []),
        (1000, 125000, []),
        (25, 3.125, ["manual-conversion", "unmet-expectation"]),
    ],
)
def test_a_pinned_value_answers(factor, pin, codes):
    spec = one_equation(
        f"{factor} * m / V", "mg/L", {"expect": {"y": {"value": pin}}}, m="5 mg", V="40 mL"
    )
    assert warning_codes(spec) == codes


def test_a_plain_number_that_may_hide_a_small_conversion():
    assert warning_codes(one_equation("5 * d", "mm", d="2 cm")) == ["manual-conversion"]
    assert warning_codes(one_equation("d / 2", "cm", d="2 mm")) == []


def test_a_limit_does_not_hide_a_hand_conversion():
    limit = {"upper": "50 N m", "rule": "simple"}
    assert "manual-conversion" in warning_codes(
        one_equation("9550 * P / n", conformity=limit, **TORQUE)
    )


@pytest.mark.parametrize(
    ("equation", "unit", "value", "codes"),
    [
        ("M * n / P", "%", 100 * 50 * 25 / 8000, ["ambiguous-unit"]),
        ("P / M", "rpm", 160 * 60, ["ambiguous-unit"]),
        ("2 * pi * M * n / P", "%", 200 * math.pi * 50 * 25 / 8000, []),
        ("p * V * n", "kW", 12.5, []),
        ("n", "Hz", 25, []),
        ("n / 2", "1/s", 12.5, []),
    ],
)
def test_turns(equation, unit, value, codes):
    inputs = {"M": "50 N m", "n": "1500 rpm", "P": "8 kW", "p": "200 bar", "V": "25 cm3/rev"}
    assert outcome(one_equation(equation, unit, **inputs)) == (approx(value), codes)


@pytest.mark.parametrize(
    ("equation", "codes"),
    [
        ("1 - w", []),
        ("max(w, 0)", []),
        ("if(w > 1 [%], w, 2 * w)", []),
        ("if(w > 1, w, 2 * w)", ["ambiguous-literal"]),
        ("min(w, 1)", ["ambiguous-literal"]),
        ("a + 1", ["ambiguous-literal"]),
    ],
)
def test_a_bare_number_beside_a_fraction(equation, codes):
    assert outcome(one_equation(equation, w="5 %", a="30 deg"))[1] == codes


@pytest.mark.parametrize(
    ("own", "unit", "codes"),
    [
        ("ppmv", "mg/kg", ["ambiguous-unit"]),
        ("% (v/v)", "g/100 g", ["ambiguous-unit"]),
        ("mmol/mol", "mL/L", ["ambiguous-unit"]),
        ("ppm", "mg/kg", []),
        ("wt%", "mg/kg", []),
        ("mL/L", "%", []),
    ],
)
def test_fractions_of_different_kinds(own, unit, codes):
    assert outcome(one_equation("x", unit, x=f"6 {own}"))[1] == codes
    limit = {"upper": f"6 {own}", "rule": "simple"}
    assert outcome(one_equation("x", unit, conformity=limit, x=f"6 {unit}"))[1] == codes


FLOW = {"q": "5641 kg/h", "D": "102.26 mm", "mu": "0.0118 cP"}
REYNOLDS = 4 * 5641 / 3600 / (math.pi * 0.0118e-3 * 0.10226)


def test_units_that_leave_no_dimension():
    extra = {"intermediates": {"Re": "4 * q / (pi * mu * D)"}}
    spec = one_equation("0.5961 + 0.0188 * (1e6 / Re)^0.3", None, extra, **FLOW)
    assert outcome(spec) == (approx(0.5961 + 0.0188 * (1e6 / REYNOLDS) ** 0.3), [])
    (problem,) = evaluate(one_equation("4 * q / (pi * mu * D)", **FLOW)).warnings
    assert f"plain number {REYNOLDS:.6g}" in problem.message


def test_numbers_in_converts_each_name():
    units = {"p": "hPa", "h": "%", "t": "degC"}
    formula = "(0.34848*p - 0.009*h*exp(0.061*t)) / (273.15 + t)"
    spec = one_equation(formula, "kg/m3", numbers_in=units, p="100.8 kPa", h="0.52", t="294.75 K")
    result = evaluate(spec)
    y = result.measurands["y"]
    assert y.value == approx((0.34848 * 1008 - 0.009 * 52 * math.exp(0.061 * 21.6)) / 294.75)
    assert (y.budget["p"].sensitivity, result.warnings) == (approx(3.4848 / 294.75), [])


@pytest.mark.parametrize(
    ("equation", "listed", "code"),
    [
        ("P / n", {"P": "kW"}, "missing-key"),
        ("P", {"P": "kW", "n": "rpm"}, "unused-key"),
        ("P", {"P": "kg"}, "dimension-mismatch"),
        ("P + 1 [kW]", "stated", "dimension-mismatch"),
        ("P", "yes", "bad-value"),
    ],
)
def test_numbers_in_refuses(equation, listed, code):
    assert error(one_equation(equation, numbers_in=listed, **TORQUE)).code == code


def test_degrees_as_a_number_in_a_sine():
    assert outcome(one_equation("sin(a)", numbers_in="stated", a="30 deg"))[1] == ["ambiguous-unit"]
    assert outcome(one_equation("sin(a*pi/180)", numbers_in="stated", a="30 deg")) == (
        approx(0.5),
        [],
    )


def test_a_unit_label_is_printed_and_converts_nothing():
    limit = {"upper": "3 log10 CFU/g", "rule": "simple"}
    spec = one_equation(
        "log10(N)", unit_label="log10 CFU/g", numbers_in="stated", conformity=limit, N="100 CFU/g"
    )
    y = evaluate(spec).measurands["y"]
    assert (y.value, y.unit, y.conformity.tolerance[1]) == (approx(2), "log10 CFU/g", 3)
    assert engine.evaluate_batch(spec, {"N": [10]}).measurands["y"].unit == "log10 CFU/g"


@pytest.mark.parametrize("format", ["text", "markdown", "html", "csv", "json"])
def test_every_report_shows_the_conversions(cli, format):
    spec = one_equation("P / n / 1 [1]", "J/rev", **TORQUE)
    spec["measurands"]["t"] = {"equation": "T", "unit": "degC"}
    spec["inputs"]["T"] = {"value": 300, "u": "5 mK", "unit": "K"}
    out = cli("evaluate", write_json(spec), "--format", format).out
    if format in ("csv", "json"):
        assert all(text in out for text in ("60000.0", "-273.15", "0.001", "temperature"))
    else:
        for text in (
            "kW/rpm → J/rev: × 60000",
            "K → degC: − 273.15",
            "mK → K: × 0.001",
            "a temperature",
        ):
            assert text in out


def test_a_batch_keeps_the_question():
    spec = one_equation("9550 * P / n", "N m", **TORQUE)
    assert engine.evaluate_batch(spec, {"P": [1, 2]}).warnings == [("manual-conversion",)] * 2
