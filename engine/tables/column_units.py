"""The unit of a column, wherever the table gives it."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.problems import Location, Refusal, listing, located, quoted
from engine.tables.cells import (
    Line,
    cell_at,
    column_letters,
    folded,
    is_blank,
    is_numeric,
    is_reading,
    known_unit,
    plain,
)
from engine.tables.layout import Layout, bare_unit
from engine.units import Unit
from engine.units.notes import Doubt, Notes
from engine.units.scale import Scale
from engine.units.symbols import listed_symbols


class Certainty(IntEnum):
    MAYBE = 0  # m_mg: it may be an index
    LIKELY = 1  # m/mg: it may be a ratio
    MARKED = 2  # m (mg): it may be a remark
    CERTAIN = 3


@dataclass(frozen=True)
class Hint:
    name: str  # the header without it
    unit: str
    certainty: Certainty


_FORMS = (
    (re.compile(r"(.*?) ?\[([^\[\]]*)\]"), Certainty.CERTAIN),
    (re.compile(r"(.*?) ?\[([^\[\]]*)\].+"), Certainty.MARKED),
    (re.compile(r"([^/]+?) ?/ ?\((.+)\)"), Certainty.MARKED),
    (re.compile(r"(.+?) ?\(((?:[^()]|\([^()]*\))+)\)[^()]*"), Certainty.MARKED),
    (re.compile(r"(.+?) / (.+)"), Certainty.MARKED),
    (re.compile(r"(.+?)[ _]?(%)"), Certainty.MARKED),
    (re.compile(r"(.+?)(?: (?:in|em|en) |, ?)(.+)"), Certainty.LIKELY),
    (re.compile(r"(.+?)[_ ]([^_ ]+/[^_ ]+)"), Certainty.MAYBE),
    (re.compile(r"(.+?)/(.+)"), Certainty.LIKELY),
    (re.compile(r"(.+)[_ ](.+)"), Certainty.MAYBE),
)
_ALSO_WORDS = ("atm", "min", "sec", "bar", "day", "cal", "rad", "rev", "eq", "in", "am", "pm", "as")


def header_hints(text: str) -> list[Hint]:
    matches = ((form.fullmatch(text), certainty) for form, certainty in _FORMS if len(text) < 300)
    return [Hint(m[1].strip(), m[2].strip(), certainty) for m, certainty in matches if m]


def could_be_index(hint: Hint) -> bool:
    """As in m_g for the gross mass, or p_atm."""
    return hint.certainty == Certainty.MAYBE and (len(hint.unit) == 1 or hint.unit in _ALSO_WORDS)


def column_unit(
    layout: Layout, column: int, scale: Scale, notes: Notes, in_title: bool = True
) -> Unit | None:
    """From the row under the header, the header itself, or a merged cell above it."""
    title, found = layout.title(column), []
    if layout.units and (text := bare_unit(cell_at(layout.units, column))).strip("-–"):
        found.append(_resolved([Hint("", text, Certainty.CERTAIN)], text, scale, notes))
    if in_title:
        is_name = title == notes.quantity.rpartition(".")[2] or not scale.unit.powers
        hints = [Hint("", title, Certainty.MAYBE)] * (not is_name) + header_hints(title)
        found.append(_resolved(hints, title, scale, notes))
    units = [unit for unit in found if unit]
    if len(set(units)) > 1:
        message = f"the column {quoted(title)} has two units, {listing(map(str, units))}"
        raise Refusal("bad-table", message, "keep one of them")
    return units[0] if units else _from_above(layout, column, scale, notes)


def unit_column(
    layout: Layout, column: int, data: Sequence[Line], scale: Scale, notes: Notes
) -> int | None:
    """A column that gives each row's unit."""
    rows = [row for row in data[:200] if is_numeric(cell_at(row, column))]
    if not rows or not scale.unit.powers or not scale.checked:
        return None
    for other in sorted(range(len(rows[0][1])), key=lambda i: (abs(i - column - 0.6), i)):
        texts = {plain(cell_at(row, other)) for row in rows} - {""}
        is_named = folded(layout.title(other)) in ("unit", "units")
        if (
            not texts
            or len(texts) > 8
            or any(map(is_numeric, texts))
            or (not is_named and abs(other - column) > 1)
        ):
            continue
        units = [
            unit
            for unit in map(known_unit, texts)
            if unit and unit.dimension == scale.unit.dimension
        ]
        is_next = other == column + 1
        if not units or (len(units) < len(texts) and not is_named):
            if is_named and is_next:
                return other  # its cells are refused one by one
            continue
        # Sample A is no ampere, and a unit that follows another number may be that one's.
        is_label = not is_named and all(len(text) == 1 and text.isupper() for text in texts)
        is_others = not is_next and other > 0 and is_numeric(cell_at(rows[0], other - 1))
        if (is_label or is_others) and any(unit != scale.unit for unit in units):
            message = (
                f"column {column_letters(other)} may hold the unit of "
                f"{quoted(layout.title(column))}, but is not applied"
            )
            notes.ask(Doubt("header-unit", message, "put the unit in the header, as in m [mg]"))
        if not is_label and not is_others:
            return other
    return None


