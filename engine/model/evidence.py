"""Statements that come from precision studies and quality control, with the data behind them."""

from dataclasses import dataclass, field

import numpy as np

from engine.model.statement import Rows, Statement
from engine.model.type_a import Readings, StandardDeviation
from engine.notation.grammar.amount import Amount
from engine.support.arrays import Array
from engine.support.statistics.anova import Anova
from engine.support.statistics.autocorrelation import variance_ratio


@dataclass(frozen=True, eq=False)
class Grouped:
    anova: Anova
    labels: tuple[str, ...]
    readings: tuple[Array, ...]  # Empty if only summaries of the groups are known.


@dataclass(frozen=True, eq=False)
class Paired:
    pairs: Array
    s: float
    is_relative: bool


@dataclass(frozen=True, eq=False)
class Biases:
    found: Array
    assigned: Array
    u_assigned: Array
    is_relative: bool
    is_one_material: bool


@dataclass(frozen=True, eq=False)
class InOrder:
    readings: Array
    ratio: float  # The ratio of the mean's variance to s²/n.


Evidence = Grouped | Paired | Biases | InOrder


@dataclass(frozen=True)
class Studied(Statement):
    """A u that comes from a study, and does not depend on a row's own readings."""

    u: Amount
    dof: float
    mean: float | None = None

    @property
    def value(self) -> float | None:
        return self.mean

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        return rows.size(self.u), self.dof


@dataclass(frozen=True)
class Pooled(StandardDeviation):
    """The u of a mean of n new readings, from a study's s.

    With `anova`, the new readings all belong to one new group.
    """

    mean: float | None = None
    # If this is given, u comes from the analysis of variance, and `s` only scales that u.
    anova: Anova | None = field(default=None, compare=False)

    @property
    def value(self) -> float | None:
        return self.mean

    def evaluate(self, rows: Rows) -> tuple[Array, Array | float]:
        u, dof = super().evaluate(rows)
        if self.anova is None:
            return u, dof
        root_n = np.atleast_1d(super().divisor(rows))
        own, dof = self.anova.of_new_group(root_n**2)
        return u * root_n * own, dof

    def divisor(self, rows: Rows) -> Array:
        return np.ones(1) if self.anova else super().divisor(rows)


@dataclass(frozen=True)
class CorrelatedReadings(Readings):
    """Autocorrelated readings, whose mean has u = s√(R/n).

    We know of no rule for the dof, so the cautious n/R − 1 is taken.
    """

    def evaluate(self, rows: Rows) -> tuple[Array, Array]:
        u, dof = super().evaluate(rows)
        return u * np.sqrt(ratio := self._ratio(rows)), np.maximum((dof + 1) / ratio - 1, 1)

    def divisor(self, rows: Rows) -> Array:
        return np.asarray(super().divisor(rows) / np.sqrt(self._ratio(rows)))

    def _ratio(self, rows: Rows) -> Array:
        series = (row[np.isfinite(row)] for row in self.series(rows))
        return np.array([variance_ratio(own) if len(own) else 1.0 for own in series])
