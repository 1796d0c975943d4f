"""An equation for numbers in given units, as a handbook prints it."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from engine.compiler.building.assembly import Declared, Equation
from engine.compiler.building.calls import Calls
from engine.compiler.dimensions.compiler import Compiler, Context
from engine.compiler.dimensions.questions import Log, Question
from engine.compiler.dimensions.terms import Origin, Term
from engine.documents.specs.spec_file import SpecFile
from engine.model.graph.builder import GraphBuilder
from engine.notation.equations import syntax
from engine.notation.operations import FUNCTIONS
from engine.notation.units import PURE, Unit, parse_unit
from engine.support.problems import Location, quoted


def listed_units(
    equation: Equation, used: Mapping[str, Declared], file: SpecFile
) -> dict[str, Unit] | None:
    """The unit that each name is a number of, under `numbers_in`."""
    if "numbers_in" not in equation.entry:
        return None
    if not file.checked:
        equation.entry.refuse("numbers_in", because="under 'units: labels', which converts nothing")
    entry = equation.entry["numbers_in"]
    used = {name: item for name, item in used.items() if name in equation.uses()}
    if entry.fields is None:
        if entry.text.casefold() != "stated":
            fix = "write 'stated' to take each name in its own unit, or {name: unit, ...}"
            raise entry.error("bad-value", f"{quoted(entry.text)} is not a list of units", fix)
        return {
            name: parse_unit(str(item.scale.unit)) if not item.scale.checked else item.scale.unit
            for name, item in used.items()
            if item.scale.unit.powers and not (item.scale.checked and _is_plain(item.term))
        }
    known = {*used, equation.name} if equation.is_implicit else set(used)
    entry.refuse(
        *(name for name in entry.fields if name not in known),
        because="as the equation does not use it",
    )
    return {name: file.scale(entry, name).unit for name in entry.fields}


def numbers_advice(equation: Equation, terms: Mapping[str, Term]) -> str:
    units = [f"{name}: {in_yaml(str(t.unit))}" for name, t in terms.items() if not _is_plain(t)]
    listed = f"{{{', '.join(units)}}}" if 0 < len(units) <= 8 else "stated"
    advice = f"add 'numbers_in: {listed}'" + " and the 'unit' of its outcome" * (
        "unit" not in equation.entry
    )
    numbers = (node for node in syntax.walk(equation.tree) if isinstance(node, syntax.Number))
    return advice + ", with no [unit] after a number" * any(
        n.unit not in (None, "1") for n in numbers
    )


def _is_plain(term: Term | None) -> bool:
    """Such as Re, whose units cancel but for a factor."""
    return term is not None and not (term.unit.dimension or term.fraction.powers)


def in_yaml(unit: str) -> str:
    return unit if re.fullmatch(r"[^\W_][\w/·^.() -]*", unit) else f'"{unit}"'


def compiler_of(
    graph: GraphBuilder,
    terms: Mapping[str, Term],
    equation: Equation,
    listed: Mapping[str, Unit] | None,
    log: Log,
    calls: Calls,
) -> Compiler:
    checked, has_unit = calls.scope.file.checked, "unit" in equation.entry
    context = Context(terms.get, equation.text.locate, checked, has_unit, call=calls)
    if listed is None:
        return Compiler(graph, context, log)
    numbers: dict[str, Term] = {}

    def number(name: str, place: Location) -> Term | None:
        if name in terms and name not in numbers:
            term, unit = terms[name], listed.get(name, PURE)
            if name not in listed and not _is_plain(term):
                message = f"{name} is in {term.unit}, but 'numbers_in' does not list it"
                raise place.failure(
                    "missing-key", message, f"add '{name}: {in_yaml(str(term.unit))}' to it"
                )
            if term.unit.dimension != unit.dimension:
                message = f"{name} is {term.unit.described}, so it is no number of {str(unit) or 1}"
                raise place.failure(
                    "dimension-mismatch", message, f"list it as {in_yaml(str(term.unit) or '1')}"
                )
            step = Compiler(graph, context, log).as_number(term, unit, place).step
            angle = unit if unit.has("angle") else PURE
            numbers[name] = Term(step, PURE, max(term.origin, Origin.CONSTANT), fraction=angle)
        return numbers.get(name)

    return Compiler(graph, replace(context, number=number), log)


def checked_angle(term: Term, unit: Unit, equation: Equation, compiler: Compiler) -> Term:
    """Under `numbers_in`, asin() gives radians whatever the outcome's unit is."""
    nodes = list(syntax.walk(equation.tree))
    calls = (FUNCTIONS[node.function] for node in nodes if isinstance(node, syntax.Call))
    has_radians = any(call.gives_radians for call in calls)
    is_converted = any(
        isinstance(node, syntax.Number)
        and math.isclose(node.value * unit.factor, size, rel_tol=2e-3)
        for node in nodes
        for size in (1, math.pi)
    )
    if unit.factor == 1 or not unit.has("angle") or is_converted or not has_radians:
        return term
    step, knob = compiler.graph.adjustable("multiply", term.step, 1.0)
    message = f"the function gives radians, but the outcome is taken as a number of {unit}"
    problem = equation.text.locate(0).warning("ambiguous-unit", message, "multiply it by 180/pi")
    compiler.log.ask(Question(problem, "as written", [("if converted", {knob: 1 / unit.factor})]))
    return replace(term, step=step)
