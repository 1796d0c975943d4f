"""Questions about a coefficient from a data sheet, such as the 4 of 1.5 + 4*L.

Such a formula may be for L in m and a result in µm. The terms of an amount are of like size, and so
are the contributions to a budget. That tells where the other meaning is worth a question.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from engine.compiler.questions.answers import keeping, per, with_unit
from engine.compiler.questions.question import Question
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.hints import Factor, hints
from engine.compiler.tree.lower import Change
from engine.compiler.tree.nodes import Node, Origin
from engine.notation.units import Unit
from engine.support.fixes import suggest

_MANY_TIMES = 30.0
_LIKE = 100.0  # Sizes within this factor of each other may stand in one data sheet's formula.
_IN_PARTS_PER_MILLION = 1e-4  # A smaller coefficient is a share, as in 30 nm + 0.5e-6*L.
_FAR = 1000.0  # Sizes that are further apart hardly stand in one formula.
_OF_GEOMETRY = (2.0, 0.5)  # as in 2*L + delta
_NEARLY_ALL = (0.8, 1.25)  # as in 0.95*nominal - 2 mg
_MOST_TERMS = 30  # No data sheet has more.

Measure = Callable[[Node], float]


@dataclass(frozen=True)
class _Term:
    node: Node  # in the unit of the sum
    unit: Unit  # in which it is written
    factors: tuple[Factor, ...]  # the plain numbers that scale it
    is_literal: bool
    power: int  # 2 under the root of a sum of squares; `unit` is then that of its base

    @property
    def coefficient(self) -> float:
        return math.prod(factor.value for factor in self.factors)

    def size(self, measure: Measure) -> float:
        return math.pow(measure(self.node), 1 / self.power)


def sums_in(tree: Sequence[Node]) -> Iterator[tuple[Sequence[Node], Unit]]:
    """The terms of each sum, hypot, max and min, with the unit that they are converted to."""
    for node in tree:
        if isinstance(node, nodes.Sum) or (
            isinstance(node, nodes.Operation) and node.name == "hypot"
        ):
            yield node.operands, node.unit
        elif isinstance(node, nodes.Choice) and node.relation in ("max", "min"):
            yield node.branches, node.unit


def about_sizes(terms: Sequence[Node], unit: Unit, spread: Measure | None) -> Iterator[Question]:
    """With `spread`, this is an equation, whose terms are weighed by what they add to u."""
    for term, others, leader, converted in _scaled_terms(terms, unit, spread):
        factor = leader.unit.factor / term.unit.factor
        standing = converted * factor
        is_nearer = 1 / min(converted, _FAR) <= standing <= min(converted / _MANY_TIMES, _LIKE)
        if converted < _MANY_TIMES or not is_nearer or _is_usual(term, others):
            continue
        # In an equation, only a correction is in doubt. The term that carries the value is not.
        if spread and term.size(_size) * factor > sum(own.size(_size) for own in others):
            continue
        written = term.factors[0]
        own, theirs = (str(item.unit) or "1" for item in (term, leader))
        message = f"this term outweighs the others{' in u' if spread else ''}, so its factor "
        message += f"{written.written:.12g} may be meant to give {theirs} for each {own}"
        its_unit = per(leader.unit, term.unit, written.power)
        fix = "if it is not, mark it with [1]; "
        fix += f"if it is, give the factor its unit, as in {written.written:.12g} [{its_unit}]"
        if written.is_constant:
            fix = f"give the constant its unit: 1, or {its_unit}"
        other = suggest(f"It gives {theirs} for each {own}", with_unit(written, its_unit))
        yield Question(
            written.location.warning("manual-conversion", message, fix, keeping(written), other),
            "as converted",
            [("if the formula is for the numbers", {term.node: Change(factor**term.power)})],
            factor=written,
        )


def plain_shares(terms: Sequence[Node], unit: Unit) -> Iterator[Factor]:
    """The small coefficients that make their terms like the others, and so hold no conversion."""
    for term, _, leader, converted in _scaled_terms(terms, unit, None):
        factor = leader.unit.factor / term.unit.factor
        is_share = term.coefficient < _IN_PARTS_PER_MILLION and factor < 1 and converted < _FAR
        if is_share and converted * factor < min(1 / _LIKE, 1 / converted):
            yield from term.factors


def _scaled_terms(
    terms: Sequence[Node], unit: Unit, spread: Measure | None
) -> Iterator[tuple[_Term, list[_Term], _Term, float]]:
    """Each term that a plain number scales, the others, their largest, and its ratio to them."""
    found = [_as_written(node, unit) for node in terms] if 1 < len(terms) <= _MOST_TERMS else []
    if len({term.unit.factor for term in found}) < 2 or len({term.power for term in found}) > 1:
        return
    measure = spread or _size
    for term in (term for term in found if term.factors and not term.is_literal):
        others = [own for own in found if own is not term and own.size(measure) > 0]
        # In 1.5 + 4*L + 2*H, the two scaled terms would hide each other.
        others = [own for own in others if own.is_literal or not own.factors] or others
        size = term.size(measure)
        if not (size or spread):  # A zero may hold the place of a point's number, so 1 is tried.
            size = term.coefficient * term.unit.factor / unit.factor ** (1 / term.power)
        if others and size > 0:
            leader = max(others, key=lambda own: own.size(measure))
            if leader.unit.factor != term.unit.factor:
                yield term, others, leader, size / sum(own.size(measure) for own in others)


def _as_written(term: Node, unit: Unit) -> _Term:
    inner, power = _unconverted(term), 1
    if isinstance(inner, nodes.Power) and inner.exponent == 2:
        inner, power = _unconverted(inner.operands[0]), 2
    written = inner.unit if isinstance(term, nodes.Conversion) else unit
    if isinstance(inner, nodes.Number) and inner.written_unit:
        written = inner.written_unit
    is_scaled = isinstance(inner, nodes.Product) and inner.unit.powers
    paths = hints(inner).factors if is_scaled else ((),)
    factors = tuple(own for own in paths[0] if abs(own.written) != 1) if len(paths) == 1 else ()
    return _Term(term, written, factors, inner.origin <= Origin.MARKED, power)


def _unconverted(node: Node) -> Node:
    while isinstance(node, nodes.Conversion | nodes.Declared | nodes.Sum) and not node.operands[1:]:
        (inner,) = node.operands
        is_declared = isinstance(node, nodes.Declared) and inner.unit != node.unit
        if is_declared or inner.unit.dimension != node.unit.dimension:
            break
        node = inner
    return node


def _size(node: Node) -> float:
    return abs(estimate(node))


def _is_usual(term: _Term, others: Sequence[_Term]) -> bool:
    has_dimension = all(own.unit.powers and len(own.unit.powers) == 1 for own in (term, *others))
    is_of_geometry = term.coefficient in _OF_GEOMETRY and has_dimension and term.unit.dimension
    if is_of_geometry and not any(own.is_literal for own in others):
        return True
    is_added = all(estimate(own.node) * estimate(term.node) >= 0 for own in others)
    return _NEARLY_ALL[0] < term.coefficient < _NEARLY_ALL[1] and not is_added
