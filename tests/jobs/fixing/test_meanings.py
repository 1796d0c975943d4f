"""Where meanings differ, each is offered with its result, and the unchanged one first."""

import math

import pytest
from pytest import approx

import engine
from jobs.fixing.following import applied, followed
from support import write

ROOT_3 = math.sqrt(3)


def _spec(measurand, inputs, more=""):
    return f"measurands:\n  y: {measurand}\ninputs:\n  " + "\n  ".join(inputs) + f"\n{more}\n"


def _meanings(text):
    """The measurand y after each fix of the spec's one problem."""
    path = write(text)
    (problem,) = [own for own in engine.validate(path) if own.code != "unused-input"]
    found = []
    for fix in problem.fixes:
        problems, result = followed(fix, path)
        assert problem.code not in [own.code for own in problems]
        y = result.each_point[0].measurands["y"]
        assert not fix.safe
        assert f"{y.rounded.value} ± {y.rounded.U}" in fix.result
        found.append(y)
    return found


PER_CENT = ["w: 3.29(5) %", "f: 3.65(5)", "fat: 5.5(1) %"]
WARM = ["L: 100.0(1) mm", "dt: {value: 2, u: 1, unit: degC}"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (
            _spec('{equation: 100*w/f + fat, unit: "%"}', PER_CENT),
            [329 / 3.65 + 5.5, 3.29 / 3.65 + 5.5],
        ),
        (_spec('{equation: 100 - w, unit: "%"}', PER_CENT[:1]), [10_000 - 3.29, 96.71]),
        (
            _spec("{equation: L*a*dt, unit: mm}", WARM, "constants: {a: 1e-5 /K}"),
            [0.002, 0.27515, 0.002],
        ),
        (_spec("dt + 273.15", WARM[1:]), [275.15]),
        (
            _spec("{equation: 9550*P/n, unit: N m}", ["P: 5.0(1) kW", "n: 1500(1) 1/min"]),
            [1.91e6, 9550 / 300],
        ),
        (_spec("{equation: m*f, unit: mg}", ["m: 2.0(1) g"], "constants: {f: 1000}"), [2e6, 2000]),
        (
            _spec("{equation: 1000/m*g, unit: mg/kg}", ["m: 2.00(1) kg", "g: 3.0(1) g"]),
            [1.5e6, 1500],
        ),
        (_spec("log(x)", ["x: 100(1)"]), [math.log(100), 2]),
        (_spec("a / 2b", ["a: 10(1)", "b: 5.0(1)"]), [1, 25]),
        (_spec("a / b(1 + b)", ["a: 60(1)", "b: 5.0(1)"]), [2, 72]),
        (
            _spec("{equation: c*V, unit: µg}", ["c: {value: 10, u: 1, unit: ppb}", "V: 2.0(1) L"]),
            [20],
        ),
        (_spec("2 x", ["x: 100(1)"]), [200]),
        (_spec("m - 2 t", ["m: 5000(1) kg", "t: 10(1) kg"]), [3000, 4980]),
        (_spec("x + 5 %", ["x: 100(1)"]), [105, 100.05]),
        (_spec("x", ['x: {value: "1,234", u: 0.1}']), [1.234, 1234]),
        (_spec("{equation: x, unit: g}", ["x: {value: 2, u: 0.1, unit: Mg}"]), [2e6, 0.002]),
        (_spec("{equation: x, unit: g/kg}", ["x: {value: 2, u: 0.1, unit: ppt}"]), [2, 2e-9]),
        (_spec("{equation: n*t, unit: 1}", ["n: 60.0(1) rpm", "t: 2.00(1) s"]), [2, 4 * math.pi]),
    ],
)
def test_the_value_of_each_meaning(text, values):
    assert [y.value for y in _meanings(text)] == approx(values)


