"""What reading a number has to tell: the conversions applied, and the doubts left."""

from dataclasses import dataclass, field

from engine.support.problems import Location, Problem


@dataclass(frozen=True)
class Conversion:
    quantity: str
    source: str
    target: str
    factor: float
    shift: float = 0.0  # added after the factor


@dataclass(frozen=True)
class Doubt:
    """A warning from code that knows no file."""

    code: str
    message: str
    fix: str
    # It ends if the equations turn out to be sure that the quantity is a point, or a difference.
    unless_position: bool | None = None

    def at(self, place: Location) -> Problem:
        return place.warning(self.code, self.message, self.fix)


@dataclass
class Notes:
    """Each is kept once, however many numbers it holds for."""

    quantity: str = ""
    doubts: dict[str, Doubt] = field(default_factory=dict)  # by their fix
    conversions: dict[Conversion, None] = field(default_factory=dict)

    def ask(self, *doubts: Doubt) -> None:
        for doubt in doubts:
            self.doubts.setdefault(doubt.fix, doubt)

    def convert(self, source: object, target: object, factor: float, shift: float = 0.0) -> None:
        if factor != 1 or shift:
            units = str(source) or "1", str(target) or "1"
            self.conversions[Conversion(self.quantity, *units, factor, shift)] = None
