"""A Dask cluster as an executor."""

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from typing import Any

from engine.problems import Location, SpecError
from engine.version import __version__

_CONNECT_SECONDS = 3
_WORKER_SECONDS = 15


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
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
        logging.getLogger(name).setLevel(logging.CRITICAL)  # they log tracebacks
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
        # An expression of built-ins runs on a worker that lacks this package too.
        versions = client.run(lambda: __import__("engine").__version__, on_error="return")
        if any(
            version != __version__ and not isinstance(version, OSError)
            for version in versions.values()
        ):
            message = f"a worker does not have gum-engine {__version__}"
            raise failure(message, "install the same version on every worker")
        try:
            yield client.get_executor(pure=False)
        except (CancelledError, distributed.KilledWorker, CommClosedError, ConnectionError):
            message = "the cluster was lost, or its workers kept dying, before the batch was done"
            raise failure(message, "check the cluster and run it again") from None
