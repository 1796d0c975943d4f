"""Which last rows only sum up the others. docs/data-files.md states the rule in a table."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from engine.documents.tables.cells import (
    Line,
    cell_at,
    could_be_data,
    is_blank,
    is_reading,
    is_word,
    plain,
)
from engine.documents.tables.layout import is_rule
from engine.documents.tables.rows_above import MEAN_OR_SUM, Likeness, RowsAbove, shape_of
from engine.documents.tables.summary_statistics import is_control, statistic_named
from engine.support.arrays import Array
from engine.support.language.words import phrase

TAIL = 24  # the most rows that a summary has
_SEARCHED, _MOST_SUSPECTS = 5000, 50  # rows of a series, for a summary in its midst
_REMARK = re.compile(r"^[#*©`]|:(?![0-9])|=|^(end|ende|fim|fin|eof)\b", re.IGNORECASE)


@dataclass
class Verdict:
    left_out: dict[int, str] = field(default_factory=dict)  # what each of those lines holds
    questions: list[tuple[Line, str]] = field(default_factory=list)


def judge(
    above: RowsAbove, rows: Sequence[Line], values: Mapping[int, Array], is_series: bool
) -> Verdict:
    """Of the last `rows` of a table, whose numbers are `values`.

    In a series an extra row changes the result. Elsewhere it only gets a result of its own.
    """
    last = range(max(len(rows) - TAIL, 0), len(rows))
    midst = range(min(last.start, _SEARCHED) if is_series else 0)
    suspects = (i for i in midst if above.formulas(rows[i]) or _breaks_the_run(rows, i, values))
    done, questions = 0, list[tuple[Line, str]]()
    for place in (*islice(suspects, _MOST_SUSPECTS), *last):
        passed = {column: own[done:place] for column, own in values.items()}
        above, done = above.plus(rows[done:place], passed), place
        if place in last and above.rows and (verdict := _summary(above, rows[place:], is_series)):
            return Verdict(verdict.left_out, [*questions, *verdict.questions])
        if doubt := _doubt(above, rows[place], rows[place + 1 : place + TAIL], is_series):
            questions.append((rows[place], f"{doubt}, but counts as data"))
    return Verdict(questions=questions)


def _breaks_the_run(rows: Sequence[Line], place: int, read: Collection[int]) -> bool:
    """A quick test, which spares most rows the others."""
    pairs = enumerate(zip(rows[place][1], rows[place - 1][1], strict=False))
    labels = ((cell, before) for i, (cell, before) in pairs if i not in read and cell != before)
    return any(statistic_named(own) or shape_of(own) != shape_of(before) for own, before in labels)


def _summary(above: RowsAbove, rows: Sequence[Line], is_series: bool) -> Verdict | None:
    """Returns None unless a summary starts at the first of `rows`, and no data follow it."""
    verdict, has_begun, heading = Verdict(), False, None
    for place, row in enumerate(rows):
        holds, doubt = _declared(above, row, rows[place + 1 :], heading), ""
        if holds:
            if not has_begun and _may_be_sample(above, row, rows[place + 1 :]):
                return None
        elif _is_remark(above, row, is_later=bool(verdict.left_out)):
            holds = phrase("remark")
            if not (is_series or verdict.left_out or above.likeness(row) or _is_marked(above, row)):
                doubt = "has no number, and is left out as a remark"
        elif not has_begun and not _names_a_figure(above, row):
            holds = _sure_summary(above, row, rows[place + 1 :]) if is_series else ""
            if not holds:
                return None
            doubt = f"is left out as the {holds} of those above"
        elif _goes_on(above, row):
            return None
        elif is_series:
            holds = above.statistic_in(row, None, is_loose=False) or phrase("other figure")
            is_plain = has_begun and _is_plainly_a_figure(above, row)
            doubt = "" if is_plain else "is left out as part of a summary"
        else:
            doubt = "stands in a summary, but counts as data"
        has_begun, heading = has_begun or holds != "remark", row if holds == "remark" else None
        if holds:
            verdict.left_out[row[0]] = holds
        if doubt:
            verdict.questions.append((row, doubt))
    return verdict


def _declared(
    above: RowsAbove, row: Line, below: Sequence[Line] = (), heading: Line | None = None
) -> str:
    """Names what the row holds, if its formulas say so, or its label does and its numbers agree."""
    formulas = above.formulas(row)
    if formulas and all(formulas.get(column) for column in (*formulas, *above.figures(row))):
        return phrase("formula")
    name = above.name_in(row, below) or (heading and above.name_in(heading))
    if not name or _is_censored(above, row):
        return ""
    return above.statistic_in(row, name.statistics, is_loose=True)


def _sure_summary(above: RowsAbove, row: Line, below: Sequence[Line]) -> str:
    """Names the mean or the sum that an unnamed row holds, if it cannot be a reading."""
    holds = _undeclared(above, row)
    if holds and above.is_no_data(row):
        return holds
    if not _is_spread(above, below):
        return ""
    has_no_labels = all(len(own[1]) == len(above.figures(own)) for own in (row, below[0]))
    return holds or (above.statistic_in(row, ["mean"], is_loose=False) if has_no_labels else "")


def _is_spread(above: RowsAbove, below: Sequence[Line]) -> bool:
    """A mean may look like a reading, but not if the s of the same rows stands under it."""
    spreads = ("standard deviation", "relative standard deviation")
    return any(
        above.statistic_in(row, spreads, False) and above.is_no_data(row) for row in below[:1]
    )


def _names_a_figure(above: RowsAbove, row: Line) -> bool:
    """Whether its label is one such as "Nominal" or "Slope", which no arithmetic can confirm."""
    name = above.name_in(row)
    if not name or not name.is_whole_label or name.may_be_a_name:
        return False
    is_apart = Likeness.UNLIKE in above.likeness(row) or above.is_of_another_size(row)
    return is_apart and "other figure" in name.statistics


def _may_be_sample(above: RowsAbove, row: Line, below: Sequence[Line]) -> bool:
    """Max may be the last of the operators, Mean Creek a site, and "average" a remark on S4."""
    name, likeness = above.name_in(row), above.likeness(row)
    if not name or _declared(above, row) == "formula" or _is_spread(above, below):
        return False
    is_unlike = Likeness.UNLIKE in likeness
    if above.cannot_be_reading(row) and (name.is_whole_label or is_unlike):
        return False
    # After two levels, the Spanish for the middle one is also the word for their mean.
    is_clear = name.is_whole_label and not name.may_be_a_name and (is_unlike or above.count > 2)
    if is_clear and Likeness.NEXT not in likeness:
        return False
    # Statistics that follow bear it out, unless they fit as well with this row among the data.
    following = {holds: other for other in below if (holds := _declared(above, other))}
    has_both_extremes = following.pop("extreme", None) is not None
    is_set_off = is_unlike and name.is_whole_label
    if [has_both_extremes, bool(following), is_set_off].count(True) > 1:
        return False
    return all(_declared(above.plus([row]), other) for other in following.values())


def _undeclared(above: RowsAbove, row: Line, below: Sequence[Line] = ()) -> str:
    """Names what a row that stands out seems to hold: the mean or the sum in every column."""
    if above.formulas(row):
        return phrase("formula")
    if not (roughly := above.statistic_in(row, MEAN_OR_SUM, is_loose=True)):
        return ""
    likeness, exactly = above.likeness(row, below), above.statistic_in(row, MEAN_OR_SUM, False)
    if Likeness.MEASURED in likeness:
        return ""
    follows_gap = above.follows_gap(row) and likeness != {Likeness.REPEATED}
    is_set_off = follows_gap or (Likeness.UNLIKE in likeness and Likeness.NEXT not in likeness)
    if above.cannot_be_reading(row):
        return roughly if is_set_off else exactly
    varies = any(above.totals[i].low < above.totals[i].high for i in above.figures(row))
    return exactly if is_set_off and varies else ""


def _doubt(above: RowsAbove, row: Line, below: Sequence[Line], is_series: bool) -> str:
    """Words the doubt about a row that is kept."""
    if above.formulas(row):
        return "has a formula over other rows"
    name = above.name_in(row)
    is_alone = name is not None and name == above.name_in(row, below)
    holds = _declared(above, row) if name and (is_alone or not name.may_be_a_name) else ""
    if holds := holds or _undeclared(above, row, below):
        return f"holds the {holds} of those above"
    # Of the levels low, medium and high, the second is "média" in Portuguese.
    if name and is_alone and name.is_whole_label and not name.may_be_a_name and above.count != 1:
        return "is labelled as a figure of a summary"
    if not any(is_reading(cell_at(row, column)) for column in above.totals):
        return ""
    if any(map(is_control, row[1])):  # it is data, but a blank is no replicate of a sample
        if is_series and above.is_far_from_samples(row):
            return "is unlike those before it"
        following = [other for other in below if not any(map(statistic_named, other[1]))]
        is_far = is_series and above.plus(following).is_far_from_samples(row)
        return "is unlike those after it" if is_far else ""
    if not above.rows:  # a nominal value may also come first
        data = [other for other in below if not any(map(statistic_named, other[1]))][-3:]
        has_labels = len(data) > 1 and not is_blank(data[-1][1][0])
        is_stray = has_labels and Likeness.WORD in above.plus(data).likeness(row, below)
        return "is unlike those after it" if is_series and is_stray else ""
    is_set_off = above.follows_gap(row) or plain(row[1][0]).endswith(":")
    if above.count > 1 and (is_series or is_set_off):
        likeness = above.likeness(row, below)
        is_far = Likeness.NEXT not in likeness and above.cannot_be_reading(row)
        is_unlike = Likeness.UNLIKE in likeness and (
            is_set_off or is_far or Likeness.WORD in likeness
        )
        # Among named positions, only its size tells "Eccentricity" from another of them.
        is_last_name = not (below or likeness) and is_word(row[1][0])
        if is_unlike or (is_last_name and above.is_of_another_size(row)):
            return "is unlike those before it"
    return ""


def _goes_on(above: RowsAbove, row: Line) -> bool:
    """Whether a row after a summary is data, like the rows before it."""
    likeness = above.likeness(row)
    if above.name_in(row) or Likeness.UNLIKE in likeness:
        return False
    is_figure = above.statistic_in(row, None, False) or above.is_of_another_size(row)
    return bool(likeness) or not (is_figure or above.formulas(row))


def _is_plainly_a_figure(above: RowsAbove, row: Line) -> bool:
    """Whether it is like U95 or a recovery after the mean, and not a repeat or a misfit s."""
    name = above.name_in(row)
    if name and "other figure" not in name.statistics:
        return False
    return above.is_of_another_size(row) and not any(map(is_control, row[1]))


def _is_censored(above: RowsAbove, row: Line) -> bool:
    """Whether it holds a cell such as <0.5 or n.d., which no summary does."""
    cells = (cell_at(row, column) for column in above.totals)
    return any(could_be_data(cell) and re.match("[<>≤≥a-zA-Z]", plain(cell)) for cell in cells)


def _is_remark(above: RowsAbove, row: Line, is_later: bool) -> bool:
    """Words that are set off, with nothing in the place of a reading."""
    cells = [cell for column in above.totals if not is_blank(cell := cell_at(row, column))]
    if any(map(is_reading, cells)) or (_is_censored(above, row) and not is_later):
        return False
    if _is_marked(above, row):
        return True
    likeness = above.likeness(row)
    is_like = bool(likeness) and Likeness.UNLIKE not in likeness
    if is_like or any(map(could_be_data, cells)) or any(map(is_control, row[1])):
        return is_later and above.name_in(row) is not None
    return is_later or above.follows_gap(row) or (bool(likeness) and _is_sentence(row))


def _is_marked(above: RowsAbove, row: Line) -> bool:
    """Whether it is a remark: a rule, "Operator: AB", a sentence after a gap, or another mean."""
    label, *others = [plain(cell) for cell in row[1] if not is_blank(cell)] or [""]
    name, before = above.name_in(row), plain(above.rows[-1][1][0])
    if is_rule(row) or (name and name.is_whole_label and not name.may_be_a_name):
        return True
    if _REMARK.search(label) and not _REMARK.search(before) and (not others or label[-1] == ":"):
        return True
    return _is_sentence(row) and above.follows_gap(row) and Likeness.NEXT not in above.likeness(row)


def _is_sentence(row: Line) -> bool:
    texts = [plain(cell) for cell in row[1] if not is_blank(cell)]
    return len(texts) == 1 and texts[0].count(" ") > 1
