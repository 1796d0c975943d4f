"""The model while it is being built, and the names that each spec file can see."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from engine.compiler.dimensions.questions import Question
from engine.compiler.dimensions.terms import Term
from engine.compiler.measured_data.calibrations import Fitted
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.methods.calibration.fit import Fit
from engine.model.graph.builder import GraphBuilder
from engine.model.graph.steps import needed
from engine.model.parts import Component, FunctionRecord, Input, JointGroup, Quantity, Variable
from engine.notation.equations import syntax
from engine.notation.units.amounts import AmountFormula
from engine.notation.units.scale import Scale
from engine.support.problems import Location, Problem, closest, listing, quoted

_MOST_SUGGESTIONS = 50


@dataclass(frozen=True)
class Declared:
    """A name that equations can use. `term` is None if its definition has an error."""

    name: str  # in the whole model: alias.name for an imported one
    term: Term | None
    scale: Scale = Scale()
    variable: int | None = None
    is_input: bool = False
    is_ratio: bool = False  # its equation has units, though they may cancel

    @property
    def is_constant(self) -> bool:
        return self.variable is not None and not self.is_input


@dataclass(frozen=True, eq=False)
class Function:
    record: FunctionRecord
    entry: Entry
    scope: "Scope"
    takes: Sequence[Scale] | None  # the units of its numbers; None if it takes quantities
    scale: Scale
    body: Mapping[str, tuple[Entry, syntax.Node]]  # its steps in order, and last its equation
    size: int  # in nodes, with its calls written out


@dataclass(frozen=True)
class Pending:
    """The formula of an amount or a limit, which waits until every quantity is defined."""

    formula: AmountFormula
    entry: Entry
    tree: syntax.Node
    scale: Scale
    scope: "Scope"  # whose names it uses
    owner: tuple["Scope", str]  # the quantity that `value` stands for
    is_limit: bool = False
    is_signed: bool = False  # as a correction is


@dataclass(eq=False)
class Instrument:
    entry: Entry
    scope: "Scope"
    scale: Scale
    uses: list[int] = field(default_factory=list)  # the variables that are read from it


@dataclass
class Curve:
    """A calibration, and its part in the model."""

    fitted: Fitted
    coefficients: list[int] = field(default_factory=list)  # their variables, once it is read from
    responses: list[int] = field(default_factory=list)
    readers: int = 0

    @property
    def fit(self) -> Fit:
        return self.fitted.result.fit


@dataclass
class Assembly:
    problems: list[Problem]
    graph: GraphBuilder = field(default_factory=GraphBuilder)
    variables: list[Variable] = field(default_factory=list)
    inputs: list[Input] = field(default_factory=list)
    quantities: list[Quantity] = field(default_factory=list)
    joint: list[JointGroup] = field(default_factory=list)
    curves: dict[str, Curve] = field(default_factory=dict)
    questions: dict[str, list[Question]] = field(default_factory=dict)  # by their quantity
    calls: list[tuple[Function, int | None]] = field(default_factory=list)  # with their steps
    written_out: int = 0  # nodes of those calls
    instruments: dict[str, Instrument] = field(default_factory=dict)  # those that inputs name
    pending: list[Pending] = field(default_factory=list)
    formulas: list[int] = field(default_factory=list)  # the steps of amounts and limits

    @property
    def has_errors(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    def used_steps(self) -> set[int]:
        outputs = [item.step for item in self.quantities if item.role == "measurand"]
        return set(needed(self.graph.steps, [*outputs, *self.formulas]))

    def used_functions(self) -> list[Function]:
        used = self.used_steps() if self.calls else set()
        return list(dict.fromkeys(f for f, step in self.calls if step is None or step in used))

    def add_variable(
        self,
        name: str,
        value: float,
        scale: Scale,
        location: Location,
        components: tuple[Component, ...] = (),
        is_mean: bool = False,
    ) -> int:
        step = self.graph.variable(value)
        self.variables.append(Variable(name, step, value, scale, location, components, is_mean))
        return len(self.variables) - 1


@dataclass(eq=False)
class Scope:
    """The names that one spec file can see."""

    file: SpecFile
    assembly: Assembly
    imports: dict[str, "Scope | None"]  # None: it cannot be read
    names: dict[str, Declared] = field(default_factory=dict)
    curves: dict[str, Curve | None] = field(default_factory=dict)
    used_instruments: list[tuple[Instrument, str, Entry]] = field(default_factory=list)
    offered: dict[str, Callable[[], None]] = field(default_factory=dict)  # declared on first use
    functions: dict[str, Function] = field(default_factory=dict)  # those with no error
    signatures: dict[str, tuple[str, ...] | None] = field(default_factory=dict)  # imported ones too

    @property
    def root(self) -> Entry:
        return self.file.root

    def owner(self, name: str) -> tuple["Scope | None", str]:
        """The file that a dotted name leads to, and the name within it."""
        alias, _, rest = name.partition(".")
        if not rest or alias not in self.imports:
            return self, name
        imported = self.imports[alias]
        return imported.owner(rest) if imported else (None, rest)

    def reached(self) -> list["Scope"]:
        """All that it imports, directly or not, and last itself."""
        found = [self]
        for scope in found:
            found += {
                other: None for other in scope.imports.values() if other and other not in found
            }
        return found[::-1]

    def function(self, name: str) -> Function | None:
        scope, own = self.owner(name)
        return scope.functions.get(own) if scope else None

    def find(self, name: str) -> Declared | None:
        scope, own = self.owner(name)
        if scope is None:
            return Declared(name, None)
        if own in scope.offered:
            scope.offered.pop(own)()
        curve = own.partition(".")[0]
        if "." in own and curve in scope.curves and scope.curves[curve] is None:
            return Declared(name, None)
        is_unread = any(
            section in scope.root and scope.root[section].fields is None
            for section in ("inputs", "constants", "intermediates", "measurands", "imports")
        )
        return scope.names.get(own, Declared(name, None) if is_unread else None)

    def unknown_name(self, name: str, location: Location, kind: str = "defined") -> Problem:
        known = [*self.names, *self.offered]
        if len(self.assembly.problems) > _MOST_SUGGESTIONS:  # each one searches every name
            return location.error("unknown-name", f"{quoted(name)} is not {kind}", "define it")
        for alias, imported in self.imports.items():
            known += [f"{alias}.{other}" for other in imported.names] if imported else []
        near = next((k for k in known if k.endswith(f".{name}")), None) or closest(name, known)
        fix = "add it to 'inputs' or 'constants'"
        if near and near != name:
            fix = f"did you mean {near}?" + " Names are case-sensitive" * (
                near.lower() == name.lower()
            )
        elif name == "e":
            fix = "write exp(x) for e^x"
        elif known:
            fix += f"; the names so far are {listing(known, most=8)}"
        return location.error("unknown-name", f"{quoted(name)} is not {kind}", fix)


Role = Literal["measurand", "intermediate"]


@dataclass(frozen=True)
class Equation:
    name: str
    role: Role
    entry: Entry
    text: Entry
    tree: syntax.Node
    loop: tuple["Equation", ...] = ()  # those through which it reaches its unknown, in order

    @property
    def is_implicit(self) -> bool:
        return isinstance(self.tree, syntax.Comparison)

    def uses(self) -> dict[str, syntax.Name]:
        names = {item.name: item for item in reversed(syntax.names(self.tree))}
        if self.is_implicit:
            names.pop(self.name, None)
        return dict(reversed(names.items()))

    def needs(self) -> list[str]:
        """What must be defined before it."""
        inside = {self.name, *(item.name for item in self.loop)} if self.loop else set()
        names = (name for item in (self, *self.loop) for name in item.uses())
        return [name for name in dict.fromkeys(names) if name not in inside]
