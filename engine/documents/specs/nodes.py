"""A YAML document as it was typed: every scalar is text, and every node knows its place."""

import numbers
import os
from collections.abc import Mapping as AnyMapping
from collections.abc import Sequence as AnySequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from engine.support import limits
from engine.support.fixes import Span
from engine.support.problems import Location


@dataclass(frozen=True)
class Scalar:
    location: Location
    text: str
    is_plain: bool = True  # not quoted
    lines: AnySequence[str] = field(default=(), repr=False)  # of its file
    is_block: bool = False

    @property
    def is_empty(self) -> bool:
        return self.is_plain and not self.text

    def locate(self, offset: int, span: tuple[int, int] | None = None) -> Location:
        """Finds a character of the text in the file, through quotes and folded lines.

        `span` has the offsets at which the part that it belongs to starts and ends.
        """
        if not self._places:
            return self.location
        line, column = self._position(offset)
        whole = None
        if span:
            last_line, last_column = self._position(span[1] - 1)
            whole = Span(self._position(span[0]), (last_line, last_column + 1))
        return Location(self.location.file, line, column, self.lines[line - 1], whole)

    def _position(self, offset: int) -> tuple[int, int]:
        line, column = self._places[min(offset, len(self._places) - 1)]
        return line + 1, column + 1

    @cached_property
    def _places(self) -> list[tuple[int, int]]:
        if not self.lines or not self.location.line or not self.location.column:
            return []
        line, column = self.location.line - 1, self.location.column - self.is_plain
        if self.is_block:
            line, column = min(line + 1, len(self.lines) - 1), 0
        places = []
        for character in self.text:
            while (
                not character.isspace() and (found := self.lines[line].find(character, column)) < 0
            ):
                line, column = line + 1, 0
                if line == len(self.lines):
                    return []  # an escape sequence: the start of the scalar will have to do
            column = column if character.isspace() else found + 1
            places.append((line, max(column - 1, 0)))
        return [*places, (line, column)]


class Formula(Scalar):
    """The value of a constant that names other quantities."""


@dataclass(frozen=True)
class Sequence:
    location: Location
    items: list["YamlNode"]
    is_tight_pair: bool = False  # such as [10,5], which may be one number


@dataclass(frozen=True)
class Mapping:
    location: Location
    pairs: list[tuple[Scalar, "YamlNode"]]


@dataclass(frozen=True)
class Reported:
    """Stands for a node that could not be read, and whose problem is already reported."""

    location: Location


YamlNode: TypeAlias = Scalar | Sequence | Mapping | Reported


def from_python(value: Any, location: Location, depth: int = 0) -> YamlNode:
    """A spec given as a dict. A path of keys stands in for the source line."""

    def below(key: object) -> Location:
        return replace(location, source=f"{location.source}.{key}" if location.source else str(key))

    if depth > limits.YAML_DEPTH:
        message = f"the spec is nested deeper than the limit of {limits.YAML_DEPTH} levels"
        raise location.failure("too-large", message, "check that it does not hold itself")
    is_section = depth == 1 and isinstance(value, AnyMapping)
    if is_section and len(value) > limits.YAML_NODES // 10:  # far more than any section may have
        message = f"there are more {location.source} than the limit"
        raise location.failure("too-large", message, "split the spec")
    if isinstance(value, AnyMapping):
        pairs = [
            (Scalar(below(key), str(key)), from_python(item, below(key), depth + 1))
            for key, item in value.items()
        ]
        return Mapping(location, pairs)
    if isinstance(value, list | tuple | range) or np.ndim(value) > 0:
        items = [from_python(item, below(index), depth + 1) for index, item in enumerate(value)]
        return Sequence(location, items)
    if value is None:
        return Scalar(location, "")
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        value = float(value)
    return Scalar(
        location, str(os.fspath(value) if isinstance(value, os.PathLike) else value), False
    )
