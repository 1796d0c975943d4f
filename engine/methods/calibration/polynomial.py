"""Least-squares polynomials, solved by QR in a scaled variable to keep their digits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial

from engine.methods.calibration.fit import Fit, check_levels, least_squares, normalised
from engine.methods.calibration.standards import Standards
from engine.methods.calibration.weights import weighting
from engine.model.graph.builder import GraphBuilder
from engine.support.arrays import Array, Indices
from engine.support.problems import Location, Refusal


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
class Polynomial(Fit):
    basis: Basis

    def at(self, x: Array) -> Array:
        return np.asarray((self.basis.design(x) * self.coefficients).sum(axis=-1))

    def design(self, x: Array) -> Array:
        return self.basis.design(x)

    def linearised(self, part: Indices) -> tuple[Array, Array]:
        x = self.standards.x[part]
        return Basis.over(x, self.basis.powers[-1], self.has_intercept).design(x), self.standards.y[
            part
        ]

    def add_to(self, graph: GraphBuilder, coefficients: Sequence[int], x: int, at: Location) -> int:
        """Horner's scheme in the fit's own scaled variable."""
        z = graph.rescale(graph.rescale(x, 1, -self.basis.centre), 1 / self.basis.scale)
        total = coefficients[-1]
        for coefficient in reversed(coefficients[:-1]):
            product = graph.apply("multiply", total, z, location=at)
            total = graph.apply("add", product, coefficient, location=at)
        return total if self.has_intercept else graph.apply("multiply", total, z, location=at)

    def add_inverse(
        self, graph: GraphBuilder, coefficients: Sequence[int], y: int, at: Location
    ) -> int:
        if self.slope is None:
            return super().add_inverse(graph, coefficients, y, at)
        if self.has_intercept:
            y = graph.apply("subtract", y, coefficients[0], location=at)
        z = graph.apply("divide", y, coefficients[-1], location=at)
        return graph.rescale(z, self.basis.scale, self.basis.centre)

    def read_back(self, y: Array) -> Array:
        if self.slope is None or self.bracket is None:
            return super().read_back(y)
        offset = self.coefficients[0] if self.has_intercept else 0.0
        return self.basis.centre + self.basis.scale * (y - offset) / float(self.coefficients[-1])

    @property
    def parameters(self) -> dict[str, Array]:
        change = self.basis.to_powers_of_x()
        return {f"b{power}": change[power] for power in self.basis.powers}

    @property
    def slope(self) -> float | None:
        return (
            float(self.coefficients[-1]) / self.basis.scale if self.basis.powers[-1] == 1 else None
        )

    @property
    def has_intercept(self) -> bool:
        return 0 in self.basis.powers

    @property
    def is_flat(self) -> bool:
        rise = np.abs(self.coefficients[np.array(self.basis.powers) > 0]).max()
        return bool(rise <= 1e-13 * np.abs(self.standards.y).max())

    @cached_property
    def limits(self) -> list[float]:
        series = np.zeros(self.basis.powers[-1] + 1)
        series[list(self.basis.powers)] = self.coefficients
        slope = polynomial.polytrim(polynomial.polyder(series), 1e-13 * np.abs(series[1:]).max())
        roots = [root.real for root in polynomial.polyroots(slope).tolist() if not root.imag]
        return [self.basis.centre + self.basis.scale * root for root in roots]


def fit_polynomial(standards: Standards, degree: int, intercept: bool, scheme: str) -> Polynomial:
    x, y = standards.x, standards.y
    basis = Basis.over(x, degree, intercept)
    check_levels(standards, len(basis.powers), basis.is_determined_by(x), "a lower 'degree'")
    scatter, variances = weighting(scheme, standards)
    coefficients, covariance, residuals = least_squares(basis.design(x), y, 1 / variances)
    if standards.u_x is not None:
        coefficients, covariance, residuals, variances = _both_variables(
            basis, standards.x, y, standards.u_x**2, variances, coefficients
        )
    covariance, weights, mean = normalised(covariance, variances)
    return Polynomial(standards, scatter, coefficients, covariance, weights, mean, residuals, basis)


def _both_variables(
    basis: Basis, x: Array, y: Array, var_x: Array, var_y: Array, coefficients: Array
) -> tuple[Array, Array, Array, Array]:
    """Gauss–Newton for the generalised distance regression (after ISO/TS 28037)."""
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
