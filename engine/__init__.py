"""Measurement uncertainty from a reviewable spec. The names in `__all__` are the public API."""

from typing import TYPE_CHECKING

from engine.support.problems import Problem, SpecError
from engine.version import __version__

if TYPE_CHECKING:
    from engine.api import Result, evaluate, evaluate_batch, load, validate
    from engine.compiler.model import Model
    from engine.jobs.batch.rows import BatchResult

__all__ = [
    "BatchResult",
    "Model",
    "Problem",
    "Result",
    "SpecError",
    "__version__",
    "evaluate",
    "evaluate_batch",
    "load",
    "validate",
]


def __getattr__(name: str) -> object:
    # NumPy and SymPy load on first use, so that `engine --help` starts at once.
    if name not in __all__:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    from engine import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
