"""The model's values and sensitivity coefficients at the input estimates (GUM 5.1.3).

Derivatives are taken by one block of inputs at a time, so that memory does not grow with the
square of their number. Most models are a single block.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.methods.gum.covariance import Covariance, independent_blocks
from engine.model.estimates import Estimates
from engine.model.graph.derivatives import differentiate
from engine.model.graph.steps import evaluate
from engine.model.parts import Input, MeasurementModel
from engine.notation.operations import OPERATIONS
from engine.support.arrays import Array

BLOCK = 512  # The number of inputs in a block, roughly.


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


class Linearisation:
    """A model's values and derivatives at the input estimates.

    Use this class under `np.errstate`, because a row outside the model's domain gives NaN.
    """

    def __init__(self, model: MeasurementModel, estimates: Estimates) -> None:
        self.model, self.estimates, self.rows = model, estimates, estimates.rows
        uncertain = [index for index, item in enumerate(model.variables) if item.components]
        self.covariance = Covariance(uncertain, estimates)
        self.values = evaluate(model.steps, lambda index: estimates.variables[index].value)
        # A value read from a calibration gets a column too, to be a row of the budget.
        self._curve_readings = [item.step for item in model.inputs if item.variable is None]
        steps = [*(model.variables[index].step for index in uncertain), *self._curve_readings]
        self._column = {step: column for column, step in enumerate(steps)}
        self._members = independent_blocks(uncertain, estimates, BLOCK)
        self._only_block: Block | None = None
        self.varying: set[int] = set()  # The steps that have a derivative.
        self._parts: Mapping[int, list[tuple[list[int], Array]]] = {
            s: [] for s in self._steps_with_gradient()
        }
        for block in self.blocks():
            self.varying.update(i for i, own in enumerate(block.tangents) if own is not None)
            for step, parts in self._parts.items():
                if (tangent := block.tangents[step]) is not None:
                    parts.append((block.columns, tangent))
            self._only_block = block if len(self._members) == 1 else None

    def blocks(self) -> Iterator[Block]:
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
        parts, shape = self._parts[step], (len(self._column), self.rows)
        if self._only_block:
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
