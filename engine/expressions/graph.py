"""All of a model's equations as one list of elementary steps, evaluated on arrays."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array
from engine.expressions.operations import CHOICES, VALUES, partial
from engine.problems import Location, Problem
from engine.statistics.roots import bracketed_roots

# Each chord step makes one more order of derivatives exact; GUM 5.1.2 needs three.
_CHORD_STEPS = 3


@dataclass(frozen=True)
class Step:
    """One operation on the results of earlier steps.

    Beside those in `operations.VALUES`: `variable` and `literal` are the leaves; `root` solves
    an implicit equation and `slope` is its derivative there; `solution` has the value of its
    first argument and the derivatives of its second.
    """

    operation: str
    arguments: tuple[int, ...] = ()
    number: float = 0.0  # of a literal; for a variable, its index
    location: Location | None = None
    implicit: "Implicit | None" = None


@dataclass(frozen=True)
class Guard:
    """A range that a step's value must keep for the equation's units to mean what they did."""

    step: int
    low: float
    high: float
    problem: Problem


@dataclass(frozen=True)
class Implicit:
    """F(y, x1, x2, ...) = 0 for y within a bracket. F's variables are y and then the x."""

    steps: tuple[Step, ...]
    low: float
    high: float
    # Where F is monotonic, if that is known. Far off, a draw of it may turn and cross again.
    start: tuple[float, float] | None = None

    def residual(self, *variables: Array) -> Array:
        with np.errstate(all="ignore"):
            value = evaluate(self.steps, variables.__getitem__)[-1]
        return np.broadcast_to(value, np.broadcast(*variables).shape)

    def root(self, *arguments: Array) -> Array:
        """NaN where the bracket holds no sign change, or the change is a pole or a step."""
        ends = [self._defined(self.low, 1, arguments), self._defined(self.high, -1, arguments)]
        ends = self._widened(arguments) if self.start else ends
        width = self.high - self.low
        y = bracketed_roots(self.residual, ends, arguments, width * 1e-30)
        below, at, above = (
            np.abs(self.residual(y + side * width * 1e-6, *arguments)) for side in (-1, 0, 1)
        )
        return np.where((at <= 0.1 * np.fmax(below, above)) | (at == 0), y, np.nan)

    def slope(self, *variables: Array) -> Array:
        values = evaluate(self.steps, variables.__getitem__)
        seeds = {
            index: np.ones(1)
            for index, step in enumerate(self.steps)
            if step.operation == "variable" and step.number == 0
        }
        slope = differentiate(self.steps, values, seeds)[-1]
        return np.zeros(1) if slope is None else slope

    def _defined(self, end: float, inwards: int, arguments: Sequence[Array]) -> Array:
        """An end of the bracket, moved just inside where F has no value on it, as ln(y) at 0."""
        found = np.array([end])
        for share in (1e-60, 1e-12):
            inside = end + inwards * share * (self.high - self.low)
            found = np.where(np.isfinite(self.residual(found, *arguments)), found, inside)
        return found

    def _widened(self, arguments: Sequence[Array]) -> list[Array]:
        """From `start`, step towards the root until the sign changes or the bracket ends."""
        assert self.start
        shape = np.broadcast(*arguments).shape
        low, high = (np.full(shape, end) for end in self.start)
        reach = (self.start[1] - self.start[0]) / 16
        rising = np.sign(self.residual(high, *arguments) - self.residual(low, *arguments))
        while True:
            up = (rising * self.residual(high, *arguments) < 0) & (high < self.high)
            down = (rising * self.residual(low, *arguments) > 0) & (low > self.low) & ~up
            if not (up | down).any():
                return [low, high]
            low, high = (
                np.select([up, down], [high, np.maximum(low - reach, self.low)], low),
                np.select([up, down], [np.minimum(high + reach, self.high), low], high),
            )
            reach *= 1.5


def compute(step: Step, arguments: Sequence[Array]) -> Array:
    """The value of any step but a variable."""
    if step.operation == "literal":
        return np.array(step.number)
    if step.operation == "solution":
        return arguments[0]
    if step.implicit:
        return (step.implicit.root if step.operation == "root" else step.implicit.slope)(*arguments)
    return VALUES[step.operation](*arguments)


