"""Numbers from outside the spec: what `m [mg]`, `u(m)`, `dof(m)`, `u(m.balance)` and `m_1` set."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import Array, Mask
from engine.expressions.syntax import canonical
from engine.model import MeasurementModel, Variable
from engine.model.estimates import Override, takes_readings
from engine.problems import Refusal, closest, listing, quoted
from engine.tables.cells import folded, split_header
from engine.units import Unit
from engine.units.amounts import split_number

Kind = Literal["value", "u", "dof", "component", "reading"]

_CALL = re.compile(r"(u|U|[dD][oO][fF]|nu|ν) ?\( ?(.+?) ?\)")
_READING = re.compile(r"(.+)_([0-9]{1,5})")
_INFINITE = ("inf", ".inf", "+inf", "infinity", "∞")


@dataclass(frozen=True, eq=False)
class Target:
    """What one column of a batch, or one `--set`, replaces."""

    index: int
    variable: Variable
    kind: Kind
    position: int = 0  # of the component, or the number of the reading
    unit: Unit | None = None

    @property
    def is_value(self) -> bool:
        return self.kind in ("value", "reading")

    @property
    def in_percent(self) -> bool:
        return self.is_value and str(self.unit or self.variable.scale.unit).startswith("%")

    def read_text(self, text: str, value: float) -> float:
        """A cell that is more than a number, in the column's unit: `inf`, `5 mg` or `0.1 %`."""
        scale = self.variable.scale
        if self.kind == "dof":
            number, rest = (math.inf, "") if text.casefold() in _INFINITE else split_number(text)
            if rest:
                raise Refusal(
                    "bad-cell", f"{quoted(text)} is not a number", "write a number, or inf"
                )
            return number
        if self.unit is not None and split_number(text)[1]:
            raise Refusal(
                "bad-cell", f"{quoted(text)} is not a number", "the header gives the unit"
            )
        if self.is_value:
            return scale.value(text, self.variable.value)
        return float(scale.amount(text).at(np.array(value)))

    def converted(self, numbers: Array) -> Array:
        if self.unit is None:
            return numbers
        if self.is_value:
            return self.variable.scale.convert(numbers, self.unit, self.variable.value)
        return numbers * self.variable.scale.factor_from(self.unit)

    def is_valid(self, numbers: Array) -> Mask:
        if self.kind == "dof":
            return numbers > 0
        if self.kind == "reading":
            return ~np.isinf(numbers)
        return np.isfinite(numbers) & ((numbers >= 0) | (self.kind == "value"))

    @property
    def requirement(self) -> str:
        kinds = {"dof": "above zero", "u": "zero or more", "component": "zero or more"}
        return f"a number that is {kinds.get(self.kind, 'finite')}"


