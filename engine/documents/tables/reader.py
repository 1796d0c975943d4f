"""The one reader of a table's rows, in chunks: for a series, for points and for a batch."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, dropwhile

from engine.documents.tables.cells import Line, cell_at, is_blank, is_numeric, plain
from engine.documents.tables.chunks import Chunk, in_runs
from engine.documents.tables.finding import label_column
from engine.documents.tables.labels import Label, labelled, picked
from engine.documents.tables.layout import Top, is_rule
from engine.documents.tables.neighbours import (
    SIDE_TITLE,
    Question,
    about_last_row,
    about_neighbours,
    columns_about,
)
from engine.documents.tables.notation import Notation
from engine.documents.tables.record import LeftOut
from engine.documents.tables.rows_above import RowsAbove, shape_of
from engine.documents.tables.summaries import TAIL, judge
from engine.documents.tables.summary_statistics import Totals, is_control, statistic_named
from engine.documents.tables.table_file import CellRange, TableFile
from engine.notation.numerals import DecimalMark
from engine.notation.units import Unit
from engine.support.language.words import phrase
from engine.support.problems import Location, Refusal, listing

_SAMPLE_ROWS = 1000
OVERFULL = "row has more cells than the header, as when a decimal comma splits a number"


@dataclass(frozen=True)
class Choice:
    """What the user says of a table, in a spec's keys or a batch's options."""

    range: CellRange | None = None
    where: Mapping[str, Label] = field(default_factory=dict)
    decimal: DecimalMark | None = None
    in_spec: bool = True
    lines: frozenset[int] | None = None  # If they are given, no other row is read.
    unit: Unit | None = None  # The table's column of units has given it to the spec already.

    def key(self, name: str) -> str:
        return f"'{name}'" if self.in_spec else f"--{name}"


class Table:
    """The rows under a header. `warnings` and `left_out` are whole once all are read."""

    def __init__(self, source: TableFile, top: Top, choice: Choice, is_series: bool) -> None:
        self.source, self.layout, self.columns = source, top.layout, top.columns
        self.choice, self.is_series = choice, is_series
        first = source.across or (top.layout.header[0] if top.layout.header else 0)
        # The text around the table: its preamble, and the remarks that end it.
        self.notes = [row for row in top.rows[: top.layout.start] if row[0] < first][-50:]
        self.first_rows = top.rows[top.layout.start :]
        self.left_out: list[LeftOut] = []
        self.warnings = list(top.warnings)
        self.may_end_early = False  # as rows of readings do
        self._asked: set[str] = set()
        # The columns that are read tell the decimal mark; failing that, the others do.
        sample = self.first_rows if is_series else self.first_rows[:_SAMPLE_ROWS]
        for cells in (
            (cell_at(row, i) for row in sample for i in self.columns),
            (cell for row in sample for cell in row[1]),
            (cell for row in top.rows[: top.layout.start] for cell in row[1]),
        ):
            self.notation = Notation.of(cells, source.delimiter, choice.decimal)
            if self.notation.has_commas or self.notation.has_points:
                break
        if source.encoding and source.encoding.is_doubtful:
            message = (
                f"the text is not UTF-8; {source.encoding_name} is assumed, though others fit too"
            )
            fix = f"state it with {choice.key('encoding')}"
            self.warnings.append(Location(source.file).warning("bad-encoding", message, fix))

    def chunks(self) -> Iterator[Chunk]:
        """A series, whose rows are all at hand, comes as one chunk."""
        runs: Iterator[Sequence[Line]] = chain([self.first_rows], self.source.runs)
        span, where = None if self.source.across else self.choice.range, self.choice.where
        if (lines := self.choice.lines) is not None:
            runs = in_runs(row for run in runs for row in run if row[0] in lines)
        elif span or where:
            rows = self._picked(self._candidates(runs, span), span.top if span else 0)
            runs = iter([list(rows)]) if self.is_series else in_runs(rows)
        for chunk in self._less_summary(runs, is_final=True):
            if chunk.rows:
                self._check_hidden(chunk)
                self._check_short(chunk)
                self._check_neighbours(chunk)
                yield chunk
        self.left_out.sort(key=lambda item: item.row)

    def overfull(self, chunk: Chunk, width: int) -> Iterator[int]:
        """The places of rows with more than `width` cells, as when commas split numbers."""
        span, named = self.choice.range, self._named
        if self.source.across or not named or max(chunk.widths) <= named:
            return
        for place, (_, cells) in enumerate(chunk.rows):
            ends = [plain(cell).isdigit() for cell in cells[named - 1 : named + 1]]
            is_split = self.source.delimiter == "," and ends == [True, True]
            if span and span.columns:
                if is_split and span.columns.stop == self.source.first_column + named:
                    yield place
            elif (is_split and self.is_series) or not all(map(is_blank, cells[width:])):
                yield place

    def check_beside(self, column: int, code: str, fix: str) -> None:
        """Numbers with no header of their own may be more readings, under a merged one."""
        merged = self.layout.merged_with(column, self.first_rows)
        if self.layout.header and (unread := [i for i in merged if i not in self.columns]):
            letters = listing(map(self.source.letters, unread))
            message = (
                f"the numbers in column {letters} have no header of their own, and are not read"
            )
            self.warnings.append(
                self.source.place(self.layout.header, column).warning(code, message, fix)
            )

    def _candidates(self, runs: Iterator[Sequence[Line]], span: CellRange | None) -> Iterator[Line]:
        """The whole table may end in a summary, and so may the rows that are picked from it."""
        if span:
            runs = in_runs(self._up_to(chain.from_iterable(runs), span.bottom))
        labels = self.choice.where.values()
        if not labels or any(statistic_named(label.text) for label in labels):
            return chain.from_iterable(runs)
        rows = chain.from_iterable(own.rows for own in self._less_summary(runs, is_final=False))
        return rows if span else self._watching_for_titles(rows)

    def _up_to(self, rows: Iterator[Line], last: int) -> Iterator[Line]:
        number = 0
        for row in rows:
            if (number := self.source.row_of(row[0])) > last:
                return
            yield row
        if number < last:
            message = f"{self.source.file} ends at row {number}, before the end of the range"
            raise Refusal("bad-table", message, "end the range at the last reading", "range")

    def _watching_for_titles(self, rows: Iterator[Line]) -> Iterator[Line]:
        """`where` would pass over the title and the header of a second table, and read on."""
        before, title = None, None
        for row in rows:
            has_number = not math.isnan(self.notation.number(cell_at(row, self.columns[0])))
            if title and has_number:
                fix = f"pick one table with {self.choice.key('range')}"
                self._ask(
                    title, "another table may start here, but is read as part of the first", fix
                )
            follows_gap = before is not None and row[0] > before[0] + 1
            if before and (follows_gap or not has_number) and not is_control(row[1][0]):
                is_unlike = shape_of(row[1][0]) != shape_of(before[1][0]) and not is_blank(
                    row[1][0]
                )
                is_header = self.layout.title(0) == plain(row[1][0]) != ""
                if is_header or [follows_gap, is_unlike, not has_number].count(True) > 1:
                    title = title or row
            before = row
            yield row

    def _picked(self, rows: Iterator[Line], first: int) -> Iterator[Line]:
        def ask(row: Line, column: int, what: str) -> None:
            fix = "write the same label in each of its rows"
            if re.search(r"not read as '[0-9.]+'", what) and self.choice.in_spec:
                fix += "; if a number is a sample's name, put it in quotes"
            elif "is not read" in what:
                fix += ", or rename one if they are two samples"
            self._ask(row, f"this row {what}", fix, column)

        where = self.choice.where.items()
        wanted = {label_column(self.source, self.layout, name, "where"): own for name, own in where}
        # The label of a range's first rows may stand above it.
        found = labelled(rows, list(wanted))
        return picked(
            dropwhile(lambda own: self.source.row_of(own[0][0]) < first, found), wanted, ask
        )

    def _less_summary(self, runs: Iterator[Sequence[Line]], is_final: bool) -> Iterator[Chunk]:
        """The last rows are held back until it is known whether they sum up the others."""
        aggregates = {} if self.source.across else self.source.aggregates
        above = RowsAbove(self.notation, dict.fromkeys(self.columns, Totals()), aggregates)
        held = next(runs, ())
        for more in runs:
            is_short = len(more) < TAIL
            yield (chunk := self._read(held[:-TAIL] if is_short else held))
            above = above.plus(chunk.rows, {i: own.values for i, own in chunk.numbers.items()})
            held = [*held[-TAIL:], *more] if is_short else more
        chunk = self._read(held)
        if self.choice.range:  # which says what the data are
            yield chunk
            return
        values = {i: own.values for i, own in chunk.numbers.items()}
        verdict = judge(above, chunk.rows, values, self.is_series and is_final)
        fix = f"say which rows are the data with {self.choice.key('range')}, or delete a summary"
        if self.source.across:
            fix = "pick the readings with 'range' in place of 'row'"
        for row, what in verdict.questions if is_final else ():
            self._ask(row, f"this {'cell' if self.source.across else 'row'} {what}", fix)
        self.left_out += [
            LeftOut(self.source.row_of(line), holds) for line, holds in verdict.left_out.items()
        ]
        last = chunk.rows[-TAIL:]
        self.notes += [row for row in last if verdict.left_out.get(row[0]) == "remark"]
        kept = [row for row in chunk.rows if row[0] not in verdict.left_out]
        chunk = self._read(kept) if verdict.left_out else chunk
        if is_final and chunk.rows and not self.source.across:
            for question in about_last_row(chunk, self.notation, self.is_series):
                self._ask(chunk.rows[question.place], question.message, question.fix)
        yield chunk

    def _read(self, rows: Sequence[Line]) -> Chunk:
        chunk = Chunk(rows)
        chunk.numbers = {i: self.notation.column(chunk.cells(i)) for i in self.columns}
        is_odd = any(own.refusals for own in chunk.numbers.values())
        return (
            self._read(kept) if is_odd and (kept := self._less_headers(rows)) is not rows else chunk
        )

    def _less_headers(self, rows: Sequence[Line]) -> Sequence[Line]:
        """A long printout repeats its header on each page."""
        header, units = self.layout.header, self.layout.units
        if not header or self.choice.range:
            return rows
        fix = f"pick one with {self.choice.key('range')} if they are two; if not, delete this row"
        if not (repeats := [row for row in rows if _is_same(row, header)]):
            return rows
        message = "the header stands here again, and the rows on both sides are read as one table"
        self._ask(repeats[0], message, fix)
        self.left_out += [
            LeftOut(self.source.row_of(line), phrase("header")) for line, _ in repeats
        ]
        rest = (row for row in rows if not (units and _is_same(row, units)))
        return [row for row in rest if not _is_same(row, header) and not is_rule(row)]

    @cached_property
    def _named(self) -> int:
        """How many columns the header spans."""
        header = self.layout.header[1] if self.layout.header else ()
        return max((i + 1 for i, cell in enumerate(header) if not is_blank(cell)), default=0)

    @cached_property
    def measured(self) -> list[int]:
        """The columns that are read, and any others with decimals, unlike a count or a day."""
        cells = (pair for row in self.first_rows[:50] for pair in enumerate(row[1][:200]))
        found = {i for i, cell in cells if self.notation.number(cell) % 1 > 0}
        return sorted(
            {*self.columns, *(i for i in found if not SIDE_TITLE.search(self.layout.title(i)))}
        )

    def _check_neighbours(self, chunk: Chunk) -> None:
        found, width = list[Question](), max(chunk.widths)
        for column in () if self.source.across else self.columns:
            for other in columns_about(column, width, self.measured, self.layout):
                if other not in self.columns:
                    found += about_neighbours(
                        chunk, column, other, self.layout, self.source.delimiter
                    )
        for question in found:
            self._ask(chunk.rows[question.place], question.message, question.fix)

    def _check_hidden(self, chunk: Chunk) -> None:
        source = self.source
        for row in chunk.rows if source.hidden else ():
            if (line := source.across or row[0]) in source.hidden:
                message = f"row {line} is hidden or has a cell struck through, but counts as data"
                self._ask(row, message, "show the rows that count plainly, and delete the others")

    def _check_short(self, chunk: Chunk) -> None:
        source, rows, named = self.source, chunk.rows, self._named
        if (
            not source.delimiter
            or source.across
            or self.may_end_early
            or min(chunk.widths, default=named) >= named
        ):
            return
        # Short rows at the end are a column that stops early, which has a warning of its own.
        short = [row for row in rows if len(row[1]) < named]
        is_gap = short[0] != rows[-len(short)] and not self.choice.range
        if is_gap and all(is_numeric(cells[named - 1]) for _, cells in rows if len(cells) >= named):
            message = "this row has fewer cells than the header, so they may be in wrong columns"
            self._ask(
                short[0],
                message,
                "keep the separator of a cell that is empty",
                code="skipped-cells",
            )

    def _ask(
        self, row: Line, message: str, fix: str, column: int = 0, code: str = "suspect-value"
    ) -> None:
        """Of the rows that need the same fix, only the first is named."""
        if fix not in self._asked:
            self._asked.add(fix)
            self.warnings.append(self.source.place(row, column).warning(code, message, fix))


def _is_same(row: Line, other: Line) -> bool:
    """Two files that were joined have a byte order mark before the second header too."""
    return row[1][1:] == other[1][1:] and plain(row[1][0]) == plain(other[1][0])
