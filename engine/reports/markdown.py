"""GitHub-flavoured Markdown, for a pull request."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from engine.evaluation.result.records import Evaluation
from engine.reports.blocks import Block, Facts, Formula, Heading, Paragraph, Report, Table, one_line
from engine.reports.outline.report import outline
from engine.support.language import Language

# Matches markup signs, signs that would start a list or a link, and underscores outside a word.
_MARKUP = re.compile(
    r"[\\`*\[\]<>|~&$#@]|^[-+=]|:(?=//)|(?<=www)\."
    r"|(?<![^\W_])_|_(?![^\W_])"
)
_LIST_NUMBER = re.compile(r"^([0-9]+)([.)])(?= |$)")


def render(result: Evaluation, language: Language, derivatives: bool = False) -> bytes:
    return laid_out(outline(result, language, derivatives))


def laid_out(report: Report) -> bytes:
    parts = [f"# {escaped(report.title)}"] if report.title else []
    blocks = (*report.summary, *report.preface, *report.body, *report.record)
    for is_formula, run in groupby(blocks, lambda block: isinstance(block, Formula)):
        group = list(run)
        parts += [_code(group)] if is_formula else filter(None, map(_block, group))
    return ("\n\n".join(parts) + "\n").encode()


def escaped(text: str) -> str:
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", one_line(text)))


def _code(formulae: Iterable[Block]) -> str:
    text = "\n".join(one_line(str(formula)) for formula in formulae)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{text}\n{fence}"


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"{'#' * block.level} {escaped(block.text)}"
        case Paragraph():
            form = {"result": "**{}**", "alert": "> {}", "good": "> {}"}.get(block.tone, "{}")
            return form.format(escaped(block.text))
        case Facts():
            return "\n".join(
                f"- {escaped(label)}: {escaped(value)}" for label, value in block.items
            )
        case Table():
            return "\n".join(f"| {' | '.join(cells)} |" for cells in _rows(block))
    return ""


def _rows(table: Table) -> Iterator[list[str]]:
    def cell(text: str) -> str:
        return escaped(text).removeprefix("\\") if text.startswith("-") else escaped(text)

    yield [cell(column.title) for column in table.columns]
    yield ["--:" if column.kind == "number" else ":--" for column in table.columns]
    for row in table.rows:
        first, *rest = map(cell, row.cells)
        yield [f"&emsp;{first}" if row.is_indented else first, *rest]
