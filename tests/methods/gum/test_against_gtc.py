"""Random models, evaluated by GTC too."""

import GTC
import numpy as np
import pytest
import yaml
from pytest import approx

import engine
from engine.support.resources import shipped_models
from support import spec_of

NAMES = "abcde"
OPERATIONS = [
    ("({} + {})", lambda p, q: p + q),
    ("({} * {})", lambda p, q: p * q),
    ("({} / {})", lambda p, q: p / q),
    ("sqrt({} + {}^2)", lambda p, q: GTC.sqrt(p + q**2)),
    ("exp(sin({} - {}))", lambda p, q: GTC.exp(GTC.sin(p - q))),
    ("ln(2 + {} * {})", lambda p, q: GTC.log(2 + p * q)),
]


def _equation(random, leaves, depth=3):
    if not depth:
        name = random.choice(list(leaves))
        return name, leaves[name]
    form, operation = OPERATIONS[random.integers(len(OPERATIONS))]
    (left, p), (right, q) = (_equation(random, leaves, depth - 1) for _ in range(2))
    return form.format(left, right), operation(p, q)


def _compare(random, inputs, leaves, extra):
    (first, y), (second, z) = (_equation(random, leaves) for _ in range(2))
    spec = spec_of(first, None, extra, **inputs)
    spec["measurands"]["z"] = second
    result = engine.evaluate(spec)
    ours = result.measurands["y"]
    assert (ours.value, ours.u) == approx((y.x, y.u), rel=1e-9)
    assert ours.dof == approx(y.df, rel=1e-8) or min(ours.dof, y.df) > 1e5  # GTC's infinity
    assert result.correlations["y"]["z"] == approx(GTC.get_correlation(y, z), abs=1e-9)
    assert sum(row.share for row in ours.budget.values()) + ours.correlation_share == approx(1)


@pytest.mark.parametrize("seed", range(30))
def test_independent_inputs(seed):
    random = np.random.default_rng(seed)
    numbers = {
        n: (random.uniform(1, 2), random.uniform(0.001, 0.01), random.uniform(2, 30)) for n in NAMES
    }
    inputs = {n: dict(zip(("value", "u", "dof"), item, strict=True)) for n, item in numbers.items()}
    _compare(random, inputs, {n: GTC.ureal(*item) for n, item in numbers.items()}, {})


@pytest.mark.parametrize("seed", range(30))
def test_correlated_inputs(seed):
    random = np.random.default_rng(seed)
    inputs = {n: {"value": random.uniform(1, 2), "u": random.uniform(0.001, 0.01)} for n in NAMES}
    leaves = {n: GTC.ureal(*inputs[n].values(), independent=False) for n in NAMES[:4]}
    inputs["e"]["dof"] = 5
    leaves["e"] = GTC.ureal(*inputs["e"].values())
    matrix, stated = np.corrcoef(random.normal(size=(4, 6))), []
    for i, j in zip(*np.triu_indices(4, 1), strict=True):
        GTC.set_correlation(float(matrix[i, j]), leaves[NAMES[i]], leaves[NAMES[j]])
        stated.append({"between": [NAMES[i], NAMES[j]], "r": matrix[i, j]})
    _compare(random, inputs, leaves, {"correlations": stated})


def test_gum_h2_where_the_gum_prints_0_295():
    spec = yaml.safe_load(shipped_models()["gum-h2-impedance"].read_bytes())
    v, i, phi = GTC.type_a.multi_estimate_real(
        [item["readings"] for item in spec["inputs"].values()]
    )
    assert engine.evaluate(spec).measurands["X"].u == approx((1000 * v / i * GTC.sin(phi)).u)


@pytest.mark.parametrize("seed", range(20))
def test_simultaneous_readings(seed):
    random = np.random.default_rng(seed)
    series = (1.5 + 0.01 * (random.normal(size=(3, 6)) + random.normal(size=6))).tolist()
    inputs = {n: {"readings": readings} for n, readings in zip("abc", series, strict=True)}
    leaves = dict(zip("abc", GTC.type_a.multi_estimate_real(series), strict=True))
    inputs["d"], leaves["d"] = {"value": 1.2, "u": 0.005, "dof": 7}, GTC.ureal(1.2, 0.005, 7)
    _compare(random, inputs, leaves, {"simultaneous": [list("abc")]})
