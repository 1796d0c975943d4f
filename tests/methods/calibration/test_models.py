"""Curves of any model, and the ways to read them."""

import datetime
import json
import math

import numpy as np
import openpyxl
import pytest
from GTC import type_a, ureal
from pytest import approx
from scipy import optimize

import engine
from support import error, evaluate, spec_of, warning_codes, write, write_json

X = [0, 1, 2, 4, 8, 12]
Y = [[0.01, 0.03], [1.02, 0.97], [2.1, 2.04], [4.3, 4.2], [8.9, 9.1], [14.1, 13.8]]
LINE = {"x": [0, 1, 2, 4, 8], "y": [0.004, 0.097, 0.206, 0.395, 0.803]}
PEER = type_a.line_fit(LINE["x"], LINE["y"])


def _spec(curve, equation="c", unit=None, others=None, **reading):
    inputs = ({"c": {"calibration": "k", **reading}} if reading else {}) | (others or {})
    return spec_of(equation, unit, {"calibrations": {"k": curve}}, **inputs)


def _y(*arguments, **keys):
    return evaluate(_spec(*arguments, **keys)).measurands["y"]


def _numbers(document):
    if isinstance(document, dict | list):
        parts = document.values() if isinstance(document, dict) else document
        return [number for part in parts for number in _numbers(part)]
    return [document] if isinstance(document, float) else []


