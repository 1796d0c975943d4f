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
    status: NDArray[np.str_]  # an empty text where the sample is above both limits
    detection_limit: Array
    quantification_limit: Array


def detections(
    measurand: Quantity, budget: Budget, point: Linearisation, findings: Findings
) -> Detections | None:
    """Return each row's detection status, and the curves' limits in the measurand's unit.

    The result is None if the measurand depends on no curve with limits. A reading that is
    subtracted from another reading is taken to be a blank.
    """
    readings = {
        item.name: (item.reading.x, item.reading.limits, c)
        for item, c in zip(budget.inputs, budget.sensitivities, strict=True)
        if item.reading and item.reading.limits
    }
    if not readings:
        return None
    has_sample = np.any([c > 0 for _, _, c in readings.values()], axis=0)
    is_blank = {item: has_sample & (c < 0) for item, (_, _, c) in readings.items()}
    below, measurand_limits = [], []
    for which in (0, 1):  # the detection limit, then the quantification limit
        fixed = {
            x: np.where(is_blank[item], 0.0, limits[which])
            for item, (x, limits, _) in readings.items()
        }
        measurand_limits.append(_value_with(fixed, measurand.step, point))
        under = [
            is_blank[item] | (point.value(x) < limits[which])
            for item, (x, limits, _) in readings.items()
        ]
        below.append(np.all(under, axis=0) & np.isfinite(measurand_limits[-1]))
    # Subtracting a blank may take the result below the detection limit, though the reading is not.
    has_blank = np.any(list(is_blank.values()), axis=0)
    below[0] |= below[1] & has_blank & (point.value(measurand.step) < measurand_limits[0])
    for item in (item for item in budget.inputs if item.name in readings):
        x, limits, _ = readings[item.name]
        is_low = (point.value(x) < limits[0]) & ~is_blank[item.name]
        findings.add(is_low, partial(_warning, item, point.value(x), limits[0]))
    return Detections(
        np.select(below, ["below-detection", "below-quantification"], ""), *measurand_limits
    )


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
