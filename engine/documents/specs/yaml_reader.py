"""YAML text to nodes. PyYAML only parses: its loader would read 010 as 8 and `on` as true."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import yaml

from engine.documents.specs.nodes import Mapping, Reported, Scalar, Sequence, YamlNode
from engine.documents.specs.yaml_errors import explain
from engine.support import limits
from engine.support.fixes import Span
from engine.support.problems import Location, Problem, SpecError, quoted

INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff\u00ad"  # These are dropped, and have no column.
_SPACES = str.maketrans(
    "\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000\u0085\u2028\u2029", " " * 11, INVISIBLE
)
_CURLY = re.compile(
    r"""((?:^|[:\[{,-]) {0,200})(?:[“„”]([^“”„"\\\n]*)[”“]|[‘’]([^‘’'\n]*)[’‘])"""
    r"(?= *(?:$|[,:#}\]]))",
    re.MULTILINE,
)
SECTION_SIZES = {
    "inputs": limits.INPUTS,
    "constants": limits.INPUTS,
    "measurands": limits.MEASURANDS,
    "intermediates": limits.INTERMEDIATES,
}
_TOO_MANY_ITEMS = (
    f"the spec has over the limit of {limits.YAML_NODES} items, counting aliases",
    "move long series to a table file",
)
_WHOLE = re.compile(r"[-+−]?(?:[0-9]+|[0-9]{1,3}(?:\.[0-9]{3})+)")
_DIGITS = re.compile(r"[0-9]+(?:[eE][-+]?[0-9]+)?(?:[ ;%].*)?")


def read_yaml(text: str, file: str, problems: list[Problem]) -> YamlNode:
    """Slips that leave the rest readable go to `problems`; the others are raised."""
    if text.startswith("{\\rtf"):
        message, fix = "this is a rich-text (RTF) file", "save it as plain text"
        raise Location(file, 1).failure("bad-encoding", message, fix)
    if text.count(",") + text.count("- ") > limits.YAML_NODES:  # parsing so far would take seconds
        raise Location(file).failure("too-large", *_TOO_MANY_ITEMS)
    straight, text = as_parsed(text)
    # libyaml is several times faster, but its errors say less, and it alone allows '?' in { }.
    if hasattr(yaml, "CSafeLoader") and "?" not in text:
        quick = _Composer(straight, file, yaml.CSafeLoader)
        try:
            node = quick.document()
        except (yaml.YAMLError, UnicodeError, SpecError) as error:
            if isinstance(error, SpecError) and error.problems[0].code == "too-large":
                raise
        else:
            problems += quick.problems
            return node
    # The curly quotes may have been part of a longer text, so the text as typed gets a try too.
    for attempt in dict.fromkeys((straight, text)):
        composer = _Composer(attempt, file, yaml.SafeLoader)
        try:
            node = composer.document()
        except yaml.YAMLError as error:
            problem = explain(error, attempt, file)
        else:
            problems += composer.problems
            return node
    raise SpecError([problem])


def as_parsed(text: str) -> tuple[str, str]:
    """The text with plain spaces: with straight quotes, and with its quotes as typed."""
    text = "\n".join(map(_without_tabs, text.translate(_SPACES).split("\n")))
    straight = _CURLY.sub(lambda m: f'{m[1]}"{m[2]}"' if m[3] is None else f"{m[1]}'{m[3]}'", text)
    return straight, text


def check_section_size(key: Scalar, names: int) -> None:
    name = key.text.casefold()
    if names > SECTION_SIZES.get(name, limits.YAML_NODES):
        message = f"there are more {name} than the limit of {SECTION_SIZES[name]}"
        raise key.location.failure("too-large", message, "split the spec")


def _without_tabs(line: str) -> str:
    """A tab between words is a space. One that indents is left to be reported."""
    body = line.lstrip(" \t")
    indent = line[: len(line) - len(body)]
    if not body or body.startswith("#"):
        indent = indent.replace("\t", " ")
    return indent + body.replace("\t", " ")


class _Composer:
    def __init__(self, text: str, file: str, loader: Any) -> None:
        self.file, self.text, self.lines = file, text, text.split("\n")
        self.problems: list[Problem] = []
        self._events: Iterator[Any] = yaml.parse(text, loader)
        self._anchors: dict[str, tuple[YamlNode, int]] = {}
        self._count = 0
        self._last_end: tuple[int, int] | None = None

    def document(self) -> YamlNode:
        root: YamlNode = Scalar(Location(self.file, 1, 1, self.lines[0]), "")
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                node = self._node(event, 0)
                if isinstance(node, Scalar) and node.is_empty:
                    continue
                if not (isinstance(root, Scalar) and root.is_empty):
                    message = "a second YAML document starts here"
                    raise self._fatal(event, message, "remove the '---', or use two files")
                root = node
        return root

    def _place(self, event: Any, end: tuple[int, int] | None = None) -> Location:
        line = min(event.start_mark.line, len(self.lines) - 1)
        start = (line + 1, event.start_mark.column + 1)
        return Location(self.file, *start, self.lines[line], Span(start, end or _end_of(event)))

    def _fatal(self, event: Any, message: str, fix: str, code: str = "yaml-syntax") -> SpecError:
        return self._place(event).failure(code, message, fix)

    def _node(self, event: Any, depth: int, key: YamlNode | None = None) -> YamlNode:
        before = self._count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                message = f"'*{event.anchor}' refers to no earlier anchor"
                fix = f"mark the original with &{event.anchor}, or put this text in quotes"
                raise self._fatal(event, message, fix)
            node, size = self._anchors[str(event.anchor)]
            self._grow(event, size, depth)
            self._last_end = _end_of(event)
            return node
        if event.tag is not None:
            message = "a value that starts with '!' is a YAML tag, which a spec does not use"
            raise self._fatal(event, message, "remove the tag, or put the text in quotes")
        self._grow(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            style = event.style or ""
            node = Scalar(
                self._place(event), event.value, not style, self.lines, style in ("|", ">")
            )
            self._count += len(event.value) // 100  # an alias repeats its length too
        else:
            children: list[tuple[Any, YamlNode]] = []
            for child in self._events:
                if isinstance(child, yaml.CollectionEndEvent):
                    break
                section = children[-1][1] if not depth and len(children) % 2 else None
                children.append((child, self._node(child, depth + 1, section)))
                if isinstance(key, Scalar):
                    check_section_size(key, len(children) // 2)
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            node = self._mapping(event, children) if is_mapping else self._sequence(event, children)
            # Without brackets, it ends with its last item, and not with the next key.
            end = _end_of(child) if event.flow_style else self._last_end
            node = replace(node, location=self._place(event, end))
        self._last_end = node.location.span.end if node.location.span else None
        if event.anchor:
            self._anchors[event.anchor] = (node, self._count - before)
        return node

    def _grow(self, event: Any, size: int, depth: int) -> None:
        self._count += size
        if depth > limits.YAML_DEPTH:
            message = f"the spec is nested deeper than the limit of {limits.YAML_DEPTH} levels"
            raise self._fatal(event, message, "check its brackets and indentation", "too-large")
        if self._count > limits.YAML_NODES:
            raise self._fatal(event, *_TOO_MANY_ITEMS, "too-large")

    def _gap(self, first: Any, second: Any) -> str:
        return self.text[first.end_mark.index : second.start_mark.index]

    def _sequence(self, start: Any, children: list[tuple[Any, YamlNode]]) -> YamlNode:
        items = [node for _, node in children]
        if not start.flow_style or not all(isinstance(item, Scalar) for item in items):
            return Sequence(self._place(start), items)
        events = [event for event, _ in children]
        gaps = [self._gap(*pair) for pair in pairwise(events)]
        tight = [gap == "," for gap in gaps]
        halves = [i for i, gap in enumerate(gaps) if gap == "," and _is_split(*events[i : i + 2])]
        # [1,2,3] is a list; [10,05, 10,12] sets its pairs apart, and [10,05,10,12] has 05.
        is_spaced = any(gap != "," and "\n" not in gap for gap in gaps)
        has_runs = any(a and b for a, b in pairwise(tight))
        for i in halves:
            is_pair = not any(tight[max(i - 1, 0) : i] + tight[i + 1 : i + 2]) and len(gaps) > 1
            fraction = events[i + 1].value
            if (is_pair and (is_spaced or not has_runs)) or re.match("0[0-9]|.*;", fraction):
                self._decimal_comma(events[i], events[i + 1], "[ ]")
                return Reported(self._place(start))
        return Sequence(self._place(start), items, len(items) == 2 and bool(halves))

    def _mapping(self, start: Any, children: list[tuple[Any, YamlNode]]) -> YamlNode:
        pairs: list[tuple[Scalar, YamlNode]] = []
        merged: list[tuple[Scalar, YamlNode]] = []
        for index in range(0, len(children), 2):
            (event, key), (value_event, value) = children[index : index + 2]
            if not isinstance(key, Scalar):
                raise self._fatal(event, "a key must be a plain word", "write 'key: value'")
            is_bare = isinstance(value, Scalar) and value.is_empty
            if start.flow_style and is_bare and ":" not in self._gap(event, value_event):
                self._stray_item(children[index - 1][0] if index else None, event)
                return Reported(self._place(start))
            if key.text == "<<" and key.is_plain:
                for source in value.items if isinstance(value, Sequence) else [value]:
                    if not isinstance(source, Mapping):
                        raise self._fatal(event, "'<<' merges only mappings", "write <<: *anchor")
                    known = {name.text for name, _ in merged}
                    merged += [pair for pair in source.pairs if pair[0].text not in known]
            else:
                pairs.append((key, value))
        own = {key.text for key, _ in pairs}
        return Mapping(self._place(start), [p for p in merged if p[0].text not in own] + pairs)

    def _stray_item(self, before: Any, event: Any) -> None:
        """An item with no colon inside { }: a comma has cut a value, or a space is missing."""
        text = getattr(event, "value", "")
        follows_text = isinstance(before, yaml.ScalarEvent)
        if follows_text and before.value.count("(") > before.value.count(")"):
            message = "inside { }, the comma in this equation ends it"
            fix = "put the whole equation in quotes, or give it a line of its own"
        elif follows_text and before.value[-1:].isdigit() and text[:1].isdigit():
            if self._gap(before, event) == ",":
                return self._decimal_comma(before, event, "{ }")
            message = f"inside {{ }}, the comma before {quoted(text)} ends the value"
            fix = "put a list in [ ], and write each decimal with a point"
        elif ":" in text or "=" in text:
            message = f"{quoted(text)} is read as one word"
            fix = f"write {quoted(re.sub(' *[:=] *', ': ', text, count=1))}, with colon and space"
        else:
            message = f"inside {{ }}, {quoted(text)} has no colon and value"
            fix = "write 'key: value'; put a text that holds a comma in quotes"
        return self.problems.append(self._place(event).error("yaml-syntax", message, fix))

    def _decimal_comma(self, whole: Any, fraction: Any, brackets: str) -> None:
        digits = re.split("[ ;]", fraction.value)[0]
        self.problems.append(
            self._place(whole).error(
                "ambiguous-number",
                f"inside {brackets} a comma separates items, so what looks like a decimal comma in "
                f"{quoted(f'{whole.value},{digits}')} would split the number",
                f"write {whole.value}.{digits} or put it in quotes; "
                "between two numbers, put a space after every comma",
            )
        )


def _end_of(event: Any) -> tuple[int, int]:
    return event.end_mark.line + 1, event.end_mark.column + 1


def _is_split(whole: Any, fraction: Any) -> bool:
    plain = all(isinstance(e, yaml.ScalarEvent) and not e.style for e in (whole, fraction))
    return plain and bool(
        _WHOLE.fullmatch(whole.value.split("; ")[-1]) and _DIGITS.fullmatch(fraction.value)
    )
