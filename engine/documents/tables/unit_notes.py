"""A unit that a line above, beside or under a table names. It is asked about, never applied."""

import re

from engine.documents.tables.cells import Line, is_numeric, known_unit, plain
from engine.documents.tables.unit_words import (
    UNIT_WORD,
    may_be_of_kind,
    meanings,
    names_own_unit,
    other_unit_in,
)
from engine.notation.units.scale import Scale

# In "Tare: 120.1 mg" and in "Tare (mg): 120.1", the unit belongs to the number.
_AMOUNT = re.compile(
    r"(?<![^ :=(±<>])(?<!/ )(?<!per )[-+]?[0-9]+(?:[.,][0-9]+)* ?[^\s\d(\[:-][^ ]*(?: \w+-[1-3]\b)?"
    r"|(?:[(\[][^()\[\]]*[)\]]|\bin [^:]{1,30}:)[ :=]*-?[0-9]+(?:[.,][0-9]+)?(?= |$)(?! +[a-z])"
)
_MEASURED = (
    "result|value|reading|measurement|figure|concentration|content|weight|mass|temperature|"
    "pressure|dimension|length|volume|force|load|torque|flow|time|error"
)
_LAST_WORDS = r"([^\s\d-][^,;]{0,40}?)\.?(?: unless.*|[,;].*)?$"
# Whatever ends such a line stands in a unit's place.
_STATES_UNIT = re.compile(
    rf"(?i)(?:^\W*{UNIT_WORD}(?: *[:=] *|  )"
    rf"|\b(?:all \w+|(?:{_MEASURED})(?:e?s)?) (?:are )?(?:\w+(?:ed|en) )?in )"
    rf"(?!\w*plicate|bold|italic|red|the |an? |this |\w+ [0-9]+$){_LAST_WORDS}"
)
_MAY_STATE_UNIT = re.compile(rf"(?i)\b(?:in|em|en|scale:) +{_LAST_WORDS}")


def other_unit_on(row: Line, scale: Scale) -> str:
    """What may be the quantity's unit by this line, unless that is the spec's own."""
    # Only a number by itself can have its unit in the next cell.
    texts = (plain(cell) + (" " if is_numeric(cell) else "  ") for cell in row[1][:50])
    line = "".join(texts)[:300].strip()
    if not re.search(UNIT_WORD, line, re.IGNORECASE):
        line = _AMOUNT.sub(";", line)
    if names_own_unit(line, scale):
        return ""
    stated = _STATES_UNIT.search(line)
    if found := stated or _MAY_STATE_UNIT.search(line):
        text = found[1]
        by_name = known_unit(text.replace(" per ", "/"))
        units = [*meanings(text), *([by_name] if by_name else [])]
        if names_own_unit(text, scale) or scale.unit in units:
            return ""
        is_of_kind = any(unit.dimension == scale.unit.dimension for unit in units)
        is_of_no_other = all(not unit.dimension for unit in units)
        if is_of_kind or may_be_of_kind(text, scale) or (stated and is_of_no_other):
            return text
    return other_unit_in(line, scale, is_header=False)
