"""What a share is of. In a size, a bare 0.1 % is of the quantity's own value."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from engine.notation.grammar import syntax
from engine.notation.grammar.slips import DIGITS_FIX
from engine.notation.grammar.syntax import Node
from engine.notation.grammar.unit_lexer import known_unit
from engine.notation.operations import FUNCTIONS
from engine.notation.units import PURE, Unit, parse_unit
from engine.notation.units.notes import Doubt
from engine.notation.units.scale import Scale
from engine.notation.units.symbols import DECIBELS, PRESSURE, dimension
from engine.support.fixes import Reword, keep, suggest
from engine.support.problems import Refusal

SHARES = {"%": 100, "‰": 1000, "ppm": 10**6, "ppb": 10**9}
SHARES_IN_WORDS = {"percent": "%", "permille": "‰"}  # These are units, and no share without 'of'.
_OWN_VALUE = ("value", "reading", "rdg", "output", "setting")  # after 'of', as data sheets say it
IN_WATER = {"%": "g/dL", "ppm": "mg/L", "ppb": "µg/L"}
_MASS_CONCENTRATION = dimension(mass=1, length=-3)
_MOST_DIGITS = 999


def is_own_value(word: str) -> bool:
    return word.lower() in _OWN_VALUE


def is_share_sign(symbol: str) -> bool:
    return symbol in SHARES or symbol in SHARES_IN_WORDS


def is_of_value(node: Node) -> bool:
    return (
        isinstance(node, syntax.Share)
        and isinstance(node.whole, syntax.Name)
        and node.whole.name == "value"
    )


def is_bare_share(node: Node) -> bool:
    """Whether it is a number with %, ‰, ppm or ppb after it, and no [ ] around that."""
    if not isinstance(node, syntax.Number | syntax.InUnit) or node.is_bracketed:
        return False
    return (node.unit or "").lower() in SHARES


def looks_like_share(node: Node) -> bool:
    """Whether it is a bare share, or one in words, which a reader takes for the same."""
    if isinstance(node, syntax.Number) and node.unit in SHARES_IN_WORDS:
        return not node.is_bracketed
    return is_bare_share(node)


def parts_in_whole(unit: str) -> float | None:
    """100 for %, and a million for µV/V. None for a unit that is no share."""
    if unit.lower() in SHARES:
        return SHARES[unit.lower()]
    ratio = _ratio(unit)
    return ratio[1].factor_to(ratio[0]) if ratio else None


def with_own_value(tree: Node, is_own: Callable[[str], bool]) -> Node:
    """Writes `of value` for each word after `of` that stands for the value, as `reading` may."""
    match tree:
        case syntax.Share(whole=syntax.Name(name=word) as whole) if is_own(word):
            tree = replace(tree, whole=replace(whole, name="value"), word=tree.word or word)
    return syntax.with_children(tree, lambda child: with_own_value(child, is_own))


def with_relative_shares(node: Node, scale: Scale) -> Node:
    """In a size, each share that stands for the whole becomes one of the value.

    That is so in 0.1 % + 2 mV, max(0.1 %, 2 mV) and 0.1 %/2, but not in 0.1 % * span.
    """
    match node:
        case syntax.Number() | syntax.InUnit():
            is_share = node.unit and not node.is_bracketed
            return _as_share(node, node.unit or "", scale) if is_share else node
        case syntax.Product():
            return _product_with_share(node, scale)
        case syntax.Power():
            return replace(node, base=with_relative_shares(node.base, scale))
        case syntax.Sum():
            return syntax.with_children(node, lambda term: with_relative_shares(term, scale))
        case syntax.Call() if not isinstance(node, syntax.OwnCall):
            if FUNCTIONS[node.function].units in ("extreme", "common", "same", "root", "if"):
                return syntax.with_children(node, lambda own: with_relative_shares(own, scale))
    return node


def _as_share(node: Node, unit: str, scale: Scale) -> Node:
    ratio = _ratio(unit)
    # Beside volts, µV/V is a share. Beside mg/L, mg/kg is none.
    is_like = ratio and scale.checked and ratio[0].dimension == scale.unit.dimension
    if unit.lower() not in SHARES and not is_like:
        return node
    _refuse_bare_share(node, unit.lower() if unit.lower() in SHARES else unit, scale)
    return syntax.Share(node.offset, node, syntax.Name(node.offset, "value"), span=node.span)


def _product_with_share(node: syntax.Product, scale: Scale) -> Node:
    above = [own for power, own in node.factors if power > 0 and not syntax.is_plain(own)]
    if len(above) == 1 and syntax.units(node) == syntax.units(above[0]):
        return syntax.with_children(
            node, lambda own: with_relative_shares(own, scale) if own is above[0] else own
        )
    numbers = [(power, own) for power, own in node.factors if isinstance(own, syntax.Number)]
    if len(numbers) == len(node.factors) and not any(
        own.unit and own.is_bracketed for _, own in numbers
    ):  # as in 2 ppm/K * 5 K
        units = ((known_unit(own.unit or "") or PURE) ** power for power, own in numbers)
        unit = math.prod(units, start=PURE)
        signs = [own.text for own, power in unit.powers if own.text in SHARES and power == 1]
        return _as_share(node, signs[0] if signs and not unit.dimension else str(unit), scale)
    names = {use.name for use in syntax.names(node)}
    if any(map(is_bare_share, above)) and not scale.unit.dimension and "value" not in names:
        raise share_of_what(next(filter(is_bare_share, above)), [syntax.Name(0, "value")])
    return node


def refuse_loose_shares(tree: Node) -> None:
    """In a value or a limit, 100 g + 5 % does not say what the share is of."""
    _refuse_mixed(_outer_terms(tree), first_may_differ=False)
    for node in syntax.walk(tree):
        if isinstance(node, syntax.Sum):
            _refuse_mixed([term for _, term in node.terms], first_may_differ=True)


def _refuse_mixed(terms: list[Node], first_may_differ: bool) -> None:
    for share in filter(looks_like_share, terms[first_may_differ:]):
        others = (own for own in terms if not _is_zero_or_one(own))
        if any(syntax.units(own) != syntax.units(share) for own in others):
            raise share_of_what(share, terms)


def _is_zero_or_one(node: Node) -> bool:
    return isinstance(node, syntax.Number) and node.value in (0, 1) and node.unit in (None, "1")


def _outer_terms(node: Node) -> list[Node]:
    """What is added or chosen between, even if a plain number scales it, as in ref + 2*5 %."""
    parts: list[Node] = []
    match node:
        case syntax.Sum():
            parts = [term for _, term in node.terms]
        case syntax.Call(function="max" | "min" | "hypot" | "abs" | "sqrt"):
            parts = list(node.arguments)
        case syntax.Call(function="if"):
            parts = list(node.arguments[1:])
        case syntax.Power():
            parts = [node.base]
        case syntax.Product():
            telling = [(power, own) for power, own in node.factors if not syntax.is_plain(own)]
            parts = [own for power, own in telling if power > 0 and len(telling) == 1]
    return [term for part in parts for term in _outer_terms(part)] if parts else [node]


def share_of_what(share: Node, beside: Iterable[Node]) -> Refusal:
    """What it may be of is among the parts `beside` it."""
    (sign,) = syntax.units(share)[:1]
    fix = f"after the {sign}, add 'of' and what it is of; for the plain fraction, write [{sign}]"
    message = "here a share must say what it is of"
    pattern = _bare_sign(sign)
    names = dict.fromkeys(use.name for own in beside for use in syntax.names(own))
    return Refusal("ambiguous-amount", message, fix, offset=share.offset).offering(
        *(
            suggest(f"It is a share of {own}", Reword(pattern, f" {sign} of {own}"))
            for own in list(names)[:2]
        ),
        suggest("It is the plain fraction", Reword(pattern, f" [{sign}]")),
    )


def _bare_sign(sign: str) -> str:
    return rf"(?<=[0-9.)]) ?{re.escape(sign)}(?! ?of)"


def refuse_unclear_sign(tree: Node) -> None:
    """A data sheet's -0.1 % of x + 2 mV may be the negative of both terms."""
    (_, first), *rest = syntax.terms(tree)
    (sign, first), *more = syntax.terms(first)  # The sign in front of a share is a sum of one term.
    number = first.part if isinstance(first, syntax.Share) else first
    is_negative = sign < 0 or (isinstance(number, syntax.Number) and number.value < 0)
    parts = [first, *(term for _, term in rest)]
    is_data_sheet = any(isinstance(own, syntax.Share) for own in parts) and all(
        isinstance(own, syntax.Share | syntax.Number) for own in parts
    )
    if is_negative and is_data_sheet and not more and any(own > 0 for own, _ in rest):
        message = "the minus sign may be meant for the first term, or for all"
        fix = "write -( ) around all of it, or put that term last"
        raise Refusal("ambiguous-amount", message, fix).offering(
            suggest("It is for all", Reword(r"^[-−] ?(.+)", r"-(\1)")),
            suggest("It is for the first term", Reword(r"^[-−] ?(.+?) ?\+ ?(.+)", r"\2 - \1")),
        )


