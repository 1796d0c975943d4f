"""Numbers with units: values (`10 mg/kg`) and amounts (`0.05 % of value + 2 mV`)."""

import re
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.numerals import MINUS_SIGNS, parse_number
from engine.problems import Refusal, quoted
from engine.units.parser import parse_unit
from engine.units.symbols import dimension
from engine.units.unit import LARGEST_KELVIN_DIFFERENCE, PURE, Unit

_SHARES = {"%": 100, "‰": 1000, "ppm": 10**6, "ppb": 10**9}
_NUMBER_FIRST = re.compile(
    r"([+-]? ?[.,]?[0-9](?:[0-9.,]| (?=[0-9]{3})|(?<=[0-9]{3}) (?=[0-9][0-9]?(?![/^])))*"
    r"(?:[eE][+-]?[0-9]+| ?[×x·*] ?10(?:(?:\^|\*\*)[+-]?[0-9]+|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))?) ?(.*)"
)
_SHARE = re.compile(r"(%|‰|ppm|ppb)(?: ?of (.+))?", re.IGNORECASE)
_DATA_SHEET_WORDS = {
    r"\bk ?=": "give the coverage factor as a key of its own: 'k: 2'",
    r"(?i)% ?(f\.?s|full|range|span)": "state the range, as in '0.25 % of 10 bar'",
    r"(?i)^(digits?|dgts?|lsd)": "give the size of those digits, as in '0.002 V'",
    r"^[x×*] ?10": "write a power of ten as in 1.5e-3",
}
_PLUS = re.compile(r"(?<![0-9.][eE])(?<!\^)\+")
_MASS_CONCENTRATION = dimension(mass=1, length=-3)


@dataclass(frozen=True)
class Amount:
    """A size in a quantity's unit: a fixed part, and a share of the quantity's value."""

    absolute: float = 0.0
    share: float = 0.0

    def at(self, value: Array) -> Array:
        return np.asarray(self.absolute + self.share * np.abs(value))


@dataclass(frozen=True)
class Scale:
    """What it takes to read a number for a quantity: its unit, and how that unit is meant."""

    unit: Unit = PURE
    checked: bool = True  # False under `units: labels`
    is_difference: bool = False  # of two temperatures

    def read_unit(self, text: str) -> Unit:
        if self.checked:
            return parse_unit(text)
        return Unit.opaque(" ".join(text.split())) if text.strip() else PURE

    def factor_from(self, unit: Unit) -> float:
        if not self.checked and unit != self.unit:
            raise Refusal(
                "dimension-mismatch",
                f"this is {unit.described} but the quantity is {self.unit.described}, "
                "and 'units: labels' converts nothing",
                "write a plain number, in the quantity's own unit",
            )
        return unit.factor_to(self.unit)

    def shift_from(self, unit: Unit, typical: float) -> float:
        """What a value in `unit` needs after the factor. `typical` is the quantity's estimate."""
        if self.is_difference or unit.has("difference") or self.unit.has("difference"):
            return 0.0
        shift = unit.shift_to(self.unit)
        kelvin = typical * self.unit.factor + (self.unit.zero or 0)
        if shift and self.unit.zero is None and kelvin <= LARGEST_KELVIN_DIFFERENCE:
            raise self._temperature_or_difference(unit)
        return shift

    def convert(self, numbers: Array, unit: Unit, typical: float) -> Array:
        """Values in `unit`, restated in this one."""
        factor, shift = self.factor_from(unit), self.shift_from(unit, typical)
        in_kelvin = shift and unit.zero is None
        if in_kelvin and np.any(numbers * unit.factor <= LARGEST_KELVIN_DIFFERENCE):
            raise self._temperature_or_difference(unit)
        return numbers * factor + shift

    def value(self, text: str, typical: float) -> float:
        """A number, in this unit or in the one written after it."""
        number, rest = split_number(text)
        if not rest:
            return number
        return float(self.convert(np.array(number), self.read_unit(rest), typical))

    def amount(self, text: str) -> Amount:
        plain = re.sub(r"^(?:±|\+/?-) ?", "", " ".join(text.translate(MINUS_SIGNS).split()))
        if plain.startswith("(") and plain.endswith(")"):
            plain = plain[1:-1]
        terms = [self._term(term.strip()) for term in _PLUS.split(plain.removeprefix("+"))]
        return Amount(sum(term.absolute for term in terms), sum(term.share for term in terms))

    def _term(self, text: str) -> Amount:
        number, rest = split_number(text)
        if number < 0:
            raise Refusal("bad-value", f"{quoted(text)} is negative", "give its size, with no sign")
        for pattern, fix in _DATA_SHEET_WORDS.items():
            if re.search(pattern, rest):
                raise Refusal("bad-value", f"{quoted(text)} is not an amount", fix)
        share = _SHARE.fullmatch(rest)
        if share is None:
            return Amount(absolute=self._size(number, rest))
        sign, whole = share[1].lower(), share[2]
        if whole is None:
            self._refuse_bare_share(number, sign)
        if whole is None or whole.lower().removeprefix("the ") in ("value", "reading", "rdg"):
            return Amount(share=number / _SHARES[sign])
        if not _NUMBER_FIRST.fullmatch(whole):
            raise Refusal(
                "bad-value",
                f"{quoted(whole)} is not known here",
                f"write '{sign} of value', or the range itself as in '{sign} of 10 V'",
            )
        return Amount(absolute=number / _SHARES[sign] * abs(self._size(*split_number(whole))))

    def _size(self, number: float, unit: str) -> float:
        return number * self.factor_from(self.read_unit(unit)) if unit else number

    def _refuse_bare_share(self, number: float, sign: str) -> None:
        text = str(self.unit)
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
        is_on_scale = unit.zero is not None and not self.is_difference
        if doubt or is_on_scale:
            raise Refusal(
                "ambiguous-amount",
                f"on a quantity in {self.unit}, '{number:g} {sign}' is ambiguous: "
                + (
                    "the scale's zero is arbitrary"
                    if is_on_scale
                    else "is it absolute or relative?"
                ),
                f"write a plain number for an amount in {self.unit}, "
                f"or '{number:g} {sign} of value' for a share",
            )

    def _temperature_or_difference(self, unit: Unit) -> Refusal:
        return Refusal(
            "ambiguous-temperature",
            f"between {unit} and {self.unit}, this could be a temperature or a difference",
            f"state it in {self.unit}, or in delta_degC if it is a difference",
        )


def split_number(text: str) -> tuple[float, str]:
    """The number that `text` starts with, and what follows it."""
    plain = " ".join(text.translate(MINUS_SIGNS).split())
    match = _NUMBER_FIRST.fullmatch(plain[:1000])
    if match is None or len(plain) > 1000:
        return parse_number(plain), ""
    return parse_number(match[1]), match[2]
