"""What the kinds of workbook share: their XML, their sheets, and formulas that aggregate."""

import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from engine.documents.tables.cells import Cell, Line, folded, is_blank
from engine.documents.tables.chunks import in_runs
from engine.documents.tables.table_file import TableFile, column_letters
from engine.support import limits
from engine.support.fixes import choosing
from engine.support.problems import Location, Refusal, SpecError, listing, quoted

SheetReader = Callable[[TableFile], Iterator[tuple[int, list[Cell]]]]

_COVER_ROWS = 200
_NUMBER = re.compile(r"=|[-+−<> ]*[0-9.,]+\s*%?$")  # as text, or from a formula
_STATISTIC = (
    r"(?:AVERAGE|SUM|COUNT|STDEV|VAR|MEDIAN|MIN|MAX|TRIMMEAN|GEOMEAN|HARMEAN|MODE|AVEDEV|DEVSQ"
    r"|SUBTOTAL|AGGREGATE|QUARTILE|PERCENTILE)[A-Z]*"
)
# What may surround aggregates: rounding, a guard, a factor, or their ratio or difference.
_AROUND = re.compile(r'(?:ROUND|IFERROR|IF|ABS|SQRT|(?<![0-9])-(?=[@(])|"[^"]*"|[@*/(),;<>0-9])*')
_TOTAL_ROW = re.compile(r"SUBTOTAL\(1[01][0-9],[^,()]*\]\)")  # of an Excel table


def chosen_sheet(
    path: Path, names: Sequence[str], read: SheetReader, sheet: str | None
) -> TableFile:
    """Unless a sheet is named, one with nothing but words, such as a cover, is passed over."""

    def opened(name: str) -> TableFile:
        table = TableFile(str(path), iter(()), sheet=name)
        table.runs = in_runs(_filled(path, read(table)))
        return table

    if sheet is None and len(names) > 1:
        sheets = {name: read(TableFile(str(path), iter(()), sheet=name)) for name in names}
        heads = {name: [*islice(_filled(path, own), _COVER_ROWS)] for name, own in sheets.items()}
        names = [
            name
            for name, head in heads.items()
            if len(head) == _COVER_ROWS
            or any(not isinstance(c, str) or _NUMBER.match(c) for _, cells in head for c in cells)
        ] or [name for name, head in heads.items() if head]
    matching = [name for name in names if sheet is None or folded(name) == folded(sheet)]
    if len(matching) == 1:
        return opened(matching[0])
    if not names:
        raise Refusal("bad-table", f"{path.name} is empty", "check that it is the right file")
    fault = "several sheets with data" if sheet is None else f"no sheet {quoted(sheet)}"
    fix = f"choose {listing(map(quoted, names), 'or')} with 'sheet', or --sheet for a batch"
    raise Refusal("bad-table", f"{path.name} has {fault}", fix, key="sheet").offering(
        *choosing("sheet", names)
    )


def _filled(path: Path, rows: Iterator[tuple[int, list[Cell]]]) -> Iterator[Line]:
    count = 0
    with library_errors(path):
        for line, cells in rows:
            while cells and is_blank(cells[-1]):
                cells.pop()
            if cells:
                count += len(cells)
                if line > limits.TABLE_ROWS or count > limits.WORKBOOK_CELLS:
                    raise too_large("rows or cells")
                yield line, cells


def too_large(what: str) -> Refusal:
    message = f"the workbook has more {what} than the limit"
    return Refusal("too-large", message, "save the sheet as CSV")


@contextmanager
def library_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (Refusal, SpecError):
        raise
    except Exception:  # a damaged file can raise nearly anything in a library
        message = "the file is damaged, has a password, or is not a workbook"
        fix = "open it in a spreadsheet program and save it again as .xlsx or CSV"
        raise Location(str(path)).failure("bad-table", message, fix) from None


def growing_tree(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[Element, bool]]:
    """Its root after each block that is parsed, and whether that was the last.

    The caller takes away the elements that are complete, so memory stays flat. That is twice as
    fast as `iterparse`, which hands over every element.
    """
    builder = TreeBuilder()
    holder, parser = builder.start("holder", {}), XMLParser(target=builder)
    with archive.open(part) as source:
        for block in iter(partial(source.read, 8192), b""):
            parser.feed(block)
            if len(holder):
                yield holder[0], False
    parser.close()
    yield holder[0], True


def note_formula(
    table: TableFile, place: tuple[int, int], formula: str, written_at: tuple[int, int]
) -> None:
    """Records a formula over its own column, and whether it only aggregates the cells above.

    A formula that was copied to `place` is judged where it was written.
    """
    line, cell = written_at[0], rf"{column_letters(written_at[1])}([0-9]+)"
    text = formula[:1000].upper().replace("'", "").replace(f"{table.sheet}!".upper(), "")
    if _TOTAL_ROW.fullmatch(text):
        table.aggregates[place] = True
    text = re.sub(r"_XLFN\.|^OF:|[\s$.=\[\]]", "", text).removeprefix("+")
    argument = rf"(?:{cell}(?::{cell})?|[0-9]+|\"[^\"]*\")"
    call = re.compile(rf"(?<![A-Z]){_STATISTIC}\({argument}(?:[,;~]{argument})*\)")
    lines = {int(n) for found in call.finditer(text) for n in re.findall(cell, found[0])}
    ranges = re.findall(rf"(?<![!A-Z]){cell}:{cell}", text)
    if any(first != last and not int(first) <= line <= int(last) for first, last in ranges):
        table.aggregates[place] = False  # such as a slope, or a mean of the cells below
    if len(lines) > 1 and max(lines) < line:
        rest, before = call.sub("@", text), (place[0] - 1, place[1])
        # The next level of a series is made from the last, or from the highest so far.
        is_running = max(lines) == line - 1 and before in table.aggregates
        is_scaled = re.search("MAX|MIN", text) and rest.count("@") == 1 and re.search("[*/]", rest)
        table.aggregates[place] = bool(_AROUND.fullmatch(rest)) and not (is_running or is_scaled)
        if is_running:
            table.aggregates[before] = False
