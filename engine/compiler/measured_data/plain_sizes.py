"""A plain number beside values that are written in another unit may be meant in that one."""

from collections.abc import Container, Iterable, Iterator

from engine.documents.specs.entry import Entry
from engine.notation.grammar import syntax
from engine.notation.numerals import PLAIN
from engine.notation.units.notes import Doubt, Notes
from engine.notation.units.scale import Scale
from engine.support.fixes import FOUND, Reword, Suggestion, keep, literal, suggest
from engine.support.problems import listing

_VALUES = ("value", "readings", "limits", "groups", "duplicates", "means", "found", "assigned")
_SIZES = ("u", "U", "half_width", "resolution", "s", "u_assigned", "s_R")


def check_plain_sizes(
    entry: Entry, scale: Scale, values: Container[str] = _VALUES, sizes: Container[str] = _SIZES
) -> None:
    """`values` and `sizes` are keys, at any depth under the entry. All of those have been read."""
    parts = list(_leaves(entry)) if scale.checked else []
    others = {unit for own in parts if own.part in values for unit in _other_units(own, scale)}
    for size in (own for own in parts if others and own.part in sizes and _has_plain_term(own)):
        message = f"its plain number is taken as {scale.unit.described}, "
        message += f"but may be in {listing(sorted(others), 'or')}"
        with size.noting() as notes:
            doubt = Doubt("ambiguous-unit", message, "write its unit after it")
            notes.ask(doubt.offering(*giving_a_unit(str(scale.unit), sorted(others))))
            return


def giving_a_unit(taken: str, others: Iterable[str]) -> Iterator[Suggestion]:
    """For a text that ends in a plain number, or else starts with one."""
    for unit in (taken, *others):
        meaning = keep if unit == taken else suggest
        for pattern in (r"(?<![\w.^])[0-9.,]*[0-9](?:e-?[0-9]+)?$", r"^[0-9.,]*[0-9](?= ?\+)"):
            yield meaning(f"It is in {unit}", Reword(pattern, FOUND + literal(f" {unit}")))


def _leaves(entry: Entry) -> Iterator[Entry]:
    children = [*(entry.fields or {}).values(), *entry]
    if not children:
        yield entry
    for child in children:
        yield from _leaves(child)


def _other_units(value: Entry, scale: Scale) -> list[str]:
    tree = value.parsed[0].tree if value.parsed else None
    # Feet and inches are in inches, but 1 h 30 min is in its first unit.
    if isinstance(tree, syntax.Number) and tree.is_compound and tree.unit != "in":
        return ["another of the value's units"]
    if not isinstance(tree, syntax.Number | syntax.Sum):
        return []
    units = {text: scale.read_unit(text, Notes()) for text in syntax.units(tree) if text != "1"}
    own = scale.unit
    return [
        text
        for text, unit in units.items()
        if unit.dimension == own.dimension and unit.factor != own.factor
    ]


def _has_plain_term(size: Entry) -> bool:
    if not size.parsed:
        is_plain = isinstance(size.value, float) or PLAIN.fullmatch(size.text)
        return bool(is_plain and float(size.text))
    terms = (term for _, term in syntax.terms(size.parsed[0].tree))
    return any(syntax.is_plain(own) and getattr(own, "value", 1) != 0 for own in terms)
