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
    r"|(?:[(\[][^()\[\]]*[)\]]|\bin \S+:)[ :=]*-?[0-9]+(?:[.,][0-9]+)?(?= |$)(?! +[a-z])"
)
_MEASURED = (
    "result|value|reading|measurement|figure|concentration|content|weight|mass|temperature|"
    "pressure|dimension|length|volume|force|load|torque|flow|time|error"
)
# Whatever ends such a line stands in a unit's place.
_STATEMENT = re.compile(
    rf"(?:^\W*{UNIT_WORD}(?: *[:=] *|  )"
    rf"|\b(?:all \w+|(?:{_MEASURED})(?:e?s)?) (?:are )?(?:\w+(?:ed|en) )?in )"
    r"(?!\w*plicate|bold|italic|red|the |an? |this |\w+ [0-9]+$)"
    r"([^\s\d-][^,;]{0,40}?)\.?(?: unless.*|[,;].*)?$",
    re.IGNORECASE,
)


def other_unit_on(row: Line, scale: Scale) -> str:
    """What may be the quantity's unit by this line, unless that is the spec's own."""
    # Only a number by itself can have its unit in the next cell.
    texts = (plain(cell) + (" " if is_numeric(cell) else "  ") for cell in row[1][:50])
    line = "".join(texts)[:300].strip()
    if not re.search(UNIT_WORD, line, re.IGNORECASE):
        line = _AMOUNT.sub(";", line)
    if names_own_unit(line, scale):
        return ""
    if stated := _STATEMENT.search(line):
        text = stated[1]
        units = [*meanings(text), *filter(None, [known_unit(text)])]
        if names_own_unit(text, scale) or scale.unit in units:
            return ""
        if may_be_of_kind(text, scale) or all(
            unit.dimension in ((), scale.unit.dimension) for unit in units
        ):
            return text
    return other_unit_in(line, scale, is_header=False)
