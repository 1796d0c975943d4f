"""A checked document: typed values under canonical keys, each with its place."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from engine.documents.specs.ledger import Asked, Ledger
from engine.documents.specs.nodes import Formula, Scalar
from engine.notation.grammar import syntax
from engine.notation.grammar.parser import Interpretation
from engine.notation.grammar.shares import is_bare_share
from engine.notation.grammar.values import value_in
from engine.notation.units.notes import Doubt, Notes
from engine.notation.units.scale import Scale
from engine.notation.units.symbols import tidy
from engine.support.fixes import Rekey, Suggestion, rewriting, suggest
from engine.support.problems import Location, Problem, Refusal, SpecError, listing

_SIZES = ("s", "u_x", "u_y")  # These are lists, and take no shares.
# For a key, the pinned results that would move if its number were read in another way.
_TELLING_PINS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("unit", "value", "readings", "responses"), ("value",)),
    **dict.fromkeys(("u", "U", "half_width", "resolution", "s"), ("u", "U")),
}


@dataclass
class Entry:
    location: Location
    key_location: Location
    key: str = ""
    value: str | float | bool | None = None  # of a scalar
    fields: dict[str, "Entry"] | None = None
    items: list["Entry"] | None = None
    scalar: Scalar | None = field(default=None, repr=False)
    parsed: Sequence[Interpretation] = ()  # once its text is parsed
    is_broken: bool = False  # it or something in it has a problem that is already reported
    has_unknown_key: bool = False
    ledger: Ledger = field(init=False, repr=False)
    owner: str = ""  # the whole name of the quantity or curve that it belongs to
    part: str = ""  # its nearest key

    def adopt(
        self, ledger: Ledger, prefix: str, depth: int = 0, owner: str = "", part: str = ""
    ) -> None:
        self.ledger, self.part = ledger, self.key or part
        self.owner = prefix + self.key if depth == 2 else owner
        for child in (*(self.fields or {}).values(), *self):
            child.adopt(ledger, prefix, depth + 1, self.owner, self.part)

    def __contains__(self, key: str) -> bool:
        return key in (self.fields or {})

    def __getitem__(self, key: str) -> "Entry":
        return (self.fields or {})[key]

    def __iter__(self) -> Iterator["Entry"]:
        return iter(self.items or ())

    def section(self, key: str) -> dict[str, "Entry"]:
        return (self[key].fields or {}) if key in self else {}

    def get(self, key: str, default: Any = None) -> Any:
        """The value of a scalar under `key`, of the type that the schema gives it."""
        return self[key].value if key in self and not self[key].is_broken else default

    @property
    def is_series(self) -> bool:
        """Whether it is a list or a table's column, where one value could stand too."""
        return self.items is not None or self.fields is not None

    @property
    def has_formula(self) -> bool:
        """Whether it is a constant whose value is one."""
        return "value" in self and isinstance(self["value"].scalar, Formula)

    @property
    def text(self) -> str:
        return str(self.value)

    @property
    def written(self) -> str:
        """The text that `locate` counts in."""
        return self.scalar.text if self.scalar else self.text

    @property
    def number(self) -> float:
        assert isinstance(self.value, int | float)
        return self.value

    def value_in(self, scale: Scale) -> float:
        """A measured value, converted into the unit of `scale`."""
        if not isinstance(self.value, str):
            return self.number
        units = [unit for unit in syntax.units(self.parsed[0].tree) if unit != "1"]
        if units and not scale.has_unit:
            message = f"this is in {units[0]}, but what it belongs to has no unit"
            fix = "add 'unit', or for a curve 'x_unit' and 'y_unit'; or leave the unit out here"
            raise self.error("dimension-mismatch", message, fix)
        # In a size, and in a deviation, 5 % would be a share anywhere else.
        is_deviation = self.part == "limits" and self.written.lstrip()[0] in "+-−"
        if is_bare_share(self.parsed[0].tree) and (self.part in _SIZES or is_deviation):
            message = f"here {self.text} is no share of the value, but would be an absolute amount"
            fix = f"give its size {scale.unit.described}, or write [{units[0]}] if that is meant"
            raise self.error("ambiguous-amount", message, fix)
        with self.noting() as notes:
            return tidy(value_in(self.parsed, scale, notes))

    def values_in(self, scale: Scale) -> list[float]:
        """The same for each item of a list."""
        values = [item.value_in(scale) for item in self]
        others = {
            unit
            for item in self
            for unit in (syntax.units(item.parsed[0].tree) if item.parsed else ())
            if scale.read_unit(unit, Notes()) != scale.unit
        }
        # A plain zero is the same in every unit, unless that unit's zero is arbitrary.
        plain = (item for item in self if not isinstance(item.value, str))
        if others and any(item.value or scale.unit.start for item in plain):
            message = f"some of these are in {listing(sorted(others))}; "
            message += f"those with no unit are taken {scale.unit.described}"
            with self.noting() as notes:
                notes.ask(Doubt("ambiguous-unit", message, "give each of them its unit"))
        return values

    def pair(self, scale: Scale) -> tuple[float, float]:
        """Reads [low, high], and refuses them in the other order."""
        low, high = self.values_in(scale)
        if self.key == "limits" and next(iter(self)).written.startswith("+"):  # +0.9/−1.0
            low, high = sorted((low, high))
        if not low <= high:
            first, second = self
            swaps = rewriting(second.text, first.location), rewriting(first.text, second.location)
            message = f"'{self.key}' runs from high to low"
            raise self.error(
                "bad-value", message, "write [low, high]", suggest("Swap them", *swaps)
            )
        return low, high

    def locate(self, offset: int) -> Location:
        return self.scalar.locate(offset) if self.scalar else self.location

    def place_of(self, node: syntax.Node) -> Location:
        """Finds a part of this entry's equation in the file."""
        return self.scalar.locate(node.offset, node.span) if self.scalar else self.location

    def error(self, code: str, message: str, fix: str, *suggestions: Suggestion) -> SpecError:
        place = self.location if self.fields is None else self.key_location
        return place.failure(code, message, fix, *suggestions)

    def one_of(self, *keys: str) -> str | None:
        """Which of `keys` is present; it is an error to give two."""
        given = [key for key in self.fields or () if key in keys]
        if len(given) > 1:
            message = f"{listing(f'{key!r}' for key in given)} exclude each other"
            place = self[given[1]].key_location
            choices = (
                suggest(f"Keep {kept}", self.changed({own: None for own in given if own != kept}))
                for kept in given
            )
            raise place.failure("unused-key", message, "keep one of them", *choices)
        return given[0] if given else None

    def changed(self, values: Mapping[str, str | None], names: Mapping[str, str] = {}) -> Rekey:
        """The step of a suggestion that sets, removes or renames keys of this mapping."""
        return Rekey(values, names, self.key_location)

    def refuse(
        self, *keys: str, because: str, fix: str = "remove it", meanings: Sequence[Suggestion] = ()
    ) -> None:
        """A key that would have no effect is an error: nothing a user wrote is ignored.

        `meanings` are what else it may be meant as. Removing it is offered after them.
        """
        removal = self.changed({key: None for key in keys if key in self})
        suggestions = (*meanings, suggest("It is not needed: remove it", removal))
        self._refuse(keys, f"has no effect {because}", fix, suggestions)

    def refuse_unsupported(self, *keys: str, where: str, fix: str) -> None:
        """Such a key would change the result, so to remove it is no fix."""
        self._refuse(keys, f"is not supported {where}", fix, ())

    def _refuse(
        self, keys: Sequence[str], fault: str, fix: str, suggestions: Sequence[Suggestion]
    ) -> None:
        problems = [
            self[key].key_location.error("unused-key", f"'{key}' {fault}", fix, *suggestions)
            for key in keys
            if key in self
        ]
        if problems:
            raise SpecError(problems)

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Place a Refusal at this entry, or at the key or the character that it names."""
        try:
            yield
        except Refusal as refusal:
            entry = self[refusal.key] if refusal.key and refusal.key in self else self
            place = entry.locate(refusal.offset) if entry.fields is None else entry.key_location
            raise SpecError([refusal.at(place)]) from None

    @contextmanager
    def noting(self) -> Iterator[Notes]:
        """Gives notes for reading a number or a unit here, and then puts them into the ledger."""
        notes = Notes(self.owner)
        with self.locating():
            yield notes
        self.ledger.conversions |= notes.conversions
        place = self.location if self.fields is None else self.key_location
        for doubt in notes.doubts.values():
            pins = () if doubt.code == "ambiguous-amount" else _TELLING_PINS.get(self.part, ())
            self.ledger.asked.append(Asked(doubt, place, self.owner, pins))

    @contextmanager
    def collecting(self, problems: list[Problem]) -> Iterator[None]:
        """Go on after an error, so that one run reports all that it can find."""
        try:
            with self.locating():
                yield
        except SpecError as error:
            problems += error.problems
