"""One equation as the quantity that it defines: its typed tree, its unit and its kind."""

from dataclasses import replace

from engine.compiler.checked import Definition, Rival
from engine.compiler.definitions.equation_text import (
    Used,
    about_missing_signs,
    refuse_misread_names,
    with_missing_sign,
    written_out,
)
from engine.compiler.definitions.lists import with_elements
from engine.compiler.definitions.numbers_in import checker_of, listed_units
from engine.compiler.dimensions.checker import Checker
from engine.compiler.dimensions.conversions import note_conversions
from engine.compiler.dimensions.scales import check_zero
from engine.compiler.names.namespace import Equation
from engine.compiler.questions.bare_numbers import standing_alone
from engine.compiler.questions.passes import errors_among
from engine.compiler.scope import Scope
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.hints import hints
from engine.compiler.tree.making import declared, like, on_scale, scaled
from engine.compiler.tree.nodes import Node, Origin, made_since, next_serial
from engine.compiler.tree.positions import Summand, Summands
from engine.documents.specs.spec_file import SpecFile, with_kind
from engine.model.parts import Quantity
from engine.notation.grammar import syntax
from engine.notation.units import Unit, parse_unit
from engine.notation.units.notes import Notes
from engine.notation.units.scale import Scale, ValueKind
from engine.support.problems import SpecError

Outcome = tuple[Node, Scale, dict[str, Unit] | None]  # with the units of `numbers_in`


def define_by_equation(equation: Equation, scope: Scope) -> Definition | None:
    """Returns None if the equation uses a name that is unknown or has an error."""
    needs = [name for name in equation.needs() if scope.knows(name) or not syntax.is_pi(name)]
    used = {name: found for name in needs if (found := scope.get(name))}
    if len(used) < len(needs):
        for own, use in equation.uses().items():
            scope.check_element(own, equation.text.place_of(use))
        return None
    name = equation.entry.owner
    used = {own: as_checked(item, scope.file) for own, item in used.items()}
    (equation, start, (node, scale, listed)), *others = _those_that_fit(equation, used, scope)
    taken = equation.interpretations[0]
    used = {own: used[own] for own in equation.needs() if own in used}
    with equation.text.noting() as notes:
        notes.ask(*taken.doubts, *about_missing_signs(equation, scope))
    rivals = [
        Rival(scaled(rival, rival.unit.factor / node.unit.factor), taken, own.interpretations[0])
        for own, _, (rival, _, _) in others
        if rival.unit.dimension == node.unit.dimension
    ]
    tree, notes = made_since(start, node), Notes(name)
    note_conversions(tree, notes)
    scope.file.ledger.conversions |= notes.conversions
    has_units = listed is None and any(i.scale.unit.powers or i.has_units for i in used.values())
    quantity = Quantity(
        name=name,
        step=-1,
        scale=scale,
        location=equation.text.locate(0),
        description=equation.entry.get("description", ""),
        equation=" ".join(equation.text.text.split()),
        tree=equation.tree,
        names={own: item.name for own, item in used.items()} | {equation.name: name},
        role="imported" if scope.file.prefix and equation.role != "constant" else equation.role,
        numbers_in=listed,
        beyond_loop=tuple(item.name for item in used.values()) if equation.loop else None,
        has_units=has_units,
        is_constant=node.origin < Origin.INPUT,
    )
    definition = Definition(
        name,
        equation.entry,
        node,
        scale,
        quantity=quantity,
        tree=tree,
        has_units=has_units,
        rivals=rivals,
    )
    return with_elements(definition, used.values(), scope)


def _those_that_fit(
    equation: Equation, used: Used, scope: Scope
) -> list[tuple[Equation, int, Outcome]]:
    """Each interpretation that passes, with the serial number of its first node.

    If none does, the error is that of the likeliest.
    """
    fitting, errors = list[tuple[Equation, int, Outcome]](), []
    for interpretation in equation.interpretations:
        start, finished = next_serial(), list[Node]()
        own = written_out(replace(equation, interpretations=[interpretation]), used, scope)
        try:
            outcome = (_implicit if own.is_implicit else _explicit)(own, used, scope, finished)
        except SpecError as error:  # an earlier mistake is likelier to be the cause
            problems = errors_among(made_since(start, *finished)) or error.problems
            errors.append([with_missing_sign(problem, own, scope) for problem in problems])
        else:
            if not fitting:
                refuse_misread_names(own, outcome[0], used, scope)
            fitting.append((own, start, outcome))
    if not fitting:
        raise SpecError(errors[0])
    return fitting


