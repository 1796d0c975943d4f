"""One column of a batch, as the numbers that it sets."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.compiler.amounts.standalone import OwnGraph
from engine.compiler.overrides.settings import Setting, row_value
from engine.documents.tables.cells import Cell, Formatted, is_blank, plain
from engine.documents.tables.chunks import Chunk
from engine.documents.tables.column_units import ColumnUnits
from engine.documents.tables.notation import Numbers, no_number
from engine.documents.tables.reader import Table
from engine.model.parts import MeasurementModel
from engine.notation.grammar.amount import Amount
from engine.notation.units.notes import Doubt
from engine.support.arrays import Array
from engine.support.problems import Refusal, quoted

_NO_NUMBER = ("not-a-number", "unknown-unit", "unknown-name", "unknown-function", "equation-syntax")


class BatchColumn:
    def __init__(
        self,
        table: Table,
        column: int,
        settings: Mapping[int, Setting],
        unapplied: set[str],
        model: MeasurementModel,
    ) -> None:
        setting = self.setting = settings[column]
        self.column, scale = column, setting.variable.scale
        # Readings share a column of units. A value and its u may not, so each has its own.
        related = [
            i
            for i, own in settings.items()
            if (own.index, own.kind) == (setting.index, setting.kind)
        ]
        self.units = ColumnUnits(
            table,
            column,
            setting.unit,
            scale,
            setting.notes,
            setting.converted,
            setting.in_percent,
            related,
            unapplied,
        )
        if setting.amount or setting.kind == "dof":
            self.units.beside = None
        self._is_in_spec_unit = not (setting.unit or setting.amount) and self.units.beside is None
        self.has_converted_cells = self.has_bare_cells = False
        self.amounts: dict[int, Amount] = {}  # of the last chunk's cells that follow their row
        self._model, self._notation = model, table.notation

    def read(self, chunk: Chunk, known: Mapping[Setting, Array]) -> tuple[Array, Array]:
        """Its numbers as the output repeats them, and in the spec's unit. NaN for a refused cell.

        `known` has the rows' values, which a relative uncertainty follows.
        """
        setting, read, cells = self.setting, chunk.numbers[self.column], chunk.cells(self.column)
        amounts = {} if setting.is_value else self._amounts(read, cells, known)
        written = read.values.copy()
        written[list(amounts)] = np.nan
        units = {place: unit for place, unit in read.units.items() if place not in amounts}
        values = self.units.restated(chunk, Numbers(written, units, read.refusals))
        values[list(amounts)] = list(amounts.values())
        for place in np.flatnonzero(~setting.is_valid(values)).tolist():
            message = f"it is {plain(cells[place])}, and must be {setting.requirement}"
            read.refusals.setdefault(place, Refusal("bad-cell", message, ""))
        values[list(read.refusals)] = written[list(read.refusals)] = np.nan
        is_unnamed = not setting.variable.scale.has_unit or (
            setting.unit and not setting.unit.powers
        )
        if setting.is_value and is_unnamed:
            self._check_scaled(written, values)
        is_converted = bool((np.abs(values - written) > 0).any())
        # A u may well be in mg beside a value in g, if its own cells say so.
        is_shared = setting.is_value or self.units.beside is not None
        self.has_converted_cells |= is_converted and is_shared and not setting.unit
        if self._is_in_spec_unit:
            # Beside a value of 10 %, a u of 0.2 % is hardly a share of it.
            has_share = "%" in read.units.values() and not setting.variable.scale.unit.dimension
            self.has_bare_cells |= has_share or np.isfinite(written).sum() > len(units)
            return values, values
        # Under a header's unit, a cell with another one is repeated as its text.
        written[[i for i, unit in units.items() if unit != "%" or not setting.in_percent]] = np.nan
        return written, values

    def ask_about_unit(self) -> None:
        message = f"{quoted(self.units.title)} is not in the unit of the column or cells beside it"
        fix = "give each of the input's columns a unit in [ ]; write a share as 2 % of value"
        self.setting.notes.ask(Doubt("header-unit", message, fix))

    def _amounts(
        self, read: Numbers, cells: Sequence[Cell], known: Mapping[Setting, Array]
    ) -> dict[int, float]:
        """The cells that say more than a number, as `2 %` or `inf` do, in the spec's unit."""
        setting, found, self.amounts = self.setting, {}, {}
        for place in sorted({*read.units, *read.refusals}):
            cell, unit, refused = cells[place], read.units.get(place), read.refusals.get(place)
            is_settled = (
                refused.code != "bad-cell" if refused else unit == "%" and setting.in_percent
            )
            if is_settled or is_blank(cell):
                continue
            text = plain(cell) if isinstance(cell, str) else f"{float(read.values[place])!r} {unit}"
            try:
                found[place] = self._size(text if unit else plain(cell), place, known)
                read.refusals.pop(place, None)
            except Refusal as refusal:
                if not isinstance(cell, Formatted):  # whose text may be mere decoration
                    is_vague = refusal.code in _NO_NUMBER
                    found[place], read.refusals[place] = (
                        np.nan,
                        no_number(cell) if is_vague else refusal,
                    )
        return found

    def _size(self, text: str, row: int, known: Mapping[Setting, Array]) -> float:
        setting, value = self.setting, row_value(self.setting, known, row)
        read = setting.read(text, value, self._model, self._notation.mark_of)
        if not isinstance(read, Amount):
            return read
        if any(isinstance(own, OwnGraph) and any(own.names) for _, own in read.formulas):
            message = f"{quoted(text)} names a quantity, but a cell sees only its own row's value"
            raise Refusal("bad-cell", message, "write 'of value', or put the formula in the spec")
        if read.share and not read.absolute and not value:
            message = f"{quoted(text)} is a share of a value of zero"
            raise Refusal("ambiguous-amount", message, "state it in the input's unit")
        self.amounts[row] = read
        return float(read.at(np.array(value)))

    def _check_scaled(self, written: Array, values: Array) -> None:
        """3.1 under `x [mg/kg]` is 3.1e-6. That is hardly meant if the spec has 3.0 and no unit."""
        variable, row = self.setting.variable, int(np.isfinite(values).argmax())
        usual, given, converted = abs(variable.value), abs(written[row]), abs(values[row])
        is_nearer = (usual**2 > given * converted) == (given > converted)
        if abs(given - converted) > 0 and usual > 0 and is_nearer:
            message = f"{written[row]:g} is converted to {values[row]:g}, far from the spec's value"
            fix = f"give {variable.name} and the column one unit; for a plain ratio, 'unit: 1'"
            self.setting.notes.ask(Doubt("header-unit", message, fix))
