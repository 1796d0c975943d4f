"""One column of a batch, as the numbers that it sets."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Array
from engine.headers.settings import Setting, row_value
from engine.problems import Refusal, quoted
from engine.tables.cells import Cell, Formatted, is_blank, plain
from engine.tables.column_units import ColumnUnits
from engine.tables.notation import Numbers, no_number
from engine.tables.reader import Chunk, Table
from engine.units.notes import Doubt


class BatchColumn:
    def __init__(self, table: Table, column: int, setting: Setting) -> None:
        self.column, self.setting = column, setting
        scale, convert = setting.variable.scale, setting.converted
        self._units = ColumnUnits(
            table, column, setting.unit, scale, setting.notes, convert, setting.in_percent
        )
        if setting.share or setting.kind == "dof":
            self._units.beside = None
        self._is_in_spec_unit = not (setting.unit or setting.share) and self._units.beside is None
        self.has_converted_cells = self.has_bare_cells = False

    def read(self, chunk: Chunk, known: Mapping[Setting, Array]) -> tuple[Array, Array]:
        """Its numbers as the output repeats them, and in the spec's unit. NaN for a refused cell.

        `known` has the rows' values, which a relative uncertainty follows.
        """
        setting, read, cells = self.setting, chunk.numbers[self.column], chunk.cells(self.column)
        amounts = {} if setting.is_value else self._amounts(read, cells, known)
        written = read.values.copy()
        written[list(amounts)] = np.nan
        units = {place: unit for place, unit in read.units.items() if place not in amounts}
        values = self._units.restated(chunk, Numbers(written, units, read.refusals))
        values[list(amounts)] = list(amounts.values())
        for place in np.flatnonzero(~setting.is_valid(values)).tolist():
            message = f"it is {plain(cells[place])}, and must be {setting.requirement}"
            read.refusals.setdefault(place, Refusal("bad-cell", message, ""))
        values[list(read.refusals)] = written[list(read.refusals)] = np.nan
        if setting.is_value and not setting.variable.scale.has_unit:
            self._check_scaled(written, values)
        if self._is_in_spec_unit:
            self.has_converted_cells |= bool((np.abs(values - written) > 0).any())
            self.has_bare_cells |= np.isfinite(written).sum() > len(units)
            return values, values
        # Under a header's unit, a cell with another one is repeated as its text.
        written[[i for i, unit in units.items() if unit != "%" or not setting.in_percent]] = np.nan
        return written, values

    def ask_about_unit(self) -> None:
        taken = self.setting.variable.scale.unit.described
        message = f"{quoted(self._units.title)} is taken {taken}, unlike its value"
        self.setting.notes.ask(Doubt("header-unit", message, "give it a unit in [ ]"))

    def _amounts(
        self, read: Numbers, cells: Sequence[Cell], known: Mapping[Setting, Array]
    ) -> dict[int, float]:
        """The cells that say more than a number, as `2 %` or `inf` do, in the spec's unit."""
        setting, found = self.setting, {}
        for place in sorted({*read.units, *read.refusals}):
            cell, unit, refused = cells[place], read.units.get(place), read.refusals.get(place)
            is_settled = (
                refused.code != "bad-cell" if refused else unit == "%" and setting.in_percent
            )
            if is_settled or is_blank(cell):
                continue
            text = f"{float(read.values[place])!r} {unit}" if unit else plain(cell)
            try:
                found[place] = setting.read_text(
                    text, row_value(setting, known, place), in_table=True
                )
                read.refusals.pop(place, None)
            except Refusal as refusal:
                if not isinstance(cell, Formatted):  # whose text may be mere decoration
                    is_vague = refusal.code in ("not-a-number", "unknown-unit")
                    found[place], read.refusals[place] = (
                        np.nan,
                        no_number(cell) if is_vague else refusal,
                    )
        return found

    def _check_scaled(self, written: Array, values: Array) -> None:
        """3.1 under `x [mg/kg]` is 3.1e-6, hardly meant if the spec has 3.0 and no unit."""
        variable, row = self.setting.variable, int(np.isfinite(values).argmax())
        usual, given, converted = abs(variable.value), abs(written[row]), abs(values[row])
        is_nearer = (usual**2 > given * converted) == (given > converted)
        if abs(given - converted) > 0 and usual > 0 and is_nearer:
            message = (
                f"{written[row]:g} is converted to {values[row]:g}, as {variable.name} has no unit"
            )
            fix = f"give {variable.name} the column's unit, or 'unit: 1' if it is a plain ratio"
            self.setting.notes.ask(Doubt("header-unit", message, fix))
