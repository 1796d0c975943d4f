"""Reading a spec and all that it imports. A file reached twice is one set of quantities."""

import os
from collections import deque
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from engine import files, limits
from engine.problems import Location, Refusal, SpecError
from engine.spec.assembly import Assembly, Scope, check_name
from engine.spec.document import DICT_NAME, read_document
from engine.spec.entry import Entry


def read_scopes(source: Path | Mapping[str, Any], assembly: Assembly) -> list[Scope]:
    """Every file after those that it imports, so the spec itself comes last."""
    by_file: dict[Path, Scope | None] = {}
    if isinstance(source, Path):
        try:
            root = by_file[_identity(source)] = _read(source, "", assembly)
        except Refusal as refusal:
            raise SpecError([refusal.at(Location(str(source)))]) from None
    else:
        root = Scope(read_document(source, DICT_NAME, assembly.problems), Path(), "", assembly)
    # Breadth first, so that a file reached twice is named by its shortest chain of aliases.
    waiting = deque([root])
    while waiting:
        scope = waiting.popleft()
        for alias, entry in scope.root.section("imports").items():
            scope.imports[alias] = None
            if problem := check_name(alias, entry):
                assembly.problems.append(problem)
            elif not entry.is_broken:
                with entry.collecting(assembly.problems):
                    path = resolve(scope, entry)
                    if _identity(path) not in by_file:
                        _check_depth(scope.prefix.count("."), entry)
                        files.check_readable(path)
                        by_file[_identity(path)] = None  # it stays so if the file is unreadable
                        imported = _read(path, f"{scope.prefix}{alias}.", assembly)
                        by_file[_identity(path)] = imported
                        waiting.append(imported)
                    scope.imports[alias] = by_file[_identity(path)]
    ordered: list[Scope] = []
    _visit([root], ordered)
    return ordered


def resolve(scope: Scope, entry: Entry) -> Path:
    """A path relative to the spec that names it, written with either kind of slash."""
    path = scope.folder / entry.text.replace("\\", "/")
    short = Path(os.path.normpath(path))
    return short if _identity(short) == _identity(path) else path


def _identity(path: Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except ValueError:
        return path


def _read(path: Path, prefix: str, assembly: Assembly) -> Scope:
    data = files.read_bytes(path, limits.SPEC_BYTES)
    assembly.record_file(path, data)
    root = read_document(files.decode(data), str(path), assembly.problems)
    return Scope(root, path.parent, prefix, assembly)


def _check_depth(depth: int, entry: Entry) -> None:
    if depth >= limits.IMPORT_DEPTH:
        message = f"imports are nested deeper than the limit of {limits.IMPORT_DEPTH} levels"
        raise entry.error("too-large", message, "merge some of the specs")


def _visit(chain: list[Scope], ordered: list[Scope]) -> None:
    scope = chain[-1]
    for alias, imported in scope.imports.items():
        if imported is None or imported in ordered:
            continue
        entry, scope.imports[alias] = scope.root["imports"][alias], None
        with entry.collecting(scope.assembly.problems):
            if imported in chain:
                loop = [*chain[chain.index(imported) :], imported]
                spelt = " → ".join(Path(item.root.location.file).name for item in loop)
                fix = "move what they share into a third spec, which both import"
                raise entry.error("import-cycle", f"the imports form a cycle: {spelt}", fix)
            _check_depth(len(chain) - 1, entry)
            _visit([*chain, imported], ordered)
            scope.imports[alias] = imported
    ordered.append(scope)
