"""The result as one flat table of unrounded numbers.

A budget's figures go in named columns. Every other number gets a row of its own.
"""

import csv
import io
from collections.abc import Iterator
from typing import Any

from engine.evaluation.result.records import Evaluation
from engine.reports.blocks import one_line
from engine.reports.json_report import translated
from engine.support.language import Language, phrase
from engine.support.safe_text import as_csv_text

Record = dict[str, Any]

_COLUMNS = (
    *(phrase("section"), phrase("name"), phrase("item"), phrase("component"), phrase("value")),
    *(phrase("unit"), phrase("u"), phrase("type"), phrase("distribution"), phrase("dof")),
    *(phrase("sensitivity"), phrase("contribution"), phrase("share"), phrase("k")),
    *(phrase("probability"), phrase("U"), phrase("text")),
)
_ALONE = {"U_budget": "U", "cmc": "U", "U_relative": "value", "u_first_order": "u"}


def render(result: Evaluation, language: Language) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter="," if language.is_english else ";", lineterminator="\n")
    columns = (*_COLUMNS, phrase("point")) if result.points else _COLUMNS
    writer.writerow(map(language.say, columns))
    for record in _records(translated(result, language)):
        if "dof" in record and record["dof"] is None:
            record["dof"] = "inf"
        writer.writerow(_cell(record.get(key), language) for key in columns)
    # Without a byte order mark, Excel garbles ± and µ.
    return buffer.getvalue().encode("utf-8-sig")


def _cell(value: object, language: Language) -> str:
    if isinstance(value, str):
        return as_csv_text(one_line(value))
    return "" if value is None else language.decimal(repr(value))


def _records(document: Record) -> Iterator[Record]:
    for point in document.pop("points", []):
        label = point.pop("label")
        yield from (record | {"point": label} for record in _records(point | {"warnings": []}))
    for name, measurand in document.pop("measurands", {}).items():
        yield from _measurand(name, measurand)
    for name, quantity in document.pop("intermediates", {}).items():
        yield quantity | {"section": "intermediate", "name": name, "text": quantity.get("kind")}
    for key in ("correlations", "calibrations", "comparisons"):
        for name, content in document.pop(key, {}).items():
            yield from _flat({"section": key.removesuffix("s"), "name": name}, content)
    for key in ("conversions", "tables"):
        for item in document.pop(key, []):
            yield from _flat({"section": key.removesuffix("s"), "name": item.pop("quantity")}, item)
    for warning in document.pop("warnings"):
        yield {"section": "warning", "name": warning["code"], "text": warning["message"]}
    yield from _flat({"section": "record"}, document)


def _measurand(name: str, measurand: Record) -> Iterator[Record]:
    yield measurand | {"section": "measurand", "name": name, "text": measurand["statement"]}
    for item, row in measurand["budget"].items():
        place = {"name": name, "item": item}
        parts = row["components"]
        sole_component = parts[0] if len(parts) == 1 else {}
        yield sole_component | row | place | {"section": "input", "text": row["derivative"]}
        for part in (part for part in parts if "analysis" in part):
            labels = {"section": "analysis", "name": item, "component": part["name"]}
            yield from _flat(labels, part["analysis"])
        for part in [] if sole_component else parts:
            labels = {"section": "component", "component": part["name"], "unit": row["unit"]}
            yield part | place | labels
    steps = measurand.get("derivative_steps", [])
    yield from _flat({"section": "derivative_steps", "name": name}, steps)
    if "kind" in measurand:
        yield {"section": "kind", "name": name, "text": measurand["kind"]}
    for key in ("correlation_share", "higher_order_share"):
        if measurand[key]:
            yield {"section": key, "name": name, "share": measurand[key]}
    for key in ("lists", "monte_carlo", "conformity", "agreement", "detection", "target"):
        yield from _flat({"section": key, "name": name}, measurand.get(key, {}))
    for key, column in _ALONE.items():
        if key in measurand:
            yield {"section": key, "name": name, column: measurand[key]}


def _flat(place: Record, content: Any, path: tuple[object, ...] = ()) -> Iterator[Record]:
    """Yield a row for each number or text in `content`, named by its path in the JSON result."""
    if isinstance(content, dict | list):
        for key, part in content.items() if isinstance(content, dict) else enumerate(content):
            yield from _flat(place, part, (*path, key))
    else:
        column = "text" if isinstance(content, str) else "value"
        yield place | {"item": ".".join(map(str, path)), column: content}
