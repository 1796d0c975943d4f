"""The parts of a report, in their order."""

from collections.abc import Iterator

from engine.language import Language
from engine.reports.blocks import Block, Facts, Heading, Paragraph, Report
from engine.reports.outline import calibration, comparison, measurand, quantities
from engine.reports.outline.style import Style
from engine.result.records import Evaluation
from engine.result.serialise import shown_path


def outline(result: Evaluation, language: Language, derivatives: bool) -> Report:
    style = Style(language, result.rounding)
    preface = [Paragraph(result.description)] if result.description else []
    if source := result.reference:
        preface.append(Paragraph(language.say("Reference: {source}", source=source), "note"))
    body: list[Block] = []
    for name, item in result.measurands.items():
        body += measurand.section(name, item, style, derivatives)
    body += quantities.sections(result, style)
    for name, curve in result.calibrations.items():
        body += calibration.section(name, curve, style)
    for name, history in result.comparisons.items():
        body += comparison.section(name, history, style)
    return Report(
        result.title, list(_summary(result, style)), preface, body, list(_record(result, style))
    )


def _summary(result: Evaluation, style: Style) -> Iterator[Block]:
    for name, item in result.measurands.items():
        yield from measurand.summary(name, item, style)
    if not result.measurands:
        for name, curve in result.calibrations.items():
            yield Paragraph(calibration.statement(name, curve, style), "result")
    for name, history in result.comparisons.items():
        yield Paragraph(comparison.statement(name, history, style), "result")
    if result.set:
        changes = "; ".join(f"{name} = {value}" for name, value in result.set.items())
        yield Paragraph(
            style.say("What if, not the spec as it stands: {changes}", changes=changes), "alert"
        )
    if result.warnings:
        codes = ", ".join(dict.fromkeys(problem.code for problem in result.warnings))
        yield Paragraph(
            style.say("Read the warnings before you sign: {codes}.", codes=codes), "alert"
        )


def _record(result: Evaluation, style: Style) -> Iterator[Block]:
    if result.warnings:
        yield Heading(style.say("Warnings"))
    for problem in result.warnings:
        place = shown_path(problem.file) + (f":{problem.line}" if problem.line else "")
        yield Paragraph(f"{problem.code} ({place}): {problem.message}. → {problem.fix}", "alert")
    yield Heading(style.say("What reproduces this result"))
    facts = [("gum-engine", result.engine), *result.libraries.items()]
    facts += [(file.path, f"SHA-256 {file.sha256}") for file in result.files]
    run = next((item.monte_carlo for item in result.measurands.values()), None)
    if run:
        facts.append((style.say("Monte Carlo trials"), str(run.trials)))
        facts.append((style.say("seed"), str(run.seed)))
    yield Facts(facts)
