"""The cells of a series: columns by name, a block, or a row whose readings run across."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from engine.documents.tables.cells import (
    Cell,
    Line,
    cell_at,
    is_blank,
    is_reading,
    is_word,
    known_unit,
    label_of,
    plain,
)
from engine.documents.tables.finding import find_columns, matching
from engine.documents.tables.header_units import UNIT_TITLE
from engine.documents.tables.layout import Layout, Top, bare_unit, by_structure
from engine.documents.tables.reader import Choice, Table
from engine.documents.tables.table_file import TableFile
from engine.support.problems import Refusal, listing, quoted


def series_table(
    source: TableFile, rows: list[Line], names: Sequence[str] | None, choice: Choice
) -> Table:
    """`rows` are all those of the file."""
    span = choice.range
    if not span or not span.columns:
        table = Table(source, find_columns(source, rows, names, span), choice, is_series=True)
        fix = "if they are more readings, take them all with 'range'; if not, give them a header"
        for column in table.columns:
            table.check_beside(column, "skipped-cells", fix)
        return table
    if span.columns[-1] >= max(len(cells) for _, cells in rows):
        message = f"{source.file} ends before the last column of the range"
        raise Refusal("bad-table", message, "end the range at the last reading", "range")
    start = sum(source.row_of(line) < span.top for line, _ in rows)
    is_in_row = start < len(rows) and source.row_of(rows[start][0]) == span.top == span.bottom
    if is_in_row and len(span.columns) > 1:
        return _across(source, rows, rows[start], span.columns, choice)
    # The header above the block still gives its unit.
    left, end = span.columns[0], start
    while end and is_reading(cell_at(rows[end - 1], left)):
        end -= 1
    heads = list(takewhile(lambda row: not is_reading(cell_at(row, left)), rows[:end][:-5:-1]))
    layout = by_structure([*heads[::-1], (0, [""] * left + [1.0])], left)
    return Table(source, Top(rows, replace(layout, start=start), span.columns), choice, True)


def row_table(source: TableFile, rows: list[Line], name: str, choice: Choice) -> Table:
    """Makes a table of the row that has this label or this number."""
    with_readings = [row for row in rows if any(map(is_reading, row[1]))]
    found = [row for row in with_readings if matching(_labels(row), name)]
    found = found or [row for row in rows if str(source.row_of(row[0])) == name]
    if len(found) != 1:
        labels = [quoted(plain(_labels(row)[0])) for row in with_readings if _labels(row)]
        message = f"{source.file} has {'more than one' if found else 'no'} row {quoted(name)}"
        other_way = f", or its label: {listing(labels, 'or')}" if labels and not found else ""
        raise Refusal("bad-table", message, f"give its number{other_way}", "row")
    last = max((i for i, cell in enumerate(found[0][1]) if not is_blank(cell)), default=0)
    first = len(_labels(found[0]))
    if (units := _unit_column(_headings(rows, found[0], first))) is not None and units > first:
        last = min(last, units - 1)
    table = _across(source, rows, found[0], range(first, last + 1), choice)
    firsts = [label_of(row[1][0]) for row in with_readings if not _labels(row)]
    if not _labels(found[0]) and firsts[:2] == ["1", "2"]:
        message = "the first cell of this row may be its number, but counts as a reading"
        fix = "pick the readings with 'range' in place of 'row'"
        table.warnings.append(source.place(found[0]).warning("suspect-value", message, fix))
    return table


def _across(
    source: TableFile, rows: list[Line], row: Line, columns: range, choice: Choice
) -> Table:
    """A row as a column, beside the headers that stand above its cells."""
    heads = _headings(rows, row, columns.start)
    label, *others = _labels(row) or [""]
    units = [cell for cell in others if known_unit(bare_unit(cell))]
    notes: list[Line] = []
    if (column := _unit_column(heads)) is not None and not units:
        # A unit that is written once holds for the rows under it.
        cells = (cell_at(own, column) for own in rows if heads[0] < own[0] <= row[0])
        last = [cell for cell in cells if is_word(cell)][-1:]
        units = [cell for cell in last if known_unit(bare_unit(cell))]
        notes = [(row[0], ["Unit:", cell]) for cell in last]  # asked about if it is not applied
    turned = [(i + 1, [cell_at(heads, i), cell_at(row, i)]) for i in columns]
    header, unit_row = (0, ["", label]), (0, ["", units[-1]]) if units else None
    # The other rows go along as a preamble, as they may show the decimal mark.
    top = Top([*rows, *turned], Layout(len(rows), header, units=unit_row), [1])
    table = Table(replace(source, across=row[0]), top, choice, is_series=True)
    table.notes += notes
    return table


def _headings(rows: list[Line], row: Line, first: int) -> Line:
    above = [own for own in rows if own[0] < row[0] and len(own[1]) > first + 1][-200:]
    return next((own for own in reversed(above) if _is_heading(own, first)), (0, ()))


def _unit_column(headings: Line) -> int | None:
    found = [i for i, cell in enumerate(headings[1]) if UNIT_TITLE.fullmatch(plain(cell))]
    return found[0] if len(found) == 1 else None


def _labels(row: Line) -> list[Cell]:
    return list(takewhile(lambda cell: is_blank(cell) or is_word(cell), row[1]))


def _is_heading(row: Line, first: int) -> bool:
    texts = [plain(cell).removesuffix(".0") for cell in row[1][first : first + 2]]
    return texts == ["1", "2"] or not any(map(is_reading, row[1]))
