"""Which functions and constants each text of a spec relies on, to say why a result has moved."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.compiler.checked import CheckedSpec
from engine.compiler.tree import nodes
from engine.compiler.tree.nodes import Node, Origin, in_order


@dataclass(frozen=True)
class Reliance:
    owner: str  # the quantity whose equation, amount, limit or correction this is
    key: str
    text: str
    functions: frozenset[str]  # also those that it reaches through other quantities
    constants: frozenset[str]  # those that an amount, a limit or a correction names


def reliances(spec: CheckedSpec) -> Iterator[Reliance]:
    # An instrument's amounts belong to each input that is read from it.
    owners = {own.formula: own.owner for item in spec.definitions.values() for own in item.formulas}
    formulas = [(owners.get(own.formula, own.entry.owner), own) for own in spec.formulas]
    formulas += [(name, own.correction) for name, own in spec.definitions.items() if own.correction]
    measurands = [item for item, own in spec.with_equations() if own.role == "measurand"]
    roots = [*(own.node for _, own in formulas), *(item.node for item in measurands)]
    called: dict[Node, frozenset[str]] = {}
    if any(namespace.functions for namespace in spec.namespaces):
        for node in in_order(roots, enters_solutions=True):
            parts = (*node.operands, *([node.residual] if isinstance(node, nodes.Solution) else []))
            own = {node.function.name} if isinstance(node, nodes.Call) else set()
            called[node] = frozenset(own).union(*(called[part] for part in parts))
    for item in measurands:
        yield Reliance(item.name, "equation", "", called.get(item.node, frozenset()), frozenset())
    for owner, formula in formulas:
        named = (node.operands[0] for node in formula.tree if isinstance(node, nodes.Use))
        sources = (node for node in named if isinstance(node, nodes.Source))
        constants = frozenset(node.name for node in sources if node.origin == Origin.CONSTANT)
        functions, text = (
            called.get(formula.node, frozenset()),
            " ".join(formula.entry.text.split()),
        )
        yield Reliance(owner, formula.entry.part, text, functions, constants)
