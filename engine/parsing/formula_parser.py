"""The formula of an amount or a limit: an equation that may hold a data sheet's terms."""

import re
from collections.abc import Container
from dataclasses import replace

from engine.parsing import syntax
from engine.parsing.parser import NUMBER, Parser, Signatures
from engine.parsing.syntax import Node
from engine.problems import Refusal
from engine.units import parse_unit
from engine.units.amounts import is_own_value

_OF = re.compile(r"of\s+(?:the\s+)?")
_SHARE_SIGN = re.compile(r"(?:%|‰|pp[mb])(?=\s*of\s)")  # alone, it could be absolute or relative
_BARE_UNIT = re.compile(r"°?[^\W\d_]+[23]?(?:/[^\W\d_]+[23]?)?(?![\w(^⁻]|-[0-9]|/[^\W\d])")


def parse_formula(text: str, own: Signatures, names: Container[str]) -> Node:
    """Such as `max(0.1 % of ref, 2 mV)`.

    A word that is one of `names` is never taken for a unit, or for the value itself.
    """
    parser = _FormulaParser(text, own, names)
    return parser.finished(parser.sum())


class _FormulaParser(Parser):
    def __init__(self, text: str, own: Signatures, names: Container[str]) -> None:
        super().__init__(text, own)
        self.names = names

    def power(self) -> Node:
        share = super().power()
        if not self.take(_OF):
            return share
        whole = super().power()
        if (
            isinstance(whole, syntax.Name)
            and is_own_value(whole.name)
            and whole.name not in self.names
        ):
            whole = replace(whole, name="value")
        return syntax.Product(
            share.offset, ((1, share), (1, syntax.Call(whole.offset, "abs", (whole,))))
        )

    def primary(self) -> Node:
        is_number = self.peek(NUMBER)
        node = super().primary()
        if not (is_number and isinstance(node, syntax.Number) and node.unit is None):
            return node
        found = self.take(_SHARE_SIGN) or (self.is_unit() and self.take(_BARE_UNIT))
        return replace(node, unit=found[0]) if found else node

    def is_unit(self) -> bool:
        found = self.peek(_BARE_UNIT)
        if not found or any(word in self.names for word in found[0].split("/")):
            return False
        try:
            unit = parse_unit(found[0])
        except Refusal:
            return False
        return bool(unit.dimension or _OF.match(self.text[found.end() :].lstrip()))
