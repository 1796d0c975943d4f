"""The root of an implicit equation, for many rows at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.model.graph.derivatives import differentiate
from engine.model.graph.steps import Step, evaluate
from engine.support.arrays import Array
from engine.support.statistics.roots import bracketed_roots


@dataclass(frozen=True)
class Implicit:
    """An equation F(y, x1, x2, ...) = 0, for y within a bracket.

    F's variables are y and then the x.
    """

    steps: tuple[Step, ...]
    low: float
    high: float
    # A range in which F is monotonic, if one is known. The search starts there, because in a Monte
    # Carlo trial F may turn far from that range and cross zero again.
    start: tuple[float, float] | None = None

    def residual(self, *variables: Array) -> Array:
        with np.errstate(all="ignore"):
            value = evaluate(self.steps, variables.__getitem__)[-1]
        return np.broadcast_to(value, np.broadcast(*variables).shape)

    def root(self, *arguments: Array) -> Array:
        """The y at which F is zero.

        The result is NaN where the bracket holds no sign change, or the change is a pole or a jump.
        """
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
        """An end of the bracket, moved just inside if F has no value there, like ln(y) at 0."""
        found = np.array([end])
        for share in (1e-60, 1e-12):
            inside = end + inwards * share * (self.high - self.low)
            found = np.where(np.isfinite(self.residual(found, *arguments)), found, inside)
        return found

    def _widened(self, arguments: Sequence[Array]) -> list[Array]:
        """A bracket that moves from `start` towards the root.

        It stops where the sign of F changes, or at an end of the whole bracket.
        """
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
            next_low = np.select([up, down], [high, np.maximum(low - reach, self.low)], low)
            next_high = np.select([up, down], [np.minimum(high + reach, self.high), low], high)
            low, high = next_low, next_high
            reach *= 1.5
