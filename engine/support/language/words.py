"""The language of a report: its words, and its decimal mark."""

from dataclasses import dataclass

from engine.support.language.portuguese import PORTUGUESE
from engine.support.rounding import significant

LANGUAGES = ("en", "pt-BR")


def phrase(text: str) -> str:
    """Mark English text that a report translates later.

    A test finds such text by this function's name.
    """
    return text


@dataclass(frozen=True)
class Language:
    tag: str = "en"

    @property
    def is_english(self) -> bool:
        return self.tag == "en"

    def say(self, text: str, **values: object) -> str:
        return (text if self.is_english else PORTUGUESE[text]).format(**values)

    def decimal(self, number: str) -> str:
        return number if self.is_english else number.replace(".", ",")

    def number(self, value: float | None, digits: int = 4) -> str:
        if value is None:
            return "–"
        return self.decimal(significant(value, digits)).replace("inf", "∞")

    def percent(self, share: float, digits: int = 3) -> str:
        """`share` as a percentage. It is never rounded up to 100 %, which would claim certainty."""
        while share < 1 and digits < 8 and significant(100 * share, digits) == "100":
            digits += 1
        if share < 1 and significant(100 * share, digits) == "100":
            return f"> {self.decimal('99.99999')} %"
        return f"{self.number(100 * share, digits)} %"

    def interval(self, low: str, high: str) -> str:
        return f"[{low}{',' if self.is_english else ';'} {high}]"


ENGLISH = Language()
