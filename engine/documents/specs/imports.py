"""Reading a spec and all that it imports. A file reached twice is one set of quantities."""

import os
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from engine.documents.decoding import decode
from engine.documents.specs import nodes
from engine.documents.specs.document import DICT_NAME, checked_document, read_nodes
from engine.documents.specs.entry import Entry
from engine.documents.specs.history import with_whole_histories
from engine.documents.specs.ledger import Ledger
from engine.documents.specs.nodes import YamlNode
from engine.documents.specs.replacing import applied
from engine.documents.specs.spec_file import SpecFile, check_name
from engine.documents.specs.variant import Variant
from engine.support import limits
from engine.support.problems import Location, Problem, closest, located
from engine.support.resources import shipped_models
from engine.support.workspace import Workspace

SpecSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class OpenSpec:
    """A spec's own file as it is written. Each variant of the spec starts from this."""

    root: YamlNode
    path: Path | None  # None for a dict
    workspace: Workspace
    problems: tuple[Problem, ...]
    digests: Mapping[Path, str]

    @property
    def folder(self) -> Path:
        return self.path.parent if self.path else Path()


def open_spec(spec: SpecSource, workspace: Workspace) -> OpenSpec:
    ledger, path = Ledger(workspace), None
    if isinstance(spec, Mapping):
        root = read_nodes(spec, DICT_NAME, ledger.problems)
    else:
        path = _find(spec, workspace)
        with located(Location(str(path))):
            root = _nodes_in(path, ledger)
    return OpenSpec(root, path, workspace, tuple(ledger.problems), ledger.digests)


def read_files(spec: SpecSource, ledger: Ledger) -> list[SpecFile]:
    return files_of(open_spec(spec, ledger.workspace), Variant(), ledger)


def files_of(spec: OpenSpec, variant: Variant, ledger: Ledger) -> list[SpecFile]:
    """Every file after those that it imports, so the spec itself comes last."""
    workspace = ledger.workspace
    ledger.problems += spec.problems
    ledger.digests |= spec.digests
    root = SpecFile(_checked(spec.root, variant, ledger), spec.folder, "", ledger, {}, variant)
    by_file: dict[Path, SpecFile | None] = (
        {workspace.identity(spec.path): root} if spec.path else {}
    )
    # Breadth first, so that a file reached twice is named by its shortest chain of aliases.
    waiting = deque([root])
    while waiting:
        file = waiting.popleft()
        for alias, entry in file.root.section("imports").items():
            file.imports[alias] = None
            if problem := check_name(alias, entry):
                ledger.problems.append(problem)
            elif not entry.is_broken:
                with entry.collecting(ledger.problems):
                    path = resolve(file, entry)
                    if not workspace.is_file(path):
                        path = shipped_models().get(entry.text, path)
                    if workspace.identity(path) not in by_file:
                        _check_depth(file.prefix.count("."), entry)
                        workspace.open(path).close()  # so that a missing file is named each time
                        by_file[workspace.identity(path)] = (
                            None  # it stays so if the file is unreadable
                        )
                        own = _checked(_nodes_in(path, ledger), Variant(), ledger)
                        imported = SpecFile(own, path.parent, f"{file.prefix}{alias}.", ledger)
                        by_file[workspace.identity(path)] = imported
                        waiting.append(imported)
                    file.imports[alias] = by_file[workspace.identity(path)]
    ordered: list[SpecFile] = []
    _visit([root], ordered)
    for file in reversed(ordered):
        own_date = file.root.get("date")
        file.dates = [own_date] if own_date else list(dict.fromkeys(file.dates or [None]))
        for other in filter(None, file.imports.values()):
            other.dates += file.dates
    return ordered


def resolve(file: SpecFile, entry: Entry) -> Path:
    """A path relative to the spec that names it, written with either kind of slash."""
    path = file.folder / entry.text.replace("\\", "/")
    workspace, short = file.ledger.workspace, Path(os.path.normpath(path))
    return short if workspace.identity(short) == workspace.identity(path) else path


def _nodes_in(path: Path, ledger: Ledger) -> YamlNode:
    return read_nodes(decode(ledger.read(path, limits.SPEC_BYTES)), str(path), ledger.problems)


def _checked(root: YamlNode, variant: Variant, ledger: Ledger) -> Entry:
    if isinstance(root, nodes.Mapping):
        root = with_whole_histories(applied(root, variant), ledger.problems)
    return checked_document(root, ledger.problems)


def _check_depth(depth: int, entry: Entry) -> None:
    if depth >= limits.IMPORT_DEPTH:
        message = f"imports are nested deeper than the limit of {limits.IMPORT_DEPTH} levels"
        raise entry.error("too-large", message, "merge some of the specs")


def _visit(chain: list[SpecFile], ordered: list[SpecFile]) -> None:
    file = chain[-1]
    for alias, imported in file.imports.items():
        if imported is None or imported in ordered:
            continue
        entry, file.imports[alias] = file.root["imports"][alias], None
        with entry.collecting(file.ledger.problems):
            if imported in chain:
                loop = [*chain[chain.index(imported) :], imported]
                spelt = " → ".join(Path(item.root.location.file).name for item in loop)
                fix = "move what they share into a third spec, which both import"
                raise entry.error("import-cycle", f"the imports form a cycle: {spelt}", fix)
            _check_depth(len(chain) - 1, entry)
            _visit([*chain, imported], ordered)
            file.imports[alias] = imported
    ordered.append(file)


def _find(spec: str | os.PathLike[str], workspace: Workspace) -> Path:
    """A file of that name comes before a shipped model."""
    path, shipped = Path(spec), shipped_models()
    if workspace.is_file(path):
        return path
    if str(spec) in shipped:
        return shipped[str(spec)]
    near = closest(str(spec), shipped)
    if near and not workspace.is_folder(path) and not path.suffix:
        message = "there is no such file or shipped model"
        fix = f"did you mean {near}? 'engine models' lists them"
        raise Location(str(spec)).failure("unreadable-file", message, fix)
    return path
