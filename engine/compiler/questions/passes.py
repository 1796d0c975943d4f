"""The questions of one equation, found by passes over its typed tree."""

from collections.abc import Iterator, Sequence
from functools import cache

from engine.compiler.questions import bare_numbers, factors, magnitudes, zeros
from engine.compiler.questions.power_laws import about_named_power_law, about_power_laws
from engine.compiler.questions.question import Question
from engine.compiler.tree import nodes
from engine.compiler.tree.hints import Factor, hints
from engine.compiler.tree.nodes import Conversion, Node
from engine.notation.units import Unit
from engine.notation.units.misspellings import likely_misspellings
from engine.notation.units.scale import Scale
from engine.notation.units.unit import unlike_shares
from engine.support.problems import Location, Problem


def questions_of_equation(
    tree: Sequence[Node], spread: magnitudes.Measure | None, is_amount: bool
) -> list[Question]:
    """`tree` has the nodes of one equation, in order. `spread` gives the u of any of them.

    It has none if no uncertainty passes through it. It `is_amount` if no measurand needs its value.
    """
    found = _with_sizes(tree, list(magnitudes.sums_in(tree)), spread and cache(spread))
    return _or_power_laws(found, about_named_power_law(tree)) if is_amount and tree else found


def questions_of_formula(
    tree: Sequence[Node], terms: Sequence[Node], scale: Scale
) -> list[Question]:
    """The same for an amount or a limit, whose outermost `terms` are converted one by one."""
    found = _with_sizes(tree, [*magnitudes.sums_in(tree), (terms, scale.unit)], None)
    return _or_power_laws(found, about_power_laws(tree, terms, scale.unit))


def _or_power_laws(found: list[Question], laws: Iterator[Question]) -> list[Question]:
    """The question about a whole formula takes the place of those about its factors."""
    others = [own for own in found if not own.factor]
    return found if others else list(laws) or found


def _with_sizes(
    tree: Sequence[Node],
    sums: Sequence[tuple[Sequence[Node], Unit]],
    spread: magnitudes.Measure | None,
) -> list[Question]:
    found = list(_at_conversions(tree))
    if any(question.factor for question in found):
        safe = {_key(factor) for own in sums for factor in magnitudes.plain_shares(*own)}
        found = [q for q in found if not (q.factor and _key(q.factor) in safe)]
    asked = {q.problem.column for q in found if q.problem.code == "manual-conversion"}
    more = (q for own in sums for q in magnitudes.about_sizes(*own, spread))
    return [*found, *(q for q in more if q.problem.column not in asked)]


def _key(factor: Factor) -> tuple[Location, float]:
    return factor.location, factor.written


def _at_conversions(tree: Sequence[Node]) -> Iterator[Question]:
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


def errors_among(tree: Sequence[Node]) -> list[Problem]:
    """The questions that are errors."""
    problems = (question.problem for question in _at_conversions(tree))
    return [problem for problem in problems if problem.severity == "error"]


def _about_shares(node: Conversion) -> Iterator[Question]:
    """A fraction by mass may be converted as if it were one by volume."""
    if node.unit.share:
        doubts = unlike_shares(hints(node.operands[0]).share, node.unit)
        yield from (Question(doubt.at(node.place)) for doubt in doubts)
