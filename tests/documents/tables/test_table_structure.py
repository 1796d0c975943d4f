"""Which cells of a table are the readings, and in which unit."""

import shutil
import subprocess
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pytest

from engine.support import limits
from support import error, evaluate, spec_of, warning_codes, write, write_json

CLEAN = (10.12, 10.15, 10.11)
ASKED = ["suspect-value"]


def _spec(file="t.csv", unit="g", **series):
    return spec_of("x", x={"readings": {"file": file, **series}, "unit": unit})


def _read(text, **series):
    """The sum and the count of what was read, and the warnings."""
    write(text, "t.csv") if text else None
    result = evaluate(_spec(**series))
    y = result.measurands["y"]
    return round(y.value * (y.dof + 1), 6), y.dof + 1, [problem.code for problem in result.warnings]


def _rows(labels, last=""):
    return "id,m\n" + "".join(f"{a},{b}\n" for a, b in zip(labels, CLEAN, strict=True)) + last


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        (_rows("123", "Keskiarvo,10.127\n"), []),
        (_rows("123", "x̄,10.13\ns,0.02\nU95,0.052\n"), []),
        (_rows("ABC", "Σ,30.38\n"), []),
        (_rows("ABC", "\nOperator: AB\nEnd of report\n"), []),
        (_rows(["Ana", "Bo", "Eva"], "Mean,10.1267\nSD,0.0208\n"), []),
        (_rows("ABC", "Mean,10.13\n"), []),
        (_rows("123", "Min,10.11\nMax,10.15\n"), []),
        (_rows("123", ",30.38\n"), ASKED),
        ("m\n10.12\n10.15\n10.11\n10.1267\n0.0208\n", ASKED),
        (_rows(["Std 1", "Std 2", "Std 3"]), []),
        (_rows(["Ana", "média", "Max"]), []),
    ],
)
def test_only_the_readings_are_read(text, codes):
    assert _read(text, column="m") == (30.38, 3, codes)


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        (_rows("123", "4,10.13\n"), []),
        (_rows("ABA", "B,10.13\n"), []),
        (_rows(["Ana", "Bo", "Eva"], "Ivo,10.13\n"), []),
        (_rows("123", "QC,10.13\n"), ASKED),
        ("m\n10.12\n10.15\n10.11\n10.13\n", []),
        ("id,m\n1,10.12\n2,10.14\nMittel,10.13\n3,10.12\n", ASKED),
    ],
)
def test_a_reading_at_the_mean_stays(text, codes):
    total, count, asked = _read(text, column="m")
    assert (total, count, set(asked)) == (40.51, 4, set(codes))


@pytest.mark.parametrize("labels", [("", "", ""), ("low,", "mid,", "high,")])
def test_levels_that_add_up_are_data(labels):
    rows = "".join(f"{label}{10 * i},{0.101 * i:.3f}\n" for i, label in enumerate(labels, 1))
    assert _read("id," * bool(labels[0]) + "m,A\n" + rows, column="m") == (60, 3, [])


def test_a_range_answers_the_question():
    text = _rows("ABC", "Repeat,10.13\n")
    assert _read(text, column="m") == (40.51, 4, ASKED)
    assert _read(text, range="B2:B4") == (30.38, 3, [])
    assert _read(text, range="b2:b5") == (40.51, 4, [])


