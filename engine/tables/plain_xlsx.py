"""The rows of a sheet that holds only plain cells, read several times faster by a pattern."""

import re
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import cache, partial
from typing import IO

from engine import limits
from engine.tables.cells import Cell, column_letters, column_number

_ROW = re.compile(r'<row r="([0-9]+)"[^<>]*?(?:/>|>(.*?)</row>)', re.DOTALL)
_VALUE, _INLINE = "<v>([-+0-9.eE]{1,30})</v>", r"<is><t>([^<&\r]*)</t></is>"
_CELL = re.compile(
    r'<c r="([A-Z]{1,3})[0-9]+"(?: s="([0-9]+)")?(?: t="(n|s|inlineStr)")?'
    f"(?: ?/>|>{_VALUE}</c>|>{_INLINE}</c>|></c>)"
)
_WIDEST_ALIKE = 200  # columns
_column = cache(column_number)


Reader = Callable[[str], Cell]  # of a cell's stored text


def plain_rows(
    source: IO[bytes], strings: Sequence[str], number: Callable[[str], Reader]
) -> Generator[tuple[int, list[Cell]], None, int | None]:
    """Returns the last row that was read if it meets anything else, such as a formula.

    `number` gives the reader of numbers with a style.
    """

    @cache
    def reader(style: str, kind: str) -> Reader:
        if kind == "s":
            return lambda index: strings[int(index)]
        return str if kind == "inlineStr" else number(style or "0")

    last, rest = 0, b""
    for block in iter(partial(source.read, limits.MIB), b""):
        done, end, rest = (rest + block).rpartition(b"</row>")
        if len(rest) > limits.MIB:
            return last
        text = (done + end).decode()
        if "<!" in text:
            return last
        for line, cells in _alike(text, reader) or _one_by_one(text, reader):
            if cells is None or not last < line <= limits.TABLE_ROWS:
                return last
            last = line
            yield line, cells
    return None if last and b"<row" not in rest else last


def _alike(text: str, reader: Callable[[str, str], Reader]) -> list[tuple[int, list[Cell]]]:
    """A block whose rows are all full and like its first is read column by column."""
    first = _CELL.findall(text, 0, text.find("</row>"))
    if not 0 < len(first) <= _WIDEST_ALIKE or _column(first[-1][0]) >= len(first):
        return []
    pattern = '<row r="([0-9]+)"[^<>/]*>'
    for place, (_, style, kind, _, _) in enumerate(first):
        marks = f' s="{style}"' * bool(style) + f' t="{kind}"' * bool(kind)
        content = _INLINE if kind == "inlineStr" else _VALUE
        pattern += f'<c r="{column_letters(place)}[0-9]+"{marks}>{content}</c>'
    found = re.findall(pattern + "</row>", text)
    if len(found) != text.count("<row"):
        return []
    lines, *columns = zip(*found, strict=True)
    read = (map(reader(*cell[1:3]), own) for cell, own in zip(first, columns, strict=True))
    return list(zip(map(int, lines), map(list, zip(*read, strict=True)), strict=True))


def _one_by_one(
    text: str, reader: Callable[[str, str], Reader]
) -> Iterator[tuple[int, list[Cell] | None]]:
    """None stands for what is not plain."""
    rows = _ROW.findall(text)
    if len(rows) != text.count("<row ") + text.count("<row>"):
        yield 0, None
    for line, content in rows:
        found, cells = _CELL.findall(content), list[Cell]()
        if len(found) != content.count("<c"):
            yield 0, None
        for letters, style, kind, value, inline in found:
            if value or inline:
                if (gap := _column(letters) - len(cells)) < 0:
                    yield 0, None
                cells += [*[""] * gap, inline or reader(style, kind)(value)]
        yield int(line), cells
