"""Looking up a definition by the name that one file has for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.compiler.checked import Definition
from engine.compiler.names.namespace import Namespace
from engine.compiler.tree.nodes import Node, Source
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.support.problems import Location, Problem, SpecError, quoted


@dataclass
class WrittenOut:
    """What calls of functions and lists have come to. Limits keep that within memory."""

    nodes: int = 0
    elements: int = 0
    readings: dict[Source, Node] = field(default_factory=dict)  # as a list, for each input


@dataclass(frozen=True)
class Scope:
    namespace: Namespace
    definitions: Mapping[str, Definition]
    written_out: WrittenOut = field(default_factory=WrittenOut)

    @property
    def file(self) -> SpecFile:
        return self.namespace.file

    @property
    def root(self) -> Entry:
        return self.namespace.root

    @property
    def problems(self) -> list[Problem]:
        return self.namespace.problems

    def of(self, namespace: Namespace) -> "Scope":
        """The same definitions, as another file sees them."""
        return replace(self, namespace=namespace)

    def knows(self, name: str) -> bool:
        return self.namespace.whole_name(name) is not None

    def get(self, name: str) -> Definition | None:
        return self.definitions.get(self.namespace.whole_name(name) or "")

    def require(self, name: str, place: Location, kind: str = "defined") -> Definition:
        if found := self.get(name):
            return found
        self.check_element(name, place)
        owner, own = self.namespace.owner(name)
        constant = owner.entries("constants").get(own) if owner else None
        if (
            constant
            and constant.has_formula
            and not any(p.severity == "error" for p in self.problems)
        ):
            message = f"{name} is a formula of other results, which cannot be used here"
            raise place.failure(
                "unknown-name", message, "pass it as an argument, or in an equation"
            )
        if self.knows(name):
            raise SpecError([])  # the error in its definition is already reported
        raise SpecError([self.namespace.unknown_name(name, place, kind)])

    def check_element(self, name: str, place: Location) -> None:
        """Refuses x_9 if x has turned out to be shorter, or to be no list."""
        listed = self.namespace.list_of(name)
        whole = self.get(listed) if listed and not self.get(name) else None
        if whole:
            count = len(whole.elements)
            message = f"{quoted(name)} is not defined: {listed} "
            message += f"has the elements {listed}_1 to {listed}_{count}" if count else "is no list"
            raise place.failure("unknown-name", message, "check the name, or define it")
