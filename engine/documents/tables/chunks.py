"""A table's rows in runs, so that memory stays flat and a column is read at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, repeat
from typing import TYPE_CHECKING, Any

from engine.documents.tables.cells import Cell, Line, cell_at

if TYPE_CHECKING:  # A workbook is opened before NumPy is loaded, to be read meanwhile.
    from engine.documents.tables.notation import Numbers

RUN_ROWS = 4096  # few enough for their cells to stay in the processor's cache


def in_runs(rows: Iterable[Line]) -> Iterator[Sequence[Line]]:
    rest = iter(rows)
    while run := list(islice(rest, RUN_ROWS)):
        yield run


@dataclass(frozen=True)
class PlainLines(Sequence[Line]):
    """Neighbouring lines with no quotes. Making a row of each would take most of a batch's time."""

    lines: range
    texts: list[str]
    delimiter: str

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[Line]:
        return zip(self.lines, map(str.split, self.texts, repeat(self.delimiter)), strict=True)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return PlainLines(self.lines[place], self.texts[place], self.delimiter)
        return self.lines[place], self.texts[place].split(self.delimiter)


@dataclass
class Chunk:
    rows: Sequence[Line]
    numbers: dict[int, "Numbers"] = field(default_factory=dict)  # of the columns that are read

    @property
    def lines(self) -> Sequence[int]:
        rows = self.rows
        return rows.lines if isinstance(rows, PlainLines) else [line for line, _ in rows]

    @cached_property
    def widths(self) -> set[int]:
        if isinstance(rows := self.rows, PlainLines):
            return {count + 1 for count in set(map(str.count, rows.texts, repeat(rows.delimiter)))}
        return {len(cells) for _, cells in rows}

    @cached_property
    def _columns(self) -> Sequence[Sequence[Cell]]:
        """If all rows are of one width, this is several times faster than row by row."""
        if len(self.widths) != 1:
            return ()
        flat: Sequence[Cell]
        if isinstance(rows := self.rows, PlainLines):
            flat = rows.delimiter.join(rows.texts).split(rows.delimiter)
        else:
            flat = list(chain.from_iterable(cells for _, cells in rows))
        (width,) = self.widths
        return [flat[column::width] for column in range(width)]

    def cells(self, column: int) -> Sequence[Cell]:
        if column < len(self._columns):
            return self._columns[column]
        return [cell_at(row, column) for row in self.rows]
