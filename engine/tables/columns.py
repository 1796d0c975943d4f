"""Columns of numbers from a table: finding the header, and losing no row unnoticed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from engine import limits
from engine.numerals import DecimalMark
from engine.problems import Location, Problem, Refusal, SpecError, closest, listing, quoted
from engine.tables.cells import (
    Cell,
    Line,
    Notation,
    TableFile,
    folded,
    header_unit,
    is_blank,
    is_numeric,
    plain,
)
from engine.tables.stray_rows import stray_rows

_HEADER_ROWS = 100  # how far down a header is looked for
_MOST_PROBLEMS = 20
_NOT_A_HEADER = re.compile(
    r"[<>≤≥~=±]|#[A-Z]|[-+−]?[.,]?[0-9][^ ]*( ?[^ ]{1,5})?$|[-–—?*x.]+$"
    r"|(n\.?/?[adq]\.?|nan|-?inf|null|none|bdl|[lb]?lo[dq]|err(or?)?|missing)$"
    r"|(not detected|n[ãa]o detectado|ovld|over(load|range|flow))$"
    r"|.?.?[0-9]+[.,][0-9]+( \(.*)?\W?$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class NumberColumn:
    header: str
    values: list[float | None]  # None for an empty cell
    places: list[Line]


class WholeTable:
    """A whole table. A problem in the file is a SpecError, and one in the request a Refusal."""

    def __init__(self, table: TableFile, mark: DecimalMark | None = None) -> None:
        self.table, self.rows = table, list(islice(table.rows, limits.TABLE_ROWS + 1))
        self.warnings: list[Problem] = []
        if not self.rows:
            raise Refusal("bad-table", f"{table.file} is empty", "check that it is the right file")
        if len(self.rows) > limits.TABLE_ROWS:
            message = f"{table.file} has more than the limit of {limits.TABLE_ROWS} rows"
            raise Refusal("too-large", message, "give their mean, 's' and 'n' in the spec")
        self.notation = Notation.of(self.rows, table.delimiter, mark)
        if mark == table.delimiter == "," and not any(
            "," in str(c) for _, row in self.rows for c in row
        ):
            message = "commas separate the cells of this file, so they split its numbers"
            raise Refusal("bad-table", message, "save it with semicolons", key="decimal")

    def columns(self, names: Sequence[str] | None, in_percent: bool) -> list[NumberColumn]:
        """The named columns, or the only one. Several named columns may have empty cells."""
        start, indices = self._only_column() if names is None else self._named_columns(names)
        header = self.rows[start - 1][1] if start else []
        data = self.rows[start:]
        strays = list(islice(stray_rows(self.table, header, data), _MOST_PROBLEMS))
        problems = [problem for problem in strays if problem.severity == "error"]
        self.warnings += [problem for problem in strays if problem.severity == "warning"]
        columns = []
        for index in indices:
            name = plain(header[index]) if index < len(header) else ""
            cells = [cells[index] if index < len(cells) else "" for _, cells in data]
            last = max((i for i, cell in enumerate(cells) if not is_blank(cell)), default=-1)
            values: list[float | None] = []
            for position, (row, cell) in enumerate(zip(data, cells, strict=True)):
                if is_blank(cell) and (position > last or len(indices) > 1):
                    values.append(None)
                    continue
                try:
                    values.append(self.notation.number(cell, in_percent or "%" in name))
                except Refusal as refusal:
                    if not position and refusal.code == "bad-cell" and plain(cell)[:1].isalpha():
                        refusal.fix += f"; a unit goes in the header, as in {name} [g]"
                    message = f"{self.table.cell_name(row[0], index)}: {refusal.message}"
                    problems.append(
                        self.table.place(row, index).error(refusal.code, message, refusal.fix)
                    )
            if last < 0:
                message = f"{self.table.file} has no numbers under {quoted(name)}"
                raise Refusal("bad-table", message, "check the column's name", key="column")
            columns.append(NumberColumn(name, values, data))
        if problems:
            raise SpecError(problems[:_MOST_PROBLEMS])
        for column, index in zip(columns, indices, strict=True):
            self._warn_of_empty_cells(column, index)
        return columns

    def _named_columns(self, names: Sequence[str]) -> tuple[int, list[int]]:
        for position, row in enumerate(self.rows[:_HEADER_ROWS]):
            found = [_matches(row[1], name) for name in names]
            following = self.rows[position + 1 : position + 2]
            # A title may repeat the column's name; the header is the row nearest the data.
            if not all(found) or (following and all(_matches(following[0][1], n) for n in names)):
                continue
            for name, indices in zip(names, found, strict=True):
                if len(indices) > 1:
                    message = f"more than one column is called {quoted(name)}"
                    place = self.table.place(row, indices[1])
                    raise place.failure("bad-table", message, "rename one of them")
            return position + 1, [indices[0] for indices in found]
        headers = self._headers()
        missing = next((name for name in names if not _matches(headers, name)), names[0])
        near = closest(missing, headers)
        fix = f"its columns are {listing(map(quoted, headers))}" if headers else "it has no header"
        raise Refusal(
            "bad-table",
            f"{self.table.file} has no column {quoted(missing)}",
            f"did you mean {quoted(near)}?" if near else fix,
            key="column",
        )

    def _first_data_row(self) -> int:
        rows = enumerate(self.rows[:_HEADER_ROWS])
        first = next((i for i, (_, cells) in rows if any(map(is_numeric, cells))), 1)
        while first and all(map(_could_be_data, self.rows[first - 1][1])):
            first -= 1
        return first

    def _headers(self) -> list[str]:
        above = self.rows[: self._first_data_row() + 1]
        widest = max(reversed(above), key=lambda row: sum(not _could_be_data(c) for c in row[1]))
        return [plain(cell) for cell in widest[1] if not _could_be_data(cell)]

    def _only_column(self) -> tuple[int, list[int]]:
        start = self._first_data_row()
        rows = self.rows[max(start - 1, 0) :]
        filled = {i for _, cells in rows for i, cell in enumerate(cells) if not is_blank(cell)}
        if len(filled) > 1:
            headers = listing(map(quoted, self._headers()), "or")
            fix = f"choose {headers} with 'column'" if headers else "add a header, and 'column'"
            raise Refusal("bad-table", f"{self.table.file} has several columns", fix, key="column")
        if start > 1 and self.rows[start - 1][0] - self.rows[start - 2][0] == 1:
            header = plain(self.rows[start - 1][1][-1])
            self._warn(
                self.table.place(self.rows[start - 1]),
                f"{quoted(header)} was taken for the header, and what is above it for a title",
                "name the header with 'column' to confirm it",
            )
        leading = [plain(cells[0]).partition(" ") for _, cells in self.rows[start : start + 3]]
        if [first for first, _, rest in leading if rest] == ["1", "2", "3"]:
            message = f"{self.table.file} seems to have columns that are separated by spaces"
            raise Refusal("bad-table", message, "separate them with semicolons or tabs")
        return start, list(filled)

    def _warn_of_empty_cells(self, column: NumberColumn, index: int) -> None:
        if None in column.values:
            row, empty = column.places[column.values.index(None)], column.values.count(None)
            self._warn(
                self.table.place(row, index),
                f"{quoted(column.header)} has {len(column.values) - empty} numbers in "
                f"{len(column.values)} rows: {self.table.cell_name(row[0], index)} is empty",
                "fill in what is missing, if anything is",
            )

    def _warn(self, place: Location, message: str, fix: str) -> None:
        self.warnings.append(place.warning("skipped-cells", message, fix))


def _matches(cells: Sequence[Cell], name: str) -> list[int]:
    texts = [f"{cell:.15g}" if isinstance(cell, float) else plain(cell) for cell in cells]
    for spell in (plain, folded, lambda text: folded(header_unit(text)[0])):
        wanted = plain(name) if spell is plain else folded(name)
        if found := [index for index, text in enumerate(texts) if spell(text) == wanted]:
            return found
    return []


def _could_be_data(cell: Cell) -> bool:
    """Such as `<0.5`, `n.d.` or `#DIV/0!`: taking it for a header would lose a reading."""
    return not isinstance(cell, str) or is_blank(cell) or bool(_NOT_A_HEADER.match(plain(cell)))
