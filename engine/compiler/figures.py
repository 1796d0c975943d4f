"""A pinned figure, which a result must match to its last digit and in its own unit."""

import math
from dataclasses import dataclass
from decimal import Decimal

from engine.documents.specs.entry import Entry
from engine.notation.grammar import shares, syntax
from engine.notation.grammar.parser import parse
from engine.notation.grammar.scanner import Surroundings
from engine.notation.grammar.values import parse_value, written_value
from engine.notation.units.notes import Notes
from engine.notation.units.scale import Scale
from engine.support.problems import Refusal, quoted
from engine.support.rounding import rounds_to

_DIGITS_OF_A_SUM = 9  # 1/3 and 1 h 30 min have no last digit


@dataclass(frozen=True)
class Figure:
    number: Decimal
    unit: str = ""  # the text that follows the number, with the space before it
    factor: float = 1.0  # `factor` and `shift` convert from that unit to the result's.
    shift: float = 0.0
    is_share: bool = False  # of the result's value

    def restated(self, actual: float, value: float) -> float:
        """A result in the figure's unit."""
        size = self.factor * abs(value) if self.is_share else self.factor
        return (actual - self.shift) / size if size else math.inf

    def is_met_by(self, actual: float, value: float) -> bool:
        return rounds_to(self.restated(actual, value), self.number)


def read_figure(entry: Entry, scale: Scale | None, is_size: bool = False) -> Figure:
    """Without a `scale`, it must be a plain number."""
    around = Surroundings(wants_size=is_size, label=scale.shown if scale else "")
    with entry.locating():
        tree = (parse if is_size else parse_value)(entry.text, around)[0].tree
        if scale and is_size:
            tree = shares.with_own_value(tree, shares.is_own_value)
            tree = shares.with_relative_shares(tree, scale)
        is_share = shares.is_of_value(tree)
        part = tree.part if isinstance(tree, syntax.Share) and is_share else tree
        value, unit = written_value(part)
        number = part.digits if isinstance(part, syntax.Number) else None
        if number is None:
            number = Decimal(f"{value:.{_DIGITS_OF_A_SUM - 1}e}")
        if not unit and not is_share:
            return Figure(number)
        if scale is None:
            message = f"{quoted(entry.text)} is not a plain number"
            raise Refusal("not-a-number", message, f"write it without {quoted(unit)}")
        if is_share:
            parts = shares.parts_in_whole(unit) or 1
            return Figure(number, f" {unit} of value", 1 / parts, is_share=True)
        notes = Notes(entry.owner)
        own = scale.read_unit(unit, notes)
        if is_size:
            return Figure(number, f" {unit}", scale.factor_from(own, notes))
        factor, shift = scale.restatement(own, notes, value, math.nan)
        # A pin answers questions, so it may not raise one of its own.
        for doubt in (d for d in notes.doubts.values() if d.code == "ambiguous-temperature"):
            raise Refusal(doubt.code, doubt.message, f"{doubt.fix}, or pin it in {scale.shown}")
        return Figure(number, f" {unit}", factor, shift)
