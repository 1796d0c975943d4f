"""A batch from a table to a stream, in chunks, so that memory stays flat."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import IO

from engine.batch.rows import RowEvaluator
from engine.batch.writers import CsvWriter, JsonLinesWriter, OutputLayout, Writer, XlsxWriter
from engine.headers.reader import BatchReader
from engine.problems import Location, Problem

_ERRORS_SHOWN = 5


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
) -> Summary:
    layout, summary = OutputLayout.of(reader, evaluator.blank([])), Summary()
    writer: Writer
    if format in ("csv", "tsv"):
        writer = CsvWriter(stream, layout, "\t" if format == "tsv" else None, is_terminal)
    else:
        writer = (XlsxWriter if format == "xlsx" else JsonLinesWriter)(stream, layout)
    warned: Counter[str] = Counter()
    for chunk in reader.chunks(evaluator.chunk_rows):
        result = evaluator.evaluate(chunk.columns, chunk.errors, summary.rows, progress)
        writer.write(chunk, result)
        for line, error in zip(chunk.lines, result.errors, strict=True):
            if error:
                summary.failed += 1
                if summary.failed <= _ERRORS_SHOWN:
                    fix = "correct the row; the output's last column has every row's reason"
                    summary.problems.append(
                        Location(reader.table.file, line).error("bad-row", error, fix)
                    )
        warned.update(code for codes in result.warnings for code in codes)
        summary.rows += len(chunk.lines)
        progress(summary.rows)
    writer.close()
    summary.problems += reader.questions()
    for code, count in warned.items():
        example = evaluator.examples[code]
        message = f"in {count} of {summary.rows} rows (see the 'warnings' column), such as: "
        message += example.message
        summary.problems.append(replace(example, message=message))
    return summary
