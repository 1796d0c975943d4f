"""A unit as a product of symbols, kept as it was written."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from engine.notation.units.notes import Doubt
from engine.notation.units.symbols import (
    ABSOLUTE_ZERO,
    SI,
    TEMPERATURE,
    Dimension,
    Kind,
    Share,
    Symbol,
    Zero,
    dimension,
    tidy,
)
from engine.support.problems import Refusal, quoted

SHARES: dict[Dimension, Share] = {SI["g"][1]: "mass", SI["L"][1]: "volume", SI["mol"][1]: "amount"}


@dataclass(frozen=True)
class Unit:
    powers: tuple[tuple[Symbol, Fraction], ...] = ()
    label: str | None = field(default=None, compare=False)  # The user's own spelling.

    @staticmethod
    def opaque(label: str) -> "Unit":
        """A unit that converts only into itself, for a spec with `units: labels`."""
        return Unit(((Symbol(label, 1, dimension(**{label: 1})), Fraction(1)),), label)

    def __mul__(self, other: "Unit") -> "Unit":
        if not other.powers:
            return self if self.powers or self.label else other
        if not self.powers:
            return other
        total = dict(self.powers)
        for symbol, power in other.powers:
            total[symbol] = total.get(symbol, Fraction(0)) + power
        return Unit(tuple((symbol, power) for symbol, power in total.items() if power))

    def __pow__(self, exponent: Fraction | int) -> "Unit":
        if exponent == 1:
            return self
        return Unit(tuple((symbol, power * exponent) for symbol, power in self.powers if exponent))

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    def __str__(self) -> str:
        if self.label is not None:
            return self.label
        above = [_spelt(symbol, power) for symbol, power in self.powers if power > 0]
        below = [_spelt(symbol, -power) for symbol, power in self.powers if power < 0]
        if not below:
            return "·".join(above)
        divisor = below[0] if len(below) == 1 else f"({'·'.join(below)})"
        return f"{'·'.join(above) or '1'}/{divisor}"

    @cached_property
    def dimension(self) -> Dimension:
        total: defaultdict[str, Fraction] = defaultdict(Fraction)
        for symbol, power in self.powers:
            for name, exponent in symbol.dimension:
                total[name] += exponent * power
        return tuple(sorted((name, power) for name, power in total.items() if power))

    @cached_property
    def factor(self) -> float:
        """The unit's size in SI base units."""
        try:
            size = math.prod(math.pow(symbol.factor, power) for symbol, power in self.powers)
        except OverflowError:
            size = math.inf
        if not 1e-150 < size < 1e150:
            raise Refusal(
                "too-large",
                f"the unit {quoted(str(self))} is too large or too small to compute with",
                "check its exponents",
            )
        return tidy(size)

    @property
    def zero(self) -> Zero | None:
        """The unit's arbitrary zero, or None if it has none.

        A compound unit has none, because a degree in it is a difference.
        """
        return self.powers[0][0].zero if len(self.powers) == 1 and self.powers[0][1] == 1 else None

    @property
    def start(self) -> Zero | None:
        """The zero from which a position in this unit is counted.

        The result is None if the unit can hold only differences.
        """
        is_absolute = self.is_temperature and not self.has("difference")
        return self.zero or (ABSOLUTE_ZERO if is_absolute else None)

    @property
    def share(self) -> Share:
        """What a fraction is of, if the unit says so: mg/kg and ppmw are fractions of mass."""
        if sorted(power for _, power in self.powers) == [-1, 1] and not self.dimension:
            return SHARES.get(self.powers[0][0].dimension, "")
        return self.powers[0][0].share if len(self.powers) == 1 else ""

    @property
    def is_temperature(self) -> bool:
        return self.dimension == TEMPERATURE

    @property
    def is_scaled_number(self) -> bool:
        """Whether the unit is a pure number with a size other than one, such as %, mg/kg or deg."""
        return not self.dimension and self.factor != 1

    @property
    def described(self) -> str:
        return f"in {self}" if str(self) not in ("", "1") else "a pure number"

    def has(self, kind: Kind) -> bool:
        return any(symbol.kind == kind for symbol, _ in self.powers)

    def factor_to(self, other: "Unit") -> float:
        """The factor that converts a difference, such as an uncertainty, into `other`."""
        if self.dimension != other.dimension:
            raise Refusal(
                "dimension-mismatch",
                f"a quantity that is {self.described} cannot become {other.described}",
                "use a unit of the same kind, or give the quantity its 'unit'",
            )
        if self.turns_into_angle(other):
            raise ambiguous_turn(self, other)
        return tidy(self.factor / other.factor)

    def power_of(self, *kinds: Kind) -> Fraction:
        return sum((power for symbol, power in self.powers if symbol.kind in kinds), Fraction(0))

    def turns_into_angle(self, other: "Unit") -> bool:
        """Whether one unit counts turns (rpm, Hz) and the other radians, so that 2π is in doubt."""
        is_rotation = any(s.kind == "turns" and s.dimension for s, _ in self.powers)
        if is_rotation and self.power_of("turns") and self.dimension == SI["W"][1]:
            return not other.has("turns")  # Torque times speed has a hidden radian.
        counting = other if self.has("angle") else self
        is_counted = bool(counting.power_of("turns", "cycles"))
        return self.has("angle") != other.has("angle") and is_counted

    def with_turns_settled(self) -> "Unit":
        """The unit with turns and radians as plain ones, for an equation that has its own 2π."""
        settled = Unit()
        for symbol, power in self.powers:
            is_radian = symbol.kind == "angle" and symbol.factor == 1
            is_open = symbol.kind in ("turns", "cycles") or is_radian
            settled *= Unit(((replace(symbol, kind="") if is_open else symbol, power),))
        return self if settled == self else settled

    def shift_to(self, other: "Unit") -> float:
        """The shift to add, after `factor_to`, to convert a position into `other`."""
        own, theirs = (unit.zero.offset if unit.zero else 0.0 for unit in (self, other))
        return float(f"{(own - theirs) / other.factor:.14g}")


PURE = Unit()


def unlike_shares(source: Share, target: Unit) -> Iterator[Doubt]:
    if source and target.share and source != target.share:
        yield Doubt(
            "ambiguous-unit",
            f"a fraction by {source} is taken as the same fraction by {target.share} in {target}, "
            "though the two differ by a ratio of densities or molar masses",
            "put that ratio in an equation; if they are equal here, write plain % or ppm",
        )


def ambiguous_turn(source: Unit, target: Unit) -> Refusal:
    return Refusal(
        "ambiguous-unit",
        f"between {source} and {target}, turns would be taken for radians",
        "write the factor 2*pi in an equation, or divide by 1 [rev] for a count",
    )


def _spelt(symbol: Symbol, power: Fraction) -> str:
    if power == 1:
        return symbol.text
    base = f"({symbol.text})" if symbol.text[0].isdigit() else symbol.text
    return f"{base}^{float(power):g}" if power.denominator in (1, 2, 4) else f"{base}^({power})"


def full_turn(unit: Unit) -> float | None:
    return 2 * math.pi / unit.factor if unit.has("angle") and not unit.dimension else None


def in_yaml(unit: str) -> str:
    """A unit as a spec has to write it: in quotes, if YAML would take it for something else."""
    return unit if re.fullmatch(r"[^\W_][\w/·^.() -]*", unit) else f'"{unit}"'
