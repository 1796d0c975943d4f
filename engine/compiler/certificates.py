"""The instruments that a result rests on, and whether their certificates hold."""

from collections import Counter
from collections.abc import Iterator

from engine.compiler.checked import CheckedSpec, Instrument
from engine.compiler.lowering.shared_errors import instrument_uses
from engine.compiler.lowering.steps import Lowered
from engine.compiler.tree.nodes import Source
from engine.documents.specs.history import is_later
from engine.model.parts import InstrumentRecord
from engine.support.fixes import Rekey, suggest
from engine.support.problems import Problem


def instrument_records(spec: CheckedSpec, lowered: Lowered) -> dict[str, InstrumentRecord]:
    used = _used(spec, lowered)
    counts = Counter(item.entry.owner for item, _ in used)
    records = {}
    for item, uses in used:
        name = item.entry.owner
        certificate = {key: part.text for key, part in item.entry.section("certificate").items()}
        records[name if counts[name] == 1 else f"{name} ({certificate['date']})"] = (
            InstrumentRecord(
                item.entry.get("description", ""),
                certificate,
                tuple(source.name for source in uses),
                item.scale.unit,
            )
        )
    return records


def lapses(spec: CheckedSpec, lowered: Lowered, today: str | None = None) -> Iterator[Problem]:
    """Warns of each certificate that does not cover the date of a use.

    With `today`, it is about the uses that have no date.
    """
    for item, days in _with_dates(spec, lowered):
        dates = item.entry.section("certificate")
        occasion = "today is" if today else "the measurement is of"
        for day in [today] * (None in days) if today else filter(None, days):
            for key, what in (("valid_until", "expired on"), ("date", "dates only from")):
                stated = dates[key].text if key in dates else day
                if is_later(stated, day) if key == "date" else is_later(day, stated):
                    message = f"the certificate of {item.entry.owner} {what} {stated}, "
                    message += f"and {occasion} {day}"
                    fix = "enter the certificate that holds on that day"
                    yield dates[key].location.warning("expired-certificate", message, fix)


def calibrations_taken(spec: CheckedSpec, lowered: Lowered, today: str) -> Iterator[Problem]:
    """For a spec with no `date`, whose results would change with the next calibration."""
    for item, days in _with_dates(spec, lowered):
        if item.has_history and None in days:
            taken = item.entry["certificate"]
            which = " ".join(filter(None, [taken.get("id"), f"of {taken.get('date')}"]))
            message = f"the spec has no 'date', so {item.entry.owner} is taken as it is today, "
            message += f"with the certificate {which}"
            dated = suggest("It was measured today", Rekey({"date": today}, is_beside=True))
            place = next(iter((spec.namespace.root.fields or {}).values())).key_location
            yield place.warning("missing-key", message, "add the 'date' of the measurement", dated)


def _with_dates(
    spec: CheckedSpec, lowered: Lowered
) -> Iterator[tuple[Instrument, list[str | None]]]:
    dates = {own.file.prefix: own.file.dates for own in spec.namespaces}
    for item, uses in _used(spec, lowered):
        each = (dates[own.name[: own.name.rfind(".") + 1]] for own in uses)
        yield item, list(dict.fromkeys(day for days in each for day in days))


def _used(spec: CheckedSpec, lowered: Lowered) -> list[tuple[Instrument, list[Source]]]:
    return [(item, uses) for item, uses in instrument_uses(spec) if any(map(lowered.is_used, uses))]
