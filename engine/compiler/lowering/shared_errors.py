"""Sources that are correlated by where they come from: one instrument, or one calibration."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from engine.compiler.checked import CheckedSpec, Curve, Instrument
from engine.compiler.lowering.steps import Lowered
from engine.compiler.measured_data.calibrations import unreadable
from engine.compiler.tree.nodes import Source
from engine.model.parts import JointGroup
from engine.support.fixes import setting
from engine.support.problems import Problem


def instrument_uses(spec: CheckedSpec) -> list[tuple[Instrument, list[Source]]]:
    """Each instrument that an input names, with the inputs that are read from it.

    Under two of its calibrations, it counts as two.
    """
    instruments: dict[int, Instrument] = {}
    uses: defaultdict[int, list[Source]] = defaultdict(list)
    for item in spec.definitions.values():
        if item.instrument and item.source and item.source.components:
            instruments.setdefault(id(item.instrument.entry), item.instrument)
            uses[id(item.instrument.entry)].append(item.source)
    return [(instrument, uses[key]) for key, instrument in instruments.items()]


def of_instruments(spec: CheckedSpec, lowered: Lowered) -> Iterator[JointGroup]:
    for instrument, uses in instrument_uses(spec):
        items = list(instrument.entry["components"])
        for place, item in enumerate(items if len(uses) > 1 else ()):
            if "shared" not in item:
                message = f"{instrument.entry.owner} is used more than once, so "
                message += f"{item['name'].text} must say whether its error repeats"
                fix = "add 'shared: true' if it is the same in every use, or else 'shared: false'"
                meanings = {"true": "It is the same in every use", "false": "It is new each time"}
                error = item.error("missing-key", message, fix, *setting("shared", meanings))
                spec.namespace.problems.extend(error.problems)
            elif item.get("shared"):
                # An instrument's components come last among those of an input.
                members = (
                    (lowered.variables[use], len(use.components) - len(items) + place)
                    for use in uses
                )
                yield _one_error(tuple(members))


def of_lists(spec: CheckedSpec, lowered: Lowered) -> Iterator[JointGroup]:
    for first, *rest in (own.elements for own in spec.definitions.values() if own.elements[1:]):
        components = first.source.components if first.source else ()
        own_count = len(components) - len(
            list(first.instrument.entry["components"] if first.instrument else ())
        )
        for place in (place for place in range(own_count) if components[place].is_shared):
            sources = (own.source for own in (first, *rest) if own.source)
            yield _one_error(tuple((lowered.variables[source], place) for source in sources))


def _one_error(members: tuple[tuple[int, int], ...]) -> JointGroup:
    """Every r is 1, so the matrix takes no memory."""
    return JointGroup(members, np.broadcast_to(1.0, (len(members),) * 2), is_one_error=True)


def of_curves(spec: CheckedSpec, lowered: Lowered) -> Iterator[JointGroup]:
    """A curve's coefficients and the scatter of every sample on it come from one s."""
    for name, curve in spec.curves.items():
        if curve.coefficients[0] not in lowered.variables:
            if name not in _named_curves(spec):
                spec.namespace.problems.extend(_about_unread(name, curve))
            continue
        readings = (row.reading for row in lowered.model.inputs if row.reading)
        responses = [
            r.responses for r in readings if r.calibration == name and r.responses is not None
        ]
        indices = [*(lowered.variables[source] for source in curve.coefficients), *responses]
        count, covariance = len(curve.coefficients), curve.fit.unit_covariance
        spread, correlation = np.sqrt(np.diag(covariance)), np.identity(len(indices))
        correlation[:count, :count] = covariance / np.outer(spread, spread)
        yield JointGroup(tuple((index, 0) for index in indices), correlation, name)


def _named_curves(spec: CheckedSpec) -> Iterator[str]:
    """The curves that inputs name, even inputs with an error."""
    for namespace in spec.namespaces:
        for entry in namespace.entries("inputs").values():
            if "calibration" in entry and not entry.is_broken:
                owner, name = namespace.owner(entry["calibration"].text)
                if owner:
                    yield owner.file.prefix + name


def _about_unread(name: str, curve: Curve) -> Iterator[Problem]:
    """No input reads this curve, so nothing else has told whether it could be read."""
    entry = curve.fitted.entry
    if curve.fit.is_flat:
        yield from unreadable(name, curve.fit, entry["y"]).problems
    elif curve.fit.bracket is None:
        message = f"the curve {name} is not monotonic, so it cannot be read backwards"
        fix = "narrow the range of the standards, or lower 'degree'"
        yield entry.key_location.warning("poor-fit", message, fix)
