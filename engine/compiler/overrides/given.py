"""Numbers that are given one by one under a batch's headers: by `--set`, or in a point."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping

from engine.compiler.measured_data.plain_sizes import giving_a_unit
from engine.compiler.overrides.meanings import Headers, name_and_unit
from engine.compiler.overrides.settings import Setting, as_column, row_value
from engine.model.parts import MeasurementModel
from engine.notation.grammar.rules import PLUS_MINUS
from engine.notation.grammar.syntax import canonical
from engine.notation.numerals import PLAIN
from engine.notation.units.notes import Doubt
from engine.support.arrays import Array
from engine.support.fixes import Rekey, suggest
from engine.support.problems import Location, Refusal, listing, located, nearest, quoted

Columns = dict[Setting, Array]


def read_given(
    texts: Mapping[str, str], known: Headers, place: Callable[[str], Location], under: Columns
) -> Columns:
    """Reads named values as a batch of one row, which is laid over the columns `under`."""
    found = {}
    for name in texts:
        with located(place(name)):
            found[name] = _setting(name, known)
            if len(found) == len(texts):
                known.check_together(list(found.items()))
    columns = {
        setting: numbers
        for setting, numbers in under.items()
        if not any(_replaces(new, setting) for new in found.values())
    }
    # Values come first, as a relative uncertainty follows them.
    for name in sorted(found, key=lambda name: not found[name].is_value):
        setting, text = found[name], texts[name]
        with located(place(name)):
            _refuse_plus_minus(name, text, setting)
            read = setting.read(text.strip(), row_value(setting, columns, 0), known.model)
            setting, numbers = as_column(setting, read)
            columns[setting] = numbers
            if not setting.is_valid(columns[setting]).all():
                raise Refusal(
                    "bad-value", f"{name} cannot be {text}", f"give {setting.requirement}"
                )
            is_plain = setting.kind in ("u", "component") and PLAIN.fullmatch(text.strip())
            if is_plain and not (setting.unit or setting.amount) and numbers.any():
                setting.notes.ask(*_about_plain_size(name, setting, found.values()))
    return columns


def reading_headers(key: str, count: int) -> list[str]:
    """A list under `m [mg]` stands for `m_1 [mg]`, `m_2 [mg]` and so on."""
    name, unit = re.split(r"(?= ?[\[/]| \(|$)", key, maxsplit=1)
    return [f"{name}_{number + 1}{unit}" for number in range(count)]


def refuse_other_length(key: str, count: int, model: MeasurementModel, place: Location) -> None:
    """Only a list of the spec's own file can be compiled again with another length."""
    name = model.own_name(canonical(name_and_unit(key)[0]))
    if len(model.lists.get(name, range(count))) != count:
        message = (
            f"{name} has {len(model.lists[name])} elements in its own file, and this has {count}"
        )
        raise place.failure("bad-value", message, "give as many, or move the list into this spec")


def refuse_repeats(headers: Iterable[str], earlier: Container[str], place: Location) -> None:
    if repeated := next((own for own in headers if own in earlier), None):
        message = f"{repeated} is given twice: by itself, and in a list"
        raise place.failure("repeated-key", message, "keep one of them")


def _refuse_plus_minus(name: str, text: str, setting: Setting) -> None:
    if setting.is_value and setting.variable.components and PLUS_MINUS.search(text):
        message = f"this sets the value of {name}, but its ± is an uncertainty"
        fix = f"give that as u({name}): a tolerance divided by sqrt(3), or U divided by its k"
        raise Refusal("bad-value", message, fix)


def _about_plain_size(name: str, size: Setting, settings: Iterable[Setting]) -> Iterator[Doubt]:
    for value in (own for own in settings if own.index == size.index and own.is_value):
        for change in (own for own in value.notes.conversions if own.factor != 1):
            message = (
                f"{name} is taken in {change.target}, but its value is given in {change.source}"
            )
            doubt = Doubt("ambiguous-unit", message, "write its unit after it")
            yield doubt.offering(*giving_a_unit(change.target, [change.source]))


def _replaces(new: Setting, old: Setting) -> bool:
    is_same = new.kind == old.kind and (new.position == old.position or new.kind == "reading")
    is_outdated = (new.kind, old.kind) in (("component", "u"), ("reading", "value"))
    return new.index == old.index and (is_same or is_outdated)


def _setting(name: str, known: Headers) -> Setting:
    setting = known.find(name)
    if setting is None:
        near = known.near_miss(name)
        fix = f"did you mean {near}?" if near else f"set {listing(known.names, 'or')}"
        others = dict.fromkeys(filter(None, [near, *nearest(name, known.names)]))
        raise Refusal(
            "unknown-name", f"{quoted(name)} is not an input or a constant", fix
        ).offering(*(suggest(f"Write {own}", Rekey(names={name: own})) for own in others))
    return setting
