"""The points of a spec as they are written, in its list or in a table, before any is compiled."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice

from engine.compiler.measured_data.table_keys import read_choice
from engine.compiler.overrides.meanings import name_and_unit
from engine.compiler.overrides.reader import find_top
from engine.compiler.variants.sorting import Sorter
from engine.documents.specs.imports import OpenSpec, resolve
from engine.documents.specs.ledger import Ledger
from engine.documents.specs.nodes import Mapping, Scalar, Sequence
from engine.documents.specs.normalise import normalise, spec_schema
from engine.documents.specs.replacing import pairs_of, takes_unit_of_point, under, unit_of
from engine.documents.specs.spec_file import SpecFile
from engine.documents.specs.variant import Pair
from engine.documents.tables.cells import Line, cell_at, is_blank, known_unit, label_of, plain
from engine.documents.tables.layout import bare_unit
from engine.documents.tables.opening import open_table
from engine.documents.tables.reader import Table
from engine.notation.grammar.syntax import canonical
from engine.support import limits
from engine.support.problems import Location, Problem, SpecError, located


@dataclass(frozen=True)
class WrittenPoints:
    rows: list[Mapping] = field(default_factory=list)  # A table's are without their blank cells.
    table: Table | None = None
    titles: tuple[str, ...] = ()  # of its columns, each with any unit from the row below
    has_unit_column: bool = False
    # By the row, the cells of a column `unit` that is only the unit of the cells beside it.
    cell_units: dict[int, str] = field(default_factory=dict)
    problems: tuple[Problem, ...] = ()  # why it has no rows


def written_points(spec: OpenSpec, sorter: Sorter, takes_unit_column: bool) -> WrittenPoints:
    """It has no rows if they cannot be read. Compiling the spec as it stands then says why."""
    points = under(spec.root, "points")
    if isinstance(points, Sequence) and all(pairs_of(own) for own in points.items):
        return WrittenPoints([own for own in points.items if isinstance(own, Mapping)])
    try:
        if isinstance(points, Mapping):
            with located(points.location):
                return _from_table(spec, points, sorter, takes_unit_column)
    except SpecError as error:
        return WrittenPoints(problems=tuple(error.problems))
    return WrittenPoints()


def _from_table(
    spec: OpenSpec, points: Mapping, sorter: Sorter, takes_unit_column: bool
) -> WrittenPoints:
    entry = normalise(points, spec_schema()["properties"]["points"], [])
    if entry.is_broken or not entry.get("file"):
        return WrittenPoints()
    file, choice = SpecFile(entry, spec.folder, "", Ledger(spec.workspace)), read_choice(entry)
    path = resolve(file, entry["file"])
    file.ledger.read(path, limits.TABLE_BYTES)
    with open_table(path, entry.get("sheet"), entry.get("encoding"), (), spec.workspace) as source:
        top = find_top(source, lambda text: sorter.owner_of(text) is not None, choice)
        header, below = top.layout.header, top.layout.units
        assert header
        width = len(choice.range.columns) if choice.range and choice.range.columns else None
        titles = tuple(_title(header, below, column) for column in range(len(header[1][:width])))
        named = [column for column, title in enumerate(titles) if sorter.owner_of(title)]
        table = Table(source, replace(top, columns=named), choice, is_series=False)
        table.may_end_early = True
        lines = chain.from_iterable(chunk.rows for chunk in table.chunks())
        rows = [_row(source.file, titles, own) for own in islice(lines, limits.POINTS + 1)]
    if not rows:
        raise Location(source.file).failure("bad-table", "the table has no rows", "add the points")
    has_units = takes_unit_column and _gives_units(rows, titles, sorter)
    cell_units = {}
    for number, row in enumerate(() if has_units else rows):
        for key, cell in [own for own in row.pairs if sorter.word_of(own[0].text) == "unit"]:
            row.pairs.remove((key, cell))
            cell_units[number] = cell.text if isinstance(cell, Scalar) else ""
    rows = rows if len(rows) <= limits.POINTS else []
    return WrittenPoints(rows, table, titles, has_units, cell_units)


def _title(header: Line, below: Line | None, column: int) -> str:
    title = plain(cell_at(header, column))
    unit = bare_unit(cell_at(below, column)).strip("-–") if below else ""
    return f"{title} [{unit}]" if unit and name_and_unit(title)[1] is None else title


def _row(file: str, titles: tuple[str, ...], line: Line) -> Mapping:
    place = Location(file, line[0])
    pairs: list[Pair] = [
        (Scalar(place, title), Scalar(place, label_of(cell)))
        for title, cell in zip(titles, line[1], strict=False)
        if title and not is_blank(cell)
    ]
    return Mapping(place, pairs)


def _gives_units(rows: list[Mapping], titles: tuple[str, ...], sorter: Sorter) -> bool:
    """Beside an input whose unit is of their kind, a column of units is that of its cells."""
    cells = (own for row in rows for key, own in row.pairs if sorter.word_of(key.text) == "unit")
    units = (known_unit(cell.text) for cell in cells if isinstance(cell, Scalar))
    kinds = {unit.dimension for unit in units if unit}
    stated = list(_stated_units(titles, sorter))
    others = (known_unit(own) for own in stated if own)
    return bool(kinds) and None in stated and not any(u and u.dimension in kinds for u in others)


def _stated_units(titles: tuple[str, ...], sorter: Sorter) -> Iterator[str | None]:
    for name in filter(None, (sorter.owner_of(canonical(title)) for title in titles)):
        section, node = sorter.stated[name]
        if section == "inputs":
            unit = unit_of(node, section)
            yield None if takes_unit_of_point(node) else unit.text if unit else ""
