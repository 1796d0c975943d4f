"""One-way analysis of variance (GUM H.5), extended to unequal groups."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Anova:
    means: Array
    s: Array  # Each group's standard deviation, which is 0 for a group of one reading.
    counts: Array

    @staticmethod
    def of(groups: Sequence[Array]) -> "Anova":
        # Taking one reading off first makes equal readings give exactly zero.
        s = [np.std(group - group[0], ddof=1) if len(group) > 1 else 0.0 for group in groups]
        means = [group[0] + np.mean(group - group[0]) for group in groups]
        return Anova(
            np.array(means), np.array(s), np.array([len(group) for group in groups], float)
        )

    @property
    def total(self) -> float:
        return float(self.counts.sum())

    @property
    def mean(self) -> float:
        return float(self.means[0] + np.average(self.means - self.means[0], weights=self.counts))

    @property
    def dof_between(self) -> float:
        return len(self.counts) - 1

    @property
    def dof_within(self) -> float:
        return self.total - len(self.counts)

    @property
    def ms_between(self) -> float:
        return float(self.counts @ (self.means - self.mean) ** 2) / self.dof_between

    @property
    def ms_within(self) -> float:
        return float((self.counts - 1) @ self.s**2) / self.dof_within

    @property
    def size(self) -> float:
        """The number of readings in a group: K of H.5, or its stand-in for unequal groups."""
        return (self.total - float(self.counts @ self.counts) / self.total) / self.dof_between

    @property
    def s_within(self) -> float:
        return math.sqrt(self.ms_within)

    @property
    def s_between(self) -> float:
        return math.sqrt(max(self.ms_between - self.ms_within, 0) / self.size)

    @property
    def f(self) -> float:
        if not self.ms_within:
            return math.inf if self.ms_between else 0.0
        return self.ms_between / self.ms_within

    @property
    def p(self) -> float:
        return float(special.fdtrc(self.dof_between, self.dof_within, min(self.f, 1e300)))

    def of_grand_mean(self) -> tuple[float, float]:
        """The u and dof of the grand mean (H.5.2.6).

        The two mean squares are pooled (H.5.2.5) only where F < 1, which is this tool's own rule.
        """
        if self.ms_between >= self.ms_within:
            return math.sqrt(self.ms_between / self.total), self.dof_between
        squares = self.ms_between * self.dof_between + self.ms_within * self.dof_within
        return math.sqrt(squares / (self.total - 1) / self.total), self.total - 1

    def of_new_group(self, n: Array) -> tuple[Array, Array]:
        """The u and dof of a mean of n readings in one new group.

        The dof are Satterthwaite's, over the two mean squares.
        """
        if not self.s_between:
            return self.s_within / np.sqrt(n), np.array([self.dof_within])
        between, within = self.ms_between / self.size, self.ms_within * (1 / n - 1 / self.size)
        variance = between + within
        inverse = (between / variance) ** 2 / self.dof_between
        inverse += (within / variance) ** 2 / self.dof_within
        return np.sqrt(variance), np.maximum(1 / inverse, 1)
