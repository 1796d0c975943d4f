"""Opening a table of any kind."""

import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from engine.documents.tables.delimited import read_delimited
from engine.documents.tables.ods import read_ods
from engine.documents.tables.table_file import TableFile
from engine.documents.tables.workbooks import library_errors
from engine.documents.tables.xlsx import read_xlsx
from engine.support import limits
from engine.support.problems import Refusal
from engine.support.workspace import DISK, Workspace


@contextmanager
def open_table(
    path: Path,
    sheet: str | None = None,
    encoding: str | None = None,
    wanted: Sequence[str] = (),
    workspace: Workspace = DISK,
) -> Iterator[TableFile]:
    """Opens a table by what its content shows it to be, as its suffix is often wrong.

    `wanted` has texts that should occur in it, which may tell its encoding.
    """
    with workspace.open(path) as file:
        head = file.read(8)
        file.seek(0)
        is_old, is_zip = head.startswith(b"\xd0\xcf\x11\xe0"), head.startswith(b"PK\x03\x04")
        if not (is_old or is_zip):
            if sheet is not None:
                message = f"{path.name} is a text file, which has no sheets"
                raise Refusal("unused-key", message, "remove 'sheet'", key="sheet")
            with read_delimited(str(path), file, encoding, wanted) as table:
                yield table
            return
        if encoding is not None:
            message = f"{path.name} is a workbook, which knows its own encoding"
            raise Refusal("unused-key", message, "remove 'encoding'", key="encoding")
        with library_errors(path):
            if is_old:
                from engine.documents.tables.xls import read_xls

                table = read_xls(path, workspace.read(path, limits.WORKBOOK_UNPACKED_BYTES), sheet)
            else:
                table = _read_archive(path, zipfile.ZipFile(file), sheet)
        yield table


def _read_archive(path: Path, archive: zipfile.ZipFile, sheet: str | None) -> TableFile:
    if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_UNPACKED_BYTES:
        most = limits.WORKBOOK_UNPACKED_BYTES // limits.MIB
        message = f"{path.name} unpacks to more than the limit of {most} MiB"
        raise Refusal("too-large", message, "save the sheet as CSV")
    read = read_ods if "content.xml" in archive.namelist() else read_xlsx
    return read(path, archive, sheet)
