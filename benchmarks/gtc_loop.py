"""The batch's peer: python -m benchmarks.gtc_loop TABLE OUTPUT"""

import csv
import sys
from pathlib import Path

from GTC import reporting, ureal

from benchmarks.method_one import INPUTS, equation

with Path(sys.argv[1]).open(newline="") as table, Path(sys.argv[2]).open("w", newline="") as out:
    writer = csv.writer(out)
    for row in csv.DictReader(table):
        y = equation(
            *(
                ureal(
                    float(row.get(name, value)),
                    float(row.get(f"u({name})", u)),
                    float(row.get(f"dof({name})", "inf")),
                )
                for name, (value, u) in INPUTS.items()
            )
        )
        k = reporting.k_factor(y.df // 1, 95)
        writer.writerow([*row.values(), y.x, y.u, y.df, k, k * y.u])
