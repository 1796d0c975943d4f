"""One file of a spec, as a checked description."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.documents.specs.entry import Entry
from engine.documents.specs.ledger import Ledger
from engine.documents.specs.variant import Variant
from engine.notation.grammar.syntax import NAME
from engine.notation.units import PURE
from engine.notation.units.scale import Scale, ValueKind
from engine.notation.units.symbols import DECIBELS, PRESSURE
from engine.support.fixes import Suggestion
from engine.support.problems import Location, Problem, quoted


@dataclass(eq=False)
class SpecFile:
    root: Entry
    folder: Path
    prefix: str  # "" for the spec that is evaluated, "alias." for one that it imports
    ledger: Ledger
    imports: dict[str, "SpecFile | None"] = field(default_factory=dict)  # None: it cannot be read
    variant: Variant = field(default_factory=Variant)
    # Of its measurement. If it states none, they are those of the files that import it.
    dates: list[str | None] = field(default_factory=list)

    @property
    def checked(self) -> bool:
        return bool(self.root.get("units", "checked") == "checked")

    def warn(
        self, place: Location, code: str, message: str, fix: str, *suggestions: Suggestion
    ) -> None:
        self.ledger.problems.append(place.warning(code, message, fix, *suggestions))

    def __post_init__(self) -> None:
        self.root.adopt(self.ledger, self.prefix)

    def scale(self, entry: Entry, key: str = "unit") -> Scale:
        """Reads a unit and the entry's `unit_label`. `with_kind` adds its `kind`."""
        scale = Scale(PURE, self.checked)
        if key in entry:
            with entry[key].noting() as notes:
                unit = scale.read_unit(entry[key].text, notes)
            scale = replace(scale, unit=unit, is_pure=self.checked and not unit.powers)
        label = entry.get("unit_label")
        return replace(scale, label=None if label is None else " ".join(label.split()))


def stated_kind(entry: Entry) -> ValueKind | None:
    return (
        ValueKind(entry.get("kind") == "temperature", is_stated=True) if entry.get("kind") else None
    )


def with_kind(scale: Scale, entry: Entry) -> Scale:
    value_kind, unit = stated_kind(entry), scale.unit
    if value_kind is None:
        return scale
    if not scale.checked:
        entry.refuse("kind", because="under 'units: labels'")
    is_offset = unit.zero or unit.dimension in (PRESSURE, DECIBELS)
    if not (unit.is_temperature or (is_offset and not value_kind.is_position)):
        entry.refuse("kind", because=f"on a quantity that is {unit.described}")
    if value_kind.is_position and unit.has("difference"):
        entry.refuse(
            "kind", because=f"as {unit} is a difference", fix="remove it, or change the unit"
        )
    return replace(scale, value_kind=value_kind)


def check_name(name: str, entry: Entry) -> Problem | None:
    if NAME.fullmatch(name):
        return None
    return entry.key_location.error(
        "bad-name",
        f"{quoted(name)} cannot be a name in an equation",
        "use letters, digits and _ and start with a letter; put the rest in 'description'",
    )
