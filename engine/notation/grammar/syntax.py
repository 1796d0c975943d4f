"""The syntax tree of an equation, an amount or a value."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, field, replace
from decimal import Decimal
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
    """Where a node stands in its text. One that the engine made up has no span."""

    offset: int  # the character that a message points at
    # The offsets of its start and its end, with any brackets around it.
    span: tuple[int, int] | None = field(default=None, kw_only=True, compare=False)


@dataclass(frozen=True)
class Number(Written):
    value: float
    unit: str | None = None
    _: KW_ONLY
    is_bracketed: bool = True  # Its unit is in [ ], and so is never a share of something.
    digits: Decimal | None = None  # as typed; None for a fraction and for 1 h 30 min
    is_compound: bool = False  # It is a sum with no sign, such as 1 h 30 min.
    like_names: tuple[str, ...] = ()  # the words of its unit that may be meant as names
    converted_from: str | None = None  # the unit that was written, if it now has another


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


@dataclass(frozen=True)
class Share(Written):
    """Such as 0.1 % of span: `part` times the size of `whole`."""

    part: "Node"
    whole: "Node"
    word: str = ""  # If the whole is now `value`, this is what was written, such as `reading`.


@dataclass(frozen=True)
class InUnit(Written):
    """A bracket with a unit after it, as in (0.5 + 0.002*x) µm. It holds a plain number."""

    number: "Node"
    unit: str
    _: KW_ONLY
    is_bracketed: bool = True
    like_names: tuple[str, ...] = ()


Node: TypeAlias = (
    Number | Name | Quoted | Sum | Product | Power | Comparison | Call | Share | InUnit
)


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
        case Share():
            return node.part, node.whole
        case InUnit():
            return (node.number,)
    return ()


def with_children(node: Node, changed: Callable[[Node], Node]) -> Node:
    """The same node, with each of its children changed."""
    match node:
        case Sum():
            return replace(node, terms=tuple((s, changed(term)) for s, term in node.terms))
        case Product():
            return replace(node, factors=tuple((p, changed(own)) for p, own in node.factors))
        case Power():
            return replace(node, base=changed(node.base), exponent=changed(node.exponent))
        case Comparison():
            return replace(node, left=changed(node.left), right=changed(node.right))
        case Call():
            return replace(node, arguments=tuple(map(changed, node.arguments)))
        case Share():
            return replace(node, part=changed(node.part), whole=changed(node.whole))
        case InUnit():
            return replace(node, number=changed(node.number))
    return node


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


def units(node: Node) -> list[str]:
    """The units that are written in it, in reading order."""
    return [part.unit for part in walk(node) if isinstance(part, Number | InUnit) and part.unit]


def is_plain(node: Node) -> bool:
    """Whether it is made of numbers alone, with no unit and no name but pi."""
    return not units(node) and all(is_pi(use.name) for use in names(node))
