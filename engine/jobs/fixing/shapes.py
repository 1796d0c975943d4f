"""A single value, a list or a mapping where the format has another of the three."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from engine.documents.specs.guesses import synonyms
from engine.jobs.fixing import statements, tables
from engine.jobs.fixing.moving import as_lines
from engine.jobs.fixing.outline import Part, in_quotes, mapping, scalar, sequence
from engine.jobs.fixing.spec_text import SpecText
from engine.jobs.fixing.splicing import rekeyed, replaced
from engine.notation.grammar.rules import OWN_NAME
from engine.notation.grammar.syntax import NAME, is_pi
from engine.support.fixes import Splice, Suggestion, suggest

_LIMIT_WORDS = ("limits", "tolerance", "specification", "spec", "range", "conformity")
_NAMED = ("measurands", "intermediates", "inputs", "constants", "instruments", "functions")
_SIGNATURE = re.compile(rf"({NAME.pattern}) ?\(([^()]+)\)")
_TABLE_FILE = re.compile(r"(?i).+\.(csv|tsv|txt|xlsx?|ods)")
_NUMBER = r"[-+−]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?"


def for_wrong_shape(text: SpecText, part: Part) -> Iterator[Suggestion]:
    # A list or a mapping with no brackets starts where its first key or item does.
    while part.parent and part.parent.start == part.start and not _is_misshapen(part):
        part = part.parent
    if part.parent and part.parent.name == "simultaneous" and part.kind == "scalar":
        group = part.parent
        yield suggest("They are one group", *replaced(text, group, f"[{group.in_one_line()}]"))
    elif part.kind == "scalar":
        yield from _for_single_value(text, part)
    elif _is_misshapen(part) and part.parent:
        yield from _for_collection(text, part, part.parent)


def two_limits(value: Part) -> dict[str, str]:
    """`limits: [9, 11]` or `tolerance: 9-11`, as lower and upper."""
    ends = [own.in_one_line() for own in value.items] or _ends(value.text)
    is_pair = len(ends) == 2 and value.name.lower() in _LIMIT_WORDS
    return dict(zip(("lower", "upper"), ends, strict=True)) if is_pair else {}


def _ends(text: str) -> list[str]:
    found = re.fullmatch(rf"({_NUMBER}) ?(?:-|–|\.\.\.?|to) ?({_NUMBER})( ?[^\s\d-]*)", text)
    return [scalar(own + found[3]) for own in found.groups()[:2]] if found else []


def for_limit(text: SpecText, value: Part) -> Iterator[Suggestion]:
    """A range or a sign of comparison where one limit belongs."""
    holder = value.parent
    if holder is None or holder.name != "conformity":
        return
    if limits := two_limits(value):
        yield suggest("They are its limits", *rekeyed(text, holder, {value.name: None, **limits}))
    sign = {"upper": "[<≤]", "lower": "[>≥]"}.get(value.name)
    if sign and (bound := re.fullmatch(rf"{sign}=? ?(.+)", value.text)):
        yield suggest("The key says that already", *replaced(text, value, scalar(bound[1])))


def _is_misshapen(part: Part) -> bool:
    kind = {"mapping": "object", "sequence": "array"}.get(part.kind)
    return bool(kind and part.schema and kind not in part.schema.get("type", ""))


def _for_single_value(text: SpecText, part: Part) -> Iterator[Suggestion]:
    allowed, written = part.schema.get("type", "string"), part.text.strip()
    numbers = re.split(r"\s*[;,]\s+|;|\s+", written)
    is_series = len(numbers) > 1 and all(re.fullmatch(_NUMBER, own) for own in numbers)
    if is_series and part.parent and part.parent.items == [part] and "." in written:
        new = sequence(numbers)
        yield suggest("Put commas between them", *replaced(text, part.parent, new))
    elif "string" in allowed or not written or part.parent is None:
        if is_series and part.name == "value" and part.parent and "," in written:
            listed = {"value": None, "readings": sequence(numbers)}
            yield suggest("They are readings", *rekeyed(text, part.parent, listed))
    elif "file" in part.schema.get("properties", ()) and _TABLE_FILE.fullmatch(written):
        new = mapping({"file": scalar(written)})
        yield suggest("It is a file", *replaced(text, part, new), is_safe=True)
    elif "array" in allowed:
        items = numbers if is_series else _ends(written) or re.split(r"\s*;\s*|,\s+", written)
        is_safe = is_series and "," in written
        new = sequence(map(scalar, items))
        yield suggest("Write it as a list", *replaced(text, part, new), is_safe=is_safe)
    elif part.name == "imports":
        yield _as_imports(text, part, [part])
    elif part.role == "function" and part.key and "(" in part.name:
        yield from for_signature(text, part.key)
    elif part.role == "function":
        yield from with_arguments(text, part, written)
    elif part.name in _NAMED and (named := OWN_NAME.match(written)):
        line = f"{named[1]}: {scalar(written[named.end() :].strip())}"
        yield suggest("Give it a line of its own", *as_lines(text, part, [line], f"{{{line}}}"))
    elif "null" in allowed and written.lower() in ("true", "yes", "on"):
        yield suggest("The key alone turns it on", *replaced(text, part, "{}"), is_safe=True)
    elif "null" in allowed and written.lower() in ("false", "no", "off"):
        splices = rekeyed(text, part.parent, {part.name: None})
        yield suggest("Without the key it is off", *splices, is_safe=True)
    else:
        keys = {
            "coverage": ("probability", "k"),
            "monte_carlo": ("trials",),
            "certificate": ("id",),
        }
        for key in keys.get(part.name, ()):
            is_per_cent = key == "probability" and re.fullmatch(r"[5-9][0-9](\.[0-9]+)?", written)
            new = mapping({key: f"{written} %" if is_per_cent else part.in_one_line()})
            yield suggest(f"It is the {key}", *replaced(text, part, new))


def _for_collection(text: SpecText, part: Part, holder: Part) -> Iterator[Suggestion]:
    allowed, source = part.schema.get("type", ""), text.text[part.start : part.end]
    if part.name == "components":
        is_one = any(
            value.name in statements.ALL_KEYS and not value.pairs for _, value in part.pairs
        )
        ways = [("It is one component", [part.in_one_line()])]
        for title, items in ways if is_one else statements.as_components(part):
            yield suggest(title, *_as_list(text, part, items))
    elif "array" in allowed and part.kind == "mapping":
        yield suggest("Write it as a list", *_as_list(text, part, _correlations(part)))
    elif holder.name == "correlations" and len(part.items) == 3:
        *names, r = (own.in_one_line() for own in part.items)
        new = mapping({"between": sequence(names), "r": r})
        yield suggest("Name its keys", *replaced(text, part, new), is_safe=True)
    elif part.name == "imports":
        yield _as_imports(text, part, part.items)
    elif part.name in _NAMED and part.parent is part.root:
        yield from _by_name(text, part, part.items)
    elif part.name == "conformity" and len(part.items) == 2:
        low, high = (own.in_one_line() for own in part.items)
        new = mapping({"lower": low, "upper": high})
        yield suggest("They are its limits", *replaced(text, part, new))
    elif part.role == "text" and part.style:
        yield suggest("Put it in quotes", *replaced(text, part, in_quotes(source)), is_safe=True)
    elif len(part.items) == 1 and part.items[0].kind == "scalar":
        splices = replaced(text, part, part.items[0].in_one_line())
        yield suggest("Leave the [ ] out", *splices, is_safe=part.role == "unit")
    elif part.role == "input" and part.items:
        new = mapping({"readings": part.in_one_line()})
        yield suggest("They are readings", *replaced(text, part, new))
    elif part.name == "value" and holder.role == "input":
        yield suggest("They are readings", *rekeyed(text, holder, {}, {"value": "readings"}))
    elif part.role in ("amount", "amounts", "amount_or_pair", "value"):
        yield from _for_amounts(text, part, holder)


def _for_amounts(text: SpecText, part: Part, holder: Part) -> Iterator[Suggestion]:
    found = list(tables.for_amount(text, part))
    if found or part.name not in statements.ALL_KEYS:
        yield from found
    elif len(part.items) == 2 and part.items[0].text.startswith(("-", "+", "−")):
        yield suggest("They are its bounds", *rekeyed(text, holder, {}, {part.name: "limits"}))
    else:
        yield from statements.for_nested(text, part, holder, (part.name,))


def _as_list(text: SpecText, part: Part, items: list[str]) -> list[Splice]:
    return as_lines(text, part, [f"- {item}" for item in items], sequence(items))


def _correlations(part: Part) -> list[str]:
    """From {a: {b: 0.5}} or {"a, b": 0.5}. Any other mapping is the list's one item."""
    found = []
    for key, value in part.pairs if part.name == "correlations" and not part.get("between") else ():
        for other, r in [(own.text, r) for own, r in value.pairs] or [("", value)]:
            names = NAME.findall(f"{key.text} {other}")
            found.append(mapping({"between": sequence(names), "r": r.in_one_line()}))
    return found or [part.in_one_line()]


