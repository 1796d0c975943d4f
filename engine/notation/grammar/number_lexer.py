"""A number as people write it, with the unit after it: 50.000 02 mm, 1 1/2 in, 1°30′."""

import re
import unicodedata
from dataclasses import replace
from decimal import Decimal

from engine.notation.grammar import syntax
from engine.notation.grammar.scanner import Scanner
from engine.notation.grammar.syntax import RAISED
from engine.notation.grammar.unit_lexer import WrittenUnit, known_unit, take_unit
from engine.notation.numerals import PLAIN, SUPERSCRIPTS, parse_decimal
from engine.notation.units import Unit
from engine.notation.units.unit import SHARES
from engine.support.fixes import Reword, replacing, suggest
from engine.support.problems import Refusal, quoted

_GROUPING = rf" (?=[0-9]{{3}})|'(?=[0-9]{{3}})|(?<=[0-9]{{3}}) (?=[0-9]{{1,2}}(?![0-9/^⁻{RAISED}]))"
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
NUMERAL = re.compile(rf"\.?[0-9](?:[0-9.]|{_GROUPING})*{_EXPONENT}")
_WITH_COMMAS = re.compile(rf"[.,]?[0-9](?:[0-9.]|,(?=[0-9]|$)|{_GROUPING})*{_EXPONENT}")
_TEN_TO_THE = (
    rf"10(?:(?:\^|\*\*) ?(?:([+-]?[0-9]+)|\(([+-]?[0-9]+)\))|([⁻⁺]?[{RAISED}]+))"
    rf"(?![0-9.{RAISED}]|\s*(?:\^|\*\*))"
)
_POWER_OF_TEN = re.compile(_TEN_TO_THE)
TIMES_TEN = re.compile(rf" ?[*x] ?{_TEN_TO_THE}")
_VULGAR = "[¼-¾⅐-⅞]"
_MIXED = re.compile(
    rf"(?:([0-9]{{1,9}}) ?)?({_VULGAR})"
    rf"|([0-9]{{1,9}}) ([0-9]{{1,2}})/([1-9][0-9]{{0,2}})(?![0-9.,])"
)
_FRACTION = re.compile(r"([0-9]{1,9})\s*/\s*([1-9][0-9]{0,8})(?![0-9.,]|[eE][-+0-9]| [0-9]{3})")
_MARK = r"([^\W\d_¼-¾⅐-⅞]+|''|[°º˚′″'\"])"
_FIRST_PART = re.compile(rf"([0-9]{{1,9}}) ?{_MARK}(?=[ -]*(?:[0-9]|{_VULGAR}))")
_LATER_PART = re.compile(
    rf"( ?- ?| ?)(?=[0-9]|{_VULGAR})(?:([0-9]{{1,4}}(?:[.,][0-9]{{1,9}})?)(?![0-9/]))?"
    rf"(?:[ -]?(?:([0-9]{{1,2}})/([1-9][0-9]?)|({_VULGAR})))? ?{_MARK}"
)
_IN_ANGLES = {"'": "′", '"': "″", "''": "″"}
_IN_LENGTHS = {"'": "ft", "′": "ft", '"': "in", "″": "in", "''": "in"}
_FEET = ("ft", "foot", "feet")


def take_number(scanner: Scanner, has_commas: bool, after: str) -> syntax.Number | None:
    """`has_commas` says that no comma separates arguments here.

    `after` is the '/' or the '^' that the number follows, if any. That sign takes only the numeral,
    so the 2 of x/2/h has no unit, and x/2*10^3 is x/2 times 1000.
    """
    numeral = scanner.peek(_WITH_COMMAS if has_commas else NUMERAL)
    if not numeral and not scanner.peek(_MIXED):
        return None
    start = scanner.at
    try:
        number = _compound(scanner, start) or _mixed(scanner, start, after)
        if number is None and not after:
            number = _fraction(scanner, start) or _power_of_ten(scanner, start)
        if number is None:
            assert numeral
            number = _decimal(scanner, numeral, after)
    except Refusal as refusal:
        refusal.offset = refusal.offset or start
        raise
    return replace(number, span=(start, scanner.end))


