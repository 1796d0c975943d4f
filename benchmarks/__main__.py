"""Prints the table in docs/performance.md. Name groups to run only those."""

import compileall
import platform
import sys
import tempfile
from pathlib import Path

import engine
from benchmarks import batch, lists, monte_carlo, specs, start
from engine.support.executors import available_cores

GROUPS = {
    "monte-carlo": monte_carlo.rows,
    "batch": batch.rows,
    "formats": batch.format_rows,
    "risk": batch.risk_rows,
    "start": start.rows,
    "specs": specs.rows,
    "lists": lists.rows,
    "certificate": specs.certificate_rows,
}

compileall.compile_dir(Path(engine.__file__).parent, quiet=1)  # as pip does for the peers
print(f"Python {platform.python_version()}, {platform.machine()}, {available_cores()} cores\n")
print("| job | engine | beside | ratio | target |\n|---|---|---|---|---|")
for name in sys.argv[1:] or GROUPS:
    with tempfile.TemporaryDirectory() as folder:
        for row in GROUPS[name](Path(folder)):
            print(f"| {' | '.join(row)} |", flush=True)
