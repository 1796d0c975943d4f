"""Bare numbers that scale what the engine converts. Plain coefficients are safe; others are not."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from engine.compiler.tree.hints import Factor, Factors
from engine.notation.units import Unit
from engine.notation.units.symbols import Dimension

_WHOLE = (1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 16, 32, 64)
_SIMPLE = (1 / 2, 1 / 4, 3 / 4, 1 / 8, 3 / 2, 5 / 2)
_OF_PI = (1, 2, 4, 1 / 2, 1 / 4, 1 / 6, 4 / 3)
_MOST_PARTS = 6


def doubtful_factor(factors: Factors, source: Unit, target: Unit) -> Factor | None:
    """Finds a factor that may hold the conversion from `source` to `target`, or a part of it."""
    for path in factors if not _is_one(source.factor / target.factor) else ():
        found = [(f, (source / f.plain).factor / target.factor) for f in path]
        open_ones = [(factor, size) for factor, size in found if not _is_one(size)]
        for factor, _ in open_ones:
            is_plain = _is_plain(abs(factor.written)) and not factor.is_constant
            if not is_plain and abs(factor.written) not in (0, 1):
                return factor
        # The 5 in 5*d, from cm to mm, may be half of the conversion.
        whole = math.prod(factor.value for factor, _ in open_ones)
        if open_ones and _height(whole / open_ones[0][1]) < _height(whole) < math.inf:
            return open_ones[-1][0]
    return None


def repeated_conversion(
    factors: Factors, source: Unit, target: Unit
) -> tuple[Sequence[Factor], float] | None:
    """Finds factors that are exactly that conversion or a part of it, and gives their product."""
    if not any(factors) or source == target:
        return None
    conversions = _conversions(source / target)
    if target.has("angle") and not source.has("angle"):
        conversions |= {2 * math.pi / target.factor} - {2 * math.pi}  # the 360 in 360*f*t
    for path in factors:
        if _is_one(math.prod(factor.value for factor in path)):
            continue  # conversions that undo each other do no harm
        few = path[:_MOST_PARTS]
        for group in (*combinations(few, 1), *combinations(few, 2), path):
            size = math.prod(factor.value for factor in group)
            if any(_same(size, conversion) for conversion in conversions):
                return group, size
    return None


def _is_plain(number: float) -> bool:
    is_of_pi = any(math.isclose(number, math.pi * part, rel_tol=6e-4) for part in _OF_PI)
    is_of_half_life = math.isclose(number, math.log(2), rel_tol=6e-4)
    return number in _WHOLE or number in _SIMPLE or is_of_pi or is_of_half_life


def _height(number: float) -> float:
    """How simple a fraction is: its numerator times its denominator."""
    near = Fraction(number).limit_denominator(12) if 0.05 < number < 100 else Fraction(0)
    return near.numerator * near.denominator if math.isclose(near, number) and near else math.inf


def _is_one(number: float) -> bool:
    return math.isclose(abs(number), 1)


def _conversions(ratio: Unit) -> set[float]:
    """The whole factor, and its parts: mg into g, mL into L and 1 into % are each done by hand."""
    kinds: defaultdict[Dimension | str, Unit] = defaultdict(Unit)
    for symbol, power in ratio.powers:
        kinds[symbol.dimension or symbol.text] *= Unit(((symbol, power),))
    parts = [unit.factor for unit in kinds.values() if not unit.dimension]
    parts.append(ratio.factor / math.prod(parts))
    found = {ratio.factor} | {
        math.prod(some)
        for count in range(1, _MOST_PARTS + 1)
        for some in combinations(parts[:_MOST_PARTS], count)
    }
    return {factor for factor in found if abs(factor - 1) > 0.005}


def _same(size: float, conversion: float) -> bool:
    # People round π/180 and 6.895 kPa/psi, but not a power of ten.
    is_decimal = math.isclose(conversion, 10.0 ** round(math.log10(conversion)))
    return math.isclose(size, conversion, rel_tol=1e-9 if is_decimal else 1e-3)
