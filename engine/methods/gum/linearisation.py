"""The model's values and sensitivity coefficients at the input estimates (GUM 5.1.3).

Derivatives are taken by one block of inputs at a time, so that memory does not grow with the
square of their number. Most models are a single block.

With long lists, time would still grow with that square. Each gradient is then found in reverse,
which is as exact. The checks of linearity, which need more, see only a `Sketch`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.methods.gum.covariance import Covariance, independent_blocks
from engine.model.estimates import Estimates
from engine.model.graph.derivatives import adjoints, differentiate
from engine.model.graph.steps import evaluate
from engine.model.parts import Input, MeasurementModel
from engine.notation.operations import OPERATIONS
from engine.support.arrays import Array

BLOCK = 512  # The number of inputs in a block, roughly.
DIRECTIONS = 64  # The number of them in a sketch.


@dataclass(frozen=True)
class Block:
    """Every step's derivatives by inputs that are independent of all others."""

    covariance: Covariance
    columns: list[int]  # The block's columns in the whole gradient.
    tangents: Sequence[Array | None]

    def loadings(self, step: int) -> Array:
        tangent = self.tangents[step]
        shape = (len(self.columns), self.covariance.u.shape[1])
        return self.covariance.loadings(np.broadcast_to(0.0 if tangent is None else tangent, shape))


@dataclass(frozen=True)
class Sketch:
    """Every step's derivatives along a few random directions of the sources, and then the probe.

    The directions stand in for the sources. A sum of squares over them has that over the sources
    as its expectation (Hutchinson's estimator), and is within some 20 % of it.
    """

    tangents: Sequence[Array | None]
    rows: int

    def loadings(self, step: int) -> Array:
        return self._along(step)[:-1]

    def along_probe(self, step: int) -> Array:
        return np.asarray(self._along(step)[-1])

    def _along(self, step: int) -> Array:
        tangent = self.tangents[step]
        return np.broadcast_to(0.0 if tangent is None else tangent, (DIRECTIONS + 1, self.rows))


def has_long_lists(model: MeasurementModel) -> bool:
    return (
        sum(len(own) for own in model.lists.values() if model.variables[own[0]].components)
        > BLOCK // 2
    )


