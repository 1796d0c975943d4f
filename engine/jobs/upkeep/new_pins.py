"""Rewriting the numbers under `expect`, and no other byte of a spec."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from engine.compiler.figures import Figure
from engine.compiler.loading import load
from engine.compiler.pins import LEFT_OUT, Pin
from engine.compiler.questions.wording import QUESTION_CODES
from engine.evaluation.expectations import actual_of, fault_of, pinned
from engine.evaluation.options import Options
from engine.evaluation.single import evaluate
from engine.jobs.fixing.applying import save
from engine.jobs.fixing.outline import Part
from engine.jobs.fixing.spec_text import CannotEdit, SpecText, in_order
from engine.jobs.fixing.splicing import retexted
from engine.notation.grammar.amount import Amount
from engine.notation.grammar.syntax import canonical
from engine.support import limits
from engine.support.problems import Refusal
from engine.support.rounding import to_place
from engine.support.workspace import DISK


def update_pins(path: Path) -> list[tuple[Pin, int, str]]:
    """Rewrite the spec's unmet pins, and return each rewritten pin with its line and new text.

    A pin that cannot be rewritten is left as it is, so it still fails validation.
    """
    model = load(path)
    result = evaluate(model, Options(monte_carlo=False, derivatives=False))
    if any(problem.code in QUESTION_CODES for problem in result.warnings):
        message = "the spec has an open question, which a new pin would answer unseen"
        raise Refusal("unmet-expectation", message, "answer it, and run this again")
    text = SpecText(str(path), DISK.read(path, limits.SPEC_BYTES))
    needed: defaultdict[Part, set[str]] = defaultdict(set)
    unmet: dict[Part, Pin] = {}
    for pin, _, item in pinned(model.pins, result):
        part = text.root and _part_of(pin, text.root)
        if part:
            # max_U is a requirement, and no record, so it always keeps its text.
            is_kept = isinstance(pin.expected, Amount) or item is None or pin.expected == LEFT_OUT
            is_met = is_kept or fault_of(pin, item, result) is None
            needed[part].add(pin.written if is_met else _spelt(pin, actual_of(pin, item)))
            if not is_met:
                unmet[part] = pin
    changes = {part: min(needed[part]) for part in unmet if _may_change(part, needed)}
    # An alias of a pin that is rewritten follows it only if it needs the same text.
    written = {part: new for part, new in changes.items() if part.kind != "alias"}
    for part in (own for own in needed if own.kind == "alias" and len(needed[own]) == 1):
        new, followed = min(needed[part]), changes.get(_target(part))
        if new != followed and (followed or part in changes):
            written[part] = new
    if written:
        splices = [own for part, new in written.items() for own in retexted(text, part, new)]
        try:
            data = text.edited(text.edits(in_order(splices, text.text)))
        except CannotEdit:
            message = "the spec cannot be rewritten as it is"
            raise Refusal("bad-encoding", message, "save it in UTF-8") from None
        save({path: data}, {path: text.data})
    return [(unmet[part], text.position(part.start)[0], new) for part, new in changes.items()]


def _part_of(pin: Pin, root: Part) -> Part | None:
    """The pin's own text, which may be an alias. Aliases on the way to it are followed."""
    found: Part | None = root
    for key in ("expect", pin.name, pin.key):
        values = (value for _, value in _target(found).pairs) if found else ()
        found = next(
            (own for own in values if canonical(own.name) == key or own.name.lower() == key), None
        )
    items = _target(found).items if found else []
    return items[pin.point] if items and pin.point is not None else found


def _target(part: Part) -> Part:
    if part.kind != "alias":
        return part
    earlier = [
        own for own in part.root.walk() if own.anchor == part.text and own.start < part.start
    ]
    return earlier[-1]


def _may_change(part: Part, needed: dict[Part, set[str]]) -> bool:
    """One text may serve several points, other pins and even inputs. Only pins may follow it."""
    around = list(_around(part))
    aliases = (
        [own for own in part.root.walk() if own.kind == "alias"]
        if any(own.anchor for own in around)
        else []
    )
    users = [part, *(own for own in aliases if _target(own) in around)]
    is_only_pins = all(any(own.name == "expect" for own in _around(user)) for user in users)
    return is_only_pins and all(len(needed.get(user, ())) < 2 for user in users)


def _around(part: Part) -> Iterator[Part]:
    yield part
    if part.parent:
        yield from _around(part.parent)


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
