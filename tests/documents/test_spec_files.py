"""Specs as people type and save them."""

import os

import pytest
from pytest import approx

import engine
from support import error, errors, evaluate, write

CLEAN = """\
title: "Massa média"
measurands:
  y: a - b
inputs:
  a: {value: -1.5, u: 0.3}
  b:
    value: 2
    u: 0.4
"""


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((CLEAN, name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        (CLEAN.replace("\n", "\r\n"), "utf-8"),
        (CLEAN.replace("\n", "\r"), "utf-8"),
        (CLEAN.replace(" ", "\u00a0"), "cp1252"),
        (CLEAN.replace('"Massa média"', "“Massa média”").replace("0.4", "‘0,4’"), "utf-8"),
        (CLEAN.replace("-", "−"), "utf-8"),
        (CLEAN.replace("inputs", "INPUTS").replace("value", "Value"), "utf-8"),
        (CLEAN.replace(": ", ":\t").replace("0.4", "4e-1  # checked"), "utf-8"),
        (f"---\n{CLEAN}...\n", "utf-8"),
    ],
)
def test_a_variant_gives_the_clean_result(text, encoding):
    result = engine.evaluate(write(text, encoding=encoding))
    assert (result.title, result.measurands["y"].value) == ("Massa média", -3.5)
    assert result.measurands["y"].u == approx(0.5)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1e-3", 0.001),
        ("1.0e3", 1000),
        ("-.5", -0.5),
        ("010", 10),
        ("0,234", 0.234),
        ("'12,5'", 12.5),
        ("1.234,5", 1234.5),
        ("1 234.5", 1234.5),
        ("2×10⁻³", 0.002),
    ],
)
def test_numbers_as_typed(typed, value):
    spec = f"measurands: {{y: x}}\ninputs:\n  x:\n    value: {typed}\n    u: 1\n"
    assert evaluate(spec).measurands["y"].value == value


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("x: {value: '1,234', u: 1}", "ambiguous-number", "1.234 or 1234"),
        ("x: {value: 1,5, u: 0,1}", "ambiguous-number", "1.5"),
        ("x: {readings: [10,05, 10,12]}", "ambiguous-number", "10.05"),
        ("x: {value: '1:10', u: 1}", "not-a-number", "number"),
        ("x: {value: .nan, u: 1}", "not-a-number", "finite"),
        ("x: {value: 5 mg, u: 1, unit: mL}", "dimension-mismatch", "same kind"),
        ("x: {value: 1, u: 1, u: 2}", "repeated-key", "keep one"),
        ("x: {value: 1, uncertainty: 1}", "unknown-key", "u for a standard"),
        ("x: {value: 1, u: 1, df: 3}", "unknown-key", "dof"),
        ("x: {value: 1, half_widht: 1}", "unknown-key", "half_width"),
        ("x: {value: 1, u: 1, unit: %}", "yaml-syntax", '"%"'),
        ("x: {value: 1, u: 1, unit: Kg}", "unknown-unit", "kg"),
        ("x: {value: 1, u: 1, distribution: gaussian}", "bad-value", "normal"),
        ("x: {value: 1, u:1}", "yaml-syntax", "u: 1"),
        ("\tx: {value: 1, u: 1}", "yaml-syntax", "spaces"),
        ("x: !!python/object:os.system {}", "yaml-syntax", "tag"),
        ("x: 5", "no-uncertainty", "constants"),
    ],
)
def test_a_slip_is_located_and_has_a_fix(line, code, words):
    problem = error(f"measurands: {{y: x}}\ninputs:\n  {line}\n")
    assert (problem.code, problem.line, problem.source) == (code, 3, f"  {line}")
    assert words in problem.fix


def test_tight_commas_make_a_list():
    assert (
        evaluate("measurands: {y: x}\ninputs: {x: {readings: [1,2,3]}}").measurands["y"].value == 2
    )


def test_a_comma_in_an_equation_inside_braces():
    assert "quotes" in error("measurands:\n  y: {equation: atan2(1, 2)}\n").fix


def test_a_column_points_into_the_equation():
    problem = error("measurands:\n  y: 2 * (x + oops)\ninputs: {x: {value: 1, u: 1}}\n")
    assert problem.source[problem.column - 1 :] == "oops)"


def test_one_run_reports_every_problem():
    found = errors("""
        measurand:
          y: a + b + c
        inputs:
          a: {value: 1, u: 0.1, typ: A}
          b: {value: 1}
        coverage: {probability: 95}
    """)
    assert [(p.line, p.code) for p in found] == [
        (1, "unknown-key"),
        (2, "unknown-name"),
        (4, "unknown-key"),
        (5, "no-uncertainty"),
        (6, "bad-value"),
    ]


def _laughs():
    lines = [f"l{i + 1}: &l{i + 1} [{', '.join([f'*l{i}'] * 9)}]" for i in range(12)]
    return "\n".join(["l0: &l0 [1, 2]", *lines])


@pytest.mark.parametrize(
    "text",
    [
        lambda: "# padding\n" * 300_000,
        lambda: "title: " + "[" * 5000 + "]" * 5000,
        _laughs,
        lambda: "title: [" + "1, " * 300_000 + "1]",
        lambda: "measurands: {y: " + "(" * 5000 + "1" + ")" * 5000 + "}",
        lambda: "measurands: {y: " + "1+" * 60_000 + "1}",
        lambda: "measurands: {y: 2^1e9}",
        lambda: "inputs:\n" + "".join(f"  x{i}: 1\n" for i in range(5001)),
    ],
)
def test_limits(text):
    assert error(text()).code == "too-large"


def test_import_depth():
    for level in range(20):
        write(f"imports: {{a: {level + 1}.yaml}}\nmeasurands: {{y: a.y}}", f"{level}.yaml")
    assert error("imports: {a: 0.yaml}\nmeasurands: {y: a.y}").code == "too-large"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_only_regular_files_are_read():
    os.mkfifo("pipe")
    assert [problem.code for problem in engine.validate("pipe")] == ["unreadable-file"]
    assert (
        error("measurands: {y: x}\ninputs: {x: {readings: {file: pipe}}}").code == "unreadable-file"
    )
