"""Which last rows only sum up the others. docs/data-files.md states the rule in a table."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from engine.arrays import Array
from engine.language.words import phrase
from engine.tables.cells import Line, cell_at, could_be_data, is_blank, is_reading, plain
from engine.tables.layout import is_rule
from engine.tables.rows_above import MEAN_OR_SUM, Likeness, RowsAbove, shape_of
from engine.tables.statistics import statistic_named

TAIL = 24  # the most rows that a summary has
_SEARCHED, _MOST_SUSPECTS = 5000, 50  # rows of a series, for a summary in its midst
_REMARK = re.compile(r"^[#*©]|:(?![0-9])|=|^(end|ende|fim|fin|eof)\b", re.IGNORECASE)


@dataclass
class Verdict:
    left_out: dict[int, str] = field(default_factory=dict)  # what each of those lines holds
    questions: list[tuple[Line, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Summaries:
    aggregates: Collection[tuple[int, int]]  # the lines and columns of such formulas
    is_series: bool  # else each row gets a result of its own, and an extra one does no harm

    def judge(self, above: RowsAbove, rows: Sequence[Line], values: Mapping[int, Array]) -> Verdict:
        """Of the last `rows` of a table. `values` are their numbers, by column."""
        last = range(max(len(rows) - TAIL, 0), len(rows))
        midst = range(min(last.start, _SEARCHED) if self.is_series else 0)
        suspects = (place for place in midst if self._breaks_the_run(rows, place, values))
        done, questions = 0, list[tuple[Line, str]]()
        for place in (*islice(suspects, _MOST_SUSPECTS), *last):
            passed = {column: own[done:place] for column, own in values.items()}
            above, done = above.plus(rows[done:place], passed), place
            if place in last and above.rows and (verdict := self._summary(above, rows[place:])):
                return Verdict(verdict.left_out, [*questions, *verdict.questions])
            if doubt := self._doubt(above, rows[place], rows[place + 1 : place + TAIL]):
                questions.append((rows[place], f"{doubt}, but counts as data"))
        return Verdict(questions=questions)

    def _breaks_the_run(self, rows: Sequence[Line], place: int, columns: Collection[int]) -> bool:
        """A quick test, which spares most rows the others."""
        line, cells = rows[place]
        for i, (cell, before) in enumerate(zip(cells, rows[place - 1][1], strict=False)):
            is_label = i not in columns and cell != before
            if is_label and (statistic_named(cell) or shape_of(cell) != shape_of(before)):
                return True
        return any((line, column) in self.aggregates for column in columns)

    def _summary(self, above: RowsAbove, rows: Sequence[Line]) -> Verdict | None:
        """None unless a summary starts at the first of `rows`, and no data go on after it."""
        verdict, has_begun = Verdict(), False
        for place, row in enumerate(rows):
            holds, doubt = self._declared(above, row), ""
            if holds:
                if not has_begun and self._may_be_sample(above, row, rows[place + 1 :]):
                    return None
            elif _is_remark(above, row, is_later=bool(verdict.left_out)):
                holds = phrase("remark")
                if not (self.is_series or verdict.left_out or _reads_as_remark(above, row)):
                    doubt = "has no number, and is left out as a remark"
            elif not has_begun:
                holds = _undeclared(above, row)
                is_apart = above.cannot_be_reading(row) and Likeness.NEXT not in above.likeness(row)
                if not (holds and is_apart and self.is_series):
                    return None
                doubt = f"is left out as the {holds} of those above"
            elif _goes_on(above, row):
                return None
            elif self.is_series:
                holds = above.statistic_in(row, None, is_loose=False) or phrase("other figure")
                doubt = "" if above.cannot_be_reading(row) else "is left out after a summary"
            else:
                doubt = "follows a summary, but counts as data"
            has_begun = has_begun or holds != "remark"
            if holds:
                verdict.left_out[row[0]] = holds
            if doubt:
                verdict.questions.append((row, doubt))
        return verdict

    def _declared(self, above: RowsAbove, row: Line) -> str:
        """What its formulas say that it holds, or its label says and its numbers bear out."""
        formulas = {i for i in above.totals if (row[0], i) in self.aggregates}
        if all(is_blank(cell_at(row, i)) for i in above.totals):  # it sums up other columns
            formulas = {i for i in range(len(row[1])) if (row[0], i) in self.aggregates}
        if formulas and formulas >= above.figures(row).keys():
            return phrase("formula")
        name = above.name_in(row)
        return above.statistic_in(row, name.statistics, is_loose=True) if name else ""

    def _may_be_sample(self, above: RowsAbove, row: Line, below: Sequence[Line]) -> bool:
        """Max may be the last of the operators, and "average" a remark on sample S4."""
        name, likeness = above.name_in(row), above.likeness(row)
        if not name or self._declared(above, row) == "formula" or above.cannot_be_reading(row):
            return False
        is_clear = name.is_whole_label or Likeness.UNLIKE in likeness
        if is_clear and not name.may_be_a_name and Likeness.NEXT not in likeness:
            return False
        # Statistics that follow bear it out, unless they fit as well with this row among the data.
        with_it = above.plus(
            [row], {i: above.notation.column([cell_at(row, i)]).values for i in above.totals}
        )
        following = [other for other in below if self._declared(above, other)]
        has_both_extremes = [self._declared(above, own) for own in (row, *below)].count(
            "extreme"
        ) > 1
        return not has_both_extremes and all(self._declared(with_it, own) for own in following)

    def _doubt(self, above: RowsAbove, row: Line, below: Sequence[Line]) -> str:
        """Of a row that is kept."""
        if any((row[0], column) in self.aggregates for column in above.totals):
            return "has a formula over the rows above"
        name, is_alone = above.name_in(row), above.name_in(row, below) is not None
        holds = self._declared(above, row) if name and (is_alone or not name.may_be_a_name) else ""
        if holds := holds or _undeclared(above, row, below):
            return f"holds the {holds} of those above"
        # Of the levels low, medium and high, the second is "média" in Portuguese.
        if name and is_alone and above.count != 1 and "extreme" not in name.statistics:
            is_apart = above.cannot_be_reading(row) and Likeness.UNLIKE in above.likeness(row)
            if is_apart or (name.is_whole_label and not name.may_be_a_name):
                return "is labelled as a statistic, which it is not of the rows above"
        is_key = above.figures(row) and plain(row[1][0]).endswith(":")
        return (
            "looks like a remark"
            if is_key and Likeness.UNLIKE in above.likeness(row, below)
            else ""
        )


def _undeclared(above: RowsAbove, row: Line, below: Sequence[Line] = ()) -> str:
    """The mean or the sum, if a row that stands out holds it in every column that is read."""
    if not (roughly := above.statistic_in(row, MEAN_OR_SUM, is_loose=True)):
        return ""
    likeness, exactly = above.likeness(row, below), above.statistic_in(row, MEAN_OR_SUM, False)
    follows_gap = above.follows_gap(row) and likeness != {Likeness.REPEATED}
    is_set_off = Likeness.UNLIKE in likeness or follows_gap
    if above.cannot_be_reading(row):
        return roughly if is_set_off else exactly
    varies = any(above.totals[i].low < above.totals[i].high for i in above.figures(row))
    return exactly if is_set_off and varies else ""


def _goes_on(above: RowsAbove, row: Line) -> bool:
    """Whether a row after a summary is data, like the rows before it."""
    likeness = above.likeness(row)
    if above.name_in(row) or Likeness.UNLIKE in likeness:
        return False
    is_figure = above.cannot_be_reading(row) or above.statistic_in(row, None, is_loose=False)
    return bool(likeness) or not is_figure


def _is_remark(above: RowsAbove, row: Line, is_later: bool) -> bool:
    """Words that are set off, with nothing in the place of a reading."""
    cells = [cell for column in above.totals if not is_blank(cell := cell_at(row, column))]
    is_censored = any(
        could_be_data(cell) and re.match(r"[<>≤≥a-zA-Z]", plain(cell)) for cell in cells
    )
    if any(map(is_reading, cells)) or (is_censored and not is_later):
        return False
    if _reads_as_remark(above, row):
        return True
    likeness = above.likeness(row)
    if any(map(could_be_data, cells)) or (likeness and Likeness.UNLIKE not in likeness):
        return is_later and above.name_in(row) is not None
    return is_later or above.follows_gap(row) or (bool(likeness) and _is_sentence(row))


def _reads_as_remark(above: RowsAbove, row: Line) -> bool:
    """Beyond doubt: a rule, "Operator: AB", a sentence after a gap, or a mean of other columns."""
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
