"""Cells as text, which a spreadsheet shows and never runs."""

import re
from collections.abc import Sequence
from html import escape

import numpy as np
import orjson

from engine.support.arrays import Array

_FORMULA = re.compile(
    r"^(?:[\t\r]|[^\S\n]*(?:[=@]|[-+](?![0-9.,]*(?:[eE][-+]?[0-9]+)? ?%?$)))", re.MULTILINE
)
_NOT_IN_XML = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
)


def as_csv_text(text: str) -> str:
    """`text`, with a leading apostrophe if a spreadsheet could take it for a formula.

    The apostrophe marks a cell as text. A signed number needs none.
    """
    start = text.lstrip("\n")
    is_formula = _FORMULA.match(start) or (start[:1] in ("-", "+") and "\n" in start)
    return f"'{text}" if is_formula else text


def as_csv_texts(texts: Sequence[str]) -> Sequence[str]:
    joined = "\n".join(texts)
    is_safe = not any(sign in joined for sign in "=@+-\t\r") or (
        joined.count("\n") < len(texts) and not _FORMULA.search(joined)
    )
    return texts if is_safe else [as_csv_text(text) for text in texts]


def as_workbook_text(text: str) -> str:
    """`text`, with each character that XML cannot hold escaped in the form `_x001B_`.

    Text that already looks like such an escape is escaped too (ECMA-376 22.9.2.19).
    """
    return _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def as_xml_text(text: str) -> str:
    return escape(as_workbook_text(text), quote=False).replace("\r", "&#13;")


def float_texts(numbers: Array) -> list[str]:
    """The shortest text of each number that reads back the same, or an empty text for NaN.

    The digits are those that `repr` gives, but this is ten times faster.
    """
    text = orjson.dumps(np.ascontiguousarray(numbers), option=orjson.OPT_SERIALIZE_NUMPY).decode()
    texts = text[1:-1].split(",") if len(numbers) else []
    for row in np.flatnonzero(~np.isfinite(numbers)).tolist():
        texts[row] = repr(float(numbers[row])).replace("nan", "")
    return texts


def float_rows(numbers: Array, delimiter: str, mark: str) -> list[str]:
    """One line of text for each row of a matrix of finite numbers, spelt as in `float_texts`."""
    text = orjson.dumps(np.ascontiguousarray(numbers), option=orjson.OPT_SERIALIZE_NUMPY).decode()
    return text[2:-2].replace(",", delimiter).replace(".", mark).split(f"]{delimiter}[")
