"""The figures of JCGM 102 that differ from print, found without the engine."""

import math
from decimal import Decimal

import pytest
from GTC import cos, sin, type_a

from engine.jobs.selftest.published import read_publication
from engine.support.resources import PUBLISHED

PUBLICATION = read_publication(PUBLISHED / "jcgm-102/figures.yaml")
RUNS = [(example.clause, run) for example in PUBLICATION.examples for run in example.runs]


def table_8(sixth_phase=1.0445):
    volts = [5.007, 4.994, 5.005, 4.990, 4.999, 4.999]
    milliamps = [19.663, 19.639, 19.640, 19.685, 19.678, 19.661]
    phases = [1.0456, 1.0438, 1.0468, 1.0428, 1.0433, sixth_phase]
    return type_a.multi_estimate_real([volts, milliamps, phases])


def impedance(voltage, current, phase):
    modulus = 1000 * voltage / current
    return {"R": modulus * cos(phase), "X": modulus * sin(phase), "Z": modulus}


def test_every_recomputed_figure():
    results = impedance(*table_8())
    found = {("9.4", "measurands.R.value"): results["R"].x}
    for name, result in results.items():  # a t with 5 dof has 5/3 of its squared scale as variance
        found["9.4", f"measurands.{name}.monte_carlo.u"] = result.u * math.sqrt(5 / 3)
    stated = [
        ((clause, figure.key), Decimal(figure.recomputed))
        for clause, run in RUNS
        for figure in run.figures
        if figure.recomputed
    ]
    assert sorted(key for key, _ in stated) == sorted(found)
    for key, number in stated:
        assert Decimal(found[key]).quantize(number) == number, key


def test_the_unrounded_sixth_phase_gives_the_printed_estimates():
    results = impedance(*table_8(sixth_phase=1.04446)).values()
    assert [round(result.x, 3) for result in results] == [127.732, 219.847, 254.260]


def test_the_alternative_framework_has_five_times_the_variances():
    (run,) = (run for _, run in RUNS if run.case == "alternative framework")
    stated = [float(run.set[f"u({name})"]) for name in ("V", "I", "phi")]
    assert stated == pytest.approx([math.sqrt(5) * mean.u for mean in table_8()], rel=1e-4)
