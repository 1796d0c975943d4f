"""The typed tree of an amount or a limit that is a formula."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Protocol, cast

from engine.compiler.amounts.loose_shares import share_guards
from engine.compiler.dimensions.checker import Checker
from engine.compiler.dimensions.conversions import note_conversions
from engine.compiler.names.misread import refuse_unconverted
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.hints import is_plain_number
from engine.compiler.tree.making import applied, like
from engine.compiler.tree.nodes import Formula, Node, Origin, made_since, next_serial
from engine.notation.grammar import syntax
from engine.notation.grammar.parser import Interpretation
from engine.notation.grammar.place import Wanted
from engine.notation.grammar.shares import as_products, data_sheet_terms, is_share_sign
from engine.notation.operations import FUNCTIONS
from engine.notation.units import Unit, parse_unit
from engine.notation.units.notes import Doubt, Notes
from engine.notation.units.scale import DIFFERENCE, Scale
from engine.notation.units.symbols import dimension
from engine.support.fixes import replacing, suggest, wrapping
from engine.support.problems import Location, Problem, Refusal, SpecError

_LARGEST_SHARE = 0.2  # a larger factor, as in 0.95*nominal, keeps its sign
_LENGTH = dimension(length=1)


class Named(Protocol):
    @property
    def node(self) -> Node: ...
    @property
    def scale(self) -> Scale: ...
    @property
    def has_units(self) -> bool: ...


@dataclass(frozen=True)
class Sight:
    """What a formula can see."""

    named: Callable[[syntax.Name], Named | None]  # It gives None for pi, and refuses unknown names.
    locate: Callable[[syntax.Node], Location]
    quantity: str  # whose conversions these are
    value: Callable[[], float]  # the estimate of that quantity
    call: Callable[[syntax.OwnCall, Checker], Node] | None = None
    # Whether a function gives a number with a unit; None if that depends on its arguments.
    gives_unit: Callable[[str], bool | None] = lambda _: None


@dataclass(frozen=True)
class Typed:
    interpretation: Interpretation  # with its shares written out
    node: Node
    guards: Sequence[Node]
    share_guards: Sequence[nodes.Guarded]
    tree: Sequence[Node]  # its own nodes, in order
    terms: Sequence[Node]  # those that are added, each in the quantity's unit
    notes: Notes


def those_that_fit(
    found: Sequence[Interpretation], wanted: Wanted, scale: Scale, sight: Sight
) -> list[Typed]:
    """Checks each interpretation. If none passes, the error is that of the likeliest."""
    fitting, errors = [], list[SpecError | Refusal]()
    for own in found:
        try:
            fitting.append(_typed(own, wanted, scale, sight))
        except (SpecError, Refusal) as error:
            errors.append(error)
    if not fitting:
        raise errors[0]
    return fitting


def about_rivals(
    taken: Interpretation, size: float, rivals: Sequence[Typed], scale: Scale
) -> Iterator[Doubt]:
    """Asks about each other interpretation that fits too, and gives another number."""
    for rival in rivals:
        other, own = estimate(rival.node), rival.interpretation
        is_same = math.isclose(size, other, rel_tol=1e-12)
        if not (is_same or own.is_fallback or (math.isnan(other) and not math.isnan(size))):
            first, second = (f"{x:.6g} {scale.shown}".strip() for x in (size, other))
            message = f"this is {first} {taken.how(own)}, but {second} {own.how(taken)}"
            if math.isnan(size):
                message = f"this is read {taken.how(own)}, but also fits {own.how(taken)}"
            yield Doubt(own.code, message, own.fix).offering(*taken.beside(own))


def _typed(found: Interpretation, wanted: Wanted, scale: Scale, sight: Sight) -> Typed:
    start, notes = next_serial(), Notes(sight.quantity)
    used = {use.name: own for use in syntax.names(found.tree) if (own := sight.named(use))}

    def unit_of(name: str) -> Unit | None:
        if not scale.checked:
            return None
        return used[name].node.unit if name in used and name != "value" else scale.unit

    if not scale.checked:
        _refuse_other_labels(found.tree, used, scale)
    written = as_products(found.tree, unit_of, keeps_sign=wanted == Wanted.CORRECTION)
    if not scale.checked:
        refuse_unconverted(written, None)
    if scale.unit.dimension != _LENGTH:
        written = _with_plain_gains(written)
    quantities = {name: own.node for name, own in used.items()}
    checker = Checker(
        quantities.get, sight.locate, Formula(sight.quantity), scale.checked, True, call=sight.call
    )
    # In a data sheet's sum, a share of a pure number is a pure number, and not one of the unit.
    offsets = {offset for offset, name in _shares_of_names(found.tree) if name != "value"}

    def has_unit(term: syntax.Node) -> bool:
        is_share = any(own.offset in offsets for _, own in syntax.terms(term))
        return is_share or is_with_unit(term, used, sight.gives_unit)

    # A limit of 105 % of 20 °C is a number of degrees, which no zero shifts.
    is_size = wanted == Wanted.VALUE and _is_share_of_degrees(found.tree, unit_of)
    try:
        terms = _terms(written, Wanted.SIZE if is_size else wanted, scale, checker, has_unit, notes)
        guards = [] if wanted == Wanted.CORRECTION else list(_sign_guards(written, checker))
    except SpecError as error:
        in_signs = [name for name, own in used.items() if is_share_sign(str(own.node.unit))]
        raise SpecError(_for_an_amount(problem, in_signs) for problem in error.problems) from None
    place = sight.locate(syntax.Number(0, 0.0))
    node = like(nodes.Result, reduce(partial(applied, "add", place), terms), place)
    tree = made_since(start, node)
    note_conversions(tree, notes)
    plain = (own for _, own in syntax.terms(written) if not has_unit(own))
    notes.ask(
        *found.doubts,
        *(own for term in plain for own in about_plain_fraction(term, used, scale.unit)),
    )
    # A share of a size of 0 or 1 is asked about only in the rows that have another value.
    is_idle = wanted == Wanted.SIZE and abs(sight.value() * scale.unit.factor) in (0, 1)
    own = sight.named(syntax.Name(0, "value")) if is_idle and not scale.unit.dimension else None
    is_limit = wanted == Wanted.VALUE
    is_ratio = is_limit and _is_ratio(sight, scale.unit)
    shares = list(share_guards(tree, is_limit, scale, own.node if own else None, is_ratio))
    return Typed(replace(found, tree=written), node, guards, shares, tree, terms, notes)


def about_plain_fraction(
    term: syntax.Node, used: Mapping[str, Named], unit: Unit
) -> Iterator[Doubt]:
    """`term` has no unit, so it is taken in `unit`. Horwitz's formula gives a fraction instead."""
    numbers = (own.value for own in syntax.walk(term) if isinstance(own, syntax.Number))
    if any(math.isclose(own * unit.factor, 1) for own in numbers):
        return  # It converts the fraction itself.
    calls = (own for own in syntax.walk(term) if isinstance(own, syntax.Call))
    for call in (own for own in calls if own.function == "number" and unit.is_scaled_number):
        units = (used[own.name].scale.unit for own in syntax.names(call) if own.name in used)
        wanted = parse_unit(cast(syntax.Quoted, call.arguments[1]).text)
        if (
            wanted.factor == 1
            and not wanted.dimension
            and any(own.is_scaled_number for own in units)
        ):
            message = (
                f"this uses the plain fraction, but its outcome is taken as a number of {unit}"
            )
            fix = f"write (...) [{unit}] if it is one; "
            fix += f"if it is a fraction too, ({1 / unit.factor:.12g}*(...)) [{unit}]"
            yield Doubt("ambiguous-unit", message, fix)


