"""Amounts and limits as data sheets print them. Each expected number is worked by hand."""

import re

import pytest
from pytest import approx

from support import error, evaluate, outcome, spec_of, warning_codes, write, write_json


def _u(text, value=10, unit="V", **more):
    spec = spec_of("x", x={"value": value, "u": text, "unit": unit})
    spec["constants"] = {"span": {"value": 20, "unit": "V"}, "p": {"value": 12, "unit": "ppm"}}
    result = evaluate(spec | more)
    codes = [problem.code for problem in result.warnings if problem.code != "unused-input"]
    return result.measurands["y"].u, codes


@pytest.mark.parametrize(
    ("text", "u"),
    [
        ("12 ppm of output + 20 µV", 140e-6),
        ("12 µV/V + 20 µV", 140e-6),
        ("12 µV/V of span", 240e-6),
        ("5 % rel", 0.5),
        ("5 %/2", 0.25),
        ("p of setting + 20 µV", 140e-6),
        ("(0.01 % of value + 2 mV)/2", 1.5e-3),
        ("max(5 ppm of span, 20 µV)", 100e-6),
        ("0.021 mV + 1.6e-6 * abs(value)", 37e-6),
        ("1 % of 2 V / 2", 0.01),
        ("1/4 % of value", 0.025),
        ("1/16 mV", 62.5e-6),
        ("1/4 [%] * abs(value)", 0.025),
        ("0.05% rdg + 1 mV", 6e-3),
        ("hypot(30 µV, 4e-6*value)", 50e-6),
        ("12 µV/V * abs(value)", 120e-6),
    ],
)
@pytest.mark.parametrize("value", [10, -10])
def test_the_terms_of_a_data_sheet(text, u, value):
    assert _u(text, value) == (approx(u), [])


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("max(5 %, 0.1)", "%"),
        ("2 mg/kg", "mg/L"),
        ("2*(3 s-1)", "s"),
        ("2 x + 1", "V"),
        ("5×10-6", "g"),
        ("1.2·10-5·value", "V"),
        ("1-2 mV", "V"),
        ("10-6*value", "V"),
        ("2 mV + 1-1/2 mV", "V"),
        ("1-1/2", "in"),
        ("x/2 % of value", "%"),
        ("5 % of reading", "dBµV"),
    ],
)
def test_what_could_be_read_another_way_is_refused(text, unit):
    assert error(spec_of("x", x={"value": 10, "u": text, "unit": unit})).fix


def test_straight_after_a_number_a_name_is_a_unit():
    spec = spec_of("x + m", x={"value": 1, "u": "0.5*(2 m)", "unit": "m"}, m=(3, 0, "m"))
    assert evaluate(spec).measurands["y"].u == approx(1)


@pytest.mark.parametrize(
    ("text", "bounds"),
    [("+0.9/-1.0", "[-1.0, 0.9]"), ("+3.1 -2.6", "[-2.6, 3.1]"), ("+2.7/2.6", "[-2.6, 2.7]"),
     ("-0,8 dB / +0,7 dB", "[-0.8, 0.7]"), ("2.7/-2.6", "[-2.6, 2.7]")],
)  # fmt: skip
def test_two_bounds_are_no_quotient(text, bounds):
    found = error(spec_of("x", x={"value": 0, "half_width": text, "unit": "dB"}))
    assert f"limits: {bounds}" in found.fix


def test_a_negative_term_is_asked_about():
    assert _u("12 [ppm] * value + 200 µV", -10) == (approx(80e-6), ["ambiguous-amount"])


def _meter(whole, name="reading"):
    spec = spec_of(f"{name} - ref", "mV", ref=(10, 1e-5, "V"), **{name: (10.0003, 0, "V")})
    limit = f"0.0035 % of {whole} + 0.05 mV"
    spec["measurands"]["y"] |= {
        "cmc": f"30 ppm of {whole} + 20 µV",
        "conformity": {"lower": f"-({limit})", "upper": limit, "rule": "simple"},
    }
    return spec


def test_in_a_limit_or_a_cmc_a_quantity_called_reading_is_that_quantity():
    result = evaluate(_meter("reading"))
    y = result.measurands["y"]
    assert (y.U, *y.conformity.tolerance) == approx((0.320009, -0.4000105, 0.4000105))
    assert result.warnings == []


@pytest.mark.parametrize("whole", ["reading", "value"])
def test_a_share_of_an_error_itself_is_asked_about(whole):
    assert warning_codes(_meter(whole, "dut")) == ["ambiguous-amount"] * 3


@pytest.mark.parametrize(
    ("name", "half_width", "codes"), [("reading", 0.15, []), ("other", 0.1, ["ambiguous-amount"])]
)
def test_a_share_of_the_reading_on_a_correction(name, half_width, codes):
    correction = {"value": 0, "half_width": "1 % of reading + 0.1"}
    result = evaluate(spec_of(f"{name} + d", d=correction, **{name: (5, 0)}))
    assert result.measurands["y"].u == approx(half_width / 3**0.5)
    assert [problem.code for problem in result.warnings] == codes