class Linearisation:
    """A model's values and derivatives at the input estimates.

    Use this class under `np.errstate`, because a row outside the model's domain gives NaN.
    """

    def __init__(self, model: MeasurementModel, estimates: Estimates, order: int = 1) -> None:
        self.model, self.estimates, self.rows = model, estimates, estimates.rows
        uncertain = [index for index, item in enumerate(model.variables) if item.components]
        self.covariance = Covariance(uncertain, estimates)
        self.values = evaluate(model.steps, lambda index: estimates.variables[index].value)
        # A value read from a calibration gets a column too, to be a row of the budget.
        self._curve_readings = [item.step for item in model.inputs if item.variable is None]
        steps = [*(model.variables[index].step for index in uncertain), *self._curve_readings]
        self._column = {step: column for column, step in enumerate(steps)}
        self._only_block: Block | None = None
        self._sketch: Sketch | None = None
        self._slopes: tuple[int, dict[int, Array]] = (-1, {})
        self.varying: set[int] = set()  # The steps that have a derivative.
        self._parts: dict[int, list[tuple[list[int], Array]]] = {}
        if order == 1 and has_long_lists(model):  # The terms of order 2 are reported, so are exact.
            self._sketch = self._sketched()
            self.varying.update(i for i, own in enumerate(self._sketch.tangents) if own is not None)
            return
        self._members = independent_blocks(uncertain, estimates, BLOCK)
        self._parts = {step: [] for step in self._steps_with_gradient()}
        for block in self._blocks():
            self.varying.update(i for i, own in enumerate(block.tangents) if own is not None)
            for step, parts in self._parts.items():
                if (tangent := block.tangents[step]) is not None:
                    parts.append((block.columns, tangent))
            self._only_block = block if len(self._members) == 1 else None

    def blocks(self) -> Iterable[Block | Sketch]:
        return [self._sketch] if self._sketch else self._blocks()

    @cached_property
    def probe(self) -> Array:
        """A direction of the sources in which each moves by about its u."""
        count = np.arange(1, self.covariance.size + 1, dtype=np.float64)
        # Irrational strides give sizes and signs that no sum of inputs cancels by chance.
        return (0.7 + 0.3 * (count * 0.618034 % 1)) * np.where(count * 0.414214 % 1 < 0.5, 1, -1)

    def along_probe(self, step: int) -> Array:
        return self._sketch.along_probe(step) if self._sketch else self.probe @ self.loadings(step)

    def rough_loadings(self, step: int) -> Array:
        """Their sum of squares is good enough for a warning."""
        return self._sketch.loadings(step) if self._sketch else self.loadings(step)

    def adjoints(self, weights: Mapping[int, Array], flat_tips: bool = False) -> dict[int, Array]:
        return adjoints(self.model.steps, self.values, self.varying, weights, flat_tips)

    def slopes_of(self, step: int) -> dict[int, Array]:
        """The derivative of a step by each that it depends on. The latest is kept."""
        if self._slopes[0] != step:
            self._slopes = step, self.adjoints({step: np.ones(1)})
        return self._slopes[1]

    def is_curved(self, index: int) -> bool:
        """Whether the step has a second derivative by the arguments that vary."""
        step = self.model.steps[index]
        if step.operation == "multiply":
            return self.varying.issuperset(step.arguments)
        if step.operation == "divide":
            return step.arguments[1] in self.varying
        return step.operation in OPERATIONS and not OPERATIONS[step.operation].is_linear

    def _sketched(self) -> Sketch:
        covariance = self.covariance
        signs = np.random.default_rng(1).choice([-1.0, 1.0], (DIRECTIONS, covariance.size))
        directions = [*signs / np.sqrt(DIRECTIONS), self.probe]
        moves = np.stack([covariance.deviations(z[:, None]) for z in directions], axis=1)
        steps = (self.model.variables[index].step for index in covariance.column)
        seeds = dict(zip(steps, moves, strict=True))
        return Sketch(differentiate(self.model.steps, self.values, seeds), self.rows)

    def _blocks(self) -> Iterator[Block]:
        if self._only_block:
            yield self._only_block
            return
        for number, members in enumerate(self._members):
            steps = [self.model.variables[index].step for index in members]
            if number == len(self._members) - 1:
                steps += self._curve_readings
            # Each unit vector is a slice of this one array, which saves an identity matrix.
            band = np.zeros((2 * len(steps) + 1, 1))
            band[len(steps)] = 1
            seeds = {s: band[len(steps) - n : 2 * len(steps) - n] for n, s in enumerate(steps)}
            is_whole = len(self._members) == 1
            yield Block(
                self.covariance if is_whole else Covariance(members, self.estimates),
                [self._column[step] for step in steps],
                differentiate(self.model.steps, self.values, seeds),
            )

    def value(self, step: int) -> Array:
        return np.broadcast_to(self.values[step], self.rows)

    def gradient(self, step: int) -> Array:
        """The gradient of a reported quantity, or of an argument of a kink or a table."""
        if self._sketch and step not in self._parts:
            slopes, gradient = self.slopes_of(step), np.zeros((len(self._column), self.rows))
            for own, column in self._column.items():
                gradient[column] = slopes.get(own, 0.0)
            self._parts[step] = [([], gradient)]
        parts, shape = self._parts[step], (len(self._column), self.rows)
        if self._only_block or self._sketch:
            return np.broadcast_to(parts[0][1] if parts else 0.0, shape)
        gradient = np.zeros(shape)
        for columns, tangent in parts:
            gradient[columns] = tangent
        return gradient

    def loadings(self, step: int) -> Array:
        return self.covariance.loadings(self.gradient(step))

    def sensitivities(self, step: int, inputs: list[Input]) -> Array:
        return self.gradient(step)[[self._column[item.step] for item in inputs]]

    def _steps_with_gradient(self) -> Iterator[int]:
        yield from self._curve_readings
        yield from (item.step for item in self.model.quantities)
        for step in self.model.steps:
            if step.table or (step.operation in OPERATIONS and OPERATIONS[step.operation].kink):
                yield from step.arguments
