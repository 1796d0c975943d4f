"""Writing results to standard output, and problems and progress to standard error."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

from engine.reports import fixes
from engine.support import files
from engine.support.fixes import Fix
from engine.support.problems import Location, Problem, SpecError, listing, located, printable

_WIDEST_SOURCE = 110
_PATIENCE = 0.5  # seconds before a progress bar appears


def emit(data: bytes) -> None:
    try:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise SpecError([files.unwritable("it", error).at(Location("standard output"))]) from None


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def show_problems(problems: Iterable[Problem]) -> None:
    has_colour = sys.stderr.isatty() and not os.environ.get("NO_COLOR") and os.name != "nt"
    for problem in problems:
        headline, tag = str(problem), f"{problem.severity}[{problem.code}]"
        if has_colour:
            colour = 31 if problem.severity == "error" else 33
            headline = headline.replace(tag, f"\x1b[1;{colour}m{tag}\x1b[0m", 1)
        lines = [f"  fix: {problem.fix}", *fixes.as_lines(problem), ""]
        print(headline, *_excerpt(problem), *map(printable, lines), sep="\n", file=sys.stderr)


def is_interactive() -> bool:
    return bool(sys.stdin and sys.stdin.isatty()) and sys.stderr.isatty()


def choose_fix(problem: Problem) -> Fix | None:
    """Shows the problem, and asks which of its fixes is meant. There is no default."""
    show_problems([problem])
    numbers = {str(number): fix for number, fix in enumerate(problem.fixes, 1)}
    while True:
        question = f"Type {listing(numbers, 'or')} to apply that fix, or Enter to leave it: "
        print(question, end="", file=sys.stderr, flush=True)
        answer = sys.stdin.readline().strip()
        if not answer or answer in numbers:
            tell("")
            return numbers.get(answer)


def _excerpt(problem: Problem) -> list[str]:
    """Return the problem's source line, and a line with a caret if the column is known.

    A long source line is cut down to the part around the caret.
    """
    if not problem.source:
        return []
    source, at = problem.source.replace("\t", " "), (problem.column or 1) - 1
    start = max(0, min(at - _WIDEST_SOURCE // 2, len(source) - _WIDEST_SOURCE))
    end = start + _WIDEST_SOURCE
    before = ("…" if start else "") + printable(source[start:at])
    line = before + printable(source[at:end])
    if end < len(source):
        line += "…"
    number = str(problem.line or "")
    caret = [f"  {' ' * len(number)} | {' ' * len(before)}^"] if problem.column else []
    return [f"  {number} | {line}", *caret]


def about(file: object) -> AbstractContextManager[None]:
    return located(Location(str(file)))


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int | None], None]]:
    """Yield a function that takes the count done and the total, and updates a progress bar.

    The bar appears only on a terminal, and only once the work has proved slow.
    """
    start, is_terminal = time.monotonic(), sys.stderr.isatty()
    with ExitStack() as stack:
        shown: list[Callable[[int, int | None], None]] = []

        def advance(done: int, total: int | None) -> None:
            if is_terminal and time.monotonic() - start > _PATIENCE:
                if not shown:
                    shown.append(stack.enter_context(_bar(label)))
                shown[0](done, total)

        yield advance


@contextmanager
def _bar(label: str) -> Iterator[Callable[[int, int | None], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeRemainingColumn

    columns = (BarColumn(), f"{{task.completed:,}} {label}", TimeRemainingColumn())
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def deliver(data: bytes, output: Path | None, sources: Iterable[Path] = ()) -> None:
    """Write the data to the file `output`, or to standard output if no file is given.

    An output file that is one of the `sources` is refused.
    """
    if output is None:
        emit(data)
        return
    with about(output), files.written_atomically(output, sources) as scratch:
        scratch.write_bytes(data)
    tell(f"Wrote {output}")
