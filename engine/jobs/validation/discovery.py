"""Telling specs from the other YAML files of a repository. A doubtful file counts as a spec."""

import re
from collections.abc import Iterator
from pathlib import Path

from engine.documents.decoding import detect_encoding
from engine.documents.specs.normalise import spec_schema
from engine.support import limits
from engine.support.problems import Refusal, closest
from engine.support.workspace import DISK, Workspace

_NOT_ENTERED = {".git", ".hg", ".svn", ".tox", "node_modules", "__pycache__"}
_ONLY_IN_SPECS = ("measurands", "intermediates", "calibrations", "comparisons", "monte_carlo")
_STATEMENTS = {"u", "half_width", "readings", "resolution", "components", "uncertainty"}
_OTHER_TOOLS = {"jobs", "runs", "stages", "repos", "services", "apiversion", "openapi", "steps"}
_IN_ANY_FILE = {"version", "coverage", "title", "description"}
# Keys are sought in the raw text, because a spec with a syntax error must still be recognised.
_KEY = re.compile(r"""(^|[ \t{,])["']?(\w{1,40})["']?[ \t]?[:=]""", re.MULTILINE)


def yaml_files(folder: Path, workspace: Workspace = DISK) -> Iterator[Path]:
    waiting, entered = [folder], set()  # links are followed, but no folder is entered twice
    while waiting:
        parent = waiting.pop()
        if (real := workspace.identity(parent)) in entered:
            continue
        entered.add(real)
        try:
            paths = [parent / name for name in sorted(workspace.names_in(parent))]
        except OSError:
            yield parent  # so that it is reported, and not skipped
            continue
        folders = dict.fromkeys(filter(workspace.is_folder, paths))
        yield from (path for path in paths if is_yaml(path) and path not in folders)
        waiting += [
            path
            for path in reversed(folders)
            if path.name not in _NOT_ENTERED and not workspace.is_file(path / "pyvenv.cfg")
        ]


def is_yaml(path: Path) -> bool:
    return path.name.lower().endswith((".yaml", ".yml"))


def is_spec(path: Path, workspace: Workspace = DISK) -> bool:
    try:
        with workspace.open(path) as file:
            head = file.read(limits.SPEC_BYTES)
    except Refusal:
        return True
    text = re.sub(r"(?m)^\s?#.*", "", head.decode(detect_encoding([head]).name, "replace"))
    found = [(not space, key.casefold()) for space, key in _KEY.findall(text.replace("\r", "\n"))]
    keys = {key for _, key in found}
    top_keys = {key for is_top, key in found if is_top}
    if any(closest(key, _ONLY_IN_SPECS, cutoff=0.85) for key in list(top_keys)[:1000]):
        return True
    if "value" in keys and keys & _STATEMENTS:
        return True
    if top_keys & _OTHER_TOOLS or ".github" in path.parts:
        return False
    if keys & {*_ONLY_IN_SPECS, "equation"}:
        return True
    if not keys:
        return not text.lstrip().removeprefix("---").lstrip().startswith(("- ", "["))
    return top_keys <= set(spec_schema()["properties"]) and bool(top_keys - _IN_ANY_FILE)
