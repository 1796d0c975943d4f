"""Checks that need more than one definition."""

from engine.compiler.checked import Definition
from engine.compiler.questions.coefficients import doubtful_factor, repeated_conversion
from engine.compiler.questions.outcomes import limits_of
from engine.compiler.scope import Scope
from engine.compiler.tree.hints import hints
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.notation.grammar import syntax
from engine.notation.units.notes import Notes
from engine.support.fixes import Reword, suggest
from engine.support.problems import Problem

_ALSO_DEGREES = {"C": ("coulomb", "degC"), "F": ("farad", "degF")}


def nothing_to_evaluate(root: Entry) -> list[Problem]:
    if root.is_broken or any(map(root.section, ("measurands", "calibrations", "comparisons"))):
        return []
    fix = "add 'measurands', 'calibrations' or 'comparisons'"
    return [root.location.error("missing-key", "the spec has nothing to evaluate", fix)]


def check_bare_degrees(scope: Scope) -> None:
    """C and F are the coulomb and the farad only among other electrical units."""
    defined = {name: item for name in scope.namespace.sections if (item := scope.get(name))}
    is_electrical = any(
        symbol.text not in _ALSO_DEGREES and any(base == "current" for base, _ in symbol.dimension)
        for item in defined.values()
        for symbol, _ in item.scale.unit.powers
    )
    if is_electrical or not scope.file.checked:
        return
    for item in defined.values():
        bare = next((s.text for s, _ in item.scale.unit.powers if s.text in _ALSO_DEGREES), None)
        if bare and "unit" in item.entry:
            electrical, degrees = _ALSO_DEGREES[bare]
            message = f"'{bare}' is the symbol of the {electrical}, but may be meant as °{bare}"
            fix = f"write {degrees} or {electrical}"
            words = (
                suggest(f"Write {own}", Reword(rf"(?<![\w°]){bare}\b|(?<=[0-9]){bare}\b", own))
                for own in (degrees, electrical)
            )
            place = item.entry["unit"].location
            scope.problems.append(place.error("ambiguous-unit", message, fix, *words))


def check_limits(measurand: Definition, file: SpecFile) -> None:
    """A measurand with no `unit` has that of its equation, which its limits may not be meant in."""
    if "unit" in measurand.entry or not file.checked:
        return
    unit, factors = measurand.scale.unit, hints(measurand.node).factors
    for limit, tree in limits_of(measurand.entry):
        if not syntax.names(tree) and (written := syntax.units(tree)):
            own = measurand.scale.read_unit(written[0], Notes())
            if own.dimension != unit.dimension:
                continue
            if repeated_conversion(factors, unit, own) or doubtful_factor(factors, unit, own):
                message = f"this limit is converted into {str(unit) or 'a pure number'}, but a "
                message += f"factor in the equation of {measurand.name} may hold that conversion"
                fix = f"give {measurand.name} the 'unit' that you mean"
                file.warn(limit.location, "manual-conversion", message, fix)
