"""A workbook: a sheet with live formulas for each budget, calibration and comparison."""

import io

import openpyxl

from engine.language import Language
from engine.reports.outline import quantities
from engine.reports.outline.report import outline
from engine.reports.outline.style import Style
from engine.reports.xlsx.budget import write_budget
from engine.reports.xlsx.calibration import write_calibration
from engine.reports.xlsx.comparison import write_comparison
from engine.reports.xlsx.sheet import Sheet
from engine.result.records import Evaluation


def render(result: Evaluation, language: Language) -> bytes:
    book, style = openpyxl.Workbook(), Style(language, result.rounding)
    del book[book.sheetnames[0]]
    for name, measurand in result.measurands.items():
        sheet = Sheet(book, language.say("Budget {name}", name=name), result.title)
        write_budget(sheet, name, measurand, result.coverage, style)
    for name, curve in result.calibrations.items():
        sheet = Sheet(book, language.say("Calibration {name}", name=name), result.title)
        write_calibration(sheet, name, curve, style)
    for name, history in result.comparisons.items():
        sheet = Sheet(book, language.say("Comparison {name}", name=name), result.title)
        write_comparison(sheet, name, history, style)
    report = outline(result, language, False)
    sheet = Sheet(book, language.say("Record"), result.title)
    sheet.add_blocks([*report.summary, *report.preface, *quantities.sections(result, style)])
    sheet.add_blocks(report.record)
    book.calculation.fullCalcOnLoad = True
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
