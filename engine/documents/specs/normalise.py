"""Nodes to entries, led by the JSON Schema: keys in any case, and numbers as they were typed."""

import json
import math
import re
from functools import cache
from typing import Any

from engine.documents.specs.entry import Entry
from engine.documents.specs.guesses import (
    key_fix,
    keyword_guess,
    meant_key,
    only_slip,
    page_under,
    with_page,
)
from engine.documents.specs.nodes import Formula, Mapping, Reported, Scalar, Sequence, YamlNode
from engine.documents.specs.one_line_inputs import adopt_unit, as_keys
from engine.documents.tables.cells import folded
from engine.notation.dates import NO_DAY, is_moment, read_moments
from engine.notation.grammar.syntax import Number, canonical
from engine.notation.grammar.values import parse_value, read_number
from engine.notation.numerals import PLAIN, is_infinite, parse_decimal, parse_share
from engine.support.fixes import rewriting, suggest
from engine.support.problems import Location, Problem, Refusal, closest, listing, quoted
from engine.support.resources import schema_text

Schema = dict[str, Any]

_NUMERIC = ("number", "integer", "share", "dof", "trials")
_MEASURED = ("measured", "level", "uncertainties", "readings")  # numbers that may have a unit
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@cache
def spec_schema() -> Schema:
    """The schema with its references inlined; `x-kind` names the definition that each came from."""
    root = json.loads(schema_text("spec"))
    definitions = root.pop("$defs")

    def inline(part: Any) -> Any:
        if not isinstance(part, dict):
            return part
        inlined = {key: inline(value) for key, value in part.items() if key != "$ref"}
        if "$ref" not in part:
            return inlined
        kind = part["$ref"].rpartition("/")[2]
        return inline(definitions[kind]) | inlined | {"x-kind": kind}

    schema: Schema = inline(root)
    return schema


def normalise(
    node: YamlNode,
    schema: Schema,
    problems: list[Problem],
    key: Scalar | None = None,
    page: str = "spec",
) -> Entry:
    """`page` is that of the manual which describes this part."""
    entry = Entry(node.location, key.location if key else node.location, key.text if key else "")
    allowed = schema.get("type", ["string"])
    is_quantity = schema.get("x-kind") in ("input", "constant")
    is_null = isinstance(node, Scalar) and node.is_plain and node.text in ("", "~", "null")
    try:
        if is_quantity:
            node = as_keys(node, schema)
        if isinstance(node, Reported):
            entry.is_broken = True
        elif isinstance(node, Formula):
            entry.scalar, entry.value = node, node.text.strip()
        elif isinstance(node, Mapping) and schema.get("x-kind") == "replacement":
            entry.fields = {}  # Its keys are read where they take effect.
        elif isinstance(node, Mapping) and "object" in allowed:
            _fill_fields(entry, node, schema, problems, page)
            if is_quantity:
                adopt_unit(entry)
        elif isinstance(node, Sequence) and "array" in allowed:
            if node.is_tight_pair and folded(entry.key) == "responses":
                raise Refusal(
                    "ambiguous-number",
                    "this could be two responses, or one with a decimal comma",
                    "put a space after the comma, or use a decimal point",
                )
            entry.items = [
                normalise(own, schema["items"], problems, None, page) for own in node.items
            ]
        elif is_null and "null" in allowed:
            entry.fields = {}
        elif isinstance(node, Scalar) and node.is_empty:
            entry.location = entry.key_location
            raise Refusal("bad-value", f"{_subject(entry)} has no value", _shape(schema, entry))
        elif isinstance(node, Scalar) and ("string" in allowed or allowed == "boolean"):
            entry.scalar, entry.value = node, _scalar(node.text.strip(), schema, entry)
        else:
            found = {Mapping: "keys under it", Sequence: "a list"}.get(type(node), "a single value")
            fix = _slip(node.text, allowed) if isinstance(node, Scalar) else None
            message = f"{_subject(entry)} cannot have {found}"
            raise Refusal("bad-value", message, with_page(fix or _shape(schema, entry), page))
    except Refusal as refusal:
        problems.append(refusal.at(entry.location))
        entry.is_broken = True
    return entry


def _fill_fields(
    entry: Entry, node: Mapping, schema: Schema, problems: list[Problem], page: str
) -> None:
    entry.fields = {}
    properties: Schema | None = schema.get("properties")
    for key, value in node.pairs:
        if properties is None:
            name, part = canonical(key.text.strip()), schema["additionalProperties"]
        else:
            known = known_key(key.text, properties)
            if known is None:
                near = _unknown_key(key, properties, entry, problems, page)
                known = None if isinstance(value, Scalar) else near
            if known is None:
                continue
            part = properties[known]
            name = part.get("x-same-as", known)
        if name in entry.fields:
            problems.append(_repeated(key, entry.fields[name].key_location))
            entry.is_broken = True
        else:
            entry.fields[name] = normalise(
                value, part, problems, key, page_under(name, page) if properties else page
            )
            entry.fields[name].key = name


def known_key(key: str, properties: Schema) -> str | None:
    """The key as the format spells it. It may be written in any case."""
    if key in properties:
        return key
    wanted = folded(key)
    return next((known for known in properties if folded(known) == wanted), None)


