"""All of a model's equations as one list of elementary steps, evaluated on arrays."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from engine.model.graph.look_up import LookUp
from engine.notation.operations import OPERATIONS
from engine.support.arrays import Array
from engine.support.problems import Location, Problem

if TYPE_CHECKING:
    from engine.model.graph.solver import Implicit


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
    implicit: "Implicit | None" = None
    knob: int | None = None  # marks a literal that another reading of the equation would change
    table: LookUp | None = None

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


def evaluate(steps: Sequence[Step], variable: Callable[[int], Array]) -> list[Array]:
    """The value of every step. Infinity becomes NaN, so that 1/(1/0) cannot pass for 0."""
    values: list[Array] = []
    for step in steps:
        values.append(finite_value(step, values, variable))
    return values


def finite_value(step: Step, values: Sequence[Array], variable: Callable[[int], Array]) -> Array:
    if step.operation == "variable":
        return variable(int(step.number))
    arguments = [values[index] for index in step.arguments]
    value = compute(step, arguments)
    if step.operation == "power":  # NaN^0 and 1^NaN are 1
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
            step = steps[index]
            skip = values_only and step.operation == "solution"
            waiting += step.arguments[:1] if skip else step.arguments
    return sorted(found)
