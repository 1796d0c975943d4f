"""One algebra of points and differences, for °C and °F, gauge pressures and decibel levels.

A sum is computed on the numbers as they stand. Each of its leaves is then read as a point or as a
difference. A reading is valid if its points add up to one point or to none, and it gives the
shift that the sum needs. The usual readings are tried first; `docs/units.md` has the rules.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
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
class Leaf:
    """A value on a scale, or in K: a name, a number with a unit, or a product."""

    name: str  # empty unless it can be given a `kind`
    zero: Zero | None  # None for K, which has no arbitrary one
    size: float  # in SI units
    value_kind: ValueKind | None = None  # None: nothing says
    hint: bool | None = None  # where nothing says: whether it is likely a point; else by its size
    is_input: bool = False
    uses: list[ValueKind] = field(default_factory=list)  # how the equations have read it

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


Form = tuple[tuple[Leaf, float], ...]  # a sum's leaves, each with its weight


@dataclass(frozen=True)
class Reading:
    points: int  # a bit for each leaf of the form
    is_position: bool  # of the whole
    offset: float  # of its zero from the reference
    misfit: float  # how far the leaves' sizes speak against it


@dataclass(frozen=True)
class _Option:
    is_position: bool
    rank: int  # 0: usual; 1, 2: only if no reading of a lower rank is valid
    misfit: float = 0.0
    is_suspected: bool = False  # its size makes it worth a question


def combined(parts: Iterable[tuple[Form, float]]) -> Form:
    weights: defaultdict[Leaf, float] = defaultdict(float)
    for form, factor in parts:
        for leaf, weight in form:
            weights[leaf] += weight * factor
    return tuple((leaf, weight) for leaf, weight in weights.items() if abs(weight) > 1e-12)


def net_positions(form: Form) -> float:
    """On the scale, with every leaf read as its unit says."""
    return round(sum(weight for leaf, weight in form if leaf.is_on_scale), 9)


def has_zero(form: Form) -> bool:
    """Whether any reading of it needs a shift."""
    return any(
        leaf.zero not in (None, ABSOLUTE_ZERO) and not leaf.is_difference for leaf, _ in form
    )


def readings(
    form: Form,
    use: _Use,
    start: Zero | None,
    is_position: bool | None = None,
    is_as_is: bool = False,
) -> list[Reading]:
    """All that remain, with the one to be shown first; none if it has no meaning.

    `start` is the zero of the unit that it is wanted in, and `is_position` the kind that is stated.
    `is_as_is` says that this unit is the sum's own.
    """
    options = _all_options(form)
    on_scale = _on_scale(form)

    def search(allowed: Callable[[_Option], bool]) -> list[Reading]:
        chosen = [[option for option in own if allowed(option)] for own in options]
        return list(_sums(form, chosen, start, use))

    def valid(found: list[Reading]) -> list[Reading]:
        if use == "result":
            return [reading for reading in found if is_position in (None, reading.is_position)]
        return [r for r in found if not r.is_position and r.misfit < _ABSURD]

    standing: list[Reading] = []
    for rank in range(3):
        standing = standing or valid(search(partial(lambda most, o: o.rank <= most, rank)))
    if on_scale and not any(reading.points & on_scale for reading in standing):
        # No value is left on its scale, as in 2*t or p/t, which may want the absolute value.
        is_bare = is_as_is and all(abs(weight) == 1 for leaf, weight in form if leaf.is_on_scale)
        is_small = any(reading.misfit < _UNLIKELY / 2 for reading in standing)
        if not (is_bare or (use == "result" and (is_small or is_position is False))):
            return []
        on_scale = 0
    if not standing:
        return []
    suspected = search(lambda option: not option.rank or option.is_suspected)
    others = valid(suspected)
    least = min(reading.misfit for reading in (*standing, *others))
    if least >= _UNLIKELY:  # even the best is odd, so any that is no odder is worth a question
        others += [r for r in valid(search(lambda _: True)) if r.misfit < least + 0.1]
    if use != "result":
        standing, others = (
            [r for r in found if r.points & on_scale or not on_scale]
            for found in (standing, others)
        )
    ranked = [(r.misfit, r) for r in standing] + [(r.misfit + _UNLIKELY / 2, r) for r in others]
    found = [reading for _, reading in sorted(ranked, key=lambda pair: pair[0])]
    if use == "factor" and start == ABSOLUTE_ZERO:  # in p/(t − e), the kelvin() may be forgotten
        small = sum(
            1 << i for i, own in enumerate(options) if own[0].is_position and own[-1].is_suspected
        )
        found += [
            r
            for r in suspected
            if r.is_position and r.misfit < found[0].misfit + 0.1
            if (r.points & small).bit_count() <= (found[0].points & small).bit_count()
        ]
    return list(dict.fromkeys(found))


def likely_kind(form: Form) -> bool:
    """Whether a sum that needs no shift looks like a point."""
    best = (min(own, key=lambda o: o.misfit + o.rank / 10) for own in _all_options(form))
    return (
        sum(weight * option.is_position for option, (_, weight) in zip(best, form, strict=True))
        > 1e-9
    )


def record(form: Form, found: Sequence[Reading]) -> None:
    """So that a column or a batch can take the equations' answer."""
    for place, (leaf, _) in enumerate(form):
        kinds = [bool(reading.points >> place & 1) for reading in found]
        # A value that is shown as the point which its unit says is in no doubt of its own.
        is_as_said = (
            leaf.is_on_scale
            and kinds[0]
            and leaf.value_kind is not None
            and leaf.value_kind.is_sure
        )
        leaf.uses.append(ValueKind(kinds[0], is_as_said or len(set(kinds)) == 1))


