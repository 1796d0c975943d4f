"""The cells of a series: columns by name, or a block."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from engine.documents.tables.across import across
from engine.documents.tables.cells import (
    Line,
    cell_at,
    is_reading,
)
from engine.documents.tables.finding import find_columns
from engine.documents.tables.layout import Top, by_structure
from engine.documents.tables.reader import Choice, Table
from engine.documents.tables.table_file import TableFile
from engine.support.problems import Refusal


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
        return across(source, rows, rows[start], span.columns, choice)
    # The header above the block still gives its unit.
    left, end = span.columns[0], start
    while end and is_reading(cell_at(rows[end - 1], left)):
        end -= 1
    heads = list(takewhile(lambda row: not is_reading(cell_at(row, left)), rows[:end][:-5:-1]))
    layout = by_structure([*heads[::-1], (0, [""] * left + [1.0])], left)
    return Table(source, Top(rows, replace(layout, start=start), span.columns), choice, True)
