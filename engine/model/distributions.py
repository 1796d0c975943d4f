"""The shapes of JCGM 101 6.4, and the lognormal.

Each has mean 0 and variance 1, except that Student's t has scale 1.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.support.arrays import Array
from engine.support.statistics import student

BOUNDED = ("rectangular", "triangular", "arcsine", "trapezoidal", "curvilinear-trapezoid")
POSITIVE = ("lognormal", "gamma")

_ROOT_2, _ROOT_3 = math.sqrt(2), math.sqrt(3)


def half_width_divisor(name: str, parameter: float = 0.0) -> float:
    """The ratio a/u of a bounded shape. `parameter` is beta, or d/a (JCGM 101 6.4.2 to 6.4.6)."""
    return {
        "rectangular": _ROOT_3,
        "triangular": math.sqrt(6),
        "arcsine": _ROOT_2,
        "trapezoidal": math.sqrt(6 / (1 + parameter**2)),
        "curvilinear-trapezoid": 3 / math.sqrt(3 + parameter**2),
    }[name]


@dataclass(frozen=True)
class Shape:
    name: str
    # The parameter is the dof for t, beta for trapezoidal, d/a for curvilinear-trapezoid, and
    # u/value for lognormal and gamma.
    parameter: float = 0.0

    @property
    def is_normal(self) -> bool:
        return self.name == "normal" or (self.name == "t" and math.isinf(self.parameter))

    @property
    def has_variance(self) -> bool:
        return self.name != "t" or self.parameter > 2

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        if self.is_normal:
            return generator.standard_normal(size)
        p, uniform = self.parameter, generator.uniform
        match self.name:
            case "t":
                return generator.standard_t(p, size)
            case "rectangular":
                return uniform(-_ROOT_3, _ROOT_3, size)
            case "triangular" | "trapezoidal":  # the sum of two rectangles, 6.4.4.4
                a = half_width_divisor("trapezoidal", p)
                wide, narrow = a * (1 + p) / 2, a * (1 - p) / 2
                return uniform(-wide, wide, size) + uniform(-narrow, narrow, size)
            case "curvilinear-trapezoid":  # 6.4.3.4
                a = half_width_divisor(self.name, p)
                return uniform(a - p * a, a + p * a, size) * uniform(-1, 1, size)
            case "arcsine":
                return _ROOT_2 * np.sin(uniform(-math.pi / 2, math.pi / 2, size))
            case "lognormal":
                return self.quantiles(generator.standard_normal(size))
            case "gamma":
                return (generator.standard_gamma(p**-2, size) - p**-2) * p
        return generator.standard_exponential(size) - 1

    def quantiles(self, z: Array) -> Array:
        """The values at the probabilities that the standard normal has at `z`."""
        if self.is_normal:
            return z
        p = self.parameter
        tail = special.ndtr(-np.abs(z))  # The smaller tail keeps its precision.
        match self.name:
            case "lognormal":
                variance = math.log1p(p**2)
                return np.expm1(math.sqrt(variance) * z - variance / 2) / p
            case "gamma":
                low, high = special.gammaincinv(p**-2, tail), special.gammainccinv(p**-2, tail)
                return (np.where(z < 0, low, high) - p**-2) * p
            case "exponential":
                return np.asarray(-special.log_ndtr(-z) - 1)
        return np.asarray(np.sign(z) * self._symmetric_quantile(tail))

    def _symmetric_quantile(self, tail: Array) -> Array:
        """The x ≥ 0 that has the probability `tail` above it."""
        p = self.parameter
        if self.name == "t":
            return -student.quantile(tail, p)
        a = half_width_divisor(self.name, p)
        if self.name == "arcsine":
            return a * np.cos(math.pi * tail)
        if self.name == "rectangular" or (self.name == "curvilinear-trapezoid" and p == 0):
            return a * (1 - 2 * tail)
        if self.name == "curvilinear-trapezoid":
            x = np.linspace(1 + p, 1e-12, 20_001)
            edge = np.maximum(x, 1 - p)
            above = (1 + p - edge - x * np.log((1 + p) / edge)) / (4 * p)
            return a * np.interp(tail, above, x)
        on_slope = 1 - np.sqrt(2 * tail * (1 - p**2))
        return a * np.where(on_slope > p, on_slope, (0.5 - tail) * (1 + p))
