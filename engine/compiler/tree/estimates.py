"""A node's value at the spec's own estimates. Checking units needs some, and so do questions."""

from weakref import WeakKeyDictionary

import numpy as np

from engine.compiler.tree import nodes
from engine.compiler.tree.lower import Changes, Lowering
from engine.compiler.tree.nodes import Node
from engine.model.graph.steps import evaluate

_found: WeakKeyDictionary[Node, float] = WeakKeyDictionary()


def estimate(node: Node) -> float:
    """NaN if it has no finite value. For a list, it is the element of the largest size."""
    while isinstance(node, nodes.Use | nodes.Declared):
        node = node.operands[0]
    value = _given(node)
    if value is None:
        value = _found.get(node)
    if value is None:
        value = _found[node] = estimate_with({}, node)
    return value


def estimate_with(changes: Changes, root: Node) -> float:
    """The estimate that another meaning of some equation would give."""
    lowering = Lowering(changes)
    first_change = min((node.serial for node in changes), default=root.serial + 1)

    def leaf(node: Node) -> int | None:
        value = _given(node)
        if value is None and node.serial < first_change and not node.length:
            value = _found.get(node)
        return None if value is None else lowering.graph.literal(value)

    lowering.add([root], leaf)
    with np.errstate(all="ignore"):
        values = evaluate(lowering.graph.steps, lambda _: np.array(np.nan))
    each = np.array([values[step].item() for step in lowering.each(root)])
    return float(each[np.abs(each).argmax()])


def _given(node: Node) -> float | None:
    if isinstance(node, nodes.Source):
        return node.value if node.stand_in is None else node.stand_in
    if isinstance(node, nodes.Unknown):
        return node.guess
    return node.value if isinstance(node, nodes.Number) else None
