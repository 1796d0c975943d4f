"""The `constants` and `inputs` of a spec, as sources in the typed tree."""

import math
from dataclasses import replace

from engine.compiler.checked import BudgetRow, Definition, Instrument
from engine.compiler.definitions.amounts import Owner
from engine.compiler.definitions.instruments import components_of, find_instrument
from engine.compiler.definitions.lists import check_rows_left_out, define_list, read_values
from engine.compiler.definitions.statements import QUALIFIERS, STATEMENTS, read_component
from engine.compiler.measured_data.plain_sizes import check_plain_sizes
from engine.compiler.scope import Scope
from engine.compiler.tree.making import on_scale
from engine.compiler.tree.nodes import Origin, Source
from engine.documents.specs.entry import Entry
from engine.documents.specs.nodes import Scalar
from engine.documents.specs.spec_file import with_kind
from engine.model.evidence import Pooled
from engine.model.parts import Component
from engine.model.type_a import Observed, Readings
from engine.notation.grammar.unit_lexer import known_unit
from engine.notation.units.scale import Scale
from engine.support.fixes import setting


def define_constant(name: str, entry: Entry, scope: Scope) -> Definition:
    if "value" not in entry and not scope.namespace.has_points:
        raise entry.error("missing-key", f"{name} has no value", "add 'value'")
    scale = with_kind(scope.file.scale(entry), entry)
    if "value" in entry and entry["value"].is_series:
        values = read_values(entry, scope, scale)
        check_rows_left_out(entry, scope)
        return define_list(entry, scale, values)
    entry.refuse("labels", because="as 'value' is no list")
    value = entry["value"].value_in(scale) if "value" in entry else math.nan
    source = Source(
        place=entry.key_location,
        origin=Origin.CONSTANT,
        name=entry.owner,
        value=value,
        scale=scale,
        is_bare="unit" not in entry,
    )
    source = on_scale(source, scale, source.name)
    return Definition(source.name, entry, source, scale, source)


def with_stand_in(definition: Definition, source: Source, value: float) -> Definition:
    """Gives a value that is left to the points a number, at which the equations are checked."""
    source = on_scale(replace(source, stand_in=value), source.scale, source.name)
    row = replace(definition.row, node=source) if definition.row else None
    return replace(definition, node=source, source=source, row=row)


def define_input(name: str, entry: Entry, scope: Scope) -> Definition | None:
    """Returns None if not even its unit can be read."""
    # An input with a faulty statement still has its unit, so its equations can be checked.
    if (
        entry.fields is None
        or entry.has_unknown_key
        or ("unit" in entry and entry["unit"].is_broken)
    ):
        return None
    instrument = find_instrument(entry["instrument"], scope) if entry.get("instrument") else None
    if instrument and (unit := scope.file.variant.unit) and name in scope.file.variant.given:
        _take_unit_of_point(entry, unit, instrument)
    scale, value = Scale(), math.nan
    components: tuple[Component, ...] = ()
    is_mean, has_unit = False, False
    owner, values = Owner(scope, name), list[float]()
    is_list = "value" in entry and entry["value"].is_series
    with entry.collecting(scope.problems):
        # A unit may be hiding in a value such as `100 Nm`; its equations then wait for it.
        is_hidden = "unit" not in entry and "value" in entry and entry["value"].is_broken
        scale, has_unit = scope.file.scale(entry), not is_hidden
        if instrument and "unit" not in entry:
            scale = _inherited(instrument, scale, entry)
        scale = with_kind(scale, entry)
        if not entry.is_broken:
            entry.refuse_unsupported(
                "responses",
                "at",
                "u_response",
                "internal_standard",
                "standard_addition",
                where="without 'calibration'",
                fix="name the curve that it is read from, as in 'calibration: line'",
            )
            if is_list:
                values = read_values(entry, scope, scale)
                owner = Owner(scope, name, length=len(values))
            else:
                entry.refuse("labels", because="as 'value' is no list")
            components = _all_components(entry, owner, scale, instrument)
            if components and not is_list:
                value, is_mean = _value(name, entry, components, scale, scope.namespace.has_points)
            if components:
                check_plain_sizes(entry, scale)
                check_plain_sizes(entry, scale, ("value",), ("limits",))
    if is_list:
        check_rows_left_out(entry, scope)
    if not has_unit or (is_list and not values):
        return None
    if is_list:
        found = define_list(entry, scale, values, components)
        elements = (
            [replace(own, instrument=instrument) for own in found.elements]
            if instrument
            else found.elements
        )
        return replace(found, formulas=owner.formulas, elements=elements)
    whole_name, place = scope.file.prefix + name, entry.key_location
    source = Source(
        place=place,
        origin=Origin.INPUT,
        name=whole_name,
        value=value,
        scale=scale,
        components=components,
        is_mean=is_mean,
    )
    source = on_scale(source, scale, whole_name)
    row = BudgetRow(whole_name, source, place, entry.get("description", ""))
    return Definition(whole_name, entry, source, scale, source, row, owner.formulas, instrument)


