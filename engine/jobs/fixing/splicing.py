"""Changes of words and of keys as splices, which leave the layout and the comments as they are."""

import re
from collections.abc import Iterator, Mapping, Sequence

from engine.jobs.fixing.outline import Part, in_quotes, mapping, needs_quotes, scalar
from engine.jobs.fixing.spec_text import CannotEdit, SpecText
from engine.support.fixes import FOUND, SPAN, Place, Reword, Splice

# What may be written as one value has this key for it.
_SHORT_FORMS = {
    "measurand": "equation",
    "intermediate": "equation",
    "input": "value",
    "constant": "value",
}


def part_at(text: SpecText, place: Place) -> Part:
    if text.root is None or not (place.line and place.column):
        raise CannotEdit
    offset = text.offset((place.line, place.column))
    found = text.root.at(offset)
    # A problem may point just past a text that ends too soon, or at the anchor before it.
    if found.kind != "scalar" and offset > found.start:
        ends = (own for own in found.walk() if own.kind == "scalar" and own.end == offset)
        marked = (own for own in found.walk() if own.anchor and own.start > offset)
        found = next(marked if text.text[offset : offset + 1] == "&" else ends, found)
    return found


def reworded(text: SpecText, steps: Sequence[tuple[Reword, Place]]) -> list[Splice]:
    """A value that several steps change gets its quotes once."""
    found: dict[Part, list[Splice]] = {}
    for step, place in steps:
        part = part_at(text, place)
        found.setdefault(part, []).extend(_reworded(text, part, step, place))
    ordered = {part: sorted(own, key=lambda s: (s.start, s.end)) for part, own in found.items()}
    return [splice for part, own in ordered.items() for splice in _with_quotes(text, part, own)]


def _reworded(text: SpecText, part: Part, step: Reword, place: Place) -> list[Splice]:
    if part.kind != "scalar":
        raise CannotEdit
    start, end = _inside_quotes(text, part)
    at = text.offset((place.line or 1, place.column or 1))
    first, last = map(text.offset, (place.span.start, place.span.end)) if place.span else (0, end)
    first, last = max(first, start), min(last, end)
    pattern = re.compile(step.pattern.replace(SPAN, re.escape(text.text[first:last])))
    found = [
        (start + own.start(), start + own.end(), own)
        for own in pattern.finditer(text.text[start:end])
    ]
    if SPAN in step.pattern:
        found = [own for own in found if own[0] <= first and last <= own[1]]
    if not found:
        raise CannotEdit
    if not step.is_everywhere:
        found = [min(found, key=lambda own: max(own[0] - at, at - own[1] + 1, 0))]
    splices = []
    for begin, finish, match in found:
        before, kept, after = step.template.partition(FOUND)
        if kept:
            splices += [Splice(begin, begin, match.expand(before))]
            splices += [Splice(finish, finish, match.expand(after))]
        else:
            splices.append(Splice(begin, finish, match.expand(before)))
    return splices


def retexted(text: SpecText, part: Part, new: str) -> list[Splice]:
    """Another text for a single value, within any quotes that it has."""
    if part.kind != "scalar":
        return replaced(text, part, scalar(new))
    return _with_quotes(text, part, [Splice(*_inside_quotes(text, part), new)])


def _inside_quotes(text: SpecText, part: Part) -> tuple[int, int]:
    if part.style in ("|", ">"):
        body = text.text[text.line_end(part.start) : part.end]
        return part.end - len(body.lstrip()), part.end
    return (part.start + 1, part.end - 1) if part.style else (part.start, part.end)


def _with_quotes(text: SpecText, part: Part, splices: list[Splice]) -> list[Splice]:
    start, end = _inside_quotes(text, part)
    new = text.text[start:end]
    for own in reversed(splices):
        new = new[: own.start - start] + own.text + new[own.end - start :]
    quote, around = part.style, []
    if not quote and needs_quotes(new, part.is_in_brackets):
        quote = "'" if re.search(r'["\\]', new) else '"'
        if quote in new:
            return [Splice(start, end, in_quotes(" ".join(new.split())))]
        around = [Splice(start, start, quote), Splice(end, end, quote)]
    escapes = {"'": {ord("'"): "''"}, '"': {ord('"'): '\\"', ord("\\"): "\\\\"}}.get(quote, {})
    inner = [Splice(own.start, own.end, own.text.translate(escapes)) for own in splices]
    return [*around[:1], *inner, *around[1:]]


