"""Amounts that are listed by point or by range, written as the look-up table that they are."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from engine.documents.specs.guesses import without_unit
from engine.jobs.fixing.moving import added_under
from engine.jobs.fixing.outline import Part, mapping, scalar, sequence
from engine.jobs.fixing.spec_text import SpecText
from engine.jobs.fixing.splicing import rekeyed, replaced
from engine.notation.grammar import syntax
from engine.notation.grammar.parser import without_own_name
from engine.notation.grammar.values import parse_value, written_value
from engine.support.fixes import Splice, Suggestion, suggest
from engine.support.problems import Refusal

_NUMERAL = r"[-+−]?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?"
_RANGE = re.compile(
    rf"(?:(?:from )?{_NUMERAL} ?[^\s\d]*? ?(?:-|–|\.\.\.?|…|to) ?|up[ _-]to |<=? ?|≤ ?)"
    rf"({_NUMERAL}.*)"
)
_OF_UPPER_END = re.compile(r"(?i)up[ _-]?to|to|max|upper|high|below|range")
_OF_LOWER_END = re.compile(r"(?i)from|min|lower|low|above")
_OF_POINT = re.compile(r"(?i)at|x|points?|readings?|nominal|indications?|levels?|loads?")
_CORRECTIONS = re.compile(r"(?i)(corrections?|offsets?|errors?|deviations?)([ _-]\w+)*")
# What a table's y may be called, a few words on that, and the correction that follows from it.
_AS_CORRECTION = {
    "(corr|offset)(?!.*factor)": ("", "{}"),
    "error|deviation": (", and subtract each error", "-{}"),
    "true|actual|reference": (" between the true values", "{} - value"),
}
_MOST_UNITS = 3
_MOST_CORRECTED = 0.3  # of the largest x
_UNCERTAINTY = re.compile(r"±.*|\([0-9]+\)")


@dataclass(frozen=True)
class _Table:
    x: list[str]
    y: list[str]
    is_by_range: bool
    y_head: str  # what the rows call their y, if anything


def for_key(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """Such as `corrections`, in an instrument or an input, or `cmc_by_range`."""
    table = _table(value)
    if table and (unit := without_unit(value.name)[1]):
        table = replace(table, y=[_in_unit(own, unit) for own in table.y])
    if table and holder.role in ("instrument", "input") and _CORRECTIONS.fullmatch(value.name):
        yield from _written(text, table, value, holder, "correction")
    elif table and holder.role == "measurand" and value.name.lower().startswith("cmc"):
        yield from _written(text, table, value, holder, "cmc")


def for_amount(text: SpecText, value: Part) -> Iterator[Suggestion]:
    if value.parent and (table := _table(value)):
        yield from _written(text, table, value, value.parent, value.name)


def for_function(text: SpecText, function: Part) -> Iterator[Suggestion]:
    """A function that is only its rows takes the unit of each instrument or input in turn."""
    table = _table(function) or next(filter(None, (_table(own) for _, own in function.pairs)), None)
    if table is None or not all(map(_is_plain_value, table.y)):
        return
    sections = filter(None, map(function.root.get, ("instruments", "inputs")))
    units = dict.fromkeys(_unit(own) for section in sections for _, own in section.pairs)
    for unit in list(units)[:_MOST_UNITS]:
        for between, words in _ways(table).items():
            new = _function(table, unit, function.text_of("unit") or unit, between)
            title = f"{words}, with x in {unit}" if unit else words
            yield suggest(title, *replaced(text, function, new))


def _ways(table: _Table) -> dict[str, str]:
    ways = {"linear": "Interpolate", "up-to": "Each holds up to its x"}
    return {"up-to": ways["up-to"]} if table.is_by_range else ways


def _function(table: _Table, x_unit: str, unit: str, between: str) -> str:
    keys = {"of": mapping({"x": scalar(x_unit or "1")})} | ({"unit": scalar(unit)} if unit else {})
    keys |= {"x": sequence(map(scalar, table.x)), "y": sequence(map(scalar, table.y))}
    return mapping(keys | {"between": between})


def _table(part: Part) -> _Table | None:
    """Reads {x: y}, [[x, y]], [{at: x, correction: y}] and {x: [...], y: [...]}."""
    columns = [value.items for _, value in part.pairs]
    if len(columns) == 2 and len(columns[0]) == len(columns[1]) > 1:
        heads = [key.text for key, _ in part.pairs]
        rows = [_row(list(zip(heads, own, strict=True))) for own in zip(*columns, strict=True)]
    elif part.pairs:
        rows = [_row([("", key), ("", value)]) for key, value in part.pairs]
    else:
        rows = [_row(_cells(item)) for item in part.items]
    found = [row for row in rows if row]
    if len(found) < max(len(rows), 2):
        return None
    x, y, are_ranges, heads = map(list, zip(*found, strict=True))
    return _Table(x, y, any(are_ranges), heads[0])


def _cells(item: Part) -> list[tuple[str, Part]]:
    if len(item.pairs) == 1:
        return [("", own) for own in item.children]
    if len(item.items) == 3:
        return list(zip(("from", "to", ""), item.items, strict=True))
    return [(key.text, value) for key, value in item.pairs] or [("", own) for own in item.items]


def _row(cells: list[tuple[str, Part]]) -> tuple[str, str, bool, str] | None:
    """Its x, its y, whether x ends a range, and y's head. A row that holds more is no such row."""
    cells = [(head, own) for head, own in cells if not _OF_LOWER_END.fullmatch(head)]
    if len(cells) != 2:
        return None
    named = [(*without_unit(head), own) for head, own in cells]
    named.sort(key=lambda own: not (_OF_POINT.fullmatch(own[0]) or _OF_UPPER_END.fullmatch(own[0])))
    (head, x_unit, x), (y_head, y_unit, y) = named
    end = x.items[1] if len(x.items) == 2 else x
    span = _RANGE.fullmatch(end.text)
    written = span[1] if span else end.text
    if y.kind != "scalar" or not re.match(_NUMERAL, written):
        return None
    is_range = bool(span or end is not x or _OF_UPPER_END.fullmatch(head))
    return _in_unit(written, x_unit), _in_unit(y.text, y_unit), is_range, y_head