def as_checked(item: Definition, file: SpecFile) -> Definition:
    """A quantity of an imported spec with `units: labels` has to mean its label here."""
    if item.scale.checked or not file.checked:
        return item
    unit = parse_unit(str(item.scale.unit))
    # Nothing has checked whether an equation there gives a temperature or a difference.
    value_kind = ValueKind(True, is_sure=False) if unit.zero and not item.source else None
    return replace(item, node=declared(item.node, Scale(unit, value_kind=value_kind), item.name))


def _explicit(equation: Equation, used: Used, scope: Scope, finished: list[Node]) -> Outcome:
    scale, listed = scope.file.scale(equation.entry), listed_units(equation, used, scope.file)
    checker = checker_of(equation, used, listed, scope, finished)
    node = checker.check(equation.tree)
    if listed is None and scale.checked:
        return *_converted(node, equation, scale, checker), None
    scale, place = with_kind(scale, equation.entry), equation.text.locate(0)
    if listed is not None:
        scale = scale.of_outcome()
    outcome = declared(
        node, scale if scale.checked else Scale(), equation.entry.owner, Origin.MARKED
    )
    outcome = replace(outcome, place=place, is_outcome=listed is not None)
    return like(nodes.Result, outcome), scale, listed


def _converted(
    node: Node, equation: Equation, scale: Scale, checker: Checker
) -> tuple[Node, Scale]:
    """The equation's value in the stated unit, or else in its own."""
    entry, place = equation.entry, equation.text.locate(0)
    has_unit, name = "unit" in entry, entry.owner
    kind = with_kind(scale if has_unit else replace(scale, unit=node.unit), entry).value_kind
    is_name = isinstance(equation.tree, syntax.Name)
    if scale.unit.zero and not kind and (is_name or hints(node).is_absolute):
        check_zero(node, scale.unit, place)
    if has_unit and node.origin == Origin.LITERAL and not standing_alone(node):
        node = replace(declared(node), place=place, is_bare_result=True)
    has_summands = bool(node.summands)
    node, kind = checker.restated(node, scale if has_unit else None, place, name, kind)
    scale = replace(scale, unit=node.unit, value_kind=kind)
    if has_unit:
        node = declared(node, scale, name)
    result = like(
        nodes.Result,
        node,
        place,
        summands=_as_one_summand(name, node, kind) if has_summands and kind else node.summands,
        is_plain=not node.unit.dimension,
        lacks_unit=equation.role == "measurand" and not has_unit,
    )
    return result, scale


def _as_one_summand(name: str, node: Node, kind: ValueKind) -> Summands:
    """Other equations see a result as a whole, and not the terms that it was made of."""
    unit = node.unit
    if not (unit.zero or unit.is_temperature):
        return ()
    size = estimate(node) * unit.factor
    if not (unit.zero or kind.is_sure):
        return ((Summand(name, None, size, is_likely_position=kind.is_position), 1.0),)
    # Only a difference in degrees may yet turn out to be a value with a correction.
    kind = replace(kind, is_stated=kind.is_stated or not unit.zero)
    return ((Summand(name, unit.zero, size, kind), 1.0),)


def _implicit(equation: Equation, used: Used, scope: Scope, finished: list[Node]) -> Outcome:
    entry, place = equation.entry, equation.text.locate(0)
    scale = with_kind(scope.file.scale(entry), entry)
    bracket = entry["bracket"].pair(scale.of_bounds())
    own = scale if scale.checked else Scale()
    # The middle of the bracket says nothing of whether it is a correction.
    sure = replace(own, value_kind=own.value_kind or (ValueKind(True) if own.unit.zero else None))
    unknown = nodes.Unknown(place=place, origin=Origin.INPUT, guess=sum(bracket) / 2)
    unknown = on_scale(unknown, sure, entry.owner)
    known = {**used, equation.name: Definition(entry.owner, entry, unknown, scale)}
    for member in equation.loop:
        node, stated, _ = _explicit(member, known, scope, finished)
        known[member.name] = Definition(member.name, member.entry, node, stated)
    listed = listed_units(equation, known, scope.file)
    numbers = None if listed is None else {equation.name: own.unit, **listed}
    residual = checker_of(equation, known, numbers, scope, finished).check(equation.tree)
    if residual.length:
        message = "'solves' finds one number, but this equation is one for each element of a list"
        raise place.failure(
            "bad-value", message, "take sum(...), or solve for each element by name"
        )
    # Besides the names that it uses, it depends on the constants of the functions that it calls.
    inner = made_since(unknown.serial, residual)
    outer = (other for node in inner for other in node.operands if other.serial < unknown.serial)
    operands = tuple(dict.fromkeys([*(item.node for item in used.values()), *outer]))
    solution = nodes.Solution(
        place=place,
        origin=max([Origin.CONSTANT, *(operand.origin for operand in operands)]),
        operands=operands,
        unknown=unknown,
        residual=residual,
        bracket=bracket,
    )
    return like(nodes.Result, declared(solution, own, entry.owner)), scale, listed
