"""A model evaluated on any number of rows: as arrays, and as the records of one row."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from engine.compiler.checked import Capability
from engine.compiler.model import Model
from engine.compiler.optional import without_optional
from engine.evaluation.budgets import (
    intermediate_result,
    measurand_result,
    relative_expanded,
    with_cmc,
)
from engine.evaluation.detection import detections
from engine.evaluation.result.records import Agreement, BelowLimit, DefinedResult, MeasurandResult
from engine.methods.conformity.assessment import assess
from engine.methods.conformity.requirement import Measured
from engine.methods.conformity.rules import decide
from engine.methods.gum.propagation import Propagation
from engine.methods.montecarlo.records import GumResult, MonteCarloResult
from engine.model.estimates import estimate
from engine.model.findings import Findings, at_row
from engine.model.override import Override
from engine.model.parts import Quantity
from engine.support.arrays import Array


class Evaluated:
    def __init__(self, model: Model, changes: Mapping[int, Override], rows: int = 1) -> None:
        self.model, self.changes, self.findings = model, changes, Findings(rows)
        self.estimates = estimate(model.measurement, changes, self.findings)
        self.propagation = Propagation(
            model.measurement, self.estimates, model.coverage, model.order, self.findings
        )
        self.budgets = self.propagation.budgets
        self.detections = {
            item.name: found
            for item in model.measurement.measurands
            if (
                found := detections(
                    item, self.budgets[item.name], self.propagation.point, self.findings
                )
            )
        }
        self.cmc = {name: self._cmc(name, item) for name, item in model.capabilities.items()}
        self.decisions = {
            name: decide(requirement, self._measured(name), self.findings)
            for name, requirement in model.requirements.items()
        }

    def expanded(self, name: str) -> Array:
        """U as it is stated, which is never below the CMC."""
        return np.maximum(self.budgets[name].expanded, self.cmc.get(name, 0.0))

    def gum_results(self, row: int) -> list[GumResult]:
        """The GUM's results for one row, which Monte Carlo is to validate."""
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
            # If u is no more than rounding error, the draws' rounding error is allowed for too.
            slack = noise / 2 if u > noise else 10 * noise
            found.append(
                GumResult(
                    name,
                    u,
                    interval,
                    probability,
                    limits,
                    slack,
                    is_imprecise,
                    has_finite_dof,
                    self._offset(name, row),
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
        self, quantity: Quantity, row: int, run: MonteCarloResult | None
    ) -> MeasurandResult:
        """The result of one row, still without its statements and its formulae."""
        name, rounding = quantity.name, self.model.rounding
        result = measurand_result(quantity, self.propagation, row, rounding)
        if name in self.cmc:
            result = with_cmc(result, at_row(self.cmc[name], row), rounding)
            run = run and _beside_cmc(run, result)
        result = replace(result, U_relative=relative_expanded(result))
        if (found := self.detections.get(name)) and (status := str(found.status[row])):
            limits = (
                found.detection_limit if status == "below-detection" else found.quantification_limit
            )
            result = replace(result, detection=BelowLimit(status, at_row(limits, row)))
        if name in self.model.others:
            result = replace(result, agreement=self._agreement(name, result, row))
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

    def _offset(self, name: str, row: int) -> float:
        budget = self.budgets[name]
        return sum(
            at_row(c, row) * at_row(source.offset, row)
            for item, c in zip(budget.inputs, budget.sensitivities, strict=True)
            if item.variable is not None
            for source in self.estimates.variables[item.variable].sources
        )

    def _measured(self, name: str) -> Measured:
        budget, expanded = self.budgets[name], self.expanded(name)
        y, dof = budget.result, self.model.coverage.rounded_dof(budget.result.dof)
        u = np.where(expanded > budget.expanded, expanded / budget.k, y.u)
        noise = budget.rounding_error, budget.is_imprecise
        return Measured(y.value, u, expanded, budget.probability, dof, *noise, self.known)

    def known(self, key: Hashable) -> Array:
        return self.propagation.point.value(self.model.measurement.step_of(key))

    def _cmc(self, name: str, capability: Capability) -> Array:
        cmc = capability.cmc.at(self.budgets[name].result.value, self.known)
        message = f"the CMC of {name} is negative, or has no value"
        problem = capability.location.error(
            "bad-value", message, "check its formula; abs(...) gives a size"
        )
        self.findings.add(~(cmc >= 0) & ~self.findings.failed(), problem)
        return cmc

    def _agreement(self, name: str, result: MeasurandResult, row: int) -> Agreement:
        """Compare with another result by En and ζ, as in ISO 13528."""
        other = self.model.others[name]
        value = other.value.at(self.budgets[name].result.value, self.known)
        difference, expanded = (
            result.value - at_row(value, row),
            at_row(other.U.at(value, self.known), row),
        )
        spread = math.hypot(result.U / result.k, expanded / other.k)
        if not (spread > 0 and expanded >= 0 and math.isfinite(difference)):
            message = f"{name} cannot be compared: neither has a U, or a formula has no value"
            raise other.location.failure("bad-value", message, "check 'value' and 'U'")
        return Agreement(
            difference, difference / math.hypot(result.U, expanded), difference / spread
        )


def evaluated_alone(model: Model, changes: Mapping[int, Override]) -> Evaluated:
    """One point or one row, without the optional measurands that have no result there."""
    measurement = without_optional(model.measurement, model.needs, changes)
    if measurement is model.measurement or not (model.points or measurement.measurands):
        return Evaluated(model, changes)
    names = {own.name for own in measurement.measurands}
    kept = {i: own for i, own in changes.items() if not measurement.variables[i].is_left_out}
    model = replace(
        model,
        measurement=measurement,
        requirements={name: own for name, own in model.requirements.items() if name in names},
        capabilities={name: own for name, own in model.capabilities.items() if name in names},
    )
    return Evaluated(model, kept)


def _beside_cmc(run: MonteCarloResult, result: MeasurandResult) -> MonteCarloResult:
    """Monte Carlo's interval may not claim better than the CMC."""
    low, high = result.interval
    is_covered = low <= run.symmetric[0] and run.symmetric[1] <= high
    if run.report == "gum" or run.half_width >= (result.cmc or 0):
        return run
    return (
        replace(run, report="gum") if is_covered else replace(run, least_half_width=result.cmc or 0)
    )
