"""Writing a worksheet from top to bottom. Only a `Live` is ever stored as a formula."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from engine.reports import blocks
from engine.reports.blocks import Block, Numeral, one_line
from engine.support import limits
from engine.support.safe_text import as_workbook_text

INFINITY = "∞"
_LONGEST_NAME = 31
_COLUMNS = 13
_SHORT_TEXT = 13  # the most characters that fit in a column
_LINE_CHARACTERS = 130
_BOLD = Font("Calibri", 11, bold=True)


@dataclass(frozen=True)
class Live:
    formula: str
    size: float | None = None  # the formula's expected value, which decides the number format
    is_share: bool = False


Content: TypeAlias = str | float | Live | None


class Sheet:
    def __init__(self, book: Workbook, name: str, title: str) -> None:
        name = re.sub(r"[\\/*?:\[\]']", "_", one_line(name))
        if len(name) > _LONGEST_NAME or name.casefold() in map(str.casefold, book.sheetnames):
            name = f"{name[: _LONGEST_NAME - 6]} ({len(book.sheetnames) + 1})"
        self._sheet = sheet = book.create_sheet(name)
        self.row = 1  # the next row to be written
        for column in range(1, _COLUMNS + 1):
            sheet.column_dimensions[get_column_letter(column)].width = 36 if column == 1 else 13
        sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
        sheet.page_setup.fitToHeight = 0
        assert sheet.sheet_properties.pageSetUpPr
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        if title:
            self.add_text(title, bold=True)

    def add(self, *cells: Content, bold: bool = False, indent: bool = False) -> int:
        """Writes a row, and returns its number."""
        for column, content in enumerate(cells, 1):
            self.put(self.row, column, content)
            if bold:
                self._sheet.cell(self.row, column).font = _BOLD
        if indent:
            self._sheet.cell(self.row, 1).alignment = Alignment("left", indent=2)
        self.row += 1
        return self.row - 1

    def put(self, row: int, column: int, content: Content) -> None:
        cell = self._sheet.cell(row, column)
        if isinstance(content, Numeral) and content.value is not None:
            content = content.value
        if isinstance(content, Live):
            cell.value = f"={content.formula}"
            cell.number_format = "0.0%" if content.is_share else _number_format(content.size, False)
        elif isinstance(content, str):
            cell.value = as_workbook_text(one_line(content))[: limits.CELL_CHARACTERS]
            cell.data_type = "s"
        elif content is not None:
            cell.value = content if math.isfinite(content) else INFINITY
        # The first two columns keep the general format, as values stand there and need every digit.
        if isinstance(content, float) and column > 2:
            cell.number_format = _number_format(content)
        is_long = isinstance(content, str) and len(content) > _SHORT_TEXT
        cell.alignment = Alignment("left" if column == 1 or is_long else "center")

    def add_header(self, *titles: Content) -> int:
        row = self.add(*titles, bold=True)
        for column in range(1, len(titles) + 1):
            cell = self._sheet.cell(row, column)
            cell.fill, cell.border = PatternFill("solid", "EDF4F9"), Border(bottom=Side("thin"))
            cell.alignment = Alignment(
                "left" if column == 1 else "center", "center", wrap_text=True
            )
        longest = max(len(str(title)) for title in titles[1:])
        self._sheet.row_dimensions[row].height = 15 * min(1 + longest // (_SHORT_TEXT + 1), 3)
        return row

    def add_heading(self, text: str) -> None:
        self.row += 1
        self.add(text, bold=True)

    def add_text(self, text: str, bold: bool = False) -> None:
        row = self.add(text, bold=bold)
        self._sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=_COLUMNS - 2)
        self._sheet.cell(row, 1).alignment = Alignment(vertical="top", wrap_text=True)
        self._sheet.row_dimensions[row].height = min(15 * (1 + len(text) // _LINE_CHARACTERS), 400)

    def mark_entry(self, row: int, column: int) -> None:
        self._sheet.cell(row, column).fill = PatternFill("solid", "FFF6D6")

    def add_blocks(self, parts: Iterable[Block]) -> None:
        for block in parts:
            match block:
                case blocks.Heading():
                    self.add_heading(block.text)
                case blocks.Paragraph():
                    self.add_text(block.text, bold=block.tone == "result")
                case blocks.Formula():
                    self.add_text(str(block))
                case blocks.Facts():
                    for fact in block.items:
                        self.add(*fact)
                case blocks.Table():
                    self.add_header(*(column.title for column in block.columns))
                    for row in block.rows:
                        self.add(*row.cells, indent=row.is_indented)


def _number_format(number: float | None, is_whole: bool = True) -> str:
    """Return a cell format that shows five significant digits, and at least one decimal.

    Zero is shown as it is, and so is a short number if `is_whole` is true. A very large, very small
    or unknown number gets an exponent.
    """
    if number is None or not math.isfinite(number):
        return "0.0000E+00"
    if not number or (is_whole and len(repr(number)) < _SHORT_TEXT - 1):
        return "General"
    power = math.floor(math.log10(abs(number)))
    return "0." + "0" * max(4 - power, 1) if -4 <= power < 9 else "0.0000E+00"
