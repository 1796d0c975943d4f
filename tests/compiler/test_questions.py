"""A question shows what differs. Where nothing does, there is none."""

import random

import pytest
from pytest import approx

import engine
from support import errors, evaluate, spec_of, warning_codes, write


def _question(spec, **options):
    (problem,) = evaluate(spec, **options).warnings
    return problem.message


def _scaled(d=(0, 2, "µm"), **extra):
    return spec_of("x + 25*d", "mm", extra, x=(10, 0, "mm"), d=d)


def test_where_the_values_agree_it_shows_u():
    assert "u(y) is 0.05 mm as converted, but 50 mm if" in _question(_scaled())


def test_a_pin_on_what_differs_answers_it():
    assert warning_codes(_scaled(expect={"y": {"value": 10}})) == ["manual-conversion"]
    assert warning_codes(_scaled(expect={"y": {"u": 0.05}})) == []
    assert warning_codes(_scaled(expect={"y": {"U": 0.098}})) == []


def test_where_u_agrees_too_it_shows_a_limit():
    spec = spec_of("x", extra={"intermediates": {"top": "x + 25*c"}}, x=(10, 0.1, "mm"))
    spec["constants"] = {"c": "2 µm"}
    spec["measurands"]["y"]["conformity"] = {"upper": "top", "rule": "simple"}
    assert "'upper' of y is 10.05 mm as converted, but 60 mm" in _question(spec)


def test_where_nothing_differs_it_waits_for_other_numbers():
    spec = _scaled(d=(0, 0, "µm"))
    assert warning_codes(spec) == []
    assert warning_codes(spec, set={"d": 1}) == ["manual-conversion"]
    assert warning_codes(spec | {"points": [{"d": 1}]}) == ["manual-conversion"]
    assert engine.evaluate_batch(spec, {"d": [1]}).warnings == [("manual-conversion",)]


def test_a_meaning_with_no_value_is_not_offered():
    spec = spec_of("sqrt((x - 25*d)/x)", x=(10, 0.01, "mm"), d=(2, 0.1, "µm"))
    assert warning_codes(spec) == []


def test_one_run_reports_every_question():
    spec = spec_of("1000*a + 1000*b", "mg", a=(1, 0.1, "g"), b=(2, 0.1, "g"))
    spec["measurands"]["z"] = {"equation": "1000*a + 1e6*c", "unit": "mg"}
    spec["inputs"]["c"] = {"value": 1, "u": 0.1, "unit": "kg"}
    assert len(errors(spec)) >= 2


@pytest.mark.parametrize("unit", [None, "degC", "K", "degF"])
@pytest.mark.parametrize("equation", ["t + c", "c + t", "t + c + c2", "t + c + k", "t - c"])
def test_a_temperature_with_a_correction_of_zero_is_a_temperature(equation, unit):
    zero = (0, 0.1, "degC")
    spec = spec_of(equation, unit, t=(1000.5, 0.1, "degC"), c=zero, c2=zero, k=(0, 0.1, "K"))
    if "-" not in equation:
        assert set(warning_codes(spec)) <= {"unused-input"}
    else:  # 0 °C may well be the temperature of a reference
        assert ("ambiguous-temperature" in warning_codes(spec)) == (unit in ("K", "degF"))


def _sheet(text, length, key="u", unit="µm"):
    spec = spec_of("x", unit, {"constants": {"L": length}}, x=(1, 0.1, unit))
    if key == "u":
        spec["inputs"]["x"]["u"] = text
    else:
        spec["measurands"]["y"]["conformity"] = {key: text, "rule": "simple"}
    return spec


@pytest.mark.parametrize("key", ["u", "upper", "tolerance"])
def test_a_data_sheets_coefficient_is_asked_about_with_both_numbers(key):
    assert "but 3.5 µm if" in _question(_sheet("1.5 + 4*L", "0.5 m", key))
    assert "but 0.0035 mm if" in _question(_sheet("1.5 µm + 4*L", "0.5 m", key, "mm"))


@pytest.mark.parametrize("text", ["1.5 + 4 [µm/m]*L", "1.5 + 4 [1]*L", "30 nm + 0.5e-6*L"])
def test_a_coefficient_that_says_what_it_is(text):
    assert warning_codes(_sheet(text, "0.5 m")) == []


@pytest.mark.parametrize("seed", range(20))
def test_generated_data_sheets(seed):
    """Where the terms are alike as printed it asks, and where they are alike as converted not."""
    draw = random.Random(seed)
    base, factor, length = draw.uniform(1, 5), draw.randint(3, 9), draw.uniform(0.1, 2)
    printed = _sheet(f"{base:.1f} + {factor}*L", f"{length:.2f} m")
    assert warning_codes(printed) == ["manual-conversion"]
    for text, size in (
        (f"{factor}e-6*L", f"{length:.2f} m"),
        (f"{factor}*L", f"{length:.3f}e-3 mm"),
    ):
        assert warning_codes(_sheet(f"{base:.1f} µm + {text}", size)) == []


