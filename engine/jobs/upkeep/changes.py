"""What moved between two sets of results, and which inputs moved it."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.jobs.upkeep.sides import Document, Snapshot
from engine.model.parts import corrected_name
from engine.support.result_fields import Section

_SAME = 1e-9  # a smaller relative change is ignored, because library versions move the last digits


@dataclass(frozen=True, kw_only=True)
class Subject:
    spec: str
    point: Section[str] = None
    measurand: Section[str] = None

    def __str__(self) -> str:
        return ", ".join(
            filter(None, [self.spec, self.point and f"point {self.point}", self.measurand])
        )


@dataclass(frozen=True)
class State:
    value: float
    U: float
    unit: str
    statement: str
    decision: Section[str] = None


@dataclass(frozen=True, kw_only=True)
class Change(Subject):
    old: State
    new: State
    # The inputs and constants that differ; empty if only an equation, a limit or a setting did.
    inputs: list[str]
    components: dict[str, list[str]]  # for each input with several components, those that differ

    @property
    def is_decisive(self) -> bool:
        return self.old.decision != self.new.decision


@dataclass(frozen=True)
class Differences:
    version: int = 1
    changes: list[Change] = field(default_factory=list)
    added: list[Subject] = field(default_factory=list)
    removed: list[Subject] = field(default_factory=list)
    others: list[Subject] = field(default_factory=list)  # curves and comparisons that differ
    failed: list[Subject] = field(default_factory=list)  # specs with an error on either side


def compare(old: Mapping[str, Snapshot], new: Mapping[str, Snapshot], single: str) -> Differences:
    """Return the differences between two sets of results.

    `single` is the name to show for a spec that is compared alone, rather than as part of a folder.
    """
    found = Differences()
    for key in sorted({*old, *new}):
        if any(key in side and side[key].errors for side in (old, new)):
            found.failed.append(Subject(spec=key))
        elif key in old and key in new:
            _compare_spec(key or single, old[key], new[key], found)
        else:
            (found.added if key in new else found.removed).append(Subject(spec=key or single))
    found.changes.sort(key=lambda change: not change.is_decisive)
    return found


def _compare_spec(spec: str, old: Snapshot, new: Snapshot, found: Differences) -> None:
    before, after = dict(_points(old.document)), dict(_points(new.document))
    for key in before | after:
        label = key[0] or None
        if label and not (key in before and key in after):
            (found.added if key in after else found.removed).append(Subject(spec=spec, point=label))
            continue
        first, second = (side.get(key, {}).get("measurands", {}) for side in (before, after))
        for name in first | second:
            if name not in first or name not in second:
                subject = Subject(spec=spec, point=label, measurand=name)
                (found.added if name in second else found.removed).append(subject)
            elif _has_moved(was := _state(first[name]), now := _state(second[name])):
                inputs = _causes(name, before[key], after[key])
                if old.constants and new.constants:
                    old_constants = old.constants[key[0], name]
                    new_constants = new.constants[key[0], name]
                    inputs += [
                        constant
                        for constant in old_constants | new_constants
                        if old_constants.get(constant) != new_constants.get(constant)
                        and constant not in inputs
                    ]
                found.changes.append(
                    Change(
                        spec=spec,
                        point=label,
                        measurand=name,
                        old=was,
                        new=now,
                        inputs=inputs,
                        components=_components(inputs, first[name], second[name]),
                    )
                )
    found.others.extend(
        Subject(spec=spec, measurand=study) for study in _studies(old.document, new.document)
    )


def _studies(old: Document, new: Document) -> Iterator[str]:
    """Yield the names of the calibrations and comparisons that differ."""
    for section, keys in (("calibrations", ("coefficients", "u")), ("comparisons", ("limits",))):
        first, second = old.get(section, {}), new.get(section, {})
        for name in first | second:
            a, b = (
                [x for k in keys for x in side.get(name, {}).get(k, ())] for side in (first, second)
            )
            if len(a) != len(b) or not all(map(_is_same, a, b)):
                yield name


def _points(document: Document) -> Iterator[tuple[tuple[str, int], Document]]:
    """Yield each point after its key, which is the label and a count of that label so far.

    The count pairs points that share a label in their order.
    """
    seen: Counter[str] = Counter()
    for point in document.get("points", [document]):
        seen[label := point.get("label", "")] += 1
        yield (label, seen[label]), point


def _state(measurand: Document) -> State:
    keys = (measurand[key] for key in ("value", "U", "unit", "statement"))
    value, expanded, unit, statement = keys
    return State(value, expanded, unit, statement, measurand.get("conformity", {}).get("decision"))


def _has_moved(old: State, new: State) -> bool:
    is_same = _is_same(old.value, new.value, old.U) and _is_same(old.U, new.U)
    return not is_same or (old.unit, old.decision) != (new.unit, new.decision)


def _is_same(a: Any, b: Any, size: float | None = None) -> bool:
    if not (isinstance(a, int | float) and isinstance(b, int | float)):
        return bool(a == b)
    if size is None:
        return math.isclose(a, b, rel_tol=_SAME)
    return math.isclose(a, b, rel_tol=1e-14, abs_tol=_SAME * size)


def _causes(measurand: str, old: Document, new: Document) -> list[str]:
    first, second = (point["measurands"][measurand]["budget"] for point in (old, new))

    def differs(name: str) -> bool:
        if name not in first or name not in second:
            return True
        a, b = first[name], second[name]
        x, y = (
            point.get("intermediates", {}).get(corrected_name(name), line)["value"]
            for point, line in ((old, a), (new, b))
        )
        is_same = _is_same(a["value"], b["value"], a["u"]) and _is_same(x, y, a["u"])
        return not (is_same and all(_is_same(a[key], b[key]) for key in ("u", "dof", "unit")))

    return list(filter(differs, first | second))


def _components(inputs: list[str], old: Document, new: Document) -> dict[str, list[str]]:
    found = {}
    for name in (name for name in inputs if name in old["budget"] and name in new["budget"]):
        a, b = ({c["name"]: c for c in side["budget"][name]["components"]} for side in (old, new))
        differing = [
            component
            for component in a | b
            if not all(
                _is_same(a.get(component, {}).get(k), b.get(component, {}).get(k))
                for k in ("u", "dof")
            )
        ]
        if differing and len(a | b) > 1:
            found[name] = differing
    return found