def _is_ratio(sight: Sight, unit: Unit) -> bool:
    """Whether the quantity comes from units that cancel, and is no fraction by mass or the like."""
    if unit.is_scaled_number and not unit.share and not math.isnan(sight.value()):
        with suppress(SpecError):
            own = sight.named(syntax.Name(0, "value"))
            node = own.node if own else None
            while node and len(node.operands) == 1:
                node = node.operands[0]
            return isinstance(node, nodes.Product | nodes.Sum) and is_plain_number(node)
    return False


def _for_an_amount(problem: Problem, shares: Sequence[str]) -> Problem:
    """Words a problem of an equation as that of an amount. `shares` are its names that are in %."""
    place = Location(problem.file, problem.line, problem.column, problem.source, problem.span)
    if problem.code == "ambiguous-temperature" and "value" in place.text:
        fix = 'write number(value, "degC") for the number of degrees, or kelvin(value)'
        return replace(problem, fix=fix)
    if problem.code == "dimension-mismatch" and shares:
        suggestions = (
            suggest(
                f"It is a share of the {whole}", replacing(shares[0], f"{shares[0]} of {whole}")
            )
            for whole in ("nominal", "value")
        )
        fix = f"if {shares[0]} is a share, add 'of' and what it is of; if not, {problem.fix}"
        return replace(problem, fix=fix, suggestions=tuple(suggestions))
    return problem


