"""An equation for numbers in given units, as a handbook prints it."""

from collections.abc import Mapping
from dataclasses import replace

from engine.compiler.checked import Definition
from engine.compiler.definitions.calls import Calls
from engine.compiler.dimensions.checker import Checker
from engine.compiler.names.namespace import Equation
from engine.compiler.scope import Scope
from engine.compiler.tree.hints import is_plain_number
from engine.compiler.tree.nodes import Formula, Node, Origin
from engine.documents.specs.spec_file import SpecFile
from engine.notation.grammar import syntax
from engine.notation.units import PURE, Unit, parse_unit
from engine.notation.units.unit import in_yaml
from engine.support.fixes import rewriting, suggest
from engine.support.problems import Location, quoted


def listed_units(
    equation: Equation, used: Mapping[str, Definition], file: SpecFile
) -> dict[str, Unit] | None:
    """The unit that each name is a number of, under `numbers_in`."""
    if "numbers_in" not in equation.entry:
        return None
    if not file.checked:
        where, fix = "under 'units: labels', which converts nothing", "remove 'units: labels'"
        equation.entry.refuse_unsupported("numbers_in", where=where, fix=fix)
    entry = equation.entry["numbers_in"]
    used = {name: item for name, item in used.items() if name in equation.uses()}
    if entry.fields is None:
        if entry.text.casefold() != "stated":
            fix = "write 'stated' to take each name in its own unit, or {name: unit, ...}"
            message = f"{quoted(entry.text)} is not a list of units"
            stated = suggest("Take each name in its own unit", rewriting("stated"))
            raise entry.error("bad-value", message, fix, stated)
        return {
            name: parse_unit(str(item.scale.unit)) if not item.scale.checked else item.scale.unit
            for name, item in used.items()
            if item.scale.unit.powers and not (item.scale.checked and is_plain_number(item.node))
        }
    known = {*used, equation.name} if equation.is_implicit else set(used)
    entry.refuse(
        *(name for name in entry.fields if name not in known),
        because="as the equation does not use it",
    )
    return {name: file.scale(entry, name).unit for name in entry.fields}


def checker_of(
    equation: Equation,
    used: Mapping[str, Definition],
    listed: Mapping[str, Unit] | None,
    scope: Scope,
    finished: list[Node],
) -> Checker:
    quantities = {name: item.node for name, item in used.items()}
    may_be_for_numbers = listed is None and "unit" in equation.entry
    checker = Checker(
        quantity=quantities.get,
        locate=equation.text.place_of,
        formula=Formula(equation.entry.owner, _advice(equation, quantities), may_be_for_numbers),
        converts=scope.file.checked,
        has_unit="unit" in equation.entry,
        call=Calls(scope),
        finished=finished,
    )
    if listed is None:
        return checker
    numbers: dict[str, Node] = {}

    def number(name: str, place: Location) -> Node | None:
        if name in quantities and name not in numbers:
            numbers[name] = _as_listed(name, quantities[name], listed.get(name), checker, place)
        return numbers.get(name)

    return replace(checker, number=number)


def _as_listed(
    name: str, node: Node, listed: Unit | None, checker: Checker, place: Location
) -> Node:
    if listed is None and not is_plain_number(node):
        message = f"{name} is in {node.unit}, but 'numbers_in' does not list it"
        raise place.failure(
            "missing-key", message, f"add '{name}: {in_yaml(str(node.unit))}' to it"
        )
    unit = PURE if listed is None else listed
    if node.unit.dimension != unit.dimension:
        message = f"{name} is {node.unit.described}, so it is no number of {str(unit) or 1}"
        raise place.failure(
            "dimension-mismatch", message, f"list it as {in_yaml(str(node.unit) or '1')}"
        )
    number = checker.as_number(node, unit, place)
    angle = unit if unit.has("angle") else PURE
    return replace(number, origin=max(node.origin, Origin.CONSTANT), number_of=angle)


def _advice(equation: Equation, quantities: Mapping[str, Node]) -> str:
    """How the spec could say that this equation is for the numbers as they stand."""
    if "numbers_in" in equation.entry:
        return ""
    used = ((name, quantities[name]) for name in equation.uses() if name in quantities)
    units = [
        f"{name}: {in_yaml(str(node.unit))}" for name, node in used if not is_plain_number(node)
    ]
    listed = f"{{{', '.join(units)}}}" if 0 < len(units) <= 8 else "stated"
    advice = f"add 'numbers_in: {listed}'"
    if "unit" not in equation.entry:
        advice += " and the 'unit' of its outcome"
    if any(unit != "1" for unit in syntax.units(equation.tree)):
        advice += ", with no [unit] after a number"
    return advice
