"""The law of propagation of uncertainty, to be read beside the GUM (JCGM 100:2008).

    c       c_i = ∂f/∂x_i, the sensitivity coefficients (5.1.3)
    u       u(x_i), the inputs' standard uncertainties
    u_y     u_i(y) = c_i u(x_i), their contributions, here with their signs (5.1.3)
    u_c     u_c(y), the combined standard uncertainty
    dof     ν_i, the degrees of freedom

An array has a line for each input, and a column for each row of a batch.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.methods.gum.covariance import Covariance, linked_sets
from engine.methods.gum.curvature import Curvature
from engine.model.estimates import Group
from engine.model.parts import JointGroup
from engine.support.arrays import Array, Mask

_NEGLIGIBLE = 1e-12  # Below this share of a group's largest contribution lies only rounding error.


@dataclass(frozen=True)
class Terms:
    """Parts of u_c that are independent of all others: single inputs, or one dependent set."""

    u_y: Array
    dof: Array
    group: Group | None = None
    members: Sequence[int] = ()  # The members' places in the group.
    rows: Mask | bool = True  # The rows in which exactly these members are linked.


def terms_of(c: Array, covariance: Covariance) -> list[Terms]:
    """The terms of 5.2.2, equation (16), which is split wherever r(x_i, x_j) = 0:

    u_c² = Σ_i Σ_j u_i(y) u_j(y) r(x_i, x_j)
    """
    terms = [Terms(c[: len(covariance.u)] * covariance.u, covariance.dof)]
    for group, columns, _ in covariance.groups:
        u_y = c[columns] * group.u
        for members, rows in _linked(group, u_y):
            own = np.zeros_like(u_y)
            own[members] = np.where(rows, u_y[members], 0.0)
            # The double sum is |√R u_y|². As a sum of squares it cannot go negative by rounding.
            root = root_sum_of_squares(group.mixed(own))
            terms.append(Terms(root[None], group.dof[members].min(axis=0), group, members, rows))
    return terms


def combined_uncertainty(terms: Sequence[Terms]) -> Array:
    """The combined standard uncertainty of 5.1.3, equation (11a):  u_c² = Σ u_i²(y)."""
    return root_sum_of_squares(np.concatenate([term.u_y for term in terms]))


def effective_dof(terms: Sequence[Terms], u_c: Array) -> Array:
    """The effective dof of G.4.1, equation (G.2b):  ν_eff = u_c⁴ / Σ (u_i⁴(y)/ν_i).

    The formula assumes independence, so a dependent set counts as one term with its smallest ν
    (Willink 2007).
    """
    inverse = sum(
        ((((term.u_y / u_c) ** 2) ** 2 / term.dof).sum(axis=0) for term in terms), np.zeros(1)
    )
    return np.where(inverse > 0, 1 / inverse, np.inf)


def higher_order_variance(f: Curvature) -> Array:
    """The variance that the note to 5.1.2 adds, in independent sources z that have u = 1:

    Σ_i Σ_j [½ (∂²f/∂z_i∂z_j)² + (∂f/∂z_i)(∂³f/∂z_i∂z_j²)]
    """
    return f.second_squared / 2 + f.first_times_third


def root_sum_of_squares(parts: Array) -> Array:
    """The root sum of squares along the first axis, scaled against overflow and underflow."""
    largest = np.abs(parts).max(axis=0, initial=0.0)
    scaled = parts / np.where(largest > 0, largest, 1.0)
    return np.asarray(largest * np.sqrt(np.einsum("ij,ij->j", scaled, scaled)))


def _linked(group: Group, u_y: Array) -> Iterator[tuple[list[int], Mask | bool]]:
    """The sets of members that count as one term, each with the rows in which it does.

    A stated r links only those members whose contributions are not negligible.
    """
    if isinstance(group.definition, JointGroup):
        yield list(range(len(u_y))), True
        return
    contributing = ~(np.abs(u_y) <= _NEGLIGIBLE * np.abs(u_y).max(axis=0))
    patterns, which = np.unique(contributing, axis=1, return_inverse=True)
    for index, pattern in enumerate(patterns.T):
        active = np.flatnonzero(pattern)
        for linked in linked_sets(group.correlation[0][np.ix_(active, active)] != 0):
            yield active[linked].tolist(), which.reshape(-1) == index