def _number(start: int, value: float | Decimal, unit: WrittenUnit | None) -> syntax.Number:
    digits = value if isinstance(value, Decimal) else None
    if unit is None:
        return syntax.Number(start, float(value), digits=digits)
    return syntax.Number(
        start,
        float(value),
        unit.text,
        is_bracketed=unit.is_bracketed,
        digits=digits,
        like_names=unit.like_names,
    )


def _unit_at(scanner: Scanner, place: int, after: str = "") -> WrittenUnit | None:
    scanner.move_to(place)
    return take_unit(scanner, may_divide=not after, is_divisor=after == "/")


def _decimal(scanner: Scanner, numeral: re.Match[str], after: str) -> syntax.Number:
    start, text = numeral.start(), numeral[0]
    mark = scanner.around.mark(text)
    times = None if "e" in text.lower() else TIMES_TEN.match(scanner.text, numeral.end())
    if times and (not after or "x" in times[0]):
        unit = _unit_at(scanner, times.end(), after)
        # In an equation the power stays a factor of its own, which may be a conversion by hand.
        if unit or "x" in times[0] or not scanner.around.is_equation:
            return _number(start, parse_decimal(f"{text}*10^{_exponent(times)}", mark), unit)
    value = Decimal(text) if mark != "," and PLAIN.fullmatch(text) else parse_decimal(text, mark)
    return _number(start, value, _unit_at(scanner, numeral.end(), after))


def _exponent(power: re.Match[str]) -> str:
    return power[1] or power[2] or power[3].translate(SUPERSCRIPTS)


def _power_of_ten(scanner: Scanner, start: int) -> syntax.Number | None:
    """In 10^3 mg, the unit is that of the whole power."""
    power = _POWER_OF_TEN.match(scanner.text, start)
    if power and (unit := _unit_at(scanner, power.end())):
        return _number(start, parse_decimal(f"1e{_exponent(power)}"), unit)
    return None


def _mixed(scanner: Scanner, start: int, after: str) -> syntax.Number | None:
    found = _MIXED.match(scanner.text, start)
    if found is None:
        return None
    part = unicodedata.numeric(found[2]) if found[2] else int(found[4]) / int(found[5])
    if not 0 < part < 1:
        raise Refusal("not-a-number", f"{quoted(found[0])} is not a number", "write a decimal")
    value = int(found[1] or found[3] or 0) + part
    return _number(start, value, _unit_at(scanner, found.end(), after))


def _fraction(scanner: Scanner, start: int) -> syntax.Number | None:
    """1/16 in is a sixteenth of an inch. Where only 1/(16 in) fits, it is that."""
    found = _FRACTION.match(scanner.text, start)
    if found is None:
        return None
    scanner.move_to(found.end())
    unit = take_unit(scanner, may_divide=False)
    if unit is None or (unit.is_bracketed and scanner.around.is_equation):
        return None
    above, below, known = int(found[1]), int(found[2]), known_unit(unit.text)
    fix = f"write ({above}/{below}) {unit.text}, or {above}/({below} {unit.text})"
    written = scanner.written[start : scanner.end]
    as_fraction = replacing(written, f"({above}/{below}) [{unit.text}]")
    as_quotient = replacing(written, f"{above}/({below} [{unit.text}])")
    follows_factor = scanner.text[:start].rstrip().endswith("*")
    if scanner.around.is_equation and follows_factor and known and known.dimension:
        message = f"in an equation, {quoted(found[0])} {unit.text} may be a fraction, or may divide"
        raise Refusal("ambiguous-amount", message, fix).offering(
            suggest("It is a fraction", as_fraction), suggest("It divides", as_quotient)
        )
    options = [
        (f"as a fraction of 1 {unit.text}", _number(start, above / below, unit), as_fraction)
    ]
    if known and known.dimension and not known.zero:
        is_scale = found[2].rstrip("0") == "1" and len(known.powers) == 1
        per = replace(unit, text=f"1/{below} {unit.text}" if is_scale else f"1/({unit.text})")
        divided = _number(start, above if is_scale else above / below, per)
        options.append((f"divided by {below} {unit.text}", divided, as_quotient))
        if is_scale and (" /" in found[0] or known.dimension in SHARES):  # as in 5/100 mL
            options.reverse()
    return scanner.choose(options, fix)


