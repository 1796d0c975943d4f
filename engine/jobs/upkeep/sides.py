"""One side of a comparison: the results of a spec, a folder, a stored result or a git revision."""

import json
import os
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator

from engine.compiler.definitions.checks import nothing_to_evaluate
from engine.compiler.model import Model
from engine.compiler.phases import load
from engine.documents.decoding import decode
from engine.documents.specs.imports import read_files
from engine.documents.specs.ledger import Ledger
from engine.evaluation.options import Options
from engine.evaluation.result.records import Evaluation
from engine.evaluation.result.serialise import to_dict
from engine.evaluation.single import evaluate
from engine.jobs.validation.discovery import is_spec, yaml_files
from engine.model.graph.steps import needed
from engine.support import limits
from engine.support.problems import Location, Problem, SpecError, located, quoted
from engine.support.resources import schema_text
from engine.support.workspace import DISK

Document = dict[str, Any]


@dataclass(frozen=True)
class Snapshot:
    document: Document  # a JSON result
    # For each point and measurand, the constants that it rests on. A stored result has none.
    constants: dict[tuple[str, str], dict[str, tuple[float, str]]] = field(default_factory=dict)
    errors: Sequence[Problem] = ()  # of a spec in a folder, which then has no result


def read_side(path: Path) -> dict[str, Snapshot]:
    """By each spec's path within the folder; a single one is under ""."""
    if not path.is_dir():
        if stored := _stored(path):
            return {"": stored}
        if lacking := nothing_to_evaluate(read_files(path, Ledger())[-1].root):
            fix = "give the folder of the specs that import it"
            raise SpecError(replace(problem, fix=fix) for problem in lacking)
        return {"": _evaluated(load(path))}
    found = {}
    for spec in filter(is_spec, yaml_files(path)):
        try:
            if not nothing_to_evaluate(read_files(spec, Ledger())[-1].root):  # as equipment has
                found[spec.relative_to(path).as_posix()] = _evaluated(load(spec))
        except SpecError as error:
            found[spec.relative_to(path).as_posix()] = Snapshot({}, errors=error.problems)
    return found


def read_revision(revision: str, path: Path) -> dict[str, Snapshot]:
    """`path` as it was then. Nothing in the checkout changes, not even the index."""
    whole = path.resolve()
    folder = next(own for own in (whole, *whole.parents) if own.is_dir())
    root = Path(_git(folder, "this is not in a git repository", "rev-parse", "--show-toplevel"))
    unknown = f"git does not know the revision {quoted(revision)}"
    tree = _git(root, unknown, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{tree}}")
    with tempfile.TemporaryDirectory() as scratch:
        copy, index = Path(scratch, "tree"), {"GIT_INDEX_FILE": f"{scratch}/index"}

        def named(problems: Sequence[Problem]) -> list[Problem]:
            prefix = f"{copy}{os.sep}"
            return [replace(p, file=p.file.replace(prefix, f"{revision}:")) for p in problems]

        for command in (("read-tree", tree), ("checkout-index", "--all", f"--prefix={copy}/")):
            _git(root, "git cannot write that revision out", *command, environment=index)
        then = copy / whole.relative_to(root.resolve())
        try:
            found = read_side(then) if then.exists() else {}
        except SpecError as error:
            raise SpecError(named(error.problems)) from None
        return {key: replace(own, errors=named(own.errors)) for key, own in found.items()}


def _git(
    folder: Path, fault: str, *arguments: str, environment: dict[str, str] | None = None
) -> str:
    place, env = Location("--against"), {**os.environ, **(environment or {})}
    try:
        run = subprocess.run(["git", *arguments], cwd=folder, env=env, capture_output=True)
    except OSError:
        raise place.failure("unreadable-file", "git cannot be run", "install it") from None
    if run.returncode:
        raise place.failure(
            "unreadable-file", fault, "check the path, and the revision in 'git log'"
        )
    return os.fsdecode(run.stdout).strip()


def _stored(path: Path) -> Snapshot | None:
    """None if it is no result. A spec may be written in JSON too."""
    if not path.is_file():
        return None
    with located(Location(str(path))):
        text = decode(DISK.read(path, limits.TABLE_BYTES))
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        return None
    if not isinstance(document, dict) or "engine" not in document:
        return None
    if not Draft202012Validator(json.loads(schema_text("result"))).is_valid(document):
        message = "this result is damaged, or is from a newer engine"
        raise Location(str(path)).failure("bad-value", message, "write it again, or upgrade")
    return Snapshot(document)


def _evaluated(model: Model) -> Snapshot:
    result: Evaluation = evaluate(model, Options(monte_carlo=False, derivatives=False))
    parts, constants = model.measurement, {}
    for measurand in parts.measurands:
        used = set(needed(parts.steps, [measurand.step]))
        names = [variable.name for variable in parts.variables if variable.step in used]
        for point in result.each_point:
            own = {name: point.constants[name] for name in names if name in point.constants}
            constants[point.label, measurand.name] = own
    return Snapshot(to_dict(result), constants)
