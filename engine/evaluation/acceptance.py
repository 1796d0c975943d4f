"""Acceptance limits where u follows the reading (JCGM 106 8.3.3, example 1).

The guard band at the measured value decides this result, but is not the one at the limit.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.evaluation.rows import Evaluated
from engine.model.estimates import Override, estimate
from engine.model.findings import Findings, at_row
from engine.model.parts import Input, Quantity
from engine.support.arrays import Interval

_MOST_STEPS = 30


def turning_points(evaluated: Evaluated, measurand: Quantity, row: int, now: Interval) -> Interval:
    """The values of the measurand at which the decision changes; `now` where they are the same."""
    requirement = evaluated.model.requirements[measurand.name]
    reading = _reading(evaluated, measurand, row)
    if requirement.rule == "simple" or requirement.consumer_risk or reading is None:
        return now
    given = {index: change.of_rows(np.array([row])) for index, change in evaluated.changes.items()}
    has_share = any(amount.share or amount.formulas for amount in requirement.guard_band or ())
    relative = _with_relative_u(evaluated, given, row)
    budget = evaluated.budgets[measurand.name]
    of_factors = math.hypot(
        *(
            contribution
            for item, contribution in zip(budget.inputs, budget.contributions[:, row], strict=True)
            if item.variable in relative and _is_factor(evaluated, item, row)
        )
    )
    if not (has_share or reading[0] in relative or of_factors > at_row(budget.result.u, row) / 2):
        return now
    value = at_row(budget.result.value, row)
    low, high = (
        _turning_point(evaluated, measurand.name, given, reading, side, value, end)
        if math.isfinite(end)
        else end
        for side, end in enumerate(now)
    )
    is_same = (low <= value <= high) == (now[0] <= value <= now[1])
    return (low, high) if low <= high and is_same else now


def _reading(
    evaluated: Evaluated, measurand: Quantity, row: int
) -> tuple[int, float, float] | None:
    """The variable that the measurand most nearly follows, with its value and sensitivity."""
    budget, found = evaluated.budgets[measurand.name], []
    for item, c in zip(budget.inputs, budget.sensitivities[:, row].tolist(), strict=True):
        if item.variable is not None and c:
            x = at_row(evaluated.propagation.inputs[item.name].value, row)
            is_factor = _is_factor(evaluated, item, row)
            is_alike = item.scale.unit.dimension == measurand.scale.unit.dimension
            rank = (not is_factor, c > 0, float(f"{abs(c * x):.2g}"), is_alike)
            found.append((rank, (item.variable, x, c)))
    return max(found, key=lambda pair: pair[0])[1] if found else None


def _is_factor(evaluated: Evaluated, item: Input, row: int) -> bool:
    x, unit = at_row(evaluated.propagation.inputs[item.name].value, row), item.scale.unit
    return not unit.dimension and 0.5 < x * unit.factor < 1.5


def _with_relative_u(evaluated: Evaluated, given: Mapping[int, Override], row: int) -> set[int]:
    own = evaluated.estimates.variables
    moved = {
        index: replace(
            given.get(index, Override()), value=np.array([1.01 * at_row(item.value, row)])
        )
        for index, item in enumerate(own)
    }
    other = estimate(evaluated.model.measurement, moved, Findings(1)).variables
    return {i for i, item in enumerate(own) if at_row(item.u, row) != at_row(other[i].u, 0)}


def _turning_point(
    evaluated: Evaluated,
    name: str,
    given: Mapping[int, Override],
    reading: tuple[int, float, float],
    side: int,
    value: float,
    end: float,
) -> float:
    """By the secant method. `end` stands if there is none."""
    (variable, x, slope), excess, limit = reading, value - end, end
    for _ in range(_MOST_STEPS):
        if not math.isfinite(excess) or not slope:
            return end
        if abs(excess) <= 1e-11 * max(abs(end), abs(value)):
            return limit
        step = -excess / slope
        change = replace(given.get(variable, Override()), value=np.array([x := x + step]))
        there = Evaluated(evaluated.model, {**given, variable: change})
        decided = there.decisions[name]
        limit = (
            math.nan if there.findings.failed()[0] else at_row((decided.low, decided.high)[side], 0)
        )
        excess, earlier = at_row(decided.measured.value, 0) - limit, excess
        slope = (excess - earlier) / step
    return end
