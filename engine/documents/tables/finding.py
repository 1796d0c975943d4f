"""Which column a name, a position or a letter means."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import cast

from engine.documents.tables.cells import (
    Cell,
    Line,
    cell_at,
    could_be_data,
    folded,
    is_blank,
    is_numeric,
    known_unit,
    label_of,
    plain,
)
from engine.documents.tables.header_row import find_header
from engine.documents.tables.header_units import Certainty, header_hints
from engine.documents.tables.layout import Layout, Top, by_structure, has_data, under_header
from engine.documents.tables.table_file import CellRange, TableFile, column_letters, column_number
from engine.support.fixes import choosing
from engine.support.problems import Problem, Refusal, closest, listing, quoted

_POSITION, _LETTERS = re.compile(r"[1-9][0-9]{0,4}"), re.compile(r"[A-Z]{1,2}")


def find_columns(
    source: TableFile, rows: list[Line], names: Sequence[str] | None, span: CellRange | None
) -> Top:
    """The named columns, or the only one. A header comes before a position or a letter."""
    if names is None:
        return _only_column(source, rows)
    if top := find_header(source, rows, lambda rows, at: _named(names, rows, at), span):
        assert top.layout.header
        for name in names:
            if len(found := matching(top.layout.header[1], name)) > 1:
                fix = f"rename one, or give its letter: {listing(map(column_letters, found), 'or')}"
                place = source.place(top.layout.header, found[1])
                raise place.failure(
                    "bad-table", f"more than one column is called {quoted(name)}", fix
                )
        return top
    places = [position(name) for name in names]
    width = max(len(row[1]) for row in rows)
    if all(place is not None and place < width for place in places):
        columns = cast(list[int], places)
        layout = by_structure(rows, columns[0])
        return Top(rows, layout, columns, list(_doubts(source, rows, layout, names, columns)))
    headers = _headers(rows)
    missing = next((name for name in names if not matching(headers, name)), names[0])
    fix = f"its columns are {listing(map(quoted, headers))}"
    if near := closest(missing, headers):
        fix = f"did you mean {quoted(near)}?"
    elif not headers:
        fix = f"it has no header, so give a position from 1 to {width}, or a letter"
    refusal = Refusal(
        "bad-table", f"{source.file} has no column {quoted(missing)}", fix, key="column"
    )
    raise refusal.offering(*choosing("column", [near] if near else headers))


def label_column(source: TableFile, layout: Layout, name: str, key: str) -> int:
    header = layout.header[1] if layout.header else ()
    if len(found := matching(header, name)) == 1:
        return found[0]
    if (place := position(name)) is not None and place >= source.first_column:
        return place - source.first_column
    titles = listing((quoted(plain(cell)) for cell in header), "or") or "a position"
    message = f"{source.file} has no one column {quoted(name)}"
    raise Refusal("bad-table", message, f"choose {titles}", key)


def position(name: str) -> int | None:
    if _POSITION.fullmatch(name):
        return int(name) - 1
    return column_number(name) if _LETTERS.fullmatch(name) else None


def matching(cells: Sequence[Cell], name: str) -> list[int]:
    """Finds a name as written; failing that, in any letter case; and then without its unit."""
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


def _named(names: Sequence[str], rows: Sequence[Line], at: int) -> list[int]:
    initial, header = plain(names[0])[:1].casefold(), rows[at][1]
    initials = (str(cell).lstrip(" \u00a0\u200b\ufeff")[:1].casefold() for cell in header)
    if initial.isascii() and initial not in initials:  # a quick test, which most rows fail
        return []
    found = [matching(header, name) for name in names]
    columns = [own[0] for own in found] if all(found) else []
    if columns and position(names[0]) is not None:  # it may be a reading that is 2, or sample B
        is_over_data = has_data(rows, under_header(rows, at, columns), columns[:1])
        return columns if is_over_data and _is_header(rows, at) else []
    return columns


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
    source: TableFile,
    rows: Sequence[Line],
    layout: Layout,
    names: Sequence[str],
    columns: Sequence[int],
) -> Iterator[Problem]:
    if layout.header is None:
        first, *rest = rows[layout.start : layout.start + 4] or [rows[-1]]
        is_unlike = rest and all(is_numeric(row[1][0]) for row in rest) and columns[0]
        is_unlike = is_unlike or list(map(label_of, first[1][1:4])) == ["1", "2", "3"]
        if not is_numeric(first[1][0]) and (is_unlike or matching(first[1], names[0])):
            message = "the first row could be a header, but counts as data"
            fix = "pick the readings with 'range'"
            yield source.place(first).warning("suspect-value", message, fix)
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
            yield source.place(layout.header, column).warning(
                "suspect-value", message, "give the column's whole header"
            )


def _headers(rows: Sequence[Line]) -> list[str]:
    header = by_structure(rows, None).header
    return [plain(cell) for cell in header[1] if not could_be_data(cell)] if header else []


def _only_column(source: TableFile, rows: Sequence[Line]) -> Top:
    warnings = []
    layout = by_structure(rows, None)
    body = [*([layout.header] if layout.header else []), *rows[layout.start :]]
    filled = {i for _, cells in body for i, cell in enumerate(cells) if not is_blank(cell)}
    if len(filled) > 1:
        headers = listing(map(quoted, _headers(rows)), "or")
        fix = (
            f"choose {headers} with 'column'" if headers else "give 'column' a position or a letter"
        )
        refusal = Refusal("bad-table", f"{source.file} has several columns", fix, key="column")
        raise refusal.offering(*choosing("column", _headers(rows)))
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
        warnings.append(source.place(layout.header).warning("skipped-cells", message, fix))
    leading = [plain(cells[0]).partition(" ") for _, cells in rows[layout.start : layout.start + 3]]
    if [first for first, _, rest in leading if is_numeric(rest)] == ["1", "2", "3"]:
        message = f"{source.file} seems to have columns that are separated by spaces"
        raise Refusal("bad-table", message, "put a header above each column")
    return Top(rows, layout, list(filled) or [0], warnings)
