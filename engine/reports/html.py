"""The report as one self-contained HTML page, with no script and nothing to fetch."""

from itertools import count
from pathlib import Path

import jinja2
from markupsafe import Markup

from engine.evaluation.result.records import Evaluation
from engine.reports.blocks import Named, Report, one_line
from engine.reports.mathml import typeset
from engine.reports.outline.report import outline
from engine.reports.plots import svg
from engine.reports.typography import name_html, with_units_set
from engine.support.language import Language
from engine.support.language.words import ENGLISH

_TEMPLATES = Path(__file__).parent / "templates"


def render(result: Evaluation, language: Language) -> bytes:
    return laid_out(_outline(result, language), language)


def laid_out(report: Report, language: Language = ENGLISH) -> bytes:
    return _filled("page.html", report, language).encode()


def fragment(result: Evaluation, language: Language) -> str:
    """The report without a page around it, for a notebook."""
    return _filled("report.html", _outline(result, language), language)


def _outline(result: Evaluation, language: Language) -> Report:
    return outline(with_units_set(result), language, derivatives=True)


def _line(text: str) -> str:
    return Markup(name_html(one_line(text))) if isinstance(text, Named) else one_line(text)


def _filled(template: str, report: Report, language: Language) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    figures = count()
    environment.filters |= {
        "line": _line,
        "css": lambda text: Markup("".join(f"\\{ord(sign):06x}" for sign in one_line(text))),
        "kind": lambda block: type(block).__name__,
        "typeset": lambda formula: Markup(typeset(formula, language)),
        "svg": lambda plot: Markup(svg(plot, language, next(figures))),
    }
    title = report.title or language.say("Measurement uncertainty report")
    return environment.get_template(template).render(
        report=report,
        title=title,
        language=language.tag,
        page=language.say("page"),
        of=language.say("of"),
    )
