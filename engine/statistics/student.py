"""Student's t, with the normal distribution as its limit at infinite degrees of freedom.

`scipy.special` serves here because `scipy.stats` takes most of a second to import.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine.arrays import Array


def cdf(t: ArrayLike, dof: ArrayLike) -> Array:
    return np.asarray(special.stdtr(np.asarray(dof, float), np.asarray(t, float)))


def quantile(probability: ArrayLike, dof: ArrayLike) -> Array:
    return np.asarray(special.stdtrit(np.asarray(dof, float), np.asarray(probability, float)))


def coverage_factor(probability: float, dof: ArrayLike) -> Array:
    """The k for which ±k covers `probability` (GUM G.3.4)."""
    distinct, index = np.unique(np.asarray(dof, float), return_inverse=True)
    return np.asarray(-quantile((1 - probability) / 2, distinct)[index])


def coverage_probability(k: float, dof: ArrayLike) -> Array:
    return 1 - 2 * cdf(-k, dof)


def density(t: Array, dof: float) -> Array:
    if dof > 1e6:
        return np.asarray(np.exp(-(t**2) / 2) / np.sqrt(2 * np.pi))
    return np.asarray(
        (1 + t**2 / dof) ** (-(dof + 1) / 2) / np.sqrt(dof) / special.beta(dof / 2, 0.5)
    )
