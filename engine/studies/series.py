"""A series of numbers: a list in the spec, or columns of a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from engine import limits
from engine.arrays import Array
from engine.decoding import encoding_name
from engine.numerals import DECIMAL_MARKS
from engine.problems import Location, Problem, Refusal, quoted
from engine.reading.entry import Entry
from engine.reading.imports import resolve
from engine.reading.spec_file import SpecFile
from engine.tables.cells import Cell, cell_at, column_letters, is_blank, plain
from engine.tables.column_units import column_unit, restated, unit_column
from engine.tables.columns import Selection, WholeTable
from engine.tables.opening import open_table
from engine.tables.record import TableRecord, encoding_doubts
from engine.tables.stray_rows import inner_summaries, pooled_samples
from engine.units import Unit
from engine.units.notes import Notes
from engine.units.scale import Scale

_PICKS = ("column", "columns", "range", "row")
_LARGEST = 1e100  # sums of squares of larger numbers overflow


@dataclass(frozen=True)
class Series:
    values: Array
    places: Sequence[Location]
    unit: Unit | None = None  # the one that its table gives
    written: Array | None = None  # in that unit, if all have it
    pooled: Sequence[Problem] = ()  # which hold only if they are readings of one quantity
    labels: Sequence[str] = ()  # of each row, under `by`
    title: str = ""


def read_series(entry: Entry, file: SpecFile, scale: Scale) -> Series:
    if entry.items is not None:
        return _within_range(
            Series(np.array([i.number for i in entry]), [i.location for i in entry])
        )
    columns = read_columns(entry, file, scale)
    values = np.transpose([column.values for column in columns]).ravel()  # a block, row by row
    kept = np.flatnonzero(np.isfinite(values))
    places = [columns[0].places[i // len(columns)] for i in kept.tolist()]
    written = columns[0].written if len(columns) == 1 else None
    return replace(
        columns[0],
        values=values[kept],
        places=places,
        written=None if written is None else written[kept],
    )


def read_columns(entry: Entry, file: SpecFile, scale: Scale) -> list[Series]:
    """The columns that {file, ...} picks, with NaN for an empty cell."""
    key, warnings = entry.one_of(*_PICKS), file.ledger.problems
    with entry.noting() as notes:
        whole, selection = _selected(entry, file, warnings)
        found = [
            _column(whole, selection, column, scale, notes, file) for column in selection.columns
        ]
    if key != "range" and len(found) == 1:
        table, column, values = selection.table, selection.columns[0], found[0].values
        rows = selection.rows[: int(np.isfinite(values).sum())]
        warnings += inner_summaries(table, rows, column, whole.notation)
        pooled = pooled_samples(table, selection.layout, rows, column, values[: len(rows)])
        found[0] = replace(found[0], pooled=list(pooled))
    for column, series in zip(selection.columns, found, strict=True):
        used = np.flatnonzero(np.isfinite(series.values)).tolist()
        _record(selection, column, used, str(series.unit or ""), entry, file)
    if "by" in entry and key != "columns":
        with entry.locating():
            found[0] = replace(found[0], labels=whole.labels(selection, entry["by"].text))
    return found


def first_column(entry: Entry, file: SpecFile) -> list[tuple[Cell, Location]]:
    """The cells that {file, ...} picks, as they are; none if it picks several columns."""
    selection = _quietly(entry, file)
    column, rows = selection.columns[0], [] if selection.columns[1:] else selection.rows
    return [(cell_at(row, column), selection.table.place(row, column)) for row in rows]


def record_first_column(entry: Entry, file: SpecFile) -> None:
    with entry.locating():
        _, selection = _selected(entry, file, file.ledger.problems)
    _record(selection, selection.columns[0], range(len(selection.rows)), "", entry, file)


def column_texts(entry: Entry, file: SpecFile) -> list[str]:
    """Its header with any unit under it, and then its cells."""
    selection = _quietly(entry, file)
    column, layout = selection.columns[0], selection.layout
    unit = plain(cell_at(layout.units, column)) if layout.units else ""
    cells = (plain(cell_at(row, column)) for row in selection.rows)
    return [f"{layout.title(column)} {unit}".strip(), *cells]


def _quietly(entry: Entry, file: SpecFile) -> Selection:
    with entry.locating():
        return _selected(entry, file, [])[1]


def _selected(
    entry: Entry, file: SpecFile, warnings: list[Problem]
) -> tuple[WholeTable, Selection]:
    key = entry.one_of(*_PICKS)
    names = [item.text for item in entry[key].items or [entry[key]]] if key else []
    if key and len(set(names)) < len(names):
        raise entry[key].error("repeated-key", "a column is listed twice", "list each column once")
    where = {name: item.text for name, item in entry.section("where").items()}
    if key in ("range", "row"):
        entry.refuse("where", because=f"beside '{key}'")
    whole = _table(entry, file, [*names, *where, *where.values()])
    if key == "range":
        return whole, whole.cells(names[0])
    if key == "row":
        return whole, whole.row(names[0], warnings)
    return whole, whole.columns(names or None, where, warnings)


def _table(entry: Entry, file: SpecFile, wanted: Sequence[str]) -> WholeTable:
    path, sheet, encoding = resolve(file, entry["file"]), entry.get("sheet"), entry.get("encoding")
    key = (
        path,
        sheet,
        encoding,
        entry.get("decimal"),
        *(text for text in wanted if not text.isascii()),
    )
    if key not in file.ledger.tables:
        with entry["file"].locating():
            data = file.ledger.read(path, limits.TABLE_BYTES)
        if max(data.count(b"\n"), data.count(b"\r")) >= limits.TABLE_ROWS:  # count before holding
            with open_table(path, sheet, encoding) as table:
                if next(islice(table.rows, limits.TABLE_ROWS, None), None):
                    message = f"{table.file} has more than the limit of {limits.TABLE_ROWS} rows"
                    raise Refusal("too-large", message, "give their mean, 's' and 'n' in the spec")
        with open_table(path, sheet, encoding, wanted) as table:
            file.ledger.tables[key] = WholeTable(table, DECIMAL_MARKS.get(entry.get("decimal")))
    file.ledger.problems += encoding_doubts(file.ledger.tables[key].table, "'encoding'")
    return file.ledger.tables[key]


def _column(
    whole: WholeTable, selection: Selection, column: int, scale: Scale, notes: Notes, file: SpecFile
) -> Series:
    table, layout, rows = selection.table, selection.layout, selection.rows
    # Under a merged header, the first column has the title of them all.
    titled = max(
        i for i in (selection.columns[0], column) if i == selection.columns[0] or layout.title(i)
    )
    unit = column_unit(layout, column if layout.units else titled, scale, notes)
    in_percent = str(unit or scale.shown).startswith("%") or "%" in layout.title(titled)
    written, own = whole.numbers(selection, column, in_percent, len(selection.columns) > 1)
    beside = None if unit else unit_column(layout, column, rows, scale, notes)
    if beside is not None:
        own = {
            i: plain(cell_at(row, beside))
            for i, row in enumerate(rows)
            if not is_blank(cell_at(row, beside))
        } | own
    present = np.isfinite(written)
    if not present.all():
        line = rows[int(present.argmin())][0]
        message = (
            f"{quoted(layout.title(column) or column_letters(column))} has {present.sum()} numbers "
            f"in {len(rows)} rows: {table.cell_name(line, column)} is empty"
        )
        file.warn(
            table.place(rows[int(present.argmin())], column),
            "skipped-cells",
            message,
            "fill in what is missing, if anything is",
        )
    if own and not scale.unit.powers:  # as a header's unit would, they pass if they are all one
        unit = unit or scale.read_unit(next(iter(own.values())), notes)
        scale = replace(scale, unit=unit)
    values = restated(written, unit, own, scale, notes, lambda i: table.place(rows[i], column))
    places = [Location(table.file, table.across or line) for line, _ in rows]
    return _within_range(
        Series(values, places, unit, None if own else written, title=layout.title(column))
    )


def _record(
    selection: Selection, column: int, used: Sequence[int], unit: str, entry: Entry, file: SpecFile
) -> None:
    table, where = selection.table, entry.section("where")
    ends = (table.address(selection.rows[place][0], column) for place in (used[0], used[-1]))
    record = TableRecord(
        quantity=entry.owner,
        file=entry["file"].text,
        sheet=table.sheet,
        column=selection.layout.title(column),
        cells=":".join(ends),
        count=len(used),
        unit=unit,
        encoding=encoding_name(table.encoding.name) if table.encoding else None,
        where=", ".join(f"{name} = {label.text}" for name, label in where.items()) or None,
        left_out=tuple(selection.left_out),
    )
    file.ledger.records[record] = None


def header_scale(entry: Entry, file: SpecFile, stated: Scale) -> Scale:
    """The stated unit, or else the first one that the table's headers give."""
    if stated.unit.powers or entry.fields is None:
        return stated
    known, asked = len(file.ledger.problems), len(file.ledger.asked)
    units = [series.unit for series in read_columns(entry, file, stated) if series.unit]
    del file.ledger.problems[known:], file.ledger.asked[asked:]  # reading it finds them again
    return replace(stated, unit=units[0]) if units else stated


def _within_range(series: Series) -> Series:
    sizes = np.abs(series.values)
    if (sizes > _LARGEST).any() or 0 < np.nanmax(sizes) < 1 / _LARGEST:
        message = "these numbers are too large or too small to compute with"
        raise Refusal("not-a-number", message, "state them in another unit")
    return series
