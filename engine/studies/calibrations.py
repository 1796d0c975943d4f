"""The `calibrations` of a spec: their data, fitted."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array
from engine.calibration.fit import fit
from engine.calibration.standards import Standards
from engine.calibration.summary import CalibrationResult, cautions, summarise
from engine.problems import SpecError
from engine.reading.entry import Entry
from engine.reading.spec_file import SpecFile, with_kind
from engine.studies.series import header_scale, read_columns, read_series
from engine.units.scale import Scale, Sense


@dataclass(frozen=True)
class Fitted:
    name: str
    result: CalibrationResult
    entry: Entry
    file: SpecFile
    x_scale: Scale  # as stated, or else as the table's header has it
    y_scale: Scale


def run_calibration(entry: Entry, file: SpecFile) -> Fitted:
    entry.one_of("weights", "u_y")
    if "u_x" in entry and "u_y" not in entry:
        raise entry["u_x"].error("missing-key", "'u_x' needs 'u_y' beside it", "add 'u_y'")
    x_scale = header_scale(entry["x"], file, file.scale(entry, "x_unit"))
    y_scale = header_scale(entry["y"], file, _response_scale(entry, file))
    # Where both are in degrees, as for a thermometer's corrections, `kind` speaks of y.
    if x_scale.unit.start and not y_scale.unit.start:
        x_scale = with_kind(x_scale, entry)
    else:
        y_scale = with_kind(y_scale, entry)
    standards = _standards(entry, file, x_scale, y_scale)
    if entry.get("outliers") == "grubbs":
        standards = standards.screened()
    with np.errstate(all="ignore"):
        degree, intercept = entry.get("degree", 1), entry.get("intercept", True)
        fitted = fit(standards, degree, intercept, entry.get("weights", "none"))
        units = str(x_scale.unit), entry.get("y_unit", str(y_scale.unit))
        result = summarise(fitted, *units, entry.get("description", ""))
    name = file.prefix + entry.key
    file.ledger.problems += cautions(name, result, entry.key_location)
    return Fitted(name, result, entry, file, x_scale, y_scale)


def _response_scale(entry: Entry, file: SpecFile) -> Scale:
    """A response's unit, such as `peak area`, need only be known if it enters an equation."""
    try:
        return file.scale(entry, "y_unit")
    except SpecError:
        return Scale(checked=file.checked)


def _standards(entry: Entry, file: SpecFile, x_scale: Scale, y_scale: Scale) -> Standards:
    x = read_series(entry["x"], file, x_scale).values
    rows = _responses(entry["y"], file, y_scale)
    if len(rows) != len(x):
        raise entry["y"].error(
            "bad-calibration",
            f"the lengths differ: 'x' has {len(x)} values and 'y' has {len(rows)}",
            "give one response, or one list of replicates, for each x",
        )
    counts = np.array([len(row) for row in rows])
    if "u_x" in entry and counts.max() > 1:
        raise entry["u_x"].error(
            "bad-calibration",
            "replicates of one standard share its error in x, which this fit cannot allow for",
            "give each standard's mean response as 'y', and the uncertainty of that mean as 'u_y'",
        )
    u_x, u_y = (
        _uncertainties(entry[key], file, scale, counts) if key in entry else None
        for key, scale in (("u_x", x_scale), ("u_y", y_scale))
    )
    return Standards(np.repeat(x, counts), np.concatenate(rows), u_x, u_y)


def _responses(entry: Entry, file: SpecFile, scale: Scale) -> list[Array]:
    """The readings at each x."""
    if entry.items is not None:
        return [
            np.array([item.number]) if item.items is None else read_series(item, file, scale).values
            for item in entry
        ]
    columns = read_columns(entry, file, scale)
    rows = [row[np.isfinite(row)] for row in np.transpose([column.values for column in columns])]
    while not len(rows[-1]):
        rows.pop()
    for row, place in zip(rows, columns[0].places, strict=False):
        if not len(row):
            raise place.failure("bad-cell", "this level has no response", "delete its row")
    return rows


def _uncertainties(entry: Entry, file: SpecFile, scale: Scale, counts: Array) -> Array:
    """One for each reading, from one for all, for each x or for each reading."""
    if entry.value is not None:
        values = np.full(len(counts), entry.number)
    else:
        values = read_series(entry, file, replace(scale, sense=Sense(False, is_stated=True))).values
    if len(values) not in (len(counts), counts.sum()):
        message = (
            f"the lengths differ: 'x' has {len(counts)} values and '{entry.key}' {len(values)}"
        )
        raise entry.error("bad-calibration", message, "give one number, or one for each x")
    if (values < 0).any() or (entry.key == "u_y" and (values < 1e-100).any()):
        message = f"'{entry.key}' is zero or negative, which leaves a weight undefined"
        raise entry.error("bad-calibration", message, "give positive standard uncertainties")
    return np.repeat(values, counts.astype(int)) if len(values) == len(counts) else values