def _with_plain_gains(node: syntax.Node) -> syntax.Node:
    """Marks the 0.01 of 0.01*value as plain. Only data sheets of lengths mean it otherwise."""
    match node:
        case syntax.Product(factors=((1, syntax.Number(unit=None) as gain), (1, whole))):
            is_value = [use.name for use in syntax.names(whole)] == ["value"]
            is_linear = not any(map(_is_power, syntax.walk(whole)))
            if (
                is_value
                and is_linear
                and not syntax.units(whole)
                and 0 < gain.value < _LARGEST_SHARE
            ):
                return replace(node, factors=((1, replace(gain, unit="1")), (1, whole)))
    return syntax.with_children(node, _with_plain_gains)


def _is_power(node: syntax.Node) -> bool:
    """Whether it raises a name to a power."""
    is_root = isinstance(node, syntax.Call) and node.function == "sqrt"
    return (is_root or isinstance(node, syntax.Power)) and bool(syntax.names(node))


def _is_share_of_degrees(tree: syntax.Node, unit_of: Callable[[str], Unit | None]) -> bool:
    """Whether it has a share of a value on a scale, and otherwise only shares and differences."""
    terms = data_sheet_terms(tree)
    units = (unit_of(name) for _, name in _shares_of_names(tree))
    numbers = (own for own in terms if isinstance(own, syntax.Number))
    has_position = any(parse_unit(own.unit or "").zero for own in numbers)
    return any(unit and unit.zero for unit in units) and not has_position


def _shares_of_names(tree: syntax.Node) -> Iterator[tuple[int, str]]:
    """The offset and the name of each such term of a data sheet's sum."""
    for term in data_sheet_terms(tree):
        if isinstance(term, syntax.Share) and isinstance(term.whole, syntax.Name):
            yield term.offset, term.whole.name


def _terms(
    tree: syntax.Node,
    wanted: Wanted,
    scale: Scale,
    checker: Checker,
    has_unit: Callable[[syntax.Node], bool],
    notes: Notes,
) -> list[Node]:
    """The terms that are plain numbers are in the quantity's unit. The others are converted."""
    place, parts = checker.locate(syntax.Number(0, 0.0)), syntax.terms(tree)
    is_value = wanted == Wanted.VALUE
    plain, others = [], []
    for sign, part in parts:
        if checker.converts and has_unit(part):
            others.append((sign, part))
        else:
            plain.append((sign, part))
    found = [checker.check(syntax.Sum(plain[0][1].offset, tuple(plain)))] if plain else []
    # The parts of a size are each converted alone, so that none passes through another's unit.
    is_size = not is_value and all(sign > 0 for sign, _ in parts)
    is_difference = not (is_value and scale.is_position)
    for group in [[part] for part in others] if is_size else filter(None, [others]):
        written = syntax.Sum(group[0][1].offset, tuple(group))
        node = checker.check(_with_unit(written, scale, is_difference, notes))
        if node.unit == scale.unit:  # nothing is converted, so no factor can repeat a conversion
            node = like(nodes.Declared, node)
        kind = scale.value_kind if is_value else DIFFERENCE
        found.append(checker.restated(node, scale, place, "", kind)[0])
    return found


