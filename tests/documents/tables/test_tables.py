"""Tables as spreadsheets and instruments save them."""

import zipfile

import openpyxl
import pytest
from pytest import approx

from engine.support import limits
from support import error, errors, evaluate, spec_of, write


def _spec(file="t.csv", unit="g", **series):
    return spec_of("x", x={"readings": {"file": file, **series}, "unit": unit})


def _workbook(*rows, format="General"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
        book.active.cell(book.active.max_row, len(row) or 1).number_format = format
    book.save("t.xlsx")


def _mean_and_dof(spec):
    result = evaluate(spec).measurands["y"]
    return result.value, result.dof


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("n,média\n1,10.5\n2,11.25\n3,12.75\n", "utf-8"),
        ("n,média\r\n1,10.5\r\n2,11.25\r\n3,12.75", "utf-8-sig"),
        ("n\tmédia\r\n1\t10,5\r\n2\t11,25\r\n3\t12,75\r\n", "utf-16"),
        ("n;média\n1;10,500\n2;11,250\n3;12,750\n;\n;\n", "cp1252"),
        ('n,média\n1,"10,5"\n2,"11,25"\n3,"12,75"\n', "utf-8"),
        ("Balance 3, room 12\n\nN; MÉDIA \n1;10,5\n\n2;11,25\n3;12,75\n", "utf-8"),
        ("sep=;\nn;média\n1;10,5\n2;11,25\n3;12,75\n", "utf-8"),
        ("n,média [mg]\n1,10500\n2,11250\n3,12750\n", "utf-8"),
        ("média\n10,5\n11,25\n12,75\n", "utf-8"),
    ],
)
def test_a_variant_gives_the_clean_result(text, encoding):
    write(text, "t.csv", encoding)
    assert _mean_and_dof(_spec(column="média")) == approx((11.5, 2))


@pytest.mark.parametrize("text", ["10.5\n11.25\n12.75\n", "mass\n10,5\n11,25\n12,75\n"])
def test_a_single_column_needs_no_name(text):
    write(text, "t.csv")
    assert _mean_and_dof(_spec()) == approx((11.5, 2))


@pytest.mark.parametrize("cell", ["<0.5", "#DIV/0!", "n.d.", "nan", "", "5 %"])
def test_a_cell_that_is_no_number_is_named(cell):
    write(f"n,m\n1,10.5\n2,{cell}\n3,12.75\n", "t.csv")
    problem = error(_spec(column="m"))
    assert (problem.code, problem.file, problem.line) == ("bad-cell", "t.csv", 3)
    assert "B3" in problem.message


@pytest.mark.parametrize(
    ("text", "series", "code"),
    [
        ("<0.5\n1.5\n2.5\n", {}, "bad-cell"),
        ("n,m\n1,10,5\n2,11,25\n", {"column": "m"}, "bad-table"),
        ("n;m\n1;1.234\n2;1.250\n", {"column": "m"}, "ambiguous-number"),
        ("m,m\n1,2\n3,4\n", {"column": "m"}, "bad-table"),
        ("n,U_y\n1,2\n3,4\n", {"column": "u_y"}, "bad-table"),
        ("n,m\n1,2.5\n3,4.5\n", {}, "bad-table"),
        ("n,m,\n1,10,5\n2,11,25\n", {"column": "m"}, "bad-table"),
        ("n,m,note\n1,10,5\n2,11,25\n", {"column": "m", "decimal": "comma"}, "bad-table"),
        ("n m\n1 100.2\n2 102.1\n3 101.4\n", {}, "bad-table"),
        ("m [mgg]\n1\n2\n", {}, "unknown-unit"),
        ("l0.02\n10.1\n10.2\n", {}, "bad-cell"),
        ("", {}, "bad-table"),
    ],
)
def test_what_is_ambiguous_is_refused(text, series, code):
    write(text, "t.csv")
    assert {problem.code for problem in errors(_spec(**series))} == {code}


