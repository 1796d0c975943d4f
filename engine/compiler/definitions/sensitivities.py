"""A component whose amount has a unit and a sensitivity of its own, as a spreadsheet's row has."""

import re
from contextlib import suppress
from dataclasses import replace

from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.model.distributions import POSITIVE
from engine.model.parts import Component
from engine.model.type_b import Weighted
from engine.notation.grammar import syntax
from engine.notation.grammar.rules import PLUS_MINUS
from engine.notation.grammar.shares import is_bare_share, is_share_sign
from engine.notation.grammar.values import parse_value
from engine.notation.numerals import PLAIN
from engine.notation.units import PURE
from engine.notation.units.scale import DIFFERENCE, Scale
from engine.notation.units.unit import in_yaml
from engine.support.fixes import appending, suggest
from engine.support.problems import Refusal

SIZED = ("u", "U", "half_width", "resolution", "s")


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
    return file.scale(entry) if "unit" in entry else _as_written(entry, file) or scale


def _as_written(entry: Entry, file: SpecFile) -> Scale | None:
    """A sensitivity is per the unit that the amount is written in."""
    amount = next((entry[key] for key in (*SIZED, "readings") if key in entry), None)
    if amount is None or all(PLAIN.fullmatch(own.written) for own in amount.items or [amount]):
        return None
    tree = None
    with suppress(Refusal):
        tree = None if amount.is_series else parse_value(PLUS_MINUS.sub("", amount.text))[0].tree
    units = syntax.units(tree) if tree else []
    if (tree and not units) or re.search(r"\bvalue\b", amount.text):
        return None  # It is in the input's unit.
    if isinstance(tree, syntax.Number) and is_bare_share(tree):
        message = f"beside 'sensitivity', {amount.text} may be a share, or an amount in {units[0]}"
        fix = f"add 'of value', or write a plain number with 'unit: {in_yaml(units[0])}'"
        plain = entry.changed({amount.key: f"{tree.value:.12g}", "unit": in_yaml(units[0])})
        raise amount.error(
            "ambiguous-amount",
            message,
            fix,
            suggest(f"The sensitivity is per {units[0]}", plain),
            suggest("It is a share of the value", appending(" of value")),
        )
    if not isinstance(tree, syntax.Number):
        message = "it is not clear which unit of this the 'sensitivity' is per"
        raise amount.error("missing-key", message, "give the component that 'unit'")
    with amount.noting() as notes:
        return Scale(Scale(PURE, file.checked).read_unit(units[0], notes), file.checked)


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