@pytest.mark.parametrize(
    ("stated", "each_u"),
    [
        ("5 mL ± 0.015 mL", [0.0075, 0.015, 0.015 / ROOT_3]),
        ("±0.3", [0.15, 0.3, 0.3 / ROOT_3]),
        ("{value: 5, uncertainty: 0.3}", [0.3, 0.15, 0.3 / ROOT_3]),
        ("{value: 5, uncertainty: 0.3, k: 3}", [0.1]),
        ("{value: 5, uncertainty: {value: 0.3, k: 3}}", [0.1]),
        ("{value: 5, sigma: 0.3}", [0.3]),
        ("{value: 5, sd: 0.3, n: 9}", [0.1]),
        ("{value: 5, SE: 0.3, n: 9}", [0.3]),
        ("{value: 5, full_width: 0.6}", [0.3 / ROOT_3]),
        ("{value: 5, ur: 0.02}", [0.001, 0.1]),
        ("{value: 5, uncertainty: 0.3 (k=3)}", [0.1]),
        ("{value: 5, U: 0.3, confidence: 95}", [0.3 / 1.959964]),
        ("{value: 5, half_width: 0.6, type: triangular}", [0.6 / math.sqrt(6)]),
        (
            "{value: 5, u: 0.3, repeatability: 0.4}",
            [0.5, math.hypot(0.3, 0.2), math.hypot(0.3, 0.4 / ROOT_3)],
        ),
        ("{value: 5, u: 0.3, purity: 0.99}", []),
        ("99.5 % ± 0.3 %", [0.15, 0.3, 0.3 / ROOT_3]),
        ("{readings: 1.0, 2.0, 3.0, unit: mg}", [1 / ROOT_3]),
        ("{readings: [1.0 2.0 3.0]}", [1 / ROOT_3]),
        ("{value: 5, variance: 0.09}", [0.3]),
        ("{value: 5, RSD: 2}", [0.1]),
        ("{value: 5, RSD: 0.2}", [0.01, 1]),
        ("{value: 5, U_rel: 2 %}", [0.05]),
        ("{value: 5, min: 4, max: 6}", [1 / ROOT_3]),
        ("{value: 5, U: 0.3}", [0.15, 0.3 / 1.959964, 0.3]),
        ("{value: 5, u: 0.3, k: 2}", [0.15, 0.3]),
        ("{value: 5, u: 0.3, n: 9}", [0.1, 0.3, 0.3]),
        ("{value: 5, u: 0.3, U: 0.8, k: 2}", [0.5, 0.3, 0.4]),
        (
            "{value: 5, u: 0.3, drift: 0.4}",
            [0.5, math.hypot(0.3, 0.2), math.hypot(0.3, 0.4 / ROOT_3)],
        ),
        ("{value: 5, components: {a: 0.3, b: 0.4}}", [0.5, 0.25, 0.5 / ROOT_3]),
        ("{value: 5, half_width: 0.6, distribution: normal}", [0.3, 0.2, 0.6 / ROOT_3]),
        ('{value: 5, u: 2 %, unit: "%"}', [2, 0.1]),
        ("{value: 500 mL, u: 0.002, unit: L}", [0.002, 2e-6]),
        ("{readings: [1, 2, 3], s: 0.3}", [0.3 / ROOT_3, 1 / ROOT_3]),
    ],
)
def test_the_u_of_each_meaning(stated, each_u):
    path = write(_spec("x", [f"x: {stated}"]))
    first = engine.validate(path)[0]
    found = [followed(fix, path)[1].measurands["y"].u for fix in first.fixes]
    assert found == approx(each_u)
    assert not any(fix.safe for fix in first.fixes)


def test_a_plus_minus_in_a_point_never_sets_the_value():
    inputs = ["x: {u: 0}", "d: {value: 0, half_width: 0.001}"]
    found = _meanings(_spec("x + d", inputs, "points: [{x: 4, d: ±0.020}]"))
    assert [(y.value, y.u) for y in found] == [(4, approx(u)) for u in (0.02 / ROOT_3, 0.01, 0.02)]


def test_a_limit_shows_its_decision():
    measurand = "{equation: e, conformity: {upper: 1.5 + 4*L, rule: simple}}"
    path = write(_spec(measurand, ["e: 5.0(1) µm"], "constants: {L: 0.5 m}"))
    kept, other = engine.validate(path)[0].fixes
    assert "PASS" in kept.result
    assert other.result.endswith("FAIL (at most 3.5 µm)")


def test_what_is_not_supported_is_not_removed():
    curve = "{x: [1, 2, 3], y: [1, 2, 4], model: a + b*x, start: {a: 0, b: 1}, u_x: 1, u_y: 1}"
    (problem,) = engine.validate(write(f"calibrations: {{c: {curve}}}"))
    assert ("not supported" in problem.message, problem.fixes) == (True, [])


