"""What to say about a text that the parser cannot read."""

import re

from engine.notation.grammar.number_lexer import NUMERAL
from engine.notation.grammar.scanner import Scanner, Signatures
from engine.notation.grammar.syntax import NAME
from engine.notation.operations import FUNCTIONS
from engine.support.fixes import Reword, Suggestion, spelling, suggest
from engine.support.problems import Refusal, closest, quoted

_OPERAND = re.compile(rf"{NAME.pattern}|{NUMERAL.pattern}|\(")
_FACTOR = r"(?:[0-9.]++|[^\W\d][\w.]*+|\([^()]*\))"
_WRITTEN_OUT = {
    "pow": "x^y", "power": "x^y", "cot": "1/tan(x)", "sec": "1/cos(x)", "csc": "1/sin(x)",
    "cbrt": "x^(1/3)", "exp10": "10^x", "antilog": "10^x", "sqr": "x^2 or sqrt(x)",
}  # fmt: skip
_OF_LISTS = {"average": "mean", "avg": "mean", "stdev": "sd", "std": "sd", "len": "count"}
_STRAY = {
    "%": "write a percentage after its number, as in 5 %",
    "±": "give one number here; only an input may be written as 5 ± 0.1 (k = 2)",
    ";": "separate arguments with a comma",
    "[": "brackets hold the unit of a number, as in 20 [degC]; group with ( )",
    "{": "group with ( )",
    "=": "write only the right-hand side, or use 'solves' for an implicit equation",
    "√": "write sqrt(...)",
    "|": "write abs(...)",
    "°": "a unit follows a number, as in 20 °C or 30°",
    ")": "remove it, or add the '(' that it closes",
    **dict.fromkeys("'\"", "write in or ft for a length, and arcsec or arcmin for an angle"),
    **dict.fromkeys("<>≤≥", "a comparison goes first in if(a < b, x, y), one at a time"),
}


def syntax_error(message: str, fix: str, offset: int) -> Refusal:
    return Refusal("equation-syntax", message, fix, offset=offset)


def missing_operand(scanner: Scanner) -> Refusal:
    if scanner.is_finished():
        return syntax_error("it ends too soon", "add the missing term", scanner.at)
    found = scanner.text[scanner.at]
    return syntax_error(
        f"{quoted(found)} stands where a number, a name or '(' should be",
        _STRAY.get(found, "add the missing term, or remove this sign"),
        scanner.at,
    ).offering(*_in_place_of(found))


def _in_place_of(sign: str) -> list[Suggestion]:
    if sign in "[{":
        pair = r"\[([^][]*)\]" if sign == "[" else r"\{([^{}]*)\}"
        return [suggest("Group with ( )", Reword(pair, r"(\1)"))]
    patterns = {
        ";": (";", ","),
        "|": (r"\|([^|]*)\|", r"abs(\1)"),
        "√": (r"√ ?(?:\(([^()]*)\)|([\w.]+))", r"sqrt(\1\2)"),
    }
    if sign not in patterns:
        return []
    return [suggest("Write it as an equation has it", Reword(*patterns[sign], is_everywhere=True))]


def missing_operator(scanner: Scanner) -> Refusal:
    after = scanner.peek(_OPERAND)
    if after is None:
        found = scanner.text[scanner.at]
        fix = _STRAY.get(found, "use only numbers, units, names, + - * / ^ and ( )")
        message = f"{quoted(found)} has no meaning here"
        return syntax_error(message, fix, scanner.at).offering(*_in_place_of(found))
    before = re.split(r"[-+*/^(,\s]", scanner.text[: scanner.at].rstrip()[-30:])[-1]
    fix = f"write {before} * {after[0][:30]}; after a slash, put ( ) around all that divides"
    if before.endswith(")") or after[0] == "(":
        fix = "put * before it, if it multiplies"
    elif before == "per":
        fix = "write / in place of 'per'"
    message = f"an operator is missing before {quoted(after[0])}"
    times = _multiplying(scanner.text[: scanner.at], Reword(r"\s*(\S)", r"*\1"))
    if before in FUNCTIONS and not scanner.is_name(before):
        fix, times = f"put ( ) around what {before} is taken of", []
    elif after[0] in ("x", "X") and not scanner.is_name(after[0]):
        times = [suggest("It multiplies", Reword(rf"\b{after[0]}\b", "*"))]
    return syntax_error(message, fix, scanner.at).offering(*times)


def _multiplying(before: str, step: Reword) -> list[Suggestion]:
    """After a slash, a / 2b may divide by both. `before` is the text up to the missing sign."""
    if re.search(rf"\^\s*-?{_FACTOR}\s*$", before):
        pattern = rf"\^\s*(-?{_FACTOR})\s*({_FACTOR})(?!\s*[\w(^.])"
        both = suggest("Both are the exponent", Reword(pattern, r"^(\1*\2)"))
        return [suggest("It multiplies", step), both]
    if not re.search(rf"/\s*-?{_FACTOR}\s*$", before):
        return [suggest("It multiplies", step)]
    pattern = rf"/(\s*)(-?{_FACTOR})\s*({_FACTOR}(?:\^-?[0-9.]+|[²³])?)(?!\s*[\w(^.])"
    return [
        suggest("Both divide", Reword(pattern, r"/\1(\2*\3)")),
        suggest("Only the first divides", Reword(pattern, r"/\1\2*\3")),
    ]


def unclear_reach(offset: int) -> Refusal:
    message = "it is not clear how much of this the '/' or the '^' beside it takes"
    return Refusal("ambiguous-amount", message, "put ( ) around what it takes", offset=offset)


def unknown_function(written: str, offset: int, own: Signatures, text: str) -> Refusal:
    function = written.lower()
    if function == "log":
        return Refusal(
            "unknown-function",
            "'log' is ambiguous: spreadsheets take it to base 10, and Python to base e",
            "write ln for the natural logarithm, or log10",
            offset=offset,
        ).offering(*spelling(written, "ln", "log10"))
    # Only another name for it, or swapped letters: what merely looks alike is another function.
    near = [
        name
        for name, item in FUNCTIONS.items()
        if function in item.also_called.split()
        or (function[0] == name[0] and sorted(function) == sorted(name))
    ]
    fix = f"to multiply, write {written[:30]} * (...); docs/spec.md lists the functions"
    imported = next((name for name in own if name.endswith(f".{written}")), None)
    if function in _OF_LISTS:
        near.insert(0, _OF_LISTS[function])
    elif function != "median" and (similar := imported or closest(written, own)):
        near.insert(0, similar)
    if function in _WRITTEN_OUT:
        fix = f"write {_WRITTEN_OUT[function]}"
    elif near:
        fix = f"did you mean {near[0]}? To multiply, write {written[:30]} * (...)"
    step = Reword(rf"\b{re.escape(written)} ?\(", f"{written}*(")
    times = _multiplying(text[: offset + len(written)], step)
    message = f"{quoted(written)} is not a function"
    refusal = Refusal("unknown-function", message, fix, offset=offset)
    return refusal.offering(*spelling(written, *near), *times)
