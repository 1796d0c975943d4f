"""Typesetting names and units for a page, such as δ with a subscript, °C, µm and m³."""

import re
from dataclasses import fields, replace
from html import escape
from typing import Any, TypeVar, cast

from engine.evaluation.result.records import (
    Evaluation,
    MeasurandResult,
    PointResult,
    QuantityResult,
)

T = TypeVar("T")

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψωΓΔΘΛΣΦΨΩ", strict=True))
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SIGNS = (
    (r"\b(?:delta_)?deg([CF])\b", r"°\1"),
    (r"\b([mkMGuµ]?)[oO]hm\b", r"\1Ω"),
    (r"(?:\b|(?<=dB))u(?=(?:[mgsLlAVWFHNSΩ]|mol|Pa|rad)(?![a-zA-Z]))", "µ"),
    (r"\^(?:0\.5|\(1/2\))(?![0-9])", "^½"),
    (r"\*(?!\*)", "·"),
)


def unit_text(unit: str) -> str:
    for pattern, sign in _SIGNS:
        unit = re.sub(pattern, sign, unit)
    exponent = r"(?:\^|(?<=[a-z])|(?<=[KLNV])(?=-))(-?[1-9])(?![\w.])"
    return re.sub(exponent, lambda match: match[1].translate(_RAISED), unit)


def with_units_set(value: T) -> T:
    """Return a copy of a result, or of a part of one, with the units typeset."""
    typeset: Any = value
    if isinstance(value, dict):
        typeset = {key: with_units_set(item) for key, item in value.items()}
    elif isinstance(value, MeasurandResult):
        typeset = replace(value, unit=unit_text(value.unit), budget=with_units_set(value.budget))
    elif isinstance(value, QuantityResult):
        typeset = replace(value, unit=unit_text(value.unit))
    elif isinstance(value, Evaluation | PointResult):
        keys = {"measurands", "intermediates", "given"} & {item.name for item in fields(value)}
        changes: dict[str, Any] = {key: with_units_set(getattr(value, key)) for key in keys}
        changes["constants"] = {
            name: (x, unit_text(unit)) for name, (x, unit) in value.constants.items()
        }
        if isinstance(value, Evaluation):
            changes["points"] = tuple(map(with_units_set, value.points))
        typeset = replace(value, **changes)
    return cast(T, typeset)


def name_html(text: str) -> str:
    """Return `text` as HTML, with Greek letters and a subscript in the name that starts it."""
    match = re.match(r"((?:\w+\.)*)([^\W_]+)(?:_(\w+))?(?![\w.])", text)
    if match is None:
        return escape(text)
    index = f"<sub>{escape(match[3])}</sub>" if match[3] else ""
    return escape(match[1] + GREEK.get(match[2], match[2])) + index + escape(text[match.end() :])
