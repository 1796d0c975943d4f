"""Monte Carlo on one row of estimates, with its errors and warnings placed in the spec."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.methods.montecarlo.advice import advised
from engine.methods.montecarlo.records import GumResult, MonteCarloResult, Progress, RunPlan
from engine.methods.montecarlo.sampler import Sampler
from engine.methods.montecarlo.simulation import simulate
from engine.model.estimates import Estimates
from engine.model.parts import MeasurementModel
from engine.support.problems import Location, Problem, Refusal, SpecError


@dataclass(frozen=True)
class CrossCheck:
    """A Monte Carlo run that is ready for any row, and can be sent to another process."""

    model: MeasurementModel
    plan: RunPlan
    location: Location  # where the number of trials is stated
    jobs: int | None

    def run(
        self,
        estimates: Estimates,
        row: int,
        gum: Sequence[GumResult],
        stream: tuple[int, ...] = (),
        progress: Progress | None = None,
    ) -> tuple[list[MonteCarloResult], list[Problem]]:
        """Return the Monte Carlo result of each measurand for one row, and the warnings."""
        outputs = [item.step for item in self.model.measurands]
        sampler = Sampler(self.model, estimates, row, outputs)

        def as_normal(targets: Sequence[GumResult]) -> list[MonteCarloResult]:
            enough = max(
                RunPlan().trials or 0, math.ceil(1000 / (1 - max(t.probability for t in gum)))
            )
            plan = replace(self.plan, trials=min(enough, results[0].trials), goes_on=False)
            normal = Sampler(self.model, estimates, row, outputs, as_normal=True)
            return simulate(normal, targets, plan, self.jobs, None, stream)

        places = {item.name: item.location for item in self.model.measurands}
        try:
            results = simulate(sampler, gum, self.plan, self.jobs, progress, stream)
            results = advised(gum, results, as_normal)
        except Refusal as refusal:
            if refusal.code == "outside-domain" and any(step.table for step in self.model.steps):
                refusal.fix = f"extend any table that is read near its end; or {refusal.fix}"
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