def test_in_an_equation_the_contributions_are_compared():
    stated = spec_of("r + 0.25*p", "mg/kg", r=(25, 0.05, "mg/kg"), p=(0, 1, "%"))
    assert "u(y) is 2500 mg/kg as converted, but 0.254951 mg/kg" in _question(stated)
    assert warning_codes(spec_of("2*L + delta", L=(10, 0.5, "mm"), delta=(50, 1, "µm"))) == []
    assert warning_codes(spec_of("4*L + delta", L=(100, 0.5, "mm"), delta=(50, 1, "µm"))) == []


def test_degrees_that_a_point_gives_to_a_limit_are_a_difference():
    spec = spec_of("t - r", t=(50.9, 0.01, "degC"), r=(50, 0.01, "degC"))
    spec["measurands"]["y"]["conformity"] = {"lower": "-mpe", "upper": "mpe", "rule": "simple"}
    result = evaluate(spec | {"constants": {"mpe": {"unit": "K"}}, "points": [{"mpe": "0.5 °C"}]})
    assert result.points[0].measurands["y"].conformity.tolerance == approx((-0.5, 0.5))


@pytest.mark.parametrize(("equation", "codes"), [("t", ["ambiguous-amount"]), ("t - s", [])])
def test_a_share_of_a_temperature_as_a_limit(equation, codes):
    spec = spec_of(equation, "degC", {"constants": {"s": "20 °C"}}, t=(20.5, 0.1, "degC"))
    spec["measurands"]["y"]["conformity"] = {"upper": "105 % of s", "rule": "simple"}
    result = evaluate(spec)
    assert result.measurands["y"].conformity.tolerance[1] == approx(21)
    assert [problem.code for problem in result.warnings] == codes


def test_of_reading_in_another_input_keeps_its_own_value_and_asks():
    spec = spec_of("reading - r", reading=(5, 0), r={"value": 4, "u": "1 % of reading"})
    assert "0.04 as a share of r itself, but 0.05 as a share of reading" in _question(spec)
    spec["inputs"]["r"] = {"value": 0, "u": "1 % of reading"}
    assert (evaluate(spec).measurands["y"].u, warning_codes(spec)) == (approx(0.05), [])
    assert warning_codes(spec, set={"r": 4}) == ["ambiguous-amount"]


@pytest.mark.parametrize(
    "form", ["hypot(30 nm, {}*L)", "sqrt((30 nm)^2 + ({}*L)^2)", "max(30, {}*L)", "-(30 + {}*L)"]
)
def test_a_coefficient_is_asked_about_in_any_combination(form):
    def spec(factor):
        return _sheet(form.format(factor), "100 mm", "lower", "nm")

    assert "58.3095 nm if" in _question(spec(0.5)) or not form.startswith(("hypot", "sqrt"))
    assert (warning_codes(spec(0.5)), warning_codes(spec("0.5e-6"))) == (["manual-conversion"], [])


def test_a_coefficient_is_asked_about_under_a_name_and_at_points():
    named = _sheet("mpe", "0.5 m", "tolerance") | {"intermediates": {"mpe": "1.5 µm + 4*L"}}
    assert "but 3.5 µm if" in _question(named)
    held = _sheet("1.5 + 4*L", "0 m")
    assert warning_codes(held) == []
    assert warning_codes(held | {"points": [{"L": 0.5}]}) == ["manual-conversion"]


@pytest.mark.parametrize(("text", "codes"), [("20 °C", ["ambiguous-temperature"]), ("0.5 °C", [])])
@pytest.mark.parametrize("held", ["0 K", "1 K"])
def test_a_small_kelvin_may_hold_the_place_of_a_temperature(text, codes, held):
    spec = spec_of("t - T", extra={"constants": {"T": held}}, t=(293.45, 0.01, "K"))
    assert warning_codes(spec, set={"T": text}) == codes


def test_a_pin_may_not_guess_whether_its_degrees_are_a_difference():
    degrees = {name: (x, 0.01, "degC") for name, x in (("t", 25.3), ("r", 25.1), ("c", 0))}
    spec = spec_of("t - r + c", extra={"expect": {"y": {"value": "200 mK"}}}, **degrees)
    assert [problem.code for problem in errors(spec)] == ["ambiguous-temperature"]


