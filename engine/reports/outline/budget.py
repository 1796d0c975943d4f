"""The table of a budget, and that of its amounts as they are stated."""

import math
import re
from collections.abc import Iterator
from functools import partial

from engine.evaluation.result.records import (
    ComponentResult,
    InputResult,
    ListComponent,
    MeasurandResult,
)
from engine.evaluation.result.sentences import with_unit
from engine.reports.blocks import Block, Column, Named, Row, Table
from engine.reports.outline.style import DISTRIBUTIONS, Style, labelled


def as_stated(result: MeasurandResult, style: Style) -> Iterator[Block]:
    """List each amount with its divisor, unless all are standard uncertainties."""
    rows = [
        [
            Named(f"{name}, {part.name}" if item.is_itemised else name),
            "" if item.list else with_unit(style.number(part.u * part.divisor, 3), item.unit),
            style.number(part.divisor, 4),
            part.stated,
        ]
        for name, item in result.lines.items()
        for part in item.components
        if part.stated and part.divisor
    ]
    if any(not re.fullmatch(r"u = [0-9.,eE…-]+", row[-1]) for row in rows):
        titles: list[Column | str] = [
            Column(style.say("input"), "text"),
            style.say("amount"),
            style.say("divisor"),
        ]
        yield Table.of([*titles, Column(style.say("as stated"), "prose")], rows)


def budget_table(result: MeasurandResult, style: Style) -> Table:
    columns = [
        *style.quantity_columns(style.say("input")),
        Column(style.say("type, distribution"), "text", style.say("type")),
        Column("ν"),
        Column("c"),
        Column(f"{style.say('contribution')} c·u", short="c·u"),
        Column(style.say("share")),
    ]
    lists, rows = result.lists or {}, list[Row]()
    for name, item in result.lines.items():
        is_list = name in lists
        rows += (
            _list_rows(name, item, result, style) if is_list else _rows(name, item, result.u, style)
        )
    # A list's line already has what its shared errors add.
    correlation = result.correlation_share - math.fsum(own.share for own in lists.values())
    correlation += math.fsum(item.share for item in result.budget.values() if item.list)
    is_between_lines = any(
        own.correlation is not None or len({result.budget[n].list or n for n, _ in own.members}) > 1
        for own in result.dependences
    )
    for label, share, applies in (
        (style.say("correlation"), correlation, is_between_lines),
        (style.say("higher order"), result.higher_order_share, result.u_first_order is not None),
    ):
        if applies:
            rows.append(Row([label, *[""] * 6, style.share(share)], bar=share))
    return Table(columns, rows)


def _kind(component: ComponentResult, style: Style) -> str:
    return f"{component.type} {style.say(DISTRIBUTIONS[component.distribution])}"


def _list_rows(
    name: str, first: InputResult, result: MeasurandResult, style: Style
) -> Iterator[Row]:
    """The list, its components, and then its largest elements."""
    whole = (result.lists or {})[name]

    def effect(part: ListComponent, stated: ComponentResult) -> list[str]:
        how = style.say("shared") if part.shared else style.say("indep.")
        return [how, _kind(stated, style), style.dof(stated.dof)]

    cells = ["", "", ""] if first.is_itemised else effect(whole.components[0], first.components[0])
    count = style.say("{count} values", count=whole.count)
    total = [style.number(whole.contribution, 3), style.share(whole.share)]
    yield Row(
        [labelled(name, first.unit), count, *cells, "", *total],
        bar=whole.share,
        remark=whole.description,
    )
    for part, stated in (
        zip(whole.components, first.components, strict=True) if first.is_itemised else ()
    ):
        total = [style.number(part.contribution, 3), style.share(part.share)]
        yield Row([part.name, "", *effect(part, stated), "", *total], is_indented=True)
    for own in whole.largest:
        item = result.budget[own]
        title = style.say(
            "largest: {name}", name=f"{own} ({item.description})" if item.description else own
        )
        numbers = [style.number(item.sensitivity, 5), style.number(item.contribution, 3), ""]
        yield Row(
            [title, *style.cells(own, item)[1:], "", style.dof(item.dof), *numbers],
            is_indented=True,
        )


def _rows(name: str, item: InputResult, combined: float, style: Style) -> Iterator[Row]:
    kind = partial(_kind, style=style)
    cells = [
        *style.cells(name, item),
        "" if item.is_itemised else kind(item.components[0]),
        style.dof(item.dof),
        style.number(item.sensitivity, 5),
        style.number(item.contribution, 3),
        style.share(item.share),
    ]
    yield Row(cells, bar=item.share, remark=item.description)
    for part in item.components if item.is_itemised else ():
        contribution = item.sensitivity * part.u
        share = style.share((contribution / combined) ** 2 if combined else 0.0)
        own = [style.number(part.u, 3), kind(part), style.dof(part.dof)]
        cells = [component_name(part, item, style), "", *own]
        yield Row([*cells, "", style.number(contribution, 3), share], is_indented=True)


def component_name(component: ComponentResult, item: InputResult, style: Style) -> str:
    """The components of an input that is read from a curve have our names, not the user's."""
    if not item.is_read:
        return component.name
    return style.say("curve") if component.name == "curve" else style.say("responses")
