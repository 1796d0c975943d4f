"""Readings whose meaning the other cells of their row may change."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from engine.documents.tables.cells import Formatted, cell_at, is_numeric, plain
from engine.documents.tables.chunks import Chunk
from engine.documents.tables.layout import Layout

_MINUS, _BOUNDS = {"-", "−"}, {"<", ">", "≤", "≥", "<=", ">="}
_PADDED = {form.format(sign) for sign in _MINUS | _BOUNDS for form in ("{}", " {}", "{} ", " {} ")}
_SIGN_TITLE = re.compile(r"$|sign|sinal|vorz|vz|pol|[+±]", re.IGNORECASE)
_REMARK_TITLE = re.compile(r"comment|note|nota|remark|obs|bemerk|komment", re.IGNORECASE)


@dataclass(frozen=True)
class Question:
    place: int  # of its row in the chunk
    message: str
    fix: str


def about_neighbours(
    chunk: Chunk, column: int, other: int, layout: Layout, delimiter: str | None
) -> Iterator[Question]:
    """A sign, a < or the decimals of a reading may stand in the cell next to it."""
    cells, title = chunk.cells(other), layout.title(other)
    may_hold_decimals = delimiter == "," and other > column and _REMARK_TITLE.match(title)
    if not may_hold_decimals and _PADDED.isdisjoint(cells):  # a quick test, for a long batch
        return
    texts = {cell.strip() for cell in set(cells) if isinstance(cell, str)}
    is_sign = texts <= {"+", "", *_MINUS} and ("+" in texts or _SIGN_TITLE.match(title))
    if signs := texts & (_BOUNDS | _MINUS if other < column and is_sign else _BOUNDS):
        place = next(i for i, cell in enumerate(cells) if plain(cell) in signs)
        message = f"the {plain(cells[place])} beside this number is not read as part of it"
        yield Question(place, message, "put the two in one cell, or delete that sign")
    if may_hold_decimals:
        is_whole = all(re.fullmatch("[-+]?[0-9]+", plain(cell)) for cell in chunk.cells(column))
        if is_whole and any(texts) and all(text.isdigit() for text in texts - {""}):
            message = f"a decimal comma may have split these numbers, and put a part under {title}"
            yield Question(0, message, "use semicolons between the cells, or decimal points")


def about_last_zero(chunk: Chunk, column: int) -> Iterator[Question]:
    """A template's formula gives 0 in the rows that were not filled in."""
    first, last = (sum(map(is_numeric, chunk.rows[place][1])) for place in (0, -1))
    cell = cell_at(chunk.rows[-1], column)
    is_hidden = isinstance(cell, Formatted) and cell.look.is_hidden
    if chunk.numbers[column].values[-1] == 0 and (is_hidden or last < first):
        message = "this row seems not to be filled in, but its 0 counts as a reading"
        yield Question(
            -1, message, "clear the rows that are not used, or pick the others by 'range'"
        )
