"""What a measurand's U is held against: the lab's CMC, and another's result."""

from dataclasses import dataclass

from engine.compiler.building.amounts import Owner, read_formula, read_limit
from engine.documents.specs.entry import Entry
from engine.model.parts import Quantity
from engine.notation.units.amounts import Amount
from engine.support.problems import Location


@dataclass(frozen=True)
class Capability:
    cmc: Amount
    location: Location


@dataclass(frozen=True)
class OtherResult:
    value: Amount
    U: Amount
    k: float
    location: Location


def read_capability(entry: Entry, measurand: Quantity, owner: Owner) -> Capability:
    return Capability(read_formula(entry, measurand.scale, owner[0], owner), entry.location)


def read_other_result(entry: Entry, measurand: Quantity, owner: Owner) -> OtherResult:
    scale, scope = measurand.scale, owner[0]
    near = scope.assembly.graph.estimate(measurand.step)
    value = read_limit(entry["value"], scale, scope, owner, near)
    expanded = read_formula(entry["U"], scale, scope, owner)
    return OtherResult(value, expanded, entry["k"].number, entry.key_location)
