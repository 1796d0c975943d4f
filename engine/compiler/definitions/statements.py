"""An uncertainty statement (GUM 4.2 and 4.3) to a component."""

import math
from dataclasses import replace

from engine.compiler.definitions.amounts import Owner, read_size
from engine.compiler.definitions.data_statements import FROM_DATA, from_data, pooled_readings
from engine.compiler.definitions.sensitivities import SIZED, in_input_unit, scale_of_amount
from engine.compiler.measured_data.plausibility import check_coverage
from engine.compiler.scope import Scope
from engine.documents.specs.entry import Entry
from engine.model.distributions import BOUNDED
from engine.model.evidence import Pooled, Studied
from engine.model.parts import Component
from engine.model.statement import Distribution, Statement
from engine.model.type_a import StandardDeviation
from engine.model.type_b import (
    Counts,
    Divided,
    ExpandedUncertainty,
    HalfWidth,
    Limits,
    Resolution,
    StandardUncertainty,
)
from engine.notation.grammar.amount import Amount
from engine.notation.units.scale import Scale
from engine.support.fixes import Suggestion, appending, rewriting, setting, suggest
from engine.support.problems import listing

STATEMENTS = ("u", "U", "half_width", "limits", "resolution", "s", *FROM_DATA)
QUALIFIERS = (
    "relative",
    "autocorrelated",
    "k",
    "probability",
    "n",
    "type",
    "dof",
    "reliability",
    "distribution",
    "divisor",
    "beta",
    "d",
)

_OF_TYPE_A = ("s", "readings", "groups", "duplicates")
_PHYSICAL = {"length", "mass", "time", "current", "temperature", "substance"}
_SAME_SHAPE = {"uniform": "rectangular", "u-shaped": "arcsine"}


def read_component(name: str, entry: Entry, scope: Scope, scale: Scale, owner: Owner) -> Component:
    """`entry` is an item of `components`, or else the input itself."""
    own_scale = scale_of_amount(entry, scope.file, scale) if "name" in entry else None
    found = _component(name, entry, scope, own_scale or scale, owner)
    if own_scale:
        found = in_input_unit(found, entry, own_scale, scale)
    if scope.namespace is owner.scope.namespace and entry.owner == owner.whole_name:
        _check_shared(name, entry, owner)
    return replace(found, is_shared=bool(entry.get("shared")))


def _check_shared(name: str, entry: Entry, owner: Owner) -> None:
    """That of an instrument is checked once all its uses are known."""
    if not owner.length:
        fix = "describe the instrument under 'instruments', or state 'correlations'"
        entry.refuse_unsupported("shared", where="outside an instrument or a list", fix=fix)
        return
    fix = "give each element its own amount, or make it an input of its own"
    entry.refuse_unsupported("limits", "readings", where="on a list", fix=fix)
    is_series = any(entry[key].is_series for key in SIZED if key in entry)
    if not ("shared" in entry or is_series or entry.get("distribution") == "poisson"):
        message = (
            f"{name} has one amount for a whole list, so it must say whether its error is shared"
        )
        fix = "add 'shared: true' if it is one error in every element, or else 'shared: false'"
        meanings = {"true": "It is one error in all", "false": "Each element has its own"}
        raise entry.error("missing-key", message, fix, *setting("shared", meanings))