def test_the_decimal_mark_can_be_stated():
    write("n;m\n1;1.234\n2;1.250\n", "t.csv")
    assert _mean_and_dof(_spec(column="m", decimal="comma"))[0] == 1242


def test_a_workbook():
    _workbook(["Weighings"], [], ["n", " Mass "], [1, 10.5], [2, "11,25"], [], [3, 12.75])
    assert _mean_and_dof(_spec("t.xlsx", column="mass")) == approx((11.5, 2))


def test_a_cover_sheet_is_passed_over_but_not_one_with_numbers():
    _workbook(["m"], [1.5], [2.5])
    book = openpyxl.load_workbook("t.xlsx")
    book.create_sheet("Read me", 0).append(["Weighings of 3 March"])
    book.save("t.xlsx")
    assert _mean_and_dof(_spec("t.xlsx")) == (2, 1)
    book["Read me"].append(["7,5"])
    book.save("t.xlsx")
    assert "several sheets" in error(_spec("t.xlsx")).message
    assert _mean_and_dof(_spec("t.xlsx", sheet="sheet")) == (2, 1)


def test_a_formula_with_no_stored_value():
    _workbook(["m"], [1.5], ["=A2*2"], [2.5])
    problem = error(_spec("t.xlsx"))
    assert "A3" in problem.message
    assert "no stored value" in problem.message


def test_a_cell_shown_as_a_percentage():
    _workbook(["w"], [0.05], [0.07], format="0%")
    assert _mean_and_dof(_spec("t.xlsx", "%"))[0] == approx(6)


def test_a_workbook_that_unpacks_to_too_much(monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", limits.MIB)
    _workbook(["m"], [1.5], [2.5])
    with zipfile.ZipFile("t.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2 * limits.MIB)
    assert error(_spec("t.xlsx")).code == "too-large"


def test_a_damaged_workbook():
    write("PK\x03\x04 and no more", "t.xlsx")
    assert error(_spec("t.xlsx")).code == "bad-table"


def _warnings(text, unit="g", **series):
    write(text, "t.csv")
    return [problem.code for problem in evaluate(_spec(unit=unit, **series)).warnings]


@pytest.mark.parametrize(
    ("header", "unit", "value"),
    [
        ("m (mg)", "g", 0.015),
        ("m / mg", "g", 0.015),
        ("m (mg) net", "g", 0.015),
        ("m %", "g/kg", 150),
        ("m (dry)", "g", 15),
    ],
)
def test_a_unit_in_a_header_is_converted(header, unit, value):
    assert _warnings(f"{header}\n10\n20\n", unit, column="m") == []
    assert _mean_and_dof(_spec(unit=unit))[0] == approx(value)


@pytest.mark.parametrize(("header", "unit"), [("m (ppb)", "mg/L"), ("m [mg]", "1")])
def test_or_else_it_is_warned_of(header, unit):
    assert _warnings(f"{header}\n10\n20\n", unit) == ["header-unit"]


def test_a_curves_unit_may_come_from_its_header():
    write("c [ug/L],A [mV]\n1000,10.1\n2000,19.9\n3000,30\n", "t.csv")
    write("A [V]\n0.02\n", "sample.csv")
    curve = {"x": {"file": "t.csv", "column": "c"}, "y": {"file": "t.csv", "column": "A"}}
    x = {"calibration": "c", "responses": {"file": "sample.csv"}, "unit": "mg/L"}
    assert _mean_and_dof(spec_of("x", None, {"calibrations": {"c": curve}}, x=x))[0] == approx(2)


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("op,m\nDP,10.1\nAB,10.2\nDP,10.3\n", []),
        ("id,m\nLOT|A,10.1\nLOT|B,10.2\n", []),
        ("n,m\n1,10.1\n2,10.3\n\n,20.4\n", ["suspect-value"]),
        ("m\n1.002\n998\n1.001\n", ["suspect-value"]),
        ("n,t,m,h\n1,20,10.1,50\n2,10.2,50\n3,20,10.3,50\n", ["skipped-cells"]),
    ],
)
def test_doubtful_rows(text, codes):
    assert _warnings(text, column="m") == codes
