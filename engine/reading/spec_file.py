"""One file of a spec, as a checked description."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from engine import files
from engine.parsing.syntax import NAME
from engine.problems import Location, Problem, quoted
from engine.reading.entry import Entry
from engine.tables.columns import WholeTable
from engine.units import PURE
from engine.units.amounts import Scale


@dataclass
class Ledger:
    """What all the files of a spec share: the problems found, and the files read."""

    problems: list[Problem] = field(default_factory=list)
    digests: dict[Path, str] = field(default_factory=dict)
    tables: dict[tuple[object, ...], WholeTable] = field(default_factory=dict)

    def read(self, path: Path, limit: int) -> bytes:
        data = files.read_bytes(path, limit)
        self.digests.setdefault(path, hashlib.sha256(data).hexdigest())
        return data


@dataclass(eq=False)
class SpecFile:
    root: Entry
    folder: Path
    prefix: str  # "" for the spec that is evaluated, "alias." for one that it imports
    ledger: Ledger
    imports: dict[str, "SpecFile | None"] = field(default_factory=dict)  # None: it cannot be read

    @property
    def checked(self) -> bool:
        return bool(self.root.get("units", "checked") == "checked")

    def warn(self, place: Location, code: str, message: str, fix: str) -> None:
        self.ledger.problems.append(place.warning(code, message, fix))

    def scale(self, entry: Entry, key: str = "unit") -> Scale:
        plain = Scale(PURE, self.checked)
        if key not in entry:
            return plain
        with entry[key].locating():
            return Scale(plain.read_unit(entry[key].text), self.checked)


def check_name(name: str, entry: Entry) -> Problem | None:
    if NAME.fullmatch(name):
        return None
    return entry.key_location.error(
        "bad-name",
        f"{quoted(name)} cannot be a name in an equation",
        "use letters, digits and _ and start with a letter; put the rest in 'description'",
    )
