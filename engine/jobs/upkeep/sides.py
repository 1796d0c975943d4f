"""The sides of a comparison: results of a spec, a folder, a stored result or a git revision."""

import json
import os
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator

from engine.compiler.definitions.checks import nothing_to_evaluate
from engine.compiler.loading import compile_spec
from engine.compiler.reliances import Reliance
from engine.documents.decoding import decode
from engine.documents.specs.imports import read_files
from engine.documents.specs.ledger import Ledger
from engine.evaluation.options import Options
from engine.evaluation.result.records import Evaluation
from engine.evaluation.result.serialise import to_dict
from engine.evaluation.single import evaluate
from engine.jobs.upkeep.renames import renames
from engine.jobs.upkeep.revision import Revision
from engine.jobs.validation.discovery import is_spec, is_yaml, yaml_files
from engine.model.graph.steps import needed
from engine.model.parts import FunctionRecord
from engine.support import limits
from engine.support.problems import Location, Problem, Refusal, SpecError, located
from engine.support.resources import schema_text
from engine.support.workspace import DISK, Workspace

Document = dict[str, Any]


@dataclass(frozen=True)
class Snapshot:
    document: Document  # a JSON result
    # For each point and measurand, the constants that it rests on. A stored result has none.
    constants: dict[tuple[str, str], dict[str, tuple[float, str]]] = field(default_factory=dict)
    errors: Sequence[Problem] = ()  # of a spec in a folder, which then has no result
    # A stored result has none of these four either.
    text: str = ""
    functions: dict[str, object] = field(default_factory=dict)  # all that decides what each gives
    reliances: Sequence[Reliance] = ()
    equations: dict[str, dict[str, str]] = field(default_factory=dict)  # that each measurand uses


@dataclass(frozen=True)
class Sides:
    """The specs are listed by their paths within the folder; a single one is under ""."""

    old: dict[str, Snapshot]
    new: dict[str, Snapshot]
    former_names: dict[str, str] = field(default_factory=dict)
    unversioned: Sequence[Path] = ()  # files of which the old side has only today's text


def read_two(old_path: Path, new_path: Path) -> Sides:
    old, new = _read_side(old_path, DISK), _read_side(new_path, DISK)
    return Sides(old, new, renames(_only_in(old, new), _only_in(new, old)))


def read_against(name: str, path: Path) -> Sides:
    """`path` as it was in a git revision, and as it is."""
    revision = Revision(name, path)
    existed = revision.is_file(path) or revision.is_folder(path)
    old = _named(revision, partial(_read_side, path, revision)) if existed else {}
    new = _read_side(path, DISK) if path.exists() or not old else {}
    added, folder = _only_in(new, old), path.resolve() if path.is_dir() else path.resolve().parent
    # A spec may have come from anywhere in the repository.
    elsewhere = {
        Path(os.path.relpath(own, folder)).as_posix(): own
        for own in (revision.files() if added else ())
        if is_yaml(own) and not own.exists()
    }
    gone = {key: _text(own, revision) for key, own in elsewhere.items()} | _only_in(old, new)
    former_names = renames(gone, added)
    for key in (key for key in former_names.values() if key not in old):
        old |= _named(revision, partial(_read_specs, {key: elsewhere[key]}, revision))
    former_names = {new: key for new, key in former_names.items() if key in old}
    return Sides(old, new, former_names, list(revision.unversioned))


def _only_in(side: dict[str, Snapshot], other: dict[str, Snapshot]) -> dict[str, str]:
    return {key: own.text for key, own in side.items() if key not in other}


def _named(revision: Revision, read: Callable[[], dict[str, Snapshot]]) -> dict[str, Snapshot]:
    """Says of each error that it is the revision's."""

    def named(problems: Sequence[Problem]) -> list[Problem]:
        return [replace(problem, file=revision.shown(problem.file)) for problem in problems]

    try:
        return {key: replace(own, errors=named(own.errors)) for key, own in read().items()}
    except SpecError as error:
        raise SpecError(named(error.problems)) from None


def _read_side(path: Path, workspace: Workspace) -> dict[str, Snapshot]:
    if workspace.is_folder(path):
        specs = (own for own in yaml_files(path, workspace) if is_spec(own, workspace))
        return _read_specs({own.relative_to(path).as_posix(): own for own in specs}, workspace)
    if stored := _stored(path, workspace):
        return {"": stored}
    if lacking := nothing_to_evaluate(read_files(path, Ledger(workspace))[-1].root):
        fix = "give the folder of the specs that import it"
        raise SpecError(replace(problem, fix=fix) for problem in lacking)
    return {"": _evaluated(path, workspace)}


def _read_specs(specs: Mapping[str, Path], workspace: Workspace) -> dict[str, Snapshot]:
    found = {}
    for key, spec in specs.items():
        try:
            # A file of equipment has nothing to evaluate.
            if not nothing_to_evaluate(read_files(spec, Ledger(workspace))[-1].root):
                found[key] = _evaluated(spec, workspace)
        except SpecError as error:
            found[key] = Snapshot({}, errors=error.problems, text=_text(spec, workspace))
    return found


def _text(path: Path, workspace: Workspace) -> str:
    try:
        return decode(workspace.read(path, limits.SPEC_BYTES))
    except Refusal:
        return ""


def _stored(path: Path, workspace: Workspace) -> Snapshot | None:
    """None if it is no result. A spec may be written in JSON too."""
    if not workspace.is_file(path):
        return None
    with located(Location(str(path))):
        text = decode(workspace.read(path, limits.TABLE_BYTES))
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


def _evaluated(path: Path, workspace: Workspace) -> Snapshot:
    model = compile_spec(path, workspace)
    result: Evaluation = evaluate(model, Options(monte_carlo=False, derivatives=False))
    constants, functions = {}, dict[str, object]()
    equations = defaultdict[str, dict[str, str]](dict)
    for variant in model.each_variant:
        parts = variant.measurement
        points = [result.each_point[own.number] for own in variant.points] or result.each_point
        for measurand in parts.measurands:
            used = set(needed(parts.steps, [measurand.step]))
            names = [variable.name for variable in parts.variables if variable.step in used]
            texts = equations[measurand.name]
            for own in parts.quantities:
                text = "".join(own.equation.split())
                # A correction is its input's.
                if own.step in used and "value" not in own.names and text != texts.get(own.name):
                    texts[own.name] = texts.get(own.name, "") + text
            owners = {measurand.name, *names}
            names += [
                n for own in variant.reliances if own.owner in owners for n in sorted(own.constants)
            ]
            for point in points:
                given = {name: point.constants[name] for name in names if name in point.constants}
                constants[point.label, measurand.name] = given
        functions |= {own.name: _definition(own) for own in parts.functions}
    text = _text(next(iter(model.digests)), workspace)
    return Snapshot(to_dict(result), constants, (), text, functions, model.reliances, equations)


def _definition(function: FunctionRecord) -> object:
    table = function.table
    rows = table and (table.x.tolist(), table.y.tolist(), table.is_linear, table.outside)
    equations = {name: "".join(text.split()) for name, text in function.equations.items()}
    return list(function.parameters.items()), function.unit, equations, rows
