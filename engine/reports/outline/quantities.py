"""What the measurands share: their correlations, the intermediates and the constants."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from engine.documents.tables.record import TableRecord
from engine.evaluation.result.records import DefinedResult, Evaluation, PointResult
from engine.evaluation.result.sentences import conversion_text, left_out_text
from engine.model.parts import FunctionRecord, InstrumentRecord, corrected_name
from engine.notation.grammar.parser import without_own_name
from engine.notation.grammar.syntax import Comparison
from engine.reports.blocks import Block, Column, Formula, Heading, Numeral, Paragraph, Row, Table
from engine.reports.outline import precision_data
from engine.reports.outline.style import Style, labelled
from engine.support import limits
from engine.support.language import phrase

_WIDEST_MATRIX = 7


def equation(name: str, result: DefinedResult) -> Formula:
    text, tree = result.definition.equation, result.definition.tree
    if isinstance(tree, Comparison):
        return Formula(name, text, is_implicit=True, tree=tree)
    # The tree of a corrected reading has `value` for the reading, and its text has the name.
    is_corrected = name == corrected_name(result.definition.names.get("value", ""))
    name = result.definition.list_name or name
    return Formula(name, without_own_name(text), tree=None if is_corrected else tree)


def equations(results: Mapping[str, DefinedResult]) -> Iterator[Formula]:
    """The elements of a list have one equation."""
    distinct = {item.definition.list_name or name: item for name, item in results.items()}
    return (equation(name, item) for name, item in distinct.items())


def sections(result: Evaluation, style: Style) -> Iterator[Block]:
    yield from precision_data.sections(result, style)
    if result.correlations:
        yield Heading(style.say("Correlation between the measurands"))
        yield _correlations(result.correlations, style)
    if result.intermediates:
        yield Heading(style.say("Intermediate quantities"))
        yield from equations(result.intermediates)
        yield _intermediates(result.intermediates, style)
    if result.functions:
        yield Heading(style.say("Functions"))
        yield from (block for item in result.functions for block in _function(item, style))
    if result.constants:
        yield Heading(style.say("Exact constants"))
        yield _constants(result.constants, result.lists, style)
    if not (result.points or result.certificate):
        yield from instruments(result, style)
    yield from _units(result, style)
    yield from _tables(result, style)


def at_point(point: PointResult, result: Evaluation, style: Style) -> Iterator[Block]:
    if point.correlations:
        yield _correlations(point.correlations, style)
    if point.intermediates:
        yield _intermediates(point.intermediates, style)
    constants = {
        name: item for name, item in point.constants.items() if name not in result.constants
    }
    if constants:
        yield _constants(constants, result.lists, style)


def instruments(result: Evaluation, style: Style) -> Iterator[Block]:
    if result.instruments:
        yield Heading(style.say("Instruments and their traceability"))
        titles = [
            Column(style.say("instrument"), "text"),
            Column(style.say("description"), "prose"),
        ]
        yield Table.of(
            titles, ([name, described(item, style)] for name, item in result.instruments.items())
        )


def described(item: InstrumentRecord, style: Style) -> str:
    forms = {
        "id": phrase("certificate {what}"),
        "date": phrase("of {what}"),
        "valid_until": phrase("valid until {what}"),
    }
    details = (
        style.say(forms[key], what=item.certificate[key])
        for key in forms
        if key in item.certificate
    )
    return ", ".join(filter(None, [item.description.rstrip("."), *details])) or "–"


def _intermediates(items: dict[str, DefinedResult], style: Style) -> Table:
    rows = [
        Row([*style.cells(name, _as_used(item)), style.dof(item.dof)], remark=item.description)
        for name, item in items.items()
    ]
    return Table([*style.quantity_columns(style.say("quantity")), Column("ν")], rows)


def _as_used(item: DefinedResult) -> DefinedResult:
    """Return an intermediate whose unit is a ratio, such as mL/µL, as a plain number.

    The equations use such a ratio as a plain number. Any other intermediate is returned unchanged.
    """
    scale = item.definition.scale
    unit = scale.unit
    is_ratio = unit.is_scaled_number and all(symbol.dimension for symbol, _ in unit.powers)
    if not is_ratio or unit.label is not None or scale.label is not None:
        return item
    return replace(item, value=item.value * unit.factor, u=item.u * unit.factor, unit="")


def _constants(items: dict[str, tuple[float, str]], lists: Container[str], style: Style) -> Table:
    """Of a long list, only the number of its elements is given. It is in the spec or its data."""
    counts = Counter(re.sub(r"_[0-9]+$", "", name) for name in items)
    exact = {}
    for name, (x, unit) in items.items():
        whole = re.sub(r"_[0-9]+$", "", name)
        if counts[whole] > limits.REPORTED_ELEMENTS and whole in lists:
            exact[whole] = [labelled(whole, unit), style.say("{count} values", count=counts[whole])]
        else:
            exact[name] = [labelled(name, unit), style.number(x, 15)]
    return Table.of(style.quantity_columns(style.say("quantity"))[:2], exact.values())


def _function(function: FunctionRecord, style: Style) -> Iterator[Block]:
    call = f"{function.name}({', '.join(function.parameters)})"
    units = ", ".join(labelled(name, unit) for name, unit in function.parameters.items())
    notes = [f"{labelled(function.name, function.unit)}: {units}.", function.description]
    if table := function.table:
        how = (
            style.say("interpolated linearly")
            if table.is_linear
            else style.say("read up to each x")
        )
        notes.append(style.say("A table of {count} rows, {how}.", count=len(table.x), how=how))
        if table.outside == "nearest":
            notes.append(style.say("Beyond its ends, the nearest row holds."))
        elif table.outside == "linear":
            notes.append(style.say("Beyond its ends, it goes on in a straight line."))
    for name, ends in function.valid.items():
        low, high = (style.number(end, 12) for end in ends)
        notes.append(
            style.say("Valid for {name} from {low} to {high}.", name=name, low=low, high=high)
        )
    yield Paragraph(" ".join(filter(None, notes)), "note")
    for name, text in function.equations.items():
        yield Formula(name or call, without_own_name(text), tree=function.trees[name])


def _units(result: Evaluation, style: Style) -> Iterator[Block]:
    """Yield the section on how units were read: temperatures, numeric formulae and conversions."""
    lines = []
    each = (point.measurands | point.intermediates for point in result.each_point)
    for name, item in (pair for own in each for pair in own.items()):
        scale = item.definition.scale
        if item.kind or (scale.unit.is_temperature and scale.unit.zero):
            kind = (
                style.say("a temperature")
                if scale.is_position
                else style.say("a temperature difference")
            )
            unsure = style.say("taken for {kind}, which the spec does not say", kind=kind)
            lines.append([name, kind if item.kind else unsure])
        if listed := item.definition.numbers_in:
            units = ", ".join(
                labelled(quantity, str(unit) or "1") for quantity, unit in listed.items()
            )
            lines.append([name, style.say("a formula for the numbers of {units}", units=units)])
    lines += [[item.quantity, conversion_text(item, style.language)] for item in result.conversions]
    lines = list({tuple(line): line for line in lines}.values())
    if lines:
        yield Heading(style.say("Units and conversions"))
        yield Table.of(
            [Column(style.say("quantity"), "text"), Column(style.say("how it was read"), "prose")],
            lines,
        )


def _tables(result: Evaluation, style: Style) -> Iterator[Block]:
    def taken(record: TableRecord) -> str:
        column = f"“{record.column}”" if record.column else ""
        count = style.say("{count} values in {cells}", count=record.count, cells=record.cells)
        parts = [
            record.file,
            record.sheet,
            column,
            record.where,
            count,
            record.unit,
            record.encoding,
        ]
        return ", ".join(filter(None, [*parts, left_out_text(record.left_out, style.language)]))

    if result.tables:
        yield Heading(style.say("Data read from files"))
        titles = [
            Column(style.say("quantity"), "text"),
            Column(style.say("what was read"), "prose"),
        ]
        yield Table.of(titles, ([record.quantity, taken(record)] for record in result.tables))


def _correlations(table: dict[str, dict[str, float]], style: Style) -> Table:
    def r(first: str, second: str) -> Numeral:
        value = table[first].get(second, 1.0)
        return Numeral(style.language.decimal(f"{value:z.3f}"), value)

    if len(table) > _WIDEST_MATRIX:
        pairs = [Row([a, b, r(a, b)]) for a, b in combinations(table, 2) if table[a][b]]
        return Table([Column(style.say("measurand"), "text")] * 2 + [Column("r")], pairs)
    rows = [Row([name, *(r(name, other) for other in table)]) for name in table]
    return Table([Column("r", "text"), *map(Column, table)], rows)
