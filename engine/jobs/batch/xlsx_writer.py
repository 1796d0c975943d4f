"""A batch's output as XLSX (ECMA-376).

The XML is made here a column at a time, because openpyxl works a cell at a time and is slower.
"""

import datetime
import math
import shutil
import zipfile
from collections.abc import Sequence
from html import escape
from importlib import import_module
from typing import IO, Any

import numpy as np

from engine.compiler.overrides.reader import BatchRows
from engine.documents.tables.cells import Cell, Formatted, Look, Percentage
from engine.jobs.batch.rows import BatchResult
from engine.jobs.batch.writers import Cells, OutputLayout
from engine.support import limits
from engine.support.arrays import Array
from engine.support.problems import Refusal, printable
from engine.support.safe_text import as_xml_text, float_texts

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FORMATS = {
    Percentage: "0.0###%",
    datetime.datetime: "yyyy-mm-dd h:mm:ss",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "h:mm:ss",
    datetime.timedelta: "[hh]:mm:ss",
}


def _links(**targets: str) -> str:
    links = (
        f'<Relationship Id="{k}" Type="{_LINKS}/{k}" Target="{v}"/>' for k, v in targets.items()
    )
    return (
        "<Relationships "
        f'xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'
    )


_PARTS = {
    "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    '<Default Extension="rels" '
    'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_KIND}.sheet.main+xml"/>'
    f'<Override PartName="/xl/styles.xml" ContentType="{_KIND}.styles+xml"/>'
    f'<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_KIND}.worksheet+xml"/></Types>',
    "_rels/.rels": _links(officeDocument="xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": _links(worksheet="worksheets/sheet1.xml", styles="styles.xml"),
    "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><bookViews><workbookView/>'
    '</bookViews><sheets><sheet name="results" sheetId="1" r:id="worksheet"/></sheets></workbook>',
}
_OPENING = (
    f'<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews><sheetData>"
)


def _styles(codes: Sequence[str]) -> str:
    """Return the style sheet: one style with no number format, then one for each of `codes`."""
    numbered = list(enumerate(codes, 164))  # lower numbers are the built-in formats
    formats = (f'<numFmt numFmtId="{n}" formatCode="{escape(code)}"/>' for n, code in numbered)
    styles = (f'<xf numFmtId="{n}" xfId="0" applyNumberFormat="1"/>' for n, _ in numbered)
    return (
        f'<styleSheet xmlns="{_MAIN}"><numFmts>{"".join(formats)}</numFmts>'
        '<fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>'
        '<fills><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        "<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
        f'<cellXfs><xf xfId="0"/>{"".join(styles)}</cellXfs>'
        '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )


def _code(look: Look) -> str:
    """Return the number format that keeps a copied number's look, so that 24.10 stays 24.10."""
    before, after = (
        "".join(f"\\{sign}" for sign in printable(text)) for text in (look.before, look.after)
    )
    digits = "0" * look.whole_digits
    if look.decimals:
        digits += "." + "0" * look.decimals
    return before + ("General" if digits == "0" else digits) + after


class XlsxWriter:
    """Writes a batch's output as a workbook with one sheet.

    The sheet is collected in a separate file and zipped at the end, so that a batch that fails
    leaves no archive open.
    """

    def __init__(self, stream: IO[bytes], layout: OutputLayout, sheet: IO[bytes]) -> None:
        self._stream, self._layout, self._sheet, self._rows = stream, layout, sheet, 0
        self._codes = {code: style for style, code in enumerate(_FORMATS.values(), 1)}
        sheet.write(_OPENING.encode())
        self._emit([[_cell(name)] for name in layout.names])

    def write(self, chunk: BatchRows, result: BatchResult) -> None:
        if self._rows + len(chunk.lines) > limits.TABLE_ROWS:
            raise Refusal(
                "too-large", f"a sheet holds at most {limits.TABLE_ROWS} rows", "write a .csv file"
            )
        table_columns = [
            _numbers(chunk.numbers[i], cells) if i in chunk.numbers else self._passed(cells)
            for i, cells in enumerate(chunk.cells)
        ]
        self._emit([*table_columns, *map(_cells, self._layout.added(chunk, result))])

    def close(self) -> None:
        self._sheet.write(b"</sheetData></worksheet>")
        self._sheet.seek(0)
        with zipfile.ZipFile(self._stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, text in (_PARTS | {"xl/styles.xml": _styles(list(self._codes))}).items():
                archive.writestr(name, text)
            with archive.open("xl/worksheets/sheet1.xml", "w") as part:
                shutil.copyfileobj(self._sheet, part)

    def _passed(self, column: Sequence[Cell]) -> list[str]:
        cells = _cells(column)
        if Formatted not in set(map(type, column)):
            return cells
        for row, cell in enumerate(column):
            if isinstance(cell, Formatted):
                style = self._codes.setdefault(_code(cell.look), len(self._codes) + 1)
                cells[row] = f'<c s="{style}"><v>{float(cell)!r}</v></c>'
        return cells

    def _emit(self, columns: Sequence[Sequence[str]]) -> None:
        rows = enumerate(map("".join, zip(*columns, strict=True)), self._rows + 1)
        self._sheet.write("".join([f'<row r="{n}">{row}</row>' for n, row in rows]).encode())
        self._rows += len(columns[0])


def _cells(column: Cells) -> list[str]:
    if isinstance(column, np.ndarray) and column.dtype == float:
        return _numbers(column, column.tolist())
    known: dict[str, str] = {}  # a cache, because most text columns repeat a few values
    return [
        known.get(item) or known.setdefault(item, _cell(item)) if type(item) is str else _cell(item)
        for item in column
    ]


def _numbers(numbers: Array, otherwise: Sequence[Any]) -> list[str]:
    cells = [f"<c><v>{text}</v></c>" for text in float_texts(numbers)]
    for row in np.flatnonzero(~np.isfinite(numbers)).tolist():
        original = otherwise[row]
        cells[row] = _cell(str(original) if isinstance(original, Formatted) else original)
    return cells


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return f'<c t="b"><v>{value:d}</v></c>'
    if isinstance(value, int | float) and math.isfinite(value):
        return f"<c><v>{float(value)!r}</v></c>"
    if type(value) in _FORMATS:
        to_excel = import_module("openpyxl.utils.datetime").to_excel  # slow to import
        number = value.fraction if isinstance(value, Percentage) else to_excel(value)
        return f'<c s="{1 + list(_FORMATS).index(type(value))}"><v>{number!r}</v></c>'
    if value == "" or value != value:
        return "<c/>"
    text = as_xml_text(str(value)[: limits.CELL_CHARACTERS])
    return f'<c t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
