"""Amounts: sizes such as `5 mg`, `0.1 %` and `0.05 % of value + 2 mV`."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.numerals import MINUS_SIGNS, split_number
from engine.problems import Refusal, quoted
from engine.units.notes import Notes
from engine.units.parser import parse_unit
from engine.units.scale import Scale
from engine.units.symbols import PRESSURE, dimension
from engine.units.unit import PURE

_SHARES = {"%": 100, "‰": 1000, "ppm": 10**6, "ppb": 10**9}
_SHARE = re.compile(r"(%|‰|ppm|ppb)(?: ?of (.+))?", re.IGNORECASE)
_DATA_SHEET_WORDS = {
    r"\bk ?=": "give the coverage factor as a key of its own: 'k: 2'",
    r"(?i)% ?(f\.?s|full|range|span)": "state the range, as in '0.25 % of 10 bar'",
    r"(?i)^(digits?|dgts?|lsd)": "give the size of those digits, as in '0.002 V'",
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


def parse_amount(text: str, scale: Scale, notes: Notes, takes_names: bool = False) -> Amount:
    plain = re.sub(r"^(?:±|\+/?-) ?", "", " ".join(text.translate(MINUS_SIGNS).split()))
    if plain.startswith("(") and plain.endswith(")"):
        plain = plain[1:-1]
    parts = _PLUS.split(plain.removeprefix("+"))
    terms = [_term(part.strip(), scale, notes, takes_names) for part in parts]
    formulas = tuple(formula for term in terms for formula in term.formulas)
    return Amount(sum(term.absolute for term in terms), sum(term.share for term in terms), formulas)


def _term(text: str, scale: Scale, notes: Notes, takes_names: bool) -> Amount:
    number, rest = split_number(text)
    if number < 0:
        raise Refusal("bad-value", f"{quoted(text)} is negative", "give its size, with no sign")
    share = _SHARE.fullmatch(rest)
    for pattern, fix in _DATA_SHEET_WORDS.items():
        if re.search(pattern, rest):
            raise Refusal("bad-value", f"{quoted(text)} is not an amount", fix)
    if share is None:
        return Amount(absolute=scale.size(number, rest, notes))
    sign, whole = share[1].lower(), share[2]
    if whole is None:
        _refuse_bare_share(number, sign, scale)
    if whole is None or whole.lower().removeprefix("the ") in ("value", "reading", "rdg"):
        return Amount(share=number / _SHARES[sign])
    if takes_names and re.fullmatch(r"[^\W\d][\w.]*", whole):
        return Amount(formulas=(AmountFormula(whole, number / _SHARES[sign]),))
    if not re.match(r"[+-]? ?[.,]?[0-9]", whole):
        raise Refusal(
            "bad-value",
            f"{quoted(whole)} is not known here",
            f"write '{sign} of value', or the range itself as in '{sign} of 10 V'",
        )
    return Amount(absolute=number / _SHARES[sign] * abs(scale.size(*split_number(whole), notes)))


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
        same_size = is_fraction and unit.factor == 1 / _SHARES[sign]
        doubt = bool(per_hundred) or same_size or sign in text
    is_on_scale = unit.zero is not None and unit.dimension != PRESSURE and scale.is_point
    if doubt or is_on_scale:
        raise Refusal(
            "ambiguous-amount",
            f"on a quantity in {text}, '{number:g} {sign}' is ambiguous: "
            + ("the scale's zero is arbitrary" if is_on_scale else "is it absolute or relative?"),
            f"write a plain number for an amount in {text}, "
            f"or '{number:g} {sign} of value' for a share",
        )
