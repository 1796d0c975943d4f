"""A spec's text, to be edited so that every other byte stays as it is."""

import bisect
import codecs
import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate

from engine.documents.decoding import decode, detect_encoding
from engine.documents.specs.yaml_reader import INVISIBLE, as_parsed
from engine.jobs.fixing.outline import Part, outline
from engine.support.fixes import Edit, Position, Splice

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32-le"), (codecs.BOM_UTF32_BE, "utf-32-be"),
          (codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be"),
          (codecs.BOM_UTF8, "utf-8"))  # fmt: skip
_AFTER_LINE_END = re.compile(r"(?<=\n)|(?<=\r)(?!\n)")


class CannotEdit(Exception):
    """A suggestion does not fit the text, or its edit could not be saved."""


class SpecText:
    """Offsets and a problem's columns count in `text`. An edit's columns count in the file."""

    def __init__(self, file: str, data: bytes) -> None:
        self.file, self.data = file, data
        self._decoded = decode(data)
        self.lines = self._decoded.split("\n")
        straight, self.text = as_parsed(self._decoded)
        self.root: Part | None = outline(straight)
        if self.root or outline(self.text) is None:
            self.text = straight
        else:
            self.root = outline(self.text)
        self._starts = [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]

    def offset(self, position: Position) -> int:
        return self._starts[position[0] - 1] + position[1] - 1

    def position(self, offset: int) -> Position:
        line = bisect.bisect_right(self._starts, offset)
        return line, offset - self._starts[line - 1] + 1

    def line_start(self, offset: int) -> int:
        return self._starts[self.position(offset)[0] - 1]

    def line_end(self, offset: int) -> int:
        return self._starts[self.position(offset)[0]] - 1

    def edits(self, splices: Iterable[Splice]) -> list[Edit]:
        line_end = re.search(r"\r\n?|\n|$", self._stored[1])
        newline = line_end[0] if line_end and line_end[0] else "\n"
        found = []
        for own in splices:
            start, end = self._in_file(own.start), self._in_file(own.end)
            found.append(Edit(self.file, start, end, own.text.replace("\n", newline)))
        return found

    def edited(self, edits: Sequence[Edit]) -> bytes:
        """The file's bytes after the edits, which are in order and do not overlap."""
        mark, stored, encoding = self._stored
        lines = _AFTER_LINE_END.split(stored)
        try:
            is_faithful = mark + stored.encode(encoding, "surrogateescape") == self.data
            data = mark + _applied(lines, edits).encode(encoding, "surrogateescape")
        except UnicodeError:
            raise CannotEdit from None
        # A new letter could make the file read as if it were in another encoding.
        meant = _applied(_AFTER_LINE_END.split(self._decoded), edits)
        if not is_faithful or decode(data) != re.sub(r"\r\n?", "\n", meant):
            raise CannotEdit
        return data

    @cached_property
    def _stored(self) -> tuple[bytes, str, str]:
        """The byte order mark, the text with its own line ends, and the encoding."""
        marked = (own for own in _MARKS if self.data.startswith(own[0]))
        mark, encoding = next(marked, None) or (b"", detect_encoding([self.data]).name)
        return mark, self.data[len(mark) :].decode(encoding, "surrogateescape"), encoding

    def _in_file(self, offset: int) -> Position:
        line, column = self.position(offset)
        text = self.lines[line - 1]
        visible = [place for place, sign in enumerate(text, 1) if sign not in INVISIBLE]
        return line, [*visible, len(text) + 1][column - 1]


def _applied(lines: Sequence[str], edits: Sequence[Edit]) -> str:
    text, starts = "".join(lines), [0, *accumulate(map(len, lines))]
    pieces, at = [], 0
    for edit in edits:
        start, end = (starts[line - 1] + column - 1 for line, column in (edit.start, edit.end))
        pieces += [text[at:start], edit.text]
        at = end
    return "".join([*pieces, text[at:]])


def in_order(splices: Iterable[Splice], text: str) -> list[Splice]:
    """Sorts them, joins those that touch, and leaves out what they would not change."""
    joined: list[Splice] = []
    for own in sorted(splices, key=lambda own: (own.start, own.end)):
        if joined and own.start < joined[-1].end:
            raise CannotEdit
        if joined and own.start == joined[-1].end:
            before = joined.pop()
            own = Splice(before.start, own.end, before.text + own.text)
        joined.append(own)
    return [own for own in joined if text[own.start : own.end] != own.text]
