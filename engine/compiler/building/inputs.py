"""The `constants` and `inputs` of a spec, as variables of the model."""

import math
from dataclasses import replace

from engine.compiler.building.assembly import Declared, Instrument, Scope
from engine.compiler.building.curve_inputs import add_curve_input
from engine.compiler.building.instruments import components_of, find_instrument
from engine.compiler.building.statements import QUALIFIERS, STATEMENTS, read_component
from engine.compiler.dimensions.terms import Factor, Origin, named_term
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import with_kind
from engine.model.evidence import Pooled
from engine.model.parts import Component, Input
from engine.model.type_a import Readings
from engine.notation.units.scale import Scale


def add_constant(name: str, entry: Entry, scope: Scope) -> None:
    if entry.fields is not None and "value" not in entry and not _has_points(scope):
        raise entry.error("missing-key", f"{name} has no value", "add 'value'")
    value, whole_name = (
        entry.number if entry.fields is None else entry.get("value", math.nan),
        entry.owner,
    )
    scale = with_kind(scope.file.scale(entry), entry)
    index = scope.assembly.add_variable(whole_name, value, scale, entry.key_location)
    term = named_term(
        scope.assembly.variables[index].step, scale, Origin.CONSTANT, whole_name, value
    )
    if "unit" not in entry:
        term = replace(term, factors=((Factor(value, entry.key_location, is_constant=True),),))
    scope.names[name] = Declared(whole_name, term, scale, index)


def add_input(name: str, entry: Entry, scope: Scope) -> None:
    assembly = scope.assembly
    if "calibration" in entry:
        if not entry.is_broken:
            add_curve_input(name, entry, scope)
        return
    # An input with a faulty statement still has its unit, so its equations can be checked.
    if (
        entry.fields is None
        or entry.has_unknown_key
        or ("unit" in entry and entry["unit"].is_broken)
    ):
        return
    instrument = find_instrument(entry["instrument"], scope) if entry.get("instrument") else None
    scale, value = Scale(), math.nan
    components: tuple[Component, ...] = ()
    is_mean, has_unit = False, False
    with entry.collecting(assembly.problems):
        # A unit may be hiding in a value such as `100 Nm`; its equations then wait for it.
        is_hidden = "unit" not in entry and "value" in entry and entry["value"].is_broken
        scale, has_unit = scope.file.scale(entry), not is_hidden
        if instrument and "unit" not in entry:
            scale = _inherited(instrument, scale, entry)
        scale = with_kind(scale, entry)
        if not entry.is_broken:
            entry.refuse(
                "responses",
                "at",
                "u_response",
                "internal_standard",
                "standard_addition",
                because="without 'calibration'",
            )
            components = _all_components(name, entry, scope, scale, instrument)
            if components:
                value, is_mean = _value(name, entry, components, _has_points(scope))
    if not has_unit:
        return
    whole_name = scope.file.prefix + name
    index = assembly.add_variable(whole_name, value, scale, entry.key_location, components, is_mean)
    step = assembly.variables[index].step
    description = entry.get("description", "")
    assembly.inputs.append(Input(whole_name, step, scale, entry.key_location, description, index))
    term = named_term(step, scale, Origin.INPUT, whole_name, value)
    scope.names[name] = Declared(whole_name, term, scale, index, is_input=True)
    if instrument and components:
        scope.used_instruments.append((instrument, name, entry))


def _inherited(instrument: Instrument, scale: Scale, entry: Entry) -> Scale:
    if instrument.scale.checked != scale.checked:
        message = f"only one of this spec and that of {instrument.entry.owner} has 'units: labels'"
        raise entry["instrument"].error("dimension-mismatch", message, "remove 'units: labels'")
    return replace(scale, unit=instrument.scale.unit)


def _has_points(scope: Scope) -> bool:
    return "points" in scope.root and not scope.file.prefix


def _all_components(
    name: str, entry: Entry, scope: Scope, scale: Scale, instrument: Instrument | None
) -> tuple[Component, ...]:
    """Its own, and then its instrument's."""
    if instrument is None:
        return _components(name, entry, scope, scale)
    has_own = any(key in entry for key in ("components", *STATEMENTS, *QUALIFIERS))
    own = _components(name, entry, scope, scale) if has_own else ()
    if has_own and not own:
        return ()
    parts = (*own, *components_of(instrument, name, entry, scope, scale))
    titles = [part.name for part in parts]
    for part in (part for part in parts if titles.count(part.name) > 1):
        message = f"with its instrument, {name} has two components called '{part.name}'"
        raise part.location.failure("repeated-key", message, "rename one of them")
    return parts


def _components(name: str, entry: Entry, scope: Scope, scale: Scale) -> tuple[Component, ...]:
    """Empty if any has an error."""
    if "components" not in entry:
        components = [read_component(name, entry, scope, scale, (scope, name))]
    else:
        fix = "move it into one of the components"
        entry.refuse(*STATEMENTS, *QUALIFIERS, because="beside 'components'", fix=fix)
        components = []
        for item in entry["components"]:
            with item.collecting(scope.assembly.problems):
                title = item["name"].text
                if any(other.name == title for other in components):
                    message = f"{name} has two components called '{title}'"
                    raise item["name"].error("repeated-key", message, "rename one of them")
                components.append(read_component(title, item, scope, scale, (scope, name)))
        if len(components) < len(list(entry["components"])):
            return ()
    return tuple(components)


def _value(
    name: str, entry: Entry, components: tuple[Component, ...], may_lack: bool
) -> tuple[float, bool]:
    """The estimate, and whether it is the mean of the readings. NaN is left to the points."""
    series = [part.statement for part in components if isinstance(part.statement, Readings)]
    if "value" in entry:
        value = entry["value"].number
        is_near = len(series) == 1 and (
            not series[0].readings or abs(value - series[0].value) <= 3 * series[0].s
        )
        return value, is_near and not series[0].averaged
    studies = [p.statement for p in components if p.evidence and p.statement.value is not None]
    for statement in [*series, *(part.statement for part in components)]:
        is_left_to_points = may_lack and not series and isinstance(statement, Pooled)
        if statement.value is not None and len(series or studies) < 2 and not is_left_to_points:
            return statement.value, bool(series)
    if may_lack:
        return math.nan, False
    fix = "add 'value'" + (", as more than one component has readings" if series or studies else "")
    raise entry.error("missing-key", f"{name} has no value", fix)