def test_of_reading_is_asked_about_on_a_zero_and_on_an_error():
    zero = spec_of("x + d", x=(10, 0, "V"), d={"value": "0 V", "u": "0.1 % of reading + 2 mV"})
    band = spec_of("x - r", x=(10.05, 0.001, "V"), r=(10, 0.001, "V"))
    limits = {"tolerance": 0.055, "guard_band": "0.1 % of reading", "rule": "guarded-acceptance"}
    band["measurands"]["y"]["conformity"] = limits
    assert warning_codes(zero) == warning_codes(band) == ["ambiguous-amount"]


@pytest.mark.parametrize("value", [0.05, 5, 100])
@pytest.mark.parametrize("text", ["0.01*value + 0.1 mV", "0.2 mV + 0.001*abs(value)"])
def test_a_share_of_the_value_with_a_floor_needs_no_question(text, value):
    assert warning_codes(spec_of("x", x={"value": value, "u": text, "unit": "V"})) == []


def test_two_coefficients_do_not_hide_each_other():
    spec = _sheet("1.5 + 4*L + 2*H", "0.5 m")
    spec["constants"]["H"] = "0.3 m"
    assert "manual-conversion" in warning_codes(spec)


@pytest.mark.parametrize(
    ("text", "unit", "u", "codes"),
    [("rsd", "mg/kg", 2e4, ["ambiguous-amount"]), ("rsd of value", "mg/kg", 2, []),
     ("rsd", "%", 2, []), ("50 % of rsd", "mg/kg", 1e4, [])],
)  # fmt: skip
def test_a_share_that_is_held_in_a_constant(text, unit, u, codes):
    spec = spec_of("x", None, {"constants": {"rsd": "2 %"}}, x=(100, text, unit))
    assert (evaluate(spec).measurands["y"].u, warning_codes(spec)) == (approx(u), codes)


@pytest.mark.parametrize(("lower", "codes"), [("-5 %", ["ambiguous-amount"]), ("0.001 %", [])])
def test_a_negative_percentage_as_the_limit_of_a_fraction(lower, codes):
    spec = spec_of("x", "mg/kg", x=(100, 1, "mg/kg"))
    spec["measurands"]["y"]["conformity"] = {"lower": lower, "upper": "5 %", "rule": "simple"}
    assert warning_codes(spec) == codes


@pytest.mark.parametrize(("size", "codes"), [("2", ["ambiguous-unit"]), ("2 mg", [])])
def test_a_plain_size_beside_a_value_in_another_unit(size, codes):
    def spec(**keys):
        found = spec_of("x", x=(1, 0.001, "g"))
        found["measurands"]["y"] |= keys
        return found

    band = {"upper": "1005 mg", "guard_band": size, "rule": "guarded-rejection"}
    process = {"upper": 2, "rule": "simple", "process": {"mean": "1000 mg", "sd": size}}
    assert warning_codes(spec(compare_with={"value": "1020 mg", "U": size, "k": 2})) == codes
    assert warning_codes(spec(conformity=band)) == warning_codes(spec(conformity=process)) == codes
    assert warning_codes(spec(), set={"x": "500 mg", "u(x)": size}) == codes


def test_what_can_only_be_a_correction_is_not_asked_about():
    spec = spec_of("t + d", None, {"constants": {"d": "0 K"}}, t=(20, 0.1, "degC"))
    result = evaluate(spec, set={"d": "3 °C"})
    assert (result.measurands["y"].value, result.warnings) == (approx(23), [])


@pytest.mark.parametrize(
    ("limits", "codes"),
    [
        ({"lower": "ref - r", "upper": "ref + r"}, {"ambiguous-amount"}),
        ({"lower": "-r", "upper": "r + 0*ref"}, {"ambiguous-amount"}),
        ({"lower": "90 %", "upper": "110 %"}, {"ambiguous-amount"}),
        ({"lower": "0.04 g/kg", "upper": 60}, {"ambiguous-unit"}),
        ({"upper": "200 + r"}, {"ambiguous-amount"}),
        ({"upper": "22 [1]*r"}, {"ambiguous-amount"}),
        ({"lower": "ref - r of ref", "upper": "r"}, set()),
        ({"lower": "ref*(1 - r)", "upper": "ref/(1 - r)"}, set()),
        ({"upper": "(ref + r)*1.1"}, {"ambiguous-amount"}),
        ({"upper": "110 % of (ref + r)"}, {"ambiguous-amount"}),
        ({"upper": "2 % of ref + r"}, {"ambiguous-amount"}),
        ({"upper": "max(r, 10 mg/kg)"}, {"ambiguous-amount"}),
        ({"upper": "min(300 mg/kg, r)"}, {"ambiguous-amount"}),
        ({"nominal": 50, "tolerance": "max(10, r)"}, {"ambiguous-amount"}),
        ({"nominal": 50, "tolerance": "hypot(10 mg/kg, r)"}, {"ambiguous-amount"}),
        ({"nominal": 50, "tolerance": "max(10, r of ref)"}, set()),
        ({"nominal": 50, "tolerance": "2 % of r"}, set()),
        ({"upper": "(r + 1 [1])*ref"}, set()),
        ({"upper": "r/2"}, set()),
        ({"upper": "ref + 0.5 %/K*4 K"}, {"ambiguous-amount"}),
        ({"upper": "ref*(1 + 0.5 %/K*4 K)"}, set()),
        ({"upper": "110 percent"}, {"ambiguous-amount"}),
        ({"upper": "5 percent"}, set()),
    ],
)
def test_limits_of_a_fraction(limits, codes):
    spec = spec_of("x", None, {"constants": {"r": "5 %", "ref": "48 mg/kg"}}, x=(50, 1, "mg/kg"))
    spec["measurands"]["y"]["conformity"] = limits | {"rule": "simple"}
    assert set(warning_codes(spec)) - {"unused-input"} == codes


