"""The checks of a spec's readings, on the rows of a batch."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

import numpy as np

from engine.compiler.overrides.settings import Setting
from engine.model.findings import Findings
from engine.model.parts import Variable
from engine.notation.units.unit import full_turn
from engine.support.arrays import Array
from engine.support.problems import Problem
from engine.support.statistics.suspect_readings import (
    OVERLOAD,
    SLIP_FIX,
    is_overload,
    odd_reading,
    sentinel,
)


def screen_rows(columns: Mapping[Setting, Array], findings: Findings) -> None:
    series: defaultdict[int, list[Setting]] = defaultdict(list)
    for setting, numbers in columns.items():
        written = setting.as_written(numbers)
        findings.add(is_overload(written), _warning(setting.variable, {0: OVERLOAD}, 0))
        if setting.kind == "reading":
            series[setting.index].append(setting)
        elif setting.kind == "value":
            _screen_column(setting, written, findings)
    for settings in series.values():
        variable = settings[0].variable
        readings = np.transpose([setting.as_written(columns[setting]) for setting in settings])
        high, low = np.fmax.reduce(readings, axis=1), np.fmin.reduce(readings, axis=1)
        turn = full_turn(settings[0].unit or variable.scale.unit)
        # Readings that agree to a tenth hold no slip, which leaves few rows to look at.
        odd = {
            row: found[1]
            for row in np.flatnonzero(high - low > 0.1 * np.fmax(abs(high), abs(low))).tolist()
            if (found := odd_reading(readings[row][np.isfinite(readings[row])], turn))
        }
        is_odd = np.isin(np.arange(findings.rows), list(odd))
        findings.add(is_odd, partial(_warning, variable, odd))


def _screen_column(setting: Setting, numbers: Array, findings: Findings) -> None:
    """The samples differ, so only a code for no reading can be told."""
    given = numbers[np.isfinite(numbers)]
    if len(given) and (found := sentinel(given)):
        is_code = numbers == given[found[0]]
        findings.add(is_code, _warning(setting.variable, {0: found[1]}, 0))


def _warning(variable: Variable, reasons: Mapping[int, str], row: int) -> Problem:
    return variable.location.warning(
        "suspect-value", f"of {variable.name}, {reasons[row]}", SLIP_FIX
    )