def test_a_tolerance_from_a_formula_is_not_printed_with_endless_digits():
    spec = spec_of("x", x=(0.1, 0.01))
    spec["measurands"]["y"]["conformity"] = {"upper": "1/3", "rule": "simple"}
    assert "at most 0.33333." in evaluate(spec).measurands["y"].conformity.statement


@pytest.mark.parametrize(
    ("header", "sign", "unit", "u_assigned", "codes"),
    [
        ("CV (%)", "", "mg/kg", 0.1, []),
        ("CV (%)", "", "mg/L", 0.1, []),
        ("CV", "%", "mg/L", 0.1, []),
        ("CV [% of value]", "", "g/100 g", 0.1, []),
        ("CV (%)", "", "g/100 g", 0.5, ["ambiguous-amount"]),
        ("CV", "", "g/100 g", 0.5, []),
    ],
)
def test_a_column_in_per_cent_is_a_share_of_the_assigned_value(
    header, sign, unit, u_assigned, codes
):
    write(f"round,{header}\nA,2{sign}\nB,2{sign}\n", "cv.csv")
    bias = {"from": "proficiency-tests", "found": [20, 20], "assigned": 20, "participants": 16}
    bias["s_R"] = {"file": "cv.csv", "column": 2}
    result = evaluate(spec_of("x", x={"value": 20, "unit": unit, "bias": bias}))
    assert result.measurands["y"].u == approx(u_assigned)
    assert [problem.code for problem in result.warnings] == codes


def test_a_sample_that_its_blank_cancels_is_not_called_detected():
    curve = {"x": [0, 0.5, 1, 2, 5, 10], "y": [212, 10450, 20510, 41630, 101900, 206800]}
    sample, blank = ({"calibration": "c", "responses": [y]} for y in (6000, 6200))
    spec = spec_of("a - b", extra={"calibrations": {"c": curve}}, a=sample, b=blank)
    assert evaluate(spec).measurands["y"].detection.status == "below-detection"


def test_limits_off_their_middle_are_not_called_nonlinear():
    spec = spec_of("a + b", a=(40, 0.1), b={"value": 0, "limits": [-0.9, 0.5]})
    assert evaluate(spec, trials=50_000).measurands["y"].monte_carlo.cause == "shape"


@pytest.mark.parametrize(
    ("text", "unit"), [("10 [%]/sqrt(3)", "mg/kg"), ("±(0.5 % + 3)", "V"), ("1 % + 2 d", "s")]
)
def test_what_may_be_meant_otherwise_is_asked_about(text, unit):
    assert _u(text, unit=unit)[1] == ["ambiguous-amount"]


@pytest.mark.parametrize(("t", "u"), [(400, 3), (100, 2.2), (-200, 2.2)])
@pytest.mark.parametrize("floor", ["2.2 °C", "2.2 K", "2.2"])
def test_a_thermocouples_tolerance(floor, t, u):
    assert _u(f"max({floor}, 0.75 % of value)", t, "°C") == (approx(u), [])


@pytest.mark.parametrize(
    ("text", "millivolts"),
    [("0.02 % of value + 1 mV", 0), ("0.02 % of value - 1 mV", -2), ("-0.02 % of value - 1 mV", 0),
     ("-0.02 % of value", 1), ("-0.02 % of value/2", 0.5), ("0.002 - 0.1 % of value", 7)],
)  # fmt: skip
def test_a_share_in_a_correction_keeps_the_sign_of_the_reading(text, millivolts):
    meter = {"unit": "V", "correction": text, "components": [{"name": "a", "u": 1e-3}]}
    spec = spec_of("x", extra={"instruments": {"m": meter}}, x={"value": -5, "instrument": "m"})
    assert evaluate(spec).measurands["y"].value == approx(-5 + millivolts / 1000, abs=1e-12)


def test_recoveries_in_per_cent_are_no_mass_fraction():
    write("Recovery (%)\n97\n103\n", "r.csv")
    bias = {"from": "recovery", "found": {"file": "r.csv"}, "assigned": 100, "u_assigned": "4 %"}
    x = {"value": 2, "unit": "mg/kg", "bias": bias}
    assert evaluate(spec_of("x", x=x | {"relative": True})).measurands["y"].u == approx(0.1)
    assert error(spec_of("x", x=x)).fix == "add 'relative: true'"
    slipped = x | {"relative": True, "bias": bias | {"assigned": 1, "found": [97, 103]}}
    assert "suspect-value" in outcome(spec_of("x", x=slipped))[1]


def test_a_value_may_bring_its_unit():
    spec = spec_of("v/t", "mL/s", {"constants": {"t": "2 min"}}, v={"value": "0,6 L", "u": 0.012})
    y = evaluate(spec).measurands["y"]
    assert (y.value, y.u) == approx((5, 0.1))


