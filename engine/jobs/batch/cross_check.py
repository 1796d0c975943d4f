"""Monte Carlo for each row of a batch, through any `concurrent.futures.Executor`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from engine.compiler.model import Model
from engine.compiler.overrides.settings import Setting, overrides
from engine.evaluation.cross_check import CrossCheck
from engine.evaluation.options import Options
from engine.jobs.batch.cluster import cluster_executor
from engine.methods.montecarlo import simulation
from engine.methods.montecarlo.records import GumResult, Histogram, MonteCarloResult
from engine.model.estimates import estimate
from engine.model.findings import Findings
from engine.model.override import Override
from engine.support.arrays import Array
from engine.support.executors import available_cores, in_order, threads
from engine.support.problems import Problem, SpecError, located

_TRIALS_PER_TASK = 4_000_000
_MOST_ROWS_PER_TASK = 64
_TASKS_AHEAD = 1024


@dataclass(frozen=True)
class RowTask:
    number: int  # the row's position in the whole table, from 0, which seeds its draws
    index: int  # the row's position in the chunk's columns
    gum: list[GumResult]


@dataclass(frozen=True)
class RowRun:
    results: list[MonteCarloResult]  # empty if the run failed
    problems: list[Problem]


@dataclass(frozen=True)
class RowChecker:
    check: CrossCheck
    executor: Executor
    watch: Callable[[], None] | None = None  # raises if the executor will never finish

    def runs(self, columns: Mapping[Setting, Array], rows: Sequence[RowTask]) -> Iterator[RowRun]:
        """Return the runs in the order of `rows`, whatever the order in which they finish."""
        trials = self.check.plan.trials or _TRIALS_PER_TASK
        size = min(max(_TRIALS_PER_TASK // trials, 1), _MOST_ROWS_PER_TASK)

        def task(part: Sequence[RowTask]) -> Callable[[], list[RowRun]]:
            part_columns = {
                key: numbers[[row.index for row in part]] for key, numbers in columns.items()
            }
            return partial(run_rows, self.check, overrides(part_columns), part)

        tasks = (task(rows[start : start + size]) for start in range(0, len(rows), size))
        return chain.from_iterable(in_order(self.executor, tasks, _TASKS_AHEAD, self.watch))


def run_rows(
    check: CrossCheck, changes: Mapping[int, Override], rows: Sequence[RowTask]
) -> list[RowRun]:
    """Run Monte Carlo on a few rows, as one task for an executor.

    The result depends only on the arguments, so a cluster may repeat the task on another worker.
    """
    estimates = estimate(check.model, changes, Findings(len(rows)))
    runs = []
    for place, row in enumerate(rows):
        try:
            results, problems = check.run(estimates, place, row.gum, stream=(row.number,))
        except SpecError as error:
            results, problems = [], error.problems
        runs.append(
            RowRun([replace(item, histogram=Histogram((), ())) for item in results], problems)
        )
    return runs


@contextmanager
def row_checker(
    model: Model, options: Options, scheduler: str | None = None
) -> Iterator[RowChecker | None]:
    # The rows run in parallel, so each row's own run gets one core.
    check = replace(options, jobs=1).cross_check(model)
    if check is None:
        yield None
        return
    check = replace(check, plan=replace(check.plan, goes_on=False))
    with located(check.location):
        simulation.check_trials(
            check.plan.trials, 0 if model.coverage.k else model.coverage.probability
        )
    if scheduler is None:
        with threads(options.jobs or available_cores()) as executor:
            yield RowChecker(check, executor)
    else:
        with cluster_executor(scheduler) as (executor, watch):
            yield RowChecker(check, executor, watch)
