"""Where a paper or handbook prints another number, ours is found again without the engine."""

from decimal import Decimal

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from engine.jobs.selftest.published import read_publication
from engine.support.resources import PUBLISHED

DATA = PUBLISHED.parent / "data"
PRODUCTS = {"crude_oil": "crude-oil", "diesel": "diesel-s500", "ethanol": "ethanol", "lpg": "lpg"}


def table(name):
    return np.loadtxt(DATA / f"{name}.csv", delimiter=",", skiprows=1)


def eurachem():
    u_volume = np.sqrt(0.1**2 / 6 + 0.02**2 + 0.084**2 / 3)
    shares = [0.05 / 100.28, 0.0001 / np.sqrt(3) / 0.9999, u_volume / 100]
    return {"measurands.c.u": [1002.8 * 0.9999 * np.linalg.norm(shares)]}


def hildebrand():
    first = 16.35 + (16.35 - 15.3) * 5.2295 * 0.9001 / 3.0164
    second = 16.35 + (16.35 - 19.5) * (1.0132 / 0.9758) * (0.7821 / 4.6267)
    return {"measurands.delta_P.value": [first, second]}


def sulfur_fits(name):
    """Unweighted, and weighted by the power law, less the two readings that Grubbs removes."""
    levels = {row[0]: row[1:][~np.isin(row[1:], [8100, 8306])] for row in table(name)}
    x, y, mean = np.array([(x, y, ys.mean()) for x, ys in levels.items() for y in ys]).T
    whole = [(ys.mean(), ys.var(ddof=1)) for ys in levels.values() if len(ys) == 6]
    power = stats.linregress(*np.log(whole).T).slope
    return [sm.WLS(y, sm.add_constant(x), weights).fit() for weights in (1.0, mean**-power)]


def sulfur():
    full, full_weighted = sulfur_fits("sulfur-full-range")
    short, short_weighted = sulfur_fits("sulfur-short-range")
    sample = np.mean([1842, 1841, 1791, 1962, 1843, 1897])
    y, design = short.model.endog, short.model.exog
    parts = (slice(13), slice(20, None))  # of 34 readings, less the central 7
    low, high = (sm.OLS(y[part], design[part]).fit().mse_resid for part in parts)
    return {
        "measurands.full_unweighted_10.value": [(sample - full.params[0]) / full.params[1]],
        "calibrations.full_weighted.coefficients.0": [full_weighted.params[0]],
        "calibrations.full_weighted.u.1": [full_weighted.bse[1]],
        "calibrations.short_weighted.u.1": [short_weighted.bse[1]],
        "calibrations.short_unweighted.tests.goldfeld_quandt.statistic": [high / low],
    }


def screened(x):
    """One round of the dissertation's screening."""
    if len(x) > 50:
        is_normal = stats.kstest(stats.zscore(x, ddof=1), "norm").statistic < 1.36 / len(x) ** 0.5
    else:
        is_normal = stats.shapiro(x).pvalue > 0.05
    if not is_normal:
        return x[abs(x - np.median(x)) <= 5 * stats.median_abs_deviation(x)]
    while (z := abs(stats.zscore(x, ddof=1))).max() > stats.norm.isf(0.25 / len(x)):
        x = np.delete(x, z.argmax())
    return x


def guard_band(product):
    x = table(f"custody-{product}")
    while len(kept := screened(x)) < len(x):
        x = kept
    lower, upper = x.mean() + 1.64 * np.percentile(x, [2.5, 97.5]) / 1.96
    return lower, upper, np.mean((x < lower) | (x > upper))


def custody_transfer():
    keys = ("limits.0", "limits.1", "outside.kept")
    return {
        f"comparisons.{name}.{key}": [number]
        for name, product in PRODUCTS.items()
        for key, number in zip(keys, guard_band(product), strict=True)
    }


RECOMPUTE = {
    "eurachem": eurachem,
    "hildebrand": hildebrand,
    "sulfur": sulfur,
    "custody-transfer": custody_transfer,
    "nordtest": dict,
}


@pytest.mark.parametrize("folder", RECOMPUTE)
def test_each_recomputed_figure(folder):
    """Each key has its numbers in the order of the runs."""
    stated = {}
    for example in read_publication(PUBLISHED / folder / "figures.yaml").examples:
        for figure in (f for run in example.runs for f in run.figures if f.recomputed):
            stated.setdefault(figure.key, []).append(Decimal(figure.recomputed))
    found = RECOMPUTE[folder]()
    assert stated.keys() == found.keys()
    for key, numbers in stated.items():
        for ours, number in zip(found[key], numbers, strict=True):
            assert Decimal(ours).quantize(number) == number, key
