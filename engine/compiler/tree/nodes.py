"""The typed tree: each part of an equation, with its unit and its place in the spec.

A node never changes, and holds no question. Named quantities are shared between the trees that use
them, so all the trees of a spec form one graph.
"""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from fractions import Fraction
from typing import Literal, TypeVar, dataclass_transform

from engine.compiler.tree.positions import Interpretation, Summands
from engine.methods.calibration.fit import Fit
from engine.model.graph.look_up import LookUp
from engine.model.parts import Component, FunctionRecord
from engine.notation.units import PURE, Unit
from engine.notation.units.scale import Scale
from engine.support.arrays import Interval
from engine.support.problems import Location, Problem

_Class = TypeVar("_Class", bound=type)

next_serial = itertools.count().__next__


@dataclass_transform(
    kw_only_default=True, frozen_default=True, eq_default=False, field_specifiers=(field,)
)
def _node(kind: _Class) -> _Class:
    """Nodes are compared by identity: two that look alike are still two places in an equation."""
    return dataclass(frozen=True, eq=False, kw_only=True, repr=False)(kind)  # type: ignore[return-value]


class Origin(IntEnum):
    """The least fixed thing that a node depends on."""

    LITERAL = 0  # bare numbers only
    MARKED = 1  # pi, or a number with a unit in brackets
    CONSTANT = 2
    INPUT = 3


class Degrees(IntEnum):
    """The least certain of the temperatures that a product was made from."""

    NONE = 0
    DIFFERENCE = 1
    LIKELY_DIFFERENCE = 2
    OPEN = 3


@_node
class Node:
    place: Location
    origin: Origin
    unit: Unit = PURE
    summands: Summands = ()  # what it adds up, if it is in degrees or has an arbitrary zero
    degrees: Degrees = Degrees.NONE
    operands: tuple["Node", ...] = ()
    # Nodes are numbered as they are made, so each comes after its operands.
    serial: int = field(default_factory=next_serial)
    length: int = field(default=0, init=False)  # 0 unless it is a list

    def __post_init__(self) -> None:
        """Whatever is done with a list is done with each element, and so gives a list."""
        if lengths := self._lengths():
            if len(lengths) > 1:
                first, second, *_ = sorted(lengths)
                message = f"the lengths differ: a list of {first} meets one of {second}"
                fix = "give both an element for each item, or make one number of one with sum(...)"
                raise self.place.failure("bad-value", message, fix)
            object.__setattr__(self, "length", lengths.pop())

    def _lengths(self) -> set[int]:
        return {own.length for own in self.operands if own.length}

    @property
    def is_quantity(self) -> bool:
        return self.origin == Origin.INPUT or bool(self.unit.powers)


@_node
class Number(Node):
    value: float
    is_bare: bool = False  # it is written with no unit, or is pi
    is_bracketed: bool = False  # its unit is in [ ]
    written_unit: Unit | None = None  # if it was converted from that into its own


@_node
class Count(Number):
    of: Node  # the list whose length it is


@_node
class Source(Node):
    """An input's or a constant's own value, or a coefficient of a curve."""

    name: str
    value: float  # NaN if only the points give it
    scale: Scale
    components: tuple[Component, ...] = ()
    is_mean: bool = False
    is_bare: bool = False  # it is a constant with no unit
    stand_in: float | None = None  # the value at which equations are checked, if it has none
    element: tuple[str, int] | None = None  # its list, and its place in that
    reading: tuple["Source", int] | None = None  # the input whose reading it is, and which


@_node
class Listed(Node):
    """Its operands, as a list."""

    def _lengths(self) -> set[int]:
        return {len(self.operands)}


@_node
class FromList(Node):
    """One number, though its operands may be lists."""

    def _lengths(self) -> set[int]:
        return set()


@_node
class Element(FromList):
    index: int


@_node
class Reduction(FromList):
    name: str  # sum, mean, min, max or sd


@_node
class Unknown(Node):
    """What an implicit equation is solved for, or an argument of a curve's model."""

    guess: float


@_node
class Use(Node):
    """One use of a name. Its operand is what the name stands for."""


@_node
class Declared(Node):
    """Its operand's number, which is declared to be in `unit`. Nothing is converted."""

    number_of: Unit = PURE  # the angle's unit that it is a number of, under `numbers_in`
    is_bare_result: bool = False  # a whole equation of bare numbers, whose result has a unit
    is_outcome: bool = False  # the outcome of an equation under `numbers_in`


