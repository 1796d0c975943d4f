"""An input on one line, such as 8.0233(19) g or 5 mL ± 0.015 mL (rectangular), cut into its keys.

Each piece is then read as that key always is.
"""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial

from engine.notation.grammar import syntax
from engine.notation.grammar.parser import parse
from engine.notation.grammar.rules import PLUS_MINUS
from engine.notation.grammar.scanner import Surroundings
from engine.notation.grammar.shares import is_bare_share
from engine.notation.grammar.values import parse_value, written_value
from engine.notation.numerals import MINUS_SIGNS, parse_decimal
from engine.support.fixes import Reword, appending, replacing, rewriting, suggest
from engine.support.problems import Refusal, quoted

PLUS_MINUS_MEANINGS = {
    "(k = 2)": "It is an expanded uncertainty, with k = 2",
    "(k = 1)": "It is a standard uncertainty",
    "(rectangular)": "It is a tolerance (rectangular)",
}
_LONGEST = 400  # characters; reading the value refuses a longer line
_POWER = r"[eE][-+]?[0-9]{1,3}| ?[×x·*] ?10(?:\^[-+]?[0-9]{1,3}|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3})"
# GUM 7.2.2: the standard uncertainty, in the last digits or, with a point, as it stands.
_CONCISE = re.compile(
    rf"([-+]?[0-9](?:[0-9.,' ]*[0-9])?) ?\(([0-9]{{1,4}}|[0-9]+[.,][0-9]+)\)({_POWER})? ?(.*)"
)
_BRACKETED = re.compile(rf"\(([^()]+?) ?(?:{PLUS_MINUS.pattern}) ?([^()]+)\)({_POWER})? ?(.*)")
_SHAPES = "rectangular|uniform|triangular|arcsine|u-shaped|trapezoidal|curvilinear-trapezoid"
_NUMERAL = r"[0-9]+(?:[.,][0-9]+)?"
_MEANINGS = {
    "k": rf"k ?= ?({_NUMERAL})",
    "probability": rf"(?:p ?= ?)?({_NUMERAL} ?%)",
    "dof": rf"(?:dof|nu|ν) ?= ?({_NUMERAL}|inf)",
    "distribution": rf"({_SHAPES}|normal)",
    "standard": r"(standard|u)",
}
_MEANING = "|".join(_MEANINGS.values())
_QUALIFIER = re.compile(
    rf"(?:[,;]? ?\((?:(?:{_MEANING})(?:[,;] ?)?)+\)|[,;]? {_MEANINGS['k']})$", re.IGNORECASE
)


def input_keys(text: str, beside: Mapping[str, str]) -> dict[str, str] | None:
    """The keys that a value holds besides itself, or None. `beside` has the input's other keys."""
    text = " ".join(text.translate(MINUS_SIGNS).split())
    if len(text) > _LONGEST:
        return None
    if PLUS_MINUS.search(text, 1):
        return _with_plus_minus(text, beside)
    if concise := _CONCISE.fullmatch(text):
        number, digits, power, unit = concise.groups("")
        u = Decimal(digits.replace(",", "."))
        if digits.isdigit():
            u = u.scaleb(int(parse_decimal(number).as_tuple().exponent))
        value, size = _in_one_unit(number + power, f"{u:f}{power}", unit, beside)
        return {"value": value, "u": size}
    return None


def _in_one_unit(value: str, size: str, unit: str, beside: Mapping[str, str]) -> tuple[str, str]:
    """A plain size is in the input's unit, which is this one unless another key gives it."""
    if not unit:
        return value, size
    tree = parse_value(f"{value} {unit}")[0].tree
    if not isinstance(tree, syntax.Number) or tree.is_compound:
        message = f"{quoted(unit)} follows a value and its uncertainty, but is no unit"
        raise Refusal("not-a-number", message, "put any arithmetic in an equation")
    return f"{value} {unit}", f"{size} [{unit.strip('[]')}]" if "unit" in beside else size


