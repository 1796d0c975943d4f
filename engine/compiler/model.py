"""A spec that is ready to be evaluated."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from engine.compiler.checked import Capability, OtherResult
from engine.compiler.optional import Needs
from engine.compiler.pins import Pin
from engine.compiler.points import Point
from engine.compiler.reliances import Reliance
from engine.documents.specs.imports import OpenSpec
from engine.documents.tables.record import TableRecord
from engine.methods.calibration.summary import CalibrationResult
from engine.methods.comparison.limits import ComparisonResult
from engine.methods.conformity.requirement import Requirement
from engine.methods.gum.coverage import Coverage
from engine.methods.montecarlo.records import RunPlan
from engine.model.parts import InstrumentRecord, MeasurementModel
from engine.notation.units.notes import Conversion
from engine.support.problems import Location, Problem
from engine.support.rounding import Rounding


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
    capabilities: Mapping[str, Capability] = field(repr=False)
    others: Mapping[str, OtherResult] = field(repr=False)
    points: tuple[Point, ...] = field(repr=False)
    date: str | None = field(repr=False)
    certificate: dict[str, str] = field(repr=False)
    instruments: dict[str, InstrumentRecord] = field(repr=False)
    lapsed_today: tuple[Problem, ...] = field(repr=False)  # if it has no date
    reliances: tuple[Reliance, ...] = field(repr=False)
    pins: tuple[Pin, ...] = field(repr=False)
    conversions: tuple[Conversion, ...] = field(repr=False)
    tables: tuple[TableRecord, ...] = field(repr=False)
    digests: Mapping[Path, str] = field(repr=False)
    warnings: tuple[Problem, ...] = field(repr=False)
    trials_location: Location = field(repr=False)
    states_sets: frozenset[str] = field(repr=False)  # the prefix of each file with `simultaneous`
    needs: Needs = field(repr=False)
    spec: OpenSpec = field(repr=False)  # from which `--set` may make another model
    # If the points differ in more than numbers, each of these serves some of them.
    variants: tuple["Model", ...] = field(default=(), repr=False)

    @property
    def each_variant(self) -> tuple["Model", ...]:
        return self.variants or (self,)
