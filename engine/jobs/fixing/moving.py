"""Splices that move a part of a spec, or add one to a section or a list."""

import re

from engine.jobs.fixing.outline import Part, mapping, scalar
from engine.jobs.fixing.spec_text import CannotEdit, SpecText
from engine.jobs.fixing.splicing import indent_of, rekeyed, replaced
from engine.support.fixes import Splice


def added_under(text: SpecText, holder: Part, key: str, values: dict[str, str]) -> list[Splice]:
    """Adds keys to the mapping under `key`, which is made if there is none."""
    found = holder.get(key)
    if found and found.kind == "mapping":
        if any(map(found.get, values)):
            raise CannotEdit
        return rekeyed(text, found, values)
    if found and (found.kind != "scalar" or found.text):
        raise CannotEdit
    if found or holder.parent or holder.style:
        return rekeyed(text, holder, {key: mapping(values)})
    end, indent = text.line_end(holder.end), indent_of(text, holder.children[0])
    lines = (f"\n{indent}  {scalar(name)}: {value}" for name, value in values.items())
    return [Splice(end, end, f"\n{indent}{key}:{''.join(lines)}")]


def appended(text: SpecText, items: Part, new: str) -> list[Splice]:
    if items.kind != "sequence" or not items.items:
        raise CannotEdit
    if items.style:
        return [Splice(items.items[-1].end, items.items[-1].end, f", {new}")]
    end = text.line_end(items.end)
    return [Splice(end, end, f"\n{indent_of(text, items)}- {new}")]


def as_lines(text: SpecText, part: Part, lines: list[str], in_one_line: str) -> list[Splice]:
    """Another value, which is written on lines of its own where it is not within brackets."""
    if part.key is None or part.is_in_brackets:
        return replaced(text, part, in_one_line)
    indent = indent_of(text, part.key)
    return replaced(text, part, "".join(f"\n{indent}  {line}" for line in lines))


def reindented(text: SpecText, key: Part, target: Part) -> list[Splice]:
    """Shifts the lines of a key and its value until it stands among the keys of `target`."""
    if key.value is None or key.is_in_brackets or target.style:
        raise CannotEdit
    start, old = text.line_start(key.start), indent_of(text, key)
    lines = re.compile(f"(?m)^{old}(?=.)").finditer(text.text, start, key.value.end)
    return [Splice(*own.span(), indent_of(text, target.children[0])) for own in lines]


def moved(text: SpecText, value: Part, target: Part) -> list[Splice]:
    """Takes a key with its value out of its mapping, and adds it to another."""
    if value.parent is None or target.get(value.name):
        raise CannotEdit
    removal = rekeyed(text, value.parent, {value.name: None})
    return [*removal, *rekeyed(text, target, {value.name: value.in_one_line()})]
