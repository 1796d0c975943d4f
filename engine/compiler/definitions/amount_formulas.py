"""Checking the formulas of a spec's amounts and limits, once all its quantities are defined."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.compiler.amounts.formulas import Sight, about_rivals, those_that_fit
from engine.compiler.checked import CheckedFormula, Definition, WrittenFormula
from engine.compiler.definitions.calls import Calls
from engine.compiler.definitions.equations import as_checked
from engine.compiler.scope import Scope
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.making import declared, like, number, scaled
from engine.compiler.tree.nodes import Element, Node
from engine.notation.grammar import syntax
from engine.support.problems import Refusal, SpecError


def checked_formulas(written: Sequence[WrittenFormula], scope: Scope) -> list[CheckedFormula]:
    found = []
    for item in written:
        # After an error a number stands in, so that the rest of the spec can still be checked.
        stand_in = number(1.0, item.entry.location)
        checked: CheckedFormula | None = CheckedFormula(
            item.formula, item.entry, item.place.scale, stand_in, syntax.Number(0, 1.0)
        )
        with item.entry.collecting(scope.problems):
            checked = checked_formula(item, scope.of(item.namespace))
        if checked:
            found.append(checked)
    return found


def checked_formula(item: WrittenFormula, scope: Scope) -> CheckedFormula | None:
    """Returns None if its amount is known already, and only its rivals had to be tried."""
    entry, scale = item.entry, item.place.scale

    def value() -> float:
        return (
            estimate(_own_value(item, scope).node) if item.owner in scope.definitions else math.nan
        )

    sight = Sight(
        partial(_named, item, scope),
        entry.place_of,
        entry.owner,
        value,
        Calls(scope),
        partial(gives_unit, scope),
    )
    fit = partial(those_that_fit, wanted=item.place.wanted, scale=scale, sight=sight)
    with entry.noting() as notes:
        if item.amount is None:
            first, *rivals = fit(item.interpretations)
            notes.take(first.notes)
            notes.ask(*about_rivals(first.interpretation, estimate(first.node), rivals, scale))
            written = first.interpretation.tree
            return CheckedFormula(
                item.formula,
                entry,
                scale,
                _of_its_length(first.node, item, scope),
                written,
                [*first.guards, *first.share_guards],
                first.tree,
                first.terms,
            )
        try:
            rivals = fit(item.interpretations[1:])
        except (SpecError, Refusal):
            return None
        size = float(item.amount.at(np.array(value())))
        notes.ask(*about_rivals(item.interpretations[0], size, rivals, scale))
    return None


def _of_its_length(node: Node, item: WrittenFormula, scope: Scope) -> Node:
    """A formula that comes to a list gives each element of its owner an amount of its own."""
    owner = scope.definitions.get(item.owner)
    own = owner.node if owner else node
    whole = own.operands[0] if isinstance(own, Element) else own
    if node.length and node.length != whole.length:
        what = f"has {whole.length}" if whole.length else "is one number"
        message = f"this comes to a list of {node.length}, but {item.entry.owner} {what}"
        raise item.entry.error(
            "bad-value", message, "name one element, as in x_1, or take sum(...)"
        )
    return (
        like(Element, node, index=own.index) if node.length and isinstance(own, Element) else node
    )


def gives_unit(scope: Scope, name: str) -> bool | None:
    function = scope.namespace.function(name)
    if name == "count" and name not in scope.root.section("functions"):
        return False
    return "unit" in function.entry if function and function.takes else None


def _named(item: WrittenFormula, scope: Scope, use: syntax.Name) -> Definition | None:
    """What a name in a formula stands for. It is None for pi."""
    place, whole_name = item.entry.place_of(use), scope.namespace.whole_name(use.name)
    if use.name != "value":
        is_pi = whole_name is None and syntax.is_pi(use.name)
        return None if is_pi else as_checked(scope.require(use.name, place), scope.file)
    if whole_name not in (None, item.owner):
        message = "'value' is the estimate itself here, but also the name of a quantity"
        raise place.failure("bad-name", message, "rename that quantity")
    return as_checked(_own_value(item, scope), scope.file)


def _own_value(item: WrittenFormula, scope: Scope) -> Definition:
    own, scale = scope.definitions[item.owner], item.place.scale
    reading = own.source or own.uncorrected  # before any correction
    if reading is None:
        return own
    is_alike = own.scale.unit.dimension == scale.unit.dimension
    if (
        is_alike and own.scale.unit != scale.unit and not reading.summands
    ):  # in its instrument's unit
        reading = declared(scaled(reading, own.scale.unit.factor_to(scale.unit)), scale)
    return replace(own, node=reading)
