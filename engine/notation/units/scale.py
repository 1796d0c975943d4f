"""A quantity's unit and how it is meant, and restating a number that is given in another."""

import math
from dataclasses import dataclass, field, replace

from engine.notation.units.misspellings import likely_misspellings
from engine.notation.units.notes import Doubt, Notes
from engine.notation.units.parser import parse_unit
from engine.notation.units.unit import PURE, Unit, unlike_shares
from engine.support.fixes import Rekey, Suggestion
from engine.support.problems import Refusal

# These sizes are in degrees. They only raise a question, or choose which interpretation is shown,
# and never settle whether a value is a temperature or a difference.
LARGEST_CORRECTION = 2.0
COLDEST_USUAL = 60.0  # This is in K. Liquid nitrogen is warmer.
LARGEST_SHOWN_DIFFERENCE = 100.0
LARGEST_USUAL_DIFFERENCE = 200.0

KIND_FIX = "give {} 'kind: temperature' or 'kind: difference'"


@dataclass(frozen=True)
class ValueKind:
    """Whether a value is a position on its scale, or a difference of two positions."""

    is_position: bool
    is_sure: bool = True  # If False, `is_position` is only the interpretation that is shown.
    is_stated: bool = False
    # A small value in K is taken for a difference, but may only hold the place of a temperature.
    # A number of degrees that is larger than this is therefore asked about.
    largest_sure: float = field(default=math.inf, compare=False)


POSITION, DIFFERENCE = ValueKind(True, is_stated=True), ValueKind(False, is_stated=True)


