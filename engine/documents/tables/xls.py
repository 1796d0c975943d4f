"""The old Excel format. xlrd gives each cell's number format, but not its formula."""

import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import xlrd

from engine.documents.tables.cells import Cell
from engine.documents.tables.number_formats import format_of
from engine.documents.tables.table_file import TableFile
from engine.documents.tables.workbooks import chosen_sheet


def read_xls(path: Path, data: bytes, sheet: str | None) -> TableFile:
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    return chosen_sheet(path, book.sheet_names(), partial(_rows, book), sheet)


def _rows(book: Any, table: TableFile) -> Iterator[tuple[int, list[Cell]]]:
    sheet = book.sheet_by_name(table.sheet)
    table.hidden.update(index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden)
    for line, row in enumerate(sheet.get_rows(), 1):
        fonts = (book.xf_list[cell.xf_index].font_index for cell in row if cell.value != "")
        if any(book.font_list[index].struck_out for index in fonts):
            table.hidden.add(line)
        yield line, [_cell(book, cell) for cell in row]


def _cell(book: Any, cell: Any) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        own = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        code = (own and own.format_str) or ("d" if cell.ctype == xlrd.XL_CELL_DATE else "General")
        return format_of(code, bool(book.datemode))(float(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(cell.value)
