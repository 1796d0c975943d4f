"""The made-up models, against GTC. Of the reference formulas it is given only a slope."""

import math

import pytest
from GTC import exp, sqrt, type_a, ureal
from pytest import approx

import engine
from support import evaluate, spec_of

ROOT_3 = math.sqrt(3)


def _formula(call, unit, **arguments):
    """A reference formula, linearised; its values are pinned to published ones in its own file."""
    inputs = {name: (x.x, x.u, own) for name, (x, own) in arguments.items()}
    y = evaluate(spec_of(f"r.{call}", unit, {"imports": {"r": "reference-formulas"}}, **inputs))
    budget = y.measurands["y"].budget
    steps = (budget[name].sensitivity * (x - x.x) for name, (x, _) in arguments.items())
    return y.measurands["y"].value + sum(steps)


def tank():
    level = ureal(3350, math.hypot(0.435 / ROOT_3, 1.5))
    t, rho = ureal(28.4, 0.25), ureal(862, 0.5)
    litres = 148_000 + 49.9 * (level - 3000) - (300 + 48.8 * ureal(120, 5 / ROOT_3))
    ctl = _formula("crude_ctl(rho, t)", None, rho=(rho, "kg/m3"), t=(t, "degC")) * ureal(1, 0.00025)
    shell = 1 + 2 * 11.2e-6 * (t - 28 / 1.8)
    return litres / 1000 * ureal(1, 0.001) * shell * ctl * (1 - ureal(0.0035, 0.0005))


def orifice():
    d, pipe, dp = ureal(0.05, 0.05 * 0.00035), ureal(0.10226, 0.10226 * 0.002), ureal(25e3, 62.5)
    p, rho, mu = ureal(41.013e5, 5e3), ureal(33.2, 33.2 * 0.0015), ureal(1.18e-5, 1.18e-5 * 0.025)
    b, taps, factor = d / pipe, 0.0254 / pipe, ureal(1, 0.0025)
    factor *= ureal(1, 0.035 * dp.x / (1.3 * p.x) / 2)
    factor *= 1 - (0.351 + 0.256 * b**4 + 0.93 * b**8) * (1 - (1 - dp / p) ** (1 / 1.3))
    m, flow = 2 * taps / (1 - b), 1.0
    for _ in range(12):
        re = 4 * flow / (math.pi * mu * pipe)
        a = (19000 * b / re) ** 0.8
        c = 0.5961 + 0.0261 * b**2 - 0.216 * b**8 + 0.000521 * (1e6 * b / re) ** 0.7
        c += (0.0188 + 0.0063 * a) * b**3.5 * (1e6 / re) ** 0.3 - 0.031 * (
            m - 0.8 * m**1.1
        ) * b**1.3
        up = 0.043 + 0.08 * exp(-10 * taps) - 0.123 * exp(-7 * taps)
        c += up * (1 - 0.11 * a) * b**4 / (1 - b**4)
        flow = c * factor / sqrt(1 - b**4) * math.pi / 4 * d**2 * sqrt(2 * dp * rho)
    return 3600 * flow


def pipette():
    m = type_a.estimate([99.62, 99.71, 99.55, 99.68, 99.74, 99.60, 99.66, 99.58, 99.70, 99.64])
    m += ureal(0, (0.02 + 1e-5 * m.x) / 2) + ureal(0, 0.005 / ROOT_3) + ureal(0.02, 0.02 / ROOT_3)
    t, room, p, h = (
        ureal(x, a / ROOT_3) for x, a in ((21.3, 0.2), (21.8, 0.5), (1008, 5), (55, 10))
    )
    water = _formula("water_density(t)", "g/mL", t=(t, "degC"))
    air = _formula("air_density(p, h, t)", "g/mL", p=(p, "hPa"), h=(h, "%"), t=(room, "degC"))
    return m * (1 - air / 8) / (water - air) * (1 - ureal(1e-4, 5e-5 / ROOT_3) * (t - 20))


