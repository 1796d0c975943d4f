"""Readings that seem to be taken in sets, though the spec takes them as independent (GUM 5.2.3)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.documents.specs.replacing import pairs_of
from engine.evaluation.rows import Evaluated
from engine.model.findings import at_row
from engine.model.override import UNCHANGED
from engine.model.type_a import Readings, cosines, deviations
from engine.support.arrays import Array
from engine.support.fixes import Rekey, keep, suggest
from engine.support.problems import Location, Problem, listing
from engine.support.statistics.pairing import chance_of, correlations

_CHANCE = 0.007  # of a warning on independent series, in a whole run
_MATTERS = 0.1  # of u
_MOST_SERIES = 12


@dataclass(frozen=True)
class _Series:
    name: str
    location: Location
    readings: Array
    u: float


@dataclass(frozen=True)
class _Sets:
    """Series of one length at one point, and the u that would change most if they were paired."""

    series: Sequence[_Series]
    change: float
    words: str

    @property
    def readings(self) -> Array:
        return np.array([own.readings for own in self.series])


def about_paired_readings(points: Sequence[Evaluated]) -> Iterator[Problem]:
    """The points are judged together, so that many of them raise no more false alarms than one."""
    groups: defaultdict[tuple[str, ...], list[_Sets]] = defaultdict(list)
    for point in points:
        for sets in _sets_at(point):
            groups[tuple(own.name for own in sets.series)].append(sets)
    for found in groups.values():
        worst = max(found, key=lambda own: own.change)
        distinct = list({own.readings.tobytes(): own.readings for own in found}.values())
        if worst.change > _MATTERS and chance_of(distinct) < _CHANCE / len(groups):
            yield _warning(worst, distinct, pairs_of(points[0].model.spec.root)[0][0].location)


def _sets_at(point: Evaluated) -> Iterator[_Sets]:
    by_length: defaultdict[int, list[_Series]] = defaultdict(list)
    for own in _series_at(point):
        by_length[len(own.readings)].append(own)
    if not any(own[1:] for own in by_length.values()):
        return
    slopes = {
        name: {
            item.name: at_row(c, 0)
            for item, c in zip(budget.inputs, budget.sensitivities, strict=True)
        }
        for name, budget in point.budgets.items()
    }

    def share(own: _Series) -> float:
        parts = ((c.get(own.name, 0.0), point.budgets[name]) for name, c in slopes.items())
        return max((abs(c) * own.u / (at_row(b.result.u, 0) or 1.0) for c, b in parts), default=0.0)

    for every in by_length.values():
        largest = {own.name for own in sorted(filter(share, every), key=share)[-_MOST_SERIES:]}
        series = [own for own in every if own.name in largest]
        if series[1:]:
            effects = (_effect(series, name, c, point) for name, c in slopes.items())
            yield max(effects, key=lambda own: own.change)


def _series_at(point: Evaluated) -> Iterator[_Series]:
    model, silent = point.model.measurement, point.model.states_sets
    correlated = {index for group in model.correlated for index in group.variables}
    for index, variable in enumerate(model.variables):
        places, given = variable.positions(Readings), point.changes.get(index, UNCHANGED)
        is_stated = not silent.isdisjoint({"", variable.name[: variable.name.rfind(".") + 1]})
        if len(places) != 1 or index in correlated or is_stated:
            continue
        source = point.estimates.variables[index].sources[places[0]]
        statement = source.component.statement
        assert isinstance(statement, Readings)
        readings = np.array(statement.readings) if given.readings is None else given.readings[0]
        readings = readings[np.isfinite(readings)]
        if len(readings) > 2 and np.ptp(readings) and not source.is_joint:
            yield _Series(variable.name, variable.location, readings, at_row(source.u, 0))


def _effect(series: list[_Series], name: str, slopes: dict[str, float], point: Evaluated) -> _Sets:
    """The covariances of GUM equation 17, added by equation 13."""
    parts = np.array([slopes.get(own.name, 0.0) * own.u for own in series])
    r = cosines(deviations(np.array([[own.readings for own in series]])))[0]
    u = at_row(point.budgets[name].result.u, 0)
    paired = float(np.sqrt(max(u**2 + parts @ r @ parts - parts @ parts, 0.0)))
    unit = next(own.scale.shown for own in point.model.measurement.measurands if own.name == name)
    first, second = (f"{x:.2g} {unit}".strip() for x in (u, paired))
    words = f"u({name}) is {first} if they are independent, but {second} if they were read in sets"
    return _Sets(series, abs(paired / u - 1) if u else 0.0, words)


def _warning(sets: _Sets, readings: Sequence[Array], top: Location) -> Problem:
    """It names only the series that follow another nearly as well as any two do."""
    squares = np.mean([correlations(own) ** 2 for own in readings], axis=0)
    best = (squares - np.diag(squares.diagonal())).max(axis=1)
    named = [own for own, r2 in zip(sets.series, best, strict=True) if r2 >= best.max() / 2]
    group = f"[[{', '.join(own.name for own in named)}]]"

    def stating(text: str) -> Rekey:
        return Rekey({"simultaneous": text}, of=top, is_beside=True)

    return named[0].location.warning(
        "paired-readings",
        f"the readings of {listing(own.name for own in named)} move together: {sets.words}",
        f"add 'simultaneous: []' if they are independent, or else 'simultaneous: {group}'",
        keep("They are independent", stating("[]")),
        suggest("They were read in sets", stating(group)),
    )
