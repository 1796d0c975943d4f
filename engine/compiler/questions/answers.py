"""The edits that say which meaning of an equation is meant."""

import math
import re

from engine.compiler.tree.hints import Factor
from engine.notation.units import Unit
from engine.notation.units.unit import in_yaml
from engine.support.fixes import SPAN, Rekey, Reword, Step, Suggestion, keep, suggest, wrapping
from engine.support.problems import Location

_RAISED = r"(?:\s*(?:\^|\*\*)\s*-?[0-9]+)?"


def with_unit(factor: Factor, unit: str) -> Step:
    """Gives the number, or the constant, a unit."""
    if factor.is_constant:
        return Rekey({"unit": in_yaml(unit)}, of=factor.location)
    before, after = ("(", ")") if abs(factor.written) == math.pi else ("", "")
    return wrapping(before, f"{after} [{unit}]", factor.location)


def keeping(factor: Factor) -> Suggestion:
    return keep("Keep the factor", with_unit(factor, "1"))


def removing(factors: list[Factor], equation: Location) -> list[Suggestion]:
    """A factor goes with the sign before it or after it. If it stands above a slash, 1 is left."""

    def steps(pattern: str, template: str) -> list[Reword]:
        return [
            Reword(pattern.format(rf"\b{re.escape(own.name)}\b"), template, equation)
            if own.is_constant
            else Reword(pattern.format(SPAN), template, own.location)
            for own in factors
        ]

    title = "It is that conversion: remove it"
    whole = "{0}" + _RAISED
    return [
        suggest(title, *steps(rf"\s*[*/×·]\s*{whole}|{whole}\s*[*×·]\s*", "")),
        suggest(title, *steps(whole, "1")),
    ]


def per(above: Unit, below: Unit, power: float) -> str:
    """The unit of a factor that turns `below` into `above`, if it multiplies with this power."""
    first, second = (
        f"({unit})" if len(unit.powers) > 1 or "/" in str(unit) else str(unit)
        for unit in (above, below)
    )
    if power < 0:
        first, second = second, first
    return f"{first or 1}/{second}" if second else first or "1"
