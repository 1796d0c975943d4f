"""A series of numbers: a list in the spec, or columns of a table."""

from dataclasses import dataclass, replace

import numpy as np

from engine import limits
from engine.arrays import Array
from engine.numerals import DECIMAL_MARKS
from engine.problems import Location, Refusal, quoted
from engine.reading.entry import Entry
from engine.reading.imports import resolve
from engine.reading.spec_file import SpecFile
from engine.tables.cells import header_unit, split_header
from engine.tables.columns import NumberColumn, WholeTable
from engine.tables.opening import open_table
from engine.units import PURE, Unit
from engine.units.notes import Notes
from engine.units.scale import Scale

_LARGEST = 1e100  # sums of squares of larger numbers overflow


@dataclass(frozen=True)
class Series:
    values: Array
    places: list[Location]
    unit: Unit | None = None  # the one in its header


def read_series(entry: Entry, file: SpecFile, scale: Scale) -> Series:
    if entry.items is not None:
        return _within_range(
            Series(np.array([i.number for i in entry]), [i.location for i in entry])
        )
    series = read_columns(entry, file, scale)[0]
    count = int(np.isfinite(series.values).sum())  # only its last cells can be empty
    return Series(series.values[:count], series.places[:count], series.unit)


def read_columns(entry: Entry, file: SpecFile, scale: Scale) -> list[Series]:
    """The columns of {file, column} or {file, columns}, with NaN for an empty cell."""
    key = entry.one_of("column", "columns")
    names = None if key is None else [item.text for item in entry[key].items or [entry[key]]]
    if key and names and len(set(names)) < len(names):
        raise entry[key].error("repeated-key", "a column is listed twice", "list each column once")
    with entry.noting() as notes:
        sheet = _sheet(entry, file)
        columns = sheet.columns(names, in_percent=str(scale.unit).startswith("%"))
        file.ledger.problems += sheet.warnings
        sheet.warnings.clear()
        return [_within_range(_converted(column, sheet, scale, file, notes)) for column in columns]


def _sheet(entry: Entry, file: SpecFile) -> WholeTable:
    path, name = resolve(file, entry["file"]), entry.get("sheet")
    key = (path, name, entry.get("decimal"))
    if key not in file.ledger.tables:
        with entry["file"].locating():
            file.ledger.read(path, limits.TABLE_BYTES)
        with open_table(path, name) as table:
            file.ledger.tables[key] = WholeTable(table, DECIMAL_MARKS.get(entry.get("decimal")))
    return file.ledger.tables[key]


def _converted(
    column: NumberColumn, sheet: WholeTable, scale: Scale, file: SpecFile, notes: Notes
) -> Series:
    """A header such as `m [mg]` or `Massa (mg)` may give another unit than the spec's.

    In square brackets it is a unit for certain. In round ones it may be any remark.
    """
    values = np.array([np.nan if value is None else value for value in column.values])
    series = Series(values, [Location(sheet.table.file, line) for line, _ in column.places])
    text, is_certain = header_unit(column.header)[1], split_header(column.header)[1] is not None
    if not text or text == scale.shown:
        return replace(series, unit=scale.unit if text else None)
    try:
        unit = scale.read_unit(text, notes)
        if not unit.powers or (not scale.unit.powers and text != "%"):
            return replace(series, unit=unit if unit.powers else None)
        if scale.unit.powers:
            factor, shift = scale.restatement(unit, notes, float(np.nanmean(values)))
            return Series(values * factor + shift, series.places, unit)
        doubt = "the quantity has no unit"
    except Refusal as refusal:
        if is_certain and scale.unit.powers:
            refusal.message = f"in the header {quoted(column.header)}: {refusal.message}"
            raise
        if refusal.code == "unknown-unit" or not scale.unit.powers:
            return series
        doubt, unit = refusal.message, PURE
    message = f"the column {quoted(column.header)} is not converted, as {doubt}"
    fix = "give the header and the spec units of one kind"
    file.warn(series.places[0], "header-unit", message, fix)
    return replace(series, unit=unit if unit.powers else None)


def header_scale(entry: Entry, file: SpecFile, stated: Scale) -> Scale:
    """The stated unit, or else the first one that the table's headers give."""
    if stated.unit.powers or entry.fields is None:
        return stated
    known = len(file.ledger.problems)
    units = [series.unit for series in read_columns(entry, file, stated) if series.unit]
    del file.ledger.problems[known:]  # they are found again when the numbers are read
    return replace(stated, unit=units[0]) if units else stated


def _within_range(series: Series) -> Series:
    sizes = np.abs(series.values)
    if (sizes > _LARGEST).any() or 0 < np.nanmax(sizes) < 1 / _LARGEST:
        message = "these numbers are too large or too small to compute with"
        raise Refusal("not-a-number", message, "state them in another unit")
    return series