def refuse_share_of_level(tree: Node, scale: Scale) -> None:
    zero = scale.unit.zero if scale.checked else None
    is_level = zero and scale.unit.dimension == DECIBELS and scale.is_position and not zero.is_loose
    if is_level and any(map(is_of_value, syntax.walk(tree))):
        raise Refusal(
            "ambiguous-amount",
            f"a level in {scale.shown} has no share, as its zero is arbitrary",
            "give it in dB: p % is 20*log10(1 + p/100) for a voltage, and half that for a power",
        )


def about_digits(tree: Node, scale: Scale) -> Iterator[Doubt]:
    """A meter's data sheet writes 0.5 % + 3, and a counter's + 3 d, for three of the last digit."""
    for node in syntax.walk(tree) if scale.checked else ():
        *others, (sign, last) = syntax.terms(node)
        if not isinstance(last, syntax.Number) or not (sign > 0 and others):
            continue
        if last.unit in ("count", "counts") and scale.unit.dimension:
            message = f"{last.value:g} {last.unit} is not an amount in {scale.shown}"
            raise Refusal("dimension-mismatch", message, DIGITS_FIX, offset=last.offset)
        is_count = last.digits is not None and last.digits.as_tuple().exponent == 0
        is_count = is_count and 0 < last.value <= _MOST_DIGITS
        if last.unit == "d":
            may_count = scale.unit.factor <= 1 and not last.is_bracketed
        else:
            may_count = last.unit is None and "current" in dict(scale.unit.dimension)
        if is_count and may_count and any(isinstance(own, syntax.Share) for _, own in others):
            unit = "days" if last.unit else scale.shown
            message = f"the {last.value:g} is taken in {unit}, but may count digits"
            fix = f"give its size with a unit, as in '0.003 {scale.shown}'"
            yield Doubt("ambiguous-amount", message, fix)


