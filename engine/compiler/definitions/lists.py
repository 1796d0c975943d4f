"""A list as one quantity, and each of its elements as a quantity of its own: x_1, x_2 and so on."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from engine.compiler.checked import BudgetRow, Definition
from engine.compiler.measured_data.groups import check_length
from engine.compiler.measured_data.series import read_series
from engine.compiler.scope import Scope
from engine.compiler.tree import nodes
from engine.compiler.tree.making import like, on_scale
from engine.compiler.tree.nodes import Node, Origin, Source
from engine.documents.specs.entry import Entry
from engine.documents.tables.table_file import CellRange
from engine.model.parts import Component, element_name
from engine.notation.units.scale import Scale
from engine.support import limits
from engine.support.problems import Refusal

_OF_ONE_BLOCK = ("file", "sheet", "where", "count")


def read_values(entry: Entry, scope: Scope, scale: Scale) -> list[float]:
    """The `value` of an input or a constant that is a list."""
    series = entry["value"]
    if series.items == []:
        raise series.error("bad-value", "this list is empty", "write its numbers as [a, b]")
    with series.locating():
        values: list[float] = read_series(series, scope.file, scale).values.tolist()
    scope.written_out.elements += len(values)
    if scope.written_out.elements > limits.ELEMENTS:
        message = f"the spec's lists have more elements than the limit of {limits.ELEMENTS}"
        raise series.error("too-large", message, "combine neighbouring elements, or split the spec")
    if "labels" in entry:
        check_length(entry["labels"], len(list(entry["labels"])), len(values), "value")
    return values


def check_rows_left_out(entry: Entry, scope: Scope) -> None:
    """Among the elements of a composition, S is sulfur and N is nitrogen."""
    for record in (own for own in scope.file.ledger.records if own.quantity == entry.owner):
        match record.left_out:
            case [row] if row.holds in ("standard deviation", "count"):
                message = f"row {row.row} of {record.file} is left out as the {row.holds} "
                message += "of those above, but may be an element"
                fix = "give the elements' rows as 'range', as in 2:7"
                scope.file.warn(entry.key_location, "suspect-value", message, fix)


def check_cells_in_step(scope: Scope) -> None:
    """A blank at one end would shift a row or a column against those beside it."""
    lists = {own.name: own.entry for own in scope.definitions.values() if own.uncorrected}
    records = (own for own in scope.file.ledger.records if own.quantity in lists)
    for first, second in combinations(records, 2):
        is_alike = all(getattr(first, key) == getattr(second, key) for key in _OF_ONE_BLOCK)
        (a, is_down), (b, also_down) = _extent(first.cells), _extent(second.cells)
        if is_alike and is_down == also_down and a != b and set(a) & set(b):
            message = (
                f"the cells {first.cells} and {second.cells} of {first.file} are out of step, "
            )
            message += "but their elements are paired in order"
            fix = "fill in the blank cells, or pick the same ones with 'range'"
            scope.file.warn(lists[second.quantity].key_location, "skipped-cells", message, fix)


def _extent(cells: str) -> tuple[range, bool]:
    """The rows of a column or the columns of a row, and whether it is a column."""
    with suppress(Refusal):
        block = CellRange.parse(cells)
        if block.columns and len(block.columns) > 1:
            return block.columns, False
        return range(block.top, block.bottom + 1), True
    return range(0), True


def define_list(
    entry: Entry,
    scale: Scale,
    values: Sequence[float],
    components: tuple[Component, ...] | None = None,
) -> Definition:
    """Without `components` it is a constant. All the elements of an input have the same ones."""
    name, place = entry.owner, entry.key_location
    origin = Origin.CONSTANT if components is None else Origin.INPUT
    labels = [item.text for item in entry["labels"]] if "labels" in entry else []
    # The elements are of one kind, so the largest says whether they are temperatures.
    largest = Source(place=place, origin=origin, name=name, value=max(values, key=abs), scale=scale)
    kind = on_scale(largest, scale, name)
    elements = []
    for index, value in enumerate(values):
        source = Source(
            place=place,
            origin=origin,
            unit=kind.unit,
            summands=kind.summands,
            name=element_name(name, index),
            value=value,
            scale=scale,
            components=components or (),
            element=(name, index),
        )
        label = labels[index] if labels else ""
        row = None if components is None else BudgetRow(source.name, source, place, label)
        elements.append(Definition(source.name, entry, source, scale, source, row))
    node = listed([own.node for own in elements])
    return Definition(name, entry, node, scale, elements=elements, uncorrected=node, labels=labels)


def listed(elements: Sequence[Node]) -> nodes.Listed:
    return like(nodes.Listed, elements[0], operands=tuple(elements))


def with_elements(definition: Definition, used: Iterable[Definition], scope: Scope) -> Definition:
    """Gives an equation that comes to a list its elements, each of which is then reported."""
    node, quantity = definition.node, definition.quantity
    if not (node.length and quantity):
        _labels_of(definition, used, scope)
        return definition
    labels, is_measurand = _labels_of(definition, used, scope), quantity.role == "measurand"
    if is_measurand and node.length > limits.MEASURANDS:
        message = f"this list has more measurands than the limit of {limits.MEASURANDS}"
        raise definition.entry.error("too-large", message, "make it an intermediate")
    is_reported = is_measurand or node.length <= limits.REPORTED_ELEMENTS
    elements = []
    for index in range(node.length):
        name, own = element_name(definition.name, index), None
        if is_reported:
            label = labels[index] if len(labels) == node.length else ""
            description = ": ".join(filter(None, [quantity.description, label]))
            own = replace(quantity, name=name, description=description, list_name=definition.name)
        element = like(nodes.Element, node, index=index)
        elements.append(
            Definition(
                name,
                definition.entry,
                element,
                definition.scale,
                quantity=own,
                has_units=definition.has_units,
            )
        )
    whole = replace(quantity, role="list")
    return replace(definition, quantity=whole, elements=elements, labels=labels)


def _labels_of(definition: Definition, used: Iterable[Definition], scope: Scope) -> Sequence[str]:
    """Lists are joined by position. The same labels in another order show a slip."""
    first, *others = [own for own in used if own.labels] or [definition]
    for other in others:
        if other.labels != first.labels and sorted(other.labels) == sorted(first.labels):
            message = f"{first.name} and {other.name} have the same labels in another order, "
            message += "but their elements are paired by position"
            scope.file.warn(
                definition.node.place, "suspect-value", message, "put both in one order"
            )
    return first.labels


def named_elements(
    name: str, definition: Definition, scope: Scope
) -> Iterator[tuple[str, Definition]]:
    """Each element under its name in its own file, which no other quantity there may have."""
    sections = scope.namespace.sections
    for index, element in enumerate(definition.elements):
        own = element_name(name, index)
        if own not in sections:
            yield own, element
        else:
            message = f"{own} is also the name of element {index + 1} of the list {name}"
            place = scope.root[sections[own]][own].key_location
            scope.problems.append(place.error("repeated-key", message, "rename one of the two"))
