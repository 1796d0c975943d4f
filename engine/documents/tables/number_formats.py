"""A workbook's number as its format shows it (ECMA-376 part 1, 18.8.31)."""

import datetime
import operator
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from engine.documents.tables.cells import Cell, Formatted, Look, Percentage, known_unit

Shown = Callable[[float], Cell]

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].?|General|Standard|E[-+]|.', re.I | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?([-+]?[0-9]*\.?[0-9]+(?:E[-+]?[0-9]+)?)\]", re.I)
_HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
          "=": operator.eq, "<>": operator.ne}  # fmt: skip
_DIGITS = ("0", "#", "?", "@", "general", "standard")
_THOUSANDS = {("k", 1), ("m", 2)}  # 3.0k and 3.0M say what their format took away


@lru_cache(maxsize=1024)
def format_of(code: str, counts_from_1904: bool = False) -> Shown:
    """Up to three sections serve positive numbers, negative ones and zero, or have conditions."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    sections = [tokens for tokens in sections if "@" not in tokens][:3] or [["General"]]
    shown = [_section(tokens, counts_from_1904, len(sections) > 1) for tokens in sections]
    if len(shown) == 1:
        return shown[0]
    stated = [next(filter(None, map(_CONDITION.fullmatch, tokens)), None) for tokens in sections]
    usual = [(">=", 0.0)] if len(shown) == 2 else [(">", 0.0), ("<", 0.0)]
    tests = [(own[1], float(own[2])) if own else test for own, test in zip(stated, usual)]  # noqa: B905

    def by_section(value: float) -> Cell:
        fitting = (i for i, (sign, limit) in enumerate(tests) if _HOLDS[sign](value, limit))
        return shown[next(fitting, -1)](value)

    return by_section


def _section(tokens: Sequence[str], counts_from_1904: bool, shows_sign: bool) -> Shown:
    codes = "".join(
        t.lower() for t in tokens if len(t) == 1 or re.fullmatch(r"\[[hms]+\]", t, re.I)
    )
    if re.search("[ymdhs]", codes) and not re.search("[0#?]", re.sub(r"s\]?[.,]0+", "", codes)):
        return lambda value: _moment(value, codes, counts_from_1904)
    if not tokens:
        return lambda value: _with_look(value, Look(is_hidden=True))
    places = [i for i, token in enumerate(tokens) if token.lower() in _DIGITS]
    if not places:  # a dash stands for zero, but a word, as in [<0.5]"n.d.", for the number
        return lambda value: text if (text := _literal(tokens)).strip("-– ") else value
    digits, rest = tokens[places[0] : places[-1] + 1], tokens[places[-1] + 1 :]
    before, after = _literal(tokens[: places[0]]), _literal(rest)
    is_bound = bool(re.search("[<>≤≥]", before))
    if "%" in codes and not is_bound:
        return Percentage
    # A comma that no digit follows divides by a thousand.
    thousands = "".join(re.findall(r"[0#?](,+)(?![0#?,])", codes)).count(",")
    if (after.strip().lower(), thousands) in _THOUSANDS and after.strip() != "m":
        after, thousands = "", 0
    if _literal([token for token in digits if len(token) > 1]) in (".", ",", "e", "E"):
        after = "".join(tokens)  # 0"."00 moves the point; it is asked about as an unknown unit
    sign = before.strip().replace("−", "-")  # the hyphen of S-012 is none
    if shows_sign:  # which may stand on either side, or be a pair of brackets
        after = after.rstrip().removesuffix(")") if "(" in before else after
        before, after = before.lstrip("(-−+"), after.strip("-−")
    before = before.strip("+-−±() ") and before
    after = after.strip("-−) ") and after
    whole, _, fraction = "".join(digits).partition(".")
    is_fixed = not re.search("E[-+]|/", "".join(digits), re.I)
    look = Look(before, after, max(whole.count("0"), 1), fraction.count("0"))
    look = look if is_fixed else Look(before, after)

    unsigned = replace(look, before=before.removesuffix("-")) if shows_sign else look

    def shown(value: float) -> Cell:
        if sign == "-" and value:
            value = -abs(value)
        elif sign == "+" and shows_sign:
            value = abs(value)
        scaled = float(f"{value / 1000**thousands:.15g}") if thousands else value
        cell = _with_look(scaled, look if value >= 0 else unsigned)
        return str(cell) if is_bound else cell

    is_plain = look == Look() and not thousands and sign not in ("-", "+")
    return float if is_plain else shown


def _with_look(value: float, look: Look) -> Formatted:
    cell = Formatted(value)
    cell.look = look
    return cell


def _literal(tokens: Sequence[str]) -> str:
    """The text that they show, less any currency. `_x` and `*x` only pad."""
    symbols = {token: token[2:-1].partition("-")[0] for token in tokens if token[:2] == "[$"}
    tokens = [f'"{symbols[t]}"' if known_unit(symbols.get(t, "")) else t for t in tokens]
    parts = [
        token.strip('"') if token[0] == '"' else token.removeprefix("\\")
        for token in tokens
        if token[0] not in "[_*,."
    ]
    return "".join(sign for sign in "".join(parts) if unicodedata.category(sign) != "Sc")


def _moment(days: float, codes: str, counts_from_1904: bool) -> Cell:
    try:
        span = datetime.timedelta(milliseconds=round(days * 86_400_000))
        if "[" in codes:
            return span
        if 0 <= days < 1 and not span.days:
            return (datetime.datetime.min + span).time()
        if counts_from_1904:
            return datetime.datetime(1904, 1, 1) + span
        # Spreadsheets count a 29 February 1900, which never was.
        return datetime.datetime(1899, 12, 31 if 0 < days < 60 else 30) + span
    except OverflowError:
        return "#####"
