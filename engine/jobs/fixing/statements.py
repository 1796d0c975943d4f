"""Uncertainties that are stated in words or forms which the format does not have."""

import re
from collections.abc import Iterator

from engine.compiler.definitions.statements import QUALIFIERS, STATEMENTS
from engine.documents.specs.guesses import stated_as, without_unit
from engine.documents.specs.normalise import known_key
from engine.jobs.fixing.moving import appended
from engine.jobs.fixing.outline import Part, mapping, scalar, sequence
from engine.jobs.fixing.spec_text import CannotEdit, SpecText
from engine.jobs.fixing.splicing import rekeyed, replaced
from engine.notation.grammar.one_line import PLUS_MINUS_MEANINGS
from engine.notation.grammar.rules import PLUS_MINUS
from engine.notation.grammar.shares import IN_WATER, SHARES
from engine.support.fixes import Suggestion, suggest

ALL_KEYS = (*STATEMENTS, *QUALIFIERS)
_TITLES = {
    "u": "It is a standard uncertainty",
    "U": "It is an expanded uncertainty",
    "half_width": "It is a tolerance, the half-width of its distribution",
    "s": "It is the standard deviation of one reading",
    "resolution": "It is the step of a display",
}
# The keys that qualify only these statements.
_QUALIFIED = {
    **dict.fromkeys(("k", "probability"), ("U",)),
    **dict.fromkeys(("distribution", "beta", "d"), ("half_width", "limits")),
    **dict.fromkeys(("n", "relative", "autocorrelated"), ("s", "readings", "groups", "duplicates")),
}
_NUMBER = re.compile(r"[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?")
# A number under any other word, such as `purity` or `tare`, is hardly an uncertainty.
_EFFECTS = re.compile(
    "(?i)drift|stab|repeat|reproduc|precision|linear|hyster|eccentr|homogen|noise|interpol|^u_"
)
_PLAIN_ARITHMETIC = re.compile(r"(?:[-+*/^()., 0-9]|(?<=[0-9])[eE]|sqrt)+")
_WITH_K = re.compile(r"(.+?)[ ,;]*\(?\bk ?= ?([0-9.]+)\)?")


