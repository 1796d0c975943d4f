"""A batch's table, read in chunks of numbers."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np
import orjson

from engine.arrays import Array
from engine.headers.head import Head
from engine.headers.settings import Setting, row_value
from engine.numerals import DecimalMark
from engine.problems import Problem, Refusal
from engine.tables.cells import Cell, Line, Notation, TableFile, cell_at, is_blank, plain
from engine.tables.footers import TAIL, LeftOut, Totals, find_footer
from engine.tables.record import footer_doubt, left_out

_ORDINARY = {mark: f"-+0123456789{mark}eE\n".encode() for mark in ".,"}
_DOUBTFUL_COMMA = re.compile(r"^[-+]?[1-9][0-9]{0,2},[0-9]{3}$", re.MULTILINE)


@dataclass(frozen=True)
class Chunk:
    lines: Sequence[int]
    cells: list[Sequence[Cell]]  # by column, as they were
    numbers: dict[int, Array]  # of the columns that are used, as they were written
    columns: dict[Setting, Array]  # the same, in the spec's units
    errors: list[str | None]
    ordinary: set[int]  # the columns whose text is all plain numbers


class BatchReader:
    def __init__(self, table: TableFile, head: Head, mark: DecimalMark | None = None) -> None:
        self.table, self.header, self.settings = table, head.header, head.settings
        self._head, self._totals = head, dict.fromkeys(head.settings, Totals())
        self.left_out: list[LeftOut] = []
        self._doubts: list[Problem] = []
        used = [
            (line, [cell_at((line, cells), i) for i in self.settings]) for line, cells in head.data
        ]
        self.notation = Notation.of(used, table.delimiter, mark)
        if not (self.notation.has_commas or self.notation.has_points):
            self.notation = Notation.of(head.data, table.delimiter, mark)

    def questions(self) -> list[Problem]:
        """Those that the rows raised, once all are read."""
        places = self._head.places
        asked = (p for column, s in self.settings.items() for p in s.questions(places[column]))
        return [*self._doubts, *asked]

    def _row_groups(self, size: int) -> Iterator[list[Line]]:
        """The last rows are held back until it is known whether they sum up the others."""
        source = chain(self._head.data, self.table.rows)
        earlier, held = list[Line](), list(islice(source, TAIL))
        while more := list(islice(source, size)):
            earlier, held = (rows := held + more)[:-TAIL], rows[-TAIL:]
            yield earlier
        footer = find_footer(earlier, held, self._totals, self.notation)
        self.left_out = left_out(self.table, held, footer)
        fix = (
            "delete it if it is a summary; if it is a sample, move it up or label it like "
            "the others"
        )
        self._doubts += footer_doubt(self.table, footer, fix)
        if rest := held[: len(held) - len(footer.holds)]:
            yield rest

    def chunks(self, size: int) -> Iterator[Chunk]:
        for rows in self._row_groups(size):
            errors: list[str | None] = [None] * len(rows)
            lines, records = [row[0] for row in rows], [row[1] for row in rows]
            width = len(self.header)
            if set(map(len, records)) != {width}:
                records = [self._fitted(cells, row, errors) for row, cells in enumerate(records)]
            flat = list(chain.from_iterable(records))  # several times faster than zip(*records)
            chunk = Chunk(lines, [flat[i::width] for i in range(width)], {}, {}, errors, set())
            # Values come first, as a relative uncertainty follows them.
            for index in sorted(self.settings, key=lambda i: not self.settings[i].is_value):
                self._read_column(index, chunk)
            yield chunk

    def _fitted(self, cells: Sequence[Cell], row: int, errors: list[str | None]) -> Sequence[Cell]:
        width = len(self.header)
        if all(map(is_blank, cells[width:])):
            return [*cells[:width], *[""] * (width - len(cells))]
        extra = ", ".join(repr(str(cell)) for cell in cells[width:])
        errors[row] = (
            "the row has more cells than the header, as when a decimal comma splits a number: "
            + extra
        )
        return cells[:width]

    def _read_column(self, index: int, chunk: Chunk) -> None:
        setting, cells = self.settings[index], chunk.cells[index]
        numbers = self._ordinary(cells)
        if numbers is None:
            numbers = np.full(len(cells), np.nan)
        elif isinstance(cells[0], str):
            chunk.ordinary.add(index)
        # What is left is the unusual cells and the bad ones.
        for row in np.flatnonzero(~np.isfinite(numbers) | ~setting.is_valid(numbers)).tolist():
            try:
                numbers[row] = self._unusual(cells[row], setting, chunk, row)
            except Refusal as refusal:
                numbers[row] = np.nan
                self._fail(chunk, row, index, refusal)
        chunk.numbers[index] = numbers
        self._totals[index] = self._totals[index].plus(numbers)
        chunk.columns[setting] = setting.converted(numbers)
        if index in self._head.unit_columns:
            chunk.columns[setting] = self._in_own_units(index, numbers, chunk)

    def _in_own_units(self, index: int, numbers: Array, chunk: Chunk) -> Array:
        setting, values = self.settings[index], np.full(len(numbers), np.nan)
        units = np.array([plain(cell) for cell in chunk.cells[self._head.unit_columns[index]]])
        for text in np.unique(units).tolist():
            rows = np.flatnonzero(units == text)
            try:
                if not text:
                    raise Refusal("bad-cell", "its unit is missing", "")
                unit = setting.variable.scale.read_unit(text, setting.notes)
                values[rows] = replace(setting, unit=unit).converted(numbers[rows])
            except Refusal as refusal:
                for row in rows.tolist():
                    self._fail(chunk, row, index, refusal)
        return values

    def _ordinary(self, cells: Sequence[Cell]) -> Array | None:
        """A whole column at once, if it holds nothing but plain numbers."""
        mark = self.notation.mark
        if type(cells[0]) is float and set(map(type, cells)) == {float}:
            return np.array(cells)
        with suppress(TypeError, ValueError):
            text = "\n".join(cells)  # type: ignore[arg-type]
            is_sure = mark == "." or self.notation.semicolons or not _DOUBTFUL_COMMA.search(text)
            if is_sure and not text.encode().translate(None, _ORDINARY[mark]):
                numbers = _floats(text.replace(",", "."))
                return numbers if len(numbers) == len(cells) else None
        return None

    def _unusual(self, cell: Cell, setting: Setting, chunk: Chunk, row: int) -> float:
        if setting.kind in ("reading", "standard") and is_blank(cell):
            return np.nan
        try:
            number = self.notation.number(cell, setting.in_percent)
        except Refusal as refusal:
            if refusal.code != "bad-cell" or is_blank(cell):
                raise
            try:
                number = setting.read_text(plain(cell), row_value(setting, chunk.columns, row))
            except Refusal as other:
                raise refusal if other.code in ("not-a-number", "unknown-unit") else other from None
        if not setting.is_valid(np.array(number)):
            raise Refusal("bad-cell", f"it is {plain(cell)}, and must be {setting.requirement}", "")
        return number

    def _fail(self, chunk: Chunk, row: int, index: int, refusal: Refusal) -> None:
        name = f"{plain(self.header[index])} in {self.table.cell_name(chunk.lines[row], index)}"
        reason = f"{name}: {refusal.message}"
        if refusal.code == "ambiguous-number":
            how = "'decimal: {}'" if self._head.in_spec else "--decimal {}"
            reason += f" (say which with {how.format('comma')} or {how.format('point')})"
        chunk.errors[row] = f"{chunk.errors[row]}; {reason}" if chunk.errors[row] else reason


def _floats(lines: str) -> Array:
    """JSON's reader is the faster, but knows no `.5`, `+1`, `007` or empty cell."""
    try:
        return np.fromiter(orjson.loads("[" + lines.replace("\n", ",") + "]"), float)
    except ValueError:
        return np.array([part or "nan" for part in lines.split("\n")], float)
