"""Each variable's estimate, u and dof, for any number of rows (GUM 4.2 and 4.3).

An array here holds one number for each row, or a single number for all of them.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import repeat
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from engine.model.distributions import Shape
from engine.model.findings import Findings, at_row
from engine.model.graph.steps import evaluate
from engine.model.override import UNCHANGED, Override
from engine.model.parts import Component, CorrelatedGroup, JointGroup, MeasurementModel, Variable
from engine.model.shared_gain import signed_parts
from engine.model.statement import Distribution, Rows
from engine.model.type_a import Readings, Responses, cosines, deviations
from engine.model.values import values_of
from engine.notation.grammar.amount import ELEMENT, Known
from engine.support.arrays import Array


@dataclass(frozen=True)
class Source:
    """An elementary source of uncertainty."""

    component: Component
    u: Array
    dof: Array
    is_joint: bool
    parameter: ArrayLike = 0.0  # The parameter of the source's shape.
    offset: ArrayLike = 0.0  # The mean of the source's distribution minus the estimate.
    divisor: ArrayLike = math.nan  # NaN where a row's own u replaces the statement

    def shape(self, row: int) -> Shape:
        dof = at_row(self.dof, row)
        name = self.component.distribution.name or ("t" if math.isfinite(dof) else "normal")
        return Shape(name, dof if name == "t" else at_row(self.parameter, row))


@dataclass(frozen=True)
class Estimate:
    value: Array
    sources: tuple[Source, ...]
    u: Array
    dof: Array


@dataclass(frozen=True)
class Group:
    """Sources that depend on each other. The first axis of each matrix runs over the rows."""

    definition: JointGroup | CorrelatedGroup
    variables: tuple[int, ...]
    u: Array  # members × rows; negative where one error moves a member the other way
    dof: Array
    correlation: Array

    @cached_property
    def root(self) -> Array:
        return matrix_root(self.correlation)

    @property
    def is_one_error(self) -> bool:
        return isinstance(self.definition, JointGroup) and self.definition.is_one_error

    def mixed(self, parts: Array) -> Array:
        """The product √R·parts, where R is the correlation matrix.

        Terms that cancel give exactly zero, so that a − b at r = 1 has u = 0.
        """

        def times(matrix: Array, vectors: Array) -> Array:
            if len(matrix) == 1:
                return np.asarray(matrix[0] @ vectors)
            return np.asarray(np.einsum("rij,jr->ir", matrix, vectors))

        if self.is_one_error:  # Each entry of √R is 1/√n, which a long list need not write out.
            total, size = (
                own.sum(axis=0) / math.sqrt(len(parts)) for own in (parts, np.abs(parts))
            )
        else:
            total, size = times(self.root, parts), times(np.abs(self.root), np.abs(parts))
        mixed = np.where(np.abs(total) < 1e-14 * size, 0.0, total)
        return np.broadcast_to(mixed, (len(parts), mixed.shape[-1]))


@dataclass(frozen=True)
class Estimates:
    rows: int
    variables: tuple[Estimate, ...]
    joint: tuple[Group, ...]
    correlated: tuple[Group, ...]


def estimate(
    model: MeasurementModel, overrides: Mapping[int, Override], findings: Findings
) -> Estimates:
    members = {member for group in model.joint for member in group.members}
    given = [overrides.get(index, UNCHANGED) for index in range(len(model.variables))]
    # The steps are evaluated lazily, because only a formula needs their values.
    steps = cache(lambda: evaluate(model.steps, values.__getitem__))

    def known(places: Sequence[int], key: Hashable) -> Array:
        """`places` are those in their list of the variables at hand. Several stand in for rows."""
        if key == ELEMENT:
            return np.array(places)
        if listed := model.listed_formulas.get(key):
            return np.hstack([steps()[listed[place]] for place in places])
        return steps()[model.step_of(key)]

    def known_to(index: int) -> Known:
        element = model.variables[index].element
        return partial(known, [element[1] if element else 0])

    def estimate_of(index: int, rows: Rows) -> Estimate:
        variable = model.variables[index]
        is_joint = [(index, position) in members for position in range(len(variable.components))]
        parts = [signed.get((index, position)) for position in range(len(is_joint))]
        return _variable(variable, given[index], is_joint, parts, rows)

    def rows_of(index: int) -> Rows:
        own = model.variables[index]
        name, is_element = own.name, own.element is not None
        return Rows(
            name, values[index], own.location, findings, known_to(index), may_be_zero=is_element
        )

    def whole_list(indices: Sequence[int]) -> dict[int, Estimate]:
        """The elements are evaluated at once, as a batch's rows are, unless one has a problem."""
        if findings.rows > 1 or not unlike.isdisjoint(indices):
            return {}
        own, value = Findings(len(indices)), np.concatenate([values[index] for index in indices])
        seen = partial(known, range(len(indices)))
        found = estimate_of(
            indices[0], replace(rows_of(indices[0]), value=value, findings=own, known=seen)
        )
        return {} if any(own.kinds()) else dict(zip(indices, _each_element(found), strict=True))

    with np.errstate(all="ignore"):
        values: list[Array] = values_of(model, overrides, findings)
        signed = signed_parts(model, values, known_to, findings)
        left_out = (index for index, own in enumerate(model.variables) if own.is_left_out)
        unlike: set[int] = {*overrides, *(index for index, _ in signed), *left_out}
        listed = {
            i: own for indices in model.lists.values() for i, own in whole_list(indices).items()
        }
        variables = tuple(listed.get(i) or estimate_of(i, rows_of(i)) for i in range(len(values)))
        joint = tuple(
            _with_signs(_joint(model, group, variables, overrides, findings), group, signed)
            for group in model.joint
        )
    correlated = tuple(
        _group(
            group, group.variables, [variables[i] for i in group.variables], group.correlation[None]
        )
        for group in model.correlated
    )
    return Estimates(findings.rows, variables, joint, correlated)


