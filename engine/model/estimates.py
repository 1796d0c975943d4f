"""Each variable's estimate, u and dof, for any number of rows (GUM 4.2 and 4.3).

An array here holds one number for each row, or a single number for all of them.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Array
from engine.distributions import POSITIVE, Shape, half_width_divisor
from engine.model.findings import Findings, at_row
from engine.model.parts import Component, JointGroup, MeasurementModel, Variable
from engine.problems import Location, Problem
from engine.statistics import student


@dataclass
class Override:
    """Numbers that replace a variable's own, row by row."""

    value: Array | None = None
    u: Array | None = None
    dof: Array | None = None
    readings: Array | None = None  # a row's readings across; NaN where it has fewer
    components: dict[int, Array] = field(default_factory=dict)
    relative: set[int | None] = field(default_factory=set)  # components, or None for u


@dataclass(frozen=True)
class Source:
    """An elementary source of uncertainty."""

    component: Component
    u: Array
    dof: Array
    parameter: Array
    is_joint: bool

    def shape(self, row: int) -> Shape:
        dof = at_row(self.dof, row)
        name = self.component.distribution or ("t" if math.isfinite(dof) else "normal")
        return Shape(name, dof if name == "t" else at_row(self.parameter, row))


@dataclass(frozen=True)
class Estimate:
    value: Array
    sources: tuple[Source, ...]
    u: Array
    dof: Array


@dataclass(frozen=True)
class Joint:
    """A joint group's covariance, as a factor F (rows × members × members) with V = F Fᵀ."""

    variables: tuple[int, ...]
    factor: Array
    dof: Array


@dataclass(frozen=True)
class Estimates:
    rows: int
    variables: tuple[Estimate, ...]
    joint: tuple[Joint, ...]


def estimate(
    model: MeasurementModel, overrides: Mapping[int, Override], findings: Findings
) -> Estimates:
    members = {member for group in model.joint for member in group.members}
    with np.errstate(all="ignore"):
        variables = tuple(
            _variable(
                variable,
                overrides.get(index, Override()),
                [(index, position) in members for position in range(len(variable.components))],
                findings,
            )
            for index, variable in enumerate(model.variables)
        )
        joint = tuple(_joint(model, group, variables, overrides, findings) for group in model.joint)
    return Estimates(findings.rows, variables, joint)


def combine(sources: Iterable[Source]) -> tuple[Array, Array]:
    """u and dof of independent sources: quadrature, and Welch–Satterthwaite (GUM G.4.1)."""
    parts = list(sources)
    if len(parts) == 1:
        return parts[0].u, parts[0].dof
    u = np.zeros(1)
    for source in parts:
        u = np.hypot(u, source.u)
    with np.errstate(all="ignore"):
        inverse = sum(((source.u / u) ** 4 / source.dof for source in parts), np.zeros(1))
        return u, np.where(inverse > 0, 1 / inverse, np.inf)


def matrix_root(correlation: Array) -> Array:
    """The symmetric square root. Unlike Cholesky's factor, it exists at r = ±1 too."""
    eigenvalues, vectors = np.linalg.eigh(correlation)
    noise = 4 * np.finfo(float).eps * correlation.shape[-1] * eigenvalues[..., -1:]
    roots = np.sqrt(np.where(eigenvalues > noise, eigenvalues, 0.0))
    return np.asarray((vectors * roots[..., None, :]) @ np.swapaxes(vectors, -1, -2))


def _variable(
    variable: Variable, override: Override, is_joint: list[bool], findings: Findings
) -> Estimate:
    value = np.array([variable.value])
    if override.value is not None:
        value = override.value
    elif override.readings is not None:
        value = _mean(override.readings)
    if override.relative:
        findings.add(value == 0, _share_of_zero(variable, variable.location))
        override = _made_absolute(override, np.abs(value))
    sources = [
        _source(variable, position, value, override, is_joint[position], findings)
        for position in range(len(variable.components))
    ]
    u, dof = combine(sources)
    if override.u is not None:
        # Scaling the components alike keeps the input's shape and its dof.
        shares = [np.where(u > 0, part.u / u, part is sources[0]) for part in sources]
        sources = [
            replace(part, u=share * override.u) for part, share in zip(sources, shares, strict=True)
        ]
    if override.dof is not None and len(sources) > 1:
        whole = Component(variable.name, "u", variable.location)
        sources = [Source(whole, combine(sources)[0], override.dof, np.zeros(1), False)]
    if override.u is not None or override.dof is not None:
        u, dof = combine(sources)
    if override.u is None:
        _check_scatter(variable, override, u, findings)
    sources = [_with_skew(source, variable, value, findings) for source in sources]
    return Estimate(value, tuple(sources), u, dof)


