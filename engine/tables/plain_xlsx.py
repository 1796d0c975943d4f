"""The rows of a sheet that holds only plain cells, read several times faster by a pattern."""

import re
from collections.abc import Callable, Generator, Sequence
from functools import cache, partial
from typing import IO

from engine import limits
from engine.tables.cells import Cell, column_number

_ROW = re.compile(r'<row r="([0-9]+)"[^<>]*?(?:/>|>(.*?)</row>)', re.DOTALL)
_CELL = re.compile(
    r'<c r="([A-Z]{1,3})[0-9]+"(?: s="([0-9]+)")?(?: t="(n|s|inlineStr)")?'
    r"(?: ?/>|><v>([-+0-9.eE]{1,30})</v></c>|><is><t>([^<&\r]*)</t></is></c>|></c>)"
)
_column = cache(column_number)


def plain_rows(
    source: IO[bytes], strings: Sequence[str], number: Callable[[float, str], Cell]
) -> Generator[tuple[int, list[Cell]], None, int | None]:
    """Returns the last row that was read if it meets anything else, such as a formula.

    `number` makes a cell of a number with a style.
    """
    last, rest = 0, b""
    for block in iter(partial(source.read, limits.MIB), b""):
        done, end, rest = (rest + block).rpartition(b"</row>")
        if len(rest) > limits.MIB:
            return last
        text = (done + end).decode()
        rows = _ROW.findall(text)
        if len(rows) != text.count("<row ") + text.count("<row>") or "<!" in text:
            return last
        for line, content in rows:
            found, cells = _CELL.findall(content), list[Cell]()
            if len(found) != content.count("<c") or not last < int(line) <= limits.TABLE_ROWS:
                return last
            for letters, style, kind, value, inline in found:
                if not (value or inline):
                    continue
                if (gap := _column(letters) - len(cells)) < 0:
                    return last
                cells += [""] * gap
                if kind == "s":
                    cells.append(strings[int(value)])
                else:
                    cells.append(inline or number(float(value), style or "0"))
            last = int(line)
            yield last, cells
    return None if last and b"<row" not in rest else last
