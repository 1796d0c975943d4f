"""Roots of many equations at once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from engine.support.arrays import Array


def bracketed_roots(
    function: Callable[..., Array],
    bracket: Sequence[Array | float],
    arguments: Sequence[Array],
    resolution: float | None = None,
) -> Array:
    """The x at which function(x, *arguments) changes sign, by Chandrupatla's method.

    The result is NaN where no sign change is found.
    """
    from scipy.optimize import elementwise  # slow to import, and seldom needed

    find_root: Any = elementwise.find_root
    tolerances = None if resolution is None else {"xatol": resolution}
    found = find_root(function, tuple(bracket), args=tuple(arguments), tolerances=tolerances)
    return np.where(found.success, found.x, np.nan)
