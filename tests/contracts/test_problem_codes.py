"""Every code in the source has an example here, and a row in the docs."""

import json
import re
from pathlib import Path

import pytest

from engine.methods.montecarlo import simulation
from support import ROOT, spec_of, write

X = {"value": 1, "u": 0.01}
SKEWED = X | {"distribution": "exponential"}
LINE = {"x": [1, 2, 3, 4], "y": [1.1, 1.9, 3.1, 4]}
FILES = {
    "t.csv": b"x,n\n1,1\n2,2\n<3,\n",
    "ok.csv": b"x,X\n1,1\n",
    "percent.csv": b"x [%]\n1\n2\n",
    "binary.csv": b"\x81\x8d\x00",
}
OLD = {"i": {"certificate": {"valid_until": "2020-01-01"}, "components": [{"name": "c", "u": 1}]}}
R = {"correlations": [{"between": ["a", "b"], "r": -0.9}]}


def _x(equation="x", unit=None, extra=None, **statement):
    return spec_of(equation, unit, extra, x=X | statement)


def _table(file, column):
    return spec_of("x", x={"readings": {"file": file, "column": column}})


def _decision(**conformity):
    return {"measurands": {"y": {"equation": "x", "conformity": conformity}}, "inputs": {"x": X}}


def _history(values, method):
    return {"comparisons": {"c": {"differences": values, "method": method, "screening": "none"}}}


