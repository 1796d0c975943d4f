"""Numbers from outside the spec, from a batch or `--set`, that replace a variable's own."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from engine.compiler.amounts.standalone import read_size
from engine.model.override import Override
from engine.model.parts import MeasurementModel, Variable
from engine.notation.grammar.amount import Amount
from engine.notation.grammar.scanner import Mark, own_mark
from engine.notation.grammar.values import read_number, read_value
from engine.notation.numerals import is_infinite
from engine.notation.units import Unit
from engine.notation.units.notes import Doubt, Notes
from engine.support.arrays import Array, Mask
from engine.support.problems import Location, Problem, Refusal, quoted

Aspect = Literal["value", "u", "dof", "component", "reading", "standard"]
_LIKE = 4.0  # Sizes within this factor of each other may be in one unit.


@dataclass(frozen=True, eq=False)
class Setting:
    """What one column of a batch, or one `--set`, replaces."""

    index: int
    variable: Variable
    kind: Aspect
    position: int = 0  # of the component, or the number of the reading
    unit: Unit | None = None
    amount: Amount | None = None  # what 1 stands for, as 1 % of the value does under `u(m) [%]`
    notes: Notes = field(default_factory=Notes)
    examples: list[float] = field(default_factory=list)  # the first value that was converted

    def __post_init__(self) -> None:
        self.notes.quantity = self.variable.name

    def questions(self, place: Location) -> list[Problem]:
        return [
            *(doubt.at(place) for doubt in self.notes.doubts.values()),
            *(doubt.at(place) for doubt in self._about_lost_unit()),
            *self.variable.questions,
        ]

    def _about_lost_unit(self) -> Iterator[Doubt]:
        """A name with no unit may stand for a number of %, as the rsd of rsd/100 does."""
        own = self.variable
        if any(doubt.code == "header-unit" for doubt in self.notes.doubts.values()):
            return  # Its column has been asked about.
        for change in self.notes.conversions if self.is_value and not own.scale.has_unit else ():
            message = f"{own.name} has no unit, so 1 {change.source} is taken as {change.factor:g}"
            # How far the spec's own value is from the number as written, and from its conversion.
            number = self.examples[0] if self.examples else math.nan
            written, converted = (_distance(own.value, x) for x in (number / change.factor, number))
            is_scaled = any(
                math.isclose(factor, change.factor, rel_tol=0.01) for factor in own.scaled_by
            )
            if own.taken_in:
                message += f", and by an amount or a limit as {change.factor:g} {own.taken_in}"
            elif is_scaled and not converted < _LIKE:
                message += ", which the spec may scale once more"
            elif written < converted and (written < _LIKE or abs(own.value) > 1):
                message += f", where the spec has {own.value:g}"
            else:
                continue
            fix = f"write a plain number, or give {own.name} its 'unit' in the spec"
            yield Doubt("ambiguous-unit", message, fix)

    @property
    def is_value(self) -> bool:
        return self.kind in ("value", "reading")

    @property
    def in_percent(self) -> bool:
        own = self.variable.scale.unit if self.is_value else ""
        return self.amount == Amount(share=0.01) or str(self.unit or own).startswith("%")

    def read(
        self, text: str, value: float, model: MeasurementModel, mark: Mark = own_mark
    ) -> float | Amount:
        """Reads a text such as `inf`, `5 mg` or `0.1 %`, in the spec's unit.

        A size that follows the row stays an amount. `value` is the variable's own in that row.
        """
        scale = self.variable.scale
        if self.kind == "dof":
            return math.inf if is_infinite(text) else read_number(text)
        if self.amount:
            return read_number(text.removesuffix("%") if self.in_percent else text)
        if self.unit:  # A term with no unit of its own is in that of the header.
            scale = replace(scale, unit=self.unit, label=None)
        if self.is_value or self.kind == "standard":
            number = read_value(text, scale, self.notes, math.nan)
            number = float(self.converted(np.array([number]))[0])
            self._note(number)
            return number
        if not self.unit:
            amount = read_size(text, scale, self.notes, value, model, self.variable.name, mark)
            return amount.absolute if amount.is_fixed else amount
        factor = float(self.converted(np.ones(1))[0])
        amount = read_size(text, scale, self.notes, value / factor, mark=mark)
        if amount.formulas or (amount.share and self.unit.zero):
            message = f"{quoted(text)} is a formula, under a header with a unit"
            raise Refusal("bad-value", message, "give each term its unit, and the header none")
        absolute = amount.absolute * factor
        return Amount(absolute, amount.share) if amount.share else absolute

    def converted(self, numbers: Array, unit: Unit | None = None) -> Array:
        """Converts numbers into the spec's unit, from `unit` or else from the header's."""
        scale, unit = self.variable.scale, unit or self.unit
        if unit is None:
            return numbers
        if self.amount or self.kind == "dof":
            raise Refusal("bad-cell", f"it cannot be in {unit}", "write a plain number")
        if not self.is_value:
            return numbers * scale.factor_from(unit, self.notes)
        example = next((float(x) for x in numbers[:100] if math.isfinite(x)), math.nan)
        notes = self.notes if math.isfinite(example) else Notes()
        factor, shift = scale.restatement(unit, notes, example, math.nan)
        self._note(example * factor + shift)
        return numbers * factor + shift

    def _note(self, number: float) -> None:
        if self.notes.conversions and not self.examples and math.isfinite(number) and number:
            self.examples.append(number)

    def as_written(self, numbers: Array) -> Array:
        """Converts numbers back from the spec's unit into the header's."""
        if self.unit is None:
            return numbers
        factor, shift = self.variable.scale.restatement(self.unit, Notes(), 1.0, math.nan)
        written = (numbers - shift) / factor
        return np.where(np.abs(written - written.round(6)) < 1e-9, written.round(6), written)

    def is_valid(self, numbers: Array) -> Mask:
        if self.kind == "dof":
            return numbers > 0
        if self.kind == "standard":
            return ~(numbers <= 0) & ~np.isinf(numbers)
        if self.kind == "reading":
            return ~np.isinf(numbers)
        return np.isfinite(numbers) & ((numbers >= 0) | (self.kind == "value"))

    @property
    def requirement(self) -> str:
        kinds = {
            "dof": "above zero",
            "standard": "above zero",
            "u": "zero or more",
            "component": "zero or more",
        }
        return f"a number that is {kinds.get(self.kind, 'finite')}"


def _distance(first: float, second: float) -> float:
    """The factor between two sizes. It is NaN if one is unknown or zero."""
    return max(abs(first / second), abs(second / first)) if first and second else math.nan


def as_column(setting: Setting, found: float | Amount) -> tuple[Setting, Array]:
    """One row of a setting. An amount is kept whole until the row's values are known."""
    if isinstance(found, Amount):
        return replace(setting, amount=found, unit=None), np.ones(1)
    return setting, np.array([found])


