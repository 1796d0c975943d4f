"""Which row is the header, where the names of the wanted columns are known."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice, takewhile

from engine.documents.tables.cells import (
    Line,
    cell_at,
    is_blank,
    is_numeric,
    is_reading,
    is_word,
    plain,
)
from engine.documents.tables.layout import Top, has_data, under_header
from engine.documents.tables.table_file import CellRange, TableFile

Naming = Callable[[Sequence[Line], int], list[int]]  # the wanted columns that a row names

_ROWS_AHEAD = 1000
_MOST_PREAMBLE = 100_000
_SETTING = re.compile(r"[:=]$|\b(mod[eou]s?|units?|ordinate|axis)$", re.IGNORECASE)


def find_header(
    source: TableFile, rows: list[Line], naming: Naming, span: CellRange | None
) -> Top | None:
    """The row that names the wanted columns. `rows` grows by those that are read for this.

    A title or a preamble may name them too. Under a range, the nearest header above it counts.
    """
    best: Top | None = None
    at = 0
    while True:
        while len(rows) - at < _ROWS_AHEAD and (run := next(source.runs, None)):
            rows += run
        if at == len(rows):
            return best
        number = source.row_of(rows[at][0])
        if span and (
            number > span.bottom
            or (best and number > span.top and any(map(is_reading, rows[at][1])))
        ):
            return best
        is_settled = (
            best and at > best.layout.start + 100 and has_data(rows, best.layout, best.columns)
        )
        if not span and (is_settled or at > _MOST_PREAMBLE):
            return best
        columns = naming(rows, at)
        # A row of units may name an input, as m does, but in another column than its header.
        header = best.layout.header if best and at < best.layout.start else None
        is_units = (
            best and header and len(rows[at][1]) <= len(header[1]) and columns != best.columns
        )
        if columns and not is_units:
            later = Top(rows, under_header(rows, at, columns), columns)
            if best is None or (span and _is_words(rows[at], columns)):
                best = later
            elif has_data(rows, later.layout, columns):
                best = _likelier(source, best, later, at)
        at += 1


def _likelier(source: TableFile, first: Top, later: Top, at: int) -> Top:
    """The first of two headers holds, unless what stands under it is no table of its own."""
    rows, header = first.rows, first.layout.header
    assert header
    between = rows[first.layout.start : at]
    under = [cell_at(row, i) for row in between for i in first.columns]
    count = sum(any(is_reading(cell_at(row, i)) for i in first.columns) for row in between)
    follows_gap, key = rows[at][0] - rows[at - 1][0] > 1, plain(header[1][0])
    is_setting = 0 not in first.columns and bool(_SETTING.search(key))
    if not count and (len(later.columns) >= len(first.columns) or follows_gap or is_setting):
        return replace(later, warnings=first.warnings)
    if rows[at][1] == header[1] or not _is_words(rows[at], later.columns):
        return first
    is_wider = _width(rows[at]) > max(map(_width, [header, *between]))
    if is_setting or (is_wider and sum(map(is_word, under)) >= count):
        return replace(later, warnings=first.warnings)
    run = takewhile(
        lambda row: is_reading(cell_at(row, later.columns[0])), rows[later.layout.start :]
    )
    is_longer = len(list(islice(run, count + 1))) > count
    is_pairs = _width(header) <= 2 and not any(is_numeric(row[1][0]) for row in between)
    if (
        len(later.columns) > len(first.columns)
        or (is_pairs and is_wider)
        or (is_longer and (count == 1 or is_pairs))
    ):
        message = (
            f"this row could be the header too, but the numbers under it are taken for a preamble "
            f"to the table in row {source.row_of(rows[at][0])}"
        )
        doubt = source.place(header).warning("skipped-cells", message, "pick the data with a range")
        return replace(later, warnings=[*first.warnings, doubt])
    return first


def _is_words(row: Line, columns: Sequence[int]) -> bool:
    """Unlike a row of data, where x may mark a missing reading, and a sample may be called V."""
    return not any(map(is_reading, row[1])) and (
        any(is_word(row[1][i]) for i in columns) or sum(map(is_word, row[1])) > 1
    )


def _width(row: Line) -> int:
    return sum(not is_blank(cell) for cell in row[1])
