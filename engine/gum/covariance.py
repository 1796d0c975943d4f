"""The inputs' covariance, as a map onto independent standard sources.

A quantity's *loadings* are its sensitivities to those sources: their squares sum to u², and the
dot product of two quantities' loadings is their covariance (GUM 5.2.2). A sum of squares cannot
go negative, as the double sum can when correlated terms cancel.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, Mask
from engine.model.estimates import Estimates, combine, matrix_root
from engine.model.parts import MeasurementModel

_NEGLIGIBLE = 1e-12  # of the largest contribution: the size of rounding error


@dataclass(frozen=True)
class Dof:
    effective: Array
    # For each group of correlated inputs: the rows in which their finite dof were merged.
    merged: tuple[Mask, ...]


class Covariance:
    def __init__(self, model: MeasurementModel, estimates: Estimates) -> None:
        self.rows = estimates.rows
        uncertain = [index for index, item in enumerate(model.variables) if item.components]
        self.column = {index: column for column, index in enumerate(uncertain)}
        self._u, self._dof = np.empty((2, len(uncertain), self.rows))
        for index, column in self.column.items():
            sources = estimates.variables[index].sources
            self._u[column], self._dof[column] = combine(s for s in sources if not s.is_joint)
        self._joint = [
            ([self.column[index] for index in joint.variables], joint) for joint in estimates.joint
        ]
        self._correlated = [
            ([self.column[index] for index in group.variables], group.correlation)
            for group in model.correlated
        ]
        self._roots = [matrix_root(correlation) for _, correlation in self._correlated]
        self.size = len(uncertain) + sum(len(columns) for columns, _ in self._joint)

    def loadings(self, gradient: Array) -> Array:
        """From sensitivities (variables × rows) to loadings (sources × rows)."""
        own = gradient[: len(self._u)] * self._u
        for (columns, _), root in zip(self._correlated, self._roots, strict=True):
            own[columns] = _without_noise(root @ own[columns], np.abs(root) @ np.abs(own[columns]))
        return np.concatenate([own, *self._joint_loadings(gradient)]) if self._joint else own

    def deviations(self, z: Array) -> Array:
        """How far the variables move (variables × rows) when the standard sources are at `z`."""
        own, start = z[: len(self._u)].copy(), len(self._u)
        for (columns, _), root in zip(self._correlated, self._roots, strict=True):
            own[columns] = root @ own[columns]
        moves = own[:, None] * self._u
        for columns, joint in self._joint:
            moves[columns] += (joint.factor @ z[start : start + len(columns)]).T
            start += len(columns)
        return moves

    def dof(self, gradient: Array, u: Array) -> Dof:
        """Welch–Satterthwaite (GUM G.4.1), with each dependent group as one term (Willink 2007)."""
        scale = np.where(u > 0, u, np.inf)
        relative = gradient[: len(self._u)] * self._u / scale
        terms = relative**4 / self._dof
        inverse, merged = np.zeros(self.rows), []
        for columns, correlation in self._correlated:
            part, finite = _correlated_terms(relative[columns], self._dof[columns], correlation)
            terms[columns] = 0
            inverse += part
            merged.append(finite)
        inverse += terms.sum(axis=0)
        for (_, joint), loadings in zip(self._joint, self._joint_loadings(gradient), strict=True):
            inverse += ((loadings / scale) ** 2).sum(axis=0) ** 2 / joint.dof
        return Dof(np.where(inverse > 0, 1 / inverse, np.inf), tuple(merged))

    def _joint_loadings(self, gradient: Array) -> list[Array]:
        blocks = []
        for columns, joint in self._joint:
            terms = gradient[columns].T[:, :, None] * joint.factor
            loadings = _without_noise(terms.sum(axis=1), np.abs(terms).sum(axis=1)).T
            blocks.append(np.broadcast_to(loadings, (len(columns), self.rows)))
        return blocks


def norm(loadings: Array) -> Array:
    """Root sum of squares down the rows, safe from overflow and underflow."""
    largest = np.abs(loadings).max(axis=0, initial=0.0)
    scaled = loadings / np.where(largest > 0, largest, 1.0)
    return np.asarray(largest * np.sqrt(np.einsum("ij,ij->j", scaled, scaled)))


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


def _without_noise(total: Array, size: Array) -> Array:
    """Zero for a sum whose terms cancel, so that a − b at r = 1 has u = 0."""
    return np.where(np.abs(total) < 1e-14 * size, 0.0, total)


def _correlated_terms(relative: Array, dof: Array, correlation: Array) -> tuple[Array, Mask]:
    """Σ (variance²/dof) over the linked sets of contributing inputs, each at its smallest dof."""
    contributing = np.abs(relative) > _NEGLIGIBLE * np.abs(relative).max(axis=0)
    inverse, merged = np.zeros(relative.shape[1]), np.zeros(relative.shape[1], bool)
    patterns, which = np.unique(contributing, axis=1, return_inverse=True)
    for index, pattern in enumerate(patterns.T):
        rows, active = which.reshape(-1) == index, np.flatnonzero(pattern)
        for linked in linked_sets(correlation[np.ix_(active, active)] != 0):
            members = active[linked]
            part = relative[np.ix_(members, rows)]
            variance = (part * (correlation[np.ix_(members, members)] @ part)).sum(axis=0)
            smallest = dof[np.ix_(members, rows)].min(axis=0)
            inverse[rows] += variance**2 / smallest
            merged[rows] |= np.isfinite(smallest) & (len(members) > 1)
    return inverse, merged
