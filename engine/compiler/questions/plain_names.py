"""How a spec uses its names that have no unit, to question a run that gives one a number of %."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from engine.compiler.checked import CheckedSpec
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.nodes import (
    Conversion,
    Declared,
    Node,
    Origin,
    Product,
    Source,
    Sum,
    Use,
    in_order,
)
from engine.model.parts import MeasurementModel

_LARGEST_WHOLE = 2.0  # A fraction is added to 1, and hardly to more.
_MOST_NUMBERS = 8
_SHARES = (1e-2, 1e-3, 1e-6, 1e-9)


def with_plain_uses(
    model: MeasurementModel, spec: CheckedSpec, places: Mapping[Source, int]
) -> MeasurementModel:
    variables = list(model.variables)
    for source, unit in _taken_in_a_unit(spec):
        variables[places[source]] = replace(variables[places[source]], taken_in=unit)
    for source, factors in _scaled_by_hand(spec).items():
        if source in places:
            variables[places[source]] = replace(variables[places[source]], scaled_by=factors)
    return replace(model, variables=tuple(variables))


def _scaled_by_hand(spec: CheckedSpec) -> dict[Source, tuple[float, ...]]:
    """The plain numbers that scale each name: 0.01 in r/100 and 100/r, and any in 20.9 - r."""
    found: defaultdict[Source, tuple[float, ...]] = defaultdict(tuple)
    if all(own.scale.has_unit for own in spec.definitions.values() if own.source):
        return found
    trees = [own.tree for own, _ in spec.with_equations()] + [own.tree for own in spec.formulas]
    for node in (own for tree in trees for own in tree if isinstance(own, Product | Sum)):
        numbers = [_plain_number(own) for own in node.operands]
        plain = [(own, i) for i, own in enumerate(numbers) if own][:_MOST_NUMBERS]
        for place, part in enumerate(node.operands if plain else ()):
            source = _named(part)
            if not isinstance(source, Source) or source.scale.has_unit:
                continue
            others = [(own, i) for own, i in plain if i != place]
            if isinstance(node, Product):
                found[source] += tuple(
                    n ** (node.powers[i] / node.powers[place]) for n, i in others
                )
            elif any(number > _LARGEST_WHOLE for number, _ in others):
                found[source] += _SHARES
    return found


def _named(node: Node) -> Node:
    """What it is, behind any names and conversions."""
    while isinstance(node, Conversion | Use) or (
        isinstance(node, Declared) and not node.unit.powers
    ):
        node = node.operands[0]
    return node


def _plain_number(node: Node) -> float | None:
    own = _named(node)
    is_plain = own.origin in (Origin.LITERAL, Origin.CONSTANT) and not own.unit.powers
    is_plain &= not (isinstance(own, Source) and own.scale.has_unit)
    return abs(estimate(own)) if is_plain and math.isfinite(estimate(own)) else None


def _taken_in_a_unit(spec: CheckedSpec) -> Iterator[tuple[Source, str]]:
    """Each name with no unit that is a plain term of an amount or a limit which has one."""
    for formula in (own for own in spec.formulas if own.scale.unit.powers):
        plain = (own for own in formula.terms if isinstance(own, Sum) and not own.unit.powers)
        for term in (term for group in plain for term in group.operands):
            match [node for node in in_order([term]) if isinstance(node, Source)]:
                case [source] if not source.scale.has_unit:
                    yield source, formula.scale.shown
