"""A batch's table, read in chunks of numbers."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from engine.arrays import Array
from engine.headers.matching import match_headers
from engine.headers.meanings import Headers
from engine.headers.settings import Setting, row_value
from engine.numerals import DecimalMark
from engine.problems import Location, Refusal, SpecError
from engine.tables.cells import Cell, Line, Notation, TableFile, is_blank, plain

_SAMPLE_ROWS = 1000  # searched for the header and the decimal mark
_ORDINARY = {".": re.compile(r"[-+0-9.eE\n]*"), ",": re.compile(r"[-+0-9,eE\n]*")}
_DOUBTFUL_COMMA = re.compile(r"^[-+]?[1-9][0-9]{0,2},[0-9]{3}$", re.MULTILINE)


@dataclass(frozen=True)
class Chunk:
    lines: Sequence[int]
    cells: list[Sequence[Cell]]  # by column, as they were
    numbers: dict[int, Array]  # of the columns that are used, as they were written
    columns: dict[Setting, Array]  # the same, in the spec's units
    errors: list[str | None]


class BatchReader:
    def __init__(self, table: TableFile, known: Headers, mark: DecimalMark | None = None) -> None:
        self.table, sample = table, list(islice(table.rows, _SAMPLE_ROWS))
        if not sample:
            raise _empty(table, "the table is empty")
        self.title_rows = _header_position(sample[:50], known)
        row, data = sample[self.title_rows], sample[self.title_rows + 1 :]
        width = len(row[1]) if table.delimiter else max(len(cells) for _, cells in [row, *data])
        self.header = [*map(str, row[1]), *[""] * (width - len(row[1]))]
        self.settings, self.warnings = match_headers(
            [plain(cell) for cell in self.header], known, lambda column: table.place(row, column)
        )
        self.places = {column: table.place(row, column) for column in self.settings}
        if not data:
            raise _empty(table, "the table has a header but no rows")
        used = [(line, [cells[i] for i in self.settings if i < len(cells)]) for line, cells in data]
        self.notation = Notation.of(used, table.delimiter, mark)
        if not (self.notation.has_commas or self.notation.has_points):
            self.notation = Notation.of(data, table.delimiter, mark)
        self._rows = chain(data, table.rows)

    def chunks(self, size: int) -> Iterator[Chunk]:
        while rows := list(islice(self._rows, size)):
            errors: list[str | None] = [None] * len(rows)
            lines, records = zip(*rows, strict=True)
            if set(map(len, records)) != {len(self.header)}:
                records = tuple(
                    self._fitted(cells, row, errors) for row, cells in enumerate(records)
                )
            chunk = Chunk(lines, list(zip(*records, strict=True)), {}, {}, errors)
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
        # What is left is the unusual cells and the bad ones.
        for row in np.flatnonzero(~np.isfinite(numbers) | ~setting.is_valid(numbers)).tolist():
            try:
                numbers[row] = self._unusual(cells[row], setting, chunk, row)
            except Refusal as refusal:
                numbers[row] = np.nan
                self._fail(chunk, row, index, refusal)
        chunk.numbers[index] = numbers
        chunk.columns[setting] = setting.converted(numbers)

    def _ordinary(self, cells: Sequence[Cell]) -> Array | None:
        """A whole column at once, if it holds nothing but plain numbers."""
        mark = self.notation.mark
        with suppress(TypeError, ValueError):
            text = "\n".join(cells)  # type: ignore[arg-type]
            is_sure = mark == "." or self.notation.semicolons or not _DOUBTFUL_COMMA.search(text)
            if _ORDINARY[mark].fullmatch(text) and is_sure:
                parts = text.replace(",", ".").split("\n")
                numbers = np.array(
                    [part or "nan" for part in parts] if "" in parts else parts, float
                )
                return numbers if len(numbers) == len(cells) else None
        return None

    def _unusual(self, cell: Cell, setting: Setting, chunk: Chunk, row: int) -> float:
        if setting.kind == "reading" and is_blank(cell):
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
            reason += " (say which with --decimal comma or --decimal point)"
        chunk.errors[row] = f"{chunk.errors[row]}; {reason}" if chunk.errors[row] else reason


def _header_position(rows: list[Line], known: Headers) -> int:
    """The first row that names the most; failing that, the first of the widest."""

    def names_something(cell: Cell) -> bool:
        try:
            return known.find(plain(cell)) is not None
        except Refusal:
            return True

    def score(position: int) -> tuple[int, int]:
        cells = rows[position][1]
        named = {plain(cell) for cell in cells if names_something(cell)}
        return len(named), sum(not is_blank(cell) for cell in cells)

    numeric = re.compile(r"[-+]?[0-9][0-9.,eE+-]*")
    first_data = next(
        (i for i, row in enumerate(rows) if i and any(numeric.fullmatch(plain(c)) for c in row[1])),
        len(rows),
    )
    best = max(range(first_data), key=score)
    return (
        best
        if score(best)[0]
        else max(range(len(rows)), key=lambda i: (score(i)[0] > 0, i == best))
    )


def _empty(table: TableFile, message: str) -> SpecError:
    fix = "give a header row, and one row for each sample"
    return Location(table.file).failure("bad-table", message, fix)
