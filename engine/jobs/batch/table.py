"""Running a batch from a table to a stream, in chunks so that memory use does not grow."""

import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import IO

import numpy as np

from engine.compiler.overrides.reader import BatchReader, BatchRows
from engine.jobs.batch.rows import BatchResult, RowEvaluator
from engine.jobs.batch.writers import CsvWriter, JsonLinesWriter, OutputLayout, Writer
from engine.jobs.batch.xlsx_writer import XlsxWriter
from engine.support import limits
from engine.support.arrays import Array
from engine.support.problems import Location, Problem
from engine.support.second_core import worked

_ERRORS_SHOWN = 5
_Task = tuple[list[tuple[int, Array]], list[str | None]]


@dataclass
class Summary:
    rows: int = 0
    failed: int = 0
    problems: list[Problem] = field(default_factory=list)  # the first errors, and each warning


def run_table(
    reader: BatchReader,
    evaluator: RowEvaluator,
    stream: IO[bytes],
    format: str,
    is_terminal: bool,
    progress: Callable[[int], None],
    cores: int = 1,
) -> Summary:
    _keep_freed_memory()
    layout = OutputLayout.of(reader, evaluator.blank([]))
    if format == "xlsx":
        with tempfile.TemporaryFile() as sheet:
            return _run(reader, evaluator, XlsxWriter(stream, layout, sheet), progress, cores)
    if format == "jsonl":
        return _run(reader, evaluator, JsonLinesWriter(stream, layout), progress, cores)
    writer = CsvWriter(stream, layout, "\t" if format == "tsv" else None, is_terminal)
    return _run(reader, evaluator, writer, progress, cores)


def _keep_freed_memory() -> None:
    """Spares each chunk from getting its memory anew, which takes a fifth of a batch's time.

    Once glibc has freed one large block, it keeps twice as much for use again (mallopt(3)).
    """
    np.empty(16 * limits.MIB, np.uint8)


def _run(
    reader: BatchReader,
    evaluator: RowEvaluator,
    writer: Writer,
    progress: Callable[[int], None],
    cores: int,
) -> Summary:
    summary = Summary()
    warned: Counter[str] = Counter()
    examples: dict[str, Problem] = {}
    settings = list(reader.settings.values())

    def packed(chunk: BatchRows) -> _Task:
        columns = [(settings.index(key), numbers) for key, numbers in chunk.columns.items()]
        return columns, chunk.errors

    def evaluate(task: _Task) -> tuple[BatchResult, dict[str, Problem]]:
        columns = {settings[index]: numbers for index, numbers in task[0]}
        return evaluator.evaluate(columns, task[1], summary.rows, progress), evaluator.examples

    chunks = reader.chunks()
    may_fork = cores > 1 and not evaluator.checker
    for chunk, (result, seen) in worked(chunks, packed, evaluate, may_fork):
        examples = seen | examples
        writer.write(chunk, result)
        if any(result.errors):
            for line, error in zip(chunk.lines, result.errors, strict=True):
                if not error:
                    continue
                summary.failed += 1
                if summary.failed <= _ERRORS_SHOWN:
                    fix = "correct the row; the output's last column has every row's reason"
                    summary.problems.append(
                        Location(reader.table.source.file, line).error("bad-row", error, fix)
                    )
        warned.update(code for codes in filter(None, result.warnings) for code in codes)
        summary.rows += len(chunk.lines)
        progress(summary.rows)
    writer.close()
    summary.problems += reader.questions()
    for code, count in warned.items():
        example = examples[code]
        message = f"in {count} of {summary.rows} rows (see the 'warnings' column), such as: "
        message += example.message
        summary.problems.append(replace(example, message=message))
    return summary
