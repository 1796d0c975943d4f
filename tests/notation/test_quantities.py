"""The forms of a quantity, and the phrases that are asked about. Each number is worked by hand."""

import math

import pytest
from pytest import approx

import engine
from support import error, errors, evaluate, outcome, spec_of, warning_codes, write, y_of


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("50.000 02 mm", 50.00002, "mm"),
        ("1 1/2 in", 1.5, "in"),
        ("2½ h", 2.5, "h"),
        ("-1°30′", -1.5, "°"),
        ("1° 30' 36\"", 1.51, "°"),
        ("1 h 30 min", 1.5, "h"),
        ("35 ft 6 1/4 in", 426.25, "in"),
        ("11.5×10⁻⁶ °C⁻¹", 11.5e-6, "°C⁻¹"),
        ("0.93 mol/mol", 0.93, "mol/mol"),
        ("5/100 mL", 5, "1/100 mL"),
        ("4.5 10^3/µL", 4.5, "10^3/µL"),
        ("100 g + 0.03 mg", 100.00003, "g"),
        ("20 °C + 0.5 K", 20.5, "°C"),
        ("5.27 a", 5.27, "a"),
        ("3 a.u.", 3, "a.u."),
    ],
)
def test_values(text, value, unit):
    y = y_of("x", x={"value": text, "u": "1 % of value"})
    assert (y.value, y.unit) == (approx(value, rel=1e-14), unit)


@pytest.mark.parametrize(
    ("written", "plain", "factor"),
    [("µin", "nm", 25.4), ("a", "d", 365.25), ("mm/a", "mm/year", 1), ("bar a", "kPa", 100)],
)
def test_new_spellings(written, plain, factor):
    assert y_of("x", plain, x=(1, 0.1, written)).value == approx(factor)


@pytest.mark.parametrize("unit", ["Sm³", "Sm3/h", "MSm3", "Nm³"])
def test_a_standard_volume_must_state_its_conditions(unit):
    assert "write m³, and state the reference conditions" in error(spec_of("x", x=(1, 1, unit))).fix


@pytest.mark.parametrize(
    "text",
    ["±5 mg", "2-5 mg", "2 - 5 mg", "5×10-6", "1-1/2", "+0.9/-1.0", "2026-11-30", "30/11/2026",
     "1 h 75 min", "100 g + 5 %", "5 + 2 mg", "25 °C - 20 °C", "8.3 J/K * 25 °C", "0.1/2 mg",
     "03/2026", "11/2025", "1/0", "2*c", "5 +- 1"],
)  # fmt: skip
def test_what_is_no_value(text):
    assert error(spec_of("x + c", extra={"constants": {"c": text}}, x=(1, 1))).fix


@pytest.mark.parametrize(
    ("text", "value", "u", "distribution"),
    [
        ("8.0233(19) g", 8.0233, 0.0019, "normal"),
        ("1,25(3)×10⁻³ g", 1.25e-3, 3e-5, "normal"),
        ("5.0 ± 0.2 g (k = 2)", 5, 0.1, "normal"),
        ("(5.0 +/- 0.2) g, k=2", 5, 0.1, "normal"),
        ("(5.0 ± 0.2)e-3 g (k = 2, 95 %)", 5e-3, 1e-4, "normal"),
        ("5 g ± 196 mg (95 %)", 5, 0.196 / 1.959964, "normal"),
        ("5 g ± 0.2 (k = 2, dof = 9)", 5, 0.1, "t"),
        ("5 g ± 6 % (triangular)", 5, 0.3 / math.sqrt(6), "triangular"),
        ("5 g ± (1 % + 50 mg) (Rectangular)", 5, 0.1 / math.sqrt(3), "rectangular"),
    ],
)
@pytest.mark.parametrize("unit", [None, "kg"])
def test_an_input_on_one_line(text, value, u, distribution, unit):
    if unit and text.startswith("5.0 ±"):
        assert "may be in kg" in error(spec_of("x", x={"value": text, "unit": unit})).message
        return
    result = evaluate(spec_of("x", "g", x={"value": text, "unit": unit} if unit else text))
    y = result.measurands["y"]
    assert (y.value, y.u, result.warnings) == (approx(value), approx(u), [])
    assert y.budget["x"].components[0].distribution == distribution


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("5 mL ± 0.015 mL", "(k = 2) for an expanded uncertainty, (k = 1) for a standard one"),
        ("5 mL ± 0.015 mL (normal)", "(rectangular)"),
        ("95 ± 2 % (k = 2)", "(95 ± 2) %"),
        ("(5 ± 0.1) mg * 2 (k = 2)", "equation"),
        ("1.2(3)*10", "equation"),
    ],
)
def test_a_line_that_does_not_say_enough(text, said):
    assert said in error(spec_of("x", x=text)).fix


