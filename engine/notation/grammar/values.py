"""Reading a value in a place that sees no names: a spec's number, a cell, a point or `--set`."""

from collections.abc import Sequence

from engine.notation.grammar import syntax
from engine.notation.grammar.arithmetic import NeedsChecker, stated_value
from engine.notation.grammar.parser import Interpretation, parse
from engine.notation.grammar.scanner import Surroundings
from engine.notation.grammar.shares import refuse_loose_shares
from engine.notation.numerals import PLAIN, not_a_number
from engine.notation.units.notes import Notes
from engine.notation.units.scale import Scale
from engine.support.problems import Refusal, quoted

_NO_NAMES = Surroundings()
_FORMULA_FIX = "write the number itself; a formula goes under 'intermediates'"


def parse_value(text: str, around: Surroundings = _NO_NAMES) -> list[Interpretation]:
    """A phrase that is in doubt is refused, since a value can always be written plainly."""
    try:
        found = parse(text, around)
    except Refusal as refusal:
        if refusal.code not in ("equation-syntax", "unknown-function"):
            raise
        raise _no_number(text) from None
    for doubt in found[0].doubts:
        raise doubt.refused()
    if not all(syntax.is_pi(use.name) for use in syntax.names(found[0].tree)):
        raise _no_number(text)
    refuse_loose_shares(found[0].tree)
    return found


def _no_number(text: str) -> Refusal:
    refusal = not_a_number(text)
    if any(sign in text for sign in "*/^"):
        refusal.fix = _FORMULA_FIX
    elif "(" in text:
        refusal.fix = "the form 8.0233(19) gives an input its 'u'; anywhere else, leave out the ( )"
    return refusal


def read_value(text: str, scale: Scale, notes: Notes, near: float | None = None) -> float:
    """The value in the unit of `scale`. `Scale.restatement` says what `near` is."""
    if PLAIN.fullmatch(text):
        return float(text)
    return value_in(parse_value(text, Surroundings(label=scale.shown)), scale, notes, near)


def read_number(text: str) -> float:
    """A number that has no unit, such as a coverage factor."""
    if PLAIN.fullmatch(text):
        return float(text)
    number, unit = written_value(parse_value(text)[0].tree)
    if unit:
        message = f"{quoted(text)} is not a plain number"
        raise Refusal("not-a-number", message, f"write it without {quoted(unit)}")
    return number


def value_in(
    found: Sequence[Interpretation], scale: Scale, notes: Notes, near: float | None = None
) -> float:
    """The value by the first interpretation that fits `scale`. Two that fit must agree."""
    fitting, refusals = [], []
    for own in found:
        own_notes = Notes(notes.quantity)
        try:
            fitting.append((own, converted_value(own.tree, scale, own_notes, near), own_notes))
        except NeedsChecker:
            refusals.append(_not_plain())
        except Refusal as refusal:
            refusals.append(refusal)
    if not fitting:
        raise refusals[0]
    (first, value, first_notes), *others = fitting
    for other, number, _ in others:
        if number != value and not _is_compound(first):
            message = f"this is {value:.6g} {first.how(other)}, but {number:.6g} {other.how(first)}"
            raise Refusal("ambiguous-amount", message, first.fix).offering(*first.beside(other))
    notes.take(first_notes)
    return value


def converted_value(tree: syntax.Node, scale: Scale, notes: Notes, near: float | None) -> float:
    """Raises `NeedsChecker` for a formula."""
    number, unit = stated_value(tree, scale, notes)
    if unit is None:
        return number
    factor, shift = scale.restatement(unit, notes, number, near)
    value = number * factor + shift
    # The shift leaves noise in the last digits, and 68 °F as a limit must be exactly 20 °C.
    return round(value, 9) if shift and abs(value - round(value, 9)) < 2e-12 else value


def written_value(tree: syntax.Node) -> tuple[float, str]:
    """The number and the text of its unit, before the quantity's own unit is known."""
    if isinstance(tree, syntax.Number):
        return tree.value, "" if tree.unit in (None, "1") else str(tree.unit)
    try:
        number, unit = stated_value(tree, None, Notes())
    except NeedsChecker:
        raise _not_plain() from None
    return number, "" if unit is None else str(unit) or "1"


def _is_compound(found: Interpretation) -> bool:
    """A gauge table prints 5 ft - 3 in for feet and inches, which is hardly a difference."""
    return isinstance(found.tree, syntax.Number) and found.tree.is_compound


def _not_plain() -> Refusal:
    message = "this does not come to one value: a term lacks its unit, or degrees are in doubt"
    return Refusal("not-a-number", message, _FORMULA_FIX)
