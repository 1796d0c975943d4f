import numpy as np
import pytest
from pytest import approx

import engine
from engine.support.statistics import outliers


@pytest.mark.parametrize("n", [5, 6, 12, 40])
@pytest.mark.parametrize("test", [outliers.grubbs, outliers.grubbs_paired])
def test_grubbs_rejects_one_normal_sample_in_twenty(test, n):
    samples = np.random.default_rng(n).normal(size=(4000, n))
    assert np.mean([test(sample).any() for sample in samples]) == approx(0.05, abs=0.011)


def test_the_paired_test_finds_two_outliers_that_mask_each_other():
    level = [20.0, 20.1, 19.9, 20.05, 25.0, 25.1]
    spec = {"x": [1, 2, 3], "y": [[10, 10.1], level, [30, 30.1]], "outliers": "grubbs"}
    excluded = engine.evaluate({"calibrations": {"c": spec}}).calibrations["c"].excluded
    assert [(item.y, item.test) for item in excluded] == [
        (25, "grubbs-paired"),
        (25.1, "grubbs-paired"),
    ]
