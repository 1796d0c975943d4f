"""A series of numbers: a list in the spec, or columns of a table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from engine.compiler.measured_data.table_keys import record_table, table_of_series
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.documents.tables.cells import Cell, Formatted, cell_at, is_blank, known_unit, plain
from engine.documents.tables.chunks import Chunk
from engine.documents.tables.column_units import ColumnUnits
from engine.documents.tables.finding import label_column
from engine.documents.tables.header_units import column_unit, not_applied
from engine.documents.tables.labels import labelled
from engine.documents.tables.pooling import pooled_samples
from engine.documents.tables.reader import OVERFULL, Table
from engine.notation.units import Unit
from engine.notation.units.notes import Notes
from engine.notation.units.scale import Scale
from engine.support.arrays import Array
from engine.support.problems import Location, Problem, Refusal, SpecError, quoted
from engine.support.statistics.suspect_readings import OVERLOAD, SLIP_FIX, is_overload

_LARGEST = 1e100  # sums of squares of larger numbers overflow
_MOST_PROBLEMS = 20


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
        numbers = np.array(entry.values_in(scale), float)
        return _checked(Series(numbers, [item.location for item in entry]), file)
    columns = read_columns(entry, file, scale)
    values = np.transpose([column.values for column in columns]).ravel()  # a block, row by row
    kept = np.flatnonzero(np.isfinite(values))
    places = [columns[0].places[i // len(columns)] for i in kept.tolist()]
    written = columns[0].written if len(columns) == 1 else None
    written = None if written is None else written[kept]
    return replace(columns[0], values=values[kept], places=places, written=written)


def read_columns(entry: Entry, file: SpecFile, scale: Scale) -> list[Series]:
    """The columns that {file, ...} picks, with NaN for an empty cell."""
    with entry.noting() as notes:
        table, chunk = _whole(entry, file)
        found = [_column(table, chunk, column, scale, notes, file) for column in table.columns]
        _check_together(found, entry, file, scale, notes)
        if "range" not in entry and len(found) == 1:
            values = found[0].values[np.isfinite(found[0].values)]
            pooled = pooled_samples(table, chunk.rows[: len(values)], values)
            found[0] = replace(found[0], pooled=list(pooled))
        if "by" in entry and "columns" not in entry:
            by = label_column(table.source, table.layout, entry["by"].text, "by")
            if by in table.columns:
                raise Refusal("bad-table", "this is the readings' own column", "name another", "by")
            found[0] = replace(found[0], labels=[own[by] for _, own in labelled(chunk.rows, [by])])
    for column, series in zip(table.columns, found, strict=True):
        used = [chunk.rows[i][0] for i in np.flatnonzero(np.isfinite(series.values)).tolist()]
        _record(entry, file, table, column, used, str(series.unit or ""))
    return found


def _check_together(
    found: list[Series], entry: Entry, file: SpecFile, scale: Scale, notes: Notes
) -> None:
    """Where one of a quantity's columns is converted, another with no unit may be meant alike."""
    seen = file.ledger.column_units.setdefault((entry.owner, entry["file"].text, scale.unit), {})
    seen |= {own.title: own.unit for own in found if own.written is not None}
    if scale.has_unit and any(unit and unit != scale.unit for unit in seen.values()):
        for title in (title for title, unit in seen.items() if not unit):
            notes.ask(not_applied(title, "it has no unit, though the columns beside it have"))


def first_column(
    entry: Entry, file: SpecFile, is_used: bool = False
) -> list[tuple[Cell, Location]]:
    """The cells that {file, ...} picks, as they are; none if it picks several columns."""
    with entry.locating():
        table, chunk = _whole(entry, file)
    column, rows = table.columns[0], [] if table.columns[1:] else chunk.rows
    if is_used:
        _record(entry, file, table, column, [line for line, _ in rows], "")
    return [(cell_at(row, column), table.source.place(row, column)) for row in rows]


def column_texts(entry: Entry, file: SpecFile) -> list[str]:
    """Returns a column's header, with any unit under it, and then its cells."""
    with entry.locating():
        table, chunk = _whole(entry, file)
    column, layout = table.columns[0], table.layout
    unit = plain(cell_at(layout.units, column)) if layout.units else ""
    return [f"{layout.title(column)} {unit}".strip(), *map(plain, chunk.cells(column))]


def header_scale(entry: Entry, file: SpecFile, stated: Scale) -> Scale:
    """The stated unit, or else the first one that the table's headers give."""
    if stated.unit.powers or entry.fields is None:
        return stated
    known, asked = len(file.ledger.problems), len(file.ledger.asked)
    columns = read_columns(entry, file, replace(stated, is_pure=False))
    del file.ledger.problems[known:], file.ledger.asked[asked:]  # reading it finds them again
    return replace(stated, unit=next((own.unit for own in columns if own.unit), stated.unit))


def _whole(entry: Entry, file: SpecFile) -> tuple[Table, Chunk]:
    table = table_of_series(entry, file)
    chunks = list(table.chunks())
    if not chunks:
        raise _no_numbers(table, table.columns[0])
    width = len(table.layout.header[1]) if table.layout.header else 0
    places = table.overfull(chunks[0], width) if table.source.delimiter else ()
    rows = [chunks[0].rows[place] for place in islice(places, _MOST_PROBLEMS)]
    if rows:
        fix = "use semicolons between the cells, or decimal points; or head each column"
        raise SpecError(
            table.source.place(row, len(row[1]) - 1).error("bad-table", f"this {OVERFULL}", fix)
            for row in rows
        )
    return table, chunks[0]


