"""What a key that the format does not have may stand for, and what a missing one may be."""

import re
from collections.abc import Iterator
from contextlib import suppress

from engine.documents.specs.guesses import near_keys, only_slip, synonyms
from engine.documents.specs.normalise import known_key
from engine.jobs.fixing import shapes, statements, tables
from engine.jobs.fixing.moving import added_under, moved, reindented
from engine.jobs.fixing.outline import Part, mapping, scalar
from engine.jobs.fixing.spec_text import CannotEdit, SpecText
from engine.jobs.fixing.splicing import holder_of, rekeyed
from engine.support.fixes import Splice, Suggestion, suggest

_SETTINGS = ("conformity", "coverage", "monte_carlo", "report", "certificate")
_RULES = {"simple": "simple acceptance", "guarded-acceptance": "guarded acceptance"}
_DEGREES = {"linear": "1", "line": "1", "quadratic": "2", "cubic": "3"}
_THROUGH_ZERO = re.compile("(?i)origin|zero|no.intercept")
_MOST_CHOICES = 6


def for_unknown_key(text: SpecText, key: Part) -> Iterator[Suggestion]:
    """The first kind of guess that has anything to say is the only one that is tried."""
    if key.value is None or key.parent is None:
        return
    for guess in (
        _section_out_of_step,
        tables.for_key,
        shapes.for_key,
        _misspelt,
        statements.for_key,
        statements.for_unit_in_key,
        _of_curve,
        _anything_else,
        _remark,
    ):
        with suppress(CannotEdit):
            if found := list(guess(text, key.value, key.parent)):
                yield from found
                return


