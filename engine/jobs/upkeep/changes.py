"""What moved between two sets of results."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.jobs.upkeep.causes import Causes, Side, is_same
from engine.jobs.upkeep.sides import Document, Sides, Snapshot
from engine.support.result_fields import Section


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
    functions: list[str]  # the functions and look-up tables that differ
    equations: list[str]  # the measurand and the intermediates whose equations differ

    @property
    def is_decisive(self) -> bool:
        return self.old.decision != self.new.decision


@dataclass(frozen=True)
class Renamed:
    old: str
    new: str


@dataclass(frozen=True)
class Differences:
    version: int = 1
    changes: list[Change] = field(default_factory=list)
    added: list[Subject] = field(default_factory=list)
    removed: list[Subject] = field(default_factory=list)
    others: list[Subject] = field(default_factory=list)  # curves and comparisons that differ
    failed: list[Subject] = field(default_factory=list)  # specs with an error on either side
    renamed: list[Renamed] = field(default_factory=list)
    unversioned: list[str] = field(default_factory=list)  # files whose changes cannot be seen


def compare(sides: Sides, single: str) -> Differences:
    """Return the differences between two sets of results.

    `single` is the name to show for a spec that is compared alone, rather than as part of a folder.
    """
    found = Differences(unversioned=[path.as_posix() for path in sides.unversioned])
    old, new = dict(sides.old), sides.new
    for key, former in sorted(sides.former_names.items()):
        found.renamed.append(Renamed(former, key or single))
        old[key] = old.pop(former)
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
                causes = Causes(Side(old, before[key], name), Side(new, after[key], name))
                found.changes.append(
                    Change(
                        spec=spec,
                        point=label,
                        measurand=name,
                        old=was,
                        new=now,
                        inputs=causes.inputs,
                        components=causes.components,
                        functions=causes.functions,
                        equations=causes.equations,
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
            if len(a) != len(b) or not all(map(is_same, a, b)):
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
    is_alike = is_same(old.value, new.value, old.U) and is_same(old.U, new.U)
    return not is_alike or (old.unit, old.decision) != (new.unit, new.decision)
