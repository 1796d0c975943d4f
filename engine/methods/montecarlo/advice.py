"""Which interval to report, and why the two differ.

Where clause 8's comparison fails, JCGM 101 8.1.1 asks that Monte Carlo or another method be
considered instead. The rule by which it is, is ours.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from scipy import special

from engine.methods.montecarlo.records import GumResult, MonteCarloResult
from engine.methods.montecarlo.verdict import differs_materially

_MOVED = 0.02  # of u; a linear model keeps the mean and u, whatever the shapes

Rerun = Callable[[Sequence[GumResult]], Sequence[MonteCarloResult]]


def advised(
    targets: Sequence[GumResult], runs: Sequence[MonteCarloResult], as_normal: Rerun
) -> list[MonteCarloResult]:
    """`as_normal` runs again with each t drawn as a normal, which shows what finite dof explain."""
    limits = [_with_infinite_dof(target) for target in targets]
    second, found = cache(lambda: as_normal(limits)), []
    for place, (target, run) in enumerate(zip(targets, runs, strict=True)):
        is_material = differs_materially(target.interval, run.symmetric)
        if target.is_imprecise:
            run = replace(run, cause="precision")
        elif is_material or run.verdict == "not-validated":
            other = second()[place] if target.has_finite_dof else run
            remains = is_material and differs_materially(limits[place].interval, other.symmetric)
            is_explained = not remains and (is_material or _gap(other) < _gap(run) / 2)
            mean = sum(target.interval) / 2 + target.offset
            moved = max(abs(other.u - target.u), abs(other.mean - mean))
            noise = 3 * other.u / other.trials**0.5
            cause = "nonlinear" if moved > _MOVED * target.u + noise else "shape"
            run = replace(
                run,
                report="monte-carlo" if remains else "gum",
                cause="dof" if is_explained else cause,
            )
        found.append(run)
    return found


def _with_infinite_dof(target: GumResult) -> GumResult:
    if not target.has_finite_dof:
        return target
    value = sum(target.interval) / 2
    expanded = target.u * float(special.ndtri((1 + target.probability) / 2))
    return replace(target, interval=(value - expanded, value + expanded))


def _gap(run: MonteCarloResult) -> float:
    return max(run.d_low, run.d_high)
