"""The `simultaneous` readings and the stated `correlations` of a spec and its imports."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import cast

import numpy as np

from engine.compiler.building.assembly import Assembly, Scope
from engine.documents.specs.entry import Entry
from engine.methods.gum.covariance import linked_sets
from engine.model.parts import CorrelatedGroup, JointGroup
from engine.model.type_a import Readings
from engine.notation.equations.syntax import canonical
from engine.support.arrays import Array
from engine.support.problems import Location, SpecError, listing

_OWN_INPUT = "make the effect that they share an input of its own"


def add_simultaneous(scope: Scope) -> None:
    assembly = scope.assembly
    for entry in _items(scope, "simultaneous"):
        with entry.collecting(assembly.problems):
            members = [_readings(item, index, assembly) for item, index in _variables(entry, scope)]
            parts = [
                cast(Readings, assembly.variables[i].components[p].statement) for i, p in members
            ]
            if (
                len({(len(part.readings), part.averaged or len(part.readings)) for part in parts})
                > 1
            ):
                counts = listing(
                    f"{assembly.variables[index].name} has {len(part.readings)}"
                    + f" with n = {part.averaged}" * bool(part.averaged)
                    for (index, _), part in zip(members, parts, strict=True)
                )
                message = f"simultaneous inputs need the same number of readings, and 'n': {counts}"
                raise entry.error(
                    "bad-correlation", message, "give one reading of each in every set"
                )
            if members:
                assembly.joint.append(JointGroup(tuple(members)))


def correlated_groups(scopes: Sequence[Scope], assembly: Assembly) -> list[CorrelatedGroup]:
    stated: list[tuple[list[int], float, Location]] = []
    for scope in scopes:
        for entry in _items(scope, "correlations"):
            with entry.collecting(assembly.problems):
                named = _variables(entry["between"], scope)
                for item, index in named:
                    _refuse_joint(item, index, assembly)
                stated.append(([index for _, index in named], entry["r"].number, entry.location))
    indices = sorted({index for variables, _, _ in stated for index in variables})
    place_of = {index: place for place, index in enumerate(indices)}
    matrix, origin = np.identity(len(indices)), np.full((len(indices), len(indices)), -1)
    for number, (variables, r, location) in enumerate(stated):
        block = np.ix_(*[[place_of[index] for index in variables]] * 2)
        apart = ~np.identity(len(variables), bool)
        for i, j in np.argwhere((origin[block] >= 0) & apart)[:1]:
            names = listing(assembly.variables[variables[k]].name for k in (i, j))
            message = f"the correlation of {names} is given twice"
            assembly.problems.append(location.error("repeated-key", message, "keep one of the two"))
        matrix[block], origin[block] = np.where(apart, r, 1), np.where(apart, number, -1)
    groups = []
    for places in linked_sets(matrix != 0):
        block = np.ix_(places, places)
        if len(places) > 1:
            variables = [indices[place] for place in places]
            group = CorrelatedGroup(tuple(variables), matrix[block], stated[origin[block].max()][2])
            if _is_possible(group.correlation):
                groups.append(group)
            else:
                _report_impossible(group, assembly)
    return groups


def _items(scope: Scope, section: str) -> Iterator[Entry]:
    if section in scope.root:
        yield from (item for item in scope.root[section] if not item.is_broken)


def _variables(names: Entry, scope: Scope) -> list[tuple[Entry, int]]:
    """Empty if one of them has an error of its own."""
    found: dict[int, Entry] = {}
    for item in names:
        declared = scope.find(canonical(item.text))
        if declared is None:
            raise SpecError([scope.unknown_name(item.text, item.location, "an input")])
        if declared.term is None:
            return []
        if not declared.is_input:
            fix = "name inputs here; what equations share is allowed for already"
            raise item.error("bad-correlation", f"{item.text} is not an input", fix)
        if declared.variable is None:
            message = f"{item.text} takes its correlations from its calibration"
            raise item.error("bad-correlation", message, _OWN_INPUT)
        if declared.variable in found:
            raise item.error(
                "bad-correlation", f"{item.text} is named twice", "name each input once"
            )
        if not scope.assembly.variables[declared.variable].components:
            return []
        found[declared.variable] = item
    return [(item, index) for index, item in found.items()]


def _refuse_joint(item: Entry, index: int, assembly: Assembly) -> None:
    if any(index == member for group in assembly.joint for member, _ in group.members):
        message = (
            f"{item.text} takes its correlations from 'simultaneous' readings or an instrument"
        )
        raise item.error(
            "bad-correlation", message, f"list them in that one group, or {_OWN_INPUT}"
        )


def _readings(item: Entry, index: int, assembly: Assembly) -> tuple[int, int]:
    _refuse_joint(item, index, assembly)
    variable = assembly.variables[index]
    places = variable.positions(Readings)
    if len(places) != 1 or variable.components[places[0]].distribution.name not in (None, "t"):
        raise item.error(
            "bad-correlation",
            f"to be simultaneous, {item.text} needs one series of 'readings' and no 'distribution'",
            "give it 'readings', or state the coefficient under 'correlations'",
        )
    return index, places[0]


def _is_possible(correlation: Array) -> bool:
    return bool(np.linalg.eigvalsh(correlation)[0] >= -1e-12 * len(correlation))


def _report_impossible(group: CorrelatedGroup, assembly: Assembly) -> None:
    """Name a small set of inputs that is impossible by itself."""
    weights = np.abs(np.linalg.eigh(group.correlation)[1][:, 0])
    suspects = np.argsort(-weights).tolist()
    candidates = [*combinations(suspects[:12], 3), *(suspects[:n] for n in (4, 6, 12)), suspects]
    places = next(c for c in candidates if not _is_possible(group.correlation[np.ix_(c, c)]))
    names = listing(assembly.variables[group.variables[place]].name for place in sorted(places))
    message = f"the correlations of {names} are impossible together: their matrix is not positive "
    fix = "check their signs and digits; a pair that is not listed has r = 0"
    assembly.problems.append(
        group.location.error("bad-correlation", f"{message}semi-definite", fix)
    )
