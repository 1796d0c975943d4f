"""The unit that a header, or a row beside it, gives a column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from engine.documents.tables.cells import cell_at, is_blank, is_reading, is_word, known_unit, plain
from engine.documents.tables.layout import Layout, bare_unit
from engine.documents.tables.unit_words import (
    ALSO_WORDS,
    UNIT_WORD,
    is_garbled,
    is_of_kind,
    names_own_unit,
    other_unit_in,
    resembles_unit,
)
from engine.notation.units import Unit
from engine.notation.units.notes import Doubt, Notes
from engine.notation.units.scale import Scale
from engine.support.problems import Refusal, listing, quoted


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
UNIT_TITLE = re.compile(rf"{UNIT_WORD} ?[:=]?", re.IGNORECASE)
_WIDE_BRACKETS = str.maketrans("（）［］【】／", "()[][]/")
# In "Error at 10 kg" the unit is that of a nominal value. In "Pb 208 µg/L" it is not.
_NOMINAL = re.compile(r"(?<![^ (@])(?:[125]0*|250*|0[.,][0-9]+) (?![(\[])[^ ()]+")


def header_hints(text: str) -> list[Hint]:
    text = text.translate(_WIDE_BRACKETS)
    matches = ((form.fullmatch(text), certainty) for form, certainty in _FORMS if len(text) < 300)
    return [Hint(m[1].strip(), m[2].strip(), certainty) for m, certainty in matches if m]


def could_be_index(hint: Hint) -> bool:
    """Whether the hint may be a subscript, as in m_g for the gross mass, or p_atm."""
    is_difference = not hint.name and re.fullmatch("d.", hint.unit)  # dV is hardly the decivolt
    is_word = len(hint.unit) == 1 or hint.unit in (*ALSO_WORDS, "Mg") or bool(is_difference)
    return hint.certainty == Certainty.MAYBE and is_word


def column_unit(
    layout: Layout, column: int, scale: Scale, notes: Notes, in_title: bool = True
) -> Unit | None:
    """Finds the unit in the row under the header, the header itself, or a merged cell above it."""
    title, found = layout.title(column), []
    if layout.units and (text := bare_unit(cell_at(layout.units, column))).strip("-–"):
        found.append(_resolved([Hint("", text, Certainty.CERTAIN)], text, scale, notes))
    if in_title:
        hints = header_hints(title)
        if title != notes.quantity.rpartition(".")[2] and scale.unit.powers:
            hints.insert(0, Hint("", title, Certainty.MAYBE))
        found.append(_resolved(hints, title, scale, notes))
    units = [unit for unit in found if unit]
    if len(set(units)) > 1:
        message = f"the column {quoted(title)} has two units, {listing(map(str, units))}"
        raise Refusal("bad-table", message, "keep one of them")
    return units[0] if units else _from_above(layout, column, scale, notes)


def _from_above(layout: Layout, column: int, scale: Scale, notes: Notes) -> Unit | None:
    above = layout.above[1] if layout.above and scale.unit.powers else []
    start = max(
        (i for i, cell in enumerate(above[: column + 1]) if not is_blank(cell)), default=None
    )
    if start is None or not isinstance(above[start], str) or is_reading(above[start]):
        return None
    text, title = plain(above[start]), layout.title(column)
    texts = [hint.unit for hint in header_hints(text) if hint.certainty > Certainty.MAYBE]
    unit = next(
        (known_unit(own) for own in (bare_unit(text), *texts) if is_of_kind(own, scale)), None
    )
    is_alone = sum(not is_blank(cell) for cell in above) == 1
    is_title = not start and is_alone and (column > 0 or len(text.split()) > 2)
    before = above[start - 1] if start else ""  # as in "Operator, kg"
    is_setting = plain(before).endswith(":") or (
        is_of_kind(text, scale)
        and is_word(before)
        and not known_unit(plain(before))
        and not UNIT_TITLE.fullmatch(plain(before))
    )
    if unit and unit != scale.unit and (is_title or is_setting):
        message = f"{quoted(text)} above the header is taken to give the unit of {quoted(title)}"
        notes.ask(Doubt("header-unit", message, f"put the unit in the header, as in m [{unit}]"))
    elif (
        not unit
        and start == column
        and any(is_garbled(own) and not known_unit(own) for own in texts)
    ):
        notes.ask(not_applied(title, f"{quoted(text)} above it holds no known unit"))
    return unit


def _resolved(hints: Sequence[Hint], title: str, scale: Scale, notes: Notes) -> Unit | None:
    """The first that is a unit of the quantity's kind. One that may be is asked about."""
    doubt, words = "", _NOMINAL.sub("", title)
    for hint in hints:
        if hint.unit == scale.shown:
            return scale.unit if scale.unit.powers else None
        try:
            unit = scale.read_unit(hint.unit, Notes())
            if not unit.powers:
                if scale.unit.is_scaled_number and hint.certainty >= Certainty.MARKED:
                    doubt = f"{quoted(hint.unit)} may mean a plain ratio, or just {scale.unit}"
                break
            if not scale.has_unit:
                if hint.certainty >= Certainty.MARKED:
                    return unit
                continue
            scale.factor_from(unit, Notes())
        except Refusal as refusal:
            if hint.certainty == Certainty.CERTAIN and scale.unit.powers:
                refusal.message = f"in the header {quoted(title)}: {refusal.message}"
                raise
            if scale.has_unit and not doubt and _is_meant_as_unit(hint, title, refusal, scale):
                doubt = refusal.message
            continue
        if could_be_index(hint) and unit != scale.unit:
            doubt = f"{quoted(hint.unit)} may be a unit or a name"
            break
        if hint.certainty == Certainty.MAYBE and unit != scale.unit and hint.unit not in words:
            message = f"{quoted(title)} is read in {unit}, which may be just its number's unit"
            notes.ask(Doubt("header-unit", message, "put the column's unit in [ ]"))
        return scale.read_unit(hint.unit, notes)
    if not doubt and scale.unit.powers and (other := other_unit_in(words, scale, is_header=True)):
        doubt = f"{quoted(other)} may be its unit"
    if doubt:
        notes.ask(not_applied(title, doubt))
    return None


def _is_meant_as_unit(hint: Hint, title: str, refusal: Refusal, scale: Scale) -> bool:
    if scale.unit.is_temperature and hint.unit in ("C", "F"):  # as in t_F
        return bool(hint.name) and not names_own_unit(hint.unit, scale)
    has_factor = re.search(r"(?i)10|0[.,0]|mil+i|mi[ck]ro|kilo|mega|\bk ", hint.unit)
    if not (has_factor or known_unit(hint.unit)) and any(
        names_own_unit(own, scale) for own in (hint.unit, title)
    ):
        return False
    if refusal.code != "unknown-unit":
        is_long = hint.certainty == Certainty.LIKELY and len(hint.unit) > 1 and scale.checked
        return hint.certainty >= Certainty.MARKED or is_long
    if hint.certainty > Certainty.MAYBE:
        return resembles_unit(hint.unit, scale)
    # A name in another script is usual, but not one that ends as the unit does, as in m_Âµg.
    return bool(hint.name) and is_garbled(hint.unit) and is_of_kind(hint.unit[-1], scale)


def not_applied(title: str, because: str, fix: str = "") -> Doubt:
    message = f"the column {quoted(title)} is not converted, as {because}"
    return Doubt(
        "header-unit",
        message,
        fix or "put its unit's usual symbol in [ ], and give the spec one of that kind",
    )
