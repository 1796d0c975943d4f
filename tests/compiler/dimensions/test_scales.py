"""Points and differences: °C and °F, gauge pressures and levels."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from support import error, evaluate, one_equation, outcome, write

ASKED = ["ambiguous-temperature"]
# Each unit's degree in K, and its zero.
UNITS = {"degC": (1, 273.15), "degF": (5 / 9, 459.67 * 5 / 9), "K": (1, 0), "mK": (1e-3, 0)}
# Names in capitals are temperatures, and the others differences.
SUMS = {
    "A + d": lambda A, d, **_: (A + d, True),
    "A - d": lambda A, d, **_: (A - d, True),
    "A - B": lambda A, B, **_: (A - B, False),
    "A - B + d": lambda A, B, d, **_: (A - B + d, False),
    "d + (A - B) - e": lambda A, B, d, e, **_: (d + A - B - e, False),
    "A + (B - C)": lambda A, B, C, **_: (A + B - C, True),
    "(A + B)/2 + d": lambda A, B, d, **_: ((A + B) / 2 + d, True),
    "(A + d + B + e)/2": lambda A, B, d, e, **_: ((A + d + B + e) / 2, True),
    "d + e": lambda d, e, **_: (d + e, False),
    "max(A, B) - C": lambda A, B, C, **_: (max(A, B) - C, False),
    "A": lambda A, **_: (A, True),
}


def _number(kelvins, unit, is_point):
    degree, zero = UNITS.get(unit, (1, 0))
    return (kelvins - zero * is_point) / degree


def _case(equation, unit, terms, is_plain):
    inputs = {}
    for name, (kelvins, own) in terms.items():
        inputs[name] = {"value": _number(kelvins, own, name.isupper()), "u": 1e-6, "unit": own}
        if is_plain:
            inputs[name]["kind"] = "temperature" if name.isupper() else "difference"
    meant, is_point = SUMS[equation](**{name: pair[0] for name, pair in terms.items()})
    value, codes = outcome(one_equation(equation, unit, **inputs))
    return value, [c for c in codes if c != "non-smooth"], _number(meant, unit, is_point)


def _terms(points, differences):
    return st.fixed_dictionaries(dict.fromkeys("ABC", points) | dict.fromkeys("de", differences))


def _spelt(low, high, *units):
    return st.tuples(st.floats(low, high), st.sampled_from(units))


EQUATIONS, RESULTS = st.sampled_from(list(SUMS)), st.sampled_from(["degC", "degF", "K"])


@settings(max_examples=250)
@given(
    EQUATIONS,
    RESULTS,
    _terms(
        _spelt(1, 2000, "degC", "degF") | _spelt(60, 2000, "K"),
        _spelt(-900, 900, "K", "mK", "delta_degC") | _spelt(-2, 2, "degC", "degF"),
    ),
)
def test_a_sum_gives_the_intended_number_or_a_problem(equation, unit, terms):
    value, codes, meant = _case(equation, unit, terms, is_plain=False)
    assert codes == ASKED or value == approx(meant, abs=1e-8)


@settings(max_examples=200)
@given(
    EQUATIONS, RESULTS, _terms(_spelt(0.1, 2000, *UNITS), _spelt(-900, 900, *UNITS, "delta_degC"))
)
def test_with_every_kind_stated_there_is_no_question(equation, unit, terms):
    value, codes, meant = _case(equation, unit, terms, is_plain=True)
    assert (value, codes) == (approx(meant, abs=1e-8), [])


VALUES = {
    "t": "23.1 degC", "r": "23 degC", "e": "0.11 degC", "d": "0.2 K", "rise": "150 K", "T": "420 K",
    "T0": "300 K", "cold": "77 K", "a": "1e-5 1/K", "R": "2.5 K/W", "P": "44 W", "p": "1 bar",
}  # fmt: skip


@pytest.mark.parametrize(
    ("equation", "unit", "value", "codes"),
    [
        ("t + rise", "degC", 173.1, []),
        ("t - r + d", "degC", 0.3, []),
        ("cold", "degC", -196.15, []),
        ("t - e", "degC", 22.99, []),
        ("R * P + (t - r)", "degC", 110.1, []),
        ("a * (t - e - 20 [degC])", "1", 2.99e-5, []),
        ("a * (t + e - 20 [degC])", "1", 3.21e-5, []),
        ("a * (t - T0)", "1", -3.75e-5, []),
        ("kelvin(t - e)", "K", 296.14, []),
        ("if(t - r > 0.05 [degC], 1, 2)", None, 1, []),
        ("t - e", "K", 22.99, ASKED),
        ("T - T0", "degC", 120, ASKED),
        ("T0 + d", "degC", 27.05, ASKED),
        ("t + T0", "degC", 323.1, ASKED),
        ("p / (t - e)", "bar/K", 1 / 22.99, ASKED),
        ("d", "degC", 0.2, ASKED),
        ("2 * t", "K", None, ASKED),
        ("p / (t + e)", None, None, ASKED),
        ("p / (t - d)", None, None, ASKED),
        ("t + 273.15 [K]", "K", None, ASKED),
    ],
)
def test_readings(equation, unit, value, codes):
    assert outcome(one_equation(equation, unit, **VALUES)) == (value and approx(value), codes)


def test_an_intermediate_may_be_a_corrected_value():
    extra = {"intermediates": {"c": "t - e"}}
    assert outcome(one_equation("a * (c - 20 [degC])", "1", extra, **VALUES)) == (
        approx(2.99e-5),
        [],
    )
    assert outcome(one_equation("p / c", None, {"intermediates": {"c": "t + e"}}, **VALUES)) == (
        None,
        ASKED,
    )


def test_a_mean_of_many_temperatures():
    inputs = {f"t{i}": f"{i / 10} degC" for i in range(1, 201)}
    value, _ = outcome(one_equation(f"({' + '.join(inputs)})/200", "K", **inputs))
    assert value == approx(283.2)


@pytest.mark.parametrize(
    ("equation", "unit", "kind", "limit", "tolerance", "codes"),
    [
        ("T - T0", "K", None, "105 degC", 105, ASKED),
        ("T - T0", "K", "difference", "105 degC", 105, []),
        ("t - r", "degC", None, "0.5 K", 0.5, []),
        ("t", "degC", None, "300 K", 26.85, []),
        ("T0", "K", None, "40 degC", 313.15, []),
        ("cold", "K", None, "-190 degC", 83.15, []),
        ("rise", "K", None, "140 degC", 413.15, ASKED),
    ],
)
def test_a_limit_takes_the_equations_answer(equation, unit, kind, limit, tolerance, codes):
    spec = one_equation(
        equation, unit, kind=kind, conformity={"upper": limit, "rule": "simple"}, **VALUES
    )
    assert evaluate(spec).measurands["y"].conformity.tolerance[1] == approx(tolerance)
    assert outcome(spec)[1] == codes


@pytest.mark.parametrize(
    ("equation", "kind", "mean", "codes"),
    [("x", None, 293.65, []), ("a * x", None, 293.65, ASKED), ("a * x", "difference", 20.5, [])],
)
def test_a_column_takes_it_too(equation, kind, mean, codes):
    write("x (°C)\n20\n21\n", "t.csv")
    x = {"readings": {"file": "t.csv"}, "unit": "K"} | ({"kind": kind} if kind else {})
    spec = one_equation(equation, x=x, **VALUES)
    assert (evaluate(spec).measurands["y"].budget["x"].value, outcome(spec)[1]) == (
        approx(mean),
        codes,
    )


def test_no_row_and_no_setting_changes_the_reading():
    spec = one_equation("t + d", "degC", **VALUES)
    result = engine.evaluate_batch(spec, {"d [degC]": [0.5, 400], "t [K]": [300, 30]})
    assert result.measurands["y"].value == approx([27.35, 156.85])
    assert result.warnings == [(), ()]
    assert evaluate(spec, set={"d": "500 degC"}).measurands["y"].value == approx(523.1)


def test_a_curve_of_corrections():
    curve = {"x": [10, 20, 30], "y": [0.1, 0.21, 0.29], "x_unit": "degC", "y_unit": "degC"}
    for kind, value, codes in (({}, 273.35, ASKED), ({"kind": "difference"}, 0.2, [])):
        extra = {"calibrations": {"c": curve | kind}}
        spec = one_equation("b", None, extra, b={"calibration": "c", "at": 20, "unit": "K"})
        assert outcome(spec) == (approx(value), codes)


@pytest.mark.parametrize(
    "entry", [{"unit": "g", "kind": "difference"}, {"unit": "delta_degC", "kind": "temperature"}]
)
def test_a_kind_without_effect(entry):
    assert error(one_equation("x", x={"value": 1, "u": 1, **entry})).code == "unused-key"


OTHERS = {
    "g": "2.5 barg", "g0": "0.5 barg", "air": "1010 hPa", "dp": "100 mbar", "pa": "1 bara",
    "P": "10 dBm", "Q": "-23 dBW", "G": "3 dBi", "V": "42 dBuV", "AF": "10 dB(1/m)", "A": "1 cm2",
}  # fmt: skip


@pytest.mark.parametrize(
    ("equation", "unit", "value"),
    [
        ("absolute(g, air)", "kPa", 351),
        ("g - g0", "kPa", 200),
        ("g + dp", "kPag", 260),
        ("(g - g0) * A", "N", 20),
        ("P + G", "dBW", -17),
        ("P - Q", "dB", 3),
        ("(P + Q)/2", "dBm", 8.5),
        ("V + G + AF", "dBµV/m", 55),
        ("V", "dBmV", -18),
    ],
)
def test_gauge_pressures_and_levels(equation, unit, value):
    assert outcome(one_equation(equation, unit, **OTHERS)) == (approx(value), [])


@pytest.mark.parametrize(
    ("equation", "unit"),
    [("g", "kPa"), ("g + air", "kPa"), ("g + pa", None), ("air", "barg"), ("g * A", None),
     ("P + P", "dBm"), ("P + Q", None), ("V", "dBm"), ("P", "dB"), ("G", "dBm")],
)  # fmt: skip
def test_what_their_zero_forbids(equation, unit):
    assert error(one_equation(equation, unit, **OTHERS)).code == "ambiguous-unit"


def test_a_difference_of_levels_is_printed_as_one():
    assert [
        evaluate(one_equation(e, **OTHERS)).measurands["y"].unit for e in ("P - Q", "g - g0")
    ] == ["dB", "bar"]


@pytest.mark.parametrize(("equation", "value"), [("a + b", 40.5), ("a - b", 39.5)])
def test_corrections_in_the_spaced_spelling_of_a_level_still_add(equation, value):
    spec = one_equation(equation, "dB µV", a="40 dB µV", b="0.5 dB µV")
    assert outcome(spec) == (approx(value), ["ambiguous-unit"])


def test_a_gauge_pressure_with_a_space_is_asked_about():
    assert outcome(one_equation("a/b", a="4 bar g", b="1 bar g")) == (4, ["ambiguous-unit"])
