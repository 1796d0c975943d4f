"""The coverage factor and coverage probability (GUM 6.3 and annex G)."""

from dataclasses import dataclass

import numpy as np

from engine.support.arrays import Array
from engine.support.statistics import student


@dataclass(frozen=True)
class Coverage:
    probability: float = 0.95
    k: float | None = None  # If k is given, the probability follows from it.
    floor: bool = True

    def rounded_dof(self, dof: Array) -> Array:
        """The dof, truncated to a whole number if `floor` is set (GUM G.4.1, note 1).

        A dof that rounding error left just below a whole number counts as that number. A dof below
        1 is left as it is.
        """
        return np.where(dof < 1, dof, np.floor(dof * (1 + 1e-12))) if self.floor else dof

    def factor(self, dof: Array) -> Array:
        if self.k is not None:
            return np.full(dof.shape, self.k)
        return student.coverage_factor(self.probability, self.rounded_dof(dof))

    def probability_at(self, dof: Array) -> Array:
        if self.k is None:
            return np.full(dof.shape, self.probability)
        return student.coverage_probability(self.k, self.rounded_dof(dof))
