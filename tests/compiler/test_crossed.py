"""Functions, instruments, points, `--set` and batches in any mixture give a result or an error."""

import csv
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from support import write

FUNCTIONS = {
    "table": {"of": {"q": "UNIT"}, "x": [-50, 0, 50], "y": [1, 2, 4], "unit": "UNIT",
              "between": "linear", "outside": "nearest"},
    "steps": {"of": {"q": "UNIT"}, "x": [10, 100], "y": [0.1, 0.2], "between": "up-to"},
    "twice": {"of": ["q"], "equation": "2*q"},
    "numbers": {"of": {"q": "UNIT"}, "equation": "0.1 + 1 % of q", "unit": "UNIT"},
}  # fmt: skip
TEXTS = st.sampled_from(
    ["0.1", "1 % of value", "0.5 % of reading + 0.1 UNIT", "±2 ppm of span", "table(value)",
     "steps(abs(span))", "twice(0.1 UNIT)", "numbers(value)/2", "max(table(span), 1 % of value)",
     "span/100", "(1 + n) UNIT", "1 1/2 UNIT", "0.1 UNIT * d/h", "2 %", "-0.1", "y", "table(b)",
     "if(value > 0, 1 UNIT, 2 UNIT)", "1 % of table(value)", "5 ± 1", "sqrt(value)", "1°30′",
     "0.2 K", "twice(value)", "1/0", "table(value, 1)"]
)  # fmt: skip
VALUES = st.sampled_from(["5", "-5", "0", "5 UNIT", "2*3 UNIT", "1 1/2", "5 %", "span", "300 K"])
KEYS = ["correction", "shared", "own", "upper", "tolerance", "guard_band", "cmc", "equation"]


def _spec(texts, unit, labels):
    limit = "tolerance" if "tolerance" in texts else "upper"
    conformity = {"rule": "non-binary", limit: texts.get(limit, 50)}
    conformity |= {key: texts[key] for key in ("guard_band",) if key in texts}
    meter = {
        "unit": unit,
        "components": [{"name": "c", "u": texts.get("shared", 1), "shared": True}],
    }
    meter |= {key: texts[key] for key in ("correction",) if key in texts}
    y = {"equation": f"reading - b + {texts.get('equation', 0)}", "conformity": conformity}
    return {
        "units": "labels" if labels else "checked",
        "functions": FUNCTIONS,
        "instruments": {"meter": meter},
        "constants": {"span": "20 UNIT", "n": 2, "d": "1 mm", "h": "2 mm"},
        "measurands": {"y": y | {key: texts[key] for key in ("cmc",) if key in texts}},
        "inputs": {
            "reading": {"value": 12, "instrument": "meter"},
            "b": {"value": -3, "instrument": "meter", "u": texts.get("own", 0.1)},
        },
    }


def _written(spec, unit):
    return write(json.dumps(spec).replace("UNIT", unit))


@settings(max_examples=150)
@given(
    texts=st.dictionaries(st.sampled_from(KEYS), TEXTS, max_size=3),
    given=st.fixed_dictionaries({}, optional={"b": VALUES, "span": VALUES, "u(b)": TEXTS}),
    unit=st.sampled_from(["V", "V", "degC", "%", "barg"]),
    labels=st.sampled_from([False, False, False, True]),
    way=st.sampled_from(["points", "file", "set", "batch"]),
)
def test_no_mixture_ends_in_an_internal_fault(cli, texts, given, unit, labels, way):
    given = {key: text.replace("UNIT", unit) for key, text in ({"reading": "7"} | given).items()}
    with Path("rows.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([given, given.values(), given.values()])
    points = {"points": {"points": [given, {"b": 1}]}, "file": {"points": {"file": "rows.csv"}}}
    path = _written(_spec(texts, unit, labels) | points.get(way, {}), unit)
    settings = [f"--set={key}={text}" for key, text in given.items()] if way == "set" else []
    command = ["batch", path, "rows.csv"] if way == "batch" else ["evaluate", path, *settings]
    run = cli(*command)
    assert run.status in (0, 1)
    assert run.status == 0 or "error" in run.err


@pytest.mark.parametrize("key", ["correction", "shared", "own", "upper", "guard_band", "cmc"])
def test_each_place_may_be_a_call(key):
    called, stated = (
        engine.evaluate(_written(_spec({key: text}, "V", False), "V")).measurands["y"]
        for text in ("table(span)", 2.8)
    )
    numbers = ((y.value, y.U, y.conformity.acceptance[1]) for y in (called, stated))
    assert next(numbers) == pytest.approx(next(numbers))
