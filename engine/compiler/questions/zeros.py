"""Questions about which terms are positions on a scale, and which are differences."""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce

from engine.compiler.dimensions.conversions import AS_KELVIN
from engine.compiler.questions.question import Question
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.hints import outermost_terms
from engine.compiler.tree.lower import Change, Changes
from engine.compiler.tree.nodes import Conversion, Node, Origin
from engine.compiler.tree.positions import Interpretation, Summand, Summands, net_positions
from engine.notation.units.scale import KIND_FIX, ValueKind
from engine.support.fixes import Rekey, Step, Suggestion, suggest
from engine.support.problems import listing

_KEYWORDS = ("difference", "temperature")


def about_levels(node: Conversion) -> Iterator[Question]:
    if node.adds_levels:
        message = f"these levels do not come to one level in {node.unit}; their numbers are added "
        message += "as they stand, which is right only for a correction or a difference"
        fix = "give a correction or a difference the unit dB"
        names = (own.name for own, _ in node.operands[0].summands if own.name)
        meanings = (
            suggest(f"{own} is a correction", Rekey({"unit": "dB"}, of=own)) for own in names
        )
        yield Question(node.place.warning("ambiguous-unit", message, fix, *meanings))


def about_shift(node: Conversion) -> Iterator[Question]:
    by_shift: dict[float, tuple[Interpretation, float]] = {}
    for own, shift in node.interpretations:
        by_shift.setdefault(round(shift, 8), (own, shift))
    if len(by_shift) > 1:
        yield _about_kinds(node, *by_shift.values())
    elif node.shift and _adds_by_hand(node.operands[0], node.shift * node.unit.factor):
        message = (
            f"adding {node.shift:.6g} repeats the conversion to {node.unit}, which the engine makes"
        )
        problem = node.place.warning(
            "manual-conversion", message, "if it is meant, make it a constant; if not, remove it"
        )
        yield Question(problem, "as written", [("without it", {node: Change(shift=-node.shift)})])


def kinds_taken(
    trees: Iterable[Iterable[Node]], only_whole: bool = False
) -> dict[Summand, ValueKind]:
    """How the equations have taken each summand. It is sure if they all agree, with no doubt.

    With `only_whole`, one that is scaled is passed over, as 0.002*T says nothing of T.
    """
    uses: defaultdict[Summand, list[ValueKind]] = defaultdict(list)
    for node in (node for tree in trees for node in tree if isinstance(node, Conversion)):
        for place, (summand, weight) in enumerate(node.interpreted):
            if only_whole and abs(weight) != 1:
                continue
            kinds = [bool(own.positions >> place & 1) for own, _ in node.interpretations]
            # A value that is taken as the position which its unit says is in no doubt of its own.
            is_sure = summand.value_kind is not None and summand.value_kind.is_sure
            is_as_said = summand.is_on_scale and kinds[0] and is_sure
            uses[summand].append(ValueKind(kinds[0], is_as_said or len(set(kinds)) == 1))
    return {
        summand: ValueKind(
            own[0].is_position, all(use == ValueKind(own[0].is_position) for use in own)
        )
        for summand, own in uses.items()
    }


def only_differences(trees: Iterable[Iterable[Node]]) -> set[Summand]:
    """The summands that some sum could not take as positions, as the d of t + d with t in °C."""
    sums = (node.interpreted for tree in trees for node in tree if isinstance(node, Conversion))
    return {
        summand
        for summands in sums
        if (net := net_positions(summands))
        for summand, weight in summands
        if not summand.is_on_scale and net + weight not in (0, 1)
    }


def _adds_by_hand(node: Node, offset: float) -> bool:
    """Whether one of its terms is a number with a unit that equals `offset`, in SI units."""
    outer, terms = outermost_terms(node)
    if not isinstance(outer, nodes.Sum):
        return False
    pairs = zip(outer.signs, terms, strict=True)
    sizes = (sign * estimate(t) * t.unit.factor for sign, t in pairs if t.origin == Origin.MARKED)
    return any(math.isclose(size, offset) for size in sizes)


def _about_kinds(
    node: Conversion, taken: tuple[Interpretation, float], *others: tuple[Interpretation, float]
) -> Question:
    summands, (shown, shift) = node.interpreted, taken
    varying = reduce(
        operator.or_, (shown.positions ^ own.positions for own, _ in node.interpretations)
    )
    in_doubt = [summand for i, (summand, _) in enumerate(summands) if varying >> i & 1]
    names = [summand.name for summand in in_doubt if summand.name]
    fix = KIND_FIX.format(listing(names))
    if node.result_name and len(others) == 1 and others[0][0].is_position != shown.is_position:
        fix = KIND_FIX.format(node.result_name)
        if not names:
            fix += "; if it counts from 0 °C, start its equation with 0 [degC] +"
    elif len(names) < len(in_doubt):
        fix = "write a difference as 2 [delta_degC]; name any other term, and give it a 'kind'"
    code = "ambiguous-temperature" if node.unit.is_temperature else "ambiguous-unit"
    message = "it is not clear which terms are temperatures, and which are differences"
    meanings = [_stating(node, varying, own, own is shown) for own, _ in (taken, *others[:2])]
    problem = node.place.warning(code, message, fix, *meanings)
    if net_positions(summands) and any(map(_is_ice_point, in_doubt)):
        fix = "remove the 273.15: the engine converts, and kelvin(t) is the absolute temperature"
        problem = replace(problem, severity="error", fix=fix, suggestions=(AS_KELVIN,))
    alternatives: list[tuple[str, Changes]] = [
        (_in_words(summands, varying, own), {node: Change(shift=other - shift)})
        for own, other in others[:2]
    ]
    return Question(problem, _in_words(summands, varying, shown), alternatives)


def _stating(node: Conversion, varying: int, own: Interpretation, is_taken: bool) -> Suggestion:
    """Gives each name in doubt the `kind` that it has in this interpretation."""
    steps: list[Step] = []
    words = []
    for place, (summand, _) in enumerate(node.interpreted):
        if varying >> place & 1 and summand.name:
            is_position = own.positions >> place & 1
            steps.append(Rekey({"kind": _KEYWORDS[is_position]}, of=summand.name))
            words.append(f"{summand.name} is a {_KEYWORDS[is_position]}")
    if node.result_name and len(steps) < varying.bit_count():
        steps.append(Rekey({"kind": _KEYWORDS[own.is_position]}, of=node.result_name))
        words.append(f"{node.result_name} is a {_KEYWORDS[own.is_position]}")
    return Suggestion(listing(words), steps, is_unchanged=is_taken)


def _is_ice_point(summand: Summand) -> bool:
    return summand.zero is None and not summand.name and 273 <= summand.size <= 273.2


def _in_words(summands: Summands, varying: int, interpretation: Interpretation) -> str:
    names = [own.name or f"the term of {own.size:.4g} degrees" for own, _ in summands]
    places = [place for place in range(len(summands)) if varying >> place & 1]
    kinds = (f"{names[i]} as a {_KEYWORDS[interpretation.positions >> i & 1]}" for i in places)
    return "with " + listing(kinds, most=4)
