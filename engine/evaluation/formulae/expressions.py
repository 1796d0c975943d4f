"""The syntax tree of an equation as a SymPy expression."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import cast

import sympy

from engine.evaluation.formulae.steps import MOST_PARTS, Steps
from engine.evaluation.formulae.symbols import (
    Expression,
    built_in,
    either,
    in_unit,
    literal,
    number_of,
    quoted,
)
from engine.notation.grammar import syntax

_LARGEST_POWER = 1000  # Nested powers beyond this would keep exact arithmetic busy for ever.
_PARTS_OF_A_PIECE = 20  # In a long term, a piece with more parts than this becomes a step.
_MOST_FACTORS = 10  # A long product is taken in groups of this many factors.


@dataclass(frozen=True)
class Context:
    """What the names and the calls in one equation stand for."""

    steps: Steps
    call: Callable[[syntax.OwnCall, "Context"], Expression]
    prefix: str  # The model puts this before each name of the equation's file.
    quantity: Callable[[str], Expression]
    # In an equation for numbers, this gives the number that a name stands for.
    number: Callable[[str], Expression] | None = None
    converts: bool = True  # It is False under `units: labels`.
    drops_units: bool = False  # If so, 20 [mL] is written as the plain number 20.
    is_long: bool = False  # If so, the term in hand is cut into steps.

    def for_quantities(self) -> "Context":
        """For arguments that are quantities even in an equation for numbers."""
        return replace(self, number=None)


def terms_of(tree: syntax.Node, context: Context) -> list[Expression]:
    """The terms of a sum, with their signs. LEFT = RIGHT is taken as LEFT − RIGHT."""
    terms = syntax.terms(tree)
    if isinstance(tree, syntax.Comparison):
        terms = ((1, tree.left), (-1, tree.right))
    return [
        sign * _converted(term, replace(context, is_long=_is_longer(term, MOST_PARTS)))
        for sign, term in terms
    ]


def expression_of(node: syntax.Node, context: Context, power: float = 1) -> Expression:
    """A part of an equation. `power` is the exponent that it stands under."""
    if context.is_long and _is_longer(node, _PARTS_OF_A_PIECE):
        return context.steps.add(sympy.Add(*terms_of(node, context)))
    return _converted(node, context, power)


def _is_longer(node: syntax.Node, parts: int) -> bool:
    return next(islice(syntax.walk(node), parts, None), None) is not None


def _converted(node: syntax.Node, context: Context, power: float = 1) -> Expression:
    def part(child: syntax.Node) -> Expression:
        return expression_of(child, context, power)

    match node:
        case syntax.Number():
            return literal(node.value, None if context.drops_units else node.unit)
        case syntax.InUnit():
            return in_unit(part(node.number), None if context.drops_units else node.unit)
        case syntax.Name():
            return (context.number or context.quantity)(node.name)
        case syntax.Sum():
            return sympy.Add(*(sign * part(term) for sign, term in node.terms))
        case syntax.Product():
            return _product([part(factor) ** sign for sign, factor in node.factors], context)
        case syntax.Power():
            return _power(node, context, power)
        case syntax.OwnCall():
            return context.call(node, context)
        case syntax.Call(function="if", arguments=(syntax.Comparison() as test, first, second)):
            parts = map(part, (test.left, test.right, first, second))
            return either(sympy.Symbol(test.relation), *parts)
        case syntax.Call(function="number", arguments=(argument, syntax.Quoted() as unit)):
            quantity = expression_of(argument, context.for_quantities())
            return built_in("number")(quantity, quoted(unit.text))
        case syntax.Call(function="kelvin", arguments=(argument,)) if context.number:
            temperature = expression_of(argument, context.for_quantities())
            return number_of(built_in("kelvin")(temperature), "K")
    call = cast(syntax.Call, node)
    function = built_in(call.function)
    result, *others = map(part, call.arguments)
    if not others:
        return function(result)
    for other in others[:-1]:
        result = function(result, other)
        if context.is_long:
            result = context.steps.add(result)
    return function(result, others[-1])


def _product(factors: list[Expression], context: Context) -> Expression:
    while context.is_long and len(factors) > _MOST_FACTORS:
        starts = range(0, len(factors), _MOST_FACTORS)
        groups = [factors[start : start + _MOST_FACTORS] for start in starts]
        factors = [context.steps.add(sympy.Mul(*group)) for group in groups]
    return sympy.Mul(*factors)


def _power(node: syntax.Power, context: Context, power: float) -> Expression:
    exponent = expression_of(node.exponent, context)
    size = power * max(abs(float(exponent.as_coeff_Add()[0])), 1)
    if size <= _LARGEST_POWER:
        return expression_of(node.base, context, size) ** exponent
    return context.steps.add(expression_of(node.base, context)) ** exponent
