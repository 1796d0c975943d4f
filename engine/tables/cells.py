"""A table's rows, and what the text of a cell or a header means."""

import bisect
import datetime
import re
import string
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import TypeAlias

from engine.decoding import Encoding
from engine.numerals import DecimalMark, parse_number
from engine.problems import Location, Refusal, quoted
from engine.units import PURE, Unit, parse_unit


@dataclass(frozen=True)
class Percentage:
    """A workbook cell that is shown as 5 % and holds 0.05."""

    fraction: float

    def __str__(self) -> str:
        return f"{100 * self.fraction:.15g} %"


@dataclass(frozen=True)
class Uncalculated:
    """A workbook formula with no stored value."""

    formula: str
    is_aggregate: bool = False

    def __str__(self) -> str:
        return self.formula


class Aggregate(float):
    """The value of a formula over a range of its own column, such as =AVERAGE(B2:B9)."""


Cell: TypeAlias = (
    str
    | float
    | bool
    | datetime.date
    | datetime.time
    | datetime.timedelta
    | Percentage
    | Uncalculated
)
Line: TypeAlias = tuple[int, Sequence[Cell]]  # its line number, and its cells

_COULD_BE_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_NUMERIC = re.compile(r"[-+−]?[0-9 ]*(?:[.,][0-9]{3})*([.,])[0-9]+(?:[eE][-+]?[0-9]+)?")
_UNIT_IN_HEADER = re.compile(r"(.+?) ?\[([^\[\]]*)\]")
_NOT_A_HEADER = re.compile(
    r"[<>≤≥~=±]|#[A-Z]|[-+−]?[.,]?[0-9][^ ]*( ?[^ ]{1,5})?$|[-–—?*x.]+$"
    r"|(n\.?/?[adq]\.?|nan|-?inf|null|none|bdl|[lb]?lo[dq]|err(or?)?|missing)$"
    r"|(not detected|n[ãa]o detectado|ovld|over(load|range|flow))$"
    r"|.?.?[0-9]+[.,][0-9]+( \(.*)?\W?$",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(
    r"([-+−]? ?[.,]?[0-9][0-9.,]*(?: [0-9]{3}[0-9.,]*)*(?:[eE][-+]?[0-9]+)?) ?((?:[^\W\d_]|"
    r"[°‰]).{0,20})"
)
_FEET_AND_INCHES = re.compile(
    r"([0-9]{1,4}) ?(?:ft|['′’]) ?-? ?(?:([0-9]{1,2}(?:\.[0-9]+)?)(?![0-9/]))?[ -]?"
    r"(?:([0-9]{1,2})/([1-9][0-9]?))?(?<=[0-9 ]) ?(?:in|[\"″”])"
)
_INVISIBLE = str.maketrans("", "", "\u200b\u200e\u200f\u2060\ufeff")


@dataclass(frozen=True)
class TableFile:
    file: str
    rows: Iterator[Line]  # without the empty ones
    delimiter: str | None  # None for a workbook; empty for a single column
    encoding: Encoding | None = None
    sheet: str | None = None
    unseen: list[int] = field(default_factory=list)  # lines that are no rows in a spreadsheet
    across: int | None = None  # the line that was turned into a column, if it is read across

    def row_of(self, line: int) -> int:
        return line - bisect.bisect_right(self.unseen, line)

    def place(self, row: Line, column: int | None = None) -> Location:
        line, cells = row
        if self.across:
            return Location(self.file, self.across)
        separator = self.delimiter or " | "
        before = sum(len(str(cell)) + len(separator) for cell in cells[: column or 0])
        return Location(self.file, line, before + 1, separator.join(map(str, cells)))

    def address(self, line: int, column: int) -> str:
        if self.across:
            line, column = self.across, line - 1
        return f"{column_letters(column)}{self.row_of(line)}"

    def cell_name(self, line: int, column: int) -> str:
        sheet = f" of sheet {quoted(self.sheet)}" if self.sheet else ""
        return f"cell {self.address(line, column)}{sheet}"


@dataclass(frozen=True)
class Notation:
    """How a table writes its numbers, as far as its cells tell."""

    stated: DecimalMark | None = None
    has_commas: bool = False  # some cell can only have a decimal comma
    has_points: bool = False
    semicolons: bool = False

    @staticmethod
    def of(
        rows: Iterable[Line], delimiter: str | None, stated: DecimalMark | None = None
    ) -> "Notation":
        cells = (cell for _, cells in rows for cell in cells if isinstance(cell, str))
        texts = (cell.strip().rstrip(string.ascii_letters + "µμ°%/ ") for cell in cells)
        marks = {
            match[1]
            for text in texts
            if (match := _NUMERIC.fullmatch(text)) and text.count(match[1]) == 1
            if not _COULD_BE_THOUSANDS.fullmatch(text) or (delimiter == ";" and match[1] == ",")
        }
        return Notation(stated, "," in marks, "." in marks, delimiter == ";")

    @property
    def mark(self) -> DecimalMark:
        """The decimal mark to write in a table like this one."""
        is_comma = self.has_commas or (self.semicolons and not self.has_points)
        return self.stated or ("," if is_comma else ".")

    def number(self, cell: Cell, in_percent: bool = False) -> float:
        """`in_percent` says that the column is in %, so that `5 %` is 5."""
        if isinstance(cell, float):
            return cell
        if isinstance(cell, Uncalculated):
            message = (
                f"the formula {quoted(cell.formula)} has no stored value, as it was never "
                "calculated"
            )
            raise Refusal("bad-cell", message, "open the workbook, recalculate it and save it")
        text = plain(cell)
        if not text:
            raise Refusal("bad-cell", "it is empty", "fill it in, or delete its row")
        if text.endswith("%") and in_percent:
            return self._parsed(text[:-1].strip(), isinstance(cell, Percentage))
        if not isinstance(cell, str) or text.endswith("%"):
            kind = "a percentage" if text.endswith("%") else "a date, a time or a truth value"
            fix = "put [%] in its header" if "%" in text else "format it as a plain number"
            raise Refusal("bad-cell", f"{quoted(text)} is {kind}", fix)
        return self._parsed(text)

    def _parsed(self, text: str, is_ours: bool = False) -> float:
        mark: DecimalMark | None = "." if is_ours else self.stated
        if mark is None and (doubtful := _COULD_BE_THOUSANDS.fullmatch(text)):
            mark = self._settled(text, doubtful[1])
        try:
            return parse_number(text, mark)
        except Refusal:
            fix = "put a measured number there, or delete the row and say so in the spec"
            raise Refusal("bad-cell", f"{quoted(text)} is not a number", fix) from None

    def _settled(self, text: str, sign: str) -> DecimalMark:
        if sign == "," and (self.semicolons or (self.has_commas and not self.has_points)):
            return ","
        if sign == "." and self.mark == ".":
            return "."
        name = "comma" if sign == "," else "point"
        raise Refusal(
            "ambiguous-number",
            f"the {name} in {quoted(text)} could be a decimal {name} or separate thousands",
            "add 'decimal: comma' or 'decimal: point' beside 'file', or save the file as XLSX",
        )


def plain(cell: Cell) -> str:
    """A cell's text without stray or invisible spaces."""
    text = str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return " ".join(text.split())


def folded(name: str) -> str:
    """A key or a header in one letter case, but with the symbols u and U kept apart."""
    parts = re.split(r"((?<![^\W_])[uU](?![^\W_]))", plain(name))
    return "".join(part if index % 2 else part.casefold() for index, part in enumerate(parts))


def split_header(cell: Cell) -> tuple[str, str | None]:
    """`m [mg]` as its name and its unit."""
    text = plain(cell)
    match = _UNIT_IN_HEADER.fullmatch(text) if len(text) < 300 else None
    return (match[1], match[2].strip()) if match else (text, None)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not plain(cell)


def is_numeric(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, float | Percentage)
    try:
        parse_number(plain(cell).removesuffix("%"))
    except Refusal as refusal:
        return refusal.code == "ambiguous-number"
    return True


def cell_at(row: Line, column: int) -> Cell:
    return row[1][column] if column < len(row[1]) else ""


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return reduce(lambda total, letter: 26 * total + ord(letter) - ord("A") + 1, letters, 0) - 1


def is_over_own_column(formula: str, line: int, column: int) -> bool:
    """Whether it takes a range of its own column that ends above it."""
    own = column_letters(column)
    ranges = re.findall(
        rf"(?<![!A-Z]){own}[0-9]+:{own}([0-9]+)", re.sub("[$.]", "", formula.upper())
    )
    return any(int(end) < line for end in ranges)


def number_and_unit(cell: Cell) -> tuple[str, str] | None:
    """`10.12 g` as its number and its unit, and `5 ft 2 1/4 in` in inches."""
    text = plain(cell) if isinstance(cell, str) else ""
    if gauged := _FEET_AND_INCHES.fullmatch(text):
        feet, inches, above, below = (float(part or 0) for part in gauged.groups())
        total = 12 * feet + inches + above / (below or 1)
        # Spelt with no decimal mark, which a table may have its own of.
        return (f"{round(total * 1e9)}e-9", "in") if inches < 12 and above <= below else None
    match = _WITH_UNIT.fullmatch(text)
    is_one = match and known_unit(match[2]) and not re.search("[^/] [0-9]", match[2])  # 1 h 10 min
    return (match[1], match[2]) if match and is_one else None


def known_unit(text: str) -> Unit | None:
    try:
        unit = parse_unit(text) if len(text) < 40 else PURE
    except Refusal:
        return None
    return unit if unit.powers else None


def is_reading(cell: Cell) -> bool:
    return is_numeric(cell) or isinstance(cell, Uncalculated) or number_and_unit(cell) is not None


def could_be_data(cell: Cell) -> bool:
    """Such as `<0.5`, `n.d.` or `#DIV/0!`: taking it for a header would lose a reading."""
    return not isinstance(cell, str) or is_blank(cell) or bool(_NOT_A_HEADER.match(plain(cell)))


def label_of(cell: Cell) -> str:
    """A workbook's 3.0 is the label 3."""
    return f"{cell:.15g}" if isinstance(cell, float) else plain(cell)
