"""Finding the largest u that each input may have, with the others held, for U to meet a target."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.compiler.amounts.standalone import read_size
from engine.compiler.model import Model
from engine.evaluation.result.records import MeasurandResult, Target
from engine.evaluation.rows import Evaluated
from engine.model.override import Override
from engine.notation.grammar.amount import Amount
from engine.notation.grammar.syntax import canonical
from engine.notation.units.notes import Notes
from engine.support.problems import Location, Problem, Refusal, listing, located, quoted

_GRID, _PASSES = 101, 5


def read_targets(
    texts: Sequence[str],
    model: Model,
    results: Mapping[str, MeasurandResult],
    warnings: list[Problem],
) -> dict[str, Amount]:
    scales = {item.name: item.scale for item in model.measurement.measurands}
    found = {}
    for text in texts:
        with located(place := Location("--target", source=text)):
            match = re.fullmatch(r"\s*U ?\( ?(.+?) ?\) ?<?=(.+)", text)
            if match and canonical(match[1]) in model.needs.optional.keys() - scales.keys():
                continue  # This point has no such result.
            if match is None or (name := canonical(match[1])) not in scales or name in found:
                forms = listing((f'"U({measurand})=4 %"' for measurand in scales), "or", 3)
                message = f"{quoted(text)} is not the one target of a measurand"
                raise Refusal(
                    "bad-value", message, f"write it as {forms}" if scales else "remove it"
                )
            notes, value = Notes(name), results[name].value
            found[name] = read_size(match[2], scales[name], notes, value, model.measurement, name)
            warnings += [doubt.at(place) for doubt in notes.doubts.values()]
    return found


def target_of(name: str, amount: Amount, result: MeasurandResult, evaluated: Evaluated) -> Target:
    goal = amount.at(np.array(result.value), evaluated.known).item()
    if not goal >= 0:
        message = f"the target for {name} is negative, or has no value"
        raise Location("--target").failure("bad-value", message, "abs(...) gives a size")
    needed: dict[str, float | None] = {}
    for item in evaluated.budgets[name].inputs:
        line = result.budget[item.name]
        if not line.sensitivity:
            # This input cannot move U, so either any u meets the target or none does.
            is_met = goal >= result.U
            if not is_met:
                needed[item.name] = None
        elif item.variable is None:
            # A curve gives this input's u, so solve directly with k and the other terms held.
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
    """Return the largest u of the variable for which U meets the goal, or None if none does.

    The search uses ever finer grids, because U need not rise with u: inputs may be correlated, and
    k follows ν_eff.
    """
    model = replace(evaluated.model, requirements={})
    low, high = 0.0, ceiling
    rows = np.zeros(_GRID, int)
    given = {index: change.of_rows(rows) for index, change in evaluated.changes.items()}
    override = given.get(variable, Override())
    for _ in range(_PASSES):
        u = np.linspace(low, high, _GRID)
        amounts = dict(override.amounts)
        amounts.pop(None, None)
        change = replace(override, u={**override.u, None: u}, amounts=amounts)
        expanded = Evaluated(model, {**given, variable: change}, _GRID).expanded(name)
        if not (meets := expanded <= goal * (1 + 1e-12)).any():
            return None
        last = int(np.flatnonzero(meets)[-1])
        low, high = float(u[last]), float(u[min(last + 1, _GRID - 1)])
    return low
