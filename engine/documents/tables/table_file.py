"""An open data file: its rows, and the addresses by which its user knows them."""

import bisect
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import chain

from engine.documents.decoding import Encoding, encoding_name
from engine.documents.tables.cells import Line, is_blank
from engine.documents.tables.chunks import in_runs
from engine.support.problems import Location, Refusal, quoted

_RANGE = re.compile(r"([A-Z]{0,3})([1-9][0-9]{0,8})(?::([A-Z]{0,3})([1-9][0-9]{0,8}))?")


@dataclass
class TableFile:
    """`unseen`, `hidden` and `aggregates` fill up as the rows are read."""

    file: str
    runs: Iterator[Sequence[Line]]  # of its rows, without the empty ones
    delimiter: str | None = None  # None for a workbook; empty for a single column
    encoding: Encoding | None = None
    sheet: str | None = None
    unseen: list[int] = field(default_factory=list)  # lines that are no rows in a spreadsheet
    hidden: set[int] = field(default_factory=set)  # or with a cell that is struck through
    # The line and column of each formula over its own column, and whether it only aggregates.
    aggregates: dict[tuple[int, int], bool] = field(default_factory=dict)
    first_column: int = 0  # of the file, where the rows were cut to a range
    across: int | None = None  # the line that was turned into a column, if it is read across

    @property
    def encoding_name(self) -> str | None:
        return encoding_name(self.encoding.name) if self.encoding else None

    def start_at(self, column: int) -> None:
        """Leaves out the columns before it."""
        cut = ((line, cells[column:]) for line, cells in chain.from_iterable(self.runs))
        self.runs = in_runs(row for row in cut if not all(map(is_blank, row[1])))
        self.first_column = column

    def row_of(self, line: int) -> int:
        return line - bisect.bisect_right(self.unseen, line)

    def place(self, row: Line, column: int = 0) -> Location:
        line, cells = row
        if self.across:
            return Location(self.file, self.across)
        separator = self.delimiter or " | "
        before = sum(len(str(cell)) + len(separator) for cell in cells[:column])
        return Location(self.file, line, before + 1, separator.join(map(str, cells)))

    def letters(self, column: int) -> str:
        return column_letters(self.first_column + column)

    def address(self, line: int, column: int) -> str:
        if self.across:
            line, column = self.across, line - 1
        return f"{self.letters(column)}{self.row_of(line)}"

    def cell_name(self, line: int, column: int) -> str:
        sheet = f" of sheet {quoted(self.sheet)}" if self.sheet else ""
        return f"cell {self.address(line, column)}{sheet}"


@dataclass(frozen=True)
class CellRange:
    top: int
    bottom: int
    columns: range | None  # None for whole rows

    @staticmethod
    def parse(text: str) -> "CellRange":
        match = _RANGE.fullmatch(re.sub("[$ ]", "", text.upper()))
        if match is None or (match[4] and bool(match[1]) != bool(match[3])):
            fix = "write it as B4:B13"
            raise Refusal("bad-value", f"{quoted(text)} is not a range", fix, "range")
        top, bottom = sorted(map(int, (match[2], match[4] or match[2])))
        left, right = sorted(map(column_number, (match[1], match[3] or match[1])))
        return CellRange(top, bottom, range(left, right + 1) if match[1] else None)


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


@cache
def column_number(letters: str) -> int:
    return reduce(lambda total, letter: 26 * total + ord(letter) - ord("A") + 1, letters, 0) - 1
