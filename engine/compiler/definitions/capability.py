"""What a measurand's U is held against: the lab's CMC, and another's result."""

from engine.compiler.checked import Capability, Definition, OtherResult
from engine.compiler.definitions.amounts import Owner, read_formula, read_limit
from engine.compiler.tree.estimates import estimate
from engine.documents.specs.entry import Entry


def read_capability(entry: Entry, measurand: Definition, owner: Owner) -> Capability:
    return Capability(read_formula(entry, measurand.scale, owner.scope, owner), entry.location)


def read_other_result(entry: Entry, measurand: Definition, owner: Owner) -> OtherResult:
    scale, scope = measurand.scale, owner.scope
    near = estimate(measurand.node)
    value = read_limit(entry["value"], scale, scope, owner, near)
    expanded = read_formula(entry["U"], scale, scope, owner)
    return OtherResult(value, expanded, entry["k"].number, entry.key_location)