@pytest.mark.parametrize(
    ("text", "series"),
    [
        ("1,10.12\n2,10.15\n3,10.11\n", {"column": 2}),
        ("A,10.12\nB,10.15\nC,10.11\n", {"column": "B"}),
        ("Serial,77\nno,m [mg]\n1,10120\n2,10150\n3,10110\n", {"column": 2}),
        ("peak,254,2\na,1.5,10.12\nb,1.6,10.15\nc,1.7,10.11\n", {"column": 2}),
        ('"id\nno",m\n"a\nb",10.12\nc,10.15\nd,10.11\n', {"column": "m"}),
        ('"id\nno",m\n"a\nb",10.12\nc,10.15\nd,10.11\n', {"range": "B2:B4"}),
        (
            "  t      m    h\n ---  -----  ---\n      10.12   50\n 20   10.15\n 30   10.11   51\n",
            {"column": "m"},
        ),
        ("n m\n1 10.12\n2 10.15\n3 10.11\n", {"column": "m"}),
        ("x,1,2,3,mean\nt,20,21,22,21\nm [mg],10120,10150,10110,10126.7\n", {"row": "m"}),
        ("t,20,21,22\nm,10.12,10.15,10.11\n", {"row": 2}),
        ("t,20,21,22\nm,10.12,10.15,10.11\n", {"range": "B2:D2"}),
        ("s,m\nA,10.12\nB,20\nA,10.15\nA,10.11\nB,21\n", {"column": "m", "where": {"s": "A"}}),
        (
            "d;s;m\n1,0;A;10,12\n2;A;9\n1;A;10,15\n1;B;9\n1;A;10,11\n",
            {"column": "m", "where": {"d": 1, "B": "A"}},
        ),
        ("m,unit\n10.12,g\n10150,mg\n10.11,g\n", {"column": "m"}),
        ("mg\n10120\n10150\n10110\n", {}),
        ("m\n(mg)\n10120\n10150\n10110\n", {}),
    ],
)
def test_ways_to_pick_them(text, series):
    assert _read(text, **series) == (30.38, 3, [])


def test_a_block_of_replicates_under_a_merged_header():
    text = "id,m [mg],\n,1,2\na,10120.0,10150.0\nb,10110.0,10120.0\n"
    assert _read(text, range="B3:C4") == (40.5, 4, [])
    assert _read(text, column="m") == (20.23, 2, ["skipped-cells"])


@pytest.mark.parametrize(
    ("text", "series", "code"),
    [
        ("s,m\nA,10.1\nB,20.3\nA,10.2\nB,20.1\nA,10.1\n", {"column": "m"}, "suspect-value"),
        ("s,m\nA,10.1\n,10.2\nB,20.3\n", {"column": "m", "where": {"s": "A"}}, "suspect-value"),
        ("n,m\n1,1.5\n2,1.6\nn,m\n1,1.7\n2,1.5\n", {"column": "m"}, "suspect-value"),
        ("c,x,Abs\n1,2,3.5\n2,3,3.6\n", {"column": "A"}, "suspect-value"),
        ("m_t\n1.5\n1.6\n", {}, "header-unit"),
        ("m (KG)\n1.5\n1.6\n", {}, "header-unit"),
        ("m (мг)\n1.5\n1.6\n", {}, "header-unit"),
        ("m\n1.5 g\n1600 mg\n1.6\n", {}, "header-unit"),
        ("a,2\nb,2.1\nc,1.9\n", {"column": 2}, "suspect-value"),
        ("Weighings of today (mg)\nn,m\n1,1.5\n2,1.6\n", {"column": "m"}, "header-unit"),
    ],
)
def test_what_is_asked(text, series, code):
    assert set(_read(text, **series)[2]) == {code}


@pytest.mark.parametrize(
    ("series", "code", "fix"),
    [
        ({"column": "m", "where": {"id": "Z"}}, "bad-table", "'A', 'B' or 'C'"),
        ({"column": "m", "where": {"lot": "A"}}, "bad-table", "'id' or 'm'"),
        ({"column": 3}, "bad-table", "'id' and 'm'"),
        ({"range": "B2:B9"}, "bad-table", "last reading"),
        ({"range": "B1:B4"}, "bad-cell", ""),
        ({"range": "second"}, "bad-value", "B4:B13"),
        ({"row": "Z"}, "bad-table", "'A', 'B' or 'C'"),
        ({"row": "A", "column": "m"}, "unused-key", ""),
        ({"column": "m", "encoding": "klingon"}, "bad-encoding", "windows-1252"),
    ],
)
def test_what_is_refused(series, code, fix):
    write(_rows("ABC"), "t.csv")
    problem = error(_spec(**series))
    assert (problem.code, fix in problem.fix) == (code, True)


