"""The spec's functions and units as SymPy objects, and how an expression is printed."""

from collections.abc import Container, Iterator, Mapping
from functools import cache, lru_cache, partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
import sympy
from sympy.printing.str import StrPrinter

from engine.notation.operations import FUNCTIONS
from engine.notation.units import Unit, parse_unit
from engine.support.problems import Refusal

# SymPy has no type annotations, so these names only tell the reader what is meant.
Expression: TypeAlias = Any
Symbol: TypeAlias = Any


class _Functions:
    """SymPy's names, with functions of our own in place of those that it would rewrite."""

    def __getattr__(self, name: str) -> Any:
        return built_in(name) if name in FUNCTIONS else getattr(sympy, name)

    @staticmethod
    def one(unit: Symbol) -> Expression:
        """A difference of one in the unit that `number` has in quotes."""
        return one(unit.name[1:-1])


@cache
def built_in(name: str) -> Any:
    """The SymPy function for a function that any equation may call."""
    operation = FUNCTIONS[name]

    def derivative(call: Expression, x: Symbol) -> Expression:
        if operation.printed:
            return call.args[0].diff(x) * operation.printed(_Functions(), *call.args)
        *test, first, second = call.args
        if operation.relation:
            relation = "<" if operation.relation(np.zeros(()), 1) else ">"
            test = [sympy.Symbol(relation), *call.args]
        return either(*test, first.diff(x), second.diff(x))

    if operation.printed or operation.units in ("if", "extreme"):
        return type(name, (sympy.Function,), {"_eval_derivative": derivative})
    return partial(operation.form, sympy) if operation.form else getattr(sympy, name)


def either(*parts: Expression) -> Expression:
    """A choice, from a relation, its two sides and the two branches."""
    if parts[-1] == parts[-2]:
        return parts[-1]
    return built_in("if")(*parts)


def literal(value: float, unit: str | None = None) -> Expression:
    """A number. With a unit it is a symbol, so that SymPy never parts the two."""
    if unit is None or unit == "1":
        is_whole = value.is_integer() and abs(value) < 1e9
        return sympy.Integer(int(value)) if is_whole else sympy.Float(value)
    if value < 0 and _has_offset(unit):
        # A temperature of −20 °C is not the negative of 20 °C.
        return sympy.Symbol(f"({value:.15g} [{unit}])")
    size = sympy.Symbol(f"{abs(value):.15g} [{unit}]")
    return -size if value < 0 else size


def one(unit: str) -> Expression:
    """A difference of one in a unit, such as 1 [mm] or 1 [delta_degC]."""
    return literal(1.0, difference_in(unit)) if unit else sympy.S.One


def in_unit(number: Expression, unit: str | None) -> Expression:
    """A plain number as a quantity. In °C it counts from 0 °C."""
    if unit is None:
        return number
    return number * one(unit) + (literal(0.0, unit) if _has_offset(unit) else 0)


def difference_in(unit: str) -> str:
    known = _parsed(unit)
    return known.zero.step if known and known.zero else unit


def number_of(quantity: Expression, unit: str) -> Expression:
    """The numerical value of a quantity in a unit."""
    if unit in ("", "1"):
        return quantity
    return built_in("number")(quantity, quoted(unit))


def quoted(text: str) -> Symbol:
    """The quotes keep a unit such as "m" apart from an input of that name."""
    return sympy.Symbol(f"'{text}'" if '"' in text else f'"{text}"')


def derivatives(
    term: Expression, varying: Container[Symbol]
) -> Iterator[tuple[Symbol, Expression]]:
    """The derivative of a term by each of these names that it holds.

    A large model repeats a few forms, such as a*b, so each form is differentiated only once.
    """
    symbols = sorted(term.free_symbols, key=lambda symbol: symbol.name)
    if term.has(sympy.Function):  # The derivative of a call may depend on the names in it.
        yield from ((symbol, term.diff(symbol)) for symbol in symbols if symbol in varying)
        return
    places = [sympy.Symbol(f"#{place:05}") for place in range(len(symbols))]
    form = term.xreplace(dict(zip(symbols, places, strict=True)))
    names = dict(zip(places, symbols, strict=True))
    for place, symbol in names.items():
        if symbol in varying:
            yield symbol, _derivative_of_form(form, place).xreplace(names)


@lru_cache(maxsize=1000)
def _derivative_of_form(form: Expression, place: Symbol) -> Expression:
    return form.diff(place)


def is_longer(expression: Expression, parts: int) -> bool:
    """Whether it has more than so many names, numbers and operations."""
    beyond = islice(sympy.preorder_traversal(expression), parts, None)
    return next(beyond, None) is not None


def is_real(expression: Expression) -> bool:
    """False if SymPy met a division by zero, or the logarithm of a negative number."""
    return not expression.has(sympy.nan, sympy.zoo, sympy.I)


def printed(expression: Expression, renamed: Mapping[Symbol, str]) -> str:
    return str(_Printer(renamed).doprint(expression)).replace("**", "^")


def _has_offset(unit: str) -> bool:
    known = _parsed(unit)
    return bool(known and known.zero and known.zero.offset)


def _parsed(unit: str) -> Unit | None:
    """None for a label that is no unit, which `units: labels` allows."""
    try:
        return parse_unit(unit)
    except Refusal:
        return None


class _Printer(StrPrinter):  # type: ignore[misc]
    def __init__(self, renamed: Mapping[Symbol, str]) -> None:
        super().__init__()
        self._renamed = renamed

    def _print_Symbol(self, symbol: Symbol) -> str:
        return self._renamed.get(symbol, str(symbol.name))

    def _print_Float(self, number: Expression) -> str:
        return f"{float(number):.15g}"

    def _print_Exp1(self, _: Expression) -> str:
        return "exp(1)"

    def _print_Function(self, call: Expression) -> str:
        name = type(call).__name__
        parts = [self._print(argument) for argument in call.args]
        if name == "if":
            parts[:3] = [f"{parts[1]} {parts[0]} {parts[2]}"]
        return f"{'ln' if name == 'log' else name}({', '.join(parts)})"