NAMES = {"d": (20, 0, "mm"), "h": (40, 0, "mm"), "L": (2, 0, "L"), "V": (5, 0, "V")}


@pytest.mark.parametrize(
    ("text", "unit", "u", "codes"),
    [
        ("0.1 mm * d/h", "mm", 0.05, ["ambiguous-unit"]),
        ("0.1 [mm] * d/h", "mm", 0.05, []),
        ("0.1 [mm * d/h]", "mm", 2.4, []),
        ("5 mg/L", "mg/L", 5, ["ambiguous-unit"]),
        ("5 mg/h", "mg/s", 5 / 3600, []),
        ("5 mg/h", "mg/mm", 5 / 40, []),
        ("50 µV/V", "V", 5e-4, []),
        ("2 h", "min", 120, []),
    ],
)
def test_a_symbol_that_is_a_unit_and_a_name(text, unit, u, codes):
    spec = spec_of("x", x={"value": 10, "u": text, "unit": unit}, **NAMES)
    result = evaluate(spec)
    asked = [problem.code for problem in result.warnings if problem.code != "unused-input"]
    assert (result.measurands["y"].u, asked) == (approx(u), codes)


def test_an_equation_asks_with_both_numbers_until_it_is_pinned():
    spec = spec_of("x + 5 mg/L", "mg/L", x=(1, 0.1, "mg/L"), L=(2, 0.1, "L"))
    (question,) = (own for own in evaluate(spec).warnings if own.code == "ambiguous-unit")
    assert "y is 6 mg/L with 'mg/L' as the unit, but 3.5 mg/L" in question.message
    assert "ambiguous-unit" not in warning_codes(spec | {"expect": {"y": {"value": 6}}})


@pytest.mark.parametrize(
    ("equation", "code"),
    [
        ("0.5 m*x^2", "ambiguous-unit"),
        ("x + 0*m + 1/T", "dimension-mismatch"),
        ("x*m + 0*(1/T)", "dimension-mismatch"),
        ("1/T", "unknown-name"),
        ("x + 5 %", "ambiguous-amount"),
        ("(1 + w) mm", "dimension-mismatch"),
        ("x^2 mm", "ambiguous-amount"),
    ],
)
def test_what_an_equation_would_misread(equation, code):
    assert error(spec_of(equation, x=(3, 0.1), m=(2, 0.1), w=(1, 0.1, "cm"))).code == code


@pytest.mark.parametrize(
    ("equation", "value", "codes"),
    [
        ("if(w < 5 mm, 2*x, x)", 3, []),
        ("x/2/m", 0.75, []),
        ("x * 10 mL / 100 mL", 0.3, []),
        ("x / 10 mL / 100 mL * 5 mL", 0.015, []),
        ("x/5*10^3", 600, []),
        ("x + 5 % of x", 3.15, []),
        ('(1 + 2*number(w, "mm")) µm', 21, []),
        ("x +- 1", 2, []),
        ("x*10-6", 24, []),
        ("x + 5×10-6", 47, ["ambiguous-amount"]),
        ("x/2.5×10²", 120, ["ambiguous-amount"]),
    ],
)
def test_equations(equation, value, codes):
    found, asked = outcome(spec_of(equation, x=(3, 0.01), m=(2, 0.01), w=(1, 0.01, "cm")))
    assert (found, [code for code in asked if code != "unused-input"]) == (approx(value), codes)


def test_a_bracket_with_a_unit_names_the_fix():
    spec = spec_of("x", x={"value": 1, "u": "(0.5 + 0.002*L) µm", "unit": "mm"}, L=(5, 0, "mm"))
    assert 'number(L, "mm")' in error(spec).fix


