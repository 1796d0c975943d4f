"""Monte Carlo in a warm process. The engine finds both intervals; the peers only the symmetric."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import metrolopy
import numpy as np

import engine
from benchmarks import measure
from benchmarks.method_one import INPUTS, equation, write_spec
from engine.methods.montecarlo.simulation import BLOCK
from engine.support.executors import available_cores

TRIALS = 10**7


def rows(folder: Path) -> Iterator[measure.Row]:
    spec = write_spec(folder)
    model = engine.load(spec)

    def ours() -> float:
        run = engine.evaluate(model, trials=TRIALS).measurands["dP"].monte_carlo
        assert run
        return run.symmetric[0]

    assert math.isclose(ours(), _numpy(), abs_tol=0.002)
    assert math.isclose(ours(), _metrolopy(), abs_tol=0.002)
    own, plain, peer, drawing = measure.medians(ours, _numpy, _metrolopy, _drawing_alone)
    job = "Monte Carlo, 1e7 trials"
    yield measure.faster(job, own, "plain NumPy", plain, 2)
    yield measure.faster(job, own, "MetroloPy", peer, 2)
    yield (
        job,
        f"{own:.2f} s",
        f"drawing alone, {drawing:.2f} s",
        f"{own / drawing:.2f}× the time",
        "",
    )
    command = [*measure.ENGINE, "evaluate", spec, "--trials"]
    (short, _), (long, peak) = (measure.seconds_and_mib([*command, n]) for n in ("1e7", "1e8"))
    yield measure.scaling("1e8 trials, whole process", long, "1e7 trials", short, 10)
    yield "1e8 trials, peak memory", f"{peak:.0f} MiB", "", "", measure.goal("400 MiB", peak <= 400)


def _numpy() -> float:
    generator = np.random.default_rng(1)
    y = equation(*(generator.normal(value, u, TRIALS) for value, u in INPUTS.values()))
    y.mean(), y.std(ddof=1)
    return float(np.percentile(y, [2.5, 97.5])[0])


def _metrolopy() -> float:
    y = equation(*(metrolopy.gummy(value, u) for value, u in INPUTS.values()))
    y.p, y.cimethod = 0.95, "symmetric"
    y.sim(TRIALS)
    _ = y.xsim, y.usim
    return float(y.cisim[0])


def _drawing_alone() -> None:
    """The same generator, blocks and threads, with nothing done to the numbers."""

    def block(index: int) -> None:
        generator = np.random.Generator(np.random.SFC64(index))
        for _ in INPUTS:
            generator.standard_normal(BLOCK)

    with ThreadPoolExecutor(available_cores()) as pool:
        list(pool.map(block, range(math.ceil(TRIALS / BLOCK))))