def _refuse_other_labels(node: syntax.Node, used: Mapping[str, Named], scale: Scale) -> None:
    """Under `units: labels` nothing is converted, so each term must have the quantity's label."""
    match node:
        case syntax.Number(unit=str(unit)) | syntax.InUnit(unit=str(unit)) if not node.is_bracketed:
            scale.size(1.0, unit, Notes())
        case syntax.Share(whole=syntax.Name(name=name)) if name in used and name != "value":
            scale.factor_from(used[name].scale.unit, Notes())
        case syntax.Share():
            _refuse_other_labels(node.whole, used, scale)
        case syntax.Sum() | syntax.Call(function="max" | "min" | "hypot"):
            for child in syntax.children(node):
                _refuse_other_labels(child, used, scale)


def _sign_guards(tree: syntax.Node, checker: Checker) -> Iterator[Node]:
    """In 35e-6*x + 0.05, a data sheet means the size of x. A negative term gets a warning."""
    parts = syntax.terms(tree)
    if len(parts) < 2 or any(sign < 0 for sign, _ in parts):
        return
    for part in (part for _, part in parts if isinstance(part, syntax.Product)):
        factors = [checker.check(factor) for power, factor in part.factors if power > 0]
        exact = [node for node in factors if node.origin < Origin.INPUT and not node.unit.dimension]
        if 0 < math.prod(estimate(node) * node.unit.factor for node in exact) < _LARGEST_SHARE:
            message = "this term is negative, and so takes from the others"
            fix = "write abs(...) around the quantity, or a share of it as in 2 ppm of x"
            size = suggest("Its size is meant", wrapping("abs(", ")"))
            problem = checker.locate(part).warning("ambiguous-amount", message, fix, size)
            yield like(nodes.Guarded, checker.check(part), ends=(0.0, math.inf), problem=problem)


def is_with_unit(
    part: syntax.Node, used: Mapping[str, Named], gives_unit: Callable[[str], bool | None]
) -> bool:
    """Whether anything in it has a unit, or comes from an equation that has."""
    if isinstance(part, syntax.Name):
        found = used.get(part.name)
        return found is not None and (bool(found.scale.unit.powers) or found.has_units)
    if isinstance(part, syntax.Number | syntax.InUnit):
        return bool(part.unit and parse_unit(part.unit).powers)
    if isinstance(part, syntax.OwnCall):
        if (outcome := gives_unit(part.function)) is not None:
            return outcome
    elif isinstance(part, syntax.Call):
        if part.function == "number":
            return False
        if FUNCTIONS[part.function].gives_radians:
            return True
        if part.function == "if":  # The units in its condition do not reach its outcome.
            return any(is_with_unit(branch, used, gives_unit) for branch in part.arguments[1:])
    return any(is_with_unit(child, used, gives_unit) for child in syntax.children(part))


def _with_unit(node: syntax.Node, scale: Scale, is_size: bool, notes: Notes) -> syntax.Node:
    """A number that stands for the whole, as in max(0.01*value, 0.5), gets the quantity's unit."""
    match node:
        case syntax.Number():
            unit = parse_unit(node.unit) if node.unit else scale.unit
            if unit.zero and unit.is_temperature and is_size:
                return replace(node, unit=unit.zero.step)
            if (
                node.unit
                and unit.dimension == scale.unit.dimension != ()
                and not (unit.start or scale.unit.start)
            ):
                # Converted here, it raises no doubt about the factors beside it.
                value = scale.size(node.value, node.unit, notes)
                return replace(node, value=value, unit=str(scale.unit), converted_from=node.unit)
            return replace(node, unit=str(unit)) if unit.powers and not node.unit else node
        case syntax.Sum():
            has_position = any(isinstance(term, syntax.Name) for _, term in node.terms)  # t − 23 °C
            own = partial(
                _with_unit, scale=scale, is_size=is_size and not has_position, notes=notes
            )
            return replace(node, terms=tuple((sign, own(term)) for sign, term in node.terms))
        case syntax.Call() if node.function in FUNCTIONS and FUNCTIONS[node.function].units in (
            "extreme",
            "common",
        ):
            parts = (_with_unit(part, scale, is_size, notes) for part in node.arguments)
            return replace(node, arguments=tuple(parts))
    return node
