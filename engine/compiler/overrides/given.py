"""Numbers that are given one by one under a batch's headers: by `--set`, or in a point."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping

from engine.compiler.measured_data.plain_sizes import giving_a_unit
from engine.compiler.overrides.meanings import Headers
from engine.compiler.overrides.settings import Setting, as_column, row_value
from engine.notation.grammar.rules import PLUS_MINUS
from engine.notation.numerals import PLAIN
from engine.notation.units.notes import Doubt
from engine.support.arrays import Array
from engine.support.fixes import Rekey, suggest
from engine.support.problems import Location, Refusal, listing, located, nearest, quoted

_LIKE = 4.0  # A number within this factor of the spec's own may be in the same unit.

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
            setting.notes.ask(*_about_lost_unit(name, setting, float(numbers[0])))
            is_plain = setting.kind in ("u", "component") and PLAIN.fullmatch(text.strip())
            if is_plain and not (setting.unit or setting.amount) and numbers.any():
                setting.notes.ask(*_about_plain_size(name, setting, found.values()))
    return columns


def reading_headers(key: str, count: int) -> list[str]:
    """A list under `m [mg]` stands for `m_1 [mg]`, `m_2 [mg]` and so on."""
    name, unit = re.split(r"(?= ?[\[/]| \(|$)", key, maxsplit=1)
    return [f"{name}_{number + 1}{unit}" for number in range(count)]


def _refuse_plus_minus(name: str, text: str, setting: Setting) -> None:
    if setting.is_value and setting.variable.components and PLUS_MINUS.search(text):
        message = f"this sets the value of {name}, but its ± is an uncertainty"
        fix = f"give that as u({name}): a tolerance divided by sqrt(3), or U divided by its k"
        raise Refusal("bad-value", message, fix)


def _about_lost_unit(name: str, setting: Setting, number: float) -> Iterator[Doubt]:
    """A name with no unit may stand for a number of %, as the rsd of rsd/100 does."""
    variable = setting.variable
    for change in setting.notes.conversions if setting.is_value and number else ():
        message = f"{name} has no unit, so this is taken as {number:g}"
        is_like = abs(variable.value) > abs(number / change.factor) / _LIKE
        is_scaled = any(math.isclose(own, change.factor) for own in variable.scaled_by)
        if variable.taken_in:
            message += f", and by an amount or a limit as {number:g} {variable.taken_in}"
        elif is_scaled:
            message += f", which the spec scales by {change.factor:g} once more"
        elif is_like and change.factor < 1 and not variable.scale.has_unit:
            message += f", where the spec has {variable.value:g}"
        else:
            continue
        fix = f"write a plain number, or give {name} its 'unit' in the spec"
        yield Doubt("ambiguous-unit", message, fix)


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
