"""Readings that run across a row, turned into a column for the one reader."""

import re
from dataclasses import replace
from itertools import takewhile

from engine.documents.tables.cells import (
    Cell,
    Line,
    cell_at,
    is_blank,
    is_reading,
    is_word,
    known_unit,
    label_of,
    plain,
)
from engine.documents.tables.finding import matching
from engine.documents.tables.header_units import Certainty, Hint, could_be_index, header_hints
from engine.documents.tables.layout import Layout, Top, bare_unit
from engine.documents.tables.neighbours import SIDE_TITLE
from engine.documents.tables.reader import Choice, Table
from engine.documents.tables.summary_statistics import statistic_named
from engine.documents.tables.table_file import TableFile
from engine.documents.tables.unit_words import UNIT_WORD
from engine.support.problems import Refusal, listing, quoted

_OTHER_QUANTITY = re.compile(r"\b(nom|target|ref)", re.IGNORECASE)


def row_table(source: TableFile, rows: list[Line], name: str, choice: Choice) -> Table:
    """Makes a table of the row that has this label or this number."""
    with_readings = [row for row in rows if any(map(is_reading, row[1]))]
    found = [row for row in with_readings if matching(_labels(row), name)]
    found = found or [row for row in rows if str(source.row_of(row[0])) == name]
    if len(found) != 1:
        labels = [quoted(plain(_labels(row)[0])) for row in with_readings if _labels(row)]
        message = f"{source.file} has {'more than one' if found else 'no'} row {quoted(name)}"
        other_way = f", or its label: {listing(labels, 'or')}" if labels and not found else ""
        raise Refusal("bad-table", message, f"give its number{other_way}", "row")
    table = across(source, rows, found[0], _columns_of_readings(rows, found[0]), choice)
    firsts = [label_of(row[1][0]) for row in with_readings if not _labels(row)]
    if not _labels(found[0]) and firsts[:2] == ["1", "2"]:
        message = "the first cell of this row may be its number, but counts as a reading"
        fix = "pick the readings with 'range' in place of 'row'"
        table.warnings.append(source.place(found[0]).warning("suspect-value", message, fix))
    return table


def _columns_of_readings(rows: list[Line], row: Line) -> range:
    """From its labels to its end, or to its unit if no other readings follow that."""
    first = len(_labels(row))
    end = max((i + 1 for i, cell in enumerate(row[1]) if not is_blank(cell)), default=1)
    if len(plain(unit := row[1][end - 1])) > 1 and known_unit(plain(unit)):
        end -= 1
    heads = _headings(rows, row, first)
    for place, _ in _stated_units(rows, row):
        if first < place < end and _has_no_quantity(row, heads, range(place, end)):
            return range(first, place)
    return range(first, end)


def across(source: TableFile, rows: list[Line], row: Line, columns: range, choice: Choice) -> Table:
    """A row as a column, beside the headers that stand above its cells."""
    heads, stated = _headings(rows, row, columns.start), _stated_units(rows, row)
    titles, (label, *others) = [cell_at(heads, i) for i in columns], _labels(row) or [""]
    before = [cell for i, cell in enumerate(others, 1) if _is_unit(cell, cell_at(heads, i))][-1:]
    place, after = next((own for own in stated if own[0] >= columns.stop), (0, ""))
    # A unit that follows a nominal value may be that value's, so it is only asked about.
    after = after if _has_no_quantity(row, heads, range(columns.stop, place)) else ""
    above = _shared_unit(titles)
    unit_row = (0, ["", *before]) if before else None
    layout = Layout(len(rows), (0, ["", label]), (0, ["", above or after]), unit_row)
    turned = [(i + 1, [title, cell_at(row, i)]) for i, title in zip(columns, titles, strict=True)]
    # The other rows go along as a preamble, as they may show the decimal mark.
    table = Table(replace(source, across=row[0]), Top([*rows, *turned], layout, [1]), choice, True)

    given = {known_unit(text): text for text in map(bare_unit, (*before, above, after))}
    if len(given.keys() - {None}) > 1:
        message = f"these readings have the units {listing(given[own] for own in given if own)}"
        fix = "keep only the unit that is right"
        table.warnings.append(source.place(row).warning("header-unit", message, fix))
    # The header of a mean, or the one in the corner, may have the unit of them all.
    hints = (
        hint
        for title in heads[1]
        for hint in header_hints(plain(title))
        if not (_OTHER_QUANTITY.search(hint.name) or SIDE_TITLE.search(hint.name))
    )
    in_headers = [h.unit for h in hints if len(h.unit) > 1 or h.certainty >= Certainty.MARKED]
    table.notes = [
        *(own for own in table.notes if own[0] != heads[0]),
        (row[0], ["Unit:", after]),
        (heads[0], heads[1][:1]),
        *((row[0], ["in", cell]) for _, cell in stated),
        *((heads[0], ["in", text]) for text in in_headers),
        *((row[0], [cell]) for cell in row[1][1:] if is_word(cell)),
        *takewhile(lambda own: not any(map(is_reading, own[1])), rows[:-25:-1]),
    ]
    return table


