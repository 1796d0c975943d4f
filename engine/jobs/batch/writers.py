"""A batch's output, streamed as CSV or JSON Lines."""

import csv
import io
import json
import math
import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import IO, Any, Protocol

import numpy as np

from engine.compiler.overrides.reader import BatchReader, BatchRows
from engine.documents.tables.cells import Cell, Formatted
from engine.jobs.batch.rows import BatchResult
from engine.support.problems import printable
from engine.support.safe_text import as_csv_text, as_csv_texts, float_rows, float_texts

Cells = Sequence[Any] | np.ndarray[Any, Any]


def result_columns(result: BatchResult) -> Iterator[tuple[str, Cells]]:
    for name, item in result.measurands.items():
        yield name, item.value
        if item.unit:
            yield f"unit({name})", [item.unit] * len(result.errors)
        yield from (
            (f"{key}({name})", getattr(item, key)) for key in ("u", "dof", "k", "U", "largest")
        )
        if item.decision is not None:
            yield f"decision({name})", item.decision
        if item.monte_carlo:
            for key in ("mean", "u", "low", "high", "verdict"):
                yield f"mc_{key}({name})", getattr(item.monte_carlo, key)
        if item.detection is not None and item.detection_limit is not None:
            yield f"detection({name})", item.detection
            yield f"detection_limit({name})", item.detection_limit
    warnings, error = (
        f"{key} (row)" if key in result.measurands else key for key in ("warnings", "error")
    )
    empty = [""] * len(result.errors)
    yield warnings, list(map(" ".join, result.warnings)) if any(result.warnings) else empty
    yield error, [reason or "" for reason in result.errors] if any(result.errors) else empty


@dataclass(frozen=True)
class OutputLayout:
    """The output's columns: the table's own, then the counts of readings, then the results."""

    reader: BatchReader
    names: list[str]
    readings: list[list[int]]  # for each input with readings, the columns that hold them

    @staticmethod
    def of(reader: BatchReader, blank: BatchResult) -> "OutputLayout":
        readings: dict[str, list[int]] = {}
        for index, setting in reader.settings.items():
            if setting.kind == "reading":
                readings.setdefault(f"n({setting.variable.name})", []).append(index)
        added = [*readings, *(name for name, _ in result_columns(blank))]
        names, taken = [], set(added)
        for name in reader.header:
            while name in taken:
                name += " (input)"
            names.append(name)
            taken.add(name)
        return OutputLayout(reader, names + added, list(readings.values()))

    def added(self, chunk: BatchRows, result: BatchResult) -> list[Cells]:
        counts = []
        for indices in self.readings:
            readings = [chunk.columns[self.reader.settings[i]] for i in indices]
            counts.append(np.isfinite(readings).sum(0).tolist())
        return [*counts, *(column for _, column in result_columns(result))]

    def typed_rows(self, chunk: BatchRows, result: BatchResult) -> Iterator[tuple[Any, ...]]:
        """Return the output's rows, with numbers as numbers and None for a missing result."""
        table_columns: list[Sequence[Any]] = list(chunk.cells)
        for index, numbers in chunk.numbers.items():
            pairs = zip(numbers.tolist(), table_columns[index], strict=True)
            table_columns[index] = [
                number if math.isfinite(number) else _as_shown(cell) for number, cell in pairs
            ]
        added = [c.tolist() if isinstance(c, np.ndarray) else c for c in self.added(chunk, result)]
        added_columns = ([None if v == "" or v != v else v for v in column] for column in added)
        return zip(*table_columns, *added_columns, strict=True)


def _as_shown(cell: Cell) -> Cell:
    return str(cell) if isinstance(cell, Formatted) else cell


class Writer(Protocol):
    def write(self, chunk: BatchRows, result: BatchResult) -> None: ...

    def close(self) -> None: ...


