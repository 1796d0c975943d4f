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
from engine.documents.tables.header_units import Certainty, header_hints
from engine.documents.tables.layout import Layout, Top, bare_unit
from engine.documents.tables.neighbours import SIDE_TITLE
from engine.documents.tables.reader import Choice, Table
from engine.documents.tables.summary_statistics import statistic_named
from engine.documents.tables.table_file import TableFile
from engine.documents.tables.unit_words import UNIT_WORD
from engine.support.problems import Refusal, listing, quoted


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
    last = max((i for i, cell in enumerate(found[0][1]) if not is_blank(cell)), default=0)
    first = len(_labels(found[0]))
    ends = [place for place, _ in _stated_units(rows, found[0]) if place > first]
    if len(plain(unit := found[0][1][last])) > 1 and known_unit(plain(unit)):
        ends.append(last)
    last = min([last + 1, *ends]) - 1
    table = across(source, rows, found[0], range(first, last + 1), choice)
    firsts = [label_of(row[1][0]) for row in with_readings if not _labels(row)]
    if not _labels(found[0]) and firsts[:2] == ["1", "2"]:
        message = "the first cell of this row may be its number, but counts as a reading"
        fix = "pick the readings with 'range' in place of 'row'"
        table.warnings.append(source.place(found[0]).warning("suspect-value", message, fix))
    return table


def across(source: TableFile, rows: list[Line], row: Line, columns: range, choice: Choice) -> Table:
    """A row as a column, beside the headers that stand above its cells."""
    above = [own for own in rows if own[0] < row[0] and len(own[1]) > columns.start + 1][-200:]
    heads = next((own for own in reversed(above) if _is_heading(own, columns.start)), (0, ()))
    label, *others = _labels(row) or [""]
    units = [cell for cell in others if known_unit(bare_unit(cell))]
    stated = _stated_units(rows, row)
    place, after = next((own for own in stated if own[0] >= columns.stop), (0, ""))
    # A unit that follows a nominal value may be that value's, so it is only asked about.
    titles = [cell_at(heads, i) for i in range(columns.stop, place) if is_reading(cell_at(row, i))]
    is_theirs = all(statistic_named(own) or SIDE_TITLE.search(plain(own)) for own in titles)
    is_theirs = is_theirs and not any(re.match("(?i)nom|target|ref", plain(own)) for own in titles)
    unit = _shared_unit([cell_at(heads, i) for i in columns]) or (after if is_theirs else "")
    merged = (0, ["", unit])
    turned = [(i + 1, [cell_at(heads, i), cell_at(row, i)]) for i in columns]
    layout = Layout(len(rows), (0, ["", label]), merged, (0, ["", units[-1]]) if units else None)
    # The other rows go along as a preamble, as they may show the decimal mark.
    table = Table(replace(source, across=row[0]), Top([*rows, *turned], layout, [1]), choice, True)
    table.notes += [(row[0], ["Unit:" if cell is after else "in", cell]) for _, cell in stated]
    table.notes += [(row[0], [cell]) for cell in row[1][1:] if is_word(cell)]
    table.notes += takewhile(lambda own: not any(map(is_reading, own[1])), rows[:-25:-1])
    return table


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
    units = {next((h.unit for h in own if h.certainty >= Certainty.MARKED), "") for own in hints}
    return units.pop() if len(units) == 1 else ""


def _labels(row: Line) -> list[Cell]:
    return list(takewhile(lambda cell: is_blank(cell) or is_word(cell), row[1]))


def _is_heading(row: Line, first: int) -> bool:
    texts = [plain(cell).removesuffix(".0") for cell in row[1][first : first + 2]]
    return texts == ["1", "2"] or not any(map(is_reading, row[1]))
