"""Units that are unknown, or legal but hardly ever meant, and what may be suggested for them."""

import re
from collections.abc import Iterator

from engine.notation.units.notes import Doubt
from engine.notation.units.symbols import dimension, listed_symbols, symbol
from engine.notation.units.unit import Unit
from engine.support.fixes import keep, replacing, spelling
from engine.support.problems import Refusal, listing, quoted

# Before these, M, G or T is a slip of the shift key more often than a prefix.
_NAMES = {"m": "meter", "g": "gram", "s": "second", "A": "ampere", "K": "kelvin", "mol": "mole",
          "L": "liter", "l": "liter", "bar": "bar", "V": "volt", "S": "siemens", "M": "molar",
          "C": "coulomb", "F": "farad", "H": "henry", "Gy": "gray", "Sv": "sievert",
          "Ci": "curie"}  # fmt: skip
_LARGE = re.compile(f"([MGT])({'|'.join(_NAMES)})")
_PREFIX_NAMES = {"M": "mega", "G": "giga", "T": "tera"}
_US_OR_IMPERIAL = re.compile(r"(?i)(pint|quart|gill|bushel|fluid_ounce)s?")
# These are units in their own right, such as the normal litre, the knot and the tonne, so no other
# letter case is suggested for them.
_OTHER_UNITS = ("Nl", "NL", "Cal", "mG", "Hg", "kt", "mt")
_AS_TEXT = "to print a text that is not converted, write it under 'unit_label'"


def likely_misspellings(unit: Unit) -> Iterator[Doubt]:
    if gauge := re.fullmatch(r"(psi|m?bar|[kM]?Pa) g", str(unit)):
        message = (
            f"{quoted(gauge[0])} is taken as {gauge[1]} times gram, which has no zero of its own"
        )
        doubt = Doubt("ambiguous-unit", message, f"write {gauge[1]}g for a gauge pressure")
        yield doubt.offering(*spelling(gauge[0], f"{gauge[1]}g"))
    for part, _ in unit.powers:
        text = part.text.rpartition(" ")[2]
        is_density = (
            text == "Mg" and unit.dimension == dimension(mass=1, length=-3) and unit.factor == 1000
        )
        if (large := _LARGE.fullmatch(text)) and not is_density:
            name = _PREFIX_NAMES[large[1]] + _NAMES[large[2]]
            fix = f"write m{large[2]} if it is milli, or " if large[1] == "M" else ""
            message = f"{quoted(text)} is the {name}, which is nearly always a slip"
            doubt = Doubt("ambiguous-unit", message, f"{fix}write {name} if it is meant")
            meant = keep(f"It is the {name}", replacing(text, name))
            yield doubt.offering(meant, *spelling(text, large[1].lower() + large[2]))
        elif measure := _US_OR_IMPERIAL.fullmatch(text):
            name = measure[1].lower()
            message = f"{quoted(text)} is taken as the US {name}; the imperial one differs"
            yield Doubt("ambiguous-unit", message, "write mL or L")


def unknown_unit(text: str) -> Refusal:
    """The refusal of an unknown unit.

    The fix suggests only another letter case, or a whole name that was mistyped, and never a
    different unit.
    """
    recased = [word for word in listed_symbols() if word.casefold() == text.casefold()]
    recased = [] if text in _OTHER_UNITS else recased
    meanings = {symbol(word): word for word in reversed(recased) if _is_usual(word)}
    whole = [prefix + name for name in _NAMES.values() for prefix in ("", "milli", "kilo", "micro")]
    near = [*meanings.values()] or [name for name in {*whole} if _is_slip_for(text.lower(), name)]
    near = near or {"gm": ["g"], "gms": ["g"], "ltr": ["L"], "hrs": ["h"], "mins": ["min"]}.get(
        text, []
    )
    fix = f"use the unit's usual symbol or its whole name; {_AS_TEXT}"
    if len(near) == 1:
        fix = f"did you mean {near[0]}? If not, {fix}"
    elif near:
        fix = f"letter case matters: {listing(sorted(near))} are different units"
    if text.endswith("API"):
        fix = "give it no unit, and convert it with api_density of the model 'reference-formulas'"
    if text.startswith("dB"):
        fix = f"a level such as dBm stands alone in its unit; {_AS_TEXT}"
    refusal = Refusal("unknown-unit", f"{quoted(text)} is not a known unit", fix)
    return refusal.offering(*spelling(text, *sorted(near)))


def _is_usual(word: str) -> bool:
    return not _LARGE.fullmatch(word) and word != "MT"


def _is_slip_for(text: str, name: str) -> bool:
    """Whether `text` is `name` with one letter too many or too few."""
    short, long = sorted((text, name), key=len)
    return len(short) > 3 and any(long[:i] + long[i + 1 :] == short for i in range(len(long)))
