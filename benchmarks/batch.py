"""A table of samples, CSV to CSV, as a whole process."""

import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
import openpyxl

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
    (_, low), (first, high) = (measure.seconds_and_mib([*command, t]) for t in (small, large))
    slow, _ = measure.seconds_and_mib([*peer[:-2], large, theirs])
    long = median([first, *(measure.seconds_and_mib([*command, large])[0] for _ in range(2))])
    yield measure.scaling("batch, 1e6 rows", long, "1e5 rows", own, 10)
    yield measure.faster("batch, 1e6 rows", long, "a GTC loop", slow, 20)
    yield (
        "batch, 1e6 rows, peak memory",
        f"{high:.0f} MiB",
        f"1e5 rows, {low:.0f} MiB",
        f"{high / low:.2f}× the memory",
        measure.goal("flat", high < 1.2 * low),
    )


def format_rows(folder: Path) -> Iterator[measure.Row]:
    command, table = [*measure.ENGINE, "batch", write_spec(folder)], _table(folder, 10**5)
    book = openpyxl.Workbook()
    sheet, (header, *lines) = book.worksheets[0], table.read_text().splitlines()
    sheet.append(header.split(","))
    for label, *numbers in (line.split(",") for line in lines):
        sheet.append([label, *map(float, numbers)])
    book.save(folder / "in.xlsx")
    pairs = ((table, "o.csv"), (table, "o.xlsx"), (folder / "in.xlsx", "o.csv"))
    plain, written, read = measure.whole_processes(
        *([*command, source, "--output", folder / name] for source, name in pairs), repeats=3
    )
    yield measure.scaling("batch, 1e5 rows to XLSX", written, "CSV", plain, 5)
    yield measure.scaling("batch, 1e5 rows from XLSX", read, "CSV", plain, 2)


def risk_rows(folder: Path) -> Iterator[measure.Row]:
    values, commands = np.random.default_rng(1).uniform(8, 12, 2000), []
    np.savetxt(table := folder / "x.csv", values, header="x", comments="")
    for name, band in (
        ("risk", ", consumer_risk: 0.002, process: {mean: 10, sd: 1}"),
        ("plain", ""),
    ):
        rule = f"{{lower: 8, upper: 12, rule: guarded-acceptance{band}}}"
        spec = folder / f"{name}.yaml"
        spec.write_text(
            f"measurands: {{y: {{equation: x, conformity: {rule}}}}}\ninputs: "
            f"{{x: {{value: 10, u: 2 %}}}}"
        )
        commands.append([*measure.ENGINE, "batch", spec, table])
    risk, plain = measure.whole_processes(*commands, repeats=3)
    yield measure.scaling("2,000 rows with `consumer_risk`", risk, "a plain band", plain, 3)


def _table(folder: Path, count: int) -> Path:
    generator, path = np.random.default_rng(1), folder / f"{count}.csv"
    ranges = [(2.9, 3.1), (3, 8), (0.8, 0.98), (0.05, 0.1), (5, 15)]
    columns = [np.arange(count), *(generator.uniform(*limits, count) for limits in ranges)]
    header = "sample,m,V,rho,u(V),dof(V)"
    np.savetxt(
        path, np.transpose(columns), "S%d,%.4f,%.3f,%.4f,%.4f,%.0f", header=header, comments=""
    )
    return path
