"""Writing a user's text so that a spreadsheet shows it and never runs it."""

import re
from collections.abc import Sequence
from typing import Any

_FORMULA = re.compile(
    r"^(?:[\t\r]|[^\S\n]*(?:[=@]|[-+](?![0-9.,]*(?:[eE][-+]?[0-9]+)? ?%?$)))", re.MULTILINE
)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_csv_text(text: str) -> str:
    """A leading apostrophe marks text. A signed number needs none."""
    start = text.lstrip("\n")
    is_formula = _FORMULA.match(start) or (start[:1] in ("-", "+") and "\n" in start)
    return f"'{text}" if is_formula else text


def as_csv_texts(texts: Sequence[str]) -> Sequence[str]:
    joined = "\n".join(texts)
    is_safe = joined.count("\n") < len(texts) and not (
        any(sign in joined for sign in "=@+-\t\r") and _FORMULA.search(joined)
    )
    return texts if is_safe else [as_csv_text(text) for text in texts]


def text_cell(sheet: Any, text: str) -> Any:
    """openpyxl would store a text that starts with '=' as a formula."""
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(
        sheet, _NOT_IN_XML.sub(lambda m: m[0].encode("unicode_escape").decode(), text)
    )
    cell.data_type = "s"
    return cell
