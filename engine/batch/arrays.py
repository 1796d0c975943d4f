"""A batch whose columns are arrays."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Array
from engine.batch.cross_check import row_checker
from engine.batch.headers import match_headers
from engine.batch.rows import BatchResult, RowEvaluator
from engine.evaluation.options import Options
from engine.problems import Location, Refusal, SpecError
from engine.spec.loader import Model
from engine.spec.overrides import Target, Targets

_PLACE = Location("<columns>")


def evaluate_arrays(model: Model, given: Mapping[str, ArrayLike], options: Options) -> BatchResult:
    headers = [str(header) for header in given]
    found, near_misses = match_headers(headers, Targets(model.measurement), lambda column: _PLACE)
    if near_misses:  # there is no terminal here to warn on
        raise SpecError(_PLACE.error(p.code, p.message, p.fix) for p in near_misses)
    values = [given[key] for key in given]
    try:
        arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(values[i], float)) for i in found))
        if arrays[0].ndim != 1:
            raise ValueError
    except (TypeError, ValueError):
        message = "the columns are not one-dimensional arrays of numbers of one length"
        raise SpecError(
            [_PLACE.error("bad-column", message, "give one number for each row")]
        ) from None
    errors: list[str | None] = [None] * len(arrays[0])
    columns: dict[Target, Array] = {}
    for (index, target), numbers in zip(found.items(), arrays, strict=True):
        try:
            columns[target] = target.converted(numbers)
        except Refusal as refusal:
            raise SpecError([refusal.at(_PLACE)]) from None
        for row in np.flatnonzero(~target.is_valid(numbers)).tolist():
            errors[row] = f"{headers[index]} is {numbers[row]}, and must be {target.requirement}"
    with row_checker(model, options) as checker:
        evaluator = RowEvaluator(model, checker)
        parts = []
        for start in range(0, max(len(errors), 1), evaluator.chunk_rows):
            rows = slice(start, start + evaluator.chunk_rows)
            chunk = {target: numbers[rows] for target, numbers in columns.items()}
            parts.append(evaluator.evaluate(chunk, errors[rows], start))
    result: BatchResult = _joined(parts)
    return result


def _joined(parts: list[Any]) -> Any:
    """Chunks of the same shape, end to end."""
    first = parts[0]
    if isinstance(first, np.ndarray):
        return np.concatenate(parts)
    if isinstance(first, list):
        return [item for part in parts for item in part]
    if isinstance(first, dict):
        return {key: _joined([part[key] for part in parts]) for key in first}
    if is_dataclass(first) and not isinstance(first, type):
        return type(first)(
            *(_joined([getattr(p, item.name) for p in parts]) for item in fields(first))
        )
    return first