def _from_above(layout: Layout, column: int, scale: Scale, notes: Notes) -> Unit | None:
    cells = layout.above[1][: column + 1] if layout.above and scale.unit.powers else []
    start = max((i for i, cell in enumerate(cells) if not is_blank(cell)), default=None)
    if start is None or not isinstance(cells[start], str) or is_reading(cells[start]):
        return None
    text = plain(cells[start])
    hints = [
        h for h in (Hint("", bare_unit(text), Certainty.LIKELY), *header_hints(text)) if h.certainty
    ]
    fitting = (
        u for h in hints if (u := known_unit(h.unit)) and u.dimension == scale.unit.dimension
    )
    unit = next(fitting, None)
    assert layout.above
    is_title = (
        not start
        and (column > 0 or len(text.split()) > 2)
        and sum(not is_blank(c) for c in layout.above[1]) == 1
    )
    is_setting = start > 0 and plain(cells[start - 1]).endswith(":")
    if unit and unit != scale.unit and (is_title or is_setting):
        message = (
            f"{quoted(text)} above the header is taken to give the unit of "
            f"{quoted(layout.title(column))}"
        )
        notes.ask(Doubt("header-unit", message, f"put the unit in the header, as in m [{unit}]"))
    return unit


def _resolved(hints: Sequence[Hint], title: str, scale: Scale, notes: Notes) -> Unit | None:
    """The first that is a unit of the quantity's kind. One that may be is asked about."""
    doubt = ""
    for hint in hints:
        if hint.unit == scale.shown:
            return scale.unit
        try:
            unit = scale.read_unit(hint.unit, Notes())
            if not unit.powers:
                return None
            if not scale.unit.powers:
                if hint.unit == "%":
                    notes.ask(_not_applied(title, "the quantity has no unit"))
                if hint.certainty >= Certainty.MARKED:
                    return unit
                continue
            scale.factor_from(unit, Notes())
        except Refusal as refusal:
            if hint.certainty == Certainty.CERTAIN and scale.unit.powers:
                refusal.message = f"in the header {quoted(title)}: {refusal.message}"
                raise
            doubt = doubt or refusal.message * (
                bool(scale.unit.powers) and _looks_like_a_unit(hint, refusal, scale)
            )
            continue
        if could_be_index(hint) and unit != scale.unit:
            doubt = f"{quoted(hint.unit)} may be a unit or a name"
            break
        return scale.read_unit(hint.unit, notes)
    if doubt:
        notes.ask(_not_applied(title, doubt))
    return None


def _looks_like_a_unit(hint: Hint, refusal: Refusal, scale: Scale) -> bool:
    text = hint.unit
    if refusal.code == "unknown-unit":  # in another letter case, or another script
        is_foreign = len(text) < 7 and not re.search("[a-zA-Z0-9]", text) and re.search(r"\w", text)
        recased = (
            known_unit(word) for word in listed_symbols() if word.casefold() == text.casefold()
        )
        fits = any(unit and unit.dimension == scale.unit.dimension for unit in recased)
        return hint.certainty > Certainty.MAYBE and (bool(is_foreign) or fits)
    is_long = hint.certainty == Certainty.LIKELY and len(text) > 1 and scale.checked
    return hint.certainty >= Certainty.MARKED or is_long


def _not_applied(title: str, because: str) -> Doubt:
    message = f"the column {quoted(title)} is not converted, as {because}"
    return Doubt("header-unit", message, "put its unit in [ ], and give the spec one of that kind")


def restated(
    numbers: Array,
    unit: Unit | None,
    own: Mapping[int, str],
    scale: Scale,
    notes: Notes,
    place: Callable[[int], Location],
) -> Array:
    """A column in the unit of `scale`. `own` has the units of cells that do not share `unit`."""
    groups: defaultdict[str, list[int]] = defaultdict(list)
    for row, text in own.items():
        groups[text].append(row)
    rest = np.setdiff1d(np.flatnonzero(np.isfinite(numbers)), list(own))
    values = numbers.copy()

    def restate(rows: Any, source: Unit) -> None:
        if scale.unit.powers and np.isfinite(numbers[rows]).any():
            factor, shift = scale.restatement(source, notes, float(np.nanmean(numbers[rows])))
            values[rows] = numbers[rows] * factor + shift

    for text, rows in groups.items():
        with located(place(rows[0])):
            restate(rows, source := scale.read_unit(text, notes))
        if len(rest) and not unit and source != scale.unit:
            message = (
                f"some cells are in {text}, and those with no unit are taken {scale.unit.described}"
            )
            notes.ask(Doubt("header-unit", message, "put a unit in the header, or in every cell"))
    if unit:
        restate(rest, unit)
    return values
