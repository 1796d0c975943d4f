"""A fit as it is reported: its parameters, diagnostics and warnings."""

import math
from dataclasses import dataclass, field

import numpy as np

from engine.methods.calibration import diagnostics
from engine.methods.calibration.detection import Detection, detection
from engine.methods.calibration.diagnostics import Anova, Outcome
from engine.methods.calibration.fit import Fit
from engine.methods.calibration.nonlinear import Nonlinear
from engine.methods.calibration.polynomial import Polynomial
from engine.methods.calibration.standards import Excluded
from engine.methods.calibration.weights import PowerLaw
from engine.support.problems import Location, Problem
from engine.support.result_fields import ReportOnly, Section

_POOR_FIT = 0.01


@dataclass(frozen=True)
class BackCalculated:
    x: float
    n: int
    mean: float
    read_back: float | None
    error: float | None
    relative_error: float | None


@dataclass(frozen=True)
class Parameter:
    value: float
    u: float


@dataclass(frozen=True, kw_only=True)
class CalibrationResult:
    description: ReportOnly[str]
    x_unit: str
    y_unit: str
    weights: str
    n: int
    dof: float
    residual_sd: float | None
    chi_squared: Section[float] = None
    coefficients: tuple[float, ...]
    u: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...]
    model: Section[str] = None
    origin: Section[str] = None
    parameters: dict[str, Parameter]
    excluded: tuple[Excluded, ...]
    stragglers: Section[tuple[Excluded, ...]] = None
    variance_function: Section[PowerLaw] = None
    anova: Section[Anova] = None
    tests: dict[str, Outcome]
    standards: tuple[BackCalculated, ...]
    detection: Section[Detection] = None
    fit: ReportOnly[Fit] = field(repr=False, compare=False)


def summarise(fit: Fit, x_unit: str, y_unit: str, description: str) -> CalibrationResult:
    if isinstance(fit, Polynomial):
        to_reported = fit.basis.to_powers_of_x()
    else:
        to_reported = np.identity(len(fit.coefficients))
    covariance = to_reported @ fit.covariance @ to_reported.T
    tests = diagnostics.assumption_tests(fit)
    if fit.is_absolute:
        tests["chi_squared"] = diagnostics.chi_squared_test(fit)
    return CalibrationResult(
        description=description,
        x_unit=x_unit,
        y_unit=y_unit,
        weights=fit.weighting.scheme,
        n=len(fit.residuals),
        dof=fit.dof,
        residual_sd=math.sqrt(fit.residual_ss / fit.residual_dof) if fit.residual_dof else None,
        chi_squared=fit.residual_ss * fit.mean_weight if fit.is_absolute else None,
        coefficients=tuple((to_reported @ fit.coefficients).tolist()),
        u=tuple(np.sqrt(np.diag(covariance)).tolist()),
        covariance=tuple(map(tuple, ((covariance + covariance.T) / 2).tolist())),
        model=fit.model.text if isinstance(fit, Nonlinear) else None,
        parameters={
            name: Parameter(
                float(row @ fit.coefficients), math.sqrt(abs(float(row @ fit.covariance @ row)))
            )
            for name, row in fit.parameters.items()
        },
        excluded=fit.standards.excluded,
        stragglers=fit.standards.stragglers,
        variance_function=fit.weighting.power_law,
        anova=diagnostics.anova(fit) if fit.standards.u_x is None else None,
        tests=tests,
        standards=_back_calculated(fit),
        detection=detection(fit),
        fit=fit,
    )


def cautions(name: str, result: CalibrationResult, place: Location) -> list[Problem]:
    found = []
    levels = result.fit.standards.levels()
    emptied = [level.x for level in levels if not level.is_intact and not level.variance]
    if not result.fit.is_absolute and (emptied or not result.residual_sd):
        message = f"the readings of {name} lie exactly on the curve, which gives u = 0"
        if result.residual_sd:
            message = f"Grubbs's test left only equal readings at x = {emptied[0]:g} of {name}"
        fix = "record more digits, or state 'u_y'; screening needs readings that differ"
        found.append(place.warning("no-scatter", message, fix))
    chances = [
        p
        for test in ("goldfeld_quandt", "cochran", "bartlett", "levene")
        if (p := result.tests[test].p) is not None
    ]
    # Four tests at 5 % each would warn of one good calibration in six.
    if result.weights == "none" and chances and min(chances) < diagnostics.ALPHA / len(chances):
        message = f"the scatter of {name} changes with the level (p = {min(chances):.2g}), so an "
        message += "unweighted fit overstates u at one end and understates it at the other"
        fix = "set 'weights: power-law' (or 'replicates', or '1/x^2' without replicates)"
        found.append(place.warning("heteroscedastic", message, fix))
    chi_squared = result.tests.get("chi_squared")
    lack_of_fit = result.anova.p_lack_of_fit if result.anova else None
    p = chi_squared.p if chi_squared else lack_of_fit
    if p is not None and p < _POOR_FIT:
        message = f"the standards of {name} lie farther from the curve than their scatter explains"
        fix = "check the standards and their uncertainties, narrow the range, or raise 'degree'"
        found.append(place.warning("poor-fit", f"{message} (p = {p:.2g})", fix))
    return found


def _back_calculated(fit: Fit) -> tuple[BackCalculated, ...]:
    levels = fit.standards.levels()
    found = fit.read_back(np.array([level.mean for level in levels])).tolist()
    rows = []
    for level, x in zip(levels, found, strict=True):
        error = None if math.isnan(x) else x - level.x
        relative = error / level.x if error is not None and level.x else None
        read_back = None if error is None else x
        rows.append(BackCalculated(level.x, len(level.y), level.mean, read_back, error, relative))
    return tuple(rows)
