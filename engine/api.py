"""The Python API. It is released: names and arguments may be added, but none may change."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.compiler import loading
from engine.compiler.model import Model
from engine.documents.specs.imports import SpecSource
from engine.evaluation import single
from engine.evaluation.options import Options
from engine.evaluation.result.records import Evaluation
from engine.evaluation.result.serialise import to_dict
from engine.jobs.batch.arrays import evaluate_arrays
from engine.jobs.batch.rows import BatchResult
from engine.jobs.fixing.attaching import offering_fixes, with_fixes
from engine.jobs.validation.checking import check_paths, check_spec
from engine.reports.formats import render
from engine.support.language import ENGLISH
from engine.support.problems import Problem

__all__ = ["BatchResult", "Model", "Result", "evaluate", "evaluate_batch", "load", "validate"]


@dataclass(frozen=True, repr=False)
class Result(Evaluation):
    """The result of an evaluation.

    The attributes are the keys of the JSON result, but an infinite dof is `math.inf`.
    """

    def to_dict(self) -> dict[str, Any]:
        """Return the data that `engine evaluate --format json` prints."""
        return to_dict(self)

    def __repr__(self) -> str:
        return render(self, "text", ENGLISH).decode()

    def _repr_html_(self) -> str:
        from engine.reports.html import fragment

        return fragment(self, ENGLISH)


def load(spec: SpecSource) -> Model:
    """Read and check a spec: a path, the name of a shipped model, or a dict.

    Raises `SpecError` with every problem found.
    """
    with offering_fixes(spec):
        return loading.load(spec)


def evaluate(
    spec: SpecSource | Model,
    *,
    monte_carlo: bool | None = None,
    trials: int | Literal["adaptive"] | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    probability: float | None = None,
    set: Mapping[str, Any] | None = None,
) -> Result:
    """Evaluate everything that a spec holds. An argument left as None follows the spec.

    `spec` is a path, the name of a shipped model, a dict or a loaded model. `set` replaces
    what a point can, as in `{"V": 5.1, "u(V)": "2 mV", "m": {"half_width": 0.2}}`.
    Raises `SpecError`.
    """
    if not isinstance(set, Mapping | None):
        raise ValueError('set must be a dict, such as {"V": 5.1}')
    changes = {name: _as_text(value) for name, value in (set or {}).items()}
    options = Options(monte_carlo, trials, seed, jobs, probability, changes)
    model = _loaded(spec)
    with offering_fixes(spec):
        result = single.evaluate(model, options)
    return Result(**vars(replace(result, warnings=with_fixes(result.warnings, spec))))


def evaluate_batch(
    spec: SpecSource | Model,
    columns: Mapping[str, ArrayLike],
    *,
    monte_carlo: bool = False,
    trials: int | Literal["adaptive"] | None = None,
    seed: int | None = None,
    jobs: int | None = None,
) -> BatchResult:
    """One result for each row of `columns`, whose keys are headers as for `engine batch`.

    A row that cannot be evaluated has NaN for its numbers and its reason in `errors`.
    """
    options = Options(monte_carlo or trials is not None or seed is not None, trials, seed, jobs)
    return evaluate_arrays(_loaded(spec), columns, options)


def validate(spec: SpecSource | Model) -> list[Problem]:
    """Every error and warning of a spec, or of all the specs in a folder."""
    if isinstance(spec, str | os.PathLike) and os.path.isdir(spec):  # noqa: PTH112
        return check_paths([os.fspath(spec)]).problems
    return check_spec(spec).problems


def _loaded(spec: SpecSource | Model) -> Model:
    return spec if isinstance(spec, Model) else load(spec)


def _as_text(value: object) -> str:
    """As `--set` has it. JSON is YAML too."""
    if isinstance(value, Mapping | list | tuple) or np.ndim(value):  # type: ignore[arg-type]
        return json.dumps(value, ensure_ascii=False, default=lambda own: np.asarray(own).tolist())
    return str(value)
