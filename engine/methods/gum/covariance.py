"""The inputs' covariance, as a map onto independent standard sources z.

A quantity's *loadings* are its derivatives by those sources. The higher-order terms and the checks
of linearity work in z, so that they need not know which inputs depend on each other.
"""

from collections.abc import Sequence

import numpy as np

from engine.model.estimates import Estimates, Group, combine
from engine.model.parts import JointGroup
from engine.support.arrays import Array, Mask


class Covariance:
    """The covariance of a set of uncertain variables that depend on none outside the set.

    Each variable has a column.
    """

    def __init__(self, uncertain: Sequence[int], estimates: Estimates) -> None:
        self.column = {index: column for column, index in enumerate(uncertain)}
        # The combined u and dof of each variable's sources that are in no group.
        self.u, self.dof = np.empty((2, len(uncertain), estimates.rows))
        for index, column in self.column.items():
            sources = estimates.variables[index].sources
            self.u[column], self.dof[column] = combine(s for s in sources if not s.is_joint)
        # Each group, with its variables' columns and its places in z.
        self.groups: list[tuple[Group, list[int], list[int]]] = []
        self.size = len(uncertain)
        for group in (*estimates.correlated, *estimates.joint):
            if group.variables[0] not in self.column:
                continue
            columns = places = [self.column[index] for index in group.variables]
            if isinstance(group.definition, JointGroup):
                places = list(range(self.size, self.size + len(columns)))
                self.size += len(columns)
            else:
                self.u[columns] = 0
            self.groups.append((group, columns, places))

    def loadings(self, gradient: Array) -> Array:
        """Convert sensitivities (variables × rows) to loadings (sources × rows)."""
        loadings = np.empty((self.size, self.u.shape[1]))
        np.multiply(gradient[: len(self.u)], self.u, out=loadings[: len(self.u)])
        for group, columns, places in self.groups:
            loadings[places] = group.mixed(gradient[columns] * group.u)
        return loadings

    def deviations(self, z: Array) -> Array:
        """How far the variables move when the standard sources are at `z`.

        `z` is sources × rows, and the result is variables × rows.
        """
        moves = z[: len(self.u)] * self.u
        for group, columns, places in self.groups:
            moves[columns] += group.u * group.mixed(
                np.broadcast_to(z[places], group.u.shape[:1] + moves.shape[1:])
            )
        return moves


def independent_blocks(
    uncertain: Sequence[int], estimates: Estimates, size: int
) -> list[list[int]]:
    """The variables in blocks of about `size`, such that no block depends on another."""
    together = {index: {index} for index in uncertain}
    for group in (*estimates.correlated, *estimates.joint):
        joined = set[int]().union(*(together[index] for index in group.variables))
        together |= dict.fromkeys(joined, joined)
    blocks: list[list[int]] = [[]]
    for index, members in together.items():
        if index == min(members):
            if len(blocks[-1]) >= size:
                blocks.append([])
            blocks[-1] += members
    return [sorted(block) for block in blocks]


def linked_sets(links: Mask) -> list[list[int]]:
    """The connected sets of a symmetric matrix of links."""
    sets, unseen = [], np.ones(len(links), bool)
    while unseen.any():
        members = front = np.arange(len(links)) == unseen.argmax()
        while front.any():
            front = links[front].any(axis=0) & ~members
            members = members | front
        unseen &= ~members
        sets.append(np.flatnonzero(members).tolist())
    return sets
