"""The `conformity` of a measurand, as a requirement."""

import math
import re

import numpy as np

from engine.compiler.definitions.amounts import (
    Owner,
    plain_value,
    read_amount,
    read_formula,
    read_limit,
)
from engine.documents.specs.entry import Entry
from engine.methods.conformity.global_risk import Process
from engine.methods.conformity.requirement import GUARDED, TWO_SIDED, Requirement
from engine.notation.units.amounts import Amount
from engine.notation.units.scale import Scale

_WIDTHS = ("risk", "guard_factor", "guard_band", "consumer_risk")


def read_requirement(entry: Entry, scale: Scale, estimate: float, owner: Owner) -> Requirement:
    rule, scope = entry["rule"].text, owner.scope
    low, high = (
        read_limit(entry[key], scale, scope, owner, estimate) if key in entry else Amount(none)
        for key, none in (("lower", -math.inf), ("upper", math.inf))
    )
    is_fixed = not (low.formulas or low.share or high.formulas or high.share)
    lower, upper = (limit.sign * limit.absolute for limit in (low, high))
    has_both = "lower" in entry and "upper" in entry
    if "lower" not in entry and "upper" not in entry:
        raise entry.error(
            "missing-key", "there is no tolerance limit", "add 'lower', 'upper' or both"
        )
    if is_fixed and lower >= upper:
        message = f"the lower limit, {lower:.12g}, is not below the upper limit, {upper:.12g}"
        raise entry["lower"].error("bad-conformity", message, "check them; they may be reversed")
    if rule in TWO_SIDED and not has_both:
        fix = "give both 'lower' and 'upper', or use 'rule: guarded-acceptance'"
        raise entry["rule"].error("bad-conformity", f"the rule '{rule}' needs two limits", fix)
    if rule not in GUARDED:
        fix = "remove it, or use 'rule: guarded-acceptance'"
        entry.refuse(*_WIDTHS, because=f"under the rule '{rule}'", fix=fix)
    if entry.one_of(*_WIDTHS) == "consumer_risk" and "process" not in entry:
        fix = "add 'process: {mean, sd}', or use 'risk' for the risk of this one result"
        raise entry["consumer_risk"].error("missing-key", "'consumer_risk' needs 'process'", fix)
    band = (
        _guard_band(entry["guard_band"], scale, has_both, owner) if "guard_band" in entry else None
    )
    process = _process(entry["process"], scale, estimate) if "process" in entry else None
    if (
        process
        and process.distribution != "normal"
        and rule == "guarded-acceptance"
        and -math.inf < lower <= 0
        and is_fixed
        and has_both
    ):
        message = (
            f"no item of a {process.distribution} process lies below this limit, yet it gets a "
            "guard band"
        )
        scope.problems.append(
            entry["lower"].location.warning("suspect-value", message, "remove 'lower'")
        )
    return Requirement(
        rule,
        entry["rule"].location,
        risk=entry.get("risk"),
        guard_factor=entry.get("guard_factor"),
        guard_band=band,
        consumer_risk=entry.get("consumer_risk"),
        process=process,
        limits=(low, high),
        band_text=_written(entry["guard_band"], scale) if band else "",
    )


def _written(entry: Entry, scale: Scale) -> str:
    texts = (" ".join(item.text.split()) for item in entry.items or [entry])
    unit = f" {scale.shown}".rstrip()
    return " / ".join(text + unit if re.fullmatch("[-+0-9.,eE]+", text) else text for text in texts)


def _guard_band(entry: Entry, scale: Scale, has_both: bool, owner: Owner) -> tuple[Amount, Amount]:
    if entry.items is not None and not has_both:
        raise entry.error("bad-conformity", "two guard bands need two limits", "give one amount")
    bands = [read_formula(item, scale, owner.scope, owner) for item in entry.items or [entry]]
    return bands[0], bands[-1]


def _process(entry: Entry, scale: Scale, estimate: float) -> Process:
    with entry["mean"].noting() as notes:
        mean = plain_value(entry["mean"].text, scale, notes, estimate)
    distribution = entry.get("distribution", "normal")
    sd = float(read_amount(entry["sd"], scale).at(np.array(mean)))
    if not sd > 0:
        raise entry["sd"].error("bad-conformity", "the process's 'sd' is zero", "give its spread")
    if distribution != "normal" and not 1e-6 < mean / sd < 1e9:
        message = f"a {distribution} process needs a positive mean of a size like its 'sd'"
        raise entry["mean"].error("bad-conformity", message, "check both, or use a normal process")
    return Process(mean, sd, distribution)
