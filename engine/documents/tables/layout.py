"""The top of a table: where its header is, what belongs to it, and where the data start."""

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import takewhile

from engine.documents.tables.cells import (
    Cell,
    Line,
    cell_at,
    could_be_data,
    is_blank,
    is_numeric,
    is_reading,
    known_unit,
    label_of,
    plain,
)
from engine.support.problems import Problem

_RULE = re.compile(r"[-=_–—+|:* ]*[-=_–—]{2}[-=_–—+|:* ]*")
_LOOK_AHEAD = 20  # rows


@dataclass(frozen=True)
class Layout:
    start: int  # of the data, among the rows
    header: Line | None = None
    above: Line | None = None  # it may hold merged cells
    units: Line | None = None

    def title(self, column: int) -> str:
        return label_of(cell_at(self.header, column)) if self.header else ""

    def merged_with(self, column: int, data: Sequence[Line]) -> list[int]:
        """Columns of numbers with no header of their own, right after this one."""

        def is_merged(other: int) -> bool:
            return not self.title(other) and any(
                is_numeric(cell_at(row, other)) for row in data[:_LOOK_AHEAD]
            )

        return list(takewhile(is_merged, itertools.count(column + 1))) if self.title(column) else []


@dataclass(frozen=True)
class Top:
    """The first rows of a table, what they are, and which of its columns are read."""

    rows: Sequence[Line]
    layout: Layout
    columns: Sequence[int]
    warnings: Sequence[Problem] = ()


def has_data(rows: Sequence[Line], layout: Layout, columns: Collection[int]) -> bool:
    below = rows[layout.start : layout.start + _LOOK_AHEAD]
    return any(is_reading(cell_at(row, column)) for row in below for column in columns)


def is_rule(row: Line) -> bool:
    return all(isinstance(cell, str) for cell in row[1]) and bool(
        _RULE.fullmatch("".join(map(str, row[1])).strip())
    )


def under_header(rows: Sequence[Line], position: int, columns: Collection[int]) -> Layout:
    """The layout if the header is at `position`, and numbers are wanted from `columns`."""
    header, start, units = rows[position], position + 1, None
    while start < len(rows):
        if not units and _is_unit_row(rows[start], columns, rows[start + 1 : start + _LOOK_AHEAD]):
            units = rows[start]
        elif not is_rule(rows[start]) and not _numbers_replicates(rows[start], header):
            break
        start += 1
    is_adjacent = position > 0 and rows[position - 1][0] == header[0] - 1
    return Layout(start, header, rows[position - 1] if is_adjacent else None, units)


def by_structure(rows: Sequence[Line], column: int | None) -> Layout:
    """If no name marks the header, it is the row above the longest run of numbers."""

    def is_data(row: Line) -> bool:
        cells = row[1] if column is None else [cell_at(row, column)]
        is_pair = plain(row[1][0]).endswith((":", "="))
        return not is_pair and not is_rule(row) and any(map(is_reading, cells))

    runs, at = [], 0
    for is_run, group in itertools.groupby(rows, is_data):
        at += (length := sum(1 for _ in group))
        if is_run:
            runs.append((length, at - length))
    if not runs:
        return Layout(1, rows[0])
    longest = max(runs, key=lambda run: run[0])[1]
    # Numbers further up are a preamble only if a whole header stands between.
    first = runs[0][1]
    for _, start in (run for run in runs[1:] if run[1] <= longest):
        between = rows[start - 1][1]
        if sum(not could_be_data(c) for c in between) > 1 and not any(map(is_numeric, between)):
            first = start
    while first and not is_rule(rows[first - 1]) and _could_be_reading(rows[first - 1], column):
        first -= 1
    with_numbers = [i for i, cell in enumerate(rows[longest][1]) if is_reading(cell)]
    columns = with_numbers if column is None else [column]
    for position in range(max(first - 3, 0), first):
        layout = under_header(rows, position, columns)
        row = rows[position]
        is_header = not (is_blank(cell_at(row, columns[-1])) or is_rule(row))
        if layout.start == first and is_header and not any(map(is_numeric, row[1])):
            return layout
    return Layout(first)


def _could_be_reading(row: Line, column: int | None) -> bool:
    if column is None or plain(row[1][0]).endswith((":", "=")):
        return all(map(could_be_data, row[1]))
    cell = cell_at(row, column)
    return could_be_data(cell) and (not is_blank(cell) or is_numeric(row[1][0]))


def bare_unit(cell: Cell) -> str:
    """The text of a cell that holds only a unit, less its brackets."""
    return re.sub(r"^(?:in |/ ?)?(?:\[(.*)\]|\((.*)\)|(.*))$", r"\1\2\3", plain(cell)).strip()


def _is_unit_row(row: Line, columns: Collection[int], below: Sequence[Line]) -> bool:
    if not all(isinstance(cell, str) and not is_reading(cell) for cell in row[1]):
        return False
    texts = [bare_unit(cell) for cell in row[1]]
    is_unit = [
        bool(known_unit(text)) or plain(cell).startswith("[")
        for text, cell in zip(texts, row[1], strict=True)
    ]
    own = [i for i in columns if i < len(texts) and texts[i].strip("-–")]
    over_numbers = (i for i in range(len(texts)) if any(is_reading(cell_at(r, i)) for r in below))
    # A lone dash or n.d. is a missing reading, and the label A is no ampere.
    return all(is_unit[i] for i in own) and any(is_unit[i] for i in over_numbers)


def _numbers_replicates(row: Line, header: Line) -> bool:
    """1, 2, 3 under a merged header."""
    filled = [i for i, cell in enumerate(row[1]) if not is_blank(cell)]
    texts = [plain(row[1][i]).removesuffix(".0") for i in filled]
    is_merged = len(filled) > 1 and all(is_blank(cell_at(header, i)) for i in filled[1:])
    return is_merged and texts == [str(n) for n in range(1, len(filled) + 1)]
