"""An amount that has been read: a fixed part, a share of the value, and formulas."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from engine.support.arrays import Array

# It gives the value of a quantity by its name, or of a `GraphFormula`, for each row.
Known = Callable[[Hashable], Array]
ELEMENT = "<element>"  # For this, it gives the place in its list of the quantity at hand.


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


@dataclass(frozen=True, eq=False)
class EachElement:
    """An amount of its own for each element of a list."""

    absolute: Array
    share: Array

    def at(self, value: Array, known: Known | None) -> Array:
        assert known
        place = known(ELEMENT).astype(int)
        return np.asarray(self.absolute[place] + self.share[place] * np.abs(value))


@dataclass(frozen=True)
class Amount:
    """A size or a limit, in a quantity's unit. The share is of the size of the quantity's value."""

    absolute: float = 0.0
    share: float = 0.0
    formulas: tuple[tuple[float, Formula], ...] = ()  # each with its factor

    @property
    def is_fixed(self) -> bool:
        return not (self.share or self.formulas)

    def gain(self, known: Known) -> float:
        """Its share of the value, with those among the terms of its formulas."""
        total = self.share
        for factor, formula in self.formulas:
            if isinstance(formula, GraphFormula):
                total += factor * formula.share
            elif isinstance(formula, EachElement):
                total += factor * float(formula.share[int(known(ELEMENT).item())])
        return total

    @property
    def uses_value(self) -> bool:
        own = (f.uses_value for _, f in self.formulas if isinstance(f, GraphFormula))
        each = (f.share.any() for _, f in self.formulas if isinstance(f, EachElement))
        return bool(self.share) or any(own) or any(each)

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