def _as_imports(text: SpecText, part: Part, paths: list[Part]) -> Suggestion:
    aliases = (re.sub(r"\W", "_", PurePosixPath(own.text).stem) for own in paths)
    new = mapping(dict(zip(aliases, (own.in_one_line() for own in paths), strict=True)))
    return suggest("Give each file an alias", *replaced(text, part, new))


def _by_name(text: SpecText, part: Part, items: list[Part], *more: Splice) -> Iterator[Suggestion]:
    """A list of `{name: x, ...}`, or of `x: {...}`, as the mapping that a section is."""
    named: list[tuple[str, str]] = []
    for item in items:
        keys = {value.name: value.in_one_line() for _, value in item.pairs}
        label = next((own for own in ("symbol", "name") if item.text_of(own)), None)
        if label:
            del keys[label]
            named.append((item.text_of(label), mapping(keys)))
        elif len(keys) == 1:
            named += keys.items()
    if items and len(dict(named)) == len(items):
        lines = [f"{scalar(name)}: {own}" for name, own in named]
        splices = as_lines(text, part, lines, mapping(dict(named)))
        yield suggest("List each under its name", *more, *splices)


def for_key(text: SpecText, value: Part, holder: Part) -> Iterator[Suggestion]:
    """A key that is unknown because what holds it has the wrong shape."""
    root = holder.root
    if holder.name == "points" and holder.parent is root and not holder.get("file"):
        yield suggest("Write it as a list", *_as_list(text, holder, _points(holder)))
    elif holder.role == "function" and not holder.get("of"):
        yield from tables.for_function(text, holder)
    elif holder is root and "measurands" in synonyms(value.name, ["measurands"]):
        yield from _as_measurands(text, value, root)


