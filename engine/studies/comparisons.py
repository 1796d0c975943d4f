"""The `comparisons` of a spec: their differences, screened, with their limits."""

from engine.arrays import Array
from engine.comparison.limits import ComparisonResult, History, cautions, compare
from engine.problems import SpecError
from engine.reading.entry import Entry
from engine.reading.spec_file import SpecFile
from engine.studies.series import read_series
from engine.units import parse_unit
from engine.units.amounts import Scale

_PERCENT = Scale(parse_unit("%"))


def run_comparison(name: str, entry: Entry, file: SpecFile) -> ComparisonResult:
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
    file.ledger.problems += [caution.at(entry.key_location) for caution in cautions(name, result)]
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
    from_table = entry["producer"].items is None
    zeros = [
        place.error(
            "bad-comparison",
            f"the producer's value in row {place.line if from_table else number} is zero, "
            "so it has no difference in %",
            "correct it, or remove that transfer",
        )
        for number, (value, place) in enumerate(
            zip(producer.values, producer.places, strict=True), 1
        )
        if abs(value) < 1e-40
    ]
    if zeros:
        raise SpecError(zeros[:20])
    return 100 * (consumer.values - producer.values) / producer.values
