"""Rows that are not what the header says: split by decimal commas, shifted, or of other samples."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy import special

from engine.arrays import Array
from engine.problems import Problem, listing, quoted
from engine.tables.cells import (
    Cell,
    Line,
    Notation,
    TableFile,
    cell_at,
    column_letters,
    is_blank,
    is_numeric,
    plain,
)
from engine.tables.footers import summary_of
from engine.tables.layout import Layout

_MOST_ROWS = 5000  # that are searched


def misfits(table: TableFile, header: Sequence[Cell], data: Sequence[Line]) -> Iterator[Problem]:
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
                    "use semicolons between the cells, or decimal points; or head each column",
                )
    # Short rows at the end are a column that stops early, which has a warning of its own.
    is_gap = short and short[0] is not data[-len(short)]
    if is_gap and all(is_numeric(cells[named - 1]) for _, cells in data if len(cells) >= named):
        yield table.place(short[0]).warning(
            "skipped-cells",
            "this row has fewer cells than the header, so its numbers may be in the wrong columns",
            "keep the separator of a cell that is empty",
        )


def inner_summaries(
    table: TableFile, data: Sequence[Line], column: int, notation: Notation
) -> Iterator[Problem]:
    """A mean or a sum of the readings above it, in their midst."""
    rows = data[:_MOST_ROWS]
    for place, row in enumerate(rows[:-1]):
        words = [c for c in row[1] if isinstance(c, str) and re.fullmatch(r"\D{2,}", c.strip())]
        above = rows[:place] if place else rows[1:]
        if words and 1 < len(above) < 200 and (holds := summary_of(row, above, column, notation)):
            # Where every row has a label of its own, one of them is near the mean by chance.
            is_rare = sum(words[0] in cells for _, cells in rows) > 1 or not any(
                isinstance(c, str) and re.fullmatch(r"\D{2,}", c.strip()) for c in above[-1][1]
            )
            if is_rare:
                message = f"this row holds the {holds} of other rows, but counts as data"
                fix = "delete it, or pick the readings with 'where' or 'range'"
                yield table.place(row).warning("suspect-value", message, fix)
                return


def pooled_samples(
    table: TableFile, layout: Layout, data: Sequence[Line], column: int, values: Array
) -> Iterator[Problem]:
    """A column of repeated labels whose groups plainly differ (one-way ANOVA)."""
    rows, values = data[:_MOST_ROWS], values[:_MOST_ROWS]
    for other in range(len(rows[0][1])):
        labels = filled_down(plain(cell_at(row, other)).removesuffix(".0") for row in rows)
        names, group = np.unique(labels, return_inverse=True)
        is_label = not any(re.fullmatch(r"[-+]?[0-9]*[.,][0-9]+|", name) for name in names)
        if other == column or not is_label or not 1 < len(names) <= 2 * len(rows) / 3:
            continue
        means = (np.bincount(group, values) / np.bincount(group))[group]
        within, between = ((values - means) ** 2).sum(), ((means - values.mean()) ** 2).sum()
        p = special.betainc(
            (len(rows) - len(names)) / 2, (len(names) - 1) / 2, within / (within + between or 1)
        )
        if between > 4 * within and p < 0.001 and len(set(values.tolist())) > len(names):
            title = layout.title(other) or column_letters(other)
            message = (
                f"the readings differ plainly by {quoted(title)} ({listing(names, most=4)}), but "
                "are pooled as one series"
            )
            fix = f"pick one with 'where: {{{title}: {labels[0]}}}', or all with a 'range'"
            yield table.place(rows[0], other).warning("suspect-value", message, fix)
            return


def filled_down(labels: Iterable[str]) -> list[str]:
    """An empty label goes with the one above it, as under a merged cell."""
    return list(itertools.accumulate(labels, lambda above, own: own or above, initial=""))[1:]
