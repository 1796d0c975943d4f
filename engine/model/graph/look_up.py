"""A look-up table as one step of the graph."""

from dataclasses import dataclass

import numpy as np

from engine.support.arrays import Array, Indices, Mask

_BENT = 0.1  # A relative change of slope above this counts as a bend.


@dataclass(frozen=True, eq=False)
class LookUp:
    name: str
    unit: str  # The unit of x.
    x: Array  # In rising order.
    y: Array
    is_linear: bool  # If False, the value is the y of the first x at or above the argument.
    outside: str = "error"  # Beyond its ends it has no value, the `nearest` y, or goes on `linear`.

    @property
    def _margin(self) -> float:
        """The tolerance on x, since rounding in a conversion may move an argument off its row."""
        return 1e-13 * float(np.abs(self.x[[0, -1]]).max())

    def value(self, x: Array) -> Array:
        if self.is_linear:
            found = np.interp(x, self.x, self.y)
        else:
            found = self.y[self.x[:-1].searchsorted(x - self._margin)]
        if self.outside == "linear":
            found = found + self.slope(x) * (x - np.clip(x, self.x[0], self.x[-1]))
        has_value = ~np.isnan(x) if self.outside != "error" else ~self.is_beyond(x) & ~np.isnan(x)
        return np.where(has_value, found, np.nan)

    def is_beyond(self, x: Array) -> Mask:
        is_below = self.is_linear & (x < self.x[0] - self._margin)
        return np.asarray(is_below | (x > self.x[-1] + self._margin))

    def slope(self, x: Array) -> Array:
        """The table's slope at x. On a row, this is the mean of the slopes on the two sides."""
        if not self.is_linear:
            return np.zeros_like(x)
        rows = self.rows_beside(x)
        below, above = ((self.y[i + 1] - self.y[i]) / (self.x[i + 1] - self.x[i]) for i in rows)
        if self.outside == "nearest":
            below, above = (
                np.where(f, 0.0, s) for f, s in zip(self.flat_sides(x), (below, above), strict=True)
            )
        return np.asarray((below + above) / 2)

    def flat_sides(self, x: Array) -> list[Mask]:
        """Whether the `nearest` y holds just below x, and whether it does just above x."""
        sides = (x + 2 * side * self._margin for side in (-1, 1))
        return [self.is_beyond(own) & (self.outside == "nearest") for own in sides]

    def rows_beside(self, x: Array) -> list[Indices]:
        """The rows that start the intervals just below and just above x. Off a row, they agree."""
        return [self.x[1:-1].searchsorted(x + side * self._margin) for side in (-1, 1)]

    def is_bent(self, x: Array, reach: Array) -> Mask:
        """Whether the table leaves its tangent noticeably within `reach` of x."""
        value, slope = self.value(x), self.slope(x)
        found = np.zeros(1, bool)
        for share in (-1, -2 / 3, -1 / 3, 1 / 3, 2 / 3, 1):
            rise = slope * share * reach
            off = np.abs(self.value(x + share * reach) - value - rise)
            found = found | (off > _BENT * np.abs(rise) + 1e-12 * np.abs(value))
        return found
