"""A fix, which is an edit of a user's text, and the suggestions from which fixes are made.

The code that finds a problem knows what may be meant, and says so in a `Suggestion`. It need not
know how the YAML is laid out, nor be sure: `jobs/fixing` makes the edits, and tries them.
"""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

Position: TypeAlias = tuple[int, int]  # a line and a column, both from 1

SPAN = "<span>"  # In a pattern, it stands for the text at the place.
FOUND = r"\g<0>"  # In a template, it stands for what the pattern found.
_MOST_CHOICES = 8


@dataclass(frozen=True)
class Span:
    """A stretch of a file, from one line and column up to, but not including, another."""

    start: Position
    end: Position


@dataclass(frozen=True)
class Edit:
    """`text` replaces what stands from `start` up to, but not including, `end`."""

    file: str
    start: Position
    end: Position
    text: str


@dataclass(frozen=True)
class Fix:
    """Edits that have been tried, and that end a problem."""

    title: str
    safe: bool  # The text can have no other meaning.
    result: str | None  # None while other errors remain
    edits: list[Edit]
    # The lines that it changes or adds, each with its number, and with "+"; or removes, with "-".
    lines: list[tuple[str, int, str]] = field(default_factory=list, repr=False)


class Place(Protocol):
    @property
    def file(self) -> str: ...
    @property
    def line(self) -> int | None: ...
    @property
    def column(self) -> int | None: ...
    @property
    def span(self) -> Span | None: ...


@dataclass(frozen=True)
class Reword:
    """Changes the text of one value or key. Quotes are added if the new text needs them."""

    pattern: str  # Its match at the place is changed, or else the nearest.
    template: str
    place: Place | None = None  # By default it is the problem's.
    is_everywhere: bool = False  # Every match in that value is changed.


@dataclass(frozen=True)
class Rekey:
    """Sets, removes or renames keys of one mapping."""

    values: Mapping[str, str | None] = field(default_factory=dict)  # as YAML; None removes the key
    names: Mapping[str, str] = field(default_factory=dict)  # the new name for each old one
    # The mapping is the one under a key or around a value at this place, or that of a quantity of
    # this name. By default the place is the problem's.
    of: Place | str | None = None
    is_beside: bool = False  # It is the mapping that holds the key at the place.


@dataclass(frozen=True)
class Splice:
    """Replaces the characters between two offsets in the problem's file."""

    start: int
    end: int
    text: str


Step: TypeAlias = Reword | Rekey | Splice


@dataclass(frozen=True)
class Suggestion:
    """Of several with one title, the first that works is offered."""

    title: str
    steps: Sequence[Step]
    is_safe: bool = False
    is_unchanged: bool = False  # It says plainly what the text is taken to mean now.


def suggest(title: str, *steps: Step, is_safe: bool = False) -> Suggestion:
    return Suggestion(title, steps, is_safe)


def keep(title: str, *steps: Step) -> Suggestion:
    """The unchanged meaning of a question. The others are offered only together with it."""
    return Suggestion(title, steps, is_unchanged=True)


def literal(text: str) -> str:
    """A template that gives just this text."""
    return text.replace("\\", "\\\\")


def replacing(old: str, new: str, place: Place | None = None, everywhere: bool = False) -> Reword:
    """A word or a number is replaced only where it stands whole."""
    before = r"(?<![\w.])" if re.match(r"\w", old) and not old[0].isalpha() else ""
    before = r"(?<![^\W\d])(?<!\w\.)" if old[:1].isalpha() else before
    after = r"(?!\w)" if re.search(r"\w$", old) else ""
    return Reword(before + re.escape(old) + after, literal(new), place, everywhere)


def wrapping(before: str, after: str, place: Place | None = None) -> Reword:
    """Puts text around the part at the place, or around the whole value if it has no span."""
    return Reword(SPAN, literal(before) + FOUND + literal(after), place)


def appending(text: str, place: Place | None = None) -> Reword:
    """Adds text at the end of the whole value."""
    return Reword(r"(?s).+", FOUND + literal(text), place)


def rewriting(new: str, place: Place | None = None) -> Reword:
    return Reword(r"(?s).+", literal(new), place)


def spelling(old: str, *words: str | None) -> list[Suggestion]:
    """A suggestion for each word that `old` may be a slip for."""
    return [
        suggest(f"Write {word}", replacing(old, word, everywhere=True)) for word in words if word
    ]


def choosing(key: str, words: Sequence[str]) -> list[Suggestion]:
    """A suggestion for each word that a key may be given. Too many are no choice, and give none."""
    texts = {json.dumps(word, ensure_ascii=False): f"Read the {key} {word}" for word in words}
    return setting(key, texts) if len(words) <= _MOST_CHOICES else []


def setting(
    key: str, meanings: Mapping[str, str], of: Place | str | None = None
) -> list[Suggestion]:
    """A suggestion for each value that a key may be given. `meanings` has the title of each."""
    return [suggest(title, Rekey({key: value}, of=of)) for value, title in meanings.items()]
