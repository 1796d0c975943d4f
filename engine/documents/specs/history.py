"""An instrument's `history`: the calibration that is in force replaces the instrument's keys."""

from engine.documents.specs.nodes import Mapping, Sequence, YamlNode
from engine.documents.specs.normalise import normalise, spec_schema
from engine.documents.specs.replacing import each_changed, schema_of, under, with_keys
from engine.support.problems import Problem


def date_of(node: YamlNode | None) -> str | None:
    """What the mapping has as its `date`, as year-month-day and any time."""
    date = under(node, "date")
    entry = normalise(date, spec_schema()["properties"]["date"], []) if date else None
    return entry.text if entry and not entry.is_broken else None


def is_later(first: str, second: str) -> bool:
    """A date with no time of day stands for the whole day."""
    shared = min(len(first), len(second))
    return first[:shared] > second[:shared]


def as_on(day: str, root: Mapping, problems: list[Problem]) -> Mapping:
    return each_changed(root, "instruments", lambda _, node: _in_force(node, day, problems))


def _in_force(instrument: YamlNode, day: str, problems: list[Problem]) -> YamlNode:
    """Before its first calibration it takes that one, which is warned of if it is used."""
    history = under(instrument, "history")
    if not (isinstance(instrument, Mapping) and isinstance(history, Sequence)):
        return instrument
    dated: dict[str, Mapping] = {}
    for item in history.items:
        certificate = under(item, "certificate")
        if certificate and not under(certificate, "date"):
            message = "a calibration in 'history' needs the 'date' of its certificate"
            problems.append(certificate.location.error("missing-key", message, "add 'date'"))
        elif certificate and isinstance(item, Mapping) and (date := date_of(certificate)):
            if any(not (is_later(date, own) or is_later(own, date)) for own in dated):
                message = f"two calibrations in 'history' are of {date}"
                fix = "keep one, or give each its time of day"
                problems.append(certificate.location.error("repeated-key", message, fix))
            dated[date] = item
    if own := under(instrument, "certificate"):
        message = "'certificate' has no effect beside 'history'"
        fix = "move it into 'history', with the keys that belong to it"
        problems.append(own.location.error("unused-key", message, fix))
    if not dated:
        return instrument
    taken = max((date for date in dated if not is_later(date, day)), default=min(dated))
    return with_keys(instrument, dated[taken].pairs, schema_of("instruments"))
