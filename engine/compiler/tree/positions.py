"""One algebra of positions and differences, for °C and °F, gauge pressures and decibel levels.

A position is a value on a scale with an arbitrary zero, such as 20 °C. A sum is computed on the
numbers as they stand. Each of its summands is then taken as a position or as a difference. Such an
interpretation is valid if its positions add up to one position or to none, and it gives the shift
that the sum needs. The usual interpretations are tried first; `docs/units.md` has the rules.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from engine.notation.units.scale import (
    COLDEST_USUAL,
    LARGEST_CORRECTION,
    LARGEST_SHOWN_DIFFERENCE,
    LARGEST_USUAL_DIFFERENCE,
    ValueKind,
)
from engine.notation.units.symbols import ABSOLUTE_ZERO, Zero

_MOST_STATES = 256  # partial sums that are followed; the least likely are dropped
_UNLIKELY, _ABSURD = 1.0, 2.0  # misfits
_Use = Literal["result", "factor", "comparison"]


@dataclass(frozen=True, eq=False)
class Summand:
    """A value on a scale, or in K: a name, a number with a unit, or a product."""

    name: str  # empty unless it can be given a `kind`
    zero: Zero | None  # None for K, which has no arbitrary one
    size: float  # in SI units
    value_kind: ValueKind | None = None  # None: nothing says
    is_likely_position: bool | None = None  # for want of a kind; None leaves it to its size
    is_input: bool = False

    @property
    def is_difference(self) -> bool:
        return (
            self.value_kind is not None
            and self.value_kind.is_stated
            and not self.value_kind.is_position
        )

    @property
    def is_on_scale(self) -> bool:
        return bool(self.zero and self.value_kind and self.value_kind.is_position)


Summands = tuple[tuple[Summand, float], ...]  # those of a sum, each with its weight


@dataclass(frozen=True)
class Interpretation:
    positions: int  # a bit for each summand, which is set if it is taken as a position
    is_position: bool  # of the whole
    offset: float  # of its zero from the reference
    misfit: float  # how far the summands' sizes speak against it


@dataclass(frozen=True)
class _Option:
    is_position: bool
    rank: int  # 0: usual; 1, 2: only if no interpretation of a lower rank is valid
    misfit: float = 0.0
    is_suspected: bool = False  # its size makes it worth a question


def combined(parts: Iterable[tuple[Summands, float]]) -> Summands:
    weights: defaultdict[Summand, float] = defaultdict(float)
    for summands, factor in parts:
        for summand, weight in summands:
            weights[summand] += weight * factor
    return tuple((summand, weight) for summand, weight in weights.items() if abs(weight) > 1e-12)


def net_positions(summands: Summands) -> float:
    """The total weight of the positions, with every summand taken as its unit says."""
    return round(sum(weight for summand, weight in summands if summand.is_on_scale), 9)


def has_zero(summands: Summands) -> bool:
    """Whether any interpretation of the sum needs a shift."""
    return any(
        summand.zero not in (None, ABSOLUTE_ZERO) and not summand.is_difference
        for summand, _ in summands
    )


def interpretations(
    summands: Summands,
    use: _Use,
    start: Zero | None,
    is_position: bool | None = None,
    is_as_is: bool = False,
) -> list[Interpretation]:
    """Returns the valid interpretations, the likeliest first; none if the sum has no meaning.

    `start` is the zero of the unit that it is wanted in, and `is_position` the kind that is stated.
    `is_as_is` says that this unit is the sum's own.
    """
    options = _all_options(summands)
    on_scale = _on_scale(summands)

    def search(allowed: Callable[[_Option], bool]) -> list[Interpretation]:
        chosen = [[option for option in own if allowed(option)] for own in options]
        return list(_sums(summands, chosen, start, use))

    def valid(found: list[Interpretation]) -> list[Interpretation]:
        if use == "result":
            return [
                interpretation
                for interpretation in found
                if is_position in (None, interpretation.is_position)
            ]
        return [r for r in found if not r.is_position and r.misfit < _ABSURD]

    usual: list[Interpretation] = []
    for rank in range(3):
        usual = usual or valid(search(partial(lambda most, o: o.rank <= most, rank)))
    if on_scale and not any(interpretation.positions & on_scale for interpretation in usual):
        # No value is left on its scale, as in 2*t or p/t, which may want the absolute value.
        is_bare = is_as_is and all(
            abs(weight) == 1 for summand, weight in summands if summand.is_on_scale
        )
        is_small = any(interpretation.misfit < _UNLIKELY / 2 for interpretation in usual)
        if not (is_bare or (use == "result" and (is_small or is_position is False))):
            return []
        on_scale = 0
    if not usual:
        return []
    # A temperature with a correction is no more in doubt than that temperature alone.
    if any(own.is_position and own.misfit < _UNLIKELY / 2 for own in usual):
        usual = [own for own in usual if own.misfit < (_ABSURD if own.positions else _UNLIKELY)]
    suspected = search(lambda option: not option.rank or option.is_suspected)
    others = valid(suspected)
    least = min(interpretation.misfit for interpretation in (*usual, *others))
    if least >= _UNLIKELY:  # even the best is odd, so any that is no odder is worth a question
        others += [r for r in valid(search(lambda _: True)) if r.misfit < least + 0.1]
    if use != "result":
        usual, others = (
            [r for r in found if r.positions & on_scale or not on_scale]
            for found in (usual, others)
        )
    ranked = [(r.misfit, r) for r in usual] + [(r.misfit + _UNLIKELY / 2, r) for r in others]
    found = [interpretation for _, interpretation in sorted(ranked, key=lambda pair: pair[0])]
    if use == "factor" and start == ABSOLUTE_ZERO:  # in p/(t − e), the kelvin() may be forgotten
        small = sum(
            1 << i for i, own in enumerate(options) if own[0].is_position and own[-1].is_suspected
        )
        found += [
            r
            for r in suspected
            if r.is_position and r.misfit < found[0].misfit + 0.1
            if (r.positions & small).bit_count() <= (found[0].positions & small).bit_count()
        ]
    return list(dict.fromkeys(found))


def is_likely_position(summands: Summands) -> bool:
    """Whether a sum that needs no shift looks like a position."""
    best = (min(own, key=lambda o: o.misfit + o.rank / 10) for own in _all_options(summands))
    return (
        sum(
            weight for option, (_, weight) in zip(best, summands, strict=True) if option.is_position
        )
        > 1e-9
    )


def _on_scale(summands: Summands) -> int:
    return sum(1 << place for place, (summand, _) in enumerate(summands) if summand.is_on_scale)


def _all_options(summands: Summands) -> list[list[_Option]]:
    is_beside, net = bool(_on_scale(summands)), net_positions(summands)
    total = sum(weight * summand.size for summand, weight in summands)
    largest = max((summand for summand, _ in summands), key=lambda summand: summand.size)

    def options(summand: Summand, weight: float) -> list[_Option]:
        if summand.value_kind:
            return _said(summand, summand.value_kind)
        if summand.zero and summand.is_likely_position:  # a bare zero in a comparison
            return [_Option(False, 0), _Option(True, 0)]
        if summand.zero:  # a degree that is left over in a product
            return [_Option(False, 0), _Option(True, 2 if is_beside else 0, _UNLIKELY / 2)]
        is_cold = summand.size < COLDEST_USUAL and not summand.is_likely_position
        if len(summands) == weight == 1 and summand.is_input:  # a lone input in K is a temperature
            misfit = _ABSURD if summand.size <= LARGEST_CORRECTION else 0.0
            return [_Option(True, 0, misfit), _Option(False, 2, _UNLIKELY, is_cold)]
        is_rise = is_beside and (net != 0 or not summand.is_input)
        size = max(summand.size, total) if summand is largest and not is_beside else summand.size
        is_large = size > (LARGEST_USUAL_DIFFERENCE if is_rise else LARGEST_SHOWN_DIFFERENCE)
        is_likely = is_large if summand.is_likely_position is None else summand.is_likely_position
        misfit = 0.0 if is_likely else _ABSURD if is_cold else _UNLIKELY / 2
        rank = 0 if not is_beside else 2 if is_cold else 1  # beside °C, K is a difference
        is_suspected = is_likely or (summand.is_input and not is_cold)
        position = _Option(True, rank, misfit, is_suspected)
        return [_Option(False, 0, _UNLIKELY if is_likely else 0.0), position]

    return [options(*pair) for pair in summands]


def _said(summand: Summand, value_kind: ValueKind) -> list[_Option]:
    is_level = summand.zero is not None and summand.zero.step == "dB"  # powers do not add in dB
    if value_kind.is_stated or is_level:
        return [_Option(value_kind.is_position, 0)]
    # Of two values that could be the correction, the smaller is.
    misfit = (1 + min(abs(summand.size), 1e3)) * 1e-6
    if value_kind.is_sure:
        misfit += _UNLIKELY
    return [
        _Option(value_kind.is_position, 0),
        _Option(not value_kind.is_position, 2, misfit, not value_kind.is_sure),
    ]


def _sums(
    summands: Summands, options: Sequence[Sequence[_Option]], start: Zero | None, use: _Use
) -> Iterator[Interpretation]:
    """The interpretations that give one position or one difference, the likeliest of each."""
    zeros, on_scale = (
        list(dict.fromkeys(summand.zero for summand, _ in summands)),
        _on_scale(summands),
    )
    # The key is the positions' total weight on each scale. For each, keep the least misfit.
    states = {((0.0,) * len(zeros), False): (0.0, 0, (0.0,) * len(zeros))}
    for place, ((summand, weight), own) in enumerate(zip(summands, options, strict=True)):
        scale, previous, states = zeros.index(summand.zero), states, {}
        for (misfit, positions, counts), option in itertools.product(previous.values(), own):
            if option.is_position:
                counts = (*counts[:scale], counts[scale] + weight, *counts[scale + 1 :])
            state = (misfit + option.misfit, positions | option.is_position << place, counts)
            key = tuple(round(count, 9) for count in counts), bool(state[1] & on_scale)
            states[key] = min(states.get(key, state), state)
        if len(states) > _MOST_STATES:
            states = dict(sorted(states.items(), key=lambda item: item[1])[:_MOST_STATES])
    # An absolute temperature may be scaled, as in 1.002*T.
    is_scaled = any(abs(weight) != 1 for _, weight in summands)
    for (counts, _), (misfit, positions, precise) in states.items():
        weights = {zero or ABSOLUTE_ZERO: 0.0 for zero in zeros}
        total: defaultdict[str, float] = defaultdict(float)
        for zero, count in zip(zeros, counts, strict=True):
            weights[zero or ABSOLUTE_ZERO] += count
            for name, power in (zero or ABSOLUTE_ZERO).reference:
                total[name] += count * float(power)
        reference = {name: round(power, 8) for name, power in total.items() if round(power, 8)}
        kelvins = weights.pop(ABSOLUTE_ZERO, 0.0)
        exact = dict(zip(zeros, precise, strict=True))
        offset = math.fsum(zero.offset * round(exact[zero], 13) for zero in weights)
        is_absolute = not any(weights.values())
        if not reference or (is_absolute and use == "factor"):
            yield Interpretation(positions, False, offset, misfit)
        elif start and (
            reference == dict(start.reference) or (is_absolute and is_scaled and kelvins > 0)
        ):
            yield Interpretation(positions, True, offset, misfit)
