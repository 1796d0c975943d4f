"""Where JCGM GUM-6 prints another number, ours is found again without the engine."""

from decimal import Decimal

import numpy as np
import pytest
import statsmodels.api as sm
import yaml
from scipy import stats

from engine.jobs.selftest.published import read_publication
from engine.support.resources import PUBLISHED

FOLDER = PUBLISHED / "jcgm-gum-6"


def curve(spec, name):
    return yaml.safe_load((FOLDER / spec).read_bytes())["calibrations"][name]


def drift_u():
    design = sm.add_constant(np.array(curve("drift.yaml", "stated")["x"]) - 9242)
    return 0.025 * np.sqrt(np.linalg.inv(design.T @ design)[0, 0])


def base_line():
    spans = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 1, 1]]
    return sm.OLS(curve("base-line.yaml", "survey")["y"], spans).fit().params.sum()


def test_each_recomputed_figure():
    found = {
        ("drift", "measurands.y_C.U"): stats.norm.ppf(0.975) * drift_u(),
        ("base-line", "measurands.AD.value"): base_line(),
    }
    examples = read_publication(FOLDER / "figures.yaml").examples
    runs = [run for example in examples for run in example.runs]
    stated = [((r.spec.stem, f.key), f.recomputed) for r in runs for f in r.figures if f.recomputed]
    assert sorted(key for key, _ in stated) == sorted(found)
    for key, text in stated:
        assert Decimal(found[key]).quantize(Decimal(text)) == Decimal(text), key


def test_the_stated_reasons_give_the_print():
    assert round(stats.t.ppf(0.975, 18) * drift_u(), 4) == 0.0258
    assert base_line() == pytest.approx(85.595, abs=1e-10)
