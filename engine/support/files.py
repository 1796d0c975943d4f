"""Reading users' files safely, and writing ours whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from engine.support import limits
from engine.support.fixes import spelling
from engine.support.problems import Refusal, closest

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_part_files: set[Path] = set()  # those that are being written


def check_readable(path: Path, limit: int | None = None) -> None:
    """Refuse all but a regular file of at most `limit` bytes: a pipe or device may never end."""
    try:
        status = path.stat()
        if stat.S_ISREG(status.st_mode):
            path.open("rb").close()
    except (FileNotFoundError, NotADirectoryError):
        near = closest(path.name, _neighbours(path))
        fix = f"did you mean {near}?" if near else "check the path and its spelling"
        refusal = Refusal("unreadable-file", f"there is no file {path}", fix)
        raise refusal.offering(*spelling(path.name, near)) from None
    except (OSError, ValueError) as error:
        raise Refusal(
            "unreadable-file",
            f"{path} cannot be read: {_reason(error)}",
            "check its permissions, and close any program that holds it open",
        ) from None
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "not a regular file"
        raise Refusal("unreadable-file", f"{path} is {kind}", "give the path of an ordinary file")
    check_size(path, status.st_size, limit)


def check_size(path: Path, size: int, limit: int | None) -> None:
    if limit is not None and size > limit:
        raise Refusal(
            "too-large",
            f"{path} is larger than the limit of {limit // limits.MIB} MiB",
            "check that it is the right file, or split it",
        )


@contextmanager
def written_atomically(
    path: Path, sources: Iterable[Path] = (), make_folder: bool = False
) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` on success. No source is ever replaced."""
    check_writable(path, sources)
    target = path.resolve()
    scratch = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
    _part_files.add(scratch)
    try:
        if make_folder:
            target.parent.mkdir(exist_ok=True)
        scratch.touch()
        yield scratch
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        scratch.replace(target)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()
        _part_files.discard(scratch)


def remove_part_files() -> None:
    """For a signal, which may strike where no `finally` is yet in force."""
    for path in _part_files:
        path.unlink(missing_ok=True)


def check_writable(path: Path, sources: Iterable[Path]) -> None:
    try:
        exists = path.exists()
    except OSError as error:
        raise unwritable(path, error) from None
    if exists and not path.is_file():
        raise Refusal("unwritable-file", f"{path} is not an ordinary file", "name a file to write")
    if exists and any(source.exists() and path.samefile(source) for source in sources):
        raise Refusal(
            "unwritable-file",
            f"writing {path} would destroy a file that the result comes from",
            "give the output another name",
        )
    # A rename would replace it all the same, and the system lets an administrator write anything.
    if exists and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        fix = "give the output another name, or allow writing to that file"
        raise Refusal("unwritable-file", f"{path} is read-only, so it is not replaced", fix)


def unwritable(what: object, error: OSError) -> Refusal:
    fix = "check that its folder exists, and close any program that holds it open"
    if error.errno in NO_ROOM:
        fix = "free some space on its disk, and on the one that holds temporary files"
    return Refusal("unwritable-file", f"{what} cannot be written: {_reason(error)}", fix)


def _neighbours(path: Path) -> list[str]:
    try:
        return [entry.name for entry in path.parent.iterdir()]
    except OSError:
        return []


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
