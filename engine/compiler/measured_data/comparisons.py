"""The `comparisons` of a spec: their differences, screened, with their limits."""

import numpy as np

from engine.compiler.measured_data.series import read_series
from engine.documents.specs.entry import Entry
from engine.documents.specs.spec_file import SpecFile
from engine.methods.comparison.limits import ComparisonResult, History, cautions, compare
from engine.notation.units import parse_unit
from engine.notation.units.scale import Scale
from engine.support.arrays import Array
from engine.support.problems import SpecError

_LARGEST_USUAL = 15  # %; the US gallon is 17 % less than the imperial one
_PERCENT = Scale(parse_unit("%"))


def run_comparisons(file: SpecFile) -> dict[str, ComparisonResult]:
    found = {}
    for name, entry in file.root.section("comparisons").items():
        if not entry.is_broken:
            with entry.collecting(file.ledger.problems):
                found[name] = _run_comparison(name, entry, file)
    return found


def _run_comparison(name: str, entry: Entry, file: SpecFile) -> ComparisonResult:
    entry.one_of("holdout", "validation")
    if "holdout" not in entry:
        entry.refuse("seed", because="without 'holdout'")
    if "differences" in entry:
        entry.refuse("producer", "consumer", because="beside 'differences'")
        differences = read_series(entry["differences"], file, _PERCENT).values
    else:
        differences = _from_parties(name, entry, file)
    history = History(
        differences,
        entry["method"].text,
        entry.get("screening", "auto"),
        entry.get("holdout", 0.0),
        entry.get("seed", 1),
        read_series(entry["validation"], file, _PERCENT).values if "validation" in entry else None,
        entry.get("description", ""),
    )
    result = compare(history)
    file.ledger.problems += cautions(name, result, entry.key_location)
    return result


def _from_parties(name: str, entry: Entry, file: SpecFile) -> Array:
    if "producer" not in entry or "consumer" not in entry:
        fix = "add 'differences', or both 'producer' and 'consumer'"
        raise entry.error("missing-key", f"{name} has no differences to work from", fix)
    producer = read_series(entry["producer"], file, Scale())
    consumer = read_series(
        entry["consumer"], file, Scale(producer.unit) if producer.unit else Scale()
    )
    if len(producer.values) != len(consumer.values):
        message = (
            f"the lengths differ: 'producer' has {len(producer.values)} values and 'consumer' "
            f"has {len(consumer.values)}"
        )
        raise entry["consumer"].error(
            "bad-comparison", message, "give both values of each transfer"
        )
    zeros = np.flatnonzero(np.abs(producer.values) < 1e-40)[:20].tolist()
    if zeros:
        rows = [
            producer.places[i].line if entry["producer"].items is None else i + 1 for i in zeros
        ]
        message = "the producer's value in row {} is zero, so it has no difference in %"
        fix = "correct it, or remove that transfer"
        raise SpecError(
            producer.places[i].error("bad-comparison", message.format(row), fix)
            for i, row in zip(zeros, rows, strict=True)
        )
    differences = 100 * (consumer.values - producer.values) / producer.values
    if abs(usual := float(np.median(differences))) > _LARGEST_USUAL:
        message = (
            f"the two parties differ by about {usual:.3g} %, as if their units were not the same"
        )
        file.warn(
            entry["consumer"].key_location,
            "suspect-value",
            message,
            "give each column's header its unit, as in V [m3]",
        )
    return differences
