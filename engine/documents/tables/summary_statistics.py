"""The statistics that a table may end in: their values, and their names."""

import math
import re
import tomllib
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from engine.documents.tables.cells import Cell, is_reading
from engine.support.arrays import Array
from engine.support.language.words import phrase

_HELD_VALUES = 20_000  # for a median


@dataclass(frozen=True)
class Totals:
    """Of one column, so that a stream need not be held."""

    n: int = 0
    mean: float = 0.0
    squares: float = 0.0
    low: float = math.inf
    high: float = -math.inf
    parts: tuple[Array, ...] = ()

    def plus(self, numbers: Array) -> "Totals":
        new = numbers[np.abs(numbers) < 1e100]
        if not len(new):
            return self
        n, step = self.n + len(new), float(new.mean()) - self.mean
        squares = self.squares + float(new.var()) * len(new) + step**2 * self.n * len(new) / n
        parts = (*self.parts, new) if n <= _HELD_VALUES else ()
        low, high = min(self.low, float(new.min())), max(self.high, float(new.max()))
        return Totals(n, self.mean + step * len(new) / n, squares, low, high, parts)

    def statistics_near(self, number: float, tolerance: float, step: float) -> list[str]:
        """`step` is the readings' last digit, if they were rounded after these were taken."""
        s = math.sqrt(self.squares / (self.n - 1))
        spreads = (s, s * math.sqrt(1 - 1 / self.n), s / math.sqrt(self.n))
        shares = (100 / abs(self.mean), 1 / abs(self.mean)) if self.mean else ()
        median = float(np.median(np.concatenate(self.parts))) if self.parts else math.nan
        # Each with the number of steps by which that rounding may move it.
        statistics = [
            (phrase("mean"), self.mean, min(0.45, 0.9 / math.sqrt(self.n))),
            (phrase("sum"), self.mean * self.n, math.sqrt(self.n)),
            (phrase("count"), self.n, 0),
            *((phrase("standard deviation"), spread, 0.5) for spread in spreads),
            (phrase("variance"), s**2, s),
            *((phrase("relative standard deviation"), s * own, own / 2) for own in shares),
            (phrase("range"), self.high - self.low, 1),
            ("minimum", self.low, 0),
            ("maximum", self.high, 0),
            (phrase("median"), median, 0.5),
        ]
        return [
            name for name, x, slack in statistics if abs(number - x) <= tolerance + slack * step
        ]


@dataclass(frozen=True)
class StatisticName:
    statistics: frozenset[str]  # Σ and σ are one letter, so there may be two
    is_whole_label: bool  # unlike the Total of "Total Hg"
    may_be_a_name: bool  # like Max


@lru_cache(maxsize=4096)
def statistic_named(label: Cell) -> StatisticName | None:
    if not isinstance(label, str) or (re.match(r"[-+.,\s]*[0-9]", label) and is_reading(label)):
        return None
    meanings, names, fillers, _ = _vocabulary()
    words = _words(label[:80])
    outside = _words(re.sub(r"\(.*\)|\[.*\]", "", label[:80])) or words
    whole, telling = "".join(outside), "".join(word for word in outside if word not in fillers)
    for spelt in (whole, telling):
        if spelt in meanings:
            return StatisticName(frozenset(meanings[spelt]), True, spelt in names)
    parts = {"".join(words[i : i + count]) for i in range(len(words)) for count in (1, 2, 3)}
    # "SD mass" names one, but "Std 2" and "Well N" do not.
    short = set() if re.search("[0-9]", whole) else {"sd", "cv", "min", "max"}
    named = (parts & meanings.keys()) - (names - short)
    found = frozenset(statistic for part in named for statistic in meanings[part])
    return StatisticName(found, False, named <= names) if found else None


def is_control(label: Cell) -> bool:
    """Whether it names a kind of sample that often comes last, such as a blank."""
    return isinstance(label, str) and not _vocabulary()[3].isdisjoint(
        _words(label[:80].rstrip("0123456789"))
    )


def _words(text: str) -> list[str]:
    spelt = re.sub("[xXyY][\u0304\u0305]|[ȳȲ]", " xbar ", text)
    letters = unicodedata.normalize("NFKD", spelt.casefold())
    bare = "".join(sign for sign in letters if not unicodedata.category(sign).startswith("M"))
    return re.findall(r"[^\W_]+|∑", bare.replace("⌀", "ø"))


@cache
def _vocabulary() -> tuple[dict[str, set[str]], set[str], set[str], set[str]]:
    def spellings(text: str) -> set[str]:
        return {"".join(_words(name)) for name in text.split(",")}

    data = tomllib.loads(Path(__file__).with_name("statistic_names.toml").read_text("utf-8"))
    meanings = defaultdict(set)
    for statistic, names in data["statistics"].items():
        for name in spellings(names):
            meanings[name].add(statistic)
    names, fillers, controls = (
        spellings(data[key]) for key in ("may_be_names", "fillers", "controls")
    )
    return dict(meanings), names, fillers, controls
