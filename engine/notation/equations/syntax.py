"""The syntax tree of an equation."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
NAME = re.compile(rf"[^\W\d{RAISED}¼-¾](?:[^\W{RAISED}¼-¾]|[\u0300-\u036f])*")


def canonical(name: str) -> str:
    """Gives names that look the same one spelling: the micro sign becomes Greek mu."""
    return unicodedata.normalize("NFC", name).replace("µ", "μ")


def is_pi(name: str) -> bool:
    return name in ("pi", "Pi", "PI", "π")


@dataclass(frozen=True)
class Written:
    """Where a node stands in the equation's text. One that the engine made up has no span."""

    offset: int  # the character that a message points at
    # The offsets of its start and its end, with any brackets around it.
    span: tuple[int, int] | None = field(default=None, kw_only=True, compare=False)


@dataclass(frozen=True)
class Number(Written):
    value: float
    unit: str | None = None


@dataclass(frozen=True)
class Name(Written):
    name: str


@dataclass(frozen=True)
class Quoted(Written):
    text: str


@dataclass(frozen=True)
class Sum(Written):
    terms: tuple[tuple[int, "Node"], ...]  # each with its sign, 1 or -1


@dataclass(frozen=True)
class Product(Written):
    factors: tuple[tuple[int, "Node"], ...]  # 1 multiplies, -1 divides


@dataclass(frozen=True)
class Power(Written):
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True)
class Comparison(Written):
    relation: str
    left: "Node"
    right: "Node"


@dataclass(frozen=True)
class Call(Written):
    function: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class OwnCall(Call):
    """A call of a function that a spec defines."""

    parameters: tuple[str, ...]


Node: TypeAlias = Number | Name | Quoted | Sum | Product | Power | Comparison | Call


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Sum(terms=parts) | Product(factors=parts):
            return tuple(part for _, part in parts)
        case Power():
            return node.base, node.exponent
        case Comparison():
            return node.left, node.right
        case Call():
            return node.arguments
    return ()


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, in reading order."""
    yield node
    for child in children(node):
        yield from walk(child)


def names(node: Node) -> list[Name]:
    return [part for part in walk(node) if isinstance(part, Name)]


def terms(node: Node) -> tuple[tuple[int, Node], ...]:
    """The terms of a sum, each with its sign. Anything else is one term."""
    return node.terms if isinstance(node, Sum) else ((1, node),)
