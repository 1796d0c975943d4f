"""How a field of a result appears in its JSON. An unmarked one always does, None as null."""

from typing import Annotated, TypeAlias, TypeVar

T = TypeVar("T")

REPORT_ONLY, SECTION = "report only", "section"
ReportOnly: TypeAlias = Annotated[T, REPORT_ONLY]  # never in the JSON
Section: TypeAlias = Annotated[T | None, SECTION]  # left out where it does not apply
