"""Questions about a constant whose formula names an input, and so drops its uncertainty."""

import math
from collections.abc import Iterator

from engine.compiler.checked import CheckedSpec
from engine.compiler.questions.comparing import Comparer
from engine.compiler.tree import nodes
from engine.compiler.tree.lower import Change
from engine.compiler.tree.nodes import Node, in_order
from engine.support.problems import Problem

_MATTERS = 0.01  # of u


def about_exact_formulas(spec: CheckedSpec, comparer: Comparer) -> Iterator[Problem]:
    """In an amount or a limit it is meant to be exact. In a measurand's equation it may not be."""
    held = {own.node: own.held for own in spec.definitions.values() if own.held}

    def uses_in(found: list[Node] | set[Node]) -> dict[Node, Change]:
        uses = (own for own in found if isinstance(own, nodes.Use) and own.operands[0] in held)
        return {own: Change(replacement=held[own.operands[0]].node) for own in uses}

    direct = uses_in(comparer.measured) if held else {}
    inner = uses_in(in_order(own.node for own in held.values()))
    for constant, formula in held.items():
        changes = {use: own for use, own in direct.items() if use.operands[0] is constant}
        for difference in comparer.spreads(constant, inner | changes) if changes else ():
            exact, whole = difference.numbers
            is_unknown = math.isnan(whole) and formula.node.origin == nodes.Origin.INPUT
            if is_unknown or abs(whole - exact) > _MATTERS * exact:
                message = (
                    f"{formula.name} is exact, so the inputs in its formula add no uncertainty"
                )
                if not is_unknown:
                    first, second = (f"{x:.3g} {difference.unit}".strip() for x in (exact, whole))
                    message += f": {difference.subject} is {first}, but {second} with theirs"
                fix = "move it under 'intermediates'; if it is meant to be exact, write its number"
                yield formula.node.place.warning("suspect-value", message, fix)
                break
