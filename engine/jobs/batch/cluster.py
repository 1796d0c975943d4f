"""A Dask cluster as an executor."""

import logging
import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from typing import Any

from engine.support.problems import Location, SpecError
from engine.version import __version__

_CONNECT_SECONDS = 3
_WORKER_SECONDS = 15


@contextmanager
def cluster_executor(address: str) -> Iterator[tuple[Executor, Callable[[], None]]]:
    """Yield an executor for the cluster, and a function to call while waiting for results.

    That function raises an error once the cluster has been without workers for too long.
    """

    def failure(message: str, fix: str) -> SpecError:
        return Location("--scheduler").failure("no-cluster", message, fix)

    try:
        import distributed
        from distributed.comm.core import CommClosedError
    except ImportError:
        raise failure(
            "Dask is not installed", 'install the extra: pip install ".[cluster]"'
        ) from None
    for name in ("distributed", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # these libraries would log tracebacks
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        fix = "start one with 'dask scheduler', and give the address that it prints"
        raise failure(f"no Dask scheduler answers at {address}", fix) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise failure(
                "the scheduler has no workers", f"start one: dask worker {address}"
            ) from None
        # The lambda uses only built-ins, so that it runs even on a worker that lacks this package.
        versions = client.run(lambda: __import__("engine").__version__, on_error="return")
        if any(
            version != __version__ and not isinstance(version, OSError)
            for version in versions.values()
        ):
            message = f"a worker does not have gum-engine {__version__}"
            raise failure(message, "install the same version on every worker")
        lost_at = math.inf

        def watch() -> None:
            nonlocal lost_at
            lost_at = math.inf if client.nthreads() else min(lost_at, time.monotonic())
            if time.monotonic() - lost_at > _WORKER_SECONDS:
                message = f"the cluster has had no worker for {_WORKER_SECONDS} s"
                raise failure(message, f"start one with 'dask worker {address}', and run it again")

        try:
            yield client.get_executor(pure=False), watch
        except (CancelledError, distributed.KilledWorker, CommClosedError, ConnectionError):
            message = "the cluster was lost, or its workers kept dying, before the batch was done"
            raise failure(message, "check the cluster and run it again") from None
