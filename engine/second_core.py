"""Working on the next item in a second process, while the first is busy with the last.

Threads would not help where the work is on text, which holds the interpreter's lock.
"""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection, Pipe
from typing import TypeVar

Item = TypeVar("Item")
Sent = TypeVar("Sent")
Done = TypeVar("Done")

_ALONE = 2  # items; a short job is not worth a process


def worked(
    items: Iterable[Item],
    packed: Callable[[Item], Sent],
    work: Callable[[Sent], Done],
    may_fork: bool,
) -> Iterator[tuple[Item, Done]]:
    """Each item with `work(packed(item))`, in order. What the other fails, this one does."""
    rest = iter(items)
    is_safe = may_fork and sys.platform == "linux" and threading.active_count() == 1
    for item in islice(rest, _ALONE if is_safe else None):
        yield item, work(packed(item))
    if (held := next(rest, None)) is None:
        return
    ours, theirs = Pipe()
    child = None
    with suppress(OSError):
        child = os.fork()
    if child == 0:
        ours.close()
        _serve(theirs, work)
    theirs.close()

    def send(item: Item) -> None:
        with suppress(OSError):
            ours.send(packed(item))

    def result(item: Item) -> Done:
        with suppress(OSError, EOFError):
            return ours.recv()  # type: ignore[no-any-return]
        return work(packed(item))

    try:
        send(held)
        for item in rest:
            done = result(held)
            send(item)
            yield held, done
            held = item
        yield held, result(held)
    finally:
        ours.close()
        if child:
            os.waitpid(child, 0)


def _serve(connection: Connection, work: Callable[[Sent], Done]) -> None:
    """It ends when the pipe closes, and runs none of the parent's cleaning up."""
    try:
        while True:
            connection.send(work(connection.recv()))
    finally:
        os._exit(0)
