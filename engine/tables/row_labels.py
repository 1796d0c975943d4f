"""Whether a row goes on as those above it do, by its labels and its place."""

import math
import re
from collections.abc import Collection, Sequence
from enum import IntEnum
from itertools import pairwise

from engine.tables.cells import (
    Cell,
    Line,
    cell_at,
    could_be_data,
    is_reading,
    plain,
)


class Standing(IntEnum):
    """What a row's other cells say of it."""

    ORDINARY = 0  # they go on as before
    UNLABELLED = 1
    FREE = 2  # its label is new, as every row's is
    APART = 3


def standing_of(
    row: Line, above: Sequence[Line], measured: Collection[int], is_first: bool = True
) -> Standing:
    found = set()
    for column in range(max(len(row[1]), len(above[-1][1]))):
        cell, labels = cell_at(row, column), [plain(cell_at(other, column)) for other in above]
        text, shapes = (
            plain(cell),
            {_shape(cell_at(other, column)) for other in above[len(above) > 3 :]},
        )
        steps = _steps([*labels[-3:], text])
        if len(set(steps)) == 1 and steps[0] == 1 and len(labels) > 1:
            return Standing.ORDINARY  # its number or its letter is the next
        is_counted = set(steps[:-1]) == {1}
        if shapes == {"9"} and not is_counted:  # more numbers, or dates
            if not could_be_data(cell) and not is_reading(cell):
                found.add(Standing.APART)
            elif text and column not in measured:
                found.add(Standing.ORDINARY)
        elif text and (text in labels or 0 < steps[-1] < 4):
            found.add(Standing.ORDINARY)
        elif is_counted or (len(shapes) == 1 and "9" in min(shapes)):
            found.add(Standing.ORDINARY if _shape(cell) in shapes - {"a"} else Standing.APART)
        elif all(labels):
            found.add(Standing.APART if not text or len(set(labels)) == 1 else Standing.FREE)
        elif text and not is_reading(cell) and not any(map(is_reading, labels)):
            found.add(Standing.FREE)
    if Standing.APART in found:
        return Standing.APART
    if Standing.ORDINARY in found:
        return Standing.ORDINARY
    return (
        Standing.APART
        if is_first and follows_gap(row, above)
        else max(found, default=Standing.UNLABELLED)
    )


def follows_gap(row: Line, above: Sequence[Line]) -> bool:
    return row[0] - above[-1][0] > 1 and above[-1][0] - above[0][0] == len(above) - 1


def _shape(cell: Cell) -> str:
    if is_reading(cell) or not isinstance(cell, str) or plain(cell)[:1] in ("<", ">"):
        return "9"
    return re.sub(
        r"[^\W\d]{2,}",
        "w",
        re.sub(r"[0-9]+", "9", re.sub(r"\b[^\W\d](?![^\W\d])", "a", plain(cell))),
    )


def _steps(labels: Sequence[str]) -> list[float]:
    """From each label to the next, where they are whole numbers or single letters."""
    counts = [
        float(text)
        if re.fullmatch(r"[0-9]{1,9}(\.0)?", text)
        else ord(text) + 0.5
        if len(text) == 1
        else math.nan
        for text in labels
    ]
    return [
        after - before if after == after and before == before else 0
        for before, after in pairwise(counts)
    ]
