"""A table's rows, and what the text of a cell or a header means."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from engine.numerals import DecimalMark, parse_number
from engine.problems import Location, Refusal, quoted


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

    def __str__(self) -> str:
        return self.formula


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
_LIKELY_UNIT = re.compile(r"(.+?)(?: ?\(([^()]+)\)[^()]*| / (.+)|[ _]?(%))")
_INVISIBLE = str.maketrans("", "", "\u200b\u200e\u200f\u2060\ufeff")


@dataclass(frozen=True)
class TableFile:
    file: str
    rows: Iterator[Line]  # without the empty ones
    delimiter: str | None  # None for a workbook; empty for a single column
    encoding: str = "utf-8"
    sheet: str | None = None

    def place(self, row: Line, column: int | None = None) -> Location:
        line, cells = row
        separator = self.delimiter or " | "
        before = sum(len(str(cell)) + len(separator) for cell in cells[: column or 0])
        return Location(self.file, line, before + 1, separator.join(map(str, cells)))

    def cell_name(self, line: int, column: int) -> str:
        letters, rest = "", column + 1
        while rest:
            rest, digit = divmod(rest - 1, 26)
            letters = chr(ord("A") + digit) + letters
        return f"cell {letters}{line}" + (f" of sheet {quoted(self.sheet)}" if self.sheet else "")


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
        texts = (cell.strip() for _, cells in rows for cell in cells if isinstance(cell, str))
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
            message = f"the formula {quoted(cell.formula)} has no stored value"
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


def header_unit(cell: Cell) -> tuple[str, str | None]:
    """The same, where the header only seems to have a unit: `m (mg)`, `m / mg` or `w %`."""
    name, unit = split_header(cell)
    match = None if unit is not None or len(name) > 300 else _LIKELY_UNIT.fullmatch(name)
    return (match[1], (match[2] or match[3] or match[4]).strip()) if match else (name, unit)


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
