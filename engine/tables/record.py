"""What was taken from a table, so that a reviewer can check it at a glance."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.decoding import encoding_name
from engine.problems import Location, Problem
from engine.result_fields import Section
from engine.tables.cells import Line, TableFile
from engine.tables.footers import Footer, LeftOut


@dataclass(frozen=True, kw_only=True)
class TableRecord:
    quantity: str
    file: str
    sheet: Section[str] = None
    column: str
    cells: str
    count: int
    unit: str
    encoding: Section[str] = None
    where: Section[str] = None
    left_out: tuple[LeftOut, ...]


def encoding_doubts(table: TableFile, how: str) -> list[Problem]:
    if not (table.encoding and table.encoding.is_doubtful):
        return []
    message = (
        f"the text is not UTF-8; {encoding_name(table.encoding.name)} is assumed, though "
        "others fit too"
    )
    return [Location(table.file).warning("bad-encoding", message, f"state it with {how}")]


def footer_doubt(table: TableFile, footer: Footer, fix: str) -> list[Problem]:
    if footer.doubt is None:
        return []
    row, why = footer.doubt
    return [
        table.place(row).warning(
            "suspect-value", f"this {'cell' if table.across else 'row'} {why}", fix
        )
    ]


def left_out(table: TableFile, rows: Sequence[Line], footer: Footer) -> list[LeftOut]:
    last = rows[len(rows) - len(footer.holds) :]
    return [
        LeftOut(table.row_of(line), holds)
        for (line, _), holds in zip(last, footer.holds, strict=True)
    ]
