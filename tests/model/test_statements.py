"""Uncertainty statements and amounts, against GUM 4.2, 4.3 and annex G."""

from math import inf, sqrt

import pytest
from pytest import approx
from scipy import stats

import engine
from support import error, spec_of, y_of


@pytest.mark.parametrize(
    ("statement", "u", "dof", "kind"),
    [
        ({"u": 0.2}, 0.2, inf, "B normal"),
        ({"u": 0}, 0, inf, "B normal"),
        ({"u": 0.2, "type": "a", "ν": 5}, 0.2, 5, "A t"),
        ({"u": 0.2, "nu": 5, "distribution": "normal"}, 0.2, 5, "B normal"),
        ({"u": 0.2, "reliability": 0.25}, 0.2, 8, "B t"),
        ({"U": 0.2, "k": 2}, 0.1, inf, "B normal"),
        ({"U": 0.2, "probability": "99 %"}, 0.2 / stats.norm.ppf(0.995), inf, "B normal"),
        ({"U": 0.2, "probability": 0.95, "dof": 5}, 0.2 / stats.t.ppf(0.975, 5), 5, "B t"),
        ({"half_width": 0.3}, 0.3 / sqrt(3), inf, "B rectangular"),
        ({"half_width": 0.3, "distribution": "triangular"}, 0.3 / sqrt(6), inf, "B triangular"),
        ({"half_width": 0.3, "distribution": "U-shaped"}, 0.3 / sqrt(2), inf, "B arcsine"),
        (
            {"half_width": 3, "distribution": "trapezoidal", "beta": 0.5},
            3 * sqrt(1.25 / 6),
            inf,
            "B trapezoidal",
        ),
        (
            {"half_width": 3, "distribution": "curvilinear-trapezoid", "d": 1},
            sqrt(3 + 1 / 9),
            inf,
            "B curvilinear-trapezoid",
        ),
        ({"limits": [9, 11]}, 1 / sqrt(3), inf, "B rectangular"),
        ({"resolution": 0.1}, 0.1 / sqrt(12), inf, "B rectangular"),
        ({"s": 0.4, "n": 4}, 0.2, 3, "A t"),
        ({"s": 0.4, "n": 4, "dof": 30}, 0.2, 30, "A t"),
        ({"readings": [9, 10, 11]}, 1 / sqrt(3), 2, "A t"),
        ({"readings": [9, 10, 11], "n": 1}, 1, 2, "A t"),
        ({"u": "0.000 05"}, 5e-5, inf, "B normal"),
        ({"u": "5 mV"}, 0.005, inf, "B normal"),
        ({"u": "0.1 %"}, 0.01, inf, "B normal"),
        ({"u": "50 ppm"}, 5e-4, inf, "B normal"),
        ({"u": "0.05 % of value + 0.01 % of 100 V + 2 mV"}, 0.017, inf, "B normal"),
    ],
)
def test_statement(statement, u, dof, kind):
    row = y_of("x", x={"value": 10, "unit": "V", **statement}).budget["x"]
    assert (row.u, row.dof) == approx((u, dof))
    assert f"{row.components[0].type} {row.components[0].distribution}" == kind


def test_the_value_defaults_to_the_mean_or_the_middle():
    assert y_of("a + b", a={"readings": [1, 2, 6]}, b={"limits": [10, 20]}).value == 18


def test_components_combine_by_welch_satterthwaite():
    parts = [{"name": "a", "u": 3, "dof": 4}, {"name": "b", "u": 4, "dof": 9}]
    result = y_of("x", x={"value": 0, "components": parts})
    assert (result.u, result.dof) == approx((5, 5**4 / (3**4 / 4 + 4**4 / 9)))


def test_dof_come_from_the_elementary_statements():
    x = {"value": 1, "u": 0.1, "dof": 4}
    assert y_of("x + x", x=x).dof == y_of("2*x", x=x).dof == approx(4)


@pytest.mark.parametrize(
    ("dof", "coverage", "k", "probability"),
    [
        (4.9, {}, stats.t.ppf(0.975, 4), 0.95),
        (4.9, {"dof_rounding": "none"}, stats.t.ppf(0.975, 4.9), 0.95),
        (1.9999999999999998, {}, stats.t.ppf(0.975, 2), 0.95),
        (0.5, {}, stats.t.ppf(0.975, 0.5), 0.95),
        (4, {"k": 2}, 2, 2 * stats.t.cdf(2, 4) - 1),
    ],
)
def test_coverage(dof, coverage, k, probability):
    result = y_of("x", None, {"coverage": coverage}, x={"value": 1, "u": 0.1, "dof": dof})
    assert (result.k, result.probability, result.U) == approx((k, probability, 0.1 * k))


