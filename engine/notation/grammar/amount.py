"""An amount that has been read: a fixed part, a share of the value, and formulas."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from engine.support.arrays import Array

# It gives the value of a quantity by its name, or of a `GraphFormula`, for each row.
Known = Callable[[Hashable], Array]


class Formula(Protocol):
    def at(self, value: Array, known: Known | None) -> Array: ...


@dataclass(eq=False)
class GraphFormula:
    """A formula that is part of the model's graph, which knows its step."""

    share: float = 0.0  # So much of it is a share of the value.
    uses_value: bool = False

    def at(self, value: Array, known: Known | None) -> Array:
        assert known
        return known(self)


@dataclass(frozen=True)
class Amount:
    """A size or a limit, in a quantity's unit. The share is of the size of the quantity's value."""

    absolute: float = 0.0
    share: float = 0.0
    formulas: tuple[tuple[float, Formula], ...] = ()  # each with its factor

    @property
    def is_fixed(self) -> bool:
        return not (self.share or self.formulas)

    @property
    def gain(self) -> float:
        """Its share of the value, with those among the terms of its formulas."""
        own = (factor * f.share for factor, f in self.formulas if isinstance(f, GraphFormula))
        return self.share + sum(own)

    @property
    def uses_value(self) -> bool:
        own = (f.uses_value for _, f in self.formulas if isinstance(f, GraphFormula))
        return bool(self.share) or any(own)

    def at(self, value: Array, known: Known | None = None) -> Array:
        total = np.asarray(self.absolute + self.share * np.abs(value))
        for factor, formula in self.formulas:
            total = total + factor * formula.at(value, known)
        return total

    def __add__(self, other: "Amount") -> "Amount":
        formulas = (*self.formulas, *other.formulas)
        return Amount(self.absolute + other.absolute, self.share + other.share, formulas)

    def __mul__(self, factor: float) -> "Amount":
        formulas = tuple((own * factor, formula) for own, formula in self.formulas)
        return Amount(self.absolute * factor, self.share * factor, formulas)
