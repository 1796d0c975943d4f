"""Amounts: sizes such as `5 mg`, `0.1 %` and `0.05 % of value + 2 mV`."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass

import numpy as np

from engine.notation.numerals import MINUS_SIGNS, split_number
from engine.notation.units.notes import Notes
from engine.notation.units.parser import parse_unit
from engine.notation.units.scale import Scale
from engine.notation.units.symbols import DECIBELS, PRESSURE, dimension
from engine.notation.units.unit import PURE
from engine.support.arrays import Array
from engine.support.problems import Refusal, quoted

SHARES = {"%": 100, "‰": 1000, "ppm": 10**6, "ppb": 10**9}
_SHARE = re.compile(
    r"(%|‰|ppm|ppb)(?: ?of (.+)| ?(\(?rel(?:\.|ative)?\)?)| ?(rdg|reading))?", re.IGNORECASE
)
_RATIO = re.compile(r"([^\W\d]+/[^\W\d]+)(?: of (.+))?")
OWN_VALUE = ("value", "reading", "rdg", "output", "setting")  # after 'of', as data sheets say it
_DIGITS = "give the size of those digits, as in '0.002 V'"
_DATA_SHEET_WORDS = {
    r"\bk ?=": "give the coverage factor as a key of its own: 'k: 2'",
    r"(?i)% ?(f\.?s|full|range|span)": "state the range, as in '0.25 % of 10 bar'",
    r"(?i)^(digits?|dgts?|lsd)": _DIGITS,
    r"(?i)^% ?\(?abs": "write a plain number for an amount in the quantity's own unit",
    r"^[x×*] ?10": "write a power of ten as in 1.5e-3",
}
_PLUS = re.compile(r"(?<![0-9.][eE])(?<!\^)\+")
_MASS_CONCENTRATION = dimension(mass=1, length=-3)


Known = Callable[[int], Array]  # the value of each step of the graph, at the estimates


@dataclass(eq=False)
class AmountFormula:
    """A part of an amount that the graph computes. Its step is set once that is complete."""

    text: str
    share: float | None = None  # of its size, as in 2 ppm of m
    step: int = -1

    def at(self, known: Known) -> Array:
        return known(self.step) if self.share is None else self.share * np.abs(known(self.step))


@dataclass(frozen=True)
class Amount:
    """A size in a quantity's unit: a fixed part, and a share of the quantity's value."""

    absolute: float = 0.0
    share: float = 0.0
    formulas: tuple[AmountFormula, ...] = ()
    sign: int = 1  # of a limit

    def at(self, value: Array, known: Known | None = None) -> Array:
        total = np.asarray(self.absolute + self.share * np.abs(value))
        for formula in self.formulas:
            assert known
            total = total + formula.at(known)
        return self.sign * total


def parse_amount(
    text: str, scale: Scale, notes: Notes, names: Container[str] | None = None
) -> Amount:
    """With `names`, 'of' may name a quantity, and these are not words for the value itself."""
    plain = re.sub(r"^(?:±|\+/?-) ?", "", " ".join(text.translate(MINUS_SIGNS).split()))
    if plain.startswith("(") and plain.endswith(")"):
        plain = plain[1:-1]
    parts = _PLUS.split(plain.removeprefix("+"))
    terms = [_term(part.strip(), scale, notes, names) for part in parts]
    formulas = tuple(formula for term in terms for formula in term.formulas)
    return Amount(sum(term.absolute for term in terms), sum(term.share for term in terms), formulas)


def _term(text: str, scale: Scale, notes: Notes, names: Container[str] | None) -> Amount:
    number, rest = split_number(text)
    if number < 0:
        raise Refusal("bad-value", f"{quoted(text)} is negative", "give its size, with no sign")
    for pattern, fix in _DATA_SHEET_WORDS.items():
        if re.search(pattern, rest):
            raise Refusal("bad-value", f"{quoted(text)} is not an amount", fix)
    if re.fullmatch("counts?", rest) and scale.checked and scale.unit.dimension:
        raise Refusal("dimension-mismatch", f"{quoted(text)} is not an amount here", _DIGITS)
    if found := _SHARE.fullmatch(rest):
        sign, whole = found[1].lower(), found[2] or found[4] or (found[3] and "value")
        share = number / SHARES[sign]
    elif (found := _RATIO.fullmatch(rest)) and (size := _ratio(found[1], scale, bool(found[2]))):
        sign, whole, share = found[1], found[2], number * size
    else:
        return Amount(absolute=scale.size(number, rest, notes))
    if whole is None or (is_own_value(whole) and whole not in (names or ())):
        _refuse_share_of_level(scale)
        if whole is None:
            _refuse_bare_share(number, sign, scale)
        return Amount(share=share)
    if names is not None and re.fullmatch(r"[^\W\d][\w.]*", whole):
        return Amount(formulas=(AmountFormula(whole, share),))
    if not re.match(r"[+-]? ?[.,]?[0-9]", whole):
        raise Refusal(
            "bad-value",
            f"{quoted(whole)} is not known here",
            f"write '{sign} of value', or the range itself as in '{sign} of 10 V'",
        )
    return Amount(absolute=share * abs(scale.size(*split_number(whole), notes)))


def is_own_value(word: str) -> bool:
    return word.lower().removeprefix("the ") in OWN_VALUE


def _ratio(text: str, scale: Scale, has_whole: bool) -> float | None:
    """The size of µV/V, beside a quantity in volts. Beside mg/L, mg/kg is no share."""
    try:
        above, below = map(parse_unit, text.split("/"))
    except Refusal:
        return None
    is_like = has_whole or (scale.checked and above.dimension == scale.unit.dimension)
    is_ratio = above.dimension and above.dimension == below.dimension and not above.zero
    return above.factor_to(below) if is_ratio and is_like else None


def _refuse_bare_share(number: float, sign: str, scale: Scale) -> None:
    text = scale.shown
    try:
        unit = parse_unit(text)
    except Refusal:  # a label, such as mg Pb/kg
        unit = parse_unit("g/g") if re.search(r"g\b.*/", text) else PURE
    is_fraction = bool(str(unit)) and not unit.dimension and not unit.has("angle")
    is_concentration = unit.dimension == _MASS_CONCENTRATION
    if sign in ("ppm", "ppb"):
        doubt = is_fraction or is_concentration or "pp" in text
    else:
        per_hundred = (is_concentration or is_fraction) and re.search("100|dL|dl", text)
        same_size = is_fraction and unit.factor == 1 / SHARES.get(sign, -1)
        doubt = bool(per_hundred) or same_size or sign in text
    is_on_scale = unit.zero is not None and unit.dimension != PRESSURE and scale.is_position
    if doubt or is_on_scale:
        raise Refusal(
            "ambiguous-amount",
            f"on a quantity in {text}, '{number:g} {sign}' is ambiguous: "
            + ("the scale's zero is arbitrary" if is_on_scale else "is it absolute or relative?"),
            f"write a plain number for an amount in {text}, "
            f"or '{number:g} {sign} of value' for a share",
        )


def _refuse_share_of_level(scale: Scale) -> None:
    zero = scale.unit.zero if scale.checked else None
    if zero and scale.unit.dimension == DECIBELS and scale.is_position and not zero.is_loose:
        raise Refusal(
            "ambiguous-amount",
            f"a level in {scale.shown} has no share, as its zero is arbitrary",
            "give it in dB: p % is 20*log10(1 + p/100) for a voltage, and half that for a power",
        )
