"""The table of a batch or of points: what each column sets, and its numbers in the spec's units."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import cast

from engine.compiler.overrides.column import BatchColumn
from engine.compiler.overrides.matching import match_headers
from engine.compiler.overrides.meanings import Headers
from engine.compiler.overrides.settings import Setting
from engine.documents.tables.cells import (
    Cell,
    Line,
    cell_at,
    is_blank,
    is_numeric,
    known_unit,
    plain,
)
from engine.documents.tables.chunks import PlainLines
from engine.documents.tables.header_row import find_header
from engine.documents.tables.header_units import column_unit
from engine.documents.tables.layout import Layout, Top, bare_unit, by_structure
from engine.documents.tables.reader import OVERFULL, Choice, Table
from engine.documents.tables.table_file import TableFile
from engine.notation.grammar.amount import Amount
from engine.support.arrays import Array
from engine.support.problems import Location, Problem, Refusal, SpecError, located, quoted


@dataclass(frozen=True)
class BatchRows:
    lines: Sequence[int]
    cells: list[Sequence[Cell]]  # by column, as they were
    numbers: dict[int, Array]  # of the columns that are used, in the unit of their header or row
    columns: dict[Setting, Array]  # the same, in the spec's units
    errors: list[str | None]
    ordinary: set[int]  # the columns whose text is all plain numbers
    texts: Sequence[str] | None  # the file's own lines, if they are just these cells, joined
    # The cells that hold a share or a formula. `columns` has what each comes to in its row.
    amounts: dict[tuple[Setting, int], Amount] = field(default_factory=dict)


class BatchReader:
    def __init__(
        self,
        source: TableFile,
        known: Headers,
        choice: Choice,
        has_limits: bool,
        skipped: Container[int] = (),
    ) -> None:
        """The `skipped` columns are read elsewhere."""
        top, self._skipped = find_top(source, partial(_names_something, known), choice), skipped
        self._known = known
        row, data = top.layout.header, top.rows[top.layout.start :]
        assert row
        width = len(row[1]) if source.delimiter else max(len(cells) for _, cells in [row, *data])
        if choice.range and choice.range.columns:
            width = min(width, len(choice.range.columns))
        self.header = [str(cell_at(row, column)) for column in range(width)]
        self._places = [source.place(row, column) for column in range(width)]
        doubts = self._add_units(top.layout, known)
        self.settings, near = self._matched(known)
        if not data:
            raise _empty(source, "the table has a header but no rows")
        self.table = Table(
            source, replace(top, columns=list(self.settings)), choice, is_series=False
        )
        self.table.may_end_early = any(map(known.may_be_blank, self.settings.values()))
        # Values come first, as a relative uncertainty follows them.
        ordered = sorted(self.settings.items(), key=lambda item: not item[1].is_value)
        unapplied = {own.index: set[str]() for _, own in ordered}
        self._columns = [
            BatchColumn(self.table, i, self.settings, unapplied[own.index], known.model)
            for i, own in ordered
        ]
        for column, own in ordered:
            name = own.variable.name
            fix = f"head them {name}_1, {name}_2, ... if they are more readings; if not, name them"
            self.table.check_beside(column, "unused-column", fix)
        self.warnings = [*near, *doubts, *self.table.warnings, *self._unused(known, has_limits)]

    def questions(self) -> list[Problem]:
        """Returns the questions that the rows raised. Call it after all rows are read."""
        converted = {own.setting.index for own in self._columns if own.has_converted_cells}
        for own in self._columns:
            own.units.check_notes()
            is_left = (
                own.has_bare_cells and not own.has_converted_cells and own.setting.kind != "dof"
            )
            if is_left and own.setting.index in converted:
                own.ask_about_unit()
        asked = (p for i, own in self.settings.items() for p in own.questions(self._places[i]))
        return [
            problem for problem in (*self.table.warnings, *asked) if problem not in self.warnings
        ]

    def chunks(self) -> Iterator[BatchRows]:
        width, is_empty = len(self.header), True
        for chunk in self.table.chunks():
            cells, is_empty = [chunk.cells(column) for column in range(width)], False
            ordinary = {i for i, own in chunk.numbers.items() if own.is_plain_text}
            is_whole = isinstance(chunk.rows, PlainLines) and chunk.widths == {width}
            texts = cast(PlainLines, chunk.rows).texts if is_whole else None
            rows = BatchRows(chunk.lines, cells, {}, {}, [None] * len(chunk.rows), ordinary, texts)
            for place in self.table.overfull(chunk, width):
                extra = ", ".join(repr(str(cell)) for cell in chunk.rows[place][1][width:])
                rows.errors[place] = f"the {OVERFULL}: {extra}"
            for own in self._columns:
                column, setting = own.column, own.setting
                rows.numbers[column], rows.columns[setting] = own.read(chunk, rows.columns)
                rows.amounts.update({(setting, row): a for row, a in own.amounts.items()})
                for place, refusal in sorted(chunk.numbers[column].refusals.items()):
                    if not (self._known.may_be_blank(setting) and is_blank(cells[column][place])):
                        self._fail(rows, place, column, refusal)
            yield rows
        if is_empty:
            raise _empty(self.table.source, "there are no rows under the header in this range")

    def _matched(self, known: Headers) -> tuple[dict[int, Setting], list[Problem]]:
        titles = ["" if i in self._skipped else plain(text) for i, text in enumerate(self.header)]
        return match_headers(titles, known, self._places.__getitem__)

    def _add_units(self, layout: Layout, known: Headers) -> list[Problem]:
        """A unit in the row under the header, or above it, is written into the header."""
        doubts = []
        for column, setting in self._matched(known)[0].items():
            below = bare_unit(cell_at(layout.units, column)).strip("-–") if layout.units else ""
            with located(self._places[column]):
                if below and setting.unit and known_unit(below) != setting.unit:
                    message = f"the column {quoted(self.header[column])} has a second unit, {below}"
                    raise Refusal("bad-column", message, "keep one of them")
                if setting.unit or setting.amount or setting.kind == "dof":
                    continue
                scale, notes = setting.variable.scale, setting.notes
                if unit := below or column_unit(layout, column, scale, notes, in_title=False):
                    self.header[column] = f"{self.header[column].strip()} [{unit}]"
            doubts += setting.questions(self._places[column])
        return doubts

    def _unused(self, known: Headers, has_limits: bool) -> Iterator[Problem]:
        for column, title in enumerate(self.header):
            is_idle = column not in self.settings and column not in self._skipped
            if is_idle and (why := known.why_unused(plain(title), has_limits)):
                fix = "rename it" + (
                    ", or use a spec for each set of limits" if "limits" in why else ""
                )
                message = f"the column {quoted(title)} is not used: {why}"
                yield self._places[column].warning("unused-column", message, fix)

    def _fail(self, rows: BatchRows, place: int, column: int, refusal: Refusal) -> None:
        cell = self.table.source.cell_name(rows.lines[place], column)
        reason = f"{plain(self.header[column])} in {cell}: {refusal.message}"
        if refusal.code == "ambiguous-number":
            how = "'decimal: {}'" if self.table.choice.in_spec else "--decimal {}"
            reason += f" (say which with {how.format('comma')} or {how.format('point')})"
        rows.errors[place] = f"{rows.errors[place]}; {reason}" if rows.errors[place] else reason


def _names_something(known: Headers, text: str) -> bool:
    try:
        return known.find(text) is not None
    except Refusal:
        return True


def find_top(source: TableFile, is_title: Callable[[str], bool], choice: Choice) -> Top:
    """If no row names an input, the header is the row above the numbers, which errors show."""

    @cache
    def names_something(text: str) -> bool:
        return not is_numeric(text) and is_title(text)

    def naming(rows: Sequence[Line], at: int) -> list[int]:
        texts = {
            plain(cell): i for i, cell in enumerate(rows[at][1][:width]) if isinstance(cell, str)
        }
        return sorted(i for text, i in texts.items() if names_something(text))

    width = None
    if choice.range and choice.range.columns:
        source.start_at(choice.range.columns.start)
        width = len(choice.range.columns)
    rows: list[Line] = []
    if top := find_header(source, rows, naming, choice.range):
        return top
    if not rows:
        raise _empty(source, "the table is empty")
    layout = by_structure(rows, None)
    return Top(rows, layout if layout.header else Layout(1, rows[0]), [])


def _empty(source: TableFile, message: str) -> SpecError:
    fix = "give a header row, and one row for each sample"
    return Location(source.file).failure("bad-table", message, fix)
