"""What the kinds of workbook share: choosing the sheet, and what a cell holds."""

import math
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from engine import limits
from engine.problems import Location, Refusal, SpecError, listing, quoted
from engine.tables.cells import Aggregate, Cell, Line, Percentage, TableFile, folded, is_blank

_COVER_ROWS = 200
_NUMBER = re.compile(r"=|[-+−<> ]*[0-9.,]+\s*%?$")  # as text, or from a formula


def chosen_sheet(
    path: Path, names: Sequence[str], rows: Callable[[str], Iterator[Line]], sheet: str | None
) -> TableFile:
    """Unless a sheet is named, one with nothing but words, such as a cover, is passed over."""
    if sheet is None and len(names) > 1:
        heads = {name: list(islice(rows(name), _COVER_ROWS)) for name in names}
        names = [
            name
            for name, head in heads.items()
            if len(head) == _COVER_ROWS
            or any(not isinstance(c, str) or _NUMBER.match(c) for _, cells in head for c in cells)
        ] or [name for name, head in heads.items() if head]
    name = _chosen(path, list(names), sheet)
    return TableFile(str(path), rows(name), None, sheet=name)


def number_cell(value: float, number_format: str, is_aggregate: bool = False) -> Cell:
    if not math.isfinite(value):
        return str(value)
    if is_aggregate:
        return Aggregate(value)
    shown = "".join(number_format.split('"')[::2]).replace("\\%", "")
    return Percentage(float(value)) if "%" in shown else float(value)


def trimmed(line: int, cells: list[Cell]) -> Iterator[Line]:
    """The row, unless it is empty."""
    while cells and is_blank(cells[-1]):
        cells.pop()
    if cells:
        yield line, cells


@contextmanager
def library_errors(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            yield
    except (Refusal, SpecError):
        raise
    except Exception:  # a damaged file can raise nearly anything in a library
        message = "the file is damaged, has a password, or is not a workbook"
        fix = "open it in a spreadsheet program and save it again as .xlsx or CSV"
        raise Location(str(path)).failure("bad-table", message, fix) from None


def check_size(path: Path, archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.WORKBOOK_UNPACKED_BYTES:
        most = limits.WORKBOOK_UNPACKED_BYTES // limits.MIB
        message = f"{path.name} unpacks to more than the limit of {most} MiB"
        raise Refusal("too-large", message, "save the sheet as CSV")


def _chosen(path: Path, names: list[str], sheet: str | None) -> str:
    matching = [name for name in names if sheet is None or folded(name) == folded(sheet)]
    if len(matching) == 1:
        return matching[0]
    if not names:
        raise Refusal("bad-table", f"{path.name} is empty", "check that it is the right file")
    fault = "several sheets with data" if sheet is None else f"no sheet {quoted(sheet)}"
    fix = f"choose {listing(map(quoted, names), 'or')} with 'sheet', or --sheet for a batch"
    raise Refusal("bad-table", f"{path.name} has {fault}", fix, key="sheet")
