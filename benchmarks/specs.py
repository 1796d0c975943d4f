"""How the time grows with the size and the number of specs."""

import itertools
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import engine
from benchmarks import measure
from engine.support.resources import shipped_models

_CHAINS = itertools.count()


def rows(folder: Path) -> Iterator[measure.Row]:
    sums = [_sum_of_products(folder, count) for count in (1000, 10)]
    for job, format in (
        ("1,000 inputs, whole process", "text"),
        ("the same as JSON, with formulae", "json"),
    ):
        large, small = measure.whole_processes(
            *([*measure.ENGINE, "evaluate", s, "--format", format] for s in sums)
        )
        yield measure.scaling(job, large, "10 inputs", small, 4)
    _, peak = measure.seconds_and_mib([*measure.ENGINE, "evaluate", _sum_of_products(folder, 5000)])
    yield (
        "5,000 inputs, peak memory",
        f"{peak:.0f} MiB",
        "",
        "",
        measure.goal("300 MiB", peak <= 300),
    )
    long, short = measure.medians(*(partial(_evaluate_chain, n) for n in (200, 50)))
    yield measure.scaling("a chain of 200 intermediates, warm", long, "a chain of 50", short, 4.4)
    many, one = measure.whole_processes(
        *([*measure.ENGINE, "validate", _copies(folder, n)] for n in (200, 1))
    )
    yield measure.scaling("validate 200 specs, whole process", many, "one spec", one, 5)


def certificate_rows(folder: Path) -> Iterator[measure.Row]:
    fifty, one = measure.whole_processes(
        *([*measure.ENGINE, "evaluate", _gauge(folder, n), "--format", "html"] for n in (50, 1))
    )
    yield measure.scaling("50 points as HTML, whole process", fifty, "one point", one, 4)


def _gauge(folder: Path, count: int) -> Path:
    model = shipped_models()["pressure-gauge"]
    head = model.read_text(encoding="utf-8").partition("points:")[0]
    head = head.replace("data/equipment", f"{model.parent.as_posix()}/data/equipment")
    levels = (0.3 * (i + 1) for i in range(count))
    points = "".join(
        f"  - {{p_ref: {p}, p: [{p + 0.01}, {p + 0.012}, {p + 0.013}]}}\n" for p in levels
    )
    path = folder / f"gauge-{count}.yaml"
    path.write_text(f"{head}points:\n{points}", encoding="utf-8")
    return path


def _sum_of_products(folder: Path, count: int) -> Path:
    equation = " + ".join(f"x{i}*x{i + 1}" for i in range(0, count, 2))
    inputs = "".join(f"  x{i}: {{value: {1 + i / 1000}, u: 0.01}}\n" for i in range(count))
    path = folder / f"sum-{count}.yaml"
    path.write_text(f"measurands:\n  y: {equation}\ninputs:\n{inputs}")
    return path


def _evaluate_chain(length: int) -> None:
    """Each has names of its own. SymPy's cache would hold the short chain, but not the long one."""
    q = f"q{next(_CHAINS)}_"
    links = {f"{q}{i + 1}": f"{q}{i}/2 + sqrt({q}{i})" for i in range(length)}
    inputs = {f"{q}0": {"value": 2, "u": 0.01}}
    engine.evaluate({"measurands": {"y": f"{q}{length}"}, "intermediates": links, "inputs": inputs})


def _copies(folder: Path, count: int) -> Path:
    """Of Method I, each with numbers and an equation of its own, so that no cache serves them."""
    text = shipped_models()["hildebrand-method-1"].read_text(encoding="utf-8") + "monte_carlo:\n"
    (copies := folder / f"specs-{count}").mkdir()
    for i in range(count):
        own = text.replace("3.0164", f"3.0164{i:03}").replace("rho", f"rho{i}")
        (copies / f"{i}.yaml").write_text(own, encoding="utf-8")
    return copies
