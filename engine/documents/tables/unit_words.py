"""Words that may be a unit, however loosely they are spelt. They are asked about, never applied."""

import math
import re
from collections.abc import Iterator

from engine.documents.tables.cells import known_unit
from engine.notation.units import Unit
from engine.notation.units.scale import Scale
from engine.notation.units.symbols import dimension, listed_symbols

UNIT_WORD = "(?:units?|uom|unidade?s?|unit[éà]|einheit)"
ALSO_WORDS = ("atm", "min", "sec", "bar", "day", "cal", "rad", "rev", "eq", "in", "am", "pm", "as",
              "Mg")  # fmt: skip
_ALSO_CALLED = {"inches": "in", "mils": "in", "ton": "t", "tons": "t", "ppt": "ppb"}
_SPELT_OUT = re.compile(
    r"gram|lit[er]{2}|met[er]{2}|mil+i|mi[ck]ro|[kq]u?ilo|^gms?$|[x×*] ?10|10\^|000", re.IGNORECASE
)
_WORD = re.compile(r"(?:[^\W\d_]|[°%‰])(?:[^\W_]|[°⁻]|\^?-(?=[1-3](?![0-9]))|\^)*")
_MARK = re.compile(
    rf"(?i)(?:\b(?:in|as|em|en|{UNIT_WORD}(?: of \w+)?)[ :=-]+|[(\[])(?:\w+ (?=ton))?$"
)


def other_unit_in(text: str, scale: Scale) -> str:
    """A unit of the quantity's kind that a text names, unless it names the quantity's own too."""
    found = (words for words in _candidates(text) if may_be_of_kind(words, scale))
    return "" if names_own_unit(text, scale) else next(found, "")


def names_own_unit(text: str, scale: Scale) -> bool:
    units = (known_unit(words) or known_unit(words.lower()) for words in _candidates(text))
    return any(
        (unit.dimension, unit.zero) == (scale.unit.dimension, scale.unit.zero)
        and math.isclose(unit.factor, scale.unit.factor)
        for unit in filter(None, units)
    )


def _candidates(text: str) -> Iterator[str]:
    """Each word, and each two as a ratio, as in µg L-1, ug_per_L and ugN/L."""
    words = [word for word in _WORD.finditer(text[:300]) if word[0] != "per"]
    for place, word in enumerate(words):
        # Unless something marks it as a unit, g may be a name and KG a person.
        is_like_a_name = len(word[0]) == 1 or word[0] in ALSO_WORDS or not known_unit(word[0])
        is_above_line = re.match(r" ?/", text[word.end() :])
        is_below_line = place and known_unit(words[place - 1][0]) and text[word.start() - 1] == "/"
        is_plain = not is_like_a_name or re.fullmatch("(?i)pp[mbt]", word[0])
        if (is_plain or _MARK.search(text, 0, word.start())) and not (
            is_above_line or is_below_line
        ):
            yield word[0]
        above = re.sub("(?<=[a-zµμ]g)[A-Z].*", "", word[0])
        for below in words[place + 1 : place + 3]:
            power = re.sub(r"\^?[-⁻][1¹]$|\^?[-⁻]", "", below[0])
            is_ratio = power != below[0] or text[word.end() : below.start()] in ("/", " per ")
            if is_ratio or (len(above) > 1 and above not in ALSO_WORDS):
                yield f"{above}/{power}"


def is_of_kind(text: str, scale: Scale) -> bool:
    return (unit := known_unit(text)) is not None and unit.dimension == scale.unit.dimension


def may_be_of_kind(text: str, scale: Scale) -> bool:
    """Also in capitals, by a name that no spec may use, or as another kind of concentration."""
    spellings = (text, text.lower(), _ALSO_CALLED.get(text.lower().rstrip("."), ""))
    is_content = _is_concentration(scale.unit)
    return any(
        is_of_kind(own, scale) or (is_content and _is_concentration(known_unit(own)))
        for own in spellings
    )


def _is_concentration(unit: Unit | None) -> bool:
    """Labs write ppb for µg/kg and for µg/L alike. A share in % is mostly of something else."""
    is_fraction = unit is not None and unit.is_scaled_number and str(unit) != "%"
    return is_fraction or (unit is not None and unit.dimension == dimension(mass=1, length=-3))


def is_garbled(text: str) -> bool:
    """Whether it is like µg in a wrong code page, or a unit in another script, and no word."""
    words = re.split(r"[ /]", text)
    is_foreign = len(text) < 7 and not re.search("[a-zA-Z0-9]", text) and re.search(r"\w", text)
    return bool(is_foreign) or any(re.search(r"[^ -~]|\?", w) and 1 < len(w) < 5 for w in words)


def resembles_unit(text: str, scale: Scale) -> bool:
    """Whether a text in a unit's place is more like one than like the remark in `m (dry)`."""
    words = {word.casefold() for word in (text, *re.split(r"[ /,]+", text))}
    shortened = {w[:i] + w[i + 1 :] for w in words if len(w) > 2 for i in range(len(w))}  # mcg, kgs
    near = (own for own in listed_symbols() if own.casefold() in words | shortened)
    parts = [part for part in re.split(r"[ ,]+|[AD]C$", text) if len(part) > 1]
    parts += [text, {"C": "°C", "F": "°F"}.get(text, "")]
    is_ratio = "/" in text and any(
        len(part) > 1 and known_unit(part) for part in re.split("[ /]", text)
    )
    is_near = any(may_be_of_kind(own, scale) for own in (*near, *parts) if own not in ALSO_WORDS)
    return is_garbled(text) or is_ratio or is_near or bool(_SPELT_OUT.search(text))
