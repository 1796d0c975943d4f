"""A workbook: a sheet with live formulas for each budget, calibration and comparison."""

import errno
import io
import os

import openpyxl

from engine.evaluation.result.records import Evaluation
from engine.reports.outline import quantities
from engine.reports.outline.report import outline
from engine.reports.outline.style import Style
from engine.reports.xlsx.budget import write_budget
from engine.reports.xlsx.calibration import write_calibration
from engine.reports.xlsx.comparison import write_comparison
from engine.reports.xlsx.sheet import Sheet
from engine.support.language import Language


def render(result: Evaluation, language: Language) -> bytes:
    book, style = openpyxl.Workbook(), Style(language, result.rounding)
    del book[book.sheetnames[0]]
    report = outline(result, language, False)
    if report.is_certificate:
        Sheet(book, language.say("Results"), report.title).add_blocks(report.summary)
    for point in result.each_point:
        for name, measurand in point.measurands.items():
            title = language.say("Budget {name}", name=f"{name} {point.label}".strip())
            sheet = Sheet(book, title, result.title)
            write_budget(sheet, name, measurand, result.coverage, style)
            sheet.add_blocks(quantities.at_point(point, result, style) if point.label else ())
    for name, curve in result.calibrations.items():
        sheet = Sheet(book, language.say("Calibration {name}", name=name), result.title)
        write_calibration(sheet, name, curve, style)
    for name, history in result.comparisons.items():
        sheet = Sheet(book, language.say("Comparison {name}", name=name), result.title)
        write_comparison(sheet, name, history, style)
    sheet = Sheet(book, language.say("Record"), result.title)
    summary = () if report.is_certificate else report.summary
    sheet.add_blocks([*summary, *report.preface, *quantities.sections(result, style)])
    sheet.add_blocks(report.record)
    book.calculation.fullCalcOnLoad = True
    return _saved(book)


def _saved(book: openpyxl.Workbook) -> bytes:
    """Return the workbook's bytes.

    openpyxl passes each sheet through a temporary file, so even saving to memory can meet a full
    disk.
    """
    buffer = io.BytesIO()
    try:
        book.save(buffer)
    except Exception as error:
        # If lxml is installed, it does the writing and raises its own errors, such as IO_ENOSPC.
        number = getattr(errno, str(error).removeprefix("IO_"), None)
        if isinstance(number, int):
            raise OSError(number, os.strerror(number)) from None
        raise
    return buffer.getvalue()
