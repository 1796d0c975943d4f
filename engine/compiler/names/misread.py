"""A word after a number that is read as a unit, where no dimension would show that it is a name."""

from collections.abc import Callable

from engine.documents.specs.entry import Entry
from engine.notation.grammar import syntax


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
                raise text.place_of(node).failure("ambiguous-unit", message, fix)
            fix = f"define it; if it is a unit, write [{node.unit}] after the number"
            raise text.place_of(node).failure("unknown-name", f"'{word}' is not defined", fix)


def units_named_alike(tree: syntax.Node, is_name: Callable[[str], bool]) -> list[syntax.Number]:
    """The numbers such as 2 t, where t is also a name."""
    numbers = (node for node in syntax.walk(tree) if isinstance(node, syntax.Number))
    return [own for own in numbers if own.like_names == (own.unit,) and is_name(own.unit or "")]
