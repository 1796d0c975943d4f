"""The `engine selftest` command."""

from enum import StrEnum
from typing import Annotated

import typer

from engine.commands import arguments, terminal
from engine.support import files

RecordFormat = StrEnum("RecordFormat", ["text", "markdown", "html", "json"])
_SUFFIXES = {".txt": "text", ".md": "markdown", ".html": "html", ".json": "json"}


def selftest(
    output: arguments.Output = None,
    format: Annotated[
        RecordFormat | None,
        typer.Option(case_sensitive=False, help="Text, unless --output says otherwise."),
    ] = None,
) -> None:
    """Run the published examples on this installation, and write a dated record.

    \b
    Example:
      engine selftest --output validation.html
    """
    chosen = arguments.choose_format(format, output, _SUFFIXES)
    if output:
        with terminal.about(output):
            files.check_writable(output, [])

    from engine.jobs.selftest.published import publications
    from engine.jobs.selftest.running import run_all
    from engine.reports.selftest import conclusion, render

    with terminal.progress("examples") as advance:
        record = run_all(publications(), advance)
    terminal.deliver(render(record, chosen), output)
    terminal.tell(conclusion(record))
    if not record.has_passed:
        raise typer.Exit(1)