def _made_absolute(override: Override, size: Array) -> Override:
    def scaled(key: int | None, u: Array) -> Array:
        return u * size if key in override.relative else u

    components = {position: scaled(position, u) for position, u in override.components.items()}
    u = None if override.u is None else scaled(None, override.u)
    return replace(override, u=u, components=components)


def _share_of_zero(variable: Variable, location: Location) -> Problem:
    message = f"the uncertainty of {variable.name} is a share of its value, which is zero"
    return location.error("ambiguous-amount", message, "state it as an amount in the input's unit")


def _check_scatter(variable: Variable, override: Override, u: Array, findings: Findings) -> None:
    given = override.readings is not None
    if variable.components and all(
        not part.scatter and (part.readings or (given and takes_readings(part, variable)))
        for part in variable.components
    ):
        message = f"the readings of {variable.name} are all equal, which gives u = 0"
        fix = "add the display's 'resolution' as a second component"
        place = variable.components[0].location
        findings.add(u == 0, place.warning("no-scatter", message, fix))


def _source(
    variable: Variable,
    position: int,
    value: Array,
    override: Override,
    is_joint: bool,
    findings: Findings,
) -> Source:
    component = variable.components[position]
    size, dof = component.amount.at(value), np.array([component.dof])
    is_replaced = override.u is not None and len(variable.components) == 1
    is_replaced = is_replaced or position in override.components
    if component.amount.share and not component.amount.absolute and not is_replaced:
        findings.add(value == 0, _share_of_zero(variable, component.location))
    if component.middle is not None and not is_replaced:
        _check_middle(variable, component, value, findings)
    count = np.array([float(component.n or len(component.readings) or 1)])
    if override.readings is not None and takes_readings(component, variable):
        size, count, dof = _from_readings(variable, component, override.readings, size, findings)
    if override.dof is not None and len(variable.components) == 1:
        dof = override.dof
    parameter = np.array([component.beta])
    if component.scatter:
        u = _scatter(variable, component, value, count, findings)
    elif component.statement == "U":
        u = size / (component.k or student.coverage_factor(component.probability or 0, dof))
    elif component.statement in ("half_width", "limits", "resolution"):
        u = size / half_width_divisor(component.distribution or "rectangular", component.beta)
    else:
        u = size / np.sqrt(count)
    if component.distribution == "curvilinear-trapezoid":
        u, parameter = _curvilinear(component, u, value, findings)
    return Source(component, override.components.get(position, u), dof, parameter, is_joint)


def takes_readings(component: Component, variable: Variable) -> bool:
    """Whether a row's readings belong to this component."""
    has_series = any(other.readings for other in variable.components)
    return bool(component.readings) if has_series else component.statement == "s"


def _from_readings(
    variable: Variable, component: Component, readings: Array, size: Array, findings: Findings
) -> tuple[Array, Array, Array]:
    """s, the number averaged, and the dof, from each row's readings."""
    count = np.isfinite(readings).sum(axis=1).astype(float)
    keeps_s = component.scatter is not None or (component.is_pooled and not component.readings)
    fewest = 1 if keeps_s else 2
    message = f"{variable.name} needs at least {fewest} reading{'s' * (fewest > 1)}"
    findings.add(count < fewest, component.location.error("bad-value", message, "fill them in"))
    if keeps_s:
        return size, count, np.array([component.dof])
    s = np.sqrt((_deviations(readings) ** 2).sum(axis=1) / (count - 1))
    averaged = np.array([float(component.n or 1)]) if component.is_pooled else count
    return s, averaged, count - 1


