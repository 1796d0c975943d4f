"""Running the methods on a model, for one row or for many."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.building.model import Model
from engine.conformity.assessment import coverage_caution
from engine.conformity.rules import Measured
from engine.gum.coverage import Coverage
from engine.gum.propagation import Budget, Propagation
from engine.model.estimates import Estimates, Override, estimate
from engine.model.findings import Findings, at_row
from engine.model.parts import MeasurementModel
from engine.montecarlo.sampler import Sampler
from engine.montecarlo.simulation import GumResult, MonteCarloResult, Progress, RunPlan, simulate
from engine.problems import Location, Problem, Refusal, SpecError


def propagate(
    model: Model, changes: Mapping[int, Override], coverage: Coverage, findings: Findings
) -> Propagation:
    estimates = estimate(model.measurement, changes, findings)
    propagation = Propagation(model.measurement, estimates, coverage, model.order, findings)
    for name, (requirement, location) in model.requirements.items():
        is_off, caution = coverage_caution(requirement, propagation.budgets[name].probability)
        findings.add(is_off, caution.at(location))
    return propagation


def measured(budget: Budget, coverage: Coverage) -> Measured:
    result, dof = budget.result, coverage.rounded_dof(budget.result.dof)
    return Measured(result.value, result.u, budget.expanded, dof, budget.rounding_error)


def gum_results(model: Model, propagation: Propagation, row: int) -> list[GumResult]:
    """What Monte Carlo is to validate."""
    found = []
    for name, budget in propagation.budgets.items():
        value, u = at_row(budget.result.value, row), at_row(budget.result.u, row)
        expanded, probability = at_row(budget.k, row) * u, at_row(budget.probability, row)
        noise, limits = at_row(budget.rounding_error, row), GumResult.tolerance
        if name in model.requirements:
            requirement = model.requirements[name][0]
            limits = (requirement.lower - noise, requirement.upper + noise)
        interval = (value - expanded, value + expanded)
        found.append(GumResult(name, u, interval, probability, limits, noise))
    return found


@dataclass(frozen=True)
class CrossCheck:
    """A Monte Carlo run, ready for any row. It can be sent to another process."""

    model: MeasurementModel
    plan: RunPlan
    location: Location  # of the number of trials
    jobs: int | None = 1

    def run(
        self,
        estimates: Estimates,
        row: int,
        gum: Sequence[GumResult],
        stream: tuple[int, ...] = (),
        progress: Progress | None = None,
    ) -> tuple[list[MonteCarloResult], list[Problem]]:
        """Each measurand's result, and the warnings."""
        sampler = Sampler(self.model, estimates, row, [item.step for item in self.model.measurands])
        places = {item.name: item.location for item in self.model.measurands}
        try:
            results = simulate(sampler, gum, self.plan, self.jobs, progress, stream)
        except Refusal as refusal:
            raise SpecError([refusal.at(places.get(refusal.key or "", self.location))]) from None
        warnings = list(sampler.warnings)
        for (name, place), result in zip(places.items(), results, strict=True):
            if result.undefined:
                message = (
                    f"{name} has no finite value in {result.undefined} of {result.trials} Monte "
                    "Carlo trials, which are left out of its results"
                )
                fix = "give the inputs distributions that stay within the equation's domain"
                warnings.append(place.warning("outside-domain", message, fix))
            if not result.is_stable:
                message = f"{name} was not yet stable at the ceiling of {result.trials} trials"
                fix = "set 'digits: 1' under 'monte_carlo', or a fixed number of trials"
                warnings.append(self.location.warning("trial-ceiling", message, fix))
        return results, warnings