class Targets:
    """Finds what a header means in one model."""

    def __init__(self, model: MeasurementModel) -> None:
        self._model = model
        self._inputs = {item.name: item for item in model.inputs}
        self._constants = {v.name: i for i, v in enumerate(model.variables) if not v.components}
        self._joint = {index for group in model.joint for index, _ in group.members}

    @property
    def names(self) -> list[str]:
        return [*self._inputs, *self._constants]

    def find(self, header: str) -> Target | None:
        """None for a header that names nothing; a refusal for one that cannot be obeyed."""
        text, unit = split_header(header)
        found = self._meaning(canonical(text))
        if found is None:
            return None
        index, kind, position = found
        variable = self._model.variables[index]
        if unit is None:
            return Target(index, variable, kind, position)
        if kind == "dof":
            raise _refusal("degrees of freedom have no unit", f"remove [{unit}]")
        target = Target(index, variable, kind, position, variable.scale.read_unit(unit))
        target.converted(np.empty(0))  # refuses a unit of another kind
        return target

    def near_miss(self, header: str) -> str | None:
        """The header that `header` may have been meant as."""
        text = canonical(split_header(header)[0])
        bare = re.sub(r" ?(\([^()]*\)|/ ?\S+)$", "", text)
        spellings = {form.format(n): n for n in self.names for form in ("{}", "u({})", "dof({})")}
        loose = {_letters(spelling): spelling for spelling in spellings}
        if bare != text and bare in spellings:
            return f"{bare} [{text[len(bare) :].strip(' ()/')}]"
        if _letters(text) in loose:
            return loose[_letters(text)]
        if (reading := re.fullmatch(r"(.+?)[ _.-]?([0-9]+)", text)) and _letters(
            reading[1]
        ) in loose:
            return f"{loose[_letters(reading[1])]}_{reading[2]}"
        return closest(text, [name for name in spellings if len(name) > 3], cutoff=0.8)

    def check_together(self, targets: Sequence[tuple[str, Target]]) -> None:
        """Refuse headers that repeat or contradict each other."""
        seen: defaultdict[int, dict[tuple[Kind, int], str]] = defaultdict(dict)
        for header, target in targets:
            others = seen[target.index]
            for (kind, position), other in others.items():
                kinds = {kind, target.kind}
                if (kind, position) == (target.kind, target.position) or kinds in (
                    {"u", "component"},
                    {"u", "reading"},
                    {"dof", "reading"},
                ):
                    message = f"{quoted(other)} and {quoted(header)} both set the same thing"
                    raise _refusal(message, "keep one of them")
            others[target.kind, target.position] = header
        with_readings = {target.index for _, target in targets if target.kind == "reading"}
        for index in with_readings:
            variable = self._model.variables[index]
            has_series = any(component.readings for component in variable.components)
            if has_series and not variable.is_mean and ("value", 0) not in seen[index]:
                raise _refusal(
                    f"the spec's value of {variable.name} is not the mean of its readings, so a "
                    "row's readings do not say what its value is",
                    f"add a column {variable.name}, or remove 'value' from the spec",
                )
        for group in self._model.joint:
            members = [index for index, _ in group.members]
            counts = {sum(kind == "reading" for kind, _ in seen[index]) for index in members}
            if group.correlation is None and len(counts) > 1:
                names = listing(self._model.variables[index].name for index in members)
                raise _refusal(f"{names} are read simultaneously", "give each as many readings")

    def _meaning(self, text: str) -> tuple[int, Kind, int] | None:
        if text in self._constants:
            return self._constants[text], "value", 0
        if text in self._inputs:
            return self._stated(text), "value", 0
        if call := _CALL.fullmatch(text):
            return self._uncertainty(call[1], call[2])
        reading = _READING.fullmatch(text)
        if reading is None or reading[1] not in self._inputs:
            return None
        item = self._inputs[reading[1]]
        index = item.responses if item.variable is None else item.variable
        variable = None if index is None else self._model.variables[index]
        takers = [c for c in variable.components if takes_readings(c, variable)] if variable else []
        if index is None or len(takers) != 1:
            message = f"{text} is a reading of {item.name}, which has no one series to replace"
            raise _refusal(message, f"give {item.name} 'readings' in the spec, or rename this")
        return index, "reading", int(reading[2])

    def _stated(self, name: str) -> int:
        index = self._inputs[name].variable
        if index is None:
            message = f"{name} is read from a calibration, which gives its value and uncertainty"
            raise _refusal(message, f"give a sample's responses as {name}_1, {name}_2, ...")
        return index

    def _uncertainty(self, function: str, name: str) -> tuple[int, Kind, int] | None:
        if function == "U":
            return None
        if name in self._constants:
            raise _refusal(f"{name} is an exact constant", "move it to 'inputs' in the spec")
        if name in self._inputs:
            index = self._stated(name)
            if function != "u" and index in self._joint:
                raise _refusal(
                    f"{name} shares its dof with its simultaneous readings", "remove this"
                )
            return index, "u" if function == "u" else "dof", 0
        owner = max((n for n in self._inputs if name.startswith(f"{n}.")), key=len, default=None)
        if owner is None:
            return None
        item = self._inputs[owner]
        index = item.responses if item.responses is not None else self._stated(owner)
        titles = [component.name for component in self._model.variables[index].components]
        wanted = name[len(owner) + 1 :]
        for position, title in enumerate(titles):
            if function == "u" and folded(canonical(title)) == folded(wanted):
                return index, "component", position
        fix = f"write {listing((f'u({owner}.{title})' for title in titles), 'or')}"
        raise _refusal(f"{function}({name}) is not the u of a component of {owner}", fix)


def overrides(columns: Mapping[Target, Array]) -> dict[int, Override]:
    """`columns` hold numbers in each variable's own unit."""
    result: defaultdict[int, Override] = defaultdict(Override)
    readings: defaultdict[int, dict[int, Array]] = defaultdict(dict)
    for target, numbers in columns.items():
        if target.kind == "reading":
            readings[target.index][target.position] = numbers
        elif target.kind == "component":
            result[target.index].components[target.position] = numbers
        else:
            setattr(result[target.index], target.kind, numbers)
    for index, series in readings.items():
        result[index].readings = np.stack([series[number] for number in sorted(series)], axis=1)
    return dict(result)


def row_value(target: Target, columns: Mapping[Target, Array], row: int) -> float:
    """The row's value of the target's variable, which a relative amount follows."""
    for kind in ("value", "reading"):
        given = [c[row] for t, c in columns.items() if t.index == target.index and t.kind == kind]
        if known := [float(number) for number in given if not math.isnan(number)]:
            return sum(known) / len(known)
    return target.variable.value


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()


def _refusal(message: str, fix: str) -> Refusal:
    return Refusal("bad-column", message, fix)
