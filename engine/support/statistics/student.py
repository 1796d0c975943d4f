"""Student's t, with the normal distribution as its limit at infinite degrees of freedom.

`scipy.special` serves here because `scipy.stats` takes most of a second to import.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine.support.arrays import Array

_MANY_DOF = 1e4  # From this many degrees of freedom on, the series is exact to the last digit.


def cdf(t: ArrayLike, dof: ArrayLike) -> Array:
    return np.asarray(special.stdtr(np.asarray(dof, float), np.asarray(t, float)))


def quantile(probability: ArrayLike, dof: ArrayLike) -> Array:
    return np.asarray(special.stdtrit(np.asarray(dof, float), np.asarray(probability, float)))


def coverage_factor(probability: float, dof: ArrayLike) -> Array:
    """The k for which ±k covers `probability` (GUM G.3.2)."""
    dofs, tail = np.asarray(dof, float), (1 - probability) / 2
    is_large = dofs >= _MANY_DOF
    distinct, index = np.unique(dofs[~is_large], return_inverse=True)
    k = np.array(_near_normal(-float(quantile(tail, np.inf)), 1 / np.fmax(dofs, _MANY_DOF)))
    k[~is_large] = -quantile(tail, distinct)[index]
    return k


def _near_normal(z: float, inverse_dof: Array) -> Array:
    """The t quantile by Fisher's series in 1/ν, which is much faster than a search for a root."""
    s = z * z
    terms = [
        (79 * s**4 + 776 * s**3 + 1482 * s**2 - 1920 * s - 945) / 92160,
        (3 * s**3 + 19 * s**2 + 17 * s - 15) / 384,
        (5 * s**2 + 16 * s + 3) / 96,
        (s + 1) / 4,
        1.0,
    ]
    return np.asarray(z * np.polyval(terms, inverse_dof), float)


def coverage_probability(k: float, dof: ArrayLike) -> Array:
    return 1 - 2 * cdf(-k, dof)


def density(t: Array, dof: float) -> Array:
    if dof > 1e6:
        return np.asarray(np.exp(-(t**2) / 2) / np.sqrt(2 * np.pi))
    return np.asarray(
        (1 + t**2 / dof) ** (-(dof + 1) / 2) / np.sqrt(dof) / special.beta(dof / 2, 0.5)
    )
