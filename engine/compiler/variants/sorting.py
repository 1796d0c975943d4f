"""What a point or `--set` gives, sorted into numbers and the keys that make another variant."""

import re
from collections.abc import Collection, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from engine.compiler.definitions.statements import QUALIFIERS, STATEMENTS
from engine.compiler.overrides.meanings import name_and_unit
from engine.documents.specs.nodes import Mapping, Scalar, Sequence, YamlNode
from engine.documents.specs.replacing import (
    as_mapping,
    is_formula,
    names_in,
    null_at,
    pairs_of,
    schema_of,
    stated_names,
    under,
    unit_of,
)
from engine.documents.specs.variant import Pair
from engine.documents.tables.cells import folded
from engine.notation.grammar.syntax import NAME, canonical
from engine.support.problems import Refusal

_READINGS = re.compile(r"\breadings\s*\(\s*([^\s()]+)\s*\)")
_SIZE = re.compile(r"(?i)(u|dof|nu|ν) ?\(")
_OWN_WORDS = ("label", "unit", "section")


@dataclass
class Sorted:
    numbers: list[Pair] = field(default_factory=list)  # These need no other model.
    quantities: list[Pair] = field(default_factory=list)
    unit: Scalar | None = None
    section: str | None = None
    counts: dict[str, int] = field(default_factory=dict)
    given: frozenset[str] = frozenset()  # the inputs with an instrument that get a value
    marks: set[Hashable] = field(default_factory=set)  # Those with the same marks share a variant.

    def replace(self, name: Scalar, keys: list[Pair], mark: Hashable = None) -> None:
        """With a `mark`, the keys of any one point that has it will do."""
        node = Mapping(name.location, keys)
        self.quantities.append((name, node))
        self.marks.add((canonical(name.text), mark or _as_written(node)))


