"""Marks that say how a field of a result appears in the result's JSON.

An unmarked field always appears, with None as null.
"""

from typing import Annotated, TypeAlias, TypeVar

T = TypeVar("T")

REPORT_ONLY, SECTION = "report only", "section"
ReportOnly: TypeAlias = Annotated[T, REPORT_ONLY]  # The field is never in the JSON.
Section: TypeAlias = Annotated[T | None, SECTION]  # The field is left out where it is None.
