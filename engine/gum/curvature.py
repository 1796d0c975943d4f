"""The sums of second and third derivatives that the higher-order terms need.

Both are assembled from the few nonlinear steps of the graph by the chain rule, so no third
derivative is ever formed entry by entry.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from engine.arrays import Array, Mask
from engine.graph.derivatives import chain, local_partial
from engine.graph.steps import needed
from engine.gum.linearisation import Linearisation
from engine.operations import OPERATIONS

_DENSE_SOURCES = 300


def adjoints(point: Linearisation, weights: Mapping[int, Array]) -> dict[int, Array]:
    """The derivative of Σ weight·step by each step that varies."""
    found = dict(weights)
    for index in reversed(needed(point.model.steps, weights)):
        step = point.model.steps[index]
        for position, argument in enumerate(step.arguments if index in found else ()):
            if point.gradients[argument] is not None:
                slope = local_partial(step, (position,), point.values)
                if slope is not None:
                    found[argument] = found.get(argument, 0) + _times(found[index], slope)
    return found


def rounding_error(point: Linearisation, step: int) -> Array:
    """A bound on how far binary rounding may have moved a step's value."""
    slopes = adjoints(point, {step: np.ones(1)})
    sizes = (np.abs(slope * point.values[index]) for index, slope in slopes.items())
    return 4e-16 * sum((np.where(np.isfinite(size), size, 0.0) for size in sizes), np.zeros(1))


@dataclass(frozen=True)
class Curvature:
    second_squared: Array  # Σ_i Σ_j (∂²f/∂z_i∂z_j)²
    first_times_third: Array  # Σ_i Σ_j (∂f/∂z_i)(∂³f/∂z_i∂z_j²)


def curvature(point: Linearisation, weights: Mapping[int, Array]) -> Curvature:
    """Of f = Σ weight·step."""
    steps, values = point.model.steps, point.values
    adjoint, loadings = adjoints(point, weights), cache(point.loadings)
    gradient = sum(weight * loadings(index) for index, weight in weights.items())
    along = cache(lambda index: _dot(loadings(index), np.asarray(gradient)))

    # For each step: Σ_j ∂²/∂z_j², and its loadings' derivative along the gradient.
    laplacian: list[Array | None] = [None] * len(steps)
    bend: list[Array | None] = [None] * len(steps)
    third = np.zeros(point.rows)
    left: list[Array] = []
    right: list[Array] = []
    for index in sorted(adjoint):
        step = steps[index]
        laplacian[index], bend[index] = chain(step, values, laplacian), chain(step, values, bend)
        if step.operation not in OPERATIONS or OPERATIONS[step.operation].is_linear:
            continue
        varying = [p for p, item in enumerate(step.arguments) if point.gradients[item] is not None]
        for p, q in product(varying, repeat=2):
            a, b = step.arguments[p], step.arguments[q]
            second = local_partial(step, (p, q), values)
            if second is None:
                continue
            overlap = _dot(loadings(a), loadings(b))
            laplacian[index] = _plus(laplacian[index], _times(overlap, second))
            bend[index] = _plus(bend[index], _times(along(b), second) * loadings(a))
            inner = np.zeros(point.rows)
            if (curved := laplacian[a]) is not None:
                inner += along(b) * curved
            if (bent := bend[a]) is not None:
                inner += 2 * _dot(bent, loadings(b))
            term = _times(inner, second)
            for r in varying:
                if (cubic := local_partial(step, (p, q, r), values)) is not None:
                    term += _times(along(step.arguments[r]) * overlap, cubic)
            third += _times(adjoint[index], term)
            left.append(_times(_times(adjoint[index], loadings(a)), second))
            right.append(_times(adjoint[index] != 0, loadings(b)))
    return Curvature(_squared_norm(left, right) if left else np.zeros(1), third)


def _squared_norm(left: Sequence[Array], right: Sequence[Array]) -> Array:
    """Σ f_ij² of the Hessian Σ left ⊗ right."""
    sources, rows = left[0].shape
    if sources <= _DENSE_SOURCES:
        hessian = np.stack(left).transpose(2, 1, 0) @ np.stack(right).transpose(2, 0, 1)
        return np.asarray(np.einsum("rij,rij->r", hessian, hessian))
    from scipy.sparse import csr_array

    def sparse(vectors: Sequence[Array], row: int) -> "csr_array[np.float64]":
        return csr_array(np.stack([vector[:, row] for vector in vectors]))

    return np.array([((sparse(left, r).T @ sparse(right, r)).data ** 2).sum() for r in range(rows)])


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->j", first, second))


def _times(weight: Array | Mask, value: Array) -> Array:
    """A product in which zero wins: a branch that is not taken may have no value."""
    result = weight * value
    return result if np.isfinite(result).all() else np.where(weight == 0, 0.0, result)


def _plus(total: Array | None, term: Array) -> Array:
    return term if total is None else total + term