class CsvWriter:
    """Writes CSV with the input's decimal mark and, unless another is given, its separator."""

    def __init__(
        self, stream: IO[bytes], layout: OutputLayout, delimiter: str | None, is_terminal: bool
    ) -> None:
        reader = layout.reader
        self._stream, self._layout, self._is_terminal = stream, layout, is_terminal
        self._mark = reader.table.notation.mark
        self._delimiter = (
            delimiter or reader.table.source.delimiter or ("," if self._mark == "." else ";")
        )
        if (
            reader.table.source.encoding
            and reader.table.source.encoding.name != "utf-8"
            and not is_terminal
        ):
            # Without a byte order mark, Excel would read the file in its local code page.
            stream.write("\ufeff".encode())
        self._emit([self._texts([name]) for name in layout.names])

    def write(self, chunk: BatchRows, result: BatchResult) -> None:
        added = self._layout.added(chunk, result)
        table_columns: list[Any] = [
            c if i in chunk.ordinary else self._texts(c) for i, c in enumerate(chunk.cells)
        ]
        runs = list(self._runs(added))
        words = [c for i, c in enumerate(table_columns) if i not in chunk.ordinary]
        words += [texts for is_float, texts in runs if not is_float]
        if self._needs_quotes(words):
            self._emit([*table_columns, *map(self._texts, added)])
            return
        is_as_read = self._delimiter == self._layout.reader.table.source.delimiter and all(
            map(operator.is_, table_columns, chunk.cells)
        )
        if chunk.texts and is_as_read:
            table_columns = [chunk.texts]
        rows = zip(*table_columns, *(texts for _, texts in runs), strict=True)
        text = "\n".join(map(self._delimiter.join, rows)) + "\n"
        self._stream.write(text.encode(errors="replace"))

    def close(self) -> None:
        self._stream.flush()

    def _texts(self, column: Cells) -> Sequence[str]:
        if _is_float(column):
            numbers = float_texts(np.asarray(column))
            return (
                numbers if self._mark == "." else "\n".join(numbers).replace(".", ",").split("\n")
            )
        items = column.tolist() if isinstance(column, np.ndarray) else column
        try:
            texts = as_csv_texts(items)
        except TypeError:  # a workbook's cells are not all text
            if set(map(type, items)) == {float}:
                lines = "\n".join(self._texts(np.array(items))) + "\n"
                return lines.replace(f"{self._mark}0\n", "\n").split("\n")[:-1]
            texts = [self._text(cell) for cell in items]
        return [printable(text) for text in texts] if self._is_terminal else texts

    def _text(self, cell: Cell) -> str:
        if isinstance(cell, Formatted):
            return as_csv_text(re.sub(r"(?<=[0-9])\.(?=[0-9])", self._mark, str(cell)))
        if isinstance(cell, float):
            return repr(cell).removesuffix(".0").replace(".", self._mark)
        return as_csv_text(str(cell))

    def _runs(self, columns: list[Cells]) -> Iterator[tuple[bool, Sequence[str]]]:
        """Yield the texts of each column, after a flag that says whether they are all floats.

        Neighbouring columns of finite floats are joined and yielded as one, which is faster.
        """
        for is_float, run in groupby(columns, lambda c: _is_float(c) and np.isfinite(c).all()):
            if is_float:
                yield True, float_rows(np.column_stack(list(run)), self._delimiter, self._mark)
            else:
                yield from ((False, self._texts(column)) for column in run)

    def _needs_quotes(self, words: list[Sequence[str]]) -> bool:
        """Return whether any cell may need quotes.

        With a usual separator numbers never do, so only the text columns `words` are searched.
        """
        if self._delimiter not in set(",;\t| ") - {self._mark}:
            return True
        text = "".join(map("".join, words))
        return any(sign in text for sign in f'{self._delimiter}"\r\n')

    def _emit(self, columns: list[Sequence[str]]) -> None:
        buffer = io.StringIO()
        # Before Python 3.13 the writer quotes only the line ends that it would write itself.
        has_return = any("\r" in "\0".join(column).replace("\r\n", "") for column in columns)
        quoting: Any = csv.QUOTE_ALL if has_return else csv.QUOTE_MINIMAL
        writer = csv.writer(buffer, delimiter=self._delimiter, lineterminator="\n", quoting=quoting)
        writer.writerows(zip(*columns, strict=True))
        self._stream.write(buffer.getvalue().encode(errors="replace"))


def _is_float(column: Cells) -> bool:
    return isinstance(column, np.ndarray) and column.dtype == float


class JsonLinesWriter:
    def __init__(self, stream: IO[bytes], layout: OutputLayout) -> None:
        self._stream, self._layout = stream, layout

    def write(self, chunk: BatchRows, result: BatchResult) -> None:
        for row in self._layout.typed_rows(chunk, result):
            finite = (None if isinstance(v, float) and not math.isfinite(v) else v for v in row)
            record = dict(zip(self._layout.names, finite, strict=True))
            self._stream.write(json.dumps(record, default=str, allow_nan=False).encode() + b"\n")

    def close(self) -> None:
        self._stream.flush()
