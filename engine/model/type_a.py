"""Statements that come from repeated readings (GUM 4.2)."""

import math
import statistics
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from engine.model.findings import at_row
from engine.model.statement import Rows, Statement
from engine.notation.grammar.amount import Amount
from engine.support.arrays import Array


@dataclass(frozen=True)
class Observed(Statement):
    """A statement that holds its readings. A batch's row may replace them with its own."""

    readings: tuple[float, ...]

    @property
    def value(self) -> float:
        return statistics.fmean(self.readings) if self.readings else math.nan

    def series(self, rows: Rows) -> Array:
        return np.array([self.readings or (math.nan,)]) if rows.readings is None else rows.readings


@dataclass(frozen=True)
class Readings(Observed):
    """Repeated readings, whose mean has u = s/√n (4.2.3) with n − 1 dof (4.2.6)."""

    # The number of readings in the value, if it is a mean of other readings than these.
    averaged: int | None = None

    @property
    def s(self) -> float:
        return statistics.stdev(self.readings)

    def evaluate(self, rows: Rows) -> tuple[Array, Array]:
        s, n = _scatter(self.series(rows), rows)
        return s / np.sqrt(self.averaged or n), n - 1

    def divisor(self, rows: Rows) -> Array:
        return np.asarray(np.sqrt(self.averaged or np.isfinite(self.series(rows)).sum(axis=1)))


@dataclass(frozen=True)
class PooledReadings(Observed):
    """Readings whose mean has u = s/√n, with an s and its dof from earlier work (4.2.4)."""

    s: Amount
    dof: float

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        return rows.size(self.s) / np.sqrt(_count(self.series(rows), 1, rows)), self.dof

    def divisor(self, rows: Rows) -> Array:
        return np.asarray(np.sqrt(np.isfinite(self.series(rows)).sum(axis=1)))


@dataclass(frozen=True)
class StandardDeviation(Statement):
    """A stated s, which gives u = s/√n and may be pooled from other readings (4.2.4)."""

    s: Amount
    n: int
    dof: float
    is_pooled: bool

    def evaluate(self, rows: Rows) -> tuple[Array, Array | float]:
        if rows.readings is None or self.is_pooled:
            n = self.n if rows.readings is None else _count(rows.readings, 1, rows)
            return rows.size(self.s) / np.sqrt(n), self.dof
        s, n = _scatter(rows.readings, rows)
        return s / np.sqrt(n), n - 1

    def divisor(self, rows: Rows) -> Array:
        n = self.n if rows.readings is None else np.isfinite(rows.readings).sum(axis=1)
        return np.asarray(np.sqrt(n))


class ReadableCurve(Protocol):
    @property
    def dof(self) -> float: ...

    def read_back(self, y: Array) -> Array: ...

    def response_u(self, mean: Array, count: Array) -> Array: ...


@dataclass(frozen=True)
class Responses(Observed):
    """A sample's responses. Unless their u is stated, they scatter as the curve's standards do."""

    curve: ReadableCurve
    stated: Amount | None = None
    is_ratio: bool = False  # Whether the responses are ratios to an internal standard.

    def evaluate(self, rows: Rows) -> tuple[Array, float]:
        mean, count = rows.value, _count(self.series(rows), 1, rows)
        if self.stated:
            u = np.where(np.isnan(self.curve.read_back(mean)), np.nan, self.stated.at(mean))
        else:
            u = self.curve.response_u(mean, count)
        rows.findings.add(
            ~np.isfinite(u) & np.isfinite(mean),
            lambda row: rows.location.error(
                "bad-calibration",
                f"{rows.name} cannot be read at a mean response of {at_row(mean, row):.6g}: the "
                "curve does not reach it, or its weight needs an x or a y above zero",
                "measure the sample within the range of the standards, or choose other 'weights'",
            ),
        )
        return u, self.curve.dof


def cosines(vectors: Array) -> Array:
    """The cosines between each pair of `vectors`, an array of rows × vectors × parts.

    For vectors from `deviations`, these are the correlation coefficients of 5.2.3.
    """
    directions = vectors / np.maximum(np.linalg.norm(vectors, axis=2, keepdims=True), 1e-300)
    found: Array = directions @ np.swapaxes(directions, 1, 2)
    found[:, range(found.shape[1]), range(found.shape[1])] = 1
    return found


def _count(readings: Array, fewest: int, rows: Rows) -> Array:
    count: Array = np.isfinite(readings).sum(axis=1).astype(float)
    noun = "readings" if fewest > 1 else "reading"
    message = f"{rows.name} needs at least {fewest} {noun}"
    rows.refuse(count < fewest, message, "fill them in")
    return count


def _scatter(readings: Array, rows: Rows) -> tuple[Array, Array]:
    """The experimental standard deviation s (4.2.2), and n."""
    n = _count(readings, 2, rows)
    return np.sqrt((deviations(readings) ** 2).sum(axis=1) / (n - 1)), n


def mean_of(readings: Array) -> Array:
    return np.asarray(np.nansum(readings, axis=-1) / np.isfinite(readings).sum(axis=-1))


def deviations(readings: Array) -> Array:
    # Taking one reading off first makes equal readings give exactly zero.
    shifted = readings - np.fmax.reduce(readings, axis=-1, keepdims=True)
    return np.nan_to_num(shifted - mean_of(shifted)[..., None])
