"""The statements that rest on data: readings, groups, duplicates and bias."""

import math

import numpy as np

from engine.compiler.definitions.bias import bias_uncertainty, read_biases
from engine.compiler.measured_data.groups import read_groups, read_pairs
from engine.compiler.measured_data.plausibility import check_readings
from engine.compiler.measured_data.series import read_series
from engine.compiler.scope import Scope
from engine.documents.specs.entry import Entry
from engine.model.evidence import (
    CorrelatedReadings,
    Evidence,
    InOrder,
    Paired,
    Pooled,
    Studied,
)
from engine.model.statement import Statement
from engine.model.type_a import PooledReadings, Readings
from engine.notation.grammar.amount import Amount
from engine.notation.units.scale import Scale
from engine.support.arrays import Array
from engine.support.fixes import keep, suggest
from engine.support.problems import Location
from engine.support.statistics.autocorrelation import (
    FEWEST_READINGS,
    is_plainly_correlated,
    variance_ratio,
)

FROM_DATA = ("readings", "groups", "duplicates", "bias")

Found = tuple[Statement, Evidence | None]


def from_data(key: str, entry: Entry, scope: Scope, scale: Scale) -> Found:
    fix = "remove it; if it belongs to a pooled standard deviation, add that as 's'"
    entry.refuse("dof", "reliability", because=f"as the {key} give the dof", fix=fix)
    if entry.get("relative") and scale.unit.zero and scale.unit.is_temperature:
        where, fix = f"on {scale.shown}, whose zero is arbitrary", "state the data in K"
        entry.refuse_unsupported(
            "relative", where=where, fix=f"{fix}, or take their scatter as it is"
        )
    read = {"readings": _readings, "groups": _groups, "duplicates": _duplicates, "bias": _bias}
    return read[key](entry, scope, scale)


def pooled_readings(entry: Entry, scope: Scope, scale: Scale, s: Amount) -> Statement:
    """The readings give the value and n. Their own scatter is not used, as s already holds it."""
    data, count = entry["readings"], entry.get("n")
    own = suggest(
        "Use the readings' own scatter", entry.changed({"s": None} | ({"n": None} if count else {}))
    )
    if "dof" not in entry:
        pooled = suggest("s is pooled, and well known", entry.changed({"dof": "inf"}))
        if count:
            title = f"s is pooled from {count} readings"
            pooled = suggest(title, entry.changed({"n": None, "dof": str(count - 1)}))
        fix = "add the 'dof' of the pooled s; or remove 's' to use the readings' own scatter"
        raise entry["s"].error(
            "missing-dof", "a pooled 's' needs its degrees of freedom", fix, pooled, own
        )
    entry.refuse("n", because="as the readings are counted")
    entry.one_of("dof", "reliability")
    values = () if _is_left_to_points(data, scope) else _values(data, scope, scale).tolist()
    return PooledReadings(tuple(values), s, entry["dof"].number)


def _is_left_to_points(data: Entry, scope: Scope) -> bool:
    return data.items == [] and "points" in scope.root


def _values(data: Entry, scope: Scope, scale: Scale) -> Array:
    if data.items == []:
        raise data.error("bad-value", "'readings' is empty", "write them as [a, b]")
    with data.locating():
        series = read_series(data, scope.file, scale)
    check_readings(series, scope.file, scale)
    return series.values


