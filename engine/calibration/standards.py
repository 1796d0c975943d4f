"""The standards' readings, grouped into levels and screened for outliers."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.statistics.outliers import grubbs, grubbs_paired


@dataclass(frozen=True)
class Excluded:
    x: float
    y: float
    test: str


@dataclass(frozen=True)
class Level:
    x: float
    y: Array
    is_intact: bool  # it lost no reading

    @property
    def mean(self) -> float:
        return float(self.y.mean())

    @property
    def variance(self) -> float:
        return float(self.y.var(ddof=1)) if np.ptp(self.y) else 0.0


@dataclass(frozen=True)
class Standards:
    """One entry for each reading, in the order given."""

    x: Array
    y: Array
    u_x: Array | None = None
    u_y: Array | None = None
    excluded: tuple[Excluded, ...] = ()

    def levels(self) -> list[Level]:
        thinned = {reading.x for reading in self.excluded}
        order = np.argsort(self.x, kind="stable")
        values, starts = np.unique(self.x[order], return_index=True)
        groups = zip(values.tolist(), np.split(self.y[order], starts[1:]), strict=True)
        return [Level(x, y, x not in thinned) for x, y in groups]

    def of_level(self, values: Array) -> Array:
        """One number for each level, spread over its readings."""
        return np.asarray(values[np.unique(self.x, return_inverse=True)[1]])

    def screened(self) -> "Standards":
        """Grubbs's single test within each level, or the paired test where that removes nothing."""
        kept, excluded = np.ones(len(self.x), bool), []
        for x in np.unique(self.x).tolist():
            places = np.flatnonzero(self.x == x)
            test, removed = "grubbs-single", grubbs(self.y[places])
            if not removed.any():
                test, removed = "grubbs-paired", grubbs_paired(self.y[places])
            kept[places[removed]] = False
            excluded += [Excluded(x, y, test) for y in self.y[places[removed]].tolist()]
        u_x, u_y = (None if u is None else u[kept] for u in (self.u_x, self.u_y))
        return Standards(self.x[kept], self.y[kept], u_x, u_y, tuple(excluded))