def about_lone_shares(tree: Node, scale: Scale, limit: float | None) -> Iterator[Doubt]:
    """In a text without names, 5 percent is converted into mg/kg, but may be meant as a share.

    A `limit` is such a fraction if it can be one, which -5 % and 110 % cannot.
    """
    if not scale.checked or scale.unit.dimension:
        return
    if limit is not None and (0 <= limit * scale.unit.factor <= 1 or not scale.unit.powers):
        return
    for number in _outside_shares(tree):
        # A size has a bare % left only where that can be no share, as in a tolerance around zero.
        if is_bare_share(number) if limit is None else number.is_bracketed:
            continue
        for sign, _ in (known_unit(number.unit or "") or PURE).powers:
            if is_share_sign(sign.text) and sign.factor != scale.unit.factor:
                message = f"the '{sign.text}' here is an absolute amount, and no share of the value"
                share = SHARES_IN_WORDS.get(sign.text, sign.text)
                fix = f"for a share, write '{share} of value'; if not, use the quantity's unit"
                if limit is not None:
                    message = f"this is taken as {limit:.6g} {scale.shown}, but may be a share"
                    fix = f"add 'of' and the quantity that it is a share of, or write [{share}]"
                doubt = Doubt("ambiguous-amount", message, fix)
                if limit is None and isinstance(number, syntax.Number) and scale.unit.powers:
                    pattern = rf"[0-9.,]+(?:e-?[0-9]+)? ?\[?{re.escape(sign.text)}\]?"
                    size = number.value * sign.factor / scale.unit.factor
                    doubt = doubt.offering(
                        keep("It is an amount", Reword(pattern, f"{size:.12g} [{scale.unit}]")),
                        suggest(
                            "It is a share",
                            Reword(pattern, f"{number.value:.12g} {share} of value"),
                        ),
                    )
                yield doubt


def _outside_shares(node: Node) -> Iterator[syntax.Number | syntax.InUnit]:
    """The numbers with a unit that are neither part of a share nor multiplied by one."""
    if isinstance(node, syntax.Number | syntax.InUnit):
        yield node
    elif not isinstance(node, syntax.Share):
        is_scaled = isinstance(node, syntax.Product) and any(
            use.name == "value" for use in syntax.names(node)
        )
        for child in () if is_scaled else syntax.children(node):
            yield from _outside_shares(child)