def _column(
    table: Table, chunk: Chunk, column: int, scale: Scale, notes: Notes, file: SpecFile
) -> Series:
    source, layout, numbers = table.source, table.layout, chunk.numbers[column]
    # Under a merged header, the first column has the title of them all.
    titled = column if layout.title(column) else table.columns[0]
    unit = column_unit(layout, column if layout.units else titled, scale, notes)
    in_percent = str(unit or scale.shown).startswith("%") or (
        "%" in layout.title(titled) and not unit and not scale.is_pure
    )
    if not scale.has_unit:  # the numbers stay as they are, if they are all in one unit
        cells, own = chunk.cells(column), dict.fromkeys(numbers.units.values())
        # A cell of 5 % could then be 5 or 0.05, unless only a number format puts the sign there.
        if not any(
            text == "%" and not isinstance(cells[i], Formatted) for i, text in numbers.units.items()
        ):
            unit = unit or next(
                (scale.read_unit(text, notes) for text in own if known_unit(text)), None
            )
        if unit and not unit.dimension and unit.factor != 1 and _has_units(file, unit):
            notes.ask(
                not_applied(
                    layout.title(column),
                    "the quantity has no unit",
                    f"give it 'unit: {unit}', or 'unit: 1' for a plain ratio",
                )
            )
        scale = replace(scale, unit=unit or scale.unit)

    def convert(values: Array, given: Unit) -> Array:
        if not scale.has_unit:
            raise Refusal("dimension-mismatch", "the quantity has no unit", "give it one")
        example = float(values.mean())  # NaN where a unit is only tried
        factor, shift = scale.restatement(
            given, notes if math.isfinite(example) else Notes(), example
        )
        return values * factor + shift

    units = ColumnUnits(
        table, column, unit, scale, notes, convert, in_percent, table.columns, set()
    )
    values = units.restated(chunk, numbers)
    units.check_notes()
    _check_cells(table, chunk, column)
    is_one_unit = not numbers.units and (units.beside is None or unit)
    places = [Location(source.file, source.across or line) for line, _ in chunk.rows]
    written = numbers.values if is_one_unit else None
    return _checked(Series(values, places, unit, written, title=layout.title(column)), file)


def _has_units(file: SpecFile, unit: Unit) -> bool:
    """In a spec with no units, a column in mg/kg is just numbers. One in % may hold shares."""
    sections = (file.root.section(key) for key in ("measurands", "inputs", "constants"))
    return str(unit) == "%" or any(
        "unit" in own for section in sections for own in section.values()
    )


def _check_cells(table: Table, chunk: Chunk, column: int) -> None:
    """A column may stop early, and one of several may have gaps."""
    source, refusals, cells = table.source, chunk.numbers[column].refusals, chunk.cells(column)
    empty = {place for place in refusals if is_blank(cells[place])}
    last = next((i for i in reversed(range(len(cells))) if i not in empty), None)
    if last is None:
        raise _no_numbers(table, column)
    problems = []
    faults = (
        i for i in sorted(refusals) if i not in empty or (i < last and len(table.columns) == 1)
    )
    for place in islice(faults, _MOST_PROBLEMS):
        row, refusal = chunk.rows[place], refusals[place]
        message = f"{source.cell_name(row[0], column)}: {refusal.message}"
        problems.append(source.place(row, column).error(refusal.code, message, refusal.fix))
    if problems:
        raise SpecError(problems)
    if empty:
        row = chunk.rows[min(empty)]
        message = (
            f"{quoted(table.layout.title(column) or source.letters(column))} has "
            f"{len(cells) - len(empty)} numbers in {len(cells)} rows: "
            f"{source.cell_name(row[0], column)} is empty"
        )
        fix = "fill in what is missing, if anything is"
        table.warnings.append(source.place(row, column).warning("skipped-cells", message, fix))


def _no_numbers(table: Table, column: int) -> Refusal:
    title = table.layout.title(column) or table.source.letters(column)
    message = f"{table.source.file} has no numbers under {quoted(title)}"
    return Refusal("bad-table", message, "check the column's name", key="column")


def _record(
    entry: Entry, file: SpecFile, table: Table, column: int, lines: list[int], unit: str
) -> None:
    cells = ":".join(table.source.address(line, column) for line in (lines[0], lines[-1]))
    record_table(entry, file, table, table.layout.title(column), cells, len(lines), unit)
    file.ledger.problems += table.warnings


def _checked(series: Series, file: SpecFile) -> Series:
    sizes = np.abs(series.values)
    if (sizes > _LARGEST).any() or 0 < np.nanmax(sizes) < 1 / _LARGEST:
        message = "these numbers are too large or too small to compute with"
        raise Refusal("not-a-number", message, "state them in another unit")
    as_written = series.values if series.written is None else series.written
    for place in np.flatnonzero(is_overload(as_written))[:1].tolist():
        file.warn(series.places[place], "suspect-value", OVERLOAD, SLIP_FIX)
    return series