def evaluate(steps: Sequence[Step], variable: Callable[[int], Array]) -> list[Array]:
    """The value of every step. Infinity becomes NaN, so that 1/(1/0) cannot pass for 0."""
    values: list[Array] = []
    for step in steps:
        values.append(_finite_value(step, values, variable))
    return values


def _finite_value(step: Step, values: Sequence[Array], variable: Callable[[int], Array]) -> Array:
    if step.operation == "variable":
        return variable(int(step.number))
    arguments = [values[index] for index in step.arguments]
    value = compute(step, arguments)
    if step.operation == "power":  # NaN^0 and 1^NaN are 1
        value = value + 0 * (arguments[0] + arguments[1])
    finite = np.isfinite(value)
    return value if finite.all() else np.where(finite, value, np.nan)


def local_partial(step: Step, positions: tuple[int, ...], values: Sequence[Array]) -> Array | None:
    """A step's derivative by its own arguments, or None where that is identically zero."""
    if step.operation == "solution":
        return np.array(1.0) if positions == (1,) else None
    if not step.arguments or step.implicit:
        return None
    return partial(step.operation, positions, [values[index] for index in step.arguments])


def chain(step: Step, values: Sequence[Array], tangents: Sequence[Array | None]) -> Array | None:
    """The chain rule for one step: Σ ∂step/∂argument · tangent. None stands for zero."""
    total = None
    for position, index in enumerate(step.arguments):
        tangent = tangents[index]
        slope = None if tangent is None else local_partial(step, (position,), values)
        if tangent is None or slope is None:
            continue
        term = slope * tangent
        if step.operation in CHOICES:  # the branch not taken may have no value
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


class GraphBuilder:
    """Collects steps, and knows their values at the spec's own estimates."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.guards: list[Guard] = []
        self._variables: list[Array] = []
        self._values: list[Array] = []

    def variable(self, estimate: float) -> int:
        self._variables.append(np.array(estimate))
        return self._add(Step("variable", number=len(self._variables) - 1))

    def literal(self, number: float) -> int:
        return self._add(Step("literal", number=number))

    def apply(self, operation: str, *arguments: int, location: Location | None = None) -> int:
        return self._add(Step(operation, arguments, location=location))

    def rescale(self, step: int, factor: float, shift: float = 0.0) -> int:
        location = self.steps[step].location
        if factor != 1:
            step = self.apply("multiply", step, self.literal(factor), location=location)
        return self.apply("add", step, self.literal(shift), location=location) if shift else step

    def estimate(self, index: int) -> float:
        with np.errstate(all="ignore"):
            for step in self.steps[len(self._values) : index + 1]:
                self._values.append(_finite_value(step, self._values, self._variables.__getitem__))
        return float(self._values[index].item())

    def guard(self, step: int, problem: Problem, low: float, high: float = math.inf) -> None:
        self.guards.append(Guard(step, low, high, problem))

    def solve(
        self,
        residual: "GraphBuilder",
        arguments: Sequence[int],
        bracket: tuple[float, float],
        location: Location,
        start: tuple[float, float] | None = None,
    ) -> int:
        """Add the y for which the last step of `residual` is zero.

        With the root y0 and the slope s = ∂F/∂y held fixed, y0 − F(y0, x)/s has the derivatives
        −(∂F/∂x)/(∂F/∂y) of implicit differentiation (JCGM 102 6.3), by the ordinary chain rule.
        """
        implicit = Implicit(tuple(residual.steps), *bracket, start)
        root = self._add(Step("root", tuple(arguments), 0, location, implicit))
        slope = self._add(Step("slope", (root, *arguments), 0, location, implicit))
        unknown = root
        for _ in range(_CHORD_STEPS):
            places = self._inline(residual.steps, [unknown, *arguments])
            change = self.apply("divide", places[-1], slope, location=location)
            unknown = self.apply("subtract", unknown, change, location=location)
        self.guards += [replace(guard, step=places[guard.step]) for guard in residual.guards]
        return self.apply("solution", root, unknown, location=location)

    def _inline(self, steps: Sequence[Step], variables: Sequence[int]) -> list[int]:
        places: list[int] = []
        for step in steps:
            if step.operation == "variable":
                places.append(variables[int(step.number)])
            else:
                arguments = tuple(places[index] for index in step.arguments)
                places.append(self._add(replace(step, arguments=arguments)))
        return places

    def _add(self, step: Step) -> int:
        self.steps.append(step)
        return len(self.steps) - 1
