"""Rows by their labels. A label is text, so sample 24.10 is not sample 24.1."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from engine.documents.tables.cells import Cell, Line, cell_at, label_of
from engine.notation.numerals import MINUS_SIGNS
from engine.support.problems import Refusal, listing, quoted

Labelled = tuple[Line, dict[int, str]]  # a row, and its label in some columns
Ask = Callable[[Line, int, str], None]  # says something of a row, at one of its columns

_DECIMAL = re.compile(r"\+?(-?(?:0|[1-9][0-9]*))(?:[.,]([0-9]+))?")
_DATE_AND_TIME = re.compile(r"([0-9]{1,4}[-./ ]\w{1,9}[-./ ][0-9]{1,4}),?[ T][0-9]{1,2}:[0-9]{2}")
_DATE = re.compile(r"[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{1,4}")
_DITTO = re.compile(
    r"""-? ?(["”“„〃]|''|//) ?-?|d(it)?t?o\.|,,|ditto|idem|same|同上""", re.IGNORECASE
)
# After a letter or before one. Between digits, or as a sign, it means something.
_GAP = re.compile(
    r"(?<=[^\W\d_])(?:[ _#]|(?<! )-|-(?![0-9]))+(?:0+(?=[0-9]))?(?=\w)|(?<=[0-9])[ _-](?=[^\W\d_])"
)
_MOST_LISTED = 1000


@dataclass(frozen=True)
class Label:
    text: str
    is_quoted: bool = False  # which says that its digits are meant just as they stand


def spelling(cell: Cell) -> str:
    """10, 10.0 and 10,0 are one label, as are 0.5 and 0,5. But 010 and 0.50 are others."""
    text = label_of(cell)
    if number := _DECIMAL.fullmatch(text):
        return f"{number[1]}.{number[2]}" if (number[2] or "").strip("0") else number[1]
    return text.replace(" %", "%")


def loosely(label: str) -> str:
    """Alike for labels that differ only in letter case, last zeros, spaces or hyphens."""
    if "." in label and _DECIMAL.fullmatch(label):
        return label.rstrip("0")
    return _GAP.sub("", label.translate(MINUS_SIGNS).replace("—", "-").casefold())


def labelled(rows: Iterable[Line], columns: Sequence[int]) -> Iterator[Labelled]:
    """An empty label or a ditto mark goes with the one above it, as under a merged cell."""
    labels = dict.fromkeys(columns, "")
    for row in rows:
        labels = {i: _own_label(row, i) or above for i, above in labels.items()}
        yield row, labels


def _own_label(row: Line, column: int) -> str:
    text = spelling(cell_at(row, column))
    return "" if _DITTO.fullmatch(text) else text


def picked(found: Iterable[Labelled], wanted: Mapping[int, Label], ask: Ask) -> Iterator[Line]:
    for column, label in wanted.items():
        found = _with_label(found, column, label, ask)
    for row, _ in found:
        for column in (i for i in wanted if not _own_label(row, i)):
            ask(row, column, "has no label, and is taken to go with the one above")
        yield row


def _with_label(
    rows: Iterable[Labelled], column: int, wanted: Label, ask: Ask
) -> Iterator[Labelled]:
    """If no row has the label as it is spelt, the first other spelling of it will do."""
    key, near, seen = spelling(wanted.text), list[Labelled](), dict[str, None]()
    is_date = _DATE.fullmatch(key)
    for row, labels in rows:
        label, cell = labels[column], cell_at(row, column)
        if (moment := _DATE_AND_TIME.match(label)) and moment[1] == key:
            label = key  # a date stands for its whole day
        if len(seen) < _MOST_LISTED or label == key:
            seen[label] = None
        if label == key:
            yield row, labels
        elif loosely(label) == loosely(key) or (isinstance(cell, float) and f"{cell:.15g}" == key):
            near.append((row, labels))
        elif is_date and _may_be_same_day(moment[1] if moment else label, key):
            ask(row, column, f"has the label {quoted(label)}, and is not read as {quoted(key)}")
    if key not in seen and not near:
        message = f"no row is left with the label {quoted(wanted.text)}"
        raise Refusal("bad-table", message, f"choose {listing(map(quoted, seen), 'or')}", "where")
    taken, is_decimal = key if key in seen else near[0][1][column], _DECIMAL.fullmatch(key)
    for row, labels in near:
        if labels[column] == taken:
            yield row, labels
        elif not (is_decimal and wanted.is_quoted):
            ask(
                row,
                column,
                f"has the label {quoted(labels[column])}, and is not read as {quoted(taken)}",
            )
    # Levels all have the same decimals, and nobody types 0.50 for 0.5. Numbered samples differ.
    decimals = {len(label.partition(".")[2]) for label in seen if _DECIMAL.fullmatch(label)} - {0}
    is_other_number = is_decimal and (len(taken) < len(key) or len(decimals) > 1)
    if taken.casefold() != key.casefold() and (is_other_number or not is_decimal):
        ask(near[0][0], column, f"has the label {quoted(taken)}, and is read as {quoted(key)}")


def _may_be_same_day(label: str, day: str) -> bool:
    """Whether it has the same numbers as that day, or is a date or a time in another style."""
    if (
        re.sub("[0-9]+", "", label) == re.sub("[0-9]+", "", day)
        and label[:4].isdigit() == day[:4].isdigit()
    ):
        first, second = ([int(n[-2:]) for n in re.findall("[0-9]+", own)] for own in (label, day))
        return first == second
    return bool(
        re.search("[0-9]{4}|[0-9][-./:][0-9]|[0-9][- ][A-Za-z]{3}|[A-Za-z]{3}[- ][0-9]", label)
    )
