"""The program's entry. A command imports the mathematics only when it runs."""

import atexit
import gc
import io
import os
import signal
import sys
from typing import Annotated

import typer

from engine.commands import batch, diff, evaluate, init, models, schema, selftest, validate
from engine.commands.terminal import show_problems, tell
from engine.problems import SpecError
from engine.version import __version__

_INTERRUPTED, _OWN_FAULT = 130, 70

app = typer.Typer(
    name="engine",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    evaluate.evaluate,
    validate.validate,
    batch.batch,
    diff.diff,
    init.init,
    models.models,
    schema.schema,
    selftest.selftest,
):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"engine {__version__}")
        raise typer.Exit


@app.callback()
def _engine(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Measurement uncertainty by the GUM and Monte Carlo, from a YAML spec.

    \b
    Example:
      engine init
      engine evaluate model.yaml
    """


class _Terminated(BaseException):
    """Unwinds the program, so that no part file is left."""


def _terminate(*_: object) -> None:
    raise _Terminated


def main() -> None:
    # Our matrices are small; a BLAS with threads of its own only starts slower and fights ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects that live to the end; searching them for garbage is wasted time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    signal.signal(signal.SIGTERM, _terminate)
    try:
        app(prog_name="engine")
    except SpecError as error:
        show_problems(error.problems)
        sys.exit(1)
    except _Terminated:
        os._exit(128 + signal.SIGTERM)
    except (KeyboardInterrupt, SystemExit) as stop:
        if isinstance(stop, SystemExit) and stop.code != _INTERRUPTED:
            raise
        tell("Interrupted.")
        os._exit(_INTERRUPTED)  # without waiting for threads that are still drawing
    except Exception as error:
        if os.environ.get("ENGINE_DEBUG"):
            raise
        tell(f"engine: internal fault, not caused by your spec: {type(error).__name__}: {error}")
        tell("Please report it with the spec. ENGINE_DEBUG=1 shows where it happened.")
        sys.exit(_OWN_FAULT)