def _component(name: str, entry: Entry, scope: Scope, scale: Scale, owner: Owner) -> Component:
    given = [key for key in entry.fields or () if key in STATEMENTS]
    is_pooled = set(given) == {"readings", "s"}
    if len(given) > 1 and not is_pooled:
        message = f"{name} has more than one uncertainty statement: {listing(given)}"
        fix = "if they state one effect, keep one; if not, list them under 'components'"
        raise entry[given[1]].key_location.failure("unused-key", message, fix)
    if entry.get("distribution") == "poisson":
        return _counted(name, entry, scale)
    if not given:
        raise entry.error(
            "no-uncertainty",
            f"{name} has no uncertainty statement",
            "add u, U with k, half_width or readings (see docs/spec.md); "
            "if it is exact, move it to 'constants'",
            *(
                [suggest("They are readings", entry.changed({}, {"value": "readings"}))]
                if owner.length
                else []
            ),
        )
    key = "s" if is_pooled else given[0]
    _refuse_idle_qualifiers(key, entry)
    kind = entry.get("type", "A" if key in _OF_TYPE_A else "B")
    d = read_size(entry["d"], scale, scope, owner) if "d" in entry else Amount()
    distribution = Distribution(_distribution(key, entry), entry.get("beta", 0.0), d)
    evidence, size = None, None
    if key in FROM_DATA:
        statement, evidence = from_data(key, entry, scope, scale)
        if isinstance(statement, Studied | Pooled):
            size = statement.u if isinstance(statement, Studied) else statement.s
    elif key == "limits":
        statement = Limits(*entry[key].pair(scale), _dof(name, entry), distribution)
    else:
        size = read_size(entry[key], scale, scope, owner)
        if is_pooled:
            statement = pooled_readings(entry, scope, scale, size)
        else:
            statement = _sized(name, key, entry, size, distribution)
    check_coverage(entry, scope.file)
    return Component(
        name,
        statement,
        entry[key].location,
        kind,
        distribution,
        _stated(key, entry, statement),
        evidence,
        size,
    )


def _refuse_idle_qualifiers(key: str, entry: Entry) -> None:
    """Each may show that the statement is another than its key says."""
    if key != "U":
        fix = "write 'U' if this is an expanded uncertainty; if not, remove it"
        meant = suggest("It is an expanded uncertainty", entry.changed({}, {key: "U"}))
        entry.refuse("k", "probability", because="without 'U'", fix=fix, meanings=[meant])
    if key not in FROM_DATA and entry.get("relative"):
        shares = {"in per cent": "% of value", "as a fraction": "of value"}
        suggestions = (
            suggest(
                f"It is a share {how}",
                appending(f" {words}", entry[key].location),
                entry.changed({"relative": None}),
            )
            for how, words in shares.items()
        )
        fix, message = (
            "write the amount as a share: 2 %",
            f"'relative' is not supported beside '{key}'",
        )
        raise entry["relative"].key_location.failure("unused-key", message, fix, *suggestions)
    if key not in FROM_DATA:
        entry.refuse("relative", because=f"beside '{key}'")
    if key not in SIZED or key == "s":
        fix = "write the amount as 'u' or 'half_width'"
        entry.refuse_unsupported("divisor", where=f"beside '{key}'", fix=fix)
    if key != "readings":
        fix = "give the 'readings' alone, in the order in which they were taken"
        entry.refuse_unsupported("autocorrelated", where=f"beside '{key}'", fix=fix)
    if key not in _OF_TYPE_A and "n" in entry:
        fix = "write 's' if this is the standard deviation of one reading; if not, give 'dof'"
        of_mean = entry.changed({"n": None, "dof": str(entry.get("n") - 1)})
        meanings = [
            suggest("It is the standard deviation of one reading", entry.changed({}, {key: "s"})),
            suggest("It is that of the mean of the readings", of_mean),
        ]
        entry.refuse("n", because="without 's' or 'readings'", fix=fix, meanings=meanings)


def _stated(key: str, entry: Entry, statement: Statement) -> str:
    if key in FROM_DATA:
        return "" if key == "groups" or isinstance(statement, Studied) else "s"
    if key == "limits":
        return " … ".join(item.written.strip() for item in entry[key])
    text = "…" if entry[key].is_series else " ".join(entry[key].text.split())
    return {"half_width": f"± {text.removeprefix('±').strip()}", "resolution": f"δx = {text}"}.get(
        key, f"{key} = {text}"
    )


