"""A lab's bias, from reference materials, proficiency tests or recoveries (Nordtest TR 537)."""

import math

import numpy as np

from engine.compiler.amounts.standalone import read_amount
from engine.compiler.definitions.amount_columns import is_in_per_cent, read_amounts
from engine.compiler.measured_data.groups import check_length, counts_of, one_or_each
from engine.compiler.measured_data.series import read_series
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.model.evidence import Biases
from engine.notation.grammar import syntax
from engine.notation.units import parse_unit
from engine.notation.units.scale import Scale
from engine.support.arrays import Array

_PER_CENT = Scale(parse_unit("%"), label="% of value")


def read_biases(entry: Entry, file: SpecFile, scale: Scale, is_relative: bool) -> Biases:
    source = entry["from"].text
    own, of_hundred = scale, source == "recovery" and _is_hundred(entry["assigned"])
    if of_hundred and any(is_in_per_cent(entry[key], file) for key in ("found", "assigned")):
        own = _PER_CENT  # of what was added, and no mass fraction
        if not is_relative and scale.unit != own.unit:
            message = f"these recoveries are in %, but the input is {scale.unit.described}"
            raise entry["found"].error("missing-key", message, "add 'relative: true'")
    with entry["found"].locating():
        found = read_series(entry["found"], file, own).values
    assigned = one_or_each(entry["assigned"], file, own, len(found), "found")
    if (found * assigned > 0).all() and (np.abs(np.log10(found / assigned)) > 1.5).all():
        message = "every result is over 30 times its assigned value, or under a thirtieth of it"
        file.warn(entry["assigned"].location, "suspect-value", message, "give both in one unit")
    if len(found) < 2:
        fix = "give two results or more, and six for a useful estimate"
        raise entry["found"].error("bad-value", "one result cannot tell bias from scatter", fix)
    if (
        source == "recovery"
        and not is_relative
        and scale.unit.dimension
        and {*assigned} <= {1, 100}
    ):
        message = f"these recoveries look like shares, but would be taken in {scale.shown}"
        file.warn(entry["assigned"].location, "suspect-value", message, "add 'relative: true'")
    key = entry.one_of("u_assigned", "s_R")
    if source != "proficiency-tests":
        entry.refuse_unsupported("s_R", where="outside proficiency tests", fix="write 'u_assigned'")
    if key is None or (key == "s_R" and "participants" not in entry):
        fix = "add 'u_assigned'"
        if source == "proficiency-tests":
            fix += ", or 's_R' with 'participants'"
        raise entry.error("missing-key", "the assigned values need their uncertainty", fix)
    is_apart = own.unit != scale.unit  # the input's unit then says nothing of these
    u = _amounts(entry[key], file, Scale(checked=False) if is_apart else scale, assigned)
    if key == "s_R":
        u = u / np.sqrt(counts_of(entry["participants"], file, len(found), "found"))
    else:
        entry.refuse("participants", because="without 's_R'")
    is_one = source == "reference-material" and not np.ptp(assigned)
    return Biases(found, assigned, u, is_relative, is_one)


def bias_uncertainty(data: Biases) -> float:
    """Returns the uncertainty due to bias. It is a share if the biases are relative."""
    level = np.abs(data.assigned) if data.is_relative else 1.0
    b, u = (data.found - data.assigned) / level, float(np.mean(data.u_assigned / level))
    if data.is_one_material:
        return math.hypot(b.mean(), b.std(ddof=1) / math.sqrt(len(b)), u)
    return math.sqrt(np.mean(b**2) + u**2)


def _amounts(entry: Entry, file: SpecFile, scale: Scale, assigned: Array) -> Array:
    if entry.fields is not None:
        each = read_amounts(entry, file, scale, len(assigned), "found")
        return each.absolute + each.share * np.abs(assigned)
    items = entry.items or [entry] * len(assigned)
    check_length(entry, len(items), len(assigned), "found")
    found = []
    for item, level in zip(items, assigned, strict=True):
        found.append(size := float(read_amount(item, scale, level).at(level)))
        if not size >= 0:
            raise item.error("bad-value", "this is negative, or has no value", "give its size")
    return np.array(found)


def _is_hundred(entry: Entry) -> bool:
    tree = entry.parsed[0].tree if entry.parsed else None
    is_share = isinstance(tree, syntax.Number) and (tree.value, tree.unit) == (100, "%")
    return is_share or entry.value == 100
