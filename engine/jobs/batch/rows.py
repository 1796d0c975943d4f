"""Evaluating a chunk of rows at once. A row that fails does not stop the others."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.compiler.model import Model
from engine.compiler.overrides.screening import screen_rows
from engine.compiler.overrides.settings import Setting, overrides
from engine.evaluation.rows import Evaluated, evaluated_alone
from engine.jobs.batch.cross_check import RowChecker, RowRun, RowTask
from engine.methods.gum.linearisation import DIRECTIONS, has_long_lists
from engine.methods.gum.propagation import Budget
from engine.model.graph.steps import needed
from engine.model.parts import Quantity
from engine.support.arrays import Array, Indices, Mask
from engine.support.problems import Problem

Texts = NDArray[np.object_]

_MOST_ROWS = 16_384  # more at once would be no faster
_GRADIENT_VALUES = 5_000_000  # the most gradient values that are held in memory at once


@dataclass(frozen=True)
class BatchMonteCarlo:
    mean: Array
    u: Array
    low: Array  # low and high are the ends of the symmetric coverage interval
    high: Array
    verdict: Texts


@dataclass(frozen=True)
class BatchMeasurand:
    """The results for one measurand, as arrays with one item for each row.

    A row with an error has NaN for its numbers, and empty texts.
    """

    unit: str
    value: Array
    u: Array
    dof: Array
    k: Array
    U: Array
    largest: Texts  # the input with the largest contribution
    decision: Texts | None
    monte_carlo: BatchMonteCarlo | None
    detection: Texts | None = None
    detection_limit: Array | None = None


@dataclass(frozen=True)
class BatchResult:
    measurands: dict[str, BatchMeasurand]
    errors: list[str | None]  # each row's error message, or None
    warnings: list[tuple[str, ...]]  # each row's warning codes


def check_has_measurands(model: Model) -> None:
    if not model.measurement.measurands:
        message, fix = "a batch needs a spec with measurands", "add 'measurands'"
        raise model.trials_location.failure("missing-key", message, fix)
    if model.points:
        message = "a batch takes its rows from its table, but this spec has 'points'"
        raise model.points[0].location.failure("unused-key", message, "remove them")


class RowEvaluator:
    def __init__(self, model: Model, checker: RowChecker | None) -> None:
        self.model, self.checker = model, checker
        self.examples: dict[str, Problem] = {}  # the first warning seen with each code
        parts = model.measurement
        read = {item.step for item in parts.inputs if item.reading and item.reading.limits}
        self._with_limits = {
            m.name for m in parts.measurands if read & {*needed(parts.steps, [m.step])}
        }
        is_sketched = model.order == 1 and has_long_lists(parts)
        size = len(parts.steps) * (DIRECTIONS if is_sketched else len(parts.variables))
        self.chunk_rows = int(np.clip(_GRADIENT_VALUES // max(size, 1), 1, _MOST_ROWS))

    def blank(self, errors: list[str | None]) -> BatchResult:
        measurands = {
            m.name: self._blank(m, len(errors)) for m in self.model.measurement.measurands
        }
        return BatchResult(measurands, list(errors), [()] * len(errors))

    def evaluate(
        self,
        columns: Mapping[Setting, Array],
        errors: list[str | None],
        start: int,
        progress: Callable[[int], None] = lambda rows: None,
    ) -> BatchResult:
        """Return the results for the rows of `columns`.

        `errors` holds a reason for each row that could not be read, and None for the others.
        `start` is the number of rows of the table that came before these.
        """
        result = self.blank(errors)
        readable = np.flatnonzero([error is None for error in errors])
        for first in range(0, len(readable), self.chunk_rows):
            places = readable[first : first + self.chunk_rows]
            chunk = {setting: numbers[places] for setting, numbers in columns.items()}
            self._chunk(chunk, result, places, start, progress)
        return result

    def _chunk(
        self,
        columns: Mapping[Setting, Array],
        result: BatchResult,
        places: Indices,
        start: int,
        progress: Callable[[int], None],
    ) -> None:
        evaluated = Evaluated(self.model, overrides(columns), len(places))
        findings = evaluated.findings
        screen_rows(columns, findings)
        is_good = ~findings.failed()
        if self.model.needs.optional:
            is_good &= ~_has_blanks(evaluated)
        for row in np.flatnonzero(~is_good).tolist():
            if self.model.needs.optional:
                self._alone(
                    {own: numbers[[row]] for own, numbers in columns.items()}, result, places[[row]]
                )
            else:
                result.errors[places[row]] = _reason(findings.of_row(row))
        runs = {}
        if self.checker:
            good = np.flatnonzero(is_good).tolist()
            rows = [RowTask(start + int(places[i]), i, evaluated.gum_results(i)) for i in good]
            for item, run in zip(rows, self.checker.runs(columns, rows), strict=True):
                self._record(run, result, places[item.index].item())
                is_good[item.index] = bool(run.results)
                if run.results:
                    runs[item.index] = run.results
                progress(item.number + 1)
        evaluated.check_decisions(runs)
        self._write(evaluated, is_good, result, places)

    def _alone(self, columns: Mapping[Setting, Array], result: BatchResult, place: Indices) -> None:
        """A row that has failed may do without its optional measurands. It gets no cross-check."""
        evaluated = evaluated_alone(self.model, overrides(columns))
        screen_rows(columns, evaluated.findings)
        if evaluated.findings.failed().any() or _has_blanks(evaluated).any():
            result.errors[place.item()] = _reason(evaluated.findings.of_row(0)) or "a cell is blank"
        else:
            evaluated.check_decisions({})
            self._write(evaluated, np.ones(1, bool), result, place)

    def _write(
        self, evaluated: Evaluated, is_good: Mask, result: BatchResult, places: Indices
    ) -> None:
        for mask, example in evaluated.findings.kinds():
            self._warn(example, result, places[mask & is_good].tolist())
        for name, budget in evaluated.budgets.items():
            out = result.measurands[name]
            self._fill(out, budget, np.flatnonzero(is_good), places[is_good])
            out.U[places[is_good]] = evaluated.expanded(name)[is_good]
            if out.detection is not None and out.detection_limit is not None:
                detections = evaluated.detections[name]
                out.detection[places[is_good]] = detections.status[is_good]
                out.detection_limit[places[is_good]] = detections.detection_limit[is_good]
            if out.decision is not None:
                out.decision[places[is_good]] = evaluated.decisions[name].decision[is_good]

    def _blank(self, measurand: Quantity, count: int) -> BatchMeasurand:
        value, u, dof, k, expanded, mean, spread, low, high = np.full((9, count), np.nan)
        largest, decision, verdict = np.full((3, count), "", object)
        decided = decision if measurand.name in self.model.requirements else None
        run = BatchMonteCarlo(mean, spread, low, high, verdict) if self.checker else None
        unit = measurand.scale.shown
        blank = BatchMeasurand(unit, value, u, dof, k, expanded, largest, decided, run)
        if measurand.name not in self._with_limits:
            return blank
        return replace(blank, detection=largest.copy(), detection_limit=value.copy())

    def _fill(self, out: BatchMeasurand, budget: Budget, rows: Indices, places: Indices) -> None:
        out.value[places], out.u[places] = budget.result.value[rows], budget.result.u[rows]
        out.dof[places], out.k[places] = budget.result.dof[rows], budget.k[rows]
        # The leading row of zeros makes argmax pick the empty name where no input contributes.
        sizes = np.vstack([np.zeros(len(rows)), np.abs(budget.contributions[:, rows])])
        names = np.array(["", *(item.name for item in budget.inputs)], object)
        out.largest[places] = names[sizes.argmax(0)]

    def _record(self, run: RowRun, result: BatchResult, place: int) -> None:
        if not run.results:
            result.errors[place] = _reason(run.problems)
            return
        for problem in run.problems:
            self._warn(problem, result, [place])
        for measurand, found in zip(result.measurands.values(), run.results, strict=True):
            out = measurand.monte_carlo
            assert out
            out.mean[place], out.u[place], out.verdict[place] = found.mean, found.u, found.verdict
            out.low[place], out.high[place] = found.symmetric

    def _warn(self, problem: Problem, result: BatchResult, places: list[int]) -> None:
        if places:
            self.examples.setdefault(problem.code, problem)
        for place in places:
            if problem.code not in result.warnings[place]:
                result.warnings[place] += (problem.code,)


def _has_blanks(evaluated: Evaluated) -> Mask:
    blank = np.zeros(evaluated.findings.rows, bool)
    for index in evaluated.changes:
        blank |= np.isnan(evaluated.estimates.variables[index].value)
    return blank


def _reason(problems: Iterable[Problem]) -> str:
    return "; ".join(dict.fromkeys(p.message for p in problems if p.severity == "error"))
