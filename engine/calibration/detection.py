"""Capability of detection (ISO 11843-2) and of quantification, for a straight line."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.calibration.fit import Fit
from engine.language import phrase
from engine.statistics import student

_ERROR_RATE = 0.05  # α and β
_QUANTIFICATION = 10  # IUPAC's k_Q (Currie 1995)


@dataclass(frozen=True)
class Detection:
    """In the unit of x."""

    critical_value: float
    detection_limit: float | None  # None where the scatter grows too fast for there to be one
    quantification_limit: float | None
    definition: str = phrase(
        "ISO 11843-2 with α = β = 5 % and one reading of the sample; "
        "quantification at ten standard deviations (IUPAC)"
    )


def detection(fit: Fit) -> Detection | None:
    """None unless the fit is a line whose scatter is known at x = 0."""
    if fit.basis.powers[-1] != 1 or fit.standards.u_x is not None or fit.is_flat:
        return None
    slope = abs(float(fit.coefficients[-1])) / fit.basis.scale
    zero = np.zeros(1)

    def spread(x: float) -> float:
        """Of a sample's response less the blank's, in the unit of x."""
        relative = fit.weighting.variance(zero + x, fit.at(zero + x))
        return (
            math.sqrt((fit.variance * fit.mean_weight * relative + fit.u_at(zero) ** 2)[0]) / slope
        )

    def fixed_point(multiple: float) -> float | None:
        x = 0.0
        for _ in range(500):
            x, previous = multiple * spread(x), x
            if not x < 1e3 * fit.basis.scale + abs(fit.basis.centre):
                break
            if math.isclose(x, previous, rel_tol=1e-12):
                return x
        return None

    if not spread(0) > 0:
        return None
    t = float(student.quantile(1 - _ERROR_RATE, fit.dof))
    delta = 2 * t if math.isinf(fit.dof) else float(special.nctdtrinc(fit.dof, _ERROR_RATE, t))
    return Detection(t * spread(0), fixed_point(delta), fixed_point(_QUANTIFICATION))
