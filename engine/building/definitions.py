"""One equation as the quantity that it defines: its unit, its kind, and what it leaves to ask."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from engine.building.assembly import Declared, Scope
from engine.building.calls import Calls
from engine.dimensions.compiler import Compiler, Context
from engine.dimensions.points import Form, Leaf
from engine.dimensions.questions import Log, Question
from engine.dimensions.scales import check_zero
from engine.dimensions.terms import Addend, Origin, Term, named_term
from engine.graph.builder import GraphBuilder
from engine.parsing import syntax
from engine.problems import Location, SpecError, quoted
from engine.reading.entry import Entry
from engine.reading.spec_file import SpecFile, with_kind
from engine.units import PURE, Unit, parse_unit
from engine.units.notes import Notes
from engine.units.scale import Scale, Sense

Role = Literal["measurand", "intermediate"]
Defined = tuple[Term, Scale, dict[str, Unit] | None]  # with the units of `numbers_in`
GIVE_RADIANS = {"asin", "acos", "atan", "atan2"}


@dataclass(frozen=True)
class Equation:
    name: str
    role: Role
    entry: Entry
    text: Entry
    tree: syntax.Node
    loop: tuple["Equation", ...] = ()  # those through which it reaches its unknown, in order

    @property
    def is_implicit(self) -> bool:
        return isinstance(self.tree, syntax.Comparison)

    def uses(self) -> dict[str, syntax.Name]:
        names = {item.name: item for item in reversed(syntax.names(self.tree))}
        if self.is_implicit:
            names.pop(self.name, None)
        return dict(reversed(names.items()))

    def needs(self) -> list[str]:
        """What must be defined before it."""
        inside = {self.name, *(item.name for item in self.loop)} if self.loop else set()
        names = (name for item in (self, *self.loop) for name in item.uses())
        return [name for name in dict.fromkeys(names) if name not in inside]


def define(equation: Equation, used: Mapping[str, Declared], scope: Scope) -> Defined:
    file, graph, place = scope.file, scope.assembly.graph, equation.text.locate(0)
    name, scale = equation.entry.owner, file.scale(equation.entry)
    terms = {own: as_checked(item, file, graph) for own, item in used.items()}
    log = _log(equation, terms)
    try:
        if equation.is_implicit:
            term, scale, listed = _implicit(equation, used, scale, log, scope)
        else:
            listed = listed_units(equation, used, file)
            compiler = _compiler(graph, terms, equation, listed, log, Calls(scope))
            term, scale = _explicit(compiler, equation, scale, listed is not None)
    except SpecError as error:  # an earlier slip is likelier to be the cause
        earlier = [item.problem for item in log.questions if item.problem.severity == "error"]
        raise SpecError(earlier[:1] or error.problems) from None
    term = replace(term, step=graph.apply("copy", term.step, location=place))
    file.ledger.conversions |= log.notes.conversions
    log.doubt(log.notes.doubts.values(), place)
    scope.assembly.questions[name] = log.questions
    return term, scale, listed


def _log(equation: Equation, terms: Mapping[str, Term]) -> Log:
    own = {name: terms[name] for name in equation.uses() if name in terms}
    advice = "" if "numbers_in" in equation.entry else _advice(equation, own)
    return Log(Notes(equation.entry.owner), advice)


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


def _advice(equation: Equation, terms: Mapping[str, Term]) -> str:
    units = [f"{name}: {_in_yaml(str(t.unit))}" for name, t in terms.items() if not _is_plain(t)]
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


def _in_yaml(unit: str) -> str:
    return unit if re.fullmatch(r"[^\W_][\w/·^.() -]*", unit) else f'"{unit}"'


def as_checked(item: Declared, file: SpecFile, graph: GraphBuilder) -> Term:
    """A quantity of an imported spec with `units: labels` has to mean its label here."""
    assert item.term
    if item.scale.checked or not file.checked:
        return item.term
    unit, step = parse_unit(str(item.scale.unit)), item.term.step
    # Nothing has checked whether an equation there gives a temperature or a difference.
    sense = Sense(True, is_sure=False) if unit.zero and item.variable is None else None
    return named_term(
        step, Scale(unit, sense=sense), item.term.origin, item.name, graph.estimate(step)
    )


def _compiler(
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
                    "missing-key", message, f"add '{name}: {_in_yaml(str(term.unit))}' to it"
                )
            if term.unit.dimension != unit.dimension:
                message = f"{name} is {term.unit.described}, so it is no number of {str(unit) or 1}"
                raise place.failure(
                    "dimension-mismatch", message, f"list it as {_in_yaml(str(term.unit) or '1')}"
                )
            step = Compiler(graph, context, log).as_number(term, unit, place).step
            angle = unit if unit.has("angle") else PURE
            numbers[name] = Term(step, PURE, max(term.origin, Origin.CONSTANT), fraction=angle)
        return numbers.get(name)

    return Compiler(graph, replace(context, number=number), log)


def _explicit(
    compiler: Compiler, equation: Equation, scale: Scale, is_numbers: bool
) -> tuple[Term, Scale]:
    entry, place, graph = equation.entry, equation.text.locate(0), compiler.graph
    term, name = compiler.term(equation.tree), entry.owner
    if is_numbers or not scale.checked:
        scale = with_kind(scale, entry)
        origin = max(term.origin, Origin.MARKED)
        if is_numbers:
            term = _checked_angle(term, scale.unit, equation, compiler)
        if is_numbers and scale.unit.zero and scale.unit.is_temperature and not scale.sense:
            scale = replace(scale, sense=Sense(True, is_sure=False))  # it may be a rise
        return named_term(
            term.step, scale if scale.checked else Scale(), origin, name, graph.estimate(term.step)
        ), scale
    kind = with_kind(scale if "unit" in entry else replace(scale, unit=term.unit), entry).sense
    if not kind and (term.is_absolute or isinstance(equation.tree, syntax.Name)):
        check_zero(term, scale.unit, place)
    if "unit" in entry and term.origin == Origin.LITERAL and not term.addend:
        step, knob = graph.adjustable("multiply", term.step, 1.0)
        term = Term(
            step, origin=term.origin, addend=Addend(graph.estimate(step), place, knob, False)
        )
    form = term.form
    term, sense = compiler.restated(term, scale if "unit" in entry else None, place, name, kind)
    scale, value = replace(scale, unit=term.unit, sense=sense), graph.estimate(term.step)
    if "unit" in entry:
        term = named_term(term.step, scale, term.origin, name, value)
    elif equation.role == "measurand":
        term = _check_unstated(term, compiler, entry, place)
    if not term.unit.dimension:  # such as Re: a plain number wherever it is used
        term = replace(term, plain=term.unit / term.fraction)
    if form and sense:
        term = replace(term, form=_leaf(name, term.unit, sense, value))
    return term, scale


def _checked_angle(term: Term, unit: Unit, equation: Equation, compiler: Compiler) -> Term:
    """Under `numbers_in`, asin() gives radians whatever the outcome's unit is."""
    nodes = list(syntax.walk(equation.tree))
    calls = {node.function for node in nodes if isinstance(node, syntax.Call)}
    is_converted = any(
        isinstance(node, syntax.Number)
        and math.isclose(node.value * unit.factor, size, rel_tol=2e-3)
        for node in nodes
        for size in (1, math.pi)
    )
    if unit.factor == 1 or not unit.has("angle") or is_converted or not calls & GIVE_RADIANS:
        return term
    step, knob = compiler.graph.adjustable("multiply", term.step, 1.0)
    message = f"the function gives radians, but the outcome is taken as a number of {unit}"
    problem = equation.text.locate(0).warning("ambiguous-unit", message, "multiply it by 180/pi")
    compiler.log.ask(Question(problem, "as written", [("if converted", {knob: 1 / unit.factor})]))
    return replace(term, step=step)