def _take_unit_of_point(entry: Entry, unit: Scalar, instrument: Instrument) -> None:
    """A point's unit comes before the instrument's, if it is of that kind."""
    own = known_unit(unit.text)
    is_alike = own and own.dimension == instrument.scale.unit.dimension
    if entry.fields is not None and "unit" not in entry and is_alike:
        entry.fields["unit"] = Entry(unit.location, unit.location, "unit", unit.text)
        entry["unit"].adopt(entry.ledger, "", 3, entry.owner)


def _inherited(instrument: Instrument, scale: Scale, entry: Entry) -> Scale:
    if instrument.scale.checked != scale.checked:
        message = f"only one of this spec and that of {instrument.entry.owner} has 'units: labels'"
        raise entry["instrument"].error("dimension-mismatch", message, "remove 'units: labels'")
    return replace(scale, unit=instrument.scale.unit)


def _all_components(
    entry: Entry, owner: Owner, scale: Scale, instrument: Instrument | None
) -> tuple[Component, ...]:
    """The input's own components, and then its instrument's."""
    if instrument is None:
        return _components(entry, owner, scale)
    has_own = any(key in entry for key in ("components", "shared", *STATEMENTS, *QUALIFIERS))
    own = _components(entry, owner, scale) if has_own else ()
    if has_own and not own:
        return ()
    parts = (*own, *components_of(instrument, entry, owner, scale))
    titles = [part.name for part in parts]
    for part in (part for part in parts if titles.count(part.name) > 1):
        message = f"with its instrument, {owner.name} has two components called '{part.name}'"
        raise part.location.failure("repeated-key", message, "rename one of them")
    return parts


def _components(entry: Entry, owner: Owner, scale: Scale) -> tuple[Component, ...]:
    """Returns none at all if one of them has an error."""
    name, scope = owner.name, owner.scope
    if "components" not in entry:
        components = [read_component(name, entry, scope, scale, owner)]
    else:
        fix = "move it into one of the components, or into a new one"
        entry.refuse_unsupported(
            *STATEMENTS, *QUALIFIERS, "shared", where="beside 'components'", fix=fix
        )
        components = []
        for item in entry["components"]:
            with item.collecting(scope.problems):
                title = item["name"].text
                if any(other.name == title for other in components):
                    message = f"{name} has two components called '{title}'"
                    raise item["name"].error("repeated-key", message, "rename one of them")
                components.append(read_component(title, item, scope, scale, owner))
        if len(components) < len(list(entry["components"])):
            return ()
    return tuple(components)


def _value(
    name: str, entry: Entry, components: tuple[Component, ...], scale: Scale, may_lack: bool
) -> tuple[float, bool]:
    """The estimate, and whether it is the mean of the readings. NaN is left to the points."""
    series = [part.statement for part in components if isinstance(part.statement, Observed)]
    if "value" in entry:
        value = entry["value"].value_in(scale)
        own = series[0] if len(series) == 1 else None
        if not isinstance(own, Readings):
            return value, own is not None
        is_near = not own.readings or abs(value - own.value) <= 3 * own.s
        return value, is_near and not own.averaged
    studies = [p.statement for p in components if p.evidence and p.statement.value is not None]
    for statement in [*series, *(part.statement for part in components)]:
        is_left_to_points = may_lack and not series and isinstance(statement, Pooled)
        if statement.value is not None and len(series or studies) < 2 and not is_left_to_points:
            return statement.value, bool(series)
    if may_lack:
        return math.nan, False
    fix = "add 'value'" + (", as more than one component has readings" if series or studies else "")
    meanings = {"0": "It is a correction, whose estimate is 0"}
    if not scale.unit.powers:
        meanings["1"] = "It is a factor, whose estimate is 1"
    suggestions = [] if series or studies else setting("value", meanings)
    raise entry.error("missing-key", f"{name} has no value", fix, *suggestions)
