"""Groups, duplicates, bias and autocorrelation: against statsmodels, and by simulation."""

import math

import numpy as np
import pytest
from pytest import approx
from statsmodels.stats.oneway import anova_oneway
from statsmodels.tsa.stattools import acf

import engine
from engine.support.statistics import student
from engine.support.statistics.anova import Anova
from engine.support.statistics.autocorrelation import (
    autocorrelations,
    is_plainly_correlated,
    variance_ratio,
)
from support import error, evaluate, spec_of, warning_codes, write

DAYS = [[10.1, 10.2, 10.1], [10.6, 10.5, 10.7], [9.8, 9.9]]
PT = {"from": "proficiency-tests", "found": [11, 18], "assigned": [10, 20]}


def _y(**statement):
    return evaluate(spec_of("x", x=statement)).measurands["y"]


def _ar(rng, n, r):
    values = rng.normal(size=n)
    for i in range(1, n):
        values[i] = r * values[i - 1] + math.sqrt(1 - r * r) * values[i]
    return values


@pytest.mark.parametrize("seed", range(10))
def test_anova_of_unequal_groups(seed):
    rng = np.random.default_rng(seed)
    groups = [
        1e6 + rng.normal(rng.normal(), 1, rng.integers(2, 9)) for _ in range(rng.integers(2, 8))
    ]
    found = _y(groups=[group.tolist() for group in groups]).budget["x"].components[0].analysis
    peer = anova_oneway([group - 1e6 for group in groups], use_var="equal")
    assert (found.f, found.p) == approx((peer.statistic, peer.pvalue), rel=1e-6)
    assert found.s_within**2 == approx(np.average(peer.vars_, weights=peer.nobs - 1), rel=1e-6)


@pytest.mark.parametrize("sizes", [[3] * 5, [2, 3, 4, 3, 2, 4]])
@pytest.mark.parametrize("between", [0, 1, 3])
def test_the_intervals_cover(sizes, between):
    rng, hits = np.random.default_rng(1), np.zeros(2)
    for _ in range(1500):
        anova = Anova.of([rng.normal(between * rng.normal(), 1, n) for n in sizes])
        new = between * rng.normal() + rng.normal() / math.sqrt(2)
        pairs = (anova.mean, anova.of_grand_mean()), (new, anova.of_new_group(np.array([2.0])))
        hits += [
            (abs(e) < u * student.coverage_factor(0.95, np.floor([dof]))).all()
            for e, (u, dof) in pairs
        ]
    assert hits / 1500 == approx([0.95, 0.95], abs=0.03)


def test_every_form_of_the_same_groups():
    write("day;c\nMon;10,1\n;10,2\n;10,1\nTue;10,6\n;10,5\n;10,7\nWed;9,8\n;9,9\n", "long.csv")
    write("a,b,c\n10.1,10.2,10.1\n10.6,10.5,10.7\n9.8,9.9,\n", "rows.csv")
    write("a,b,c\n10.1,10.6,9.8\n10.2,10.5,9.9\n10.1,10.7,\n", "columns.csv")
    summary = {
        "means": list(map(np.mean, DAYS)),
        "s": [np.std(d, ddof=1) for d in DAYS],
        "n": [3, 3, 2],
    }
    forms = [
        {"file": "long.csv", "column": "c", "by": "day"},
        {"file": "rows.csv", "columns": list("abc"), "by": "row"},
        {"file": "columns.csv", "columns": list("abc"), "by": "column"},
        summary,
    ]
    inline = _y(groups=DAYS)
    for y in (_y(groups=form) for form in forms):
        assert (y.value, y.u, y.dof) == approx((81.9 / 8, inline.u, 2))


