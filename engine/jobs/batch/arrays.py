"""A batch whose columns are arrays."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from engine.compiler.model import Model
from engine.compiler.overrides.matching import match_headers
from engine.compiler.overrides.meanings import Headers
from engine.compiler.overrides.settings import Setting
from engine.compiler.questions.wording import QUESTION_CODES
from engine.evaluation.options import Options
from engine.jobs.batch.cross_check import row_checker
from engine.jobs.batch.rows import BatchResult, RowEvaluator, check_has_measurands
from engine.support.arrays import Array
from engine.support.problems import Location, SpecError

_ASKED = (*QUESTION_CODES, "ambiguous-amount")
_PLACE = Location("<columns>")


def evaluate_arrays(model: Model, given: Mapping[str, ArrayLike], options: Options) -> BatchResult:
    check_has_measurands(model)
    headers, known = [str(header) for header in given], Headers(model.measurement, model.needs)
    settings, warnings = match_headers(headers, known, lambda column: _PLACE)
    # The API has no terminal to warn on, so a header that looks misspelt is an error.
    if near_misses := [problem for problem in warnings if problem.code == "unused-column"]:
        raise SpecError(_PLACE.error(p.code, p.message, p.fix) for p in near_misses)
    values = [given[key] for key in given]
    try:
        # A masked number counts as missing. A scalar serves every row, but a list of one does not.
        plain: list[Array] = [np.ma.asarray(values[i], float).filled(np.nan) for i in settings]
        if len({array.shape for array in plain} - {()}) > 1 or any(a.ndim > 1 for a in plain):
            raise ValueError
        arrays = np.broadcast_arrays(*map(np.atleast_1d, plain))
    except (TypeError, ValueError):
        message = "the columns are not one-dimensional arrays of numbers of one length"
        raise _PLACE.failure("bad-column", message, "give one number for each row") from None
    errors: list[str | None] = [None] * len(arrays[0])
    columns: dict[Setting, Array] = {}
    for (index, setting), numbers in zip(settings.items(), arrays, strict=True):
        columns[setting] = setting.converted(numbers)
        is_spare = np.isnan(numbers) & known.may_be_blank(setting)
        for row in np.flatnonzero(~setting.is_valid(numbers) & ~is_spare).tolist():
            errors[row] = f"{headers[index]} is {numbers[row]}, and must be {setting.requirement}"
    with row_checker(model, options) as checker:
        result = RowEvaluator(model, checker).evaluate(columns, errors, 0)
    # The API has no terminal, so warnings about the whole batch are added to every row.
    unused = (headers[i] for i in range(len(headers)) if i not in settings)
    codes = ["unused-column" for text in unused if known.why_unused(text, bool(model.requirements))]
    asked = [*model.warnings, *warnings, *(p for s in columns for p in s.questions(_PLACE))]
    codes += [problem.code for problem in asked if problem.code in _ASKED]
    if codes:
        result.warnings[:] = [
            tuple(dict.fromkeys((*codes, *row_codes))) for row_codes in result.warnings
        ]
    return result
