"""The standards' readings, grouped into levels and screened for outliers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.support.arrays import Array, Mask
from engine.support.statistics.outliers import grubbs, grubbs_paired, grubbs_tabulated


@dataclass(frozen=True)
class Excluded:
    x: float
    y: float
    test: str


@dataclass(frozen=True)
class Level:
    x: float
    y: Array
    is_intact: bool  # Whether screening removed none of its readings.

    @property
    def mean(self) -> float:
        return float(self.y.mean())

    @property
    def variance(self) -> float:
        return float(self.y.var(ddof=1)) if np.ptp(self.y) else 0.0


@dataclass(frozen=True)
class Standards:
    """The readings of the standards. Each array has an entry for each, in the order given."""

    x: Array
    y: Array
    u_x: Array | None = None
    u_y: Array | None = None
    weights: Array | None = None  # The relative weights, if they were stated.
    excluded: tuple[Excluded, ...] = ()
    stragglers: tuple[Excluded, ...] | None = None

    def levels(self) -> list[Level]:
        thinned = {reading.x for reading in self.excluded}
        order = np.argsort(self.x, kind="stable")
        values, starts = np.unique(self.x[order], return_index=True)
        groups = zip(values.tolist(), np.split(self.y[order], starts[1:]), strict=True)
        return [Level(x, y, x not in thinned) for x, y in groups]

    def of_level(self, values: Array) -> Array:
        """For each reading, the entry of `values` that belongs to the reading's level."""
        return np.asarray(values[np.unique(self.x, return_inverse=True)[1]])

    def screened(self, rule: str) -> "Standards":
        if rule == "grubbs":
            return self._without(self._outliers(grubbs, 0.05))
        rest = self._without(self._outliers(partial(grubbs_tabulated, alpha=0.01), 0.01))
        doubtful = rest._outliers(partial(grubbs_tabulated, alpha=0.05), 0.05)
        return replace(rest, stragglers=tuple(doubtful.values()))

    def merged(self) -> "Standards":
        """The standards, with readings that repeat an uncertain x merged into one.

        Such readings share the error of their x, so their weighted mean stands in for them.
        """
        if self.u_x is None or self.u_y is None:
            return self
        keys = np.stack([self.x, self.u_x, np.where(self.u_x > 0, -1, np.arange(len(self.x)))])
        _, first, group = np.unique(keys, axis=1, return_index=True, return_inverse=True)
        if len(first) == len(self.x):
            return self
        weight = np.bincount(group.ravel(), self.u_y**-2.0)
        y = np.bincount(group.ravel(), self.y / self.u_y**2) / weight
        return replace(
            self, x=self.x[first], y=y, u_x=self.u_x[first], u_y=np.asarray(weight**-0.5)
        )

    def _outliers(self, single: Callable[[Array], Mask], alpha: float) -> dict[int, Excluded]:
        """The outliers within each level, by the index of the reading.

        Grubbs's single test comes first, and the paired test follows where it finds nothing.
        """
        found: dict[int, Excluded] = {}
        for x in np.unique(self.x).tolist():
            places = np.flatnonzero(self.x == x)
            test, is_out = "grubbs-single", single(self.y[places])
            if not is_out.any():
                test, is_out = "grubbs-paired", grubbs_paired(self.y[places], alpha)
            found |= {i: Excluded(x, float(self.y[i]), test) for i in places[is_out].tolist()}
        return found

    def _without(self, outliers: dict[int, Excluded]) -> "Standards":
        kept = ~np.isin(np.arange(len(self.x)), list(outliers))
        u_x, u_y, weights = (
            None if a is None else a[kept] for a in (self.u_x, self.u_y, self.weights)
        )
        return Standards(self.x[kept], self.y[kept], u_x, u_y, weights, tuple(outliers.values()))
