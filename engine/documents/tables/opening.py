"""Opening a table of any kind."""

import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from engine.documents.tables.delimited import read_delimited
from engine.documents.tables.ods import read_ods
from engine.documents.tables.table_file import TableFile
from engine.documents.tables.workbooks import library_errors
from engine.documents.tables.xlsx import read_xlsx
from engine.support import limits
from engine.support.files import check_readable
from engine.support.problems import Refusal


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
    if not (is_old or is_zip) and sheet is not None:
        message = f"{path.name} is a text file, which has no sheets"
        raise Refusal("unused-key", message, "remove 'sheet'", key="sheet")
    with ExitStack() as stack:
        if is_old:
            from engine.documents.tables.xls import read_xls

            check_readable(path, limits.WORKBOOK_UNPACKED_BYTES)
            with library_errors(path):
                table = read_xls(path, sheet)
        elif is_zip:
            with library_errors(path):
                # Unbuffered, as a second process may move the position in the file.
                archive = zipfile.ZipFile(stack.enter_context(path.open("rb", buffering=0)))
                if (
                    sum(part.file_size for part in archive.infolist())
                    > limits.WORKBOOK_UNPACKED_BYTES
                ):
                    most = limits.WORKBOOK_UNPACKED_BYTES // limits.MIB
                    message = f"{path.name} unpacks to more than the limit of {most} MiB"
                    raise Refusal("too-large", message, "save the sheet as CSV")
                read = read_ods if "content.xml" in archive.namelist() else read_xlsx
                table = read(path, archive, sheet)
        else:
            table = stack.enter_context(read_delimited(path, encoding, wanted))
        yield table
