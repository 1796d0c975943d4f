"""All of a model's equations as one list of elementary steps, evaluated on arrays."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from engine.model.graph.look_up import LookUp
from engine.notation.operations import OPERATIONS
from engine.support.arrays import Array
from engine.support.problems import Location, Problem

Finish = Callable[[int, Array, Sequence[Array]], Array]  # of a step, its value and its arguments
_NOTHING: Mapping[int, Any] = {}


class Solvable(Protocol):
    """An implicit equation F(y, x1, x2, ...) = 0, with a bracket for y. `solver` solves it."""

    @property
    def low(self) -> float: ...

    @property
    def high(self) -> float: ...

    def residual(self, *variables: Array) -> Array: ...

    def root(self, *arguments: Array) -> Array: ...

    def slope(self, *variables: Array) -> Array: ...


@dataclass(frozen=True)
class Step:
    """One operation on the results of earlier steps.

    Beside those in `OPERATIONS`: `variable` and `literal` are the leaves; `root` solves
    an implicit equation and `slope` is its derivative there; `solution` has the value of its
    first argument and the derivatives of its second; `look-up` reads its `table`.
    """

    operation: str
    arguments: tuple[int, ...] = ()
    number: float = 0.0  # of a literal; for a variable, its index
    location: Location | None = None
    implicit: Solvable | None = None
    table: LookUp | None = None

    @property
    def operands(self) -> tuple[int, ...]:
        """The arguments that its value needs. A solution's second one serves its derivatives."""
        return self.arguments[:1] if self.operation == "solution" else self.arguments

    @property
    def is_choice(self) -> bool:
        return self.operation in OPERATIONS and OPERATIONS[self.operation].relation is not None


@dataclass(frozen=True)
class Guard:
    """A range that a step's value must keep, for its units or its formula to hold."""

    step: int
    low: float
    high: float
    problem: Problem
    user: int | None = None  # it holds only where this step's value is used

    @staticmethod
    def within(
        step: int, ends: tuple[float, float], problem: Problem, user: int | None = None
    ) -> "Guard":
        """A stated range, whose ends are inside it though a conversion rounds."""
        margin = 1e-12 * max(map(abs, ends))
        return Guard(step, ends[0] - margin, ends[1] + margin, problem, user)


def compute(step: Step, arguments: Sequence[Array]) -> Array:
    """The value of any step but a variable."""
    if step.operation == "literal":
        return np.array(step.number)
    if step.operation == "solution":
        return arguments[0]
    if step.table:
        return step.table.value(*arguments)
    if step.implicit:
        return (step.implicit.root if step.operation == "root" else step.implicit.slope)(*arguments)
    return OPERATIONS[step.operation].value(*arguments)


def interpret(
    steps: Sequence[Step],
    order: Iterable[int],
    variable: Callable[[int], Array],
    finish: Finish,
    known: Mapping[int, Array] = _NOTHING,
    freed: Mapping[int, Sequence[int]] = _NOTHING,
) -> dict[int, Array]:
    """Computes the steps in `order`. This is the only loop that does.

    `variable` gives a variable's value by the index of its step, and `finish` may amend any other
    value. `known` has steps that need not be computed, and `freed` says which values are no longer
    needed after each step.
    """
    values = dict(known)
    for index in order:
        step = steps[index]
        if step.operation == "variable":
            values[index] = variable(index)
        else:
            arguments = [values[own] for own in step.operands]
            values[index] = finish(index, compute(step, arguments), arguments)
        for own in freed.get(index, ()):
            del values[own]
    return values


def evaluate(steps: Sequence[Step], variable: Callable[[int], Array]) -> list[Array]:
    """The value of every step. `variable` gives a variable's value by its own index."""
    values = interpret(
        steps, range(len(steps)), lambda i: variable(int(steps[i].number)), strictly(steps)
    )
    return list(values.values())


def evaluate_with(
    steps: Sequence[Step], values: Sequence[Array], fixed: Mapping[int, Array]
) -> dict[int, Array]:
    """`values` again, with those of some steps replaced, and all that follows from them."""
    moved, order = set(fixed), []
    for index, step in enumerate(steps):
        if index not in fixed and moved.intersection(step.arguments):
            moved.add(index)
            order.append(index)
    known = dict(enumerate(values)) | dict(fixed)
    return interpret(steps, order, known.__getitem__, strictly(steps), known)


def strictly(steps: Sequence[Step]) -> Finish:
    return lambda index, value, arguments: finite_or_nan(steps[index], value, arguments)


def finite_or_nan(step: Step, value: Array, arguments: Sequence[Array]) -> Array:
    """Infinity becomes NaN, so that 1/(1/0) cannot pass for 0."""
    if step.operation == "power":  # NumPy takes NaN^0 and 1^NaN for 1
        value = value + 0 * (arguments[0] + arguments[1])
    finite = np.isfinite(value)
    return value if finite.all() else np.where(finite, value, np.nan)


def needed(steps: Sequence[Step], outputs: Iterable[int], values_only: bool = False) -> list[int]:
    """The steps that `outputs` depend on, in order."""
    found, waiting = set(), list(outputs)
    while waiting:
        index = waiting.pop()
        if index not in found:
            found.add(index)
            waiting += steps[index].operands if values_only else steps[index].arguments
    return sorted(found)
