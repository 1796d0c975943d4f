"""No figure of JCGM 106 differs from print. Its global risks are held to more digits here."""

import math

import pytest
from scipy import integrate, stats

from engine.jobs.selftest.published import read_publication
from engine.jobs.selftest.running import check
from engine.support.resources import PUBLISHED

PUBLICATION = read_publication(PUBLISHED / "jcgm-106/figures.yaml")
RUNS = {(own.clause, run.case): run for own in PUBLICATION.examples for run in own.runs}


def risks(process, tolerance, acceptance, u):
    """Expressions (19) and (20), in %."""

    def accepted(x):
        low, high = (stats.norm.cdf(limit, x, u) for limit in acceptance)
        return process.pdf(x) * (high - low)

    low, high = tolerance
    spans = [(process.ppf(1e-14), low), (low, high), (high, process.isf(1e-14))]
    below, inside, above = (integrate.fixed_quad(accepted, *span, n=200)[0] for span in spans)
    return 100 * (below + above), 100 * (process.cdf(high) - process.cdf(low) - inside)


def test_no_figure_needs_recomputing():
    assert [figure for run in RUNS.values() for figure in run.figures if figure.recomputed] == []


@pytest.mark.parametrize(
    ("clause", "case", "process", "tolerance", "acceptance", "u"),
    [
        ("9.5.3", "inspected", stats.norm(1500, 0.12), (1499.8, 1500.2), (1499.82, 1500.18), 0.04),
        ("9.5.4", "r = 0.65", stats.gamma(4, scale=0.25), (0, 2), (-math.inf, 1.675), 0.25),
        ("9.5.6", "Cm = 2", stats.norm(), (-3, 3), (-3, 3), 0.75),
        ("9.5.6", "Cm = 10", stats.norm(), (-3, 3), (-3, 3), 0.15),
    ],
)
def test_global_risks(clause, case, process, tolerance, acceptance, u):
    computed = [outcome.computed for outcome in check(RUNS[clause, case]).outcomes[-2:]]
    assert computed == pytest.approx(risks(process, tolerance, acceptance, u))
