"""The `measurands` and `intermediates` of a spec, compiled in the order that they need."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any, Literal

from engine.building.assembly import Declared, Scope
from engine.dimensions.compiler import Compiler
from engine.dimensions.terms import Origin, Term, named_term
from engine.graph.builder import GraphBuilder
from engine.model.parts import Quantity
from engine.parsing import syntax
from engine.parsing.parser import parse_equation, parse_implicit
from engine.reading.entry import Entry
from engine.units import PURE, Unit, parse_unit
from engine.units.amounts import Scale

Role = Literal["measurand", "intermediate"]


@dataclass(frozen=True)
class _Equation:
    name: str
    role: Role
    entry: Entry
    text: Entry
    tree: syntax.Node

    @property
    def is_implicit(self) -> bool:
        return isinstance(self.tree, syntax.Comparison)

    def uses(self) -> dict[str, syntax.Name]:
        names = {item.name: item for item in reversed(syntax.names(self.tree))}
        if self.is_implicit:
            names.pop(self.name, None)
        return dict(reversed(names.items()))


def add_equations(definitions: dict[str, tuple[Role, Entry]], scope: Scope) -> None:
    problems, equations = scope.assembly.problems, {}
    for name, (role, entry) in definitions.items():
        with entry.collecting(problems):
            if equation := _parsed(name, role, entry):
                equations[name] = equation
    for equation in equations.values():
        for name, use in equation.uses().items():
            if scope.find(name) is None and not syntax.is_pi(name):
                problems.append(scope.unknown_name(name, equation.text.locate(use.offset)))
    for equation in _in_order(equations, scope):
        found = {name: scope.find(name) for name in equation.uses()}
        if all(item.term if item else syntax.is_pi(name) for name, item in found.items()):
            with equation.text.collecting(problems):
                _add(equation, {name: item for name, item in found.items() if item}, scope)


def _parsed(name: str, role: Role, entry: Entry) -> _Equation | None:
    if entry.fields is None:
        text = entry
    elif entry.has_unknown_key or any(
        part.is_broken for key, part in entry.fields.items() if key != "conformity"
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
        written = text.scalar.text if text.scalar else text.text
        tree = parse_implicit(written) if "solves" in entry else parse_equation(written, name)
    if "solves" in entry and not any(item.name == name for item in syntax.names(tree)):
        message, fix = f"{name} does not appear in its equation", f"write the unknown as {name}"
        raise text.error("equation-syntax", message, fix)
    return _Equation(name, role, entry, text, tree)


def _in_order(equations: dict[str, _Equation], scope: Scope) -> list[_Equation]:
    needs = {name: list(item.uses()) for name, item in equations.items()}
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


def _add(equation: _Equation, used: dict[str, Declared], scope: Scope) -> None:
    assembly, entry, location = scope.assembly, equation.entry, equation.text.locate(0)
    stated = scope.file.scale(entry).unit if "unit" in entry else None
    unit = stated if scope.file.checked else None
    terms = {name: _as_checked(item, scope) for name, item in used.items()}
    compiler = _compiler(assembly.graph, terms.get, equation, scope)
    if equation.is_implicit:
        term = _implicit(equation, terms, unit or PURE, scope)
    else:
        term = compiler.convert.reported(
            compiler.term(equation.tree), unit, location, equation.name
        )
        if unit is None and equation.role == "measurand":
            compiler.convert.check_unstated(term)
    term = replace(term, step=assembly.graph.apply("copy", term.step, location=location))
    scale = Scale(stated or term.unit, scope.file.checked, is_difference=term.temperatures == 0)
    whole_name = scope.file.prefix + equation.name
    scope.names[equation.name] = Declared(whole_name, term, scale)
    names = {name: item.name for name, item in used.items()} | {equation.name: whole_name}
    texts = entry.get("description", ""), " ".join(equation.text.text.split())
    role: Any = "imported" if scope.file.prefix else equation.role
    quantity = Quantity(whole_name, term.step, scale, location, *texts, equation.tree, names, role)
    assembly.quantities.append(quantity)


def _as_checked(item: Declared, scope: Scope) -> Term:
    """A quantity of an imported spec with `units: labels` has to mean its label here."""
    assert item.term
    if scope.file.checked and not item.scale.checked:
        term = named_term(item.term.step, parse_unit(str(item.scale.unit)), item.term.origin)
        # Nothing has checked whether an equation there gives a temperature or a difference.
        return replace(term, is_either=term.on_scale and item.variable is None)
    return item.term


def _compiler(
    graph: GraphBuilder, lookup: Callable[[str], Term | None], equation: _Equation, scope: Scope
) -> Compiler:
    return Compiler(
        graph, lookup, equation.text.locate, scope.file.checked, scope.assembly.problems
    )


def _implicit(equation: _Equation, terms: dict[str, Term], unit: Unit, scope: Scope) -> Term:
    graph, residual = scope.assembly.graph, GraphBuilder()
    low, high = equation.entry["bracket"].pair()
    origin = max([Origin.CONSTANT, *(term.origin for term in terms.values())])
    inner = {equation.name: named_term(residual.variable((low + high) / 2), unit, Origin.INPUT)}
    for name, term in terms.items():
        inner[name] = replace(term, step=residual.variable(graph.estimate(term.step)))
    _compiler(residual, inner.get, equation, scope).term(equation.tree)
    arguments = [term.step for term in terms.values()]
    return named_term(
        graph.solve(residual, arguments, (low, high), equation.text.locate(0)), unit, origin
    )
