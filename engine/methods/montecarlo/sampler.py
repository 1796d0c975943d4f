"""One block of trials: draw the sources (JCGM 101 7.3) and evaluate the model (7.4)."""

import math
import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from engine.methods.montecarlo.copula import Copula, mix
from engine.model.distributions import Shape
from engine.model.estimates import Estimates, Source
from engine.model.findings import at_row
from engine.model.graph.steps import Step, evaluate, interpret, needed
from engine.model.parts import CorrelatedGroup, JointGroup, MeasurementModel
from engine.notation.operations import OPERATIONS
from engine.support.arrays import Array
from engine.support.problems import Location, Problem

_CORRELATION_SLACK = 0.002
_MOST_VALUES = 2**24

GroupDraw = Callable[[np.random.Generator, int], Array]


class Sampler:
    """Draws trials for one row of estimates.

    A variable is drawn when it is first needed, and freed after its last use.
    """

    def __init__(
        self,
        model: MeasurementModel,
        estimates: Estimates,
        row: int,
        outputs: Sequence[int],
        as_normal: bool = False,
    ) -> None:
        """With `as_normal`, each Student's t is drawn as a normal with the same u."""
        self.warnings: list[Problem] = []
        self._steps, self._outputs = model.steps, list(outputs)
        order = needed(model.steps, outputs, values_only=True)
        leaves = {i for i in order if model.steps[i].operation == "variable"}
        self._order, self._freed = _schedule(model.steps, order, outputs)
        # All the elements of a list are held at once, so a long one is drawn in short runs.
        self._most = max(_MOST_VALUES // len(order), 256) if model.lists else sys.maxsize
        self._value: dict[int, float] = {}
        self._sources: dict[int, list[tuple[Shape, float]]] = {}
        self._groups: list[tuple[list[int], GroupDraw]] = []
        for variable, estimate in zip(model.variables, estimates.variables, strict=True):
            if variable.step in leaves:
                offsets = (at_row(source.offset, row) for source in estimate.sources)
                self._value[variable.step] = at_row(estimate.value, row) + sum(offsets)
                sources = [source for source in estimate.sources if at_row(source.u, row) > 0]
                self._sources[variable.step] = [
                    (_shape(source, row, as_normal), at_row(source.u, row))
                    for source in sources
                    if not source.is_joint
                ]
                heavy = [source for source in sources if not source.shape(row).has_variance]
                self.warnings += [_heavy_tails(variable.name, s.component.location) for s in heavy]
        for joint in estimates.joint:
            steps = [model.variables[index].step for index in joint.variables]
            if leaves.intersection(steps):
                u = np.array([[at_row(member, row)] for member in joint.u])
                if isinstance(joint.definition, JointGroup) and joint.definition.is_one_error:
                    index, position = joint.definition.members[0]
                    shape = _shape(estimates.variables[index].sources[position], row, as_normal)
                    self._groups.append((steps, partial(_one_error, shape, u)))
                    continue
                factor = u * joint.root[row % len(joint.root)]
                dof = math.inf if as_normal else at_row(joint.dof[0], row)
                self._groups.append((steps, partial(_multivariate_t, factor, dof)))
        for group in model.correlated:
            self._add_correlated(model, group)
        self.has_variance = as_normal or not any(p.code == "heavy-tails" for p in self.warnings)
        self._centres = _centres(model.steps, estimates, row)

    def draw(self, generator: np.random.Generator, size: int) -> list[Array]:
        """Draw `size` values of each output. They are NaN or infinite where the model has none."""
        if size <= self._most:
            return self._drawn(generator, size)
        sizes = (min(self._most, size - start) for start in range(0, size, self._most))
        parts = [self._drawn(generator, own) for own in sizes]
        return [np.concatenate(own) for own in zip(*parts, strict=True)]

    def _drawn(self, generator: np.random.Generator, size: int) -> list[Array]:
        shared: dict[int, Array] = {}
        for steps, draw in self._groups:
            for leaf, deviation in zip(steps, draw(generator, size), strict=True):
                shared[leaf] = shared[leaf] + deviation if leaf in shared else deviation

        def variable(index: int) -> Array:
            return self._variable(index, shared.pop(index, None), generator, size)

        with np.errstate(all="ignore"):
            values = interpret(
                self._steps, self._order, variable, self._unwrapped, freed=self._freed
            )
        return [np.broadcast_to(values[index], size) for index in self._outputs]

    def _unwrapped(self, index: int, value: Array, _: Sequence[Array]) -> Array:
        if index not in self._centres:
            return value
        return value - math.tau * np.round((value - self._centres[index]) / math.tau)

    def _variable(
        self, step: int, total: Array | None, generator: np.random.Generator, size: int
    ) -> Array:
        for shape, u in self._sources[step]:
            deviation = shape.draw(generator, size)
            deviation *= u
            total = deviation if total is None else np.add(total, deviation, out=total)
        if total is None:
            return np.array(self._value[step])
        total += self._value[step]
        return total

    def _add_correlated(self, model: MeasurementModel, group: CorrelatedGroup) -> None:
        variables = [model.variables[index] for index in group.variables]
        drawn = [place for place, item in enumerate(variables) if self._sources.get(item.step)]
        if len(drawn) < 2:
            return
        steps = [variables[place].step for place in drawn]
        u = np.array([math.hypot(*(u for _, u in self._sources[step])) for step in steps])
        mixtures = [
            tuple((shape, part / whole) for shape, part in self._sources[step])
            for step, whole in zip(steps, u.tolist(), strict=True)
        ]
        stated = group.correlation[np.ix_(drawn, drawn)]
        copula = Copula(mixtures, stated)
        self._sources.update((step, []) for step in steps)
        self._groups.append((steps, lambda *arguments: copula.draw(*arguments) * u[:, None]))
        gap = np.abs(copula.attained - stated)
        if gap.max() > _CORRELATION_SLACK:
            i, j = np.unravel_index(gap.argmax(), gap.shape)
            pair = f"{variables[drawn[i]].name} and {variables[drawn[j]].name}"
            message = f"the distributions of {pair} cannot reach the correlation r = "
            message += f"{stated[i, j]:g}; Monte Carlo drew them at r = {copula.attained[i, j]:.3f}"
            fix = "give them the same distribution, or make the effect they share one input"
            self.warnings.append(group.location.warning("unreachable-correlation", message, fix))


def _schedule(
    steps: Sequence[Step], needed: Sequence[int], outputs: Sequence[int]
) -> tuple[list[int], dict[int, list[int]]]:
    """The order in which to compute the steps, and the values to free after each step.

    Each variable comes just before its first use.
    """
    order: dict[int, None] = {}
    for index in (own for own in needed if steps[own].operation != "variable"):
        order |= dict.fromkeys((*steps[index].operands, index))
    order |= dict.fromkeys(outputs)
    last_use = {
        own: index for index in order for own in steps[index].operands if own not in outputs
    }
    freed: defaultdict[int, list[int]] = defaultdict(list)
    for own, index in last_use.items():
        freed[index].append(own)
    return list(order), dict(freed)


def _shape(source: Source, row: int, as_normal: bool) -> Shape:
    shape = source.shape(row)
    return Shape("normal") if as_normal and shape.name == "t" else shape


def _centres(steps: Sequence[Step], estimates: Estimates, row: int) -> dict[int, float]:
    """The estimate of each angle that has a branch cut, such as the result of atan2.

    The draws of such an angle are kept within half a turn of its estimate.
    """
    cut = [
        i
        for i, s in enumerate(steps)
        if s.operation in OPERATIONS and OPERATIONS[s.operation].has_cut
    ]
    with np.errstate(all="ignore"):
        values = evaluate(
            steps[: max(cut, default=-1) + 1],
            lambda index: np.array(at_row(estimates.variables[index].value, row)),
        )
    return {index: values[index].item() for index in cut if np.isfinite(values[index])}


def _one_error(shape: Shape, u: Array, generator: np.random.Generator, size: int) -> Array:
    return u * shape.draw(generator, size)


def _multivariate_t(factor: Array, dof: float, generator: np.random.Generator, size: int) -> Array:
    """Draw a multivariate t, as correlated normals divided by one shared chi variate.

    JCGM 102 5.3.2.4 draws in the same way, but has n − N in its scale and its dof where this has n
    − 1.
    """
    deviations = mix(factor, generator.standard_normal((len(factor), size)))
    if math.isfinite(dof):
        deviations *= np.sqrt(dof / generator.chisquare(dof, size))
    return deviations


def _heavy_tails(name: str, location: Location) -> Problem:
    return location.warning(
        "heavy-tails",
        f"{name} is drawn from Student's t with at most 2 degrees of freedom, which has no "
        "variance: the Monte Carlo mean and u mean nothing, though its intervals hold",
        "take at least four readings, or use a pooled s with its dof",
    )
