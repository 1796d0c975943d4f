"""Reading a workbook on the second core: parsing its XML takes longer than the rest of a batch."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from engine.documents.tables.cells import Line
from engine.documents.tables.table_file import TableFile
from engine.support.second_core import made_ahead

_Block = tuple[Sequence[Line], set[int], dict[tuple[int, int], bool]]


@contextmanager
def read_on_second_core(source: TableFile) -> Iterator[None]:
    def blocks(runs: Iterator[Sequence[Line]]) -> Iterator[_Block]:
        for block in runs:
            hidden = source.hidden.intersection(line for line, _ in block)
            # A formula can change whether the formula above it counts as an aggregate, so the
            # row before the block is sent again.
            new = {
                cell: is_aggregate
                for cell, is_aggregate in source.aggregates.items()
                if cell[0] >= block[0][0] - 1
            }
            yield block, hidden, new

    def received(blocks: Iterator[_Block]) -> Iterator[Sequence[Line]]:
        for block, hidden, aggregates in blocks:
            source.hidden.update(hidden)
            source.aggregates.update(aggregates)
            yield block

    with made_ahead(blocks(source.runs)) as ahead:
        source.runs = received(ahead)
        yield
