"""What a report is made of, whatever its format. Every text here is plain, and may be a user's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

from engine.evaluation.result.records import MeasurandResult
from engine.methods.calibration.summary import CalibrationResult
from engine.methods.comparison.limits import ComparisonResult
from engine.notation.grammar.syntax import Node
from engine.support.arrays import Array
from engine.support.problems import printable

Tone = Literal["plain", "note", "result", "good", "alert", "signature"]


class Numeral(str):
    """A number as it is printed, which a spreadsheet stores whole."""

    value: float | None

    def __new__(cls, text: str, value: float | None) -> Self:
        numeral = super().__new__(cls, text)
        numeral.value = value
        return numeral


class Named(str):
    """A text that starts with a quantity's name, which a page typesets."""


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[2, 3] = 2
    starts_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Facts:
    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Column:
    title: str
    kind: Literal["text", "number", "prose"] = "number"  # Only prose may wrap.
    short: str = ""  # This replaces the title where there is little room.


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]
    is_indented: bool = False
    bar: float | None = None  # This share is drawn as a bar after the last cell.
    remark: str = ""  # It is added to the first cell where there is room.


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Row]

    @staticmethod
    def of(columns: Iterable[Column | str], rows: Iterable[Sequence[str]]) -> "Table":
        """A plain title heads a column of numbers."""
        titled = [Column(column) if isinstance(column, str) else column for column in columns]
        return Table(titled, [Row(cells) for cells in rows])


@dataclass(frozen=True)
class Formula:
    """`name = text`, or the derivative of `name` by `by`. An implicit equation has two sides."""

    name: str
    text: str
    by: str = ""
    is_implicit: bool = False
    step: str = ""  # Other formulae call the derivative by this name.
    tree: Node | None = None  # It is given for what a user wrote, which is never parsed again.

    def __str__(self) -> str:
        if self.is_implicit:
            return f"{self.name}: {self.text}"
        left = f"∂{self.name}/∂{self.by}" if self.by else self.name
        if self.step:
            left = f"{self.step} = {left}"
        return f"{left} = {self.text}"


@dataclass(frozen=True)
class Errors:
    """One measurand at each point."""

    axis: str
    x: Sequence[float] | Sequence[str]
    results: Sequence[MeasurandResult]


@dataclass(frozen=True)
class Scatter:
    axes: tuple[str, str]
    x: Array
    y: Array
    level: float  # A horizontal line is drawn at this height.
    labels: Sequence[str] = ()  # They name the places x = 1, 2, and so on.


@dataclass(frozen=True)
class Plot:
    kind: Literal[
        "contributions",
        "monte-carlo",
        "conformity",
        "calibration",
        "comparison",
        "points",
        "scatter",
    ]
    caption: str
    subject: MeasurandResult | CalibrationResult | ComparisonResult | Errors | Scatter


Block: TypeAlias = Heading | Paragraph | Facts | Table | Formula | Plot


@dataclass(frozen=True)
class Report:
    title: str
    summary: Sequence[Block]  # These are the statements for a certificate.
    preface: Sequence[Block]  # This is what the spec says of itself.
    body: Sequence[Block]
    record: Sequence[Block]  # This has the warnings, and what reproduces the result.
    footer: str = ""  # It stands on each printed page.
    is_certificate: bool = False  # The summary is then a document under the title.


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))