def _unknown_key(
    key: Scalar, properties: Schema, entry: Entry, problems: list[Problem], page: str
) -> str | None:
    """Report it. A misspelt section is still read, or every name in it would seem undefined."""
    near = meant_key(key.text, properties)
    fix = with_page(key_fix(key.text, properties, spec_schema()), page)
    problems.append(key.location.error("unknown-key", f"{quoted(key.text)} is not a key here", fix))
    entry.is_broken = entry.has_unknown_key = True
    return near if "measurands" in properties and near not in (entry.fields or {}) else None


def _repeated(key: Scalar, first: Location) -> Problem:
    message = f"{quoted(key.text)} is given twice"
    if first.line:
        message += f", first on line {first.line}"
    fix = "keep one, or rename the other"
    if key.text in ("u", "U", "half_width", "resolution"):
        fix = "if they are two effects, list them under 'components'; if not, keep one"
    return key.location.error("repeated-key", message, fix)


def _scalar(text: str, schema: Schema, entry: Entry) -> str | float | bool:
    kind = schema.get("x-kind")
    if words := schema.get("enum", schema.get("x-words")):
        return _keyword(text, words, entry)
    if kind in _MEASURED and PLAIN.fullmatch(text):
        return float(text)
    if kind in _MEASURED and not (kind == "level" and is_moment(text)):
        entry.parsed = parse_value(text)
        tree = entry.parsed[0].tree
        return tree.value if isinstance(tree, Number) and not tree.unit else text
    if kind == "date":
        return _date(text)
    if kind == "flag":
        return _FLAGS[_keyword(text, list(_FLAGS), entry)]
    if kind not in _NUMERIC:
        return text
    if kind == "dof" and is_infinite(text):
        return math.inf
    if kind == "trials" and text[:1].isalpha():
        return _keyword(text, ["adaptive"], entry)
    if kind == "share":
        return parse_share(text)
    if kind not in ("integer", "trials"):
        return read_number(text)
    whole = parse_decimal(text.replace("_", ""))
    if whole != whole.to_integral_value() or re.fullmatch(r"[1-9][0-9]{0,2}\.000", text):
        raise Refusal("bad-value", f"{_subject(entry)} must be a whole number", "write digits only")
    return int(whole)


def _date(text: str) -> str:
    """Writes a date as year-month-day, with any time of day after it."""
    (moment,) = read_moments([text])
    if moment.date() == NO_DAY:
        raise Refusal("bad-value", f"{quoted(text)} has no date", "write it as 2026-11-30 14:05")
    return moment.isoformat(" ", "seconds").removesuffix(":00").removesuffix(" 00:00")


def _keyword(text: str, words: list[str], entry: Entry) -> str:
    spelt = re.sub(r"[ _–]", "-", text.casefold()).replace("²", "^2").replace("**", "^")
    for word in words:
        if word.casefold() == spelt:
            return word
    near = keyword_guess(spelt, words) or closest(text, words)
    fix = f"did you mean {near}?" if near else f"write {listing(words, 'or', 20)}"
    message, slip = f"{quoted(text)} is not a choice for {_subject(entry)}", only_slip(spelt, words)
    choices = [slip or near] if slip or near else []
    raise Refusal("bad-value", message, fix).offering(
        *(suggest(f"Write {own}", rewriting(str(own)), is_safe=own == slip) for own in choices)
    )


def _subject(entry: Entry) -> str:
    return quoted(entry.key) if entry.key else "this item"


def _slip(text: str, allowed: str | list[str]) -> str | None:
    """Explains why a single value may stand where keys or a list should."""
    if "null" in allowed and text.casefold() in _FLAGS:
        return "the key alone turns this on, with nothing after it; remove the key to turn it off"
    if "array" in allowed and "," in text:
        return "put the list in brackets, as in [1.2, 1.3]"
    if "object" in allowed and re.match(r"\w+ ?[:=]", text):
        return "write each line under it as 'key: value', with a colon and a space"
    return None


def _shape(schema: Schema, entry: Entry) -> str:
    """Says what to write instead, in the words of the schema."""
    kind, allowed = schema.get("x-kind"), schema.get("type", "")
    if kind == "input":
        return "give it 'value' and its uncertainty, or 'readings'; an exact number is a constant"
    if kind in ("amount", "amounts"):
        return "write one amount; for one that depends on the level, call a table from 'functions'"
    if kind in ("unit", "text", "equation"):
        return 'write it as text, in quotes if it holds [ ] { } or ": "'
    if "enum" in schema:
        return f"write {listing(schema['enum'], 'or', 20)}"
    if allowed == "array":
        return "write a list: [a, b] on one line, or each item on its own line after '- '"
    if kind in ("series", "uncertainties"):
        return "write a list such as [1.2, 1.3], or {file: data.csv, column: mass}"
    if "object" in allowed and "string" not in allowed:
        keys = list(schema.get("properties", ["name"]))[:3]
        example = (
            f"such as {listing(keys, 'or')}" if "properties" in schema else "one for each name"
        )
        return f"put 'key: value' lines under it, indented, {example}"
    return "write a single value, or remove the key"