def _misspelt(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    known = holder.schema.get("properties", {})
    meant = only_slip(value.name, known)
    if meant == "units" and value.text not in known[meant]["enum"]:  # it is a quantity's `unit`
        return
    if meant:
        others = [own for own in synonyms(value.name, known) if own != meant]
        for name in (meant, *others):
            splices = rekeyed(text, holder, {}, {value.name: name})
            yield suggest(f"Write {name}", *splices, is_safe=name == meant)


def _anything_else(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """None of these guesses is so likely that it could stand for the others."""
    for guess in (_other_words, _elsewhere, statements.for_effect):
        with suppress(CannotEdit):
            yield from guess(text, value, holder)


def _other_words(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    known = holder.schema.get("properties", {})
    if holder.name == "conformity" and (limits := shapes.two_limits(value)):
        yield suggest("They are its limits", *rekeyed(text, holder, {value.name: None, **limits}))
        return
    for name in synonyms(value.name, known) or near_keys(value.name, known):
        new: dict[str, str] = {}
        if name == "probability" and re.fullmatch(r"[5-9][0-9](\.[0-9]+)?", value.text):
            new[value.name] = f"{value.text} %"
        elif name == "responses" and value.kind == "scalar":
            new[value.name] = f"[{value.in_one_line()}]"
        yield suggest(f"Write {name}", *rekeyed(text, holder, new, {value.name: name}))


def _of_curve(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    word = value.text.lower()
    if holder.role == "calibration" and word in _DEGREES:
        new = {value.name: None, "degree": _DEGREES[word]}
        yield suggest(f"Fit a polynomial of degree {_DEGREES[word]}", *rekeyed(text, holder, new))
    elif (
        holder.role == "calibration"
        and _THROUGH_ZERO.search(value.name)
        and word in ("true", "yes")
    ):
        new = {value.name: None, "intercept": "false"}
        yield suggest("Fit it through the origin", *rekeyed(text, holder, new))


def for_unknown_name(text: SpecText, part: Part) -> Iterator[Suggestion]:
    """A word such as `linear` for a model, or a measurand's key that is indented too little."""
    holder = part.parent
    if holder and part.name == "model":
        yield from _of_curve(text, part, holder)
    elif (
        holder
        and part.role in ("measurand", "intermediate")
        and part.name in part.schema["properties"]
    ):
        yield from _reindented(text, part, holder)


def for_keyword(text: SpecText, value: Part) -> Iterator[Suggestion]:
    """A keyword that belongs to another key, as in `type: triangular`."""
    known = value.parent.schema.get("properties", {}) if value.parent else {}
    for name, own in known.items() if "enum" in value.schema else ():
        if value.parent and value.text.lower() in own.get("enum", ()):
            yield suggest(f"It is the {name}", *rekeyed(text, value.parent, {}, {value.name: name}))


def _remark(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """Only words may become a description. A number there would count for nothing."""
    is_words = value.kind == "scalar" and re.match(r"[^\W\d]{3}", value.text)
    is_setting = re.fullmatch("(?i)true|false|yes|off", value.text)
    if (
        is_words
        and not is_setting
        and holder.role in ("input", "component", "constant", "instrument")
    ):
        remark = "; ".join(
            filter(None, [holder.text_of("description"), f"{value.name}: {value.text}"])
        )
        splices = rekeyed(text, holder, {value.name: None, "description": scalar(remark)})
        yield suggest("It is only a remark, and changes no result", *splices)


def _section_out_of_step(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """An indented `inputs:` is taken for a quantity of that name, and its inputs for keys."""
    root = holder.root
    is_section = holder.name in root.schema["properties"] and not root.get(holder.name)
    if is_section and holder.key and holder.parent and "properties" not in holder.parent.schema:
        yield suggest(f"Start {holder.name} at the margin", *reindented(text, holder.key, root))


def _elsewhere(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """The key is right, but stands under the wrong one."""
    if holder.role == "constant" and value.name in statements.ALL_KEYS:
        yield suggest(
            "It has an uncertainty, so it is an input", *_to_section(text, holder, "inputs")
        )
        return
    yield from _among_settings(text, value, holder)
    yield from _reindented(text, value, holder)


def _reindented(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    for target in _neighbours(value, holder):
        properties = target.schema.get("properties")
        is_quantity = value.kind == "mapping" and not properties and target.parent is target.root
        if value.key and (is_quantity or known_key(value.name, properties or {})):
            place = f"under {target.name}" if target.name else "into that item"
            title = f"Move it {place if target.parent else 'to the top level'}"
            with suppress(CannotEdit):
                yield suggest(title, *reindented(text, value.key, target))
            with suppress(CannotEdit):
                yield suggest(title, *moved(text, value, target))


def _neighbours(value: Part, holder: Part) -> Iterator[Part]:
    """The mappings that end just above the key, and those around its own."""
    place = holder.children.index(value)
    above = holder.children[place - 2] if place > 1 else None
    while above and above.children:
        if above.kind == "mapping":
            yield above
        above = above.children[-1]
    around = holder.parent
    while around:
        if around.kind == "mapping":
            yield around
        around = around.parent


def _among_settings(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """A limit goes under `conformity`, and k under `coverage`. Keys that go together move so."""
    for owner in (holder, holder.root) if holder.role == "measurand" else (holder,):
        properties = owner.schema.get("properties", {})
        for section in (own for own in _SETTINGS if own in properties):
            known = properties[section]["properties"]
            strays = {
                own.name: _as_settings(own, known) for _, own in holder.pairs if not own.schema
            }
            if not strays.get(value.name):
                continue
            values = {key: own for found in strays.values() for key, own in found.items()}
            removed = {name: None for name, found in strays.items() if found}
            has_rule = "rule" not in known or "rule" in values or owner.get(section)
            for rule, words in {"": ""}.items() if has_rule else _RULES.items():
                new = values | ({"rule": rule} if rule else {})
                if owner is holder and not owner.get(section):
                    splices = rekeyed(text, holder, removed | {section: mapping(new)})
                else:
                    splices = [
                        *rekeyed(text, holder, removed),
                        *added_under(text, owner, section, new),
                    ]
                yield suggest(f"Move it under {section}{words and ', with '}{words}", *splices)


def _as_settings(value: Part, known: dict[str, object]) -> dict[str, str]:
    if "lower" in known and (limits := shapes.two_limits(value)):
        return limits
    if value.name.lower() == "limit":  # it may be either
        return {}
    name = known_key(value.name, known) or next(iter(synonyms(value.name, known)), None)
    is_own = name and name != "description" and value.kind == "scalar"
    return {str(name): value.in_one_line()} if is_own else {}


def _to_section(text: SpecText, quantity: Part, section: str) -> list[Splice]:
    old, root = quantity.parent, quantity.root
    if old is None:
        raise CannotEdit
    if len(old.pairs) == 1 and not root.get(section):
        return rekeyed(text, root, {}, {old.name: section})
    removal = rekeyed(text, old, {quantity.name: None})
    return [*removal, *added_under(text, root, section, {quantity.name: quantity.in_one_line()})]


def for_exact_input(text: SpecText, part: Part) -> Iterator[Suggestion]:
    """An input with no uncertainty may be a constant, or a key of the input above it."""
    quantity = holder_of(part)
    if quantity.role != "input" or quantity.parent is None:
        return
    siblings = [value for _, value in quantity.parent.pairs]
    for value in siblings[siblings.index(quantity) :][:2]:
        if value.kind == "scalar" and value.name in quantity.schema["properties"]:
            with suppress(CannotEdit):
                if found := list(_reindented(text, value, quantity.parent)):
                    yield from found
                    return
    yield suggest("It is exact, so it is a constant", *_to_section(text, quantity, "constants"))


def for_missing_key(text: SpecText, part: Part) -> Iterator[Suggestion]:
    """A required key that has only a few choices, or that only names its item."""
    holder = holder_of(part)
    for key in (own for own in holder.schema.get("required", ()) if not holder.get(own)):
        choices = _RULES if key == "rule" else holder.schema["properties"][key].get("enum", ())
        for word in list(choices)[:_MOST_CHOICES]:
            yield suggest(f"Write {key}: {word}", *rekeyed(text, holder, {key: word}))
        if key == "name" and holder.parent:
            name = f"effect {holder.parent.children.index(holder) + 1}"
            yield suggest(f"Call it '{name}'", *rekeyed(text, holder, {key: name}))
        if key == "of" and holder.text_of("equation"):
            yield from shapes.with_arguments(text, holder, holder.text_of("equation"))
