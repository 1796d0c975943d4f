"""Compiling the formulas of amounts and limits, once the quantities that they name are defined."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce

from engine.compiler.building.assembly import Declared, Pending, Scope
from engine.compiler.building.calls import Calls
from engine.compiler.building.definitions import as_checked
from engine.compiler.dimensions.compiler import Compiler, Context
from engine.compiler.dimensions.questions import Log
from engine.compiler.dimensions.terms import Origin, Term, named_term
from engine.notation.equations import syntax
from engine.notation.operations import FUNCTIONS
from engine.notation.units import parse_unit
from engine.notation.units.notes import Notes
from engine.notation.units.scale import DIFFERENCE, Scale
from engine.support.problems import SpecError

_LARGEST_SHARE = 0.2  # a larger factor, as in 0.95*nominal, keeps its sign


def compile_formulas(scope: Scope) -> None:
    assembly = scope.assembly
    while assembly.pending:
        item = assembly.pending.pop(0)
        with item.entry.collecting(assembly.problems):
            item.formula.step = assembly.graph.literal(1.0)  # it stands in if there is an error
            item.formula.step = compiled(item)
            assembly.formulas.append(item.formula.step)


def compiled(item: Pending) -> int:
    graph, entry, file = item.scope.assembly.graph, item.entry, item.scope.file
    terms = {use.name: term for use in syntax.names(item.tree) if (term := _term(item, use))}
    with entry.noting() as notes:
        if item.formula.share is not None:
            (declared,) = (_declared(item, use) for use in syntax.names(item.tree))
            assert declared
            unit = terms[next(iter(terms))].unit if file.checked else declared.scale.unit
            return graph.rescale(
                next(iter(terms.values())).step, item.scale.factor_from(unit, notes)
            )
        log = Log(notes)
        context = Context(terms.get, entry.locate, file.checked, True, call=Calls(item.scope))
        try:
            step = _sum(item, Compiler(graph, context, log))
        except SpecError as error:
            fix = 'write number(value, "degC") for the number of degrees, or kelvin(value)'
            raise SpecError(
                replace(problem, fix=fix) if problem.code == "ambiguous-temperature" else problem
                for problem in error.problems
            ) from None
    item.scope.assembly.problems += [question.problem for question in log.questions]
    return step


def _declared(item: Pending, use: syntax.Name) -> Declared | None:
    found, place = item.scope.find(use.name), item.entry.locate(use.offset)
    if use.name != "value":
        return found
    own = item.owner[0].find(item.owner[1])
    if found and found is not own:
        message = "'value' is the estimate itself here, but also the name of a quantity"
        raise place.failure("bad-name", message, "rename that quantity")
    if own and own.term and own.variable is not None:  # the reading, before any correction
        step = item.scope.assembly.variables[own.variable].step
        own = replace(own, term=(term := replace(own.term, step=step)))
        if own.scale.unit != item.scale.unit and not term.form:  # an instrument's, in its unit
            step = item.scope.assembly.graph.rescale(
                step, own.scale.unit.factor_to(item.scale.unit)
            )
            return replace(own, term=named_term(step, item.scale, Origin.INPUT, "", 1.0))
    return own


def _term(item: Pending, use: syntax.Name) -> Term | None:
    found = _declared(item, use)
    if found is None and syntax.is_pi(use.name) and item.formula.share is None:
        return None
    if found is None:
        raise SpecError([item.scope.unknown_name(use.name, item.entry.locate(use.offset))])
    if found.term is None:
        raise SpecError([])  # its own error is reported
    term = as_checked(found, item.scope.file, item.scope.assembly.graph)
    # How an amount reads a value in degrees says nothing of how the equations do.
    return replace(term, form=tuple((replace(leaf, uses=[]), w) for leaf, w in term.form))


def _sum(item: Pending, compiler: Compiler) -> int:
    """Its terms of plain numbers are in the quantity's unit, and the rest is converted."""
    graph, scale, place = compiler.graph, item.scale, item.entry.locate(0)
    parts = syntax.terms(item.tree)
    is_plain = [not compiler.context.checked or not any(_units(part, item)) for _, part in parts]
    plain, others = (
        tuple(part for part, own in zip(parts, is_plain, strict=True) if own == wanted)
        for wanted in (True, False)
    )
    # The parts of a size are each converted alone, so that none passes through another's unit.
    is_size = not item.is_limit and all(sign > 0 for sign, _ in parts)
    groups = [(part,) for part in others] if is_size else [others]
    steps, is_difference = [], not (item.is_limit and scale.is_position)
    for wanted, chosen in [(True, plain), *((False, group) for group in groups)]:
        if not chosen:
            continue
        tree = syntax.Sum(chosen[0][1].offset, chosen)
        stated = tree if wanted else _with_unit(tree, scale, is_difference, compiler.log.notes)
        term = compiler.term(stated)
        if not wanted:
            if term.unit == scale.unit:  # nothing is converted, so no factor can repeat it
                term = replace(term, factors=((),))
            kind = scale.value_kind if item.is_limit else DIFFERENCE
            term = compiler.restated(term, scale, place, "", kind)[0]
        steps.append(term.step)
    if len(parts) > 1 and not item.is_signed and all(sign > 0 for sign, _ in parts):
        _guard_signs([part for _, part in parts], item, compiler)
    total = reduce(lambda a, b: graph.apply("add", a, b, location=place), steps)
    return graph.apply("copy", total, location=place)


def _guard_signs(parts: list[syntax.Node], item: Pending, compiler: Compiler) -> None:
    """In 35e-6*x + 0.05, a data sheet means the size of x."""
    quiet = Compiler(compiler.graph, compiler.context, Log(Notes()))
    for part in (part for part in parts if isinstance(part, syntax.Product)):
        factors = [quiet.term(factor) for sign, factor in part.factors if sign > 0]
        exact = [term for term in factors if term.origin < Origin.INPUT and not term.unit.dimension]
        share = math.prod(compiler.graph.estimate(term.step) * term.unit.factor for term in exact)
        if 0 < share < _LARGEST_SHARE:
            message = "this term is negative, and so takes from the others"
            fix = "write abs(...) around the quantity, or a share of it as in 2 ppm of x"
            problem = item.entry.locate(part.offset).warning("ambiguous-amount", message, fix)
            compiler.graph.guard(quiet.term(part).step, problem, 0.0)


def _units(node: syntax.Node, item: Pending) -> Iterator[bool]:
    """For each of its leaves, whether it has a unit, or comes from something that has."""
    if isinstance(node, syntax.Name):
        found = _declared(item, node)
        yield found is not None and (bool(found.scale.unit.powers) or found.is_ratio)
    elif isinstance(node, syntax.Number):
        yield bool(node.unit and parse_unit(node.unit).powers)
    elif (
        isinstance(node, syntax.OwnCall)
        and (own := item.scope.function(node.function))
        and own.takes
    ):
        yield "unit" in own.entry
    elif not (isinstance(node, syntax.Call) and node.function == "number"):
        yield isinstance(node, syntax.Call) and FUNCTIONS[node.function].gives_radians
        for child in syntax.children(node):
            yield from _units(child, item)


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
            has_point = any(isinstance(term, syntax.Name) for _, term in node.terms)  # t − 23 °C
            own = partial(_with_unit, scale=scale, is_size=is_size and not has_point, notes=notes)
            return replace(node, terms=tuple((sign, own(term)) for sign, term in node.terms))
        case syntax.Call() if FUNCTIONS[node.function].units in ("extreme", "common"):
            parts = (_with_unit(part, scale, is_size, notes) for part in node.arguments)
            return replace(node, arguments=tuple(parts))
    return node
