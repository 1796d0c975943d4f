"""A column's numbers in the unit of its quantity. Each is converted once, from one unit."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from engine.documents.tables.cells import (
    Cell,
    Formatted,
    cell_at,
    is_numeric,
    is_reading,
    is_word,
    known_unit,
    plain,
)
from engine.documents.tables.chunks import Chunk
from engine.documents.tables.finding import matching
from engine.documents.tables.header_units import UNIT_TITLE, not_applied
from engine.documents.tables.layout import bare_unit
from engine.documents.tables.notation import Numbers, no_number
from engine.documents.tables.reader import Table
from engine.documents.tables.unit_notes import other_unit_on, side_notes
from engine.documents.tables.unit_words import (
    UNIT_WORD,
    is_of_kind,
    may_be_of_kind,
    names_own_unit,
    resembles_unit,
)
from engine.notation.units import Unit
from engine.notation.units.notes import Doubt, Notes
from engine.notation.units.scale import Scale
from engine.support.arrays import Array
from engine.support.problems import Refusal, listing, quoted

_MAY_HEAD_UNITS = re.compile(
    r"^\W*$|unit|uom|einh|unid|dim|ед|単位|单位|jedn|enhet|eenheid", re.IGNORECASE
)


@dataclass
class ColumnUnits:
    """A cell's own unit comes first, then the header's, then that in a column of units."""

    table: Table
    column: int
    stated: Unit | None  # by the header
    scale: Scale
    notes: Notes
    convert: Callable[[Array, Unit], Array]
    in_percent: bool  # so that `5 %` is just 5
    related: Collection[int]  # the columns of this quantity, which may share a column of units
    unapplied: set[str]  # the units that they were seen in, where none is converted

    def __post_init__(self) -> None:
        self.title = self.table.layout.title(self.column)
        self.beside = None if self._is_settled() else self._unit_column()

    def restated(self, chunk: Chunk, numbers: Numbers) -> Array:
        """NaN for a cell whose unit does not fit, with the reason among `numbers.refusals`."""
        written, cells = numbers.values, chunk.cells(self.column)
        values, is_bare = np.full(len(written), np.nan), np.isfinite(written)
        for text, rows in self._by_unit(chunk, numbers).items():
            is_bare[rows] = False
            try:
                values[rows] = self._converted(written[rows], text)
            except Refusal as refusal:
                for row in rows:
                    is_own = row in numbers.units
                    numbers.refusals[row] = _of_cell(refusal, cells[row]) if is_own else refusal
        if self.stated and is_bare.any():
            values[is_bare] = self.convert(written[is_bare], self.stated)
        elif is_bare.any():
            values[is_bare] = written[is_bare]
            is_converted = np.isfinite(values) & (values != written)
            if is_converted.any() and (written[is_bare].any() or self.scale.unit.zero):
                self._check_bare(written[is_bare], written[is_converted], values[is_converted])
        return values

    def _by_unit(self, chunk: Chunk, numbers: Numbers) -> dict[str, list[int]]:
        """The rows whose unit is not, or not only, the header's."""
        cells, groups = chunk.cells(self.column), defaultdict[str, list[int]](list)
        shown = {text for row, text in numbers.units.items() if isinstance(cells[row], Formatted)}
        unfit = {text for text in sorted(shown) if not self._takes_format(text)}
        beside = [] if self.beside is None else list(map(plain, chunk.cells(self.beside)))
        if self.beside is not None and self.table.is_series and not any(beside):
            above = {plain(cell_at(row, self.beside)) for row in self.table.first_rows[:200]} - {""}
            message = "the rows that are read have no unit beside them, but other rows have"
            self._ask_unless_same(set() if numbers.units else above, message)
        if beside and not self._converts(beside):
            self._check_all_alike(
                {beside[row] for row in np.flatnonzero(np.isfinite(numbers.values))}
            )
            beside = []
        rows = np.flatnonzero(np.isfinite(numbers.values)).tolist() if beside else numbers.units
        for row in rows:
            own, of_row = numbers.units.get(row, ""), beside[row] if beside else ""
            if own in unfit and isinstance(cells[row], Formatted):
                own = ""
            if of_row and (own or self.stated):
                self._check_same(own or str(self.stated), of_row)
            # A series asks about a row with no unit; in a batch it is that row's error.
            if own or (not self.stated and (of_row or (beside and not self.table.is_series))):
                groups[own or of_row].append(row)
        return groups

    def _converted(self, numbers: Array, text: str) -> Array:
        if not text:
            raise Refusal("bad-cell", "its unit is missing", "fill it in")
        if text == "%" and self.in_percent:
            return self.convert(numbers, self.stated) if self.stated else numbers
        return self.convert(numbers, self.scale.read_unit(text, self.notes))

    def _takes_format(self, text: str) -> bool:
        """A number format's text may be mere decoration, so one that does not fit is no error."""
        unit = known_unit(text)
        if text == "°" and str(self.stated or self.scale.unit).startswith(("°", "deg")):
            return False
        if not self.scale.has_unit and not (text == "%" and self.in_percent):
            is_factor = not unit.dimension if unit else bool(re.search("[0-9]", text))
            self._check_all_alike({text})
            if is_factor:
                self.notes.ask(
                    not_applied(
                        self.title, f"its cells show {quoted(text)}, but the quantity has no unit"
                    )
                )
            return False
        try:
            self._converted(np.array([np.nan]), text)
        except Refusal as refusal:
            because = f"its number format shows {quoted(text)}: {refusal.message}"
            self.notes.ask(not_applied(self.title, because))
            return False
        if self.stated and text != "%":
            self._check_same(text, str(self.stated))
        return True

    def _check_all_alike(self, units: set[str]) -> None:
        """Where nothing is converted, the numbers must at least be in one unit."""
        self.unapplied |= units - {""}
        if len(self.unapplied) > 1:
            because = (
                f"its rows are in {listing(sorted(self.unapplied))}, and the spec converts nothing"
            )
            self.notes.ask(
                not_applied(self.title, because, "give the quantity a unit that is checked")
            )

    def _check_same(self, applied: str, other: str) -> None:
        if applied != other and known_unit(applied) != known_unit(other):
            message = f"{quoted(self.title)} is read in {applied}, but also has the unit {other}"
            self.notes.ask(Doubt("header-unit", message, "keep only the unit that is right"))

    def _check_bare(self, bare: Array, written: Array, converted: Array) -> None:
        """In a batch, 0.5 among cells of 500 mg is plainly in g. But 500 may be in mg."""
        sizes = [np.log(np.median(np.abs(own)) + 1e-300) for own in (bare, written, converted)]
        is_plain = 3 * abs(sizes[0] - sizes[2]) < abs(sizes[0] - sizes[1])
        if self.table.is_series or not is_plain:
            taken = self.scale.unit.described
            message = (
                f"some cells of {quoted(self.title)} have a unit; the others are taken {taken}"
            )
            fix = "put a unit in the header, or in every cell"
            self.notes.ask(Doubt("header-unit", message, fix))

    def check_notes(self) -> None:
        """Asks about a unit that is named around the table. Call it after all rows are read."""
        if self.beside is not None or self.stated or not self.scale.unit.powers:
            return
        table = self.table
        others = (table.layout.title(i) for i in table.measured if i not in self.related)
        is_alone = all(re.search(r"[(\[]", title) for title in others)  # these have their own units
        for row in (*table.notes, *side_notes(table.layout.header, table.first_rows[:50])):
            if other := other_unit_on(row, self.scale, is_alone):
                self._ask_unless_same({other}, f"line {row[0]} says {other}, which is not applied")
        # A range may pass over a row of units that is not known for one.
        skipped = self.table.first_rows[:3] if self.table.choice.range else ()
        for cell in filter(is_word, (cell_at(row, self.column) for row in skipped)):
            if self._may_be_its_unit(text := bare_unit(cell)):
                self._ask_unless_same({text}, f"{quoted(text)} under the header is not applied")

    def _ask_unless_same(self, texts: set[str], message: str) -> None:
        if not self.stated and any(known_unit(text) != self.scale.unit for text in texts):
            fix = "put the unit in the readings' own header, as in m [mg], or next, under 'unit'"
            self.notes.ask(Doubt("header-unit", message, fix))

    def _converts(self, texts: Collection[str]) -> bool:
        """A plain ratio takes only units such as % and mg/kg, and a quantity with no unit none."""
        scale = self.scale
        fits = scale.unit.powers or (
            scale.is_pure and any(is_of_kind(text, scale) for text in set(texts))
        )
        return scale.checked and bool(fits)

    def _is_settled(self) -> bool:
        """Whether the column of units is that of the points, and can add nothing to this one."""
        given = self.table.choice.unit
        if given is None:
            return False
        cells = (cell_at(row, self.column) for row in self.table.first_rows)
        has_own = self.stated is not None or not any(map(is_numeric, cells))
        return has_own or self.scale.unit == given or not self.scale.has_unit

    def _unit_column(self) -> int | None:
        """The nearest that plainly is one. Any other that may be is asked about."""
        last, letters = self.column, self.table.source.letters
        rows = [row for row in self.table.first_rows[:200] if is_reading(cell_at(row, last))]
        while last + 1 in self.related:  # as in m_1, m_2, m_3, unit
            last += 1
        others = sorted(range(len(rows[0][1]) if rows else 0), key=lambda i: abs(i - last - 0.6))
        doubtful, end = dict[int, set[str]](), len(others)
        for other in others[:50]:
            title = self.table.layout.title(other)
            texts = {plain(cell_at(row, other)) for row in rows} - {""}
            if not texts and not title and other > last:
                end = min(end, other)  # the rest is a block of its own
            owner = self._owner_named_in(title)
            is_named = bool(UNIT_TITLE.fullmatch(title)) or owner == self.column
            # A nominal 100 g could be read as a unit too.
            amounts = {text for text in texts if is_reading(text) and text[:2] != "1/"}
            if other > end and not is_named:
                continue
            if not 0 < len(texts) <= 8 or any(map(is_numeric, texts)) or (amounts and not is_named):
                continue
            is_next, may_be_units = other == last + 1, _MAY_HEAD_UNITS.search(title)
            if is_named and is_next and (owner is None or self._converts(texts)):
                return other  # a cell that does not fit is refused
            is_near = is_next or other == self.column - 1
            if owner not in (None, self.column) or not (
                self._converts(texts) and (is_near or may_be_units)
            ):
                continue
            fitting = {text for text in texts if is_of_kind(text, self.scale)}
            # Sample A is no ampere, and a unit that follows another number may be that one's.
            is_label = all(len(text) == 1 and text.isupper() for text in texts)
            is_others = not is_next and other > 0 and is_reading(cell_at(rows[0], other - 1))
            is_plain = is_named or (is_near and fitting == texts and not is_label)
            if fitting and is_plain and (owner == self.column or not is_others):
                if not may_be_units:
                    self._ask_unless_same(
                        texts,
                        f"{quoted(self.title)} is read in the unit of column {letters(other)}",
                    )
                return other
            if may_be_units:
                doubtful[other] = {text for text in texts if self._may_be_its_unit(text)}
            elif 2 * len(fitting) >= len(texts):
                doubtful[other] = fitting
        for other, texts in doubtful.items():
            place = "a header" if self.table.source.across else f"column {letters(other)}"
            self._ask_unless_same(
                texts, f"the unit in {place} is not applied to {quoted(self.title)}"
            )
        return None

    def _may_be_its_unit(self, text: str) -> bool:
        is_unread = not known_unit(text) or len(text) == 1
        is_like = may_be_of_kind(text, self.scale) or (
            is_unread and resembles_unit(text, self.scale)
        )
        return (is_like and not names_own_unit(text, self.scale)) or is_of_kind(text, self.scale)

    def _owner_named_in(self, title: str) -> int | None:
        """The column whose unit a title such as `m_unit` or `Result Units` says that it holds."""
        name = re.sub(rf"(?i)(?<![^\W_]){UNIT_WORD}(?![^\W_])", "", title).strip(" _.()[]")
        header = self.table.layout.header
        found = matching(header[1], name) if header and name not in ("", title) else []
        return found[0] if found else None


def _of_cell(refusal: Refusal, cell: Cell) -> Refusal:
    if plain(cell).endswith("%"):
        return Refusal(
            "bad-cell", f"{quoted(plain(cell))} is a percentage", "give its quantity 'unit: %'"
        )
    return no_number(cell) if refusal.code == "unknown-unit" else refusal
