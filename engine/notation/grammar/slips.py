"""Phrases that the grammar would take for arithmetic, but that people mean otherwise."""

import re
from collections.abc import Iterator

from engine.notation.grammar.scanner import Scanner
from engine.notation.grammar.syntax import RAISED
from engine.notation.grammar.unit_lexer import known_unit
from engine.notation.units.notes import Doubt
from engine.support.fixes import Reword, keep, replacing, suggest
from engine.support.problems import Refusal, quoted

# Each repeat is bounded, so that a long text takes no more than linear time.
_NUMERAL = r"(?:[0-9]{1,30}(?:[.,][0-9]{1,30})?|[.,][0-9]{1,30})"
_UNIT = r"(?:[^\W\d]|[%‰°\[])[^\s+*,()]{0,40}"
_LOST_EXPONENT = re.compile(rf"(?<![\w.])({_NUMERAL}) ?[*x] ?10-([0-9]+)(?![0-9.])")
_LONE_LOST_EXPONENT = re.compile(r"(?:^|\*\s*)10-[0-9]+(?![0-9.])")
_HYPHENED = re.compile(
    rf"^[-+]?{_NUMERAL}-{_NUMERAL}(?:$|[-/]| ?{_UNIT})|[-+*(] ?[0-9]+-[0-9]+/[0-9]+ ?{_UNIT}"
)
_RANGE = re.compile(rf"([-+]?{_NUMERAL}) ?({_UNIT})?\s*-\s*({_NUMERAL}) ?({_UNIT})?")
_DATE = re.compile(
    r"[0-9]{1,4}/[0-9]{1,2}/[0-9]{2,4}\b|[0-9]{1,2}:[0-9]{2}|[0-9]{4}-[0-9]{2}-"
    r"|0[1-9]/[0-9]+$|[0-9]+/0[1-9]$"  # A leading zero is no part of a fraction.
    r"|(?:1[0-2]|[1-9])/(?!2000)(?:19[5-9]|20[0-9])[0-9]$|(?:19|20)[0-9]{2}/(?:1[0-2]|[1-9])$"
)
_SIZE = rf"({_NUMERAL}) ?(?:[^\W\d]{{1,40}}|%)?"
_TWO_BOUNDS = re.compile(rf"([-+]?) ?{_SIZE} ?([/;]?) ?([-+]?) ?{_SIZE}")
_UNDER_SLASH = re.compile(
    rf"/\s*([0-9]+[.,][0-9]+ ?(?:[×·] ?10(?:\^|[⁻{RAISED}])|\* ?10[⁻{RAISED}])[-+0-9{RAISED}]*)"
)
_FRACTION_IN_BRACKETS = re.compile(r"(?<![\w.)])([0-9]+)/([0-9]+) ?\[([^\]]+)\]")

_POWER_OF_TEN = suggest("It is a power of ten", Reword(r"(?<=[0-9]) ?[*x×·] ?10[-−–]", "e-"))
_RANGE_FIX = "state the range, as in '0.25 % of 10 bar'"
DIGITS_FIX = "give the size of those digits, as in '0.002 V'"
_DATA_SHEET_WORDS = {
    r"\bk ?=(?!=)": "give the coverage factor as a key of its own: 'k: 2'",
    r"(?i)% ?(f\.?s\b|full|range\b|span\b|of full scale)": _RANGE_FIX,
    r"(?i)[0-9] ?(digits?|dgts?|lsd)\b": DIGITS_FIX,
    r"(?i)% ?\(?abs": "write a plain number for an amount in the quantity's own unit",
}


def slips(scanner: Scanner) -> list[Doubt]:
    """Returns what may be meant as it stands, and refuses what cannot be."""
    text = scanner.text.strip()
    if not scanner.around.is_equation:
        _refuse_other_notations(text, scanner)
    return [
        *_lost_exponent(text, scanner.around.is_equation),
        *_range(text, scanner),
        *_under_a_slash(scanner),
    ]


