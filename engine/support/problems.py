"""What is wrong with a user's input, where it is, and what to write instead."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

Severity = Literal["error", "warning"]

# C0 and C1 controls, line separators, bidirectional overrides and lone surrogates.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST = 60  # characters of a quoted text


@dataclass(frozen=True)
class Span:
    """A stretch of a file, from one line and column up to, but not including, another."""

    start: tuple[int, int]
    end: tuple[int, int]


@dataclass(frozen=True)
class Location:
    """A place in a file. Lines and columns count from 1; `source` is the text of the line.

    A message points at `line` and `column`. `span` is the whole of what stands there.
    """

    file: str
    line: int | None = None
    column: int | None = None
    source: str | None = None
    span: Span | None = field(default=None, compare=False)

    def error(self, code: str, message: str, fix: str) -> "Problem":
        return Problem(code, message, fix, "error", self.file, self.line, self.column, self.source)

    def failure(self, code: str, message: str, fix: str) -> "SpecError":
        return SpecError([self.error(code, message, fix)])

    def warning(self, code: str, message: str, fix: str) -> "Problem":
        return Problem(
            code, message, fix, "warning", self.file, self.line, self.column, self.source
        )


@dataclass(frozen=True)
class Problem:
    """An error or a warning, with a stable `code`, its place and its `fix`."""

    code: str
    message: str
    fix: str
    severity: Severity
    file: str
    line: int | None = None
    column: int | None = None
    source: str | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return printable(f"{place}: {self.severity}[{self.code}]: {self.message}")


class SpecError(Exception):
    """A spec or its data cannot be used. `problems` holds everything that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(f"{problem}\n  fix: {printable(problem.fix)}" for problem in self.problems)


class Refusal(Exception):
    """An error from code that knows no file; its caller supplies the place.

    `key` names the spec key at fault, and `offset` the character at fault in a parsed text.
    """

    def __init__(
        self, code: str, message: str, fix: str, key: str | None = None, offset: int = 0
    ) -> None:
        super().__init__(code, message, fix, key, offset)
        self.code, self.message, self.fix, self.key, self.offset = code, message, fix, key, offset

    def __str__(self) -> str:
        return self.message

    def at(self, location: Location) -> Problem:
        return location.error(self.code, self.message, self.fix)


@contextmanager
def located(place: Location) -> Iterator[None]:
    """Gives a refusal its place."""
    try:
        yield
    except Refusal as refusal:
        raise SpecError([refusal.at(place)]) from None


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot drive a terminal."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def quoted(text: str) -> str:
    """A user's text, shortened and in quotes, for a message."""
    return f"'{printable(text if len(text) <= _LONGEST else text[: _LONGEST - 1] + '…')}'"


def listing(items: Iterable[str], last: str = "and", most: int = 12) -> str:
    """`a, b and c`, cut short when there are many."""
    names = list(items)
    if len(names) > most:
        return f"{', '.join(names[:most])} {last} {len(names) - most} more"
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def closest(word: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The known word that `word` is most likely a slip for."""
    folded = {candidate.casefold(): candidate for candidate in known}
    matches = difflib.get_close_matches(word[:100].casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def in_reading_order(problems: Iterable[Problem]) -> list[Problem]:
    distinct = list(dict.fromkeys(problems))
    files = {file: place for place, file in enumerate(dict.fromkeys(p.file for p in distinct))}
    return sorted(distinct, key=lambda p: (files[p.file], p.line or 0, p.column or 0))
