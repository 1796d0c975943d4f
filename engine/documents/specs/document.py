"""One spec, read and checked against the JSON Schema."""

import re
from collections.abc import Mapping as AnyMapping
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from engine.documents.specs.entry import Entry
from engine.documents.specs.nodes import Mapping, Reported, Scalar, YamlNode, from_python
from engine.documents.specs.normalise import normalise, spec_schema
from engine.documents.specs.yaml_reader import check_section_size, read_yaml
from engine.notation.numerals import parse_number
from engine.support.fixes import suggest, wrapping
from engine.support.problems import Location, Problem, Refusal, listing

FORMAT_VERSION = 1
DICT_NAME = "<dict>"

_BOUNDS = {
    "minimum": "at least",
    "maximum": "at most",
    "exclusiveMinimum": "above",
    "exclusiveMaximum": "below",
}


def read_nodes(source: str | AnyMapping[str, Any], file: str, problems: list[Problem]) -> YamlNode:
    """`source` is a file's text, or a dict. Raises only where nothing more can be read."""
    if isinstance(source, str):
        node = read_yaml(source, file, problems)
    else:
        node = from_python(source, Location(file))
    _check_outline(node)
    return node


def checked_document(node: YamlNode, problems: list[Problem]) -> Entry:
    root = normalise(node, spec_schema(), problems)
    for error in _validator().iter_errors(_plain(root)):
        entry = root
        for step in error.absolute_path:
            entry = entry[step] if isinstance(step, str) else list(entry)[step]
        if not entry.is_broken or (error.validator == "required" and not entry.has_unknown_key):
            problems.append(_worded(error, entry))
            entry.is_broken = True
    _spread_breakage(root)
    return root


@cache
def _validator() -> Draft202012Validator:
    return Draft202012Validator(spec_schema())


def _check_outline(node: YamlNode) -> None:
    """Refuses what is pointless to read on: no spec at all, a newer format, or an absurd size."""
    if isinstance(node, Reported):
        return
    if not isinstance(node, Mapping):
        is_empty = isinstance(node, Scalar) and node.is_empty
        message = (
            "the file is empty" if is_empty else "this is not a spec: it has no 'key: value' lines"
        )
        fix = "start with 'measurands:' and 'inputs:'; 'engine init' writes an example"
        raise node.location.failure("missing-key", message, fix)
    for key, value in node.pairs:
        name = key.text.casefold()
        if name == "version" and isinstance(value, Scalar) and _is_newer(value.text):
            message = f"format version {value.text} needs a newer engine"
            fix = f"upgrade gum-engine; this one reads version {FORMAT_VERSION}"
            raise value.location.failure("newer-version", message, fix)
        if isinstance(value, Mapping):
            check_section_size(key, len(value.pairs))


def _is_newer(text: str) -> bool:
    try:
        return parse_number(text) > FORMAT_VERSION
    except Refusal:
        return False


def _plain(entry: Entry) -> Any:
    if entry.fields is not None:
        return {key: _plain(value) for key, value in entry.fields.items()}
    return entry.value if entry.items is None else [_plain(item) for item in entry.items]


def _spread_breakage(entry: Entry) -> bool:
    for child in (*(entry.fields or {}).values(), *entry):
        entry.is_broken |= _spread_breakage(child)
    return entry.is_broken


def _worded(error: ValidationError, entry: Entry) -> Problem:
    subject, bound = f"'{entry.key}'" if entry.key else "this item", error.validator_value
    rule, schema = str(error.validator), error.schema
    assert isinstance(schema, dict)
    if rule == "required":
        missing = [key for key in schema["required"] if key not in entry]
        part = schema["properties"][missing[0]]
        meaning = listing(part["enum"], "or") if "enum" in part else _clause(part["description"])
        message = f"{subject} needs {listing(map(repr, missing))}"
        return entry.key_location.error("missing-key", message, f"add '{missing[0]}': {meaning}")
    if rule in _BOUNDS:
        allowed = listing(
            f"{words} {schema[key]}" for key, words in _BOUNDS.items() if key in schema
        )
        fix, suggestions = f"give a number that is {allowed}", []
        if schema.get("x-kind") == "share" and 1 < entry.number < 100:
            fix = f"write {entry.number:g} % or {entry.number / 100:g}"
            suggestions = [suggest("It is in per cent", wrapping("", " %"))]
        message = f"{subject} must be {_BOUNDS[rule]} {bound}, but is {entry.number:.12g}"
        return entry.location.error("bad-value", message, fix, *suggestions)
    if rule in ("minItems", "maxItems"):
        exact = schema.get("minItems") == schema.get("maxItems")
        items = "item" if bound == 1 else "items"
        message = f"{subject} needs {'exactly' if exact else 'at least'} {bound} {items}"
        return entry.location.error("bad-value", message, "write them as [a, b]")
    return entry.key_location.error("bad-value", f"{subject} is empty", "fill it in, or remove it")


def _clause(description: str) -> str:
    first = re.split(r"\.(?: |$)", description)[0]
    return first[0].lower() + first[1:]
