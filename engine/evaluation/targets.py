"""How good each input must be, alone, for U to meet a target."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.compiler.model import Model
from engine.evaluation.result.records import MeasurandResult, Target
from engine.evaluation.rows import Evaluated
from engine.model.estimates import Override
from engine.notation.equations.syntax import canonical
from engine.notation.units.amounts import Amount, parse_amount
from engine.notation.units.notes import Notes
from engine.support.problems import Location, Refusal, listing, located, quoted

_GRID, _PASSES = 101, 5


def read_targets(texts: Sequence[str], model: Model) -> dict[str, Amount]:
    scales, found = {item.name: item.scale for item in model.measurement.measurands}, {}
    for text in texts:
        with located(Location("--target", source=text)):
            match = re.fullmatch(r"\s*U ?\( ?(.+?) ?\) ?<?=(.+)", text)
            if match is None or (name := canonical(match[1])) not in scales or name in found:
                forms = listing((f'"U({own})=4 %"' for own in scales), "or", 3)
                message = f"{quoted(text)} is not the one target of a measurand"
                raise Refusal(
                    "bad-value", message, f"write it as {forms}" if scales else "remove it"
                )
            found[name] = parse_amount(match[2], scales[name], Notes())
    return found


def target_of(name: str, amount: Amount, result: MeasurandResult, evaluated: Evaluated) -> Target:
    goal, needed = float(amount.at(np.array(result.value))), dict[str, float | None]()
    for item in evaluated.budgets[name].inputs:
        line = result.budget[item.name]
        if not line.sensitivity:
            needed |= {} if goal >= result.U else {item.name: None}  # any u will do, or none
        elif item.variable is None:  # a curve gives its u, so k and the rest are held
            room = (goal / result.k) ** 2 - result.u**2 + line.contribution**2
            is_possible = room >= 0 and goal >= (result.cmc or 0)
            needed[item.name] = math.sqrt(room) / abs(line.sensitivity) if is_possible else None
        else:
            ceiling = 2 * (goal / min(result.k, 1) + result.u) / abs(line.sensitivity) + line.u
            needed[item.name] = _largest_u(name, item.variable, goal, ceiling, evaluated)
    return Target(goal, needed)


def _largest_u(
    name: str, variable: int, goal: float, ceiling: float, evaluated: Evaluated
) -> float | None:
    """By ever finer grids: with correlations, and as k follows ν_eff, U need not rise with u."""
    model, low, high = replace(evaluated.model, requirements={}), 0.0, ceiling
    rows = np.zeros(_GRID, int)
    given = {index: change.of_rows(rows) for index, change in evaluated.changes.items()}
    own = given.get(variable, Override())
    for _ in range(_PASSES):
        u = np.linspace(low, high, _GRID)
        change = replace(own, u={**own.u, None: u}, relative=own.relative - {None})
        expanded = Evaluated(model, {**given, variable: change}, _GRID).expanded(name)
        if not (meets := expanded <= goal * (1 + 1e-12)).any():
            return None
        last = int(np.flatnonzero(meets)[-1])
        low, high = float(u[last]), float(u[min(last + 1, _GRID - 1)])
    return low
