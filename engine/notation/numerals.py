"""Numbers as people type them: decimal commas, typographic minus signs, digit groups."""

import math
import re
from decimal import Decimal
from typing import Literal

from engine.support.fixes import replacing, suggest
from engine.support.problems import Refusal, quoted

DecimalMark = Literal[".", ","]
DECIMAL_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ","}

# These map look-alikes of the minus sign and the space, and raised digits, to their plain forms.
MINUS_SIGNS = str.maketrans("−–‐‑‒﹣－\u00a0\u2007\u2009\u202f", "-------    ")
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")

_LONGEST = 400
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]))*)"
    r"(?:[eE](?P<e>[+-]?[0-9]+)"
    r"| ?[×x·*] ?10(?:(?:\^|\*\*)(?P<caret>[+-]?[0-9]+)|(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)))?"
)
PLAIN = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?")
_AMBIGUOUS_COMMA = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*")
_FRACTION = re.compile(r"[0-9]*|(?:[0-9]{3} )+[0-9]{1,4}")


def parse_number(text: str, mark: DecimalMark | None = None) -> float:
    """The finite number that `text` spells. See `parse_decimal`."""
    # Most numbers are plain, and this path is far quicker.
    if mark != "," and PLAIN.fullmatch(text):
        return float(text)
    return float(parse_decimal(text, mark))


def parse_decimal(text: str, mark: DecimalMark | None = None) -> Decimal:
    """The finite number that `text` spells, with its digits as typed.

    `mark` is the decimal mark where the context settles it. Otherwise a lone point is decimal,
    and so is a lone comma unless it could as well separate thousands.
    """
    plain = text.translate(MINUS_SIGNS).strip()
    match = _NUMBER.fullmatch(plain) if len(plain) <= _LONGEST else None
    if not match:
        raise not_a_number(text)
    digits = match["digits"]
    exponent = int(match["e"] or match["caret"] or (match["raised"] or "0").translate(SUPERSCRIPTS))
    if mark is None and not match["e"] and _AMBIGUOUS_COMMA.fullmatch(digits):
        sign = match["sign"]
        raise Refusal(
            "ambiguous-number",
            f"the comma in {quoted(plain)} could be a decimal comma or separate thousands",
            f"write {sign}{digits.replace(',', '.')} or {sign}{digits.replace(',', '')}",
        ).offering(
            suggest("It is a decimal comma", replacing(digits, digits.replace(",", "."))),
            suggest("It separates thousands", replacing(digits, digits.replace(",", ""))),
        )
    whole, _, fraction = digits.partition(mark or _decimal_mark(digits))
    if _GROUPED.fullmatch(whole):
        whole = re.sub("[^0-9]", "", whole)
    if not re.fullmatch("[0-9]*", whole) or not _FRACTION.fullmatch(fraction):
        raise not_a_number(text)
    spelt = f"{match['sign']}{whole or '0'}.{fraction.replace(' ', '')}e{exponent}"
    number = Decimal(spelt) if abs(exponent) < 1000 else None
    if number is None or not math.isfinite(float(number)) or (number and not float(number)):
        raise Refusal(
            "not-a-number",
            f"{quoted(plain)} is too large or too small to compute with",
            "check its exponent: sizes from 1e-300 to 1e300 work",
        )
    return number


def _decimal_mark(digits: str) -> str:
    """The decimal mark: the last separator, or the other mark if that one repeats.

    A separator that repeats must be grouping digits.
    """
    last = "," if digits.rfind(",") > digits.rfind(".") else "."
    return last if digits.count(last) <= 1 else {",": ".", ".": ","}[last]


def not_a_number(text: str) -> Refusal:
    return Refusal(
        "not-a-number",
        f"{quoted(text.strip())} is not a number",
        "write a finite number, such as 12.5 or 1.2e-3",
    )


def is_infinite(text: str) -> bool:
    """Whether `text` spells infinity, as degrees of freedom may."""
    return bool(re.fullmatch(r"\+?(\.?inf|infinity|infinite|∞)", text, re.IGNORECASE))


def parse_share(text: str) -> float:
    """The share that `text` spells, either as 0.95 or as 95 %."""
    number = parse_decimal(text.strip().removesuffix("%"))
    return float(number / 100 if text.strip().endswith("%") else number)
