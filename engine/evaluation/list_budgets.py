"""Each list in a budget as one line, with what each of its components contributes."""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from engine.evaluation.result.records import InputResult, ListComponent, ListResult
from engine.methods.gum.linearisation import Linearisation
from engine.methods.gum.propagation import Budget
from engine.model.findings import at_row
from engine.model.parts import JointGroup

_MOST_NAMED = 3


def list_results(
    lines: Mapping[str, InputResult], budget: Budget, point: Linearisation, row: int
) -> dict[str, ListResult]:
    lists: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for item in budget.inputs:
        if (name := lines[item.name].list) and item.variable is not None:
            lists[name][item.name] = item.variable
    turned = {
        group.definition.members[place]
        for group in point.estimates.joint
        for place in np.flatnonzero(group.u[:, row % group.u.shape[1]] < 0).tolist()
        if isinstance(group.definition, JointGroup)
    }
    u, found = at_row(budget.result.u, row), {}
    for name, elements in lists.items():
        components = []
        for place, stated in enumerate(point.model.variables[min(elements.values())].components):
            each = [
                lines[own].sensitivity
                * lines[own].components[place].u
                * (-1 if (index, place) in turned else 1)
                for own, index in elements.items()
            ]
            # One error adds up over the elements (GUM 5.2.2, note 1); the others add in squares.
            size = abs(math.fsum(each)) if stated.is_shared else math.hypot(*each)
            size = size if size > 1e-14 * math.fsum(map(abs, each)) else 0.0
            components.append(
                ListComponent(
                    name=stated.name,
                    shared=stated.is_shared,
                    contribution=size,
                    share=(size / u) ** 2 if u else 0.0,
                )
            )
        ranked = sorted(elements, key=lambda own: -abs(lines[own].contribution))
        found[name] = ListResult(
            count=len(elements),
            contribution=math.hypot(*(own.contribution for own in components)),
            share=math.fsum(own.share for own in components),
            components=tuple(components),
            largest=tuple(own for own in ranked[:_MOST_NAMED] if lines[own].contribution),
            description=point.model.list_descriptions[name],
        )
    return found
