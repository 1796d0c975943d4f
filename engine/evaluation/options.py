"""What a command line or a caller changes about a spec for one run."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from engine.compiler.model import Model
from engine.evaluation.cross_check import CrossCheck
from engine.methods.gum.coverage import Coverage
from engine.methods.montecarlo.records import Progress, RunPlan
from engine.support.problems import Location


@dataclass(frozen=True)
class Options:
    """The settings of one run. A setting that is left as None follows the spec."""

    monte_carlo: bool | None = None
    trials: int | Literal["adaptive"] | None = None
    seed: int | None = None
    jobs: int | None = None
    probability: float | None = None
    changes: Mapping[str, str] = field(default_factory=dict)
    derivatives: bool = True  # whether to derive their formulae, which is slower than the values
    progress: Progress | None = None
    targets: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.monte_carlo not in (None, True, False):
            raise ValueError("monte_carlo must be True or False; 'trials' sets their number")
        if self.monte_carlo is False and (self.trials, self.seed) != (None, None):
            raise ValueError("trials and seed have no use without Monte Carlo")
        share = 0.95 if self.probability is None else self.probability
        if isinstance(share, str) or not 0 < share < 1:
            raise ValueError("the probability must be a number between 0 and 1, as in 0.95")
        count = 1 if self.trials is None or self.trials == "adaptive" else self.trials
        if isinstance(count, str) or not (count >= 1 and count % 1 == 0):
            raise ValueError("trials must be a whole number above zero, or 'adaptive'")
        if operator.index(self.seed or 0) < 0 or (self.jobs is not None and self.jobs < 1):
            raise ValueError("the seed must be 0 or more, and jobs 1 or more")

    def coverage(self, model: Model) -> Coverage:
        if self.probability is None:
            return model.coverage
        return Coverage(self.probability, None, model.coverage.floor)

    def cross_check(self, model: Model) -> CrossCheck | None:
        """Return the Monte Carlo run to make, or None if there is to be none."""
        is_implied = any(item is not None for item in (model.monte_carlo, self.trials, self.seed))
        if not (is_implied if self.monte_carlo is None else self.monte_carlo):
            return None
        plan = model.monte_carlo or RunPlan(goes_on=True)
        if self.trials is not None:
            trials = None if self.trials == "adaptive" else int(self.trials)
            plan = replace(plan, trials=trials, goes_on=False)
        if self.seed is not None:
            plan = replace(plan, seed=int(self.seed))
        place = model.trials_location if self.trials is None else Location("--trials")
        return CrossCheck(model.measurement, plan, place, self.jobs)
