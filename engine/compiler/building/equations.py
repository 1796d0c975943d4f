"""The `measurands` and `intermediates` of a spec, compiled in the order that they need."""

from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from engine.compiler.building.assembly import Declared, Equation, Role, Scope
from engine.compiler.building.definitions import define
from engine.documents.specs.entry import Entry
from engine.model.parts import Quantity
from engine.notation.equations import syntax
from engine.notation.equations.parser import parse_equation, parse_implicit


def add_equations(definitions: dict[str, tuple[Role, Entry]], scope: Scope) -> None:
    problems, equations = scope.assembly.problems, {}
    for name, (role, entry) in definitions.items():
        with entry.collecting(problems):
            if equation := _parsed(name, role, entry, scope):
                equations[name] = equation
    for name, equation in list(equations.items()):
        with equation.text.collecting(problems):
            if equation.is_implicit:
                del equations[name]
                equations[name] = _with_loop(equation, equations)
    equations = {name: equations[name] for name in definitions if name in equations}
    for equation in equations.values():
        for name, use in equation.uses().items():
            if scope.find(name) is None and not syntax.is_pi(name):
                problems.append(scope.unknown_name(name, equation.text.locate(use.offset)))
    for equation in _in_order(equations, scope):
        found = {name: scope.find(name) for name in equation.needs()}
        if all(item.term if item else syntax.is_pi(name) for name, item in found.items()):
            with equation.text.collecting(problems):
                _add(equation, {name: item for name, item in found.items() if item}, scope)


def _parsed(name: str, role: Role, entry: Entry, scope: Scope) -> Equation | None:
    if entry.fields is None:
        text = entry
    elif entry.has_unknown_key or any(
        part.is_broken
        for key, part in entry.fields.items()
        if key not in ("conformity", "cmc", "compare_with")
    ):
        return None
    elif (key := entry.one_of("equation", "solves")) is None:
        raise entry.error("missing-key", f"{name} has no equation", "add 'equation'")
    else:
        text = entry[key]
    if text.is_broken:
        return None
    if "solves" not in entry:
        entry.refuse("bracket", because="without 'solves'")
    elif "bracket" not in entry:
        fix = "add 'bracket: [low, high]', a range that holds exactly one solution"
        raise text.error("missing-key", "'solves' needs a 'bracket'", fix)
    with text.locating():
        written, own = text.written, scope.signatures
        tree = (
            parse_implicit(written, own)
            if "solves" in entry
            else parse_equation(written, name, own)
        )
    return Equation(name, role, entry, text, tree)


def _with_loop(equation: Equation, equations: Mapping[str, Equation]) -> Equation:
    """With the explicit equations that lead from it back to its unknown."""
    needs: dict[str, list[str]] = {}
    waiting = list(equation.uses())
    while waiting:
        name = waiting.pop()
        if name in equations and name not in needs and not equations[name].is_implicit:
            needs[name] = list(equations[name].uses())
            waiting += needs[name]
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError:
        return equation  # which is reported as any cycle is
    loop = {equation.name: equation}
    for name in order:
        if any(other in loop for other in needs.get(name, ())):
            loop[name] = equations[name]
    names = [item.name for item in syntax.names(equation.tree)]
    if not loop.keys() & names:
        message = f"{equation.name} does not appear in its equation"
        raise equation.text.error(
            "equation-syntax", message, f"write the unknown as {equation.name}"
        )
    return replace(equation, loop=tuple(loop.values())[1:])


def _in_order(equations: dict[str, Equation], scope: Scope) -> list[Equation]:
    needs = {name: item.needs() for name, item in equations.items()}
    while True:
        try:
            order = TopologicalSorter(needs).static_order()
            return [equations[name] for name in order if name in needs]
        except CycleError as error:
            loop = error.args[1][::-1]
            message = f"the equations form a cycle: {' → '.join(loop[:50])}"
            fix = "remove one of these uses, or state an implicit equation with 'solves'"
            scope.assembly.problems += equations[loop[0]].text.error("cycle", message, fix).problems
            needs = {name: used for name, used in needs.items() if name not in loop}


def _add(equation: Equation, used: dict[str, Declared], scope: Scope) -> None:
    assembly, entry, location = scope.assembly, equation.entry, equation.text.locate(0)
    whole_name = scope.file.prefix + equation.name
    term, scale, listed = define(equation, used, scope)
    has_units = listed is None and any(
        item.scale.unit.powers or item.is_ratio for item in used.values()
    )
    scope.names[equation.name] = Declared(whole_name, term, scale, is_ratio=has_units)
    names = {name: item.name for name, item in used.items()} | {equation.name: whole_name}
    texts = entry.get("description", ""), " ".join(equation.text.text.split())
    role: Any = "imported" if scope.file.prefix else equation.role
    quantity = Quantity(whole_name, term.step, scale, location, *texts, equation.tree, names, role)
    beyond = tuple(item.name for item in used.values()) if equation.loop else None
    assembly.quantities.append(replace(quantity, numbers_in=listed, beyond_loop=beyond))
