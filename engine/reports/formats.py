"""The formats of a report. A format's libraries load only when it is asked for."""

from importlib import import_module

from engine.evaluation.result.records import Evaluation
from engine.support.language import Language

_MODULES = {"json": "json_report", "csv": "csv_report", "xlsx": "xlsx.workbook"}


def render(result: Evaluation, format: str, language: Language, derivatives: bool = False) -> bytes:
    """Return the report in the given format.

    `derivatives` adds the formulae of the sensitivity coefficients to text and Markdown. The other
    formats ignore it: those that show the formulae always do.
    """
    module = import_module(f"engine.reports.{_MODULES.get(format, format)}")
    arguments = (derivatives,) if format in ("text", "markdown") else ()
    report: bytes = module.render(result, language, *arguments)
    return report
