"""Collecting the steps of a graph."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.model.graph.look_up import LookUp
from engine.model.graph.solver import Implicit
from engine.model.graph.steps import Guard, Step, compute, evaluate, finite_or_nan
from engine.support.arrays import Array
from engine.support.problems import Location, Problem

# Each chord step makes one more order of derivatives exact; GUM 5.1.2 needs three.
_CHORD_STEPS = 3
_KNOBS = itertools.count()  # shared, as the equation of a `solves` has a graph of its own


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

    def restate(self, step: int, estimate: float) -> None:
        """Give a variable another estimate."""
        self._variables[int(self.steps[step].number)] = np.array(estimate)
        del self._values[step:]

    def literal(self, number: float) -> int:
        return self._add(Step("literal", number=number))

    def apply(self, operation: str, *arguments: int, location: Location | None = None) -> int:
        return self._add(Step(operation, arguments, location=location))

    def look_up(self, table: LookUp, x: int, location: Location) -> int:
        return self._add(Step("look-up", (x,), location=location, table=table))

    def rescale(self, step: int, factor: float, shift: float = 0.0) -> int:
        location = self.steps[step].location
        if factor != 1:
            step = self.apply("multiply", step, self.literal(factor), location=location)
        return self.apply("add", step, self.literal(shift), location=location) if shift else step

    def adjustable(self, operation: str, step: int, number: float) -> tuple[int, int]:
        """`step` with a literal applied to it, and the knob by which `what_if` changes that."""
        knob, location = next(_KNOBS), self.steps[step].location
        literal = self._add(Step("literal", number=number, knob=knob))
        return self.apply(operation, step, literal, location=location), knob

    def what_if(self, index: int, knobs: Mapping[int, float]) -> float:
        """A step's estimate, with other numbers at some knobs."""
        with np.errstate(all="ignore"):
            values = evaluate(_turned(self.steps[: index + 1], knobs), self._variables.__getitem__)
        return float(values[index].item())

    def estimate(self, index: int) -> float:
        with np.errstate(all="ignore"):
            for step in self.steps[len(self._values) : index + 1]:
                self._values.append(self._value(step))
        return float(self._values[index].item())

    def _value(self, step: Step) -> Array:
        if step.operation == "variable":
            return self._variables[int(step.number)]
        arguments = [self._values[index] for index in step.operands]
        return finite_or_nan(step, compute(step, arguments), arguments)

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
            places = self.inline(residual.steps, [unknown, *arguments])
            change = self.apply("divide", places[-1], slope, location=location)
            unknown = self.apply("subtract", unknown, change, location=location)
        self.guards += [
            replace(g, step=places[g.step], user=None if g.user is None else places[g.user])
            for g in residual.guards
        ]
        return self.apply("solution", root, unknown, location=location)

    def inline(self, steps: Sequence[Step], variables: Sequence[int]) -> list[int]:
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


def _turned(steps: Sequence[Step], knobs: Mapping[int, float]) -> tuple[Step, ...]:
    def turned(step: Step) -> Step:
        if isinstance(inner := step.implicit, Implicit):
            return replace(step, implicit=replace(inner, steps=_turned(inner.steps, knobs)))
        return (
            step if step.knob is None else replace(step, number=knobs.get(step.knob, step.number))
        )

    return tuple(map(turned, steps))
