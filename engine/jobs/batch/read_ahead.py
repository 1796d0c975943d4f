"""Reading a workbook on the second core: parsing its XML takes longer than the rest of a batch."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice

from engine.documents.tables.cells import Line
from engine.documents.tables.table_file import TableFile
from engine.support.second_core import made_ahead

_BLOCK_ROWS = 4096
_Block = tuple[list[Line], set[int], dict[tuple[int, int], bool]]


@contextmanager
def read_on_second_core(source: TableFile) -> Iterator[None]:
    def blocks(rows: Iterator[Line]) -> Iterator[_Block]:
        while block := list(islice(rows, _BLOCK_ROWS)):
            hidden = source.hidden.intersection(line for line, _ in block)
            # A formula can change whether the formula above it counts as an aggregate, so the
            # row before the block is sent again.
            new = {
                cell: is_aggregate
                for cell, is_aggregate in source.aggregates.items()
                if cell[0] >= block[0][0] - 1
            }
            yield block, hidden, new

    def received(blocks: Iterator[_Block]) -> Iterator[list[Line]]:
        for block, hidden, aggregates in blocks:
            source.hidden.update(hidden)
            source.aggregates.update(aggregates)
            yield block

    with made_ahead(blocks(source.rows)) as ahead:
        source.rows = chain.from_iterable(received(ahead))
        yield
