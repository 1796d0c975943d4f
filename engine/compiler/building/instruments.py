"""Inputs that are read from an instrument: its components, correction, range and certificate."""

import re
from dataclasses import replace

import numpy as np

from engine.compiler.building.amounts import read_correction
from engine.compiler.building.assembly import Assembly, Instrument, Scope
from engine.compiler.building.statements import read_component
from engine.documents.specs.entry import Entry
from engine.model.graph.steps import Guard
from engine.model.parts import Component, InstrumentRecord, JointGroup, Quantity, corrected_name
from engine.model.type_b import OfInstrument
from engine.notation.equations import syntax
from engine.notation.units.scale import POSITION, Scale
from engine.support.problems import Problem, SpecError, closest, quoted


def find_instrument(entry: Entry, scope: Scope) -> Instrument:
    owner, name = scope.owner(syntax.canonical(entry.text))
    known = owner.root.section("instruments") if owner else {}
    if owner and name not in known and not ("instruments" in owner.root and not known):
        names = [*known] + [
            f"{alias}.{own}"
            for alias, other in scope.imports.items()
            for own in (other.root.section("instruments") if other else ())
        ]
        near = next((own for own in names if own.endswith(f".{name}")), closest(name, names))
        fix = f"did you mean {near}?" if near else "describe it under 'instruments'"
        raise entry.error("unknown-name", f"there is no instrument {quoted(entry.text)}", fix)
    if owner is None or name not in known or known[name].is_broken:
        raise SpecError([])  # its own error is reported
    new = Instrument(known[name], owner, owner.file.scale(known[name]))
    return scope.assembly.instruments.setdefault(known[name].owner, new)


def components_of(
    instrument: Instrument, name: str, entry: Entry, scope: Scope, scale: Scale
) -> list[Component]:
    factor, shift = _into_own_unit(instrument, entry, scale)
    found = []
    for item in instrument.entry["components"]:
        item.refuse("limits", because="in an instrument", fix="write 'half_width'")
        if (factor, shift) != (1, 0):
            item.refuse("d", because="in another unit than the input's", fix="give both one unit")
        part = read_component(
            item["name"].text, item, instrument.scope, instrument.scale, (scope, name)
        )
        found.append(replace(part, statement=OfInstrument(part.statement, factor, shift)))
    return found


def add_use(instrument: Instrument, name: str, entry: Entry, scope: Scope) -> None:
    """Once the input is declared. Its name then stands for the corrected reading."""
    assembly, declared, own = scope.assembly, scope.names[name], instrument.entry
    assert declared.term
    assert declared.variable is not None
    instrument.uses.append(declared.variable)
    factor, shift = _into_own_unit(instrument, entry, declared.scale)
    graph, reading = assembly.graph, declared.term.step
    if "range" in own:
        low, high = own["range"].pair()
        span = f"{low:.12g} to {high:.12g} {instrument.scale.shown}".strip()
        message = f"{declared.name} is outside the range of {own.owner}, {span}"
        problem = entry.key_location.warning("extrapolation", message, "check it and its unit")
        graph.guards.append(
            Guard.within(graph.rescale(reading, factor, shift), (low, high), problem)
        )
    if "correction" not in own:
        return
    text, place = own["correction"], own["correction"].location
    in_own_unit = graph.rescale(reading, factor, shift)
    change, tree = read_correction(
        text, instrument.scale, instrument.scope, (scope, name), in_own_unit
    )
    step = graph.apply("add", reading, graph.rescale(change, 1 / factor), location=place)
    whole = syntax.Sum(0, ((1, syntax.Name(0, "value")), (1, tree)))
    names = {
        use.name: found.name
        for use in syntax.names(tree)
        if (found := instrument.scope.find(use.name))
    }
    written = re.sub(r"\bvalue\b", name, text.text)
    corrected = Quantity(
        corrected_name(declared.name),
        step,
        declared.scale,
        place,
        "",
        f"{name} + ({written})",
        whole,
        names | {"value": declared.name},
        "imported" if scope.file.prefix else "intermediate",
    )
    assembly.quantities.append(corrected)
    scope.names[name] = replace(
        declared, name=corrected.name, term=replace(declared.term, step=step)
    )


def share_errors(assembly: Assembly) -> None:
    """Once all uses are known."""
    for instrument in assembly.instruments.values():
        items, uses = list(instrument.entry["components"]), instrument.uses
        for place, item in enumerate(items if len(uses) > 1 else ()):
            if "shared" not in item:
                message = (
                    f"{instrument.entry.owner} is used more than once, so {item['name'].text} "
                )
                message += "must say whether its error repeats"
                fix = "add 'shared: true' if it is the same in every use, or else 'shared: false'"
                assembly.problems += item.error("missing-key", message, fix).problems
            elif item.get("shared") and not assembly.has_errors:
                counts = (len(assembly.variables[index].components) for index in uses)
                members = tuple(zip(uses, (n - len(items) + place for n in counts), strict=True))
                ones = np.ones((len(uses), len(uses)))
                assembly.joint.append(JointGroup(members, ones, is_one_error=True))


def records(assembly: Assembly) -> dict[str, InstrumentRecord]:
    return {
        name: InstrumentRecord(
            item.entry.get("description", ""),
            {key: part.text for key, part in item.entry.section("certificate").items()},
            tuple(assembly.variables[index].name for index in item.uses),
        )
        for name, item in _used(assembly).items()
    }


def lapses(assembly: Assembly, day: str, occasion: str) -> list[Problem]:
    """Of the certificates that do not cover `day`."""
    found = []
    for name, item in _used(assembly).items():
        dates, fix = (
            item.entry.section("certificate"),
            "enter the certificate that holds on that day",
        )
        for key, what in (("valid_until", "expired on"), ("date", "dates only from")):
            if key not in dates:
                continue
            stated = dates[key].text
            # A date with no time of day stands for the whole day.
            shared = min(len(stated), len(day))
            if stated[:shared] > day[:shared] if key == "date" else stated[:shared] < day[:shared]:
                message = f"the certificate of {name} {what} {stated}, and {occasion} {day}"
                found.append(dates[key].location.warning("expired-certificate", message, fix))
    return found


def _used(assembly: Assembly) -> dict[str, Instrument]:
    used = assembly.used_steps() if assembly.instruments else set()
    return {
        name: item
        for name, item in assembly.instruments.items()
        if any(assembly.variables[index].step in used for index in item.uses)
    }


def _into_own_unit(instrument: Instrument, entry: Entry, scale: Scale) -> tuple[float, float]:
    if scale.unit == instrument.scale.unit or str(scale.unit) == str(instrument.scale.unit):
        return 1.0, 0.0
    with entry["unit"].noting() as notes:
        own = replace(instrument.scale, value_kind=scale.value_kind or POSITION)
        return own.restatement(scale.unit, notes, 1.0)
