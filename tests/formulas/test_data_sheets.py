"""Amounts and limits as data sheets print them. Each expected number is worked by hand."""

import pytest
from pytest import approx

from support import error, evaluate, spec_of, warning_codes, write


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
        ("p of setting + 20 µV", 140e-6),
        ("(0.01 % of value + 2 mV)/2", 1.5e-3),
        ("max(5 ppm of span, 20 µV)", 100e-6),
        ("0.021 mV + 1.6e-6 * abs(value)", 37e-6),
        ("1 % of 2 V / 2", 0.01),
    ],
)
@pytest.mark.parametrize("value", [10, -10])
def test_the_terms_of_a_data_sheet(text, u, value):
    assert _u(text, value) == (approx(u), [])


@pytest.mark.parametrize(
    ("text", "unit"),
    [("max(5 %, 0.1)", "%"), ("2 mg/kg", "mg/L"), ("2*(3 s-1)", "s"), ("2 x + 1", "V")],
)
def test_what_could_be_read_another_way_is_refused(text, unit):
    assert error(spec_of("x", x={"value": 10, "u": text, "unit": unit})).fix


def test_a_name_is_never_taken_for_a_unit():
    spec = spec_of("x + m", x={"value": 1, "u": "0.5*(2 m)", "unit": "m"}, m=(3, 0.1, "m"))
    assert error(spec).severity == "error"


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


@pytest.mark.parametrize("name", ["reading", "other"])
def test_a_share_of_the_reading_on_a_correction_is_asked_about(name):
    correction = {"value": 0, "half_width": "1 % of reading + 0.1"}
    spec = spec_of(f"{name} + d", d=correction, **{name: (5, 0.1)})
    assert warning_codes(spec) == ["ambiguous-amount"]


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
