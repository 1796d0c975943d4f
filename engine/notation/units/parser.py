"""The spelling of a compound unit: `mg L-1`, `mg kg⁻¹`, `m3`, `MPa^(1/2)`, `g/100 g`."""

import math
import re
import unicodedata
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from engine.notation.numerals import MINUS_SIGNS, SUPERSCRIPTS
from engine.notation.units.misspellings import unknown_unit
from engine.notation.units.symbols import Symbol, level, symbol
from engine.notation.units.unit import PURE, Unit
from engine.support import limits
from engine.support.fixes import Reword, suggest
from engine.support.problems import Refusal, quoted

_RESPELLINGS = (
    (r"(?i:(?:[º˚°] ?|\bdeg(?:rees?)? )(?:celsius|centigrade))", "°C"),
    (r"(?i:(?:[º˚°] ?|\bdeg(?:rees?)? )fahrenheit)", "°F"),
    (r"(?:[º˚°] ?|\bdeg(?:rees?)?[ _]?)(?:K|[kK]elvin)\b", "K"),
    (r"\b(?:wt|mass)\.?[ -]%|% ?(?:wt|mass)\b\.?|% ?\(?(?:m/m|w/w|p/p)\)?", "%mass"),
    (r"\bvol\.?[ -]%|% ?vol\b\.?|% ?\(?(?:v/v|V/V)\)?", "%vol"),
    (r"\b(?:mol|at)\.?[ -]%", "%mol"),
    (r"\b(psi|m?bar|[kM]?Pa) ?\(([ag])\)", r"\1\2"),
    (r"\b(psi|ksi|[mk]?bar|[hkM]?Pa)[ .]a\b(?![\^⁻-])", r"\1a"),  # absolute, and not times a year
    (r"\ba\. ?u\b\.?|\barb\. ?u(?:nits?)?\b\.?", "arb_unit"),
    (r"℃|[º˚°] ?C\b|\bdeg(?:rees?)?[ _]C\b|\boC\b", "°C"),
    (r"℉|[º˚°] ?F\b|\bdeg(?:rees?)?[ _]F\b", "°F"),
    (r"[º˚]", "°"),
    (r"% ?(?:RH|rh|UR)\b", "%RH"),
    (r"% ?\(?(?:m/v|w/v|p/v|m/V)\)?", "(g/100 mL)"),
    (r"\^?½", "^0.5"),
    (r"₂", "2"),
)
_CONDITIONS = "write m³, and state the reference conditions in 'description'"
# Each of these spellings could be parsed, but perhaps not as the user means it.
_MISREAD = (
    (r"\b[kM]?Nm\^?3", "normal cubic metres or newton metres", _CONDITIONS),
    (r"\b(?:k|M|MM|G)?[Ss]m\^?3", "standard cubic metres at 15 °C, 20 °C or 60 °F", _CONDITIONS),
    (r"\b[mk]?N[cm]?m\^?-", "newtons per length, or a torque", "write it like N/mm2 or N mm-2"),
    (r"^ms\^?-[12]$", "metres per second, or per millisecond", "write m/s or 1/ms"),
    (r"W ?/ ?mK$", "per metre and kelvin, or per millikelvin", "write W/(m K)"),
    (r"\bfl\.? oz", "the US or the imperial fluid ounce", "write mL"),
    (
        r"^[kmµμun]?g [A-Z][A-Za-z0-9]* ?/",
        "a mass of a substance, or a product of units",
        "leave the substance out, as in mg/L, and name it in 'description'",
    ),
)
_RAISED = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_WORD = re.compile(r"(?:[^\W\d]|[%‰°′″])+(?:2O(?:_[0-9]+[CF])?|(?<=Hg_)[0-9]+[CF])?")
_SCALE = re.compile(r"(?:10\^\(?([+-]?[0-9]{1,2})\)?|1[eE]([+-]?[0-9]{1,2})|1(0{0,12}))(?![0-9])")
_DECIMAL = r"[+-]?[0-9]{1,4}(?:[.,][0-9]{1,9})?"
_EXPONENT = re.compile(
    rf" ?(?:\^|\*\*) ?(?:({_DECIMAL})|[({{] ?({_DECIMAL}) ?(?:/ ?([1-9][0-9]?) ?)?[)}}])(?![0-9])"
    r"|(-?[1-9])(?![0-9]|[.,][0-9])"
)
_TIMES = re.compile(r" ?[*·⋅×.] ?| (?=[^ /)])")


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    if len(text) > limits.UNIT_CHARACTERS:
        raise Refusal(
            "too-large",
            f"the unit is longer than the limit of {limits.UNIT_CHARACTERS} characters",
            "write only the unit here, and put any remark in 'description'",
        )
    label = " ".join(text.split())
    plain = unicodedata.normalize("NFC", label).translate(MINUS_SIGNS)
    for pattern, spelling in _RESPELLINGS:
        plain = re.sub(pattern, spelling, plain)
    plain = _RAISED.sub(lambda match: "^" + match[0].translate(SUPERSCRIPTS), plain)
    if plain in ("", "1", "-", "dimensionless"):
        return PURE
    if found := level(plain):
        return Unit(((found, Fraction(1)),), label)
    for pattern, meanings, fix in _MISREAD:
        if re.search(pattern, plain):
            raise Refusal("ambiguous-unit", f"{quoted(label)} could mean {meanings}", fix)
    unit = replace(_UnitParser(plain, label).whole(), label=label)
    _ = unit.factor  # This refuses an absurd size now, while its place in the file is known.
    return unit


