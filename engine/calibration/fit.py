"""Least-squares polynomials, solved by QR in a scaled variable to keep their digits."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial

from engine.arrays import Array
from engine.calibration.standards import Standards
from engine.calibration.weights import Weighting, weighting
from engine.problems import Refusal
from engine.statistics.roots import bracketed_roots

_SPANS_BEYOND = 10  # how far outside its standards a curve may be read backwards


@dataclass(frozen=True)
class Basis:
    """Powers of z = (x − centre)/scale, which lies within ±1 for the standards."""

    powers: tuple[int, ...]
    centre: float
    scale: float

    @staticmethod
    def over(x: Array, degree: int, intercept: bool) -> "Basis":
        centre = float(x.min() + x.max()) / 2 if intercept else 0.0
        scale = float(np.abs(x - centre).max()) or 1.0
        return Basis(tuple(range(0 if intercept else 1, degree + 1)), centre, scale)

    def design(self, x: Array) -> Array:
        return np.asarray(((x - self.centre) / self.scale)[..., None] ** np.array(self.powers))

    def slopes(self, x: Array) -> Array:
        powers = np.array(self.powers)
        z = ((x - self.centre) / self.scale)[..., None]
        return np.asarray(powers * z ** np.maximum(powers - 1, 0) / self.scale)

    def is_determined_by(self, x: Array) -> bool:
        return len(np.unique(x if 0 in self.powers else x[x != 0])) >= len(self.powers)

    def to_powers_of_x(self) -> Array:
        matrix = np.zeros((self.powers[-1] + 1, len(self.powers)))
        for column, power in enumerate(self.powers):
            line = [-self.centre / self.scale, 1 / self.scale]
            matrix[: power + 1, column] = polynomial.polypow(line, power)
        return matrix


@dataclass(frozen=True)
class Fit:
    standards: Standards
    basis: Basis
    weighting: Weighting
    coefficients: Array  # in the basis
    unit_covariance: Array  # of the coefficients, if a reading of weight 1 had variance 1
    weights: Array  # of each reading, with a mean of 1
    mean_weight: float  # what they were divided by
    residuals: Array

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
        """Of a reading of weight 1."""
        return 1 / self.mean_weight if self.is_absolute else self.residual_ss / self.residual_dof

    @property
    def covariance(self) -> Array:
        return self.variance * self.unit_covariance

    @property
    def span(self) -> tuple[float, float]:
        return float(self.standards.x.min()), float(self.standards.x.max())

    @property
    def is_flat(self) -> bool:
        rise = np.abs(self.coefficients[np.array(self.basis.powers) > 0]).max()
        return bool(rise <= 1e-13 * np.abs(self.standards.y).max())

    def at(self, x: Array) -> Array:
        return np.asarray((self.basis.design(x) * self.coefficients).sum(axis=-1))

    def u_at(self, x: Array) -> Array:
        design = self.basis.design(x)
        return np.asarray(np.sqrt(np.einsum("...i,ij,...j", design, self.covariance, design)))

    @cached_property
    def turning_points(self) -> list[float]:
        series = np.zeros(self.basis.powers[-1] + 1)
        series[list(self.basis.powers)] = self.coefficients
        slope = polynomial.polytrim(polynomial.polyder(series), 1e-13 * np.abs(series[1:]).max())
        roots = [root.real for root in polynomial.polyroots(slope).tolist() if not root.imag]
        return [self.basis.centre + self.basis.scale * root for root in roots]

    @cached_property
    def bracket(self) -> tuple[float, float] | None:
        """Where the curve can be read backwards; None if it turns among the standards."""
        low, high = self.span
        reach, edge = _SPANS_BEYOND * 2 * self.basis.scale, 1e-9 * self.basis.scale
        if self.is_flat or any(low + edge < x < high - edge for x in self.turning_points):
            return None
        return (
            max([low - reach, *(x for x in self.turning_points if x <= low + edge)]),
            min([high + reach, *(x for x in self.turning_points if x >= high - edge)]),
        )

    def read_back(self, y: Array) -> Array:
        """The x at which the curve has the value y; NaN where there is none."""
        if self.bracket is None:
            return np.full(y.shape, np.nan)
        if self.basis.powers[-1] == 1:
            offset = self.coefficients[0] if 0 in self.basis.powers else 0.0
            slope = float(self.coefficients[-1])
            return self.basis.centre + self.basis.scale * (y - offset) / slope
        return bracketed_roots(lambda x, target: self.at(x) - target, self.bracket, [y])

    def response_u(self, mean: Array, count: Array) -> Array:
        """u of the mean of `count` responses of a sample: s/√(m·w0)."""
        x = self.read_back(mean)
        variance = self.variance * self.mean_weight * self.weighting.variance(x, mean)
        return np.where(np.isnan(x), np.nan, np.sqrt(variance / count))


def fit(standards: Standards, degree: int, intercept: bool, scheme: str) -> Fit:
    x, y = standards.x, standards.y
    basis = Basis.over(x, degree, intercept)
    parameters = len(basis.powers)
    if not basis.is_determined_by(x) or (standards.u_y is None and len(x) <= parameters):
        raise Refusal(
            "bad-calibration",
            f"too few levels: {len(x)} readings at {len(np.unique(x))} levels cannot give "
            f"{parameters} coefficients and the scatter about them",
            f"use at least {parameters + 1} levels, or a lower 'degree'",
            key="x",
        )
    scatter, variances = weighting(scheme, standards)
    coefficients, covariance, residuals = least_squares(basis.design(x), y, 1 / variances)
    if standards.u_x is not None:
        coefficients, covariance, residuals, variances = _both_variables(
            basis, standards.x, y, standards.u_x**2, variances, coefficients
        )
    mean_weight = float((1 / variances).mean())
    weights = 1 / variances / mean_weight
    covariance = covariance * mean_weight
    return Fit(standards, basis, scatter, coefficients, covariance, weights, mean_weight, residuals)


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


def _both_variables(
    basis: Basis, x: Array, y: Array, var_x: Array, var_y: Array, coefficients: Array
) -> tuple[Array, Array, Array, Array]:
    """Gauss–Newton for the generalised distance regression of ISO/TS 28037 clause 7."""
    true_x = x
    for _ in range(1000):
        slope = basis.slopes(true_x) @ coefficients
        variances = var_y + slope**2 * var_x
        previous, previous_x = coefficients, true_x
        coefficients, covariance, residuals = least_squares(
            basis.design(true_x), y - slope * (x - true_x), 1 / variances
        )
        true_x = x + var_x * slope * residuals / variances
        change = max(
            np.abs(coefficients - previous).max() / (np.abs(coefficients).max() or 1.0),
            np.abs(true_x - previous_x).max() / np.abs(x).max(),
        )
        if change <= 1e-13:
            return coefficients, covariance, residuals, variances
    message = "the fit with errors in both variables does not converge"
    raise Refusal("bad-calibration", message, "check 'u_x' against the levels' spacing", key="u_x")
