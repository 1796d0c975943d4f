"""Applying the law of propagation to a model: its budgets, with their errors and warnings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.methods.gum import law
from engine.methods.gum.coverage import Coverage
from engine.methods.gum.curvature import curvature, largest_spread, rounding_error
from engine.methods.gum.domain import check_domain
from engine.methods.gum.linearisation import Linearisation
from engine.methods.gum.linearity import LinearityCheck
from engine.model.estimates import Estimates
from engine.model.findings import Findings, at_row
from engine.model.graph.steps import needed
from engine.model.parts import CorrelatedGroup, Input, MeasurementModel, Quantity
from engine.support.arrays import Array, Mask
from engine.support.problems import Problem, listing

_MOST_NOISE = 0.1  # The largest rounding error, as a share of u, that passes without a warning.


@dataclass(frozen=True)
class Combined:
    """A quantity's estimate, standard uncertainty and degrees of freedom."""

    value: Array
    u: Array
    dof: Array
    u_first_order: Array
    terms: Sequence[law.Terms] = ()


@dataclass(frozen=True)
class Budget:
    result: Combined
    k: Array
    probability: Array
    inputs: list[Input]
    sensitivities: Array  # inputs × rows
    contributions: Array
    # A bound on the value's rounding error. It is zero where the error is too near u to allow for.
    rounding_error: Array
    is_nonlinear: Mask
    is_imprecise: Mask

    @property
    def expanded(self) -> Array:
        return self.k * self.result.u


