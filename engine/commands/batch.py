"""engine batch"""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import IO, Annotated

import typer

from engine import files, limits
from engine.commands import arguments, terminal
from engine.decoding import encoding_name
from engine.language.words import ENGLISH
from engine.numerals import DECIMAL_MARKS
from engine.problems import listing

TableFormat = StrEnum("TableFormat", ["csv", "tsv", "xlsx", "jsonl"])
Mark = StrEnum("Mark", ["point", "comma"])
_SUFFIXES = {".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx", ".jsonl": "jsonl", ".ndjson": "jsonl"}


def batch(
    spec: arguments.Spec,
    table: Annotated[
        Path, typer.Argument(help="A text table or a workbook, with a row for each sample.")
    ],
    output: arguments.Output = None,
    format: Annotated[
        TableFormat | None,
        typer.Option(case_sensitive=False, help="CSV, unless --output says otherwise."),
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The workbook's sheet to read.")
    ] = None,
    decimal: Annotated[
        Mark | None, typer.Option(help="The table's decimal mark, where its numbers leave a doubt.")
    ] = None,
    monte_carlo: Annotated[
        bool, typer.Option("--monte-carlo", help="Cross-check each row.")
    ] = False,
    trials: arguments.Trials = None,
    seed: arguments.Seed = None,
    jobs: arguments.Jobs = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Run the cross-checks on this Dask cluster."),
    ] = None,
    strict: arguments.Strict = False,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of a text table; by default it is detected.")
    ] = None,
) -> None:
    """Evaluate a spec once for each row of a table.

    A column named after an input or a constant sets its value. u(NAME), dof(NAME) and
    u(NAME.COMPONENT) set those, and NAME_1, NAME_2, ... give readings. Other columns pass through.

    \b
    Example:
      engine batch model.yaml samples.csv --output results.xlsx
    """
    chosen = arguments.choose_format(format, output, _SUFFIXES)
    is_checked = monte_carlo or trials is not None or seed is not None
    if scheduler is not None and not is_checked:
        raise typer.BadParameter(
            "only the cross-check runs on a cluster: add --monte-carlo", param_hint="--scheduler"
        )
    count = arguments.read_trials(trials)

    from engine.batch.cross_check import row_checker
    from engine.batch.rows import RowEvaluator, check_has_measurands
    from engine.batch.table import run_table
    from engine.building.loader import load
    from engine.evaluation.options import Options
    from engine.executors import available_cores
    from engine.headers.head import read_head
    from engine.headers.meanings import Headers
    from engine.headers.reader import BatchReader
    from engine.result.statements import conversion_text, left_out_text
    from engine.tables.opening import open_table

    model = load(spec)
    check_has_measurands(model)
    with terminal.about(table), open_table(table, sheet, encoding) as opened:
        head = read_head(opened, Headers(model.measurement), bool(model.requirements))
        reader = BatchReader(opened, head, DECIMAL_MARKS.get(decimal or ""))
        terminal.show_problems([*model.warnings, *head.warnings])
        if opened.encoding and not opened.encoding.name.startswith("utf-8"):
            terminal.tell(f"Read as {encoding_name(opened.encoding.name)}")
        used = [name for column, name in enumerate(reader.header) if column in reader.settings]
        others = [name for name in reader.header if name and name not in used]
        terminal.tell(f"Columns used: {listing(used, most=50)}")
        if others:
            terminal.tell(f"Passed through: {listing(others, most=50)}")
        with (
            _destination(output, [table, *model.digests]) as stream,
            row_checker(model, Options(is_checked, count, seed, jobs), scheduler) as checker,
            terminal.progress("rows") as advance,
            terminal.about(table),
        ):
            evaluator = RowEvaluator(model, checker)
            is_terminal = not output and sys.stdout.isatty()
            summary = run_table(
                reader,
                evaluator,
                stream,
                chosen,
                is_terminal,
                lambda rows: advance(rows, None),
                jobs or available_cores(),
            )
    applied = [item for setting in reader.settings.values() for item in setting.notes.conversions]
    for item in dict.fromkeys((*applied, *model.conversions)):
        terminal.tell(f"Converted for {item.quantity}: {conversion_text(item, ENGLISH)}")
    if reader.left_out:
        terminal.tell(f"Rows {left_out_text(reader.left_out, ENGLISH)}")
    terminal.show_problems(summary.problems)
    written = f" Wrote {output}" if output else ""
    terminal.tell(f"Rows: {summary.rows}, with an error: {summary.failed}.{written}")
    if summary.failed or (strict and any((model.warnings, head.warnings, summary.problems))):
        raise typer.Exit(1)


@contextmanager
def _destination(output: Path | None, sources: list[Path]) -> Iterator[IO[bytes]]:
    """Nothing arrives, in a file or on standard output, unless all of it does."""
    if output:
        with (
            terminal.about(output),
            files.written_atomically(output, sources) as scratch,
            scratch.open("wb") as file,
        ):
            yield file
        return
    with tempfile.SpooledTemporaryFile(16 * limits.MIB) as spool:
        yield spool
        spool.seek(0)
        while part := spool.read(limits.MIB):
            terminal.emit(part)
