"""The `points` of a spec: each is a row of a batch, with a whole result of its own."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

from engine.compiler.measured_data.table_keys import read_choice, record_table
from engine.compiler.names.namespace import Namespace
from engine.compiler.overrides.given import Columns, read_given
from engine.compiler.overrides.meanings import Headers
from engine.compiler.overrides.reader import BatchReader
from engine.compiler.overrides.settings import as_column, row_value
from engine.documents.specs.entry import Entry
from engine.documents.specs.imports import resolve
from engine.documents.tables.cells import folded, label_of, plain
from engine.documents.tables.opening import open_table
from engine.model.parts import MeasurementModel
from engine.model.type_a import Observed
from engine.support import fixes, limits
from engine.support.problems import Location, Problem, Refusal, SpecError, listing, quoted


@dataclass(frozen=True)
class Point:
    label: str
    location: Location
    columns: Columns


def largest_values(namespace: Namespace, model: MeasurementModel) -> dict[str, float]:
    """For each name whose value the points give, the one of the largest size."""
    largest: dict[str, float] = {}
    with suppress(SpecError, Refusal):  # reading them again reports it
        for point in _points(namespace, model, []):
            for setting in (own for own in point.columns if own.is_value):
                name, value = (
                    model.variables[setting.index].name,
                    row_value(setting, point.columns, 0),
                )
                largest[name] = max(largest.get(name, 0.0), value, key=abs)
    return largest


def read_points(namespace: Namespace, model: MeasurementModel) -> tuple[Point, ...]:
    entry, problems = namespace.root["points"], namespace.problems
    if not model.measurands:
        raise entry.error("missing-key", "'points' need measurands", "add 'measurands'")
    points = tuple(_points(namespace, model, problems))
    if len(points) > limits.POINTS:
        message = f"there are more points than the limit of {limits.POINTS}"
        raise entry.error("too-large", message, "use 'engine batch'")
    for point in points:
        for column in point.columns:
            problems += column.questions(point.location)
            namespace.file.ledger.conversions |= column.notes.conversions
        if lacking := list(_lacking(point, model)):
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


def _is_never_given(name: str, points: Sequence[Point], model: MeasurementModel) -> bool:
    return all(model.variables[own.index].name != name for point in points for own in point.columns)


def _lacking(point: Point, model: MeasurementModel) -> Iterator[str]:
    given = {(setting.index, setting.kind) for setting in point.columns}
    for index, variable in enumerate(model.variables):
        statements = (part.statement for part in variable.components)
        is_held = any(isinstance(item, Observed) and not item.readings for item in statements)
        if is_held and (index, "reading") not in given:
            yield f"the readings of {variable.name}"
        elif math.isnan(variable.value) and not given & {(index, "value"), (index, "reading")}:
            yield variable.name


def _points(namespace: Namespace, model: MeasurementModel, problems: list[Problem]) -> list[Point]:
    entry, known = namespace.root["points"], Headers(model)
    if "label" in known.names:
        message = "'label' names a point, but is also the name of a quantity"
        raise entry.error("bad-name", message, "rename that quantity")
    if entry.items is None:
        with entry.locating():
            return _from_file(entry, namespace, known, problems)
    points = []
    for number, item in enumerate(entry, 1):
        with item.collecting(problems):
            points.append(_listed(item, str(number), known))
    return points


def _listed(item: Entry, label: str, known: Headers) -> Point:
    parts: dict[str, Entry] = {}
    for key, part in (item.fields or {}).items():
        if folded(key) == "label" and part.items is None:
            label = " ".join(part.text.split())
        elif part.items is None:
            parts[key] = part
        else:
            name, unit = re.split(r"(?= ?[\[/]| \(|$)", key, maxsplit=1)
            parts |= {f"{name}_{n}{unit}": own for n, own in enumerate(part, 1)}
    texts = {key: part.text for key, part in parts.items()}
    return Point(
        label, item.location, read_given(texts, known, lambda key: parts[key].location, {})
    )


def _from_file(
    entry: Entry, namespace: Namespace, known: Headers, problems: list[Problem]
) -> list[Point]:
    path, points = resolve(namespace.file, entry["file"]), list[Point]()
    namespace.file.ledger.read(path, limits.TABLE_BYTES)
    with open_table(
        path, entry.get("sheet"), entry.get("encoding"), (), namespace.file.ledger.workspace
    ) as source:
        reader = BatchReader(source, known, read_choice(entry), has_limits=True)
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
                points.append(Point(label or str(len(points) + 1), place, columns))
    problems += [*reader.warnings, *reader.questions()]
    first, last = (source.row_of(point.location.line or 0) for point in (points[0], points[-1]))
    titles = ", ".join(plain(reader.header[column]) for column in reader.settings)
    record_table(entry, namespace.file, reader.table, titles, f"{first}:{last}", len(points), "")
    return points