def test_a_rows_readings_set_n():
    spec = spec_of("x", x={"duplicates": [[9, 11], [19, 21]], "relative": True, "value": 1})
    y = engine.evaluate_batch(spec, {"x_1": [100, 50], "x_2": [100, math.nan]}).measurands["y"]
    s = math.sqrt((0.2**2 + 0.1**2) / 4)
    assert [*y.u, *y.dof] == approx([100 * s / math.sqrt(2), 50 * s, 2, 2])
    rows = engine.evaluate_batch(spec_of("x", x={"groups": DAYS, "n": 1}), {"x_1": [5], "x_2": [7]})
    assert rows.measurands["y"].u == approx([_y(groups=DAYS, n=2).u])


def test_bias():
    one = {"from": "reference-material", "found": [11, 13], "assigned": 10, "u_assigned": "20 %"}
    assert _y(value=0, bias=one).u == approx(3)
    three = {
        "from": "reference-material",
        "found": [103.48, 198.2, 51.25],
        "assigned": [100, 200, 50],
    }
    three["u_assigned"] = ["2.16 %", "1.8 %", "1.8 %"]
    assert _y(value=100, bias=three, relative=True).u == approx(3.1744, abs=1e-4)  # Nordtest: 3.2 %


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ({"groups": DAYS[:1]}, "two groups"),
        ({"groups": [[1], [2]]}, "two readings"),
        ({"groups": {"means": [1, 2], "s": [1], "n": 3}}, "one for each"),
        ({"groups": {"file": "t.csv", "columns": ["a", "b"]}}, "by: row"),
        ({"duplicates": [[1, 2], [1, 2, 3]]}, "complete"),
        ({"readings": [-1, 1, 0.5], "relative": True}, "remove 'relative'"),
        ({"u": 1, "relative": True}, "2 %"),
        ({"bias": PT}, "u_assigned"),
        ({"bias": PT | {"s_R": [1, 2, 3], "participants": 9}}, "one for each"),
    ],
)
def test_too_little_data(statement, words):
    assert words in error(spec_of("x", x={"value": 1} | statement)).fix


def test_very_unequal_groups_are_warned_of():
    assert warning_codes(spec_of("x", x={"groups": [[10, 10.1] * 10, [11], [9]]})) == [
        "suspect-value"
    ]


@pytest.mark.filterwarnings("ignore::FutureWarning")  # of statsmodels
def test_autocorrelation():
    rng = np.random.default_rng(2)
    values = 100 + _ar(rng, 4000, 0.6)
    assert autocorrelations(values) == approx(acf(values, nlags=1000)[1:], abs=1e-12)
    assert warning_codes(spec_of("x", x={"readings": values[:200].tolist()})) == ["autocorrelated"]
    short = values[:60]
    r, band = acf(short, nlags=15, alpha=0.05)  # with Bartlett's band, as Zhang has it
    last = np.flatnonzero(band[:, 0] * band[:, 1] > 0).max()
    ratio = 1 + 2 / 60 * sum((60 - k) * r[k] for k in range(1, last + 1))
    y = _y(readings=short.tolist(), autocorrelated=True)
    assert (y.u, y.dof) == approx((short.std(ddof=1) * math.sqrt(ratio / 60), 60 / ratio - 1))
    series = [_ar(rng, 200, 0.5) for _ in range(500)]
    hits = [abs(x.mean()) < 2 * x.std(ddof=1) * math.sqrt(variance_ratio(x) / 200) for x in series]
    assert 0.88 < np.mean(hits) < 0.97  # s/√n would cover 75 %


@pytest.mark.parametrize("n", [50, 200, 1000])
def test_independent_readings_are_seldom_warned_of(n):
    rng = np.random.default_rng(n)
    assert sum(is_plainly_correlated(rng.normal(size=n)) for _ in range(2000)) <= 20


def test_the_report_shows_the_evidence(cli):
    assert "intermediate precision" in cli("evaluate", "gum-h5-zener", "--format", "html").out
    assert "2.47" in cli("evaluate", "nordtest-ammonium").out  # 83 against 81, in %
