"""A value that is written whole, as in `50 mL` or `8.0233(19) d`, taken apart into its keys."""

import re
from collections.abc import Mapping as AnyMapping
from decimal import Decimal
from typing import Any

from engine.documents.specs.nodes import Mapping, Scalar, YamlNode
from engine.documents.tables.cells import folded, number_and_unit
from engine.notation.numerals import MINUS_SIGNS

# GUM 7.2.2: the standard uncertainty, in the last digits or, with a point, as it stands.
_CONCISE = re.compile(
    r"([-+]?[0-9]+(?:\.([0-9]+))?) ?\(([0-9]{1,4}|[0-9]+\.[0-9]+)\)([eE][-+]?[0-9]{1,3})?( .*)?"
)


def value_apart(node: YamlNode, schema: AnyMapping[str, Any]) -> YamlNode:
    """Splits a value that holds its unit or its u. It stays whole if that key is there already."""
    known = schema.get("properties", {})
    if "value" not in known or "unit" not in known:
        return node
    pairs = node.pairs if isinstance(node, Mapping) else []
    if isinstance(node, Scalar) and "string" in schema["type"]:  # a constant
        pairs = [(Scalar(node.location, "value"), node)]
    keys = [folded(key.text) for key, _ in pairs]
    if "value" not in keys:
        return node
    key, value = pairs[place := keys.index("value")]
    parts = _parts(value.text.translate(MINUS_SIGNS)) if isinstance(value, Scalar) else {}
    if len(parts) < 2 or any(own in keys or own not in known for own in parts if own != "value"):
        return node
    apart = [(Scalar(key.location, own), Scalar(value.location, parts[own])) for own in parts]
    return Mapping(node.location, [*pairs[:place], *apart, *pairs[place + 1 :]])


def _parts(text: str) -> dict[str, str]:
    parts = {}
    if found := _CONCISE.fullmatch(text.strip()):
        number, decimals, digits, power, unit = (part or "" for part in found.groups())
        u = Decimal(digits).scaleb(0 if "." in digits else -len(decimals))
        text, parts["u"] = f"{number}{power}{unit}", f"{u:f}{power}"
    split = number_and_unit(text)
    return ({"value": split[0], "unit": split[1]} if split else {"value": text}) | parts
