"""A validation's problems for machines: JSON, GitHub's workflow commands and SARIF 2.1.0."""

import os
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any
from urllib.parse import quote

from engine.jobs.validation.checking import Checked
from engine.reports import fixes
from engine.reports.json_report import json_bytes
from engine.support.fixes import Fix
from engine.support.problems import Problem, printable
from engine.support.resources import problem_meanings
from engine.version import __version__

_KEYS = ("severity", "code", "message", "fix", "file", "line", "column", "source")
_SARIF = "https://json.schemastore.org/sarif-2.1.0.json"
_SHOWN = 10  # GitHub shows this many annotations of each severity for a step
_MOST_SUMMARISED = 1000  # GitHub limits a summary to 1 MiB


def as_json(checked: Checked) -> bytes:
    problems = [
        {key: getattr(problem, key) for key in _KEYS} | {"fixes": list(map(_fix, problem.fixes))}
        for problem in checked.problems
    ]
    return json_bytes(
        {"version": 1, "specs": checked.specs, "skipped": checked.skipped, "problems": problems}
    )


def _fix(fix: Fix) -> dict[str, Any]:
    edits = [asdict(edit) for edit in fix.edits]
    return {"title": fix.title, "safe": fix.safe, "result": fix.result, "edits": edits}


def as_github(checked: Checked) -> bytes:
    counts = Counter(problem.severity for problem in checked.problems)
    notice = ""
    if max(counts.values(), default=0) > _SHOWN:
        notice = (
            f"::notice title=engine validate::{counts['error']} errors and {counts['warning']} "
            f"warnings. GitHub shows {_SHOWN} of each here; the job's summary has them all.\n"
        )
    return (notice + "".join(map(_command, checked.problems))).encode()


def github_summary(checked: Checked) -> str:
    """Return the job's summary in Markdown.

    The problems are listed in an indented block, where nothing is taken for markup.
    """
    lines = [
        f"{_in_repository(p.file)}:{p.line or 1}: {p.severity}[{p.code}]: {p.message}. Fix: {p.fix}"
        for p in checked.problems
    ]
    shown = [f"    {printable(line)[:400]}\n" for line in lines[:_MOST_SUMMARISED]]
    more = f"\nAnd {len(lines) - len(shown)} more, in the log.\n" if len(lines) > len(shown) else ""
    title = f"### engine validate\n\nSpecs: {len(checked.specs)}. Problems: {len(lines)}.\n\n"
    return title + "".join(shown) + more + "\n"


def as_sarif(checked: Checked) -> bytes:
    codes = sorted({problem.code for problem in checked.problems})
    meanings = problem_meanings()
    rules = [
        {
            "id": code,
            "shortDescription": _sarif_message(meanings[code]),
            "fullDescription": _sarif_message(f"{meanings[code]}."),
            "help": _sarif_message(f"{meanings[code]}. Each result's message ends with its fix."),
        }
        for code in codes
    ]
    driver = {"name": "gum-engine", "version": __version__, "rules": rules}
    run = {
        "tool": {"driver": driver},
        "columnKind": "unicodeCodePoints",
        "results": [_sarif_result(problem) for problem in checked.problems],
    }
    return json_bytes({"$schema": _SARIF, "version": "2.1.0", "runs": [run]})


def _command(problem: Problem) -> str:
    def escaped(text: str) -> str:
        return printable(text).replace("%", "%25")

    place = {
        "file": _in_repository(problem.file),
        "line": problem.line,
        "col": problem.column,
        "title": problem.code,
    }
    properties = ",".join(
        f"{key}={escaped(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in place.items()
        if value
    )
    message = f"{escaped(problem.message)}%0Afix: {escaped(problem.fix)}"
    message += "".join(f"%0A{escaped(line)}" for line in fixes.as_lines(problem))
    return f"::{problem.severity} {properties}::{message}\n"


def _sarif_result(problem: Problem) -> dict[str, Any]:
    place: dict[str, Any] = {"artifactLocation": _sarif_file(problem.file)}
    if problem.line:
        place["region"] = {"startLine": problem.line, "startColumn": problem.column or 1}
    result = {
        "ruleId": problem.code,
        "level": problem.severity,
        "message": _sarif_message(f"{problem.message}. Fix: {problem.fix}"),
        "locations": [{"physicalLocation": place}],
    }
    return result | ({"fixes": list(map(_sarif_fix, problem.fixes))} if problem.fixes else {})


def _sarif_fix(fix: Fix) -> dict[str, Any]:
    replacements: dict[str, list[dict[str, Any]]] = {}
    for edit in fix.edits:
        keys = ("startLine", "startColumn", "endLine", "endColumn")
        region = dict(zip(keys, (*edit.start, *edit.end), strict=True))
        replacement = {"deletedRegion": region, "insertedContent": {"text": edit.text}}
        replacements.setdefault(edit.file, []).append(replacement)
    changes = [
        {"artifactLocation": _sarif_file(file), "replacements": own}
        for file, own in replacements.items()
    ]
    return {"description": _sarif_message(fixes.headline(fix)), "artifactChanges": changes}


def _sarif_file(file: str) -> dict[str, str]:
    path = _in_repository(file)
    return {"uri": Path(path).as_uri() if Path(path).is_absolute() else quote(os.fsencode(path))}


def _sarif_message(text: str) -> dict[str, str]:
    """In SARIF, square brackets make a link, and a single brace starts a placeholder."""
    return {"text": printable(text).replace("](", "] (").replace("{", "{{").replace("}", "}}")}


def _in_repository(file: str) -> str:
    """Return the file's path from the root of the checkout, wherever in it the command runs."""
    here, path = Path.cwd(), Path(os.path.normpath(Path(file).absolute()))
    root = next((folder for folder in (here, *here.parents) if (folder / ".git").exists()), here)
    return (path.relative_to(root) if path.is_relative_to(root) else Path(file)).as_posix()
