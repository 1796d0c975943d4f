"""A batch whose columns are arrays."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Array
from engine.batch.cross_check import row_checker
from engine.batch.rows import BatchResult, RowEvaluator, check_has_measurands
from engine.building.model import Model
from engine.evaluation.options import Options
from engine.headers.matching import match_headers
from engine.headers.meanings import Headers
from engine.headers.settings import Setting
from engine.problems import Location, SpecError

_PLACE = Location("<columns>")


def evaluate_arrays(model: Model, given: Mapping[str, ArrayLike], options: Options) -> BatchResult:
    check_has_measurands(model)
    headers = [str(header) for header in given]
    found, warnings = match_headers(headers, Headers(model.measurement), lambda column: _PLACE)
    if near_misses := [
        problem for problem in warnings if problem.code == "unused-column"
    ]:  # there is no terminal here to warn on
        raise SpecError(_PLACE.error(p.code, p.message, p.fix) for p in near_misses)
    values = [given[key] for key in given]
    try:
        # A masked number is missing. A single number, but not a list of one, serves every row.
        plain: list[Array] = [np.ma.asarray(values[i], float).filled(np.nan) for i in found]
        if len({array.shape for array in plain} - {()}) > 1 or any(a.ndim > 1 for a in plain):
            raise ValueError
        arrays = np.broadcast_arrays(*map(np.atleast_1d, plain))
    except (TypeError, ValueError):
        message = "the columns are not one-dimensional arrays of numbers of one length"
        raise SpecError(
            [_PLACE.error("bad-column", message, "give one number for each row")]
        ) from None
    errors: list[str | None] = [None] * len(arrays[0])
    columns: dict[Setting, Array] = {}
    for (index, setting), numbers in zip(found.items(), arrays, strict=True):
        columns[setting], refusals = setting.converted_rows(numbers)
        for row, refusal in refusals.items():
            errors[row] = f"{headers[index]}: {refusal.message}"
        for row in np.flatnonzero(~setting.is_valid(numbers)).tolist():
            errors[row] = f"{headers[index]} is {numbers[row]}, and must be {setting.requirement}"
    with row_checker(model, options) as checker:
        evaluator = RowEvaluator(model, checker)
        parts = []
        for start in range(0, max(len(errors), 1), evaluator.chunk_rows):
            rows = slice(start, start + evaluator.chunk_rows)
            chunk = {setting: numbers[rows] for setting, numbers in columns.items()}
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
