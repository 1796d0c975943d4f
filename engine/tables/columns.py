"""Series of numbers from a table that is held whole, with no row lost or added unnoticed."""

import datetime
import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, takewhile

import numpy as np

from engine.arrays import Array
from engine.language.words import phrase
from engine.numerals import DecimalMark
from engine.problems import Problem, Refusal, SpecError, listing, quoted
from engine.tables.cells import (
    Cell,
    Line,
    Notation,
    TableFile,
    cell_at,
    column_letters,
    column_number,
    could_be_data,
    is_blank,
    is_numeric,
    is_reading,
    known_unit,
    number_and_unit,
    plain,
)
from engine.tables.finding import find_columns, matching, position
from engine.tables.footers import TAIL, LeftOut, Totals, find_footer, number_in
from engine.tables.layout import Layout, bare_unit, by_structure, is_rule
from engine.tables.record import footer_doubt, left_out
from engine.tables.stray_rows import filled_down, misfits

_MOST_PROBLEMS = 20
_RANGE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6})(?::([A-Z]{1,3})([1-9][0-9]{0,6}))?")


@dataclass(frozen=True)
class Selection:
    """The cells that hold a series: some columns of some rows."""

    table: TableFile
    layout: Layout
    columns: Sequence[int]
    rows: Sequence[Line]
    left_out: Sequence[LeftOut] = ()


