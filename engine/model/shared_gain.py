"""A shared error of an instrument or a list, where its readings have both signs.

A share of the reading is an error of gain, which changes sign with the reading. A fixed part is an
error of zero, which does not.
"""

from collections.abc import Callable, Sequence

import numpy as np

from engine.model.findings import Findings
from engine.model.parts import JointGroup, MeasurementModel
from engine.model.type_b import OfInstrument
from engine.notation.grammar.amount import Known
from engine.support.arrays import Array

Member = tuple[int, int]  # a variable and one of its components


def signed_parts(
    model: MeasurementModel,
    values: Sequence[Array],
    known: Callable[[int], Known],
    findings: Findings,
) -> dict[Member, Array]:
    """For each use of a shared error, what it comes to in each row, as a part of its stated size.

    That is −1 for a pure gain on a negative reading. A use that is not listed has 1.
    `known` gives, for a variable, what its amounts can see.
    """
    found: dict[Member, Array] = {}
    for group in (group for group in model.joint if group.is_one_error):
        found |= _of_group(group, model, values, known, findings)
    return found


def _of_group(
    group: JointGroup,
    model: MeasurementModel,
    values: Sequence[Array],
    known: Callable[[int], Known],
    findings: Findings,
) -> dict[Member, Array]:
    parts = [model.variables[index].components[position] for index, position in group.members]
    if not (parts[0].amount and parts[0].amount.uses_value):
        return {}
    readings = [
        own.in_own_unit(values[index]) if isinstance(own, OfInstrument) else values[index]
        for own, (index, _) in zip((part.statement for part in parts), group.members, strict=True)
    ]
    stacked = np.stack(np.broadcast_arrays(*readings))
    has_both_signs = (stacked.min(axis=0) < 0) & (stacked.max(axis=0) > 0)
    if not has_both_signs.any():
        return {}
    found, is_mixed = {}, np.zeros(1, bool)
    for member, part, reading in zip(group.members, parts, readings, strict=True):
        assert part.amount
        seen = known(member[0])
        size, gain = part.amount.at(reading, seen), part.amount.gain(seen) * np.abs(reading)
        is_turned = has_both_signs & (reading < 0) & (size > 0)
        found[member] = np.where(is_turned, (size - 2 * gain) / size, 1.0)
        is_mixed = is_mixed | (has_both_signs & ~np.isclose(size, gain, rtol=1e-9, atol=0))
    message = f"{parts[0].name} is one error in readings of both signs, and is "
    if parts[0].amount.gain(known(group.members[0][0])):
        message += "taken as a gain and an offset that move together, so they cancel in part"
        fix = "make the share and the rest two components"
    else:
        message += "taken as of one sign in all"
        fix = "if it is an error of gain, write it as a share, such as 50 ppm"
    findings.add(is_mixed, parts[0].location.warning("bad-correlation", message, fix))
    return found
