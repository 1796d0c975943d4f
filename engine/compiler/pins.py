"""The `expect` section: results that must not move."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from engine.compiler.amounts.standalone import read_size
from engine.compiler.figures import Figure, read_figure
from engine.compiler.scope import Scope
from engine.compiler.tree.estimates import estimate
from engine.documents.specs.entry import Entry
from engine.model.parts import MeasurementModel
from engine.notation.grammar.amount import Amount
from engine.notation.numerals import is_infinite
from engine.notation.units import parse_unit
from engine.notation.units.scale import Scale
from engine.support import limits
from engine.support.fixes import spelling
from engine.support.problems import Location, closest, listing, quoted

LEFT_OUT = "none"  # It pins that a point has no such result.
_KEYS = {
    "measurands": ("value", "u", "U", "k", "dof", "max_U", "decision"),
    "intermediates": ("value", "u", "dof"),
    "calibrations": ("intercept", "slope"),
    "comparisons": ("lower", "upper"),
}


@dataclass(frozen=True)
class Pin:
    section: str
    name: str
    key: str
    expected: Figure | Amount | str
    location: Location
    written: str
    point: int | None = None  # None if it holds at every point
    is_listed: bool = False  # It is written for that point alone.


def read_pins(scope: Scope, model: MeasurementModel, points: Sequence[int]) -> list[Pin]:
    """`points` has the number of each point that this variant serves."""
    pins = []
    for name, entry in scope.root.section("expect").items():
        with entry.collecting(scope.problems):
            stated = scope.namespace.list_of(name) or name
            scope.check_element(name, entry.key_location)
            sections = [section for section in _KEYS if stated in scope.root.section(section)]
            _refuse_unreported(name, entry, scope)
            if not sections:
                near = closest(name, [n for section in _KEYS for n in scope.root.section(section)])
                fix = f"did you mean {near}?" if near else "name one of this spec's measurands"
                message = f"there is no result {quoted(name)} to pin"
                raise entry.error("unknown-name", message, fix, *spelling(name, near))
            for key, item in (entry.fields or {}).items():
                if key != "description" and not item.is_broken:
                    with item.collecting(scope.problems):
                        for place, own in _by_point(item, points, scope):
                            found = _pin(name, sections, entry, key, own, scope, model)
                            pins += [
                                replace(pin, point=place, is_listed=own is not item)
                                for pin in found
                            ]
    return pins


def _refuse_unreported(name: str, entry: Entry, scope: Scope) -> None:
    found = scope.get(name)
    if found and (found.elements or (scope.namespace.list_of(name) and not found.quantity)):
        message = f"{name} is a list" if found.elements else f"{name} is not reported"
        fix = f"pin an element, as x_1 is of x, of a list of at most {limits.REPORTED_ELEMENTS}"
        raise entry.error("unknown-name", message, fix)


def _by_point(item: Entry, points: Sequence[int], scope: Scope) -> list[tuple[int | None, Entry]]:
    selection = scope.file.variant.selection
    total = selection.total if selection else len(points)
    if item.items is None:
        return [(own, item) for own in points] if 0 < len(points) < total else [(None, item)]
    if len(item.items) != total and (total or "points" not in scope.root):
        message = f"this pins {len(item.items)} numbers, but there are {total} points"
        raise item.error("bad-value", message, "give one for each point, or one for all")
    return [(own, item.items[own]) for own in points] if total else list(enumerate(item))


def _pin(
    name: str,
    sections: list[str],
    entry: Entry,
    key: str,
    item: Entry,
    scope: Scope,
    model: MeasurementModel,
) -> list[Pin]:
    section = next((section for section in sections if key in _KEYS[section]), sections[0])
    if key not in _KEYS[section]:
        fix = f"pin {listing(_KEYS[section], 'or')}"
        entry.refuse_unsupported(key, where=f"for one of the {section}", fix=fix)
    if section == "calibrations" and "model" in scope.root[section][name]:
        entry.refuse_unsupported(
            key, where="for a 'model'", fix=f"pin an intermediate such as {name}.a"
        )
    expected: Figure | Amount | str = item.text
    quantity = scope.get(name) if section in ("measurands", "intermediates") else None
    if item.text.casefold() == LEFT_OUT and section in ("measurands", "intermediates"):
        expected = LEFT_OUT
    elif key == "decision":
        if "conformity" not in scope.root[section][scope.namespace.list_of(name) or name]:
            entry.refuse("decision", because=f"as {name} has no 'conformity'")
    elif key == "dof" and is_infinite(item.text):
        expected = Figure(Decimal("Infinity"))
    elif section in ("measurands", "intermediates") and quantity is None:
        return []  # its own error is already reported
    elif quantity and key == "max_U":
        with item.noting() as notes:
            value = estimate(quantity.node)
            expected = read_size(item.written, quantity.scale, notes, value, model, name)
    elif quantity and key in ("value", "u", "U"):
        expected = read_figure(item, quantity.scale, is_size=key != "value")
    else:
        expected = read_figure(item, Scale(parse_unit("%")) if section == "comparisons" else None)
    return [Pin(section, name, key, expected, item.location, item.written.strip())]
