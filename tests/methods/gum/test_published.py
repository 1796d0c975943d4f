"""The shipped models against what their publications print."""

import pytest
from pytest import approx

import engine
from engine.support.resources import shipped_models


@pytest.mark.parametrize(
    ("model", "sensitivities", "u", "expanded", "value"),
    [
        (
            "hildebrand-method-1",
            {"delta_F": 2.5605, "delta_H": -1.5605, "rho": 1.8204, "m": -0.5432, "V": 0.3133},
            0.2, 0.3, 18.2,
        ),
        (
            "hildebrand-method-2",
            {"delta_F": 1.1755, "delta_R": -0.1755, "rho_P": -0.7069, "rho_R": 0.5666,
             "m_P": 0.1195, "m_R": -0.5457},
            0.1, 0.1, 15.9,
        ),
    ],
)  # fmt: skip
def test_hildebrand_tables(model, sensitivities, u, expanded, value):
    result = engine.evaluate(model).measurands["delta_P"]
    assert {n: row.sensitivity for n, row in result.budget.items()} == approx(
        sensitivities, abs=2e-4
    )
    assert (round(result.u, 1), round(result.k, 3), round(result.U, 1)) == (u, 1.645, expanded)
    assert abs(result.value - value) < result.U
    itemised = [row for row in result.budget.values() if len(row.components) > 1]
    assert [[part.dof for part in row.components] for row in itemised] == [[9, 8], [9, 8]]


def test_chaining_keeps_the_shared_flocculation_parameter():
    # Both figures are GTC's.
    chained = engine.evaluate("hildebrand-method-2-chained").measurands["delta_P"]
    oil = engine.evaluate("hildebrand-method-1").measurands["delta_P"]
    copied = engine.evaluate("hildebrand-method-2", set={"delta_R": oil.value, "u(delta_R)": oil.u})
    assert chained.u == approx(0.04573193474899592)
    assert copied.measurands["delta_P"].u == approx(0.06879606880305626)


def test_gum_h1():
    result = engine.evaluate("gum-h1-end-gauge")
    length = result.measurands["l"]
    assert length.statement == "l = (50000838 ± 93) nm (k = 2.92, coverage probability 99 %)"
    contributions = [abs(length.budget[n].contribution) for n in ("l_S", "d", "d_alpha", "d_theta")]
    assert contributions == approx([25, 9.7, 2.9, 16.6], abs=0.05)
    assert (length.budget["d"].dof, length.dof) == approx((25.6, 16.7), abs=0.05)
    assert [problem.code for problem in result.warnings] == ["nonlinear"]


def test_gum_h2():
    result = engine.evaluate("gum-h2-impedance")
    assert [item.u for item in result.measurands.values()] == approx(
        [0.071, 0.295, 0.236], abs=1e-3
    )
    assert [item.dof for item in result.measurands.values()] == approx([4, 4, 4])
    assert result.correlations["R"] == approx({"X": -0.588, "Z": -0.485}, abs=5e-4)
    assert result.correlations["X"]["Z"] == approx(0.993, abs=5e-4)


def test_gum_h3():
    curve = engine.evaluate("gum-h3-thermometer").calibrations["correction"]
    assert curve.u == approx((0.0029, 0.00067), rel=0.02)
    assert curve.covariance[0][1] / curve.u[0] / curve.u[1] == approx(-0.930, abs=5e-4)
    assert curve.residual_sd == approx(0.0035, abs=5e-5)


@pytest.mark.parametrize("name", shipped_models())
def test_every_shipped_model_meets_its_pins(name):
    assert "\nexpect:" in shipped_models()[name].read_text(encoding="utf-8")
    assert [problem for problem in engine.validate(name) if problem.severity == "error"] == []