@pytest.mark.parametrize(("text", "codes"), [("r", ["ambiguous-amount"]), ("r of value", [])])
def test_a_share_in_a_constant_that_a_point_names(text, codes):
    extra = {"constants": {"r": "2 %"}, "points": [{"x": 40, "u(x)": text}]}
    assert warning_codes(spec_of("x", None, extra, x=(50, 1, "mg/kg"))) == codes


@pytest.mark.parametrize(
    ("upper", "asked"), [("r", [False, False, False, True]), ("ref + r", [False, True, True, True])]
)
def test_a_constant_share_is_asked_about_in_the_rows_where_it_matters(upper, asked):
    spec = spec_of("x", None, {"constants": {"r": "0 %", "ref": "48 mg/kg"}}, x=(50, 1, "mg/kg"))
    spec["measurands"]["y"]["conformity"] = {"upper": upper, "rule": "simple"}
    rows = engine.evaluate_batch(spec, {"r": [0, 5, 100, 110]}).warnings
    assert ["ambiguous-amount" in codes for codes in rows] == asked
    assert "ambiguous-amount" in warning_codes(spec, set={"r": -5})


@pytest.mark.parametrize(
    ("u", "rows"), [("0.5 % + 3", [("ambiguous-amount",)] * 2), ("0.5 % + 3 mV", [()] * 2)]
)
def test_each_row_of_a_batch_has_the_question_about_a_phrase(u, rows):
    assert engine.evaluate_batch(spec_of("x", x=(5, u, "mV")), {"x": [4, 6]}).warnings == rows


def test_a_share_of_a_plain_constant_is_not_asked_about():
    spec = spec_of("x", None, {"constants": {"r": "2 %", "ref": 40}}, x=(50, "r*ref"))
    assert "ambiguous-amount" not in warning_codes(spec)


@pytest.mark.parametrize(("text", "codes"), [("r", ["ambiguous-amount"]), ("r of value", [])])
def test_a_constant_share_as_a_correction(text, codes):
    meter = {"unit": "mg/kg", "correction": text, "components": [{"name": "scale", "u": 1}]}
    spec = spec_of("x", None, {"constants": {"r": "2 %"}, "instruments": {"meter": meter}})
    spec["inputs"] = {"x": {"value": 50, "unit": "mg/kg", "instrument": "meter"}}
    assert warning_codes(spec) == codes


@pytest.mark.parametrize("value", [0, 1])
def test_a_share_of_zero_or_one_is_no_other_meaning(value):
    assert warning_codes(spec_of("x", None, {"constants": {"r": "2 %"}}, x=(value, "r"))) == []


@pytest.mark.parametrize(
    ("text", "is_asked"),
    [
        ("sqrt(r^2 + s^2)", True),
        ("(s^2 + (r/2)^2)^0.5", True),
        ("sqrt(r*r + s*s)", True),
        ("sqrt(r*r/3 + s*s/3)", True),
        ("sqrt(r^2/3 + s^2/3)", True),
        ("sqrt(s*s/3)", False),
        ("twice", True),
        ("sqrt((r*value)^2 + s^2)", False),
        ("value*sqrt(r^2 + twice^2)", False),
        ("twice of value", False),
    ],
)
def test_a_constant_share_under_a_root_or_behind_an_intermediate(text, is_asked):
    extra = {"constants": {"r": "5 %", "s": "2 mg/kg"}, "intermediates": {"twice": "2*r"}}
    stated = warning_codes(spec_of("x", None, extra, x=(200, text, "mg/kg")))
    changed = warning_codes(spec_of("x", None, extra, x=(200, 1, "mg/kg")), set={"u(x)": text})
    assert ("ambiguous-amount" in stated, "ambiguous-amount" in changed) == (is_asked, is_asked)


