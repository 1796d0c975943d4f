"""What another meaning of an equation or a formula would change: a value, a u, or a limit."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import cast

import numpy as np

from engine.compiler.checked import CheckedFormula, CheckedSpec, Definition
from engine.compiler.figures import Figure
from engine.compiler.lowering.steps import Lowered, lower
from engine.compiler.tree.estimates import estimate, estimate_with
from engine.compiler.tree.lower import Changes, lower_function
from engine.compiler.tree.nodes import Node, Source, Unknown, in_order
from engine.methods.gum import law
from engine.methods.gum.coverage import Coverage
from engine.methods.gum.linearisation import Linearisation
from engine.model import estimates
from engine.model.findings import Findings
from engine.model.graph.steps import evaluate
from engine.model.override import Override
from engine.model.parts import MeasurementModel

_MOST_SHOWN = 3  # measurands that are tried for one that shows a difference
_MOST_MOVED = 5000  # sources of one term; the time grows with the square of their number


@dataclass(frozen=True)
class Difference:
    """A number under each meaning, the computed one first."""

    subject: str
    unit: str
    numbers: list[float]

    @property
    def exists(self) -> bool:
        first = self.numbers[0]
        return any(not math.isclose(first, own, rel_tol=1e-12) for own in self.numbers[1:])


@dataclass(frozen=True)
class Pinned:
    definition: Definition
    key: str  # value, u or U
    figure: Figure


class Comparer:
    def __init__(
        self,
        spec: CheckedSpec,
        lowered: Lowered,
        model: MeasurementModel,
        coverage: Coverage,
        pins: Sequence[Pinned],
    ) -> None:
        self._spec, self._lowered, self._model = spec, lowered, model
        self._coverage, self._pins = coverage, pins
        self._measurands = [item for item, own in spec.with_equations() if own.role == "measurand"]
        self.needs = cache(lambda node: set(in_order([node])))
        self._spreads: dict[int, tuple[Changes, dict[str, tuple[float, float]]]] = {}

    def has_value(self, changes: Changes, own: Node) -> bool:
        """Whether the other meaning has a value wherever the computed one has."""
        nodes = [own, *(item.node for item in self._users(own))]
        return all(
            math.isnan(estimate(n)) or math.isfinite(estimate_with(changes, n)) for n in nodes
        )

    def differences(
        self, meanings: Sequence[Changes], own: Definition | CheckedFormula
    ) -> Iterator[Difference]:
        """The numbers that may differ between the meanings, the most telling first."""
        shown = self._users(own.node)
        for item in shown:
            yield self._of_node(item.name, item.node, item.scale.shown, meanings)
        if isinstance(own, CheckedFormula):
            yield self._of_formula(own, meanings)
            return
        for item in shown:
            yield self._of_spread(item, meanings)
        for formula in (item for item in self._spec.formulas if own.node in self.needs(item.node)):
            yield self._of_formula(formula, meanings)
        yield self._of_node(own.name, own.node, own.scale.shown, meanings)
        yield self._of_spread(own, meanings)

    def spreads(self, node: Node, changes: Changes) -> Iterator[Difference]:
        """The u of each measurand that uses the node, without the changes and with them."""
        users = (item for item in self._measurands if node in self.needs(item.node))
        return (self._of_spread(item, [changes]) for item in users)

    def is_answered(self, meanings: Sequence[Changes]) -> bool:
        """Whether the meaning that is computed meets a pin which no other meaning does."""
        return any(
            self._meets(pin, {}) and not any(self._meets(pin, own) for own in meanings)
            for pin in self._pins
        )

    def is_confirmed(self, node: Node, keys: Sequence[str]) -> bool:
        """Whether a pin on one of these keys is met by a result that depends on the node."""
        pins = (pin for pin in self._pins if pin.key in keys)
        return any(node in self.needs(p.definition.node) and self._meets(p, {}) for p in pins)

    def spread(self, node: Node) -> float:
        """Roughly the u of any node: each input is moved by its own u, as if independent."""
        sources = [own for own in in_order([node]) if isinstance(own, Source | Unknown)]
        variables = cast(Mapping[Node, int], self._lowered.variables)
        is_long = node.length or len(sources) > _MOST_MOVED
        if is_long or self._uncertainties is None or not all(own in variables for own in sources):
            return math.nan
        steps = [1e-3 * self._uncertainties[variables[own]] for own in sources]
        graph, root = lower_function(node, sources)

        def moved(index: int) -> np.ndarray:
            is_moved = np.arange(len(sources) + 1) == index + 1
            return np.asarray(estimate(sources[index]) + steps[index] * is_moved)

        with np.errstate(all="ignore"):
            values = np.atleast_1d(evaluate(graph.steps, moved)[root])
        return 1e3 * float(np.linalg.norm(values[1:] - values[0]))

    @cached_property
    def measured(self) -> set[Node]:
        """The nodes that a measurand's own equation depends on."""
        return set(in_order(item.node for item in self._measurands))

    @cached_property
    def _uncertainties(self) -> list[float] | None:
        found = self._estimates(self._model)
        return None if found is None else [float(own.u.item()) for own in found.variables]

    def _users(self, node: Node) -> list[Definition]:
        return [item for item in self._measurands if node in self.needs(item.node)][:_MOST_SHOWN]

    def _of_node(self, name: str, node: Node, unit: str, meanings: Sequence[Changes]) -> Difference:
        numbers = [estimate(node), *(estimate_with(own, node) for own in meanings)]
        return Difference(name, unit, numbers)

    def _of_formula(self, formula: CheckedFormula, meanings: Sequence[Changes]) -> Difference:
        subject = f"'{formula.entry.part}' of {formula.entry.owner}"
        return self._of_node(subject, formula.node, formula.scale.shown, meanings)

    def _of_spread(self, item: Definition, meanings: Sequence[Changes]) -> Difference:
        numbers = [self._uncertainty(own, item.name)[0] for own in ({}, *meanings)]
        return Difference(f"u({item.name})", item.scale.shown, numbers)

    def _meets(self, pin: Pinned, changes: Changes) -> bool:
        value = estimate_with(changes, pin.definition.node)
        if pin.key == "value":
            return pin.figure.is_met_by(value, value)
        u, expanded = self._uncertainty(changes, pin.definition.name)
        return pin.figure.is_met_by(u if pin.key == "u" else expanded, value)

    def _uncertainty(self, changes: Changes, name: str) -> tuple[float, float]:
        """u and U to first order. They are NaN if the spec's own numbers do not give them."""
        key = id(changes) if changes else 0
        if key not in self._spreads:  # Keeping the changes keeps their id from being used again.
            self._spreads[key] = changes, self._propagated(changes)
        return self._spreads[key][1].get(name, (math.nan, math.nan))

    def _propagated(self, changes: Changes) -> dict[str, tuple[float, float]]:
        model = self._model
        if changes:
            other = lower(self._spec, changes).model
            model = replace(other, joint=model.joint, correlated=model.correlated)
        if (inputs := self._estimates(model)) is None:
            return {}
        found = {}
        with np.errstate(all="ignore"):
            point = Linearisation(model, inputs)
            for item in (
                item for item in model.quantities if item.role in ("measurand", "intermediate")
            ):
                terms = law.terms_of(point.gradient(item.step), point.covariance)
                u = law.combined_uncertainty(terms)
                is_pinned = any(p.key == "U" and p.definition.name == item.name for p in self._pins)
                k = self._coverage.factor(law.effective_dof(terms, u)) if is_pinned else math.nan
                found[item.name] = float(u.item()), float((k * u).item())
        return found

    def _estimates(self, model: MeasurementModel) -> estimates.Estimates | None:
        """None if the spec has errors, and so may lack a part."""
        if any(problem.severity == "error" for problem in self._spec.namespace.problems):
            return None
        stand_ins = {
            index: Override(np.array([source.stand_in]))
            for source, index in self._lowered.variables.items()
            if source.stand_in is not None
        }
        return estimates.estimate(model, stand_ins, Findings(1))