@pytest.mark.parametrize("weights", ["none", "replicates", [1, 1, 2, 2, 3, 0.5]])
@pytest.mark.parametrize(("degree", "model"), [(1, "b0 + b1*x"), (2, "b0 + b1*x + b2*x^2")])
def test_a_polynomial_as_a_model(degree, model, weights):
    start = {f"b{i}": 1 for i in range(degree + 1)}
    first, second = (
        evaluate(_spec({"x": X, "y": Y, "weights": weights} | own, responses=[5, 5.1])).to_dict()
        for own in ({"degree": degree}, {"model": model, "start": start})
    )
    for key in ("measurands", "calibrations"):
        assert _numbers(second[key]) == approx(_numbers(first[key]), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(("a", "d"), [(0.05, 2.4), (2.4, 0.05)])
def test_4pl_with_a_blank_against_scipy(a, d):
    def curve(x, a, b, c, d):
        return d + (a - d) / (1 + (x / c) ** b)

    x = np.repeat([0, 1, 3, 10, 30, 100, 300, 1000.0], 2)
    y = curve(x, a, 0.9, 40, d) + np.random.default_rng(1).normal(0, 0.01, 16)
    b, covariance = optimize.curve_fit(curve, x, y, [a, 0.9, 40, d], xtol=1e-14, ftol=1e-14)
    spec = _spec({"model": "4pl", "x": x.tolist(), "y": y.tolist()}, responses=[1.0])
    result = evaluate(spec, trials=20_000)
    fit, own = result.calibrations["k"], result.measurands["y"]
    assert [*fit.coefficients, *fit.u] == approx([*b, *np.diag(covariance) ** 0.5], rel=1e-5)
    assert (curve(own.value, *b), result.warnings) == (approx(1), [])
    assert own.monte_carlo.symmetric == approx(own.interval, abs=own.U / 10)
    assert "does not reach" in engine.evaluate_batch(spec, {"c_1": [1, 3]}).errors[1]


@pytest.mark.parametrize(
    ("model", "start", "words"),
    [
        ("a*b*x", {"a": 1, "b": 1}, "apart"),
        ("a*ln(x)", {"a": 1}, "no value"),
        ("a + b*x", {"a": 1}, "neither x"),
        ("a*(1 - exp(-b*x))", {"a": 1, "b": 1}, ""),  # its minimum lies at infinity
    ],
)
def test_what_cannot_be_fitted(model, start, words):
    problem = error(
        write_json({"calibrations": {"k": {"x": X, "y": Y, "model": model, "start": start}}})
    )
    assert (words in problem.message, bool(problem.line)) == (True, True)


def test_standard_addition_and_parameters():
    a, b = PEER.a_b
    for y in (_y(LINE, standard_addition=True), _y(LINE, "k.intercept/k.b1")):
        assert (y.value, y.u, y.dof) == approx(((a / b).x, (a / b).u, 3))
    spiked = LINE | {"y": [1 + y for y in LINE["y"]]}
    (problem,) = (
        p for p in evaluate(_spec(spiked, responses=[0])).warnings if p.code == "suspect-value"
    )
    assert "standard_addition" in problem.fix
    assert "u_y" in error(_spec({"x": [1, 2], "y": [1, 2]}, at=1)).fix


def test_at_an_uncertain_x_and_for_new_readings():
    expected = PEER.a_b[0] + PEER.a_b[1] * ureal(3, 0.1)
    y = _y(LINE | {"x_unit": "g"}, others={"m": (3000, 100, "mg")}, at="m")
    assert (y.value, y.u) == approx((expected.x, expected.u))
    assert sum(line.share for line in y.budget.values()) == approx(1)
    new = PEER.y_from_x(3)
    assert (_y(LINE, at=3, n=1).u, _y(LINE, at=3, n=1).dof) == approx((new.u, 3))


def test_dates():
    days = [datetime.datetime(2020, 1, 1) + datetime.timedelta(x) for x in LINE["x"]]
    book = openpyxl.Workbook()
    for row in [("day", "v"), *zip(days, LINE["y"], strict=True)]:
        book.active.append(row)
    book.save("h.xlsx")
    write(
        "day,v\n" + "".join(f"{d.date()},{y}\n" for d, y in zip(days, LINE["y"], strict=True)),
        "h.csv",
    )
    tables = ({"file": name, "column": "day"} for name in ("h.xlsx", "h.csv"))
    for x in ([str(day.date()) for day in days], *tables):
        result = evaluate(_spec(LINE | {"x": x}, at="2020-01-11"))
        assert (result.measurands["y"].value, result.warnings) == (approx(PEER.y_from_x(10).x), [])
    assert error(_spec(LINE | {"x": x}, at=10)).code == "bad-value"


def test_an_internal_standard_in_a_batch():
    curve = LINE | {"y": [1000 * y for y in LINE["y"]], "internal_standard": [1000] * 5}
    spec = _spec(curve, responses=[1], internal_standard=[2])
    columns = {"c_1": [300, 300], "internal_standard(c)_1": [600, math.nan]}
    result = engine.evaluate_batch(spec, columns)
    assert (result.measurands["y"].value[0], bool(result.errors[1])) == (
        approx(PEER.x_from_y([0.5]).x),
        True,
    )
    with pytest.raises(engine.SpecError, match="internal_standard"):
        engine.evaluate_batch(spec, {"c_1": [300]})
    assert error(_spec(curve, responses=[1])).code == "missing-key"


def test_below_the_limits(cli):
    spec = _spec(LINE, "50*c", responses=[0.006])
    result = evaluate(spec)
    limits, found = result.calibrations["k"].detection, result.measurands["y"].detection
    assert (found.status, found.limit) == ("below-detection", approx(50 * limits.detection_limit))
    assert cli("evaluate", write_json(spec)).out.startswith("y < ")
    rows = engine.evaluate_batch(spec, {"c_1": [0.006, 0.045, 0.5]})
    assert list(rows.measurands["y"].detection) == ["below-detection", "below-quantification", ""]
    blank = {"b": {"calibration": "k", "responses": [0.005]}}
    assert warning_codes(_spec(LINE, "c - b", others=blank, responses=[0.5])) == []


def test_readings_at_one_x_share_its_error():
    twice = {"x": [1, 1, 2, 2, 3, 3], "y": [2, 2.02, 4.1, 4.08, 6, 6.02], "u_x": 0.1, "u_y": 0.01}
    once = {"x": [1, 2, 3], "y": [2.01, 4.09, 6.01], "u_x": 0.1, "u_y": 0.01 / math.sqrt(2)}
    assert _y(twice, at=2).u == approx(_y(once, at=2).u)
    assert _y(twice, at=2).u == approx(2 * 0.1 / math.sqrt(3), rel=0.01)


def test_iso_5725_keeps_stragglers_and_ties():
    near = [1.00, 1.01, 0.99, 1.005, 0.995]
    y = [[*near, 1.05], [2, 2, 2.01], [*(v + 2 for v in near), 3.5]]
    fit = evaluate(
        {"calibrations": {"k": {"x": [1, 2, 3], "y": y, "outliers": "iso-5725"}}}
    ).calibrations["k"]
    assert ([e.y for e in fit.excluded], [e.y for e in fit.stragglers]) == ([3.5], [1.05])


@pytest.mark.parametrize("suffix", ["html", "xlsx", "md"])
def test_reports_of_a_model(cli, suffix):
    assert cli("evaluate", "elisa", "--output", f"r.{suffix}").err == f"Wrote r.{suffix}\n"


@pytest.mark.parametrize("pick", [{}, {"column": "day"}, {"range": "A2:A4"}])
def test_dates_are_picked_and_recorded_like_any_series(pick):
    write("day\n2024-01-01\n2024-01-11\n2024-01-21\n", "d.csv")
    result = evaluate({"calibrations": {"c": {"x": {"file": "d.csv"} | pick, "y": [1, 2.1, 3]}}})
    assert result.calibrations["c"].coefficients[1] == approx(0.1)
    assert [table.cells for table in result.tables] == ["A2:A4"]


def test_a_reading_that_only_an_import_uses_is_not_warned_of():
    spec = {"imports": {"h3": "gum-h3-thermometer"}, "measurands": {"y": "h3.correction.slope"}}
    assert evaluate(spec).warnings == []


def test_ratios_to_an_internal_standard_have_no_unit(cli):
    curve = {"x": [1, 2, 3], "y": [10, 21, 29], "internal_standard": [9, 9, 9], "y_unit": "cps"}
    text = cli("evaluate", write(json.dumps({"calibrations": {"c": curve}}))).out
    assert "Calibration c" in text
    assert "cps" not in text
