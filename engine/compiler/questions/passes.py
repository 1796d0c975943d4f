"""The questions of one equation, found by passes over its typed tree."""

from collections.abc import Iterator, Sequence

from engine.compiler.questions import bare_numbers, factors, zeros
from engine.compiler.questions.question import Question
from engine.compiler.tree import nodes
from engine.compiler.tree.hints import hints
from engine.compiler.tree.nodes import Conversion, Node
from engine.notation.units.misspellings import likely_misspellings
from engine.notation.units.unit import unlike_shares
from engine.support.problems import Problem


def questions_of(tree: Sequence[Node]) -> Iterator[Question]:
    """`tree` has the nodes of one equation, in order. Nearly every doubt is at a conversion."""
    for node in tree:
        if isinstance(node, nodes.Number) and node.unit.powers:
            yield from (Question(doubt.at(node.place)) for doubt in likely_misspellings(node.unit))
        elif isinstance(node, Conversion):
            if node.partners and node.operands[0] in node.partners.zeros:
                continue
            yield from bare_numbers.before_conversion(node, tree)
            yield from factors.against_other_units(node, tree)
            yield from zeros.about_levels(node)
            yield from _about_shares(node)
            yield from factors.in_conversion(node, tree)
            yield from zeros.about_shift(node)


def first_error(tree: Sequence[Node]) -> list[Problem]:
    """The first question that is an error, if any is."""
    problems = (question.problem for question in questions_of(tree))
    return [problem for problem in problems if problem.severity == "error"][:1]


def _about_shares(node: Conversion) -> Iterator[Question]:
    """A fraction by mass may be converted as if it were one by volume."""
    if node.unit.share:
        doubts = unlike_shares(hints(node.operands[0]).share, node.unit)
        yield from (Question(doubt.at(node.place)) for doubt in doubts)
