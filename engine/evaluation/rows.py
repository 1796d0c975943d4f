"""A model evaluated on any number of rows: as arrays, and as a whole result for any one row."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

from engine.building.loader import Model
from engine.conformity.assessment import assess
from engine.conformity.rules import Measured, decide
from engine.evaluation.budgets import Derivative, intermediate_result, measurand_result
from engine.gum.propagation import Budget, Propagation
from engine.language.words import ENGLISH
from engine.model.estimates import Override, estimate
from engine.model.findings import Findings, at_row
from engine.model.parts import Quantity
from engine.montecarlo.simulation import GumResult, MonteCarloResult
from engine.result.records import DefinedResult, MeasurandResult
from engine.result.statements import decision_statement, result_statement


class Evaluated:
    def __init__(self, model: Model, changes: Mapping[int, Override], rows: int = 1) -> None:
        self.model, self.findings = model, Findings(rows)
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
            if requirement := self.model.requirements.get(name):
                limits = (requirement.lower - noise, requirement.upper + noise)
            interval = (value - expanded, value + expanded)
            found.append(GumResult(name, u, interval, probability, limits, noise))
        return found

    def measurand(
        self, quantity: Quantity, row: int, formula: Derivative, run: MonteCarloResult | None
    ) -> MeasurandResult:
        name, rounding = quantity.name, self.model.rounding
        result = measurand_result(quantity, self.propagation, row, rounding, formula)
        result = replace(result, monte_carlo=run, statement=result_statement(name, result, ENGLISH))
        if name not in self.decisions:
            return result
        conformity = assess(self.model.requirements[name], self.decisions[name], row)
        conformity = replace(conformity, probability_monte_carlo=run.conforming if run else None)
        text = decision_statement(name, replace(result, conformity=conformity), rounding, ENGLISH)
        return replace(result, conformity=replace(conformity, statement=text))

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
            y.value, y.u, budget.expanded, budget.probability, dof, budget.rounding_error
        )
