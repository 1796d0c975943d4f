"""Text to its syntax trees. The parser is our own because SymPy's runs its input."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from engine.notation.grammar import syntax
from engine.notation.grammar.rules import OWN_NAME, Parser
from engine.notation.grammar.scanner import Fork, Scanner, Surroundings
from engine.notation.grammar.slips import slips
from engine.notation.grammar.syntax import Node
from engine.notation.grammar.unit_lexer import known_unit
from engine.notation.units.notes import Doubt
from engine.support import limits
from engine.support.fixes import Reword, Suggestion, keep, suggest
from engine.support.problems import Refusal, listing

_MOST_READINGS = 64


@dataclass(frozen=True)
class Interpretation:
    """One way to read a text. Its place takes the first whose dimensions fit."""

    tree: Node
    doubts: tuple[Doubt, ...] = ()
    meanings: tuple[str, ...] = ()  # in words, wherever the text has others
    fix: str = ""  # how to say which is meant
    code: str = "ambiguous-unit"  # of the question, if it fits but another is taken
    is_fallback: bool = False  # It is never asked about, and is taken only if no other fits.
    spellings: tuple[Reword, ...] = ()  # for each of `meanings`, the edit that says it plainly

    def also(self, meaning: str, spelling: Reword) -> "Interpretation":
        meanings, spellings = (*self.meanings, meaning), (*self.spellings, spelling)
        return replace(self, meanings=meanings, spellings=spellings)

    def beside(self, other: "Interpretation") -> tuple[Suggestion, Suggestion]:
        """The edits that say that this one is meant, which is taken now, or that the other is."""
        return (
            keep(f"Read it {self.how(other)}", *self._apart_from(other)),
            suggest(f"Read it {other.how(self)}", *other._apart_from(self)),
        )

    def _apart_from(self, other: "Interpretation") -> list[Reword]:
        pairs = zip(self.meanings, self.spellings, strict=True)
        return [spelling for meaning, spelling in pairs if meaning not in other.meanings]

    def how(self, other: "Interpretation") -> str:
        """In words, what sets it apart from the other."""
        return listing(meaning for meaning in self.meanings if meaning not in other.meanings)


def parse(text: str, around: Surroundings) -> list[Interpretation]:
    """Each interpretation of an amount, a limit or a value, the likeliest first."""
    return _interpretations(text, around, Parser.quantity)


def parse_equation(text: str, name: str, around: Surroundings) -> list[Interpretation]:
    """The same for an explicit equation, which may start with `name =`."""
    return _interpretations(text, replace(around, is_equation=True), lambda p: p.explicit(name))


def parse_implicit(text: str, around: Surroundings) -> list[Interpretation]:
    """The same for `LEFT = RIGHT`."""
    return _interpretations(text, replace(around, is_equation=True), Parser.implicit)


def parse_printed(text: str) -> Node:
    """The tree of a formula that the engine wrote, in which every word is a name."""
    return parse_equation(text, "", Surroundings(lambda _: True, functions=None))[0].tree


def only(found: Sequence[Interpretation]) -> Interpretation:
    """For a place that cannot try each interpretation against its dimensions."""
    first, *others = found
    if others:
        message = f"this can be read {first.how(others[0])}, or {others[0].how(first)}"
        raise Refusal("ambiguous-unit", message, first.fix).offering(*first.beside(others[0]))
    return first


def without_own_name(text: str) -> str:
    """An equation's right-hand side."""
    left = OWN_NAME.match(text := text.strip())
    return text[left.end() :].lstrip() if left else text


def _interpretations(
    text: str, around: Surroundings, rule: Callable[[Parser], Node]
) -> list[Interpretation]:
    """Parses the text once for each way through its forks. Most texts have none."""
    if len(text) > limits.EQUATION_CHARACTERS:
        raise Refusal(
            "too-large",
            f"the equation is longer than the limit of {limits.EQUATION_CHARACTERS} characters",
            "move parts of it to 'intermediates'",
        )
    found, refusals, ways = [], [], [dict[Fork, int]()]
    doubts = tuple(slips(Scanner(text, around, {})))
    for choices in ways:
        parser = Parser(text, around, choices)
        try:
            tree = rule(parser)
        except Refusal as refusal:
            refusals.append(refusal)
        else:
            meanings = tuple(fork.meanings[choices.get(fork, 0)] for fork in parser.forks)
            fix = next((fork.fix for fork in parser.forks), "")
            spellings = tuple(fork.spellings[choices.get(fork, 0)] for fork in parser.forks)
            found.append(Interpretation(tree, doubts, meanings, fix, spellings=spellings))
        taken = dict(choices)
        for fork in (fork for fork in parser.forks if fork not in choices):
            ways += [taken | {fork: other} for other in range(1, len(fork.meanings))]
            taken[fork] = 0
        if len(ways) > _MOST_READINGS:
            message = "too many of the words in this are both units and names"
            raise Refusal("ambiguous-unit", message, "put each unit in [ ], as in 5 [mg/L]")
    if not found:
        raise refusals[0]
    return _likeliest_first(found, around) if found[1:] else found


def _likeliest_first(found: list[Interpretation], around: Surroundings) -> list[Interpretation]:
    """Leaves out those that turn a unit into a name which nothing has, if another has none."""

    def is_defined(own: Interpretation) -> bool:
        names = (use.name for use in syntax.names(own.tree))
        return all(map(Scanner("", around, {}).is_name, names))

    found = list(filter(is_defined, found)) or found
    distinct = list({own.tree: own for own in reversed(found)}.values())
    distinct.sort(key=found.index)
    if around.is_equation:
        return distinct
    return sorted(
        distinct, key=lambda own: (_has_idle_unit(own.tree), bool(syntax.names(own.tree)))
    )


def _has_idle_unit(tree: Node) -> bool:
    """Nobody writes a unit such as mm·d/h, of which one part cancels and another is left."""
    for unit in filter(None, map(known_unit, syntax.units(tree))):
        kinds = [symbol.dimension for symbol, _ in unit.powers]
        if unit.dimension and len(set(kinds)) < len(kinds):
            return True
    return False