def _on_scale(form: Form) -> int:
    return sum(1 << place for place, (leaf, _) in enumerate(form) if leaf.is_on_scale)


def _all_options(form: Form) -> list[list[_Option]]:
    is_beside, net = bool(_on_scale(form)), net_positions(form)
    total = sum(weight * leaf.size for leaf, weight in form)
    largest = max((leaf for leaf, _ in form), key=lambda leaf: leaf.size)

    def options(leaf: Leaf, weight: float) -> list[_Option]:
        if leaf.value_kind:
            return _said(leaf, leaf.value_kind)
        if leaf.zero and leaf.hint:  # a bare zero in a comparison
            return [_Option(False, 0), _Option(True, 0)]
        if leaf.zero:  # a degree that is left over in a product
            return [_Option(False, 0), _Option(True, 2 * is_beside, _UNLIKELY / 2)]
        is_cold = leaf.size < COLDEST_USUAL and not leaf.hint
        if len(form) == weight == 1 and leaf.is_input:  # a lone input in K is a temperature
            misfit = _ABSURD * (leaf.size <= LARGEST_CORRECTION)
            return [_Option(True, 0, misfit), _Option(False, 2, _UNLIKELY, is_cold)]
        is_rise = is_beside and (net != 0 or not leaf.is_input)
        size = max(leaf.size, total) if leaf is largest and not is_beside else leaf.size
        is_large = size > (LARGEST_USUAL_DIFFERENCE if is_rise else LARGEST_SHOWN_DIFFERENCE)
        is_likely = is_large if leaf.hint is None else leaf.hint
        misfit = 0.0 if is_likely else _ABSURD if is_cold else _UNLIKELY / 2
        rank = 0 if not is_beside else 2 if is_cold else 1  # beside °C, K is a difference
        is_suspected = is_likely or (leaf.is_input and not is_cold)
        point = _Option(True, rank, misfit, is_suspected)
        return [_Option(False, 0, _UNLIKELY * is_likely), point]

    return [options(*pair) for pair in form]


def _said(leaf: Leaf, value_kind: ValueKind) -> list[_Option]:
    is_level = leaf.zero is not None and leaf.zero.step == "dB"  # powers do not add in dB
    if value_kind.is_stated or is_level:
        return [_Option(value_kind.is_position, 0)]
    # Of two values that could be the correction, the smaller is.
    misfit = _UNLIKELY * value_kind.is_sure + (1 + min(abs(leaf.size), 1e3)) * 1e-6
    return [
        _Option(value_kind.is_position, 0),
        _Option(not value_kind.is_position, 2, misfit, not value_kind.is_sure),
    ]


def _sums(
    form: Form, options: Sequence[Sequence[_Option]], start: Zero | None, use: _Use
) -> Iterator[Reading]:
    """The readings that give one point or one difference. Of equal ones, only the likeliest."""
    zeros, on_scale = list(dict.fromkeys(leaf.zero for leaf, _ in form)), _on_scale(form)
    # For each total weight of the points on each scale: the least misfit, those points, the total.
    states = {((0.0,) * len(zeros), False): (0.0, 0, (0.0,) * len(zeros))}
    for place, ((leaf, weight), own) in enumerate(zip(form, options, strict=True)):
        scale, previous, states = zeros.index(leaf.zero), states, {}
        for (misfit, points, counts), option in itertools.product(previous.values(), own):
            if option.is_position:
                counts = (*counts[:scale], counts[scale] + weight, *counts[scale + 1 :])
            state = (misfit + option.misfit, points | option.is_position << place, counts)
            key = tuple(round(count, 9) for count in counts), bool(state[1] & on_scale)
            states[key] = min(states.get(key, state), state)
        if len(states) > _MOST_STATES:
            states = dict(sorted(states.items(), key=lambda item: item[1])[:_MOST_STATES])
    # An absolute temperature may be scaled, as in 1.002*T.
    is_scaled = any(abs(weight) != 1 for _, weight in form)
    for (counts, _), (misfit, points, precise) in states.items():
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
            yield Reading(points, False, offset, misfit)
        elif start and (
            reference == dict(start.reference) or (is_absolute and is_scaled and kelvins > 0)
        ):
            yield Reading(points, True, offset, misfit)
