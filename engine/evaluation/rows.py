"""A model evaluated on any number of rows: as arrays, and as a whole result for any one row."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from engine.building.loader import Model
from engine.conformity.assessment import assess
from engine.conformity.rules import Measured, decide
from engine.evaluation.budgets import Derivative, intermediate_result, measurand_result
from engine.gum.propagation import Budget, Propagation
from engine.model.estimates import Override, estimate
from engine.model.findings import Findings, at_row
from engine.model.parts import Quantity
from engine.montecarlo.simulation import GumResult, MonteCarloResult
from engine.result.records import DefinedResult, MeasurandResult


class Evaluated:
    def __init__(self, model: Model, changes: Mapping[int, Override], rows: int = 1) -> None:
        self.model, self.changes, self.findings = model, changes, Findings(rows)
        self.estimates = estimate(model.measurement, changes, self.findings)
        self.propagation = Propagation(
            model.measurement, self.estimates, model.coverage, model.order, self.findings
        )
        self.budgets = self.propagation.budgets
        self.decisions = {
            name: decide(requirement, self._measured(self.budgets[name]), self.findings)
            for name, requirement in model.requirements.items()
        }

    def gum_results(self, row: int) -> list[GumResult]:
        """What Monte Carlo is to validate."""
        found = []
        for name, budget in self.budgets.items():
            value, u = at_row(budget.result.value, row), at_row(budget.result.u, row)
            expanded, probability = at_row(budget.k, row) * u, at_row(budget.probability, row)
            noise, limits = at_row(budget.rounding_error, row), GumResult.tolerance
            if decided := self.decisions.get(name):
                limits = (at_row(decided.lower, row) - noise, at_row(decided.upper, row) + noise)
            interval = (value - expanded, value + expanded)
            inputs = (self.propagation.inputs[item.name] for item in budget.inputs)
            has_finite_dof = any(math.isfinite(at_row(item.dof, row)) for item in inputs)
            is_imprecise = bool(at_row(budget.is_imprecise, row))
            # Beside a u that is itself rounding error, that of the draws must pass too.
            slack = noise / 2 if u > noise else 10 * noise
            found.append(
                GumResult(
                    name, u, interval, probability, limits, slack, is_imprecise, has_finite_dof
                )
            )
        return found

    def check_decisions(self, runs: Mapping[int, Sequence[MonteCarloResult]]) -> None:
        """Warn where the GUM's result does not hold, unless a row's run confirms its risk."""
        for place, (name, budget) in enumerate(self.budgets.items()):
            if name not in self.decisions:
                continue
            is_unreliable = np.broadcast_to(budget.is_nonlinear, self.findings.rows).copy()
            for row, own in runs.items():
                analytic, run = at_row(self.decisions[name].probability, row), own[place]
                is_unreliable[row] |= run.report == "monte-carlo"
                is_unreliable[row] &= not run.confirms(analytic)
            problem = self.model.requirements[name].location.warning(
                "unreliable-decision",
                f"the decision for {name} and its risk rest on the GUM's result, which does not "
                "hold here",
                "judge by Monte Carlo's risk" if runs else "run with --monte-carlo for the risk",
            )
            self.findings.add(is_unreliable, problem)

    def measurand(
        self, quantity: Quantity, row: int, formula: Derivative, run: MonteCarloResult | None
    ) -> MeasurandResult:
        """Without its statements."""
        name, rounding = quantity.name, self.model.rounding
        result = measurand_result(quantity, self.propagation, row, rounding, formula)
        if name not in self.decisions:
            return replace(result, monte_carlo=run)
        is_nonlinear = bool(at_row(self.budgets[name].is_nonlinear, row))
        conformity = replace(
            assess(self.model.requirements[name], self.decisions[name], row),
            probability_monte_carlo=run.conforming if run else None,
            is_in_doubt=is_nonlinear or (run is not None and run.report == "monte-carlo"),
        )
        return replace(result, monte_carlo=run, conformity=conformity)

    def intermediates(self, row: int) -> dict[str, DefinedResult]:
        return {
            quantity.name: intermediate_result(quantity, self.propagation, row)
            for quantity in self.model.measurement.quantities
            if quantity.role == "intermediate"
        }

    def correlations(self, row: int) -> dict[str, dict[str, float]]:
        measurands = self.model.measurement.measurands
        table: dict[str, dict[str, float]] = {item.name: {} for item in measurands}
        for first, second in combinations(measurands, 2):
            r = at_row(self.propagation.correlation(first, second), row)
            table[first.name][second.name] = table[second.name][first.name] = r
        return table if len(measurands) > 1 else {}

    def _measured(self, budget: Budget) -> Measured:
        y, dof = budget.result, self.model.coverage.rounded_dof(budget.result.dof)
        return Measured(
            y.value,
            y.u,
            budget.expanded,
            budget.probability,
            dof,
            budget.rounding_error,
            budget.is_imprecise,
            self.propagation.point.value,
        )
