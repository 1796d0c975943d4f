"""Saying where and why an equation has no value, or no derivative, at the estimates."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from engine.methods.gum.linearisation import Linearisation
from engine.model.findings import Findings, at_row
from engine.model.graph.derivatives import live_rows, local_partial
from engine.model.graph.steps import Step
from engine.model.parts import Input, Quantity
from engine.notation.operations import FUNCTIONS
from engine.support.problems import Location, Problem

_SCAN_SIZE = 129
_OFFSETS = np.geomspace(1e-6, 1, 48)


def check_domain(linearisation: Linearisation, findings: Findings) -> None:
    """Record an error for each row in which a reported quantity cannot be evaluated."""
    model, failed = linearisation.model, findings.failed()
    outputs = [item.step for item in model.quantities]
    live = cache(partial(live_rows, model.steps, linearisation.values, outputs))
    for guard in model.guards:
        value = linearisation.value(guard.step)
        is_outside = ((value < guard.low) | (value > guard.high)) & ~failed
        if guard.user is not None and is_outside.any():
            is_outside &= live().get(guard.user, True)
        findings.add(is_outside, guard.problem)
    reported: list[Input | Quantity] = [item for item in model.inputs if item.variable is None]
    for item in (*reported, *(own for own in model.quantities if own.role != "list")):
        undefined = np.isnan(linearisation.value(item.step))
        steep = ~np.isfinite(linearisation.gradient(item.step)).all(axis=0) & ~undefined
        findings.add(undefined & ~failed, partial(_no_value, linearisation, item))
        findings.add(steep & ~failed, partial(_no_derivative, linearisation, item))
    for index, step in enumerate(model.steps):
        if step.operation == "root" and step.location:
            _check_single_root(linearisation, index, step.location, findings)


def _cause(
    linearisation: Linearisation, index: int, row: int, is_bad: Callable[[int], bool]
) -> Step:
    """The first step on the way to `index` that went wrong."""
    while True:
        step = linearisation.model.steps[index]
        arguments = list(step.arguments)
        if step.is_choice:
            first = local_partial(step, (1,), linearisation.values)
            taken = 1 if first is None or at_row(first, row) else 2
            switch_is_bad = np.isnan(at_row(linearisation.values[arguments[0]], row))
            arguments = [arguments[0 if switch_is_bad else taken]]
        earlier = next((argument for argument in arguments if is_bad(argument)), None)
        if earlier is None:
            return step
        index = earlier


def _no_value(linearisation: Linearisation, item: Input | Quantity, row: int) -> Problem:
    values = linearisation.values
    step = _cause(linearisation, item.step, row, lambda index: np.isnan(at_row(values[index], row)))
    location = step.location or item.location
    numbers = [at_row(values[index], row) for index in step.arguments]
    if step.implicit and step.operation == "root":
        return location.error(
            "no-root",
            f"between {step.implicit.low:.6g} and {step.implicit.high:.6g} the equation has no "
            "solution, or several, or a pole",
            "set 'bracket' to a range that holds exactly one solution, and no pole",
        )
    if table := step.table:
        low, high = (f"{end:.12g} {table.unit}".strip() for end in table.x[[0, -1]])
        return location.error(
            "not-finite",
            f"{numbers[0]:.12g} is outside the table {table.name}, which runs from {low} to {high}",
            "check the value and its unit; or extend the table, or give it 'outside: nearest'",
        )
    shown = [f"{number:.6g}" for number in numbers]
    if step.operation == "divide" and numbers[1] == 0:
        cause = "a division by zero"
    elif step.operation == "power":
        cause = f"({shown[0]})^{shown[1]}, which has no finite real value"
    elif step.operation not in FUNCTIONS:
        cause = "a number too large to compute with"
    else:
        cause = f"{step.operation}({', '.join(shown)}), which has no finite real value"
    message = f"at the input values the equation meets {cause}"
    return location.error("not-finite", message, "check the equation and the values in it")


def _no_derivative(linearisation: Linearisation, item: Input | Quantity, row: int) -> Problem:
    steep = {
        index
        for block in linearisation.blocks()
        for index, tangent in enumerate(block.tangents)
        if tangent is not None and not np.isfinite(tangent[:, row % tangent.shape[1]]).all()
    }
    step = _cause(linearisation, item.step, row, steep.__contains__)
    return (step.location or item.location).error(
        "not-finite",
        "at the input values the equation has no finite slope, so there is no sensitivity "
        "coefficient (as for sqrt(x) at 0)",
        "move the estimate off this point, or make the input a constant if it is exact",
    )


def _check_single_root(
    linearisation: Linearisation, index: int, location: Location, findings: Findings
) -> None:
    """Record an error where the bracket holds several roots, as the solver picks one by chance."""
    step = linearisation.model.steps[index]
    assert step.implicit
    low, high = step.implicit.low, step.implicit.high
    root = np.atleast_1d(linearisation.values[index])
    even = np.broadcast_to(np.linspace(low, high, _SCAN_SIZE)[:, None], (_SCAN_SIZE, len(root)))
    # In a wide bracket, the roots may all lie between two of the evenly spaced values.
    close = root + (high - low) * np.r_[_OFFSETS, -_OFFSETS][:, None]
    grid = np.sort(np.clip(np.vstack([even, close]), low, high), axis=0)
    arguments = [np.atleast_1d(linearisation.values[argument]) for argument in step.arguments]
    above = step.implicit.residual(grid, *arguments)
    crossings = ((above[1:] > 0) != (above[:-1] > 0)) & np.isfinite(above[1:] + above[:-1])
    message = "the two sides of the equation cross more than once in the bracket"
    problem = location.error("no-root", message, "narrow 'bracket' to the solution that is meant")
    findings.add((crossings.sum(axis=0) > 1) & ~np.isnan(linearisation.values[index]), problem)
