"""Amounts and limits, which may be formulas over the spec's quantities."""

import re
from dataclasses import dataclass, field, replace
from functools import partial

from engine.compiler.checked import CheckedFormula, WrittenFormula
from engine.compiler.definitions.amount_doubts import (
    check_digits,
    check_lone_shares,
    check_own_share,
    quantity_names,
    refuse_two_bounds,
)
from engine.compiler.definitions.amount_formulas import checked_formula
from engine.compiler.scope import Scope
from engine.compiler.tree.estimates import estimate
from engine.compiler.tree.making import scaled
from engine.compiler.tree.nodes import Node
from engine.documents.specs.entry import Entry
from engine.notation.equations import syntax
from engine.notation.equations.formula_parser import parse_formula
from engine.notation.numerals import MINUS_SIGNS
from engine.notation.units import PURE
from engine.notation.units.amounts import Amount, AmountFormula, parse_amount
from engine.notation.units.notes import Notes
from engine.notation.units.scale import Scale
from engine.support.problems import Refusal, quoted

_OF_THE_WHOLE = 0.5  # a larger share bounds the value itself, and not its error


@dataclass(frozen=True)
class Owner:
    """The quantity whose amounts are being read. It collects the formulas among them."""

    scope: Scope
    name: str
    formulas: list[WrittenFormula] = field(default_factory=list)

    @property
    def whole_name(self) -> str:
        return self.scope.file.prefix + self.name

    def amount_of(self, written: WrittenFormula) -> Amount:
        self.formulas.append(written)
        return Amount(formulas=(written.formula,))


def read_amount(entry: Entry, scale: Scale) -> Amount:
    """Reads an amount where no formula is allowed."""
    with entry.noting() as notes:
        return parse_amount(entry.text, scale, notes)


def read_formula(entry: Entry, scale: Scale, scope: Scope, owner: Owner) -> Amount:
    """Reads an amount, or else an equation."""
    names = quantity_names(scope) - {"value"}
    if entry.key != "cmc":  # stored specs mean the value itself by these, whatever else is named so
        names = {name for name in names if name.lower() not in ("reading", "rdg")}
    with entry.noting() as notes:
        try:
            amount = parse_amount(entry.text, scale, notes, names)
        except Refusal as refusal:
            if entry.key != "cmc":
                refuse_two_bounds(entry.text)
            return owner.amount_of(_as_equation(entry, scale, scope, owner, refusal))
    check_digits(entry, amount, scale, scope)
    return _with_names(amount, entry, scale, scope, owner)


def is_plain_limit(entry: Entry, scale: Scale) -> bool:
    """Whether it is a number, with or without a unit."""
    try:
        scale.value(entry.text, Notes(), 0.0)
    except Refusal:
        return False
    return True


def plain_value(text: str, scale: Scale, notes: Notes, near: float) -> float:
    """The value in the unit of `scale`, without the binary noise of its conversion."""
    return float(f"{scale.value(text, notes, near):.15g}")


def read_limit(entry: Entry, scale: Scale, scope: Scope, owner: Owner, near: float) -> Amount:
    """Reads a value, an amount with a sign, or an equation."""
    text = entry.text.translate(MINUS_SIGNS)
    with entry.noting() as notes:
        try:
            return Amount(plain_value(entry.text, scale, notes, near))
        except Refusal as refusal:
            if not re.match(r"(?i)[-+±( ]*[0-9.,].*(%|‰|ppm|ppb|/[^\W\d]+) ?of ", text):
                return owner.amount_of(
                    _as_equation(entry, scale, scope, owner, refusal, is_limit=True)
                )
        size, names = text.removeprefix("-").strip(), quantity_names(scope) - {"value"}
        _check_sign(text, size)
        try:
            amount = replace(
                parse_amount(size, scale, notes, names), sign=1 if text == size else -1
            )
        except Refusal as refusal:
            return owner.amount_of(_as_equation(entry, scale, scope, owner, refusal, is_limit=True))
    if any(formula.share and formula.share >= _OF_THE_WHOLE for formula in amount.formulas):
        for found in (scope.get(formula.text) for formula in amount.formulas):
            if found and estimate(found.node) < 0:
                message = (
                    f"{quoted(text)} is a share of a negative number, with or without its sign"
                )
                fix = f"write it as 0.95*{found.name} with the sign, or 0.95*abs({found.name})"
                raise entry.error("ambiguous-amount", message, fix)
    return _with_names(amount, entry, scale, scope, owner)


