"""A unit that a line above, beside or under a table names. It is asked about, never applied."""

import re
from collections.abc import Iterator, Sequence

from engine.documents.tables.cells import Line, is_numeric, is_word, known_unit, plain
from engine.documents.tables.unit_words import (
    UNIT_WORD,
    may_be_of_kind,
    meanings,
    names_own_unit,
    other_unit_in,
    resembles_unit,
)
from engine.notation.units import Unit
from engine.notation.units.scale import Scale

# In "Tare: 120.1 mg" and in "Tare (mg): 120.1", the unit belongs to the number.
_AMOUNT = re.compile(
    r"(?<![^ :=(±<>])(?<!/ )(?<!per )[-+]?[0-9]+(?:[.,][0-9]+)* ?[^\s\d(\[:-][^ ]*(?: \w+-[1-3]\b)?"
    r"|(?:[(\[][^()\[\]]*[)\]]|\bin [^:]{1,30}:)[ :=]*-?[0-9]+(?:[.,][0-9]+)?(?= |$)(?! +[a-z])"
)
_OF_ALL = "result|value|reading|measurement|figure|concentration"
_LAST_WORDS = r"([^\s\d-][^,;]{0,40}?)\.?(?: unless.*|[,;].*)?$"
# Such a line is about all the numbers of its table.
_STATES_UNIT = re.compile(
    rf"(?i)(?:^\W*(?:\w+ )?{UNIT_WORD}(?: of \w+)?(?: *[:=] *|  )"
    rf"|\b(?:all \w+|(?:{_OF_ALL})s?) (?:are )?(?:\w+(?:ed|en) )?in ){_LAST_WORDS}"
)
_MAY_STATE_UNIT = re.compile(rf"(?i)(?<![^\W_])(?:in|em|en|scale:|unit.label) +{_LAST_WORDS}")


def side_notes(header: Line | None, rows: Sequence[Line]) -> Iterator[Line]:
    """The cells beside a table that state a unit, alone or with the next cell."""
    with_numbers = {i for _, cells in rows for i, cell in enumerate(cells[:50]) if is_numeric(cell)}
    if header and 0 not in with_numbers:  # as in Analyte (µg/L)
        yield header[0], header[1][:1]
    for line, cells in [header, *rows] if header else rows:
        for place, cell in enumerate(cells[:50]):
            # A title of the table's own columns is no note.
            if not is_word(cell) or (header and line == header[0] and place in with_numbers):
                continue
            for own in (cells[place : place + 1], cells[place : place + 2]):
                is_one = len(own) == 1 or place + 1 not in with_numbers
                if is_one and _STATES_UNIT.search("  ".join(map(plain, own))[:300]):
                    yield line, own
                    break


def other_unit_on(row: Line, scale: Scale, is_alone: bool) -> str:
    """What may be the quantity's unit by this line, unless that is the spec's own.

    `is_alone` says that no other column of the table could be in that unit.
    """
    # Only a number by itself can have its unit in the next cell.
    texts = (plain(cell) + (" " if is_numeric(cell) else "  ") for cell in row[1][:50])
    line = "".join(texts)[:300].strip()
    if not re.search(UNIT_WORD, line, re.IGNORECASE):
        line = _AMOUNT.sub(";", line)
    if names_own_unit(line, scale):
        return ""
    stated = _STATES_UNIT.search(line)
    if found := stated or _MAY_STATE_UNIT.search(line):
        text, units = found[1], _units(found[1])
        if names_own_unit(text, scale) or scale.unit in units:
            return ""
        if may_be_of_kind(text, scale) or any(u.dimension == scale.unit.dimension for u in units):
            return text
        is_for_another = not is_alone and any(unit.dimension for unit in units)
        if stated and not is_for_another and (units or _has_unit_words(text, scale)):
            return text
    return other_unit_in(line, scale, is_header=False)


def _units(text: str) -> list[Unit]:
    by_name = known_unit(text.replace(" per ", "/"))
    return [*meanings(text), *([by_name] if by_name else [])]


def _has_unit_words(text: str, scale: Scale) -> bool:
    """As "inches of water" has, and "dry matter" has not."""
    words = (word for word in re.split("[ -]", text) if len(word) > 3)
    return resembles_unit(text, scale) or any(map(_units, words))
