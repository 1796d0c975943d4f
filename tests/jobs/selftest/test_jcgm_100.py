"""Where the GUM's print differs from the engine, the figure is found again without the engine."""

from decimal import Decimal

import numpy as np
from GTC import sin, type_a, uncertainty
from pytest import approx
from scipy import stats

from support import recomputed_figures

# Table H.2
V = np.array([5.007, 4.994, 5.005, 4.990, 4.999])
CURRENT = np.array([19.663, 19.639, 19.640, 19.685, 19.678]) / 1000
PHI = np.array([1.0456, 1.0438, 1.0468, 1.0428, 1.0433])
BY_SET = V / CURRENT * np.array([np.cos(PHI), np.sin(PHI), np.ones(5)])


def welch_satterthwaite(parts, dofs):
    return np.linalg.norm(parts) ** 4 / np.sum(np.power(parts, 4) / dofs)


def product():
    nu = welch_satterthwaite([0.25, 0.57, 0.82], [9, 4, 14])
    assert nu == approx(18.999, abs=5e-4)
    return {("G.4.1", "", "k"): stats.t.ppf(0.975, int(nu))}


def end_gauge():
    length, root3 = 50000623, np.sqrt(3)
    parts = [25, 13 / np.sqrt(5), 10 / stats.t.ppf(0.975, 5), 20 / 3]
    parts += [length * 0.1 * 1e-6 / root3, length * 11.5e-6 * 0.05 / root3]
    u = np.linalg.norm(parts)
    k = stats.t.ppf(0.995, int(welch_satterthwaite(parts, [18, 24, 5, 8, 50, 2])))
    assert round(k * round(u)) == 93
    return {("H.1", "first order", "U/nm"): k * u}


def impedance_from_means():
    v, current, phi = type_a.multi_estimate_real([V, CURRENT, PHI])
    assert stats.sem(BY_SET[1]) == approx(0.29549, abs=5e-6)
    return {("H.2", "approach 1", "u(X)/Ω"): uncertainty(v / current * sin(phi))}


def impedance_by_set():
    def figures(table):
        r = np.corrcoef(table)
        found = [table[1].mean(), stats.sem(table[2]), r[0, 1], r[0, 2]]
        return dict(zip(["X/Ω", "u(Z)/Ω", "r(R, X)", "r(R, Z)"], found, strict=True))

    assert list(figures(BY_SET).values()) == approx([219.847, 0.236, -0.588, -0.485], abs=5e-4)
    return {("H.2", "approach 2", name): x for name, x in figures(BY_SET.round(2)).items()}


def radon():
    sample = np.mean([652.46, 666.48, 665.80, 655.68, 651.87, 623.31])
    standard = np.mean([194.65, 208.58, 211.08, 214.17, 213.92, 194.13])
    factor = 0.1368 * 5.0192 / 5.0571
    assert factor * round(sample / standard, 3) == approx(0.4300, abs=5e-5)
    return {("H.4", "approach 1", "A/(Bq/g)"): factor * sample / standard}


def zener():
    between = np.var([172, 116, 13, 144, 106, 31, 60, 125, 163, 41], ddof=1)
    within = np.mean(np.square([60, 77, 111, 101, 67, 93, 80, 73, 88, 86]))
    assert 5 * (round(between**0.5) / round(within**0.5)) ** 2 == approx(2.25, abs=5e-3)
    return {("H.5", "with an effect of the day", "F"): 5 * between / within}


def test_every_recomputed_figure():
    found = product() | end_gauge() | impedance_from_means() | impedance_by_set()
    found |= radon() | zener()
    stated = recomputed_figures("jcgm-100")
    assert stated.keys() == found.keys()
    assert stated == {key: Decimal(found[key]).quantize(stated[key]) for key in stated}
