"""Amounts and limits that are valid, but may be a share of the wrong quantity."""

import re

from engine.compiler.names.namespace import QUANTITY_SECTIONS
from engine.compiler.scope import Scope
from engine.documents.specs.entry import Entry
from engine.notation.equations import syntax
from engine.notation.numerals import MINUS_SIGNS
from engine.notation.units.amounts import SHARES, Amount
from engine.notation.units.scale import Scale
from engine.support.problems import Refusal, quoted

_WORD = re.compile(r"(?:\bof (?:the )?|(?:%|ppm) ?)(reading|rdg|output|setting)\b", re.IGNORECASE)
_SIZE = r"([0-9]*[.,]?[0-9]+) ?(?:[^\W\d]+|%)?"
_TWO_BOUNDS = re.compile(rf"([-+]?) ?{_SIZE} ?([/;]?) ?([-+]?) ?{_SIZE}")


def quantity_names(scope: Scope) -> set[str]:
    return {name for section in QUANTITY_SECTIONS for name in scope.root.section(section)}


def check_own_share(entry: Entry, amount: Amount, scope: Scope, name: str) -> None:
    """'Of reading' is of the quantity itself, which a correction or an error seldom means."""
    found, word = scope.get(name), _WORD.search(entry.text)
    is_of_itself = amount.share or (word and word[1] not in quantity_names(scope))
    if not is_of_itself:
        return
    if name in scope.root.section("measurands"):
        tree = found.quantity.tree if found and found.quantity else None
        is_difference = isinstance(tree, syntax.Sum) and any(sign < 0 for sign, _ in tree.terms)
        if entry.key in ("lower", "upper") or (entry.key == "cmc" and is_difference):
            message = f"this is a share of {name} itself, and not of what it was measured at"
            _warn(entry, scope, message, f"after 'of', name the quantity that is meant, or {name}")
        return
    stated = scope.root.section("inputs").get(name)
    if not word or not stated or "instrument" in stated:
        return
    if word[1] in quantity_names(scope) - {name}:
        message = f"'of {word[1]}' is taken as of {name} itself, but is also the name of a quantity"
        _warn(entry, scope, message, "write 'of value', or rename that quantity and name it here")
    elif stated.get("value") == 0 and amount.absolute and "points" not in scope.root:
        message = f"'of {word[1]}' is taken as of {name} itself, which is zero"
        _warn(
            entry, scope, message, "after 'of', name the quantity that was read, or write 'value'"
        )


def check_lone_shares(entry: Entry, tree: syntax.Node, scale: Scale, scope: Scope) -> None:
    """Beside a fraction or a pure number, 10 [%]/2 has the right dimension, but is of nothing."""
    for _, term in syntax.terms(tree) if scale.checked and not scale.unit.dimension else ():
        units = {n.unit or "" for n in syntax.walk(term) if isinstance(n, syntax.Number)}
        signs = units & (SHARES.keys() - {str(scale.unit)})
        has_whole = any(not syntax.is_pi(use.name) for use in syntax.names(term))
        if signs and not has_whole and " of " not in entry.text:
            message = f"the [{min(signs)}] here is an absolute amount, and no share of the value"
            _warn(entry, scope, message, "multiply it by value, or write it in the input's unit")


def check_digits(entry: Entry, amount: Amount, scale: Scale, scope: Scope) -> None:
    """A meter's data sheet writes 0.5 % + 3, and a counter's + 3 d, for three of the last digit."""
    last = re.search(r"\+ ?([1-9][0-9]{0,2})( ?d)?\)?$", entry.text)
    if not (last and amount.share and scale.checked):
        return
    if scale.unit.factor <= 1 if last[2] else "current" in dict(scale.unit.dimension):
        unit = "days" if last[2] else scale.shown
        message = f"the {last[1]} is taken in {unit}, but may count digits"
        _warn(entry, scope, message, f"give its size with a unit, as in '0.003 {scale.shown}'")


def refuse_two_bounds(text: str) -> None:
    """Refuses a text such as +0.9/-1.0, which is no quotient."""
    found = _TWO_BOUNDS.fullmatch(text.translate(MINUS_SIGNS).strip())
    if found and (found[3] or found[4]) and (found[1] or (found[3] and found[4])):
        is_high_first = found[1] == "+" or found[4] == "-"
        high, low = (found[2], found[5]) if is_high_first else (found[5], found[2])
        bounds = f"[-{low}, {high}]".replace(",", ".").replace(". ", ", ")
        message = f"{quoted(text)} looks like two bounds, and not one amount"
        fix = f"write 'limits: {bounds}' in its place, added to the value if that is not 0"
        raise Refusal("ambiguous-amount", message, fix)


def _warn(entry: Entry, scope: Scope, message: str, fix: str) -> None:
    scope.problems.append(entry.location.warning("ambiguous-amount", message, fix))
