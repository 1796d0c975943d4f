"""An uncertainty statement (GUM 4.2 and 4.3) to a component."""

import math
import statistics
from dataclasses import replace

from engine.building.assembly import Scope
from engine.distributions import BOUNDED
from engine.model.parts import Component
from engine.problems import SpecError, listing
from engine.reading.entry import Entry
from engine.studies.plausibility import check_coverage, check_readings
from engine.studies.series import read_series
from engine.units.amounts import Amount, Scale

STATEMENTS = ("u", "U", "half_width", "limits", "resolution", "s", "readings")
QUALIFIERS = ("k", "probability", "n", "type", "dof", "reliability", "distribution", "beta", "d")

_SAME_SHAPE = {"uniform": "rectangular", "u-shaped": "arcsine"}


def read_amount(entry: Entry, scale: Scale) -> Amount:
    with entry.locating():
        return scale.amount(entry.text)


def read_component(name: str, entry: Entry, scope: Scope, scale: Scale) -> Component:
    given = [key for key in entry.fields or () if key in STATEMENTS]
    if len(given) > 1:
        message = f"{name} has more than one uncertainty statement: {listing(given)}"
        fix = "keep one, or list them under 'components', each with a name"
        raise SpecError([entry[given[1]].key_location.error("unused-key", message, fix)])
    if not given:
        raise entry.error(
            "no-uncertainty",
            f"{name} has no uncertainty statement",
            f"add {listing(STATEMENTS, 'or')}; if it is exact, move it to 'constants'",
        )
    key = given[0]
    if key != "U":
        fix = "remove it, or write 'U' if this is an expanded uncertainty"
        entry.refuse("k", "probability", because="without 'U'", fix=fix)
    if key not in ("s", "readings"):
        fix = "remove it, or write 's' for the standard deviation of one reading"
        entry.refuse("n", because="without 's' or 'readings'", fix=fix)
    component = Component(
        name,
        key,
        entry[key].location,
        entry.get("type", "A" if key in ("s", "readings") else "B"),
        _distribution(key, entry),
        beta=entry.get("beta", 0.0),
        inexactness=read_amount(entry["d"], scale) if "d" in entry else Amount(),
        n=entry.get("n"),
    )
    if key == "readings":
        return _from_readings(component, entry, scope, scale)
    if key == "limits":
        low, high = entry[key].pair()
        component = replace(component, amount=Amount(high / 2 - low / 2), middle=low / 2 + high / 2)
    else:
        amount = read_amount(entry[key], scale)
        if key == "resolution":
            amount = Amount(amount.absolute / 2, amount.share / 2)
        component = replace(component, amount=amount)
    if key == "U" and entry.one_of("k", "probability") is None:
        fix = "add 'k: 2' or 'probability: 0.95', as its certificate says"
        raise entry[key].error("missing-key", "'U' needs its coverage factor", fix)
    check_coverage(entry, scope.file)
    if key == "s" and "n" not in entry:
        fix = "add 'n: 5' for a mean of five readings, or 'n: 1' with the 'dof' of s"
        raise entry[key].error("missing-key", "'s' needs 'n', the number of readings averaged", fix)
    return replace(
        component,
        dof=_dof(component, entry),
        k=entry.get("k"),
        probability=entry.get("probability"),
        is_pooled=key == "s" and ("dof" in entry or "reliability" in entry),
    )


def _dof(component: Component, entry: Entry) -> float:
    if entry.one_of("dof", "reliability") == "reliability":
        return float(f"{0.5 / max(entry['reliability'].number, 1e-100) ** 2:.14g}")  # GUM G.4.2
    if "dof" in entry:
        return entry["dof"].number
    if component.n and component.n > 1:
        return component.n - 1
    if component.type == "A" or component.n:
        fix = "add 'dof' (n − 1 for the n readings that gave it), or give the 'readings' themselves"
        message = f"{component.name} is evaluated from readings, so it needs degrees of freedom"
        raise entry["type" if "type" in entry else "n"].error("missing-dof", message, fix)
    return math.inf


def _from_readings(component: Component, entry: Entry, scope: Scope, scale: Scale) -> Component:
    fix = "remove it; for a pooled standard deviation, write 's', 'n' and 'dof'"
    entry.refuse("dof", "reliability", because="as the readings give the dof", fix=fix)
    with entry["readings"].locating():
        series = read_series(entry["readings"], scope.file, scale)
    check_readings(series, scope.file)
    readings = tuple(series.values.tolist())
    if len(readings) < 2:
        message = "one reading gives no standard deviation"
        raise entry["readings"].error(
            "bad-value", message, "give at least two, or state 's' or 'u'"
        )
    return replace(
        component,
        amount=Amount(statistics.stdev(readings)),
        dof=len(readings) - 1,
        readings=readings,
        is_pooled="n" in entry,
    )


def _distribution(key: str, entry: Entry) -> str | None:
    name = _SAME_SHAPE.get(entry.get("distribution"), entry.get("distribution"))
    allowed: tuple[str, ...] | None = None
    if key in ("half_width", "limits"):
        name, allowed = name or "rectangular", BOUNDED
        fix = f"choose {listing(BOUNDED, 'or')}; for a normal one, write 'U' with 'k'"
    elif key == "resolution":
        name, allowed = name or "rectangular", ("rectangular",)
        fix = "remove it, or write 'half_width' with half the step"
    elif "probability" in entry:
        allowed, fix = ("normal", "t"), "give 'k' in place of 'probability', or write 'half_width'"
    if name and allowed and name not in allowed:
        raise entry["distribution"].error(
            "bad-value", f"'{key}' cannot have a {name} distribution here", fix
        )
    for parameter, shape in (("beta", "trapezoidal"), ("d", "curvilinear-trapezoid")):
        if name != shape:
            entry.refuse(parameter, because=f"without 'distribution: {shape}'")
        elif parameter not in entry:
            meaning = {"beta": "its top over its base", "d": "the inexactness of its half-width"}
            fix = f"add '{parameter}': {meaning[parameter]}"
            raise entry["distribution"].error("missing-key", f"a {shape} needs '{parameter}'", fix)
    return str(name) if name else None
