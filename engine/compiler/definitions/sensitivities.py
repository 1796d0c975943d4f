"""A component whose amount has a unit and a sensitivity of its own, as a spreadsheet's row has."""

from dataclasses import replace

from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.model.distributions import POSITIVE
from engine.model.parts import Component
from engine.model.type_b import Weighted
from engine.notation.grammar.shares import is_share_sign
from engine.notation.units.scale import DIFFERENCE, Scale


def scale_of_amount(entry: Entry, file: SpecFile, scale: Scale) -> Scale | None:
    """Returns None if the component says nothing of that. `scale` is the input's."""
    if "unit" not in entry and "sensitivity" not in entry:
        return None
    where, fix = "beside 'unit' or 'sensitivity'", "make this effect an input of its own"
    entry.refuse_unsupported("limits", "relative", "d", where=where, fix=fix)
    if entry.get("distribution") in (*POSITIVE, "poisson"):
        entry.refuse_unsupported(
            "distribution", where=f"as {entry.get('distribution')} {where}", fix=fix
        )
    return file.scale(entry) if "unit" in entry else scale


def in_input_unit(component: Component, entry: Entry, own: Scale, scale: Scale) -> Component:
    """`own` is the scale of its amount."""
    if "unit" in entry and component.amount and component.amount.uses_value:
        message = f"this is a share of the input's value, but the amount is in {own.shown}"
        fix = "write a plain number for an amount in that unit; for a share, remove 'unit'"
        raise component.location.failure("ambiguous-amount", message, fix)
    weight = (
        entry["sensitivity"].number if "sensitivity" in entry else _conversion(entry, own, scale)
    )
    stated = component.stated
    if stated and "unit" in entry and stated[-1].isdigit():
        stated += f" {own.shown}".rstrip()
    if stated and "sensitivity" in entry:
        stated += f" × {weight:.12g}"
    # Its evidence would be shown in the input's unit, which it is not in.
    return replace(
        component, statement=Weighted(component.statement, weight), stated=stated, evidence=None
    )


def _conversion(entry: Entry, own: Scale, scale: Scale) -> float:
    may_be_share = is_share_sign(str(own.unit)) and own.unit != scale.unit
    if own.unit.dimension != scale.unit.dimension or may_be_share:
        message = f"the amount is {own.unit.described} and the input {scale.unit.described}, "
        message += "so it needs a 'sensitivity'"
        fix = "add it, in the input's unit per that of the amount"
        if may_be_share:
            fix += f"; for a share of the value, write {own.unit} after the number, with no 'unit'"
        raise entry["unit"].error("missing-key", message, fix)
    with entry["unit"].noting() as notes:
        return replace(scale, value_kind=DIFFERENCE).factor_from(own.unit, notes)
