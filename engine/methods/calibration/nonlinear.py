"""A curve of any equation, fitted by SciPy's trust region with the exact Jacobian."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.methods.calibration.fit import (
    SPANS_BEYOND,
    Fit,
    check_levels,
    least_squares,
    normalised,
)
from engine.methods.calibration.standards import Standards
from engine.methods.calibration.weights import weighting
from engine.model.graph.builder import GraphBuilder
from engine.model.graph.derivatives import differentiate
from engine.model.graph.steps import Step, evaluate
from engine.support.arrays import Array, Indices
from engine.support.problems import Location, Refusal
from engine.support.statistics.roots import bracketed_roots

LOGISTIC = "d + (a - d) / (1 + (x/c)^b)"
_MOST_EVALUATIONS = 2000
_WORST_CONDITION = 1e8  # of the Jacobian, with columns of one length


@dataclass(frozen=True)
class CurveModel:
    text: str
    names: tuple[str, ...]
    steps: tuple[Step, ...]  # whose variables are x, and then the parameters

    def value(self, x: Array, b: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._values(x, b)[-1], np.shape(x))

    def gradient(self, x: Array, b: Array) -> Array:
        """The derivatives by x and each parameter, on the last axis. At 0 they may be limits."""
        found = self._gradient(np.ravel(x), b)
        if not np.isfinite(found).all():
            near = self._gradient(np.where(np.ravel(x) == 0, 1e-100, np.ravel(x)), b)
            found = np.where(np.isfinite(found), found, near)
        return found.T.reshape(*np.shape(x), len(b) + 1)

    def _values(self, x: Array, b: Array) -> list[Array]:
        return evaluate(self.steps, lambda index: np.asarray(b[index - 1]) if index else x)

    def _gradient(self, x: Array, b: Array) -> Array:
        """Takes one variable at a time, so that a slope with no value spoils no other."""
        with np.errstate(all="ignore"):
            values = self._values(x, b)
            slopes = (
                differentiate(self.steps, values, {i: np.ones(1)})[-1] for i in range(len(b) + 1)
            )
            return np.array([np.broadcast_to(0.0 if s is None else s, x.shape) for s in slopes])


@dataclass(frozen=True)
class Nonlinear(Fit):
    model: CurveModel

    def at(self, x: Array) -> Array:
        return self.model.value(x, self.coefficients)

    def design(self, x: Array) -> Array:
        return self.model.gradient(x, self.coefficients)[..., 1:]

    def linearised(self, part: Indices) -> tuple[Array, Array]:
        return _unit_columns(self.design(self.standards.x[part]))[0], self.residuals[part]

    def add_to(self, graph: GraphBuilder, coefficients: Sequence[int], x: int, at: Location) -> int:
        return graph.inline(self.model.steps, [x, *coefficients])[-1]

    @property
    def parameters(self) -> dict[str, Array]:
        return dict(zip(self.model.names, np.identity(len(self.coefficients)), strict=True))

    @cached_property
    def slope(self) -> float | None:
        slopes = self._slopes(np.linspace(*self.span, 17))
        is_line = len(self.coefficients) <= 2 and np.ptp(slopes) <= 1e-13 * np.abs(slopes).max()
        return float(slopes[0]) if is_line else None

    @cached_property
    def has_intercept(self) -> bool:
        design, ones = _unit_columns(self.design(self.standards.x))[0], np.ones(len(self.residuals))
        return bool(np.abs(least_squares(design, ones, ones)[2]).max() < 1e-9)

    @property
    def is_flat(self) -> bool:
        return bool(np.ptp(self.at(self.standards.x)) <= 1e-13 * np.abs(self.standards.y).max())

    @cached_property
    def limits(self) -> list[float]:
        (low, high), near = self.span, np.geomspace(1e-9, 1, 200)
        beyond = 2 * SPANS_BEYOND * self.half_range * near
        parts = (
            np.linspace(low, high, 1001),
            self.standards.x,
            low - beyond,
            high + beyond,
            low * near,
        )
        x = np.unique(np.concatenate([*parts, [0.0]]))
        y, sign = self.at(x), np.sign(self._slopes(x))
        is_known = np.isfinite(y)
        ends = np.r_[x[1:][~is_known[:-1] & is_known[1:]], x[:-1][is_known[:-1] & ~is_known[1:]]]
        flips = np.flatnonzero(sign[:-1] * sign[1:] < 0)
        turns = bracketed_roots(self._slopes, (x[flips], x[flips + 1]), [])
        poles = np.flatnonzero(
            (sign[:-1] == sign[1:]) & (np.diff(y) * sign[1:] < -1e-9 * np.abs(y[1:]))
        )
        stops = np.r_[
            ends, x[sign == 0], x[poles], x[poles + 1], np.where(np.isnan(turns), x[flips], turns)
        ]
        return [float(stop) for stop in stops]

    def _slopes(self, x: Array) -> Array:
        return self.model.gradient(x, self.coefficients)[..., 0]


def fit_model(
    standards: Standards, model: CurveModel, start: Array | None, scheme: str
) -> Nonlinear:
    """With no `start`, the model is the logistic one."""
    x, y, count = standards.x, standards.y, len(model.names)
    check_levels(standards, count, len(np.unique(x)) >= count, "fewer parameters")
    scatter, variances = weighting(scheme, standards)
    found, failures = [], []
    for guess in _logistic_starts(standards) if start is None else [start]:
        for scaling in ("jac", 1.0):
            try:
                found.append(_solved(model, x, y, variances, guess, scaling, start is None))
            except Refusal as refusal:
                failures.append(refusal)
    if not found:
        raise failures[0]
    b, covariance, residuals = min(found, key=lambda own: float((own[2] ** 2 / variances).sum()))
    covariance, weights, mean = normalised(covariance, variances)
    return Nonlinear(standards, scatter, b, covariance, weights, mean, residuals, model)


def _solved(
    model: CurveModel,
    x: Array,
    y: Array,
    variances: Array,
    start: Array,
    scaling: Any,
    is_logistic: bool,
) -> tuple[Array, Array, Array]:
    """The parameters, (JᵀWJ)⁻¹ and the residuals."""
    from scipy import optimize

    root = (variances.min() / variances) ** 0.5 / (np.abs(y).max() or 1.0)
    if not np.isfinite(model.value(x, start) + model.gradient(x, start)[:, 1:].sum(axis=1)).all():
        message = "the model has no value, or no slope, at 'start' for one of the standards"
        raise Refusal("bad-calibration", message, "change 'start', or check the model", key="start")
    b = start
    with suppress(ValueError, np.linalg.LinAlgError):  # a Jacobian with no value is judged below
        solve: Any = optimize.least_squares
        b = solve(
            lambda b: (model.value(x, b) - y) * root,
            start,
            lambda b: model.gradient(x, b)[:, 1:] * root[:, None],
            x_scale=scaling,
            ftol=1e-15,
            xtol=1e-15,
            gtol=1e-15,
            max_nfev=_MOST_EVALUATIONS,
        ).x
    if is_logistic and b[1] < 0:  # the same curve, with its asymptotes swapped
        b = np.array([b[3], -b[1], b[2], b[0]])
    residuals = y - model.value(x, b)
    design, lengths = _unit_columns(model.gradient(x, b)[:, 1:])
    fix = "check that the standards reach both plateaus" if is_logistic else "try another 'start'"
    if not np.isfinite(design).all() or not np.linalg.cond(design) < _WORST_CONDITION:
        message = "where the fit ends, the standards cannot tell its parameters apart"
        raise Refusal("bad-calibration", message, f"{fix}, or use fewer parameters", key="model")
    step, covariance, rest = least_squares(design, residuals, 1 / variances)
    noise = 1e-12 * np.abs(y).max()
    # At a minimum, one more Gauss–Newton step explains nothing of what is left.
    if np.abs(residuals - rest).max() > 1e-4 * np.abs(rest).max() + 1e3 * noise:
        raise Refusal("bad-calibration", "the fit does not converge", fix, key="model")
    b = b + step / lengths
    residuals = y - model.value(x, b)
    residuals = residuals if np.abs(residuals).max() > noise / 100 else np.zeros_like(y)
    return b, covariance / np.outer(lengths, lengths), residuals


def _unit_columns(design: Array) -> tuple[Array, Array]:
    lengths = np.linalg.norm(design, axis=0)
    return design / np.where(lengths > 0, lengths, 1.0), lengths


def _logistic_starts(standards: Standards) -> Iterator[Array]:
    levels = standards.levels()
    if levels[0].x < 0:
        raise Refusal(
            "bad-calibration", "4PL needs x of zero or more", "give x, not its logarithm", "x"
        )
    a, d = levels[0].mean, levels[-1].mean
    middle = min(levels[1:], key=lambda level: abs(level.mean - (a + d) / 2))
    for b in (1.0, 2.5):
        yield np.array([a, b, middle.x, d + (d - a) / 10])
