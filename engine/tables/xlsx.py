"""XLSX: the stored values of one sheet, with what openpyxl would pass over made visible."""

import math
import re
import zipfile
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, cast

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.styles.numbers import is_date_format

from engine import limits
from engine.tables.cells import (
    Cell,
    Line,
    TableFile,
    Uncalculated,
    is_over_own_column,
)
from engine.tables.plain_xlsx import Reader, plain_rows
from engine.tables.workbooks import (
    check_size,
    chosen_sheet,
    library_errors,
    number_cell,
    trimmed,
)

_CALCULATED = re.compile(rb"(?:</f>|<f [^>]*/>)\s*<v>-?[0.]*[1-9]")


@contextmanager
def read_xlsx(path: Path, sheet: str | None) -> Iterator[TableFile]:
    with ExitStack() as stack:
        with library_errors(path), zipfile.ZipFile(path) as archive:
            check_size(path, archive)
            is_stale = _was_never_calculated(archive)

        @cache
        def book(stored: bool) -> Any:
            """One view holds the stored values, and the other the formulas behind them."""
            with library_errors(path):
                file = stack.enter_context(path.open("rb"))
                return openpyxl.load_workbook(file, read_only=True, data_only=stored)

        def rows(name: str) -> Iterator[Line]:
            last = yield from _plain_rows(book(True)[name])
            if last is not None:
                slow = _rows(path, book(True)[name], book(False)[name], is_stale)
                yield from (row for row in slow if row[0] > last)

        yield chosen_sheet(path, [page.title for page in book(True).worksheets], rows, sheet)


def _plain_rows(page: Any) -> Generator[Line, None, int | None]:
    def number(style: str) -> Reader:
        shown = str(ReadOnlyCell(page, 1, 1, None, style_id=int(style)).number_format or "")
        if is_date_format(shown):
            raise ValueError(shown)

        def read(text: str) -> Cell:
            value = float(text)
            return number_cell(value, shown) if "%" in shown or math.isinf(value) else value

        return read

    last = 0
    # Whatever goes wrong here, openpyxl reads the rest, and says what is damaged.
    with suppress(Exception), page._get_source() as source:
        rows = plain_rows(source, page._shared_strings, number)
        while True:
            try:
                last, cells = next(rows)
            except StopIteration as stop:
                return cast(int | None, stop.value)
            yield from trimmed(last, cells)
    return last


def _was_never_calculated(archive: zipfile.ZipFile) -> bool:
    """A program that writes formulas stores 0 for each, and asks Excel to calculate on loading."""
    parts = [name for name in archive.namelist() if name.endswith(".xml")]
    books = (archive.read(name) for name in parts if name.endswith("workbook.xml"))
    if not any(re.search(rb'fullCalcOnLoad="(1|true)"', book) for book in books):
        return False
    for name in (name for name in parts if "worksheets/" in name):
        with archive.open(name) as part:
            if any(map(_CALCULATED.search, iter(partial(part.read, limits.MIB), b""))):
                return False
    return True


def _rows(path: Path, values: Any, formulas: Any, is_stale: bool) -> Iterator[Line]:
    for page in (values, formulas):
        page.reset_dimensions()  # the declared size may be wrong, and would cut the data short
    pairs = enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1)
    while True:
        with library_errors(path):
            line, pair = next(
                (item for item in pairs if item[1][0] or item[0] > limits.TABLE_ROWS), (0, None)
            )
            if pair is None:
                return
            if line > limits.TABLE_ROWS:
                raise ValueError(line)
            # A formatted but empty cell far to the right pads its row with thousands of others.
            filled = [index for index, cell in enumerate(pair[1]) if cell.value is not None]
            width = filled[-1] + 1 if filled else 0
            cells = [_cell(pair[0][i], pair[1][i], is_stale) for i in range(width)]
        yield from trimmed(line, cells)


def _cell(stored: Any, written: Any, is_stale: bool) -> Cell:
    value, is_aggregate = stored.value, False
    if written.data_type == "f":
        formula = str(getattr(written.value, "text", written.value))
        is_aggregate = is_over_own_column(formula, written.row, written.column - 1)
        # A formula whose stored result is the empty text has the type "str".
        if (value is None and stored.data_type != "str") or (is_stale and value == 0):
            return Uncalculated(formula, is_aggregate)
    if isinstance(value, bool) or not isinstance(value, int | float):
        cell: Cell = "" if value is None else value
        return cell
    return number_cell(value, stored.number_format or "", is_aggregate)
