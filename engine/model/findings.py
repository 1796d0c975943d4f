"""Problems that hold for some rows of a batch and not for others."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from engine.support.arrays import Mask
from engine.support.problems import Problem


class Findings:
    def __init__(self, rows: int) -> None:
        self.rows = rows
        self._found: list[tuple[Mask, Problem | Callable[[int], Problem]]] = []

    def add(self, where: ArrayLike, problem: Problem | Callable[[int], Problem]) -> None:
        """Record `problem`, or a function that words it for a row, for the rows `where`."""
        mask = np.asarray(where, bool)
        if mask.any():
            self._found.append((np.broadcast_to(mask, self.rows), problem))

    def of_row(self, row: int) -> list[Problem]:
        found = (self._worded(problem, row) for mask, problem in self._found if mask[row])
        return list(dict.fromkeys(found))

    def failed(self) -> Mask:
        """The rows that have an error."""
        failed = np.zeros(self.rows, bool)
        for mask, example in self.kinds():
            if example.severity == "error":
                failed |= mask
        return failed

    def kinds(self) -> Iterator[tuple[Mask, Problem]]:
        """Each finding's rows, with its problem as worded for the first of those rows."""
        for mask, problem in self._found:
            yield mask, self._worded(problem, int(mask.argmax()))

    @staticmethod
    def _worded(problem: Problem | Callable[[int], Problem], row: int) -> Problem:
        return problem if isinstance(problem, Problem) else problem(row)


def at_row(values: ArrayLike, row: int) -> float:
    """One row's number, from an array that may hold a single number for all rows."""
    array = np.asarray(values)
    return float(array.item(row if array.size > 1 else 0))
