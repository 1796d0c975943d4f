"""Writes the part of docs/validation-record.md that lies between its two marks."""

import re
from pathlib import Path

from engine.jobs.selftest.published import publications
from engine.reports.selftest import RULE, with_tolerance

PAGE = Path(__file__).parents[3] / "docs" / "validation-record.md"
_MARKED = re.compile(r"(?<=<!-- from models/published -->\n).*(?=<!-- end -->)", re.S)


def current():
    lines = [RULE]
    for publication in publications():
        lines += [f"\n## {publication.title}\n", " ".join([publication.source, *publication.notes])]
        lines += [
            "\n| example | agrees with print | differs: printed → recomputed |",
            "|---|---|---|",
        ]
        for example in publication.examples:
            agreeing, differing = (
                "<br>".join(filter(None, map(part, example.runs)))
                for part in (_agreeing, _differing)
            )
            cells = [f"{example.clause}: {example.title}", agreeing, differing]
            lines.append(f"| {' | '.join(cell.replace('|', '&#124;') for cell in cells)} |")
        lines += ["\nLeft out:\n"] * bool(publication.left_out)
        lines += [f"- {own.clause}, {own.title}: {own.why}" for own in publication.left_out]
    return _MARKED.sub(lambda _: "\n".join(lines) + "\n\n", PAGE.read_text(encoding="utf-8"))


def _agreeing(run):
    figures = (f for f in run.figures if not f.recomputed)
    return _in_case(run, "; ".join(f"{f.name} = {with_tolerance(f, f.printed)}" for f in figures))


def _differing(run):
    reasons = {}
    for f in run.figures:
        if f.recomputed:
            text = f"{f.name}: {f.printed} → {with_tolerance(f, f.recomputed)}"
            reasons.setdefault(f.why, []).append(text)
    return _in_case(run, " ".join(f"{'; '.join(own)}. {why}" for why, own in reasons.items()))


def _in_case(run, text):
    return f"*{run.case}:* {text}" if run.case and text else text


if __name__ == "__main__":
    PAGE.write_text(current(), encoding="utf-8")
