"""Last rows that sum up those above. Their arithmetic and their place tell, in any language."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from engine.arrays import Array
from engine.language.words import phrase
from engine.problems import Refusal
from engine.tables.cells import (
    Aggregate,
    Cell,
    Line,
    Notation,
    Uncalculated,
    cell_at,
    could_be_data,
    is_blank,
    is_numeric,
    is_reading,
    number_and_unit,
    plain,
)
from engine.tables.layout import is_rule
from engine.tables.row_labels import Standing, follows_gap, standing_of

TAIL = 16  # the most rows that a footer has
_KINDS = {"standard deviation": 3, "relative standard deviation": 2, "extreme": 2}  # of the rest, 1
_HELD_VALUES = 10_000  # for a median


@dataclass(frozen=True)
class Totals:
    """Of one column, so that a stream need not be held."""

    n: int = 0
    mean: float = 0.0
    squares: float = 0.0
    low: float = math.inf
    high: float = -math.inf
    values: tuple[float, ...] = ()

    def plus(self, numbers: Array) -> "Totals":
        new = numbers[np.abs(numbers) < 1e100]
        if not len(new):
            return self
        n, step = self.n + len(new), float(new.mean()) - self.mean
        squares = self.squares + float(new.var()) * len(new) + step**2 * self.n * len(new) / n
        values = (*self.values, *new.tolist()) if n <= _HELD_VALUES else ()
        low, high = min(self.low, float(new.min())), max(self.high, float(new.max()))
        return Totals(n, self.mean + step * len(new) / n, squares, low, high, values)

    def statistics(self) -> Iterator[tuple[str, float, float]]:
        """Each with how many units of the readings' last digit their rounding may move it."""
        s = math.sqrt(self.squares / (self.n - 1))
        yield phrase("mean"), self.mean, 0.5
        yield phrase("sum"), self.mean * self.n, math.sqrt(self.n)
        yield phrase("count"), self.n, 0
        for spread in (s, s * math.sqrt(1 - 1 / self.n), s / math.sqrt(self.n)):
            yield phrase("standard deviation"), spread, 0.5
        yield phrase("variance"), s**2, s
        for scale in (100, 1) if self.mean else ():
            yield (
                phrase("relative standard deviation"),
                scale * s / abs(self.mean),
                scale / 2 / abs(self.mean),
            )
        yield phrase("range"), self.high - self.low, 0
        yield from ((phrase("extreme"), end, 0) for end in (self.low, self.high))
        if self.values:
            yield phrase("median"), statistics.median(self.values), 0


@dataclass(frozen=True)
class LeftOut:
    row: int
    holds: str


@dataclass(frozen=True)
class Footer:
    holds: Sequence[str] = ()  # what each of the last rows is
    doubt: tuple[Line, str] | None = None  # a row, and why it is in doubt


@dataclass(frozen=True)
class _Match:
    holds: str  # empty if its numbers are nothing known
    chance: float = 1.0  # that a reading would match as well
    could_be_reading: bool = True


def find_footer(
    earlier: Sequence[Line], tail: Sequence[Line], totals: Mapping[int, Totals], notation: Notation
) -> Footer:
    """`totals` are of the rows before `tail`, of which `earlier` are the last."""
    doubt, sums = None, dict(totals)
    for start, first in enumerate(tail):
        above, block = [*earlier, *tail[:start]][-50:], tail[start:]
        if len(above) > 1:
            found = _as_footer(above, block, sums, notation)
            if found.holds:
                return found
            doubt = doubt or found.doubt
        sums = {
            i: own.plus(np.array([number_in(cell_at(first, i), notation)]))
            for i, own in sums.items()
        }
    return Footer(doubt=doubt)


def number_in(cell: Cell, notation: Notation) -> float:
    """NaN if there is none."""
    try:
        return notation.number((number_and_unit(cell) or [cell])[0], in_percent=True)
    except Refusal:
        return math.nan