def test_lists_and_ranges_may_have_units():
    meter = {"unit": "bar", "range": ["0 Pa", "150 kPa"], "components": [{"name": "c", "u": 0}]}
    x = {"readings": ["1.9 bar", "2100 mbar"], "instrument": "i"}
    root = {"solves": "z^2 = x^2", "bracket": ["100 kPa", "0.3 MPa"], "unit": "bar"}
    spec = spec_of("z", extra={"instruments": {"i": meter}, "intermediates": {"z": root}}, x=x)
    assert outcome(spec) == (approx(2), ["extrapolation"])


@pytest.mark.parametrize(
    ("x", "codes"),
    [
        ({"readings": [2.1, 2.2, "2300 mg"], "unit": "g"}, ["ambiguous-unit"]),
        ({"readings": [2.1, 2.2, "2.3 g"], "unit": "g"}, []),
        ({"limits": [0, "5 mg"], "unit": "g"}, []),
        ({"value": "500 mg", "u": 0.001, "unit": "g"}, ["ambiguous-unit"]),
        ({"value": "500 mg", "u": "1 mg", "unit": "g"}, []),
        ({"value": "1 h 30 min", "u": 0.1}, ["ambiguous-unit"]),
        ({"value": "5 ft 2 in", "u": 0.1}, []),
        ({"value": 5, "u": "0.05 [1]", "unit": "%"}, ["ambiguous-literal"]),
        ({"value": "5 [1]", "u": "0.05 [1]"}, []),
    ],
)
def test_a_plain_number_beside_another_unit(x, codes):
    assert warning_codes(spec_of("x", x=x)) == codes


@pytest.mark.parametrize(
    ("cell", "value"),
    [("1 h 30 min", 90), ("1 1/2", 1.5), ("3/4", 0.75), ("2 h + 5 min", 125), ("(5)", None),
     ("12.5²", None), ("10.1/10.3", None), ("12-3", None), ("11/25", None), ("10.3 - 10.1", None),
     ("1/2/2022", None), ("5 ± 1", None), ("10 [%]/sqrt(3)", None)],
)  # fmt: skip
def test_cells(cell, value):
    write(f"label,x\nA,1\nB,{cell}\n", "p.csv")
    spec = spec_of("x", extra={"points": {"file": "p.csv"}}, x={"u": 1, "unit": "min"})
    if value is None:
        assert "B3" in error(spec).message
    else:
        assert evaluate(spec).points[1].measurands["y"].value == approx(value)


@pytest.mark.parametrize("text", ["0.5 % + 3", "20 - 50 mV"])
def test_the_same_phrases_are_asked_about_in_every_place(text):
    def spec(u=1, **more):
        return spec_of("x", extra=more, x={"value": 10, "u": u, "unit": "V"})

    limited = spec()
    limited["measurands"]["y"]["conformity"] = {"nominal": 10, "tolerance": text, "rule": "simple"}
    results = [evaluate(own) for own in (spec(text), spec(points=[{"u(x)": text}]), limited)]
    for result in [*results, evaluate(spec(), set={"u(x)": text})]:
        assert [problem.code for problem in result.warnings] == ["ambiguous-amount"]


@pytest.mark.parametrize("points", [[{"x": 10, "u(x)": "1 % + 0.5"}], {"file": "p.csv"}])
def test_a_share_in_a_point_follows_set(points):
    write("x,u(x)\n10,1 % + 0.5\n", "p.csv")
    result = evaluate(spec_of("x", extra={"points": points}, x=(1, 1, "g")), set={"x": 100})
    assert result.points[0].measurands["y"].u == approx(1.5)


@pytest.mark.parametrize(
    ("pins", "is_met"),
    [
        ({"value": "1234.6 mg", "u": "2.0 mg"}, True),
        ({"value": "1234.5 mg"}, False),
        ({"U": "3900 µg"}, True),
        ({"u": "0.16 %"}, True),
        ({"u": "0.17 % of value"}, False),
    ],
)
def test_a_pin_has_its_digits_in_its_own_unit(pins, is_met):
    spec = spec_of("x", extra={"expect": {"y": pins}}, x=(1.23456, 0.002, "g"))
    assert (engine.validate(spec) == []) == is_met