def _with_plus_minus(text: str, beside: Mapping[str, str]) -> dict[str, str]:
    qualifier = _QUALIFIER.search(text)
    keys = _qualified(qualifier[0]) if qualifier else {}
    text = text[: qualifier.start()].strip() if qualifier else text
    if bracketed := _BRACKETED.fullmatch(text):
        value, size, power, unit = bracketed.groups("")
        if power or unit:
            value, size = (_plain(own.strip()) + power for own in (value, size))
        value, size = _in_one_unit(value, size, unit, beside)
    else:
        value, size = (own.strip() for own in PLUS_MINUS.split(text, maxsplit=1))
        value, size = _with_shared_unit(value, size, beside)
    is_standard, said = keys.pop("standard", None), {**beside, **keys}
    if is_standard:
        return {"value": value, "u": size, **keys}
    if "k" in keys and "probability" in keys:  # k = 2 is exact, and its 95 % is not
        del keys["probability"]
    if "k" in said or "probability" in said:
        return {"value": value, "U": size, **keys}
    if re.fullmatch(_SHAPES, said.get("distribution", ""), re.IGNORECASE):
        return {"value": value, "half_width": size, **keys}
    message = f"{quoted(text)} does not say what its ± means"
    fix = "add (k = 2) for an expanded uncertainty, (k = 1) for a standard one, "
    fix += "or (rectangular) for a tolerance"
    # Where both are in %, the second is hardly a share of the first.
    steps: list[Callable[[str], Reword]] = (
        [appending, partial(_in_per_cent, value, size)] if "%" in value else [appending]
    )
    raise Refusal("ambiguous-amount", message, fix).offering(
        *(
            suggest(title, step(f" {words}"))
            for words, title in PLUS_MINUS_MEANINGS.items()
            for step in steps
        )
    )


def _in_per_cent(value: str, size: str, after: str) -> Reword:
    return rewriting(f"({value.rstrip('% ')} ± {size.rstrip('% ')}) %{after}")


def _qualified(text: str) -> dict[str, str]:
    found = {}
    for key, pattern in _MEANINGS.items():
        matches = re.findall(rf"(?<![\w.=-])(?<!= ){pattern}(?![\w-])", text, re.IGNORECASE)
        if matches[1:]:
            raise Refusal("repeated-key", f"{quoted(text)} says one thing twice", "keep one")
        if matches:
            found[key] = matches[0]
    return found


def _plain(text: str) -> str:
    if not isinstance(tree := parse_value(text)[0].tree, syntax.Number) or tree.unit:
        message = f"{quoted(text)} stands in a bracket with a unit after it, but is no plain number"
        raise Refusal("not-a-number", message, "give each of the two its own unit, without ( )")
    return text


def _with_shared_unit(value: str, size: str, beside: Mapping[str, str]) -> tuple[str, str]:
    """If only one of the two has a unit, as in 5.0 ± 0.1 g, it is the unit of both."""
    unit = written_value(parse_value(value)[0].tree)[1]
    tree = parse(size, Surroundings(lambda _: False, functions=None, wants_size=True))[0].tree
    if not isinstance(tree, syntax.Number) or bool(unit) == bool(tree.unit):
        return value, size
    if unit:
        return value, f"{size} [{unit}]" if "unit" in beside else size
    assert tree.unit
    if "unit" in beside and (is_bare_share(tree) or beside["unit"] == tree.unit):
        return value, size
    if is_bare_share(tree):
        message = (
            f"in {quoted(f'{value} ± {size}')} the {tree.unit} may be of the value, or its unit"
        )
        fix = f"write '{size} of value', or ({value} ± {tree.value:g}) {tree.unit}"
        whole = Reword(rf"(.+?{re.escape(str(tree.unit))})", r"\1 of value")
        own = replacing(value, f"{value} {tree.unit}"), replacing(tree.unit, f"[{tree.unit}]")
        raise Refusal("ambiguous-amount", message, fix).offering(
            suggest("It is a share of the value", whole), suggest(f"Both are in {tree.unit}", *own)
        )
    if "unit" in beside:
        message = f"{value} may be in {beside['unit']}, or in {tree.unit} as its uncertainty is"
        raise Refusal("ambiguous-amount", message, f"write its unit after the {value}")
    return f"{value} {tree.unit}", size
