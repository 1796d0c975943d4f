"""What a key that the format does not have may stand for, and what a missing one may be."""

import re
from collections.abc import Iterator
from contextlib import suppress

from engine.documents.specs.guesses import only_slip, synonyms
from engine.documents.specs.normalise import known_key
from engine.jobs.fixing import shapes, statements, tables
from engine.jobs.fixing.moving import added_under, moved, reindented
from engine.jobs.fixing.outline import Part, mapping, scalar
from engine.jobs.fixing.spec_text import CannotEdit, SpecText
from engine.jobs.fixing.splicing import holder_of, rekeyed
from engine.support.fixes import Splice, Suggestion, suggest
from engine.support.problems import nearest

_SETTINGS = ("conformity", "coverage", "monte_carlo", "report", "certificate")
_RULES = {"simple": "simple acceptance", "guarded-acceptance": "guarded acceptance"}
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
        _elsewhere,
        _other_words,
        statements.for_effect,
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


def _other_words(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    known = holder.schema.get("properties", {})
    for name in synonyms(value.name, known) or nearest(value.name, known):
        yield suggest(f"Write {name}", *rekeyed(text, holder, {}, {value.name: name}))


def _remark(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """Only words may become a description. A number there would count for nothing."""
    is_words = value.kind == "scalar" and re.match(r"[^\W\d]{3}", value.text)
    if is_words and "description" in holder.schema.get("properties", {}):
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
    if "lower" in known and len(value.items) == 2 and value.name.lower() in shapes.LIMIT_WORDS:
        return dict(
            zip(("lower", "upper"), (own.in_one_line() for own in value.items), strict=True)
        )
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
