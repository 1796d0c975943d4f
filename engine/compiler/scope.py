"""Looking up a definition by the name that one file has for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.compiler.checked import Definition
from engine.compiler.names.namespace import Namespace
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.support.problems import Location, Problem, SpecError


@dataclass
class WrittenOut:
    """How many nodes the calls of functions have come to. A limit keeps that within memory."""

    nodes: int = 0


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
        if self.knows(name):
            raise SpecError([])  # the error in its definition is already reported
        raise SpecError([self.namespace.unknown_name(name, place, kind)])
