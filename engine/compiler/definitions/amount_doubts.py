"""Amounts and limits that are valid, but may be of the wrong quantity or in the wrong unit."""

import math
from collections.abc import Iterator

from engine.compiler.scope import Scope
from engine.compiler.tree.estimates import estimate
from engine.documents.specs.entry import Entry
from engine.documents.specs.ledger import Asked
from engine.notation.grammar import syntax
from engine.notation.grammar.place import Place, Wanted
from engine.notation.grammar.shares import is_of_value, parts_in_whole
from engine.notation.grammar.unit_lexer import known_unit
from engine.notation.units.notes import Doubt
from engine.notation.units.scale import Scale
from engine.support.fixes import SPAN, Reword, Suggestion, keep, suggest

_MOST_WHOLES = 3
_OF_THE_WHOLE = 0.5  # a larger share bounds the value itself, and not its error


def check_shares(entry: Entry, tree: syntax.Node, place: Place, scope: Scope, name: str) -> None:
    """`name` is that of the quantity which the amount belongs to."""
    shares = [node for node in syntax.walk(tree) if isinstance(node, syntax.Share)]
    is_limit = entry.key in ("lower", "upper", "nominal")
    found = [
        *_about_own_share(entry, tree, shares, scope, name),
        *_about_degrees(
            [own for own in shares if is_limit or own.word == "nominal"], place.scale, scope
        ),
    ]
    scope.problems.extend(doubt.at(entry.location) for doubt in found)
    if place.wanted == Wanted.VALUE:
        _refuse_most_of_negative(entry, tree, scope)


def _about_own_share(
    entry: Entry, tree: syntax.Node, shares: list[syntax.Share], scope: Scope, name: str
) -> Iterator[Doubt]:
    """'Of reading' is of the quantity itself, which a correction or an error seldom means."""
    own = [share for share in shares if is_of_value(share)]
    if own and name in scope.root.section("measurands"):
        found = scope.get(name)
        equation = found.quantity.tree if found and found.quantity else None
        is_difference = equation is not None and _is_error(equation)
        is_of_reading = any(share.word.lower() in ("reading", "rdg") for share in own)
        is_of_error = is_difference and (entry.part in ("cmc", "tolerance") or is_of_reading)
        if equation and entry.part == "guard_band" and _is_relative_error(equation):
            is_of_error = is_of_error or not any(share.word for share in own)
        if entry.key in ("lower", "upper") or is_of_error:
            message = f"this is a share of {name} itself, and not of what it was measured at"
            fix = f"after 'of', name {name}, or else the quantity that is meant"
            names = [use.name for use in syntax.names(equation)] if equation else []
            yield Doubt("ambiguous-amount", message, fix).offering(*_of_each(own[0], name, names))
        return
    stated = scope.root.section("inputs").get(name)
    word = next(
        (share.word for share in own if share.word.lower() not in ("", "rel", "value")), None
    )
    is_zero = stated and has_value_zero(stated) and "instrument" not in stated
    if word and is_zero and syntax.terms(tree)[1:] and "points" not in scope.root:
        message = f"'of {word}' is taken as of {name} itself, which is zero"
        fix = "after 'of', write 'value', or else name the quantity that was read"
        names = [own for own in scope.root.section("inputs") if own != name]
        yield Doubt("ambiguous-amount", message, fix).offering(*_of_each(own[0], "value", names))


def _of_each(share: syntax.Share, taken: str, others: list[str]) -> Iterator[Suggestion]:
    """Names the whole after the share's sign, in place of any word that stands there."""
    pattern = (
        rf"(%|‰|ppm|ppb)(?: ?(?:of (?:the )?)?{share.word}\b)"
        if share.word
        else r"(%|‰|ppm|ppb)(?! of)"
    )
    for name in dict.fromkeys([taken, *others[:_MOST_WHOLES]]):
        meaning = keep if name == taken else suggest
        yield meaning(f"It is a share of {name}", Reword(pattern, rf"\1 of {name}"))


