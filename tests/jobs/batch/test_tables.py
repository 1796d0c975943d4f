"""A batch's table gets the checks that a spec's does."""

import csv
import io

import pytest
from pytest import approx

from support import spec_of, write, write_json


def _run(cli, spec, text, *options, encoding="utf-8", delimiter=","):
    run = cli("batch", spec, write(text, "t.csv", encoding), *options)
    run.rows = list(
        csv.DictReader(io.StringIO(run.out.removeprefix("\ufeff")), delimiter=delimiter)
    )
    return run


@pytest.mark.parametrize("header", ["R_kohm", "R in kohm", "R/kohm", "R, kohm", "R [kohm] set"])
def test_a_unit_in_any_form_is_converted(cli, power, header):
    assert _run(cli, power, f"V;{header}\n5;1\n", delimiter=";").rows[0]["P"] == "0,025"


def test_a_unit_for_each_row(cli, power):
    rows = _run(cli, power, "V,unit\n5,V\n10000,mV\n5,kg\n5,\n").rows
    assert [row["P"] for row in rows] == ["0.5", "2.0", "", ""]


@pytest.mark.parametrize(
    "text", ["V,lower\n5,1\n", "V,Upper limit\n5,1\n", "id,V,,\na,5,5.1,5.2\n", "V,W\n5,1\n"]
)
def test_a_column_that_looks_meant_is_warned_of(cli, text):
    spec = write_json(spec_of("W", None, {"intermediates": {"W": "2*V"}}, V=(5, 0.1)))
    run = _run(cli, spec, text, "--strict")
    assert (run.status, "warning[unused-column]" in run.err) == (1, True)


def test_any_path_to_an_imported_input_is_a_header(cli):
    write("inputs: {V: {value: 10, components: [{name: cal, u: 1}]}}", "flask.yaml")
    write("imports: {flask: flask.yaml}\nmeasurands: {c: 2*flask.V}", "stock.yaml")
    spec = write("imports: {stock: stock.yaml, f: flask.yaml}\nmeasurands: {y: stock.c + f.V}")
    (row,) = _run(cli, spec, "stock.flask.V,u(stock.flask.V.cal)\n20,2\n").rows
    assert (float(row["y"]), float(row["u(y)"])) == approx((60, 6))
    assert "both set the same" in _run(cli, spec, "stock.flask.V,f.V\n20,2\n").err


def test_a_measurand_may_be_called_error(cli):
    spec = write("measurands: {error: x - 1}\ninputs: {x: {value: 1, u: 0.1}}")
    good, bad = _run(cli, spec, "x\n3\n<1\n").rows
    assert (good["error"], good["error (row)"], bad["error"]) == ("2.0", "", "")
    assert "not a number" in bad["error (row)"]


def test_a_total_far_below_is_left_out_and_named(cli, power):
    volts = [5 + i % 7 / 100 for i in range(20_000)]
    lines = "".join(f"S{i},{v}\n" for i, v in enumerate(volts))
    run = _run(cli, power, f"id,V\n{lines}Итого,{sum(volts):.2f}\n")
    assert (len(run.rows), run.status) == (20_000, 0)
    assert "left out: 20002 (sum)" in run.err


def test_a_last_sample_with_no_value_is_no_remark(cli, power):
    rows = _run(cli, power, "id,V\nS1,5\nS2,6\nS3,7\nBlank,\n").rows
    assert [bool(row["error"]) for row in rows] == [False, False, False, True]


def test_a_rows_slips_are_warned_of(cli):
    spec = write("measurands: {y: m + t}\ninputs: {m: {readings: [1, 2]}, t: {value: 20, u: 1}}")
    text = "m_1,m_2,m_3,t\n1.1,1.2,1.1,20\n1.11,0,1.12,21\n1.1,1.2,1.3,-999\n1,2,3,22\n"
    assert [row["warnings"] for row in _run(cli, spec, text).rows] == [
        "",
        "suspect-value",
        "suspect-value",
        "",
    ]


def test_the_encoding_can_be_stated(cli, power):
    def run(name):
        return _run(cli, power, "id,V\nЯ,5\n", "--encoding", name, encoding="cp866")

    assert (run("cp866").rows[0]["id"], "Read as cp866" in run("cp866").err) == ("Я", True)
    assert "error[bad-encoding]" in run("utf-8").err
    assert "error[bad-encoding]" in run("rot13").err


def test_one_stray_byte_garbles_nothing_else(cli, power):
    table = write("id,V\nMárcia,5\nJoão,5\n", "t.csv")
    table.write_bytes(table.read_bytes() + b"20\xb0,5\n")
    out = cli("batch", power, table).out
    assert [line.split(",")[0] for line in out.splitlines()[1:]] == ["Márcia", "João", "20°"]
