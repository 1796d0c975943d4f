"""A table of samples, CSV to CSV, as a whole process."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import measure
from benchmarks.method_one import write_spec


def rows(folder: Path) -> Iterator[measure.Row]:
    spec, ours, theirs = write_spec(folder), folder / "ours.csv", folder / "theirs.csv"
    small, large = _table(folder, 10**5), _table(folder, 10**6)
    command = [*measure.ENGINE, "batch", spec, "--output", ours]
    peer: measure.Command = [sys.executable, "-m", "benchmarks.gtc_loop", small, theirs]
    own, loop = measure.whole_processes([*command, small], peer, repeats=3)
    found = np.loadtxt(ours, delimiter=",", skiprows=1, usecols=(6, 7, 8))
    np.testing.assert_allclose(found, np.loadtxt(theirs, delimiter=",", usecols=(6, 7, 8)), 1e-9)
    yield measure.faster("batch, 1e5 rows", own, "a GTC loop", loop, 4)
    (_, low), (long, high) = (measure.seconds_and_mib([*command, t]) for t in (small, large))
    yield measure.scaling("batch, 1e6 rows", long, "1e5 rows", own, 10)
    yield (
        "batch, 1e6 rows, peak memory",
        f"{high:.0f} MiB",
        f"1e5 rows, {low:.0f} MiB",
        f"{high / low:.2f}× the memory",
        measure.goal("flat", high < 1.2 * low),
    )


def _table(folder: Path, count: int) -> Path:
    generator, path = np.random.default_rng(1), folder / f"{count}.csv"
    ranges = [(2.9, 3.1), (3, 8), (0.8, 0.98), (0.05, 0.1), (5, 15)]
    columns = [np.arange(count), *(generator.uniform(*limits, count) for limits in ranges)]
    header = "sample,m,V,rho,u(V),dof(V)"
    np.savetxt(
        path, np.transpose(columns), "S%d,%.4f,%.3f,%.4f,%.4f,%.0f", header=header, comments=""
    )
    return path
