"""The `conformity` of a measurand, as a requirement."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.compiler.amounts.standalone import read_amount
from engine.compiler.definitions.amounts import Owner, read_limit, read_size, sizes, with_shares_of
from engine.compiler.measured_data.plain_sizes import check_plain_sizes
from engine.documents.specs.entry import Entry
from engine.methods.conformity.global_risk import Process
from engine.methods.conformity.requirement import GUARDED, TWO_SIDED, Requirement
from engine.notation.grammar import syntax
from engine.notation.grammar.amount import Amount
from engine.notation.grammar.place import Wanted
from engine.notation.grammar.scanner import Surroundings
from engine.notation.grammar.shares import SHARES, is_of_value
from engine.notation.grammar.values import parse_value, value_in
from engine.notation.units.scale import Scale
from engine.notation.units.symbols import tidy
from engine.support.fixes import Suggestion, replacing, suggest
from engine.support.problems import Problem, Refusal, SpecError

_WIDTHS = ("risk", "guard_factor", "guard_band", "consumer_risk")


def read_requirement(entry: Entry, scale: Scale, estimate: float, owner: Owner) -> Requirement:
    rule, scope = entry["rule"].text, owner.scope
    read = _around_nominal if "tolerance" in entry else _lower_and_upper
    low, high = read(entry, scale, estimate, owner)
    is_fixed, lower, upper = low.is_fixed and high.is_fixed, low.absolute, high.absolute
    has_both = "tolerance" in entry or ("lower" in entry and "upper" in entry)
    if is_fixed and lower >= upper:
        message = f"the lower limit, {lower:.12g}, is not below the upper limit, {upper:.12g}"
        if "tolerance" in entry:
            raise entry["tolerance"].error("bad-conformity", message, "give a size above zero")
        swap = suggest("Swap them", entry.changed({}, {"lower": "upper", "upper": "lower"}))
        raise entry["lower"].error(
            "bad-conformity", message, "check them; they may be reversed", swap
        )
    if rule in TWO_SIDED and not has_both:
        fix = "give both 'lower' and 'upper', or use 'rule: guarded-acceptance'"
        raise entry["rule"].error("bad-conformity", f"the rule '{rule}' needs two limits", fix)
    if rule not in GUARDED:
        fix = "remove it, or use 'rule: guarded-acceptance'"
        meanings = [suggest(f"Write rule: {own}", entry.changed({"rule": own})) for own in GUARDED]
        entry.refuse(*_WIDTHS, because=f"under the rule '{rule}'", fix=fix, meanings=meanings)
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
        and "lower" in entry
    ):
        message = (
            f"no item of a {process.distribution} process lies below this limit, yet it gets a "
            "guard band"
        )
        scope.problems.append(
            entry["lower"].location.warning("suspect-value", message, "remove 'lower'")
        )
    check_plain_sizes(entry, scale, ("nominal",), ("tolerance",))
    check_plain_sizes(
        entry, scale, ("lower", "upper", "tolerance"), ("lower", "upper", "guard_band")
    )
    check_plain_sizes(entry, scale, ("mean",), ("sd",))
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


def _lower_and_upper(
    entry: Entry, scale: Scale, estimate: float, owner: Owner
) -> tuple[Amount, Amount]:
    if "nominal" in entry:
        fix, meanings = "write 'tolerance', or remove it", list(_beside_nominal(entry, scale))
        entry.refuse("nominal", because="without 'tolerance'", fix=fix, meanings=meanings)
    if "lower" not in entry and "upper" not in entry:
        fix = "add 'lower', 'upper' or both; or 'tolerance'"
        raise entry.error("missing-key", "there is no tolerance limit", fix)
    limits, problems = {"lower": Amount(-math.inf), "upper": Amount(math.inf)}, list[Problem]()
    for key in (key for key in limits if key in entry):
        with entry[key].collecting(problems):
            limits[key] = read_limit(entry[key], scale, owner, estimate)
    if problems:
        raise SpecError(problems)
    return limits["lower"], limits["upper"]


def _beside_nominal(entry: Entry, scale: Scale) -> Iterator[Suggestion]:
    """What `lower` and `upper` may be, if a nominal value is meant to count."""
    nominal = entry["nominal"].text
    texts = {
        key: entry[key].text.removesuffix(" rel") for key in ("lower", "upper") if key in entry
    }
    sizes = {k: f"{t} of {nominal}" if t.endswith(tuple(SHARES)) else t for k, t in texts.items()}
    deviations = "The limits are deviations from it"
    ways = {deviations: {key: f"{nominal} + ({own})" for key, own in sizes.items()}}
    if sizes != texts:  # On a quantity in %, they may also be in its unit.
        ways = {f"{deviations}, as shares of it": ways[deviations]}
        if scale.shown in SHARES and all(own.endswith(scale.shown) for own in texts.values()):
            plain = {key: own.removesuffix(scale.shown).strip() for key, own in texts.items()}
            ways[f"{deviations}, in {scale.shown}"] = {
                key: f"{nominal} + ({own})" for key, own in plain.items()
            }
    if not any(own.startswith(("-", "+", "−")) for own in texts.values()):
        signs = {"lower": "-", "upper": "+"}
        ways["They lie so far below and above it"] = {
            k: f"{nominal} {signs[k]} ({t})" for k, t in sizes.items()
        }
        if sizes != texts:
            ways = {"The limits are shares of it": sizes} | ways
    for title, limits in ways.items():
        new = {key: json.dumps(own, ensure_ascii=False) for key, own in limits.items()}
        yield suggest(title, entry.changed({"nominal": None, **new}))


def _around_nominal(
    entry: Entry, scale: Scale, estimate: float, owner: Owner
) -> tuple[Amount, Amount]:
    """A bare share in the tolerance is of the nominal value, and not of what was measured."""
    limits = suggest(
        "Keep the limits",
        entry.changed({own: None for own in ("tolerance", "nominal") if own in entry}),
    )
    entry.refuse(
        "lower", "upper", because="beside 'tolerance'", fix="keep one of them", meanings=[limits]
    )
    text, nominal = entry["tolerance"], Amount()
    if "nominal" in entry:
        nominal = read_limit(entry["nominal"], scale, owner, estimate)
    has_nominal = nominal != Amount()
    # Around zero, 0.5 % can only be the size itself, if the measurand is such a fraction.
    is_fraction = scale.shown in SHARES or not scale.unit.powers
    place = replace(
        owner.place(Wanted.SIZE, scale),
        takes_bare_shares=has_nominal or not is_fraction,
        own_word="nominal",
    )
    with text.locating():
        found = sizes(text, place, owner)
        if has_nominal:
            _refuse_like_nominal(found[0].tree, entry["nominal"])
            found = with_shares_of(found, entry["nominal"], nominal, scale, ("", "rel", "nominal"))
        elif found[0].is_fallback or any(map(is_of_value, syntax.walk(found[0].tree))):
            fix = "add 'nominal'; or after 'of', name the quantity that it is a share of"
            raise text.error("ambiguous-amount", "this is a share of a nominal value of zero", fix)
        else:
            found = [own for own in found if not own.is_fallback]
        size = owner.amount_of(text, found, place, owner.scope)
    low, high = nominal + size * -1, nominal + size
    return replace(low, absolute=tidy(low.absolute)), replace(high, absolute=tidy(high.absolute))


def _refuse_like_nominal(tree: syntax.Node, nominal: Entry) -> None:
    """Beside a nominal value of 0.5 %, a tolerance of 0.05 % is hardly a share of that."""
    stated = nominal.parsed[0].tree
    for share in (own for own in syntax.walk(tree) if isinstance(own, syntax.Share)):
        signs = syntax.units(share.part)
        if not share.word and is_of_value(share) and signs == syntax.units(stated):
            message = f"beside a nominal value in {signs[0]}, this could be absolute or relative"
            fix = f"write [{signs[0]}] for the first, or add 'of nominal'"
            raise Refusal("ambiguous-amount", message, fix).offering(
                suggest("It is absolute", replacing(signs[0], f"[{signs[0]}]")),
                suggest(
                    "It is a share of the nominal", replacing(signs[0], f"{signs[0]} of nominal")
                ),
            )


def _written(entry: Entry, scale: Scale) -> str:
    def with_unit(item: Entry) -> str:
        tree, text = item.parsed[0].tree, " ".join(item.text.split())
        is_plain = isinstance(tree, syntax.Number) and not tree.unit
        return f"{text} {scale.shown}".rstrip() if is_plain else text

    return " / ".join(map(with_unit, entry.items or [entry]))


def _guard_band(entry: Entry, scale: Scale, has_both: bool, owner: Owner) -> tuple[Amount, Amount]:
    if entry.items is not None and not has_both:
        raise entry.error("bad-conformity", "two guard bands need two limits", "give one amount")
    bands = [read_size(item, scale, owner.scope, owner) for item in entry.items or [entry]]
    return bands[0], bands[-1]


def _process(entry: Entry, scale: Scale, estimate: float) -> Process:
    with entry["mean"].noting() as notes:
        found = entry["mean"].parsed = parse_value(
            entry["mean"].text, Surroundings(label=scale.shown)
        )
        mean = tidy(value_in(found, scale, notes, estimate))
    distribution = entry.get("distribution", "normal")
    sd = float(read_amount(entry["sd"], scale, mean).at(np.array(mean)))
    if not sd > 0:
        raise entry["sd"].error("bad-conformity", "the process's 'sd' is zero", "give its spread")
    if distribution != "normal" and not 1e-6 < mean / sd < 1e9:
        message = f"a {distribution} process needs a positive mean of a size like its 'sd'"
        raise entry["mean"].error("bad-conformity", message, "check both, or use a normal process")
    return Process(mean, sd, distribution)
