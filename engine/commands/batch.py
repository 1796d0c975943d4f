"""The `engine batch` command."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import IO, TYPE_CHECKING, Annotated

import typer

from engine.commands import arguments, terminal
from engine.notation.numerals import DECIMAL_MARKS
from engine.support import files, limits
from engine.support.language.words import ENGLISH
from engine.support.problems import listing

if TYPE_CHECKING:
    from engine.compiler.model import Model
    from engine.compiler.overrides.reader import BatchReader
    from engine.documents.tables.reader import Choice

TableFormat = StrEnum("TableFormat", ["csv", "tsv", "xlsx", "jsonl"])
Mark = StrEnum("Mark", ["point", "comma"])
_LARGE_WORKBOOK = 100_000  # bytes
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
        str | None,
        typer.Option(
            metavar="NAME", help="The encoding of a text table. By default it is detected."
        ),
    ] = None,
    cells: Annotated[
        str | None,
        typer.Option(
            "--range", metavar="CELLS", help="Just these cells, as A4:D13, or rows, as 4:13."
        ),
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=LABEL", help="Only the rows with this label. Repeatable."),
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
    trial_count = arguments.read_trials(trials)
    labels = arguments.read_pairs(where or [], "--where", "COLUMN=LABEL")

    from engine.documents.tables.opening import open_table
    from engine.jobs.batch.read_ahead import read_on_second_core
    from engine.support.executors import available_cores

    cores = jobs or available_cores()
    wanted = [*labels, *labels.values()]
    with terminal.about(table), ExitStack() as stack:
        source = stack.enter_context(open_table(table, sheet, encoding, wanted))
        if source.sheet and cores > 1 and table.stat().st_size > _LARGE_WORKBOOK:
            # Starting here lets the workbook be read during the slow imports below.
            stack.enter_context(read_on_second_core(source))

        from engine.compiler.loading import load
        from engine.compiler.overrides.meanings import Headers
        from engine.compiler.overrides.reader import BatchReader
        from engine.evaluation.options import Options
        from engine.jobs.batch.cross_check import row_checker
        from engine.jobs.batch.rows import RowEvaluator, check_has_measurands
        from engine.jobs.batch.table import run_table
        from engine.jobs.fixing.attaching import offering_fixes, with_fixes

        with offering_fixes(spec):
            model = load(spec)
        check_has_measurands(model)
        choice = _choice(cells, labels, decimal)
        known = Headers(model.measurement, model.needs)
        reader = BatchReader(source, known, choice, bool(model.requirements))
        terminal.show_problems([*with_fixes(model.warnings, spec), *reader.warnings])
        _tell_columns(reader)
        with (
            _destination(output, [table, *model.digests]) as stream,
            row_checker(model, Options(is_checked, trial_count, seed, jobs), scheduler) as checker,
            terminal.progress("rows") as advance,
            terminal.about(table),
        ):
            evaluator = RowEvaluator(model, checker)
            is_terminal = not output and sys.stdout.isatty()
            summary = run_table(
                reader, evaluator, stream, chosen, is_terminal, lambda n: advance(n, None), cores
            )
    _tell_changes(reader, model)
    terminal.show_problems(summary.problems)
    written = f" Wrote {output}" if output else ""
    terminal.tell(f"Rows: {summary.rows}, with an error: {summary.failed}.{written}")
    if summary.failed or (strict and any((model.warnings, reader.warnings, summary.problems))):
        raise typer.Exit(1)


def _choice(cells: str | None, labels: dict[str, str], decimal: str | None) -> "Choice":
    from engine.documents.tables.labels import Label
    from engine.documents.tables.reader import Choice
    from engine.documents.tables.table_file import CellRange

    span = None if cells is None else CellRange.parse(cells)
    where = {name: Label(text) for name, text in labels.items()}
    return Choice(span, where, DECIMAL_MARKS.get(decimal or ""), in_spec=False)


def _tell_columns(reader: "BatchReader") -> None:
    source = reader.table.source
    if source.encoding and not source.encoding.name.startswith("utf-8"):
        terminal.tell(f"Read as {source.encoding_name}")
    used = [name for column, name in enumerate(reader.header) if column in reader.settings]
    terminal.tell(f"Columns used: {listing(used, most=50)}")
    if others := [name for name in reader.header if name and name not in used]:
        terminal.tell(f"Passed through: {listing(others, most=50)}")


def _tell_changes(reader: "BatchReader", model: "Model") -> None:
    from engine.evaluation.result.sentences import conversion_text, left_out_text

    applied = [item for setting in reader.settings.values() for item in setting.notes.conversions]
    for item in dict.fromkeys((*applied, *model.conversions)):
        terminal.tell(f"Converted for {item.quantity}: {conversion_text(item, ENGLISH)}")
    if reader.table.left_out:
        terminal.tell(f"Rows {left_out_text(reader.table.left_out, ENGLISH)}")


@contextmanager
def _destination(output: Path | None, sources: list[Path]) -> Iterator[IO[bytes]]:
    """Yield a stream whose content is delivered only if the whole batch is written.

    The content goes to the file `output`, or to standard output if no file is given.
    """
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
