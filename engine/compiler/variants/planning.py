"""Which variants of a spec its points and `--set` need, and which points each one serves."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from collections.abc import Sequence as AnySequence
from dataclasses import dataclass, replace

from engine.compiler.overrides.meanings import name_and_unit
from engine.compiler.variants.rows import WrittenPoints
from engine.compiler.variants.sorting import Sorted, Sorter
from engine.documents.specs.nodes import Mapping, Scalar, Sequence, YamlNode
from engine.documents.specs.replacing import pairs_of, takes_unit_of_point, under
from engine.documents.specs.variant import Chosen, Pair, Selection, Variant
from engine.notation.grammar.syntax import canonical
from engine.notation.numerals import PLAIN
from engine.support.problems import Problem, SpecError, quoted

# The keys under which a plain number is in the quantity's unit.
_IN_UNIT = (
    *("value", "readings", "u", "half_width", "resolution", "s", "limits", "components"),
    *("conformity", "lower", "upper", "nominal", "tolerance", "guard_band", "cmc", "compare_with"),
)


@dataclass(frozen=True)
class _Row:
    written: Mapping
    parts: Sorted
    chosen: Chosen
    skipped: frozenset[int]  # the columns of a table that hold no numbers for it


def offered_names(points: WrittenPoints, sorter: Sorter) -> set[str]:
    """The names that the points give and the spec lacks. A list would be an input's readings."""
    pairs = (pair for row in points.rows for pair in row.pairs)
    names = (sorter.new_name(key.text) for key, node in pairs if not isinstance(node, Sequence))
    return set(filter(None, names))


def plan_variants(
    points: WrittenPoints, sorter: Sorter, changes: Sorted, declared: Collection[str]
) -> tuple[list[Variant], list[Problem]]:
    """Also returns the warnings about the points as a whole."""
    rows = list(_rows(points, sorter, changes))
    if errors := list(_lacking(rows, sorter, declared)):
        raise SpecError(errors)
    groups: defaultdict[object, list[_Row]] = defaultdict(list)
    for row in rows:
        groups[frozenset(row.parts.marks), row.skipped, changes.unit and row.parts.given].append(
            row
        )
    _refuse_idle_unit([changes, *(row.parts for row in rows)], sorter)
    is_plain = not any(row.parts.marks or row.chosen.section or row.skipped for row in rows)
    if not rows or (is_plain and not changes.marks):
        return [_variant(Sorted(), changes)], []
    variants = [_of_group(group, points, changes) for group in groups.values()]
    return variants, list(_about_units(rows))


def _rows(points: WrittenPoints, sorter: Sorter, changes: Sorted) -> Iterator[_Row]:
    section = ""
    for number, row in enumerate(points.rows):
        parts = sorter.sort(row.pairs)
        section = parts.section or section
        parts.numbers = [own for own in parts.numbers if not sorter.overrules(changes, own[0].text)]
        labels = (node for key, node in row.pairs if sorter.word_of(key.text) == "label")
        label = next((" ".join(own.text.split()) for own in labels if isinstance(own, Scalar)), "")
        valued = (
            canonical(key.text)
            for key, keys in parts.quantities
            if (under(keys, "value") or under(keys, "readings")) and not _is_derived(key, row)
        )
        unit = parts.unit.text if parts.unit else points.cell_units.get(number, "")
        chosen = Chosen(
            number,
            label or str(number + 1),
            row.location,
            section,
            tuple(valued),
            unit,
            _by_name(row, sorter),
            _only_sizes(row, sorter),
        )
        yield _Row(row, parts, chosen, _skipped(points.titles, row, parts, sorter))


def _by_name(row: Mapping, sorter: Sorter) -> dict[str, bool]:
    """Whether the point has a plain number for each name that it sets."""
    found: dict[str, bool] = {}
    for key, node in row.pairs:
        text, unit = name_and_unit(key.text)
        if unit is None and not re.match(r"(?i)(dof|nu|ν) ?\(", text):
            name = sorter.owner_of(text) or canonical(text)
            found[name] = found.get(name, False) or _is_plain(node)
    return found


