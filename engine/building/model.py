"""All that a spec asks for, ready to be evaluated."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from engine.building.pins import Pin
from engine.calibration.summary import CalibrationResult
from engine.comparison.limits import ComparisonResult
from engine.conformity.rules import Requirement
from engine.gum.coverage import Coverage
from engine.model.parts import MeasurementModel
from engine.montecarlo.simulation import RunPlan
from engine.problems import Location, Problem
from engine.rounding import Rounding


@dataclass(frozen=True, eq=False)
class Model:
    """A checked spec, to be passed to `evaluate` or `evaluate_batch`. Only `title` is public."""

    title: str
    description: str = field(repr=False)
    reference: str = field(repr=False)
    measurement: MeasurementModel = field(repr=False)
    coverage: Coverage = field(repr=False)
    order: int = field(repr=False)
    rounding: Rounding = field(repr=False)
    monte_carlo: RunPlan | None = field(repr=False)
    calibrations: Mapping[str, CalibrationResult] = field(repr=False)
    comparisons: Mapping[str, ComparisonResult] = field(repr=False)
    requirements: Mapping[str, Requirement] = field(repr=False)
    pins: tuple[Pin, ...] = field(repr=False)
    digests: Mapping[Path, str] = field(repr=False)
    warnings: tuple[Problem, ...] = field(repr=False)
    trials_location: Location = field(repr=False)