@_node
class Scaled(Node):
    """Its operand times `factor`, plus `shift`."""

    factor: float = 1.0
    shift: float = 0.0


@dataclass(frozen=True)
class Formula:
    """The equation that a conversion is part of."""

    quantity: str
    advice: str = ""  # how to say that it is for the numbers as they stand, if it could be
    may_be_for_numbers: bool = False  # `numbers_in` alone would say so
    # Conversions with the same token would all be undone if it were for the numbers.
    token: object = field(default_factory=object)


Joining = Literal["added to", "combined with", "compared with"]


@dataclass(frozen=True, eq=False)
class Partners:
    """Terms that must share a unit: those of a sum, a comparison or a choice."""

    terms: tuple[Node, ...]
    joining: Joining
    leader: Node  # whose unit they all take
    zeros: frozenset[Node]  # those that are a bare 0, which fits any unit
    is_last: bool  # no conversion of the whole follows


@_node
class Conversion(Scaled):
    """Its operand in another unit, or from another zero. The factor may be 1."""

    formula: Formula
    partners: Partners | None = None
    is_stated: bool = False  # the spec states the unit that it leads to
    # Each way to read its operand's summands, with the shift for it. The first is taken.
    interpretations: tuple[tuple[Interpretation, float], ...] = ()
    interpreted: Summands = ()
    result_name: str = ""  # the quantity that could be given a `kind`
    adds_levels: bool = False  # levels that come to no one level are added as they stand
    angle_call: Location | None = None  # of the sin() or the like that takes it, under `numbers_in`


@_node
class Sum(Node):
    signs: tuple[int, ...]


@_node
class Product(Node):
    powers: tuple[int, ...]  # 1 multiplies, and -1 divides
    places: tuple[Location, ...]  # of its factors


@_node
class Power(Node):
    """`exponent` and `fraction` are None if the exponent is not fixed."""

    exponent: float | None = None
    fraction: Fraction | None = None


@_node
class Operation(Node):
    """One of `OPERATIONS`. With more than two operands, it is applied to each in turn."""

    name: str


@_node
class Choice(Node):
    """Its second operand if the first has `relation` to zero, and otherwise its third."""

    relation: str
    branches: tuple[Conversion, ...]  # the two in a common unit, before they share a zero


@_node
class Guarded(Node):
    """Its operand, whose value must stay within `ends`."""

    ends: Interval
    is_stated: bool = False  # its ends are inside the range, even if a conversion rounds
    problem: Problem


@_node
class Held(Node):
    """Its operand's value, through which no uncertainty passes."""


@_node
class Interpolation(Node):
    table: LookUp


@_node
class Call(Node):
    """A call of a spec's function. Its operands are its outcome, arguments and steps."""

    function: FunctionRecord
    ranges: tuple[tuple[Node, Interval, Problem], ...] = ()  # in which its arguments are valid

    def _lengths(self) -> set[int]:
        return {self.operands[0].length} - {0}


@_node
class OnCurve(Node):
    """A curve's y at an x, or its x at a y. The other operands are the curve's coefficients."""

    fit: Fit
    is_inverse: bool = False


@_node
class Solution(FromList):
    """The value of `unknown` at which `residual` is zero. Its operands are what that uses."""

    unknown: Unknown
    residual: Node
    bracket: Interval


@_node
class Result(Node):
    """What an equation gives, as other equations see it."""

    is_plain: bool = False  # such as Re, whose units cancel but for a factor
    lacks_unit: bool = False  # it is a measurand for which the spec states none


def in_order(
    roots: Iterable[Node],
    is_known: Callable[[Node], bool] = lambda _: False,
    enters_solutions: bool = False,
) -> list[Node]:
    """The nodes that `roots` depend on, each after its operands, up to those that are known."""
    found: set[Node] = set()
    waiting = list(roots)
    while waiting:
        node = waiting.pop()
        if node not in found and not is_known(node):
            found.add(node)
            waiting += node.operands
            if enters_solutions and isinstance(node, Solution):
                waiting.append(node.residual)
    return sorted(found, key=lambda node: node.serial)


def made_since(serial: int, *roots: Node) -> list[Node]:
    """The nodes of one equation, without those of the quantities that it uses."""
    return in_order(roots, lambda node: node.serial < serial, enters_solutions=True)
