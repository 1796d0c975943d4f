"""The parts of a report, in their order."""

from collections.abc import Iterator
from itertools import chain

from engine.evaluation.result.records import Evaluation
from engine.evaluation.result.serialise import shown_path
from engine.reports.blocks import Block, Facts, Heading, Paragraph, Report
from engine.reports.outline import calibration, certificate, comparison, measurand, quantities
from engine.reports.outline.style import Style
from engine.support.language import Language


def outline(result: Evaluation, language: Language, derivatives: bool) -> Report:
    style = Style(language, result.rounding)
    preface = [Paragraph(result.description)] if result.description else []
    if source := result.reference:
        preface.append(Paragraph(language.say("Reference: {source}", source=source), "note"))
    is_certificate = bool(result.points or result.certificate)
    body = list(certificate.annex(result, style, derivatives)) if is_certificate else []
    for name, item in result.measurands.items():
        body += measurand.section(name, item, style, derivatives)
    body += quantities.sections(result, style)
    for name, curve in result.calibrations.items():
        body += calibration.section(name, curve, style)
    for name, history in result.comparisons.items():
        body += comparison.section(name, history, style)
    record = list(_record(result, style))
    if not is_certificate:
        summaries = (
            measurand.summary(name, item, style) for name, item in result.measurands.items()
        )
        summary = [
            *chain.from_iterable(summaries),
            *_studies(result, style),
            *_cautions(result, style),
        ]
        dated = list(certificate.identification(result, style))
        return Report(result.title, summary, [*preface, *dated], body, record)
    details = result.certificate
    summary = [
        *_cautions(result, style),
        *certificate.identification(result, style),
        *preface,
        *certificate.results(result, style),
        *_studies(result, style),
        *certificate.closing(result, style),
    ]
    footer = language.say("Certificate {id}", id=details["id"]) if details else ""
    heading = language.say("Calibration certificate") if details else ""
    title = ": ".join(filter(None, [heading, result.title]))
    return Report(title, summary, [], body, record, footer, is_certificate=True)


def _studies(result: Evaluation, style: Style) -> Iterator[Block]:
    if not any(point.measurands for point in result.each_point):
        for name, curve in result.calibrations.items():
            yield Paragraph(calibration.statement(name, curve, style), "result")
    for name, history in result.comparisons.items():
        yield Paragraph(comparison.statement(name, history, style), "result")


def _cautions(result: Evaluation, style: Style) -> Iterator[Block]:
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
    found = (item.monte_carlo for point in result.each_point for item in point.measurands.values())
    if runs := [run for run in found if run]:
        trials = ", ".join(map(str, sorted({run.trials for run in runs})))
        facts += [(style.say("Monte Carlo trials"), trials), (style.say("seed"), str(runs[0].seed))]
    yield Facts(facts)
