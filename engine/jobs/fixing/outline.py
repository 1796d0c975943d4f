"""How a YAML text is laid out: its parts, with their brackets, quotes and aliases.

The spec's own reader drops all that, since it has no bearing on what a spec means.
"""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, Literal

import yaml

from engine.documents.specs.normalise import Schema, known_key, spec_schema
from engine.support import limits

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_ANCHOR = re.compile(r"&\S+\s*")


@dataclass(eq=False)
class Part:
    kind: Literal["scalar", "sequence", "mapping", "alias"]
    start: int
    end: int
    text: str = ""  # a scalar's value, or the anchor that an alias names
    style: str = ""  # a scalar's quote, | or >; and [ or { for what is in brackets
    anchor: str = ""
    children: list["Part"] = field(default_factory=list)  # in a mapping, keys and values in turn
    parent: "Part | None" = None
    key: "Part | None" = None  # if it is a mapping's value
    value: "Part | None" = None  # if it is a key

    @property
    def pairs(self) -> list[tuple["Part", "Part"]]:
        children = self.children if self.kind == "mapping" else []
        return list(zip(children[::2], children[1::2], strict=True))

    @property
    def items(self) -> list["Part"]:
        return self.children if self.kind == "sequence" else []

    @property
    def name(self) -> str:
        """Its key as the format spells it, or else as it is written."""
        written = self.key.text if self.key else ""
        properties = self.parent.schema.get("properties", {}) if self.parent else {}
        return known_key(written, properties) or written

    @property
    def schema(self) -> Schema:
        """What the format has in its place. It is empty under an unknown key."""
        if self.parent is None:
            return spec_schema()
        above = self.parent.schema
        if self.parent.kind == "sequence":
            found = above.get("items")
        elif "properties" in above:
            found = above["properties"].get(self.name)
        else:
            found = above.get("additionalProperties")
        return found if isinstance(found, dict) and not self.value else {}

    @property
    def role(self) -> str:
        """The format's name for what stands here, such as input or amount."""
        return str(self.schema.get("x-kind", ""))

    @property
    def is_in_brackets(self) -> bool:
        return self.parent is not None and bool(self.parent.style)

    @property
    def root(self) -> "Part":
        return self.parent.root if self.parent else self

    def get(self, name: str) -> "Part | None":
        return next((value for _, value in self.pairs if value.name == name), None)

    def text_of(self, name: str) -> str:
        found = self.get(name)
        return found.text if found and found.kind == "scalar" else ""

    def walk(self) -> Iterator["Part"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def at(self, offset: int) -> "Part":
        """The smallest part that holds the character."""
        for child in self.children:
            if child.start <= offset < child.end or offset == child.start:
                return child.at(offset)
        return self

    def in_one_line(self) -> str:
        """It as YAML that may stand anywhere."""
        if self.kind == "mapping":
            return mapping({key.text: value.in_one_line() for key, value in self.pairs})
        if self.kind == "sequence":
            return sequence(item.in_one_line() for item in self.items)
        return f"*{self.text}" if self.kind == "alias" else scalar(self.text)


def outline(text: str) -> Part | None:
    """None if the text is not YAML."""
    starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]

    def offset(mark: Any) -> int:
        return min(starts[mark.line] + int(mark.column), len(text))

    open_parts = [Part("sequence", 0, len(text))]
    try:
        for event in yaml.parse(text, _LOADER):
            if isinstance(event, yaml.CollectionEndEvent):
                done = open_parts.pop()
                done.end = offset(event.end_mark) if done.style else done.children[-1].end
            elif isinstance(event, yaml.NodeEvent):
                part = _part(event, offset(event.start_mark), offset(event.end_mark), text)
                _attach(part, open_parts[-1])
                if isinstance(event, yaml.CollectionStartEvent):
                    open_parts.append(part)
                if len(open_parts) > limits.YAML_DEPTH:
                    return None
    except (yaml.YAMLError, UnicodeError):
        return None
    root = next((own for own in open_parts[0].children if own.children), None)
    if root:
        root.parent = None
    return root


def _part(event: Any, start: int, end: int, text: str) -> Part:
    if isinstance(event, yaml.AliasEvent):
        return Part("alias", start, end, str(event.anchor))
    if event.anchor and (marked := _ANCHOR.match(text, start)):
        start = marked.end()
    anchor = event.anchor or ""
    if isinstance(event, yaml.ScalarEvent):
        end = start + len(text[start:end].rstrip())
        return Part("scalar", start, end, event.value, event.style or "", anchor)
    if isinstance(event, yaml.MappingStartEvent):
        return Part("mapping", start, end, "", "{" if event.flow_style else "", anchor)
    return Part("sequence", start, end, "", "[" if event.flow_style else "", anchor)


def _attach(part: Part, parent: Part) -> None:
    part.parent = parent
    if parent.kind == "mapping" and len(parent.children) % 2:
        part.key = parent.children[-1]
        part.key.value = part
    parent.children.append(part)


def needs_quotes(text: str, is_in_brackets: bool = True) -> bool:
    if re.search(r"""^[\s%&*!|>'"@`#\[\]{},]|^[-?:](\s|$)|:(\s|$)|\s#|\s$|^$""", text):
        return True
    return is_in_brackets and bool(re.search(r"[\[\]{},?]", text))


def in_quotes(text: str) -> str:
    if "\n" not in text and re.search(r'["\\]', text):
        return "'" + text.replace("'", "''") + "'"
    return json.dumps(text, ensure_ascii=False)


def scalar(text: str) -> str:
    return in_quotes(text) if "\n" in text or needs_quotes(text) else text


def sequence(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def mapping(values: dict[str, str]) -> str:
    """`values` are YAML already."""
    return "{" + ", ".join(f"{scalar(key)}: {value}" for key, value in values.items()) + "}"
