"""The amounts and limits of a spec, which see its quantities and its functions."""

from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from engine.compiler.checked import CheckedFormula, WrittenFormula
from engine.compiler.definitions.amount_columns import read_amounts
from engine.compiler.definitions.amount_doubts import (
    ask_if_value_is_set,
    check_shares,
    has_value_zero,
)
from engine.compiler.definitions.amount_formulas import checked_formula
from engine.compiler.scope import Scope
from engine.compiler.tree.making import scaled
from engine.compiler.tree.nodes import Node
from engine.documents.specs.entry import Entry
from engine.notation.grammar import syntax
from engine.notation.grammar.amount import Amount, GraphFormula
from engine.notation.grammar.arithmetic import NeedsChecker, size_of
from engine.notation.grammar.parser import Interpretation
from engine.notation.grammar.place import Place, Wanted
from engine.notation.grammar.shares import is_of_value
from engine.notation.units.notes import Notes
from engine.notation.units.scale import Scale
from engine.support.fixes import replacing
from engine.support.problems import Refusal, quoted

_OF_READING = ("reading", "rdg")


@dataclass(frozen=True)
class Owner:
    """The quantity whose amounts are being read. It collects the formulas among them."""

    scope: Scope
    name: str
    formulas: list[WrittenFormula] = field(default_factory=list)
    length: int = 0  # if it is a list

    @property
    def whole_name(self) -> str:
        return self.scope.file.prefix + self.name

    def place(self, wanted: Wanted, scale: Scale, scope: Scope | None = None) -> Place:
        """`scope` is that of the file in which the text stands, if that is another."""
        namespace = (scope or self.scope).namespace
        return Place(wanted, scale, namespace.has_quantity, namespace.signatures)

    def amount_of(
        self, entry: Entry, found: Sequence[Interpretation], place: Place, scope: Scope
    ) -> Amount:
        """A formula may name any quantity, so it is kept to be checked when all are defined."""
        entry.parsed = found
        with entry.noting() as notes:
            amount, found = place.first_that_fits(found, notes)
        check_shares(entry, found[0].tree, place, self.scope, self.name)
        formula = GraphFormula(*_dependence_on_value(found[0].tree, place.scale))
        if amount is None or found[1:]:
            self.formulas.append(
                WrittenFormula(
                    formula, entry, found, place, scope.namespace, self.whole_name, amount
                )
            )
        return Amount(formulas=((1.0, formula),)) if amount is None else amount


def _dependence_on_value(tree: syntax.Node, scale: Scale) -> tuple[float, bool]:
    """The share of the value among its terms, and whether it uses the value at all."""
    if not any(use.name == "value" for use in syntax.names(tree)):
        return 0.0, False
    share = 0.0
    for sign, term in syntax.terms(tree):
        with suppress(NeedsChecker, Refusal):
            share += sign * size_of(term, scale, Notes()).share
    return share, True


def read_size(entry: Entry, scale: Scale, scope: Scope, owner: Owner) -> Amount:
    """Reads an amount of an input, or of a measurand. `scope` is that of the entry's file."""
    if entry.is_series and not owner.length:
        message = f"'{entry.key}' is a list of amounts, but {owner.name} is one number"
        fix = "list several effects under 'components'; for an amount by level, call a table"
        raise entry.error("bad-value", message, fix)
    if entry.is_series:
        each = read_amounts(entry, scope.file, scale, owner.length, "value")
        return Amount(formulas=((1.0, each),))
    place = owner.place(Wanted.SIZE, scale, scope)
    with entry.locating():
        return owner.amount_of(entry, sizes(entry, place, owner), place, scope)


