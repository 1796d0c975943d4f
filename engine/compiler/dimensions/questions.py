"""Where an equation has a second reading: what to ask, and how to compute the other number."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from engine.notation.units.notes import Doubt, Notes
from engine.support.problems import Location, Problem


@dataclass(frozen=True)
class Question:
    problem: Problem
    shown: str = ""  # the reading that is computed, in words
    # Each other reading in words, with the numbers that it puts at the graph's knobs.
    others: Sequence[tuple[str, Mapping[int, float]]] = ()


@dataclass
class Log:
    """What checking one equation has to tell."""

    notes: Notes
    as_numbers: str = ""  # how to say that the formula is for the numbers, if it could be
    questions: list[Question] = field(default_factory=list)
    # The knobs of its conversions, with the numbers that would undo them.
    unconverted: dict[int, float] = field(default_factory=dict)

    def ask(self, question: Question) -> None:
        self.questions.append(question)

    def doubt(self, doubts: Iterable[Doubt], place: Location) -> None:
        self.questions += [Question(doubt.at(place)) for doubt in doubts]