def _leaf(name: str, unit: Unit, sense: Sense, value: float) -> Form:
    if not (unit.zero or unit.is_temperature):
        return ()
    if unit.zero or sense.is_sure:
        # Only a difference in degrees may yet turn out to be a value with a correction.
        is_fixed = sense.is_stated or not unit.zero
        return (
            (Leaf(name, unit.zero, value * unit.factor, replace(sense, is_stated=is_fixed)), 1.0),
        )
    return ((Leaf(name, None, value * unit.factor, hint=sense.is_point), 1.0),)


def _check_unstated(term: Term, compiler: Compiler, entry: Entry, place: Location) -> Term:
    """A measurand with no `unit` would print `P/100` in %, and Re in kg/(h·cP·mm)."""
    unit = term.unit
    dimensional = Unit(tuple(item for item in unit.powers if item[0].dimension))
    term = compiler.convert.checked_factors(term, dimensional, only_exact=True)
    is_stated = unit.label is not None or (len(unit.powers) == 1 and unit.powers[0][1] == 1)
    limits = [
        part.text for key, part in entry.section("conformity").items() if key in ("lower", "upper")
    ]
    has_bare_limit = any(re.fullmatch(r"[^a-df-zA-DF-Z%‰]*", text) for text in limits)
    if unit.is_scaled_number and not is_stated and (has_bare_limit or not unit.share):
        value = compiler.graph.estimate(term.step)
        message = f"{entry.owner} comes out as {value:.6g} {unit}, which is the plain number "
        message += (
            f"{value * unit.factor:.6g}" + f"; its limits are taken in {unit}" * has_bare_limit
        )
        fix = f"give it 'unit: 1' for the plain number, or 'unit: {_in_yaml(str(unit))}'"
        code = "ambiguous-literal" if has_bare_limit else "ambiguous-unit"
        compiler.log.ask(Question(place.warning(code, message, fix)))
    return term


