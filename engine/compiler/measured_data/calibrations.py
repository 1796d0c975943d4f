"""The `calibrations` of a spec: their data, fitted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import zip_longest

import numpy as np

from engine.compiler.measured_data.curve_models import read_model
from engine.compiler.measured_data.dates import origin_text, read_dates
from engine.compiler.measured_data.plain_sizes import check_plain_sizes
from engine.compiler.measured_data.series import header_scale, read_columns, read_series
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile, with_kind
from engine.methods.calibration.fit import Fit
from engine.methods.calibration.nonlinear import fit_model
from engine.methods.calibration.polynomial import Polynomial, fit_polynomial
from engine.methods.calibration.standards import Standards
from engine.methods.calibration.summary import CalibrationResult, cautions, summarise
from engine.notation.units import parse_unit
from engine.notation.units.scale import DIFFERENCE, Scale
from engine.support.arrays import Array
from engine.support.problems import SpecError


@dataclass(frozen=True)
class Fitted:
    name: str
    result: CalibrationResult
    entry: Entry
    file: SpecFile
    x_scale: Scale  # as stated, or else as the table's header has it
    y_scale: Scale
    origin: datetime | None  # of x, if that is a date

    @property
    def parameter_names(self) -> dict[str, str]:
        """The fit's parameter for each word that an equation may write after the curve's name."""
        names = {own: own for own in self.result.fit.parameters}
        if isinstance(self.result.fit, Polynomial):
            names |= {
                word: own for word, own in (("intercept", "b0"), ("slope", "b1")) if own in names
            }
        return names


def fit_curves(files: Sequence[SpecFile]) -> dict[str, Fitted]:
    """Returns the calibrations that have no error, by their whole names."""
    found = {}
    for file in files:
        for entry in file.root.section("calibrations").values():
            if not entry.is_broken:
                with entry.collecting(file.ledger.problems):
                    fitted = _run_calibration(entry, file)
                    found[fitted.name] = fitted
    return found


def unreadable(name: str, fit: Fit, entry: Entry) -> SpecError:
    """The error for a curve from which no x can be read."""
    if fit.is_flat:
        message = f"the curve {name} has a zero slope: its response does not depend on x"
        return entry.error("bad-calibration", message, "check the standards' responses")
    low, high = fit.span
    turn = next(x for x in fit.limits if low < x < high)
    message = f"the curve {name} is not monotonic: it turns at x = {turn:.4g}, among its standards"
    fix = "it cannot be read backwards; narrow the range of the standards, or lower 'degree'"
    return entry.error("bad-calibration", message, fix)


def _run_calibration(entry: Entry, file: SpecFile) -> Fitted:
    entry.one_of("weights", "u_y")
    if "u_x" in entry and "u_y" not in entry:
        raise entry["u_x"].error("missing-key", "'u_x' needs 'u_y' beside it", "add 'u_y'")
    if dated := read_dates(entry["x"], file):
        entry.refuse("x_unit", because="as dates are counted in days")
        x_scale = Scale(parse_unit("day"))
    else:
        x_scale = header_scale(entry["x"], file, file.scale(entry, "x_unit"))
    y_scale = header_scale(entry["y"], file, response_scale(entry, file))
    # Where both are in degrees, as for a thermometer's corrections, `kind` speaks of y.
    if x_scale.unit.start and not y_scale.unit.start:
        x_scale = with_kind(x_scale, entry)
    else:
        y_scale = with_kind(y_scale, entry)
    x, origin = dated or (read_series(entry["x"], file, x_scale).values, None)
    standards = _standards(entry, file, x, x_scale, y_scale)
    if entry.get("outliers", "none") != "none":
        standards = standards.screened(entry["outliers"].text)
    with np.errstate(all="ignore"):
        fitted = _fit(entry, standards.merged())
        y_unit = "" if "internal_standard" in entry else entry.get("y_unit", str(y_scale.unit))
        units = str(x_scale.unit), y_unit
        result = summarise(fitted, *units, entry.get("description", ""))
    result = replace(result, origin=origin_text(origin) if origin else None)
    name = file.prefix + entry.key
    file.ledger.problems += cautions(name, result, entry.key_location)
    return Fitted(name, result, entry, file, x_scale, y_scale, origin)


def _fit(entry: Entry, standards: Standards) -> Fit:
    scheme = entry.get("weights") or "none"
    if "model" in entry:
        return fit_model(standards, *read_model(entry), scheme)
    entry.refuse("start", because="without 'model'")
    return fit_polynomial(standards, entry.get("degree", 1), entry.get("intercept", True), scheme)


def ratios(responses: Array, standard: Array, entry: Entry) -> Array:
    """Divides each response by that of the internal standard, which `entry` gives."""
    if len(responses) != len(standard):
        message = (
            f"there are {len(responses)} responses, but {len(standard)} of the internal standard"
        )
        raise entry.error("bad-calibration", message, "give one for each response")
    if (standard <= 0).any():
        message = "a response of the internal standard is zero or negative"
        raise entry.error("bad-calibration", message, "check it")
    return responses / standard


def response_scale(entry: Entry, file: SpecFile) -> Scale:
    """A response's unit, such as `peak area`, need only be known if it enters an equation."""
    try:
        return file.scale(entry, "y_unit")
    except SpecError:
        return Scale(checked=file.checked)


