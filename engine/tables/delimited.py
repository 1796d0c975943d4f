"""CSV and TSV: finding the encoding and the separator, and streaming the rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from engine import files, limits
from engine.problems import Location, Refusal, SpecError
from engine.tables.cells import Line, TableFile

_SAMPLE_LINES = 200
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_ONE_NUMBER = re.compile(r"[-+−]?[0-9][0-9. ]*,[0-9]+(?:[eE][-+]?[0-9]+)?")
_STARTS_NUMERIC = re.compile(r"[-+−<>]?[.,]?[0-9]")


@contextmanager
def read_delimited(path: Path) -> Iterator[TableFile]:
    with path.open("rb") as binary:
        encoding = files.detect_encoding(iter(partial(binary.read, limits.MIB), b""))
    with path.open(encoding=encoding, newline="") as text:
        lines = _lines(text, str(path))
        sample = list(islice(lines, _SAMPLE_LINES))
        declared = _DECLARED.fullmatch(sample[0]) if sample else None
        if declared:  # Excel's own hint
            sample[0] = "\n"
        delimiter = (
            declared[1] if declared and declared[1] != '"' else _delimiter(sample, str(path))
        )
        yield TableFile(
            str(path), _rows(chain(sample, lines), delimiter, str(path)), delimiter, encoding
        )


def _lines(text: TextIO, file: str) -> Iterator[str]:
    longest = limits.TABLE_LINE_CHARACTERS
    try:
        for number, line in enumerate(iter(partial(text.readline, longest), ""), 1):
            if len(line) >= longest:
                message = f"the line is longer than the limit of {longest} characters"
                fix = "check that this is a table, with one row on each line"
                raise Location(file, number).failure("too-large", message, fix)
            if "\0" in line:
                raise SpecError([files.undecodable().at(Location(file, number))])
            yield line.removesuffix("\x1a")
    except UnicodeError:
        raise SpecError([files.undecodable().at(Location(file))]) from None


def _delimiter(sample: list[str], file: str) -> str:
    """The separator that most lines have, so that a title cannot mislead; empty for one column."""
    lines = [
        line for line in (_QUOTED.sub("q", line).strip("\r\n") for line in sample) if line.strip()
    ]
    counts = Counter(sign for line in lines for sign in "\t;|," if sign in line)
    for sign in "\t;|":
        inner = sum(sign in line.strip() for line in lines)
        if (
            2 * counts[sign] > len(lines)
            and (inner or sign != "\t")
            and not _is_in_cells(sign, lines)
        ):
            return sign
    lines = [line.strip() for line in lines]
    first = next((i for i, line in enumerate(lines) if _STARTS_NUMERIC.match(line)), len(lines))
    data = [line for line in lines[first:] if "," in line]
    if not data:
        return "," if 2 * counts[","] > len(lines) else ""
    # A line such as 3,012 is one number or two cells; only the header can tell.
    could_be_numbers = 2 * sum(bool(_ONE_NUMBER.fullmatch(line)) for line in data) > len(data)
    header = lines[first - 1] if first else None
    if not could_be_numbers:
        return ","
    if header is not None and "," not in header:
        return ""
    fractions = [line.partition(",")[2] for line in data]
    leading_zero = any(re.match("0[0-9]", fraction) for fraction in fractions)
    if header is None and (leading_zero or len(data) < len(lines)):
        return ""
    if header is None or (", " in header and not any("." in line for line in data)) or leading_zero:
        line = next(
            i for i, text in enumerate(sample, 1) if _QUOTED.sub("q", text).strip() == data[0]
        )
        raise Location(file, line, 1, data[0]).failure(
            "ambiguous-number",
            "these lines could be one column with decimal commas, or two columns",
            "put a header above them: one name with no comma, or two as in a,b",
        )
    return ","


def _is_in_cells(sign: str, lines: list[str]) -> bool:
    """Whether the line above its first use is a header of commas, as many as every row has."""
    first = next(i for i, line in enumerate(lines) if sign in line)
    commas = {line.count(",") for line in lines[max(first - 1, 0) :]}
    return first > 0 and len(commas) == 1 and commas != {0}


def _rows(lines: Iterator[str], delimiter: str, file: str) -> Iterator[Line]:
    # With no separator, one that no text holds stands in, so that quotes are still understood.
    reader = csv.reader(lines, delimiter=delimiter or "\x1f", strict=True)
    line = 1
    try:
        for cells in reader:
            if len(cells) > limits.TABLE_COLUMNS:
                message = f"the row has more than the limit of {limits.TABLE_COLUMNS} columns"
                refusal = Refusal("too-large", message, "put one reading or sample in each row")
                raise SpecError([refusal.at(Location(file, line))])
            if "".join(cells).strip():
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        message = 'a quote (") in this row is not closed, or a cell is too long'
        fix = 'close the quote; inside a quoted cell, write a quote twice ("")'
        raise Location(file, line).failure("bad-table", message, fix) from None
