"""PyYAML's syntax errors, told as the slip that causes them."""

import re

import yaml

from engine.support.problems import Location, Problem

_QUOTE_IT = 'put the whole value in quotes, as in "..."'


def explain(error: yaml.YAMLError, text: str, file: str) -> Problem:
    lines = text.split("\n")

    def place(mark: yaml.Mark) -> Location:
        line = min(mark.line, len(lines) - 1)
        return Location(file, line + 1, mark.column + 1, lines[line])

    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        position = getattr(error, "position", 0)
        line = text.count("\n", 0, position)
        column = position - text.rfind("\n", 0, position)
        return Location(file, line + 1, column, lines[line]).error(
            "yaml-syntax",
            "there is an invisible control character here",
            "delete it, or save the file as plain text in UTF-8",
        )
    here = place(error.problem_mark)
    opened = place(error.context_mark) if error.context_mark else here
    found = text[error.problem_mark.index : error.problem_mark.index + 1]
    location, message, fix = _slip(f"{error.context} {error.problem}", found, here, opened, lines)
    return location.error("yaml-syntax", message, fix)


def _slip(
    cause: str, found: str, here: Location, opened: Location, lines: list[str]
) -> tuple[Location, str, str]:
    line = here.source or ""
    before = line[: (here.column or 1) - 1]
    if found == "\t" or re.match(" *\t", line):
        return here, "this line is indented with a tab", "indent with spaces"
    if found == "%" or "directive" in cause:
        return here, "a value cannot start with '%'", 'put it in quotes, as in unit: "%"'
    if "cannot start any token" in cause or re.search("alias|anchor|tag|block scalar", cause):
        return opened, "a value cannot start with this sign", _QUOTE_IT
    if "escape" in cause:
        fix = "write paths with /, or use 'single quotes'"
        return here, "inside double quotes, a backslash has a special meaning", fix
    if "quoted scalar" in cause:
        return opened, "this quote is never closed", "add the closing quote"
    if "flow" in cause:
        if found in ("[", "{", "?") and here.line == opened.line:
            return here, f"inside {{ }} or [ ], the '{found}' ends the text before it", _QUOTE_IT
        if found == ":" and here.line == opened.line:
            return here, "a comma is missing before this key", "write {key: value, key: value}"
        closer = "]" if "sequence" in cause else "}"
        fix = f"add the missing '{closer}', and put commas between the items"
        return opened, "this bracket is not closed where its items end", fix
    if "could not find expected ':'" in cause:
        return opened, "this line has no colon followed by a space", "write 'key: value'"
    if "mapping values are not allowed" in cause:
        if ": " in before:
            return here, "a second colon stands on this line", f"{_QUOTE_IT}, or start a new line"
        above = next(
            (i for i in range((here.line or 1) - 2, -1, -1) if _has_content(lines[i])), None
        )
        if above is not None and ": " not in lines[above]:
            place = Location(here.file, above + 1, len(lines[above].rstrip()) + 1, lines[above])
            return place, "this line has no colon followed by a space", "write 'key: value'"
    elif re.search(r"""["'\]}] *$""", before):
        return here, "more text follows the closing quote or bracket", _QUOTE_IT
    elif found == "-" and before.strip():
        return here, "a value cannot start with '-' and a space", "remove the space"
    fix = "indent it as far as the keys beside it, and further than the key that it belongs to"
    return here, "this line does not line up with those above it", fix


def _has_content(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("#")
