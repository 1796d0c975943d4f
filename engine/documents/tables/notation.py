"""The numbers in a column, by the table's own way of writing them."""

import datetime
import math
import re
import string
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
import orjson

from engine.documents.tables.cells import (
    Cell,
    Formatted,
    Percentage,
    Uncalculated,
    is_reading,
    plain,
    value_of,
)
from engine.notation.numerals import DecimalMark
from engine.support.arrays import Array
from engine.support.problems import Refusal, quoted

_COULD_BE_THOUSANDS = re.compile(r"^[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}$", re.MULTILINE)
_NUMERIC = re.compile(r"[-+−]?[0-9 ]*(?:[.,][0-9]{3})*([.,])[0-9]+(?:[eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Numbers:
    """One column of some rows. The keys are places among those rows."""

    values: Array  # as they are written; NaN where there is a refusal
    units: dict[int, str] = field(default_factory=dict)  # of the cells that show their own
    refusals: dict[int, Refusal] = field(default_factory=dict)
    is_plain_text: bool = False  # nothing but digits, signs and decimal marks


@dataclass(frozen=True)
class Notation:
    stated: DecimalMark | None = None
    has_commas: bool = False  # some cell can only have a decimal comma
    has_points: bool = False
    semicolons: bool = False

    @staticmethod
    def of(cells: Iterable[Cell], delimiter: str | None, stated: DecimalMark | None) -> "Notation":
        unit_signs = string.ascii_letters + "µμ°%/ "
        texts = {cell.strip().rstrip(unit_signs) for cell in cells if isinstance(cell, str)}
        marks = {
            match[1]
            for text in texts
            if (match := _NUMERIC.fullmatch(text)) and text.count(match[1]) == 1
            if not _COULD_BE_THOUSANDS.match(text) or (delimiter == ";" and match[1] == ",")
        }
        return Notation(stated, "," in marks, "." in marks, delimiter == ";")

    @property
    def mark(self) -> DecimalMark:
        """The decimal mark to write in a table like this one."""
        is_comma = self.has_commas or (self.semicolons and not self.has_points)
        return self.stated or ("," if is_comma else ".")

    def column(self, cells: Sequence[Cell]) -> Numbers:
        values = self._all_at_once(cells)
        is_plain_text = values is not None and isinstance(cells[0], str)
        if values is None:
            values = np.full(len(cells), np.nan)
        found = Numbers(values, is_plain_text=is_plain_text)
        for row in np.flatnonzero(~np.isfinite(values)).tolist():
            try:
                values[row], unit = self.read(cells[row])
                if unit:
                    found.units[row] = unit
            except Refusal as refusal:
                values[row], found.refusals[row] = np.nan, refusal.with_traceback(None)
        return found

    def read(self, cell: Cell) -> tuple[float, str]:
        """Returns the cell's number, and the text that stands where a unit would."""
        if isinstance(cell, float) and math.isfinite(cell):
            return float(cell), cell.look.unit if isinstance(cell, Formatted) else ""
        text = plain(cell)
        if isinstance(cell, Percentage) and math.isfinite(cell.fraction):
            return float(text.removesuffix(" %")), "%"
        if isinstance(cell, Uncalculated):
            message = f"the formula {quoted(text)} has no stored value, as it was never calculated"
            raise Refusal("bad-cell", message, "open the workbook, recalculate it and save it")
        if not text:
            raise Refusal("bad-cell", "it is empty", "fill it in, or delete its row")
        if not isinstance(cell, str | float | Percentage):
            message = f"{quoted(text)} is a date, a time or a truth value"
            fix = "if it is no reading, pick the readings with a range; or else type in its number"
            if isinstance(cell, datetime.time | datetime.timedelta):
                fix = "a time is stored in days: for seconds, read a column of it times 86400"
            raise Refusal("bad-cell", message, fix)
        try:
            return value_of(text, self.mark_of)
        except Refusal as refusal:
            if refusal.code == "ambiguous-number":
                raise
            raise no_number(cell) from None

    def number(self, cell: Cell) -> float:
        """NaN if it is no reading."""
        try:
            return self.read(cell)[0] if is_reading(cell) else math.nan
        except Refusal:
            return math.nan

    def last_place(self, cell: Cell) -> float:
        """The worth of its last digit, or 0. A workbook shows last zeros only by a format."""
        if math.isnan(number := self.number(cell)):
            return 0.0
        place = min(int(Decimal(f"{number:.12g}").normalize().as_tuple().exponent), 0)
        mark = self.mark if isinstance(cell, str) else "."
        shown = re.search(rf"[{mark}]([0-9]+)(?:[eE]([-+]?[0-9]+))?", plain(cell))
        if shown and type(cell) is not float:
            place = int(shown[2] or 0) - len(shown[1]) if shown[2] else min(place, -len(shown[1]))
        return 10.0 ** max(place, -13 + math.floor(math.log10(abs(number) or 1)))

    def mark_of(self, text: str) -> DecimalMark | None:
        """The decimal mark of a numeral such as 1,234; None for one that tells its own."""
        doubtful = _COULD_BE_THOUSANDS.match(text)
        if self.stated or not doubtful:
            return self.stated
        if doubtful[1] == "," and (self.semicolons or (self.has_commas and not self.has_points)):
            return ","
        if doubtful[1] == "." == self.mark:
            return "."
        name = "comma" if doubtful[1] == "," else "point"
        raise Refusal(
            "ambiguous-number",
            f"the {name} in {quoted(text)} could be a decimal {name} or separate thousands",
            "add 'decimal: comma' or 'decimal: point' beside 'file'",
        )

    def _all_at_once(self, cells: Sequence[Cell]) -> Array | None:
        """Many times faster than cell by cell, if there are only plain numbers."""
        if cells and isinstance(cells[0], float):
            kinds = set(map(type, cells))
            looks = (
                {c.look for c in cells if isinstance(c, Formatted)} if Formatted in kinds else ()
            )
            is_plain = kinds <= {float, Formatted} and not any(look.unit for look in looks)
            return np.array(cells, float) if is_plain else None
        with suppress(TypeError, ValueError):
            text = "\n".join(cells)  # type: ignore[arg-type]
            is_sure = self.mark == "." or self.semicolons or not _COULD_BE_THOUSANDS.search(text)
            others = text.encode().translate(None, f"-+0123456789{self.mark}eE\n".encode())
            if cells and is_sure and not others:
                values = _floats(text.replace(",", "."))
                return values if len(values) == len(cells) else None
        return None


def no_number(cell: Cell) -> Refusal:
    fix = "put a measured number there, or pick the other cells with a range"
    return Refusal("bad-cell", f"{quoted(plain(cell))} is not a number", fix)


def _floats(lines: str) -> Array:
    """JSON's reader is the faster, but knows no `.5`, `+1`, `007` or empty cell."""
    try:
        return np.fromiter(orjson.loads("[" + lines.replace("\n", ",") + "]"), float)
    except ValueError:
        return np.array([part or "nan" for part in lines.split("\n")], float)
