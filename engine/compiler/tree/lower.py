"""A typed tree as elementary steps, which know no units."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

from engine.compiler.tree import nodes
from engine.compiler.tree.nodes import Node, in_order
from engine.model.graph.builder import GraphBuilder
from engine.model.graph.steps import Guard


@dataclass(frozen=True)
class Change:
    """What another meaning of an equation would do at one conversion or declaration."""

    factor: float = 1.0  # on its operand
    shift: float = 0.0  # on its result
    skips_conversion: bool = False
    replacement: Node | None = None  # what stands in its place


Changes = Mapping[Node, Change]


class Lowering:
    """Adds nodes to a graph. `steps` has the step that holds the value of each.

    A list is written out: `lists` has a step for each element, and `steps` that of the first.
    """

    def __init__(self, changes: Changes | None = None) -> None:
        self.graph = GraphBuilder()
        self.steps: dict[Node, int] = {}
        self.lists: dict[Node, list[int]] = {}
        self._changes = changes or {}

    def add(
        self, roots: Iterable[Node], leaf: Callable[[Node], int | None] = lambda _: None
    ) -> None:
        """`leaf` may give a node a step of its own choice. The node's operands are then skipped."""

        def is_known(node: Node) -> bool:
            if node not in self.steps and (step := leaf(node)) is not None:
                self.steps[node] = step
            return node in self.steps

        for node in in_order(roots, is_known):
            if node in self.steps:  # A replacement has needed it.
                continue
            change = self._changes.get(node)
            if change and change.replacement:
                self.add([change.replacement], leaf)
                found = self.each(change.replacement)
            elif isinstance(node, nodes.Listed):
                found = [self.steps[operand] for operand in node.operands]
            elif node.length:
                each = zip(*(self.each(own, node.length) for own in node.operands), strict=False)
                found = [self._changed(node, own, change, index) for index, own in enumerate(each)]
            else:
                found = [
                    self._changed(node, [self.steps[own] for own in node.operands], change, None)
                ]
            self.steps[node] = found[0]
            if node.length:
                self.lists[node] = found

    def each(self, node: Node, length: int = 1) -> list[int]:
        """The step of each element. One number stands for all of a list of `length`."""
        found = self.lists.get(node, [])
        return found if len(found) >= length else [self.steps[node]] * length

    def variables(self, node: Node) -> None:
        """Makes it an argument of the graph."""
        found = [self.graph.variable() for _ in range(node.length or 1)]
        self.steps[node] = found[0]
        if node.length:
            self.lists[node] = found

    def _changed(
        self, node: Node, operands: Sequence[int], change: Change | None, index: int | None
    ) -> int:
        """`index` is that of the element at hand, if the node is a list."""
        if change is None:
            return self._step(node, operands, index)
        step = self.graph.rescale(operands[0], change.factor)
        if not change.skips_conversion:
            step = self._step(node, [step], index)
        return self.graph.rescale(step, 1.0, change.shift)

    def _step(self, node: Node, operands: Sequence[int], index: int | None) -> int:
        graph, place = self.graph, node.place
        match node:
            case nodes.Use() | nodes.Declared():
                return operands[0]
            case nodes.Scaled():
                return graph.rescale(operands[0], node.factor, node.shift)
            case nodes.Number():
                return graph.literal(node.value)
            case nodes.Source() | nodes.Unknown():
                return graph.variable()
            case nodes.Sum():
                total = operands[0]
                if node.signs[0] < 0:
                    total = graph.apply("negate", total, location=place)
                for sign, step, term in zip(
                    node.signs[1:], operands[1:], node.operands[1:], strict=True
                ):
                    total = graph.apply(
                        "add" if sign > 0 else "subtract", total, step, location=term.place
                    )
                return total
            case nodes.Product():
                total = operands[0]
                for power, step, own in zip(
                    node.powers[1:], operands[1:], node.places[1:], strict=True
                ):
                    total = graph.apply(
                        "multiply" if power > 0 else "divide", total, step, location=own
                    )
                return total
            case nodes.Power():
                return graph.apply("power", *operands, location=place)
            case nodes.Operation() if len(operands) > 2:
                return reduce(lambda a, b: graph.apply(node.name, a, b, location=place), operands)
            case nodes.Operation():
                return graph.apply(node.name, *operands, location=place)
            case nodes.Choice():
                return graph.apply(node.relation, *operands, location=place)
            case nodes.Guarded():
                if node.is_stated:
                    graph.guards.append(Guard.within(operands[0], node.ends, node.problem))
                else:
                    graph.guards.append(Guard(operands[0], *node.ends, node.problem))
                return operands[0]
            case nodes.Held():
                return graph.apply("solution", operands[0], graph.literal(0.0))
            case nodes.Interpolation():
                return graph.look_up(node.table, operands[0], place)
            case nodes.Call():
                outcome = graph.apply("copy", operands[0], location=place)
                for argument, ends, problem in node.ranges:
                    steps = self.each(argument)
                    is_paired = index is not None and argument.length == node.length
                    for step in [steps[index or 0]] if is_paired else steps:
                        graph.guards.append(Guard.within(step, ends, problem, outcome))
                return outcome
            case nodes.OnCurve():
                add = node.fit.add_inverse if node.is_inverse else node.fit.add_to
                return add(graph, operands[1:], operands[0], place)
            case nodes.Solution():
                inner = lower_function(
                    node.residual, (node.unknown, *node.operands), self._changes
                )[0]
                arguments = [step for own in node.operands for step in self.each(own)]
                return graph.solve(inner, arguments, node.bracket, place)
            case nodes.Element():
                return self.each(node.operands[0])[node.index]
            case nodes.Reduction():
                return graph.reduce(node.name, self.each(node.operands[0]), place)
        assert isinstance(node, nodes.Result)
        return graph.apply("copy", operands[0], location=place)


def lower_function(
    root: Node, arguments: Sequence[Node], changes: Changes | None = None, also: Sequence[Node] = ()
) -> tuple[GraphBuilder, int]:
    """A graph of its own, whose variables are `arguments`; and the step of `root` in it."""
    lowering = Lowering(changes)
    for argument in arguments:
        lowering.variables(argument)
    lowering.add([root, *also])
    return lowering.graph, lowering.steps[root]
