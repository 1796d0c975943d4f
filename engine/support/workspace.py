"""Where a spec's files and today's date come from. Nothing else that reads a spec asks for them."""

import datetime
import io
import os
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from engine.support import files


class Workspace:
    """The files on disk, and the date on the clock."""

    def today(self) -> datetime.date:
        return datetime.date.today()

    def is_file(self, path: Path) -> bool:
        return os.path.isfile(path)  # noqa: PTH113 - Path.is_file raises on a name that is too long

    def is_folder(self, path: Path) -> bool:
        return os.path.isdir(path)  # noqa: PTH112 - as in `is_file`

    def names_in(self, folder: Path) -> list[str]:
        """Raises OSError for a folder that cannot be read."""
        return [own.name for own in folder.iterdir()]

    def identity(self, path: Path) -> Path:
        """A path that is the same by whatever links or detours the file is reached."""
        try:
            return Path(os.path.realpath(path))
        except ValueError:  # the path holds a null character, so no file has it
            return path

    def open(self, path: Path, limit: int | None = None) -> BinaryIO:
        """Refuses a file that is missing, is not an ordinary file, or has over `limit` bytes."""
        files.check_readable(path, limit)
        # It is unbuffered, as a second process that reads it moves the position for both.
        return path.open("rb", buffering=0)

    def read(self, path: Path, limit: int) -> bytes:
        with self.open(path, limit) as file:
            return file.read()


DISK = Workspace()


class InMemory(Workspace):
    """Files that are not saved, in front of those `under` them; and a date, if one is given."""

    def __init__(
        self,
        contents: Mapping[Path, bytes],
        date: datetime.date | None = None,
        under: Workspace = DISK,
    ) -> None:
        self._contents = {self.identity(path): data for path, data in contents.items()}
        self._date, self._under = date, under

    def today(self) -> datetime.date:
        return self._date or self._under.today()

    def is_file(self, path: Path) -> bool:
        return self.identity(path) in self._contents or self._under.is_file(path)

    def open(self, path: Path, limit: int | None = None) -> BinaryIO:
        data = self._contents.get(self.identity(path))
        if data is None:
            return self._under.open(path, limit)
        files.check_size(path, len(data), limit)
        return io.BytesIO(data)