def _only_sizes(row: Mapping, sorter: Sorter) -> frozenset[str]:
    def has_value(key: Scalar, node: YamlNode) -> bool:
        if isinstance(node, Mapping):
            return any(
                under(node, own) for own in ("value", "readings", "conformity", "compare_with")
            )
        return not re.match(r"\w+ ?\(", name_and_unit(key.text)[0])

    valued = {sorter.owner_of(key.text) for key, node in row.pairs if has_value(key, node)}
    return frozenset(filter(None, {sorter.owner_of(key.text) for key, _ in row.pairs} - valued))


def _is_plain(node: YamlNode) -> bool:
    """A zero is the same in every unit."""
    if isinstance(node, Scalar):
        terms = re.split(" [-+] ", node.text)
        return any(PLAIN.fullmatch(own) and float(own) for own in terms)
    if isinstance(node, Sequence):
        return any(map(_is_plain, node.items))
    parts = (own for key, own in pairs_of(node) if key.text.lower() in _IN_UNIT)
    return not under(node, "unit") and any(map(_is_plain, parts))


def _is_derived(name: Scalar, row: Mapping) -> bool:
    """Whether the point has a formula or a list for it, and no keys."""
    return not any(key is name and isinstance(node, Mapping) for key, node in row.pairs)


def _skipped(
    titles: AnySequence[str], row: Mapping, parts: Sorted, sorter: Sorter
) -> frozenset[int]:
    """The columns of a table whose cells in this row replace keys, or give way to `--set`."""
    others = {key.text for key, _ in row.pairs} - {key.text for key, _ in parts.numbers}
    skipped = (column for column, title in enumerate(titles) if title in others)
    return frozenset(column for column in skipped if not sorter.word_of(titles[column]))


def _variant(parts: Sorted, changes: Sorted) -> Variant:
    """`--set` comes last, and so holds over a point's own keys."""
    quantities = (*parts.quantities, *changes.quantities)
    return Variant(
        quantities,
        changes.unit or parts.unit,
        parts.given | changes.given,
        counts=parts.counts | changes.counts,
    )


def _of_group(rows: list[_Row], points: WrittenPoints, changes: Sorted) -> Variant:
    variant, chosen = _variant(rows[0].parts, changes), [own.chosen for own in rows]
    if points.table:
        first, last = (points.rows[end].location.line or 0 for end in (0, -1))
        selection = Selection(
            chosen, len(points.rows), points.table, (first, last), rows[0].skipped
        )
        return replace(variant, selection=selection)
    listed = Sequence(rows[0].written.location, [_with_numbers(own) for own in rows])
    return replace(variant, points=listed, selection=Selection(chosen, len(points.rows)))


def _with_numbers(row: _Row) -> Mapping:
    place = row.written.location
    label: Pair = Scalar(place, "label"), Scalar(place, row.chosen.label)
    return Mapping(place, row.parts.numbers or [label])


def _lacking(rows: list[_Row], sorter: Sorter, declared: Collection[str]) -> Iterator[Problem]:
    for row in rows:
        given = {sorter.new_name(key.text) for key, _ in row.written.pairs}
        for name in sorted(set(declared) - given):
            message = f"the point {quoted(row.chosen.label)} does not give {name}"
            fix = "add it to the point, or define it under 'constants'"
            yield row.written.location.error("missing-key", message, fix)


def _refuse_idle_unit(each: list[Sorted], sorter: Sorter) -> None:
    unit = next((own.unit for own in each if own.unit), None)
    inputs = (node for section, node in sorter.stated.values() if section == "inputs")
    takers = (
        takes_unit_of_point(own) or (under(own, "instrument") and not under(own, "unit"))
        for own in inputs
    )
    if unit and not any(takers):
        message = "'unit' has no effect, as every input has a unit of its own"
        fix = "remove the inputs' own, or write the unit after each of the point's numbers"
        raise unit.location.failure("unused-key", message, fix)


def _about_units(rows: list[_Row]) -> Iterator[Problem]:
    without = [own for own in rows if not own.parts.unit]
    for row in without if len(without) < len(rows) else ():
        message = f"the point {quoted(row.chosen.label)} has no 'unit', though others have"
        fix = "give each point its own; that of a pure number is 1"
        yield row.written.location.warning("ambiguous-unit", message, fix)