def summary_of(row: Line, above: Sequence[Line], column: int, notation: Notation) -> str:
    """What a row inside a table holds of the rows `above`, if it stands apart from them."""
    totals = {
        column: Totals().plus(np.array([number_in(cell_at(r, column), notation) for r in above]))
    }
    holds = _match(row, above, totals, notation, is_loose=False).holds
    return (
        holds
        if holds in ("mean", "sum") and standing_of(row, above, totals) >= Standing.FREE
        else ""
    )


def _as_footer(
    above: Sequence[Line], block: Sequence[Line], totals: Mapping[int, Totals], notation: Notation
) -> Footer:
    is_formula = [any(map(_is_aggregate, cells)) for _, cells in block]
    standing = Standing.APART if is_formula[0] else standing_of(block[0], above, totals)
    if standing == Standing.ORDINARY:
        return Footer()
    is_apart = standing == Standing.APART
    holds: list[str] = []
    matches: list[tuple[Line, _Match]] = []
    for row, has_formula in zip(block, is_formula, strict=True):
        if is_rule(row) or _is_remark(row, above, totals, is_later=bool(holds)):
            holds.append(phrase("remark"))
            continue
        if has_formula:
            match = _Match(phrase("formula"), 0, False)
        elif standing_of(row, above, totals, is_first=row is block[0]) == Standing.ORDINARY:
            return Footer()
        else:
            match = _match(row, above, totals, notation, is_apart, holds)
        # What any reading might be counts only with a word beside it, in a block that stands apart.
        is_weak = match.holds in ("", "extreme", "median")
        is_labelled = not all(map(could_be_data, row[1]))
        if is_weak and not (is_labelled and (is_apart or len(matches) > bool(not match.holds))):
            if not (match.holds and len(matches) > 1) and (matches or row is not block[-1]):
                return Footer()
            if not matches:
                match = _Match("")
        holds.append(match.holds or phrase("other figure"))
        matches.append((row, match))
    if not matches:
        return Footer(holds)
    row = matches[0][0]
    standing = Standing.APART if standing_of(row, above, totals) == Standing.APART else standing
    return _verdict(row, [match for _, match in matches], holds, standing, above)


def _verdict(
    row: Line,
    matches: Sequence[_Match],
    holds: Sequence[str],
    standing: Standing,
    above: Sequence[Line],
) -> Footer:
    """Whether rows that start at `row` are left out, and whether that is beyond doubt."""
    first, known = matches[0], [match for match in matches if match.holds]
    chance, is_apart = math.prod(match.chance for match in known), standing == Standing.APART
    is_sure = chance < (0.01 if standing >= Standing.FREE else 0.001) and bool(first.holds)
    is_telling = any(not match.could_be_reading for match in known)
    # Levels such as 10, 20, 30 are a sum by design, in every column.
    is_sure &= is_telling or is_apart or (standing == Standing.FREE and first.holds != "sum")
    is_likely = len(known) == len(matches) and (len(known) == 1 or chance < 0.3)
    if not is_sure and not (
        is_apart and (is_likely or (is_telling and (first.holds or known[1:])))
    ):
        is_odd = (is_apart and all(is_numeric(cells[0]) for _, cells in above)) or (
            standing >= Standing.FREE and (first.holds == "mean" or is_telling)
        )
        why = f"holds the {first.holds} of those above" if first.holds else "is unlike those above"
        return Footer(doubt=(row, f"{why}, but counts as data") if is_odd else None)
    label = "".join(plain(cell) for cell in row[1] if not is_reading(cell))
    if len(matches) == 1:
        is_named = is_apart and not re.search("[0-9]", label) and first.holds == "mean"
        is_plain = not first.could_be_reading or (is_named and is_numeric(above[-1][1][0]))
        is_plain = is_plain and bool(label or not first.chance)
    else:
        is_stray = any(match.could_be_reading and not match.holds for match in matches)
        is_plain = len(known) > 1 and not is_stray and (is_telling or chance < 0.001)
    why = f"is left out as the {known[0].holds} of those above"
    return Footer(holds, None if is_plain else (row, why))


