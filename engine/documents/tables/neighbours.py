"""Readings whose meaning the other cells of their row may change."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.documents.tables.cells import Formatted, cell_at, is_numeric, label_of, plain
from engine.documents.tables.chunks import Chunk
from engine.documents.tables.layout import Layout
from engine.documents.tables.notation import Notation

_MINUS = {"-", "−"}
_BOUND = re.compile("[<>≤≥＜＞]=?")
_NOT_FOUND = re.compile(r"(?i)[<>≤≥＜＞] ?[a-z]+|n\.?[dn]\.?|b[dq]l|blq|lt|no[nt].?detect.*")
# In a column of qualifiers, U is for "undetected".
_QUALIFIER = re.compile(r"[<>≤≥＜＞].*|[A-Z]?U(?![a-z]).{0,3}|u")
_QUALIFIER_TITLE = re.compile(r"(?i)qual(?!it)|flag|^q$|^remark( code)?$")
# Such a column tells something about a result, and is none itself.
SIDE_TITLE = re.compile(
    r"(?i)\b([mip]?[drq]l|md[ac]|lo[dqr]|limit|dil\w*|r?sd|unc\w*|solids|moisture)\b"
)
_MOST_KINDS = 200  # of text in a column of signs; a column of sample names has more
_SIGN_TITLE = re.compile(r"$|sign|sinal|vorz|vz|pol|[+±]", re.IGNORECASE)
_REMARK_TITLE = re.compile(r"comment|note|nota|remark|obs|bemerk|komment", re.IGNORECASE)


@dataclass(frozen=True)
class Question:
    place: int  # of its row in the chunk
    message: str
    fix: str


def columns_about(column: int, width: int, measured: Sequence[int], layout: Layout) -> set[int]:
    """The columns beside this one, and its column of qualifiers.

    Qualifiers name their result, or else follow it, unless the first stands before them all.
    """
    qualifiers = [i for i in range(width) if _QUALIFIER_TITLE.search(layout.title(i))]
    leads = 0 if qualifiers and qualifiers[0] < measured[0] else 1

    def is_its_own(other: int) -> bool:
        first_word = re.split("[ _]", layout.title(other))[0]
        named = [i for i in measured if re.split("[ _]", layout.title(i))[0] == first_word]
        return (
            column in named if named else bisect(measured, other) - leads == measured.index(column)
        )

    own = set(filter(is_its_own, qualifiers))
    return own | ({column - 1, column + 1} - {-1, width, *qualifiers})


def about_neighbours(
    chunk: Chunk, column: int, other: int, layout: Layout, delimiter: str | None
) -> Iterator[Question]:
    """A sign, a < or the decimals of a reading may stand in the cell next to it."""
    cells, title = chunk.cells(other), layout.title(other)
    own, beyond = layout.title(column), layout.title(max(2 * other - column, 0))
    is_for_another = beyond and title.startswith(beyond) and not title.startswith(own)  # Cd_q
    if is_for_another or len(distinct := set(cells)) > _MOST_KINDS:
        return
    texts = {plain(cell) for cell in distinct}
    if not any(map(is_numeric, texts)) and (signs := _signs(texts, title, other == column - 1)):
        place = next(i for i, cell in enumerate(cells) if plain(cell) in signs)
        message = f"the {plain(cells[place])} beside this number is not read as part of it"
        fix = "put a sign in its number's cell; take out a row that holds no measured value"
        yield Question(place, message, fix)
    if delimiter == "," and other == column + 1 and _REMARK_TITLE.match(title):
        is_whole = all(re.fullmatch("[-+]?[0-9]+", plain(cell)) for cell in chunk.cells(column))
        if is_whole and any(texts) and all(text.isdigit() for text in texts - {""}):
            message = f"a decimal comma may have split these numbers, and put a part under {title}"
            yield Question(0, message, "use semicolons between the cells, or decimal points")


def _signs(texts: set[str], title: str, is_before: bool) -> set[str]:
    """Those of a column's texts that change the number beside them."""
    patterns, found = [_BOUND], set[str]()
    if _QUALIFIER_TITLE.search(title):
        patterns += [_NOT_FOUND, _QUALIFIER]
        found = texts & {"N"} if "detect" in title.lower() else found
    elif "" in texts:  # unlike a column of another analyte's results, or of initials
        patterns.append(_NOT_FOUND)
    if is_before and texts <= {"+", "", *_MINUS} and ("+" in texts or _SIGN_TITLE.match(title)):
        found |= texts & _MINUS
    return found | {text for text in texts for pattern in patterns if pattern.fullmatch(text)}


def about_last_row(chunk: Chunk, notation: Notation, is_series: bool) -> Iterator[Question]:
    """In the rows of a template that were not filled in, a formula gives 0, or just the tare."""
    last, sizes = chunk.rows[-1], [abs(notation.number(cell)) for cell in chunk.rows[-1][1]]
    empty = ("", "-", "–", "0") if is_series else ("", "-", "–")
    is_part_empty = any(
        label_of(cell_at(last, i)) in empty
        and all(abs(notation.number(cell_at(row, i))) > 0 for row in chunk.rows[:-1][:2])
        for i in range(max(chunk.numbers))
        if i not in chunk.numbers and len(chunk.rows) > 1
    )
    if not any(size > 0 for size in sizes[1:]) and (is_series or len(chunk.numbers) > 1):
        is_part_empty |= all(_ends_in_zeros(chunk, column, notation) for column in chunk.numbers)
    for column, numbers in chunk.numbers.items():
        cell, size = cell_at(last, column), abs(numbers.values[-1])
        is_hidden = isinstance(cell, Formatted) and cell.look.is_hidden
        if (is_hidden or is_part_empty) and (size == 0 or sizes.count(size) > 1):
            message = f"this row may not be filled in, but its {plain(cell)} counts as data"
            yield Question(
                -1,
                message,
                "delete the rows that are not used; or say which are data, with a range",
            )


def _ends_in_zeros(chunk: Chunk, column: int, notation: Notation) -> bool:
    """One may be a return to zero. Among readings of a few digits, so may several."""
    values = chunk.numbers[column].values
    others = np.abs(np.trim_zeros(values, "b"))
    if not 0 < len(others) < len(values) - 1:
        return False
    step = notation.last_place(cell_at(chunk.rows[0], column))
    return len(chunk.numbers) > 1 or bool(others.min() > 5 * step)
