"""OpenDocument spreadsheets (ODF 1.3 part 3), streamed from their XML."""

import datetime
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse

from engine.documents.tables.cells import Cell, Percentage, Uncalculated, is_blank
from engine.documents.tables.number_formats import Shown, format_of
from engine.documents.tables.table_file import TableFile
from engine.documents.tables.workbooks import chosen_sheet, note_formula, too_large
from engine.support import limits

_TABLE, _OFFICE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style", "datastyle")
)
_DEFAULT_STYLE = f"{_TABLE}default-cell-style-name"


def read_ods(path: Path, archive: zipfile.ZipFile, sheet: str | None) -> TableFile:
    book = _Workbook(archive)
    return chosen_sheet(path, book.sheets, book.rows, sheet)


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive, self.sheets = archive, list[str]()
        styles: list[Element] = []
        if "styles.xml" in archive.namelist():
            styles += fromstring(archive.read("styles.xml")).iterfind(f"{_OFFICE}styles/*")
        for name, element in self._elements():
            if element.tag == f"{_OFFICE}automatic-styles":
                styles += element
            elif name not in self.sheets:
                self.sheets.append(name)
        self._styles = {style.get(f"{_STYLE}name"): style for style in styles}
        self._struck = {
            name
            for name, style in self._styles.items()
            if any(own.get(f"{_STYLE}text-line-through-style", "none") != "none" for own in style)
        }
        self._formats: dict[str | None, Shown] = {}

    def _elements(self) -> Iterator[tuple[str, Element]]:
        """The styles, and then each column and row with the name of its sheet."""
        name, wanted = (
            "",
            (f"{_OFFICE}automatic-styles", f"{_TABLE}table-column", f"{_TABLE}table-row"),
        )
        with self._archive.open("content.xml") as content:
            for event, element in iterparse(content, ("start", "end")):
                if event == "start" and element.tag == f"{_TABLE}table":
                    name = element.get(f"{_TABLE}name", "")
                elif event == "end" and element.tag in wanted:
                    yield name, element
                    element.clear()

    def rows(self, table: TableFile) -> Iterator[tuple[int, list[Cell]]]:
        # A few bytes can repeat a cell a billion times, so what they add is counted first.
        room = limits.REPEATED_CELLS + self._archive.getinfo("content.xml").file_size
        line, starts, column_styles = 1, [0], list[str | None]()
        for element in (element for name, element in self._elements() if name == table.sheet):
            if element.tag == f"{_TABLE}table-column":
                starts.append(starts[-1] + _repeats(element, "columns"))
                column_styles.append(element.get(_DEFAULT_STYLE))
            elif element.tag == f"{_TABLE}table-row":
                cells, column, rows = list[Cell](), 0, _repeats(element, "rows")
                for own in element:
                    inherited = [*column_styles[bisect_right(starts, column) - 1 :][:1], None][0]
                    style = own.get(f"{_TABLE}style-name") or element.get(_DEFAULT_STYLE, inherited)
                    cell, columns = self._cell(own, style), _repeats(own, "columns")
                    if not is_blank(cell):
                        room -= rows * columns + len(str(cell)) // 8
                        if room < 0 or column + columns > limits.TABLE_COLUMNS:
                            raise too_large("repeated cells")
                        cells += [""] * (column - len(cells)) + [cell] * columns
                        if style in self._struck:
                            table.hidden.add(line)
                        if formula := own.get(f"{_TABLE}formula"):
                            note_formula(table, (line, column), formula, (line, column))
                    column += columns
                lines = range(line, line + rows) if cells else ()
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    table.hidden.update(lines)
                yield from ((own_line, cells) for own_line in lines)
                line += rows

    def _cell(self, element: Element, style: str | None) -> Cell:
        kind, formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula")
        paragraphs = element.findall(f"{_TEXT}p")
        text = "\n".join(map(_text, paragraphs))
        # An error may be stored as the number 0. ### only says that the column is too narrow.
        is_error = text.startswith(("#", "Err:")) and text.strip("#")
        if kind in ("float", "percentage", "currency") and not is_error:
            if style not in self._formats:
                self._formats[style] = format_of(self._code(style))
            shown = self._formats[style]
            is_bare_share = kind == "percentage" and shown is float and not text[-1:].isdigit()
            value = float(element.attrib[f"{_OFFICE}value"])
            return Percentage(value) if is_bare_share else shown(value)
        if kind == "date":
            date = datetime.datetime.fromisoformat(element.attrib[f"{_OFFICE}date-value"])
            return date.replace(tzinfo=None)
        if formula and kind is None and not paragraphs:
            return Uncalculated(formula.removeprefix("of:"))
        return text or element.get(f"{_OFFICE}string-value", "")

    def _code(self, name: str | None) -> str:
        """A cell style's number format, spelt as in XLSX."""
        style = self._styles.get(name) if name else None
        if style is None:
            return "General"
        if style.tag == f"{_STYLE}style":
            parent = style.get(f"{_STYLE}parent-style-name")
            return self._code(style.get(f"{_STYLE}data-style-name", parent))
        sections = [
            f"[{case.attrib[f'{_STYLE}condition'].removeprefix('value()').replace('!=', '<>')}]"
            + self._code(case.get(f"{_STYLE}apply-style-name"))
            for case in style.iterfind(f"{_STYLE}map")
        ]
        own = "".join(map(_spelt, style))
        if style.tag == f"{_NUMBER}percentage-style":
            own = own.replace("\\%", "") + "%"
        return ";".join([*sections, own])


def _spelt(part: Element) -> str:
    kind = part.tag.rpartition("}")[2]
    if kind == "currency-symbol":
        return f"[${part.text}]"
    if kind == "text":
        return "".join(f"\\{sign}" for sign in part.text or "")
    if kind != "number":
        return {"scientific-number": "0E+0", "fraction": "?/?", "text-content": "@"}.get(kind, "")
    decimals = part.get(f"{_NUMBER}min-decimal-places", part.get(f"{_NUMBER}decimal-places", "0"))
    whole = "0" * min(int(part.get(f"{_NUMBER}min-integer-digits", "1")), 30)
    thousands = part.get(f"{_NUMBER}display-factor", "").partition(".")[0].count("000")
    return f"#{whole}.{'0' * min(int(decimals), 30)}#{',' * thousands}"


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", "1")), 1)


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", "1")), 1000)
    own = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)
