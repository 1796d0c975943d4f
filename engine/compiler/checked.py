"""A spec whose units are checked: the typed tree of every name, amount and limit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from engine.compiler.measured_data.calibrations import Fitted
from engine.compiler.names.namespace import Namespace
from engine.compiler.tree.nodes import Node, Source
from engine.documents.specs.entry import Entry
from engine.methods.calibration.fit import Fit
from engine.methods.conformity.requirement import Requirement
from engine.model.parts import Quantity
from engine.notation.grammar import syntax
from engine.notation.grammar.amount import Amount, GraphFormula
from engine.notation.grammar.parser import Interpretation
from engine.notation.grammar.place import Place
from engine.notation.units.scale import Scale
from engine.support.problems import Location


@dataclass(frozen=True, eq=False)
class Curve:
    """A calibration, with the sources that stand for its coefficients."""

    fitted: Fitted
    coefficients: tuple[Source, ...]

    @property
    def fit(self) -> Fit:
        return self.fitted.result.fit


@dataclass(frozen=True)
class CurveUse:
    """Where an input is read from a calibration."""

    curve: Curve
    x: Node
    span: tuple[float, float]  # within which x is not an extrapolation
    responses: Source | None = None  # the sample's mean response, or the scatter of a new one
    at: str | None = None  # the input that gives its x
    limits: tuple[float, float] | None = None  # of detection and of quantification


@dataclass(frozen=True)
class BudgetRow:
    name: str
    node: Node
    location: Location
    description: str = ""
    curve_use: CurveUse | None = None


@dataclass(frozen=True)
class Instrument:
    entry: Entry
    namespace: Namespace
    scale: Scale
    has_history: bool = False  # Its entry is one of several calibrations.


@dataclass(frozen=True)
class WrittenFormula:
    """The formula of an amount or a limit. It may name any quantity, so it is checked last."""

    formula: GraphFormula
    entry: Entry
    interpretations: Sequence[Interpretation]
    place: Place
    namespace: Namespace  # whose names it uses
    owner: str  # the whole name of the quantity that `value` stands for
    amount: Amount | None  # of the first interpretation, if that is no formula


@dataclass(frozen=True)
class CheckedFormula:
    formula: GraphFormula
    entry: Entry
    scale: Scale
    node: Node
    written: syntax.Node
    guards: Sequence[Node] = ()
    tree: Sequence[Node] = ()  # its own nodes, in order
    terms: Sequence[Node] = ()  # those that are added


@dataclass(frozen=True)
class Rival:
    """Another interpretation of an equation's text, whose dimensions fit too."""

    node: Node
    taken: Interpretation
    other: Interpretation


@dataclass(frozen=True, eq=False)
class Definition:
    """What a name stands for. A name whose definition has an error has none."""

    name: str  # in the whole model: alias.name if it is imported, x.corrected if it is corrected
    entry: Entry
    node: Node
    scale: Scale
    source: Source | None = None  # its own value, if the spec states one
    row: BudgetRow | None = None  # if it is an input
    formulas: Sequence[WrittenFormula] = ()  # of its components
    instrument: Instrument | None = None
    correction: CheckedFormula | None = None
    guards: Sequence[Node] = ()
    quantity: Quantity | None = None  # if it has an equation; lowering fills in its step
    tree: Sequence[Node] = ()  # the nodes of that equation, in order
    has_units: bool = False  # that equation has units, though they may cancel
    rivals: Sequence[Rival] = ()
    elements: Sequence["Definition"] = ()  # if it is a list
    labels: Sequence[str] = ()  # of those
    uncorrected: Node | None = None  # a list of inputs, before its instrument's correction
    held: "Definition | None" = None  # the formula whose value this constant takes


@dataclass(frozen=True)
class Capability:
    cmc: Amount
    location: Location


@dataclass(frozen=True)
class OtherResult:
    value: Amount
    U: Amount
    k: float
    location: Location


@dataclass(frozen=True)
class CheckedSpec:
    namespaces: Sequence[Namespace]  # the spec's own is last
    curves: Mapping[str, Curve]
    definitions: Mapping[str, Definition]  # by the whole name that is written for each
    formulas: Sequence[CheckedFormula] = ()
    requirements: Mapping[str, Requirement] = field(default_factory=dict)
    capabilities: Mapping[str, Capability] = field(default_factory=dict)
    others: Mapping[str, OtherResult] = field(default_factory=dict)

    @property
    def namespace(self) -> Namespace:
        return self.namespaces[-1]

    def with_equations(self) -> list[tuple[Definition, Quantity]]:
        """The definitions that have an equation, each after those that it uses."""
        each = (item.held or item for item in self.definitions.values())
        found = [(item, item.quantity) for item in each if item.quantity]
        return sorted(found, key=lambda pair: pair[0].node.serial)
