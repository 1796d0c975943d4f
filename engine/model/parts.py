"""The one idea: elementary sources of uncertainty, and a graph of equations over them.

Components, simultaneous readings, a fit's coefficients and imported specs all reduce to the
types here, so that there is one law of propagation and one sampler.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from engine.model.evidence import Evidence
from engine.model.graph.look_up import LookUp
from engine.model.graph.steps import Guard, Step
from engine.model.statement import Distribution, Statement
from engine.model.type_a import Observed, StandardDeviation
from engine.notation.grammar import syntax
from engine.notation.grammar.amount import Amount
from engine.notation.units import Unit
from engine.notation.units.scale import Scale
from engine.support.arrays import Array, Interval
from engine.support.problems import Location, Problem
from engine.support.result_fields import ReportOnly


@dataclass(frozen=True)
class Component:
    """One effect on an input."""

    name: str
    statement: Statement
    location: Location
    type: Literal["A", "B"] = "B"
    distribution: Distribution = field(default_factory=Distribution)
    stated: str = ""  # its amount, as the spec has it
    evidence: Evidence | None = None
    amount: Amount | None = None  # from which its u follows, if one does
    is_shared: bool = False  # It is one error in all of a list, or in each use of an instrument.


@dataclass(frozen=True)
class Variable:
    """A leaf of the graph. One with no components is an exact constant."""

    name: str
    step: int
    value: float
    scale: Scale
    location: Location
    components: tuple[Component, ...] = ()
    is_mean: bool = False  # its value is the mean of its readings
    # Questions that change nothing at the spec's own numbers, and are asked if a run sets others.
    questions: tuple[Problem, ...] = ()
    taken_in: str = ""  # It has no unit, but an amount or a limit takes its number in this one.
    plain_in: str = ""  # The same, where it may be only one of the names in such a term.
    scaled_by: tuple[float, ...] = ()  # It has no unit, and the spec multiplies it by these.
    element: tuple[str, int] | None = None  # its list, and its place in that
    reading: tuple[int, int] | None = None  # the variable whose reading it is, and which
    formula: int | None = None  # the step whose value at the estimates this constant takes
    is_left_out: bool = False  # A point lacks it, and no result there needs it.

    def positions(self, kind: type) -> list[int]:
        """The places of its components that have a statement of that kind."""
        return [i for i, part in enumerate(self.components) if isinstance(part.statement, kind)]

    @property
    def is_constant(self) -> bool:
        """Whether it is one of the spec's constants, or an element of one."""
        return not (self.components or self.reading or self.is_left_out)

    @property
    def takers(self) -> list[int]:
        """The components that a row's readings could belong to."""
        return self.positions(Observed) or self.positions(StandardDeviation)


@dataclass(frozen=True)
class CurveReading:
    """Where an input is read from a calibration."""

    calibration: str
    x: int  # the step that holds its x
    span: tuple[float, float]  # of the standards
    dof: float
    responses: int | None  # the variable that holds the sample's mean response
    at: str | None = None  # the input that gives its x
    limits: tuple[float, float] | None = (
        None  # of detection and quantification; NaN if there is none
    )


@dataclass(frozen=True)
class Input:
    """A row of a budget: a variable, or a value read from a calibration."""

    name: str
    step: int
    scale: Scale
    location: Location
    description: str = ""
    variable: int | None = None
    reading: CurveReading | None = None

    @property
    def responses(self) -> int | None:
        return self.reading.responses if self.reading else None


@dataclass(frozen=True)
class Quantity:
    """A measurand or an intermediate."""

    name: str
    step: int
    scale: Scale
    location: Location
    description: str
    equation: str
    tree: syntax.Node
    names: Mapping[str, str]  # the model's name for each name in the tree
    # Of a list, the elements are reported. The formula of a constant is not in the model.
    role: Literal["measurand", "intermediate", "imported", "list", "constant"]
    numbers_in: Mapping[str, Unit] | None = None
    beyond_loop: tuple[str, ...] | None = None  # what it uses, if it is solved through others
    is_converted: bool = True  # some number on the way to it changes with a change of unit
    has_units: bool = False  # its equation has units, though they may cancel
    is_constant: bool = False  # it depends on no input
    list_name: str = ""  # if it is an element of the list that its equation gives
    has_lists: bool = False  # some list lies on the way to it


