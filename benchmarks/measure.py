"""Timing, and the rows of the table."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

Row = tuple[str, str, str, str, str]
Command = list[str | Path]

ENGINE: Command = [Path(sys.executable).with_name("engine")]


def medians(*jobs: Callable[[], object], repeats: int = 7) -> list[float]:
    """Seconds for each job, after one warm-up. They take turns, so drift touches all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(repeats + 1):
        for job, found in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            found.append(time.perf_counter() - start)
    return [statistics.median(found[1:]) for found in times]


def whole_processes(*commands: Command, repeats: int = 7) -> list[float]:
    return medians(*(partial(run, command) for command in commands), repeats=repeats)


def run(command: Command) -> None:
    subprocess.run(command, capture_output=True, check=True)


def seconds_and_mib(command: Command) -> tuple[float, float]:
    """Peak memory comes from a small go-between: a child of ours would count our own."""
    start = time.perf_counter()
    output = subprocess.run(
        [sys.executable, "-S", __file__, *command], capture_output=True, check=True
    )
    return time.perf_counter() - start, float(output.stdout)


def faster(job: str, ours: float, peer: str, theirs: float, target: float) -> Row:
    ratio = theirs / ours
    return (
        job,
        f"{ours:.2f} s",
        f"{peer}, {theirs:.2f} s",
        f"{ratio:.1f}× faster",
        goal(f"{target:g}×", ratio >= target),
    )


def scaling(job: str, large: float, base: str, small: float, most: float) -> Row:
    ratio = large / small
    return (
        job,
        f"{large:.2f} s",
        f"{base}, {small:.2f} s",
        f"{ratio:.1f}× the time",
        goal(f"at most {most:g}×", ratio <= most),
    )


def goal(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else 'MISSED'}"


if __name__ == "__main__":
    child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    print(usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
    sys.exit(bool(status))