def ash():
    shared = ureal(0, 1)
    dish, full, burnt = (
        m + shared * (0.12e-3 + 2e-6 * m) / 2 + ureal(0, 0.05e-3) + ureal(0, 0.05e-3 / ROOT_3)
        for m in (24.3172, 29.3285, 24.3473)
    )
    return 100 * (burnt - dish) / (full - dish) * ureal(1, 0.005 / ROOT_3)


def natural_gas():
    values = 88.94, 5.81, 1.87, 0.62, 1.13, 1.41
    gas = 0.12, 0.03, 0.012, 0.006, 0.012, 0.011
    x = [ureal(own, math.hypot(U / 2, own / 1e3)) for own, U in zip(values, gas, strict=True)]
    heats = map(ureal, (891.5, 1562.1, 2221.1, 2875, 0, 0), (0.2, 0.5, 0.5, 3, 0, 0))

    def mean(each):
        return sum(a * b for a, b in zip(x, each, strict=True)) / sum(x)

    volume = (1 - mean((0.0445, 0.092, 0.134, 0.18, 0.017, 0.075)) ** 2) * 8.314462618 * 288.15
    masses = 16.042, 30.069, 44.096, 58.122, 28.013, 44.010
    return [mean(heats) * 101.325 / volume, mean(masses) * 101.325 / volume]


def abba():
    cycles = [
        (0.00, 1.32, 1.41, 0.24),
        (0.31, 1.65, 1.71, 0.55),
        (0.64, 1.94, 2.04, 0.86),
        (0.93, 2.28, 2.35, 1.19),
        (1.26, 2.57, 2.66, 1.50),
    ]
    difference = type_a.estimate([(b + c - a - d) / 2 for a, b, c, d in cycles])
    return difference + ureal(0.35, math.hypot(0.25, 0.15 / ROOT_3, 0.2 / ROOT_3, 0.01 / 6**0.5))


def test_natural_gas_against_gtc():
    found = engine.evaluate("natural-gas").measurands.values()
    assert [(y.value, y.u) for y in found] == [approx((y.x, y.u)) for y in natural_gas()]


def test_the_force_gauge_against_gtc():
    zero, _, middle, top = engine.evaluate("force-gauge").points
    step, force = 0.1 / math.sqrt(12), ureal(300, 0.0305)
    up = type_a.estimate([300.5, 300.4, 300.6]) + ureal(0, step)
    expected = up - force, 100 * (up - force) / force, 100 * (ureal(300.8, step) - up) / force
    found = [(y.value, y.u, y.dof) for y in middle.measurands.values()]
    assert found == [approx((y.x, y.u, y.df)) for y in expected]
    assert middle.intermediates["b"].value == approx(0.2 / 3)
    assert (list(zero.measurands), list(top.measurands)) == (["error"], ["error", "q"])


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("tank-net-volume", tank),
        ("orifice-meter", orifice),
        ("pipette-calibration", pipette),
        ("ash-in-flour", ash),
        ("weights-abba", abba),
    ],
)
def test_against_gtc(name, peer):
    result, expected = engine.evaluate(name), peer()
    (y,) = result.measurands.values()
    assert (y.value, y.u) == approx((expected.x, expected.u), rel=1e-8)
    assert result.warnings == []


def test_a_platinum_thermometer_at_the_ice_point():
    spec = {
        "imports": {"r": "reference-formulas"},
        "measurands": {
            "t": {
                "solves": "R = 100 [ohm]*r.platinum_ratio(t)",
                "bracket": [-200, 850],
                "unit": "degC",
            }
        },
        "inputs": {"R": {"value": 100, "u": 0.01, "unit": "ohm"}},
    }
    result = evaluate(spec)
    assert (result.measurands["t"].u, result.warnings) == (approx(0.01 / 0.39083), [])
