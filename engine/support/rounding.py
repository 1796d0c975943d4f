"""Rounding for a report (GUM 7.2.6). A number is rounded only once, and in decimal."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_HALF_UP, Context, Decimal

_EXACT = Context(prec=700)  # This precision holds any double to any decimal place.


@dataclass(frozen=True)
class Rounded:
    value: str
    u: str
    U: str


@dataclass(frozen=True)
class Rounding:
    digits: int = 2
    up: bool = False

    def result(self, value: float, u: float, expanded: float) -> Rounded:
        """The result with u and U to `digits` significant digits, and the value to match.

        The value is rounded to the last place of U.
        """
        standard, wide = self.uncertainty(u), self.uncertainty(expanded)
        if not wide or _is_plain(wide):
            return Rounded(self.like(value, expanded), _spelt(standard), _spelt(wide))
        # The value and U share one power of ten, so that their digits line up.
        centre = to_place(value, int(wide.as_tuple().exponent))
        power = max(wide.adjusted(), centre.adjusted() if centre else wide.adjusted())
        first, second = (f"{part.scaleb(-power, _EXACT):zf}e{power}" for part in (centre, wide))
        return Rounded(first, _spelt(standard), second)

    def uncertainty(self, u: float) -> Decimal:
        if u == 0:
            return Decimal(0)
        # Cutting to twelve digits drops binary noise, which would round 0.07 up to 0.08.
        context = Context(self.digits, ROUND_CEILING if self.up else ROUND_HALF_UP)
        rounded = context.create_decimal(f"{u:.11e}")
        return rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - self.digits + 1))

    def like(self, value: float, uncertainty: float, extra: int = 0) -> str:
        """`value` to the last place of the rounded `uncertainty`, or `extra` places beyond."""
        if uncertainty == 0:
            return significant(value, 15 if float(f"{value:.15g}") == value else 12)
        place = self.uncertainty(uncertainty).adjusted() - self.digits + 1 - extra
        return _spelt(to_place(value, place))

    def whole_or_like(self, value: float, uncertainty: float) -> str:
        """`value` in full if it is short, and otherwise to one place beyond its uncertainty."""
        whole, rounded = significant(value, 15), self.like(value, uncertainty, extra=1)
        return whole if len(whole) <= len(rounded) + 1 else rounded


def to_place(value: float, place: int) -> Decimal:
    """`value` to the nearest multiple of 10^place; a tie goes away from zero."""
    number = Decimal(f"{value:.14e}")
    if number.adjusted() - place >= 14:
        number = Decimal(repr(float(value)))
    return number.quantize(Decimal(1).scaleb(place), ROUND_HALF_UP, _EXACT)


def significant(value: float, digits: int) -> str:
    """`value` to at most `digits` significant digits, with no padding or needless exponent."""
    number = Context(digits, ROUND_HALF_UP).create_decimal(repr(float(value)))
    if not number.is_finite():
        return str(value)
    if number == 0:
        return "0"
    if -5 < number.adjusted() < max(digits, 6):
        return f"{number.normalize():f}"
    return f"{number.normalize():e}".replace("e+", "e")


def _is_plain(number: Decimal) -> bool:
    return number.adjusted() >= -9 and int(number.as_tuple().exponent) <= 6


def _spelt(number: Decimal) -> str:
    if _is_plain(number):
        return f"{number:zf}"
    return f"{number:e}".replace("e+", "e") if number else "0"


def rounds_to(actual: float, expected: Decimal) -> bool:
    """Whether `actual` rounds to `expected` at its last written digit."""
    if not math.isfinite(actual) or expected.is_infinite():
        return actual == expected
    half_unit = Decimal(5).scaleb(int(expected.as_tuple().exponent) - 1)
    return abs(Decimal(actual) - expected) <= half_unit + Decimal(2 * math.ulp(actual))