def test_a_missing_unit_may_be_any_of_its_kind():
    text = _spec("{equation: m/V, unit: g/mL}", ["m: {value: 5, u: 0.1}", "V: 2.0(1) mL"])
    assert [y.value for y in _meanings(text)][:3] == approx([2.5, 0.0025, 2500])


@pytest.mark.parametrize(
    "rows",
    [
        "corrections: {0: 0.02, 100: 0.06}",
        "correction: [[0, 0.02], [100, 0.06]]",
        "correction: [{at: 0, correction: 0.02}, {at: 100, correction: 0.06}]",
        "corrections: {reading: [0, 100], correction: [20 mK, 60 mK]}",
        "correction: [{at: 0, error: -0.02}, {at: 100, error: -0.06}]",
        "correction: [{reading: 0, true: 0.02}, {reading: 100, true: 100.06}]",
        "errors: {0: -0.02, 100: -0.06}",
    ],
)
@pytest.mark.parametrize("has_instrument", [True, False])
def test_corrections_by_point(rows, has_instrument):
    meter = f"instruments: {{th: {{unit: K, {rows}, components: [{{name: a, u: 0.1}}]}}}}"
    text = _spec("t", [f"t: {{value: 25, u: 0.1, unit: K, {rows}}}"])
    if has_instrument:
        text = _spec("t", ["t: {value: 25, instrument: th}"], meter)
    assert [(y.value, y.u) for y in _meanings(text)] == [approx((25.03, 0.1 * 1.0004))]


@pytest.mark.parametrize(
    ("rows", "cmc"),
    [
        ("[{range: [0, 10], U: 0.01}, {range: [10, 100], U: 0.05}]", 0.05),
        ("[{up_to: 10, cmc: 10 mbar}, {up_to: 100, cmc: 50 mbar}]", 0.05),
        ("{0-10: 0.01, 10-100: 0.1 % of ref}", 0.02),
    ],
)
def test_a_cmc_by_range(rows, cmc):
    inputs = ["p: 20.010(1) bar", "ref: 20.000(1) bar"]
    found = _meanings(_spec(f"{{equation: p - ref, unit: bar, cmc: {rows}}}", inputs))
    assert [y.U for y in found] == approx([cmc, cmc, 0.01])


def test_an_unknown_key_names_a_page_and_no_list_of_keys():
    (problem,) = engine.validate(
        write(_spec("{equation: x, conformity: {upper: 1, rule: simple, zzz: 1}}", ["x: 1.0(1)"]))
    )
    assert problem.fix.endswith("(see docs/conformity.md)")
    assert problem.fix.count(",") < 5


@pytest.mark.parametrize(
    ("key", "line"),
    [
        ("no_intercept: true", "intercept: false"),
        ("through_origin: yes", "intercept: false"),
        ("fit: quadratic", "degree: 2"),
        ("model: linear", "degree: 1"),
        ("order: 2", "degree: 2"),
        ("unit: mg/L", "x_unit: mg/L"),
    ],
)
def test_the_options_of_a_curve(key, line):
    curve = "calibrations:\n  c:\n    x: [1, 2, 3, 4]\n    y: [1.1, 2, 3.1, 4.3]\n    "
    fix = engine.validate(write(curve + key))[0].fixes[0]
    assert applied(curve + key, fix.edits) == curve + line


@pytest.mark.parametrize("keys", ["limits: [9, 11]", "tolerance: 9-11", "lower: 9, upper: <11"])
def test_limits_in_other_forms(keys):
    (y,) = _meanings(_spec(f"{{equation: x, conformity: {{{keys}, rule: simple}}}}", ["x: 10(1)"]))
    assert y.conformity.tolerance == (9, 11)