@dataclass(frozen=True)
class Scale:
    unit: Unit = PURE
    checked: bool = True  # False under `units: labels`
    value_kind: ValueKind | None = None  # With None, only the unit tells the kind.
    label: str | None = None
    # Whether `unit: 1` was stated, as opposed to no unit at all.
    is_pure: bool = field(default=False, compare=False)

    @property
    def has_unit(self) -> bool:
        return bool(self.unit.powers) or self.is_pure

    @property
    def shown(self) -> str:
        return str(self.unit) if self.label is None else self.label

    @property
    def is_position(self) -> bool:
        return self.value_kind.is_position if self.value_kind else True

    def of_outcome(self) -> "Scale":
        """The scale for the result of a formula that works on plain numbers.

        In a unit such as °C, that result may be a temperature or a rise, so its kind is marked as
        unsure unless the scale already has one.
        """
        is_open = self.unit.zero and self.unit.is_temperature and not self.value_kind
        return replace(self, value_kind=ValueKind(True, is_sure=False)) if is_open else self

    def of_bounds(self) -> "Scale":
        """The scale for a range of this quantity. Unless it says otherwise, those are positions."""
        return replace(self, value_kind=self.value_kind or POSITION)

    def read_unit(self, text: str, notes: Notes) -> Unit:
        if " ".join(text.split()) == self.label:
            return self.unit
        if not self.checked:
            return Unit.opaque(" ".join(text.split())) if text.strip() else PURE
        notes.ask(*likely_misspellings(unit := parse_unit(text)))
        return unit

    def size(self, number: float, unit: str, notes: Notes) -> float:
        """A difference, such as an uncertainty, converted from `unit` to the unit of this scale."""
        return number * self.factor_from(self.read_unit(unit, notes), notes) if unit else number

    def factor_from(self, unit: Unit, notes: Notes) -> float:
        if not self.checked and _is_same_size(str(unit), str(self.unit)):
            return 1.0
        factor = self._factor(unit, notes)
        notes.convert(unit, self.unit, factor)
        return factor

    def restatement(
        self, unit: Unit, notes: Notes, number: float, near: float | None = None
    ) -> tuple[float, float]:
        """The factor and the shift that convert values in `unit`, such as `number`, to this scale.

        `near` is the quantity's own estimate, where a limit is read. It is NaN for the rows of a
        batch, whose sizes must not change how the spec is read.
        """
        factor, shift = self._factor(unit, notes), 0.0
        if unit.start and self.unit.start and unit.start.reference == self.unit.start.reference:
            shift = unit.shift_to(self.unit)
            if shift and not self._takes_position(unit, number, near, notes):
                shift = 0.0
        elif not unit.is_temperature:
            self._check_reference(unit, notes)
        notes.convert(unit, self.unit, factor, shift)
        return factor, shift

    def _factor(self, unit: Unit, notes: Notes) -> float:
        if not self.checked and unit != self.unit:
            raise Refusal(
                "dimension-mismatch",
                f"this is {unit.described} but the quantity is {self.unit.described}, "
                "and 'units: labels' converts nothing",
                "write a plain number, in the quantity's own unit",
            )
        notes.ask(*unlike_shares(unit.share, self.unit))
        return unit.factor_to(self.unit)

    def _takes_position(self, unit: Unit, number: float, near: float | None, notes: Notes) -> bool:
        value_kind = self.value_kind or ValueKind(True, is_sure=False)
        if value_kind.is_stated or not unit.is_temperature:
            return value_kind.is_position
        difference = number * unit.factor_to(self.unit)
        position = difference + unit.shift_to(self.unit)
        size = abs(number * unit.factor)
        is_position = value_kind.is_position
        if near is None:
            is_odd = size <= LARGEST_CORRECTION if unit.zero else size < COLDEST_USUAL
            is_position &= bool(unit.zero) or size > LARGEST_CORRECTION
        else:
            # A small limit in K, or a limit on a small result in K, is odd if it lies nearer the
            # estimate as a difference than as a temperature.
            kelvin = near * self.unit.factor if unit.zero else size
            is_odd = is_position and abs(difference - near) < abs(position - near)
            is_odd &= not (unit.zero and self.unit.zero) and kelvin < LARGEST_USUAL_DIFFERENCE
            is_position &= not (is_odd and kelvin <= LARGEST_SHOWN_DIFFERENCE)
            is_odd |= bool(unit.zero) and size > value_kind.largest_sure
        if is_odd or not value_kind.is_sure:
            as_difference = f"{difference:.6g} {self.unit} as a difference"
            as_temperature = f"{position:.6g} {self.unit} as a temperature"
            taken = as_temperature if is_position else as_difference
            other = as_difference if is_position else as_temperature
            message = f"{number:.6g} {unit} is taken for {taken}, but is {other}"
            fix = KIND_FIX.format(notes.quantity or "the quantity")
            settled_by = None if is_odd or self.value_kind else is_position
            meanings = (
                Suggestion(
                    f"It is a {kind}",
                    [Rekey({"kind": kind}, of=notes.quantity)],
                    is_unchanged=is_taken,
                )
                for kind, is_taken in (
                    ("temperature", is_position),
                    ("difference", not is_position),
                )
            )
            notes.ask(Doubt("ambiguous-temperature", message, fix, settled_by).offering(*meanings))
        return is_position

    def _check_reference(self, unit: Unit, notes: Notes) -> None:
        """Refuse or question a gauge pressure or a level beside a unit with another zero."""
        is_position = unit.has("absolute") or bool(unit.zero and unit.zero.step == "dB")
        if not (unit.zero or self.unit.zero) or not (self.is_position or is_position):
            return
        message = f"{unit} and {self.unit} are not counted from the same zero"
        fix = f"state it in {self.unit}, or give the quantity 'kind: difference' if it is one"
        fix = fix if self.is_position else f"state it in {self.unit}"
        if (unit.zero and self.unit.zero) or is_position or self.unit.has("absolute"):
            raise Refusal("ambiguous-unit", message, fix)
        notes.ask(Doubt("ambiguous-unit", f"{message}, but are taken to be", fix))


def _is_same_size(first: str, second: str) -> bool:
    """Whether two labels, such as um and µm, spell units between which nothing would convert."""
    try:
        return first == second or parse_unit(first).factor_to(parse_unit(second)) == 1
    except Refusal:
        return False
