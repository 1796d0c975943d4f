"""An input or a constant that is written on one line, as the keys that it stands for."""

from collections.abc import Mapping as AnyMapping
from typing import Any

from engine.documents.specs.entry import Entry
from engine.documents.specs.nodes import Mapping, Scalar, Sequence, YamlNode
from engine.documents.tables.cells import folded
from engine.notation.grammar.one_line import input_keys
from engine.notation.grammar.values import written_value
from engine.notation.numerals import PLAIN
from engine.support.problems import Refusal

_WITH_VALUES = ("value", "readings", "limits", "groups", "duplicates")


def as_keys(node: YamlNode, schema: AnyMapping[str, Any]) -> YamlNode:
    """`x: 5 mL` is `x: {value: 5 mL}`, and an input's value may hold its uncertainty too."""
    is_list = isinstance(node, Sequence) and schema["x-kind"] == "constant"
    if is_list or (isinstance(node, Scalar) and not node.is_empty):
        node = Mapping(node.location, [(Scalar(node.location, "value"), node)])
    if not isinstance(node, Mapping) or schema["x-kind"] != "input":
        return node
    keys = [folded(key.text) for key, _ in node.pairs]
    if "value" not in keys:
        return node
    key, value = node.pairs[place := keys.index("value")]
    if not isinstance(value, Scalar) or PLAIN.fullmatch(value.text):
        return node
    texts = (own.text if isinstance(own, Scalar) else "" for _, own in node.pairs)
    parts = input_keys(value.text, dict(zip(keys, texts, strict=True)))
    if parts is None:
        return node
    for own in (own for own in (*parts, "components") if own in keys and own != "value"):
        message = f"this value holds its own uncertainty, but the input also has '{own}'"
        fix = "write the number alone as 'value', and each uncertainty under 'components'"
        raise Refusal("not-a-number", message, fix)
    apart = [(Scalar(key.location, own), Scalar(value.location, parts[own])) for own in parts]
    return Mapping(node.location, [*node.pairs[:place], *apart, *node.pairs[place + 1 :]])


def adopt_unit(entry: Entry) -> None:
    """A quantity that states no `unit` has that of its value, or of its first reading or limit."""
    if entry.fields is None or "unit" in entry:
        return
    key = next((key for key in _WITH_VALUES if key in entry), None)
    first = entry[key] if key else None
    while first and first.items:
        first = first.items[0]
    if first is None or not first.parsed:
        return
    try:
        unit = written_value(first.parsed[0].tree)[1]
    except Refusal:
        return  # reading the value reports it
    if unit:
        entry.fields["unit"] = Entry(first.location, first.key_location, "unit", unit)
