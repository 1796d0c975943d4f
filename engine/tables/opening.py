"""Opening a table of any kind."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engine.files import check_readable
from engine.problems import Refusal
from engine.tables.cells import TableFile
from engine.tables.delimited import read_delimited


@contextmanager
def open_table(
    path: Path, sheet: str | None = None, limit: int | None = None
) -> Iterator[TableFile]:
    """The kind of file is told from its content, as its suffix is often wrong."""
    check_readable(path, limit)
    with path.open("rb") as file:
        head = file.read(8)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        message = f"{path.name} is an old (.xls) or password-protected workbook"
        raise Refusal("bad-table", message, "save it as .xlsx, with no password, or as CSV")
    if head.startswith(b"PK\x03\x04"):
        from engine.tables.workbook import read_workbook

        reader = read_workbook(path, sheet)
    elif sheet is not None:
        message = f"{path.name} is a text file, which has no sheets"
        raise Refusal("unused-key", message, "remove 'sheet'", key="sheet")
    else:
        reader = read_delimited(path)
    with reader as table:
        yield table
