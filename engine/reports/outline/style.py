"""A report's words and numbers, in its language and to its spec's rounding."""

from dataclasses import dataclass

from engine.evaluation.result.records import QuantityResult
from engine.reports.blocks import Column, Named, Numeral
from engine.support.language import Language, phrase
from engine.support.rounding import Rounding

DISTRIBUTIONS = {
    "normal": phrase("normal"),
    "t": phrase("Student t"),
    "rectangular": phrase("rectangular"),
    "triangular": phrase("triangular"),
    "arcsine": phrase("arcsine"),
    "trapezoidal": phrase("trapezoidal"),
    "curvilinear-trapezoid": phrase("curvilinear"),
    "lognormal": phrase("lognormal"),
    "gamma": phrase("gamma"),
    "exponential": phrase("exponential"),
}


@dataclass(frozen=True)
class Style:
    language: Language
    rounding: Rounding

    def say(self, text: str, **values: object) -> str:
        return self.language.say(text, **values)

    def number(self, value: float | None, digits: int = 4) -> Numeral:
        return Numeral(self.language.number(value, digits), value)

    def estimate(self, value: float, u: float) -> Numeral:
        """Return the value to one place beyond its uncertainty's, or in full if it is short."""
        return Numeral(self.language.decimal(self.rounding.whole_or_like(value, u)), value)

    def like(self, value: float, uncertainty: float) -> Numeral:
        return Numeral(
            self.language.decimal(self.rounding.like(value, uncertainty, extra=1)), value
        )

    def dof(self, dof: float) -> Numeral:
        # Just below a whole number more digits are needed, or 15.9996 would show as 16 beside
        # the k for 15.
        is_close = 1e-9 * dof < -dof % 1 < 0.05 and dof < 1000
        if is_close:
            digits = 7
        elif dof < 100 or dof >= 1e5:
            digits = 3
        else:
            digits = len(f"{dof:.0f}")
        return self.number(dof, digits)

    def share(self, share: float) -> str:
        return self.language.decimal(f"{100 * share:z.1f} %")

    def interval(self, ends: tuple[float, float], uncertainty: float) -> str:
        return self.language.interval(*(self.like(end, uncertainty) for end in ends))

    def cells(self, name: str, quantity: QuantityResult) -> list[str]:
        """Return the quantity's name, value and u, as the cells under `quantity_columns`."""
        value = self.estimate(quantity.value, quantity.u)
        return [labelled(name, quantity.unit), value, self.number(quantity.u, 3)]

    def quantity_columns(self, first: str) -> list[Column]:
        return [Column(first, "text"), Column(self.say("value")), Column("u")]


def labelled(name: str, unit: str) -> str:
    return Named(f"{name} [{unit}]" if unit else name)
