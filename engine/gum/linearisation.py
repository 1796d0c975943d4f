"""The model's values and sensitivity coefficients at the input estimates (GUM 5.1.3)."""

import numpy as np

from engine.arrays import Array
from engine.graph.derivatives import differentiate
from engine.graph.steps import evaluate
from engine.gum.covariance import Covariance
from engine.model.estimates import Estimates
from engine.model.parts import Input, MeasurementModel


class Linearisation:
    """Call it under `np.errstate`: a row outside the model's domain gives NaN."""

    def __init__(self, model: MeasurementModel, estimates: Estimates) -> None:
        self.model, self.estimates, self.rows = model, estimates, estimates.rows
        self.covariance = Covariance(model, estimates)
        self.values = evaluate(model.steps, lambda index: estimates.variables[index].value)
        # A value read from a calibration gets a column too, to be a row of the budget.
        steps = [model.variables[index].step for index in self.covariance.column]
        steps += [item.step for item in model.inputs if item.variable is None]
        self._column = {step: column for column, step in enumerate(steps)}
        band = np.zeros((2 * len(steps) + 1, 1))  # its windows are the unit vectors
        band[len(steps)] = 1
        seeds = {
            step: band[len(steps) - column : 2 * len(steps) - column]
            for step, column in self._column.items()
        }
        self.gradients = differentiate(model.steps, self.values, seeds)

    def value(self, step: int) -> Array:
        return np.broadcast_to(self.values[step], self.rows)

    def gradient(self, step: int) -> Array:
        gradient = self.gradients[step]
        shape = (len(self._column), self.rows)
        return np.broadcast_to(0.0 if gradient is None else gradient, shape)

    def loadings(self, step: int) -> Array:
        return self.covariance.loadings(self.gradient(step))

    def sensitivities(self, step: int, inputs: list[Input]) -> Array:
        return self.gradient(step)[[self._column[item.step] for item in inputs]]
