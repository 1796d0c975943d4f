"""Farias et al. (2015): both curves, unweighted and weighted."""

import pytest
from pytest import approx

import engine


@pytest.fixture(scope="module")
def result():
    return engine.evaluate("sulfur-four-fits")


@pytest.mark.parametrize(
    ("name", "intercept", "slope"),
    [
        ("full_unweighted", 96.34, 163.48),
        ("full_weighted", 177.23, 162.53),  # misprinted as 176.23
        ("short_unweighted", 161.76, 162.43),
        ("short_weighted", 178.34, 161.16),
    ],
)
def test_coefficients(result, name, intercept, slope):
    curve = result.calibrations[name]
    assert curve.coefficients == approx((intercept, slope), abs=0.005)
    assert (curve.n, {item.y for item in curve.excluded}) == (34, {8100, 8306})


@pytest.mark.parametrize(
    ("name", "value", "expanded", "place"),
    [
        ("full_unweighted_10", 10.805, 3.58, 0.01),
        ("full_unweighted_250", 247.2, 3.5, 0.1),
        ("full_weighted_10", 10.37, 0.39, 0.01),
        ("full_weighted_250", 248.2, 4.3, 0.1),
        ("short_unweighted_10", 10.47, 0.46, 0.01),
        ("short_unweighted_25", 24.70, 0.46, 0.01),
        ("short_weighted_10", 10.45, 0.39, 0.01),
        ("short_weighted_25", 24.79, 0.72, 0.01),
    ],
)
def test_read_back(result, name, value, expanded, place):
    item = result.measurands[name]
    assert (item.value, item.U, item.dof) == approx((value, expanded, 32), abs=place / 2)


def test_the_papers_slips_are_put_right(result):
    curves = result.calibrations
    assert (curves["full_weighted"].u[1], curves["short_weighted"].u[1]) == approx(
        (0.693, 1.111), abs=5e-4
    )
    assert curves["short_unweighted"].tests["goldfeld_quandt"].statistic == approx(6.27, abs=0.005)


def test_only_the_unweighted_fits_are_heteroscedastic(result):
    *fits, sample = result.warnings
    found = [(p.code, "unweighted " in p.message, "power-law" in p.fix) for p in fits]
    assert found == [("heteroscedastic", True, True)] * 2
    assert sample.code == "below-detection"  # at 10 mg/kg, on the unweighted full range
