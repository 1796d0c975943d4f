"""Plain text, 80 columns wide, the same on a terminal and in a pipe."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

from engine.evaluation.result.records import Evaluation
from engine.reports.blocks import (
    Block,
    Facts,
    Formula,
    Heading,
    Paragraph,
    Plot,
    Report,
    Table,
    one_line,
)
from engine.reports.outline.report import outline
from engine.support.language import Language

WIDTH = 80
_BAR = 5
_EIGHTHS = " ▏▎▍▌▋▊▉"
_NARROWEST_LABEL = 6
_NARROWEST_PROSE = 24


def render(result: Evaluation, language: Language, derivatives: bool = False) -> bytes:
    """Return the report as text.

    The summary names the warnings, but their full text is left for the caller to print on standard
    error.
    """
    return laid_out(outline(result, language, derivatives))


def laid_out(report: Report) -> bytes:
    title: list[Block] = [Paragraph(report.title)] if report.title else []
    if report.is_certificate:
        lines, title = [], [*title, *report.summary]
    else:
        lines = [line for block in report.summary for line in _lines(block)]
    previous: Block | None = None
    for block in (*title, *report.preface, *report.body):
        if not isinstance(block, Plot):
            continues_formulae = isinstance(block, Formula) and isinstance(previous, Formula)
            if not (continues_formulae or isinstance(previous, Heading)):
                lines.append("")
            lines += _lines(block)
            previous = block
    return "".join(f"{line.rstrip()}\n" for line in lines).lstrip("\n").encode()


def _lines(block: Block) -> list[str]:
    match block:
        case Heading():
            lines = _wrapped(block.text)
            return [*lines, ("═" if block.level == 2 else "─") * max(map(_width, lines))]
        case Paragraph():
            return _wrapped(block.text, "  " if block.tone in ("result", "good", "alert") else "")
        case Formula():
            return _formula(block)
        case Facts():
            width = max(_width(label) for label, _ in block.items)
            return [
                f"{_padded('' if place else label, width)}  {part}"
                for label, value in block.items
                for place, part in enumerate(
                    _wrapped(value, width=max(WIDTH - width - 2, _NARROWEST_PROSE))
                )
            ]
        case Table():
            return list(_table(block))
    return []


def _wrapped(text: str, indent: str = "", width: int = WIDTH) -> list[str]:
    glued = one_line(text).replace(" %", "\u00a0%")
    lines = textwrap.wrap(glued, width, subsequent_indent=indent, break_on_hyphens=False)
    return [line.replace("\u00a0", " ") for line in lines] or [""]


def _formula(formula: Formula) -> list[str]:
    """A line never ends within a name or a number, nor between a number and its unit."""
    indent = "    "
    text = one_line(str(formula))
    words = re.sub(r" (?=[\[%])", "\u00a0", text).split(" ")
    for place, word in enumerate(words):
        if len(word) > WIDTH - len(indent):
            words[place] = re.sub(r"(\*+|/)(?![^\[]*\])", r" \1 ", word)
    lines = textwrap.wrap(" ".join(words), WIDTH, subsequent_indent=indent, break_on_hyphens=False)
    return [line.replace("\u00a0", " ") for line in lines]


def _table(table: Table) -> Iterator[str]:
    rows = []
    for row in table.rows:
        indent = "  " if row.is_indented else ""
        rows.append([indent + one_line(row.cells[0]), *map(one_line, row.cells[1:])])
    bar = _BAR + 1 if any(row.bar is not None for row in table.rows) else 0
    titles, widths, gap = _fitted(table, rows, WIDTH - bar)

    def line(cells: Sequence[str]) -> str:
        parts = zip(cells, widths, table.columns, strict=True)
        return (" " * gap).join(
            _padded(cell, width, column.kind == "number") for cell, width, column in parts
        )

    for cells, share in [(titles, None), *zip(rows, (row.bar for row in table.rows), strict=True)]:
        if _width(cells[0]) > widths[0]:  # a long label takes a line of its own
            indent = cells[0][: len(cells[0]) - len(cells[0].lstrip())]
            yield from (indent + part for part in _wrapped(cells[0], width=WIDTH - len(indent)))
            cells = ["", *cells[1:]]
        is_prose = table.columns[-1].kind == "prose"
        last = _wrapped(cells[-1], width=widths[-1]) if is_prose else cells[-1:]
        yield f"{line([*cells[:-1], last[0]])} {_bar(share)}"
        yield from (line([*[""] * (len(cells) - 1), rest]) for rest in last[1:])


def _fitted(table: Table, rows: list[list[str]], room: int) -> tuple[list[str], list[int], int]:
    """Return the titles, the column widths and the gap of the roomiest layout that fits."""
    for use_short, gap in ((False, 2), (True, 2), (True, 1)):
        titles = [
            one_line((use_short and column.short) or column.title) for column in table.columns
        ]
        widths = [max(map(_width, column)) for column in zip(titles, *rows, strict=True)]
        excess = sum(widths) + gap * (len(widths) - 1) - room
        if excess > 0 and table.columns[-1].kind == "prose":
            widths[-1] = max(widths[-1] - excess, _NARROWEST_PROSE)
            return titles, widths, gap
        if excess <= 0:
            return titles, widths, gap
    if table.columns[0].kind == "text":
        widths[0] = max(widths[0] - excess, _NARROWEST_LABEL)
    return titles, widths, gap


def _bar(share: float | None) -> str:
    whole, part = divmod(round(min(max(share or 0.0, 0.0), 1.0) * _BAR * 8), 8)
    return "█" * whole + _EIGHTHS[part]


def _padded(text: str, width: int, is_right: bool = False) -> str:
    space = " " * (width - _width(text))
    return space + text if is_right else text + space


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = (sign for sign in text if not unicodedata.combining(sign))
    return sum(2 if unicodedata.east_asian_width(sign) in "WF" else 1 for sign in visible)
