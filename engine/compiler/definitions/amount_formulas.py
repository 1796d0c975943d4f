"""Checking the formulas of amounts and limits, once the quantities that they name are defined."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce

from engine.compiler.checked import CheckedFormula, Definition, WrittenFormula
from engine.compiler.definitions.calls import Calls
from engine.compiler.definitions.equations import as_checked
from engine.compiler.dimensions.checker import Checker
from engine.compiler.dimensions.conversions import note_conversions
from engine.compiler.scope import Scope
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.making import applied, declared, like, number, scaled
from engine.compiler.tree.nodes import Formula, Node, Origin, made_since, next_serial
from engine.notation.equations import syntax
from engine.notation.operations import FUNCTIONS
from engine.notation.units import parse_unit
from engine.notation.units.notes import Notes
from engine.notation.units.scale import DIFFERENCE, Scale
from engine.support.problems import SpecError

_LARGEST_SHARE = 0.2  # a larger factor, as in 0.95*nominal, keeps its sign


def checked_formulas(written: Sequence[WrittenFormula], scope: Scope) -> list[CheckedFormula]:
    found = []
    for item in written:
        # After an error a number stands in, so that the rest of the spec can still be checked.
        checked = CheckedFormula(item.formula, number(1.0, item.entry.location))
        with item.entry.collecting(scope.problems):
            checked = checked_formula(item, scope.of(item.namespace))
        found.append(checked)
    return found


def checked_formula(item: WrittenFormula, scope: Scope) -> CheckedFormula:
    entry, file, start = item.entry, scope.file, next_serial()
    uses = syntax.names(item.tree)
    used = {use.name: as_checked(own, file) for use in uses if (own := _named(item, use, scope))}
    with entry.noting() as notes:
        if item.formula.share is not None:
            (whole,) = used.values()
            factor = item.scale.factor_from(
                whole.node.unit if file.checked else whole.scale.unit, notes
            )
            return CheckedFormula(item.formula, scaled(whole.node, factor))
        quantities = {name: own.node for name, own in used.items()}
        checker = Checker(
            quantities.get,
            entry.place_of,
            Formula(entry.owner),
            file.checked,
            has_unit=True,
            call=Calls(scope),
        )
        try:
            node = _sum(item, checker, used, scope, notes)
            guards = list(_sign_guards(item, checker))
        except SpecError as error:
            fix = 'write number(value, "degC") for the number of degrees, or kelvin(value)'
            raise SpecError(
                replace(problem, fix=fix) if problem.code == "ambiguous-temperature" else problem
                for problem in error.problems
            ) from None
        tree = made_since(start, node)
        note_conversions(tree, notes)
    return CheckedFormula(item.formula, node, guards, tree)


def _named(item: WrittenFormula, use: syntax.Name, scope: Scope) -> Definition | None:
    """What a name in a formula stands for. It is None for pi."""
    place, whole_name = item.entry.place_of(use), scope.namespace.whole_name(use.name)
    if use.name != "value":
        is_pi = whole_name is None and syntax.is_pi(use.name) and item.formula.share is None
        return None if is_pi else scope.require(use.name, place)
    if whole_name not in (None, item.owner):
        message = "'value' is the estimate itself here, but also the name of a quantity"
        raise place.failure("bad-name", message, "rename that quantity")
    own = scope.definitions[item.owner]
    if own.source is None:
        return own
    reading: Node = own.source  # before any correction
    if own.scale.unit != item.scale.unit and not reading.summands:  # in its instrument's unit
        reading = declared(scaled(reading, own.scale.unit.factor_to(item.scale.unit)), item.scale)
    return replace(own, node=reading)


def _sum(
    item: WrittenFormula,
    checker: Checker,
    used: Mapping[str, Definition],
    scope: Scope,
    notes: Notes,
) -> Node:
    """The terms that are plain numbers are in the quantity's unit. The others are converted."""
    scale, place, parts = item.scale, item.entry.locate(0), syntax.terms(item.tree)
    plain, others = [], []
    for sign, part in parts:
        if checker.converts and _has_unit(part, used, scope):
            others.append((sign, part))
        else:
            plain.append((sign, part))
    found = [checker.check(syntax.Sum(plain[0][1].offset, tuple(plain)))] if plain else []
    # The parts of a size are each converted alone, so that none passes through another's unit.
    is_size = not item.is_limit and all(sign > 0 for sign, _ in parts)
    is_difference = not (item.is_limit and scale.is_position)
    for group in [[part] for part in others] if is_size else filter(None, [others]):
        written = syntax.Sum(group[0][1].offset, tuple(group))
        node = checker.check(_with_unit(written, scale, is_difference, notes))
        if node.unit == scale.unit:  # nothing is converted, so no factor can repeat a conversion
            node = like(nodes.Declared, node)
        kind = scale.value_kind if item.is_limit else DIFFERENCE
        found.append(checker.restated(node, scale, place, "", kind)[0])
    return like(nodes.Result, reduce(partial(applied, "add", place), found), place)


def _sign_guards(item: WrittenFormula, checker: Checker) -> Iterator[Node]:
    """In 35e-6*x + 0.05, a data sheet means the size of x. A negative term gets a warning."""
    parts = syntax.terms(item.tree)
    if len(parts) < 2 or item.is_signed or any(sign < 0 for sign, _ in parts):
        return
    for part in (part for _, part in parts if isinstance(part, syntax.Product)):
        factors = [checker.check(factor) for power, factor in part.factors if power > 0]
        exact = [node for node in factors if node.origin < Origin.INPUT and not node.unit.dimension]
        if 0 < math.prod(estimate(node) * node.unit.factor for node in exact) < _LARGEST_SHARE:
            message = "this term is negative, and so takes from the others"
            fix = "write abs(...) around the quantity, or a share of it as in 2 ppm of x"
            problem = item.entry.place_of(part).warning("ambiguous-amount", message, fix)
            yield like(nodes.Guarded, checker.check(part), ends=(0.0, math.inf), problem=problem)


def _has_unit(part: syntax.Node, used: Mapping[str, Definition], scope: Scope) -> bool:
    """Whether anything in it has a unit, or comes from an equation that has."""
    if isinstance(part, syntax.Name):
        found = used.get(part.name)
        return found is not None and (bool(found.scale.unit.powers) or found.has_units)
    if isinstance(part, syntax.Number):
        return bool(part.unit and parse_unit(part.unit).powers)
    if isinstance(part, syntax.OwnCall):
        function = scope.namespace.function(part.function)
        if function and function.takes:
            return "unit" in function.entry
    elif isinstance(part, syntax.Call):
        if part.function == "number":
            return False
        if FUNCTIONS[part.function].gives_radians:
            return True
    return any(_has_unit(child, used, scope) for child in syntax.children(part))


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
                return replace(node, value=value, unit=str(scale.unit))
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