def read_correction(
    entry: Entry, scale: Scale, scope: Scope, owner: Owner, reading: Node
) -> tuple[CheckedFormula, syntax.Node]:
    """Returns it checked, and as written. A share of the `reading` keeps the reading's sign."""
    text = entry.text.translate(MINUS_SIGNS)
    size = text.removeprefix("-").strip()
    with entry.noting() as notes:
        try:
            amount = parse_amount(size, scale, notes)
        except Refusal as refusal:
            item = _as_equation(entry, scale, scope, owner, refusal)
        else:
            _check_sign(text, size)
            share, fixed = (x if text == size else -x for x in (amount.share, amount.absolute))
            product = syntax.Product(
                0, ((1, syntax.Number(0, share)), (1, syntax.Name(0, "value")))
            )
            return CheckedFormula(AmountFormula(entry.text), scaled(reading, share, fixed)), product
    for use in syntax.names(item.tree):
        if use.name not in ("value", *scope.root.section("constants")) and not syntax.is_pi(
            use.name
        ):
            message = f"a correction may use 'value' and constants, but not {quoted(use.name)}"
            raise entry.locate(use.offset).failure("unknown-name", message, "put it in an equation")
    return checked_formula(replace(item, is_signed=True), scope), item.tree


def _check_sign(text: str, size: str) -> None:
    if text != size and re.search(r"(?<![eE^])\+", size) and not size.startswith("("):
        message = f"in {quoted(text)} the minus may be meant for the first term, or for all"
        raise Refusal(
            "ambiguous-amount", message, f"write -({size}) for all, or put that term last"
        )
    if "±" in text or "+/-" in text:
        raise Refusal("bad-value", f"{quoted(text)} has two signs", "give it one")


def _with_names(amount: Amount, entry: Entry, scale: Scale, scope: Scope, owner: Owner) -> Amount:
    check_own_share(entry, amount, owner.scope, owner.name)
    for formula in amount.formulas:
        name = syntax.Name(
            max(entry.written.rfind(formula.text), 0), syntax.canonical(formula.text)
        )
        owner.formulas.append(
            WrittenFormula(formula, entry, name, scale, scope.namespace, owner.whole_name)
        )
    return amount


def _as_equation(
    entry: Entry, scale: Scale, scope: Scope, owner: Owner, refusal: Refusal, is_limit: bool = False
) -> WrittenFormula:
    """`refusal` says why it is no amount. That is the error, unless it is plainly an equation."""
    if refusal.code == "ambiguous-amount":
        raise refusal
    whole = partial(_whole, scale=scale, scope=scope, keeps_sign=entry.key == "correction")
    has_operator = re.search(r"[*(]|/ ?[0-9]|\S ?[-+] ", entry.text)
    try:
        tree = parse_formula(
            entry.written, scope.namespace.signatures, quantity_names(scope), whole
        )
    except Refusal as own:
        is_equation = re.search(r"\*(?! ?10)|\w\(|\[", entry.text)
        is_telling = own.code == "ambiguous-amount" and refusal.code != "bad-value"
        raise (
            own if is_equation or (is_telling and (has_operator or "-" in entry.text)) else refusal
        ) from None
    is_number = isinstance(tree, syntax.Number) and not (has_operator or "[" in entry.text)
    is_word = isinstance(tree, syntax.Name) and tree.name.lower() in ("nan", "inf", "none")
    if is_number or is_word:
        raise refusal
    formula = AmountFormula(entry.text)
    check_own_share(entry, Amount(), owner.scope, owner.name)
    if not is_limit:
        check_lone_shares(entry, tree, scale, scope)
    return WrittenFormula(formula, entry, tree, scale, scope.namespace, owner.whole_name, is_limit)


def _whole(node: syntax.Node, scale: Scale, scope: Scope, keeps_sign: bool) -> syntax.Node:
    """The size that a share is taken of. A share of 20 °C or 2 barg is one of that number."""
    place, unit = node.offset, PURE
    if isinstance(node, syntax.Name):
        found = scope.get(node.name)
        if node.name == "value":
            unit = scale.unit
        elif found:
            unit = found.scale.unit
    step = unit.zero.step if unit.zero and unit.zero.step != "dB" and scale.checked else None
    if step:
        node = syntax.Call(place, "number", (node, syntax.Quoted(place, str(unit))))
    size = node if keeps_sign else syntax.Call(place, "abs", (node,))
    return (
        syntax.Product(place, ((1, size), (1, syntax.Number(place, 1.0, step)))) if step else size
    )
