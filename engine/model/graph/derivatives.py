"""The model's derivatives: SymPy differentiates each operation, and the chain rule joins them.

That keeps the cost in proportion to the size of the equation. It also keeps the pole of `x*y/x`,
which SymPy would cancel.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence

import numpy as np

from engine.model.graph.rules import rule
from engine.model.graph.steps import Step, needed
from engine.notation.operations import OPERATIONS, Operation
from engine.support.arrays import Array, Mask


def local_partial(step: Step, positions: tuple[int, ...], values: Sequence[Array]) -> Array | None:
    """A step's derivative by its own arguments, or None where that is identically zero."""
    if step.operation == "solution":
        return np.array(1.0) if positions == (1,) else None
    if step.table:
        return step.table.slope(values[step.arguments[0]]) if positions == (0,) else None
    if not step.arguments or step.implicit:
        return None
    return _partial(
        OPERATIONS[step.operation], positions, [values[index] for index in step.arguments]
    )


def chain(step: Step, values: Sequence[Array], tangents: Sequence[Array | None]) -> Array | None:
    """The chain rule for one step: Σ ∂step/∂argument · tangent. None stands for zero."""
    total = None
    for position, index in enumerate(step.arguments):
        tangent = tangents[index]
        slope = None if tangent is None else local_partial(step, (position,), values)
        if tangent is None or slope is None:
            continue
        # A tip, such as that of sqrt(x² + y²) at 0, is taken as flat.
        if not np.isfinite(slope).all():
            is_still = (tangent == 0).all(axis=0) if tangent.ndim > 1 else False
            slope = np.where(np.isinf(slope) & is_still, 0.0, slope)
        term = tangent if slope.ndim == 0 and slope == 1 else slope * tangent
        if step.is_choice:  # The branch that is not taken may have no value.
            term = np.where(slope == 0, 0.0, term)
        total = term if total is None else total + term
    return total


def differentiate(
    steps: Sequence[Step], values: Sequence[Array], seeds: dict[int, Array]
) -> list[Array | None]:
    """Every step's derivative, given those of the steps in `seeds`."""
    tangents: list[Array | None] = []
    for index, step in enumerate(steps):
        tangent, seed = chain(step, values, tangents), seeds.get(index)
        if seed is not None:
            tangent = seed if tangent is None else tangent + seed
        tangents.append(tangent)
    return tangents


def adjoints(
    steps: Sequence[Step],
    values: Sequence[Array],
    varying: Container[int],
    weights: Mapping[int, Array],
    flat_tips: bool = False,
) -> dict[int, Array]:
    """The derivative of Σ weight·step by each step that varies: the chain rule, in reverse."""
    found = dict(weights)
    for index in reversed(needed(steps, weights)):
        step = steps[index]
        for position, argument in enumerate(step.arguments if index in found else ()):
            if argument in varying:
                slope = local_partial(step, (position,), values)
                if slope is not None:
                    slope = np.where(np.isinf(slope), 0.0, slope) if flat_tips else slope
                    is_one = slope.ndim == 0 and slope == 1
                    term = found[index] if is_one else times(found[index], slope)
                    found[argument] = plus(found.get(argument), term)
    return found


def times(weight: Array | Mask, value: Array) -> Array:
    """A product that is zero wherever `weight` is, as a branch not taken may have no value."""
    result = weight * value
    return result if np.isfinite(result).all() else np.where(weight == 0, 0.0, result)


def plus(total: Array | None, term: Array) -> Array:
    return term if total is None else total + term


def live_rows(
    steps: Sequence[Step], values: Sequence[Array], outputs: Sequence[int]
) -> dict[int, Mask]:
    """For each step that `outputs` depend on, the rows in which its value is used.

    A value is not used where it feeds only the branches of choices that are not taken.
    """
    live: defaultdict[int, Mask] = defaultdict(lambda: np.zeros(1, bool))
    live.update((output, np.ones(1, bool)) for output in outputs)
    for index in reversed(needed(steps, outputs)):
        step = steps[index]
        for position, argument in enumerate(step.arguments):
            share = local_partial(step, (position,), values) if step.is_choice else None
            live[argument] = live[argument] | (live[index] & (share is None or share != 0))
    return dict(live)


def _partial(
    operation: Operation, positions: tuple[int, ...], arguments: Sequence[Array]
) -> Array | None:
    if operation.relation:
        if positions not in ((1,), (2,)):
            return None
        first = np.where(operation.relation(arguments[0], 0), 1.0, 0.0)
        # At a tie, the derivative is the mean of the two slopes.
        if operation.kink and operation.kink.kind == "kink":
            first = np.where(arguments[0] == 0, 0.5, first)
        return first if positions == (1,) else 1 - first
    if operation.slope:
        return operation.slope(*arguments) if len(positions) == 1 else None
    derivative = rule(operation.name, "".join("ab"[position] for position in sorted(positions)))
    if derivative is None:
        return None
    result = np.asarray(derivative(*arguments))
    if operation.is_flat:
        return np.where(operation.is_flat(positions, *arguments), 0.0, result)
    return result
