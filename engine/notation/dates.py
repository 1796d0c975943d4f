"""Dates and times of day as people write them. The order of day and month is never guessed."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time

from engine.support.problems import Refusal, quoted

NO_DAY = date.min  # The date that is given to a time of day that stands alone.

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MOMENT = re.compile(
    rf"(?:([0-9]{{1,4}})(?:([-/.]) ?([0-9]{{1,2}})\2 ?|[- ]({'|'.join(_MONTHS)})[- ])"
    r"([0-9]{1,4})\.?(?:,? |T|$))?"
    r"(?:([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]{1,6}))?)? ?([ap]m)?)?",
    re.IGNORECASE,
)
_FIX = "write year-month-day, as in 2026-11-30 or 2026-11-30 14:05, with no time zone"


def is_moment(text: str) -> bool:
    """Whether `text` has the form of a date or a time. 1.234.567 is a number, not a date."""
    match = _MOMENT.fullmatch(text)
    return bool(text and match and len(match[5] or "") != 3)


def read_moments(texts: Sequence[str]) -> list[datetime]:
    """The dates and times, read in the one order of day, month and year that fits all `texts`.

    A refusal's `offset` is the index of the text at fault.
    """
    readings = [[_moment(text, order) for text in texts] for order in ("dmy", "mdy", "ymd")]
    fitting = [[own for own in reading if own] for reading in readings if all(reading)]
    if not fitting:
        place = max(reading.index(None) for reading in readings)
        like = " like those before it" if any(reading[place] for reading in readings) else ""
        raise Refusal(
            "bad-value", f"{quoted(texts[place])} is not a date{like}", _FIX, offset=place
        )
    for place, (first, *others) in enumerate(zip(*fitting, strict=True)):
        for other in (other for other in others if other != first):
            message = f"{quoted(texts[place])} could be {first.date()} or {other.date()}"
            raise Refusal("bad-value", message, _FIX, offset=place)
    return fitting[0]


def _moment(text: str, order: str) -> datetime | None:
    match = _MOMENT.fullmatch(text)
    if not match or not text:
        return None
    first, _, middle, month, last, hour, minute, second, fraction, half = match.groups("")
    hours = int(hour or 0)
    if half:
        is_afternoon = half.lower() == "pm"
        if hours > (23 if is_afternoon else 12):
            return None
        hours = hours % 12 + 12 if is_afternoon else hours % 12
    if len(first) == 4:
        order = "ymd"
    elif month:
        order = "dmy"
    with suppress(ValueError):
        clock = time(hours, int(minute or 0), int(second or 0), int(fraction.ljust(6, "0")))
        if not first:
            return datetime.combine(NO_DAY, clock)
        middle = middle or str(1 + _MONTHS.index(month.lower()))
        parts = dict(zip(order, (first, middle, last), strict=True))
        year = {4: "%Y", 2: "%y"}.get(len(parts["y"]), "none")
        day = datetime.strptime(f"{parts['y']} {parts['m']} {parts['d']}", f"{year} %m %d")
        return datetime.combine(day, clock)
    return None
