"""Readings whose meaning the other cells of their row may change."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from engine.documents.tables.cells import Formatted, cell_at, is_numeric, label_of, plain
from engine.documents.tables.chunks import Chunk
from engine.documents.tables.layout import Layout
from engine.documents.tables.notation import Notation

_MINUS = {"-", "−"}
_BOUNDS = {*"<>≤≥＜＞", "<=", ">="}
_NOT_FOUND = {"ND", "nd", "n.d.", "N.D.", "BDL", "LT", "Not detected", "not detected"} | {
    f"<{gap}{limit}" for gap in ("", " ") for limit in ("LOQ", "LOD", "LOR", "RL", "DL", "MDL")
}
_PADDED = {
    form.format(sign)
    for sign in _MINUS | _BOUNDS | _NOT_FOUND
    for form in ("{}", " {}", "{} ", " {} ")
}
QUALIFIER_TITLE = re.compile(r"(?i)((lab|result|detect) )?(qual(ifiers?)?|flags?|q|remark( code)?)")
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
    if is_qualifier:  # U is for "undetected"
        signs |= {*_NOT_FOUND, "N" if title.lower().startswith("detect") else "U"}
    elif "" in texts:  # unlike a column of another analyte's results, or of initials
        signs |= _NOT_FOUND
    if (signs := texts & signs) and not any(map(is_numeric, cells)):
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


def about_last_row(chunk: Chunk, notation: Notation, is_series: bool) -> Iterator[Question]:
    """In the rows of a template that were not filled in, a formula gives 0, or just the tare."""
    last, sizes = chunk.rows[-1], [abs(notation.number(cell)) for cell in chunk.rows[-1][1]]
    empty = ("", "-", "–", "0") if is_series else ("", "-", "–")
    is_part_empty = any(
        label_of(cell_at(last, i)) in empty
        and all(abs(notation.number(cell_at(row, i))) > 0 for row in chunk.rows[:-1][:2])
        for i in range(len(chunk.rows[0][1]))
        if i not in chunk.numbers and len(chunk.rows) > 1
    )
    for column, numbers in chunk.numbers.items():
        cell, size = cell_at(last, column), abs(numbers.values[-1])
        is_hidden = isinstance(cell, Formatted) and cell.look.is_hidden
        if (is_hidden or is_part_empty) and (size == 0 or sizes.count(size) > 1):
            message = f"this row seems not to be filled in, but its {plain(cell)} counts as data"
            yield Question(-1, message, "delete the rows that are not used, or give a range")