def meanings(
    amount: str, beside: Part | None = None, keys: tuple[str, ...] = ("u", "U", "half_width")
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each statement that an amount may be, as a title and keys. `beside` holds any qualifiers."""
    has_coverage = beside and (beside.get("k") or beside.get("probability"))
    is_shaped = beside and beside.text_of("distribution").lower() not in ("", "normal", "t")
    if beside and beside.get("n") and "u" in keys:
        keys = ("s",)
    for key in ("U",) if has_coverage and "u" in keys else keys:
        if key != "U" or has_coverage:
            yield _TITLES[key], {key: amount}
        elif not is_shaped or keys == ("U",):
            yield f"{_TITLES[key]}, with k = 2", {key: amount, "k": "2"}


def for_key(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """Such as `sigma`, `RSD` or `uncertainty`."""
    if holder.role not in ("input", "component"):
        return
    keys, form = stated_as(value.name)
    if coverage := re.fullmatch(r"(?i)u[ _(]*k ?=? ?([0-9.]+)\)?", value.name):
        splices = rekeyed(text, holder, {"k": coverage[1]}, {value.name: "U"})
        yield suggest(f"{_TITLES['U']}, with k = {coverage[1]}", *splices)
    if form == "per cent" and "%" in holder.text_of("unit") and value.kind == "scalar":
        for title, new in meanings(value.in_one_line(), holder, keys):
            yield suggest(f"{title}, absolute", *rekeyed(text, holder, {value.name: None, **new}))
    if keys and not form and (with_k := _WITH_K.fullmatch(value.text)):
        expanded = {value.name: None, "U": scalar(with_k[1]), "k": with_k[2]}
        yield suggest(_TITLES["U"], *rekeyed(text, holder, expanded))
    elif form == "of the mean" and holder.text_of("n").isdigit():
        of_mean = {"n": None, "dof": str(int(holder.text_of("n")) - 1)}
        splices = rekeyed(text, holder, of_mean, {value.name: "u"})
        yield suggest("It is the standard uncertainty of the mean", *splices)
    elif keys and value.kind == "scalar":
        for words, amount in _amounts(value, form):
            for title, new in meanings(amount, holder, keys):
                key = next(iter(new))
                if amount == value.in_one_line():
                    del new[key]
                    splices = rekeyed(text, holder, new, {value.name: key})
                else:
                    splices = rekeyed(text, holder, {value.name: None, **new})
                yield suggest(title + words, *splices)
    elif keys:
        yield from for_nested(text, value, holder, keys)
    bounds = [_under(holder, *own) for own in (("min", "lower", "low"), ("max", "upper", "high"))]
    if value in bounds and all(bounds):
        new = {"limits": sequence([own.in_one_line() for own in bounds if own])}
        removed = {own.name: None for own in bounds if own}
        yield suggest("They are the bounds of its value", *rekeyed(text, holder, removed | new))


def for_unit_in_key(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """Such as `u_mg`, `tolerance%` or `drift (mV)`. The unit goes to the number."""
    known = holder.schema.get("properties", {})
    word, unit = without_unit(value.name, known)
    key = known_key(word, known)
    is_amount = key is None or known[key].get("x-kind") in ("amount", "amounts")
    whole = "nominal" if key == "tolerance" else "value"
    amounts = _in_unit(value, unit, whole if is_amount else "") if not stated_as(word)[1] else {}
    for title, amount in amounts.items():
        if key:
            splices = rekeyed(text, holder, {value.name: scalar(amount)}, {value.name: key})
            yield suggest(title, *splices)
        elif holder.role == "input" and (keys := stated_as(word)[0]):
            for meaning, new in meanings(scalar(amount), holder, keys):
                splices = rekeyed(text, holder, {value.name: None, **new})
                yield suggest(f"{title}. {meaning}", *splices)
        elif holder.role == "input" and _EFFECTS.search(word):
            for meaning, new in meanings(scalar(amount)):
                item = mapping({"name": scalar(word)} | new)
                words = f"{title}, and one more effect. {meaning}"
                yield _with_components(text, holder, words, [item], value.name)


def _in_unit(value: Part, unit: str, whole: str) -> dict[str, str]:
    """Each amount that a plain number in this unit may be, after its title."""
    written = PLUS_MINUS.sub("", value.text).strip()
    if not (unit and value.kind == "scalar" and _PLAIN_ARITHMETIC.fullmatch(written)):
        return {}
    written = written if _NUMBER.fullmatch(written.lstrip("-")) else f"({written})"
    if unit not in SHARES or not whole:
        return {f"It is in {unit}": f"{written} {unit}"}
    found = {f"It is in {unit} of the {whole}": f"{written} {unit} of {whole}"}
    holders = (value.parent, value.parent and value.parent.parent)
    stated = next(filter(None, (own.text_of("unit") for own in holders if own)), "")
    if stated.startswith(unit):
        found[f"It is an absolute amount in {unit}"] = written
    elif stated:  # Those that do not fit the quantity fail their trial.
        found[f"It is an absolute amount in {unit}"] = f"{written} [{unit}]"
        found |= {f"It is in {own}": f"{written} {own}" for own in [IN_WATER.get(unit)] if own}
    return found


def _under(holder: Part, *words: str) -> Part | None:
    return next((own for _, own in holder.pairs if own.name.lower() in words), None)


def _amounts(value: Part, form: str) -> Iterator[tuple[str, str]]:
    """The value as an amount, after a few words on how it is read."""
    written = PLUS_MINUS.sub("", value.text).strip()
    if form == "variance":
        yield ", squared", scalar(f"sqrt({written})")
    elif form == "full":
        yield ", doubled", scalar(f"({written})/2")
    elif form in ("", "of the mean"):
        yield "", value.in_one_line()
    elif not _NUMBER.fullmatch(written):
        yield ", as a share of the value", scalar(f"{written} of value")
    else:
        yield ", in per cent of the value", scalar(f"{written} % of value")
        if form == "share" and float(written.replace(",", ".")) < 1:
            yield ", as a fraction of the value", scalar(f"{written} of value")


def for_nested(
    text: SpecText, value: Part, holder: Part, keys: tuple[str, ...]
) -> Iterator[Suggestion]:
    """A statement whose keys stand one level too deep, or a list of statements."""
    if value.kind == "mapping":
        inner = {own.name: own.in_one_line() for _, own in value.pairs}
        amount = inner.pop("value", None)
        ways = meanings(amount, value, keys) if amount else [("Move its keys up one level", {})]
        for title, new in ways:
            yield suggest(title, *rekeyed(text, holder, {value.name: None, **new, **inner}))
    elif value.items and holder.role == "input":
        for title, items in as_components(value, keys):
            listed = {value.name: None, "components": sequence(items)}
            yield suggest(title, *rekeyed(text, holder, listed))


def as_components(
    value: Part, keys: tuple[str, ...] = ("u", "U", "half_width")
) -> Iterator[tuple[str, list[str]]]:
    """Effects that are listed by name, or with none, as the items of `components`."""
    named = [(key.in_one_line(), own) for key, own in value.pairs]
    for number, item in enumerate(value.items, 1):
        is_named = len(item.pairs) == 1 and item.pairs[0][1].name not in (*ALL_KEYS, "name")
        key, own = item.pairs[0] if is_named else (None, item)
        named.append((key.in_one_line() if key else f"effect {number}", own))

    def item_of(name: str, own: Part, key: str) -> str:
        stated = {inner.name: inner.in_one_line() for _, inner in own.pairs}
        amount, unit = own.in_one_line(), without_unit(name.strip("'\""))[1]
        if unit and (own.kind == "mapping" or _PLAIN_ARITHMETIC.fullmatch(own.text)):
            amounts = list(_in_unit(own, unit, "value").values())
            if not amounts:  # The unit in its name would be lost.
                raise CannotEdit
            amount = scalar(amounts[0])
        if own.kind != "mapping":
            ((_, stated),) = meanings(amount, None, (key,))
        return mapping({"name": name} | stated)

    if all(own.kind == "mapping" for _, own in named):
        yield "List them as components", [item_of(name, own, "") for name, own in named]
        return
    for kind in keys:
        ((title, _),) = meanings("", None, (kind,))
        yield title.replace("It", "Each", 1), [item_of(name, own, kind) for name, own in named]


def for_effect(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """Such as `drift: 0.1`, beside the input's own statement."""
    is_number = value.kind == "scalar" and _NUMBER.match(PLUS_MINUS.sub("", value.text).strip())
    is_amount = is_number and (PLUS_MINUS.match(value.text) or _EFFECTS.search(value.name))
    is_stated = any(own.name in STATEMENTS for _, own in value.pairs)
    has_value = any(holder.get(key) for key in ("value", "readings", "limits"))
    if without_unit(value.name)[1] and (is_stated or _PLAIN_ARITHMETIC.fullmatch(value.text)):
        return  # The unit in its name would be lost.
    if holder.role != "input" or not has_value or not (is_amount or is_stated):
        return
    own = {inner.name: inner.in_one_line() for _, inner in value.pairs}
    for title, new in (
        meanings(value.in_one_line()) if is_amount else [("It has its own statement", own)]
    ):
        item = mapping({"name": scalar(value.name)} | new)
        yield _with_components(text, holder, f"It is one more effect. {title}", [item], value.name)


def _with_components(
    text: SpecText, holder: Part, title: str, more: list[str], removed: str = ""
) -> Suggestion:
    """Makes each of the input's statements a component, and adds some."""
    stated = _statements(holder)
    items = [mapping({"name": key} | own) for key, own in stated.items()] + more
    gone = dict.fromkeys(key for own in (*stated.values(), [removed]) for key in own if key)
    if listed := holder.get("components"):
        added = [own for item in items for own in appended(text, listed, item)]
        return suggest(title, *added, *rekeyed(text, holder, gone))
    return suggest(title, *rekeyed(text, holder, gone | {"components": sequence(items)}))


def _statements(holder: Part) -> dict[str, dict[str, str]]:
    """Each statement of an input, with the keys that qualify it."""
    given = {own.name: own.in_one_line() for _, own in holder.pairs}
    found = {key: {key: own} for key, own in given.items() if key in STATEMENTS}
    for key in (own for own in given if own in QUALIFIERS and found):
        owner = next((own for own in _QUALIFIED.get(key, ()) if own in found), next(iter(found)))
        found[owner][key] = given[key]
    return found


def for_several(text: SpecText, key: Part) -> Iterator[Suggestion]:
    """Two statements of one input may be two effects, or may state one effect twice."""
    holder = key.parent
    if holder is None or key.value is None or key.value.name not in ALL_KEYS:
        return
    stated = _statements(holder)
    if holder.get("calibration"):
        return
    if holder.get("components") and stated:
        yield _with_components(text, holder, "It is one more effect", [])
    elif len(stated) > 1 and not stated.keys() >= {"readings", "s"}:
        if holder.role == "input":
            yield _with_components(text, holder, "They are separate effects, and all count", [])
        for kept in stated:
            gone = {own: None for name in stated if name != kept for own in stated[name]}
            yield suggest(f"They are one effect: keep only {kept}", *rekeyed(text, holder, gone))


def for_amount(text: SpecText, value: Part) -> Iterator[Suggestion]:
    """A ± where a value belongs, or an amount with its k."""
    holder, sign = value.parent, PLUS_MINUS.search(value.text)
    if holder is None or value.kind != "scalar":
        return
    if (with_k := _WITH_K.fullmatch(value.text)) and value.name in ("u", "U"):
        splices = rekeyed(
            text, holder, {value.name: scalar(with_k[1]), "k": with_k[2]}, {value.name: "U"}
        )
        yield suggest(_TITLES["U"], *splices, is_safe=value.name == "U")
    if sign is None:
        return
    first, size = value.text[: sign.start()].strip(), value.text[sign.end() :].strip()
    if value.name in ("lower", "upper"):
        new = ({"nominal": scalar(first)} if first else {}) | {"tolerance": scalar(size)}
        yield suggest(
            "It is a tolerance on both sides", *rekeyed(text, holder, {value.name: None} | new)
        )
    if holder.parent and holder.parent.name == "points" and holder.parent.parent is value.root:
        yield from _in_point(text, value, holder, first, size)
    elif "input" in (value.role, holder.role) and not first:
        for words, title in PLUS_MINUS_MEANINGS.items():
            splices = replaced(text, value, scalar(f"0 ± {size} {words}"))
            yield suggest(f"{title}, around a correction of 0", *splices)
    elif not first:
        yield suggest("It is one number, with no sign", *replaced(text, value, scalar(size)))


def _in_point(
    text: SpecText, value: Part, point: Part, first: str, size: str
) -> Iterator[Suggestion]:
    """Only a constant takes the number as its value. For an input it is an uncertainty."""
    constants = value.root.get("constants")
    if constants and constants.get(value.name):
        if not first:
            yield suggest("It is one number, with no sign", *replaced(text, value, scalar(size)))
        return
    own = size if _NUMBER.fullmatch(size) else f"({size})"
    sizes = {
        "It is a tolerance (rectangular)": f"{own}/sqrt(3)",
        f"{_TITLES['U']}, with k = 2": f"{own}/2",
        _TITLES["u"]: size,
    }
    for title, u in sizes.items():
        new = {value.name: scalar(first) if first else None, f"u({value.name})": scalar(u)}
        yield suggest(title, *rekeyed(text, point, new))