def test_an_updated_pin_keeps_its_unit(cli):
    path = write("measurands: {y: x}\ninputs: {x: 1.2345(20) g}\nexpect: {y: {value: 1200.0 mg}}")
    assert cli("validate", path, "--update-pins").status == 0
    assert path.read_text().endswith("{value: 1234.5 mg}}")


def test_one_run_reports_each_error_of_an_equation():
    spec = spec_of("a*t + a*s", t=(20, 0.1, "degC"), s=(30, 0.1, "degC"), a=(1, 0.1, "1/K"))
    assert [problem.code for problem in errors(spec)] == ["ambiguous-temperature"] * 2


def test_a_name_that_may_lack_its_sign():
    masses = {"m": (100, 1, "kg"), "t": (2, 0.1, "kg"), "v": (2, 0.1, "m/s")}
    assert "ambiguous-unit" in warning_codes(spec_of("m - 2 t", "kg", **masses))
    assert error(spec_of("0.5 m*v^2", **masses)).code == "ambiguous-unit"
    assert "write 2*m for the name" in error(spec_of("t + 2 m", **masses)).fix


@pytest.mark.parametrize(("text", "u"), [("4 ppm/a * 6 month", 2e-5), ("1 ppm/°F * 5 K", 9e-5)])
def test_a_drift_over_a_time_is_a_share(text, u):
    assert y_of("x", x={"value": "10 V", "u": text}).u == approx(u)


GROUPS = {"means": ["1000 mg", "1100 mg"], "n": 3}


@pytest.mark.parametrize(("s", "codes"), [(0.05, ["ambiguous-unit"]), ("5 mg", [])])
def test_a_plain_number_beside_data_in_another_unit(s, codes):
    assert warning_codes(spec_of("x", x={"unit": "g", "groups": GROUPS | {"s": [s, s]}})) == codes


@pytest.mark.parametrize(
    "x",
    [
        {"value": 100, "limits": ["-5 %", "+5 %"]},
        {"groups": {"means": [100, 110], "s": ["5 %", "5 %"], "n": 3}},
    ],
)
def test_a_list_of_sizes_takes_no_shares(x):
    assert error(spec_of("x", x=x | {"unit": "mg/kg"})).code == "ambiguous-amount"


@pytest.mark.parametrize(
    ("equation", "value"),
    [("x*(1 + 50 ppm)", None), ("x*sin(30°)", None), ("x + 5 mg", None), ("x + 5 g", 10),
     ("x + 10 % of x", 5.5)],
)  # fmt: skip
def test_under_labels_no_unit_is_dropped(equation, value):
    assert outcome(spec_of(equation, extra={"units": "labels"}, x=(5, 1, "g")))[0] == value


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [("5 mg/100 g/d", "mg/(g d)", 0.05), ("10 g / 100 g/mol", "mol", 0.1), ("5 g/100 g", "%", 5)],
)
def test_a_power_of_ten_after_a_slash(text, unit, value):
    assert y_of("x", unit, x={"value": text, "u": "1 % of value"}).value == approx(value)
    assert y_of(f"x*{text}", unit, x=(1, 0.1)).value == approx(value)


def test_whole_numbers_after_a_factor_are_no_fraction():
    assert "1000/(50 mL)" in error(spec_of("x * 1000 / 50 mL", x=(5, 1, "g"))).fix


@pytest.mark.parametrize(
    "text", ["1" * 50_000, "1 mg/" * 10_000 + "g", "5 ± " + "1 " * 20_000], ids=len
)
@pytest.mark.parametrize("key", ["value", "u"])
def test_a_huge_text_is_refused(key, text):
    assert error(spec_of("x", x={"value": 1, "u": 1, "unit": "mg", key: text})).fix


@pytest.mark.parametrize(("floor", "u"), [("0.1 um", 0.3), ("0.1 µm", 0.3), ("0.1 mm", None)])
def test_under_labels_an_amount_may_spell_its_unit_otherwise(floor, u):
    spec = spec_of("x", extra={"units": "labels"}, x=(20, f"1 % of value + {floor}", "um"))
    if u is None:
        assert error(spec).code == "dimension-mismatch"
    else:
        assert evaluate(spec).measurands["y"].u == approx(u)
