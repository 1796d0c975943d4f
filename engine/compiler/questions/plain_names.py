"""How a spec uses its names that have no unit, to question a run that gives one a number of %."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from engine.compiler.checked import CheckedSpec
from engine.compiler.tree.nodes import Conversion, Node, Number, Product, Source, Sum, Use, in_order
from engine.model.parts import MeasurementModel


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
    """The plain numbers that scale each name: 0.01 in r/100, 100/r, 100 - r."""
    found: defaultdict[Source, tuple[float, ...]] = defaultdict(tuple)
    trees = [own.tree for own, _ in spec.with_equations()] + [own.tree for own in spec.formulas]
    for node in (own for tree in trees for own in tree if isinstance(own, Product | Sum)):
        parts = [_unconverted(own) for own in node.operands]
        powers = (
            node.powers
            if isinstance(node, Product)
            else [-1 if isinstance(own, Number) else 1 for own in parts]
        )
        pairs = list(zip(parts, powers, strict=True))
        numbers = [
            (abs(n.value), p) for n, p in pairs if isinstance(n, Number) and n.value and n.is_bare
        ]
        for use, power in pairs if numbers else ():
            source = use.operands[0] if isinstance(use, Use) else None
            if isinstance(source, Source) and not source.scale.has_unit:
                found[source] += tuple(number ** (own / power) for number, own in numbers)
    return found


def _unconverted(node: Node) -> Node:
    return node.operands[0] if isinstance(node, Conversion) else node


def _taken_in_a_unit(spec: CheckedSpec) -> Iterator[tuple[Source, str]]:
    """Each name with no unit that is a plain term of an amount or a limit which has one."""
    for formula in (own for own in spec.formulas if own.scale.unit.powers):
        plain = (own for own in formula.terms if isinstance(own, Sum) and not own.unit.powers)
        for term in (term for group in plain for term in group.operands):
            match [node for node in in_order([term]) if isinstance(node, Source)]:
                case [source] if not source.scale.has_unit:
                    yield source, formula.scale.shown
