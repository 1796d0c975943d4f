"""The `points` of a spec: each is a row of a batch, with a whole result of its own."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile

from engine.compiler.measured_data.table_keys import read_choice, record_table
from engine.compiler.names.namespace import Namespace
from engine.compiler.optional import Needs, what_it_lacks
from engine.compiler.overrides.given import (
    Columns,
    read_given,
    reading_headers,
    refuse_other_length,
    refuse_repeats,
)
from engine.compiler.overrides.meanings import Headers
from engine.compiler.overrides.reader import BatchReader
from engine.compiler.overrides.settings import as_column, row_value
from engine.documents.specs.entry import Entry
from engine.documents.specs.imports import resolve
from engine.documents.specs.variant import Chosen
from engine.documents.tables.cells import folded, known_unit, label_of, plain
from engine.documents.tables.opening import open_table
from engine.model.parts import MeasurementModel, element_name
from engine.support import fixes, limits
from engine.support.problems import Location, Problem, Refusal, SpecError, listing, nearest, quoted


@dataclass(frozen=True)
class Point:
    label: str
    location: Location
    columns: Columns
    number: int = 0  # its place among the spec's points, from 0
    section: str = ""
    valued: tuple[str, ...] = ()  # the names whose value is among the keys that it replaces


def largest_values(namespace: Namespace, model: MeasurementModel) -> dict[str, float]:
    """For each name whose value the points give, the one of the largest size."""
    largest: dict[str, float] = {}
    with suppress(SpecError, Refusal):  # reading them again reports it
        for point in _points(namespace, model, Needs(), []):
            for setting in (own for own in point.columns if own.is_value):
                name, value = (
                    model.variables[setting.index].name,
                    row_value(setting, point.columns, 0),
                )
                if not math.isnan(value):
                    largest[name] = max(largest.get(name, 0.0), value, key=abs)
    return largest


def read_points(namespace: Namespace, model: MeasurementModel, needs: Needs) -> tuple[Point, ...]:
    entry, problems = namespace.root["points"], namespace.problems
    if not model.measurands:
        raise entry.error("missing-key", "'points' need measurands", "add 'measurands'")
    points = tuple(_points(namespace, model, needs, problems))
    selection = namespace.file.variant.selection
    if (selection.total if selection else len(points)) > limits.POINTS:
        message = f"there are more points than the limit of {limits.POINTS}"
        raise entry.error("too-large", message, "use 'engine batch'")
    for chosen in selection.chosen if selection else ():
        problems += _about_plain_numbers(chosen, model, entry.items is not None)
    for point in points:
        for column in point.columns:
            if entry.items is not None:  # A table has asked at its headers.
                problems += column.questions(point.location)
            namespace.file.ledger.conversions |= column.notes.conversions
        if lacking := list(_lacking(point, model, needs)):
            message = f"the point {quoted(point.label)} does not give {listing(lacking)}"
            fix = "add it to the point, or give one for all points in the spec"
            title = f"{lacking[0]} is a correction, whose estimate is 0"
            zero = (
                fixes.setting("value", {"0": title}, of=lacking[0])
                if _is_never_given(lacking[0], points, model)
                else []
            )
            problems.append(point.location.error("missing-key", message, fix, *zero))
    return points


def _about_plain_numbers(
    point: Chosen, model: MeasurementModel, is_listed: bool
) -> Iterator[Problem]:
    """Such a number is in the unit of its name, or of its use, which may not be the point's.

    A table's column of units is applied to a name that has a unit.
    """
    stated = known_unit(point.unit)
    if stated is None:
        return
    uses = {own.name: own.plain_in for own in model.variables if own.plain_in}
    for name, is_plain in point.is_plain.items():
        named = model.meaning_of(name) or model.meaning_of(element_name(name, 0))
        has_unit = named and named.scale.has_unit and is_plain and is_listed
        taken = named.scale.unit if named and has_unit else known_unit(uses.get(name, ""))
        if not (taken and taken.powers and taken.dimension == stated.dimension):
            continue
        is_value = has_unit and name not in point.sizes
        if taken.factor != stated.factor or (is_value and taken.zero != stated.zero):
            message = f"a plain number for {name} is taken in {taken}, but its point is in {stated}"
            yield point.location.warning("ambiguous-unit", message, "write its unit after it")


def _is_never_given(name: str, points: Sequence[Point], model: MeasurementModel) -> bool:
    return all(model.variables[own.index].name != name for point in points for own in point.columns)


def _lacking(point: Point, model: MeasurementModel, needs: Needs) -> Iterator[str]:
    given = {(setting.index, setting.kind) for setting in point.columns}
    for index, variable in enumerate(model.variables):
        what = what_it_lacks(variable, (index, "value") in given, (index, "reading") in given)
        if what and not needs.may_lack(variable):
            yield what


def _points(
    namespace: Namespace, model: MeasurementModel, needs: Needs, problems: list[Problem]
) -> list[Point]:
    entry, known = namespace.root["points"], Headers(model, needs)
    if "label" in known.names:
        message = "'label' names a point, but is also the name of a quantity"
        raise entry.error("bad-name", message, "rename that quantity")
    if entry.items is None:
        with entry.locating():
            return _from_file(entry, namespace, known, problems)
    points, selection = [], namespace.file.variant.selection
    for place, item in enumerate(entry):
        with item.collecting(problems):
            if selection:
                points.append(_as_chosen(_listed(item, place, known), selection.chosen[place]))
            else:
                points.append(_listed(item, place, known))
    return points


def _as_chosen(point: Point, own: Chosen) -> Point:
    return Point(own.label, point.location, point.columns, own.number, own.section, own.valued)


def _listed(item: Entry, number: int, known: Headers) -> Point:
    label, parts = str(number + 1), dict[str, Entry]()
    for key, part in (item.fields or {}).items():
        if part.fields is not None:
            message = f"{quoted(key)} has keys, but is no quantity of this file"
            fix = "a point replaces the keys of the spec's own inputs, constants and measurands"
            raise part.error(
                "unknown-name", message, fix, *fixes.spelling(key, *nearest(key, known.names))
            )
        if folded(key) == "label" and part.items is None:
            label = " ".join(part.text.split())
            continue
        own = part.items or [part]
        headers = [key] if part.items is None else reading_headers(key, len(own))
        refuse_repeats(headers, parts, part.location)
        if part.items:
            refuse_other_length(key, len(own), known.model, part.location)
        parts |= dict(zip(headers, own, strict=False))
    texts = {key: part.text for key, part in parts.items()}
    columns = read_given(texts, known, lambda key: parts[key].location, {})
    return Point(label, item.location, columns, number)


def _from_file(
    entry: Entry, namespace: Namespace, known: Headers, problems: list[Problem]
) -> list[Point]:
    path, points = resolve(namespace.file, entry["file"]), list[Point]()
    choice, selection = read_choice(entry), namespace.file.variant.selection
    chosen = {own.location.line or 0: own for own in selection.chosen} if selection else {}
    if selection:
        unit = namespace.file.variant.unit
        choice = replace(
            choice, lines=frozenset(chosen), unit=known_unit(unit.text) if unit else None
        )
    namespace.file.ledger.read(path, limits.TABLE_BYTES)
    with open_table(
        path, entry.get("sheet"), entry.get("encoding"), (), namespace.file.ledger.workspace
    ) as source:
        reader = BatchReader(source, known, choice, True, selection.skipped if selection else ())
        labels = [i for i, title in enumerate(reader.header) if folded(plain(title)) == "label"]
        for chunk in takewhile(lambda _: len(points) <= limits.POINTS, reader.chunks()):
            for row, (line, error) in enumerate(zip(chunk.lines, chunk.errors, strict=True)):
                place = Location(source.file, line)
                if error:
                    problems.append(place.error("bad-row", error, "correct the row"))
                label = label_of(chunk.cells[labels[0]][row]) if labels else ""
                columns = dict(
                    as_column(setting, chunk.amounts.get((setting, row), float(own[row])))
                    for setting, own in chunk.columns.items()
                )
                point = Point(label or str(len(points) + 1), place, columns, len(points))
                points.append(_as_chosen(point, chosen[line]) if chosen else point)
    problems += [*reader.warnings, *reader.questions()]
    table, count = reader.table, len(points)
    lines = [points[end].location.line or 0 for end in (0, -1)]
    titles = ", ".join(plain(reader.header[column]) for column in reader.settings)
    if selection and selection.table:  # One record stands for all the variants.
        table, count, lines = selection.table, selection.total, list(selection.lines)
        titles = ", ".join(filter(None, map(plain, reader.header)))
        problems += [*table.warnings, *_about_lost_rows(chosen.values(), points)]
    first, last = map(source.row_of, lines)
    record_table(entry, namespace.file, table, titles, f"{first}:{last}", count, "")
    return points


def _about_lost_rows(chosen: Iterable[Chosen], points: Sequence[Point]) -> Iterator[Problem]:
    numbers = {point.number for point in points}
    for own in (own for own in chosen if own.number not in numbers):
        message = "this row may be a point, or a summary of the rows above it"
        yield own.location.error("bad-row", message, "remove it, or give it another label")
