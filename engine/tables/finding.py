"""Which column a name, a position or a letter means."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import cast

from engine.problems import Problem, Refusal, closest, listing, quoted
from engine.tables.cells import (
    Cell,
    Line,
    TableFile,
    cell_at,
    column_letters,
    column_number,
    could_be_data,
    folded,
    is_blank,
    is_numeric,
    is_reading,
    known_unit,
    label_of,
    plain,
)
from engine.tables.column_units import Certainty, header_hints
from engine.tables.layout import Layout, by_structure, has_data, under_header

_POSITION, _LETTERS = re.compile(r"[1-9][0-9]{0,4}"), re.compile(r"[A-Z]{1,2}")


def find_columns(
    table: TableFile, rows: Sequence[Line], names: Sequence[str] | None, warnings: list[Problem]
) -> tuple[Layout, list[int]]:
    """The named columns, or the only one. A header comes before a position or a letter."""
    if names is None:
        return _only_column(table, rows, warnings)
    if found := _by_name(table, rows, names):
        return found
    places = [position(name) for name in names]
    width = max(len(cells) for _, cells in rows)
    if all(place is not None and place < width for place in places):
        columns = cast(list[int], places)
        layout = by_structure(rows, columns[0])
        warnings += _doubts(table, rows, layout, names, columns)
        return layout, columns
    headers = _headers(rows)
    missing = next((name for name in names if not matching(headers, name)), names[0])
    fix = f"its columns are {listing(map(quoted, headers))}"
    if near := closest(missing, headers):
        fix = f"did you mean {quoted(near)}?"
    elif not headers:
        fix = f"it has no header, so give a position from 1 to {width}, or a letter"
    raise Refusal("bad-table", f"{table.file} has no column {quoted(missing)}", fix, key="column")


def position(name: str) -> int | None:
    return (
        int(name) - 1
        if _POSITION.fullmatch(name)
        else column_number(name)
        if _LETTERS.fullmatch(name)
        else None
    )


def matching(cells: Sequence[Cell], name: str) -> list[int]:
    """As it is written; else in any letter case; else less its unit."""
    texts = [label_of(cell) for cell in cells]
    wanted = folded(name)

    def is_stem(text: str, least: Certainty) -> bool:
        hints = (hint for hint in header_hints(text) if folded(hint.name) == wanted)
        return any(
            h.certainty >= least and (least == Certainty.MARKED or known_unit(h.unit))
            for h in hints
        )

    tests: list[Callable[[str], bool]] = [
        lambda text: text == plain(name),
        lambda text: folded(text) == wanted,
        lambda text: is_stem(text, Certainty.MARKED),
        lambda text: is_stem(text, Certainty.MAYBE),
    ]
    likely = [i for i, text in enumerate(texts) if text.casefold().startswith(wanted.casefold())]
    return next(filter(None, ([i for i in likely if test(texts[i])] for test in tests)), [])


def _by_name(
    table: TableFile, rows: Sequence[Line], names: Sequence[str]
) -> tuple[Layout, list[int]] | None:
    """A title may repeat the name; the header is the row that has the numbers under it."""
    initial, best, is_place = plain(names[0])[:1].casefold(), None, position(names[0]) is not None
    for at, row in enumerate(rows):
        if best and at > best[1].start + 100:
            break
        if (
            not any(str(c).lstrip(" \u00a0\u200b\ufeff")[:1].casefold() == initial for c in row[1])
            and initial.isascii()
        ):
            continue
        found = [matching(row[1], name) for name in names]
        if not all(found) or (is_place and not _is_header(rows, at)):
            continue
        columns = [indices[0] for indices in found]
        layout = under_header(rows, at, columns)
        below = (cell_at(r, columns[0]) for r in rows[layout.start : layout.start + 2])
        score = (sum(map(is_reading, below)), has_data(rows, layout, columns[0]))
        if (best is None or score > best[0]) and (score[1] or not is_place):
            best = score, layout, found
    if best is None:
        return None
    _, layout, found = best
    assert layout.header
    for name, indices in zip(names, found, strict=True):
        if len(indices) > 1:
            fix = f"rename one, or give its letter: {listing(map(column_letters, indices), 'or')}"
            place = table.place(layout.header, indices[1])
            raise place.failure("bad-table", f"more than one column is called {quoted(name)}", fix)
    return layout, [indices[0] for indices in found]


def _is_header(rows: Sequence[Line], at: int) -> bool:
    """A row of numbers never is. One with some must have a word where the next row has none."""
    cells, below = rows[at][1], rows[min(at + 1, len(rows) - 1)]
    if not any(map(is_numeric, cells)):
        return True
    is_first = not at or not any(map(is_numeric, rows[at - 1][1]))
    whole = all(float(re.sub(r"\.0$", "", plain(c)).isdigit()) for c in cells if is_numeric(c))
    finer = any(is_numeric(c) and not re.sub(r"\.0$", "", plain(c)).isdigit() for c in below[1])
    words = [i for i, cell in enumerate(cells) if not could_be_data(cell)]
    is_over_numbers = any(is_numeric(cell_at(below, i)) for i in words)
    return (
        is_first
        and bool(words)
        and (is_over_numbers or (whole and finer and len(plain(cells[words[0]])) > 2))
    )


def _doubts(
    table: TableFile,
    rows: Sequence[Line],
    layout: Layout,
    names: Sequence[str],
    columns: Sequence[int],
) -> Iterator[Problem]:
    if layout.header is None:
        first, *rest = rows[layout.start : layout.start + 4] or [rows[-1]]
        is_unlike = rest and all(is_numeric(row[1][0]) for row in rest) and columns[0]
        if not is_numeric(first[1][0]) and (is_unlike or matching(first[1], names[0])):
            message = "the first row could be a header, but counts as data"
            fix = "pick the readings with 'range'"
            yield table.place(first).warning("suspect-value", message, fix)
        return
    for name, column in zip(names, columns, strict=True):
        titles = [layout.title(i) for i in range(len(layout.header[1])) if i != column]
        if name.isalpha() and (
            other := next((t for t in titles if t.upper().startswith(name)), None)
        ):
            message = (
                f"{name} is taken as the letter of {quoted(layout.title(column))}, but may mean "
                f"{quoted(other)}"
            )
            yield table.place(layout.header, column).warning(
                "suspect-value", message, "give the column's whole header"
            )


def _headers(rows: Sequence[Line]) -> list[str]:
    header = by_structure(rows, None).header
    return [plain(cell) for cell in header[1] if not could_be_data(cell)] if header else []


def _only_column(
    table: TableFile, rows: Sequence[Line], warnings: list[Problem]
) -> tuple[Layout, list[int]]:
    layout = by_structure(rows, None)
    body = [*([layout.header] if layout.header else []), *rows[layout.start :]]
    filled = {i for _, cells in body for i, cell in enumerate(cells) if not is_blank(cell)}
    if len(filled) > 1:
        headers = listing(map(quoted, _headers(rows)), "or")
        fix = (
            f"choose {headers} with 'column'" if headers else "give 'column' a position or a letter"
        )
        raise Refusal("bad-table", f"{table.file} has several columns", fix, key="column")
    if (
        layout.header
        and layout.above
        and not re.search("[:=]", plain(layout.above[1][0]) + layout.title(0))
    ):
        message = (
            f"{quoted(plain(layout.header[1][-1]))} was taken for the header, and what is above it "
            "for a title"
        )
        fix = "name the header with 'column' to confirm it"
        warnings.append(table.place(layout.header).warning("skipped-cells", message, fix))
    leading = [plain(cells[0]).partition(" ") for _, cells in rows[layout.start : layout.start + 3]]
    if [first for first, _, rest in leading if is_numeric(rest)] == ["1", "2", "3"]:
        message = f"{table.file} seems to have columns that are separated by spaces"
        raise Refusal("bad-table", message, "put a header above each column")
    return layout, list(filled) or [0]