def _in_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit and re.fullmatch(_NUMERAL, text) else text


def _written(
    text: SpecText, table: _Table, value: Part, holder: Part, key: str
) -> Iterator[Suggestion]:
    what = value.name if table.y_head.lower() in ("", "y", "value") else table.y_head
    words = [what, "true"] if what == value.name and _follows_x(table) else [what]
    for word in words if key == "correction" else [""]:
        forms = (own for pattern, own in _AS_CORRECTION.items() if re.match(f"(?i){pattern}", word))
        if form := next(forms, None) if word else ("", "{}"):
            yield from _in_form(text, table, value, holder, key, form)


def _follows_x(table: _Table) -> bool:
    """Whether each y may be the true value at its x."""
    try:
        x, y = ([float(own) for own in column] for column in (table.x, table.y))
    except ValueError:
        return False
    return all(abs(a - b) < _MOST_CORRECTED * max(map(abs, x)) for a, b in zip(x, y, strict=True))


def _in_form(
    text: SpecText, table: _Table, value: Part, holder: Part, key: str, meaning: tuple[str, str]
) -> Iterator[Suggestion]:
    owner = holder
    while owner.parent and owner.role not in ("input", "instrument", "measurand"):
        owner = owner.parent
    name, unit = f"{key}_of_{owner.name}", _unit(owner)
    words_after, form = meaning
    ways = _ways(table)
    if not table.is_by_range:
        ways = (
            {"linear": ways["linear"]}
            if key == "correction"
            else ways | {"from": "Each holds from its x on"}
        )
    for argument, x_unit in _arguments(owner):
        for between, words in ways.items():
            title = f"{words}, by {argument}"
            if argument == "value":
                title = f"{words}, by {owner.name} itself" if owner.role == "measurand" else words
            function: list[Splice] = []
            if between != "from" and all(map(_is_plain_value, table.y)):
                new = {name: _function(table, x_unit, unit or x_unit, between)}
                function = added_under(text, holder.root, "functions", new)
                formula = f"{name}({argument})"
            elif between != "linear":
                formula = _choices(table, between, argument, x_unit, unit or x_unit)
            else:
                continue
            title, formula = title + words_after, form.format(formula)
            yield suggest(title, *_placed(text, value, holder, key, formula, unit), *function)


def _placed(
    text: SpecText, value: Part, holder: Part, key: str, formula: str, unit: str
) -> list[Splice]:
    if holder.role != "input" or key != "correction":
        return rekeyed(text, holder, {value.name: scalar(formula)}, {value.name: key})
    # Only an instrument corrects. The input keeps its own uncertainty.
    name = f"instrument_of_{holder.name}"
    keys = {"unit": scalar(unit)} if unit else {}
    keys |= {"correction": scalar(formula), "components": "[{name: correction, u: 0}]"}
    named = rekeyed(text, holder, {value.name: None, "instrument": name})
    return [*named, *added_under(text, holder.root, "instruments", {name: mapping(keys)})]


def _choices(table: _Table, between: str, argument: str, x_unit: str, unit: str) -> str:
    """A table holds only numbers, so shares and sums are chosen between."""

    def with_unit(text: str, own: str) -> str:
        return f"{text} [{own}]" if own and re.fullmatch(_NUMERAL, text) else text

    formula = with_unit(table.y[-1], unit)
    ends, relation = (table.x[1:], "<") if between == "from" else (table.x[:-1], "<=")
    for x, y in reversed(list(zip(ends, table.y, strict=False))):
        formula = (
            f"if({argument} {relation} {with_unit(x, x_unit)}, {with_unit(y, unit)}, {formula})"
        )
    return formula


def _is_plain_value(text: str) -> bool:
    try:
        tree = parse_value(text)[0].tree
    except Refusal:
        return False
    return isinstance(tree, syntax.Number) and not re.search("%|‰|pp[mb]|/", tree.unit or "")


def _unit(quantity: Part) -> str:
    first = quantity.get("readings")
    written = first.items[0].text if first and first.items else quantity.text_of("value")
    try:
        own = written_value(parse_value(_UNCERTAINTY.sub("", written or quantity.text))[0].tree)[1]
    except Refusal:
        own = ""
    return quantity.text_of("unit") or own


def _arguments(owner: Part) -> list[tuple[str, str]]:
    """What the table may be read at, with its unit. An error is looked up by what was measured."""
    own = [("value", _unit(owner))]
    if owner.role != "measurand":
        return own
    equation = without_own_name(owner.text_of("equation"))
    sections = filter(None, map(owner.root.get, ("inputs", "constants")))
    stated = {value.name: value for section in sections for _, value in section.pairs}
    terms = re.findall(r"(?:^|[-+(])\s*([^\W\d]\w*)\s*(?=$|[-+)])", equation)
    named = [(name, _unit(stated[name]) or own[0][1]) for name in terms if name in stated]
    if "-" not in equation or not named:
        return own
    return named[:2] if owner.root.get("points") else [*named[:2], *own]
