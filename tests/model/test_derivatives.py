"""The kept derivatives are SymPy's, and blocks of inputs give what one block does."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.methods.gum import linearisation
from engine.model.graph import rules
from engine.support.statistics.student import coverage_factor
from support import ENGINE, evaluate, spec_of


def test_the_kept_derivatives_are_those_of_sympy():
    derived, points = rules.derive_all(), (np.array([0.3, 1.7]), np.array([0.6, 2.5]))
    assert derived.keys() == rules.kept().keys(), "run: python -m engine.model.graph.rules"
    with np.errstate(invalid="ignore"):
        for key, tree in derived.items():
            kept, new = (rules.on_arrays(own)(*points) for own in (rules.kept()[key], tree))
            assert kept == approx(new, rel=1e-13, nan_ok=True), key


def test_a_text_report_does_not_wait_for_sympy(power):
    command = [sys.executable, "-X", "importtime", *ENGINE[1:], "evaluate", power]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert "numpy" in imported
    assert "sympy" not in imported


@pytest.mark.parametrize("size", [1, 2, 3])
def test_small_blocks_give_the_same(size, monkeypatch):
    spec = spec_of(
        "a*exp(b*c)/d + abs(e - a)*f + x^2",
        extra={
            "correlations": [{"between": ["a", "d"], "r": 0.6}],
            "calibrations": {"line": {"x": [1, 2, 3, 4], "y": [1.1, 1.9, 3.2, 3.9]}},
        },
        x={"calibration": "line", "responses": [2.4, 2.5]},
        **{name: (1 + i / 3, 0.05) for i, name in enumerate("abcdef")},
    )

    def figures():
        y = evaluate(spec).measurands["y"]
        independent = evaluate(
            {k: v for k, v in spec.items() if k != "correlations"} | {"order": 2}
        )
        slopes = [line.sensitivity for line in y.budget.values()]
        return [y.u, y.dof, independent.measurands["y"].u, *slopes]

    whole = figures()
    monkeypatch.setattr(linearisation, "BLOCK", size)
    assert figures() == approx(whole, rel=1e-13)


def test_memory_is_in_proportion_to_the_inputs(monkeypatch):
    monkeypatch.setattr(linearisation, "BLOCK", 32)

    def peak(count):
        equation = " + ".join(f"x{i}*x{i + 1}" for i in range(0, count, 2))
        spec = spec_of(equation, extra={"order": 2}, **{f"x{i}": (0, 1) for i in range(count)})
        tracemalloc.start()
        assert evaluate(spec).measurands["y"].u ** 2 == approx(count / 2)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(2)
    assert peak(400) < 6 * peak(100)  # the square would give 16


@pytest.mark.parametrize("probability", [0.5, 0.6827, 0.95, 0.9973, 1 - 1e-9])
def test_the_series_for_many_degrees_of_freedom(probability):
    dof = np.array([0.5, 3, 9999, 1e4, 3e4, 1e7, np.inf])
    expected = stats.t.isf((1 - probability) / 2, dof)
    assert coverage_factor(probability, dof) == approx(expected, rel=1e-13)
