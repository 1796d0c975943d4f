"""Readings in groups or pairs: inline, from a long or a wide table, or as summaries."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from engine.compiler.measured_data.plausibility import check_slips
from engine.compiler.measured_data.series import Series, read_columns, read_series
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.documents.tables.labels import loosely
from engine.model.evidence import Grouped
from engine.notation.units.scale import DIFFERENCE, Scale
from engine.support.arrays import Array
from engine.support.statistics.anova import Anova

_SUMMARY = ("means", "s", "n")
_TABLE = ("file", "column", "columns", "by", "where", "sheet", "encoding", "decimal")


def read_groups(entry: Entry, file: SpecFile, scale: Scale) -> Grouped:
    if any(key in entry for key in _SUMMARY):
        found = _summarised(entry, file, scale)
    else:
        groups = _groups(entry, file, scale, "")
        readings = tuple(group.values for group in groups.values())
        found = Grouped(Anova.of(readings), tuple(groups), readings)
        everything = Series(
            np.concatenate(readings), [p for g in groups.values() for p in g.places]
        )
        check_slips(everything, file, scale)
    if not found.anova.dof_between:
        fix = "give two groups or more, and five for a useful estimate; or list them as 'readings'"
        raise entry.error("bad-value", "one group shows nothing of the scatter between groups", fix)
    if not found.anova.dof_within:
        fix = "give two readings or more in a group; or list them all as 'readings'"
        raise entry.error("bad-value", "no group has replicates", fix)
    return found


def read_pairs(entry: Entry, file: SpecFile, scale: Scale) -> list[Series]:
    entry.refuse_unsupported(*_SUMMARY, where="in 'duplicates'", fix="give the pairs")
    pairs = list(_groups(entry, file, scale, "row").values())
    for pair in pairs:
        if len(pair.values) != 2:
            message = f"a pair has two results, but this has {len(pair.values)}"
            raise pair.places[0].failure(
                "bad-value", message, "complete or remove it, or use 'groups'"
            )
    return pairs


def one_or_each(entry: Entry, file: SpecFile, scale: Scale, count: int, of: str) -> Array:
    """Reads either one number for all, or `count` numbers."""
    if entry.items is None and entry.fields is None:
        return np.full(count, entry.value_in(scale))
    with entry.locating():
        values = read_series(entry, file, scale).values
    check_length(entry, len(values), count, of)
    return values


def check_length(entry: Entry, length: int, count: int, of: str) -> None:
    if length != count:
        numbers = "number" if length == 1 else "numbers"
        message = f"'{entry.key}' has {length} {numbers}, but '{of}' has {count}"
        raise entry.error("bad-value", message, f"give one for each of '{of}'")


def counts_of(entry: Entry, file: SpecFile, count: int, of: str) -> Array:
    counts = one_or_each(entry, file, Scale(), count, of)
    if ((counts < 1) | (counts % 1 != 0)).any():
        raise entry.error("bad-value", f"'{entry.key}' must be whole numbers", "give 1 or more")
    return counts


def _summarised(entry: Entry, file: SpecFile, scale: Scale) -> Grouped:
    entry.refuse(*_TABLE, because="beside 'means', 's' and 'n'")
    for key in (key for key in _SUMMARY if key not in entry):
        raise entry.error("missing-key", f"the groups need '{key}'", "give 'means', 's' and 'n'")
    with entry["means"].locating():
        means = read_series(entry["means"], file, scale).values
    step = replace(scale, value_kind=DIFFERENCE)
    s = one_or_each(entry["s"], file, step, len(means), "means")
    if (s < 0).any():
        raise entry["s"].error("bad-value", "a standard deviation is negative", "remove its sign")
    anova = Anova(means, s, counts_of(entry["n"], file, len(means), "means"))
    return Grouped(anova, tuple(str(i + 1) for i in range(len(means))), ())


def _groups(entry: Entry, file: SpecFile, scale: Scale, usual_way: str) -> dict[str, Series]:
    if entry.items is not None:
        return {str(i): read_series(item, file, scale) for i, item in enumerate(entry, 1)}
    way, is_wide = entry.get("by", usual_way if "columns" in entry else ""), "columns" in entry
    if "file" not in entry or not way or (is_wide and way.casefold() not in ("row", "column")):
        fix = "write {file, column, by}, where 'by' is the column of the labels"
        if is_wide:
            fix = (
                "give 'file', and 'by: row' if each row is a group, or 'by: column' if each "
                "column is"
            )
        raise entry.error("missing-key", "it is not clear which readings belong together", fix)
    with entry.locating():
        columns = read_columns(entry, file, scale)
    cells: defaultdict[str, list[tuple[float, int]]] = defaultdict(list)
    for place, column in enumerate(columns, 1):
        for row in np.flatnonzero(np.isfinite(column.values)).tolist():
            label = str(row + 1) if way.casefold() == "row" else column.title or str(place)
            cells[label if is_wide else column.labels[row]].append((column.values[row], row))
    if "" in cells:
        where = columns[0].places[cells[""][0][1]]
        raise where.failure("bad-cell", "this reading has no group", "give its row a label")
    if len(set(map(loosely, cells))) < len(cells):
        message = "two labels differ only in letter case or in a last zero, but are two groups"
        file.warn(entry["by"].location, "suspect-value", message, "spell each group in one way")
    return {
        label: Series(np.array([x for x, _ in own]), [columns[0].places[row] for _, row in own])
        for label, own in cells.items()
    }
