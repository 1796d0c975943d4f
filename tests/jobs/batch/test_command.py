import csv
import io
import json
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from support import write


def _rows(text, delimiter=","):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff")), delimiter=delimiter))


def test_columns_set_inputs_or_pass_through(cli, power):
    run = cli("batch", power, write('id,V [mV],u(R),note\n007,10000,0,"a, b"\n', "t.csv"))
    (row,) = _rows(run.out)
    assert (run.status, row["id"], row["note"], row["largest(P)"], row["error"]) == (
        0,
        "007",
        "a, b",
        "V",
        "",
    )
    assert [float(row[key]) for key in ("P", "u(P)", "dof(P)")] == approx([2, 0.0008, 9])
    assert "Columns used: V [mV] and u(R)" in run.err


def test_csv_keeps_its_separator_and_decimal_mark(cli, power):
    run = cli("batch", power, write("Lote de março\n\namostra;V\nç;2,5\n", "t.csv", "cp1252"))
    (row,) = _rows(run.out, ";")
    assert (row["amostra"], row["V"], row["P"]) == ("ç", "2,5", "0,125")


def test_a_doubtful_decimal_mark_can_be_stated(cli, power):
    table = write("id;V\na;5.000\n", "t.csv")
    assert "--decimal" in _rows(cli("batch", power, table).out, ";")[0]["error"]
    for mark, watts in (("point", "0.5"), ("comma", "500000,0")):
        assert _rows(cli("batch", power, table, "--decimal", mark).out, ";")[0]["P"] == watts


def test_a_bad_row_gets_its_reason(cli, power):
    run = cli("batch", power, write("V,R\n5,50\n<1,50\n5,0\n,50\n5,50,7\n10,50\n", "t.csv"))
    rows = _rows(run.out)
    assert run.status == 1
    assert [row["P"] for row in rows] == ["0.5", "", "", "", "", "2.0"]
    assert [bool(row["error"]) for row in rows] == [False, True, True, True, True, False]
    assert "t.csv:3" in run.err


def test_readings_may_be_fewer_in_some_rows(cli):
    spec = write("measurands: {y: m}\ninputs: {m: {readings: [1, 2]}}")
    rows = _rows(cli("batch", spec, write("m_1,m_2,m_3\n1,2,6\n1,3,\n", "t.csv")).out)
    assert [(row["n(m)"], float(row["y"]), float(row["dof(y)"])) for row in rows] == [
        ("3", 3, 2),
        ("2", 2, 1),
    ]


@pytest.mark.parametrize("header", ["U(V)", "r", "R (nominal)"])
def test_a_near_miss_is_warned_of_and_not_used(cli, power, header):
    run = cli("batch", power, write(f"V,{header}\n5,9\n", "t.csv"))
    assert "warning[unused-column]" in run.err
    assert float(_rows(run.out)[0]["u(P)"]) == approx((0.0004**2 + 0.0005**2 / 3) ** 0.5)


def test_a_table_that_sets_nothing_is_refused(cli, power):
    run = cli("batch", power, write("a,b\n1,2\n", "t.csv"), "--output", "out.csv")
    assert (run.status, Path("out.csv").exists()) == (1, False)
    assert "error[bad-column]" in run.err


def test_text_stays_text(cli, power):
    table = write("V,note,@x\n5,=1+1,-3.5\n5,+cmd,@SUM(A1)\n", "t.csv")
    assert [list(row.items())[1:3] for row in _rows(cli("batch", power, table).out)] == [
        [("note", "'=1+1"), ("'@x", "-3.5")],
        [("note", "'+cmd"), ("'@x", "'@SUM(A1)")],
    ]
    assert cli("batch", power, table, "-o", "out.xlsx").status == 0
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert (sheet["A2"].value, sheet["B2"].value, sheet["B2"].data_type, sheet["D2"].value) == (
        5,
        "=1+1",
        "s",
        0.5,
    )


def test_a_workbook_to_json_lines(cli, power):
    book = openpyxl.Workbook()
    for row in (["id", "V", "dof(V)"], ["a", 5, "inf"], ["b", "n.d.", 3]):
        book.active.append(row)
    book.save("t.xlsx")
    cli("batch", power, "t.xlsx", "--output", "out.jsonl")
    good, bad = map(json.loads, Path("out.jsonl").read_text().splitlines())
    assert (good["id"], good["P"], good["dof(P)"], good["error"], bad["P"]) == (
        "a",
        0.5,
        None,
        None,
        None,
    )
    assert "B3" in bad["error"]


def test_the_input_is_never_overwritten(cli, power):
    table = write("V\n5\n", "t.csv")
    assert cli("batch", power, table, "--output", "./t.csv").status == 1
    assert table.read_text() == "V\n5\n"


@pytest.mark.parametrize("output", [[], ["--output", "out.csv"]])
def test_a_late_fault_leaves_no_half_output(cli, power, output):
    write("old", "out.csv")
    run = cli("batch", power, write("V,n\n" + "5,a\n" * 20_000 + '5,"open\n', "t.csv"), *output)
    assert (run.status, run.out, Path("out.csv").read_text()) == (1, "", "old")
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "power.yaml", "t.csv"]


def test_units_in_headers(cli, power):
    (row,) = _rows(cli("batch", power, write("V (mV),u(V) [%],u(R)\n10000,1%,0\n", "t.csv")).out)
    assert (float(row["P"]), float(row["u(P)"])) == approx((2, 0.04))
    assert "header-unit" in cli("batch", power, write("V [mV],u(V)\n5000,2\n", "t.csv")).err


@pytest.mark.parametrize("header", ["w,u(w) [%]", "m_1 [mg],m_2"])
def test_units_in_headers_that_leave_a_doubt(cli, header):
    inputs = "{w: {value: 50, u: 1, unit: mg/kg}, m: {readings: [1, 2], unit: g}}"
    run = cli(
        "batch",
        write(f"measurands: {{y: w*m}}\ninputs: {inputs}"),
        write(f"{header}\n1,2\n", "t.csv"),
    )
    assert (run.status, run.out) == (1, "")