def as_products(
    node: Node, unit_of: Callable[[str], Unit | None], keeps_sign: bool = False
) -> Node:
    """Writes each share out as a plain number times the size of its whole.

    `unit_of` gives the unit of a name, or None if nothing is converted.
    """
    node = syntax.with_children(node, lambda child: as_products(child, unit_of, keeps_sign))
    if not isinstance(node, syntax.Share):
        return node
    whole, place, unit = node.whole, node.whole.offset, None
    if isinstance(whole, syntax.Name):
        unit = unit_of(whole.name)
    elif isinstance(whole, syntax.Number) and whole.unit and unit_of("value") is not None:
        unit = known_unit(whole.unit)
    # A share of 20 °C or of 2 barg is a share of that number.
    step = unit.zero.step if unit and unit.zero and unit.zero.step != "dB" else None
    if step:
        whole = syntax.Call(place, "number", (whole, syntax.Quoted(place, str(unit))))
    factors = [_as_plain(node.part), whole if keeps_sign else syntax.Call(place, "abs", (whole,))]
    if step:
        factors.append(syntax.Number(place, 1.0, step))
    return syntax.Product(node.offset, tuple((1, own) for own in factors), span=node.span)


def _as_plain(part: Node) -> Node:
    """Makes a share a plain number, so that a share of volts is in volts, and not in %·V."""
    if not isinstance(part, syntax.Number):
        return syntax.Call(part.offset, "number", (part, syntax.Quoted(part.offset, "1")))
    if parts := parts_in_whole(part.unit or ""):
        return syntax.Number(part.offset, part.value / parts, "1", span=part.span)
    unit = known_unit(part.unit or "")
    if unit is None or unit.dimension:
        return part
    return syntax.Number(part.offset, part.value * unit.factor, "1", span=part.span)


def _ratio(text: str) -> tuple[Unit, Unit] | None:
    """The two units of a ratio such as µV/V."""
    words = re.fullmatch(r"([^\W\d]+) ?/ ?([^\W\d]+)", text)
    above, below = map(known_unit, words.groups()) if words else (None, None)
    if above and below and above.dimension == below.dimension != () and not above.zero:
        return above, below
    return None


def _refuse_bare_share(node: Node, sign: str, scale: Scale) -> None:
    text = scale.shown
    unit = known_unit(text)
    if unit is None:  # a label, such as mg Pb/kg
        unit = parse_unit("g/g") if re.search(r"g\b.*/", text) else PURE
    is_fraction = bool(str(unit)) and not unit.dimension and not unit.has("angle")
    is_concentration = unit.dimension == _MASS_CONCENTRATION
    if sign in ("ppm", "ppb"):
        doubt = is_fraction or is_concentration or "pp" in text
    else:
        per_hundred = (is_concentration or is_fraction) and re.search("100|dL|dl", text)
        same_size = is_fraction and unit.factor == 1 / SHARES.get(sign, -1)
        doubt = bool(per_hundred) or same_size or sign in text
    is_on_scale = unit.zero is not None and unit.dimension != PRESSURE and scale.is_position
    if is_on_scale and unit.dimension == DECIBELS:
        refuse_share_of_level(syntax.Share(0, node, syntax.Name(0, "value")), scale)
    if doubt or is_on_scale:
        share = f"{node.value:g} {sign}" if isinstance(node, syntax.Number) else sign
        pattern = _bare_sign(sign)
        in_water = [IN_WATER[sign]] if is_concentration and sign in IN_WATER else []
        raise Refusal(
            "ambiguous-amount",
            f"on a quantity in {text}, '{share}' is ambiguous: "
            + ("the scale's zero is arbitrary" if is_on_scale else "is it absolute or relative?"),
            f"write a plain number for an amount in {text}, or '{share} of value' for a share",
            offset=node.offset,
        ).offering(
            suggest("It is an absolute amount", Reword(pattern, f" [{sign}]")),
            *(suggest(f"It stands for {own}", Reword(pattern, f" {own}")) for own in in_water),
            suggest("It is a share of the value", Reword(pattern, f" {sign} of value")),
        )


def data_sheet_terms(tree: Node) -> list[Node]:
    """The terms of a sum of numbers and shares, as in -(2 ppm of m + 1 mg); otherwise none."""
    terms = [own for _, term in syntax.terms(tree) for _, own in syntax.terms(term)]
    parts = (own.part if isinstance(own, syntax.Share) else own for own in terms)
    return terms if all(isinstance(part, syntax.Number) for part in parts) else []