def combine(sources: Iterable[Source]) -> tuple[Array, Array]:
    """The combined u and dof of independent sources.

    The u add in quadrature, and the dof follow Welch–Satterthwaite (GUM G.4.1).
    """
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


def _each_element(whole: Estimate) -> list[Estimate]:
    """Takes apart an estimate whose rows are the elements of a list."""

    def apart(array: ArrayLike) -> list[Array]:
        own = np.asarray(array, float).reshape(-1, 1)
        return list(own) if len(own) > 1 else [own[0]] * len(whole.value)

    each_source = [
        map(
            Source,
            repeat(own.component),
            apart(own.u),
            apart(own.dof),
            repeat(own.is_joint),
            apart(own.parameter),
            apart(own.offset),
            apart(own.divisor),
        )
        for own in whole.sources
    ]
    sources = zip(*each_source, strict=True) if each_source else repeat(())
    return list(map(Estimate, apart(whole.value), sources, apart(whole.u), apart(whole.dof)))


def _variable(
    variable: Variable, given: Override, joint: list[bool], parts: list[Array | None], whole: Rows
) -> Estimate:
    """`parts` has the `signed_parts` of each component."""
    value, findings = whole.value, whole.findings
    is_alone = len(joint) == 1
    own_u = given.u | {key: given.u[key] * whole.size(own) for key, own in given.amounts.items()}
    sources, shapes = [], []
    for position, component in enumerate(variable.components):
        rows = replace(
            whole,
            location=component.location,
            readings=given.readings if position in variable.takers else None,
            dof=given.dof if is_alone else None,
            is_replaced=position in own_u or (is_alone and None in own_u),
        )
        u, dof = component.statement.evaluate(rows)
        if (part := parts[position]) is not None:
            u = u * np.abs(part)
        dof = np.atleast_1d(dof if rows.dof is None else rows.dof).astype(float)
        offset = component.statement.offset(rows)
        divisor = math.nan if own_u.keys() & {position, None} else component.statement.divisor(rows)
        sources.append(
            Source(component, own_u.get(position, u), dof, joint[position], 0.0, offset, divisor)
        )
        shapes.append(partial(component.distribution.parameter, u, rows=rows))
    u = combine(sources)[0]
    if None in own_u:  # Scaling all components alike keeps the input's shape and its dof.
        shares = [np.where(u > 0, own.u / u, own is sources[0]) for own in sources]
        sources = [
            replace(s, u=share * own_u[None]) for s, share in zip(sources, shares, strict=True)
        ]
    else:
        _check_scatter(variable, given, u, findings)
    if given.dof is not None and not is_alone:
        merged = replace(
            variable.components[0], name=variable.name, type="B", distribution=Distribution()
        )
        sources = [Source(merged, combine(sources)[0], given.dof, False)]
    else:
        sources = [replace(s, parameter=at(s.u)) for s, at in zip(sources, shapes, strict=True)]
    return Estimate(value, tuple(sources), *combine(sources))


def _check_scatter(variable: Variable, given: Override, u: Array, findings: Findings) -> None:
    observed = variable.positions(Readings) if given.readings is None else variable.takers
    if 0 < len(observed) == len(variable.components) and not variable.positions(Responses):
        message = f"the readings of {variable.name} are all equal, which gives u = 0"
        fix = "add the display's 'resolution' as a second component"
        findings.add(u == 0, variable.components[0].location.warning("no-scatter", message, fix))


def _joint(
    model: MeasurementModel,
    group: JointGroup,
    estimates: tuple[Estimate, ...],
    overrides: Mapping[int, Override],
    findings: Findings,
) -> Group:
    sources = [estimates[index].sources[position] for index, position in group.members]
    variables = tuple(index for index, _ in group.members)
    if group.correlation is not None:
        return _group(group, variables, sources, group.correlation[None])
    own = [np.array([cast(Readings, source.component.statement).readings]) for source in sources]
    given = [overrides.get(index, Override()).readings for index in variables]
    series = np.stack([a if b is None else b for a, b in zip(own, given, strict=True)], axis=1)
    present = np.isfinite(series)
    place = model.variables[variables[0]].location
    message = "simultaneous readings are not in complete sets"
    findings.add(
        (present != present[:, :1]).any(axis=(1, 2)),
        place.error("bad-correlation", message, "give each of these inputs a reading in every set"),
    )
    return _group(group, variables, sources, cosines(deviations(series)))


def _with_signs(
    group: Group, definition: JointGroup, signed: Mapping[tuple[int, int], Array]
) -> Group:
    if definition.members[0] not in signed:
        return group
    signs = (np.where(signed[member] < 0, -1.0, 1.0) for member in definition.members)
    return replace(group, u=group.u * np.stack(np.broadcast_arrays(*signs)))


def _group(
    definition: JointGroup | CorrelatedGroup,
    variables: tuple[int, ...],
    members: Sequence[Source | Estimate],
    correlation: Array,
) -> Group:
    u = np.stack(np.broadcast_arrays(*(member.u for member in members)))
    dof = np.stack(np.broadcast_arrays(*(member.dof for member in members)))
    return Group(definition, variables, u, dof, correlation)
