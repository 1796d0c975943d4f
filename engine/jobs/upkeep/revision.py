"""The files of a git repository as they were. Nothing in the checkout changes, nor in its index."""

import io
import os
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import BinaryIO

from engine.support import files
from engine.support.problems import Location, Refusal, SpecError, quoted
from engine.support.resources import MODELS
from engine.support.workspace import DISK, Workspace

_LINK, _FOLDER, _SUBMODULE = "120000", "040000", "160000"
_MOST_LINKS = 40
# A hook is given these for its own folder, and they would mislead git in any other.
_OF_A_HOOK = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX", "GIT_COMMON_DIR")
_PLACE = Location("--against")


@dataclass(frozen=True)
class _Stored:
    mode: str
    hash: str
    repository: Path  # the folder of the repository or the submodule that has it


class Revision(Workspace):
    """A file outside the repository has no past here. It is read as it is, and is listed."""

    def __init__(self, revision: str, path: Path) -> None:
        self.name, self.unversioned = revision, dict[Path, None]()
        self.root, self._is_by_environment = _root_of(path)
        tree = self._git(
            self.root, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{tree}}"
        )
        if tree is None:
            message = f"git does not know the revision {quoted(revision)}"
            raise _PLACE.failure("unreadable-file", message, "check the revision in 'git log'")
        self._stored = {self.root: _Stored(_FOLDER, tree.decode().strip(), self.root)}
        self._names: dict[Path, list[str]] = {}
        self._content = cache(self._read)
        self._list(self.root, self._stored[self.root].hash)

    def files(self) -> Iterator[Path]:
        return (path for path, own in list(self._stored.items()) if own.mode.startswith("100"))

    def shown(self, file: str) -> str:
        """A file's name in a message, as git would write it."""
        path = self.identity(Path(file))
        return (
            f"{self.name}:{path.relative_to(self.root).as_posix()}"
            if self._has_past(path)
            else file
        )

    def identity(self, path: Path) -> Path:
        """Follows the links that the revision has, which may not be those of today."""
        waiting, found, links = list(path.absolute().parts), Path(), 0
        while waiting and links <= _MOST_LINKS:
            part = waiting.pop(0)
            found = found.parent if part == ".." else found / part
            if (target := self._link(found)) is not None:
                waiting[:0] = target.parts
                found, links = found.parent, links + 1
        return found

    def is_file(self, path: Path) -> bool:
        own = self.identity(path)
        if not self._has_past(own):
            return DISK.is_file(own)
        return own in self._stored and self._stored[own].mode.startswith("100")

    def is_folder(self, path: Path) -> bool:
        own = self.identity(path)
        if not self._has_past(own):
            return DISK.is_folder(own)
        return own in self._stored and self._stored[own].mode in (_FOLDER, _SUBMODULE)

    def names_in(self, folder: Path) -> list[str]:
        own = self.identity(folder)
        return self._names.get(own, []) if self._has_past(own) else DISK.names_in(own)

    def open(self, path: Path, limit: int | None = None) -> BinaryIO:
        own = self.identity(path)
        if not self._has_past(own):
            if not own.is_relative_to(MODELS):
                self.unversioned[own] = None
            return DISK.open(own, limit)
        if not self.is_file(own):
            fix = "commit it; if it is in a submodule, run 'git submodule update --init'"
            raise Refusal("unreadable-file", f"there is no file {self.shown(str(path))}", fix)
        data = self._content(own)
        files.check_size(path, len(data), limit)
        return io.BytesIO(data)

    def _has_past(self, path: Path) -> bool:
        """The engine's own models may be installed within the repository."""
        is_installed = path.is_relative_to(MODELS) and MODELS not in self._stored
        return path.is_relative_to(self.root) and not is_installed

    def _link(self, path: Path) -> Path | None:
        """Entering a submodule lists it, at the commit that the revision names."""
        if not self._has_past(path):
            return path.readlink() if os.path.islink(path) else None  # noqa: PTH114 - it never raises
        stored = self._stored.get(path)
        if stored and stored.mode == _SUBMODULE and path not in self._names:
            self._list(path, stored.hash)
        return Path(os.fsdecode(self._content(path))) if stored and stored.mode == _LINK else None

    def _list(self, repository: Path, tree: str) -> None:
        self._names[repository] = []
        listed = self._git(repository, "ls-tree", "-r", "-t", "-z", "--full-tree", tree)
        for line in filter(None, (listed or b"").split(b"\0")):
            head, _, name = line.partition(b"\t")
            mode, _, digest = head.decode().split()
            path = repository / os.fsdecode(name)
            self._stored[path] = _Stored(mode, digest, repository)
            self._names.setdefault(path.parent, []).append(path.name)

    def _read(self, path: Path) -> bytes:
        """A file passes through the filters that a checkout would apply."""
        stored = self._stored[path]
        name = path.relative_to(stored.repository).as_posix()
        how = ["blob"] if stored.mode == _LINK else ["--filters", f"--path={name}"]
        data = self._git(stored.repository, "cat-file", *how, stored.hash)
        if data is None:
            message = f"git cannot give {name} as it was in {self.name}"
            raise Refusal("unreadable-file", message, "fetch that revision whole")
        return data

    def _git(self, folder: Path, *arguments: str) -> bytes | None:
        return _git(
            folder, *arguments, keeps_environment=self._is_by_environment and folder == self.root
        )


def _git(folder: Path, *arguments: str, keeps_environment: bool = False) -> bytes | None:
    """Returns None if git fails."""
    environment = {k: v for k, v in os.environ.items() if keeps_environment or k not in _OF_A_HOOK}
    if not folder.is_dir():
        return None
    try:
        run = subprocess.run(["git", *arguments], cwd=folder, env=environment, capture_output=True)
    except OSError:
        raise _PLACE.failure("unreadable-file", "git cannot be run", "install it") from None
    return None if run.returncode else run.stdout


def _root_of(path: Path) -> tuple[Path, bool]:
    """The repository whose revision is meant, and whether only git's environment tells of it.

    For a path in a submodule, it is the repository in which the command is run.
    """

    def asked(folder: Path, option: str, keeps_environment: bool = False) -> Path | None:
        found = _git(folder, "rev-parse", option, keeps_environment=keeps_environment)
        return Path(os.fsdecode(found).rstrip("\r\n")).resolve() if found else None

    whole, here = path.resolve(), Path.cwd().resolve()
    folders = (
        next(own for own in (p, *p.parents) if own.is_dir())
        for p in (whole, path.absolute().parent)
    )
    root = next(filter(None, (asked(folder, "--show-toplevel") for folder in folders)), None)
    while root and not here.is_relative_to(root):
        if (outer := asked(root, "--show-superproject-working-tree")) is None:
            break
        root = outer
    if root:
        return root, False
    root = asked(here, "--show-toplevel", keeps_environment=True)
    if root and whole.is_relative_to(root):
        return root, True
    problem = _PLACE.error("unreadable-file", "this is not in a git repository", "check the path")
    raise SpecError([problem])
