"""The one result that every report is made from."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.documents.tables.record import TableRecord
from engine.methods.calibration.summary import CalibrationResult
from engine.methods.comparison.limits import ComparisonResult
from engine.methods.conformity.assessment import ConformityResult
from engine.methods.gum.coverage import Coverage
from engine.methods.montecarlo.records import MonteCarloResult
from engine.model.evidence import Evidence
from engine.model.parts import FunctionRecord, InstrumentRecord, Quantity
from engine.notation.units.notes import Conversion
from engine.support.arrays import Array
from engine.support.problems import Problem
from engine.support.result_fields import ReportOnly, Section
from engine.support.rounding import Rounded, Rounding

RESULT_VERSION = 1

Member = tuple[str, int | None]  # This names an input, or one of its components.


@dataclass(frozen=True)
class Analysis:
    s_within: float
    s_between: float
    f: float
    p: float


@dataclass(frozen=True)
class ComponentResult:
    name: str
    type: str
    distribution: str
    u: float
    dof: float
    stated: Section[str] = None
    divisor: Section[float] = None
    analysis: Section[Analysis] = None
    evidence: ReportOnly[Evidence | None] = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class BelowLimit:
    status: str
    limit: float
    statement: str = ""


@dataclass(frozen=True)
class Target:
    U: float
    needed: dict[str, float | None]  # This is the largest u of each input that meets U.


@dataclass(frozen=True)
class Agreement:
    difference: float
    En: float
    zeta: float


@dataclass(frozen=True, kw_only=True)
class QuantityResult:
    value: float
    unit: str
    u: float
    dof: float
    description: ReportOnly[str]


@dataclass(frozen=True, kw_only=True)
class InputResult(QuantityResult):
    sensitivity: float
    derivative: str | None
    contribution: float
    share: float
    components: tuple[ComponentResult, ...]
    is_itemised: ReportOnly[bool]  # Its components have names of their own.
    is_read: ReportOnly[bool]  # It is read from a calibration curve.
    list: Section[str] = None  # It is an element of this list.


@dataclass(frozen=True, kw_only=True)
class ListComponent:
    """One effect on all the elements of a list."""

    name: str
    shared: bool
    contribution: float
    share: float


@dataclass(frozen=True, kw_only=True)
class ListResult:
    """A list as one line of a budget. Its contribution has no sign."""

    count: int
    contribution: float
    share: float
    components: tuple[ListComponent, ...]
    largest: tuple[str, ...]  # the elements that contribute most
    description: ReportOnly[str]


@dataclass(frozen=True, kw_only=True)
class DefinedResult(QuantityResult):
    """An intermediate, or what a measurand shares with one."""

    kind: Section[str] = None  # It is "temperature" or "difference".
    definition: ReportOnly[Quantity] = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class DerivativeStep:
    """A name that the formulae of the sensitivity coefficients use, with its definition."""

    name: str
    formula: str
    of: Section[str] = None  # With `by`, this says that the step is the derivative ∂of/∂by.
    by: Section[str] = None
    is_for_point: ReportOnly[bool]  # Its formula holds only at these estimates.


@dataclass(frozen=True)
class Dependence:
    """Inputs, or single components of them, that count as one term in Welch–Satterthwaite."""

    members: tuple[Member, ...]
    correlation: Array | None  # None if they have one error
    signs: tuple[float, ...] = ()  # of that error in each


@dataclass(frozen=True, kw_only=True)
class MeasurandResult(DefinedResult):
    k: float
    probability: float
    U: float
    U_budget: Section[float] = None
    cmc: Section[float] = None
    U_relative: Section[float] = None
    interval: tuple[float, float]
    u_first_order: Section[float] = None
    rounded: Rounded
    statement: str
    budget: dict[str, InputResult]
    lists: Section[dict[str, ListResult]] = None
    derivative_steps: Section[tuple[DerivativeStep, ...]] = None
    correlation_share: float
    higher_order_share: float
    monte_carlo: Section[MonteCarloResult] = None
    conformity: Section[ConformityResult] = None
    detection: Section[BelowLimit] = None
    target: Section[Target] = None
    agreement: Section[Agreement] = None
    dependences: ReportOnly[tuple[Dependence, ...]] = field(repr=False, compare=False)

    @property
    def is_raised(self) -> bool:
        """Whether U is the CMC."""
        return self.U_budget is not None and self.U_budget < self.U

    @property
    def lines(self) -> dict[str, InputResult]:
        """The budget as a report shows it. A list has one line, for which an element stands."""
        return {item.list or name: item for name, item in self.budget.items()}

    @property
    def gum_interval(self) -> tuple[float, float]:
        return self.value - self.k * self.u, self.value + self.k * self.u

    def independent(self) -> Iterator[Member]:
        """The terms of Welch–Satterthwaite that belong to no dependent group."""
        grouped = {member for dependence in self.dependences for member in dependence.members}
        for name, item in self.budget.items():
            parts: list[Member] = [(name, position) for position in range(len(item.components))]
            terms = parts if grouped.intersection(parts) else [(name, None)]
            yield from (member for member in terms if member not in grouped)


@dataclass(frozen=True, kw_only=True)
class PointResult:
    label: str
    section: Section[str] = None
    measurands: dict[str, MeasurandResult]
    intermediates: dict[str, DefinedResult]
    correlations: dict[str, dict[str, float]]
    given: ReportOnly[dict[str, QuantityResult]]  # The point sets these inputs and constants.
    constants: ReportOnly[dict[str, tuple[float, str]]]  # Each has its value and its unit.


@dataclass(frozen=True)
class SourceFile:
    path: str
    sha256: str


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    version: int = RESULT_VERSION
    engine: str
    libraries: dict[str, str]  # Their versions may change the last digits, or the draws.
    title: str
    files: tuple[SourceFile, ...]
    set: dict[str, str]
    warnings: list[Problem]
    measurands: dict[str, MeasurandResult]
    intermediates: dict[str, DefinedResult]
    correlations: dict[str, dict[str, float]]
    points: tuple[PointResult, ...]
    date: Section[str]
    certificate: dict[str, str]
    instruments: dict[str, InstrumentRecord]
    calibrations: dict[str, CalibrationResult]
    comparisons: dict[str, ComparisonResult]
    conversions: tuple[Conversion, ...]
    tables: tuple[TableRecord, ...]
    description: ReportOnly[str]
    reference: ReportOnly[str]
    constants: ReportOnly[dict[str, tuple[float, str]]]  # Each has its value and its unit.
    lists: ReportOnly[tuple[str, ...]]  # the names of the lists of inputs and constants
    functions: ReportOnly[tuple[FunctionRecord, ...]]
    coverage: ReportOnly[Coverage]
    rounding: ReportOnly[Rounding]

    @property
    def each_point(self) -> tuple[PointResult, ...]:
        """Without `points`, the spec as it stands is the one point."""
        alone = PointResult(
            label="",
            measurands=self.measurands,
            intermediates=self.intermediates,
            correlations=self.correlations,
            given={},
            constants=self.constants,
        )
        return self.points or (alone,)