def _readings(entry: Entry, scope: Scope, scale: Scale) -> Found:
    data, is_correlated = entry["readings"], entry.get("autocorrelated")
    if is_correlated:
        where = "beside 'autocorrelated', which is of these readings' own mean"
        entry.refuse_unsupported(
            "n", where=where, fix="give the readings that the value is the mean of"
        )
    kind = CorrelatedReadings if is_correlated else Readings
    if _is_left_to_points(data, scope):
        fix = "state the share as 'u', or let each point's readings give their own scatter"
        entry.refuse_unsupported("relative", where="on a point's own readings", fix=fix)
        return kind((), entry.get("n")), None
    values = _values(data, scope, scale)
    if len(values) < 2:
        message, fix = (
            "one reading gives no standard deviation",
            "give two, or add a pooled 's' with its 'dof'",
        )
        raise data.error("bad-value", message, fix)
    statement = kind(tuple(values.tolist()), entry.get("n"))
    is_suspect = (
        "autocorrelated" not in entry and "n" not in entry and is_plainly_correlated(values)
    )
    ratio = variance_ratio(values) if is_correlated or is_suspect else 1.0
    if is_suspect:
        message = f"each reading follows the one before, so u is about {ratio**0.5:.2g} times s/√n"
        fix = "add 'autocorrelated: true' if they are in the order taken; if not, 'false'"
        meanings = (
            keep("They are not in the order taken", entry.changed({"autocorrelated": "false"})),
            suggest("They are in the order taken", entry.changed({"autocorrelated": "true"})),
        )
        scope.file.warn(data.key_location, "autocorrelated", message, fix, *meanings)
    if is_correlated and len(values) < FEWEST_READINGS:
        message = f"{len(values)} readings are too few to show their own correlation"
        scope.file.warn(data.key_location, "few-values", message, f"take {FEWEST_READINGS} or more")
    is_shown = is_correlated or is_suspect or entry.get("relative")
    evidence = InOrder(values, ratio) if is_shown else None
    if not entry.get("relative"):
        return statement, evidence
    share = statement.s / _level(statement.value, statement.s, data.key_location)
    if "n" in entry:
        return Pooled(
            Amount(share=share), entry.get("n"), len(values) - 1, True, statement.value
        ), evidence
    effective = len(values) / (ratio if is_correlated else 1)
    u = Amount(share=share / math.sqrt(effective))
    return Studied(u, max(effective - 1, 1), statement.value), evidence


def _groups(entry: Entry, scope: Scope, scale: Scale) -> Found:
    grouped, place = read_groups(entry["groups"], scope.file, scale), entry["groups"].key_location
    anova = grouped.anova
    spread = math.hypot(anova.s_between, anova.s_within)
    _check_scatter(spread, place, scope)
    one = (
        Amount(share=1 / _level(anova.mean, spread, place)) if entry.get("relative") else Amount(1)
    )
    if "n" in entry:
        return Pooled(one, entry.get("n"), math.inf, True, anova.mean, anova), grouped
    u, dof = anova.of_grand_mean()
    weight = float(np.linalg.norm(anova.counts)) / anova.total
    if (
        fuller := math.hypot(weight * anova.s_between, anova.s_within / anova.total**0.5)
    ) > 1.1 * u:
        message = f"the groups are so unequal that the mean's u is nearer {fuller:.2g} than {u:.2g}"
        scope.file.warn(place, "suspect-value", message, "give the groups' means as 'readings'")
    return Studied(Amount(one.absolute * u, one.share * u), dof, anova.mean), grouped


def _duplicates(entry: Entry, scope: Scope, scale: Scale) -> Found:
    found, is_relative = (
        read_pairs(entry["duplicates"], scope.file, scale),
        bool(entry.get("relative")),
    )
    if len(found) < 2:
        fix = "give two pairs or more, and ten for a useful estimate"
        raise entry["duplicates"].error("bad-value", "one pair is too little for a pooled s", fix)
    pairs: Array = np.array([pair.values for pair in found])
    d = pairs[:, 0] - pairs[:, 1]
    if is_relative:
        d /= [_level(p.values.mean(), np.ptp(p.values) / 4, p.places[0]) for p in found]
    s = math.sqrt(np.mean(d**2) / 2)
    _check_scatter(s, entry["duplicates"].key_location, scope)
    size = Amount(share=s) if is_relative else Amount(s)
    return Pooled(size, entry.get("n", 1), len(pairs), True), Paired(pairs, s, is_relative)


def _bias(entry: Entry, scope: Scope, scale: Scale) -> Found:
    biases = read_biases(entry["bias"], scope.file, scale, bool(entry.get("relative")))
    for found, assigned in (
        zip(biases.found, biases.assigned, strict=True) if biases.is_relative else ()
    ):
        _level(assigned, abs(found - assigned) / 2, entry["bias"]["assigned"].location)
    u = bias_uncertainty(biases)
    return Studied(Amount(share=u) if biases.is_relative else Amount(u), math.inf), biases


def _level(level: float, scatter: float, place: Location) -> float:
    if abs(level) <= 2 * scatter:
        message = f"a share of {level:.3g} means nothing, as that level is so near zero"
        fix = "remove 'relative', or use data at a level of several times their scatter"
        raise place.failure("bad-value", message, fix)
    return abs(level)


def _check_scatter(s: float, place: Location, scope: Scope) -> None:
    if not s:
        fix = "add the display's 'resolution' as a second component"
        scope.file.warn(
            place, "no-scatter", "these results show no scatter, which gives u = 0", fix
        )
