"""Which interval to report, the GUM's or Monte Carlo's, and why the two differ.

Where clause 8's comparison fails, JCGM 101 8.1.1 asks that Monte Carlo or another method be
considered instead. The rule that makes the choice here is this tool's own.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from scipy import special

from engine.methods.montecarlo.records import GumResult, MonteCarloResult
from engine.methods.montecarlo.verdict import differs_materially

# A linear model keeps the mean and u whatever the shapes, so a change in either by more than this
# share of u shows that the model is not linear.
_NONLINEAR_CHANGE = 0.02

Rerun = Callable[[Sequence[GumResult]], Sequence[MonteCarloResult]]


def advised(
    targets: Sequence[GumResult], runs: Sequence[MonteCarloResult], as_normal: Rerun
) -> list[MonteCarloResult]:
    """The runs, each with the interval to report and the cause of any difference from the GUM.

    `as_normal` repeats the run with each t drawn as a normal, which shows how much of a difference
    the finite dof explain.
    """
    normal_targets = [_with_infinite_dof(target) for target in targets]
    normal_runs = cache(lambda: as_normal(normal_targets))
    found = []
    for place, (target, run) in enumerate(zip(targets, runs, strict=True)):
        is_material = differs_materially(target.interval, run.symmetric)
        if target.is_imprecise:
            run = replace(run, cause="precision")
        elif is_material or run.verdict == "not-validated":
            other = normal_runs()[place] if target.has_finite_dof else run
            remains = is_material and differs_materially(
                normal_targets[place].interval, other.symmetric
            )
            is_explained = not remains and (is_material or _gap(other) < _gap(run) / 2)
            mean = sum(target.interval) / 2 + target.offset
            moved = max(abs(other.u - target.u), abs(other.mean - mean))
            noise = 3 * other.u / other.trials**0.5
            cause = "nonlinear" if moved > _NONLINEAR_CHANGE * target.u + noise else "shape"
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
