"""Warnings of numbers that are allowed, but are more likely a slip."""

import numpy as np

from engine.reading.entry import Entry
from engine.reading.spec_file import SpecFile
from engine.studies.series import Series

_LARGEST_K = 20  # k = 95 is a coverage probability
_WIDEST_GAP = 200  # a lost separator moves a reading a thousandfold


def check_coverage(entry: Entry, file: SpecFile) -> None:
    fixes = {}
    if entry.get("k", 0) > _LARGEST_K:
        fixes["k"] = "k is usually 2; for 95 %, write 'probability: 0.95'"
    if entry.get("probability", 1) < 0.5:
        fixes["probability"] = "for 95 %, write 0.95 or 95 %"
    for key, fix in fixes.items():
        message = f"{key} = {entry[key].number:g} is far from any usual coverage"
        file.warn(entry[key].location, "suspect-value", message, fix)


def check_readings(series: Series, file: SpecFile) -> None:
    if not ((series.values > 0).all() or (series.values < 0).all()) or len(series.values) < 2:
        return
    order = np.argsort(np.abs(series.values))
    ratios = series.values[order][1:] / series.values[order][:-1]
    if ratios.max() > _WIDEST_GAP:
        small, large = order[ratios.argmax() :][:2]
        odd = large if 2 * (ratios.argmax() + 1) >= len(order) else small
        file.warn(
            series.places[odd],
            "suspect-value",
            f"the readings {series.values[small]:g} and {series.values[large]:g} are too far "
            "apart to be of one quantity",
            "look for a missing comma, a thousands separator, or another unit",
        )
