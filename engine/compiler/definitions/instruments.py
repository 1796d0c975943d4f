"""Inputs that are read from an instrument: its components, correction and range."""

import re
from dataclasses import replace

from engine.compiler.checked import Definition, Instrument
from engine.compiler.definitions.amounts import Owner, read_correction
from engine.compiler.definitions.statements import read_component
from engine.compiler.scope import Scope
from engine.compiler.tree import nodes
from engine.compiler.tree.making import applied, like, scaled
from engine.compiler.tree.nodes import Node
from engine.documents.specs.entry import Entry
from engine.documents.specs.history import in_force
from engine.model.parts import Component, Quantity, corrected_name
from engine.model.type_b import OfInstrument
from engine.notation.grammar import syntax
from engine.notation.units.scale import POSITION, Scale
from engine.support.fixes import spelling
from engine.support.problems import SpecError, closest, listing, quoted


def find_instrument(entry: Entry, scope: Scope) -> Instrument:
    owner, name = scope.namespace.owner(syntax.canonical(entry.text))
    known = owner.root.section("instruments") if owner else {}
    if owner and name not in known and not ("instruments" in owner.root and not known):
        names = [*known] + [
            f"{alias}.{own}"
            for alias, other in scope.namespace.imports.items()
            for own in (other.root.section("instruments") if other else ())
        ]
        near = next((own for own in names if own.endswith(f".{name}")), closest(name, names))
        fix = f"did you mean {near}?" if near else "describe it under 'instruments'"
        message = f"there is no instrument {quoted(entry.text)}"
        raise entry.error(
            "unknown-name", message, fix, *spelling(entry.text, near), *spelling(name, near)
        )
    if owner is None or name not in known or known[name].is_broken:
        raise SpecError([])  # the instrument's own error is already reported
    days = [day or str(scope.file.ledger.workspace.today()) for day in scope.file.dates]
    own, *others = (in_force(known[name], day) for day in days)
    if any(other is not own for other in others):
        message = (
            f"this file is imported for {listing(days)}, when {name} had different calibrations"
        )
        raise entry.error("missing-key", message, "give this file the 'date' of its measurement")
    if "components" not in own:
        message = f"the instrument {name} needs 'components'"
        fix = "list its sources of uncertainty, there or in each calibration of its 'history'"
        raise own.error("missing-key", message, fix)
    has_choice = "history" in known[name] and len(list(known[name]["history"])) > 1
    return Instrument(own, owner, owner.file.scale(own), has_choice)


def components_of(
    instrument: Instrument, entry: Entry, owner: Owner, scale: Scale
) -> list[Component]:
    scope = owner.scope.of(instrument.namespace)
    factor, shift = _into_own_unit(instrument, entry, scale)
    found = []
    for item in instrument.entry["components"]:
        item.refuse_unsupported("limits", where="in an instrument", fix="write 'half_width'")
        if (factor, shift) != (1, 0):
            item.refuse_unsupported(
                "d", where="in another unit than the input's", fix="give both one unit"
            )
        part = read_component(item["name"].text, item, scope, instrument.scale, owner)
        found.append(replace(part, statement=OfInstrument(part.statement, factor, shift)))
    return found


def as_read_from_instrument(
    name: str, reading: Definition, instrument: Instrument, scope: Scope
) -> Definition:
    """Adds the instrument's range and correction. The name then means the corrected reading."""
    own = instrument.entry
    factor, shift = _into_own_unit(instrument, reading.entry, reading.scale)
    in_own_unit, guards = scaled(reading.node, factor, shift), list[Node]()
    if "range" in own:
        low, high = own["range"].pair(instrument.scale.of_bounds())
        span = f"{low:.12g} to {high:.12g} {instrument.scale.shown}".strip()
        message = f"{reading.name} is outside the range of {own.owner}, {span}"
        problem = reading.entry.key_location.warning(
            "extrapolation", message, "check it and its unit"
        )
        guards.append(
            like(nodes.Guarded, in_own_unit, ends=(low, high), is_stated=True, problem=problem)
        )
    if "correction" not in own:
        return replace(reading, guards=guards)
    text, place = own["correction"], own["correction"].location
    its_scope = scope.of(instrument.namespace)
    correction, tree = read_correction(
        text, instrument.scale, its_scope, Owner(scope, name), in_own_unit
    )
    total = applied("add", place, reading.node, scaled(correction.node, 1 / factor))
    names = {
        use.name: found.name for use in syntax.names(tree) if (found := its_scope.get(use.name))
    }
    written = re.sub(r"\bvalue\b", name, text.text)
    quantity = Quantity(
        name=corrected_name(reading.name),
        step=-1,
        scale=reading.scale,
        location=place,
        description="",
        equation=f"{name} + ({written})",
        tree=syntax.Sum(0, ((1, syntax.Name(0, "value")), (1, tree))),
        names=names | {"value": reading.name},
        role="imported" if scope.file.prefix else "intermediate",
    )
    node = like(nodes.Declared, reading.node, place, operands=(total,))
    return replace(
        reading,
        name=quantity.name,
        node=node,
        quantity=quantity,
        correction=correction,
        guards=[*guards, *correction.guards],
    )


def _into_own_unit(instrument: Instrument, entry: Entry, scale: Scale) -> tuple[float, float]:
    if scale.unit == instrument.scale.unit or str(scale.unit) == str(instrument.scale.unit):
        return 1.0, 0.0
    with entry["unit"].noting() as notes:
        own = replace(instrument.scale, value_kind=scale.value_kind or POSITION)
        return own.restatement(scale.unit, notes, 1.0)