@pytest.mark.parametrize(
    ("upper", "is_asked"),
    [
        ("ref/50 + r", True),
        ("ref/100 + r", False),
        ("ref + r", True),
        ("100 + r", True),
        ("1 + r", False),
        ("r", False),
        ("r + r", False),
    ],
)
def test_a_constant_share_in_the_limit_of_a_plain_number(upper, is_asked):
    spec = spec_of("x", None, {"constants": {"r": "110 %", "ref": 100}}, x=(1, 0.01))
    spec["measurands"]["y"]["conformity"] = {"upper": upper, "rule": "simple"}
    assert ("ambiguous-amount" in warning_codes(spec)) == is_asked


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("0.05*value", {"ambiguous-amount"}),
        ("0.05*y", set()),
        ("5 %", set()),
        ("r of value", set()),
        ("max(10, r of value)", set()),
    ],
)
def test_value_in_the_uncertainty_of_another_result(text, codes):
    spec = spec_of("x", None, {"constants": {"r": "5 %"}}, x=(200, 1))
    spec["measurands"]["y"]["compare_with"] = {"value": 205, "U": text, "k": 2}
    assert set(warning_codes(spec)) - {"unused-input"} == codes


def test_a_placeholder_does_not_hide_a_constant_share():
    spec = spec_of("x", None, {"constants": {"r": "5 %", "nom": 1}}, x=(1, 0.01))
    spec["measurands"]["y"]["conformity"] = {"upper": "nom + r", "rule": "simple"}
    rows = engine.evaluate_batch(spec, {"nom": [1, 0, 200, -3]}).warnings
    assert ["ambiguous-amount" in codes for codes in rows] == [False, False, True, True]


@pytest.mark.parametrize(
    ("u", "unit", "is_asked"),
    [
        ("5 percent", "mg/kg", True),
        ("max(5 permille, 2)", "mg/kg", True),
        ("5 percent", "1", True),
        ("r", "mg/kg", True),
        ("5 percent of value", "mg/kg", False),
        ("5 percent", "%", False),
        ("r", "percent", False),
    ],
)
def test_a_share_in_words(u, unit, is_asked):
    spec = spec_of("x", None, {"constants": {"r": "5 percent"}}, x=(200, u, unit))
    assert ("ambiguous-amount" in warning_codes(spec)) == is_asked


@pytest.mark.parametrize("sign", ["%", "percent", "permille"])
@pytest.mark.parametrize(
    "text",
    [
        "ref + 5 {}",
        "ref + 2*5 {}",
        "ref + 5 {}/2",
        "ref + max(5 {}, 2)",
        "min(90 {}, ref)",
        "ref + sqrt((5 {})^2 + (2 mg/kg)^2)",
        "ref + if(ref > 100 mg/kg, 5 {}, 2 mg/kg)",
    ],
)
def test_a_limit_must_say_what_its_share_is_of(text, sign):
    spec = spec_of("x", None, {"constants": {"ref": "200 mg/kg"}}, x=(230, 1, "mg/kg"))
    spec["measurands"]["y"]["conformity"] = {"upper": text.format(sign), "rule": "simple"}
    assert [problem.code for problem in errors(spec)] == ["ambiguous-amount"]


@pytest.mark.parametrize(
    ("columns", "codes"),
    [
        ({"u(x) [percent]": [5]}, ("ambiguous-amount",)),
        ({"u(x) [percent of value]": [5]}, ()),
        ({"x [percent]": [50], "u(x) [percent]": [5]}, ()),
    ],
)
def test_a_share_in_words_in_a_header(columns, codes):
    assert engine.evaluate_batch(spec_of("x", x=(200, 1, "mg/kg")), columns).warnings == [codes]


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("ref*(1 + 2*5 %)", 220),
        ("ref + max(5 % of ref, 2 mg/kg)", 210),
        ("max(0.01 %, 0.02 %)", 200),
        ("ref + 2*0.001 [%]", 220),
    ],
)
def test_a_limit_whose_shares_are_clear(text, limit):
    spec = spec_of("x", None, {"constants": {"ref": "200 mg/kg"}}, x=(limit - 1, 0.1, "mg/kg"))
    spec["measurands"]["y"]["conformity"] = {"upper": text, "rule": "simple"}
    assert evaluate(spec).measurands["y"].conformity.tolerance[1] == approx(limit)


