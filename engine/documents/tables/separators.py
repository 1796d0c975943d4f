"""What separates the cells of a text file, judged by its table and not by its preamble."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from engine.support.problems import Location

_QUOTED = re.compile(r'(?:^|(?<=[\t;|,]))"(?:[^"]|"")*"', re.MULTILINE)
_NUMBER = re.compile(
    r"\s*(?:[-+−<>]? ?[.,]?[0-9][0-9., ]*(?<![,.])(?:[eE][-+]?[0-9]+)?(?: ?[^\W\d_]{1,4}| ?%)"
    r"?|q0)\s*"
)
_ONE_NUMBER = re.compile(r"[-+−]?[0-9][0-9. ]*,[0-9]+(?:[eE][-+]?[0-9]+)?")


_STARTS_NUMERIC = re.compile(r"[-+−<>]?[.,]?[0-9]")
_SETTING = re.compile(r"[^,;|\t0-9]*[:=][\s,;|]")  # a line of a preamble
_WIDE_GAP = re.compile(r"\S+(?: \S+)*")
_ANY_GAP = re.compile(r"\S+(?: [\[(][^\])]*[\])])?")


@dataclass
class Aligned:
    """Columns that are lined up with spaces."""

    cell: re.Pattern[str]
    spans: list[tuple[int, int]]  # of the cells of a full row

    def split(self, line: str) -> list[str]:
        for pattern in (self.cell, _WIDE_GAP, _ANY_GAP):
            if len(cells := pattern.findall(line.rstrip())) == len(self.spans):
                return cells
        found = list(self.cell.finditer(line.rstrip()))
        places = [
            min(range(len(self.spans)), key=lambda i: abs(sum(self.spans[i]) - sum(match.span())))
            for match in found
        ]
        if len(set(places)) < len(places):
            return [match[0] for match in found]
        texts = {place: match[0] for place, match in zip(places, found, strict=True)}
        return [texts.get(place, "") for place in range(len(self.spans))]


def find_separator(sample: Sequence[str], file: str) -> str | Aligned:
    """Empty for a single column."""

    def hidden(match: re.Match[str]) -> str:
        return "q0" if _NUMBER.fullmatch(match[0][1:-1]) else "q"

    text = _QUOTED.sub(hidden, "".join(sample)).replace("\r\n", "\n").replace("\r", "\n")
    lines = [line for line in text.split("\n") if line.strip()]
    runs = {sign: _best_run(lines, sign) for sign in ("\t", ";", "|", ",", " ", "")}
    _, _, start, end = max(runs.values(), key=lambda run: run[:2])
    block, header = lines[start:end], lines[max(start - 1, 0) : start]
    if end - start > 1 and (aligned := _aligned(block, lines[max(start - 3, 0) : start])):
        return aligned
    return _delimiter([*header, *block] if end - start > 1 else lines, sample, file)


def _fields(line: str, sign: str) -> list[str]:
    return line.split() if sign == " " else line.split(sign) if sign else [line]


def _best_run(lines: Sequence[str], sign: str) -> tuple[bool, int, int, int]:
    """The likeliest run of lines with numbers: whether it has a header, its length, its ends."""

    def has_numbers(line: str) -> bool:
        fields = _fields(line, sign)
        is_pair = _SETTING.match(line)
        return len(fields) > bool(sign) and not is_pair and any(map(_NUMBER.fullmatch, fields))

    best, at = (False, 0, 0, 0), 0
    for is_run, group in itertools.groupby(lines, has_numbers):
        start, at = at, at + len(list(group))
        if is_run and at - start > 1:
            widths = (len(_fields(line, sign)) for line in lines[max(start - 1, 0) : start + 1])
            is_headed = start > 0 and len(set(widths)) == 1
            best = max(best, (is_headed and bool(sign), at - start, start, at))
    return best


def _aligned(block: Sequence[str], above: Sequence[str]) -> Aligned | None:
    if any(re.search(r"[\t;|]|, |\D,|,\D|,\S*,|\.\S*,", line) for line in block):
        return None
    for pattern in (_WIDE_GAP, _ANY_GAP):
        rows = [pattern.findall(line) for line in block]
        width = max(map(len, rows))
        if not any(len(pattern.findall(line)) == width for line in above):
            width = Counter(map(len, rows)).most_common(1)[0][0]
        full = [row for row in rows if len(row) == width]
        numbers = [row for row in rows if any(map(_NUMBER.fullmatch, row[1:]))]
        if width < 2 or 2 * len(numbers) <= len(rows):
            continue
        if pattern is _ANY_GAP and all(map(_NUMBER.fullmatch, block)):  # or is 1 234.5 one number?
            counts_up = all(a[0] != b[0] for a, b in pairwise(full))
            if not (counts_up and any(len(pattern.findall(line)) == width for line in above)):
                return None
        if above and "," in above[-1] and "," in block[0] and ", " not in above[-1]:
            return None
        return Aligned(pattern, [m.span() for m in pattern.finditer(block[rows.index(full[0])])])
    return None


def _delimiter(lines: list[str], sample: Sequence[str], file: str) -> str:
    """The separator that most lines have."""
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
        line = next((i for i, text in enumerate(sample, 1) if text.strip() == data[0]), None)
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
