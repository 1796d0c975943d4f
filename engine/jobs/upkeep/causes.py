"""Why a result has moved: the inputs, constants and functions that differ."""

import math
from dataclasses import dataclass
from typing import Any

from engine.compiler.reliances import Reliance
from engine.jobs.upkeep.sides import Document, Snapshot
from engine.model.parts import corrected_name

_SAME = 1e-9  # a smaller relative change is ignored, because library versions move the last digits


def is_same(a: Any, b: Any, size: float | None = None) -> bool:
    if not (isinstance(a, int | float) and isinstance(b, int | float)):
        return bool(a == b)
    if size is None:
        return math.isclose(a, b, rel_tol=_SAME)
    return math.isclose(a, b, rel_tol=1e-14, abs_tol=_SAME * size)


@dataclass(frozen=True)
class Side:
    """One measurand at one point, before or after."""

    snapshot: Snapshot
    point: Document
    name: str

    @property
    def budget(self) -> Document:
        found: Document = self.point["measurands"][self.name]["budget"]
        return found

    @property
    def shared(self) -> dict[str, list[str]]:
        """The components of each list that are one error in all its elements."""
        lists = self.point["measurands"][self.name].get("lists", {})
        return {
            n: [c["name"] for c in own["components"] if c["shared"]] for n, own in lists.items()
        }

    @property
    def reliances(self) -> list[Reliance]:
        owners = {self.name, *self.budget}
        return [own for own in self.snapshot.reliances if own.owner in owners]

    @property
    def constants(self) -> dict[str, tuple[float, str]]:
        return self.snapshot.constants.get((self.point.get("label", ""), self.name), {})

    def corrected(self, name: str) -> Any:
        return self.point.get("intermediates", {}).get(corrected_name(name), self.budget[name])[
            "value"
        ]


class Causes:
    """An input is not to blame where it only follows a function or a constant that has changed."""

    def __init__(self, old: Side, new: Side) -> None:
        self._old, self._new = old, new
        self.functions: list[str] = []
        self._constants: list[str] = []
        if old.snapshot.text and new.snapshot.text:  # a stored result has neither
            first, second = old.snapshot.functions, new.snapshot.functions
            called = {name for own in (*old.reliances, *new.reliances) for name in own.functions}
            self.functions = sorted(n for n in called if first.get(n) != second.get(n))
            names = old.constants | new.constants
            self._constants = [n for n in names if old.constants.get(n) != new.constants.get(n)]

    @property
    def inputs(self) -> list[str]:
        """The inputs and then the constants."""
        inputs = filter(self._differs, self._old.budget | self._new.budget)
        old, new = self._old.shared, self._new.shared
        lists = (name for name in new if old.get(name, new[name]) != new[name])
        return list(dict.fromkeys([*inputs, *lists, *self._constants]))

    @property
    def equations(self) -> list[str]:
        first, second = (own.snapshot.equations.get(own.name, {}) for own in (self._old, self._new))
        return [name for name in second if first.get(name, second[name]) != second[name]]

    @property
    def components(self) -> dict[str, list[str]]:
        """For each input with several components, those that differ."""
        found = {}
        for name in (n for n in self.inputs if n in self._old.budget and n in self._new.budget):
            differing, _, count = self._components(name)
            if differing and count > 1:
                found[name] = differing
        return found

    def _differs(self, name: str) -> bool:
        if name not in self._old.budget or name not in self._new.budget:
            return True
        a, b = self._old.budget[name], self._new.budget[name]
        if not is_same(a["value"], b["value"], a["u"]) or a["unit"] != b["unit"]:
            return True
        is_corrected_alike = is_same(self._old.corrected(name), self._new.corrected(name), a["u"])
        if not (
            is_corrected_alike or any(own.key == "correction" for own in self._following(name))
        ):
            return True
        differing, following, _ = self._components(name)
        is_alike = all(is_same(a[key], b[key]) for key in ("u", "dof"))
        return not is_alike and bool(differing or not following)

    def _components(self, name: str) -> tuple[list[str], list[str], int]:
        """Those that differ of themselves, those that only follow, and the number of all."""
        a, b = (
            {c["name"]: c for c in own.budget[name]["components"]} for own in (self._old, self._new)
        )
        texts = [own.text for own in self._following(name)]
        differing, following = list[str](), list[str]()
        for title in a | b:
            first, second = a.get(title, {}), b.get(title, {})
            if not all(is_same(first.get(key), second.get(key)) for key in ("u", "dof")):
                is_as_stated = all(is_same(first.get(k), second.get(k)) for k in ("divisor", "dof"))
                stated = (own.get("stated", "") for own in (first, second))
                follows = is_as_stated and all(own.endswith(tuple(texts)) for own in stated)
                (following if follows else differing).append(title)
        return differing, following, len(a | b)

    def _following(self, name: str) -> list[Reliance]:
        """The input's formulas that are written as before, and rely on something that changed."""
        changed = {*self.functions, *self._constants}
        before = {(own.key, own.text) for own in self._old.reliances if own.owner == name}
        return [
            own
            for own in self._new.reliances
            if own.owner == name and (own.key, own.text) in before
            if not changed.isdisjoint(own.functions | own.constants)
        ]
