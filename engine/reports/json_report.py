"""The result as JSON. The language affects only the statements."""

import json
from dataclasses import replace
from typing import Any

from engine.evaluation.result.records import Evaluation, MeasurandResult
from engine.evaluation.result.sentences import with_statements
from engine.evaluation.result.serialise import to_dict
from engine.support.language import Language
from engine.support.problems import printable


def render(result: Evaluation, language: Language) -> bytes:
    return json_bytes(translated(result, language))


def json_bytes(document: object) -> bytes:
    """Return the document as readable JSON in UTF-8, with every control character escaped."""
    text = json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False)
    controls = {ord(sign) for sign in set(text) - {"\n"} if printable(sign) != sign}
    return (text.translate({code: f"\\u{code:04x}" for code in controls}) + "\n").encode()


def translated(result: Evaluation, language: Language) -> dict[str, Any]:
    def worded(measurands: dict[str, MeasurandResult]) -> dict[str, MeasurandResult]:
        return {
            name: with_statements(name, item, result.rounding, language)
            for name, item in measurands.items()
        }

    points = tuple(replace(point, measurands=worded(point.measurands)) for point in result.points)
    return to_dict(replace(result, measurands=worded(result.measurands), points=points))
