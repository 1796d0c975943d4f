"""The old Excel format. xlrd tells an error from an empty cell, and 5 % from 0.05."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, cast

import xlrd

from engine.tables.cells import Cell, Line, TableFile
from engine.tables.workbooks import chosen_sheet, library_errors, number_cell, trimmed


@contextmanager
def read_xls(path: Path, sheet: str | None) -> Iterator[TableFile]:
    with library_errors(path):
        book = xlrd.open_workbook(
            path, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
    with book:
        yield chosen_sheet(path, book.sheet_names(), partial(_rows, path, book), sheet)


def _rows(path: Path, book: Any, name: str) -> Iterator[Line]:
    for line, row in enumerate(book.sheet_by_name(name).get_rows(), 1):
        with library_errors(path):
            cells = [_cell(book, cell) for cell in row]
        yield from trimmed(line, cells)


def _cell(book: Any, cell: Any) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return number_cell(cell.value, (shown and shown.format_str) or "")
        case xlrd.XL_CELL_DATE:
            return cast(Cell, xlrd.xldate_as_datetime(cell.value, book.datemode))
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
    return str(cell.value)
