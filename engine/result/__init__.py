"""The one result that every report is made from. A field with `repr=False` is not in the JSON."""

from dataclasses import dataclass, field

from engine.arrays import Array
from engine.calibration.summary import CalibrationResult
from engine.comparison.limits import ComparisonResult
from engine.conformity.assessment import ConformityResult
from engine.gum.coverage import Coverage
from engine.model import Quantity
from engine.montecarlo.simulation import MonteCarloResult
from engine.problems import Problem
from engine.rounding import Rounded, Rounding

RESULT_VERSION = 1


@dataclass(frozen=True)
class ComponentResult:
    name: str
    type: str
    distribution: str
    u: float
    dof: float


@dataclass(frozen=True, kw_only=True)
class QuantityResult:
    value: float
    unit: str
    u: float
    dof: float
    description: str = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class InputResult(QuantityResult):
    sensitivity: float
    derivative: str | None
    contribution: float
    share: float
    components: tuple[ComponentResult, ...]
    is_itemised: bool = field(repr=False)  # its components have names of their own
    is_read: bool = field(repr=False)  # from a calibration


@dataclass(frozen=True, kw_only=True)
class DefinedResult(QuantityResult):
    """An intermediate, or what a measurand shares with one."""

    definition: Quantity = field(repr=False, compare=False)


@dataclass(frozen=True)
class Dependence:
    """Inputs, or single components of them, that count as one term in Welch–Satterthwaite."""

    members: tuple[tuple[str, int | None], ...]
    correlation: Array


@dataclass(frozen=True, kw_only=True)
class MeasurandResult(DefinedResult):
    k: float
    probability: float
    U: float
    interval: tuple[float, float]
    u_first_order: float | None = None
    rounded: Rounded
    statement: str
    budget: dict[str, InputResult]
    correlation_share: float
    higher_order_share: float
    monte_carlo: MonteCarloResult | None = None
    conformity: ConformityResult | None = None
    dependences: tuple[Dependence, ...] = field(repr=False, compare=False)


@dataclass(frozen=True)
class SourceFile:
    path: str
    sha256: str


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    version: int = RESULT_VERSION
    engine: str
    title: str
    files: tuple[SourceFile, ...]
    set: dict[str, str]
    warnings: list[Problem]
    measurands: dict[str, MeasurandResult]
    intermediates: dict[str, DefinedResult]
    correlations: dict[str, dict[str, float]]
    calibrations: dict[str, CalibrationResult]
    comparisons: dict[str, ComparisonResult]
    description: str = field(repr=False)
    reference: str = field(repr=False)
    constants: dict[str, tuple[float, str]] = field(repr=False)  # value and unit
    coverage: Coverage = field(repr=False)
    rounding: Rounding = field(repr=False)
