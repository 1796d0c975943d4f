"""Warnings of numbers that are allowed, but are more likely a slip."""

from engine.compiler.measured_data.series import Series
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.notation.units.scale import Scale
from engine.notation.units.unit import full_turn
from engine.support.statistics.suspect_readings import SLIP_FIX, odd_reading

_LARGEST_K = 20  # k = 95 is a coverage probability


def check_coverage(entry: Entry, file: SpecFile) -> None:
    fixes = {}
    if entry.get("k", 0) > _LARGEST_K:
        fixes["k"] = "k is usually 2; for 95 %, write 'probability: 0.95'"
    if entry.get("probability", 1) < 0.5:
        fixes["probability"] = "for 95 %, write 0.95 or 95 %"
    for key, fix in fixes.items():
        message = f"{key} = {entry[key].number:g} is far from any usual coverage"
        file.warn(entry[key].location, "suspect-value", message, fix)


def check_readings(series: Series, file: SpecFile, scale: Scale) -> None:
    """Warns of what is suspect among repeated readings of one quantity."""
    check_slips(series, file, scale)
    file.ledger.problems += series.pooled


def check_slips(series: Series, file: SpecFile, scale: Scale) -> None:
    as_written = series.values if series.written is None else series.written
    if odd := odd_reading(
        as_written, full_turn(scale.unit if series.unit is None else series.unit)
    ):
        file.warn(series.places[odd[0]], "suspect-value", odd[1], SLIP_FIX)