@dataclass(frozen=True)
class FunctionRecord:
    """A function that the model calls, as a report shows it."""

    name: str
    parameters: Mapping[str, str]  # with their units
    unit: str
    description: str
    equations: Mapping[str, str]  # its steps, and last its own under ""; none for a table
    trees: Mapping[str, syntax.Node]  # of those
    valid: Mapping[str, Interval]
    table: LookUp | None
    takes_numbers: bool  # True for `of: {name: unit}`, and False for a list of names


@dataclass(frozen=True)
class JointGroup:
    """Sources that come from one estimate of scatter, and so count as one term with one dof."""

    members: tuple[tuple[int, int], ...]  # variable and component
    correlation: Array | None = None  # None: from the members' simultaneous readings
    calibration: str | None = None
    is_one_error: bool = False  # of an instrument, in each of its uses


@dataclass(frozen=True)
class InstrumentRecord:
    description: str
    certificate: dict[str, str]
    inputs: tuple[str, ...]
    unit: ReportOnly[Unit]  # The plain numbers in its correction are in this unit.


@dataclass(frozen=True)
class CorrelatedGroup:
    """Variables linked, directly or not, by stated correlation coefficients."""

    variables: tuple[int, ...]
    correlation: Array
    location: Location


@dataclass(frozen=True)
class Named:
    name: str
    step: int
    scale: Scale
    has_units: bool = False
    is_constant: bool = False


@dataclass(frozen=True)
class MeasurementModel:
    steps: tuple[Step, ...]
    guards: tuple[Guard, ...]
    variables: tuple[Variable, ...]
    inputs: tuple[Input, ...]
    quantities: tuple[Quantity, ...]  # each after those that it uses
    measurands: tuple[Quantity, ...]  # in the spec's order
    joint: tuple[JointGroup, ...]
    correlated: tuple[CorrelatedGroup, ...]
    imports: Mapping[str, Mapping[str, str]]  # for each file's prefix, that of each of its aliases
    functions: tuple[FunctionRecord, ...] = ()
    formulas: Mapping[Hashable, int] = field(default_factory=dict)  # the step of each amount's
    # Those of the formulas that come to a list have a step for each element.
    listed_formulas: Mapping[Hashable, Sequence[int]] = field(default_factory=dict)
    list_descriptions: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def lists(self) -> dict[str, list[int]]:
        """The variables of each list of inputs or constants."""
        found: dict[str, list[int]] = {}
        for index, variable in enumerate(self.variables):
            if variable.element:
                found.setdefault(variable.element[0], []).append(index)
        return found

    @cached_property
    def _named(self) -> dict[str, Named]:
        found = {v.name: Named(v.name, v.step, v.scale, is_constant=True) for v in self.variables}
        found |= {item.name: Named(item.name, item.step, item.scale) for item in self.inputs}
        return found | {
            q.name: Named(q.name, q.step, q.scale, q.has_units, q.is_constant)
            for q in self.quantities
            if q.role != "list"
        }

    def meaning_of(self, name: str) -> Named | None:
        """What a name stands for in an equation. That is a reading with its correction."""
        name = self.own_name(name)
        return self._named.get(corrected_name(name)) or self._named.get(name)

    def step_of(self, key: Hashable) -> int:
        """The step of a quantity by its name in the model, or of an amount's formula."""
        return self._named[key].step if isinstance(key, str) else self.formulas[key]

    def own_name(self, path: str) -> str:
        """A file that is reached in several ways has its names under the shortest."""
        prefix, (alias, dot, rest) = "", path.partition(".")
        while dot and alias in self.imports[prefix]:
            prefix, (alias, dot, rest) = self.imports[prefix][alias], rest.partition(".")
        return prefix + alias + dot + rest


def corrected_name(name: str) -> str:
    """The name of the intermediate that adds an instrument's correction to an input."""
    return f"{name}.corrected"


def element_name(name: str, index: int) -> str:
    return f"{name}_{index + 1}"