class WholeTable:
    """A problem in the file is a SpecError, and one in the request a Refusal."""

    def __init__(self, table: TableFile, mark: DecimalMark | None = None) -> None:
        self.table, self.rows = table, list(table.rows)
        if not self.rows:
            raise Refusal("bad-table", f"{table.file} is empty", "check that it is the right file")
        self.notation = Notation.of(self.rows, table.delimiter, mark)
        has_commas = (("," in str(cell)) for _, row in self.rows for cell in row)
        if mark == table.delimiter == "," and not any(has_commas):
            message = "commas separate the cells of this file, so they split its numbers"
            raise Refusal("bad-table", message, "save it with semicolons", key="decimal")

    def columns(
        self, names: Sequence[str] | None, where: Mapping[str, str], warnings: list[Problem]
    ) -> Selection:
        layout, columns = find_columns(self.table, self.rows, names, warnings)
        rows, left = self._without_repeated_headers(layout, warnings)
        selection = self._less_footer(Selection(self.table, layout, columns, rows, left), warnings)
        if layout.header and self.table.delimiter:
            found = list(
                islice(misfits(self.table, layout.header[1], selection.rows), _MOST_PROBLEMS)
            )
            if errors := [problem for problem in found if problem.severity == "error"]:
                raise SpecError(errors)
            warnings += found
        for column in columns if layout.header else ():
            if unread := [i for i in layout.merged_with(column, rows) if i not in columns]:
                assert layout.header
                message = (
                    f"the numbers in column {listing(map(column_letters, unread))} have no header "
                    "of their own, and are not read"
                )
                fix = (
                    "if they are more readings, take them all with 'range'; if not, give them "
                    "a header"
                )
                warnings.append(
                    self.table.place(layout.header, column).warning("skipped-cells", message, fix)
                )
        return (
            self._less_footer(self._where(selection, where, warnings), warnings)
            if where
            else selection
        )

    def cells(self, text: str) -> Selection:
        """Just these cells. The header above them still gives their unit."""
        match = _RANGE.fullmatch(re.sub("[$ ]", "", text.upper()))
        if match is None:
            raise Refusal(
                "bad-value", f"{quoted(text)} is not a range", "write it as B4:B13", "range"
            )
        left, right = sorted(map(column_number, (match[1], match[3] or match[1])))
        top, bottom = sorted(map(int, (match[2], match[4] or match[2])))
        by_number = {self.table.row_of(row[0]): row for row in self.rows}
        if bottom > max(by_number) or right >= max(len(cells) for _, cells in self.rows):
            message = f"{self.table.file} ends before the end of {quoted(text)}"
            raise Refusal("bad-table", message, "end the range at the last reading", "range")
        rows = [by_number.get(number, (number, ())) for number in range(top, bottom + 1)]
        if top == bottom and left < right:
            return self._across(rows[0], left, right)
        above = [row for row in self.rows if row[0] < rows[0][0]]
        while above and is_reading(cell_at(above[-1], left)):
            above.pop()
        layout = by_structure([*above[-4:], (rows[0][0], [""] * left + [1.0])], left)
        return Selection(self.table, layout, range(left, right + 1), rows)

    def row(self, name: str, warnings: list[Problem]) -> Selection:
        """Readings across, in the row with this label or this number."""
        labelled = [
            row
            for row in self.rows
            if matching(_labels(row), name) and any(map(is_reading, row[1]))
        ]
        found = labelled or [row for row in self.rows if str(self.table.row_of(row[0])) == name]
        if len(found) != 1:
            labels = [
                quoted(plain(_labels(row)[0]))
                for row in self.rows
                if _labels(row) and any(map(is_reading, row[1]))
            ]
            message = (
                f"{self.table.file} has {'more than one' if found else 'no'} row {quoted(name)}"
            )
            fix = "give its number" + f", or its label: {listing(labels, 'or')}" * bool(
                labels and not found
            )
            raise Refusal("bad-table", message, fix, "row")
        selection = self._across(found[0], len(_labels(found[0])), len(found[0][1]) - 1)
        rows = list(selection.rows)
        while rows and is_blank(rows[-1][1][1]):
            rows.pop()
        return self._less_footer(replace(selection, rows=rows), warnings)

    def numbers(
        self, selection: Selection, column: int, in_percent: bool, may_lack: bool
    ) -> tuple[Array, dict[int, str]]:
        """NaN for an empty cell; and the unit of each cell that has its own."""
        table, title = selection.table, selection.layout.title(column)
        cells = [cell_at(row, column) for row in selection.rows]
        last = max((i for i, cell in enumerate(cells) if not is_blank(cell)), default=-1)
        if last < 0:
            message = f"{table.file} has no numbers under {quoted(title or column_letters(column))}"
            raise Refusal("bad-table", message, "check the column's name", key="column")
        values, units, problems = np.full(len(cells), np.nan), {}, []
        for place, cell in enumerate(cells[: last + 1]):
            if may_lack and is_blank(cell):
                continue
            try:
                if pair := number_and_unit(cell):
                    cell, units[place] = pair
                values[place] = self.notation.number(cell, in_percent)
            except Refusal as refusal:
                row = selection.rows[place]
                message = f"{table.cell_name(row[0], column)}: {refusal.message}"
                problems.append(table.place(row, column).error(refusal.code, message, refusal.fix))
                if len(problems) == _MOST_PROBLEMS:
                    break
        if problems:
            raise SpecError(problems)
        return values, units

    def _across(self, row: Line, first: int, last: int) -> Selection:
        """A row as a column, beside the headers that stand above its cells."""
        above = [r for r in self.rows if r[0] < row[0] and len(r[1]) > first + 1][-200:]
        heads = next((r for r in reversed(above) if _is_heading(r, first)), (0, ()))
        label = " ".join(plain(cell) for cell in _labels(row)[:1] if not is_blank(cell))
        units = [cell for cell in _labels(row)[1:] if known_unit(bare_unit(cell))]
        layout = Layout(0, (0, ["", label]), units=(0, ["", units[-1]]) if units else None)
        rows = [(i + 1, [cell_at(heads, i), cell_at(row, i)]) for i in range(first, last + 1)]
        return Selection(replace(self.table, across=row[0]), layout, [1], rows)

    def _without_repeated_headers(
        self, layout: Layout, warnings: list[Problem]
    ) -> tuple[list[Line], list[LeftOut]]:
        rows = self.rows[layout.start :]
        repeats = [row for row in rows if layout.header and row[1] == layout.header[1]]
        if not repeats:
            return rows, []
        message = "the header stands here again, and the rows on both sides are read as one table"
        fix = "if they are two tables, pick one with 'range'; if not, delete this row"
        warnings.append(self.table.place(repeats[0]).warning("suspect-value", message, fix))
        tops = [top[1] for top in (layout.header, layout.units) if top]
        left = [LeftOut(self.table.row_of(line), phrase("header")) for line, _ in repeats]
        return [row for row in rows if row[1] not in tops and not is_rule(row)], left

    def _less_footer(self, selection: Selection, warnings: list[Problem]) -> Selection:
        rows, table = selection.rows, selection.table
        earlier, tail = rows[:-TAIL], rows[-TAIL:]
        numeric = {i for _, cells in tail for i, cell in enumerate(cells) if is_reading(cell)}
        # The other columns of a long table would cost more than they tell.
        columns = numeric if len(rows) < 5000 and not table.across else selection.columns
        totals = {
            i: Totals().plus(
                np.array([number_in(cell_at(row, i), self.notation) for row in earlier])
            )
            for i in sorted(columns)
        }
        footer = find_footer(earlier, tail, totals, self.notation)
        warnings += footer_doubt(
            table, footer, "say which cells are the readings with 'range', or delete it"
        )
        left = [*selection.left_out, *left_out(table, rows, footer)]
        return replace(selection, rows=rows[: len(rows) - len(footer.holds)], left_out=left)

    def _where(
        self, selection: Selection, where: Mapping[str, str], warnings: list[Problem]
    ) -> Selection:
        rows = selection.rows
        is_kept = np.ones(len(rows), bool)
        for name, wanted in where.items():
            column = self._labelling(selection, name, "where")
            written = [self._label(cell_at(row, column)) for row in rows]
            labels, key = filled_down(written), self._label(wanted)
            if key not in labels:  # another letter case will do, unless it is another label
                key = next((label for label in labels if label.casefold() == key.casefold()), key)
            is_kept &= np.array(labels) == key
            if not is_kept.any():
                known = listing(map(quoted, dict.fromkeys(labels)), "or")
                message = (
                    f"no row of {self.table.file} is left with {quoted(wanted)} under "
                    f"{quoted(name)}"
                )
                raise Refusal("bad-table", message, f"choose {known}", "where")
            doubtful = (
                (
                    row,
                    "has no label, and is taken to go with the one above"
                    if not own
                    else "has nearly this label, and is not read",
                )
                for row, own, label in zip(rows, written, labels, strict=True)
                if (label == key and not own)
                or (label != key and label.casefold() == key.casefold())
            )
            for row, why in islice(doubtful, 1):
                fix = "write the same label in each of its rows"
                warnings.append(
                    self.table.place(row, column).warning("suspect-value", f"this row {why}", fix)
                )
        return replace(selection, rows=list(itertools.compress(rows, is_kept)))

    def labels(self, selection: Selection, name: str) -> list[str]:
        column = self._labelling(selection, name, "by")
        if column in selection.columns:
            raise Refusal("bad-table", "this is the readings' own column", "name another", "by")
        return filled_down(self._label(cell_at(row, column)) for row in selection.rows)

    def _labelling(self, selection: Selection, name: str, key: str) -> int:
        header = selection.layout.header
        found = matching(header[1], name) if header else []
        column = found[0] if len(found) == 1 else position(name)
        if column is None:
            titles = (
                listing((quoted(plain(c)) for c in header[1]), "or") if header else "a position"
            )
            message = f"{self.table.file} has no one column {quoted(name)}"
            raise Refusal("bad-table", message, f"choose {titles}", key)
        return column

    def _label(self, cell: Cell) -> str:
        """So that 10, 10.0 and 10,0 are one label, though 010 is another."""
        if isinstance(cell, datetime.datetime):
            return cell.isoformat(" ").removesuffix(" 00:00:00")
        number = number_in(cell, self.notation) if is_numeric(cell) else math.nan
        return (
            plain(cell)
            if math.isnan(number) or re.match("0[0-9]", plain(cell))
            else f"{number:.15g}"
        )


def _labels(row: Line) -> list[Cell]:
    return list(
        takewhile(
            lambda cell: is_blank(cell) or not (could_be_data(cell) or is_reading(cell)), row[1]
        )
    )


def _is_heading(row: Line, first: int) -> bool:
    texts = [plain(cell).removesuffix(".0") for cell in row[1][first : first + 2]]
    return texts == ["1", "2"] or not any(map(is_reading, row[1]))
