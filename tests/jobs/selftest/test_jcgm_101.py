"""Where JCGM 101's print differs from the engine, the figure is found again without the engine."""

from decimal import Decimal

import numpy as np
from pytest import approx
from scipy import stats

from support import recomputed_figures

ENDS = np.array([-1, 1])


def mass():
    """Of the higher-order terms, only those of the air's density with each weight's remain."""
    mixed = 100001.234 / 8000**2 * 0.10 / 3 * np.array([1000, 50])
    u, k = np.linalg.norm([0.050, 0.020, *mixed]), stats.norm.ppf(0.975)
    assert 1.234 + ENDS * k * round(u, 4) == approx([1.0870, 1.3810], abs=5e-5)
    low, high = 1.234 + ENDS * k * u
    return {("9.3", "higher order", "low/mg"): low, ("9.3", "higher order", "high/mg"): high}


def gauge_block():
    def interval(d_alpha, d_theta):
        """Each argument is the d of a curvilinear trapezoid, which is a rectangle at 0."""
        u = np.sqrt(np.square([1e-6, 0.050]) / 3 + np.square([d_alpha, d_theta]) / 9)
        parts = np.array([25, 6, 4, 7, *(50000623 * np.array([0.1, 11.5e-6]) * u)])
        total = np.linalg.norm(parts)
        dof = total**4 / np.sum(parts**4 / [18, 24, 5, 8, 50, 2])
        return 838 + ENDS * stats.t.ppf(0.995, int(dof)) * total

    assert interval(0, 0) == approx([745, 931], abs=0.5)
    low, high = interval(0.1e-6, 0.025)
    return {("9.5", "", "low/nm"): low, ("9.5", "", "high/nm"): high}


def test_every_recomputed_figure():
    found = mass() | gauge_block()
    stated = recomputed_figures("jcgm-101")
    assert stated.keys() == found.keys()
    assert stated == {key: Decimal(found[key]).quantize(stated[key]) for key in stated}


def test_the_exact_interval_validates_the_sum_of_rectangles():
    exact = np.sqrt(12) * (2 - (24 * 0.025) ** 0.25)  # annex E
    assert exact == approx(3.88, abs=5e-3)
    assert 2 * stats.norm.ppf(0.975) - exact < 0.05
