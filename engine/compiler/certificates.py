"""The instruments that a result rests on, and whether their certificates hold."""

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
    return {
        item.entry.owner: InstrumentRecord(
            item.entry.get("description", ""),
            {key: part.text for key, part in item.entry.section("certificate").items()},
            tuple(source.name for source in uses),
            item.scale.unit,
        )
        for item, uses in _used(spec, lowered)
    }


def lapses(spec: CheckedSpec, lowered: Lowered, day: str, occasion: str) -> Iterator[Problem]:
    """Warns of each certificate that does not cover `day`."""
    for item, _ in _used(spec, lowered):
        dates = item.entry.section("certificate")
        for key, what in (("valid_until", "expired on"), ("date", "dates only from")):
            if key not in dates:
                continue
            stated = dates[key].text
            if is_later(stated, day) if key == "date" else is_later(day, stated):
                message = (
                    f"the certificate of {item.entry.owner} {what} {stated}, and {occasion} {day}"
                )
                fix = "enter the certificate that holds on that day"
                yield dates[key].location.warning("expired-certificate", message, fix)


def calibrations_taken(spec: CheckedSpec, lowered: Lowered) -> Iterator[Problem]:
    """For a spec with no `date`, whose results would change with the next calibration."""
    root, today = spec.namespace.root, str(spec.namespace.file.ledger.workspace.today())
    for item, _ in _used(spec, lowered):
        if "history" in item.entry and list(item.entry["history"])[1:]:
            taken = item.entry["certificate"]
            which = " ".join(filter(None, [taken.get("id"), f"of {taken.get('date')}"]))
            message = f"the spec has no 'date', so {item.entry.owner} is taken as it is today, "
            message += f"with the certificate {which}"
            dated = suggest("It was measured today", Rekey({"date": today}, is_beside=True))
            place = next(iter((root.fields or {}).values())).key_location
            yield place.warning("missing-key", message, "add the 'date' of the measurement", dated)


def _used(spec: CheckedSpec, lowered: Lowered) -> list[tuple[Instrument, list[Source]]]:
    return [(item, uses) for item, uses in instrument_uses(spec) if any(map(lowered.is_used, uses))]
