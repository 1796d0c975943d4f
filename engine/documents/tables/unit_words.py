"""Words that may be a unit, however loosely they are spelt. They are asked about, never applied."""

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache

from engine.documents.tables.cells import known_unit
from engine.notation.units import Unit
from engine.notation.units.scale import Scale
from engine.notation.units.symbols import dimension, listed_symbols

UNIT_WORD = "(?:units?|uom|unidade?s?|unit[éà]|einheit)"
ALSO_WORDS = ("atm", "min", "sec", "bar", "day", "cal", "rad", "rev", "eq", "in", "am", "pm", "as")
_CYRILLIC = str.maketrans("мкглсвапн", "mkglsvapn")
# Other spellings of a unit, in small letters.
_SAME_UNIT = {
    "^parts per ([mb])illion$": r"pp\1", " p[eo]r ": "/", "/ ?100 ?ml$": "/dl", "/ ?100 ?g$": "/hg",
    "^cubic (.*?)s?$": r"\g<1>3", "^deg(ree)?s?[. ]*": "", "^mm hg$": "mmhg",
    "^kilos?$": "kg", "^kilohm": "kohm", "^megohm": "mohm", "^arc sec.*": "arcsec",
    "^mil+i": "m", "^centi": "c", "^deci": "d", "^nano": "n",
    "^mi[ck]ro|^mk": "μ", "^[kq]u?ilo": "k", "^([mkμun]) ": r"\1",
    "gram+[ae]?s?$|^gms?$": "g", "met(er|re|ro)s?(?=3?$)": "m", "lit(er|re|ro)s?$|ltrs?$": "l",
    "^μns?$": "μm", "pounds?": "lb", "inches": "in", "sec(ond)?s?$": "s", "minutes?": "min",
    "hours": "h", "amp(ere)?s?$": "a", "volts?$": "v", "ohms$": "ohm", "^([kmμu]g)[sg]$": r"\1",
    "(?<=[va]) ?(rms|pp|p-p|dc|ac)$": "", "^º?([cf])$": r"deg\1",
    "^[^0-9/]*%[^0-9]*": "%", "^([mμun]g)(m?l)$": r"\1/\2",
}  # fmt: skip
# Units that no spec may use, with one of their kind.
_SAME_KIND = {
    "mils?|microinch(es)?|[uμ]in": "m", "tons?|gr": "kg", "ppt": "ppb",
    "sccm|slp?m|[lg]pm|s?cfm": "L/s", "gal": "L",
    "kg/cm2": "Pa", "(ft|in)[-. ·]?(lb|oz)[sf]?|(lb|oz)[sf]?[-. ·]?(ft|in)|n[.·]c?m": "N m",
}  # fmt: skip
_SPELT_OUT = re.compile(
    r"gram|lit[er]{2}|met[er]{2}|mil+i|mi[ck]ro|[kq]u?ilo|[x×*] ?10|10\^|000", re.IGNORECASE
)
_WORD = re.compile(r"(?:[^\W\d_]|[°%‰])(?:[^\W_]|[°%^·]|[-−](?=[1-3](?![0-9])|lb|ft|in\b|type))*")
_PROSE = re.compile("[A-Z]+|(?![mku](bar|sec|ohm|mol)$)[A-Za-z][a-z]{3,}")  # as KG and Yard are
_MARK = re.compile(
    rf"(?i)(?:\b(?:in|as|em|en|{UNIT_WORD}(?: of \w+)?)[ :=-]+|[(\[])(?:\w+ (?=ton))?$"
)


@lru_cache(maxsize=4096)
def meanings(text: str) -> tuple[Unit, ...]:
    """The units that it may be, in any letter case."""
    word = unicodedata.normalize("NFKC", text).casefold().translate(_CYRILLIC).rstrip(".")
    for pattern, spelling in _SAME_UNIT.items():
        word = word if word in _by_letters() else re.sub(pattern, spelling, word)
    above, line, below = word.partition("/")
    if line and "/" not in below:
        return tuple(a / b for a in meanings(above) for b in meanings(below))
    name, power = (word[:-1], int(word[-1])) if re.search("m[23]$", word) else (word, 1)
    return tuple(unit**power for unit in map(known_unit, _by_letters().get(name, ())) if unit)


@cache
def _by_letters() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for own in (*listed_symbols(), "dm", "dL"):
        if own not in ("C", "F"):  # In a table these are degrees.
            found.setdefault(own.casefold(), []).append(own)
    return found


def other_unit_in(text: str, scale: Scale, is_header: bool) -> str:
    """A unit of the quantity's kind that a text names, unless it names the quantity's own too."""
    found = (
        words
        for words in _candidates(text, is_header)
        if may_be_of_kind(words, scale) or (is_header and _is_other_numerator(words, scale.unit))
    )
    return "" if names_own_unit(text, scale) else next(found, "")


