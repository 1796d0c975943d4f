"""Collecting the steps of a graph."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce

from engine.model.graph.look_up import LookUp
from engine.model.graph.solver import Implicit
from engine.model.graph.steps import Guard, Step
from engine.support.problems import Location

# Each chord step makes one more order of derivatives exact; GUM 5.1.2 needs three.
_CHORD_STEPS = 3


class GraphBuilder:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.guards: list[Guard] = []
        self._variables = 0

    def variable(self) -> int:
        self._variables += 1
        return self._add(Step("variable", number=self._variables - 1))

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

    def reduce(self, name: str, steps: Sequence[int], location: Location) -> int:
        """The sum, mean, min, max or sd of these steps. The sd is that of GUM 4.2.2."""
        apply = partial(self.apply, location=location)
        if name in ("min", "max"):
            return reduce(lambda a, b: apply(name, apply("subtract", a, b), a, b), steps)
        if name == "sum":
            return reduce(partial(apply, "add"), steps)
        mean = apply("divide", self.reduce("sum", steps, location), self.literal(len(steps)))
        if name == "mean":
            return mean
        deviations = [apply("subtract", step, mean) for step in steps]
        squares = self.reduce("sum", [apply("multiply", d, d) for d in deviations], location)
        return apply("sqrt", apply("divide", squares, self.literal(len(steps) - 1)))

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
