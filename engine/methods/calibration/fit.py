"""What every fitted curve has. `polynomial` and `nonlinear` hold the kinds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.methods.calibration.standards import Standards
from engine.methods.calibration.weights import Weighting
from engine.model.graph.builder import GraphBuilder
from engine.support.arrays import Array, Indices
from engine.support.problems import Location, Refusal
from engine.support.statistics.roots import bracketed_roots

SPANS_BEYOND = 10  # how far outside its standards a curve may be read backwards


@dataclass(frozen=True)
class Fit(ABC):
    standards: Standards
    weighting: Weighting
    coefficients: Array  # as they are fitted
    unit_covariance: Array  # of the coefficients, if a reading of weight 1 had variance 1
    weights: Array  # of each reading, with a mean of 1
    mean_weight: float  # what they were divided by
    residuals: Array

    @abstractmethod
    def at(self, x: Array) -> Array: ...

    @abstractmethod
    def design(self, x: Array) -> Array:
        """The curve's derivatives by its coefficients, along the last axis."""

    @abstractmethod
    def linearised(self, part: Indices) -> tuple[Array, Array]:
        """A design and responses whose least squares refit these readings alone."""

    @abstractmethod
    def add_to(self, graph: GraphBuilder, coefficients: Sequence[int], x: int, at: Location) -> int:
        """The curve as steps of a graph."""

    @property
    @abstractmethod
    def parameters(self) -> dict[str, Array]:
        """Each parameter that is reported, as weights on the coefficients."""

    @property
    @abstractmethod
    def slope(self) -> float | None:
        """The slope of a straight line, or None for any other curve."""

    @property
    @abstractmethod
    def has_intercept(self) -> bool: ...

    @property
    @abstractmethod
    def is_flat(self) -> bool: ...

    @property
    @abstractmethod
    def limits(self) -> list[float]:
        """The values of x at which the curve turns, or ceases to have a value."""

    @property
    def is_absolute(self) -> bool:
        """Whether the uncertainties were known, so that the residuals do not rescale them."""
        return self.standards.u_y is not None

    @property
    def residual_dof(self) -> int:
        return len(self.residuals) - len(self.coefficients)

    @property
    def dof(self) -> float:
        return math.inf if self.is_absolute else self.residual_dof

    @cached_property
    def residual_ss(self) -> float:
        return float((self.weights * self.residuals**2).sum())

    @property
    def variance(self) -> float:
        """The variance of a reading of weight 1."""
        return 1 / self.mean_weight if self.is_absolute else self.residual_ss / self.residual_dof

    @property
    def covariance(self) -> Array:
        return self.variance * self.unit_covariance

    @property
    def span(self) -> tuple[float, float]:
        return float(self.standards.x.min()), float(self.standards.x.max())

    def u_at(self, x: Array) -> Array:
        design = self.design(x)
        return np.asarray(np.sqrt(np.einsum("...i,ij,...j", design, self.covariance, design)))

    @property
    def half_range(self) -> float:
        low, high = self.span
        return ((high - low) / 2 if self.has_intercept else max(-low, high)) or 1.0

    @cached_property
    def bracket(self) -> tuple[float, float] | None:
        """The range in which it can be read backwards; None if it turns among the standards."""
        low, high = self.span
        reach, edge = SPANS_BEYOND * 2 * self.half_range, 1e-9 * self.half_range
        if self.is_flat or any(low + edge < x < high - edge for x in self.limits):
            return None
        return (
            max([low - reach, *(x for x in self.limits if x <= low + edge)]),
            min([high + reach, *(x for x in self.limits if x >= high - edge)]),
        )

    def read_back(self, y: Array) -> Array:
        """The x at which the curve has the value y; NaN where there is none."""
        if self.bracket is None:
            return np.full(y.shape, np.nan)
        return bracketed_roots(lambda x, target: self.at(x) - target, self.bracket, [y])

    def add_inverse(
        self, graph: GraphBuilder, coefficients: Sequence[int], y: int, at: Location
    ) -> int:
        residual = GraphBuilder()
        x, response, *inner = (residual.variable() for _ in range(2 + len(coefficients)))
        residual.apply("subtract", self.add_to(residual, inner, x, at), response, location=at)
        assert self.bracket
        return graph.solve(residual, [y, *coefficients], self.bracket, at, self.span)

    def reading_variance(self, x: Array, y: Array) -> Array:
        return self.variance * self.mean_weight * self.weighting.variance(x, y)

    def response_u(self, mean: Array, count: Array) -> Array:
        """u of the mean of `count` responses of a sample: s/√(m·w0)."""
        x = self.read_back(mean)
        return np.where(np.isnan(x), np.nan, np.sqrt(self.reading_variance(x, mean) / count))


def check_levels(standards: Standards, parameters: int, is_determined: bool, fewer: str) -> None:
    x = standards.x
    if not is_determined or (standards.u_y is None and len(x) <= parameters):
        fix = f"use at least {parameters + 1} levels, or {fewer}"
        if is_determined:
            fix += "; or state the responses' standard uncertainty as 'u_y'"
        raise Refusal(
            "bad-calibration",
            f"too few levels: {len(x)} readings at {len(np.unique(x))} levels cannot give "
            f"{parameters} coefficients and the scatter about them",
            fix,
            key="x",
        )


def normalised(covariance: Array, variances: Array) -> tuple[Array, Array, float]:
    """The covariance and the weights, scaled to a mean weight of 1; and that mean."""
    mean_weight = float((1 / variances).mean())
    return covariance * mean_weight, 1 / variances / mean_weight, mean_weight


def least_squares(design: Array, y: Array, weights: Array) -> tuple[Array, Array, Array]:
    """The coefficients, (XᵀWX)⁻¹ and the residuals."""
    root = np.sqrt(weights)
    q, r = np.linalg.qr(design * root[:, None])
    if not np.isfinite(r).all() or not np.linalg.cond(r) < 1e12:
        message = "the levels lie too close together, or weigh too unevenly, to fix the curve"
        raise Refusal("bad-calibration", message, "spread them out, or lower 'degree'", key="x")
    inverse = np.linalg.inv(r)
    coefficients = inverse @ (q.T @ (y * root))
    coefficients += inverse @ (q.T @ ((y - design @ coefficients) * root))  # one refinement
    residuals = y - design @ coefficients
    if np.abs(residuals).max() <= 4e-15 * np.abs(y).max():
        residuals = np.zeros_like(y)  # an exact fit: there is no scatter to test
    return coefficients, inverse @ inverse.T, residuals
