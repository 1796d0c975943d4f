"""Sensitivity coefficients as formulae: SymPy's derivatives, written in the spec's own syntax.

They are quantity equations, as the user's are: unit conversions do not appear in them.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache, partial
from typing import Any, Protocol, cast

import numpy as np
import sympy
from sympy.printing.str import StrPrinter

from engine.notation.equations import syntax
from engine.notation.operations import FUNCTIONS

_MOST_NODES = 60  # in one term of an equation, and in a derivative
_LARGEST_POWER = 1000  # nested powers beyond this would keep exact arithmetic busy for ever


class Definition(Protocol):
    @property
    def tree(self) -> syntax.Node: ...

    @property
    def names(self) -> Mapping[str, str]: ...  # the model's for each one in the tree

    @property
    def beyond_loop(self) -> tuple[str, ...] | None: ...


class _Functions:
    """SymPy's names, but with functions of our own for those that it would rewrite."""

    def __getattr__(self, name: str) -> Any:
        return _function(name) if name in FUNCTIONS else getattr(sympy, name)


@cache
def _function(name: str) -> Any:
    operation = FUNCTIONS[name]

    def by_symbol(call: Any, x: Any) -> Any:
        if operation.printed:
            return call.args[0].diff(x) * operation.printed(_Functions(), *call.args)
        *test, first, second = call.args
        if operation.relation:
            test = [sympy.Symbol("<" if operation.relation(np.zeros(()), 1) else ">"), *call.args]
        return _either(*test, first.diff(x), second.diff(x))

    if operation.printed or operation.units in ("if", "extreme"):
        return type(name, (sympy.Function,), {"_eval_derivative": by_symbol})
    return partial(operation.form, sympy) if operation.form else getattr(sympy, name)


@cache
def _own_function(name: str, parameters: tuple[str, ...]) -> Any:
    def fdiff(call: Any, argindex: int = 1) -> Any:
        return sympy.Function(f"(∂{name}/∂{parameters[argindex - 1]})")(*call.args)

    return type(name, (sympy.Function,), {"fdiff": fdiff})


def _either(*parts: Any) -> Any:
    """A relation, its two sides, and the two branches."""
    return parts[-1] if parts[-1] == parts[-2] else _function("if")(*parts)


class _TooLong(Exception):
    pass


class Formulae:
    """Derivatives of named quantities by inputs. Intermediates keep their names in them."""

    def __init__(self, definitions: Mapping[str, Definition]) -> None:
        """`definitions` must list each quantity after those it uses."""
        self._definitions = definitions
        self._derivatives: dict[str, dict[str, Any]] = {}

    def derivative(self, quantity: str, by: str) -> str | None:
        """None where the formula is too long to read."""
        if not self._derivatives:
            for name, definition in self._definitions.items():
                self._derivatives[name] = self._total_derivatives(name, definition)
        formula = self._derivatives[quantity].get(by, sympy.S.Zero)
        return None if formula is None else str(_Printer().doprint(formula))

    def _total_derivatives(self, name: str, definition: Definition) -> dict[str, Any]:
        partials = _partials(definition)
        if definition.beyond_loop is not None:  # a formula would have to hold the whole loop
            partials = dict.fromkeys(definition.beyond_loop)
        elif isinstance(definition.tree, syntax.Comparison):
            slope = partials.pop(name)
            partials = {
                other: None if slope is None or own is None else -own / slope
                for other, own in partials.items()
            }
        parts: defaultdict[str, list[Any]] = defaultdict(list)
        for other, own in partials.items():
            for source, inner in self._derivatives.get(other, {other: sympy.S.One}).items():
                parts[source].append(None if own is None or inner is None else own * inner)
        return {source: _readable_sum(terms) for source, terms in parts.items()}


def _partials(definition: Definition) -> dict[str, Any]:
    """The derivative by each name, from only the terms that hold it."""
    tree = definition.tree
    terms = syntax.terms(tree)
    if isinstance(tree, syntax.Comparison):
        terms = ((1, tree.left), (-1, tree.right))
    parts: defaultdict[str, list[Any]] = defaultdict(list)
    for sign, term in terms:
        used = [definition.names.get(name.name) for name in syntax.names(term)]
        try:
            if sum(1 for _ in syntax.walk(term)) > _MOST_NODES:
                raise _TooLong
            expression = sign * to_sympy(term, definition.names)
        except _TooLong:
            expression = None
        for name in dict.fromkeys(filter(None, used)):
            parts[name].append(None if expression is None else expression.diff(sympy.Symbol(name)))
    return {name: _readable_sum(terms) for name, terms in parts.items()}


def _readable_sum(terms: list[Any]) -> Any:
    if any(term is None for term in terms):
        return None
    total = sympy.Add(*terms)
    nodes = zip(range(_MOST_NODES + 1), sympy.preorder_traversal(total), strict=False)
    is_short = sum(1 for _ in nodes) <= _MOST_NODES
    return total if is_short and not total.has(sympy.nan, sympy.zoo, sympy.I) else None


def to_sympy(node: syntax.Node, names: Mapping[str, str], power: float = 1) -> Any:
    """The SymPy expression of a tree. `power` is the exponent that it stands under."""

    def convert(part: syntax.Node) -> Any:
        return to_sympy(part, names, power)

    match node:
        case syntax.Number(value=value, unit=unit):
            if unit not in (None, "1"):
                return (-1 if value < 0 else 1) * sympy.Symbol(f"{abs(value):.15g} [{unit}]")
            is_whole = value.is_integer() and abs(value) < 1e9
            return sympy.Integer(int(value)) if is_whole else sympy.Float(value)
        case syntax.Name():
            return sympy.Symbol(names[node.name]) if node.name in names else sympy.pi
        case syntax.Quoted():
            return sympy.Symbol(node.text)
        case syntax.Sum():
            return sympy.Add(*(sign * convert(term) for sign, term in node.terms))
        case syntax.Product():
            return sympy.Mul(*(convert(factor) ** sign for sign, factor in node.factors))
        case syntax.Power():
            exponent = to_sympy(node.exponent, names)
            size = power * max(abs(float(exponent.as_coeff_Add()[0])), 1)
            if not size <= _LARGEST_POWER:
                raise _TooLong
            return to_sympy(node.base, names, size) ** exponent
        case syntax.OwnCall():
            return _own_function(node.function, node.parameters)(*map(convert, node.arguments))
        case syntax.Call(function="if", arguments=(syntax.Comparison() as test, first, second)):
            parts = map(convert, (test.left, test.right, first, second))
            return _either(sympy.Symbol(test.relation), *parts)
    call = cast(syntax.Call, node)
    function = _function(call.function)
    result, *others = map(convert, call.arguments)
    for other in others:
        result = function(result, other)
    return result if others else function(result)


class _Printer(StrPrinter):  # type: ignore[misc]
    def doprint(self, expression: Any) -> str:
        return str(super().doprint(expression)).replace("**", "^")

    def _print_Float(self, number: Any) -> str:
        return f"{float(number):.15g}"

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_Function(self, call: Any) -> str:
        name = type(call).__name__
        parts = [self._print(argument) for argument in call.args]
        if name == "if":
            parts[:3] = [f"{parts[1]} {parts[0]} {parts[2]}"]
        if name == "number":
            parts[1] = f'"{parts[1]}"'
        return f"{'ln' if name == 'log' else name}({', '.join(parts)})"
