"""What all the files of a spec share while it is read."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from engine.documents.tables.cells import Line
from engine.documents.tables.record import TableRecord
from engine.documents.tables.table_file import TableFile
from engine.notation.units import Unit
from engine.notation.units.notes import Conversion, Doubt
from engine.support.problems import Location, Problem
from engine.support.workspace import DISK, Workspace


@dataclass(frozen=True)
class Asked:
    """A doubt about a number or a unit under some name."""

    doubt: Doubt
    location: Location
    quantity: str
    answered_by: tuple[str, ...] = ()  # the keys of the pins that would show a wrong reading
    needs_new_value: bool = False  # It is asked only if a point, a batch or `--set` gives one.


@dataclass
class Ledger:
    workspace: Workspace = DISK
    problems: list[Problem] = field(default_factory=list)
    asked: list[Asked] = field(default_factory=list)
    undefined: set[str] = field(default_factory=set)  # the names that were needed, and not found
    conversions: dict[Conversion, None] = field(default_factory=dict)
    records: dict[TableRecord, None] = field(default_factory=dict)
    digests: dict[Path, str] = field(default_factory=dict)
    tables: dict[tuple[object, ...], tuple[TableFile, list[Line]]] = field(default_factory=dict)
    # For a quantity, a file and the spec's unit: the unit of each column that was read.
    column_units: dict[tuple[str, str, Unit], dict[str, Unit | None]] = field(default_factory=dict)

    def read(self, path: Path, limit: int) -> bytes:
        data = self.workspace.read(path, limit)
        self.digests.setdefault(path, hashlib.sha256(data).hexdigest())
        return data
