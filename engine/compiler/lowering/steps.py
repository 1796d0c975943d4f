"""The typed trees of a spec as one graph of steps over its sources."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from engine.compiler.checked import BudgetRow, CheckedSpec, Definition
from engine.compiler.names.namespace import Namespace
from engine.compiler.tree import nodes
from engine.compiler.tree.lower import Changes, Lowering
from engine.compiler.tree.nodes import Node, Source, in_order
from engine.model.graph.steps import needed
from engine.model.parts import CurveReading, Input, MeasurementModel, Variable


@dataclass(frozen=True)
class Lowered:
    model: MeasurementModel  # with no correlations yet
    variables: Mapping[Source, int]  # the place of each source among the model's variables
    steps: Mapping[Node, int]
    used: frozenset[int]  # the steps that a measurand, an amount or a limit depends on

    def is_used(self, node: Node) -> bool:
        if isinstance(node, nodes.Listed):
            return any(map(self.is_used, node.operands))
        return self.steps.get(node) in self.used


def lower(spec: CheckedSpec, changes: Changes | None = None) -> Lowered:
    """With `changes`, it is the model under another meaning of some equation."""
    definitions = _in_model(spec)
    sources = dict.fromkeys(source for item in definitions for source in _sources(item))
    roots = [*(node for item in definitions for node in _roots(item)), *_formula_roots(spec)]
    # A call within `solves` has its steps in a graph of its own.
    every_node = in_order(roots, enters_solutions=True)
    sources |= {own: None for own in every_node if isinstance(own, Source) and own.reading}
    variables = {source: index for index, source in enumerate(sources)}
    lowering = Lowering(changes)
    steps = lowering.steps
    for source in sources:
        steps[source] = lowering.graph.variable()
    lowering.add(roots)

    converted = _reached(every_node, _is_conversion)
    with_lists = _reached(every_node, lambda node: isinstance(node, nodes.Listed | nodes.Count))
    quantities = {
        own.name: replace(
            own,
            step=steps[item.node],
            is_converted=item.node in converted,
            has_lists=item.node in with_lists,
        )
        for item, own in spec.with_equations()
        if own.role != "constant"
    }
    stated = filter(None, map(spec.definitions.get, spec.namespace.entries("measurands")))
    measurands = tuple(
        quantities[own.name]
        for item in stated
        for own in item.elements or [item]
        if own.name in quantities
    )
    outputs = [item.step for item in measurands]
    outputs += [step for item in spec.formulas for step in lowering.each(item.node)]
    used = frozenset(needed(lowering.graph.steps, outputs))
    counted = in_order(own.of for own in every_node if isinstance(own, nodes.Count))
    used |= {steps[own] for own in counted if own in steps}
    held = {own.source: steps[own.held.node] for own in definitions if own.source and own.held}
    for source, step in reversed(held.items()):
        if steps[source] in used:
            used |= set(needed(lowering.graph.steps, [step]))
    # An input is used by way of its readings too.
    used |= {steps[own.reading[0]] for own in sources if own.reading and steps[own] in used}
    calls = (node for node in every_node if isinstance(node, nodes.Call))
    called = {c.function.name: c.function for c in calls if c not in steps or steps[c] in used}
    model = MeasurementModel(
        steps=tuple(lowering.graph.steps),
        guards=tuple(lowering.graph.guards),
        variables=tuple(
            _variable(source, steps[source], variables, held.get(source)) for source in sources
        ),
        inputs=tuple(_input(item, item.row, variables, steps) for item in definitions if item.row),
        quantities=tuple(quantities.values()),
        measurands=measurands,
        joint=(),
        correlated=(),
        imports={own.file.prefix: _aliases(own) for own in spec.namespaces},
        functions=tuple(called.values()),
        formulas={item.formula: steps[item.node] for item in spec.formulas},
        listed_formulas={
            own.formula: lowering.lists[own.node] for own in spec.formulas if own.node.length
        },
        list_descriptions={
            own.name: own.entry.get("description", "") for own in definitions if own.uncorrected
        },
    )
    return Lowered(model, variables, steps, used)


def _reached(ordered: Sequence[Node], is_start: Callable[[Node], bool]) -> set[Node]:
    """The nodes that are such a start, or depend on one."""
    found: set[Node] = set()
    for node in ordered:
        is_in_loop = isinstance(node, nodes.Solution) and node.residual in found
        if is_in_loop or not found.isdisjoint(node.operands) or is_start(node):
            found.add(node)
    return found


def _is_conversion(node: Node) -> bool:
    """Whether it is a change of unit that is more than one of spelling."""
    return isinstance(node, nodes.Scaled) and (node.factor != 1 or node.shift != 0)


def _in_model(spec: CheckedSpec) -> list[Definition]:
    """The definitions in the order of the budget, without the curve parameters that nothing uses.

    A parameter follows the inputs of the first file that names it.
    """
    parameters = {own.file.prefix + name for own in spec.namespaces for name in own.parameters}
    by_file: dict[str, list[str]] = {own.file.prefix: [] for own in spec.namespaces}
    for name in spec.definitions:
        if name not in parameters:
            by_file[name[: name.rfind(".") + 1]].append(name)
    names: list[str] = []
    for namespace in spec.namespaces:
        names += by_file[namespace.file.prefix]
        names += [name for name in _names_in_equations(namespace) if name in parameters]
    if parameters:
        reached = set(in_order(_formula_roots(spec)))
        names += [
            n for n, item in spec.definitions.items() if n in parameters and item.node in reached
        ]
    return [spec.definitions[name] for name in dict.fromkeys(names) if name in spec.definitions]


def _names_in_equations(namespace: Namespace) -> Iterator[str]:
    equations = {equation.name: equation for equation in namespace.equations}
    for name in (name for name in namespace.sections if name in equations):
        yield from (namespace.whole_name(used) or "" for used in equations[name].uses())


def _sources(item: Definition) -> Iterator[Source]:
    if item.source:
        yield item.source
    elif item.row and (use := item.row.curve_use):
        yield from use.curve.coefficients
        if use.responses:
            yield use.responses


def _roots(item: Definition) -> Iterator[Node]:
    yield item.node
    if item.held:
        yield item.held.node
    yield from item.guards
    if item.row and item.row.curve_use:
        yield item.row.curve_use.x


def _formula_roots(spec: CheckedSpec) -> Sequence[Node]:
    return [node for item in spec.formulas for node in (item.node, *item.guards)]


def _variable(
    source: Source, step: int, variables: Mapping[Source, int], formula: int | None
) -> Variable:
    return Variable(
        source.name,
        step,
        source.value,
        source.scale,
        source.place,
        source.components,
        source.is_mean,
        element=source.element,
        formula=formula,
        reading=(variables[source.reading[0]], source.reading[1]) if source.reading else None,
    )


def _input(
    item: Definition, row: BudgetRow, variables: Mapping[Source, int], steps: Mapping[Node, int]
) -> Input:
    reading = None
    if use := row.curve_use:
        responses = variables[use.responses] if use.responses else None
        name, dof = use.curve.fitted.name, use.curve.fit.dof
        reading = CurveReading(name, steps[use.x], use.span, dof, responses, use.at, use.limits)
    variable = variables[item.source] if item.source else None
    return Input(
        row.name, steps[row.node], item.scale, row.location, row.description, variable, reading
    )


def _aliases(namespace: Namespace) -> dict[str, str]:
    return {alias: other.file.prefix for alias, other in namespace.imports.items() if other}
