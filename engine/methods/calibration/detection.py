"""Capability of detection (ISO 11843-2) and of quantification, for a line or a logistic curve."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.methods.calibration.fit import Fit
from engine.methods.calibration.nonlinear import LOGISTIC, Nonlinear
from engine.support.language import phrase
from engine.support.statistics import student

_ERROR_RATE = 0.05  # α and β
_QUANTIFICATION = 10  # IUPAC's k_Q (Currie 1995)


@dataclass(frozen=True)
class Detection:
    """The critical value and the limits of detection and quantification, in the unit of x."""

    critical_value: float
    detection_limit: float | None  # None where the scatter grows too fast for a limit to exist.
    quantification_limit: float | None
    definition: str = phrase(
        "ISO 11843-2 with α = β = 5 % and one reading of the sample; "
        "quantification at ten standard deviations (IUPAC)"
    )


def detection(fit: Fit) -> Detection | None:
    """The limits of a straight line or a logistic curve, or None for any other curve.

    The result is also None if the curve is flat, x is uncertain, or the scatter at x = 0 is unknown
    or zero.
    """
    is_logistic = isinstance(fit, Nonlinear) and fit.model.text == LOGISTIC
    if not (fit.slope or is_logistic) or fit.standards.u_x is not None or fit.is_flat:
        return None
    zero, end = np.zeros(1), np.array(fit.span[1:])

    def reach(multiple: float, x: float) -> float:
        """The x whose response is `multiple` standard deviations from the blank's.

        The scatter of a reading is taken at `x`.
        """
        variance = fit.reading_variance(zero + x, fit.at(zero + x)) + fit.u_at(zero) ** 2
        rise = multiple * math.sqrt(variance[0])
        if fit.slope:
            return rise / abs(fit.slope)
        return float(fit.read_back(fit.at(zero) + rise * np.sign(fit.at(end) - fit.at(zero)))[0])

    def fixed_point(multiple: float) -> float | None:
        centre = abs(sum(fit.span)) / 2 if fit.has_intercept else 0.0
        x = 0.0
        for _ in range(500):
            x, previous = reach(multiple, x), x
            if not x < 1e3 * fit.half_range + centre:
                break
            if math.isclose(x, previous, rel_tol=1e-12):
                return x
        return None

    t = float(student.quantile(1 - _ERROR_RATE, fit.dof))
    if not reach(t, 0) > 0:
        return None
    delta = 2 * t if math.isinf(fit.dof) else float(special.nctdtrinc(fit.dof, _ERROR_RATE, t))
    return Detection(reach(t, 0), fixed_point(delta), fixed_point(_QUANTIFICATION))
