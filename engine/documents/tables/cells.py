"""What a cell holds, and what its text means."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from engine.notation.numerals import number_and_rest, parse_number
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
    r"|.?.?[0-9]+[.,][0-9]+( \(.*)?\W?$",
    re.IGNORECASE,
)
_FEET_AND_INCHES = re.compile(
    r"([0-9]{1,4}) ?(?:ft|['′’]) ?-? ?(?:([0-9]{1,2}(?:\.[0-9]+)?)(?![0-9/]))?[ -]?"
    r"(?:([0-9]{1,2})/([1-9][0-9]?))?(?<=[0-9 ]) ?(?:in|[\"″”])"
)
_UNIT_START = re.compile(r"(?:1? ?/ ?|\(|10\^\S+ )?(?:[^\W\d_]|[%‰°˚℃℉′″])")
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
    return is_numeric(cell) or isinstance(cell, Uncalculated) or number_and_unit(cell) is not None


def could_be_data(cell: Cell) -> bool:
    """Taking a cell such as `<0.5`, `n.d.` or `#DIV/0!` for a header would lose a reading."""
    return not isinstance(cell, str) or is_blank(cell) or bool(_NOT_A_HEADER.match(plain(cell)))


def is_word(cell: Cell) -> bool:
    """Text that is no reading, and does not stand for one."""
    return not could_be_data(cell) and not is_reading(cell)


def number_and_words(text: str) -> tuple[str, str] | None:
    """`10.12 g` as its number and what may be a unit, and `5 ft 2 1/4 in` in inches."""
    if gauged := _FEET_AND_INCHES.fullmatch(text):
        feet, inches, above, below = (float(part or 0) for part in gauged.groups())
        total = 12 * feet + inches + above / (below or 1)
        # Spelt with no decimal mark, which a table may have its own of.
        return (f"{round(total * 1e9)}e-9", "in") if inches < 12 and above <= below else None
    number, rest = number_and_rest(text)
    is_sum = re.search("[^/] [0-9]", rest)  # 1 h 10 min
    return (number, rest) if _UNIT_START.match(rest) and not is_sum else None


def number_and_unit(cell: Cell) -> tuple[str, str] | None:
    found = number_and_words(plain(cell)) if isinstance(cell, str) else None
    return found if found and known_unit(found[1]) else None


def known_unit(text: str) -> Unit | None:
    try:
        unit = parse_unit(text) if len(text) < 40 else PURE
    except Refusal:
        return None
    return unit if unit.powers else None
