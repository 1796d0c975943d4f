"""Giving problems their fixes. A spec that has no problem does not even load the code for that."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from engine.support.problems import Problem, SpecError


def with_fixes(problems: Iterable[Problem], spec: object) -> list[Problem]:
    """Only a spec in a file has a text to edit."""
    found = list(problems)
    if not found or not isinstance(spec, str | os.PathLike):
        return found
    from engine.jobs.fixing.offers import Fixer

    return Fixer(os.fspath(spec)).attached(found)


@contextmanager
def offering_fixes(spec: object) -> Iterator[None]:
    """Gives their fixes to the problems of an error that passes through."""
    try:
        yield
    except SpecError as error:
        raise SpecError(with_fixes(error.problems, spec)) from None
