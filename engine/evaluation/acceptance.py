"""Acceptance limits for a result whose u depends on the reading (JCGM 106 8.3.3, example 1).

The guard band at the measured value decides the present result. A result at the limit would have a
different guard band, so the acceptance limits have to be searched for.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.evaluation.rows import Evaluated
from engine.model.estimates import estimate
from engine.model.findings import Findings, at_row
from engine.model.override import Override
from engine.model.parts import Input, Quantity
from engine.support.arrays import Interval

_MOST_STEPS = 30


def turning_points(
    evaluated: Evaluated, measurand: Quantity, row: int, acceptance: Interval
) -> Interval:
    """Return the values of the measurand at which the decision changes.

    `acceptance` is the interval that the guard band at the measured value gives. It is returned
    unchanged if the band does not follow the reading, or if the limits found would contradict the
    decision.
    """
    requirement = evaluated.model.requirements[measurand.name]
    reading = _reading(evaluated, measurand, row)
    if requirement.rule == "simple" or requirement.consumer_risk or reading is None:
        return acceptance
    given = {index: change.of_rows(np.array([row])) for index, change in evaluated.changes.items()}
    has_share = any(amount.share or amount.formulas for amount in requirement.guard_band or ())
    relative = _with_relative_u(evaluated, given, row)
    budget = evaluated.budgets[measurand.name]
    u_from_factors = math.hypot(
        *(
            contribution
            for item, contribution in zip(budget.inputs, budget.contributions[:, row], strict=True)
            if item.variable in relative and _is_factor(evaluated, item, row)
        )
    )
    if not (
        has_share or reading[0] in relative or u_from_factors > at_row(budget.result.u, row) / 2
    ):
        return acceptance
    value = at_row(budget.result.value, row)
    low, high = (
        _turning_point(evaluated, measurand.name, given, reading, side, value, end)
        if math.isfinite(end)
        else end
        for side, end in enumerate(acceptance)
    )
    is_same_decision = (low <= value <= high) == (acceptance[0] <= value <= acceptance[1])
    return (low, high) if low <= high and is_same_decision else acceptance


def _reading(
    evaluated: Evaluated, measurand: Quantity, row: int
) -> tuple[int, float, float] | None:
    """Return the index, value and sensitivity of the variable that is taken for the reading.

    The reading is the variable that the measurand follows most nearly. The result is None if the
    measurand is sensitive to no variable.
    """
    budget, candidates = evaluated.budgets[measurand.name], []
    for item, c in zip(budget.inputs, budget.sensitivities[:, row].tolist(), strict=True):
        if item.variable is not None and c:
            x = at_row(evaluated.propagation.inputs[item.name].value, row)
            is_factor = _is_factor(evaluated, item, row)
            has_same_dimension = item.scale.unit.dimension == measurand.scale.unit.dimension
            rank = (not is_factor, c > 0, float(f"{abs(c * x):.2g}"), has_same_dimension)
            candidates.append((rank, (item.variable, x, c)))
    return max(candidates, key=lambda pair: pair[0])[1] if candidates else None


def _is_factor(evaluated: Evaluated, item: Input, row: int) -> bool:
    """Return whether the input looks like a correction factor: a pure number near 1."""
    x, unit = at_row(evaluated.propagation.inputs[item.name].value, row), item.scale.unit
    return not unit.dimension and 0.5 < x * unit.factor < 1.5


def _with_relative_u(evaluated: Evaluated, given: Mapping[int, Override], row: int) -> set[int]:
    """Return the indices of the variables whose u changes when all values are raised by 1 %."""
    variables = evaluated.estimates.variables
    moved = {
        index: replace(
            given.get(index, Override()), value=np.array([1.01 * at_row(item.value, row)])
        )
        for index, item in enumerate(variables)
    }
    after_move = estimate(evaluated.model.measurement, moved, Findings(1)).variables
    return {
        i for i, item in enumerate(variables) if at_row(item.u, row) != at_row(after_move[i].u, 0)
    }


def _turning_point(
    evaluated: Evaluated,
    name: str,
    given: Mapping[int, Override],
    reading: tuple[int, float, float],
    side: int,
    value: float,
    end: float,
) -> float:
    """Return the acceptance limit on one side (0 is lower, 1 is upper), by the secant method.

    The reading is moved until the measurand equals its own acceptance limit. If the search fails,
    the starting limit `end` is returned.
    """
    variable, x, slope = reading
    excess = value - end
    limit = end
    for _ in range(_MOST_STEPS):
        if not math.isfinite(excess) or not slope:
            return end
        if abs(excess) <= 1e-11 * max(abs(end), abs(value)):
            return limit
        step = -excess / slope
        x += step
        change = replace(given.get(variable, Override()), value=np.array([x]))
        trial = Evaluated(evaluated.model, {**given, variable: change})
        decided = trial.decisions[name]
        if trial.findings.failed()[0]:
            limit = math.nan
        else:
            limit = at_row((decided.low, decided.high)[side], 0)
        previous_excess = excess
        excess = at_row(decided.measured.value, 0) - limit
        slope = (excess - previous_excess) / step
    return end
