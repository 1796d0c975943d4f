"""The result as strict JSON data: schemas/result.schema.json describes it."""

import math
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, get_args

from engine.evaluation.result.records import Evaluation
from engine.support.problems import Problem
from engine.support.resources import MODELS
from engine.support.result_fields import REPORT_ONLY, SECTION


def to_dict(result: Evaluation) -> dict[str, Any]:
    document: dict[str, Any] = as_data(result)
    return {key: value for key, value in document.items() if value or key in ("warnings", "files")}


def shown_path(file: str | Path) -> str:
    """Return the path as it was given, but without the installation folder of a shipped model."""
    path = Path(file)
    return (path.relative_to(MODELS) if path.is_relative_to(MODELS) else path).as_posix()


def as_data(value: Any) -> Any:
    if isinstance(value, float):
        if math.isnan(value):
            raise ValueError("a result holds NaN")
        return float(value) + 0.0 if math.isfinite(value) else None  # + 0.0 turns −0 into 0
    if isinstance(value, Problem):
        worded = {key: getattr(value, key) for key in ("code", "message", "fix")}
        return worded | {"file": shown_path(value.file), "line": value.line}
    if is_dataclass(value):
        return {
            item.name: as_data(getattr(value, item.name))
            for item in fields(value)
            if REPORT_ONLY not in get_args(item.type)
            and not (SECTION in get_args(item.type) and getattr(value, item.name) is None)
        }
    if isinstance(value, dict):
        return {key: as_data(item) for key, item in value.items()}
    return [as_data(item) for item in value] if isinstance(value, list | tuple) else value
