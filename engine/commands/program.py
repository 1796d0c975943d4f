"""The program's entry point.

To keep the start quick, a command imports the numerical libraries only when it runs.
"""

import atexit
import errno
import gc
import io
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from engine.commands import batch, diff, evaluate, init, models, schema, selftest, validate
from engine.commands.terminal import show_problems, tell
from engine.support import files
from engine.support.problems import Location, SpecError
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
    """Raised on SIGTERM or SIGHUP to unwind the program, so that no half-written file is left."""


def _terminate(number: int, frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # a second signal must not interrupt the clean-up
    raise _Terminated(number)


def _catch_signals() -> None:
    """Handle SIGTERM and SIGHUP, unless the signal is missing or already ignored.

    Windows has no SIGHUP, and under `nohup` SIGHUP must stay ignored.
    """
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _terminate)


def _is_disk_full(error: OSError) -> bool:
    """Return whether the error means that the disk is full.

    If `tempfile` cannot write in any folder, it reports that no folder is usable.
    """
    return error.errno in files.NO_ROOM or "No usable temporary directory" in str(error)


def _leave_full_disk(error: OSError) -> NoReturn:
    full = OSError(errno.ENOSPC, error.strerror)
    show_problems([files.unwritable("the output", full).at(Location("engine"))])
    # Streams that are still open would fail again when Python flushes them at exit.
    sys.unraisablehook = lambda _: None
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(1)


def main() -> None:
    # The matrices are small, so BLAS threads would only slow the start and compete with our own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects that live to the end; searching them for garbage is wasted time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    _catch_signals()
    try:
        app(prog_name="engine")
    except SpecError as error:
        show_problems(error.problems)
        sys.exit(1)
    except _Terminated as stop:
        files.remove_part_files()
        os._exit(128 + stop.args[0])
    except (KeyboardInterrupt, SystemExit) as stop:
        if isinstance(stop, SystemExit) and stop.code != _INTERRUPTED:
            raise
        files.remove_part_files()
        tell("Interrupted.")
        os._exit(_INTERRUPTED)  # this does not wait for Monte Carlo threads that still run
    except Exception as error:
        if isinstance(error, OSError) and _is_disk_full(error):
            _leave_full_disk(error)
        if os.environ.get("ENGINE_DEBUG"):
            raise
        tell(f"engine: internal fault, not caused by your spec: {type(error).__name__}: {error}")
        tell("Please report it with the spec. ENGINE_DEBUG=1 shows where it happened.")
        sys.exit(_OWN_FAULT)
