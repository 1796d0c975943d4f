"""What is known about a part of an equation while its units are being checked."""

from dataclasses import dataclass
from enum import IntEnum

from engine.problems import Location
from engine.units import PURE, Unit


class Origin(IntEnum):
    """The least fixed thing that a term depends on."""

    LITERAL = 0  # bare numbers only
    MARKED = 1  # pi, or a number with a unit in brackets
    CONSTANT = 2
    INPUT = 3


@dataclass(frozen=True)
class Factor:
    """A bare number that multiplies a term, and so might be a unit conversion done by hand."""

    value: float
    location: Location
    is_constant: bool = False


@dataclass(frozen=True)
class Term:
    step: int
    unit: Unit = PURE
    origin: Origin = Origin.INPUT
    # The factors that multiply it; a sum has one such list for each of its terms.
    factors: tuple[tuple[Factor, ...], ...] = ((),)
    # For °C and °F: the net count of temperatures in it; 1 for a value or a mean, 0 for a
    # difference. None for every other unit, and for K, which does not say which it is.
    temperatures: float | None = None
    # It is meaningless unless `temperatures` ends at 0 or 1, as 2*t does in 2*t - t0.
    unbalanced: bool = False
    # A sum in K whose large terms cancel, such as T1 - T2.
    cancels: bool = False
    # A sum such as t1 - t2 + d, all in °C: a temperature, or a difference with a correction.
    is_either: bool = False
    # A number that stands alone in it, as the 100 in 100 - a/b, and may be meant in another unit.
    addend: Factor | None = None

    @property
    def is_quantity(self) -> bool:
        return self.origin == Origin.INPUT or bool(self.unit.powers)

    @property
    def on_scale(self) -> bool:
        """Whether it is a °C or °F value, and so depends on where the scale starts."""
        return bool(self.temperatures)


def named_term(step: int, unit: Unit, origin: Origin) -> Term:
    """An input, a constant or a literal with a unit."""
    temperatures = 1.0 if unit.zero is not None else 0.0 if unit.has("difference") else None
    return Term(step, unit, origin, temperatures=temperatures if unit.is_temperature else None)
