"""Works on the next item in a second process, while the first is busy with the previous item.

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

_ITEMS_BEFORE_FORK = 2  # A short job is not worth a process, so this many items come first.
_ITEMS_AHEAD = 16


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
    for item in islice(rest, _ITEMS_BEFORE_FORK if may_fork and _can_fork() else None):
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
    """The same items, made by a second process that starts at once and keeps a few ahead.

    If the second process fails, this one makes the rest itself, and so raises any error.
    """

    def serve(connection: Connection) -> None:
        with ThreadPoolExecutor(1) as sender:
            waiting = deque[Future[None]]()
            for found in chain(([item] for item in items), [[]]):
                waiting.append(sender.submit(connection.send_bytes, pickle.dumps(found)))
                if len(waiting) > _ITEMS_AHEAD:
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
    """A connection to a second process that runs `serve`.

    If no process can be started, the far end of the connection is simply closed.
    """
    ours, theirs = Pipe()
    child = None
    with suppress(OSError):
        child = os.fork()
    if child == 0:
        try:
            ours.close()
            serve(theirs)
        finally:
            os._exit(0)  # This skips the cleaning up that belongs to the parent.
    theirs.close()
    try:
        yield ours
    finally:
        ours.close()
        if child:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