def _is_error(equation: syntax.Node) -> bool:
    is_difference = isinstance(equation, syntax.Sum) and any(s < 0 for s, _ in equation.terms)
    return is_difference or _is_relative_error(equation)


def _is_relative_error(equation: syntax.Node) -> bool:
    """Such as (x - ref)/ref and x/ref - 1."""
    factors = equation.factors if isinstance(equation, syntax.Product) else ((1, equation),)
    divisors = {own.name for power, own in factors if power < 0 and isinstance(own, syntax.Name)}
    for terms in (syntax.terms(own) for power, own in factors if power > 0):
        subtracted = [term for sign, term in terms if sign < 0]
        has_one = any(isinstance(own, syntax.Number) and own.value == 1 for _, own in terms)
        has_ratio = any(
            isinstance(own, syntax.Product) and min(p for p, _ in own.factors) < 0
            for _, own in terms
        )
        if subtracted and has_one and has_ratio:
            return True
        if any(use.name in divisors for own in subtracted for use in syntax.names(own)):
            return True
    return False


def has_value_zero(entry: Entry) -> bool:
    tree = entry["value"].parsed[0].tree if "value" in entry and entry["value"].parsed else None
    return tree.value == 0 if isinstance(tree, syntax.Number) else bool(entry.get("value") == 0)


def ask_if_value_is_set(entry: Entry, word: str, name: str) -> None:
    """A value of zero has no share, unless it only holds the place of a point's or a batch's."""
    message = f"'of {word}' is taken as of that quantity, since the spec gives {name} the value 0"
    fix = f"write 'of value' for {name} itself, or 'of abs({word})' for that quantity"
    doubt = Doubt("ambiguous-amount", message, fix)
    entry.ledger.asked.append(Asked(doubt, entry.location, name, needs_new_value=True))


def _about_degrees(shares: list[syntax.Share], scale: Scale, scope: Scope) -> Iterator[Doubt]:
    """A limit of 105 % of 20 °C is 21 °C by the number, but 34.7 °C by the absolute temperature."""
    for whole in (share.whole for share in shares if scale.checked and scale.is_position):
        own, number = None, 0.0
        if isinstance(whole, syntax.Name) and (found := scope.get(whole.name)):
            own, number = found.scale, estimate(found.node)
        elif isinstance(whole, syntax.Number) and (unit := known_unit(whole.unit or "")):
            own, number = Scale(unit), whole.value
        if own and own.unit.zero and own.unit.is_temperature and own.is_position:
            kelvins = number * own.unit.factor + own.unit.zero.offset
            message = f"this is a share of the number of {own.unit}, whose zero is arbitrary"
            if math.isfinite(number):
                message += f": of {number:.6g} {own.unit}, and not of {kelvins:.6g} K"
            yield Doubt(
                "ambiguous-amount", message, "state the limit in degrees, as in 20 °C + 1 K"
            )


def _refuse_most_of_negative(entry: Entry, tree: syntax.Node, scope: Scope) -> None:
    for _, term in syntax.terms(tree):
        match term:
            case syntax.Share(part=syntax.Number() as part, whole=syntax.Name(name=name)):
                share, found = part.value / (parts_in_whole(part.unit or "") or 1), scope.get(name)
                if abs(share) >= _OF_THE_WHOLE and found and estimate(found.node) < 0:
                    message = "this is a share of a negative number, with or without its sign"
                    fix = f"write it as {share:g}*{name} with the sign, or {share:g}*abs({name})"
                    place = entry.place_of(term)
                    meanings = {"It keeps the sign": name, "It is of the size": f"abs({name})"}
                    suggestions = (
                        suggest(title, Reword(SPAN, f"{share:g}*{whole}", place))
                        for title, whole in meanings.items()
                    )
                    raise entry.error("ambiguous-amount", message, fix, *suggestions)
