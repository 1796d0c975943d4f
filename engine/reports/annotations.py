"""A validation's problems for machines: JSON, GitHub's workflow commands and SARIF 2.1.0."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from engine.problems import Problem, printable
from engine.reports.json_report import json_bytes
from engine.validation.checking import Checked
from engine.version import __version__

_KEYS = ("severity", "code", "message", "fix", "file", "line", "column", "source")


def as_json(checked: Checked) -> bytes:
    problems = [{key: getattr(problem, key) for key in _KEYS} for problem in checked.problems]
    return json_bytes(
        {"version": 1, "specs": checked.specs, "skipped": checked.skipped, "problems": problems}
    )


def as_github(checked: Checked) -> bytes:
    return "".join(map(_command, checked.problems)).encode()


def as_sarif(checked: Checked) -> bytes:
    codes = sorted({problem.code for problem in checked.problems})
    rules = [{"id": code} for code in codes]
    driver = {"name": "gum-engine", "version": __version__, "rules": rules}
    run = {
        "tool": {"driver": driver},
        "columnKind": "unicodeCodePoints",
        "results": [_sarif_result(problem) for problem in checked.problems],
    }
    return json_bytes({"version": "2.1.0", "runs": [run]})


def _command(problem: Problem) -> str:
    def data(text: str) -> str:
        return printable(text).replace("%", "%25")

    place = {
        "file": _in_repository(problem.file),
        "line": problem.line,
        "col": problem.column,
        "title": problem.code,
    }
    properties = ",".join(
        f"{key}={data(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in place.items()
        if value
    )
    return (
        f"::{problem.severity} {properties}::{data(problem.message)}%0Afix: {data(problem.fix)}\n"
    )


def _sarif_result(problem: Problem) -> dict[str, Any]:
    path = _in_repository(problem.file)
    uri = Path(path).as_uri() if Path(path).is_absolute() else quote(os.fsencode(path))
    place: dict[str, Any] = {"artifactLocation": {"uri": uri}}
    if problem.line:
        place["region"] = {"startLine": problem.line, "startColumn": problem.column or 1}
    # In SARIF, square brackets make a link.
    text = printable(f"{problem.message}. Fix: {problem.fix}").replace("](", "] (")
    return {
        "ruleId": problem.code,
        "level": problem.severity,
        "message": {"text": text},
        "locations": [{"physicalLocation": place}],
    }


def _in_repository(file: str) -> str:
    path = Path(file)
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()
