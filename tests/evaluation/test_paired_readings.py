"""Series that move together are warned of, and independent ones hardly ever."""

import statistics

import numpy as np
import pytest
from pytest import approx

import engine
from engine.support.statistics.pairing import chance_of
from jobs.fixing.following import followed
from support import spec_of, warning_codes, write_json

ABBA = {"a": [0.1, 1.0, 1.8], "b": [2.4, 3.2, 4.2], "c": [2.6, 3.5, 4.3], "d": [0.8, 1.6, 2.5]}


def _spec(equation, series, **extra):
    return spec_of(
        equation, extra=extra, **{name: {"readings": own} for name, own in series.items()}
    )


def test_each_meaning_is_offered():
    path = write_json(_spec("(b - a - d + c)/2", ABBA))
    (problem,) = engine.validate(path)
    apart, in_sets = (followed(fix, path) for fix in problem.fixes)
    cycles = [(b - a - d + c) / 2 for a, b, c, d in zip(*ABBA.values(), strict=True)]
    assert (problem.code, apart[0], in_sets[0]) == ("paired-readings", [], [])
    assert in_sets[1].measurands["y"].u == approx(statistics.stdev(cycles) / 3**0.5)


def test_it_is_silent_where_it_does_not_matter():
    spec = _spec("(b - a - d + c)/2 + z", ABBA)
    spec["inputs"]["z"] = {"value": 0, "u": 5}
    assert warning_codes(spec) == []


@pytest.mark.parametrize(("count", "length"), [(2, 10), (3, 5), (4, 4), (2, 60)])
def test_series_that_drift_together(count, length):
    rng = np.random.default_rng(length)
    for _ in range(5):
        series = 50 + rng.normal(0, 0.03, (count, length)) + np.arange(length)
        spec = _spec("+".join("abcd"[:count]), dict(zip("abcd", series.tolist(), strict=False)))
        assert "paired-readings" in warning_codes(spec)


def test_points_are_judged_together():
    rng = np.random.default_rng(0)
    drift = rng.normal(50, 1, (8, 3))
    points = [{name: (own + rng.normal(0, 0.1, 3)).tolist() for name in "ab"} for own in drift]
    assert warning_codes(_spec("a - b", {"a": [], "b": []}, points=points)) == ["paired-readings"]


@pytest.mark.parametrize("step", [1e-9, 0.5, 2])
@pytest.mark.parametrize("shape", [(1, 2, 3), (1, 4, 3), (1, 3, 6), (5, 2, 4), (1, 2, 40)])
def test_independent_series_seldom_seem_paired(shape, step):
    rng = np.random.default_rng(shape)
    runs = (np.round(rng.normal(size=shape) / step) * step for _ in range(300))
    found = [chance_of(own) < 0.007 for own in runs if np.ptp(own, axis=-1).all()]
    assert sum(found) <= 7  # At 1 % of 300 runs, more than that has a chance of 1 in 100.
