"""Which columns of a batch set something in the model."""

from collections.abc import Callable, Sequence

from engine.compiler.overrides.meanings import Headers
from engine.compiler.overrides.settings import Setting
from engine.support.problems import Location, Problem, Refusal, SpecError, listing, quoted


def match_headers(
    headers: Sequence[str], known: Headers, place: Callable[[int], Location]
) -> tuple[dict[int, Setting], list[Problem]]:
    """The setting of each column that has one, and a warning for each that nearly has."""
    found: dict[int, Setting] = {}
    errors, warnings = [], []
    for column, header in enumerate(headers):
        try:
            if setting := known.find(header):
                found[column] = setting
            elif near := known.near_miss(header):
                message = f"the column {quoted(header)} is not used, but is close to {near}"
                fix = f"rename it {near} if it is meant to set that"
                if header.startswith("U"):
                    fix += ", and divide it by its k: u is a standard uncertainty"
                warnings.append(place(column).warning("unused-column", message, fix))
        except Refusal as refusal:
            message = f"column {quoted(header)}: {refusal.message}"
            errors.append(place(column).error(refusal.code, message, refusal.fix))
    try:
        known.check_together([(headers[column], setting) for column, setting in found.items()])
    except Refusal as refusal:
        errors.append(refusal.at(place(0)))
    for column, setting in found.items():
        own = setting.variable.scale.unit
        is_bare = setting.kind in ("u", "component") and not (setting.unit or setting.amount)
        units = {
            t.unit for t in found.values() if t.index == setting.index and t.is_value and t.unit
        }
        if is_bare and any(unit.factor != own.factor for unit in units):
            message = f"{quoted(headers[column])} is taken {own.described}, unlike its value"
            warnings.append(place(column).warning("header-unit", message, "give it a unit in [ ]"))
    if not found and not errors:
        message = "no column is named after an input or a constant"
        fix = f"name a column {listing(known.names, 'or')}; names are case-sensitive"
        errors.append(place(0).error("bad-column", message, fix))
    if errors:
        raise SpecError([*errors, *warnings])
    return found, warnings