@pytest.mark.parametrize("value", ["5 ft 13 in", "5(1)"])
def test_a_value_that_says_too_much_is_refused(value):
    assert error(spec_of("x", x={"value": value, "u": 1})).code == "not-a-number"


def test_a_dilution_is_shown_as_the_plain_number(cli):
    spec = spec_of("d", "1", {"intermediates": {"d": "a/b"}}, a=(5, 0.01, "mL"), b=(100, 1, "µL"))
    assert re.search(r"\nd +50(\.0*)? ", cli("evaluate", write_json(spec)).out)


@pytest.mark.parametrize(
    ("text", "value", "u", "unit"),
    [
        ("8.0233(19) d", 8.0233, 0.0019, "d"),
        ("84.99(20) %", 84.99, 0.2, "%"),
        ("6.674(15)e-11", 6.674e-11, 1.5e-13, ""),
        ("100.02147(0.00035) g", 100.02147, 0.00035, "g"),
        ("−1250(30)", -1250, 30, ""),
    ],
)
def test_the_concise_form_of_gum_7_2_2(text, value, u, unit):
    y = evaluate(spec_of("x", x={"value": text})).measurands["y"]
    assert (y.value, y.u, y.unit) == (approx(value, rel=1e-12), approx(u, rel=1e-12, abs=0), unit)


def test_bounds_with_the_positive_one_first():
    x = {"value": 0, "limits": ["+0.9", "-1.0"], "distribution": "u-shaped"}
    assert evaluate(spec_of("x", x=x)).measurands["y"].u == approx(0.95 / 2**0.5)
    assert error(spec_of("x", x=x | {"limits": [0.9, -1.0]})).code == "bad-value"


@pytest.mark.parametrize(
    ("level", "inches"), [("5 ft 2 3/8 in", 62.375), ("4'-11\"", 59), ("1 ft 1/2 in", 12.5)]
)
def test_feet_and_inches(level, inches):
    write("gauge,barrels\n0'-0\",0\n4'-0\",480\n8'-0\",960\n", "t.csv")
    x, y = ({"file": "t.csv", "column": column} for column in (1, 2))
    strap = {"of": {"h": "ft"}, "x": x, "y": y, "unit": "bbl", "between": "linear"}
    spec = spec_of("strap(h)", extra={"functions": {"strap": strap}}, h={"value": level, "u": 0.1})
    assert evaluate(spec).measurands["y"].value == approx(10 * inches)


@pytest.mark.parametrize(
    ("text", "unit", "u"),
    [("1/2 [deg]", "deg", 0.5), ("1/2 deg", "deg", 0.5), ("1/2 [%]", "%", 0.5),
     ("1 % + 1 d", "d", 1.1), ("max(0.1 % of value, 1 mbar)", "barg", 0.01)],
)  # fmt: skip
def test_amounts_in_other_units(text, unit, u):
    assert _u(text, unit=unit) == (approx(u), [])


def test_the_fix_for_a_bare_number_beside_a_share_names_the_plain_unit():
    x = {"value": 5, "u": "(0.1 % of value + 0.002)/2", "unit": "V"}
    assert "%" not in error(spec_of("x", x=x)).fix


@pytest.mark.parametrize(
    ("limit", "size"), [("max(2 °F, 1.1 °C)", 2 / 1.8), ("max(0.75 % of ref, 2.2 °C)", 3)]
)
def test_the_limits_of_an_error_in_degrees_are_differences(limit, size):
    spec = spec_of("p - ref", "degC", p=(405, 0.001, "degC"), ref=(400, 0.001, "degC"))
    spec["measurands"]["y"]["conformity"] = {"lower": f"-{limit}", "upper": limit, "rule": "simple"}
    assert evaluate(spec).measurands["y"].conformity.tolerance == approx((-size, size))


def test_found_and_added_as_mass_fractions_in_per_cent():
    write("found [%],added [%]\n1.9,2\n5.25,5\n", "f.csv")
    found, added = ({"file": "f.csv", "column": name} for name in ("found", "added"))
    bias = {"from": "recovery", "found": found, "assigned": added, "u_assigned": "0.5 g/kg"}
    y = evaluate(spec_of("x", x={"value": "50 g/kg", "relative": True, "bias": bias}))
    assert y.measurands["y"].u == approx(50 * (0.05**2 + 0.0175**2) ** 0.5)


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [("5 %", 5, "%"), ("10%RH", 10, "%RH"), ("50 1/s", 50, "1/s"),
     ("2.5×10⁻³ mol/L", 0.0025, "mol/L")],
)  # fmt: skip
def test_other_values_with_their_units(text, value, unit):
    y = evaluate(spec_of("x", x={"value": text, "u": 1e-4})).measurands["y"]
    assert (y.value, y.unit) == (value, unit)


def test_ln_2_in_a_decay_is_a_plain_coefficient():
    spec = spec_of("exp(-0.693*t/T)", t=(48, 0.1, "h"), T=(2, 0.001, "d"))
    assert outcome(spec) == (approx(0.5, rel=1e-3), [])