def overrides(columns: Mapping[Setting, Array]) -> dict[int, Override]:
    """`columns` hold numbers in each variable's own unit."""
    result: defaultdict[int, Override] = defaultdict(Override)
    readings: defaultdict[int, dict[int, Array]] = defaultdict(dict)
    standards = {(s.index, s.position): own for s, own in columns.items() if s.kind == "standard"}
    for setting, numbers in columns.items():
        part = setting.position if setting.kind == "component" else None
        if setting.amount:
            result[setting.index].amounts[part] = setting.amount
        if setting.kind == "reading":
            standard = standards.get((setting.index, setting.position), np.ones(1))
            # A response that lacks its internal standard must fail, and not just drop out.
            ratios = np.where(np.isnan(standard) & np.isfinite(numbers), np.inf, numbers / standard)
            readings[setting.index][setting.position] = ratios
        elif setting.kind in ("u", "component"):
            result[setting.index].u[part] = numbers
        elif setting.kind != "standard":
            setattr(result[setting.index], setting.kind, numbers)
    for index, series in readings.items():
        result[index].readings = np.stack([series[number] for number in sorted(series)], axis=1)
    return dict(result)


def row_value(setting: Setting, columns: Mapping[Setting, Array], row: int) -> float:
    """The row's value of the setting's variable, which a relative amount follows."""
    for kind in ("value", "reading"):
        given = [c[row] for t, c in columns.items() if t.index == setting.index and t.kind == kind]
        if known := [float(number) for number in given if not math.isnan(number)]:
            return sum(known) / len(known)
    return setting.variable.value