@pytest.mark.parametrize("unit", ["mg/kg", "1"])
@pytest.mark.parametrize(
    ("u", "is_asked"), [("tc*dT", True), ("tc*abs(dT)", True), ("tc*dT*abs(value)", False)]
)
@pytest.mark.parametrize(
    ("tc", "step"), [("0.1 %/K", "2 K"), ("0.1 %/K", "2 delta_degC"), ("1 %/h", "120 min")]
)
def test_a_share_that_is_a_product_of_names(u, unit, is_asked, tc, step):
    spec = spec_of("x", None, {"constants": {"tc": tc, "dT": step}}, x=(20, u, unit))
    assert ("ambiguous-amount" in warning_codes(spec)) == is_asked


@pytest.mark.parametrize("unit", ["mg/kg", "%", "mV"])
@pytest.mark.parametrize(("value", "u"), [(80, 5), (40, 2)])
def test_plain_branches_are_in_the_quantitys_unit(value, u, unit):
    result = evaluate(spec_of("x", x=(value, f"if(value > 50 [{unit}], 5, 2)", unit)))
    assert (result.measurands["y"].u, result.warnings) == (approx(u), [])


_SHARE_CONSTANTS = {
    "r": "2 %", "q": "3 ‰", "tc": "0.1 %/K", "ppm_tc": "5 ppm/K", "dT": "2 K", "t": "30 min",
    "age": "6 month", "life": "1 year", "floor": "2 mg/kg", "ref": "200 mg/kg", "n": 3,
    "s": "0.1 g", "m": "50 g", "blank": "20 µg", "c": "0.1 mg/L", "V": "10 mL",
}  # fmt: skip
_SHARES = ["r", "q", "tc*dT", "ppm_tc*dT", "r*t/(1 h)", "r*age/life", "s/m", "floor/ref", "sqrt(v)"]
_AMOUNTS = ["floor", "2 mg/kg", "blank/m", "c*V/m", "1 % of value", "(r of ref)", "r*blank/m"]
_AROUND = [
    "2*({})", "({})/sqrt(3)", "n*({})", "abs({})", "({})*(1 + r)", "({}) + floor", "floor + ({})",
    "hypot({}, floor)", "max(floor, {})", "sqrt(({})^2 + floor^2)", "if(dT > 1 K, {}, floor)",
    "twice({})", "({})*age/life",
]  # fmt: skip


def _is_asked_on_a_mass_fraction(text, key):
    extra = {
        "constants": _SHARE_CONSTANTS,
        "intermediates": {"v": "r^2"},
        "functions": {"twice": {"of": ["z"], "equation": "2*z"}},
    }
    spec = spec_of("x", None, extra, x=(200, text if key == "u" else 1, "mg/kg"))
    if key != "u":
        spec["measurands"]["y"]["conformity"] = {key: text, "rule": "simple"}
    return "ambiguous-amount" in [problem.code for problem in engine.validate(spec)]


@pytest.mark.parametrize("seed", range(60))
def test_a_share_is_asked_about_in_any_form_until_an_amount_multiplies_it(seed):
    chance = random.Random(seed)

    def hidden(text):
        for form in chance.sample(_AROUND, chance.randint(0, 3)):
            text = form.format(text)
        return text

    share, amount = chance.choice(_SHARES), chance.choice(_AMOUNTS)
    key, form = chance.choice([("u", "{}"), ("upper", "ref + ({})")])
    of_ref = f"({share})*ref"
    assert _is_asked_on_a_mass_fraction(form.format(hidden(share)), key)
    assert not _is_asked_on_a_mass_fraction(form.format(hidden(of_ref)), key)
    assert not _is_asked_on_a_mass_fraction(
        form.format(hidden(amount.replace("value", "ref"))), key
    )


@pytest.mark.parametrize(
    "text", ["if(dT > 1 K, 110 %, 120 %)", "ref + twice(5 %)", "2*55 %", "(100 + 10) percent"]
)
def test_a_limit_that_no_fraction_can_be(text):
    assert _is_asked_on_a_mass_fraction(text, "upper")


@pytest.mark.parametrize("unit", ["%", "ppm", "µV/V"])
def test_a_ratio_is_an_amount_of_a_relative_error(unit):
    extra = {"constants": {"step": "1 mV", "span": "10 V"}}
    assert warning_codes(spec_of("x", None, extra, x=(0.02, "step/span", unit))) == []


def test_a_share_of_a_placeholder_is_asked_about_in_a_batch():
    spec = spec_of("x", None, {"constants": {"r": "2 %"}}, x=(0, "r", "mg/kg"))
    assert engine.evaluate_batch(spec, {"x": [0, 50]}).warnings == [(), ("ambiguous-amount",)]


