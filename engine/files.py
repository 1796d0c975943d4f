"""Reading users' files safely, and writing ours whole or not at all."""

import codecs
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from engine import limits
from engine.problems import Refusal, closest

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_readable(path: Path, limit: int | None = None) -> None:
    """Refuse all but a regular file of at most `limit` bytes: a pipe or device may never end."""
    try:
        status = path.stat()
        if stat.S_ISREG(status.st_mode):
            path.open("rb").close()
    except (FileNotFoundError, NotADirectoryError):
        near = closest(path.name, _neighbours(path))
        fix = f"did you mean {near}?" if near else "check the path and its spelling"
        raise Refusal("unreadable-file", f"there is no file {path}", fix) from None
    except (OSError, ValueError) as error:
        raise Refusal(
            "unreadable-file",
            f"{path} cannot be read: {_reason(error)}",
            "check its permissions, and close any program that holds it open",
        ) from None
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "not a regular file"
        raise Refusal("unreadable-file", f"{path} is {kind}", "give the path of an ordinary file")
    if limit is not None and status.st_size > limit:
        raise Refusal(
            "too-large",
            f"{path} is larger than the limit of {limit // limits.MIB} MiB",
            "check that it is the right file, or split it",
        )


def read_bytes(path: Path, limit: int) -> bytes:
    check_readable(path, limit)
    with path.open("rb") as file:
        return file.read(limit)


def detect_encoding(chunks: Iterable[bytes]) -> str:
    """The encoding of a text file: by its mark, else UTF-16, UTF-8 or Windows-1252 as it fits."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for index, chunk in enumerate(chunks):
            if index == 0 and (marked := _marked_encoding(chunk)):
                return marked
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(data: bytes) -> str:
    """The text of a file, with plain line ends."""
    try:
        text = data.decode(detect_encoding([data]))
    except UnicodeError:
        raise undecodable() from None
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def undecodable() -> Refusal:
    return Refusal(
        "bad-encoding",
        "the file is not text in UTF-8, UTF-16 or Windows-1252",
        "save it as plain text in UTF-8",
    )


@contextmanager
def written_atomically(
    path: Path, sources: Iterable[Path] = (), make_folder: bool = False
) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` on success. No source is ever replaced."""
    check_writable(path, sources)
    target = path.resolve()
    scratch = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
    try:
        if make_folder:
            target.parent.mkdir(exist_ok=True)
        scratch.touch()
        yield scratch
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        scratch.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()


def check_writable(path: Path, sources: Iterable[Path]) -> None:
    try:
        exists = path.exists()
    except OSError as error:
        raise _unwritable(path, error) from None
    if exists and not path.is_file():
        raise Refusal("unwritable-file", f"{path} is not an ordinary file", "name a file to write")
    if exists and any(source.exists() and path.samefile(source) for source in sources):
        raise Refusal(
            "unwritable-file",
            f"writing {path} would destroy a file that the result comes from",
            "give the output another name",
        )


def _unwritable(path: Path, error: OSError) -> Refusal:
    return Refusal(
        "unwritable-file",
        f"{path} cannot be written: {_reason(error)}",
        "check that its folder exists, and close any program that holds it open",
    )


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:2000:2], head[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _neighbours(path: Path) -> list[str]:
    try:
        return [entry.name for entry in path.parent.iterdir()]
    except OSError:
        return []


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
