"""Finding a factor in an equation that repeats a conversion the engine makes by itself."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from engine.dimensions.terms import Factor, Term
from engine.problems import Problem
from engine.units import PURE, Unit
from engine.units.symbols import Dimension

_MOST_PARTS = 6


def repeated_conversion(term: Term, target: Unit) -> Problem | None:
    """An error for a literal, or a warning for a constant, that converts `term` into `target`."""
    if not any(term.factors) or term.unit == target:
        return None
    conversions = _conversions(term.unit / target)
    if target.has("angle") and not term.unit.has("angle"):
        conversions |= {2 * math.pi / target.factor} - {2 * math.pi}  # the 360 in 360*f*t
    for factors in term.factors:
        if math.isclose(math.prod(factor.value for factor in factors), 1):
            continue  # conversions that undo each other do no harm
        for group in _groups(factors):
            size = abs(math.prod(factor.value for factor in group))
            if any(_same(size, conversion) for conversion in conversions):
                return _problem(group, size, term.unit, target)
    return None


def repeated_scaling(term: Term, target: Unit) -> Problem | None:
    """`100*w` or `w/100` in %, where w is in % already and the engine converts nothing."""
    if term.unit != target or len(target.powers) != 1 or not target.is_scaled_number:
        return None
    return repeated_conversion(replace(term, unit=PURE), target) or repeated_conversion(term, PURE)


def without_scaled_numbers(unit: Unit) -> Unit:
    """`unit` less its %, ppm and deg: what `x/100` and `x*pi/180` are meant to leave."""
    return Unit(tuple(item for item in unit.powers if item[0].dimension))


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
        for some in itertools.combinations(parts[:_MOST_PARTS], count)
    }
    return {factor for factor in found if abs(factor - 1) > 0.005}


def _groups(factors: tuple[Factor, ...]) -> Iterator[tuple[Factor, ...]]:
    for count in (1, 2):
        yield from itertools.combinations(factors[:_MOST_PARTS], count)
    if factors:
        yield factors


def _same(size: float, conversion: float) -> bool:
    # People round π/180 and 6.895 kPa/psi, but not a power of ten.
    is_decimal = math.isclose(conversion, 10.0 ** round(math.log10(conversion)))
    return math.isclose(size, conversion, rel_tol=1e-9 if is_decimal else 1e-3)


def _problem(group: tuple[Factor, ...], size: float, source: Unit, target: Unit) -> Problem:
    what = f"the factor {size:.6g}" if size >= 1 else f"dividing by {1 / size:.6g}"
    message = (
        f"{what} repeats the conversion from {str(source) or 'a pure number'} to "
        f"{str(target) or 'a pure number'}, which the engine makes by itself"
    )
    for factor in group:
        if factor.is_constant:
            return factor.location.warning(
                "manual-conversion",
                message,
                "remove this constant from the equation; if it is meant, give it 'unit: 1'",
            )
    fix = "remove it; if it is meant, such as a dilution, mark the number with [1], as in 1000 [1]"
    if target.has("angle") and math.isclose(size * target.factor, 2 * math.pi):
        fix = "write 2*pi for a full turn"
    return group[-1].location.error("manual-conversion", message, fix)
