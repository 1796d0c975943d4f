"""The sums of second and third derivatives that the higher-order terms need.

Both are assembled from the few nonlinear steps of the graph by the chain rule, so no third
derivative is ever formed entry by entry.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np

from engine.methods.gum.linearisation import Block, Linearisation, Sketch
from engine.model.graph.derivatives import chain, differentiate, local_partial, plus, times
from engine.model.graph.steps import Step
from engine.notation.operations import OPERATIONS
from engine.support.arrays import Array

_EXTREME = 1e30


def rounding_error(linearisation: Linearisation, step: int) -> Array:
    """A bound on how far binary rounding may have moved a step's value."""
    slopes = linearisation.slopes_of(step)
    sizes = (np.abs(slope * linearisation.values[index]) for index, slope in slopes.items())
    return 4e-16 * sum((np.where(np.isfinite(size), size, 0.0) for size in sizes), np.zeros(1))


def largest_spread(linearisation: Linearisation, step: int) -> Array:
    """The largest contribution of any one step to the u of `step`, before terms cancel."""
    largest = np.zeros(linearisation.rows)
    slopes = linearisation.slopes_of(step)
    for block in linearisation.blocks():
        for index, slope in slopes.items():
            spread = np.abs(slope * block.loadings(index)).max(axis=0, initial=0)
            largest = np.fmax(largest, spread)
    return largest


@dataclass(frozen=True)
class Curvature:
    second_squared: Array  # Σ_i Σ_j (∂²f/∂z_i∂z_j)²
    first_times_third: Array  # Σ_i Σ_j (∂f/∂z_i)(∂³f/∂z_i∂z_j²)


def curvature(linearisation: Linearisation, weights: Mapping[int, Array]) -> Curvature:
    """The curvature of f = Σ weight·step. The sum over j is taken block by block."""
    adjoint = linearisation.adjoints(weights)
    second_squared, third = np.zeros((2, linearisation.rows))
    if any(map(linearisation.is_curved, adjoint)):
        along = _along_gradient(linearisation, weights)
        for block in linearisation.blocks():
            own, adjoint_slopes = _in_block(linearisation, block, adjoint, along)
            third += own
            second_squared += _squared_norm(linearisation, adjoint_slopes)
    return Curvature(second_squared, third)


def _along_gradient(
    linearisation: Linearisation, weights: Mapping[int, Array]
) -> list[Array | None]:
    """Each step's Σ_i (∂f/∂z_i)(∂/∂z_i)."""
    gradient = sum(weight * linearisation.loadings(index) for index, weight in weights.items())
    covariance = linearisation.covariance
    moves = covariance.deviations(np.asarray(gradient))
    variables = linearisation.model.variables
    seeds = {variables[i].step: moves[column][None] for i, column in covariance.column.items()}
    found = differentiate(linearisation.model.steps, linearisation.values, seeds)
    return [None if own is None else own[0] for own in found]


def _in_block(
    linearisation: Linearisation,
    block: Block | Sketch,
    adjoint: Mapping[int, Array],
    along: Sequence[Array | None],
) -> tuple[Array, dict[int, Array]]:
    """The block's part of the third-order sum, and what each curved step adds to ∂adjoint/∂z_j."""
    steps, values = linearisation.model.steps, linearisation.values
    loadings = cache(block.loadings)
    # For each step: Σ_j ∂²/∂z_j², and its loadings' derivative along the gradient.
    laplacian: list[Array | None] = [None] * len(steps)
    bend: list[Array | None] = [None] * len(steps)
    third = np.zeros(linearisation.rows)
    adjoint_slopes: dict[int, Array] = {}
    for index in sorted(adjoint):
        step = steps[index]
        if block.tangents[index] is None:
            continue
        laplacian[index], bend[index] = chain(step, values, laplacian), chain(step, values, bend)
        if not linearisation.is_curved(index):
            continue
        varying = [p for p, item in enumerate(step.arguments) if item in linearisation.varying]
        partial, per_unit = _in_own_size(step, values, varying)
        loading = {p: per_unit(loadings(step.arguments[p])) for p in varying}
        moved = {p: per_unit(plus(along[step.arguments[p]], np.zeros(1))) for p in varying}
        for p, q in product(varying, repeat=2):
            a, second = step.arguments[p], partial((p, q))
            if second is None:
                continue
            overlap = _dot(loading[p], loading[q])
            laplacian[index] = plus(laplacian[index], times(overlap, second))
            bend[index] = plus(bend[index], times(moved[q], second) * loading[p])
            inner = np.zeros(linearisation.rows)
            if (curved := laplacian[a]) is not None:
                inner += moved[q] * per_unit(curved)
            if (bent := bend[a]) is not None:
                inner += 2 * _dot(per_unit(bent), loading[q])
            term = times(inner, second)
            for r in varying:
                if (cubic := partial((p, q, r))) is not None:
                    term += times(moved[r] * overlap, cubic)
            third += times(adjoint[index], term)
            adjoint_slopes[a] = plus(
                adjoint_slopes.get(a), per_unit(times(times(adjoint[index], loading[q]), second))
            )
    return third, adjoint_slopes


def _in_own_size(
    step: Step, values: Sequence[Array], varying: Sequence[int]
) -> tuple[Callable[[tuple[int, ...]], Array | None], Callable[[Array], Array]]:
    """Two functions: one gives a step's derivatives, and the other rescales an array to match.

    Where an argument is extremely large or small, the derivatives are taken in a unit of its own
    size. The third derivative of a/b has b⁴, which is beyond the range of doubles for b = h³.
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


def _squared_norm(linearisation: Linearisation, adjoint_slopes: dict[int, Array]) -> Array:
    """Σ f_ij² for one block of j. A sweep back to the inputs gives their lines of the Hessian."""
    found = linearisation.adjoints(adjoint_slopes, flat_tips=True)
    covariance = linearisation.covariance
    lines = {
        column: found[step]
        for index, column in covariance.column.items()
        if (step := linearisation.model.variables[index].step) in found
    }
    total = np.zeros(linearisation.rows)
    for column, line in lines.items():
        loadings = times(covariance.u[column], line)
        total += _dot(loadings, loadings)
    for group, columns, _ in covariance.groups:
        if shape := next((lines[column].shape for column in columns if column in lines), None):
            own = np.stack([lines.get(column, np.zeros(shape)) for column in columns], axis=1)
            mixed = np.concatenate([group.mixed(times(group.u, line)) for line in own])
            total += _dot(mixed, mixed)
    return total


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->j", first, second))
