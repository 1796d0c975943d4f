"""Numbers from outside the spec, from a batch or `--set`, that replace a variable's own."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from engine.model.estimates import Override
from engine.model.parts import Variable
from engine.notation.numerals import is_infinite, split_number
from engine.notation.units import Unit
from engine.notation.units.amounts import parse_amount
from engine.notation.units.notes import Notes
from engine.support.arrays import Array, Mask
from engine.support.problems import Location, Problem, Refusal, quoted

Aspect = Literal["value", "u", "dof", "component", "reading", "standard"]


@dataclass(frozen=True, eq=False)
class Setting:
    """What one column of a batch, or one `--set`, replaces."""

    index: int
    variable: Variable
    kind: Aspect
    position: int = 0  # of the component, or the number of the reading
    unit: Unit | None = None
    share: float | None = None  # of the row's value that 1 stands for, as under `u(m) [%]`
    notes: Notes = field(default_factory=Notes)

    def __post_init__(self) -> None:
        self.notes.quantity = self.variable.name

    def questions(self, place: Location) -> list[Problem]:
        return [doubt.at(place) for doubt in self.notes.doubts.values()]

    @property
    def is_value(self) -> bool:
        return self.kind in ("value", "reading")

    @property
    def in_percent(self) -> bool:
        own = self.variable.scale.unit if self.is_value else ""
        return self.share == 0.01 or str(self.unit or own).startswith("%")

    def read_text(self, text: str, value: float, in_table: bool = False) -> float:
        """Reads a text such as `inf`, `5 mg` or `0.1 %` as a number in the spec's unit."""
        scale = self.variable.scale
        if self.kind == "dof":
            number, rest = (math.inf, "") if is_infinite(text) else split_number(text)
            if rest:
                raise Refusal(
                    "bad-cell", f"{quoted(text)} is not a number", "write a number, or inf"
                )
            return number
        if self.share or (self.unit and not in_table):
            number, rest = split_number(text)
            if rest:
                message = f"{quoted(text)} is not a number"
                raise Refusal("bad-cell", message, "the header gives the unit")
            return float(self.converted(np.array([number]))[0])
        if self.is_value:
            return scale.value(text, self.notes, math.nan)
        amount = parse_amount(text, scale, self.notes)
        if amount.share and not amount.absolute and not value:
            message = f"{quoted(text)} is a share of a value of zero"
            raise Refusal("ambiguous-amount", message, "state it in the input's unit")
        return float(amount.at(np.array(value)))

    def converted(self, numbers: Array, unit: Unit | None = None) -> Array:
        """Converts numbers into the spec's unit, from `unit` or else from the header's."""
        scale, unit = self.variable.scale, unit or self.unit
        if unit is None:
            return numbers
        if self.share or self.kind == "dof":
            raise Refusal("bad-cell", f"it cannot be in {unit}", "write a plain number")
        if not self.is_value:
            return numbers * scale.factor_from(unit, self.notes)
        example = next((float(x) for x in numbers[:100] if math.isfinite(x)), math.nan)
        notes = self.notes if math.isfinite(example) else Notes()
        factor, shift = scale.restatement(unit, notes, example, math.nan)
        return numbers * factor + shift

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


def overrides(columns: Mapping[Setting, Array]) -> dict[int, Override]:
    """`columns` hold numbers in each variable's own unit."""
    result: defaultdict[int, Override] = defaultdict(Override)
    readings: defaultdict[int, dict[int, Array]] = defaultdict(dict)
    standards = {(s.index, s.position): own for s, own in columns.items() if s.kind == "standard"}
    for setting, numbers in columns.items():
        part = setting.position if setting.kind == "component" else None
        if setting.share:
            numbers = numbers * setting.share
            result[setting.index].relative.add(part)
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
