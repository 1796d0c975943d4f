"""Runs the trials in blocks on all cores. The result does not depend on the number of cores."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice, pairwise

import numpy as np

from engine.methods.montecarlo.records import (
    GumResult,
    Histogram,
    MonteCarloResult,
    Progress,
    RunPlan,
)
from engine.methods.montecarlo.sampler import Sampler
from engine.methods.montecarlo.tally import BlockSummary, OrderStatistics, Summariser, Tally
from engine.methods.montecarlo.verdict import Stability, Verdict, numerical_tolerance, verdict
from engine.support import limits
from engine.support.arrays import Array
from engine.support.executors import available_cores, in_order, threads
from engine.support.problems import Refusal

BLOCK = 32_768  # With this many trials, a block's arrays stay in a core's cache.
ADAPTIVE_CEILING = 10**8
MOST_UNDEFINED = 0.001
_TAIL_VALUES = 8_000_000  # The tail values that are held for all measurands together: 64 MB.


def check_trials(trials: int | None, probability: float) -> None:
    """Refuse too many trials, or fewer than the 100/(1 − p) that JCGM 101 7.9.4 takes at least."""
    fewest = 100 / (1 - probability) * (1 - 1e-9) if probability < 1 else math.inf
    if trials is not None and trials > limits.TRIALS:
        message = f"{trials:.4g} trials are more than the limit of 1e9"
        raise Refusal("bad-trials", message, "use fewer, or 'trials: adaptive'")
    if (trials or ADAPTIVE_CEILING / 10) < fewest:
        fix = "lower the coverage probability or k"
        if fewest <= limits.TRIALS:
            fix = f"use at least {math.ceil(fewest)} trials; JCGM 101 7.2.2 advises 100 times that"
        raise Refusal(
            "bad-trials",
            f"{trials or 'adaptive'} trials are too few for a coverage probability of "
            f"{100 * probability:.10g} %",
            fix,
        )


def simulate(
    sampler: Sampler,
    targets: Sequence[GumResult],
    plan: RunPlan,
    jobs: int | None = None,
    progress: Progress | None = None,
    stream: tuple[int, ...] = (),
) -> list[MonteCarloResult]:
    """Run the trials, and return a result for each target.

    `stream` gives different draws to runs that share a seed, such as the rows of a batch.
    """
    highest = max(target.probability for target in targets)
    check_trials(plan.trials, highest)
    checkpoints = _checkpoints(plan)

    def draw(index: int, size: int) -> list[Array]:
        seed = np.random.SeedSequence(plan.seed, spawn_key=(*stream, index))
        return sampler.draw(np.random.Generator(np.random.SFC64(seed)), size)

    pilot = draw(0, min(BLOCK, checkpoints[0]))
    summarisers = [
        Summariser.from_pilot(values, target.probability, target.tolerance, target.interval)
        for values, target in zip(pilot, targets, strict=True)
    ]

    def work(index: int, size: int) -> tuple[int, list[BlockSummary], Array]:
        samples = draw(index, size) if index else pilot
        blocks = [summarise(values) for summarise, values in zip(summarisers, samples, strict=True)]
        return size, blocks, _products(samples, summarisers)

    capacity = max(_TAIL_VALUES // len(targets), 500_000)
    tallies = [Tally(summariser, capacity) for summariser in summarisers]
    stability = [Stability(summariser, sampler.has_variance) for summariser in summarisers]
    blocks_per_sequence = math.ceil(100 / (1 - highest) / BLOCK)
    done = 0
    products = np.zeros(())
    stable = [plan.trials is not None] * len(targets)
    sizes = (
        min(BLOCK, end - at)
        for start, end in pairwise([0, *checkpoints])
        for at in range(start, end, BLOCK)
    )
    tasks = (partial(work, *block) for block in enumerate(sizes))
    count = min(jobs or available_cores(), 64)
    with threads(count) as pool:
        # With two stages, no block past the first checkpoint is drawn before it is needed.
        stages = (islice(tasks, math.ceil(checkpoints[0] / BLOCK)), tasks)
        results = chain.from_iterable(
            in_order(pool, stage, 4 * count) if count > 1 else (task() for task in stage)
            for stage in stages
        )
        for index, (size, blocks, block_products) in enumerate(results, 1):
            done, products = done + size, products + block_products
            for tally, block in zip(tallies, blocks, strict=True):
                tally.add(block)
            if progress:
                progress(done, plan.trials if done <= checkpoints[0] else None)
            # Stop once it is certain, or nearly so, that too many trials have no value.
            allowed = MOST_UNDEFINED * (
                plan.trials if plan.trials and done <= checkpoints[0] else 2 * done
            )
            if any(done - tally.count > allowed for tally in tallies):
                break
            if plan.trials is None:
                for place, (watch, block) in enumerate(zip(stability, blocks, strict=True)):
                    watch.add(block, ends_sequence=index % blocks_per_sequence == 0)
                    tolerance = _tolerance(targets[place], tallies[place], plan)
                    stable[place] = watch.is_within(tolerance / 5)  # JCGM 101 8.2
                if all(stable):
                    break
            elif done in checkpoints[:-1] and not any(
                _verdict(target, tally, tally.order_statistics(), plan, done) == "inconclusive"
                for target, tally in zip(targets, tallies, strict=True)
                if not target.is_imprecise
            ):
                break
    for target, tally in zip(targets, tallies, strict=True):
        _check_domain(target, tally, done)
    correlations = _correlations(products, [target.name for target in targets])
    return [
        _result(*parts, plan, done, sampler.has_variance)
        for parts in zip(targets, tallies, correlations, stable, strict=True)
    ]


def _checkpoints(plan: RunPlan) -> list[int]:
    """The numbers of trials at which a run may end."""
    checkpoints = [plan.trials or ADAPTIVE_CEILING]
    while plan.goes_on and checkpoints[-1] < ADAPTIVE_CEILING:
        checkpoints.append(min(2 * checkpoints[-1], ADAPTIVE_CEILING))
    return checkpoints


def _verdict(
    target: GumResult, tally: Tally, order: OrderStatistics, plan: RunPlan, trials: int
) -> Verdict:
    if target.is_imprecise:
        return "inconclusive"
    checkpoints = _checkpoints(plan)
    comparisons = len(checkpoints) if trials > checkpoints[0] else 1
    tolerance = _tolerance(target, tally, plan) + target.rounding_error
    return verdict(target.interval, order, tolerance, comparisons)


def _products(samples: Sequence[Array], summarisers: Sequence[Summariser]) -> Array:
    """The sums of products of (1, y1, y2, ...), from which the correlations follow."""
    if len(samples) == 1:
        return np.zeros((2, 2))
    table = np.ones((len(samples) + 1, len(samples[0])))
    with np.errstate(all="ignore"):
        for row, values, summariser in zip(table[1:], samples, summarisers, strict=True):
            low, high = summariser.edges[[0, -1]]
            row[:] = (values - (low + high) / 2) / (high - low or 1.0)
        table[:, ~np.isfinite(table).all(axis=0)] = 0
        return np.asarray(np.einsum("in,jn->ij", table, table))


def _correlations(products: Array, names: Sequence[str]) -> Iterator[dict[str, float]]:
    with np.errstate(all="ignore"):
        covariance = products[1:, 1:] - np.outer(products[0, 1:], products[0, 1:]) / products[0, 0]
        spread = np.sqrt(np.diag(covariance))
        r = np.clip(np.nan_to_num(covariance / np.outer(spread, spread), posinf=0, neginf=0), -1, 1)
    for name, row in zip(names, r.tolist(), strict=True):
        yield {other: value for other, value in zip(names, row, strict=True) if other != name}


def _tolerance(target: GumResult, tally: Tally, plan: RunPlan) -> float:
    # The GUM's u sets the tolerance: it is the figure reported, and heavy tails cannot inflate it.
    return numerical_tolerance(target.u or tally.u, plan.digits)


def _check_domain(target: GumResult, tally: Tally, trials: int) -> None:
    undefined = trials - tally.count
    if undefined > MOST_UNDEFINED * trials:
        raise Refusal(
            "outside-domain",
            f"{target.name} has no finite value in {undefined} of the first {trials} Monte Carlo "
            f"trials ({100 * undefined / trials:.3g} %; at most 0.1 % is tolerated)",
            "give the inputs distributions that stay within the equation's domain, such as "
            "lognormal or rectangular, or widen the 'bracket' of an implicit equation",
            key=target.name,
        )
    if not math.isfinite(tally.mean + tally.u):
        message = f"the Monte Carlo draws of {target.name} are too large to compute with"
        fix = "check the inputs' uncertainties and degrees of freedom"
        raise Refusal("not-finite", message, fix, key=target.name)


def _result(
    target: GumResult,
    tally: Tally,
    correlations: dict[str, float],
    is_stable: bool,
    plan: RunPlan,
    trials: int,
    has_variance: bool,
) -> MonteCarloResult:
    order, edges = tally.order_statistics(), tally.summariser.edges
    symmetric, tolerance = order.symmetric(), _tolerance(target, tally, plan)
    density = np.diff(tally.below) / tally.count / (edges[1] - edges[0] or math.inf)
    return MonteCarloResult(
        trials=trials,
        seed=plan.seed,
        mean=tally.mean,
        u=tally.u,
        symmetric=symmetric,
        shortest=order.shortest(),
        tolerance=tolerance,
        d_low=abs(target.interval[0] - symmetric[0]),
        d_high=abs(target.interval[1] - symmetric[1]),
        verdict=_verdict(target, tally, order, plan, trials),
        gum_coverage=tally.covered / tally.count,
        undefined=trials - tally.count,
        correlations=correlations,
        has_variance=has_variance,
        is_stable=is_stable,
        conforming=tally.conforming / tally.count,
        histogram=Histogram(tuple(edges.tolist()), tuple(density.tolist())),
    )
