"""How a row compares with the rows above it, in its numbers and in its labels."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np

from engine.documents.tables.cells import (
    Cell,
    Line,
    cell_at,
    is_blank,
    is_reading,
    is_word,
    label_of,
    plain,
)
from engine.documents.tables.notation import Notation
from engine.documents.tables.summary_statistics import (
    StatisticName,
    Totals,
    is_control,
    statistic_named,
)
from engine.support.arrays import Array
from engine.support.language.words import phrase

MEAN_OR_SUM = ("mean", "sum")
_HELD_ROWS = 200
_FAR = 3  # times the readings' range


class Likeness(Enum):
    """Of a cell that is not read, to the others in its column, such as S1, S2 and S3."""

    UNLIKE = auto()  # Blank
    WORD = auto()  # Blank again: it is unlike them by being a word, where they are numbered
    NEXT = auto()  # S4
    REPEATED = auto()  # S2
    MEASURED = auto()  # a number with decimals that is no mean or sum of its column


@dataclass(frozen=True)
class RowsAbove:
    notation: Notation
    totals: Mapping[int, Totals]  # of each column that is read
    aggregates: Mapping[tuple[int, int], bool]  # as in a TableFile
    rows: Sequence[Line] = ()  # the last of them
    steps: Mapping[int, float] = field(default_factory=dict)  # the worth of the last digit

    def plus(self, rows: Sequence[Line], values: Mapping[int, Array] | None = None) -> "RowsAbove":
        """`values` are the rows' numbers by column, if they are at hand."""
        totals, steps = {}, {}
        for column, own in self.totals.items():
            cells = [cell_at(row, column) for row in rows[-2 if own.n > 1000 else -20 :]]
            places = [*map(self.notation.last_place, cells), self.steps.get(column)]
            steps[column] = min(filter(None, places), default=0.0)
            numbers = (
                values[column]
                if values
                else [self.notation.number(cell_at(row, column)) for row in rows]
            )
            totals[column] = own.plus(np.asarray(numbers))
        held = [*self.rows, *rows[-_HELD_ROWS:]][-_HELD_ROWS:]
        return replace(self, totals=totals, rows=held, steps=steps)

    @property
    def count(self) -> int:
        return max(own.n for own in self.totals.values())

    def figures(self, row: Line) -> dict[int, float]:
        """The row's numbers in the columns that are read."""
        numbers = {i: self.notation.number(cell_at(row, i)) for i in self.totals}
        return {i: x for i, x in numbers.items() if not math.isnan(x) and self.totals[i].n > 1}

    def formulas(self, row: Line) -> dict[int, bool]:
        """Finds formulas over the rows above in the cells that are read, or else in any."""
        is_empty = all(is_blank(cell_at(row, column)) for column in self.totals)
        places = ((row[0], i) for i in (range(len(row[1])) if is_empty else self.totals))
        return {place[1]: self.aggregates[place] for place in places if place in self.aggregates}

    def statistic_in(self, row: Line, among: Collection[str] | None, is_loose: bool) -> str:
        """The one that all its figures are. `is_loose` allows for readings that were rounded."""
        found = []
        for column, number in self.figures(row).items():
            step, place = self.steps[column], self.notation.last_place(cell_at(row, column))
            half = 0.500001 * (place if is_loose else min(place, step)) + 1e-12 * abs(number)
            found.append(self.totals[column].statistics_near(number, half, step if is_loose else 0))
        for name in (name for own in found for name in own if among is None or name in among):
            # A row of totals may well give the mean of what cannot be added, such as a density.
            fitting = {*MEAN_OR_SUM} if is_loose and name in MEAN_OR_SUM else {name}
            if all(fitting.intersection(own) for own in found):
                return phrase("extreme") if name in ("minimum", "maximum") else name
        return ""

    def cannot_be_reading(self, row: Line) -> bool:
        """Whether the row has more digits than the readings, or lies far outside them."""
        for column, number in self.figures(row).items():
            own, step = self.totals[column], self.steps[column]
            reach = _FAR * max(own.high - own.low, step)
            # Last zeros are often dropped, so one more digit says little after only two rows.
            finest = step / (2 if own.n > 2 else 20)
            is_finer = self.notation.last_place(cell_at(row, column)) < finest
            if is_finer or not own.low - reach <= number <= own.high + reach:
                return True
        return False

    def is_far_from_samples(self, row: Line) -> bool:
        """Whether it lies far outside the rows above that are no blank, QC or repeat."""
        samples = [own for own in self.rows if not any(map(is_control, own[1]))]
        for column, number in self.figures(row).items():
            numbers = (self.notation.number(cell_at(own, column)) for own in samples)
            known = [own for own in numbers if math.isfinite(own)]
            if len(known) > 1:
                reach = _FAR * max(max(known) - min(known), self.steps[column])
                if not min(known) - reach <= number <= max(known) + reach:
                    return True
        return False

    def is_no_data(self, row: Line) -> bool:
        """Also by its other columns, so that a curve's x and y keep or lose the same rows."""
        others = (i for i, cell in enumerate(row[1]) if i not in self.totals and is_reading(cell))
        is_apart = is_blank(row[1][0]) or all(self._alone(i).cannot_be_reading(row) for i in others)
        return is_apart and self.cannot_be_reading(row) and Likeness.NEXT not in self.likeness(row)

    def is_of_another_size(self, row: Line) -> bool:
        """Less than half of any reading, or more than twice."""
        pairs = ((self.totals[column], number) for column, number in self.figures(row).items())
        return self.cannot_be_reading(row) and any(
            not min(own.low / 2, own.low * 2) <= number <= max(own.high / 2, own.high * 2)
            for own, number in pairs
        )

    def follows_gap(self, row: Line) -> bool:
        """Whether an empty row sets this one apart. That says nothing if every row follows one."""
        lines = [line for line, _ in self.rows[-3:]]
        return row[0] - lines[-1] > 1 and lines[-1] - lines[0] == len(lines) - 1

    def name_in(self, row: Line, below: Sequence[Line] = ()) -> StatisticName | None:
        """The statistic that one of its labels names, unless that repeats in its column."""
        for column, cell in enumerate(row[1]):
            name = statistic_named(cell)
            if (
                name
                and not self._is_beside(row, column, name)
                and all(cell_at(other, column) != cell for other in below)
            ):
                others = (statistic_named(cell_at(own, column)) for own in self.rows)
                named = name.statistics - {"other figure"}
                is_repeated = any(cell_at(own, column) == cell for own in self.rows)
                if not (is_repeated or any(other and other.statistics & named for other in others)):
                    return name
        return None

    def likeness(self, row: Line, below: Sequence[Line] = ()) -> set[Likeness]:
        """Compares the row's labels with those above. A new name among names tells nothing."""
        found = set()
        for column in range(max(len(row[1]), len(self.rows[-1][1]))):
            cell = cell_at(row, column)
            if column in self.totals and not is_word(cell):
                continue
            labels = [label_of(cell_at(other, column)) for other in self.rows]
            label, shapes = label_of(cell), {shape_of(cell_at(own, column)) for own in self.rows}
            if label and label in (*labels, *(label_of(cell_at(own, column)) for own in below)):
                found.add(Likeness.REPEATED)
            elif shape_of(cell) not in shapes:
                kinds = len(shapes - {""})
                if kinds <= (2 if len(labels) > 7 else 1) and (label or len(shapes) == 1):
                    found.add(Likeness.UNLIKE)
                    is_unlabelled = shapes == {""} and column < min(self.totals)
                    is_numbered = all("9" in shape for shape in shapes)
                    if label and "9" not in shape_of(cell) and (is_numbered or is_unlabelled):
                        found.add(Likeness.WORD)
            elif shape_of(cell) == "w":
                if 2 * len(set(labels)) <= len(labels):  # a new word, among a few that repeat
                    found.add(Likeness.UNLIKE)
            elif label and not self._sums_up(row, column):
                is_decimal = self.notation.number(cell) % 1 > 0
                found |= {Likeness.NEXT, Likeness.MEASURED} if is_decimal else {Likeness.NEXT}
        return found

    def _is_beside(self, row: Line, column: int, name: StatisticName) -> bool:
        """Whether it is no label of this row: a note, or part of a block of its own."""
        has_figure = is_reading(cell_at(row, column + 1))
        if column > max(self.totals, default=column):
            return has_figure or "other figure" in name.statistics
        return has_figure and any(is_blank(cell) for cell in row[1][column + 2 : min(self.totals)])

    def _sums_up(self, row: Line, column: int) -> bool:
        """Whether a column that is not read holds its own mean or sum here, and so no label."""
        number, last = (self.notation.number(cell_at(own, column)) for own in (row, self.rows[-1]))
        if math.isnan(number) or number == last + 1:
            return False
        is_too_long = self.count > len(self.rows)
        return is_too_long or bool(self._alone(column).statistic_in(row, MEAN_OR_SUM, True))

    def _alone(self, column: int) -> "RowsAbove":
        return RowsAbove(self.notation, {column: Totals()}, {}).plus(self.rows)


def shape_of(cell: Cell) -> str:
    """Writes 9 for a number, a for a single letter and w for words: "Sample 12" is "w 9"."""
    text = plain(cell)
    if not isinstance(cell, str) or is_reading(cell) or text[:1] in ("<", ">"):
        return "9"
    text = re.sub(r"[^\W\d]{2,}(?:[ .'-]+[^\W\d]{2,})*\.?", "\0", text)
    return re.sub("[0-9]+", "9", re.sub(r"[^\W\d]", "a", text)).replace("\0", "w")
