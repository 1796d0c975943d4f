"""XLSX, Transitional or Strict (ECMA-376 part 1), streamed from its XML."""

import datetime
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from engine.documents.tables.cells import Cell, Uncalculated
from engine.documents.tables.number_formats import Shown, format_of
from engine.documents.tables.table_file import TableFile, column_number
from engine.documents.tables.workbooks import chosen_sheet, growing_tree, note_formula, too_large
from engine.notation.numerals import SUPERSCRIPTS
from engine.support import limits

# The formats that a workbook need not spell out (18.8.30), as far as they change what is read.
_BUILT_IN = {2: "0.00", 4: "0.00", 9: "0%", 10: "0%", 39: "0.00", 40: "0.00", 46: "[h]"}
_BUILT_IN |= dict.fromkeys([*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)], "d")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_RAISED = {plain: raised for raised, plain in SUPERSCRIPTS.items()}
Shared = dict[str, tuple[str, int, int]]  # formulas that were copied, each with its first place
_TRUE = ("1", "true")


def read_xlsx(path: Path, archive: zipfile.ZipFile, sheet: str | None) -> TableFile:
    book = _Workbook(archive)
    return chosen_sheet(path, list(book.sheets), book.rows, sheet)


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        (main,) = self._linked("", "officeDocument").values()
        root = fromstring(archive.read(main))
        space = root.tag.removesuffix("workbook")  # Strict has another namespace, and little else
        self._v, self._f, self._t, self._r, self._is = (space + n for n in (*"vftr", "is"))
        self._space, parts = space, self._linked(main, "worksheet")
        self.sheets = {
            _unescaped(sheet.attrib["name"]): parts[link]
            for sheet in root.iter(f"{space}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and link in parts
        }
        settings = {key: value for child in root for key, value in child.items()}
        self._asks_to_calculate = settings.get("fullCalcOnLoad") in _TRUE
        styles = [fromstring(archive.read(part)) for part in self._linked(main, "styles").values()]
        codes = [code for root in styles for code in _codes(root)]
        self._struck = {style for root in styles for style in _struck_styles(root)}
        from_1904 = settings.get("date1904") in _TRUE
        self._formats: dict[str | None, Shown] = {
            str(i): format_of(code, from_1904) for i, code in enumerate(codes)
        }
        self._strings = [
            self._text(item)
            for part in self._linked(main, "sharedStrings").values()
            for item in chain.from_iterable(self._children(part, "."))
        ]

    def _linked(self, source: str, kind: str) -> dict[str, str]:
        """The parts of one kind that `source` refers to, by the names of their links."""
        folder, name = posixpath.split(source)
        links = self._names[posixpath.join(folder, "_rels", f"{name}.rels").lower()]
        targets = {
            link.attrib["Id"]: posixpath.join("/", folder, link.attrib["Target"])
            for link in fromstring(self._archive.read(links))
            if link.get("Type", "").endswith(f"/{kind}")
        }
        names = {key: posixpath.normpath(path)[1:].lower() for key, path in targets.items()}
        needed = {
            key: name for key, name in names.items() if name in self._names or kind == "worksheet"
        }
        return {key: self._names[name] for key, name in needed.items()}

    def _children(self, part: str, parent: str) -> Iterator[Element]:
        """Yields the children of one element, which are parsed in blocks."""
        for root, is_whole in growing_tree(self._archive, part):
            if (holder := root.find(parent)) is not None:
                done = Element("block")
                done.extend(holder[: None if is_whole else -1])
                del holder[: len(done)]
                yield done

    def rows(self, table: TableFile) -> Iterator[tuple[int, list[Cell]]]:
        line, shared = 0, Shared()
        for rows in self._children(self.sheets[table.sheet or ""], f"{self._space}sheetData"):
            values = iter(self._values(list(chain.from_iterable(rows))))
            has_formulas = next(rows.iter(self._f), None) is not None
            for row in rows:
                above, line = line, int(row.get("r") or line + 1)
                if line <= above:
                    raise ValueError(line)
                is_struck = self._struck and any(
                    own.get("s") in self._struck and len(own) for own in row
                )
                if is_struck or row.get("hidden") in _TRUE:
                    table.hidden.add(line)
                cells = list(islice(values, len(row)))
                is_full = not cells or _column(row[-1], -2) == len(cells) - 1
                if has_formulas or not is_full:
                    cells = self._placed(row, cells, table, line, shared)
                yield line, cells

    def _values(self, elements: list[Element]) -> list[Cell]:
        formats, usual, v = self._formats, self._formats.get("0", float), self._v
        return [
            formats.get(element.get("s"), usual)(float(text))
            if (text := element.findtext(v)) and element.get("t", "n") == "n"
            else self._other(element, text or "")
            for element in elements
        ]

    def _placed(
        self, row: Element, values: list[Cell], table: TableFile, line: int, shared: Shared
    ) -> list[Cell]:
        """Puts each cell in its column, with what its formula tells about it."""
        cells, column = list[Cell](), -1
        for element, cell in zip(row, values, strict=True):
            column = _column(element, column)
            if (formula := element.find(self._f)) is not None:
                written = _written(formula, line, column, shared)
                note_formula(table, (line, column), written[0], written[1:])
                # A formula whose stored result is the empty text has the type "str".
                is_lacking = cell == "" and element.get("t") not in ("str", "inlineStr")
                if is_lacking or self._is_unset(element.findtext(self._v)):
                    cell = Uncalculated(f"={written[0]}")
            if cell != "":
                if not 0 <= column < limits.TABLE_COLUMNS:
                    raise too_large("columns")
                cells += [""] * (column + 1 - len(cells))
                cells[column] = cell
        return cells

    def _other(self, element: Element, text: str) -> Cell:
        kind = element.get("t")
        if (kind == "inlineStr" or not text) and (item := element.find(self._is)) is not None:
            return self._text(item)
        if kind == "s" and text:
            return self._strings[int(text)]
        if kind == "b" and text:
            return text in _TRUE
        if kind == "d" and text:
            moment = datetime.datetime if "-" in text[:5] else datetime.time
            return moment.fromisoformat(text).replace(tzinfo=None)
        return _unescaped(text)

    def _text(self, item: Element) -> str:
        """Without its phonetic reading. A raised digit after a number is not one of its digits."""
        if len(item) == 1 and item[0].tag == self._t:
            return _unescaped(item[0].text or "")
        text = item.findtext(self._t) or ""
        for run in item.findall(self._r):
            part = run.findtext(self._t) or ""
            is_raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            text += part.translate(_RAISED) if is_raised and text[-1:].isdigit() else part
        return _unescaped(text)

    def _is_unset(self, stored: str | None) -> bool:
        """A program that writes formulas stores 0 for each, and asks Excel to calculate them."""
        return self._asks_to_calculate and stored in ("0", "0.0") and not self._has_results

    @cached_property
    def _has_results(self) -> bool:
        return any(
            re.match(r"-?[0.]*[1-9]", cell.findtext(self._v) or "")
            for part in self.sheets.values()
            for row in chain.from_iterable(self._children(part, f"{self._space}sheetData"))
            for cell in row.iterfind(f"*[{self._f}]")
        )


def _codes(styles: Element) -> list[str]:
    """The number format of each style."""
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in own}
    numbers = (int(style.get("numFmtId", "0")) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return [codes.get(number) or "General" for number in numbers]


def _struck_styles(styles: Element) -> Iterator[str]:
    lines = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = [
        str(i) for i, own in enumerate(lines) if own is not None and own.get("val", "1") in _TRUE
    ]
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if style.get("fontId") in fonts:
            yield str(number)


def _column(cell: Element, before: int) -> int:
    address = cell.get("r")
    return column_number(address.rstrip("0123456789").upper()) if address else before + 1


def _written(formula: Element, line: int, column: int, shared: Shared) -> tuple[str, int, int]:
    """A formula and its place. One that was copied is stored only where it first stands."""
    key = formula.get("si")
    if formula.text or key not in shared:
        found = (formula.text or "", line, column)
        if key is not None:
            shared[key] = found
        return found
    text, first_line, first_column = shared[key]
    return text, first_line, column if re.search(r"\$[A-Z]", text) else first_column


def _unescaped(text: str) -> str:
    """`_x000D_` stands for a character that XML would lose (22.9.2.19)."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
