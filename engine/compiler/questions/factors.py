"""Questions about a factor that may do by hand what a conversion does."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.compiler.dimensions.conversions import for_the_numbers
from engine.compiler.questions.answers import keeping, per, removing, with_unit
from engine.compiler.questions.coefficients import doubtful_factor, repeated_conversion
from engine.compiler.questions.question import Question, without_conversions
from engine.compiler.tree.hints import Factor, Factors, factors_before, has_turn, hints
from engine.compiler.tree.lower import Change, Changes
from engine.compiler.tree.nodes import Conversion, Node
from engine.notation.units import PURE, Unit
from engine.notation.units.unit import ambiguous_turn
from engine.support.fixes import SPAN, Reword, keep, suggest, wrapping


def against_other_units(node: Conversion, tree: Sequence[Node]) -> Iterator[Question]:
    """Looks for a conversion by hand that is not the one which `node` makes."""
    operand, partners, unit = node.operands[0], node.partners, node.unit
    if partners and operand is partners.leader:  # it may be converted into another term's unit
        units = dict.fromkeys(term.unit for term in partners.terms if term not in partners.zeros)
        for other in (other for other in units if other != unit):
            yield from _about_factors(node, unit, other, tree, only_exact=not partners.is_last)
    is_already_share = operand.unit == unit and len(unit.powers) == 1
    if node.is_stated and unit.is_scaled_number and is_already_share:  # 100*w, with w in % already
        for source, target in ((PURE, operand.unit), (operand.unit, PURE)):
            yield from about_repetition(node, factors_before(node), source, target)
    if node.angle_call:
        yield from _about_angle(node)


def in_conversion(node: Conversion, tree: Sequence[Node]) -> Iterator[Question]:
    source, target = node.operands[0].unit, node.unit
    if source == target and not node.shift:
        return
    asked = list(_about_factors(node, source, target, tree))
    yield from asked
    is_refused = any(question.problem.severity == "error" for question in asked)
    if source.turns_into_angle(target) and not is_refused:
        yield Question(ambiguous_turn(source, target).at(node.place), may_be_pinned=False)
    elif not asked:
        yield from _about_turns(node)


def about_repetition(
    node: Node, factors: Factors, source: Unit, target: Unit
) -> Iterator[Question]:
    """Asks if `factors`, which multiply the operand of `node`, are exactly this conversion."""
    if (repeated := repeated_conversion(factors, source, target)) is None:
        return
    group, size = repeated
    what = f"the factor {size:.6g}" if size >= 1 else f"dividing by {1 / size:.6g}"
    message = f"{what} repeats the conversion {_between(source, target)}, "
    message += "which the engine makes by itself"
    factor = next((factor for factor in group if factor.is_constant), group[-1])
    fix = f"if it is meant, such as a dilution, {_marking(factor)}; if not, remove it"
    others = removing([own for own in group if own.written], node.place)
    if target.has("angle") and math.isclose(size * target.factor, 2 * math.pi):
        fix, size = "write 2*pi for a full turn", size / (2 * math.pi)
        others = [suggest("It is a full turn", Reword(SPAN, "2*pi", factor.location))]
    problem = factor.location.error("manual-conversion", message, fix, keeping(factor), *others)
    if factor.is_constant or not all(item.may_refuse for item in group):
        problem = replace(problem, severity="warning")
    yield Question(problem, "as written", [("without it", {node: Change(factor=1 / size)})])


def _about_factors(
    node: Conversion, source: Unit, target: Unit, tree: Sequence[Node], only_exact: bool = False
) -> Iterator[Question]:
    factors = factors_before(node)
    if repeated := list(about_repetition(node, factors, source, target)):
        yield from repeated
    elif not only_exact and (factor := doubtful_factor(factors, source, target)):
        units, advice = _between(source, target), node.formula.advice
        message = f"the factor {factor.written:.12g} may hold the conversion {units}, "
        message += "which the engine makes"
        fix = f"if it does not, {_marking(factor)}; "
        fix += f"if it does, {advice or 'take the conversion out of it'}"
        held = with_unit(factor, per(target, source, factor.power))
        suggestions = (
            keeping(factor),
            *for_the_numbers(node.formula, node),
            # Under a root or a power, a unit would not undo the conversion.
            *(
                [suggest("The formula is for the numbers as they stand", held)]
                if abs(factor.power) == 1
                else []
            ),
        )
        other = "if the formula is for the numbers as they stand", without_conversions(node, tree)
        yield Question(
            factor.location.warning("manual-conversion", message, fix, *suggestions),
            "as converted",
            [other],
            factor=factor,
        )


def _about_turns(node: Conversion) -> Iterator[Question]:
    """A turn that is dropped, or gained, may count 1 or 2π."""
    source, target = node.operands[0].unit, node.unit
    dropped = source.power_of("turns") - target.power_of("turns")
    with_hertz = source.power_of("turns", "cycles") - target.power_of("turns", "cycles")
    if not dropped or not with_hertz or (_is_rate(source) and _is_rate(target)):
        return
    if has_turn(factors_before(node), dropped):
        return
    power = "" if abs(dropped) == 1 else f"^({abs(dropped)})"
    one, full = ("divide", "multiply") if dropped > 0 else ("multiply", "divide")
    as_one, as_full = ("/", "*") if dropped > 0 else ("*", "/")
    problem = node.place.warning(
        "ambiguous-unit",
        f"between {source} and {str(target) or 'a pure number'}, a turn may count 1 or 2π",
        f"{full} by (2*pi){power} for an angle, or {one} by 1 [rev]{power} for a count",
        keep("A turn counts 1", wrapping("(", f"){as_one}(1 [rev]){power}")),
        suggest("A turn counts 2π", wrapping("(", f"){as_full}(2*pi){power}")),
    )
    change = Change(factor=math.pow(2 * math.pi, dropped))
    yield Question(problem, "if it counts 1", [("if it counts 2π", {node: change})])


def _about_angle(node: Conversion) -> Iterator[Question]:
    """Under `numbers_in`, sin() takes a number of degrees for radians, unless π/180 is there."""
    found = hints(node.operands[0])
    unit, is_converted = found.fraction, any(f.value < 0.1 for path in found.factors for f in path)
    if node.angle_call and unit.factor != 1 and unit.has("angle") and not is_converted:
        message = f"this angle is a number of {unit}, but the function takes it for radians"
        fix = "list it as rad under 'numbers_in'"
        other: tuple[str, Changes] = f"if it is in {unit}", {node: Change(factor=unit.factor)}
        step = Reword(rf"(?={SPAN})(\w+)\((.*?)\)", rf"\1((\2)*pi/{math.pi / unit.factor:.12g})")
        converting = suggest(f"It is in {unit}", step)
        problem = node.angle_call.warning("ambiguous-unit", message, fix, converting)
        yield Question(problem, "as written", [other])


def _between(source: Unit, target: Unit) -> str:
    return f"from {str(source) or 'a pure number'} to {str(target) or 'a pure number'}"


def _marking(factor: Factor) -> str:
    if factor.is_constant:
        return "give the constant 'unit: 1'"
    return f"mark the number with [1], as in {factor.written:.12g} [1]"


def _is_rate(unit: Unit) -> bool:
    """Whether it is like rpm, Hz and 1/min, in which nothing could hide a radian."""
    only_time = all(dict(symbol.dimension).keys() <= {"time"} for symbol, _ in unit.powers)
    return only_time and dict(unit.dimension).get("time", 0) < 0 and not unit.has("angle")
