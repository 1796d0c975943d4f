"""A number is converted once, from the unit that its user sees."""

import json

import pytest
from pytest import approx

import engine
from support import error, evaluate, spec_of, warning_codes, write, write_json


@pytest.fixture(params=["series", "batch"])
def read(request, cli):
    """The mean of the column m, and the codes of the problems."""

    def run(text, unit="g", encoding="utf-8"):
        write(text, "t.csv", encoding)
        stated = {"unit": unit} if unit else {}
        if request.param == "batch":
            spec = write_json(spec_of("m", m={"value": 0.5, "u": 0.01} | stated))
            found = cli("batch", spec, "t.csv", "--format", "jsonl")
            values = [json.loads(line)["y"] for line in found.out.splitlines()]
            codes = {part.partition("]")[0] for part in found.err.split("warning[")[1:]}
            return None if found.status else sum(values) / len(values), codes
        try:
            series = {"readings": {"file": "t.csv", "column": "m"}} | stated
            result = evaluate(spec_of("m", m=series))
        except engine.SpecError:
            return None, set()
        return result.measurands["y"].value, {problem.code for problem in result.warnings}

    return run


@pytest.mark.parametrize(
    ("text", "unit", "mean", "is_asked"),
    [
        ("m,unit\n400,mg\n600 mg,mg\n", "g", 0.5, False),
        ("m [mg]\n400\n0.6 g\n", "g", 0.5, False),
        ("m,Einheit\n0.4,g\n600,mg\n", "g", 0.5, False),
        ("m,unit\n0.4,g\n600 mg,g\n", "g", 0.5, True),
        ("m [g],unit\n0.4,g\n0.6,mg\n", "g", 0.5, True),
        ("m\n400 mg\n600\n", "g", 300.2, True),
        ("m [mg/kg]\n2\n4\n", "1", 3e-6, False),
        ("m [%]\n2\n4 %\n", "1", 0.03, False),
        ("m\n2 %\n4 %\n", "g/kg", 30, False),
        ("m\n2.0×10⁻¹ g\n800 mg\n", "g", 0.5, False),
        ("id;m\na;1.200,0 mg\nb;800,0 mg\n", "g", 1, False),
        ("nominal,m\n100 g,100.1\n100 g,100.3\n", "g", 100.2, False),
        ("m,range\n9.1,10 V\n9.3,10 V\n", "V", 9.2, False),
        ("Operator,kg\nn,m\n1,1.5\n2,1.7\n", "g", 1600, True),
        ("m,unit\n1.5,mg\n1.7,g\n", None, 1.6, True),
        ("m,unit\n1.5,mg\n1.7,mg\n", None, 1.6, False),
        ("m,Operator\n1.5,MW\n1.7,MW\n", "kW", 1600, True),
        ("m,RL,Units\n1.5,1,UG/L\n1.7,1,UG/L\n", "mg/L", 1.6, True),
        ("m,\n1.5,mV DC\n1.7,mV DC\n", "V", 1.6, True),
        ("m,note\n1.5,ok\n1.7,dry\n", "g", 1.6, False),
        ("Unit: kg\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, True),
        ("Unit: g\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, False),
        ("Unit,kg\nn,m\n1,1.5\n2,1.7\n", "g", 1600, False),
        ("m,unit\n1.5,mg\n1.7,g\n", "1", 1.6, True),
        ("m [ ]\n1.5\n1.7\n", None, 1.6, False),
        ("m,t,m_unit,t_unit\n1.5,1,mg,g\n1.7,1,mg,g\n", "g", 0.0016, False),
        ("m,t,t_unit\n1.5,1,mg\n1.7,1,mg\n", "g", 1.6, False),
        ("m,SD,Conc. Units\n1.5,1,mg\n1.7,1,mg\n", "g", 1.6, True),
        ("m,stable,\n1.5,S,mg\n1.7,S,mg\n", "g", 1.6, True),
        ("# Weighing unit: MG\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, True),
        ("All weights in mg, unless stated.\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, True),
        ("m,who,m_unit\n1.5,AB,ppb\n1.7,AB,ppb\n", "mg/L", 1.6, True),
        ("Weighed in room 3, as usual\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, False),
        ("m,Result Units\n1.5,ppb\n1.7,ppb\n", "mg/L", 1.6, True),
        ("All results in ppb\n\nn,m\n1,1.5\n2,1.7\n", "mg/L", 1.6, True),
        ("All values in inches\n\nn,m\n1,1.5\n2,1.7\n", "mm", 1.6, True),
        ("m,,,,\n1.5,,Mean,1600,mg\n1.7,,,,\n", "g", 1.6, False),
        ("m,RL,Result Units\n1.5,1,PPB\n1.7,1,PPB\n", "mg/L", 1.6, True),
        ("Dimensions (Inches)\n\nn,m\n1,1.5\n2,1.7\n", "mm", 1.6, True),
        ("Limits in ppb, results in mg/L\n\nn,m\n1,1.5\n2,1.7\n", "mg/L", 1.6, False),
        ("Units [mg]\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, True),
        ("Weight: mg\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, True),
        ("Tare [mg],120.1\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, False),
        ("Tare (mg): 120.1\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, False),
        ("Weight: mg,4 decimals\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, True),
        ("Stock (mg/L),1000\n\nn,m\n1,1.5\n2,1.7\n", "ug/L", 1.6, False),
        ("Units (mg),,2026\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, True),
        ("Mass/mg\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, True),
        ("Capacity: 5 kg\nOperator: KG\nLot [A12]\n\nn,m\n1,1.5\n2,1.7\n", "g", 1.6, False),
        ("m（mg）\n400\n600\n", "g", 0.5, False),
    ],
)
def test_units(read, text, unit, mean, is_asked):
    value, codes = read(text, unit)
    assert (value, "header-unit" in codes) == (approx(mean), is_asked)


@pytest.mark.parametrize("unit", ["g", "1"])
@pytest.mark.parametrize("cell", ["12-", "12 -", "12 1", "12/10", "1.2(10) g", "1 h 10 min"])
def test_what_only_starts_with_a_number_is_refused(read, cell, unit):
    assert read(f"id,m\na,11\nb,{cell}\nc,13\n", unit)[0] is None


def test_a_last_minus_is_refused_in_a_spec_too():
    assert error(spec_of("x", x=(1, 0.1)), set={"x": "12-"}).code == "not-a-number"


@pytest.mark.parametrize("encoding", ["shift_jis", "gb18030", "cp437", "cp1253", "euc_kr", "big5"])
@pytest.mark.parametrize("top", ["m (μg)", "m/μg", "m_μg", "m [μg]"])
def test_a_garbled_unit_is_never_passed_over(read, top, encoding):
    top = top.replace("μ", "µ") if encoding == "cp437" else top
    value, codes = read(f"{top}\n10100\n10300\n", encoding=encoding)
    assert value is None or value == approx(0.0102) or "header-unit" in codes


@pytest.mark.parametrize(
    ("remark", "is_asked"),
    [
        *(
            (text, True)
            for text in ("mgg", "mgs", "Milligramm", "mg dry", "long tons", "x1000", "?g")
        ),
        *((text, False) for text in ("dry", "net", "líquido", "balance 2", "Ana", "n=3", "gross")),
    ],
)
def test_a_remark_is_told_from_a_unit_that_cannot_be_read(remark, is_asked):
    write(f"m ({remark})\n10.1\n10.3\n", "t.csv")
    spec = spec_of("m", m={"readings": {"file": "t.csv"}, "unit": "g"})
    assert warning_codes(spec) == ["header-unit"] * is_asked


def test_a_fraction_on_an_input_with_no_unit(cli):
    write("x [mg/kg]\n2\n4\n", "t.csv")
    x = {"readings": {"file": "t.csv"}}
    assert warning_codes(spec_of("x", x=x)) == []
    assert warning_codes(spec_of("x*m", "mg", x=x, m=(100, 1, "g"))) == ["header-unit"]
    for usual, status in ((3, 1), (3e-6, 0)):
        spec = write_json(spec_of("x", x=(usual, usual / 100)))
        assert cli("batch", spec, "t.csv", "--strict").status == status


@pytest.mark.parametrize(
    ("row", "status"), [("100 mg,2", 1), ("100 mg,2 mg", 0), ("0.1 g,0.002", 0), ("0.1,2 mg", 0)]
)
def test_an_uncertainty_beside_a_cell_in_another_unit(cli, row, status):
    table, spec = write(f"m,u(m)\n{row}\n", "t.csv"), write_json(spec_of("m", m=(1, 1, "g")))
    assert cli("batch", spec, table, "--strict").status == status


def test_readings_share_a_column_of_units(cli):
    spec = write_json(spec_of("m", m={"readings": [1, 2], "unit": "g"}))
    run = cli(
        "batch",
        spec,
        write("m_1,m_2,m_3,\n10,11,15,mg\n", "t.csv"),
        "--format",
        "jsonl",
        "--strict",
    )
    assert (run.status, json.loads(run.out)["y"]) == (0, approx(0.012))


@pytest.mark.parametrize(
    ("text", "unit"), [("m,u(m),\n10,0.2,mg\n", "g"), ("m,u(m)\n10 %,0.2 %\n", "1")]
)
def test_a_value_and_its_u_that_may_share_a_unit(cli, text, unit):
    run = cli("batch", write_json(spec_of("m", m=(0.1, 0.01, unit))), write(text, "t.csv"))
    assert "warning[header-unit]" in run.err


@pytest.mark.parametrize(("second", "codes"), [("b", ["header-unit"]), ("b [mg]", [])])
def test_one_of_two_columns_lacks_its_unit(second, codes):
    write(f"a [mg],{second}\n10.1,10.3\n10.5,10.4\n", "t.csv")
    m = {"value": 1, "duplicates": {"file": "t.csv", "columns": ["a", "b"]}, "unit": "g"}
    assert warning_codes(spec_of("m", m=m)) == codes


def test_the_u_of_a_bias_lacks_its_unit():
    write("found [ug/L],assigned [ug/L],u\n10200,10000,100\n5100,5000,50\n", "t.csv")
    columns = {"found": "found", "assigned": "assigned", "u_assigned": "u"}
    bias = {key: {"file": "t.csv", "column": name} for key, name in columns.items()}
    m = {"value": 10, "unit": "mg/L", "bias": {"from": "proficiency-tests", **bias}}
    assert "header-unit" in warning_codes(spec_of("m", m=m))


@pytest.mark.parametrize(("factor", "is_asked"), [(1000, True), (1.2, True), (1.02, False)])
def test_two_parties_whose_units_may_differ(factor, is_asked):
    volumes = [100, 110, 120, 105, 115]
    consumer = [factor * volume + i / 10 for i, volume in enumerate(volumes)]
    history = {"producer": volumes, "consumer": consumer, "method": "tolerance-interval"}
    assert ("suspect-value" in warning_codes({"comparisons": {"q": history}})) == is_asked


def test_the_column_of_a_difference_is_no_decivolt():
    write("n,dV\n1,1.5\n2,1.7\n", "t.csv")
    result = evaluate(spec_of("q", q={"readings": {"file": "t.csv", "column": "dV"}, "unit": "mV"}))
    assert (result.measurands["y"].value, result.warnings[0].code) == (approx(1.6), "header-unit")


def test_a_range_takes_the_unit_of_its_own_block():
    write("n,m [mg]\n1,1000\n2,1200\n\nn,m [g]\n1,1.1\n2,1.3\n", "t.csv")
    m = {"readings": {"file": "t.csv", "range": "B6:B7"}, "unit": "g"}
    assert evaluate(spec_of("m", m=m)).measurands["y"].value == approx(1.2)


def test_a_share_beside_a_column_of_units(cli):
    write("m,unit,u(m),unit\n500,mg,10,mg\n500 mg,mg,4 %,mg\n500,mg,0.03 g,g\n", "t.csv")
    out = cli("batch", write_json(spec_of("m", m=(1, 1, "g"))), "t.csv", "--format", "jsonl").out
    rows = [json.loads(line) for line in out.splitlines()]
    assert [row["y"] for row in rows] == approx([0.5] * 3)
    assert [row["u(y)"] for row in rows] == approx([0.01, 0.02, 0.03])


@pytest.mark.parametrize(
    "cells", ["-1.2 9.9E+37 -1.1", "0.1 -9.9E+37 -0.1", "9.91E+37 9.91E+37", "-1.2 9e9 -1.1"]
)
def test_an_overload_code_is_asked_about(cells):
    write("\n".join(["m", *cells.split()]), "t.csv")
    assert "suspect-value" in warning_codes(spec_of("m", m={"readings": {"file": "t.csv"}}))


def test_an_overload_code_in_a_batch_or_a_curve():
    found = engine.evaluate_batch(spec_of("x", x=(1, "1 %")), {"x": [-1.2, 9.9e37, 2e30]})
    assert [("suspect-value" in codes) for codes in found.warnings] == [False, True, False]
    curve = {"x": [1, 2, 3, 4], "y": [-1, -2, -3, 9.9e37]}
    assert "suspect-value" in warning_codes({"calibrations": {"c": curve}})


@pytest.mark.parametrize(
    ("header", "unit", "is_asked"),
    [
        ("Pb ppb", "mg/L", True),
        ("NO3 µg N L-1", "mg/L", True),
        ("NO3_ugN_L", "mg/L", True),
        ("NO3_ug_N_L", "mg/L", True),
        ("Pb µg dm-3", "mg/L", True),
        ("Pb mg dm-3", "mg/L", False),
        ("NO3_mg_N_L", "mg/L", False),
        ("Pb µg L-1", "mg/L", True),
        ("Pb_ug_per_L", "mg/L", True),
        ("NO3 ug N/L", "mg/L", True),
        ("Pb_mg_L", "mg/L", False),
        ("ug/L Pb", "mg/L", True),
        ("Pb ppt", "mg/L", True),
        ("mg/L Pb", "mg/L", False),
        ("Pb PPM", "ppb", True),
        ("Pb PPM", "ppm", False),
        ("Pb dry", "mg/L", False),
    ],
)
def test_a_concentration_among_the_words_of_a_header(header, unit, is_asked):
    write(f"n,{header}\n1,1.5\n2,1.7\n", "t.csv")
    spec = spec_of("m", m={"readings": {"file": "t.csv", "column": header}, "unit": unit})
    assert ("header-unit" in warning_codes(spec)) == is_asked
