"""Statements that come from certificates, data sheets and judgement (GUM 4.3)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.model.findings import at_row
from engine.model.statement import Distribution, Rows, Statement
from engine.notation.grammar.amount import Amount
from engine.support.arrays import Array
from engine.support.statistics import student


@dataclass(frozen=True)
class StandardUncertainty(Statement):
    u: Amount
    dof: float

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        return rows.size(self.u), self.dof


@dataclass(frozen=True)
class ExpandedUncertainty(Statement):
    """An expanded uncertainty, which gives u = U/k (4.3.3).

    If a probability is stated in place of k, k comes from the normal distribution (4.3.4), or from
    t at a stated dof (H.1.3.2).
    """

    U: Amount
    dof: float
    k: float | None
    probability: float
    # Whether the dof express the user's doubt about U, and are not those that U was found with.
    is_judged: bool = False

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        return rows.size(self.U) / self.divisor(rows), self.dof

    def divisor(self, rows: Rows) -> Array | float:
        dof = [self.dof] if rows.dof is None else rows.dof
        return self.k or student.coverage_factor(
            self.probability, [math.inf] if self.is_judged else dof
        )


@dataclass(frozen=True)
class HalfWidth(Statement):
    """Bounds at ±a (4.3.7 and 4.3.9)."""

    a: Amount
    dof: float
    distribution: Distribution

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        return self.distribution.bounded_u(rows.size(self.a), rows), self.dof

    def divisor(self, rows: Rows) -> Array | float:
        return self.distribution.divisor_at(self.a.at(rows.value, rows.known), rows)


@dataclass(frozen=True)
class Resolution(Statement):
    """The resolution δx of a display, which gives u = δx/√12 (F.2.2.1)."""

    step: Amount
    dof: float

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        return rows.size(self.step) / self.divisor(rows), self.dof

    def divisor(self, rows: Rows) -> float:
        return math.sqrt(12)


@dataclass(frozen=True)
class Divided(Statement):
    """An amount with a divisor that the spec states."""

    amount: Amount
    dof: float
    by: float

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        return rows.size(self.amount) / self.by, self.dof

    def divisor(self, rows: Rows) -> float:
        return self.by


@dataclass(frozen=True)
class Weighted(Statement):
    """A statement about another quantity, which acts on the input by a stated coefficient."""

    stated: Statement
    sensitivity: float

    def evaluate(self, rows: Rows) -> tuple[Array, Array | float]:
        u, dof = self.stated.evaluate(rows)
        return abs(self.sensitivity) * u, dof

    def divisor(self, rows: Rows) -> Array | float:
        return self.stated.divisor(rows)


@dataclass(frozen=True)
class Limits(Statement):
    """Bounds a₋ and a₊, with the value in their middle (4.3.7) or off it (4.3.8)."""

    low: float
    high: float
    dof: float
    distribution: Distribution

    @property
    def value(self) -> float:
        return self.low / 2 + self.high / 2

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        a = self.high / 2 - self.low / 2
        rows.findings.add(
            (np.abs(rows.value - self.value) > a + self._slack) & (not rows.is_replaced),
            lambda row: rows.location.error(
                "bad-value",
                f"the value of {rows.name}, {at_row(rows.value, row):.12g}, is outside its limits",
                "give the bounds of the value itself, or state 'half_width' in place of 'limits'",
            ),
        )
        return self.distribution.bounded_u(np.array([a]), rows), self.dof

    def divisor(self, rows: Rows) -> Array | float:
        return 2 * self.distribution.divisor_at(np.array([self.high / 2 - self.low / 2]), rows)

    def offset(self, rows: Rows) -> Array:
        offset = self.value - rows.value
        return np.where((np.abs(offset) > self._slack) & (not rows.is_replaced), offset, 0.0)

    @property
    def _slack(self) -> float:
        return 5e-10 * (self.high - self.low) + 1e-15 * abs(self.value)


@dataclass(frozen=True)
class Counts(Statement):
    """A Poisson count, with u = √x."""

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        message = f"{rows.name} is no count above zero, so √value is not its u"
        rows.refuse(rows.value <= 0, message, "for no counts, add one, or state 'u'")
        return np.sqrt(rows.value), math.inf


@dataclass(frozen=True)
class OfInstrument(Statement):
    """A statement in an instrument's own unit, which holds for whatever the instrument reads."""

    stated: Statement
    factor: float  # `factor` and `shift` convert from the input's unit to the instrument's.
    shift: float

    def in_own_unit(self, value: Array) -> Array:
        return value * self.factor + self.shift

    def evaluate(self, rows: Rows) -> tuple[Array, Array | float]:
        own = replace(rows, value=self.in_own_unit(rows.value), may_be_zero=True)
        u, dof = self.stated.evaluate(own)
        return u / self.factor, dof

    def divisor(self, rows: Rows) -> Array | float:
        return self.stated.divisor(rows)
