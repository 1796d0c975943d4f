"""What a measurand's U is held against: the lab's CMC, and another's result."""

from engine.compiler.checked import Capability, Definition, OtherResult
from engine.compiler.definitions.amounts import Owner, read_limit, read_size, sizes, with_shares_of
from engine.compiler.measured_data.plain_sizes import check_plain_sizes
from engine.compiler.tree.estimates import estimate
from engine.documents.specs.entry import Entry
from engine.notation.grammar import syntax
from engine.notation.grammar.place import Wanted
from engine.notation.units.notes import Doubt
from engine.support.fixes import keep, replacing, suggest


def read_capability(entry: Entry, measurand: Definition, owner: Owner) -> Capability:
    return Capability(read_size(entry, measurand.scale, owner.scope, owner), entry.location)


def read_other_result(entry: Entry, measurand: Definition, owner: Owner) -> OtherResult:
    scale, scope = measurand.scale, owner.scope
    near = estimate(measurand.node)
    value, place = read_limit(entry["value"], scale, owner, near), owner.place(Wanted.SIZE, scale)
    with entry["U"].locating():
        found = with_shares_of(sizes(entry["U"], place, owner), entry["value"], value, scale)
        expanded = owner.amount_of(entry["U"], found, place, scope)
    if any(use.name == "value" for use in syntax.names(found[0].tree)):
        message = f"'value' is taken as {owner.name} itself here, but may be the other result"
        fix = f"write {owner.name} for the first; for the other, write 'of value' or its number"
        with entry["U"].noting() as notes:
            meanings = (
                keep(f"It is {owner.name}", replacing("value", owner.name, everywhere=True)),
                suggest(
                    "It is the other result",
                    replacing("value", "(100 % of value)", everywhere=True),
                ),
            )
            notes.ask(Doubt("ambiguous-amount", message, fix).offering(*meanings))
    check_plain_sizes(entry, scale)
    return OtherResult(value, expanded, entry["k"].number, entry.key_location)
