"""Derivatives: SymPy's of each operation, joined by the chain rule.

That keeps the cost in proportion to the equation. It also leaves `x*y/x` its pole, which SymPy
would cancel.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.graph.steps import Step
from engine.operations import CHOICES, VALUES, Function


def local_partial(step: Step, positions: tuple[int, ...], values: Sequence[Array]) -> Array | None:
    """A step's derivative by its own arguments, or None where that is identically zero."""
    if step.operation == "solution":
        return np.array(1.0) if positions == (1,) else None
    if not step.arguments or step.implicit:
        return None
    return _partial(step.operation, positions, [values[index] for index in step.arguments])


def chain(step: Step, values: Sequence[Array], tangents: Sequence[Array | None]) -> Array | None:
    """The chain rule for one step: Σ ∂step/∂argument · tangent. None stands for zero."""
    total = None
    for position, index in enumerate(step.arguments):
        tangent = tangents[index]
        slope = None if tangent is None else local_partial(step, (position,), values)
        if tangent is None or slope is None:
            continue
        term = slope * tangent
        if step.operation in CHOICES:  # the branch not taken may have no value
            term = np.where(slope == 0, 0.0, term)
        total = term if total is None else total + term
    return total


def differentiate(
    steps: Sequence[Step], values: Sequence[Array], seeds: dict[int, Array]
) -> list[Array | None]:
    """Every step's derivative, given those of the steps in `seeds`."""
    tangents: list[Array | None] = []
    for index, step in enumerate(steps):
        tangent, seed = chain(step, values, tangents), seeds.get(index)
        if seed is not None:
            tangent = seed if tangent is None else tangent + seed
        tangents.append(tangent)
    return tangents


def _partial(
    operation: str, positions: tuple[int, ...], arguments: Sequence[Array]
) -> Array | None:
    """The derivative by the arguments at `positions`, or None where it is identically zero."""
    if operation in CHOICES:
        if positions not in ((1,), (2,)):
            return None
        first = np.where(CHOICES[operation](arguments[0], 0), 1.0, 0.0)
        if operation in ("min", "max"):  # at a tie, the mean of the two slopes, as for abs
            first = np.where(arguments[0] == 0, 0.5, first)
        return first if positions == (1,) else 1 - first
    if operation == "abs":
        return np.sign(arguments[0]) if len(positions) == 1 else None
    rule = _rule(operation, tuple(sorted(positions)))
    if rule is None:
        return None
    result = np.asarray(rule(*arguments))
    if operation == "hypot":
        return np.where((arguments[0] == 0) & (arguments[1] == 0), 0.0, result)
    if operation == "power" and not any(positions):
        # The third derivative of x^2 is zero at x = 0 too, where the rule gives 0/0.
        return np.where(np.isin(arguments[1], range(len(positions))), 0.0, result)
    return result


@cache
def _rule(operation: str, positions: tuple[int, ...]) -> Function | None:
    derivative = _derivative(operation, positions)
    return None if derivative == 0 else _on_arrays(derivative)


@cache
def _derivative(operation: str, positions: tuple[int, ...]) -> Any:
    import sympy

    a, b = sympy.symbols("a b")
    if positions:
        derivative = _derivative(operation, positions[:-1]).diff((a, b)[positions[-1]])
        # SymPy leaves b*a^b/a, which has no value at a = 0.
        return sympy.powsimp(derivative) if operation == "power" else derivative
    forms: dict[str, Callable[[], Any]] = {
        "add": lambda: a + b,
        "subtract": lambda: a - b,
        "multiply": lambda: a * b,
        "divide": lambda: a / b,
        "negate": lambda: -a,
        "copy": lambda: a,
        "power": lambda: a**b,
        "log10": lambda: sympy.log(a, 10),
        "log2": lambda: sympy.log(a, 2),
        "atan2": lambda: sympy.atan2(a, b),
        "hypot": lambda: sympy.sqrt(a**2 + b**2),
    }
    return forms[operation]() if operation in forms else getattr(sympy, operation)(a)


def _on_arrays(expression: Any) -> Function:
    """A function of the arguments a and b. `lambdify` would cut constants to 15 digits."""
    if expression.is_number:
        constant = np.array(float(expression))
        return lambda *arguments: constant
    if expression.is_Symbol:
        position = "ab".index(expression.name)
        return lambda *arguments: arguments[position]
    parts = [_on_arrays(part) for part in expression.args]
    joiners: dict[str, Callable[..., Any]] = {
        "Add": lambda *terms: sum(terms),
        "Mul": lambda *factors: math.prod(factors),
        "Pow": np.power,
        "log": np.log,
    }
    name = type(expression).__name__
    join = joiners.get(name) or VALUES[name]
    return lambda *arguments: join(*(part(*arguments) for part in parts))