def _compound(scanner: Scanner, start: int) -> syntax.Number | None:
    """A sum with no sign. It is in its first unit, but feet and inches are in inches."""
    first = _FIRST_PART.match(scanner.text, start)
    if first is None:
        return None
    marks = _IN_ANGLES if first[2] in ("°", "º", "˚", "deg") else _IN_LENGTHS
    if first[2] in ("′", "'"):
        pattern = r"([0-9]+) ?[′'] ?([0-9.]+) ?(?:″|\"|'')"
        options = [
            ("in feet", _IN_LENGTHS, Reword(pattern, r"\1 ft \2 in")),
            ("in minutes of arc", _IN_ANGLES, Reword(pattern, r"\1 arcmin \2 arcsec")),
        ]
        marks = scanner.choose(options, "write ft and in, or arcmin and arcsec")
    name = marks.get(first[2], first[2])
    parts: list[tuple[float, str, Unit]] = []
    end = first.end()
    while later := _LATER_PART.match(scanner.text, end):
        own = marks.get(later[6], later[6])
        larger, unit = parts[-1][2] if parts else known_unit(name), known_unit(own)
        if not (larger and unit and _is_subdivision(unit, larger)):
            break
        if "-" in later[1] and not (name in _FEET and _is_hyphen(scanner, later, first[2])):
            break
        size = _size_of(later)
        if size >= round(unit.factor_to(larger) ** -1, 9) or (parts and parts[-1][0] % 1):
            whole = quoted(scanner.written[start : later.end()])
            fix = "give each part less than one of the unit before it, or join them with +"
            raise Refusal("not-a-number", f"{whole} is not a number", fix)
        parts.append((size, own, unit))
        end = later.end()
    if not parts:
        return None
    scanner.move_to(end)
    first_unit = known_unit(name)
    assert first_unit
    name, target = parts[-1][1:] if name in _FEET else (name, first_unit)
    total = int(first[1]) * first_unit.factor_to(target)
    total += sum(size / target.factor_to(unit) for size, _, unit in parts)
    return syntax.Number(start, total, name, is_bracketed=False, is_compound=True)


def _is_subdivision(unit: Unit, larger: Unit) -> bool:
    is_alike = unit.dimension == larger.dimension and unit.has("angle") == larger.has("angle")
    is_measure = bool(unit.dimension or unit.has("angle")) and not (unit.start or larger.start)
    return is_alike and is_measure and unit.factor < larger.factor


def _is_hyphen(scanner: Scanner, later: re.Match[str], mark: str) -> bool:
    """Whether the dash after a number of feet joins it to the inches, and is no minus sign."""
    if later[1] == "-" or mark not in _FEET:
        return True
    pattern = rf"([0-9]+ ?{re.escape(mark)}) ?- ?"
    options = [
        ("as feet and inches", True, Reword(pattern, r"\1 ")),
        ("as a difference", False, Reword(pattern, r"(\1) - ")),
    ]
    if scanner.around.is_name:  # where formulas are usual
        options.reverse()
    return scanner.choose(options, "leave the dash out, or write the difference as one number")


def _size_of(part: re.Match[str]) -> float:
    size = float(parse_decimal(part[2])) if part[2] else 0.0
    if part[3]:
        size += int(part[3]) / int(part[4])
    return size + (unicodedata.numeric(part[5]) if part[5] else 0.0)
