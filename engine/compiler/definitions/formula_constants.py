"""A constant that is a formula. It is exact, and takes the formula's value at the estimates."""

from dataclasses import replace
from functools import partial

from engine.compiler.amounts.formulas import about_plain_fraction, is_with_unit
from engine.compiler.checked import Definition
from engine.compiler.definitions.amount_formulas import gives_unit
from engine.compiler.definitions.equations import define_by_equation
from engine.compiler.names.namespace import Equation
from engine.compiler.scope import Scope
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.making import on_scale
from engine.compiler.tree.nodes import Origin, Source
from engine.documents.specs.entry import Entry
from engine.notation.grammar import syntax
from engine.notation.units import Unit


def define_by_formula(equation: Equation, scope: Scope) -> Definition | None:
    """Returns None if the formula uses a name that is unknown or has an error."""
    entry, unit = equation.entry, scope.file.scale(equation.entry).unit
    entry.refuse("labels", because="as 'value' is no list")
    if unit.powers and scope.file.checked and not unit.zero:
        each = (
            replace(own, tree=_in_unit(own.tree, unit, equation.text, scope))
            for own in equation.interpretations
        )
        equation = replace(equation, interpretations=list(each))
    formula = define_by_equation(equation, scope)
    if formula is None:
        return None
    if formula.elements:
        message = "this formula comes to a list, which a constant's cannot"
        raise equation.text.error("bad-value", message, "move it under 'intermediates'")
    source = Source(
        place=entry.key_location,
        origin=Origin.CONSTANT,
        name=entry.owner,
        value=estimate(formula.node),
        scale=formula.scale,
        is_bare=not (formula.has_units or "unit" in entry),
    )
    source = on_scale(source, formula.scale, source.name)
    return Definition(
        source.name, entry, source, formula.scale, source, has_units=formula.has_units, held=formula
    )


def _in_unit(tree: syntax.Node, unit: Unit, text: Entry, scope: Scope) -> syntax.Node:
    """A term that has no unit is in the constant's, as in any amount."""
    used = {use.name: own for use in syntax.names(tree) if (own := scope.get(use.name))}

    def marked(term: syntax.Node) -> syntax.Node:
        if (
            isinstance(term, syntax.Call)
            and term.function in ("max", "min", "hypot")
            and term.arguments[1:]
        ):
            return replace(term, arguments=tuple(map(marked, term.arguments)))
        if is_with_unit(term, used, partial(gives_unit, scope)):
            return term
        scope.problems.extend(
            own.at(text.location) for own in about_plain_fraction(term, used, unit)
        )
        return syntax.InUnit(term.offset, term, str(unit))

    if isinstance(tree, syntax.Sum):
        return replace(tree, terms=tuple((sign, marked(own)) for sign, own in tree.terms))
    return marked(tree)