def sizes(entry: Entry, place: Place, owner: Owner) -> list[Interpretation]:
    """`of reading` may be of a quantity of that name, or of the owner's own value."""
    parsed = place.parse(entry.written)
    named = place.with_shares(parsed)
    if owner.length and entry.owner == owner.whole_name:
        named = [replace(own, tree=_of_value(own.tree, owner.name)) for own in named]
    words = {
        share.whole.name
        for share in syntax.walk(parsed[0].tree)
        if isinstance(share, syntax.Share) and isinstance(share.whole, syntax.Name)
        if share.whole.name.lower() in _OF_READING and place.is_name(share.whole.name)
    }
    if not words or entry.key == "cmc":
        return named
    own = place.with_shares(parsed, lambda word: place.is_name(word) and word not in words)
    stated = owner.scope.root.section("inputs").get(owner.name)
    is_instruments = entry.owner != owner.whole_name
    if is_instruments or (stated and words == {owner.name}):
        return own
    word = min(words)
    named, own = (
        [item.also(f"as a share of {name}", replacing(word, new)) for item in items]
        for items, name, new in (
            (named, word, f"abs({word})"),
            (own, f"{owner.name} itself", "value"),
        )
    )
    if stated is None or has_value_zero(stated):
        if stated:
            ask_if_value_is_set(entry, word, owner.whole_name)
        return [*named, *(replace(item, is_fallback=True) for item in own)]
    fix = f"write 'of value' for {owner.name} itself, or 'of abs({word})' for that quantity"
    return [*own, *(replace(item, code="ambiguous-amount", fix=fix) for item in named)]


def _of_value(node: syntax.Node, name: str) -> syntax.Node:
    """A share of a list's own name is one of `value`, and so a gain if it is shared."""
    if (
        isinstance(node, syntax.Share)
        and isinstance(node.whole, syntax.Name)
        and node.whole.name == name
    ):
        return replace(node, whole=replace(node.whole, name="value"), word="value")
    return syntax.with_children(node, lambda child: _of_value(child, name))


def read_limit(entry: Entry, scale: Scale, owner: Owner, near: float) -> Amount:
    """Reads a value that a measurand is held against. `near` is the measurand's estimate."""
    place = replace(owner.place(Wanted.VALUE, scale), near=near)
    with entry.locating():
        found = place.with_shares(place.parse(entry.written))
        return owner.amount_of(entry, found, place, owner.scope)


def with_shares_of(
    found: Sequence[Interpretation],
    limit: Entry,
    amount: Amount,
    scale: Scale,
    words: Container[str] | None = None,
) -> list[Interpretation]:
    """Makes each share of the value a share of a limit that has been read, such as a nominal.

    With `words`, only those are changed that have one of them after `of`; a bare share has "".
    """
    unit = str(scale.unit) if scale.checked and scale.unit.powers else None

    def moved(node: syntax.Node, offset: int) -> syntax.Node:
        node = syntax.with_children(node, lambda child: moved(child, offset))
        return replace(node, offset=offset, span=None)

    def changed(node: syntax.Node) -> syntax.Node:
        if not (isinstance(node, syntax.Share) and is_of_value(node)):
            return syntax.with_children(node, changed)
        if words is not None and node.word not in words:
            return node
        if amount.is_fixed:
            value = float(amount.at(np.zeros(())))
            return replace(node, whole=syntax.Number(node.whole.offset, value, unit))
        return replace(node, whole=moved(limit.parsed[0].tree, node.whole.offset))

    return [replace(own, tree=changed(own.tree)) for own in found]


def read_correction(
    entry: Entry, scale: Scale, scope: Scope, owner: Owner, reading: Node
) -> tuple[CheckedFormula, syntax.Node]:
    """Returns it checked, and as a tree. A share of the `reading` keeps the reading's sign."""
    constants = scope.root.section("constants")
    place = replace(owner.place(Wanted.CORRECTION, scale, scope), is_name=constants.__contains__)
    with entry.locating():
        found = place.with_shares(place.parse(entry.written))
        amount = owner.amount_of(entry, found, place, scope)
    for use in syntax.names(found[0].tree) if amount.formulas else ():
        if use.name not in ("value", *constants) and not syntax.is_pi(use.name):
            scope.namespace.note_undefined(use.name)
            message = f"a correction may use 'value' and constants, but not {quoted(use.name)}"
            raise entry.locate(use.offset).failure("unknown-name", message, "put it in an equation")
    checked = checked_formula(owner.formulas[0], scope) if owner.formulas else None
    if checked:
        return checked, checked.written
    factors = ((1, syntax.Number(0, amount.share)), (1, syntax.Name(0, "value")))
    node, tree = scaled(reading, amount.share, amount.absolute), syntax.Product(0, factors)
    return CheckedFormula(GraphFormula(), entry, scale, node, tree), tree
