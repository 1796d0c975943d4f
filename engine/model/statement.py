"""What all uncertainty statements share. `type_a` and `type_b` hold the kinds of statement."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.model.distributions import POSITIVE, half_width_divisor
from engine.model.findings import Findings
from engine.notation.grammar.amount import Amount, Known
from engine.support.arrays import Array
from engine.support.problems import Location


@dataclass(frozen=True)
class Rows:
    """The rows for which a statement is evaluated.

    Each array has a number for each row, or a single number for all rows.
    """

    name: str  # The name of the input.
    value: Array
    location: Location
    findings: Findings
    known: Known
    readings: Array | None = None  # Each row's own readings along the second axis, padded with NaN.
    dof: Array | None = None  # Each row's own dof.
    # Whether the rows give their own u, so that only the dof and the shape matter.
    is_replaced: bool = False
    # Whether a share of a zero value is allowed, as when an instrument reads zero.
    may_be_zero: bool = False

    def size(self, amount: Amount) -> Array:
        if amount.share and not (
            amount.absolute or amount.formulas or self.is_replaced or self.may_be_zero
        ):
            self.check_share()
        size = amount.at(self.value, self.known)
        may_be_negative = amount.formulas or min(amount.absolute, amount.share) < 0
        if may_be_negative and not self.is_replaced:
            message = f"the formula for an uncertainty of {self.name} is negative, or has no value"
            fix = "check it and the values in it; abs(...) gives a size"
            self.refuse(~(size >= 0) & np.isfinite(self.value), message, fix)
        return size

    def check_share(self) -> None:
        message = f"the uncertainty of {self.name} is a share of its value, which is zero"
        fix = "state it as an amount in the input's unit"
        self.findings.add(self.value == 0, self.location.error("ambiguous-amount", message, fix))

    def refuse(self, where: ArrayLike, message: str, fix: str) -> None:
        self.findings.add(where, self.location.error("bad-value", message, fix))


class Statement(ABC):
    @property
    def value(self) -> float | None:
        """The estimate, where the statement gives one."""
        return None

    def divisor(self, rows: Rows) -> Array | float:
        """The number by which the stated amount is divided to give u."""
        return 1.0

    def offset(self, rows: Rows) -> Array | float:
        """The mean of the distribution minus the estimate."""
        return 0.0

    @abstractmethod
    def evaluate(self, rows: Rows) -> tuple[Array, Array | float]:
        """The standard uncertainty u(x), and its degrees of freedom ν."""


@dataclass(frozen=True)
class Distribution:
    name: str | None = None  # None means normal, or Student's t where the dof are finite.
    beta: float = 0.0  # The ratio of a trapezoid's top to its base.
    inexactness: Amount = Amount()  # The d of a curvilinear trapezoid.

    def bounded_u(self, half_width: Array, rows: Rows) -> Array:
        """The u of a bounded shape with this half-width (JCGM 101 6.4.2 to 6.4.6).

        A curvilinear trapezoid has u² = a²/3 + d²/9.
        """
        u = half_width / self.divisor
        return np.hypot(u, self.inexactness.at(rows.value, rows.known) / 3)

    @property
    def divisor(self) -> float:
        return half_width_divisor(self.name or "rectangular", self.beta)

    def divisor_at(self, half_width: Array, rows: Rows) -> Array | float:
        if self.name != "curvilinear-trapezoid":
            return self.divisor
        return half_width / self.bounded_u(half_width, rows)

    def parameter(self, stated_u: Array, u: Array, rows: Rows) -> Array:
        """The parameter of the distribution's `Shape`.

        A row's own `u` only scales a bounded shape, but changes the skew of a positive one.
        """
        if self.name in POSITIVE:
            message = f"a {self.name} distribution needs a positive value, and {rows.name} has none"
            is_bad = (rows.value <= 0) & (stated_u > 0)
            rows.refuse(is_bad, message, "give a value above zero, or choose another one")
            return u / rows.value
        if self.name != "curvilinear-trapezoid":
            return np.array([self.beta])
        d = self.inexactness.at(rows.value, rows.known)
        ratio = np.where(d > 0, d / np.sqrt(3 * stated_u**2 - d**2 / 3), 0.0)
        fix = "give d as the half-width's own inexactness"
        rows.refuse(~(ratio <= 1 + 1e-12), "'d' is larger than the half-width", fix)
        return np.minimum(ratio, 1)
