"""The sections that say how a spec is evaluated and rounded, and not what is measured."""

from dataclasses import dataclass

from engine.compiler.measured_data.plausibility import check_coverage
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.methods.gum.coverage import Coverage
from engine.methods.montecarlo.records import RunPlan
from engine.support.problems import Location
from engine.support.rounding import Rounding


@dataclass(frozen=True)
class RunSettings:
    coverage: Coverage
    rounding: Rounding
    monte_carlo: RunPlan | None
    trials_location: Location


def read_run_settings(file: SpecFile) -> RunSettings:
    coverage, report, monte_carlo = (
        _section(file.root, key) for key in ("coverage", "report", "monte_carlo")
    )
    with coverage.collecting(file.ledger.problems):
        coverage.one_of("probability", "k")
    check_coverage(coverage, file)
    trials = monte_carlo.get("trials", RunPlan.trials)
    plan = RunPlan(
        None if trials == "adaptive" else trials,
        monte_carlo.get("seed", RunPlan.seed),
        monte_carlo.get("digits", RunPlan.digits),
        goes_on="trials" not in monte_carlo,
    )
    return RunSettings(
        Coverage(
            coverage.get("probability", Coverage.probability),
            coverage.get("k"),
            coverage.get("dof_rounding") != "none",
        ),
        Rounding(report.get("digits", Rounding.digits), report.get("rounding") == "up"),
        plan if "monte_carlo" in file.root else None,
        monte_carlo["trials"].location if "trials" in monte_carlo else monte_carlo.key_location,
    )


def _section(root: Entry, key: str) -> Entry:
    return root[key] if key in root else Entry(root.location, root.location, fields={})