def _refuse_other_notations(text: str, scanner: Scanner) -> None:
    whole = quoted(scanner.written.strip())
    if _DATE.match(text) and not scanner.around.is_name:
        fix = "give the time that has passed, as a number with a unit such as h"
        raise Refusal("not-a-number", f"{whole} is a date or a time, and not a number", fix)
    _refuse_two_bounds(text, scanner.around.wants_size)
    if _LOST_EXPONENT.search(text) or _LONE_LOST_EXPONENT.search(text):
        message = f"{whole} could hold a power of ten that lost its superscript"
        raise Refusal("ambiguous-amount", message, "write it like 5e-6").offering(_POWER_OF_TEN)
    if _HYPHENED.search(text):
        message = f"{whole} could hold a range, a mixed fraction or a difference"
        raise Refusal("ambiguous-amount", message, "give one decimal number")
    for pattern, fix in _DATA_SHEET_WORDS.items() if scanner.around.wants_size else ():
        if re.search(pattern, text):
            raise Refusal("bad-value", f"{whole} is not an amount", fix)


def _refuse_two_bounds(text: str, wants_size: bool) -> None:
    """+0.9/-1.0 is no quotient. As a limit, -1/3 is one."""
    found = _TWO_BOUNDS.fullmatch(text)
    if not found:
        return
    first_sign, first, slash, second_sign, second = found.groups()
    if wants_size:
        is_pair = (slash or second_sign) and (first_sign or (slash and second_sign))
    else:
        is_pair = second_sign and (slash or (first_sign == "+" and second_sign == "-"))
    if is_pair:
        is_high_first = first_sign == "+" or second_sign == "-"
        high, low = (
            own.replace(",", ".") for own in (first, second)[:: 1 if is_high_first else -1]
        )
        fix = f"write 'limits: [-{low}, {high}]' in its place, added to the value if that is not 0"
        message = f"{quoted(text)} looks like two bounds, and not one number"
        raise Refusal("ambiguous-amount", message, fix if wants_size else "give each its own key")


def _lost_exponent(text: str, is_equation: bool) -> Iterator[Doubt]:
    for found in _LOST_EXPONENT.finditer(text) if is_equation else ():
        number, power = found.groups()
        message = f"{quoted(found[0])} is read as {number}*10 minus {power}, "
        message += f"but may be {number}e-{power} that lost its superscript"
        fix = f"write {number}e-{power}; for the difference, put spaces around the minus sign"
        spaced = keep("It is a difference", replacing(f"10-{power}", f"10 - {power}"))
        yield Doubt("ambiguous-amount", message, fix).offering(spaced, _POWER_OF_TEN)


def _range(text: str, scanner: Scanner) -> Iterator[Doubt]:
    found = _RANGE.fullmatch(text)
    if not found or found[2] not in (None, found[4]):
        return
    low, high = (float(own.replace(",", ".")) for own in (found[1], found[3]))
    if low < high and (found[4] or not scanner.around.is_equation):
        message = f"{quoted(text)} is read as a difference, but may be a range"
        yield Doubt("ambiguous-amount", message, "give one number")


def _under_a_slash(scanner: Scanner) -> Iterator[Doubt]:
    for found in _UNDER_SLASH.finditer(scanner.written):
        message = f"of {quoted(found[1])}, only the number before the power of ten is divided by"
        fix = f"write /({found[1]}) to divide by all of it; if not, put the power of ten first"
        first = re.split(" ?[×·*]", found[1])[0]
        yield Doubt("ambiguous-amount", message, fix).offering(
            keep(
                "Only the first number divides",
                replacing(found[1], found[1].replace(first, f"({first})", 1)),
            ),
            suggest("All of it divides", replacing(found[1], f"({found[1]})")),
        )
    for found in _FRACTION_IN_BRACKETS.finditer(scanner.text) if scanner.around.is_equation else ():
        above, below, name = found.groups()
        if (unit := known_unit(name)) and unit.is_scaled_number and int(above) < int(below) < 100:
            message = f"{quoted(found[0])} is read as {above} divided by {below} {name}"
            fix = f"write ({above}/{below}) [{name}] for a fraction, or {above}/({below} [{name}])"
            yield Doubt("ambiguous-amount", message, fix).offering(
                keep("It divides", replacing(found[0], f"{above}/({below} [{name}])")),
                suggest("It is a fraction", replacing(found[0], f"({above}/{below}) [{name}]")),
            )
