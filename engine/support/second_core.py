"""Working on the next item in a second process, while the first is busy with the last.

Threads would not help where the work is on text, which holds the interpreter's lock.
"""

import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import chain, islice
from multiprocessing.connection import Connection, Pipe
from typing import TypeVar

Item = TypeVar("Item")
Sent = TypeVar("Sent")
Done = TypeVar("Done")

_ALONE = 2  # items; a short job is not worth a process
_AHEAD = 16  # items


def worked(
    items: Iterable[Item],
    packed: Callable[[Item], Sent],
    work: Callable[[Sent], Done],
    may_fork: bool,
) -> Iterator[tuple[Item, Done]]:
    """Each item with `work(packed(item))`, in order.

    If the second process fails, the first does the work itself, and so raises any error.
    """
    rest = iter(items)
    for item in islice(rest, _ALONE if may_fork and _can_fork() else None):
        yield item, work(packed(item))
    if (held := next(rest, None)) is None:
        return

    def send(item: Item) -> None:
        with suppress(OSError):
            ours.send(packed(item))

    def result(item: Item) -> Done:
        with suppress(OSError, EOFError):
            return ours.recv()  # type: ignore[no-any-return]
        return work(packed(item))

    def serve(connection: Connection) -> None:
        while True:
            connection.send(work(connection.recv()))

    with _second_process(serve) as ours:
        send(held)
        for item in rest:
            done = result(held)
            send(item)
            yield held, done
            held = item
        yield held, result(held)


@contextmanager
def made_ahead(items: Iterator[Item]) -> Iterator[Iterator[Item]]:
    """The same items, which a second process starts to make at once, and keeps a few ahead with.

    If it fails, this process makes the rest itself, and so raises any error.
    """

    def serve(connection: Connection) -> None:
        with ThreadPoolExecutor(1) as sender:
            waiting = deque[Future[None]]()
            for found in chain(([item] for item in items), [[]]):
                waiting.append(sender.submit(connection.send_bytes, pickle.dumps(found)))
                if len(waiting) > _AHEAD:
                    waiting.popleft().result()

    def received(connection: Connection) -> Iterator[Item]:
        count = 0
        with suppress(OSError, EOFError):
            while found := connection.recv():
                count += 1
                yield found[0]
            return
        yield from islice(items, count, None)

    if _can_fork():
        with _second_process(serve) as ours:
            yield received(ours)
    else:
        yield items


def _can_fork() -> bool:
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def _second_process(serve: Callable[[Connection], None]) -> Iterator[Connection]:
    """If none can be started, the connection is simply closed."""
    ours, theirs = Pipe()
    child = None
    with suppress(OSError):
        child = os.fork()
    if child == 0:
        try:
            ours.close()
            serve(theirs)
        finally:
            os._exit(0)  # without the parent's cleaning up
    theirs.close()
    try:
        yield ours
    finally:
        ours.close()
        if child:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