def _points(part: Part) -> list[str]:
    """From a list for each name, or from a mapping for each label."""
    if all(value.kind == "mapping" for _, value in part.pairs):
        return [
            mapping({"label": key.in_one_line()} | {k.text: v.in_one_line() for k, v in own.pairs})
            for key, own in part.pairs
        ]
    names, columns = [key.text for key, _ in part.pairs], [own.items for _, own in part.pairs]
    if len({len(own) for own in columns}) > 1 or not columns[0]:
        return [part.in_one_line()]
    rows = ([cell.in_one_line() for cell in row] for row in zip(*columns, strict=True))
    return [mapping(dict(zip(names, row, strict=True))) for row in rows]


def _as_measurands(text: SpecText, value: Part, root: Part) -> Iterator[Suggestion]:
    """Such as `equation: y = a*b`, or `measurand: {name: y, equation: a*b}`."""
    if root.get("measurands") or value.key is None:
        return
    if value.kind != "scalar":
        key = Splice(value.key.start, value.key.end, "measurands")
        yield from _by_name(text, value, value.items or [value] * bool(value.get("name")), key)
        return
    strays = {own.name.lower(): own for _, own in root.pairs if not own.schema}
    formula = next((strays[k] for k in ("equation", "model", "formula") if k in strays), value)
    label, unit = strays.get("measurand"), strays.get("unit")
    named = OWN_NAME.match(formula.text)
    name = named[1] if named else label.text if label and label is not formula else "y"
    keys = {"equation": scalar(formula.text[named.end() if named else 0 :].strip())}
    keys |= {"unit": unit.in_one_line()} if unit else {}
    removed = {own.name: None for own in (formula, label, unit) if own}
    new = {"measurands": mapping({name: mapping(keys)})}
    yield suggest("List it under measurands", *rekeyed(text, root, removed | new))


def with_arguments(text: SpecText, function: Part, equation: str) -> Iterator[Suggestion]:
    """Each name in it that is no constant is an argument, in the order of their first use."""
    constants = function.root.get("constants")
    used = re.findall(
        rf"(?<![\w.])({NAME.pattern})(?![\w(.]| \()", re.sub(r"\[.*?\]", "", equation)
    )
    names = [
        own for own in dict.fromkeys(used) if not (is_pi(own) or (constants and constants.get(own)))
    ]
    title = f"It is a function of {', '.join(names)}"
    if function.kind == "mapping":
        yield suggest(title, *rekeyed(text, function, {"of": sequence(names)}))
    else:
        new = mapping({"of": sequence(names), "equation": function.in_one_line()})
        yield suggest(title, *replaced(text, function, new))


def for_signature(text: SpecText, key: Part) -> Iterator[Suggestion]:
    """`f(x, y): x*y`, as a function is written on paper."""
    found, value = _SIGNATURE.fullmatch(key.text), key.value
    if found and value and value.role == "function" and key.parent:
        keys = {"of": sequence(NAME.findall(found[2]))}
        name = rekeyed(text, key.parent, {}, {key.text: found[1]})
        if value.kind == "mapping":
            body = rekeyed(text, value, keys)
        else:
            body = replaced(text, value, mapping(keys | {"equation": value.in_one_line()}))
        yield suggest("List its arguments under 'of'", *name, *body, is_safe=True)
