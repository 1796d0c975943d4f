"""A series of amounts, such as an uncertainty for each of several values."""

from dataclasses import replace

import numpy as np

from engine.compiler.amounts.standalone import read_amount, read_size
from engine.compiler.measured_data.groups import check_length, one_or_each
from engine.compiler.measured_data.series import column_texts
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.notation.grammar import syntax
from engine.notation.grammar.amount import EachElement
from engine.notation.numerals import PLAIN
from engine.notation.units import parse_unit
from engine.notation.units.notes import Notes
from engine.notation.units.scale import DIFFERENCE, Scale
from engine.support.problems import Refusal, quoted

_PER_CENT = Scale(parse_unit("%"), label="% of value")


def read_amounts(entry: Entry, file: SpecFile, scale: Scale, count: int, of: str) -> EachElement:
    """`of` is the key of the `count` values that they belong to."""
    if entry.fields is not None:
        is_share = _is_share(entry, file, scale)
        if is_share and of == "value":
            _ask_beside_per_cent(entry, file, scale)
        step = _PER_CENT if is_share else replace(scale, value_kind=DIFFERENCE)
        sizes = one_or_each(entry, file, step, count, of)
        if (sizes < 0).any():
            raise entry.error("bad-value", "an uncertainty is negative", "remove its sign")
        return EachElement(0 * sizes, sizes / 100) if is_share else EachElement(sizes, 0 * sizes)
    check_length(entry, len(list(entry)), count, of)
    absolute, share = np.zeros((2, count))
    for place, item in enumerate(entry):
        if PLAIN.fullmatch(item.text) and not item.text.startswith("-"):
            absolute[place] = float(item.text)
            continue
        amount = read_amount(item, scale, 1.0)
        if amount.formulas:
            fix = "write one formula for the whole list; it may name other lists"
            raise item.error("bad-value", "an item of a list cannot be such a formula", fix)
        absolute[place], share[place] = amount.absolute, amount.share
    return EachElement(absolute, share)


def is_in_per_cent(entry: Entry, file: SpecFile) -> bool:
    if entry.fields is None:
        items = entry.items or [entry]
        return all(item.parsed and syntax.units(item.parsed[0].tree) == ["%"] for item in items)
    title, *cells = column_texts(entry, file)
    return "%" in title or (bool(cells) and all(cell.endswith("%") for cell in cells))


def _ask_beside_per_cent(entry: Entry, file: SpecFile, scale: Scale) -> None:
    title = column_texts(entry, file)[0]
    units = (own.unit for own in file.ledger.records if own.quantity == entry.owner)
    if "%" in units and "of value" not in title and not scale.unit.dimension:
        message = f"the column {quoted(title)} is taken as relative, but the values are in % too"
        fix = "head it [% of value] if it is; if not, make % the input's unit"
        file.warn(entry.key_location, "ambiguous-amount", message, fix)


def _is_share(entry: Entry, file: SpecFile, scale: Scale) -> bool:
    """A column in % holds shares, unless the quantity is itself in per cent."""
    if not is_in_per_cent(entry, file):
        return False
    title = column_texts(entry, file)[0]
    try:
        read_size("1 % of value" if "% of value" in title else "1 %", scale, Notes(), 1.0)
    except Refusal:
        message = f"the column {quoted(title)} is taken in {scale.shown}, but may be relative"
        fix = "head it [% of value] if it is; if not, leave the % out of the column"
        file.warn(entry.key_location, "ambiguous-amount", message, fix)
        return False
    return True
