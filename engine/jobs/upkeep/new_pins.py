"""Rewriting the numbers under `expect`, and no other byte of a spec."""

import codecs
import math
import re
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

from engine.compiler.figures import Figure
from engine.compiler.phases import load
from engine.compiler.pins import Pin
from engine.compiler.questions.wording import QUESTION_CODES
from engine.documents.decoding import detect_encoding
from engine.evaluation.expectations import actual_of, fault_of, pinned
from engine.evaluation.options import Options
from engine.evaluation.single import evaluate
from engine.notation.grammar.amount import Amount
from engine.support import files, limits
from engine.support.problems import Location, Refusal
from engine.support.rounding import to_place
from engine.support.workspace import DISK

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32-le"), (codecs.BOM_UTF32_BE, "utf-32-be"),
          (codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be"),
          (codecs.BOM_UTF8, "utf-8"))  # fmt: skip


def update_pins(path: Path) -> list[tuple[Pin, str]]:
    """Rewrite the spec's unmet pins, and return each rewritten pin with its new text.

    A pin that cannot be rewritten is left as it is, so it still fails validation.
    """
    model = load(path)
    result = evaluate(model, Options(monte_carlo=False, derivatives=False))
    if any(problem.code in QUESTION_CODES for problem in result.warnings):
        message = "the spec has an open question, which a new pin would answer unseen"
        raise Refusal("unmet-expectation", message, "answer it, and run this again")
    texts: defaultdict[Location, set[str]] = defaultdict(set)
    unmet: dict[Location, Pin] = {}
    for pin, _, item in pinned(model.pins, result):
        if not isinstance(pin.expected, Amount):  # max_U is a requirement, not a record
            is_met = fault_of(pin, item, result) is None
            texts[pin.location].add(pin.written if is_met else _spelt(pin, actual_of(pin, item)))
            if not is_met:
                unmet[pin.location] = pin
    # One text in the spec may serve several points or, through a YAML alias, several pins.
    # It is rewritten only if they all need the same new text.
    changes = [(pin, min(texts[place])) for place, pin in unmet.items() if len(texts[place]) == 1]
    return _rewrite(path, changes) if changes else []


def _spelt(pin: Pin, actual: float | str) -> str:
    """Return the pin's new text, rounded to the last decimal place of the old text.

    An uncertainty keeps its number of significant digits instead.
    """
    if isinstance(actual, str) or not isinstance(pin.expected, Figure):
        return str(actual)
    old, unit = pin.expected.number, pin.expected.unit
    if math.isinf(actual) or not old.is_finite():
        return f"{actual:.3g}{unit}"
    _, digits, place = old.as_tuple()
    if pin.key in ("u", "U") and actual:
        place = Decimal(actual).adjusted() - max(len(digits), 1 if old else 2) + 1
    number = to_place(actual, int(place))
    is_plain = not re.search("[0-9.,]e[-+−]?[0-9]", pin.written.casefold()) and int(place) <= 0
    text = f"{number:zf}" if is_plain else f"{number:e}".replace("e+", "e")
    # A decimal comma is kept, except in a number such as 1,234, which would be ambiguous.
    has_comma = "," in pin.written and not re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text)
    return (text.replace(".", ",") if has_comma else text) + unit


def _rewrite(path: Path, changes: list[tuple[Pin, str]]) -> list[tuple[Pin, str]]:
    data = DISK.read(path, limits.SPEC_BYTES)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or detect_encoding([data]).name
    lines = re.split(r"(?<=\n)|(?<=\r)(?!\n)", data.decode(encoding, "surrogateescape"))
    rewritten = []
    if "".join(lines).encode(encoding, "surrogateescape") != data:
        raise Refusal("bad-encoding", "the spec cannot be rewritten as it is", "save it in UTF-8")
    for pin, text in sorted(changes, key=lambda change: -(change[0].location.column or 0)):
        row, column = (pin.location.line or 1) - 1, (pin.location.column or 1) - 1
        pattern = re.compile(
            rf"""(\ufeff?.{{{column}}}(?:&\S+\s+)?["']?){re.escape(pin.written)}"""
        )
        if match := pattern.match(lines[row]):
            lines[row] = match[1] + text + lines[row][match.end() :]
            rewritten.append((pin, text))
    with files.written_atomically(path) as scratch:
        scratch.write_bytes("".join(lines).encode(encoding, "surrogateescape"))
    return rewritten
