"""What a place asks of a text, and the steps of reading it that all places share."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum

from engine.notation.grammar import shares, syntax
from engine.notation.grammar.amount import Amount
from engine.notation.grammar.arithmetic import NeedsChecker, size_of
from engine.notation.grammar.parser import Interpretation, parse
from engine.notation.grammar.scanner import Mark, Signatures, Surroundings, own_mark
from engine.notation.grammar.values import converted_value
from engine.notation.numerals import not_a_number
from engine.notation.units.notes import Notes
from engine.notation.units.scale import Scale
from engine.support.fixes import Reword, Suggestion, suggest
from engine.support.problems import Refusal, quoted


class Wanted(Enum):
    SIZE = "size"  # It is never negative, and a bare share is of the value.
    CORRECTION = "correction"  # It is like a size, but it and its shares have a sign.
    VALUE = "value"  # It may be a position on a scale, as a limit may.


@dataclass(frozen=True)
class Place:
    wanted: Wanted
    scale: Scale
    is_name: Callable[[str], bool] = lambda _: False
    functions: Signatures = field(default_factory=dict)
    near: float | None = None  # the estimate that a value is held against
    takes_bare_shares: bool = True  # If False, a bare % in a size is a unit like any other.
    own_word: str = ""  # one more word for the value after `of`, as `nominal` is in a tolerance
    mark: Mark = own_mark

    def parse(self, text: str) -> list[Interpretation]:
        wants_size = self.wanted == Wanted.SIZE
        around = Surroundings(
            self.is_name, self.functions, False, wants_size, self.scale.shown, self.mark
        )
        found = parse(text, around)
        tree = found[0].tree
        word = tree.name if isinstance(tree, syntax.Name) else ""
        if word.lower() in ("nan", "inf", "none") and not self.is_name(word):
            raise not_a_number(text)
        return found

    def with_shares(
        self, found: Sequence[Interpretation], is_quantity: Callable[[str], bool] | None = None
    ) -> list[Interpretation]:
        """Settles what each share is of. `is_quantity` says which words after `of` are names."""
        kept, refusals = [], []
        for own in found:
            try:
                tree = self._with_shares(own.tree, is_quantity or self.is_name)
                doubts = (*own.doubts, *shares.about_digits(tree, self.scale))
                kept.append(replace(own, tree=tree, doubts=doubts))
            except Refusal as refusal:
                if self.own_word:
                    refusal.fix = refusal.fix.replace("of value", f"of {self.own_word}")
                    refusal.suggestions = tuple(map(self._of_own_word, refusal.suggestions))
                refusals.append(refusal)
        # If the likeliest could mean two things, no other may be taken in silence.
        if not kept or (refusals and kept[0].meanings != found[0].meanings):
            raise refusals[0]
        return kept

    def _of_own_word(self, suggestion: Suggestion) -> Suggestion:
        whole = f"of {self.own_word}"
        steps = [
            replace(own, template=own.template.replace("of value", whole))
            if isinstance(own, Reword)
            else own
            for own in suggestion.steps
        ]
        title = suggestion.title.replace("the value", f"the {self.own_word}")
        return replace(suggestion, title=title, steps=steps)

    def _with_shares(self, tree: syntax.Node, is_quantity: Callable[[str], bool]) -> syntax.Node:
        def is_own(word: str) -> bool:
            is_word = shares.is_own_value(word) or word == self.own_word
            return word == "value" or (is_word and not is_quantity(word))

        tree = shares.with_own_value(tree, is_own)
        if self.wanted == Wanted.VALUE:
            shares.refuse_loose_shares(tree)
        elif self.takes_bare_shares:
            tree = shares.with_relative_shares(tree, self.scale)
        # A correction over constants is a formula, whose signs are its own.
        if self.wanted != Wanted.CORRECTION or all(n.name == "value" for n in syntax.names(tree)):
            shares.refuse_unclear_sign(tree)
        shares.refuse_share_of_level(tree, self.scale)
        return tree

    def first_that_fits(
        self, found: Sequence[Interpretation], notes: Notes
    ) -> tuple[Amount | None, Sequence[Interpretation]]:
        """Returns its amount, and the interpretations from it on.

        The amount is None if the first of those is a formula, which only the unit checker can try.
        """
        refusals: list[Refusal] = []
        for index, own in enumerate(found):
            own_notes = Notes(notes.quantity)
            try:
                amount = self._without_names(own.tree, own_notes)
            except NeedsChecker:
                if refusals and not _has_names(found[index:]):
                    break
                self._note_fixed_terms(own.tree, notes)
                return None, found[index:]
            except Refusal as refusal:
                refusals.append(refusal)
            else:
                notes.take(own_notes)
                limit = amount.absolute if self.wanted == Wanted.VALUE else None
                notes.ask(*own.doubts, *shares.about_lone_shares(own.tree, self.scale, limit))
                return amount, found[index:]
        raise refusals[0]

    def _note_fixed_terms(self, tree: syntax.Node, notes: Notes) -> None:
        """In 2 ppm of m + 1 mg, the mg is converted now. Results list conversions in that order."""
        for term in shares.data_sheet_terms(tree):
            with suppress(NeedsChecker, Refusal):
                size_of(term, self.scale, notes)

    def _without_names(self, tree: syntax.Node, notes: Notes) -> Amount:
        if any(syntax.is_pi(use.name) and self.is_name(use.name) for use in syntax.names(tree)):
            raise NeedsChecker(tree)
        try:
            amount = self._number(tree, notes)
        except Refusal as refusal:
            # The unit checker knows what 2*pi does to a turn.
            if refusal.code == "ambiguous-unit" and syntax.names(tree) and self.scale.checked:
                raise NeedsChecker(tree) from None
            raise
        is_negative = min(amount.absolute, amount.share) < 0 and not (
            amount.absolute > 0 or amount.share > 0
        )
        if self.wanted == Wanted.SIZE and is_negative:
            size = f"{amount.absolute or amount.share:g}"
            message = f"this is negative: {quoted(size)}" if amount.is_fixed else "this is negative"
            raise Refusal("bad-value", message, "give its size, with no sign").offering(
                suggest("Its size is meant", Reword(r"^[-−–] ?", ""))
            )
        return amount

    def _number(self, tree: syntax.Node, notes: Notes) -> Amount:
        is_number = isinstance(tree, syntax.Number | syntax.InUnit)
        is_position = self.scale.is_position and not any(map(shares.is_of_value, syntax.walk(tree)))
        if self.wanted != Wanted.VALUE or not (is_number or is_position):
            return size_of(tree, self.scale, notes)
        value = converted_value(tree, self.scale, notes, self.near)
        return Amount(float(f"{value:.15g}") if is_number else value)


def _has_names(found: Sequence[Interpretation]) -> bool:
    return any(syntax.names(own.tree) for own in found)
