"""The `simultaneous` readings and the stated `correlations` of a spec and its imports."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import cast

import numpy as np

from engine.compiler.checked import CheckedSpec
from engine.compiler.lowering import shared_errors
from engine.compiler.lowering.steps import Lowered
from engine.compiler.scope import Scope
from engine.documents.specs.entry import Entry
from engine.methods.gum.covariance import linked_sets
from engine.model.parts import CorrelatedGroup, JointGroup, MeasurementModel, Variable, element_name
from engine.model.type_a import Readings
from engine.notation.grammar.syntax import canonical
from engine.support import limits
from engine.support.arrays import Array
from engine.support.problems import Location, Problem, SpecError, listing

_OWN_INPUT = "make the effect that they share an input of its own"


def with_correlations(spec: CheckedSpec, lowered: Lowered) -> MeasurementModel:
    scopes = [Scope(namespace, spec.definitions) for namespace in spec.namespaces]
    joint: list[JointGroup] = []
    for scope in scopes:
        for entry in _items(scope, "simultaneous"):
            with entry.collecting(scope.problems):
                if members := _simultaneous(entry, scope, lowered, joint):
                    joint.append(JointGroup(members))
    joint += shared_errors.of_instruments(spec, lowered)
    joint += shared_errors.of_lists(spec, lowered)
    correlated = _correlated_groups(scopes, lowered, joint)
    _check_order(scopes[-1], lowered.model, bool(joint or correlated))
    joint += shared_errors.of_curves(spec, lowered)
    return replace(lowered.model, joint=tuple(joint), correlated=tuple(correlated))


def _check_order(scope: Scope, model: MeasurementModel, has_correlations: bool) -> None:
    curves = [row.reading.calibration for row in model.inputs if row.reading]
    if scope.root.get("order") == 2 and (has_correlations or len(set(curves)) < len(curves)):
        message = "'order: 2' holds for independent inputs only, and this spec has correlated ones"
        fix = "remove 'order: 2' and use Monte Carlo"
        scope.problems.extend(scope.root["order"].error("bad-correlation", message, fix).problems)


def _simultaneous(
    entry: Entry, scope: Scope, lowered: Lowered, joint: Sequence[JointGroup]
) -> tuple[tuple[int, int], ...]:
    """The variable and the component of each input in one group of simultaneous readings."""
    members, counts, sizes = [], [], set()
    for item, index in _variables(entry, scope, lowered):
        _refuse_joint(item, index, joint)
        variable = lowered.model.variables[index]
        place = _place_of_readings(item, variable)
        part = cast(Readings, variable.components[place].statement)
        members.append((index, place))
        sizes.add((len(part.readings), part.averaged or len(part.readings)))
        averaged = f" with n = {part.averaged}" if part.averaged else ""
        counts.append(f"{variable.name} has {len(part.readings)}{averaged}")
    if len(sizes) > 1:
        message = (
            f"simultaneous inputs need the same number of readings, and 'n': {listing(counts)}"
        )
        raise entry.error("bad-correlation", message, "give one reading of each in every set")
    return tuple(members)


def _correlated_groups(
    scopes: Sequence[Scope], lowered: Lowered, joint: Sequence[JointGroup]
) -> list[CorrelatedGroup]:
    problems, names = scopes[-1].problems, [variable.name for variable in lowered.model.variables]
    stated: list[tuple[list[int], float, Location]] = []
    for scope in scopes:
        for entry in _items(scope, "correlations"):
            with entry.collecting(problems):
                named = _variables(entry["between"], scope, lowered)
                for item, index in named:
                    _refuse_joint(item, index, joint)
                stated.append(([index for _, index in named], entry["r"].number, entry.location))
    indices = sorted({index for variables, _, _ in stated for index in variables})
    place_of = {index: place for place, index in enumerate(indices)}
    matrix, origin = np.identity(len(indices)), np.full((len(indices), len(indices)), -1)
    for number, (variables, r, location) in enumerate(stated):
        block = np.ix_(*[[place_of[index] for index in variables]] * 2)
        apart = ~np.identity(len(variables), bool)
        for i, j in np.argwhere((origin[block] >= 0) & apart)[:1]:
            pair = listing(names[variables[k]] for k in (i, j))
            message = f"the correlation of {pair} is given twice"
            problems.append(location.error("repeated-key", message, "keep one of the two"))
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
                problems.append(_impossible(group, names))
    return groups


def _items(scope: Scope, section: str) -> Iterator[Entry]:
    if section in scope.root:
        yield from (item for item in scope.root[section] if not item.is_broken)


def _variables(names: Entry, scope: Scope, lowered: Lowered) -> list[tuple[Entry, int]]:
    """Returns none at all if one of them has an error of its own."""
    found: dict[int, Entry] = {}
    for item, name in _each_named(names, scope):
        scope.check_element(name, item.location)
        if not scope.knows(name):
            raise SpecError([scope.namespace.unknown_name(item.text, item.location, "an input")])
        if (definition := scope.get(name)) is None:
            return []
        if definition.row is None:
            fix = "name inputs here; what equations share is allowed for already"
            raise item.error("bad-correlation", f"{item.text} is not an input", fix)
        if definition.source is None:
            message = f"{item.text} takes its correlations from its calibration"
            raise item.error("bad-correlation", message, _OWN_INPUT)
        index = lowered.variables[definition.source]
        if index in found:
            raise item.error(
                "bad-correlation", f"{item.text} is named twice", "name each input once"
            )
        if not definition.source.components:
            return []
        found[index] = item
    return [(item, index) for index, item in found.items()]


def _each_named(names: Entry, scope: Scope) -> Iterator[tuple[Entry, str]]:
    """A list by itself stands for its elements. Beside another name, it could mean two things."""
    items = list(names)
    for item in items:
        name = canonical(item.text)
        found = scope.get(name)
        count = len(found.elements) if found else 0
        if count and items[1:]:
            message = f"{name} is a list: this could be for every pair, or element by element"
            fix = f"name elements, as in [{name}_1, ...]; or name the list alone, for its own pairs"
            raise item.error("bad-correlation", message, fix)
        if found and not (items[1:] or count > 1):
            raise names.error("bad-value", "this needs at least 2 items", "write them as [a, b]")
        if count > limits.INPUTS:
            message = f"a correlated list has more elements than the limit of {limits.INPUTS}"
            raise item.error("too-large", message, "state what they share as 'shared: true'")
        yield from ((item, own) for own in [element_name(name, i) for i in range(count)] or [name])


def _refuse_joint(item: Entry, index: int, joint: Sequence[JointGroup]) -> None:
    if any(index == member for group in joint for member, _ in group.members):
        message = (
            f"{item.text} takes its correlations from 'simultaneous' readings or a shared error"
        )
        raise item.error(
            "bad-correlation", message, f"list them in that one group, or {_OWN_INPUT}"
        )


def _place_of_readings(item: Entry, variable: Variable) -> int:
    places = variable.positions(Readings)
    if len(places) != 1 or variable.components[places[0]].distribution.name not in (None, "t"):
        raise item.error(
            "bad-correlation",
            f"to be simultaneous, {item.text} needs one series of 'readings' and no 'distribution'",
            "give it 'readings', or state the coefficient under 'correlations'",
        )
    return places[0]


def _is_possible(correlation: Array) -> bool:
    return bool(np.linalg.eigvalsh(correlation)[0] >= -1e-12 * len(correlation))


def _impossible(group: CorrelatedGroup, names: Sequence[str]) -> Problem:
    """The error names a small set of inputs that is impossible by itself."""
    weights = np.abs(np.linalg.eigh(group.correlation)[1][:, 0])
    suspects = np.argsort(-weights).tolist()
    candidates = [*combinations(suspects[:12], 3), *(suspects[:n] for n in (4, 6, 12)), suspects]
    places = next(c for c in candidates if not _is_possible(group.correlation[np.ix_(c, c)]))
    listed = listing(names[group.variables[place]] for place in sorted(places))
    message = f"the correlations of {listed} are impossible together: their matrix is not positive "
    fix = "check their signs and digits; a pair that is not listed has r = 0"
    return group.location.error("bad-correlation", f"{message}semi-definite", fix)
