"""A question: what to ask, and how to compute the number for each other meaning."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.compiler.tree.hints import Factor
from engine.compiler.tree.lower import Change, Changes
from engine.compiler.tree.nodes import Conversion, Node
from engine.support.problems import Problem


@dataclass(frozen=True)
class Question:
    problem: Problem
    shown: str = ""  # the meaning that is computed, in words
    others: Sequence[tuple[str, Changes]] = ()  # each other meaning, and what it would change
    may_be_pinned: bool = True  # whether a pinned result can answer it
    factor: Factor | None = None  # the number that may hold a conversion


def without_conversions(conversion: Conversion, tree: Sequence[Node]) -> Changes:
    """The changes that take the whole formula around `conversion` for the numbers as they stand."""
    conversions = (node for node in tree if isinstance(node, Conversion))
    own = (node for node in conversions if node.formula.token is conversion.formula.token)
    return {node: Change(skips_conversion=True) for node in own if node.factor != 1 or node.shift}
