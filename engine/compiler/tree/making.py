"""Making the nodes that several parts of the compiler need."""

from dataclasses import replace
from typing import TypeVar

from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.nodes import Node, Origin
from engine.compiler.tree.positions import Summand
from engine.notation.units.scale import DIFFERENCE, LARGEST_CORRECTION, Scale, ValueKind
from engine.support.problems import Location

SomeNode = TypeVar("SomeNode", bound=Node)


def on_scale(node: SomeNode, scale: Scale, name: str = "") -> SomeNode:
    """Gives a new node the unit of `scale`. `name` is the quantity that could be given a `kind`."""
    unit, kind = scale.unit, scale.value_kind
    if not (unit.zero or unit.is_temperature):
        return replace(node, unit=unit)
    size = estimate(node) * unit.factor
    if unit.has("difference"):
        kind = DIFFERENCE
    elif unit.zero and not kind and unit.zero.step != "mK":
        is_small = unit.is_temperature and abs(size) <= LARGEST_CORRECTION
        kind = ValueKind(True, not is_small or (node.origin != Origin.INPUT and not size))
    summand = Summand(name, unit.zero, size, kind, is_input=True)
    return replace(node, unit=unit, summands=((summand, 1.0),))


def declared(
    operand: Node, scale: Scale = Scale(), name: str = "", least: Origin = Origin.LITERAL
) -> nodes.Declared:
    """The operand's number, taken to be on `scale`. By default it becomes a pure number."""
    node = nodes.Declared(
        place=operand.place, origin=max(operand.origin, least), operands=(operand,)
    )
    return on_scale(node, scale, name)


def used(target: Node, place: Location) -> nodes.Use:
    return nodes.Use(
        place=place,
        origin=target.origin,
        unit=target.unit,
        summands=target.summands,
        degrees=target.degrees,
        operands=(target,),
    )


def like(
    kind: type[SomeNode], operand: Node, place: Location | None = None, **more: object
) -> SomeNode:
    """A node of another kind around `operand`, with the same unit and meaning."""
    fields = {
        "place": place or operand.place,
        "origin": operand.origin,
        "unit": operand.unit,
        "summands": operand.summands,
        "degrees": operand.degrees,
        "operands": (operand,),
    }
    return kind(**(fields | more))  # type: ignore[arg-type]


def number(value: float, place: Location) -> nodes.Number:
    return nodes.Number(place=place, origin=Origin.MARKED, value=value)


def scaled(operand: Node, factor: float, shift: float = 0.0) -> Node:
    """A change of unit that is not in doubt. The caller knows the new unit."""
    return like(nodes.Scaled, operand, factor=factor, shift=shift)


def applied(name: str, place: Location, *operands: Node) -> nodes.Operation:
    """An operation on numbers, whose units are not looked at."""
    origin = max(operand.origin for operand in operands)
    return nodes.Operation(place=place, origin=origin, operands=operands, name=name)
