"""Each row equals what `evaluate` gives for the same numbers."""

import copy
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine

SPEC = {
    "calibrations": {
        "curve": {"x": [1, 2, 3, 4, 5], "y": [2.1, 3.9, 6.2, 7.8, 10.1], "weights": "1/y"}
    },
    "measurands": {
        "y": {
            "equation": "f * c * root * exp(a/b) * m / V",
            "unit": "g/L",
            "conformity": {"upper": 9000, "rule": "guarded-acceptance", "risk": 0.05},
        }
    },
    "intermediates": {"root": {"solves": "root^3 + root = a", "bracket": [0, 9]}},
    "constants": {"f": 2},
    "inputs": {
        "a": {"value": 1, "u": 0.01, "dof": 5},
        "b": {"value": 2, "u": "1 %"},
        "c": {"calibration": "curve", "responses": [5.0]},
        "m": {"readings": [1.0, 1.1, 1.2], "unit": "g"},
        "V": {
            "value": 1,
            "unit": "mL",
            "components": [
                {"name": "glass", "half_width": 0.01},
                {"name": "fill", "u": 0.01, "dof": 9},
            ],
        },
    },
    "correlations": [{"between": ["a", "b"], "r": 0.4}],
}
HEADERS = {
    "a": st.floats(0.5, 3),
    "u(a)": st.floats(0, 0.1),
    "dof(a)": st.floats(1, 50),
    "b": st.floats(1, 4),
    "f": st.floats(1, 3),
    "c_1": st.floats(3, 9),
    "c_2": st.floats(3, 9),
    "m_1 [mg]": st.floats(900, 1100),
    "m_2 [mg]": st.floats(900, 1100),
    "V": st.floats(0.5, 2),
    "u(V.fill)": st.floats(0, 0.1),
}


def _spec_for(row):
    spec = copy.deepcopy(SPEC)
    inputs, spec["constants"]["f"] = spec["inputs"], row["f"]
    inputs["a"] = {"value": row["a"], "u": row["u(a)"], "dof": row["dof(a)"]}
    inputs["b"]["value"], inputs["V"]["value"] = row["b"], row["V"]
    inputs["c"]["responses"] = [row["c_1"], row["c_2"]]
    inputs["m"]["readings"] = [row["m_1 [mg]"] / 1000, row["m_2 [mg]"] / 1000]
    inputs["V"]["components"][1]["u"] = row["u(V.fill)"]
    return spec


@settings(max_examples=25)
@given(st.lists(st.fixed_dictionaries(HEADERS), min_size=1, max_size=3))
def test_a_row_equals_an_evaluation(rows):
    batch = engine.evaluate_batch(
        SPEC, {header: [row[header] for row in rows] for header in HEADERS}
    )
    found = batch.measurands["y"]
    for i, row in enumerate(rows):
        one = engine.evaluate(_spec_for(row)).measurands["y"]
        numbers = [getattr(found, key)[i] for key in ("value", "u", "dof", "k", "U")]
        assert numbers == approx([one.value, one.u, one.dof, one.k, one.U], rel=1e-9)
        assert found.largest[i] == max(one.budget, key=lambda name: one.budget[name].share)
        assert found.decision[i] == one.conformity.decision


def test_a_bad_row_stops_no_other(power):
    result = engine.evaluate_batch(
        power, {"R": [25, 0, math.nan, 100], "u(V)": [0.1, 0.1, 0.1, -1]}
    )
    assert [error is None for error in result.errors] == [True, False, False, False]
    assert result.measurands["P"].value == approx([1, math.nan, math.nan, math.nan], nan_ok=True)


def test_chunks_join_in_order(power):
    volts = np.linspace(1, 9, 20_000)
    assert engine.evaluate_batch(power, {"V": volts}).measurands["P"].value == approx(volts**2 / 50)


def test_the_cross_check_is_seeded_by_row(power):
    one, two = (
        engine.evaluate_batch(power, {"V": [5, 5, 5]}, trials=20_000, jobs=jobs)
        .measurands["P"]
        .monte_carlo
        for jobs in (1, 2)
    )
    assert list(one.u) == list(two.u)
    assert len(set(one.u)) == 3
    assert one.mean == approx([0.5] * 3, abs=2e-5)


@pytest.mark.parametrize(
    "columns", [{"v": [1]}, {"V": [1], "U(V)": [1]}, {"V": [1, 2], "R": [1, 2, 3]}]
)
def test_refused_columns(power, columns):
    with pytest.raises(engine.SpecError):
        engine.evaluate_batch(power, columns)


def test_what_only_some_rows_have():
    process = {"mean": 9, "sd": 0.7}
    conformity = {
        "upper": 10,
        "rule": "guarded-rejection",
        "consumer_risk": 0.02,
        "process": process,
    }
    spec = {
        "measurands": {"y": {"equation": "x", "conformity": conformity}, "z": "t", "w": "m"},
        "inputs": {
            "x": {"value": 9, "u": 0.1},
            "t": {"value": 20, "u": 1, "unit": "degC"},
            "m": {"readings": [1, 2]},
        },
    }
    masked = np.ma.array([1, 2, 2, 2], mask=False)
    columns = {"u(x)": [0.1, 3, 0.1, 0.1], "t [K]": [293, 293, 29, 293], "m_1": 1, "m_2": masked}
    masked[3] = np.ma.masked
    result = engine.evaluate_batch(spec, columns)
    assert [error is None for error in result.errors] == [True, False, True, False]
    assert (result.warnings[0], result.measurands["y"].decision[0]) == (("no-scatter",), "pass")


def test_a_relative_column_follows_each_value():
    spec = {"measurands": {"y": "x"}, "inputs": {"x": {"value": 1, "u": 1}}}
    result = engine.evaluate_batch(spec, {"x": [-50, 0], "u(x) [% of value]": [2, 2]})
    assert result.measurands["y"].u[0] == approx(1)
    assert "share of its value, which is zero" in result.errors[1]
