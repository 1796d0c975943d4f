"""A look-up table as one step of the graph. Outside its range, a table gives no value."""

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

    @property
    def _margin(self) -> float:
        """The tolerance on x, since rounding in a conversion may move an argument off its row."""
        return 1e-13 * float(np.abs(self.x[[0, -1]]).max())

    def value(self, x: Array) -> Array:
        is_inside = x <= self.x[-1] + self._margin
        if self.is_linear:
            is_inside &= x >= self.x[0] - self._margin
            return np.where(is_inside, np.interp(x, self.x, self.y), np.nan)
        row = self.x[:-1].searchsorted(x - self._margin)
        return np.where(is_inside, self.y[row], np.nan)

    def slope(self, x: Array) -> Array:
        """The table's slope at x. On a row, this is the mean of the slopes on the two sides."""
        if not self.is_linear:
            return np.zeros_like(x)
        rows = self.rows_beside(x)
        below, above = ((self.y[i + 1] - self.y[i]) / (self.x[i + 1] - self.x[i]) for i in rows)
        return np.asarray((below + above) / 2)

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
