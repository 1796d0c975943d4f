"""Evaluating each published example, and comparing its figures with the printed ones."""

import datetime
import hashlib
import math
import platform
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from importlib import metadata
from pathlib import Path
from typing import Any, Literal

from engine.compiler.loading import load
from engine.evaluation.options import Options
from engine.evaluation.result.serialise import shown_path, to_dict
from engine.evaluation.single import evaluate
from engine.jobs.selftest.published import Example, Figure, Publication, Run
from engine.support.problems import SpecError
from engine.support.rounding import rounds_to, to_place
from engine.version import __version__

Verdict = Literal["agrees", "explained", "missed"]
_LIBRARIES = ("numpy", "scipy", "sympy", "pint", "pyyaml", "jsonschema")


@dataclass(frozen=True)
class Outcome:
    figure: Figure
    computed: float | str | None  # None if the spec failed, or its result has no such figure
    verdict: Verdict

    @property
    def shown(self) -> str:
        """The computed figure as text, with two more decimal places than the expected figure."""
        expected = _number(self.figure.recomputed or self.figure.printed)
        if not isinstance(self.computed, float) or expected is None:
            return "none" if self.computed is None else str(self.computed)
        if not (math.isfinite(self.computed) and expected.is_finite()):
            return f"{self.computed:.6g}"
        number = to_place(self.computed, int(expected.as_tuple().exponent) - 2)
        power = int(self.figure.printed.partition("e")[2] or 0)
        mantissa = f"{number.scaleb(-power):zf}"
        return f"{mantissa}e{power}" if power else mantissa


@dataclass(frozen=True)
class RunOutcome:
    run: Run
    outcomes: tuple[Outcome, ...]
    problems: tuple[str, ...]  # the codes of the run's warnings, or the full text of its errors
    digests: dict[str, str]


@dataclass(frozen=True)
class Record:
    date: str
    versions: dict[str, str]
    platform: str
    code_digest: str  # tells two installations of one version apart
    publications: Sequence[tuple[Publication, Sequence[tuple[Example, Sequence[RunOutcome]]]]]

    @property
    def runs(self) -> list[RunOutcome]:
        return [run for _, examples in self.publications for _, runs in examples for run in runs]

    @property
    def examples(self) -> int:
        return sum(len(examples) for _, examples in self.publications)

    def count(self, verdict: Verdict) -> int:
        return sum(outcome.verdict == verdict for run in self.runs for outcome in run.outcomes)

    @property
    def has_passed(self) -> bool:
        return bool(self.runs) and not self.count("missed")

    @property
    def digest(self) -> str:
        """One SHA-256 digest, made from the digests of all the specs and their data files."""
        found = sorted({digest for run in self.runs for digest in run.digests.values()})
        return hashlib.sha256(" ".join(found).encode()).hexdigest()


def run_all(publications: Sequence[Publication], progress: Callable[[int, int], None]) -> Record:
    examples = [example for publication in publications for example in publication.examples]
    outcomes = {}
    for count, example in enumerate(examples, 1):
        outcomes[id(example)] = [check(run) for run in example.runs]
        progress(count, len(examples))
    versions = {"gum-engine": __version__, "python": platform.python_version()}
    by_publication = [
        (publication, [(example, outcomes[id(example)]) for example in publication.examples])
        for publication in publications
    ]
    return Record(
        datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
        versions | {name: metadata.version(name) for name in _LIBRARIES},
        platform.platform(),
        _code_digest(),
        by_publication,
    )


def _code_digest() -> str:
    package, digest = Path(__file__).parents[2], hashlib.sha256()
    data = [package / "model" / "graph" / "rules.json", *package.rglob("*.toml")]
    for path in sorted([*package.rglob("*.py"), *data]):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def check(run: Run) -> RunOutcome:
    try:
        model = load(run.spec)
        result = evaluate(model, Options(changes=run.set, derivatives=False))
    except SpecError as error:
        missed = tuple(Outcome(figure, None, "missed") for figure in run.figures)
        return RunOutcome(run, missed, tuple(map(str, error.problems)), {})
    document = to_dict(result)
    return RunOutcome(
        run,
        tuple(_outcome(figure, _at(document, figure)) for figure in run.figures),
        tuple(dict.fromkeys(problem.code for problem in result.warnings)),
        {shown_path(path): digest for path, digest in model.digests.items()},
    )


def _at(document: Any, figure: Figure) -> float | str | None:
    try:
        for key in figure.key.split("."):
            document = document[int(key) if isinstance(document, list) else key]
    except (LookupError, TypeError, ValueError):
        return None
    if document is None:  # the JSON result writes an infinite dof as null
        return math.inf
    return document * float(figure.times) if isinstance(document, float | int) else str(document)


def _outcome(figure: Figure, computed: float | str | None) -> Outcome:
    """Return the verdict on one figure.

    An explained difference from print passes only if the computed figure matches the number that
    was recomputed without the engine.
    """
    if not _meets(computed, figure.recomputed or figure.printed, figure.within):
        return Outcome(figure, computed, "missed")
    return Outcome(figure, computed, "explained" if figure.recomputed else "agrees")


def _meets(computed: float | str | None, text: str, within: str) -> bool:
    expected = _number(text)
    if expected is None or not isinstance(computed, float):
        return computed == text
    return rounds_to(computed, expected) or abs(computed - float(expected)) <= float(within or 0)


def _number(text: str) -> Decimal | None:
    try:
        return Decimal(text)
    except InvalidOperation:
        return None
