"""Checks that need the whole spec: what is unused, and what cannot go together."""

from collections.abc import Sequence
from functools import cache

from engine.compiler.building.amounts import is_plain_limit
from engine.compiler.building.assembly import Scope
from engine.compiler.dimensions.coefficients import doubtful_factor, repeated_conversion
from engine.documents.specs.entry import Entry
from engine.model.parts import CorrelatedGroup, Quantity
from engine.notation.numerals import split_number
from engine.notation.units import Unit
from engine.notation.units.notes import Notes
from engine.support.problems import Problem

_ALSO_DEGREES = {"C": ("coulomb", "degC"), "F": ("farad", "degF")}


def nothing_to_evaluate(root: Entry) -> list[Problem]:
    if root.is_broken or any(map(root.section, ("measurands", "calibrations", "comparisons"))):
        return []
    fix = "add 'measurands', 'calibrations' or 'comparisons'"
    return [root.location.error("missing-key", "the spec has nothing to evaluate", fix)]


def warn_of_unused(scope: Scope) -> None:
    assembly = scope.assembly
    used, called = assembly.used_steps(), assembly.used_functions()

    def is_used(other: Scope, name: str) -> bool:
        term = other.names[name].term
        return term is not None and term.step in used

    @cache
    def reaches(other: Scope | None) -> bool:
        return other is not None and (
            any(is_used(other, name) for name in other.names)
            or any(curve and curve.readers for curve in other.curves.values())
            or any(function.scope is other for function in called)
            or any(item.scope is other for item in assembly.instruments.values())
            or any(map(reaches, other.imports.values()))
        )

    for name, entry in scope.root.section("instruments").items():
        if name not in assembly.instruments:
            message, fix = f"no input is read from {name}", f"add 'instrument: {name}' to one"
            assembly.problems.append(entry.key_location.warning("unused-input", message, fix))
    for section in ("inputs", "constants", "imports"):
        for name, entry in scope.root.section(section).items():
            if not (reaches(scope.imports[name]) if section == "imports" else is_used(scope, name)):
                assembly.problems.append(
                    entry.key_location.warning(
                        "unused-input",
                        f"no measurand depends on the {section[:-1]} {name}",
                        "use it in an equation, or remove it",
                    )
                )


def check_order(scope: Scope, correlated: Sequence[CorrelatedGroup]) -> None:
    assembly = scope.assembly
    simultaneous = any(group.correlation is None or group.is_one_error for group in assembly.joint)
    shared_curve = any(curve.readers > 1 for curve in assembly.curves.values())
    if scope.root.get("order") == 2 and (correlated or simultaneous or shared_curve):
        message = "'order: 2' holds for independent inputs only, and this spec has correlated ones"
        fix = "remove 'order: 2' and use Monte Carlo"
        assembly.problems += scope.root["order"].error("bad-correlation", message, fix).problems


def check_bare_degrees(scope: Scope) -> None:
    """C and F are the coulomb and the farad only among other electrical units."""
    is_electrical = any(
        symbol.text not in _ALSO_DEGREES and any(base == "current" for base, _ in symbol.dimension)
        for declared in scope.names.values()
        for symbol, _ in declared.scale.unit.powers
    )
    if is_electrical or not scope.file.checked:
        return
    for section in ("inputs", "constants", "intermediates", "measurands"):
        for name, entry in scope.root.section(section).items():
            unit = scope.names[name].scale.unit if name in scope.names else Unit()
            bare = next((s.text for s, _ in unit.powers if s.text in _ALSO_DEGREES), None)
            if bare and "unit" in entry:
                electrical, degrees = _ALSO_DEGREES[bare]
                message = f"'{bare}' is the symbol of the {electrical}, but may be meant as °{bare}"
                fix = f"write {degrees} or {electrical}"
                scope.assembly.problems.append(
                    entry["unit"].location.error("ambiguous-unit", message, fix)
                )


def check_limits(entry: Entry, measurand: Quantity, scope: Scope) -> None:
    """With no `unit`, a measurand has its equation's, which its limits may not be meant in."""
    unit, conformity, term = (
        measurand.scale.unit,
        entry["conformity"],
        scope.names[measurand.name].term,
    )
    if "unit" in entry or not scope.file.checked or term is None:
        return
    for limit in (conformity[key] for key in ("lower", "upper") if key in conformity):
        fix = f"give {measurand.name} the 'unit' that you mean"
        if is_plain_limit(limit, measurand.scale) and (written := split_number(limit.text)[1]):
            own = measurand.scale.read_unit(written, Notes())
            if repeated_conversion(term, own) or doubtful_factor(term, own):
                message = f"this limit is converted into {unit}, but a factor in the equation of "
                message += f"{measurand.name} may hold that conversion already"
                scope.file.warn(limit.location, "manual-conversion", message, fix)
