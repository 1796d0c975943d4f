"""What the tests share. Each test runs in an empty folder of its own."""

import json
import re
import sys
import textwrap
from decimal import Decimal
from pathlib import Path

import pytest

import engine
from engine.jobs.selftest.published import read_publication
from engine.support.resources import PUBLISHED

ROOT = Path(__file__).parent.parent
ENGINE = [sys.executable, str(ROOT / "cli.py")]


def write(text, name="spec.yaml", encoding="utf-8"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(textwrap.dedent(text).removeprefix("\n").encode(encoding))
    return path


def evaluate(spec, **options):
    return engine.evaluate(write(spec) if isinstance(spec, str) else spec, **options)


def spec_of(equation, unit=None, extra=None, **inputs):
    """A spec of one measurand, y. An input may be (value, u) or (value, u, unit)."""
    for name, item in inputs.items():
        if isinstance(item, tuple):
            inputs[name] = dict(zip(("value", "u", "unit"), item, strict=False))
    measurand = {"equation": equation} | ({"unit": unit} if unit else {})
    return {"measurands": {"y": measurand}, "inputs": inputs, **(extra or {})}


def one_equation(equation, unit=None, extra=None, **given):
    """Keys of the measurand y, and inputs such as "5 mg", of which only those in use are kept."""
    keys = {key: given.pop(key, None) for key in ("numbers_in", "kind", "unit_label", "conformity")}
    used, inputs = re.findall(r"\w+", f"{equation} {(extra or {}).get('intermediates')}"), {}
    for name, item in given.items():
        if isinstance(item, str):
            value, *own = item.split(" ", 1)
            item = (float(value), 1e-6, *own)
        inputs |= {name: item} if name in used or not equation else {}
    spec = spec_of(equation, unit, extra, **inputs)
    spec["measurands"]["y"] |= {key: value for key, value in keys.items() if value}
    return spec


def outcome(spec):
    """The value of y, or None if it is refused; and the codes of the problems."""
    try:
        result = evaluate(spec)
    except engine.SpecError as refusal:
        return None, [problem.code for problem in refusal.problems]
    return result.measurands["y"].value, list(dict.fromkeys(p.code for p in result.warnings))


def write_json(spec):
    return write(json.dumps(spec))


def y_of(*arguments, **inputs):
    return engine.evaluate(spec_of(*arguments, **inputs)).measurands["y"]


def errors(spec, **options):
    with pytest.raises(engine.SpecError) as caught:
        evaluate(spec, **options)
    return [problem for problem in caught.value.problems if problem.severity == "error"]


def error(spec, **options):
    (problem,) = errors(spec, **options)
    return problem


def warning_codes(spec, **options):
    return [problem.code for problem in evaluate(spec, **options).warnings]


HOSTILE = "=1+1 <script>alert(1)</script> **b** [a](b) | `c` $x$ {{ 7*7 }} &amp;"


def hostile_spec():
    """Markup and control characters in every place that takes free text."""
    text = HOSTILE + "\x1b[31m\x07\x9b\u202e\n::error::x"
    spec = {
        "title": text,
        "description": text,
        "reference": text,
        "units": "labels",
        "calibrations": {
            text: {"x": [1, 2, 3], "y": [1, 2.1, 2.9], "x_unit": text, "y_unit": text}
        },
        "comparisons": {
            text: {"differences": [1, 2, 3, 4, 6], "method": "percentile", "description": text}
        },
        "measurands": {
            "y": {
                "equation": "x + _z_",
                "unit": text,
                "description": text,
                "conformity": {"upper": 9, "rule": "simple"},
            }
        },
        "inputs": {
            "x": {
                "value": 1,
                "unit": text,
                "description": text,
                "components": [{"name": text, "u": 1}, {"name": "b", "u": 1}],
            },
            "_z_": {"value": 1, "u": 1},
        },
        "monte_carlo": {"trials": 10_000},
    }
    return write(json.dumps(spec), "hostile.yaml")


def recomputed_figures(folder):
    """Those of a publication that differ from print, by clause, case and name."""
    return {
        (example.clause, run.case, figure.name): Decimal(figure.recomputed)
        for example in read_publication(PUBLISHED / folder / "figures.yaml").examples
        for run in example.runs
        for figure in run.figures
        if figure.recomputed
    }