class Propagation:
    """Every measurand's budget. Errors and warnings go to `findings`, row by row."""

    def __init__(
        self,
        model: MeasurementModel,
        estimates: Estimates,
        coverage: Coverage,
        order: int,
        findings: Findings,
    ) -> None:
        self.model, self.order, self._findings = model, order, findings
        own = (item.step for item in model.quantities if item.role != "imported")
        self._used = set(needed(model.steps, own))
        with np.errstate(all="ignore"):
            self.point = Linearisation(model, estimates, order)
            check_domain(self.point, findings)
            self.inputs = {item.name: self._input(item) for item in model.inputs}
            self._linearity = LinearityCheck(self.point, findings)
            self.budgets = {item.name: self._budget(item, coverage) for item in model.measurands}

    def intermediate(self, quantity: Quantity) -> Combined:
        with np.errstate(all="ignore"):
            first = self._first_order(quantity.step)
            return first if self.order == 1 else self._second_order(quantity, first)

    def correlation(self, first: Quantity, second: Quantity) -> Array:
        """The correlation coefficient of two measurands, or zero where either has u = 0.

        It is the covariance of GUM H.2.3, equation (H.9), divided by both u.
        """
        with np.errstate(all="ignore"):
            a, b = (1 / self.budgets[item.name].result.u for item in (first, second))
            r = (a * self.point.loadings(first.step) * b * self.point.loadings(second.step)).sum(0)
            if self.order == 2:  # cov(a, b) = (var(a + b) − var(a − b))/4
                plus, minus = (
                    law.higher_order_variance(
                        curvature(self.point, {first.step: a, second.step: sign * b})
                    )
                    for sign in (1, -1)
                )
                r += (plus - minus) / 4
            return np.where(np.isfinite(a * b), np.clip(r, -1, 1), 0.0)

    def _first_order(self, step: int) -> Combined:
        terms = law.terms_of(self.point.gradient(step), self.point.covariance)
        u = law.combined_uncertainty(terms)
        return Combined(self.point.value(step), u, law.effective_dof(terms, u), u, terms)

    def _higher_order_u(self, step: int, u: Array) -> Array:
        scale = np.where(u > 0, u, 1.0)  # Scaling keeps the squares within range.
        extra = law.higher_order_variance(curvature(self.point, {step: 1 / scale}))
        return scale * np.sqrt((u / scale) ** 2 + extra)

    def _second_order(self, quantity: Quantity, first: Combined) -> Combined:
        u = self._higher_order_u(quantity.step, first.u)
        message = f"with 'order: 2' the variance of {quantity.name} is negative or infinite: the "
        message += "series does not hold over the spread of the inputs"
        self._refuse(~np.isfinite(u), quantity, message, "remove 'order: 2' and use Monte Carlo")
        return replace(first, u=u)

    def _input(self, item: Input) -> Combined:
        if item.variable is not None:
            estimate = self.point.estimates.variables[item.variable]
            return Combined(estimate.value, estimate.u, estimate.dof, estimate.u)
        if item.reading and item.step in self._used:
            low, high = item.reading.span
            x, margin = self.point.value(item.reading.x), 1e-12 * (high - low)
            outside = (x < low - margin) | (x > high + margin)
            self._findings.add(outside, partial(_extrapolation, item, x))
        return self._first_order(item.step)

    def _budget(self, measurand: Quantity, coverage: Coverage) -> Budget:
        result = self._first_order(measurand.step)
        for term in result.terms:
            self._warn_of_merged_dof(measurand, term)
        if self.order == 2:
            result = self._second_order(measurand, result)
        u_higher = result.u if self.order == 2 else self._higher_order_u(measurand.step, result.u)
        used = set(needed(self.model.steps, [measurand.step]))
        inputs = [item for item in self.model.inputs if item.step in used]
        sensitivities = self.point.sensitivities(measurand.step, inputs)
        contributions = sensitivities.copy()
        for row, item in zip(contributions, inputs, strict=True):
            row *= self.inputs[item.name].u
        # Terms that cancel also leave behind the rounding error of their contributions.
        noise = rounding_error(self.point, measurand.step) + 1e-14 * np.abs(contributions).sum(0)
        is_nonlinear = self._linearity.check(
            measurand, result.u_first_order, u_higher, 10 * noise, self.order
        )
        is_imprecise = self._checked_precision(measurand, result.u, noise)
        noise = np.where(is_imprecise, 0.0, noise)
        k = coverage.factor(result.dof)
        unusable = ~np.isfinite(np.abs(result.value) + k * result.u) | ~(k < 1e100)
        message = f"the uncertainty of {measurand.name} is too large to compute with"
        self._refuse(unusable, measurand, message, "check the inputs' uncertainties and their dof")
        probability = coverage.probability_at(result.dof)
        return Budget(
            result,
            k,
            probability,
            inputs,
            sensitivities,
            contributions,
            noise,
            is_nonlinear,
            is_imprecise,
        )

    def _checked_precision(self, measurand: Quantity, u: Array, noise: Array) -> Mask:
        is_near: Mask = (u > 0) & (noise > _MOST_NOISE * u)
        if is_near.any():
            # Where terms cancel exactly, u is only rounding error. That does no harm, unless the
            # value is mostly rounding error too.
            size = np.abs(self.point.value(measurand.step))
            is_lost = (size > 0) & (size < 100 * noise)
            is_near &= is_lost | (u > 1e-12 * largest_spread(self.point, measurand.step))
        problem = measurand.location.warning(
            "precision",
            f"the u of {measurand.name} is so small beside the numbers in its equation that "
            "their 16 digits barely resolve it",
            "state the inputs as deviations from their nominal values",
        )
        self._findings.add(is_near, problem)
        return is_near

    def _refuse(self, rows: Mask, quantity: Quantity, message: str, fix: str) -> None:
        if rows.any():
            problem = quantity.location.error("not-finite", message, fix)
            self._findings.add(rows & ~self._findings.failed(), problem)

    def _warn_of_merged_dof(self, measurand: Quantity, term: law.Terms) -> None:
        group = term.group and term.group.definition
        if isinstance(group, CorrelatedGroup) and len(term.members) > 1:
            names = listing(self.model.variables[index].name for index in group.variables)
            message = f"Welch–Satterthwaite does not hold for the correlated inputs {names}, so in "
            message += f"{measurand.name} they count as one term with the smallest of their dof"
            fix = "if they come from readings taken together, list them under 'simultaneous'"
            problem = group.location.warning("correlated-dof", message, fix)
            self._findings.add(term.rows & np.isfinite(term.dof), problem)


def _extrapolation(item: Input, x: Array, row: int) -> Problem:
    assert item.reading
    low, high = item.reading.span
    return item.location.warning(
        "extrapolation",
        f"{item.name} is read at x = {at_row(x, row):.6g}, outside the standards' range of "
        f"{low:.6g} to {high:.6g}",
        "extend the curve with a point beyond it; a sample may also be brought within the range",
    )