@pytest.mark.parametrize(
    ("keys", "u"),
    [
        ("unit: mL, half_width%: 0.1", [0.25 / ROOT_3]),
        ("unit: mL, s%: 2, n: 4", [2.5]),
        ("unit: g, u_mg: 0.1", [1e-4]),
        ("unit: g, u (mg): 0.1", [1e-4]),
        ("unit: g, 2u: 0.1", [0.05]),
        ("unit: g, U_k3: 0.3", [0.1]),
        ("unit: V, u_mV: 2/4", [5e-4]),
        ("unit: mV, half_widthV: 0.003", [ROOT_3]),
        ("unit: V, components: {drift_mV: 2}", [2e-3, 1e-3, 2e-3 / ROOT_3]),
        ('unit: "%", u (%): 0.2', [0.2, 0.5]),
        ("unit: mg/kg, u_ppm: 0.1", [2.5e-5, 0.1]),
        ("unit: mg/L, u_ppm: 0.1", [2.5e-5, 0.1]),
        ("unit: mg/kg, u: sqrt(0.4*value)", [10_000, 10]),
        ("unit: g, u: 3, drift_mg: 4000", [5, math.sqrt(13), math.sqrt(9 + 16 / 3)]),
        ("unit: mg/L, U: 5 ppm, k: 2", [2.5, 250 * 2.5e-6]),
        ("unit: mg/kg, u: sqrt(0.1*value)", [5000, 5]),
    ],
)
def test_no_fix_drops_a_unit_or_a_factor(keys, u):
    assert [y.u for y in _meanings(_spec("x", [f"x: {{value: 250, {keys}}}"]))] == approx(u)


@pytest.mark.parametrize("key", ["2half_width", "u²", "s2", "3s", "variance_mV", "-half_width"])
def test_a_digit_in_a_key_is_no_slip(key):
    assert _meanings(_spec("x", [f"x: {{value: 250, {key}: 1}}"])) == []


@pytest.mark.parametrize(
    ("keys", "tolerances"),
    [
        ("nominal: 250, tolerance%: 2", [(245, 255)]),
        ("nominal: 250, lower: -1, upper: 2", [(249, 252), (-1, 2)]),
        ("nominal: 250, lower: 1, upper: 2", [(251, 252), (249, 252), (1, 2)]),
    ],
)
def test_limits_around_a_nominal_value(keys, tolerances):
    found = _meanings(
        _spec(f"{{equation: x, conformity: {{{keys}, rule: simple}}}}", ["x: 250(1)"])
    )
    assert [y.conformity.tolerance for y in found] == tolerances


@pytest.mark.parametrize(
    ("equation", "value"),
    [("m/2V", 2), ("m / -2V", -2), ("m/mV^2", 1 / 9), ("m/V2", 12 / 9)],
)
def test_names_that_lack_a_sign_may_all_divide(equation, value):
    assert approx(value) in [y.value for y in _meanings(_spec(equation, ["m: 12(1)", "V: 3(1)"]))]


@pytest.mark.parametrize(
    ("rows", "values"),
    [
        ("correction: [{load: 10, correction_mg: 1}, {load: 20, correction_mg: 3}]", [15.002]),
        ("correction_mg: {10: 1, 20: 3}", [15.002]),
        ("correction: [[10, 10.1], [20, 20.3]]", [30.2, 15.2]),
    ],
)
def test_what_the_rows_of_corrections_may_hold(rows, values):
    meter = f"instruments: {{b: {{unit: g, {rows}, components: [{{name: a, u: 0.1}}]}}}}"
    found = _meanings(_spec("m", ["m: {value: 15, instrument: b}"], meter))
    assert [y.value for y in found] == approx(values)


def test_a_share_in_a_tolerance_is_offered_as_one_of_the_nominal():
    measurand = "{equation: x, conformity: {nominal: 12, tolerance: 5 %, rule: simple}}"
    found = _meanings(_spec(measurand, ["x: 12.62(1) %"]))
    assert [y.conformity.tolerance for y in found] == [approx((7, 17)), approx((11.4, 12.6))]


def test_a_name_after_an_exponent_may_belong_to_it():
    assert [y.value for y in _meanings(_spec("10^2x", ["x: 2.000(1)"]))] == approx([200, 1e4])


@pytest.mark.parametrize("named", ["intermediates: {s: {equation", "constants: {s: {value"])
def test_a_power_law_under_a_name(named):
    text = _spec("x", ["x: {value: 16, u: s, unit: mg/kg}"], named + ": 0.5*sqrt(x), unit: mg/kg}}")
    assert [y.u for y in _meanings(text)] == approx([2000, 2])


def test_horwitz_s_relative_form_is_among_the_meanings():
    named = 'intermediates: {r: {equation: 2^(1 - 0.5*log10(x)), unit: "%"}}'
    found = _meanings(_spec("x", ["x: {value: 100, u: r of value, unit: mg/kg}"], named))
    assert [y.u for y in found] == approx([800, 1, 8])
    found = _meanings(_spec("x", ['x: {value: 1, u: r of value, unit: "%"}'], named))
    assert [y.u for y in found] == approx([4, 0.02, 0.04])
