"""What was taken from a table, so that a reviewer can check it at a glance."""

from dataclasses import dataclass

from engine.support.result_fields import Section


@dataclass(frozen=True)
class LeftOut:
    row: int
    holds: str


@dataclass(frozen=True, kw_only=True)
class TableRecord:
    quantity: str
    file: str
    sheet: Section[str] = None
    column: str
    cells: str
    count: int
    unit: str
    encoding: Section[str] = None
    where: Section[str] = None
    left_out: tuple[LeftOut, ...]