def _scatter(
    variable: Variable, component: Component, mean: Array, count: Array, findings: Findings
) -> Array:
    assert component.scatter
    u = component.scatter(mean, count)
    findings.add(
        ~np.isfinite(u) & np.isfinite(mean),
        lambda row: component.location.error(
            "bad-calibration",
            f"{variable.name} cannot be read at a mean response of {at_row(mean, row):.6g}: the "
            "curve does not reach it, or its weight needs an x or a y above zero",
            "measure the sample within the range of the standards, or choose other 'weights'",
        ),
    )
    return u


def _curvilinear(
    component: Component, u: Array, value: Array, findings: Findings
) -> tuple[Array, Array]:
    """u, and d/a, from u² = a²/3 + d²/9 (JCGM 101 6.4.3.3)."""
    d = component.inexactness.at(value)
    if component.statement in ("half_width", "limits"):
        u = np.hypot(u, d / 3)
    ratio = np.where(d > 0, d / np.sqrt(3 * u**2 - d**2 / 3), 0.0)
    message, fix = "'d' is larger than the half-width", "give d as the half-width's own inexactness"
    findings.add(~(ratio <= 1 + 1e-12), component.location.error("bad-value", message, fix))
    return u, np.minimum(ratio, 1)


def _with_skew(source: Source, variable: Variable, value: Array, findings: Findings) -> Source:
    name = source.component.distribution
    if name not in POSITIVE:
        return source
    message = f"a {name} distribution needs a positive value, and {variable.name} has none"
    fix = "give a value above zero, or choose another distribution"
    findings.add(value <= 0, source.component.location.error("bad-value", message, fix))
    return replace(source, parameter=source.u / value)


def _check_middle(
    variable: Variable, component: Component, value: Array, findings: Findings
) -> None:
    middle = component.middle or 0.0
    findings.add(
        np.abs(value - middle) > 1e-9 * component.amount.absolute + 1e-15 * abs(middle),
        lambda row: component.location.error(
            "bad-value",
            f"the value of {variable.name}, {at_row(value, row):.12g}, is not the middle of its "
            f"limits, {middle:.12g}",
            "leave the value out, or state 'half_width' in place of 'limits'",
        ),
    )


def _joint(
    model: MeasurementModel,
    group: JointGroup,
    estimates: tuple[Estimate, ...],
    overrides: Mapping[int, Override],
    findings: Findings,
) -> Joint:
    sources = [estimates[index].sources[position] for index, position in group.members]
    variables = tuple(index for index, _ in group.members)
    correlation = group.correlation
    if correlation is None:  # from the readings, GUM 5.2.3
        given = [overrides.get(index, Override()).readings for index in variables]
        series = np.stack(
            [
                np.array([source.component.readings]) if readings is None else readings
                for source, readings in zip(sources, given, strict=True)
            ],
            axis=1,
        )
        present = np.isfinite(series)
        findings.add(
            (present != present[:, :1]).any(axis=(1, 2)),
            model.variables[variables[0]].location.error(
                "bad-correlation",
                "simultaneous readings are not in complete sets",
                "give each of these inputs a reading in every set",
            ),
        )
        deviations = _deviations(series)
        directions = np.nan_to_num(deviations / np.linalg.norm(deviations, axis=2, keepdims=True))
        correlation = directions @ np.swapaxes(directions, 1, 2)
        correlation[:, range(len(sources)), range(len(sources))] = 1
    u = np.stack(np.broadcast_arrays(*(source.u for source in sources)), axis=1)
    return Joint(variables, u[:, :, None] * matrix_root(correlation), sources[0].dof)


def _mean(readings: Array) -> Array:
    return np.asarray(np.nansum(readings, axis=-1) / np.isfinite(readings).sum(axis=-1))


def _deviations(readings: Array) -> Array:
    # Taking one reading off first makes equal readings give exactly zero.
    shifted = readings - np.fmax.reduce(readings, axis=-1, keepdims=True)
    return np.nan_to_num(shifted - _mean(shifted)[..., None])
