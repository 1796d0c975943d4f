"""The top of a batch's table: its header, and what each column sets in which unit."""

from dataclasses import dataclass
from functools import cache
from itertools import islice

from engine.headers.matching import match_headers
from engine.headers.meanings import Headers
from engine.headers.settings import Setting
from engine.problems import Location, Problem, Refusal, SpecError, listing, located, quoted
from engine.tables.cells import (
    Line,
    TableFile,
    cell_at,
    column_letters,
    could_be_data,
    is_numeric,
    is_reading,
    known_unit,
    plain,
)
from engine.tables.column_units import column_unit, unit_column
from engine.tables.footers import TAIL
from engine.tables.layout import Layout, bare_unit, by_structure, has_data, under_header
from engine.tables.record import encoding_doubts
from engine.tables.stray_rows import misfits
from engine.units.notes import Notes

_SAMPLE_ROWS = 1000  # searched at a time, for the header and the decimal mark
_MOST_PREAMBLE = 100_000


@dataclass(frozen=True)
class Head:
    header: list[str]  # with the units of other rows written into it
    places: list[Location]
    settings: dict[int, Setting]
    unit_columns: dict[int, int]  # for a column, the one that gives its rows' units
    data: list[Line]  # the first rows
    warnings: list[Problem]
    in_spec: bool  # its options are then keys, and not flags


def read_head(table: TableFile, known: Headers, has_limits: bool, in_spec: bool = False) -> Head:
    rows, layout = _find_header(table, known)
    row, data = layout.header, rows[layout.start :]
    assert row
    width = len(row[1]) if table.delimiter else max(len(cells) for _, cells in [row, *data])
    header = [*map(str, row[1]), *[""] * (width - len(row[1]))]
    places = [table.place(row, column) for column in range(width)]
    settings, _ = match_headers([plain(text) for text in header], known, places.__getitem__)
    unit_columns, warnings = {}, encoding_doubts(table, "'encoding'" if in_spec else "--encoding")
    for column, setting in settings.items():
        scale, notes = setting.variable.scale, Notes(setting.variable.name)
        with located(places[column]):
            below = bare_unit(cell_at(layout.units, column)).strip("-–") if layout.units else ""
            if below and setting.unit and known_unit(below) != setting.unit:
                message = f"the column {quoted(header[column])} has a second unit, {below}"
                raise Refusal("bad-column", message, "keep one of them")
            if setting.unit or setting.share or setting.kind == "dof":
                continue
            if unit := below or column_unit(layout, column, scale, notes, in_title=False):
                header[column] = f"{header[column].strip()} [{unit}]"
            elif (beside := unit_column(layout, column, data, scale, notes)) is not None:
                unit_columns[column] = beside
        warnings += [doubt.at(places[column]) for doubt in notes.doubts.values()]
    settings, near = match_headers([plain(text) for text in header], known, places.__getitem__)
    if not data:
        raise _empty(table, "the table has a header but no rows")
    for column in range(width):
        why = None if column in settings else known.why_unused(plain(header[column]), has_limits)
        if why:
            message = f"the column {quoted(header[column])} is not used: {why}"
            fix = (
                "rename it, or use a spec for each set of limits"
                if "limits" in why
                else "rename it"
            )
            warnings.append(places[column].warning("unused-column", message, fix))
        if column in settings and (merged := layout.merged_with(column, data)):
            name = settings[column].variable.name
            message = (
                f"the numbers in column {listing(map(column_letters, merged))} have no header of "
                "their own, and are not used"
            )
            fix = (
                f"if they are more readings, head them all {name}_1, {name}_2, ...; if not, "
                "name them"
            )
            warnings.append(places[column].warning("unused-column", message, fix))
    if table.delimiter and not any(setting.kind == "reading" for setting in settings.values()):
        whole = data[:-TAIL] if len(data) > 100 else data
        warnings += [p for p in misfits(table, row[1], whole) if p.severity == "warning"]
    return Head(header, places, settings, unit_columns, data, [*near, *warnings], in_spec)


def _find_header(table: TableFile, known: Headers) -> tuple[list[Line], Layout]:
    """The row that names the most and has numbers under it; failing that, the one above them."""

    @cache
    def names_something(text: str) -> bool:
        try:
            return known.find(text) is not None
        except Refusal:
            return True

    rows = list(islice(table.rows, _SAMPLE_ROWS))
    if not rows:
        raise _empty(table, "the table is empty")
    best: tuple[tuple[bool, int, int], Layout] | None = None
    for at, (_, cells) in enumerate(rows):  # which grows, while no header is found
        if at > (best[1].start + 50 if best and best[0][0] else _MOST_PREAMBLE):
            break
        if len(rows) - at < _SAMPLE_ROWS // 2:
            rows += islice(table.rows, _SAMPLE_ROWS)
        texts = {i: plain(cell) for i, cell in enumerate(cells) if not could_be_data(cell)}
        if named := [i for i, text in texts.items() if names_something(text)]:
            layout = under_header(rows, at, named)
            below = rows[layout.start : layout.start + 1]
            is_fed = any(is_reading(cell_at(row, i)) for row in below for i in named)
            is_fed = is_fed or (
                not any(map(is_numeric, cells)) and any(has_data(rows, layout, i) for i in named)
            )
            score = (is_fed, len({texts[i] for i in named}), len(texts))
            best = (score, layout) if best is None or score > best[0] else best
    layout = best[1] if best else by_structure(rows, None)
    return rows, layout if layout.header else Layout(1, rows[0])


def _empty(table: TableFile, message: str) -> SpecError:
    fix = "give a header row, and one row for each sample"
    return Location(table.file).failure("bad-table", message, fix)
