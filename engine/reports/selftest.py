"""What `engine selftest` found, as a record for a lab's files."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from importlib import import_module
from typing import get_args

from engine.evaluation.result.serialise import as_data, shown_path
from engine.jobs.selftest.published import Example, Figure
from engine.jobs.selftest.running import Record, RunOutcome, Verdict
from engine.reports.blocks import Block, Column, Facts, Heading, Paragraph, Report, Table
from engine.reports.json_report import json_bytes

RULE = (
    "A figure agrees if the engine's rounds to the printed one. Where ± follows, that much is "
    "allowed for the noise of Monte Carlo. A figure that differs from print is explained, and the "
    "engine's must then round to one that was recomputed without the engine. No input was "
    "adjusted to reach a printed result."
)


def render(record: Record, format: str) -> bytes:
    if format == "json":
        return json_bytes(_document(record))
    laid_out: bytes = import_module(f"engine.reports.{format}").laid_out(_outline(record))
    return laid_out


def conclusion(record: Record) -> str:
    agree, explained, missed = map(record.count, get_args(Verdict))
    return (
        f"{'PASSED' if record.has_passed else 'FAILED'}: in {record.examples} published examples, "
        f"{agree} figures agree with print, {explained} differ as explained, and {missed} "
        f"{'is' if missed == 1 else 'are'} missed."
    )


def with_tolerance(figure: Figure, text: str) -> str:
    return f"{text} ± {figure.within}" if figure.within else text


def _outline(record: Record) -> Report:
    facts = [("date", record.date), *record.versions.items(), ("platform", record.platform)]
    facts += [("code, SHA-256", record.code_digest), ("specs, SHA-256", record.digest)]
    body: list[Block] = []
    for publication, examples in record.publications:
        body += [Heading(publication.title), Paragraph(publication.source, "note")]
        body += map(Paragraph, publication.notes)
        for example, runs in examples:
            body += _example(example, runs)
        if publication.left_out:
            body.append(Heading("Examples that are left out", 3))
            body += (Paragraph(f"{o.clause}, {o.title}: {o.why}") for o in publication.left_out)
    summary = [Paragraph(conclusion(record), "good" if record.has_passed else "alert")]
    signature = [Paragraph("Reviewed by, and date", "signature")]
    title = "Validation record of the engine"
    footer = f"{title}, {record.date}"
    return Report(title, summary, [Facts(facts), Paragraph(RULE)], body, signature, footer)


def _example(example: Example, runs: Sequence[RunOutcome]) -> Iterator[Block]:
    yield Heading(f"{example.clause}: {example.title}", 3)
    for found in runs:
        run = found.run
        changes = "".join(f", with {name} = {value}" for name, value in run.set.items())
        problems = f" Problems reported: {'; '.join(found.problems)}." if found.problems else ""
        case = f"{run.case}. " if run.case else ""
        yield Paragraph(f"{case}Spec: {shown_path(run.spec)}{changes}.{problems}", "note")
        rows = []
        for outcome in found.outcomes:
            figure = outcome.figure
            printed = figure.printed
            if not figure.recomputed:
                printed = with_tolerance(figure, printed)
            verdict = outcome.verdict.replace("missed", "MISSED") + _explanation(figure)
            rows.append([figure.name, printed, outcome.shown, verdict])
        yield Table.of(
            [Column("figure", "text"), "printed", "computed", Column("verdict", "prose")], rows
        )


def _explanation(figure: Figure) -> str:
    if not figure.recomputed:
        return ""
    return f": recomputed as {with_tolerance(figure, figure.recomputed)}. {figure.why}"


def _document(record: Record) -> dict[str, object]:
    figures = [
        {"source": publication.title, "clause": example.clause, "example": example.title}
        | {"case": found.run.case, "spec": shown_path(found.run.spec), "set": found.run.set}
        | asdict(outcome.figure)
        | {
            "computed": as_data(outcome.computed),
            "verdict": outcome.verdict,
            "problems": found.problems,
        }
        for publication, examples in record.publications
        for example, runs in examples
        for found in runs
        for outcome in found.outcomes
    ]
    return {
        "passed": record.has_passed,
        "date": record.date,
        "versions": record.versions,
        "platform": record.platform,
        "sha256": {"code": record.code_digest, "specs": record.digest},
        "examples": record.examples,
        "figures": figures,
        "left_out": [
            {"source": publication.title} | asdict(omitted)
            for publication, _ in record.publications
            for omitted in publication.left_out
        ],
    }
