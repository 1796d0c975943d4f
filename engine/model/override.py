"""What a point, a batch or `--set` gives to one variable."""

from dataclasses import dataclass, field

from engine.notation.grammar.amount import Amount
from engine.support.arrays import Array, Indices


@dataclass
class Override:
    """Numbers that replace a variable's own, row by row."""

    value: Array | None = None
    dof: Array | None = None
    readings: Array | None = None  # Each row's readings along the second axis, padded with NaN.
    # Each u is keyed by the index of its component, or by None if it is the whole variable's.
    u: dict[int | None, Array] = field(default_factory=dict)
    # For some of those keys, `u` is the multiple of an amount, such as 1 % of the value.
    amounts: dict[int | None, Amount] = field(default_factory=dict)

    def of_rows(self, rows: Indices) -> "Override":
        def some(array: Array | None) -> Array | None:
            return None if array is None else array[rows % len(array)]

        u = {key: own[rows % len(own)] for key, own in self.u.items()}
        return Override(some(self.value), some(self.dof), some(self.readings), u, self.amounts)


UNCHANGED = Override()
