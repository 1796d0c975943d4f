"""A series of numbers: a list in the spec, or columns of a table."""

import re
from dataclasses import dataclass

import numpy as np

from engine import files, limits
from engine.arrays import Array
from engine.numerals import DECIMAL_MARKS
from engine.problems import Location, Refusal
from engine.spec.assembly import Scope
from engine.spec.entry import Entry
from engine.spec.imports import resolve
from engine.tables import open_table
from engine.tables.cells import split_header
from engine.tables.columns import Column, Sheet
from engine.units import Unit
from engine.units.amounts import Scale

_LARGEST = 1e100  # sums of squares of larger numbers overflow


@dataclass(frozen=True)
class Series:
    values: Array
    places: list[Location]
    unit: Unit | None = None  # the one in its header


def read_series(entry: Entry, scope: Scope, scale: Scale) -> Series:
    if entry.items is not None:
        return _within_range(
            Series(np.array([i.number for i in entry]), [i.location for i in entry])
        )
    series = read_columns(entry, scope, scale)[0]
    count = int(np.isfinite(series.values).sum())  # only its last cells can be empty
    return Series(series.values[:count], series.places[:count], series.unit)


def read_columns(entry: Entry, scope: Scope, scale: Scale) -> list[Series]:
    """The columns of {file, column} or {file, columns}, with NaN for an empty cell."""
    key = entry.one_of("column", "columns")
    names = None if key is None else [item.text for item in entry[key].items or [entry[key]]]
    if key and names and len(set(names)) < len(names):
        raise entry[key].error("repeated-key", "a column is listed twice", "list each column once")
    with entry.locating():
        sheet = _sheet(entry, scope)
        columns = sheet.columns(names, in_percent=str(scale.unit).startswith("%"))
        scope.assembly.problems += sheet.warnings
        sheet.warnings.clear()
        return [_within_range(_converted(column, sheet, scale)) for column in columns]


def _sheet(entry: Entry, scope: Scope) -> Sheet:
    path, name = resolve(scope, entry["file"]), entry.get("sheet")
    key = (path, name, entry.get("decimal"))
    if key not in scope.assembly.sheets:
        with entry["file"].locating():
            scope.assembly.record_file(path, files.read_bytes(path, limits.TABLE_BYTES))
        with open_table(path, name) as table:
            scope.assembly.sheets[key] = Sheet(table, DECIMAL_MARKS.get(entry.get("decimal")))
    return scope.assembly.sheets[key]


def _converted(column: Column, sheet: Sheet, scale: Scale) -> Series:
    """A header such as `m [mg]` or `Massa (mg)` may give another unit than the spec's."""
    values = np.array([np.nan if value is None else value for value in column.values])
    places = [Location(sheet.table.file, line) for line, _ in column.places]
    bracketed = split_header(column.header)[1]
    remark = re.search(r"\(([^()]*)\)$", column.header)
    try:
        unit = scale.read_unit(bracketed or (remark[1] if remark else ""))
    except Refusal:
        return Series(values, places)
    if not unit.powers:
        return Series(values, places)
    if scale.unit.powers and (bracketed or unit.dimension == scale.unit.dimension):
        typical = float(np.nanmean(values)) * unit.factor + (unit.zero or 0)
        values = scale.convert(values, unit, typical / scale.unit.factor)
    return Series(values, places, unit)


def _within_range(series: Series) -> Series:
    sizes = np.abs(series.values)
    if (sizes > _LARGEST).any() or 0 < np.nanmax(sizes) < 1 / _LARGEST:
        message = "these numbers are too large or too small to compute with"
        raise Refusal("not-a-number", message, "state them in another unit")
    return series
