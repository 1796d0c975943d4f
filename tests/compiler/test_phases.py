"""The phases of the compiler, and the workspace that it reads from."""

import datetime
from pathlib import Path

import pytest
from pytest import approx

import engine
from engine.compiler.definitions.spec import check_units
from engine.compiler.loading import compile_spec
from engine.compiler.names.resolving import resolve_names
from engine.compiler.tree.nodes import Conversion, Use
from engine.documents.specs.imports import read_files
from engine.documents.specs.ledger import Ledger
from engine.support.workspace import InMemory
from support import write

SPEC = """\
imports: {lab: lab.yaml}
measurands:
  c: {equation: m / lab.V, unit: mg/L}
inputs:
  m: {readings: {file: m.csv, column: m}, unit: g, instrument: lab.balance}
"""
LAB = """\
constants:
  V: {value: 500, unit: mL}
instruments:
  balance:
    unit: g
    certificate: {valid_until: 2030-06-30}
    components: [{name: calibration, u: 0.1}]
"""
TEXTS = {"spec.yaml": SPEC, "lab.yaml": LAB, "m.csv": "m\n1\n2\n3\n"}
FILES = {Path(name): text.encode() for name, text in TEXTS.items()}


def test_a_spec_with_its_imports_and_tables_is_read_from_memory():
    result = engine.evaluate(compile_spec("spec.yaml", InMemory(FILES))).measurands["c"]
    assert (result.value, result.u) == approx((4000, 2000 * (1 / 3 + 0.01) ** 0.5))
    assert not any(path.exists() for path in FILES)


def test_an_unsaved_file_hides_the_one_on_disk():
    for name, text in TEXTS.items():
        write(text, name)
    unsaved = InMemory({Path("m.csv"): b"m\n2\n4\n6\n"})
    assert engine.evaluate(compile_spec("spec.yaml", unsaved)).measurands["c"].value == approx(8000)


@pytest.mark.parametrize(("day", "lapses"), [("2030-06-30", 0), ("2030-07-01", 1)])
def test_today_is_the_workspaces(day, lapses):
    workspace = InMemory(FILES, datetime.date.fromisoformat(day))
    assert len(compile_spec("spec.yaml", workspace).lapsed_today) == lapses


def test_the_typed_tree_has_units_and_the_span_of_each_name():
    files = read_files("spec.yaml", Ledger(InMemory(FILES)))
    tree = check_units(resolve_names(files, {}), {}).definitions["c"].tree
    line = SPEC.splitlines()[2]
    spans = {str(node.unit): node.place.span for node in tree if isinstance(node, Use)}
    assert {unit: line[s.start[1] - 1 : s.end[1] - 1] for unit, s in spans.items()} == {
        "g": "m",
        "mL": "lab.V",
    }
    assert [node.factor for node in tree if isinstance(node, Conversion)] == approx([1e6])
