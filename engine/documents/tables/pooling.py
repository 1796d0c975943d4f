"""Readings of several samples that are taken for one series."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from engine.documents.tables.cells import Line
from engine.documents.tables.labels import labelled
from engine.documents.tables.reader import Table
from engine.support.arrays import Array
from engine.support.problems import Problem, listing, quoted

_MOST_ROWS = 5000  # that are searched


def pooled_samples(table: Table, rows: Sequence[Line], values: Array) -> Iterator[Problem]:
    """Warns of a column of repeated labels whose groups plainly differ (one-way ANOVA)."""
    rows, values = rows[:_MOST_ROWS], values[:_MOST_ROWS]
    for other in (i for i in range(len(rows[0][1])) if i not in table.columns):
        labels = [own[other] for _, own in labelled(rows, [other])]
        names, group = np.unique(labels, return_inverse=True)
        is_label = not any(re.fullmatch(r"[-+]?[0-9]*[.,][0-9]+|", name) for name in names)
        if not is_label or not 1 < len(names) <= 2 * len(rows) / 3:
            continue
        means = (np.bincount(group, values) / np.bincount(group))[group]
        within, between = ((values - means) ** 2).sum(), ((means - values.mean()) ** 2).sum()
        dof = len(rows) - len(names), len(names) - 1
        p = special.betainc(dof[0] / 2, dof[1] / 2, within / (within + between or 1))
        if between > 4 * within and p < 0.001 and len(set(values.tolist())) > len(names):
            title = table.layout.title(other) or table.source.letters(other)
            message = (
                f"the readings differ plainly by {quoted(title)} ({listing(names, most=4)}), but "
                "are pooled as one series"
            )
            fix = f"pick one with 'where: {{{title}: {labels[0]}}}', or all with a 'range'"
            yield table.source.place(rows[0], other).warning("suspect-value", message, fix)
            return
