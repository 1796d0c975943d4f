"""One way in which a spec's keys are replaced, and the points that share it."""

from collections.abc import Mapping as AnyMapping
from collections.abc import Sequence as AnySequence
from dataclasses import dataclass, field

from engine.documents.specs.nodes import Scalar, Sequence, YamlNode
from engine.documents.tables.reader import Table
from engine.support.problems import Location

Pair = tuple[Scalar, YamlNode]


@dataclass(frozen=True)
class Chosen:
    """One of the spec's points."""

    number: int  # its place among all of them, from 0
    label: str
    location: Location
    section: str = ""
    valued: tuple[str, ...] = ()  # the names whose value is among the keys that it replaces
    unit: str = ""  # as it is written in the point, or in its row
    # Each name that it sets, and whether that has a value, an amount or a limit with no unit.
    is_plain: AnyMapping[str, bool] = field(default_factory=dict)
    sizes: frozenset[str] = frozenset()  # those of which it sets only the uncertainty


@dataclass(frozen=True)
class Selection:
    chosen: AnySequence[Chosen]
    total: int
    table: Table | None = None  # that holds all the points, if one does
    lines: tuple[int, int] = (0, 0)  # its first and its last
    skipped: frozenset[int] = frozenset()  # its columns that hold no numbers for these points


@dataclass(frozen=True)
class Variant:
    quantities: tuple[Pair, ...] = ()  # The keys for each name. A new name is a constant.
    unit: Scalar | None = None  # of the inputs that state none
    given: frozenset[str] = frozenset()  # the inputs with an instrument whose value is in that unit
    offered: frozenset[str] = frozenset()  # the names that the points give, and the spec lacks
    counts: AnyMapping[str, int] = field(default_factory=dict)  # of readings, for readings(x)
    points: Sequence | None = None  # with only their numbers left
    selection: Selection | None = None  # None if it has all the points, as they stand
