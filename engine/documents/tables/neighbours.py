"""Readings whose meaning the other cells of their row may change."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from engine.documents.tables.cells import Formatted, cell_at, is_blank, is_numeric, plain
from engine.documents.tables.chunks import Chunk
from engine.documents.tables.layout import Layout
from engine.documents.tables.notation import Notation

_MINUS = {"-", "−"}
_BOUNDS = {*"<>≤≥＜＞", "<=", ">=", "ND", "nd", "n.d.", "N.D.", "BDL", "LT"} | {
    f"<{gap}{limit}" for gap in ("", " ") for limit in ("LOQ", "LOD", "LOR", "RL", "DL", "MDL")
}
_PADDED = {form.format(sign) for sign in _MINUS | _BOUNDS for form in ("{}", " {}", "{} ", " {} ")}
QUALIFIER_TITLE = re.compile(r"(?i)(lab |result )?(qual(ifiers?)?|flags?|q)")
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
    own, beyond = layout.title(column), layout.title(max(2 * other - column, 0))
    if (
        beyond and title != beyond and title.startswith(beyond) and not title.startswith(own)
    ):  # Cd_q is of Cd
        return
    is_qualifier = QUALIFIER_TITLE.fullmatch(title)
    may_hold_decimals = delimiter == "," and other == column + 1 and _REMARK_TITLE.match(title)
    if not (may_hold_decimals or is_qualifier) and _PADDED.isdisjoint(
        cells
    ):  # a quick test, for a long batch
        return
    texts = {cell.strip() for cell in set(cells) if isinstance(cell, str)}
    is_sign = texts <= {"+", "", *_MINUS} and ("+" in texts or _SIGN_TITLE.match(title))
    signs = _BOUNDS | (_MINUS if other == column - 1 and is_sign else set())
    if signs := texts & (signs | {"U"} if is_qualifier else signs):  # U is for "undetected"
        place = next(i for i, cell in enumerate(cells) if plain(cell) in signs)
        message = f"the {plain(cells[place])} beside this number is not read as part of it"
        yield Question(
            place, message, "put the two in one cell; or delete it, if it is not about this number"
        )
    if may_hold_decimals:
        is_whole = all(re.fullmatch("[-+]?[0-9]+", plain(cell)) for cell in chunk.cells(column))
        if is_whole and any(texts) and all(text.isdigit() for text in texts - {""}):
            message = f"a decimal comma may have split these numbers, and put a part under {title}"
            yield Question(0, message, "use semicolons between the cells, or decimal points")


def about_last_row(chunk: Chunk, column: int, notation: Notation) -> Iterator[Question]:
    """In the rows of a template that were not filled in, a formula gives 0, or just the tare."""
    first, last = chunk.rows[0], chunk.rows[-1]
    cell, size = cell_at(last, column), abs(chunk.numbers[column].values[-1])
    is_hidden = isinstance(cell, Formatted) and cell.look.is_hidden
    is_part_empty = any(
        is_numeric(own) and is_blank(cell_at(last, i)) for i, own in enumerate(first[1])
    )
    is_trivial = size == 0 or [abs(notation.number(own)) for own in last[1]].count(size) > 1
    if is_trivial and (is_hidden or is_part_empty):
        message = f"this row seems not to be filled in, but its {plain(cell)} counts as a reading"
        yield Question(
            -1, message, "clear the rows that are not used, or pick the others by 'range'"
        )