def _counted(name: str, entry: Entry, scale: Scale) -> Component:
    others = (key for key in (*STATEMENTS, *QUALIFIERS) if key not in ("distribution", "type"))
    entry.refuse(*others, because="beside 'distribution: poisson', which gives u = √value")
    unit, place = scale.unit, entry["distribution"].location
    if scale.checked and (
        unit.factor != 1 or len(unit.powers) > 1 or _PHYSICAL & {*dict(unit.dimension)}
    ):
        message = f"√value is the u of a number of counts, but {name} is in {unit}"
        fix = "give the counts themselves, and divide by the time or volume in the equation"
        raise place.failure("dimension-mismatch", message, fix)
    return Component(name, Counts(), place, entry.get("type", "B"), Distribution("gamma"))


def _sized(name: str, key: str, entry: Entry, size: Amount, shape: Distribution) -> Statement:
    if entry.one_of("k", "probability", "divisor") == "divisor":
        entry.refuse_unsupported("d", where="beside 'divisor'", fix="leave 'divisor' out")
        return Divided(size, _dof(name, entry), entry["divisor"].number)
    if key == "U" and entry.one_of("k", "probability") is None:
        fix = "add 'k: 2' or 'probability: 0.95', as its certificate says"
        raise entry[key].error(
            "missing-key",
            "'U' needs its coverage factor",
            fix,
            *setting("k", {"2": "Its k is 2"}),
            *setting("probability", {"0.95": "It is for 95 %, with no k stated"}),
            suggest("It is a standard uncertainty", entry.changed({}, {"U": "u"})),
        )
    if key == "s" and "n" not in entry:
        fix = "add 'n: 5' for a mean of five readings, or 'n: 1' with the 'dof' of s"
        fix += "; if it is already that of the value, write 'u'"
        raise entry[key].error("missing-key", "'s' needs 'n', the number of readings averaged", fix)
    dof = _dof(name, entry)
    match key:
        case "s":
            return StandardDeviation(
                size, entry.get("n"), dof, "dof" in entry or "reliability" in entry
            )
        case "U":
            is_judged = "reliability" in entry and shape.name != "t"
            return ExpandedUncertainty(
                size, dof, entry.get("k"), entry.get("probability", 0.0), is_judged
            )
        case "half_width":
            return HalfWidth(size, dof, shape)
    return Resolution(size, dof) if key == "resolution" else StandardUncertainty(size, dof)


def _dof(name: str, entry: Entry) -> float:
    if entry.one_of("dof", "reliability") == "reliability":
        return float(f"{0.5 / max(entry['reliability'].number, 1e-100) ** 2:.14g}")  # GUM G.4.2
    if "dof" in entry:
        return entry["dof"].number
    if entry.get("n", 0) > 1:
        return entry["n"].number - 1
    if entry.get("type") == "A" or "n" in entry:
        fix = "add 'dof' (n − 1 for the n readings that gave it), or give the 'readings' themselves"
        message = f"{name} is evaluated from readings, so it needs degrees of freedom"
        raise entry["type" if "type" in entry else "n"].error("missing-dof", message, fix)
    return math.inf


def _other_shapes(key: str, name: str, entry: Entry) -> list[Suggestion]:
    if key != "half_width" or name != "normal":
        return []
    return [
        suggest(f"It is {k} standard deviations", entry.changed({"k": str(k)}, {key: "U"}))
        for k in (2, 3)
    ] + [suggest("Any value within it is as likely", rewriting("rectangular"))]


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
            "bad-value",
            f"'{key}' cannot have a {name} distribution here",
            fix,
            *_other_shapes(key, name, entry),
        )
    for parameter, shape in (("beta", "trapezoidal"), ("d", "curvilinear-trapezoid")):
        if name != shape:
            entry.refuse(parameter, because=f"without 'distribution: {shape}'")
        elif parameter not in entry:
            meaning = {"beta": "its top over its base", "d": "the inexactness of its half-width"}
            fix = f"add '{parameter}': {meaning[parameter]}"
            raise entry["distribution"].error("missing-key", f"a {shape} needs '{parameter}'", fix)
    return str(name) if name else None
