"""A series of dates, as days from the first."""

import re
from contextlib import suppress
from datetime import datetime

import numpy as np

from engine.arrays import Array
from engine.problems import Location, quoted
from engine.reading.entry import Entry
from engine.reading.spec_file import SpecFile
from engine.studies.series import first_column, record_first_column
from engine.tables.cells import Cell, plain

_LIKE_A_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}\b")


def read_dates(entry: Entry, file: SpecFile) -> tuple[Array, datetime] | None:
    """With their origin; None if the series is of numbers."""
    cells: list[tuple[Cell, Location]] = [(item.text, item.location) for item in entry]
    if entry.items is None:
        cells = first_column(entry, file)
    if not any(
        isinstance(cell, datetime) or _LIKE_A_DATE.match(plain(cell)) for cell, _ in cells[:1]
    ):
        for item in (item for item in entry if isinstance(item.value, str)):
            raise item.error("bad-value", "this is a date, among numbers", "give all as dates")
        return None
    dates = [as_date(*pair) for pair in cells]
    if entry.items is None:
        record_first_column(entry, file)
    origin = datetime.combine(min(dates).date(), datetime.min.time())
    return np.array([days(date, origin) for date in dates]), origin


def as_date(cell: Cell, place: Location) -> datetime:
    if isinstance(cell, datetime):
        return cell
    with suppress(ValueError):
        if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([ T][0-9:]+)?", plain(cell)):
            return datetime.fromisoformat(plain(cell))
    message = f"{quoted(plain(cell))} is not a date"
    raise place.failure("bad-value", message, "write year-month-day: 2026-11-30")


def days(date: datetime, origin: datetime) -> float:
    return (date - origin).total_seconds() / 86_400
