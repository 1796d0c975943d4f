"""What a cell holds, and what its text means."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import TypeAlias

from engine.notation.grammar import syntax
from engine.notation.grammar.scanner import Mark, Surroundings
from engine.notation.grammar.values import parse_value, written_value
from engine.notation.numerals import not_a_number, parse_number
from engine.notation.units import PURE, Unit, parse_unit
from engine.support.problems import Refusal


@dataclass(frozen=True)
class Look:
    """What a number format shows of a number: text on either side, and its least digits."""

    before: str = ""
    after: str = ""
    whole_digits: int = 1
    decimals: int = 0
    is_hidden: bool = False  # as a zero is by 0.0;-0.0;;@

    @property
    def unit(self) -> str:
        """A single letter in front, as in S007, is part of a label."""
        before = self.before.strip()
        return self.after.strip(" []") or (before if len(before) > 1 and known_unit(before) else "")


class Formatted(float):
    """A workbook's number with a format. Its text keeps the digits that the format hides."""

    __slots__ = ("look",)
    look: Look

    def __str__(self) -> str:
        look, sign = self.look, "-" if self < 0 else ""
        whole, _, fraction = f"{Decimal(repr(abs(self))):f}".partition(".")
        fraction = fraction.rstrip("0").ljust(look.decimals, "0")
        digits = f"{whole.zfill(look.whole_digits)}.{fraction}".removesuffix(".")
        return f"{look.before}{sign}{digits}{look.after}"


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


Moment: TypeAlias = datetime.date | datetime.time | datetime.timedelta
Cell: TypeAlias = str | float | bool | Moment | Percentage | Uncalculated
Line: TypeAlias = tuple[int, Sequence[Cell]]  # its line number, and its cells

_NOT_A_HEADER = re.compile(
    r"[<>≤≥~=±]|#[A-Z]|[-+−]?[.,]?[0-9][^ ]*( ?[^ ]{1,5})?$|[-–—?*x.]+$"
    r"|(n\.?/?[adq]\.?|nan|-?inf|null|none|bdl|[lb]?lo[dq]|err(or?)?|missing)$"
    r"|(not detected|n[ãa]o detectado|ovld|over(load|range|flow))$"
    r"|[-+−(]*[0-9][-+*/×^()0-9., ]*$|.?.?[0-9]+[.,][0-9]+( \(.*)?\W?$",
    re.IGNORECASE,
)
_STARTS_AS_NUMBER = re.compile(r"[-+−–(]* ?[.,]?[0-9¼-¾⅐-⅞]")
_IN_ACCOUNTS = re.compile(r"[-+−]?\([^-+*/]*\)")  # They print (5) for minus five.
_DENOMINATORS = (2, 3, 4, 5, 8, 10, 16, 32, 64, 100, 1000)  # 11/25 is more likely a date.
_LONGEST_VALUE = 200
_INVISIBLE = str.maketrans("", "", "\u200b\u200e\u200f\u2060\ufeff")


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


def label_of(cell: Cell) -> str:
    """A workbook's 3.0 is the label 3, and a date at midnight is just the date."""
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    if type(cell) is float:
        return f"{cell:.15g}"
    return re.sub(r"\.0+$", "", plain(cell)) if isinstance(cell, float) else plain(cell)


def cell_at(row: Line, column: int) -> Cell:
    return row[1][column] if column < len(row[1]) else ""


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


def is_reading(cell: Cell) -> bool:
    if is_numeric(cell) or isinstance(cell, Uncalculated):
        return True
    return isinstance(cell, str) and _is_written_value(plain(cell))


@lru_cache(maxsize=4096)
def _is_written_value(text: str) -> bool:
    """Plain arithmetic, such as 1/2, is too like a label or a date to tell a table's structure."""
    try:
        tree = _parsed(text, lambda numeral: "," if re.search(",[0-9]{3}$", numeral) else None)
        unit = written_value(tree)[1]
    except Refusal:
        return False
    return known_unit(unit) is not None if unit else isinstance(tree, syntax.Number)


def could_be_data(cell: Cell) -> bool:
    """Taking a cell such as `<0.5`, `n.d.` or `#DIV/0!` for a header would lose a reading."""
    return not isinstance(cell, str) or is_blank(cell) or bool(_NOT_A_HEADER.match(plain(cell)))


def is_word(cell: Cell) -> bool:
    """Text that is no reading, and does not stand for one."""
    return not could_be_data(cell) and not is_reading(cell)


def value_of(text: str, mark: Mark) -> tuple[float, str]:
    """A cell's number, and the text that stands where a unit would."""
    if is_numeric(text) and not text.endswith("%"):
        return parse_number(text, mark(text)), ""
    return written_value(_parsed(text, mark))


def _parsed(text: str, mark: Mark) -> syntax.Node:
    """A cell is a value, unless tables use its form for something else."""
    if not _STARTS_AS_NUMBER.match(text) or len(text) > _LONGEST_VALUE:
        raise not_a_number(text)
    tree = parse_value(text, Surroundings(mark=mark))[0].tree
    if _is_table_notation(tree) or _IN_ACCOUNTS.match(text):
        raise not_a_number(text)
    return tree


def _is_table_notation(tree: syntax.Node) -> bool:
    """12.5² has a footnote, 10.1/10.3 is two readings, and 10.3 - 10.1 is a range."""
    match tree:
        case syntax.Power(base=syntax.Number() as base):
            return base.value != 10
        case syntax.Product(
            factors=((_, syntax.Number() as above), (-1, syntax.Number() as below))
        ):
            is_proper = above.value % 1 == 0 and abs(above.value) < below.value
            is_proper = is_proper and below.value in _DENOMINATORS
            return above.unit in (None, below.unit) and (bool(above.unit) or not is_proper)
        case syntax.Sum(terms=((_, syntax.Number() as first), (-1, syntax.Number() as second))):
            return first.unit in (None, second.unit)
        case syntax.Sum(terms=((_, only),)):
            return _is_table_notation(only)
    return False


def known_unit(text: str) -> Unit | None:
    """The unit that a text spells, for guessing. A lone `a` is a label more often than a year."""
    try:
        unit = parse_unit(text) if len(text) < 40 and text != "a" else PURE
    except Refusal:
        return None
    return unit if unit.powers else None
