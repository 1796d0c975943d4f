"""Correlated inputs of any shape, drawn with the stated Pearson correlation.

Correlated normals z are mapped through each input's own quantile function. That mapping weakens
the correlation (0.5 becomes 0.483 between rectangles), so the correlation of the z is solved for.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from engine.model.distributions import Shape
from engine.model.estimates import matrix_root
from engine.support.arrays import Array

# An input's independent components, each with its u as a share of the input's u.
Mixture = tuple[tuple[Shape, float], ...]

_REACH = 8.0  # The largest |z| on the grid. The probability beyond it is 1e-15.
_GRID = np.linspace(-_REACH, _REACH, 4097)
_HERMITE_TERMS = 64


class Copula:
    def __init__(self, mixtures: Sequence[Mixture], correlation: Array) -> None:
        self._tables = [
            None if all(shape.is_normal for shape, _ in mixture) else _quantile_table(mixture)
            for mixture in mixtures
        ]
        if all(table is None for table in self._tables):
            self._root, self.attained = matrix_root(correlation), correlation
            return
        series = np.array([_hermite_series(mixture) for mixture in mixtures])
        low, high = -np.ones_like(correlation), np.ones_like(correlation)
        for _ in range(45):  # Pearson's r rises with that of the normals, so bisection finds it
            middle = (low + high) / 2
            is_below = _pearson(series, middle) < correlation
            low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
        exact = (np.abs(correlation) == 1) | (correlation == 0)
        root = matrix_root(np.where(exact, correlation, (low + high) / 2))
        self._root = root / np.linalg.norm(root, axis=1, keepdims=True)
        self.attained = _pearson(series, self._root @ self._root.T)
        np.fill_diagonal(self.attained, 1)

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        """Draw deviations in units of each input's u, as an array of inputs × size."""
        z = mix(self._root, generator.standard_normal((len(self._root), size)))
        for row, table in zip(z, self._tables, strict=True):
            if table is not None:
                place = (np.clip(row, -_REACH, _REACH - 1e-9) + _REACH) / (_GRID[1] - _GRID[0])
                cell = place.astype(np.intp)
                row[:] = table[cell] + (place - cell) * (table[cell + 1] - table[cell])
        return z


def mix(factor: Array, normals: Array) -> Array:
    # BLAS would start threads of its own inside ours, which pays only for a large group.
    return factor @ normals if len(factor) > 32 else np.einsum("ij,jn->in", factor, normals)


def _weights(z: Array) -> Array:
    density = np.exp(-(z**2) / 2)
    return np.asarray(density / density.sum())


@lru_cache(maxsize=256)
def _quantile_table(mixture: Mixture) -> Array:
    """The quantiles of a sum of components on the grid, by numerical convolution."""
    (shape, share), *others = sorted(mixture, key=lambda part: -part[1])
    table = share * shape.quantiles(_GRID)
    coarse, other = _GRID[::8], np.linspace(-_REACH, _REACH, 700)
    weights = np.outer(_weights(coarse), _weights(other)).ravel()
    below, above = _midpoints(_weights(coarse)), _midpoints(_weights(coarse)[::-1])[::-1]
    for shape, share in others:
        sums = np.add.outer(table[::8], share * shape.quantiles(other)).ravel()
        order = np.argsort(sums, kind="stable")
        lower = np.interp(below, _midpoints(weights[order]), sums[order])
        upper = np.interp(above, _midpoints(weights[order[::-1]]), sums[order[::-1]])
        table = np.interp(_GRID, coarse, np.where(coarse < 0, lower, upper))
    return table


def _midpoints(weights: Array) -> Array:
    return np.cumsum(weights) - weights / 2


@lru_cache(maxsize=256)
def _hermite_series(mixture: Mixture) -> Array:
    """The coefficients a_n of the standardised quantile function.

    The series is in orthonormal Hermite polynomials.
    """
    series = np.zeros(_HERMITE_TERMS)
    if not all(shape.has_variance for shape, _ in mixture):
        series[0] = 1  # Pearson's r does not exist, so the normals take the stated value
        return series
    weighted = _quantile_table(mixture) * _weights(_GRID)
    previous, current = np.ones_like(_GRID), _GRID
    for n in range(1, _HERMITE_TERMS + 1):
        series[n - 1] = (weighted * current).sum()
        previous, current = current, (_GRID * current - math.sqrt(n) * previous) / math.sqrt(n + 1)
    return series / np.linalg.norm(series)


def _pearson(series: Array, rho: Array) -> Array:
    """Pearson's r for normals with the correlation ρ, by Mehler's formula: r = Σ a_n b_n ρⁿ."""
    total = np.zeros_like(rho)
    for coefficients in series.T[::-1]:
        total = (total + np.outer(coefficients, coefficients)) * rho
    return total
