"""SymPy's derivative of each operation, as a function of arrays.

Importing SymPy takes longer than a whole budget, so its answers are kept in rules.json. A test
checks that file against SymPy, and `python -m engine.model.graph.rules` writes it anew.
"""

import json
import math
from collections.abc import Callable
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from engine.notation.operations import OPERATIONS, Function, Operation

# A number, the argument "a" or "b", or a function's name and its arguments.
Tree: TypeAlias = "float | str | list[Any]"

_RULES_FILE = Path(__file__).with_suffix(".json")
_HIGHEST_ORDER = 3  # The note to GUM 5.1.2 needs third derivatives.
_JOINERS: dict[str, Callable[..., Any]] = {
    "Add": lambda first, *terms: sum(terms, first),
    "Mul": lambda first, *factors: math.prod(factors, start=first),
    "Pow": np.power,
    "log": np.log,
}


@cache
def rule(name: str, by: str) -> Function | None:
    """The derivative by arguments such as "abb", or None where it is identically zero."""
    tree = kept().get(f"{name} {by}")
    if tree is None:
        tree = derive(OPERATIONS[name], by)
    return None if tree == 0 else on_arrays(tree)


@cache
def kept() -> dict[str, Tree]:
    return dict(json.loads(_RULES_FILE.read_text(encoding="utf-8")))


def derive_all() -> dict[str, Tree]:
    return {
        f"{operation.name} {by}": derive(operation, by)
        for operation in OPERATIONS.values()
        if not (operation.relation or operation.slope)
        and operation.units not in ("if", "change", "gauge")
        for order in range(1, _HIGHEST_ORDER + 1)
        for by in map("".join, combinations_with_replacement(_arguments(operation), order))
    }


def derive(operation: Operation, by: str) -> Tree:
    import sympy

    symbols = [sympy.Symbol(name) for name in _arguments(operation)]
    form = operation.form
    derivative = form(sympy, *symbols) if form else getattr(sympy, operation.name)(*symbols)
    for name in by:
        derivative = derivative.diff(sympy.Symbol(name))
        if operation.name == "power":  # SymPy leaves b*a^b/a, which has no value at a = 0
            derivative = sympy.powsimp(derivative)
    return _tree(derivative)


def on_arrays(tree: Tree) -> Function:
    """The tree as a function of arrays. SymPy's `lambdify` would cut constants to 15 digits."""
    if isinstance(tree, str):
        position = "ab".index(tree)
        return lambda *arguments: arguments[position]
    if not isinstance(tree, list):
        constant = np.array(tree)
        return lambda *arguments: constant
    join = _JOINERS.get(tree[0]) or OPERATIONS[tree[0]].value
    parts = list(map(on_arrays, tree[1:]))
    return lambda *arguments: join(*(part(*arguments) for part in parts))


def _arguments(operation: Operation) -> str:
    if operation.arity:
        return "ab"[: operation.arity[0]]
    return "a" if operation.name in ("negate", "copy") else "ab"


def _tree(expression: Any) -> Tree:
    if expression.is_number:
        return float(expression)
    if expression.is_Symbol:
        return str(expression.name)
    return [type(expression).__name__, *map(_tree, expression.args)]


if __name__ == "__main__":
    _lines = (f"{json.dumps(key)}: {json.dumps(tree)}" for key, tree in derive_all().items())
    _RULES_FILE.write_text("{\n" + ",\n".join(_lines) + "\n}\n", encoding="utf-8")
