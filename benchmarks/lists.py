"""A weighted mean over a list whose elements each have an independent and a shared error."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import measure

_SPEC = """
measurands: {{y: sum(w*x)/sum(w)}}
inputs:
  x:
    value: {{file: {table}, column: x}}
    components: [{{name: noise, u: 0.1, shared: false}}, {{name: gain, u: 1 %, shared: true}}]
constants:
  w: {{value: {{file: {table}, column: w}}}}
"""
_WITH_GTC = """
import csv, sys
from GTC import reporting, ureal
rows = [(float(row["x"]), float(row["w"])) for row in csv.DictReader(open(sys.argv[1]))]
gain = ureal(0, 0.01)
y = sum(w * (ureal(x, 0.1) + x * gain) for x, w in rows) / sum(w for _, w in rows)
print(y.x, y.u, y.df, reporting.budget(y, max_number=3))
"""


def rows(folder: Path) -> Iterator[measure.Row]:
    few, many, most = ([*measure.ENGINE, "evaluate", _spec(folder, n)] for n in (10, 2000, 20_000))
    gtc: measure.Command = [sys.executable, "-c", _WITH_GTC, folder / "2000.csv"]
    small, middle, large, peer = measure.whole_processes(few, many, most, gtc, repeats=5)
    yield measure.scaling("a list of 2,000, whole process", middle, "a list of 10", small, 2)
    yield measure.scaling("a list of 20,000, whole process", large, "a list of 2,000", middle, 10)
    job, ratio = "a list of 2,000, whole process", f"{middle / peer:.1f}× the time"
    yield job, f"{middle:.2f} s", f"GTC, {peer:.2f} s", ratio, ""
    low, high = (measure.seconds_and_mib(own)[1] for own in (many, most))
    yield (
        "a list of 20,000, peak memory",
        f"{high:.0f} MiB",
        f"a list of 2,000, {low:.0f} MiB",
        f"{high / low:.1f}× the memory",
        measure.goal("at most 10×", high <= 10 * low),
    )


def _spec(folder: Path, count: int) -> Path:
    lines = (f"{10 + i * 0.618 % 1:.4f},{1 + i * 0.414 % 1:.4f}\n" for i in range(count))
    (folder / f"{count}.csv").write_text("x,w\n" + "".join(lines))
    path = folder / f"{count}.yaml"
    path.write_text(_SPEC.format(table=f"{count}.csv"))
    return path