@pytest.mark.parametrize("unit", ["mg/kg", "%"])
@pytest.mark.parametrize(
    ("u", "is_asked"),
    [
        ("0.1935*value^0.75", True),
        ("0.04*sqrt(value)", True),
        ("0.5*sqrt(abs(value))", True),
        ("value^0.8495/2", True),
        ("0.001*value^2", True),
        ("(0.11*value)^0.75", True),
        ("sqrt(0.0004*value)", True),
        ("sqrt((0.5 [{}])^2 + 0.25*value)", True),
        ("0.05*value/(1 + 0.01*value)", True),
        ("value*(0.12 - 0.02*log10(value))", True),
        ("sqrt((0.5 [{}])^2 + (0.05*value)^2)", False),
        ("max(0.05*value, 0.1)", False),
        ("2 % of value + 0.1", False),
        ('0.5*sqrt(number(value, "{}"))', False),
        ("sqrt(value*(1 - value)/4)", False),
        ("0.01*value/sqrt(3)", False),
    ],
)
def test_a_power_law_may_be_for_the_number(u, unit, is_asked):
    codes = warning_codes(spec_of("x", x=(8, u.format(unit), unit)))
    assert codes == (["manual-conversion"] if is_asked else [])


@pytest.mark.parametrize(
    ("upper", "given", "codes"),
    [
        ("r", "0.1 mg/kg", ["ambiguous-unit"]),
        ("r", "0.2", []),
        ("r*ref", "5 %", []),
        ("r*ref/100", "0.2 %", ["ambiguous-unit"]),
    ],
)
def test_a_unit_that_a_plain_constant_loses(upper, given, codes):
    spec = spec_of("x", None, {"constants": {"r": 0.1, "ref": 2}}, x=(0.08, 0.005, "mg/kg"))
    spec["measurands"]["y"]["conformity"] = {"upper": upper, "rule": "simple"}
    assert [own for own in warning_codes(spec, set={"r": given}) if own != "unused-input"] == codes


@pytest.mark.parametrize(
    ("equation", "codes"), [("(p - r)/r", ["ambiguous-amount"]), ("(p - r)/s", [])]
)
def test_a_share_of_a_relative_error(equation, codes):
    spec = spec_of(equation, None, {"constants": {"s": 5}}, p=(10.01, 1e-4), r=(10, 1e-4))
    spec["measurands"]["y"]["cmc"] = "0.05 %"
    assert [own for own in warning_codes(spec) if own != "unused-input"] == codes


def test_a_rate_in_ppm_is_an_amount_of_a_relative_error():
    extra = {"constants": {"tc": "0.5 ppm/K", "dT": "2 K"}}
    assert warning_codes(spec_of("x", None, extra, x=(3, "tc*dT", "µV/V"))) == []


@pytest.mark.parametrize(
    ("equation", "codes"), [("(p - r)/r", []), ("p/r - 1", []), ("p - r", ["ambiguous-amount"])]
)
def test_only_a_relative_error_has_a_negative_fraction_as_its_limit(equation, codes):
    unit = "ppm" if codes else "V"
    extra = {"constants": {"lim": "0.005 %"}}
    spec = spec_of(equation, "ppm", extra, p=(100.002, 1e-4, unit), r=(100, 1e-4, unit))
    spec["measurands"]["y"]["conformity"] = {"lower": "-lim", "upper": "lim", "rule": "simple"}
    assert warning_codes(spec) == codes


@pytest.mark.parametrize(
    ("equation", "codes"),
    [
        ("(p - r)/r", ["ambiguous-amount"]),
        ("p/r - 1", ["ambiguous-amount"]),
        ("p - r", []),
        ("(p - r)/(2*p - r)", []),
    ],
)
def test_a_guard_band_as_a_share_of_a_relative_error(equation, codes):
    spec = spec_of(equation, p=(100.3, 0.01), r=(100, 0.01))
    rule = {"upper": 0.4, "guard_band": "0.15 %", "rule": "guarded-acceptance"}
    spec["measurands"]["y"]["conformity"] = rule
    assert warning_codes(spec) == codes


@pytest.mark.parametrize("unit", ["mg/kg", "%"])
@pytest.mark.parametrize(
    ("formula", "is_asked"),
    [
        ("sqrt(0.25*{})", True),
        ("{0}*(0.12 - 0.02*log10({0}))", True),
        ("0.02*{}^0.85", True),
        ("{}/2", False),
        ("sqrt({0}*(1 - {0})/4)", False),
    ],
)
@pytest.mark.parametrize("place", ["limit", "function", "intermediate", "constant", "number"])
def test_a_power_law_is_asked_about_wherever_it_stands(place, formula, is_asked, unit):
    extra = {"constants": {"lim": f"30 {unit}"}}
    band = formula.format("lim")
    if place == "function":
        extra["functions"], band = {"f": {"of": ["c"], "equation": formula.format("c")}}, "f(lim)"
    elif place == "constant":
        extra["constants"]["R"], band = band, "R"
    elif place == "number":
        band = formula.format(f"(30 [{unit}])")
        is_asked, band = (
            (is_asked, band) if "log" not in band and "1 -" not in band else (False, "1")
        )
    elif place == "intermediate":
        extra["intermediates"], band = {"R": {"equation": band, "unit": unit}}, "R"
    spec = spec_of("x", None, extra, x=(40, 1, unit))
    spec["measurands"]["y"]["conformity"] = {
        "upper": "lim",
        "guard_band": band,
        "rule": "guarded-rejection",
    }
    assert warning_codes(spec) == (["manual-conversion"] if is_asked else [])


