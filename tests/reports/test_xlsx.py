import json
import math
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import engine
from support import HOSTILE, hostile_spec, spec_of, write

SOFFICE = shutil.which("soffice")
A, B = {"value": 1, "u": 0.1, "dof": 4.5}, {"value": 2, "u": 0.3, "dof": 12}
MIXED = {
    "components": [{"name": "r", "readings": [1, 1.2, 0.9, 1.3]}, {"name": "b", "u": 0.1, "dof": 7}]
}
LINE = {"c": {"x": [1, 2, 3, 4], "y": [2.1, 3.9, 6.2, 7.8], "degree": 2, "weights": "1/x"}}
SPECS = {
    "correlated": spec_of(
        "a*b + c", None, {"correlations": [{"between": ["a", "b"], "r": -0.6}]}, a=A, b=B, c=MIXED
    ),
    "simultaneous": spec_of(
        "a*b", None, {"simultaneous": [["a", "b"]]}, a=MIXED, b={"readings": [2, 2.3, 2, 2.2]}
    ),
    "samples": spec_of(
        "a - b",
        None,
        {"calibrations": LINE},
        a={"calibration": "c", "responses": [3]},
        b={"calibration": "c", "responses": [4, 4.1]},
    ),
    "fractional": spec_of(
        "a*b", None, {"order": 2, "coverage": {"dof_rounding": "none"}}, a=A, b=B
    ),
    "exact": spec_of("a", a=(1, 0)),
    "tolerance": {
        "comparisons": {"d": {"differences": [1, 2, 3, 4, 6], "method": "tolerance-interval"}}
    },
}
MODELS = [
    "hildebrand-method-1",
    "gum-h1-end-gauge",
    "gum-h2-impedance",
    "eurachem-a1-cadmium",
    "sulfur-in-diesel",
    "custody-transfer",
]


def _rows(sheet):
    return {row[0].value: row for row in sheet.iter_rows()}


def _number(cell):
    return math.inf if cell.value == "∞" else cell.value


@pytest.mark.skipif(not SOFFICE, reason="no LibreOffice on PATH to recalculate the workbooks")
def test_the_formulas_give_our_numbers(cli):
    specs = {name: name for name in MODELS}
    specs |= {name: write(json.dumps(spec), f"{name}.yaml") for name, spec in SPECS.items()}
    for name, spec in specs.items():
        assert cli("evaluate", spec, "--output", f"{name}.xlsx").status == 0
    edited = openpyxl.load_workbook("correlated.xlsx")
    edited.worksheets[0]["D5"] = 0.25  # u(a), as an assessor might change it
    assert edited.worksheets[0]["A5"].value == "a"
    edited.save("edited.xlsx")
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    command = [SOFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]
    subprocess.run([*command, *Path().glob("*.xlsx")], check=True, capture_output=True, timeout=300)
    results = {name: engine.evaluate(spec) for name, spec in specs.items()}
    results["edited"] = engine.evaluate(specs["correlated"], set={"u(a)": 0.25})
    for name, result in results.items():
        book = openpyxl.load_workbook(f"done/{name}.xlsx", data_only=True)
        assert not [
            cell for sheet in book for row in sheet for cell in row if cell.data_type == "e"
        ]
        for key, item in result.measurands.items():
            rows = _rows(book[f"Budget {key}"])
            labels = [
                "combined standard uncertainty, u",
                "effective degrees of freedom, ν_eff",
                "coverage factor, k",
                "expanded uncertainty, U",
            ]
            found = [_number(rows[label][1]) for label in labels]
            assert found == approx([item.u, item.dof, item.k, item.U], rel=1e-8), name
        for key, item in result.calibrations.items():
            s = _rows(book[f"Calibration {key}"])["residual standard deviation, s"][1].value
            assert s == approx(item.residual_sd)
        for key, item in result.comparisons.items():
            rows = _rows(book[f"Comparison {key}"])
            found = [
                rows[label][1].value
                for label in ("lower limit", "upper limit", "outside, after screening")
            ]
            assert found == approx([*item.limits, 100 * item.outside.kept])


def test_the_totals_are_formulas_and_users_text_is_not(cli):
    assert cli("evaluate", hostile_spec(), "--output", "r.xlsx").status == 0
    book = openpyxl.load_workbook("r.xlsx")
    assert _rows(book["Budget y"])["expanded uncertainty, U"][1].data_type == "f"
    hostile = [
        cell for sheet in book for row in sheet for cell in row if HOSTILE in str(cell.value)
    ]
    assert {cell.data_type for cell in hostile} == {"s"}
