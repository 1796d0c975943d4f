"""Measurands that are left out where they lack an input, or have no finite value."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from engine.compiler.checked import CheckedSpec
from engine.model.graph.steps import evaluate, needed
from engine.model.override import Override
from engine.model.parts import CorrelatedGroup, JointGroup, MeasurementModel, Variable
from engine.model.type_a import Observed
from engine.model.values import values_of
from engine.notation.grammar.amount import Amount, GraphFormula
from engine.support.arrays import Array


@dataclass(frozen=True)
class Needs:
    """The steps that the measurands depend on, also by way of their inputs' amounts and limits."""

    required: frozenset[int] = frozenset()
    optional: Mapping[str, frozenset[int]] = field(default_factory=dict)

    def may_lack(self, variable: Variable) -> bool:
        is_optional = any(variable.step in own for own in self.optional.values())
        return is_optional and variable.step not in self.required


def needs_of(spec: CheckedSpec, model: MeasurementModel) -> Needs:
    names = {
        own.name for own in model.measurands if spec.definitions[own.name].entry.get("optional")
    }
    if not names:
        return Needs()
    roots = {
        own.name: [own.step, *_formula_steps(model, _amounts_of(own.name, spec))]
        for own in model.measurands
    }
    required = (step for name, own in roots.items() if name not in names for step in own)
    return Needs(_closure(model, required), {name: _closure(model, roots[name]) for name in names})


def what_it_lacks(variable: Variable, has_value: bool, has_readings: bool) -> str | None:
    """What neither the spec nor a point gives it."""
    statements = (part.statement for part in variable.components)
    if not has_readings and any(
        isinstance(own, Observed) and not own.readings for own in statements
    ):
        return f"the readings of {variable.name}"
    is_own = variable.formula is None and variable.reading is None
    is_given = has_value or has_readings
    return variable.name if is_own and math.isnan(variable.value) and not is_given else None


def without_optional(
    model: MeasurementModel, needs: Needs, changes: Mapping[int, Override]
) -> MeasurementModel:
    """The model at one point. An intermediate goes too if it has no value, and none needs it."""
    if not needs.optional:
        return model
    with np.errstate(all="ignore"):
        values = evaluate(model.steps, values_of(model, changes).__getitem__)
    lacking = _downstream(model, _lacking(model, changes, values))
    undefined = lacking | {i for i, own in enumerate(values) if not np.isfinite(own).all()}
    left_out = {
        own.name
        for own in model.measurands
        if own.name in needs.optional
        and (own.step in undefined or not lacking.isdisjoint(needs.optional[own.name]))
    }
    if not left_out:
        return model
    kept = needs.required.union(*(own for n, own in needs.optional.items() if n not in left_out))
    gone = frozenset().union(*(needs.optional[name] for name in left_out)) - kept
    undefined -= kept
    dead = {index for index, own in enumerate(model.variables) if own.step in undefined}
    return replace(
        model,
        guards=tuple(g for g in model.guards if g.step not in undefined and g.user not in gone),
        variables=tuple(
            _left_out(own) if index in dead else own for index, own in enumerate(model.variables)
        ),
        inputs=tuple(own for own in model.inputs if own.step not in undefined),
        quantities=tuple(
            own
            for own in model.quantities
            if own.step not in undefined and own.name not in left_out
        ),
        measurands=tuple(own for own in model.measurands if own.name not in left_out),
        joint=tuple(filter(None, (_joint_without(dead, own) for own in model.joint))),
        correlated=tuple(
            filter(None, (_correlated_without(dead, own) for own in model.correlated))
        ),
    )


def _amounts_of(name: str, spec: CheckedSpec) -> Iterator[Amount]:
    if requirement := spec.requirements.get(name):
        yield from (*requirement.limits, *(requirement.guard_band or ()))
    if capability := spec.capabilities.get(name):
        yield capability.cmc
    if other := spec.others.get(name):
        yield from (other.value, other.U)


def _formula_steps(
    model: MeasurementModel, amounts: Iterable[Amount | None], element: int = 0
) -> Iterator[int]:
    for formula in (
        own
        for amount in amounts
        if amount
        for _, own in amount.formulas
        if isinstance(own, GraphFormula)
    ):
        if formula in model.listed_formulas:
            yield model.listed_formulas[formula][element]
        elif formula in model.formulas:
            yield model.formulas[formula]


def _needed_by(model: MeasurementModel, variable: Variable) -> list[int]:
    """The steps that its value or its uncertainty is computed from."""
    amounts = (part.amount for part in variable.components)
    found = list(_formula_steps(model, amounts, variable.element[1] if variable.element else 0))
    if variable.reading:
        found.append(model.variables[variable.reading[0]].step)
    return found if variable.formula is None else [*found, variable.formula]


def _closure(model: MeasurementModel, roots: Iterable[int]) -> frozenset[int]:
    found, waiting = set[int](), set(roots)
    while waiting:
        new = set(needed(model.steps, waiting)) - found
        found |= new
        variables = (own for own in model.variables if own.step in new)
        waiting = {step for own in variables for step in _needed_by(model, own)} - found
    return frozenset(found)


def _lacking(
    model: MeasurementModel, changes: Mapping[int, Override], values: list[Array]
) -> Iterator[int]:
    for index, variable in enumerate(model.variables):
        own = changes.get(index, Override())
        # A constant's formula may have no value, and a batch's cell may be blank.
        if np.isnan(values[variable.step]).all() or what_it_lacks(
            variable, own.value is not None, own.readings is not None
        ):
            yield variable.step


def _downstream(model: MeasurementModel, starts: Iterable[int]) -> set[int]:
    found, waiting = set[int](), set(starts)
    while waiting:
        found |= waiting
        for index, step in enumerate(model.steps):
            if not found.isdisjoint(step.arguments):
                found.add(index)
        users = (own for own in model.variables if not found.isdisjoint(_needed_by(model, own)))
        waiting = {own.step for own in users} - found
    return found


def _left_out(variable: Variable) -> Variable:
    return replace(variable, value=1.0, components=(), formula=None, reading=None, is_left_out=True)


def _joint_without(dead: set[int], group: JointGroup) -> JointGroup | None:
    kept = [place for place, (index, _) in enumerate(group.members) if index not in dead]
    if len(kept) == len(group.members):
        return group
    r = None if group.correlation is None else group.correlation[np.ix_(kept, kept)]
    members = tuple(group.members[place] for place in kept)
    return replace(group, members=members, correlation=r) if kept[1:] else None


def _correlated_without(dead: set[int], group: CorrelatedGroup) -> CorrelatedGroup | None:
    kept = [place for place, index in enumerate(group.variables) if index not in dead]
    variables, r = tuple(group.variables[i] for i in kept), group.correlation[np.ix_(kept, kept)]
    return replace(group, variables=variables, correlation=r) if kept[1:] else None
