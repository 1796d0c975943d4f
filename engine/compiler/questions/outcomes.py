"""Questions about the unit in which an equation's outcome is taken."""

import math
from collections.abc import Iterator

from engine.compiler.checked import Definition
from engine.compiler.questions.factors import about_repetition
from engine.compiler.questions.question import Question
from engine.compiler.tree import nodes
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.hints import hints
from engine.compiler.tree.lower import Change
from engine.compiler.tree.nodes import Node, in_order
from engine.documents.specs.entry import Entry
from engine.notation.grammar import syntax
from engine.notation.operations import FUNCTIONS
from engine.notation.units import Unit
from engine.notation.units.unit import in_yaml
from engine.support.fixes import keep, suggest, wrapping


def about_outcome(definition: Definition) -> Iterator[Question]:
    for node in definition.tree:
        if isinstance(node, nodes.Declared) and node.is_outcome:
            yield from _about_radians(node)
    if isinstance(definition.node, nodes.Result) and definition.node.lacks_unit:
        yield from _about_unstated_unit(definition.node, definition.entry)
    for rival in definition.rivals:
        taken, other = rival.taken, rival.other
        message = "a word after a number is both a unit and a name"
        problem = definition.node.place.warning(
            other.code, message, other.fix, *taken.beside(other)
        )
        changes = {definition.node: Change(replacement=rival.node)}
        yield Question(problem, taken.how(other), [(other.how(taken), changes)])


def limits_of(measurand: Entry) -> list[tuple[Entry, syntax.Node]]:
    """Those of its `conformity` that have been parsed."""
    keys, parts = ("lower", "upper", "nominal", "tolerance"), measurand.section("conformity")
    return [(own, own.parsed[0].tree) for key, own in parts.items() if key in keys and own.parsed]


def _about_radians(outcome: Node) -> Iterator[Question]:
    """Under `numbers_in`, asin() gives radians whatever the outcome's unit is."""
    unit = outcome.unit
    if unit.factor == 1 or not unit.has("angle"):
        return
    written = in_order([outcome], lambda node: isinstance(node, nodes.Use | nodes.Call))
    names = (node.name for node in written if isinstance(node, nodes.Operation))
    has_radians = any(name in FUNCTIONS and FUNCTIONS[name].gives_radians for name in names)
    sizes = (node.value * unit.factor for node in written if isinstance(node, nodes.Number))
    is_converted = any(
        math.isclose(size, own, rel_tol=2e-3) for size in sizes for own in (1, math.pi)
    )
    if has_radians and not is_converted:
        message = f"the function gives radians, but the outcome is taken as a number of {unit}"
        size = f"{math.pi / unit.factor:.12g}/pi"
        converting = suggest(f"Convert it into {unit}", wrapping("(", f")*{size}"))
        problem = outcome.place.warning(
            "ambiguous-unit", message, f"multiply it by {size}", converting
        )
        yield Question(
            problem, "as written", [("if converted", {outcome: Change(1 / unit.factor)})]
        )


def _about_unstated_unit(result: Node, entry: Entry) -> Iterator[Question]:
    """A measurand with no `unit` would print `P/100` in %, and Re in kg/(h·cP·mm)."""
    unit = result.unit
    dimensional = Unit(tuple(item for item in unit.powers if item[0].dimension))
    if unit.powers:
        yield from about_repetition(result, hints(result).factors, unit, dimensional)
    is_stated = unit.label is not None or (len(unit.powers) == 1 and unit.powers[0][1] == 1)
    has_bare_limit = any(syntax.is_plain(tree) for _, tree in limits_of(entry))
    if unit.is_scaled_number and not is_stated and (has_bare_limit or not unit.share):
        value = estimate(result)
        message = f"{entry.owner} comes out as {value:.6g} {unit}, which is the plain number "
        message += f"{value * unit.factor:.6g}"
        if has_bare_limit:
            message += f"; its limits are taken in {unit}"
        fix = f"give it 'unit: {in_yaml(str(unit))}', or 'unit: 1' for the plain number"
        meanings = (
            keep(f"It is in {unit}", entry.changed({"unit": in_yaml(str(unit))})),
            suggest("It is the plain number", entry.changed({"unit": "1"})),
        )
        code = "ambiguous-literal" if has_bare_limit else "ambiguous-unit"
        yield Question(result.place.warning(code, message, fix, *meanings))
