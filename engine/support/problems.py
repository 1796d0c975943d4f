"""What is wrong with a user's input, where it is, and what to write instead."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal

from engine.support.fixes import Fix, Span, Suggestion

Severity = Literal["error", "warning"]

# C0 and C1 controls, line separators, bidirectional overrides and lone surrogates.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST = 60  # characters of a quoted text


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

    @property
    def text(self) -> str:
        """What stands in its span, if that is within one line."""
        if not (self.span and self.source) or self.span.start[0] != self.span.end[0]:
            return ""
        return self.source[self.span.start[1] - 1 : self.span.end[1] - 1]

    def error(self, code: str, message: str, fix: str, *suggestions: Suggestion) -> "Problem":
        place = (self.file, self.line, self.column, self.source)
        return Problem(code, message, fix, "error", *place, span=self.span, suggestions=suggestions)

    def failure(self, code: str, message: str, fix: str, *suggestions: Suggestion) -> "SpecError":
        return SpecError([self.error(code, message, fix, *suggestions)])

    def warning(self, code: str, message: str, fix: str, *suggestions: Suggestion) -> "Problem":
        return replace(self.error(code, message, fix, *suggestions), severity="warning")


@dataclass(frozen=True)
class Problem:
    """An error or a warning, with a stable `code`, its place, and a `fix` in words.

    `fixes` holds the edits that end it, each tried.
    """

    code: str
    message: str
    fix: str
    severity: Severity
    file: str
    line: int | None = None
    column: int | None = None
    source: str | None = None
    fixes: list[Fix] = field(default_factory=list, compare=False)
    # These two are private. Fixes are made from them.
    span: Span | None = field(default=None, compare=False, repr=False)
    suggestions: tuple[Suggestion, ...] = field(default=(), compare=False, repr=False)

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
        self.suggestions: tuple[Suggestion, ...] = ()

    def __str__(self) -> str:
        return self.message

    def offering(self, *suggestions: Suggestion) -> "Refusal":
        self.suggestions = suggestions
        return self

    def at(self, location: Location) -> Problem:
        return location.error(self.code, self.message, self.fix, *self.suggestions)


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


def is_one_slip(first: str, second: str) -> bool:
    """Whether they differ by one letter too many, too few or wrong, or by two that are swapped."""
    pairs = enumerate(zip(first, second, strict=False))
    start = next((place for place, (a, b) in pairs if a != b), min(len(first), len(second)))
    a, b = first[start:], second[start:]
    is_swap = a[:2] == b[:2][::-1] and a[2:] == b[2:]
    return a != b and (is_swap or a[1:] in (b, b[1:]) or a == b[1:])


def nearest(word: str, known: Iterable[str], most: int = 3) -> list[str]:
    """The known words that `word` may be a slip for, the likeliest first."""
    others, folded = [own for own in known if own != word], word.casefold()
    found = [own for own in others if own.casefold() == folded]
    found += [own for own in others if len(own + word) > 2 and is_one_slip(own.casefold(), folded)]
    found += filter(None, [closest(word, others)])
    return list(dict.fromkeys(found))[:most]


def in_reading_order(problems: Iterable[Problem]) -> list[Problem]:
    distinct = list(dict.fromkeys(problems))
    files = {file: place for place, file in enumerate(dict.fromkeys(p.file for p in distinct))}
    return sorted(distinct, key=lambda p: (files[p.file], p.line or 0, p.column or 0))
