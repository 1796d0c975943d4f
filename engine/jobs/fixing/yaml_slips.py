"""Repairs of a text that is not YAML, or that YAML cuts in the wrong places."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import accumulate

from engine.documents.specs.guesses import every_key
from engine.documents.specs.normalise import spec_schema
from engine.jobs.fixing.outline import Part, in_quotes
from engine.jobs.fixing.spec_text import SpecText
from engine.support.fixes import Splice, Suggestion, suggest

_QUOTE, _COLON = "Put it in quotes", "Write a colon and a space"
_KEY = re.compile(r"""(?:^[ -]*|[{,] *)["']?([^\s"'{}\[\],:#][^"'{}\[\],:#]*)["']?: +""")
_NEXT_KEY = re.compile(r""",\s*(?:["']?[^\W\d][\w()]*["']? ?[:=]|$)""")
_PER_CENT = re.compile(r"""(?m)^[^#"'\n]*?\w*unit\w*: +(%[^,}#\n]*?)(?= *(?:[,}]| #|$))""")
_LOOSE_PAIR = re.compile(r"([^\W\d]\w*)( ?= ?|:(?=\S)| +(?=[^\s=:])|$)")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def for_syntax(text: SpecText, offset: int) -> Iterator[Suggestion]:
    start = text.line_start(offset)
    line, column = text.text[start : text.line_end(offset)], offset - start
    if _CONTROL.match(line, column):
        yield suggest("Delete it", Splice(offset, offset + 1, ""), is_safe=True)
    elif re.match(r" *\t", line):
        yield from _without_tabs(text.text)
    elif re.match(r"[-+−]?[0-9.]+,[0-9]", line[column:]):
        yield from _decimal_commas(line, start, column)
    else:
        if line[column : column + 1] == "%":  # A spec that has one is likely to have more.
            found = (
                Splice(*own.span(1), in_quotes(own[1])) for own in _PER_CENT.finditer(text.text)
            )
            yield suggest(_QUOTE, *found, is_safe=True)
        code = _without_comment(line)
        repairs = [
            own
            for repair in (_quoted, _closed, _separated, _with_colon)
            for own in repair(code, column)
        ]
        # A repair that is safe leaves no other meaning to offer.
        for title, is_safe, own in [own for own in repairs if own[1]][:1] or repairs:
            moved = Splice(start + own.start, start + own.end, own.text)
            yield suggest(title, moved, is_safe=is_safe)
        if text.root is None and not any(is_safe for _, is_safe, _ in repairs):
            yield from _lined_up(text, start)


def for_missing_colons(text: SpecText, part: Part) -> Iterator[Suggestion]:
    """Lines such as `value:5` or `y = a*b` are one text to YAML, where keys should be."""
    if part.kind != "scalar" or part.style or "object" not in part.schema.get("type", ""):
        return
    if part.key and "\n" in text.text[part.key.end : part.start]:
        pairs = re.finditer(r"(?m)^ *[^\W\d]\w*( ?= ?|:(?=\S))", text.text[part.start : part.end])
        splices = [
            Splice(part.start + own.start(1), part.start + own.end(1), ": ") for own in pairs
        ]
        yield suggest(_COLON, *splices, is_safe=True)


_Repair = tuple[str, bool, Splice]  # a title, whether it is safe, and a splice within the line


@cache
def _words() -> tuple[frozenset[str], frozenset[str], dict[str, str]]:
    """All keys, those that take free text, and the key that each keyword of an input is for."""
    found = list(every_key(spec_schema()))
    of_input = spec_schema()["properties"]["inputs"]["additionalProperties"]["properties"]
    return (
        frozenset(key for key, _ in found),
        frozenset(key for key, own in found if own.get("x-kind") == "text"),
        {word: key for key, own in of_input.items() for word in own.get("enum", ())},
    )


def _without_comment(line: str) -> str:
    return re.sub(r"""\s#[^"']*$""", "", line).rstrip()


def _quoted(line: str, column: int) -> Iterator[_Repair]:
    all_keys, text_keys, keywords = _words()
    starts = [(own[1].strip(), own.end()) for own in _KEY.finditer(line) if own.end() <= column]
    for key, start in starts[::-1][:2]:
        is_in_brackets = "{" in line[:start] or line.endswith((",", "}"))
        end = _end_in_brackets(line, start) if is_in_brackets else len(line)
        value = line[start:end].rstrip()
        if not value or (column > end and is_in_brackets):
            continue
        if re.fullmatch(r'"[^"]*\\[^"]*"', value):
            yield (
                "Use single quotes",
                True,
                Splice(start, start + len(value), in_quotes(value[1:-1])),
            )
            return
        if value[0] in "[{" and key not in {*text_keys, "equation", "unit"}:
            continue
        if value[0] in "\"'" and value.count(value[0]) == 1:
            continue
        # What follows a comma, or stands before a colon, may be meant as a key of its own.
        rest = re.findall(r",\s*([^\s,]+)", _outside_brackets(value)) if is_in_brackets else []
        rest += re.findall(r"(\w+):(?: |$)", value)
        is_plain = not any(own in all_keys or own in keywords or own[0].isdigit() for own in rest)
        if not rest or key.lower() in text_keys:
            yield _QUOTE, is_plain, Splice(start, start + len(value), in_quotes(value))


def _outside_brackets(value: str) -> str:
    depths = accumulate((sign in "([{") - (sign in ")]}") for sign in value)
    return "".join(sign for sign, depth in zip(value, depths, strict=True) if depth <= 0)


def _end_in_brackets(line: str, start: int) -> int:
    depth = 0
    for place in range(start, len(line)):
        depth += (line[place] in "([{") - (line[place] in ")]}")
        if depth < 0 or (not depth and _NEXT_KEY.match(line, place)):
            return place
    return len(line)


def _closed(line: str, column: int) -> Iterator[_Repair]:
    for quote in "\"'":
        if line.count(quote) % 2 and (
            opened := re.search(rf"(?<=[ \[{{]){quote}(?!.*{quote})", line)
        ):
            is_in_brackets = "{" in line[: opened.start()]
            end = _end_in_brackets(line, opened.end()) if is_in_brackets else len(line)
            yield "Close the quote", not is_in_brackets, Splice(end, end, quote)
    if line.count("[") > line.count("]"):
        inside = line.rindex("[") + 1
        end = _end_in_brackets(line, inside) if "{" in line[:inside] else len(line)
        yield "Close the bracket", True, Splice(end, end, "]")
    elif line.count("{") > line.count("}"):
        is_one = line.count("{") == 1
        yield "Close the bracket", is_one, Splice(len(line), len(line), "}")


def _follows_text(line: str, column: int) -> bool:
    """Whether the key before takes free text, of which this may be a part."""
    earlier = [own[1].strip().lower() for own in _KEY.finditer(line) if own.end() <= column]
    return bool(earlier) and earlier[-1] in _words()[1]


def _separated(line: str, column: int) -> Iterator[_Repair]:
    """Two keys with nothing between them, or a keyword with no key."""
    all_keys, _, keywords = _words()
    is_clear = not _follows_text(line, column)
    second = (
        re.search(r"([,;]? +)(\w+)$", line[:column]) if line[column : column + 1] == ":" else None
    )
    second = second or re.compile(r"(?<=[\]\"'])( +)(\w+):").search(line, max(column - 2, 0))
    if second and second[2] in all_keys:
        indent = " " * (len(line) - len(line.lstrip(" -")))
        if "{" in line[:column]:
            yield "Add a comma", is_clear, Splice(*second.span(1), ", ")
        elif line[: second.start()].endswith(":"):
            yield (
                "Put the keys in { }",
                True,
                Splice(second.start(2), len(line), f"{{{line[second.start(2) :]}}}"),
            )
        else:
            yield "Start a new line", is_clear, Splice(*second.span(1), f"\n{indent}")
    series = re.finditer(r"(?<=: )[-+]?[0-9.]+(?:, +[-+]?[0-9.]+)+(?= *[,}])", line)
    for own in (own for own in series if own.start() < column < own.end()):
        yield "Put the list in [ ]", False, Splice(*own.span(), f"[{own[0]}]")
    word = re.match(r"[\w-]+(?= *[,}])", line[column:])
    if word and word[0] in keywords:
        key = keywords[word[0]]
        yield f"It is the {key}", False, Splice(column, column, f"{key}: ")
    if line[column:].startswith("- ") and line[:column].strip():
        yield "Remove the space", True, Splice(column + 1, column + 2, "")


def _with_colon(line: str, column: int) -> Iterator[_Repair]:
    first = len(line) - len(line.lstrip(" -"))
    at = column if "{" in line[:column] else first
    pair = _LOOSE_PAIR.match(line, at)
    if pair and (pair[2].strip() or pair[1] in _words()[0] or not pair[2] or "{" in line[at:]):
        is_safe = (pair[1] in _words()[0] or ":" in pair[2]) and not _follows_text(line, at)
        yield _COLON, is_safe, Splice(*pair.span(2), ": " if pair[2] else ":")
    elif not re.search(r":(\s|$)", line) and (word := re.match(r"[ -]*[^\W\d]\w*( +)", line)):
        yield _COLON, False, Splice(*word.span(1), ": ")


def _decimal_commas(line: str, start: int, column: int) -> Iterator[Suggestion]:
    is_list = line.rfind("[", 0, column) > max(line.rfind(own, 0, column) for own in "{]")
    end = re.compile(r"\]|$" if is_list else r"[\[}]|$").search(line, column)
    stretch = line[: end.start() if end else None]
    commas = list(re.compile(r"(?<![0-9])[0-9.]+(,)([0-9]+)").finditer(stretch, column))
    points = [
        Splice(
            start + own.start(),
            start + own.end(1),
            own[0][: -len(own[2]) - 1].replace(".", "") + ".",
        )
        for own in commas
    ]
    points += [
        Splice(start + own.start(), start + own.end(), ",")
        for own in re.compile(";").finditer(stretch, column)
    ]
    may_group = all(re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", own[0]) for own in commas[:1])
    yield suggest("It is a decimal comma", *points, is_safe=not (is_list or may_group))
    if is_list:
        tight = re.compile(r"(?<=[0-9]),(?=\S)").finditer(stretch, column)
        spaced = (Splice(start + own.end(), start + own.end(), " ") for own in tight)
        yield suggest("It separates two numbers", *spaced)
    elif may_group:
        comma = start + commas[0].start(1)
        yield suggest("It separates thousands", Splice(comma, comma + 1, ""))


def _without_tabs(text: str) -> Iterator[Suggestion]:
    """Beside lines that are indented with spaces, the width of a tab decides what it means."""
    indents = list(re.finditer(r"(?m)^[ \t]+(?=[^\s#])", text))
    is_safe = not any(" " in own[0] for own in indents)
    for width in (2,) if is_safe else (2, 4, 8):
        tabbed = (own for own in indents if "\t" in own[0])
        splices = (Splice(*own.span(), own[0].expandtabs(width)) for own in tabbed)
        yield suggest(f"Write {width} spaces for each tab", *splices, is_safe=is_safe)


def _lined_up(text: SpecText, start: int) -> Iterator[Suggestion]:
    """YAML may notice a line that is out of step only at the next one."""
    lines = list(re.finditer(r"(?m)^( *)(- +)?[^\s#].*", text.text[: text.line_end(start)]))
    after = re.compile(r"(?m)^( *)[^\s#]").search(text.text, text.line_end(start))
    for back in (1, 2):
        if len(lines) <= back:
            return
        line, levels = lines[-back], list[int]()
        for above in reversed(lines[:-back]):
            for level in (len(above[1]) + len(above[2] or ""), len(above[1])):
                levels += [level] if not levels or level < levels[-1] else []
        below = lines[-1] if back == 2 else after
        levels += [len(below[1])] if below and len(below[1]) not in levels else []
        number = text.position(line.start())[0]
        for level in (own for own in levels[:4] if own != len(line[1])):
            title = f"Indent line {number} by {level} spaces"
            yield suggest(title, Splice(*line.span(1), " " * level))
