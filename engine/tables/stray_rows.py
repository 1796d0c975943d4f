"""Rows that are not what the header says: split by decimal commas, shifted, or a summary."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from engine.problems import Problem, quoted
from engine.tables.cells import Cell, Line, TableFile, is_blank, is_numeric, plain

_LAST_ROWS = 6  # where a summary stands
_MEAN = re.compile(r"\s*(mean|average|m[ée]dia)\W*", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(mean|average|avg|median|total|sum|min(imum)?|max(imum)?|variance|r?sd|std|stdev|st\. ?dev"
    r"|standard (dev|err|unc)\w*|cv|m[ée]dia(na)?|soma|desvio|dpr?|m[íi]nimo|m[áa]ximo|x̄)(?!\w)|s$",
    re.IGNORECASE,
)


def stray_rows(table: TableFile, header: Sequence[Cell], data: Sequence[Line]) -> Iterator[Problem]:
    if table.delimiter and header:
        yield from _misfits(table, header, data)
    for row in data:
        for index, cell in enumerate(row[1]):
            if isinstance(cell, str) and _MEAN.fullmatch(cell):
                yield _summary(table, row, index)
    for index in range(max(len(cells) for _, cells in data[-_LAST_ROWS:]) if data else 0):
        yield from _last_labels(table, data, index)


def _misfits(table: TableFile, header: Sequence[Cell], data: Sequence[Line]) -> Iterator[Problem]:
    named = max((i + 1 for i, cell in enumerate(header) if not is_blank(cell)), default=0)
    short = [row for row in data if len(row[1]) < named]
    for row in data:
        cells = row[1]
        if len(cells) > named:
            is_split = table.delimiter == "," and all(
                plain(c).isdigit() for c in cells[named - 1 : named + 1]
            )
            if is_split or not all(map(is_blank, cells[len(header) :])):
                yield table.place(row, named).error(
                    "bad-table",
                    "this row has more cells than the header, as when decimal commas split numbers",
                    "use semicolons between the cells, or decimal points",
                )
    # Short rows at the end are a column that stops early, which has a warning of its own.
    is_gap = short and short[0] is not data[-len(short)]
    if is_gap and all(is_numeric(cells[named - 1]) for _, cells in data if len(cells) >= named):
        yield table.place(short[0]).warning(
            "skipped-cells",
            "this row has fewer cells than the header, so its numbers may be in the wrong columns",
            "keep the separator of a cell that is empty",
        )


def _last_labels(table: TableFile, data: Sequence[Line], index: int) -> Iterator[Problem]:
    """A label that repeats is a category, such as an operator's initials, and not a summary."""

    def label(row: Line) -> str:
        return plain(row[1][index]) if index < len(row[1]) else ""

    suspects = [row for row in data[1:][-_LAST_ROWS:] if _SUMMARY.match(label(row))]
    counts = Counter(map(label, data)) if suspects else Counter[str]()
    for row in suspects:
        is_last = all(later in suspects for later in data[-_LAST_ROWS:] if later[0] > row[0])
        if is_last and counts[label(row)] == 1:
            yield _summary(table, row, index)
    last = data[-1]
    is_odd = not index and len(data) > 2 and len(last[1]) > 1 and not is_numeric(label(last))
    if is_odd and not suspects and all(is_numeric(cells[0]) for _, cells in data[:-1]):
        yield table.place(last).warning(
            "suspect-value",
            "unlike the others, the last row does not start with a number, but it counts as data",
            "delete it if it is a mean or a total",
        )


def _summary(table: TableFile, row: Line, index: int) -> Problem:
    message = (
        f"the row {quoted(plain(row[1][index]))} looks like a summary, and would count as data"
    )
    return table.place(row, index).error(
        "bad-table", message, "delete it, or reword it if it is data"
    )
