"""The value of each variable, for any number of rows."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from engine.model.findings import Findings
from engine.model.graph.steps import evaluate
from engine.model.override import UNCHANGED, Override
from engine.model.parts import MeasurementModel, Variable
from engine.model.type_a import mean_of
from engine.support.arrays import Array


def values_of(
    model: MeasurementModel, overrides: Mapping[int, Override], findings: Findings | None = None
) -> list[Array]:
    findings = findings or Findings(1)
    given = [overrides.get(index, UNCHANGED) for index in range(len(model.variables))]
    values = list(map(_value, model.variables, given))
    _follow_readings(model, given, values, findings)
    # A constant comes after those that its formula names.
    for index, variable in enumerate(model.variables):
        if variable.formula is not None and given[index].value is None:
            steps = model.steps[: variable.formula + 1]
            values[index] = np.atleast_1d(evaluate(steps, values.__getitem__)[-1])
            message = f"the formula of {variable.name} has no finite value"
            problem = variable.location.error("not-finite", message, "check the values in it")
            findings.add(np.isnan(values[index]), problem)
    return values


def _value(variable: Variable, given: Override) -> Array:
    if given.value is not None:
        return given.value
    return np.array([variable.value]) if given.readings is None else mean_of(given.readings)


def _follow_readings(
    model: MeasurementModel, given: list[Override], values: list[Array], findings: Findings
) -> None:
    """Gives the elements of readings(x) a row's own readings, of which there must be as many."""
    lists: defaultdict[int, list[int]] = defaultdict(list)
    for index, variable in enumerate(model.variables):
        if variable.reading:
            lists[variable.reading[0]].append(index)
    for owner, indices in lists.items():
        if (readings := given[owner].readings) is None:
            continue
        variable, is_given = model.variables[owner], np.isfinite(readings)
        message = (
            f"readings({variable.name}) is a list of {len(indices)}, and this has another count"
        )
        problem = variable.location.error(
            "bad-value", message, "give as many readings as the spec has"
        )
        findings.add(is_given.sum(axis=1) != len(indices), problem)
        packed = np.take_along_axis(readings, np.argsort(~is_given, axis=1, kind="stable"), axis=1)
        for index, column in zip(indices, packed.T, strict=False):
            values[index] = column
