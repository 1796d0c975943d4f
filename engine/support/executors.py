"""Runs tasks on threads or on a cluster, and gives their results in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


def in_order(
    executor: Executor,
    tasks: Iterable[Callable[[], T]],
    ahead: int,
    watch: Callable[[], None] | None = None,
) -> Iterator[T]:
    """The tasks' results, in order.

    Unlike `Executor.map`, this submits only `ahead` tasks beyond the one whose result is awaited.

    `watch` is called for each second of waiting.
    """
    pending: deque[Future[T]] = deque()

    def first() -> T:
        while watch and not wait([pending[0]], timeout=1).done:
            watch()
        return pending.popleft().result()

    for task in tasks:
        pending.append(executor.submit(task))
        if len(pending) > ahead:
            yield first()
    while pending:
        yield first()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def threads(count: int) -> Iterator[Executor]:
    """A pool of threads. Threads pay because NumPy releases the interpreter's lock."""
    pool = ThreadPoolExecutor(count)
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