def replaced(text: SpecText, part: Part, new: str) -> list[Splice]:
    """Another value. The comments of the old one stay, on lines after it."""
    start = part.start
    is_below = part.key and "\n" in text.text[part.key.end : part.start]
    if part.key and not part.anchor and (is_below or new.startswith("\n")):
        start, new = part.key.end, f": {new}"
    elif part.start == part.end:
        new = f" {new}"
    new = new.replace(": \n", ":\n")
    holder = part.key or part
    after = "".join(f"\n{indent_of(text, holder)}{own}" for own in _comments(text, part, start))
    line_end = text.line_end(part.end)
    return [Splice(start, part.end, new), Splice(line_end, line_end, after)]


def _comments(text: SpecText, part: Part, start: int, end: int | None = None) -> list[str]:
    """Those between `start` and `end`, which is by default that of the part."""
    letters = list(text.text[start : end or part.end])
    for own in (own for own in part.walk() if own.kind == "scalar"):
        letters[own.start - start : own.end - start] = " " * (own.end - own.start)
    return re.findall(r"(?<!\S)#.*", "".join(letters))


def indent_of(text: SpecText, part: Part) -> str:
    return " " * (part.start - text.line_start(part.start))


def holder_of(part: Part, is_beside: bool = False) -> Part:
    """The mapping under this key or around this value, or what is short for such a mapping."""
    found: Part | None = part.parent if is_beside else part.value or part
    while found and not (found.kind == "mapping" or found.role in _SHORT_FORMS):
        found = found.parent
    if found is None:
        raise CannotEdit
    return found


def rekeyed(
    text: SpecText,
    part: Part,
    values: Mapping[str, str | None],
    names: Mapping[str, str] = {},
) -> list[Splice]:
    """Sets, removes and renames keys. The values are YAML; None removes the key."""
    added = {key: new for key, new in values.items() if new is not None and not part.get(key)}
    if part.kind == "scalar" and len(added) == len(values) and not names:
        own = {_SHORT_FORMS[part.role]: scalar(part.text.strip())} if part.text else {}
        return replaced(text, part, mapping(own | added))
    if part.kind != "mapping":
        raise CannotEdit
    splices, dropped = [], []
    for key, new in values.items():
        if (value := part.get(key)) and new is not None:
            splices += replaced(text, value, new)
        elif new is None:
            dropped.append(_existing(part, key))
    for old, name in names.items():
        key_part = _existing(part, old).key or part
        splices.append(Splice(key_part.start, key_part.end, scalar(name)))
    if len(dropped) == len(part.pairs) and not added and part.key and part.parent:
        return rekeyed(text, part.parent, {part.name: None})
    change = _in_brackets if part.style else _in_lines
    return [*splices, *change(text, part, dropped, added)]


def _existing(part: Part, key: str) -> Part:
    if (found := part.get(key)) is None:
        raise CannotEdit
    return found


def _in_brackets(
    text: SpecText, part: Part, dropped: list[Part], added: dict[str, str]
) -> Iterator[Splice]:
    pairs = part.pairs
    last_kept = max((i for i, (_, own) in enumerate(pairs) if own not in dropped), default=-1)
    for index, (key, value) in enumerate(pairs[: last_kept + 1]):
        if value in dropped:
            yield Splice(key.start, pairs[index + 1][0].start, "")
    new = mapping(added)[1:-1]
    if last_kept < 0:
        yield Splice(part.start + 1, part.end - 1, new)
    else:
        yield Splice(pairs[last_kept][1].end, pairs[-1][1].end, f", {new}" if new else "")


def _in_lines(
    text: SpecText, part: Part, dropped: list[Part], added: dict[str, str]
) -> Iterator[Splice]:
    """New keys take the place of the first that is removed, or else come last."""
    indent = indent_of(text, part.children[0])
    lines = [f"{scalar(key)}: {value}".rstrip() for key, value in added.items()]
    for index, (key, value) in enumerate(part.pairs):
        if value not in dropped:
            continue
        start, end = text.line_start(key.start), text.line_end(value.end)
        lines += _comments(text, value, key.end, end)
        if lines:
            yield Splice(key.start, end, f"\n{indent}".join(lines))
        elif text.text[start : key.start].strip() and part.pairs[index + 1 :]:  # after a list's -
            yield Splice(key.start, part.pairs[index + 1][0].start, "")
        else:
            yield Splice(start - 1, end, "") if start else Splice(0, end + 1, "")
        lines = []
    end = text.line_end(part.end)
    yield Splice(end, end, "".join(f"\n{indent}{line}" for line in lines))
