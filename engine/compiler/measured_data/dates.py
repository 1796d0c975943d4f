"""A series of dates or of times of day, as days from the first midnight."""

import re
from datetime import date, datetime, time

import numpy as np

from engine.compiler.measured_data.series import column_texts, first_column
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.documents.tables.cells import Cell, is_blank, label_of, plain
from engine.notation.dates import NO_DAY, is_moment, read_moments
from engine.support.arrays import Array
from engine.support.problems import Location, Refusal, SpecError, quoted

_LIKE_A_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-|[A-Za-z]{3,9} [0-9]{1,2},|[0-9]{1,2}:[0-9]{2}")
# Such as 20261130, and 11.2026 for a month.
_RUN_TOGETHER = re.compile(
    r"20[0-9]{2}(0[1-9]|1[0-2])([0-2][0-9]|3[01])|(0?[1-9]|1[0-2])\.20[1-4][0-9]"
)


def read_dates(entry: Entry, file: SpecFile) -> tuple[Array, datetime] | None:
    """Returns the dates as days, and their origin; or None if the series holds numbers."""
    cells: list[tuple[Cell, Location]] = [(item.text, item.location) for item in entry]
    if entry.items is None:
        cells = first_column(entry, file)
    if not cells or not (is_moment(first := plain(cells[0][0])) or _LIKE_A_DATE.match(first)):
        for item in (item for item in entry if isinstance(item.value, str) and not item.parsed):
            raise item.error("bad-value", "this is a date, among numbers", "give all as dates")
        if cells and all(_RUN_TOGETHER.fullmatch(label_of(cell)) for cell, _ in cells):
            message = "these may be dates, but are read as plain numbers"
            fix = "write dates as 2026-11-30, and numbers with an exponent, as 20261130e0"
            file.warn(cells[0][1], "suspect-value", message, fix)
        return None
    if entry.items is None and re.search(
        "(?<![hm:])m+:s", column_texts(entry, file)[0], re.IGNORECASE
    ):
        message = "the header says minutes and seconds, but a time is read as hours and minutes"
        raise cells[0][1].failure(
            "bad-value", message, "write 0:01:30, or plain numbers with a unit"
        )
    moments = _moments(cells)
    for place, (_, where) in enumerate(cells[1:], 1):
        if (moments[place].date() == NO_DAY) != (moments[0].date() == NO_DAY):
            raise where.failure(
                "bad-value", "only some of the times have a date", "give each its date"
            )
        if moments[place].date() == NO_DAY and moments[place] < moments[place - 1]:
            message = "this time is before the one above it, so it may be of the next day"
            raise where.failure("bad-value", message, "give each its date, as in 2026-11-30 14:05")
    if entry.items is None:
        first_column(entry, file, is_used=True)
    origin = datetime.combine(min(moments), time())
    return np.array([_days(moment, origin) for moment in moments]), origin


def days_at(entry: Entry, origin: datetime) -> float:
    (moment,) = _moments([(entry.text, entry.location)])
    if (moment.date() == NO_DAY) != (origin.date() == NO_DAY):
        kind = "times of day, with no date" if origin.date() == NO_DAY else "dates"
        raise entry.error(
            "bad-value", f"the curve is over {kind}", "write 'at' as its x are written"
        )
    return _days(moment, origin)


def origin_text(origin: datetime) -> str:
    return "00:00" if origin.date() == NO_DAY else origin.date().isoformat()


def _moments(cells: list[tuple[Cell, Location]]) -> list[datetime]:
    has_stored_dates = any(isinstance(cell, date) for cell, _ in cells)
    for cell, place in cells:
        # A spreadsheet in another country takes 03/04 for March, and leaves 21/04 as text.
        if (
            has_stored_dates
            and isinstance(cell, str)
            and not (is_blank(cell) or cell[:4].isdigit())
        ):
            message = f"{quoted(cell)} is text among dates, whose day and month may then be swapped"
            raise place.failure("bad-value", message, "check the others, and enter this as a date")
    try:
        return read_moments([plain(cell) for cell, _ in cells])
    except Refusal as refusal:
        raise SpecError([refusal.at(cells[refusal.offset][1])]) from None


def _days(moment: datetime, origin: datetime) -> float:
    return (moment - origin).total_seconds() / 86_400
