"""Samples that are read below their curve's limits, and those limits in a measurand's unit."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from engine.methods.gum.linearisation import Linearisation
from engine.methods.gum.propagation import Budget
from engine.model.findings import Findings, at_row
from engine.model.graph.steps import evaluate_with
from engine.model.parts import Input, Quantity
from engine.support.arrays import Array
from engine.support.problems import Problem


@dataclass(frozen=True)
class Detections:
    status: NDArray[np.str_]  # empty above both limits
    detection_limit: Array
    quantification_limit: Array


def detections(
    measurand: Quantity, budget: Budget, point: Linearisation, findings: Findings
) -> Detections | None:
    """None if it rests on no curve with limits. A subtracted reading is taken for a blank."""
    read = {
        item.name: (item.reading.x, item.reading.limits, c)
        for item, c in zip(budget.inputs, budget.sensitivities, strict=True)
        if item.reading and item.reading.limits
    }
    if not read:
        return None
    has_sample = np.any([c > 0 for _, _, c in read.values()], axis=0)
    is_blank = {item: has_sample & (c < 0) for item, (_, _, c) in read.items()}
    below, carried = [], []
    for which in (0, 1):
        fixed = {x: np.where(is_blank[item], 0.0, own[which]) for item, (x, own, _) in read.items()}
        carried.append(_value_with(fixed, measurand.step, point))
        under = [
            is_blank[item] | (point.value(x) < own[which]) for item, (x, own, _) in read.items()
        ]
        below.append(np.all(under, axis=0) & np.isfinite(carried[-1]))
    has_blank = np.any(list(is_blank.values()), axis=0)  # which may leave less than was read
    below[0] |= below[1] & has_blank & (point.value(measurand.step) < carried[0])
    for item in (item for item in budget.inputs if item.name in read):
        x, own, _ = read[item.name]
        is_low = (point.value(x) < own[0]) & ~is_blank[item.name]
        findings.add(is_low, partial(_warning, item, point.value(x), own[0]))
    return Detections(np.select(below, ["below-detection", "below-quantification"], ""), *carried)


def _value_with(fixed: Mapping[int, Array], output: int, point: Linearisation) -> Array:
    with np.errstate(all="ignore"):
        values = evaluate_with(point.model.steps[: output + 1], point.values, fixed)
    return np.broadcast_to(values[output], point.rows)


def _warning(item: Input, x: Array, limit: float, row: int) -> Problem:
    return item.location.warning(
        "below-detection",
        f"{item.name} is read at {at_row(x, row):.3g}, below its curve's detection limit of "
        f"{limit:.3g}",
        "report it as less than the limit, or concentrate the sample",
    )