@pytest.mark.parametrize(
    ("readings", "unit", "is_odd"),
    [
        ([10.12, -999, 10.15, 10.11], "g", True),
        ([10.12, 0, 10.15, 10.11], "g", True),
        ([0.04, "005", 0.06, 0.05], "g", True),
        ([10.12, 101.5, 10.15, 10.11], "g", True),
        ([179.8, -179.9, 179.9], "deg", True),
        ([359.9, 0.1, 0.2], "deg", True),
        ([0, 0.1, 0.1, 0.1], "g", False),
        ([998, 999, 1001], "g", False),
        ([-0.02, 0, 0.01], "g", False),
        ([-1, 0, 2], "deg", False),
    ],
)
def test_a_slip_among_the_readings(readings, unit, is_odd):
    assert warning_codes(spec_of("x", x={"readings": readings, "unit": unit})) == ASKED * is_odd


def test_the_report_says_what_was_read(cli):
    write(
        "Waage 3\n\nProbe;Größe/mg\n1;10120\n2;10150\n3;10110\nMittel;10126,7\n", "t.csv", "cp1252"
    )
    spec = _spec(column="Größe")
    assert evaluate(spec).to_dict()["tables"] == [
        {"quantity": "x", "file": "t.csv", "column": "Größe/mg", "cells": "B4:B6", "count": 3,
         "unit": "mg", "encoding": "Windows-1252", "left_out": [{"row": 7, "holds": "mean"}]}
    ]  # fmt: skip
    said = "t.csv, “Größe/mg”, 3 values in B4:B6, mg, Windows-1252, left out: 7 (mean)"
    assert said in " ".join(cli("evaluate", write_json(spec)).out.split())


def _workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save("t.xlsx")
    return book


def test_a_formula_over_its_own_column_is_left_out():
    _workbook(["m"], *([x] for x in CLEAN), ["=TRIMMEAN($A$2:$A$4,0.1)"])
    assert _read("", file="t.xlsx") == (30.38, 3, [])


def test_a_zero_that_was_never_calculated():
    _workbook(["a", "m"], [1.5, "=A2*2"], [1.6, "=A3*2"])
    with zipfile.ZipFile("t.xlsx") as source, zipfile.ZipFile("z.xlsx", "w") as target:
        for name in source.namelist():
            data = source.read(name)
            target.writestr(
                name, data.replace(b"<v />", b"<v>0</v>").replace(b"<v></v>", b"<v>0</v>")
            )
    assert openpyxl.load_workbook("z.xlsx", data_only=True).active["B2"].value == 0
    with pytest.raises(Exception, match="never calculated"):
        evaluate(_spec("z.xlsx", column="m"))


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_as_libreoffice_saves_it(suffix, tmp_path):
    rows = [[n, x, x / 100, f"=1/(3-{n})"] for n, x in enumerate(CLEAN, 1)]
    book = _workbook(
        [], ["n", "m", "w", "q"], *rows, ["Mean" if suffix == "xls" else "x", "=AVERAGE(B3:B5)"]
    )
    for cell in book.active["C"]:
        cell.number_format = "0.00%"
    book.create_sheet("Cover", 0).append(["Weighings"])
    book.save("t.xlsx")
    profile = f"-env:UserInstallation={tmp_path.as_uri()}/profile"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", suffix, "t.xlsx"],
        check=True,
        capture_output=True,
    )
    assert _read("", file=f"t.{suffix}", column="m") == (30.38, 3, [])
    assert _read("", file=f"t.{suffix}", column="w", unit="%") == (30.38, 3, [])
    assert "#DIV/0!" in error(_spec(f"t.{suffix}", column="q")).message
    Path(f"cut.{suffix}").write_bytes(Path(f"t.{suffix}").read_bytes()[:900])
    assert error(_spec(f"cut.{suffix}", column="m")).code == "bad-table"


def _peak_mib(spec):
    tracemalloc.start()
    try:
        assert error(spec).code == "too-large"
        return tracemalloc.get_traced_memory()[1] / limits.MIB
    finally:
        tracemalloc.stop()


def test_what_is_past_a_limit_is_not_held(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 400_000)
    write("m\n" + "1.5\n" * 400_001, "t.csv")
    evaluate(spec_of("x", x=(1, 1)))  # so that imports do not count
    assert _peak_mib(_spec()) < 30  # its rows would take 80
    text = "measurands: {y: c1}\nconstants:\n" + "".join(f"  c{i}: 1\n" for i in range(100_001))
    assert _peak_mib(text) < 60  # its nodes would take 130