def _is_other_numerator(word: str, unit: Unit) -> bool:
    """A conductivity in µS/cm is often just said to be in µS."""
    own = known_unit(unit.powers[0][0].text) if len(unit.powers) > 1 else None
    sizes = {other.factor for other in meanings(word) if own and other.dimension == own.dimension}
    return own is not None and bool(sizes) and own.factor not in sizes


def names_own_unit(text: str, scale: Scale) -> bool:
    return any(
        (unit.dimension, unit.zero) == (scale.unit.dimension, scale.unit.zero)
        and math.isclose(unit.factor, scale.unit.factor)
        for words in (text, *_candidates(text, is_header=True))
        for unit in meanings(words)
    )


def _candidates(text: str, is_header: bool) -> Iterator[str]:
    """Each word, and each two as a ratio, as in µg L-1, ug_per_L and ugN/L."""
    text = unicodedata.normalize("NFKC", text[:300])
    if is_header:  # as in WeightKg and TempF
        text = re.sub("(?<=[a-z]{3})(?<!deg)(?=[A-Z])", " ", text)
        text = re.sub("(?<=[a-z]{3}) F$", " degF", text)
    text = re.sub(r"\b([kmM]) (?=[Oo]hm|Ω)", r"\1", text)
    text = re.sub(
        r"(?i)(?:/| per ) ?100 ?(g|ml)\b", lambda m: "/hg" if m[1] in "gG" else "/dL", text
    )
    words = [word for word in _WORD.finditer(text) if word[0] != "per"]
    for place, word in enumerate(words):
        # Unless something marks it as a unit, g may be a name, and a micrometer an instrument.
        is_name = len(word[0]) == 1 or word[0].lower() in ALSO_WORDS or word[0] == "Mg"
        is_name = is_name or word[0].lower().endswith(("meter", "metre"))
        is_plain = not is_name and (is_header or not _PROSE.fullmatch(word[0]))
        is_part = re.match(" ?/| of ", text[word.end() :]) or (
            place and text[word.start() - 1] == "/" and meanings(words[place - 1][0])
        )
        if (is_plain or _MARK.search(text, 0, word.start())) and not is_part:
            yield word[0]
        above = re.sub("(?<=[a-zμ]g)[A-Z].*", "", word[0])
        for below in words[place + 1 : place + 3]:
            power = re.sub(r"\^?[-−]1$|\^?[-−]", "", below[0])
            is_ratio = power != below[0] or text[word.end() : below.start()] in ("/", " per ")
            if is_ratio or is_plain:
                yield f"{above}/{power}"
        if "·" in above and re.search("[-−]", above):  # µg·L-1
            yield re.sub("[-−]1$|[-−]", "", above.replace("·", "/"))


def is_of_kind(text: str, scale: Scale) -> bool:
    return (unit := known_unit(text)) is not None and unit.dimension == scale.unit.dimension


def may_be_of_kind(text: str, scale: Scale) -> bool:
    """Also as another kind of concentration: labs write ppb for µg/kg and for µg/L alike."""
    alike = (unit for name, unit in _SAME_KIND.items() if re.fullmatch(name, text, re.IGNORECASE))
    return any(
        unit.dimension == scale.unit.dimension or all(map(_is_concentration, (unit, scale.unit)))
        for unit in (*meanings(text), *filter(None, map(known_unit, alike)))
    )


def _is_concentration(unit: Unit) -> bool:
    """A share in % is mostly of something else."""
    is_fraction = unit.is_scaled_number and "%" not in str(unit)
    return is_fraction or unit.dimension == dimension(mass=1, length=-3)


def is_garbled(text: str) -> bool:
    """Whether it is like µg in a wrong code page, or a unit in another script, and no word."""
    words = re.split(r"[ /]", text)
    is_foreign = len(text) < 7 and not re.search("[a-zA-Z0-9]", text) and re.search(r"\w", text)
    return bool(is_foreign) or any(re.search(r"[^ -~]|\?", w) and 1 < len(w) < 5 for w in words)


def resembles_unit(text: str, scale: Scale) -> bool:
    """Whether a text in a unit's place is more like one than like the remark in `m (dry)`."""
    parts = [part for part in re.split(r"[ ,/]+", text) if len(part) > 1]
    is_ratio = "/" in text and any(map(known_unit, parts))
    is_near = any(may_be_of_kind(own, scale) for own in (text, *parts) if own not in ALSO_WORDS)
    is_named = any(is_of_kind(own, scale) for own in parts if own not in ALSO_WORDS)
    is_near = is_near or " per " in text
    return is_garbled(text) or is_ratio or is_near or is_named or bool(_SPELT_OUT.search(text))