def _has_no_quantity(row: Line, heads: Line, columns: range) -> bool:
    """Whether the numbers in these columns are only about the readings, as a mean or an LOD is."""
    titles = [plain(cell_at(heads, i)) for i in columns if is_reading(cell_at(row, i))]
    return all(
        (statistic_named(title) or SIDE_TITLE.search(title)) and not _OTHER_QUANTITY.search(title)
        for title in titles
    )


def _headings(rows: list[Line], row: Line, first: int) -> Line:
    above = [own for own in rows if own[0] < row[0] and len(own[1]) > first + 1][-200:]
    return next((own for own in reversed(above) if _is_heading(own, first)), (0, ()))


def _stated_units(rows: list[Line], row: Line) -> list[tuple[int, Cell]]:
    """The row's cell in each column of units. One that is written once holds for those under it."""
    found: dict[int, Cell] = {}
    for _, cells in [own for own in rows if own[0] <= row[0]][-200:]:
        for place, cell in enumerate(cells[:200]):
            if re.fullmatch(rf"(?i)(\w+ )?{UNIT_WORD}", plain(cell)) and place:
                found[place] = ""
            elif place in found and is_word(cell):
                found[place] = cell
    return sorted(found.items())


def _shared_unit(headings: list[Cell]) -> str:
    """That of headings such as E1 [mg], E2 [mg] and E3 [mg]."""
    hints = (header_hints(plain(cell)) for cell in headings)
    found = ((h.unit for h in own if _is_plainly_a_unit(h)) for own in hints)
    units = {next(own, "") for own in found}
    return units.pop() if len(units) == 1 else ""


def _is_unit(cell: Cell, title: Cell) -> bool:
    """Under Phase or Flask, A is no ampere."""
    is_label = is_word(title) and not re.search(UNIT_WORD, plain(title), re.IGNORECASE)
    return bool(known_unit(bare_unit(cell))) and not (
        is_label and re.fullmatch("[A-Z]{1,2}", plain(cell))
    )


def _is_plainly_a_unit(hint: Hint) -> bool:
    """Unlike the kg of Load 10 kg, or the t of m_t."""
    follows_number = hint.certainty == Certainty.MAYBE and re.search(" [0-9.,]+$", hint.name)
    return bool(known_unit(hint.unit)) and not (follows_number or could_be_index(hint))


def _labels(row: Line) -> list[Cell]:
    return list(takewhile(lambda cell: is_blank(cell) or is_word(cell), row[1]))


def _is_heading(row: Line, first: int) -> bool:
    texts = [plain(cell).removesuffix(".0") for cell in row[1][first : first + 2]]
    has_words = any(map(is_word, row[1][first : first + 2]))  # unlike a row of <0.1
    return texts == ["1", "2"] or (has_words and not any(map(is_reading, row[1])))