def _implicit(
    equation: Equation, used: Mapping[str, Declared], scale: Scale, log: Log, scope: Scope
) -> Defined:
    graph, residual, name = scope.assembly.graph, GraphBuilder(), equation.entry.owner
    scale, (low, high) = with_kind(scale, equation.entry), equation.entry["bracket"].pair()
    own = scale if scale.checked else Scale()
    # The middle of the bracket says nothing of whether it is a correction.
    sure = replace(own, sense=own.sense or (Sense(True) if own.unit.zero else None))
    middle, file = (low + high) / 2, scope.file
    inner = {equation.name: named_term(residual.variable(middle), sure, Origin.INPUT, name, middle)}
    arguments: list[Term] = []

    def lift(term: Term) -> Term:
        arguments.append(term)
        return replace(term, step=residual.variable(graph.estimate(term.step)))

    inner |= {other: lift(as_checked(item, file, graph)) for other, item in used.items()}
    known, calls = (
        {**used, equation.name: Declared(name, inner[equation.name], scale)},
        Calls(scope, lift),
    )
    for member in equation.loop:
        listed, own_log = listed_units(member, known, file), _log(member, inner)
        own_log = replace(own_log, questions=log.questions)
        compiler = _compiler(residual, inner, member, listed, own_log, calls)
        term, stated = _explicit(compiler, member, file.scale(member.entry), listed is not None)
        inner[member.name], known[member.name] = term, Declared(member.name, term, stated)
    listed = listed_units(equation, known, file)
    numbers = None if listed is None else {equation.name: own.unit, **listed}
    _compiler(residual, inner, equation, numbers, log, calls).term(equation.tree)
    steps = [term.step for term in arguments]
    step = graph.solve(residual, steps, (low, high), equation.text.locate(0))
    origin = max([Origin.CONSTANT, *(term.origin for term in arguments)])
    return named_term(step, own, origin, name, graph.estimate(step)), scale, listed