class _UnitParser:
    def __init__(self, text: str, label: str) -> None:
        self.text, self.label, self.at = text, label, 0

    def whole(self) -> Unit:
        unit = self.quotient()
        if self.at < len(self.text):
            raise self.unreadable()
        return unit

    def quotient(self) -> Unit:
        unit = PURE if self.text.startswith("/", self.at) else self.power()
        while self.take(_TIMES):
            unit *= self.power()
        while self.take(" ?/ ?"):
            start = self.at
            unit /= self.power()
            if _TIMES.match(self.text, self.at):
                raise Refusal(
                    "ambiguous-unit",
                    f"in {quoted(self.label)} it is not clear how much the '/' divides by",
                    f"write {self.text[:start]}({self.text[start:]}), "
                    "or move what multiplies in front of the '/'",
                ).offering(
                    suggest("It divides by all", Reword(r"/ ?([^/\]]+)", r"/(\1)")),
                    suggest(
                        "It divides by the first",
                        Reword(r"/ ?([^\s*·⋅×.]+)[\s*·⋅×.]+([^/\]]+)", r"·\2/\1"),
                    ),
                )
        return unit

    def power(self) -> Unit:
        if self.take(r"\( ?"):
            unit = self.quotient()
            if not self.take(r" ?\)"):
                raise self.unreadable()
            return unit ** self.exponent()
        scale = self.take(_SCALE)
        if scale is None:
            return self.named() ** self.exponent()
        size = math.pow(10, int(scale[1] or scale[2] or len(scale[3])))
        number = Unit(((Symbol(scale[0], size), Fraction(1)),)) if size != 1 else PURE
        if not self.take(rf" ?(?={_WORD.pattern})"):
            return number
        # The number belongs to the unit after it: mg/100 mL divides by 100 mL.
        unit = self.named() ** self.exponent()
        joined = Symbol(f"{scale[0]} {unit}", size * unit.factor, unit.dimension)
        return Unit(((joined, Fraction(1)),)) if size != 1 else unit

    def named(self) -> Unit:
        word = self.take(_WORD)
        if word is None:
            raise self.unreadable()
        found = symbol(word[0])
        if found is None:
            raise unknown_unit(word[0])
        return Unit(((found, Fraction(1)),))

    def exponent(self) -> Fraction:
        match = self.take(_EXPONENT)
        if match is None:
            return Fraction(1)
        written = Fraction((match[1] or match[2] or match[4]).replace(",", "."))
        return written / int(match[3] or 1)

    def take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        match = re.compile(pattern).match(self.text, self.at)
        if match:
            self.at = match.end()
        return match

    def unreadable(self) -> Refusal:
        return Refusal(
            "unknown-unit",
            f"{quoted(self.label)} cannot be read as a unit",
            "write it like mg/L, mg L-1, W/(m K), g/100 g or MPa^(1/2)",
        )
