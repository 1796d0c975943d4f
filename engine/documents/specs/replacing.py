"""A spec with some keys replaced, as if they had been typed in.

A point, `--set` and an instrument's history all work through `with_keys`, before anything is read.
"""

import re
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from dataclasses import replace

from engine.documents.specs.nodes import Formula, Mapping, Scalar, YamlNode
from engine.documents.specs.normalise import Schema, known_key, normalise, spec_schema
from engine.documents.specs.one_line_inputs import as_keys
from engine.documents.specs.variant import Pair, Variant
from engine.notation.grammar.syntax import NAME, canonical
from engine.notation.grammar.values import parse_value
from engine.notation.numerals import PLAIN
from engine.support.problems import Location, Refusal

QUANTITY_SECTIONS = ("constants", "inputs", "intermediates", "measurands")


def under(node: YamlNode | None, key: str, schema: Schema | None = None) -> YamlNode | None:
    """What a mapping has under one of the format's keys, which may be written in any case."""
    pairs = node.pairs if isinstance(node, Mapping) else []
    return next((value for own, value in pairs if _spelt(own, schema or {}, key) == key), None)


def pairs_of(node: YamlNode | None) -> list[Pair]:
    return node.pairs if isinstance(node, Mapping) else []


def schema_of(section: str) -> Schema:
    """That of one item in the section."""
    found: Schema = spec_schema()["properties"][section]["additionalProperties"]
    return found


def with_keys(node: Mapping, keys: list[Pair], schema: Schema) -> Mapping:
    """Each key takes the place of the one that is there. A key with `null` only removes that."""
    new = {_spelt(key, schema) for key, _ in keys}
    kept = [(key, value) for key, value in node.pairs if _spelt(key, schema) not in new]
    return Mapping(node.location, kept + [own for own in keys if not _is_null(own[1])])


def as_mapping(node: YamlNode, section: str) -> Mapping:
    """A quantity as its keys, however briefly it is written."""
    if section in ("inputs", "constants"):
        node = as_keys(node, schema_of(section))
    elif isinstance(node, Scalar) and not node.is_empty:
        return Mapping(node.location, [(Scalar(node.location, "equation"), node)])
    return node if isinstance(node, Mapping) else Mapping(node.location, [])


def unit_of(node: YamlNode, section: str) -> Scalar | None:
    """The unit that an input or a constant states, or else takes from its value."""
    entry = normalise(node, schema_of(section), [])
    return Scalar(entry["unit"].location, entry["unit"].text) if "unit" in entry else None


def takes_unit_of_point(node: YamlNode) -> bool:
    has_own = any(under(node, key) for key in ("unit", "instrument", "calibration"))
    return not has_own and unit_of(node, "inputs") is None


def stated_names(root: YamlNode) -> Iterator[tuple[str, str, YamlNode]]:
    """Each quantity's name, its section, and what is written for it."""
    for section in QUANTITY_SECTIONS:
        for key, node in pairs_of(under(root, section)):
            yield canonical(key.text.strip()), section, node


def is_formula(text: str, names: Container[str]) -> bool:
    """Whether it is no value, and names a quantity. `names` holds the aliases of imports too."""
    if PLAIN.fullmatch(text):
        return False
    with suppress(Refusal):
        parse_value(text)
        return False
    words = (canonical(word[0]).partition(".")[0] for word in NAME.finditer(text))
    return any(own in names or re.sub("_[0-9]+$", "", own) in names for own in words)


def names_in(root: YamlNode) -> set[str]:
    """What may start a name in a formula."""
    sections = (*QUANTITY_SECTIONS, "imports", "functions", "calibrations")
    return {
        canonical(key.text.strip()) for own in sections for key, _ in pairs_of(under(root, own))
    }


def applied(root: Mapping, variant: Variant) -> Mapping:
    sections = {name: section for name, section, _ in stated_names(root)}
    if unit := variant.unit:
        root = each_changed(root, "inputs", lambda _, node: _in_unit(node, unit))
    for key, keys in variant.quantities:
        name = canonical(key.text.strip())
        if name not in sections:
            sections[name] = "constants"
            constants = [*pairs_of(under(root, "constants")), (key, Mapping(key.location, []))]
            root = with_section(root, "constants", Mapping(key.location, constants))
        root = each_changed(root, sections[name], _replacer(name, keys, sections[name]))
    if variant.points:
        root = with_section(root, "points", variant.points)
    names = names_in(root) | variant.offered
    return each_changed(root, "constants", lambda _, node: _with_formula(node, names))


def with_section(root: Mapping, section: str, node: YamlNode) -> Mapping:
    old = under(root, section)
    if old is None:
        return Mapping(root.location, [*root.pairs, (Scalar(node.location, section), node)])
    pairs = [(key, node if _spelt(key, {}, section) == section else own) for key, own in root.pairs]
    return Mapping(root.location, pairs)


def each_changed(
    root: Mapping, section: str, change: Callable[[str, YamlNode], YamlNode]
) -> Mapping:
    """`change` gets the name of each item in the section, and what is written for it."""
    old = under(root, section)
    if not isinstance(old, Mapping):
        return root
    pairs = [(key, change(canonical(key.text.strip()), node)) for key, node in old.pairs]
    return with_section(root, section, Mapping(old.location, pairs))


def _replacer(name: str, keys: YamlNode, section: str) -> Callable[[str, YamlNode], YamlNode]:
    def replaced(own_name: str, node: YamlNode) -> YamlNode:
        if own_name != name:
            return node
        try:
            old = as_mapping(node, section)
        except Refusal:
            return node  # Reading it reports that.
        # The unit that it took from its value stays, or a plain u would change its meaning.
        may_take = section in ("inputs", "constants") and not under(old, "unit")
        if may_take and (unit := unit_of(old, section)):
            old = Mapping(old.location, [*old.pairs, (Scalar(unit.location, "unit"), unit)])
        try:
            new = as_mapping(keys, section)
        except Refusal:
            return keys
        return with_keys(old, new.pairs, schema_of(section))

    return replaced


def _in_unit(node: YamlNode, unit: Scalar) -> YamlNode:
    with suppress(Refusal):
        if takes_unit_of_point(node) and (pairs := as_mapping(node, "inputs").pairs):
            return Mapping(node.location, [*pairs, (Scalar(unit.location, "unit"), unit)])
    return node


def _with_formula(node: YamlNode, names: Container[str]) -> YamlNode:
    """Marks the value of a constant if it is a formula, which is read only once names are known."""
    value = node if isinstance(node, Scalar) else under(node, "value")
    if not (isinstance(value, Scalar) and is_formula(value.text, names)):
        return node
    marked = Formula(value.location, value.text, value.is_plain, value.lines, value.is_block)
    if not isinstance(node, Mapping):
        return marked
    return replace(node, pairs=[(key, marked if own is value else own) for key, own in node.pairs])


def _spelt(key: Scalar, schema: Schema, *others: str) -> str:
    properties = schema.get("properties") or {own: {} for own in others}
    known = known_key(key.text, properties)
    return str(properties[known].get("x-same-as", known)) if known else key.text


def null_at(place: Location) -> Scalar:
    """What removes a key. A value that is left blank in a file is a slip; Python's None is not."""
    return Scalar(place, "null" if place.line else "")


def _is_null(node: YamlNode) -> bool:
    words = (null_at(node.location).text, "~")
    return isinstance(node, Scalar) and node.is_plain and node.text in words
