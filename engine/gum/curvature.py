"""The sums of second and third derivatives that the higher-order terms need.

Both are assembled from the few nonlinear steps of the graph by the chain rule, so no third
derivative is ever formed entry by entry.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np

from engine.arrays import Array, Mask
from engine.graph.derivatives import chain, local_partial
from engine.graph.steps import Step, needed
from engine.gum.linearisation import Linearisation
from engine.operations import OPERATIONS

_DENSE_SOURCES = 300
_EXTREME = 1e30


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


def largest_spread(point: Linearisation, step: int) -> Array:
    """The most that any one step on the way brings to its u, before terms cancel."""
    largest = np.zeros(point.rows)
    for index, slope in adjoints(point, {step: np.ones(1)}).items():
        largest = np.fmax(largest, np.abs(slope * point.loadings(index)).max(axis=0, initial=0))
    return largest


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
        partial, per_unit = _in_own_size(step, values, varying)
        for p, q in product(varying, repeat=2):
            a, b = step.arguments[p], step.arguments[q]
            second = partial((p, q))
            if second is None:
                continue
            of_a, of_b, along_b = per_unit(loadings(a)), per_unit(loadings(b)), per_unit(along(b))
            overlap = _dot(of_a, of_b)
            laplacian[index] = _plus(laplacian[index], _times(overlap, second))
            bend[index] = _plus(bend[index], _times(along_b, second) * of_a)
            inner = np.zeros(point.rows)
            if (curved := laplacian[a]) is not None:
                inner += along_b * per_unit(curved)
            if (bent := bend[a]) is not None:
                inner += 2 * _dot(per_unit(bent), of_b)
            term = _times(inner, second)
            for r in varying:
                if (cubic := partial((p, q, r))) is not None:
                    term += _times(per_unit(along(step.arguments[r])) * overlap, cubic)
            third += _times(adjoint[index], term)
            left.append(_times(_times(adjoint[index], of_a), second))
            right.append(_times(adjoint[index] != 0, of_b))
    return Curvature(_squared_norm(left, right) if left else np.zeros(1), third)


def _in_own_size(
    step: Step, values: Sequence[Array], varying: Sequence[int]
) -> tuple[Callable[[tuple[int, ...]], Array | None], Callable[[Array], Array]]:
    """A step's derivatives by its arguments in a unit of their own size, and the way into it.

    The third derivative of a/b has b⁴, which is beyond the range of doubles for b = h³.
    """
    arguments = [values[index] for index in step.arguments]
    is_power = step.operation == "power" and list(varying) == [0]
    degree = arguments[1] if is_power else OPERATIONS[step.operation].degree
    size = np.abs(arguments[0 if is_power else -1])
    is_extreme = (size > _EXTREME) | ((size < 1 / _EXTREME) & (size > 0))
    if degree is None or not is_extreme.any():
        return lambda by: local_partial(step, by, values), lambda array: array
    unit = np.where(is_extreme, size, 1.0)
    scaled = [
        arguments[0] / unit,
        *(other if is_power else other / unit for other in arguments[1:]),
    ]
    alone = replace(step, arguments=tuple(range(len(scaled))))

    def partial(by: tuple[int, ...]) -> Array | None:
        found = local_partial(alone, by, scaled)
        return None if found is None else found * unit**degree

    return partial, lambda array: array / unit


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
