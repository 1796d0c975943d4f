"""XLSX: the stored values of one sheet, with what openpyxl would pass over made visible."""

import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from engine import limits
from engine.problems import Location, Refusal, SpecError, listing, quoted
from engine.tables.cells import Cell, Line, Percentage, TableFile, Uncalculated, folded, is_blank

_MOST_ROWS = 1_048_576  # as in Excel; a larger row number is damage
_COVER_ROWS = 200
_NUMBER = re.compile(r"=|[-+−<> ]*[0-9.,]+\s*%?$")  # as text, or from a formula


@contextmanager
def read_workbook(path: Path, sheet: str | None) -> Iterator[TableFile]:
    with ExitStack() as stack:
        with _library_errors(path):
            with zipfile.ZipFile(path) as archive:
                _check_size(path, archive)
            # One view holds the stored values, and the other the formulas behind them.
            values, formulas = (
                openpyxl.load_workbook(
                    stack.enter_context(path.open("rb")), read_only=True, data_only=stored
                )
                for stored in (True, False)
            )
        name = _chosen(path, _candidates(path, formulas.worksheets, sheet), sheet)
        yield TableFile(str(path), _rows(path, values[name], formulas[name]), None, sheet=name)


@contextmanager
def _library_errors(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            yield
    except (Refusal, SpecError):
        raise
    except Exception:  # a damaged file can raise nearly anything in zipfile, expat or openpyxl
        message = "the file is damaged, or is not an XLSX workbook"
        fix = "open it in a spreadsheet program and save it again as .xlsx or CSV"
        raise Location(str(path)).failure("bad-table", message, fix) from None


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.WORKBOOK_UNPACKED_BYTES:
        most = limits.WORKBOOK_UNPACKED_BYTES // limits.MIB
        message = f"{path.name} unpacks to more than the limit of {most} MiB"
        raise Refusal("too-large", message, "save the sheet as CSV")


def _candidates(path: Path, pages: list[Any], sheet: str | None) -> list[str]:
    """Unless a sheet is named, one with nothing but words, such as a cover, is passed over."""
    if sheet is not None or len(pages) == 1:
        return [page.title for page in pages]
    heads = {page.title: list(islice(_rows(path, page, page), _COVER_ROWS)) for page in pages}
    with_data = [
        title
        for title, rows in heads.items()
        if len(rows) == _COVER_ROWS
        or any(not isinstance(c, str) or _NUMBER.match(c) for _, cells in rows for c in cells)
    ]
    return with_data or [title for title, rows in heads.items() if rows]


def _chosen(path: Path, names: list[str], sheet: str | None) -> str:
    matching = [name for name in names if sheet is None or folded(name) == folded(sheet)]
    if len(matching) == 1:
        return matching[0]
    if not names:
        raise Refusal("bad-table", f"{path.name} is empty", "check that it is the right file")
    fault = "several sheets with data" if sheet is None else f"no sheet {quoted(sheet)}"
    fix = f"choose {listing(map(quoted, names), 'or')} with 'sheet', or --sheet for a batch"
    raise Refusal("bad-table", f"{path.name} has {fault}", fix, key="sheet")


def _rows(path: Path, values: Any, formulas: Any) -> Iterator[Line]:
    for page in (values, formulas):
        page.reset_dimensions()  # the declared size may be wrong, and would cut the data short
    pairs = enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1)
    while True:
        with _library_errors(path):
            line, pair = next(
                (item for item in pairs if item[1][0] or item[0] > _MOST_ROWS), (0, None)
            )
            if pair is None:
                return
            if line > _MOST_ROWS:
                raise ValueError(line)
            # A formatted but empty cell far to the right pads its row with thousands of others.
            filled = [index for index, cell in enumerate(pair[1]) if cell.value is not None]
            cells = [_cell(pair[0][i], pair[1][i]) for i in range(filled[-1] + 1 if filled else 0)]
        while cells and is_blank(cells[-1]):
            cells.pop()
        if cells:
            yield line, cells


def _cell(stored: Any, written: Any) -> Cell:
    value = stored.value
    if value is None:
        # A formula whose stored result is the empty text has the type "str".
        is_missing = written.data_type == "f" and stored.data_type != "str"
        return (
            Uncalculated(str(getattr(written.value, "text", written.value))) if is_missing else ""
        )
    if isinstance(value, bool) or not isinstance(value, int | float):
        cell: Cell = value
        return cell
    if not math.isfinite(value):
        return str(value)
    shown = "".join((stored.number_format or "").split('"')[::2]).replace("\\%", "")
    return Percentage(float(value)) if "%" in shown else float(value)