@pytest.mark.parametrize(
    ("value", "u", "report", "printed"),
    [
        (1.23456, 0.0996, {}, ("1.23", "0.10")),
        (1.23456, 0.07, {"digits": 1, "rounding": "up"}, ("1.23", "0.07")),
        (1.23456, 0.0701, {"rounding": "up"}, ("1.235", "0.071")),
        (123456, 1234, {}, ("123500", "1200")),
        (1.2e-9, 5.9e-11, {}, ("1.200e-9", "0.059e-9")),
        (0, 2e-12, {}, ("0.0e-12", "2.0e-12")),
        (-0.0001, 0.25, {}, ("0.00", "0.25")),
    ],
)
def test_rounding(value, u, report, printed):
    rounded = y_of("x", None, {"coverage": {"k": 1}, "report": report}, x=(value, u)).rounded
    assert (rounded.value, rounded.U) == printed


@pytest.mark.parametrize(
    ("statement", "code"),
    [
        ({}, "no-uncertainty"),
        ({"u": 1, "half_width": 1}, "unused-key"),
        ({"u": 1, "k": 2}, "unused-key"),
        ({"U": 1}, "missing-key"),
        ({"u": 1, "type": "A"}, "missing-dof"),
        ({"u": -1}, "bad-value"),
        ({"u": float("nan")}, "not-a-number"),
        ({"half_width": 1, "distribution": "normal"}, "bad-value"),
        ({"limits": [1, 2]}, "bad-value"),
        ({"u": "1 %", "unit": "%"}, "ambiguous-amount"),
        ({"u": "1 %", "unit": "g/100 g"}, "ambiguous-amount"),
        ({"u": "1 %", "unit": "% w/v"}, "ambiguous-amount"),
        ({"u": "1 ppm", "unit": "ppm/K"}, "ambiguous-amount"),
        ({"u": "1 ppm", "unit": "mg/L"}, "ambiguous-amount"),
        ({"u": "1 %", "unit": "degC"}, "ambiguous-amount"),
        ({"u": "1 %", "value": 0}, "ambiguous-amount"),
        ({"u": "1 g", "unit": "V"}, "dimension-mismatch"),
    ],
)
def test_refused_statement(statement, code):
    assert error(spec_of("x", x={"value": 10, **statement})).code == code


def test_set_answers_what_if(power):
    result = engine.evaluate(power, set={"V": 10, "u(V)": "0.1 %", "u(R)": 0})
    assert (result.measurands["P"].value, result.measurands["P"].u) == approx((2, 0.004))


@pytest.mark.parametrize(
    ("more", "k"), [({}, 1.95996), ({"reliability": 0.25}, 1.95996), ({"dof": 8}, 2.30600)]
)
def test_doubting_a_certificate_does_not_shrink_its_u(more, k):
    y = engine.evaluate(spec_of("x", x={"value": 1, "U": 1, "probability": 0.95, **more}))
    assert y.measurands["y"].u == approx(1 / k, rel=1e-5)


def test_the_divisor_of_a_curvilinear_trapezoid_leads_back_to_its_half_width():
    x = {"value": 1, "half_width": 0.1, "distribution": "curvilinear-trapezoid", "d": 0.08}
    (part,) = y_of("x", x=x).budget["x"].components
    assert part.u * part.divisor == approx(0.1)


def test_readings_with_a_pooled_s():
    """GUM 4.2.4: u = s_p/√n, with the dof of s_p."""
    spec = spec_of("x", x={"readings": [1.0, 1.2, 1.7], "s": 0.09, "dof": 20})
    y = engine.evaluate(spec).measurands["y"]
    assert (y.value, y.u, y.dof) == approx((1.3, 0.09 / sqrt(3), 20))
    row = engine.evaluate_batch(spec, {"x_1": [2.0], "x_2": [3.0]}).measurands["y"]
    assert (row.value[0], row.u[0], row.dof[0]) == approx((2.5, 0.09 / sqrt(2), 20))
