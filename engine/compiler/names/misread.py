"""A unit without brackets, where no check of dimensions would show that it is misread."""

import re
from collections.abc import Callable, Container

from engine.documents.specs.entry import Entry
from engine.notation.grammar import syntax
from engine.notation.grammar.shares import is_bare_share
from engine.notation.grammar.unit_lexer import known_unit
from engine.support.fixes import Reword, suggest
from engine.support.problems import Refusal


def refuse_units_like_names(
    tree: syntax.Node,
    text: Entry,
    is_name: Callable[[str], bool],
    is_unchecked: Callable[[str, str], bool] = lambda word, unit: True,
) -> None:
    """0.5 m*v^2 may lack a *, and the T of 1/T may be an input that was never defined."""
    for node in syntax.walk(tree):
        if not isinstance(node, syntax.Number | syntax.InUnit):
            continue
        for word in (own for own in node.like_names if is_unchecked(own, node.unit or "")):
            if is_name(word):
                message = f"{word} is read as a unit here, but is also a name"
                fix = f"put * or / before the name; for the unit, write [{node.unit}]"
                unit = re.escape(node.unit or "")
                raise text.place_of(node).failure(
                    "ambiguous-unit",
                    message,
                    fix,
                    suggest("It is the unit", Reword(rf"(?<=[0-9.)]) ?({unit})", r" [\1]")),
                    suggest("It is the name", Reword(rf"(?<=[0-9.)]) ?({unit})", r"*\1")),
                    suggest("It is the name, and divides too", _dividing(word)),
                )
            text.ledger.undefined.add(word)
            fix = f"define it; if it is a unit, write [{node.unit}] after the number"
            raise text.place_of(node).failure("unknown-name", f"'{word}' is not defined", fix)


def _dividing(name: str) -> Reword:
    raised = rf"{re.escape(name)}(?:\^-?[0-9.]+|[²³]|\b)"
    return Reword(rf"/(\s*)(-?[0-9.]+) ?({raised})", r"/\1(\2*\3)")


def units_named_alike(tree: syntax.Node, is_name: Callable[[str], bool]) -> list[syntax.Number]:
    """The numbers such as 2 t, where t is also a name."""
    numbers = (node for node in syntax.walk(tree) if isinstance(node, syntax.Number))
    return [own for own in numbers if own.like_names == (own.unit,) and is_name(own.unit or "")]


def refuse_unconverted(tree: syntax.Node, labels: Container[str] | None) -> None:
    """Under `units: labels`, the unit of a number is dropped, so 5 % would count as 5.

    Each other unit must be one of `labels`, if they are given.
    """
    for node in syntax.walk(tree):
        if isinstance(node, syntax.Number | syntax.InUnit) and node.unit and not node.is_bracketed:
            unit = known_unit(node.unit)
            is_factor = is_bare_share(node) or (unit and unit.has("angle"))
            if is_factor or (labels is not None and node.unit not in labels):
                message = f"'units: labels' converts nothing, so the {node.unit} would be dropped"
                fix = "write a plain number, in the unit that the formula is for"
                raise Refusal("dimension-mismatch", message, fix, offset=node.offset)
