"""A position in a text that is being parsed, and the choices made where it has two readings."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from engine.notation.grammar.syntax import canonical, is_pi
from engine.notation.numerals import MINUS_SIGNS, DecimalMark
from engine.notation.operations import FUNCTIONS
from engine.support.fixes import Reword

_Option = TypeVar("_Option")

_PASTED = str.maketrans("×·⋅∙∗÷∕⁄“”„‘’", '*****///"""\'\'')
_SPACE = re.compile(r"\s*")

# The parameters of each function that a spec defines; None where they are not known.
Signatures = Mapping[str, tuple[str, ...] | None]
# It gives the decimal mark of a numeral, where a table settles that.
Mark = Callable[[str], DecimalMark | None]


def own_mark(numeral: str) -> None:
    """Outside a table, each numeral has to show its own decimal mark."""


@dataclass(frozen=True)
class Surroundings:
    """What the place of a text tells the parser."""

    is_name: Callable[[str], bool] | None = None  # None if the place sees no names
    functions: Signatures | None = field(default_factory=dict)  # With None, any may be called.
    # Stored equations hold arithmetic, such as 1-1/2 or a +- b, that is a slip in any other place.
    is_equation: bool = False
    wants_size: bool = False
    label: str = ""  # The quantity's own unit as it is shown, which may be any text.
    mark: Mark = own_mark


@dataclass(frozen=True)
class Fork:
    """A part of a text that can be read in more than one way."""

    meanings: tuple[str, ...]  # each in words, the likeliest first
    fix: str
    spellings: tuple[Reword, ...] = ()  # for each meaning, the edit that says it plainly


class Scanner:
    def __init__(self, text: str, around: Surroundings, choices: Mapping[Fork, int]) -> None:
        # Each replacement keeps the length, so offsets still point into the user's text.
        self.written = text.translate(MINUS_SIGNS)
        self.text = self.written.translate(_PASTED)
        self.around, self.choices = around, choices
        self.forks: dict[Fork, None] = {}
        self.at = 0
        self.end = 0  # of the last token that was taken; `at` may be past the spaces after it

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        space = _SPACE.match(self.text, self.at)
        self.at = space.end() if space else self.at
        return pattern.match(self.text, self.at)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = self.peek(pattern)
        if match:
            self.move_to(match.end())
        return match

    def move_to(self, end: int) -> None:
        self.at = self.end = end

    def is_finished(self) -> bool:
        self.peek(_SPACE)
        return self.at >= len(self.text)

    def choose(self, options: Sequence[tuple[str, _Option, Reword]], fix: str) -> _Option:
        """The option that this reading takes. Each has its meaning in words, and its spelling."""
        if len(options) == 1:
            return options[0][1]
        fork = Fork(tuple(own[0] for own in options), fix, tuple(own[2] for own in options))
        self.forks[fork] = None
        return options[self.choices.get(fork, 0)][1]

    def is_name(self, word: str) -> bool:
        is_name = self.around.is_name
        return word == "value" or is_pi(word) or bool(is_name and is_name(canonical(word)))

    def is_called(self, word: str, end: int) -> bool:
        """Whether the word that ends here is a function, with its bracket after it."""
        own = self.around.functions
        is_function = word.lower() in FUNCTIONS or own is None or canonical(word) in own
        return is_function and self.text[end:].lstrip().startswith("(")
