"""Warnings that the first-order result may mislead, found without Monte Carlo."""

from functools import cache, partial

import numpy as np

from engine.methods.gum.law import root_sum_of_squares
from engine.methods.gum.linearisation import Linearisation
from engine.model.findings import Findings
from engine.model.graph.derivatives import live_rows, local_partial
from engine.model.graph.steps import Step, evaluate, needed
from engine.model.parts import Quantity
from engine.notation.operations import OPERATIONS
from engine.support.arrays import Array, Mask
from engine.support.problems import Problem

_NEAR = 3.0  # A kink within this many standard uncertainties is warned of.
_NOTICEABLE = 0.05  # A relative change in u above this is warned of.
_SMOOTH = ("add", "subtract", "multiply", "divide")
_PROBES = (1, -1, 2, -2)  # How far the model is tried from the estimates, in u.
_CROSS_CHECK = "report the interval that the cross-check advises; --monte-carlo runs it"


class LinearityCheck:
    def __init__(self, linearisation: Linearisation, findings: Findings) -> None:
        self.linearisation = linearisation
        self.findings = findings
        self._probes: list[list[Array]] = []

    def check(
        self, measurand: Quantity, u: Array, u_higher: Array, noise: Array, order: int
    ) -> Mask:
        """Warn where the measurand is not linear, and return those rows.

        `u` is of first order, and `u_higher` includes the higher-order terms.
        """
        if self._is_plane(measurand):
            return np.zeros(self.linearisation.rows, bool)
        warned = self._kinks(measurand)
        if order == 1:
            moved = ~(np.abs(u_higher - u) <= _NOTICEABLE * u + noise)
            # A tip has no series, and the warning of a kink has covered it.
            moved &= np.isfinite(u_higher) | ~warned
            self.findings.add(moved, partial(_nonlinear, measurand, u, u_higher))
            warned = warned | moved
        # x³ at 0 has no term in GUM 5.1.2 either; only stepping away from it shows the spread.
        strays = self._departure(measurand) > np.fmax(u, u_higher) + noise
        message = f"within two u of the estimates, {measurand.name} moves far more than its "
        message += "sensitivity coefficients say"
        problem = measurand.location.warning("nonlinear", message, _CROSS_CHECK)
        self.findings.add(strays & ~warned, problem)
        return np.asarray(warned | strays)

    def _is_plane(self, measurand: Quantity) -> bool:
        """Whether it is linear by its very form, as a weighted mean with exact weights is."""
        linearisation = self.linearisation
        steps = linearisation.model.steps
        return not any(
            linearisation.is_curved(index)
            or steps[index].is_choice
            or steps[index].operation not in OPERATIONS
            for index in needed(steps, [measurand.step])
            if steps[index].arguments
        )

    def _kinks(self, measurand: Quantity) -> Mask:
        linearisation = self.linearisation
        warned, steps = np.zeros(linearisation.rows, bool), linearisation.model.steps
        live_in = cache(partial(live_rows, steps, linearisation.values, [measurand.step]))
        for index in reversed(needed(steps, [measurand.step])):
            step = steps[index]
            if not step.location or step.operation in _SMOOTH:
                continue
            kind, near = self._nearness(step)
            if near.any():
                live = live_in()
                message = f"the estimates lie within {_NEAR:g} u of a {kind} in the equation, "
                message += f"which the budget of {measurand.name} does not show"
                problem = step.location.warning("non-smooth", message, _CROSS_CHECK)
                self.findings.add(near & live[index], problem)
                warned |= near & live[index]
        return warned

    def _nearness(self, step: Step) -> tuple[str, Mask]:
        kink = OPERATIONS[step.operation].kink if step.operation in OPERATIONS else None
        if step.table:
            x = self.linearisation.value(step.arguments[0])
            near = step.table.is_bent(x, self._reach(step, 0))
            return "kink" if step.table.is_linear else "step", near
        if kink:
            values = [self.linearisation.value(argument) for argument in step.arguments]
            return kink.kind, kink.is_near(values, partial(self._reach, step))
        return "kink", self._is_tip(step)

    def _is_tip(self, step: Step) -> Mask:
        """The rows in which a step has an infinite slope by a first argument that varies.

        An example is the tip of sqrt(x² + y²) at 0, where the argument has no slope of its own.
        """
        operation = OPERATIONS.get(step.operation)
        if not operation or operation.is_linear:
            return np.zeros(1, bool)
        slope = local_partial(step, (0,), self.linearisation.values)
        varies = step.arguments[0] in self.linearisation.varying
        return np.isinf(slope) if varies and slope is not None else np.zeros(1, bool)

    def _reach(self, user: Step, position: int) -> Array:
        """How far an argument moves within 3 u. Curvature counts, as in a² at 0."""
        step = user.arguments[position]
        curved = np.fmax.reduce(np.abs(self._off_tangent(step)[2:]), initial=0.0)
        u = root_sum_of_squares(self.linearisation.rough_loadings(step))
        return np.asarray(_NEAR * u + (_NEAR / 2) ** 2 * curved)

    def _departure(self, measurand: Quantity) -> Array:
        """How far the model leaves its tangent plane.

        This is the larger of half the departure at 1 u, and the odd part of the departure at 2 u.

        The even part is left out at 2 u, as harmless curvature in many inputs adds up there.
        """
        near, opposite, far, far_opposite = self._off_tangent(measurand.step)
        return np.fmax(np.fmax(np.abs(near), np.abs(opposite)), np.abs(far - far_opposite)) / 2

    def _off_tangent(self, step: int) -> list[Array]:
        """A step's departures from its tangent at about +1, −1, +2 and −2 u from the estimates."""
        value, slope = self.linearisation.value(step), self.linearisation.along_probe(step)
        pairs = zip(_PROBES, self._probed(), strict=True)
        return [values[step] - value - size * slope for size, values in pairs]

    def _probed(self) -> list[list[Array]]:
        linearisation = self.linearisation
        for size in () if self._probes else _PROBES:
            moves = linearisation.covariance.deviations(size * linearisation.probe[:, None])
            moved = [estimate.value for estimate in linearisation.estimates.variables]
            for index, column in linearisation.covariance.column.items():
                moved[index] = moved[index] + moves[column]
            self._probes.append(evaluate(linearisation.model.steps, moved.__getitem__))
        return self._probes


def _nonlinear(measurand: Quantity, u: Array, u_higher: Array, row: int) -> Problem:
    effect = "are too large for the series to hold"
    if np.isfinite(u_higher[row]):
        effect = f"move its u from {u[row]:.3g} to {u_higher[row]:.3g}"
    is_modest = abs(u_higher[row] - u[row]) < 0.25 * u[row] or u[row] == 0 < u_higher[row] < np.inf
    fix = _CROSS_CHECK
    if is_modest:
        fix += "; or set 'order: 2'"
    return measurand.location.warning(
        "nonlinear",
        f"{measurand.name} is not linear over the spread of its inputs: the higher-order terms "
        f"{effect}",
        fix,
    )
