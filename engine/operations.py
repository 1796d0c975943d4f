"""The elementary operations: their values on arrays, and their derivatives from SymPy.

Differentiating one operation at a time, and joining the results by the chain rule, keeps the
cost in proportion to the equation. It also leaves `x*y/x` its pole, which SymPy would cancel.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from engine.arrays import Array

Function = Callable[..., Array]

LINEAR = frozenset({"add", "subtract", "negate", "copy"})
# These pick their second or third argument by the sign of the first.
CHOICES: dict[str, Callable[[Array, float], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "min": operator.lt,
    "max": operator.gt,
}


def _choice(relation: Callable[[Array, float], Any]) -> Function:
    def choose(switch: Array, first: Array, second: Array) -> Array:
        return np.where(np.isnan(switch), np.nan, np.where(relation(switch, 0), first, second))

    return choose


VALUES: dict[str, Function] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "negate": np.negative,
    "copy": np.asarray,
    "power": np.power,
    "ln": np.log,
    **{
        name: getattr(np, name)
        for name in (
            *("sqrt", "exp", "log10", "log2", "abs", "hypot"),
            *("sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"),
        )
    },
    **{name: _choice(relation) for name, relation in CHOICES.items()},
}
