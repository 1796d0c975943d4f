"""OpenDocument spreadsheets, streamed from their XML.

python-calamine reads #DIV/0! as an empty cell and 5 % as 0.05, and either would pass in silence.
"""

import datetime
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse

from engine import limits
from engine.tables.cells import Cell, Line, TableFile, Uncalculated, is_blank, is_over_own_column
from engine.tables.workbooks import check_size, chosen_sheet, library_errors, number_cell

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)


@contextmanager
def read_ods(path: Path, sheet: str | None) -> Iterator[TableFile]:
    with library_errors(path):
        archive = zipfile.ZipFile(path)
    with archive:
        with library_errors(path):
            check_size(path, archive)
            names = list(dict.fromkeys(name for name, _ in _row_elements(archive)))
        yield chosen_sheet(path, names, partial(_rows, path, archive), sheet)


def _row_elements(archive: zipfile.ZipFile) -> Iterator[tuple[str, Element]]:
    name = ""
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                yield name, element
                element.clear()


def _rows(path: Path, archive: zipfile.ZipFile, name: str) -> Iterator[Line]:
    line, elements = 1, (row for own, row in _row_elements(archive) if own == name)
    while True:
        with library_errors(path):
            if (row := next(elements, None)) is None:
                return
            cells, repeats = _cells(row, line), int(row.get(f"{_TABLE}number-rows-repeated", "1"))
            if cells and line + repeats > limits.TABLE_ROWS + 1:
                raise ValueError(line)
        yield from ((line + offset, cells) for offset in range(repeats if cells else 0))
        line += repeats


def _cells(row: Element, line: int) -> list[Cell]:
    cells: list[Cell] = []
    column = 0
    for element in row:
        cell = _cell(element, line, column)
        repeats = int(element.get(f"{_TABLE}number-columns-repeated", "1"))
        if not is_blank(cell):
            if column + repeats > limits.TABLE_COLUMNS:
                raise ValueError(column)
            cells += [""] * (column - len(cells))
            cells += [cell] * repeats
        column += repeats
    return cells


def _cell(element: Element, line: int, column: int) -> Cell:
    kind, formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula", "")
    text = "\n".join("".join(part.itertext()) for part in element.findall(f"{_TEXT}p"))
    is_aggregate = bool(formula) and is_over_own_column(formula, line, column)
    if kind in ("float", "percentage", "currency") and not text.startswith(("#", "Err:")):
        value = float(element.attrib[f"{_OFFICE}value"])
        return number_cell(value, "%" * (kind == "percentage"), is_aggregate)
    if kind == "date":
        return datetime.datetime.fromisoformat(element.attrib[f"{_OFFICE}date-value"])
    if formula and kind is None and element.find(f"{_TEXT}p") is None:
        return Uncalculated(formula.removeprefix("of:"), is_aggregate)
    return text
