"""What is noted while numbers are read: the conversions applied, and the doubts that remain."""

from dataclasses import dataclass, field, replace

from engine.support.fixes import Suggestion
from engine.support.problems import Location, Problem, Refusal


@dataclass(frozen=True)
class Conversion:
    quantity: str
    source: str
    target: str
    factor: float
    shift: float = 0.0  # The shift is added after the factor is applied.


@dataclass(frozen=True)
class Doubt:
    """A warning that has no location yet, because the code that raises it knows no file."""

    code: str
    message: str
    fix: str
    # The doubt is dropped if the equations show for certain that the quantity is a position (True)
    # or a difference (False). With None, they cannot settle it.
    unless_position: bool | None = None
    suggestions: tuple[Suggestion, ...] = field(default=(), compare=False, kw_only=True)

    def offering(self, *suggestions: Suggestion) -> "Doubt":
        return replace(self, suggestions=suggestions)

    def at(self, place: Location) -> Problem:
        return place.warning(self.code, self.message, self.fix, *self.suggestions)

    def refused(self) -> Refusal:
        return Refusal(self.code, self.message, self.fix).offering(*self.suggestions)


@dataclass
class Notes:
    """The doubts and conversions met so far. Each is kept once, however often it recurs."""

    quantity: str = ""
    doubts: dict[str, Doubt] = field(default_factory=dict)  # The key is the fix.
    conversions: dict[Conversion, None] = field(default_factory=dict)

    def ask(self, *doubts: Doubt) -> None:
        for doubt in doubts:
            self.doubts.setdefault(doubt.fix, doubt)

    def take(self, other: "Notes") -> None:
        self.ask(*other.doubts.values())
        self.conversions |= other.conversions

    def convert(self, source: object, target: object, factor: float, shift: float = 0.0) -> None:
        if factor != 1 or shift:
            units = str(source) or "1", str(target) or "1"
            self.conversions[Conversion(self.quantity, *units, factor, shift)] = None