# A spec; or a spec and the command to run on it.
EXAMPLES = {
    "unreadable-file": _table("absent.csv", "x"),
    "unwritable-file": (_x(), "evaluate spec.yaml --format json --output spec.yaml"),
    "bad-encoding": _table("binary.csv", "x"),
    "too-large": _x("x^5000"),
    "no-spec": (_x(), "validate empty"),
    "yaml-syntax": "measurands: {",
    "newer-version": {"version": 2, "anything": "new"},
    "unknown-key": _x(colour="red"),
    "repeated-key": _x(extra={"constants": {"x": 1}}),
    "missing-key": {"title": "nothing"},
    "unused-key": _x(k=2),
    "bad-value": _x(dof=0),
    "not-a-number": _x(value="one"),
    "ambiguous-number": _x(value="1,234"),
    "bad-name": _x(extra={"constants": {"a b": 1}}),
    "equation-syntax": _x("2x"),
    "unknown-name": _x("z"),
    "unknown-function": _x("log(x)"),
    "cycle": _x("x + y"),
    "import-cycle": _x(extra={"imports": {"me": "spec.yaml"}}),
    "no-uncertainty": spec_of("x", x={"value": 1}),
    "missing-dof": _x(type="A"),
    "ambiguous-amount": spec_of("x", x=(1, "1 %", "%")),
    "paired-readings": spec_of(
        "a - b", a={"readings": [1.01, 2.2, 2.9, 4.4]}, b={"readings": [1, 2.21, 2.93, 4.4]}
    ),
    "unknown-unit": spec_of("x", x=(1, 1, "blips")),
    "ambiguous-unit": spec_of("x", x=(1, 1, "ppt")),
    "dimension-mismatch": _x(unit="g"),
    "ambiguous-temperature": spec_of("x*x", x=(20, 1, "degC")),
    "ambiguous-literal": spec_of("100 - x", x=(20, 1, "%")),
    "manual-conversion": _x("100*x", "%"),
    "bad-correlation": _x(extra={"simultaneous": [["x", "y"]]}),
    "not-finite": _x("1/(x - 1)"),
    "no-root": {"measurands": {"y": {"solves": "y = x", "bracket": [2, 3]}}, "inputs": {"x": X}},
    "bad-trials": _x(extra={"monte_carlo": {"trials": 10}}),
    "outside-domain": _x("ln(x)", extra={"monte_carlo": {}}, u=1),
    "bad-table": _table("t.csv", "mass"),
    "bad-cell": _table("t.csv", "x"),
    "bad-calibration": {"calibrations": {"c": {"x": [1, 2], "y": [1, 2]}}},
    "bad-conformity": _decision(lower=2, upper=1, rule="simple"),
    "bad-comparison": _history([1, 2], "percentile"),
    "unmet-expectation": _x(extra={"expect": {"y": {"value": 2}}}),
    "bad-column": (spec_of("z", z=X), "batch spec.yaml t.csv"),
    "bad-row": (_x(), "batch spec.yaml t.csv"),
    "no-cluster": (_x(), "batch spec.yaml ok.csv --monte-carlo --scheduler nonsense://"),
    "nonlinear": _x("(x - 1)^2"),
    "expired-certificate": spec_of(
        "x", None, {"instruments": OLD}, x={"value": 1, "instrument": "i"}
    )
    | {"date": "2026-01-01"},
    "autocorrelated": spec_of("x", x={"readings": list(range(100, 160))}),
    "below-detection": spec_of(
        "x", None, {"calibrations": {"c": LINE}}, x={"calibration": "c", "responses": [0.1]}
    ),
    "precision": spec_of("x", x=(1e7, 1e-10)),
    "unreliable-decision": _decision(upper=1.01, rule="simple")
    | {"inputs": {"x": SKEWED}, "monte_carlo": {"trials": 100_000}},
    "non-smooth": _x("abs(x - 1)"),
    "correlated-dof": spec_of("a + b", None, R, a=X | {"dof": 3}, b=X),
    "unused-input": spec_of("a", a=X, b=X),
    "no-scatter": spec_of("x", x={"readings": [1, 1, 1]}),
    "heavy-tails": _x(extra={"monte_carlo": {"trials": 10_000}}, dof=2),
    "unreachable-correlation": spec_of("a + b", None, R | {"monte_carlo": {}}, a=SKEWED, b=SKEWED),
    "trial-ceiling": _x(extra={"monte_carlo": {"trials": "adaptive", "digits": 4}}),
    "extrapolation": spec_of(
        "x", None, {"calibrations": {"c": LINE}}, x={"calibration": "c", "at": 9}
    ),
    "heteroscedastic": {
        "calibrations": {
            "c": {"x": [1, 2, 3], "y": [[1, 1.001, 0.999], [2, 2.001, 1.999], [2.5, 3, 3.5]]}
        }
    },
    "poor-fit": {"calibrations": {"c": LINE | {"u_y": 0.001}}},
    "rule-coverage": _decision(lower=0, upper=2, rule="rss") | {"coverage": {"k": 3}},
    "low-coverage": _history(list(range(100)), "guard-band"),
    "few-values": _history([1, 2, 3, 4, 6], "percentile"),
    "skipped-cells": _table("t.csv", "n"),
    "suspect-value": _x(extra={"coverage": {"k": 95}}),
    "header-unit": _table("percent.csv", "x"),
    "unused-column": (_x(), "batch spec.yaml ok.csv"),
}


@pytest.mark.parametrize("code", EXAMPLES)
def test_code(cli, monkeypatch, code):
    monkeypatch.setattr(simulation, "ADAPTIVE_CEILING", 500_000)
    example = EXAMPLES[code]
    spec, command = example if isinstance(example, tuple) else (example, "evaluate spec.yaml")
    write(spec if isinstance(spec, str) else json.dumps(spec))
    Path("empty").mkdir()
    for name, content in FILES.items():
        Path(name).write_bytes(content)
    run = cli(*command.split())
    found = re.search(rf": (error|warning)\[{code}\]: .+\n(.*\n)*?  fix: .+", run.err)
    assert found, run.err
    assert run.status == (found[1] == "error")


def test_the_source_the_examples_and_the_docs_have_the_same_codes():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "engine").rglob("*.py"))
    raised = re.findall(
        r'(?:\.(?:error|failure|warning)\(|\.warn\([^"]*|Refusal\(|Doubt\()\s*"([a-z-]+)",', source
    )
    documented = re.findall(
        r"^\| `([a-z-]+)`", (ROOT / "docs/problems.md").read_text(encoding="utf-8"), re.M
    )
    assert set(raised) == set(EXAMPLES) == set(documented)
