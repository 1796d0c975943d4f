"""Questions about a bare number that meets a quantity in %, ppm or degrees."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from engine.compiler.questions.answers import with_unit
from engine.compiler.questions.question import Question, without_conversions
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.hints import hints, outermost_terms
from engine.compiler.tree.lower import Change
from engine.compiler.tree.nodes import Conversion, Node, Origin, Partners
from engine.notation.units import Unit
from engine.support.fixes import Reword, Step, keep, literal, suggest, wrapping


@dataclass(frozen=True)
class BareNumber:
    value: float
    node: Node  # the conversion or the declaration around it
    may_refuse: bool


def before_conversion(node: Conversion, tree: Sequence[Node]) -> Iterator[Question]:
    if node.is_stated and node.unit.is_scaled_number and (bare := standing_alone(node.operands[0])):
        yield _about(bare, node.unit, node, tree)
    if node.partners and (unit := _fraction_among(node.partners)):
        yield from _beside_fraction(node, node.partners, unit, tree)


def standing_alone(node: Node) -> BareNumber | None:
    """A number that is added to pure numbers, as in 100 - a/b. It may be in the result's unit."""
    outer, terms = outermost_terms(node)
    if isinstance(outer, nodes.Declared) and outer.is_bare_result:
        return BareNumber(estimate(outer), outer, may_refuse=False)
    written = [term.operands[0] for term in terms]
    if len(terms) < 2 or any(own.unit.dimension or hints(own).fraction.powers for own in written):
        return None
    is_sum = isinstance(outer, nodes.Sum)
    safe = (0, 1) if is_sum else (0,)
    for term, own in zip(terms, written, strict=True):
        if own.origin == Origin.LITERAL and (size := abs(estimate(own))) not in safe:
            return BareNumber(size, term, may_refuse=is_sum)
    return None


@lru_cache(maxsize=1)  # all the terms of a sum ask in a row
def _fraction_among(partners: Partners) -> Unit | None:
    """The unit of the first term that was stated as a fraction or an angle."""
    telling = (term for term in partners.terms if term not in partners.zeros)
    scaled = (term for term in telling if term.unit.is_scaled_number)
    return next((term.unit for term in scaled if hints(term).fraction.factor != 1), None)


def _beside_fraction(
    node: Conversion, partners: Partners, unit: Unit, tree: Sequence[Node]
) -> Iterator[Question]:
    """Beside a fraction, only 0 is safe, and 1 in a sum."""
    term = node.operands[0]
    is_constant = (
        term.origin == Origin.CONSTANT and not term.unit.powers and any(hints(term).factors)
    )
    if term.origin != Origin.LITERAL and not is_constant:
        return
    value = estimate(term)
    is_the_whole = abs(value) == 1 and partners.joining == "added to" and not unit.has("angle")
    if value and not is_the_whole:
        fix = f"give the constant 'unit: \"{unit}\"' or 'unit: 1'" if is_constant else ""
        bare = BareNumber(value, node, may_refuse=not is_constant and abs(value) != 1)
        yield _about(bare, unit, node, tree, fix)


def _about(
    bare: BareNumber, unit: Unit, conversion: Conversion, tree: Sequence[Node], fix: str = ""
) -> Question:
    spelt = f"{bare.value:.12g}"
    message = f"the bare number {spelt} may be meant in {unit}, or as a pure number"
    others = [(f"with {spelt} {unit}", {bare.node: Change(factor=unit.factor)})]
    pure, in_unit = (_with_unit(bare, own) for own in ("1", str(unit)))
    if not fix:
        fix = f"write {spelt} [1] for the pure number, or {spelt} [{unit}]"
        if math.isclose(abs(bare.value) * unit.factor, 1):
            fix = f"write {spelt} [{unit}] for every {spelt} that stands for the whole"
            fix += f", or else {spelt} [1]"
            in_unit = Reword(
                rf"(?<![\w.]){spelt}(?![\w.]| ?\[)",
                literal(f"{spelt} [{unit}]"),
                is_everywhere=True,
            )
            others = [("if it stands for the whole", dict(without_conversions(conversion, tree)))]
        if conversion.formula.advice:
            fix += f"; or {conversion.formula.advice}"
    meanings = keep("It is the pure number", pure), suggest(f"It is in {unit}", in_unit)
    problem = bare.node.place.error("ambiguous-literal", message, fix, *meanings)
    if not bare.may_refuse:
        problem = replace(problem, severity="warning")
    return Question(problem, "with the pure number", others)


def _with_unit(bare: BareNumber, unit: str) -> Step:
    factors = [own for path in hints(bare.node.operands[0]).factors for own in path]
    if constant := next((own for own in factors if own.is_constant), None):
        return with_unit(constant, unit)
    is_numeral = re.fullmatch(r"[-+0-9.eE]+|\(.*\)", bare.node.place.text)
    return wrapping("", f" [{unit}]") if is_numeral else wrapping("(", f") [{unit}]")
