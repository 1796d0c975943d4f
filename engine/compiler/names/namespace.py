"""The names that one spec file can see, and what each of them stands for."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from engine.documents.specs.entry import Entry
from engine.documents.specs.replacing import QUANTITY_SECTIONS
from engine.documents.specs.spec_file import SpecFile
from engine.model.parts import FunctionRecord
from engine.notation.grammar import syntax
from engine.notation.grammar.parser import Interpretation
from engine.notation.operations import OF_LISTS
from engine.notation.units.scale import Scale
from engine.support.fixes import Reword, Suggestion, literal, replacing, spelling, suggest
from engine.support.problems import Location, Problem, closest, listing, nearest, quoted

_MOST_SUGGESTIONS = 50
_ELEMENT = re.compile(r"(.+)_[0-9]+")

Role = Literal["measurand", "intermediate", "constant"]


@dataclass(frozen=True)
class Equation:
    name: str
    role: Role
    entry: Entry
    text: Entry
    interpretations: Sequence[Interpretation]
    loop: tuple["Equation", ...] = ()  # those through which it reaches its unknown, in order

    @property
    def tree(self) -> syntax.Node:
        return self.interpretations[0].tree

    @property
    def is_implicit(self) -> bool:
        return isinstance(self.tree, syntax.Comparison)

    def uses(self) -> dict[str, syntax.Name]:
        """The first use of each name, in the order of their last uses. An unknown is left out."""
        found: dict[str, syntax.Name] = {}
        for use in (use for own in self.interpretations for use in syntax.names(own.tree)):
            if not (self.is_implicit and use.name == self.name):
                found[use.name] = found.pop(use.name, use)
        return found

    def needs(self) -> list[str]:
        """The names that must be defined before it."""
        inside = {self.name, *(item.name for item in self.loop)} if self.loop else set()
        names = (name for item in (self, *self.loop) for name in item.uses())
        return [name for name in dict.fromkeys(names) if name not in inside]


@dataclass(frozen=True, eq=False)
class Function:
    record: FunctionRecord
    entry: Entry
    namespace: "Namespace"
    takes: Sequence[Scale] | None  # the units of its numbers; None if it takes quantities
    scale: Scale
    body: Mapping[str, tuple[Entry, syntax.Node]]  # its steps in order, and last its equation
    size: int  # in nodes, with its calls written out


@dataclass(eq=False)
class Namespace:
    """`resolve_names` fills it in. The later phases only read it."""

    file: SpecFile
    imports: dict[str, "Namespace | None"]  # None if the file cannot be read
    sections: dict[str, str] = field(default_factory=dict)  # the section of each quantity
    curves: dict[str, bool] = field(default_factory=dict)  # whether each could be fitted
    parameters: list[str] = field(default_factory=list)  # of its curves, such as line.slope
    # The parameters of every function that it can call. None if they have an error.
    signatures: dict[str, tuple[str, ...] | None] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)  # its own that have no error
    equations: list[Equation] = field(default_factory=list)  # each after those that it uses

    @property
    def root(self) -> Entry:
        return self.file.root

    @property
    def problems(self) -> list[Problem]:
        return self.file.ledger.problems

    @property
    def has_points(self) -> bool:
        """The points of an imported spec are not evaluated."""
        return "points" in self.root and not self.file.prefix

    def entries(self, section: str) -> dict[str, Entry]:
        """The quantities of a section, without those whose names are refused."""
        found = self.root.section(section).items()
        return {name: entry for name, entry in found if self.sections.get(name) == section}

    def owner(self, name: str) -> tuple["Namespace | None", str]:
        """The file that a dotted name leads to, and the name within it."""
        alias, _, rest = name.partition(".")
        if not rest or alias not in self.imports:
            return self, name
        imported = self.imports[alias]
        return imported.owner(rest) if imported else (None, rest)

    def function(self, name: str) -> Function | None:
        owner, own = self.owner(name)
        return owner.functions.get(own) if owner else None

    def is_built_in(self, function: str) -> bool:
        return function in OF_LISTS and function not in self.root.section("functions")

    def list_of(self, name: str) -> str | None:
        """The name of the list of which this may be an element, as x_2 is of x.

        Whether an equation comes to a list, and to how long a one, shows only when it is checked.
        """
        owner, own = self.owner(name)
        found = _ELEMENT.fullmatch(own) if owner and own not in owner.sections else None
        if not (owner and found and found[1] in owner.sections):
            return None
        entry = owner.root[owner.sections[found[1]]][found[1]]
        is_stated = owner.sections[found[1]] in ("inputs", "constants")
        may_be_list = (
            ("value" in entry and entry["value"].is_series) if is_stated else owner.has_lists
        )
        return name.rpartition("_")[0] if may_be_list else None

    @cached_property
    def has_lists(self) -> bool:
        stated = (own for key in ("inputs", "constants") for own in self.root.section(key).values())
        return any(
            "readings" in own or ("value" in own and own["value"].is_series) for own in stated
        ) or any(other and other.has_lists for other in self.imports.values())

    def section_of(self, name: str) -> str | None:
        owner, own = self.owner(name)
        return owner.sections.get(own) if owner else None

    def whole_name(self, name: str) -> str | None:
        """The name in the whole model, or None if nothing is called so.

        A name that may stand in a part with an error is not also reported as unknown.
        """
        owner, own = self.owner(name)
        if owner is None:
            return self.file.prefix + name
        if (
            own in owner.sections
            or own in owner.parameters
            or owner._may_hide(own)
            or self.list_of(name)
        ):
            return owner.file.prefix + own
        return None

    def has_quantity(self, name: str) -> bool:
        """Whether a quantity is called so, here or by way of an import."""
        owner, own = self.owner(name)
        is_stated = owner is None or own in owner.sections or own in owner.parameters
        return is_stated or self.list_of(name) is not None

    def note_undefined(self, name: str) -> None:
        """The points may give it, which then declares it."""
        if self.has_points:
            self.file.ledger.undefined.add(name)

    def unknown_name(self, name: str, location: Location, kind: str = "defined") -> Problem:
        message = f"{quoted(name)} is not {kind}"
        self.note_undefined(name)
        if len(self.problems) > _MOST_SUGGESTIONS:  # each suggestion searches every name
            return location.error("unknown-name", message, "define it")
        known = [*self.sections, *self.parameters]
        for alias, imported in self.imports.items():
            if imported:
                known += [f"{alias}.{other}" for other in imported.sections]
        near = next((k for k in known if k.endswith(f".{name}")), None) or closest(name, known)
        fix = "add it to 'inputs' or 'constants'"
        if near and near != name:
            fix = f"did you mean {near}?"
            if near.lower() == name.lower():
                fix += " Names are case-sensitive"
        elif name == "e":
            fix = "write exp(x) for e^x"
        elif known:
            fix += f"; the names so far are {listing(known, most=8)}"
        words = dict.fromkeys([near, *nearest(name, known)])
        meanings = (*_as_product(name, known), *spelling(name, *words))
        return location.error("unknown-name", message, fix, *meanings)

    def _may_hide(self, name: str) -> bool:
        """Whether a part of the file that could not be read may define the name."""
        curve, dot, _ = name.partition(".")
        if dot and self.curves.get(curve) is False:
            return True
        sections = (key for key in (*QUANTITY_SECTIONS, "imports") if key in self.root)
        return any(self.root[key].fields is None for key in sections)


def _as_product(word: str, known: Sequence[str]) -> Iterator[Suggestion]:
    """RT may be R times T, and b2 the square of b."""
    if word[-1] in "23" and word[:-1] in known:
        yield suggest(
            f"It is {word[:-1]}^{word[-1]}",
            replacing(word, f"{word[:-1]}^{word[-1]}", everywhere=True),
        )
    names = "|".join(re.escape(own) for own in sorted(known, key=len)[::-1] if own in word)
    factors = re.findall(names, word) if names else []
    if len(factors) > 1 and "".join(factors) == word:
        product = "*".join(factors)
        pattern = rf"(?<![\w.]){re.escape(word)}(\^-?[0-9.]+|[²³]|\b)"
        step = Reword(pattern, rf"({literal(product)}\1)", is_everywhere=True)
        yield suggest(f"It is {product}", step)
