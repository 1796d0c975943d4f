"""Opening a table of any kind."""

import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from engine import limits
from engine.files import check_readable
from engine.problems import Refusal
from engine.tables.cells import TableFile
from engine.tables.delimited import read_delimited
from engine.tables.workbooks import library_errors


@contextmanager
def open_table(
    path: Path, sheet: str | None = None, encoding: str | None = None, wanted: Sequence[str] = ()
) -> Iterator[TableFile]:
    """The kind of file is told from its content, as its suffix is often wrong.

    `wanted` has texts that should occur in it, which may tell its encoding.
    """
    check_readable(path)
    with path.open("rb") as file:
        head = file.read(8)
    is_old, is_zip = head.startswith(b"\xd0\xcf\x11\xe0"), head.startswith(b"PK\x03\x04")
    if (is_old or is_zip) and encoding is not None:
        message = f"{path.name} is a workbook, which knows its own encoding"
        raise Refusal("unused-key", message, "remove 'encoding'", key="encoding")
    if is_old:
        from engine.tables.xls import read_xls

        check_readable(path, limits.WORKBOOK_UNPACKED_BYTES)
        reader = read_xls(path, sheet)
    elif is_zip and _is_open_document(path):
        from engine.tables.ods import read_ods

        reader = read_ods(path, sheet)
    elif is_zip:
        from engine.tables.xlsx import read_xlsx

        reader = read_xlsx(path, sheet)
    elif sheet is not None:
        message = f"{path.name} is a text file, which has no sheets"
        raise Refusal("unused-key", message, "remove 'sheet'", key="sheet")
    else:
        reader = read_delimited(path, encoding, wanted)
    with reader as table:
        yield table


def _is_open_document(path: Path) -> bool:
    with library_errors(path), zipfile.ZipFile(path) as archive:
        return "content.xml" in archive.namelist()
