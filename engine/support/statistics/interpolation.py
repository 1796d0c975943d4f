"""A costly smooth function at many arguments, interpolated from its values at a few."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.polynomial import Chebyshev

from engine.support.arrays import Array
from engine.support.problems import Refusal

_DEGREE = 16
_TOLERANCE = 1e-10  # The largest error allowed, as a share of the smallest x.


def interpolated(function: Callable[[float], float], x: Array) -> Array:
    """The function's values at `x`, from a Chebyshev series.

    A value is NaN where the x are too few to gain by interpolation, or the series does not
    converge.
    """
    found, distinct = np.full(len(x), np.nan), np.unique(x)
    if len(distinct) < 3 * _DEGREE:
        return found
    low, middle, high = distinct[[0, len(distinct) // 2, -1]].tolist()
    with suppress(Refusal):
        series = Chebyshev.interpolate(np.vectorize(function, otypes=[float]), _DEGREE, [low, high])
        misses = (abs(series(own) - function(own)) for own in (low, middle, high))
        if max(*np.abs(series.coef[-3:]), *misses) <= _TOLERANCE * low:
            return np.asarray(series(x))
    for half in (x < middle, x >= middle):
        found[half] = interpolated(function, x[half])
    return found