class Sorter:
    """`declared` are the names that only the points give. `offered` are all that may be such."""

    def __init__(
        self, root: YamlNode, declared: Collection[str] = (), offered: Iterable[str] = ()
    ) -> None:
        self._root, self._declared = root, declared
        self.stated = {name: (section, node) for name, section, node in stated_names(root)}
        self._names = names_in(root) | set(offered)

    def word_of(self, key: str) -> str | None:
        """Whether it is `label`, `unit` or `section`. A quantity of such a name comes first."""
        word = "unit" if folded(key) == "units" else folded(key)
        return word if word in _OWN_WORDS and canonical(key) not in self.stated else None

    def new_name(self, key: str) -> str | None:
        """The name of the constant that this key could declare."""
        name = canonical(name_and_unit(key)[0])
        is_new = NAME.fullmatch(name) and "." not in name and not self.word_of(name)
        return name if is_new and not self.owner_of(key) else None

    def owner_of(self, key: str) -> str | None:
        """The quantity that a header such as `m [mg]`, `m_1` or `u(m.drift)` belongs to."""
        name = canonical(re.sub(r"^\w+ ?\( ?(.+?) ?\)$", r"\1", name_and_unit(key)[0]))
        forms = name, name.partition(".")[0], re.sub("_[0-9]+$", "", name)
        return next((own for own in forms if own in self.stated), None)

    def sort(self, pairs: Iterable[Pair]) -> Sorted:
        found = Sorted()
        for key, node in pairs:
            word = self.word_of(key.text) if isinstance(node, Scalar) and not node.is_empty else ""
            if word == "unit" and isinstance(node, Scalar):
                found.unit = node
                found.marks.add(("unit", node.text))
            elif word == "section" and isinstance(node, Scalar):
                found.section = " ".join(node.text.split())
            elif not self._replaces(key, node, found):
                found.numbers.append((key, node))
        found.given = frozenset(self._read_from_instruments(found))
        if found.unit:
            found.marks.add(found.given)
        found.counts = self._counts(found)
        found.marks |= set(found.counts.items())
        return found

    def overrules(self, changes: Sorted, key: str) -> bool:
        """Whether keys from `--set` take the place of what a point has under this header."""
        owner = self.owner_of(key) or self.new_name(key)
        is_size = _SIZE.match(key)
        words = (*STATEMENTS, *QUALIFIERS, "components") if is_size else ("value", "readings")
        return any(
            canonical(name.text) == owner and under(keys, word, schema_of("inputs"))
            for name, keys in changes.quantities
            for word in words
        )

    def _replaces(self, key: Scalar, node: YamlNode, found: Sorted) -> bool:
        """Notes any keys that it replaces. Returns whether that is all it does."""
        text, unit = name_and_unit(key.text)
        name, own_key = canonical(text), Scalar(key.location, text)
        if name not in self.stated and name not in self._declared:
            return False
        section = self.stated[name][0] if name in self.stated else "constants"
        if isinstance(node, Mapping):
            if unit is None:
                found.replace(key, node.pairs)
            return unit is None
        keys: list[Pair] = [(Scalar(key.location, "value"), node)]
        in_unit = [(Scalar(key.location, "unit"), Scalar(key.location, unit))] if unit else []
        if section == "constants" and isinstance(node, Scalar):
            if is_formula(node.text, self._names) or self._has_formula(name):
                found.replace(own_key, [*keys, *in_unit])
                return True
            if name not in self.stated:
                own = unit_of(node, section) if unit is None else None
                with_unit = [(Scalar(key.location, "unit"), own)] if own else in_unit
                found.replace(own_key, [*with_unit])
        elif isinstance(node, Sequence) and self._is_other_list(name, len(node.items)):
            own = unit_of(Mapping(key.location, keys), section)
            keys.append((Scalar(key.location, "labels"), null_at(key.location)))
            found.replace(own_key, keys, (len(node.items), own and own.text))
        return False

    def _read_from_instruments(self, found: Sorted) -> Iterator[str]:
        valued = (
            key for key, keys in found.quantities if under(keys, "value") or under(keys, "readings")
        )
        numbers = (key for key, _ in found.numbers if not _SIZE.match(key.text))
        replaced = {
            canonical(key.text) for key, keys in found.quantities if under(keys, "instrument")
        }
        for name in filter(None, (self.owner_of(key.text) for key in (*valued, *numbers))):
            if name in replaced or under(self.stated[name][1], "instrument"):
                yield name

    def _keys_of(self, name: str) -> Mapping | None:
        with suppress(KeyError, Refusal):
            section, node = self.stated[name]
            return as_mapping(node, section)
        return None

    def _has_formula(self, name: str) -> bool:
        value = under(self._keys_of(name), "value")
        return isinstance(value, Scalar) and is_formula(value.text, self._names)

    def is_list(self, name: str) -> bool:
        """Whether a list under this name is its value, and not its readings."""
        keys = self._keys_of(name)
        value, parts = under(keys, "value"), under(keys, "components")
        holders = [keys, *(parts.items if isinstance(parts, Sequence) else ())]
        has_list_keys = any(under(own, key) for own in holders for key in ("shared", "labels"))
        is_constant = name in self.stated and self.stated[name][0] == "constants"
        return isinstance(value, Sequence | Mapping) or (
            not value and (has_list_keys or is_constant)
        )

    def _is_other_list(self, name: str, length: int) -> bool:
        value = under(self._keys_of(name), "value")
        return self.is_list(name) and not (
            isinstance(value, Sequence) and len(value.items) == length
        )

    @cached_property
    def _counted(self) -> set[str]:
        """The inputs whose readings an equation takes as a list."""
        sections = (node for key, node in pairs_of(self._root) if folded(key.text) != "points")
        return {own for node in sections for own in _named_by_readings(node)}

    def _counts(self, found: Sorted) -> dict[str, int]:
        counted = self._counted.union(*(_named_by_readings(own) for _, own in found.quantities))
        counts: dict[str, int] = {}
        for key, node in found.numbers if counted else ():
            name = canonical(name_and_unit(key.text)[0])
            if isinstance(node, Sequence) and name in counted:
                counts[name] = len(node.items)
            elif name not in self.stated and (owner := name.rpartition("_")[0]) in counted:
                counts[owner] = counts.get(owner, 0) + 1
        return counts


def _named_by_readings(node: YamlNode) -> Iterator[str]:
    if isinstance(node, Scalar):
        yield from map(canonical, _READINGS.findall(node.text))
    for child in node.items if isinstance(node, Sequence) else (own for _, own in pairs_of(node)):
        yield from _named_by_readings(child)


def _as_written(node: YamlNode) -> Hashable:
    if isinstance(node, Sequence):
        return "list", tuple(map(_as_written, node.items))
    if isinstance(node, Mapping):
        return "keys", tuple((key.text, _as_written(own)) for key, own in node.pairs)
    return (node.text, node.is_plain) if isinstance(node, Scalar) else node.location