def _is_aggregate(cell: Cell) -> bool:
    return isinstance(cell, Aggregate) or (isinstance(cell, Uncalculated) and cell.is_aggregate)


def _is_remark(
    row: Line, above: Sequence[Line], totals: Mapping[int, Totals], is_later: bool
) -> bool:
    """Words, and nothing that could stand for a reading."""
    cells = [cell_at(row, column) for column, own in totals.items() if own.n > 1]
    if any(is_reading(c) or (not is_blank(c) and could_be_data(c) and not is_later) for c in cells):
        return False
    label = plain(next(cell for cell in row[1] if not is_blank(cell)))
    is_sentence = ":" in label or "=" in label or label.count(" ") > 1 or label[0] in "#*"
    is_alone = sum(not is_blank(cell) for cell in row[1]) == 1 or label.endswith(":")
    is_set_off = is_later or follows_gap(row, above) or (is_sentence and is_alone)
    return is_set_off and standing_of(row, above, totals) != Standing.ORDINARY


def _match(
    row: Line,
    above: Sequence[Line],
    totals: Mapping[int, Totals],
    notation: Notation,
    is_loose: bool,
    taken: Sequence[str] = (),
) -> _Match:
    """`is_loose` allows for a summary of readings that had more digits than are shown."""
    found: list[dict[str, _Match]] = []
    could_be_reading = True
    for column, own in totals.items():
        cell = cell_at(row, column)
        if own.n < 2 or math.isnan(number := number_in(cell, notation)):
            continue
        unit = _last_place(cell, notation)
        step = min(_last_place(cell_at(other, column), notation) for other in above)
        half = unit / 2 * (1 + 1e-9) + 1e-12 * abs(number)
        spread = max(own.high - own.low, step)
        is_near = own.low - 3 * spread <= number <= own.high + 3 * spread
        is_finer = unit < step / 2
        could_be_reading &= is_near and not is_finer
        chance = min(unit / max(spread, abs(number - own.mean)), 0.5) * (0.02 if is_finer else 1)
        if own.low == own.high and number in (own.low, 0):
            chance = 1  # a constant tells nothing
        hits = sorted(
            (
                (abs(number - value) > half, name)
                for name, value, slack in own.statistics()
                if abs(number - value)
                <= half + (slack * step if is_loose and step < math.inf else 0)
                and taken.count(name) < _KINDS.get(name, 1)
            ),
            key=lambda hit: hit[0],
        )
        found.append(
            {
                name: _Match(
                    name,
                    min(chance * (1 if name in ("mean", "sum") else 3), max(chance, 0.5)),
                    (is_near or is_rough) and not is_finer,
                )
                for is_rough, name in hits
                if not is_rough or (False, name) not in hits
            }
        )
    # The row holds one statistic, though a column such as the time may have none.
    counts = Counter(name for hits in found for name in hits)
    name, count = counts.most_common(1)[0] if counts else ("", 0)
    if not name or count < len(found) / (2 if is_loose else 1):
        return _Match("", could_be_reading=could_be_reading)
    known = [hits[name] for hits in found if name in hits]
    chance = math.prod(match.chance for match in known) if count == len(found) else known[0].chance
    is_open = [match.could_be_reading for match in known]
    return _Match(name, chance, all(is_open) or (count < len(found) and any(is_open)))


def _last_place(cell: Cell, notation: Notation) -> float:
    """The worth of its last digit. A workbook keeps no trailing zeros, but a text does."""
    if not math.isfinite(number := number_in(cell, notation)):
        return math.inf
    shown = len(re.sub(r"^[^.,]*[.,]?|\D.*", "", plain(cell))) if isinstance(cell, str) else 0
    return 10.0 ** min(int(Decimal(f"{number:.12g}").normalize().as_tuple().exponent), -shown)
