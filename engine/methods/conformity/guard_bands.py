"""The width of each rule's guard bands, on arrays of results."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from engine.methods.conformity.global_risk import global_risks
from engine.methods.conformity.requirement import Measured, Requirement
from engine.model.findings import Findings
from engine.support.arrays import Array
from engine.support.problems import Refusal
from engine.support.statistics import student
from engine.support.statistics.interpolation import interpolated
from engine.support.statistics.roots import bracketed_roots


def guard_bands(
    requirement: Requirement, limits: tuple[Array, Array], measured: Measured, findings: Findings
) -> tuple[Array, Array]:
    """The guard bands' widths at the lower and the upper limit.

    A width is NaN where none meets the rule.
    """
    half, expanded = (limits[1] - limits[0]) / 2, measured.expanded
    if requirement.guard_band:
        below, above = (band.at(measured.value, measured.known) for band in requirement.guard_band)
        message, fix = "the guard band is negative, or has no value", "check its formula"
        is_bad = ~((below >= 0) & (above >= 0)) & ~findings.failed()
        findings.add(is_bad, requirement.location.error("bad-conformity", message, fix))
        return below, above
    if requirement.rule == "simple":
        band = np.zeros_like(expanded)
    elif requirement.rule == "rss":
        band = half - np.sqrt(half**2 - expanded**2)
    elif requirement.rule == "dobbert":
        band = expanded * np.maximum(0, 1.04 - np.exp(0.38 * np.log(half / expanded) - 0.54))
    elif requirement.guard_factor is not None:
        band = requirement.guard_factor * measured.u
    elif requirement.risk is not None:
        band = _band_for_risk(requirement, requirement.risk, half, measured.u, measured.dof)
    elif requirement.consumer_risk is not None:
        band = _bands_for_consumer_risk(requirement, limits, measured, findings)
    else:
        band = expanded
    return band, band


def _band_for_risk(
    requirement: Requirement, risk: float, half: Array, u: Array, dof: Array
) -> Array:
    """The band (JCGM 106 8.3) at whose edge the specific risk (9.3.2) is `risk`."""
    one_tail = -student.quantile(risk, dof)
    if np.isinf(half).all():
        return one_tail * u
    sign = requirement.inwards

    def excess(band: Array, width: Array, dof: Array) -> Array:
        return student.cdf(-band, dof) + sign * student.cdf(sign * band - width, dof) - risk

    width = 2 * half / u
    if sign > 0:
        widest = np.minimum(width / 2, 1 - student.quantile(risk / 2, dof))
    else:
        widest = one_tail + 1
    band = bracketed_roots(excess, (np.zeros_like(u), widest), (width, dof)) * u
    # There is no root if even the middle is too risky to accept, or if even the limit is safe to
    # reject.
    return np.where(u > 0, band if sign > 0 else np.nan_to_num(band), 0.0)


def _bands_for_consumer_risk(
    requirement: Requirement, limits: tuple[Array, Array], measured: Measured, findings: Findings
) -> Array:
    band = np.full(findings.rows, np.nan)
    *keys, u = np.broadcast_arrays(*limits, measured.dof, measured.u, band)[:-1]
    usable = np.flatnonzero((keys[0] < keys[1]) & ~np.isnan(keys[2]) & np.isfinite(u))
    groups, which = np.unique(np.array(keys)[:, usable], axis=1, return_inverse=True)
    for group, (lower, upper, dof) in enumerate(groups.T.tolist()):
        rows = usable[which.ravel() == group]
        solve = partial(
            _band_for_consumer_risk, replace(requirement, lower=lower, upper=upper), dof=dof
        )
        band[rows] = interpolated(solve, u[rows])
        for row in rows[np.isnan(band[rows])].tolist():
            try:
                band[row] = solve(float(u[row]))
            except Refusal as refusal:
                findings.add(np.arange(findings.rows) == row, refusal.at(requirement.location))
    return band


@lru_cache(maxsize=1024)
def _band_for_consumer_risk(requirement: Requirement, u: float, dof: float) -> float:
    """The band that brings the global consumer's risk to its target (JCGM 106 9.5.4)."""
    from scipy.optimize import brentq

    process, target, sign = requirement.process, requirement.consumer_risk, requirement.inwards
    assert process
    assert target
    tolerance = requirement.lower, requirement.upper

    def excess(band: float) -> float:
        low, high = tolerance[0] + sign * band, tolerance[1] - sign * band
        acceptance = (low, high) if low < high else None
        return sign * (global_risks(process, tolerance, acceptance, u, dof)[0] - target)

    if excess(0) <= 0:
        if sign > 0:
            return 0.0  # the target is met without a band
        raise _unreachable("is exceeded even with no guard band", "use 'rule: guarded-acceptance'")
    for doubling in range(60):
        widest = max(u, 1e-6 * process.sd) * 2.0**doubling
        if excess(widest) <= 0:
            return float(brentq(excess, 0, widest, xtol=1e-12 * widest))
    raise _unreachable("is more than the share of the process outside the limits", "lower it")


def _unreachable(cause: str, fix: str) -> Refusal:
    return Refusal("bad-conformity", f"the target 'consumer_risk' {cause}", fix, "consumer_risk")
