"""What is known about a part of an equation while its units are being checked."""

from dataclasses import dataclass, replace
from enum import IntEnum

from engine.compiler.dimensions.positions import Form, Leaf
from engine.notation.units import PURE, Unit
from engine.notation.units.scale import DIFFERENCE, LARGEST_CORRECTION, Scale, ValueKind
from engine.notation.units.symbols import PRESSURE, Share
from engine.support.problems import Location


class Origin(IntEnum):
    """The least fixed thing that a term depends on."""

    LITERAL = 0  # bare numbers only
    MARKED = 1  # pi, or a number with a unit in brackets
    CONSTANT = 2
    INPUT = 3


class Degrees(IntEnum):
    """The least certain of the temperatures that a product was made from."""

    NONE = 0
    DIFFERENCE = 1
    LIKELY_DIFFERENCE = 2
    OPEN = 3


@dataclass(frozen=True)
class Factor:
    """A bare number that multiplies a term, and so might be a unit conversion done by hand."""

    written: float
    location: Location
    power: float = 1.0
    is_constant: bool = False
    may_refuse: bool = True  # if it is exactly the engine's own conversion
    plain: Unit = PURE  # the part of the term's unit that was already a plain number to it

    @property
    def value(self) -> float:
        return float(abs(self.written) ** self.power)


Factors = tuple[tuple[Factor, ...], ...]  # those that multiply a term; a sum has a list for each


@dataclass(frozen=True)
class Term:
    step: int
    unit: Unit = PURE
    origin: Origin = Origin.INPUT
    factors: Factors = ((),)
    form: Form = ()
    degrees: Degrees = Degrees.NONE
    fraction: Unit = PURE  # the part of its unit that was stated as a fraction or an angle
    plain: Unit = PURE  # the part that leaves no dimension, from a name such as Re
    share: Share = ""
    is_absolute: bool = False  # a pressure that is known to count from a vacuum
    offsets: tuple[float, ...] = ()  # the numbers with a unit that a sum adds, in SI units
    # A number that stands alone in it, as the 100 in 100 - a/b, and may be meant in another unit.
    addend: "Addend | None" = None

    @property
    def is_quantity(self) -> bool:
        return self.origin == Origin.INPUT or bool(self.unit.powers)


@dataclass(frozen=True)
class Addend:
    number: float
    location: Location
    knob: int
    may_refuse: bool


Placed = tuple[Term, Location]


def named_term(step: int, scale: Scale, origin: Origin, name: str, value: float) -> Term:
    """An input, a constant, a literal with a unit, or the outcome of `solves` or `numbers_in`."""
    unit, value_kind = scale.unit, scale.value_kind
    size, form = value * unit.factor, []
    if unit.has("difference"):
        value_kind = DIFFERENCE
    elif unit.zero and not value_kind and unit.zero.step != "mK":
        is_small = unit.is_temperature and abs(size) <= LARGEST_CORRECTION
        value_kind = ValueKind(True, not is_small or (origin != Origin.INPUT and not value))
    if unit.zero or unit.is_temperature:
        form.append((Leaf(name, unit.zero, size, value_kind, is_input=True), 1.0))
    fraction = PURE if unit.dimension else unit
    term = Term(step, unit, origin, form=tuple(form), fraction=fraction, share=unit.share)
    return replace(term, is_absolute=unit.dimension == PRESSURE and unit.has("absolute"))
