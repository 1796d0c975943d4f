"""Suggestions that follow from how a spec is laid out. The others come with their problems."""

from collections.abc import Callable, Iterator

from engine.jobs.fixing import keys, shapes, statements, yaml_slips
from engine.jobs.fixing.outline import Part
from engine.jobs.fixing.spec_text import SpecText
from engine.jobs.fixing.splicing import part_at
from engine.support.fixes import Suggestion
from engine.support.problems import Problem

_BY_CODE: dict[str, tuple[Callable[[SpecText, Part], Iterator[Suggestion]], ...]] = {
    "unknown-key": (keys.for_unknown_key,),
    "bad-name": (shapes.for_signature,),
    "bad-value": (
        yaml_slips.for_missing_colons,
        statements.for_amount,
        keys.for_keyword,
        shapes.for_limit,
        shapes.for_wrong_shape,
    ),
    "not-a-number": (yaml_slips.for_missing_colons, shapes.for_wrong_shape),
    "ambiguous-amount": (shapes.for_limit,),
    "equation-syntax": (shapes.for_limit,),
    "unknown-name": (keys.for_unknown_name,),
    "no-uncertainty": (keys.for_exact_input,),
    "missing-key": (keys.for_missing_key,),
    "unused-key": (statements.for_several,),
}
_OF_SYNTAX = ("yaml-syntax", "ambiguous-number")
GUESSED_CODES = (*_OF_SYNTAX, *_BY_CODE)


def guesses(problem: Problem, text: SpecText) -> Iterator[Suggestion]:
    if not (problem.line and problem.column) or problem.line > len(text.lines):
        return
    if problem.code in _OF_SYNTAX:
        if not problem.suggestions:
            yield from yaml_slips.for_syntax(text, text.offset((problem.line, problem.column)))
        return
    for guess in _BY_CODE[problem.code]:
        yield from guess(text, part_at(text, problem))
