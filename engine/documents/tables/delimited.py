"""Text files: streaming their rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain, repeat
from typing import BinaryIO, TextIO

from engine.documents.decoding import STRAY_BYTES, detect_encoding, stated_encoding, undecodable
from engine.documents.tables.cells import Line, is_numeric
from engine.documents.tables.chunks import PlainLines, in_runs
from engine.documents.tables.separators import Aligned, find_separator
from engine.documents.tables.table_file import TableFile
from engine.support import limits
from engine.support.problems import Location, Refusal, SpecError

_SAMPLE_ROWS = 1000
_ENDS_A_NUMBER = re.compile(r"[0-9](?:[\s;|,\"]|$)")
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


@contextmanager
def read_delimited(
    file: str, binary: BinaryIO, stated: str | None, wanted: Sequence[str]
) -> Iterator[TableFile]:
    chunks = iter(partial(binary.read, limits.MIB), b"")
    encoding = stated_encoding(stated) if stated else detect_encoding(chunks, wanted)
    binary.seek(0)
    errors = "strict" if stated else STRAY_BYTES
    with io.TextIOWrapper(binary, encoding.name, errors, newline="") as text:
        blocks, unseen = _blocks(text, file), []
        first, sample = _sample(blocks)
        declared = _DECLARED.fullmatch(sample[0]) if sample else None
        if declared:  # Excel's own hint
            first[0], sample[0], unseen = "\n", "\n", [1]
        sign = declared[1] if declared and declared[1] != '"' else find_separator(sample, file)
        runs = _runs(chain([first], blocks), sign, file, unseen)
        delimiter = " " if isinstance(sign, Aligned) else sign
        yield TableFile(file, runs, delimiter, encoding, None, unseen)


def _sample(blocks: Iterator[list[str]]) -> tuple[list[str], list[str]]:
    """The first blocks; and of them the preamble, however long, and enough of the table."""
    lines, size, with_numbers = list[str](), 0, 0
    for block in blocks:
        lines += block
        for count, line in enumerate(block, len(lines) - len(block) + 1):
            size += len(line)
            is_row = _ENDS_A_NUMBER.search(line[:1000]) and not re.search("[:=]\\s", line[:1000])
            with_numbers += bool(is_row)
            if with_numbers >= _SAMPLE_ROWS or size > 2 * limits.MIB:
                return lines, lines[:count]
    return lines, lines[:]


def _blocks(text: TextIO, file: str) -> Iterator[list[str]]:
    """Yields blocks of whole lines. Checking a block at once is much faster than each line."""
    longest, done = limits.TABLE_LINE_CHARACTERS, 0
    try:
        while block := text.read(longest // 4):
            block += text.readline(longest)
            lines = io.StringIO(block.removesuffix("\x1a"), newline="").readlines()
            if lines and len(lines[-1]) >= longest:
                message = f"the line is longer than the limit of {longest} characters"
                fix = "check that this is a table, with one row on each line"
                raise Location(file, done + len(lines)).failure("too-large", message, fix)
            if "\0" in block:
                place = next(n for n, line in enumerate(lines, done + 1) if "\0" in line)
                raise SpecError([undecodable().at(Location(file, place))])
            yield lines
            done += len(lines)
    except UnicodeError:
        raise SpecError([undecodable().at(Location(file))]) from None


def _runs(
    blocks: Iterator[list[str]], delimiter: str | Aligned, file: str, unseen: list[int]
) -> Iterator[Sequence[Line]]:
    if isinstance(delimiter, Aligned):
        lines = enumerate(chain.from_iterable(blocks), 1)
        yield from in_runs((n, delimiter.split(text)) for n, text in lines if text.strip())
        return
    # With no separator, one that no text holds stands in, so that quotes are still understood.
    sign, done = delimiter or "\x1f", 0
    for block in filter(None, blocks):
        if '"' in "".join(block):  # from here on, a cell may span lines
            rest = chain(block, chain.from_iterable(blocks))
            yield from in_runs(_one_by_one(rest, sign, file, unseen, done))
            return
        may_be_empty = any(first.isspace() or first == sign for first in {row[0] for row in block})
        if may_be_empty or max(map(len, block)) >= limits.TABLE_COLUMNS:
            yield from in_runs(_one_by_one(block, sign, file, unseen, done))
        else:
            texts = list(map(str.rstrip, block, repeat("\r\n")))
            yield PlainLines(range(done + 1, done + 1 + len(block)), texts, sign)
        done += len(block)


def _one_by_one(
    lines: Iterable[str], sign: str, file: str, unseen: list[int], done: int
) -> Iterator[Line]:
    reader = csv.reader(lines, delimiter=sign, strict=True)
    line = done + 1
    try:
        for cells in reader:
            if len(cells) > limits.TABLE_COLUMNS:
                message = f"the row has more than the limit of {limits.TABLE_COLUMNS} columns"
                refusal = Refusal("too-large", message, "put one reading or sample in each row")
                raise SpecError([refusal.at(Location(file, line))])
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield line, cells
            last = done + reader.line_num
            if last > line:
                if any(_holds_rows(cell, sign, len(cells) - i) for i, cell in enumerate(cells)):
                    message = 'a quote (") in this row is not closed, and joins it to those below'
                    fix = "close the quote, or write out what a ditto mark stands for"
                    raise Location(file, line).failure("bad-table", message, fix)
                unseen += range(line + 1, last + 1)
            line = last + 1
    except csv.Error:
        message = 'a quote (") in this row is not closed, or a cell is too long'
        fix = 'close the quote, or shorten the cell; inside quotes, write a quote twice ("")'
        raise Location(file, line).failure("bad-table", message, fix) from None


def _holds_rows(cell: str, sign: str, cells_left: int) -> bool:
    """Whether the lines of a quoted cell are the rest of its row, and more rows with numbers."""
    first, *others = (line.split(sign) for line in re.split("\r\n?|\n", cell))
    if not others or len(first) != cells_left or sign not in cell:
        return False
    is_lone = not first[0] and not others[-1][-1]  # as two ditto marks are
    return is_lone or any(map(is_numeric, [*first[1:], *others[0][1:]]))
