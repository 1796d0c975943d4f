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
    for sources, unit in _taken_in_a_unit(spec):
        for place in (places[own] for own in sources if not own.scale.has_unit):
            alone = variables[place].taken_in if sources[1:] else unit
            variables[place] = replace(variables[place], taken_in=alone, plain_in=unit)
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
    """What it is, behind any names. A conversion into % has settled what it means."""
    while isinstance(node, Conversion | Use | Declared):
        if node.unit.powers and not isinstance(node, Use):
            break
        node = node.operands[0]
    return node


def _plain_number(node: Node) -> float | None:
    own = _named(node)
    is_plain = own.origin in (Origin.LITERAL, Origin.CONSTANT) and not own.unit.powers
    is_plain &= not (isinstance(own, Source) and own.scale.has_unit)
    return abs(estimate(own)) if is_plain and math.isfinite(estimate(own)) else None


def _taken_in_a_unit(spec: CheckedSpec) -> Iterator[tuple[list[Source], str]]:
    """The names in each plain term of an amount or a limit which has one."""
    held = {own.node: own.held.node for own in spec.definitions.values() if own.held}

    def sources_in(root: Node) -> Iterator[Source]:
        seen, waiting = set[Node](), [root]
        while new := in_order(waiting, seen.__contains__):
            seen.update(new)
            yield from (own for own in new if isinstance(own, Source))
            waiting = [held[own] for own in new if own in held]

    for formula in (own for own in spec.formulas if own.scale.unit.powers):
        plain = (own for own in formula.terms if isinstance(own, Sum) and not own.unit.powers)
        for term in (term for group in plain for term in group.operands):
            sources = list(sources_in(term))
            if not any(own.scale.has_unit for own in sources):
                yield sources, formula.scale.shown
    for own in (item.held for item in spec.definitions.values() if item.held):
        marked = (node for node in own.tree if isinstance(node, Declared) and node.unit.powers)
        for term in (node.operands[0] for node in marked if not node.operands[0].unit.powers):
            sources = list(sources_in(term))
            if own.scale.has_unit and not any(source.scale.has_unit for source in sources):
                yield sources, own.scale.shown
