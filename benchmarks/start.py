"""From the shell's prompt to the answer."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import measure
from benchmarks.method_one import EQUATION, INPUTS


def rows(folder: Path) -> Iterator[measure.Row]:
    job = "Method I, 1e6 trials, whole process"
    ours = [*measure.ENGINE, "evaluate", "hildebrand-method-1", "--trials", "1e6"]
    folders = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    if suncal := os.environ.get("SUNCAL") or shutil.which("suncal", path=folders):
        peer: measure.Command = [suncal, f"dP = {EQUATION}", "--samples", "1000000", "--variables"]
        peer += [f"{name}={value}" for name, (value, _) in INPUTS.items()]
        peer += ["--uncerts", *(f"{name}; std={u}" for name, (_, u) in INPUTS.items())]
        text, json, theirs = measure.whole_processes(ours, [*ours, "--format", "json"], peer)
        yield measure.faster(job, text, "suncal", theirs, 2.2)
        yield measure.faster("the same as JSON, with formulae", json, "suncal", theirs, 2.2)
    else:
        yield job, "not run", "suncal needs Python 3.12; set SUNCAL to its command", "", ""
    libraries = "import numpy, sympy, scipy.special, yaml, jsonschema, typer"
    one, as_json, bare = measure.whole_processes(
        ours[:-2], [*ours[:-2], "--format", "json"], [sys.executable, "-c", libraries]
    )
    yield measure.scaling("one budget, whole process", one, "importing its libraries", bare, 1)
    yield measure.scaling(
        "the same as JSON, with formulae", as_json, "importing its libraries", bare, 1
    )
    for flag in ("--help", "--version"):
        command: measure.Command = [sys.executable, "-X", "importtime", *measure.ENGINE, flag]
        imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        is_light = not any(f" {name}\n" in imports for name in ("numpy", "sympy", "pint"))
        (seconds,) = measure.whole_processes([*measure.ENGINE, flag])
        yield (
            f"`engine {flag}`",
            f"{seconds:.2f} s",
            "",
            "",
            measure.goal("no NumPy, SymPy or Pint", is_light),
        )