@pytest.mark.parametrize(
    ("u", "codes"),
    [
        ("0.12 - 0.02*log10(x)", ["manual-conversion"]),
        ("0.5/sqrt(x)", ["manual-conversion"]),
        ("0.1/(1 - x)", []),
        ("0.1*(1 + x)", []),
    ],
)
def test_a_power_law_for_a_factor(u, codes):
    assert warning_codes(spec_of("x*f", x=(40, 1, "mg/kg"), f=(1, u))) == codes


@pytest.mark.parametrize(
    ("equation", "value", "given", "codes"),
    [
        ("x*100/R", 0.001, "92 %", ["ambiguous-unit"]),
        ("x*(1 + R/100)", 0, "0.5 %", ["ambiguous-unit"]),
        ("x*(1 + R*1e-6)", 0, "50 ppm", ["ambiguous-unit"]),
        ("x*(100 - R)", 0, "5 %", ["ambiguous-unit"]),
        ("x*R", 95, "92 %", ["ambiguous-unit"]),
        ("x*(20.9 - 11)/(20.9 - R)", 0, "8 %", ["ambiguous-unit"]),
        ("x*(1 + R*10^-6)", 0, "50 ppm", ["ambiguous-unit"]),
        ("x*100/R", 0.95, "92 %", []),
        ("x*R", 0.1, "1 %", []),
        ("x*R*96.06/98.08", 0, "95 %", []),
        ("x*R/99.5", 0, "95 %", ["ambiguous-unit"]),
        ("100*x*R", 0, "1 %", []),
    ],
)
def test_a_name_that_is_a_number_of_per_cent(equation, value, given, codes):
    assert warning_codes(spec_of(equation, x=(40, 1), R=(value, 1e-6)), set={"R": given}) == codes


def test_a_table_of_points_is_asked_about_a_number_of_per_cent_too():
    write("M\n5 %\n7 %\n", "p.csv")
    spec = spec_of("x*100/(100 - M)", extra={"points": {"file": "p.csv"}}, x=(40, 1), M={"u": 0.1})
    assert warning_codes(spec) == ["ambiguous-unit"]


def test_a_number_of_a_fraction_under_a_name():
    text = '0.5*sqrt(number(x, "mg/kg"))'
    named = {"constants": {"s": {"value": text, "unit": "mg/kg"}}}
    result = evaluate(spec_of("x", extra=named, x=(16, "s", "mg/kg")))
    assert (result.measurands["y"].u, result.warnings) == (approx(2), [])
    named = {"intermediates": {"s": {"equation": text, "unit": "mg/kg"}}}
    assert warning_codes(spec_of("x", extra=named, x=(16, "s", "mg/kg"))) == ["manual-conversion"]
    assert warning_codes(spec_of("x", x=(16, 'value*0.02*number(value, "1")^-0.15', "mg/kg"))) == []


@pytest.mark.parametrize(
    ("u", "named", "codes"),
    [
        ('0.02*number(value, "1")^0.8495', {}, ["ambiguous-unit"]),
        ('(1000000*(0.02*number(value, "1")^0.8495)) [mg/kg]', {}, []),
        (
            "r of value",
            {"r": {"equation": '2^(1 - 0.5*log10(number(x, "1")))', "unit": "%"}},
            ["manual-conversion"],
        ),
        ("sqrt(v)", {"v": "(0.1*x)^2"}, []),
        ("sqrt(v)", {"v": "(0.1*x)^2 + x/4"}, ["manual-conversion"]),
        ('0.02*number(value, "1")^0.8495*1e6', {}, []),
        (
            "r of value",
            {"C": 'number(x, "1")', "r": {"equation": "2*C^-0.15", "unit": "%"}},
            ["manual-conversion"],
        ),
    ],
)
def test_horwitz_s_formula_and_a_named_variance(u, named, codes):
    result = evaluate(
        spec_of("x", extra={"intermediates": named} if named else {}, x=(40, u, "mg/kg"))
    )
    assert [own.code for own in result.warnings] == codes
    assert codes or result.measurands["y"].u == approx(
        4 if "v" in named else 20_000 * 40e-6**0.8495
    )
