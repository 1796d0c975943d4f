"""One equation as the quantity that it defines: its unit, its kind, and what it leaves to ask."""

import re
from collections.abc import Mapping
from dataclasses import replace

from engine.compiler.building.assembly import Declared, Equation, Scope
from engine.compiler.building.calls import Calls
from engine.compiler.building.numbers_in import (
    checked_angle,
    compiler_of,
    in_yaml,
    listed_units,
    numbers_advice,
)
from engine.compiler.dimensions.compiler import Compiler
from engine.compiler.dimensions.positions import Form, Leaf
from engine.compiler.dimensions.questions import Log, Question
from engine.compiler.dimensions.scales import check_zero
from engine.compiler.dimensions.terms import Addend, Origin, Term, named_term
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile, with_kind
from engine.model.graph.builder import GraphBuilder
from engine.notation.equations import syntax
from engine.notation.units import Unit, parse_unit
from engine.notation.units.notes import Notes
from engine.notation.units.scale import Scale, ValueKind
from engine.support.problems import Location, SpecError

Defined = tuple[Term, Scale, dict[str, Unit] | None]  # with the units of `numbers_in`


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
            compiler = compiler_of(graph, terms, equation, listed, log, Calls(scope))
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
    advice = "" if "numbers_in" in equation.entry else numbers_advice(equation, own)
    return Log(Notes(equation.entry.owner), advice)


def as_checked(item: Declared, file: SpecFile, graph: GraphBuilder) -> Term:
    """A quantity of an imported spec with `units: labels` has to mean its label here."""
    assert item.term
    if item.scale.checked or not file.checked:
        return item.term
    unit, step = parse_unit(str(item.scale.unit)), item.term.step
    # Nothing has checked whether an equation there gives a temperature or a difference.
    value_kind = ValueKind(True, is_sure=False) if unit.zero and item.variable is None else None
    return named_term(
        step, Scale(unit, value_kind=value_kind), item.term.origin, item.name, graph.estimate(step)
    )


def _explicit(
    compiler: Compiler, equation: Equation, scale: Scale, is_numbers: bool
) -> tuple[Term, Scale]:
    entry, place, graph = equation.entry, equation.text.locate(0), compiler.graph
    term, name = compiler.term(equation.tree), entry.owner
    if is_numbers or not scale.checked:
        scale = with_kind(scale, entry)
        origin = max(term.origin, Origin.MARKED)
        if is_numbers:
            term = checked_angle(term, scale.unit, equation, compiler)
            scale = scale.of_outcome()
        return named_term(
            term.step, scale if scale.checked else Scale(), origin, name, graph.estimate(term.step)
        ), scale
    kind = with_kind(scale if "unit" in entry else replace(scale, unit=term.unit), entry).value_kind
    if not kind and (term.is_absolute or isinstance(equation.tree, syntax.Name)):
        check_zero(term, scale.unit, place)
    if "unit" in entry and term.origin == Origin.LITERAL and not term.addend:
        step, knob = graph.adjustable("multiply", term.step, 1.0)
        term = Term(
            step, origin=term.origin, addend=Addend(graph.estimate(step), place, knob, False)
        )
    form = term.form
    term, value_kind = compiler.restated(
        term, scale if "unit" in entry else None, place, name, kind
    )
    scale, value = replace(scale, unit=term.unit, value_kind=value_kind), graph.estimate(term.step)
    if "unit" in entry:
        term = named_term(term.step, scale, term.origin, name, value)
    elif equation.role == "measurand":
        term = _check_unstated(term, compiler, entry, place)
    if not term.unit.dimension:  # such as Re: a plain number wherever it is used
        term = replace(term, plain=term.unit / term.fraction)
    if form and value_kind:
        term = replace(term, form=_leaf(name, term.unit, value_kind, value))
    return term, scale


def _leaf(name: str, unit: Unit, value_kind: ValueKind, value: float) -> Form:
    if not (unit.zero or unit.is_temperature):
        return ()
    if unit.zero or value_kind.is_sure:
        # Only a difference in degrees may yet turn out to be a value with a correction.
        is_fixed = value_kind.is_stated or not unit.zero
        return (
            (
                Leaf(name, unit.zero, value * unit.factor, replace(value_kind, is_stated=is_fixed)),
                1.0,
            ),
        )
    return ((Leaf(name, None, value * unit.factor, hint=value_kind.is_position), 1.0),)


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
        fix = f"give it 'unit: 1' for the plain number, or 'unit: {in_yaml(str(unit))}'"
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
    sure = replace(own, value_kind=own.value_kind or (ValueKind(True) if own.unit.zero else None))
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
        compiler = compiler_of(residual, inner, member, listed, own_log, calls)
        term, stated = _explicit(compiler, member, file.scale(member.entry), listed is not None)
        inner[member.name], known[member.name] = term, Declared(member.name, term, stated)
    listed = listed_units(equation, known, file)
    numbers = None if listed is None else {equation.name: own.unit, **listed}
    compiler_of(residual, inner, equation, numbers, log, calls).term(equation.tree)
    steps = [term.step for term in arguments]
    step = graph.solve(residual, steps, (low, high), equation.text.locate(0))
    origin = max([Origin.CONSTANT, *(term.origin for term in arguments)])
    return named_term(step, own, origin, name, graph.estimate(step)), scale, listed
