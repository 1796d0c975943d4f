"""An instrument's `history`: the calibration that is in force replaces the instrument's keys."""

from engine.documents.specs.entry import Entry
from engine.documents.specs.nodes import Mapping, Sequence, YamlNode
from engine.documents.specs.normalise import normalise, spec_schema
from engine.documents.specs.replacing import each_changed, schema_of, under, with_keys
from engine.support.problems import Problem


def _date_of(node: YamlNode | None) -> str | None:
    """What the mapping has as its `date`, as year-month-day and any time."""
    date = under(node, "date")
    entry = normalise(date, spec_schema()["properties"]["date"], []) if date else None
    return entry.text if entry and not entry.is_broken else None


def is_later(first: str, second: str) -> bool:
    """A date with no time of day stands for the whole day."""
    shared = min(len(first), len(second))
    return first[:shared] > second[:shared]


def with_whole_histories(root: Mapping, problems: list[Problem]) -> Mapping:
    """Makes each calibration a whole instrument: the instrument's own keys, with its replaced."""
    return each_changed(root, "instruments", lambda _, node: _with_whole_history(node, problems))


def in_force(instrument: Entry, day: str) -> Entry:
    """Before its first calibration it is that one, which is then warned of."""
    if "history" not in instrument:
        return instrument
    dated = {own["certificate"]["date"].text: own for own in instrument["history"]}
    return dated[max((date for date in dated if not is_later(date, day)), default=min(dated))]


def _with_whole_history(instrument: YamlNode, problems: list[Problem]) -> YamlNode:
    history, schema = under(instrument, "history"), schema_of("instruments")
    if not (isinstance(instrument, Mapping) and isinstance(history, Sequence)):
        return instrument
    if own := under(instrument, "certificate"):
        message = "'certificate' has no effect beside 'history'"
        fix = "move it into 'history', with the keys that belong to it"
        problems.append(own.location.error("unused-key", message, fix))
    base = [pair for pair in instrument.pairs if pair[1] is not history and pair[1] is not own]
    items, dates = list[YamlNode](), list[str]()
    for item in history.items:
        certificate = under(item, "certificate")
        if certificate and (date := _date_of(certificate)):
            if any(not (is_later(date, other) or is_later(other, date)) for other in dates):
                message = f"two calibrations in 'history' are of {date}"
                fix = "keep one, or give each its time of day"
                problems.append(certificate.location.error("repeated-key", message, fix))
            dates.append(date)
        if isinstance(item, Mapping):
            item = with_keys(Mapping(item.location, base), item.pairs, schema)
        items.append(item)
    whole = Sequence(history.location, items)
    pairs = [(key, whole if node is history else node) for key, node in instrument.pairs]
    return Mapping(instrument.location, pairs)