def _standards(entry: Entry, file: SpecFile, x: Array, x_scale: Scale, y_scale: Scale) -> Standards:
    rows = _responses(entry["y"], file, y_scale)
    if len(rows) != len(x):
        raise entry["y"].error(
            "bad-calibration",
            f"the lengths differ: 'x' has {len(x)} values and 'y' has {len(rows)}",
            "give one response, or one list of replicates, for each x",
        )
    counts = np.array([len(row) for row in rows])
    if "internal_standard" in entry:
        own = entry["internal_standard"]
        pairs = zip_longest(rows, _responses(own, file, y_scale), fillvalue=np.empty(0))
        rows = [ratios(*pair, own) for pair in pairs]
    u_x, u_y = (
        _uncertainties(entry[key], file, scale, counts) if key in entry else None
        for key, scale in (("u_x", x_scale), ("u_y", y_scale))
    )
    for key, scale in (("x", x_scale), ("y", y_scale)):
        check_plain_sizes(entry, scale, (key,), (f"u_{key}",))
    is_series = "weights" in entry and entry["weights"].value is None
    weights = _uncertainties(entry["weights"], file, Scale(), counts) if is_series else None
    return Standards(np.repeat(x, counts), np.concatenate(rows), u_x, u_y, weights)


def _responses(entry: Entry, file: SpecFile, scale: Scale) -> list[Array]:
    """The readings at each x."""
    if entry.items is not None and all(item.items is None for item in entry):
        return list(read_series(entry, file, scale).values[:, np.newaxis])
    if entry.items is not None:
        return [
            np.array([item.value_in(scale)])
            if item.items is None
            else read_series(item, file, scale).values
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
    """Returns a u for each reading. The spec gives one for all, for each x or for each reading."""
    if entry.value is not None:
        values = np.full(len(counts), entry.value_in(replace(scale, value_kind=DIFFERENCE)))
    else:
        values = read_series(entry, file, replace(scale, value_kind=DIFFERENCE)).values
    if len(values) not in (len(counts), counts.sum()):
        message = (
            f"the lengths differ: 'x' has {len(counts)} values and '{entry.key}' {len(values)}"
        )
        raise entry.error("bad-calibration", message, "give one number, or one for each x")
    if (values < 0).any() or (entry.key != "u_x" and (values < 1e-100).any()):
        message = f"'{entry.key}' is zero or negative, which leaves a weight undefined"
        raise entry.error("bad-calibration", message, "give numbers above zero")
    return np.repeat(values, counts.astype(int)) if len(values) == len(counts) else values
