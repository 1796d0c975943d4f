"""Warnings about the parts of a spec on which no result depends."""

from collections.abc import Iterator
from functools import cache

from engine.compiler.amounts.standalone import OwnGraph
from engine.compiler.checked import CheckedSpec
from engine.compiler.lowering.shared_errors import instrument_uses
from engine.compiler.lowering.steps import Lowered
from engine.compiler.model import Model
from engine.compiler.names.namespace import Namespace
from engine.documents.specs.entry import Entry
from engine.model.graph.steps import needed
from engine.notation.grammar.amount import Amount
from engine.notation.grammar.syntax import NAME
from engine.support.problems import Problem


def unused_parts(spec: CheckedSpec, lowered: Lowered, compiled: Model) -> Iterator[Problem]:
    root, model = spec.namespace.root, lowered.model
    instruments = [instrument for instrument, _ in instrument_uses(spec)]
    read_curves = {row.reading.calibration for row in model.inputs if row.reading}
    called = {function.name for function in model.functions}

    amounts = [setting.amount for point in compiled.points for setting in point.columns]
    amounts += [pin.expected for pin in compiled.pins if isinstance(pin.expected, Amount)]
    formulas = (own for amount in amounts if amount for _, own in amount.formulas)
    named = (name for own in formulas if isinstance(own, OwnGraph) for name in own.names if name)
    in_amounts = set(needed(model.steps, map(model.step_of, named)))

    def is_used(whole_name: str) -> bool:
        node = spec.definitions[whole_name].node if whole_name in spec.definitions else None
        return node is not None and (lowered.is_used(node) or lowered.steps.get(node) in in_amounts)

    @cache
    def is_reached(other: Namespace | None) -> bool:
        if other is None:
            return False
        prefix = other.file.prefix
        return (
            any(is_used(prefix + name) for name in other.sections)
            or any(prefix + name in read_curves for name in other.curves)
            or any(prefix + name in called for name in other.functions)
            or any(instrument.namespace is other for instrument in instruments)
            or any(map(is_reached, other.imports.values()))
        )

    for name, entry in root.section("instruments").items():
        if not any(instrument.entry.owner == entry.owner for instrument in instruments):
            message, fix = f"no input is read from {name}", f"add 'instrument: {name}' to one"
            yield entry.key_location.warning("unused-input", message, fix)
    histories = (own["history"] for own in root.section("instruments").values() if "history" in own)
    in_histories = {word for own in histories for word in _words(own)}
    for section in ("inputs", "constants", "imports"):
        for name, entry in root.section(section).items():
            if section == "constants" and name in in_histories:
                continue  # A calibration that is not in force may need it.
            if not (
                is_reached(spec.namespace.imports[name]) if section == "imports" else is_used(name)
            ):
                message = f"no measurand depends on the {section[:-1]} {name}"
                fix = "use it in an equation, or remove it"
                yield entry.key_location.warning("unused-input", message, fix)


def _words(entry: Entry) -> Iterator[str]:
    yield from NAME.findall(entry.written) if entry.scalar else ()
    for child in (*(entry.fields or {}).values(), *entry):
        yield from _words(child)
