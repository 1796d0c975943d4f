"""The formula of an amount or a limit: an equation that may hold a data sheet's terms."""

import re
from collections.abc import Callable, Container
from contextlib import suppress
from dataclasses import replace

from engine.notation.equations import syntax
from engine.notation.equations.parser import NUMBER, Parser, Signatures
from engine.notation.equations.syntax import Node
from engine.notation.units import parse_unit
from engine.notation.units.amounts import is_own_value
from engine.support.problems import Refusal, quoted

_OF = re.compile(r"of\s+(?:the\s+)?")
_SHARE_SIGN = re.compile(r"%|‰|pp[mb]\b")
_BARE_UNIT = re.compile(r"°?[^\W\d_]+[23]?(?:/°?[^\W\d_]+[23]?)?(?![\w(^⁻]|-[0-9]|/[^\W\d])")
_BRACKETED = re.compile(r"\[([^\]]*)\]")
_FRACTION = re.compile(r"([0-9]{1,9})\s*/\s*([1-9][0-9]{0,8})(?![0-9.,]|[eE][-+0-9])")
_SLIPS = {
    r"(?:^|\*\s*)10-[0-9]+(?![0-9.])": (
        "a power of ten that lost its superscript",
        "write it like 5e-6",
    ),
    r"^[0-9.,]+(?: ?- ?[0-9.,]+$|-[0-9.,]+(?:/|\s*[%\[°]| ?[^\W\d]))"
    r"|[0-9]-[0-9]+/[0-9]+ ?[^\W\d]": (
        "a range, a mixed fraction or a difference",
        "give one decimal number",
    ),
}


def parse_formula(
    text: str, own: Signatures, names: Container[str], whole: Callable[[Node], Node]
) -> Node:
    """Such as `max(0.1 % of ref, 2 mV)`. `whole` gives what a share of something multiplies.

    A word that is one of `names` is never taken for a unit, or for the value itself.
    """
    parser = _FormulaParser(text, own, names, whole)
    for pattern, (meaning, fix) in _SLIPS.items():
        if re.search(pattern, parser.text.strip()):
            raise Refusal("ambiguous-amount", f"{quoted(text)} could hold {meaning}", fix)
    return parser.finished(parser.sum())


class _FormulaParser(Parser):
    def __init__(
        self, text: str, own: Signatures, names: Container[str], whole: Callable[[Node], Node]
    ) -> None:
        super().__init__(text, own)
        self.names, self.whole = names, whole

    def power(self) -> Node:
        share = super().power()
        if not self.take(_OF):
            return share
        if self.is_bound(share.offset):
            raise self.unclear(share.offset)
        of = super().power()
        if isinstance(of, syntax.Name) and is_own_value(of.name) and of.name not in self.names:
            of = replace(of, name="value")
        factors = ((1, _as_plain(share)), (1, self.whole(of)))
        return syntax.Product(share.offset, factors, span=self.since(share))

    def primary(self) -> Node:
        if (fraction := self.peek(_FRACTION)) and not self.is_bound(start := self.at):
            self.at = fraction.end()
            if unit := self.unit() or self.bracketed_ratio():  # 1/16 in is no 1/(16 in)
                value = int(fraction[1]) / int(fraction[2])
                return syntax.Number(start, value, unit, span=self.since(start))
            self.at = start
        is_number = self.peek(NUMBER)
        node = super().primary()
        if not (is_number and isinstance(node, syntax.Number) and node.unit is None):
            return node
        if (unit := self.unit()) and self.is_bound(node.offset):
            raise self.unclear(node.offset)
        return replace(node, unit=unit, span=self.since(node))

    def unit(self) -> str | None:
        """Reads a unit that follows a number with no brackets."""
        if (sign := self.peek(_SHARE_SIGN)) and sign[0] not in self.names:
            self.at = self.end = sign.end()
            if not self.peek(_OF):
                message = "in a formula or a limit, a share must say what it is of"
                fix = f"add 'of value' after the {sign[0]}, or 'of' and the name of a quantity"
                raise Refusal("ambiguous-amount", message, fix, offset=sign.start())
            return sign[0]
        found = self.peek(_BARE_UNIT)
        if not found or any(word in self.names for word in found[0].split("/")):
            return None
        try:
            unit = parse_unit(found[0])
        except Refusal:
            return None
        if not (unit.dimension or unit.has("angle") or "/" in found[0]):
            return None
        self.at = self.end = found.end()
        return found[0]

    def bracketed_ratio(self) -> str | None:
        """Finds a unit such as [%], which no check of dimensions would catch in a denominator."""
        found = self.take(_BRACKETED)
        with suppress(Refusal):
            return found[1].strip() if found and not parse_unit(found[1]).dimension else None
        return None

    def is_bound(self, offset: int) -> bool:
        """Whether it follows a sign that binds only part of it, as in L/333 µm."""
        return self.text[:offset].rstrip().endswith(("/", "^", "**"))

    def unclear(self, offset: int) -> Refusal:
        message = "it is not clear how much of this the '/' or the '^' before it takes"
        return Refusal("ambiguous-amount", message, "put ( ) around what it takes", offset=offset)


def _as_plain(share: Node) -> Node:
    """Makes a share a plain number, so that a share of volts is in volts, and not in %·V."""
    if not isinstance(share, syntax.Number):
        return syntax.Call(share.offset, "number", (share, syntax.Quoted(share.offset, "1")))
    unit = parse_unit(share.unit or "")
    return share if unit.dimension else replace(share, value=share.value * unit.factor, unit="1")
