"""What the cells around a reading say of it."""

import random

import openpyxl
import pytest
from openpyxl.styles import Font
from pytest import approx

from support import error, errors, evaluate, spec_of, warning_codes, write, write_json

ASKED = ["suspect-value"]


def _spec(file="t.csv", **keys):
    return spec_of("m", m={"readings": {"file": file, "column": "m", **keys}})


@pytest.mark.parametrize(
    ("text", "is_asked"),
    [
        ("id,x,m\na,-,0.12\nb,+,0.15\n", True),
        ("id,Sign,m\na,-,0.12\nb,,0.15\n", True),
        ("id,qual,m\na,,0.7\nb,<,0.5\n", True),
        ("id,m,flag\na,0.7,\nb,0.5,>\n", True),
        ("id,m,note,Qualifier\na,0.7,,\nb,0.5,,U\n", True),
        ("id,m,note\na,0.7,\nb,0.5,< LOQ\n", True),
        ("id,m,note,Detect flag\na,0.7,,Y\nb,0.5,,N\n", True),
        ("id,m,note,Remark code\na,0.7,,\nb,0.5,,<\n", True),
        ("id,Cd,m\na,ND,0.7\nb,0.6,0.5\nc,,0.6\n", False),
        ("id,Analyst,m\na,ND,0.7\nb,ND,0.5\n", False),
        ("id,m,note,Lab_Qualifiers\na,0.7,,J\nb,0.5,,UJ\n", True),
        ("id,m,note,Data Flag\na,0.7,,\nb,0.5,,<0.5\n", True),
        ("id,m,Qualifier\na,0.7,J\nb,0.5,Used\n", False),
        ("id,m,Quality\na,0.7,U\nb,0.5,A\n", False),
        ("id,Qualifier,note,m\na,,,0.7\nb,JU,,0.5\n", True),
        ("id,m,RL,Qualifier\na,0.7,0.5,\nb,0.5,0.5,U\n", True),
        ("id,Cd,Qualifier,m,Qualifier\na,0.1,U,0.7,\nb,0.3,,0.5,\n", False),
        ("id,m,Cd,Qualifier\na,0.7,0.1,U\nb,0.5,0.3,\n", False),
        ("id,m,MDA,Qualifier\na,0.7,0.5,\nb,0.5,0.5,U\n", True),
        ("id,m,Cd,m Qual,Cd Qual\na,0.7,0.1,,\nb,0.5,0.3,U,\n", True),
        ("id,m,Cd,m Qual,Cd Qual\na,0.7,0.1,,\nb,0.5,0.3,,U\n", False),
        ("id,m,Cd_q,Cd\na,0.7,,1.1\nb,0.5,<,0.1\n", False),
        ("id,m,grade\na,0.7,U\nb,0.5,U\n", False),
        ("id,m,Comment\na,10,12\nb,11,95\n", True),
        ("id,x,m\na,+,0.12\nb,+,0.15\n", False),
        ("id,Remark,m\na,-,0.12\nb,-,0.15\n", False),
        ("id,m,flag\na,0.7,-\nb,0.5,+\n", False),
        ("id,m,Comment\na,10,ok\nb,11,2\n", False),
        ("id,m,Comment\na,10.5,1\nb,11.5,2\n", False),
        ("id,m,day\na,10,12\nb,11,13\n", False),
    ],
)
def test_part_of_a_number_in_the_next_cell(cli, text, is_asked):
    write(text, "t.csv")
    assert warning_codes(_spec()) == ASKED * is_asked
    run = cli("batch", write_json(spec_of("m", m=(1, 0.1))), "t.csv")
    assert ("suspect-value" in run.err) == is_asked


def test_ordinary_neighbours_raise_no_question():
    chance = random.Random(3)
    kinds = (["-"], ["", "ok"], ["A", "B"], ["-", "rerun"], ["1", "2", "3"], ["pass"], ["+"])
    for _ in range(60):
        left, right = (chance.choice(chance.choice(kinds)) for _ in "lr")
        rows = [f"S{i},{left},{chance.gauss(10, 0.1):.2f},{right}" for i in range(6)]
        write("\n".join(["id,Status,m,Comment", *rows]), "t.csv")
        assert warning_codes(_spec()) == []


@pytest.mark.parametrize(
    ("last", "codes"),
    [
        ("3,,,0", ASKED),
        ("3,5.1,5.1,0\n4,5.1,5.1,0", []),
        ("3,,0.01,-0.01", ASKED),
        ("3,-,-,0", ASKED),
        ("3,0,0,0", ASKED),
        ("3,,,0.01", []),
    ],
)
def test_a_row_of_a_template_that_is_not_filled_in(last, codes):
    write(f"n,a,b,m\n1,5.1,5.11,-0.01\n2,5.12,5.1,0.02\n{last}\n", "t.csv")
    assert warning_codes(_spec())[:1] == codes


@pytest.mark.parametrize(
    ("look", "codes"),
    [
        ({"number_format": "0.00;-0.00;;@"}, ASKED),
        ({"font": Font(strike=True)}, ASKED),
        ({"font": Font(strike=False, bold=True), "number_format": "0.00;-0.00"}, []),
    ],
)
def test_a_reading_that_is_not_shown_as_one(look, codes):
    book = openpyxl.Workbook()
    for cell in ("m", 0.02, -0.01, 0.03, 0):
        book.active.append([cell])
    for name, value in look.items():
        setattr(book.active["A5"], name, value)
    book.save("t.xlsx")
    result = evaluate(_spec("t.xlsx"))
    assert (result.measurands["y"].value, [w.code for w in result.warnings]) == (
        approx(0.01),
        codes,
    )


def test_ditto_marks_do_not_join_rows():
    write('id,m,op\na,1.1,AB\nb,1.2,"\nc,1.4,"\nd,1.3,CD\n', "t.csv")
    assert (error(_spec()).code, error(_spec()).line) == ("bad-table", 3)
    write('id,m,op\na,1.1,AB\nb,1.2,"\nc, and\nd"\nd,1.3,"\nx\n"\n', "t.csv")
    assert evaluate(_spec()).tables[0].count == 3


@pytest.mark.parametrize(
    ("day", "codes"),
    [
        ("02.03.2026", ASKED),
        ("2026-3-2", ASKED),
        ("2 Mar 2026", ASKED),
        ("20260302", ASKED),
        ("15:00", ASKED),
        ("2-Mar", ASKED),
        ("2026-02-03", []),
    ],
)
def test_the_day_of_where_in_another_style(day, codes):
    write(f"d,m\n2026-03-02,1.1\n2026-03-02 14:00,1.2\n{day},1.3\n", "t.csv")
    assert warning_codes(_spec(where={"d": "2026-03-02"})) == codes


@pytest.mark.parametrize(
    ("x", "codes"),
    [
        ("20260130 20260131 20260201 20260202", ASKED),
        ("10.2025 11.2025 12.2025 01.2026", ASKED),
        ("20260130e0 20260131e0 20260201e0 20260202e0", []),
        ("10.2025 11.2031 12.1987 13.2040", []),
    ],
)
def test_dates_that_look_like_numbers(x, codes):
    rows = (f"{own},{y}" for own, y in zip(x.split(), (1, 1.12, 1.19, 1.33), strict=True))
    write("\n".join(["t,y", *rows]), "t.csv")
    curve = {key: {"file": "t.csv", "column": name} for key, name in ("xt", "yy")}
    found = warning_codes({"calibrations": {"c": curve}})
    assert [code for code in found if code == "suspect-value"] == codes


@pytest.mark.parametrize(
    ("last", "count"),
    [(",10.014\n,0.003", 4), ("MW,10.014\nSA,0.003", 4), (",10.014\n,10.013", 6), ("5,10.014", 5)],
)
def test_a_mean_that_could_be_a_reading_is_borne_out_by_the_s_under_it(last, count):
    write(f"No,m\n1,10.012\n2,10.015\n3,10.011\n4,10.018\n{last}\n", "t.csv")
    assert evaluate(_spec()).tables[0].count == count


def test_a_label_that_is_written_once_raises_no_question():
    write("sample,m\nA,1.1\n,1.2\n,1.4\n", "t.csv")
    assert warning_codes(_spec()) == []


def test_replicates_that_are_headed_by_their_numbers():
    write("Run,1,2,3\na,2.1,2.2,2.4\nb,2.0,2.25,2.3\n", "t.csv")
    assert warning_codes(_spec(column="C")) == ASKED


def test_a_share_as_a_label_and_a_header_of_a_joined_file():
    write("\ufefflevel,m\n50 %,1.1\n100 %,2.1\n\ufefflevel,m\n100%,2.3\n", "t.csv")
    assert evaluate(_spec(where={"level": "100%"})).measurands["y"].value == approx(2.2)


@pytest.mark.parametrize("mark", ['""""', "〃", "-//-", "do.", "dto.", "idem"])
def test_a_ditto_mark_goes_with_the_label_above(mark):
    write(f"S,m\nA,10.1\n{mark},10.3\nA,10.5\nB,20.1\n{mark},20.2\n", "t.csv")
    assert evaluate(_spec(where={"S": "A"})).measurands["y"].value == approx(10.3)


def test_a_stray_quote_does_not_swallow_rows():
    write('id,m,note\nA,1.1,"cracked\nB,1.2,ok\nC,1.3,pipe 3"\nD,1.4,ok\n', "t.csv")
    assert error(_spec()).line == 2
    write('id,m,note\nA,1.1,"Lab\n12, Main St, Town"\nD,1.4,ok\n', "t.csv")
    assert evaluate(_spec()).tables[0].count == 2


def test_a_mean_and_its_s_with_no_label_at_all():
    write("m\n10.1\n10.3\n10.2\n10.6\n10.4\n10.3\n0.2\n", "t.csv")
    result = evaluate(_spec())
    assert (result.measurands["y"].value, result.warnings[0].code) == (approx(10.32), *ASKED)


@pytest.mark.parametrize(
    ("last", "codes"),
    [("4,,-4", ASKED), ("0,0,0", []), ("0,0,0\n0,0,0", ASKED), ("4,4.01,0.01", [])],
)
def test_a_point_of_a_template_that_is_not_filled_in(last, codes):
    write(f"ref,shown,m\n1,1.01,0.01\n2,2.02,0.02\n{last}\n", "t.csv")
    spec = spec_of("m + ref", None, {"points": {"file": "t.csv"}}, m={"u": 0.1}, ref={"u": 0.1})
    assert warning_codes(spec) == codes


@pytest.mark.parametrize(
    ("label", "other", "codes"),
    [
        ("QC 1", "QC1", ASKED), ("100 g", "100g", ASKED), ("CRM A", "CRM-A", ASKED),
        ("MW-1", "MW-01", ASKED), ("QC 1", "QC 11", []), ("A - in", "A – in", ASKED),
        ("20", "-20", []),
        ("1-12", "11-2", []), ("Bath 20", "Bath -20", []),
    ],
)  # fmt: skip
def test_labels_that_differ_by_a_space_or_a_hyphen(label, other, codes):
    write(f"S,m\n{label},1.1\n{other},1.3\n{label},1.2\n", "t.csv")
    series = f"{{file: t.csv, column: m, where: {{S: {label}}}}}"
    spec = write(f"measurands: {{y: m}}\ninputs: {{m: {{readings: {series}}}}}")
    assert warning_codes(spec) == codes


def test_another_spelling_is_not_taken_in_silence():
    write("S,m\nT-20,1.1\nT-20,1.3\nT+20,1.2\n", "t.csv")
    assert warning_codes(_spec(where={"S": "T20"})) == ASKED


@pytest.mark.parametrize(
    ("readings", "codes"),
    [("0.213 -0.142 0.117 0 0", ASKED), ("0.213 -0.142 0.117 0", []), ("0.01 -0.02 0.01 0 0", [])],
)
def test_last_zeros(readings, codes):
    write("\n".join(["m", *readings.split()]), "t.csv")
    assert warning_codes(_spec()) == codes


def test_the_fix_for_a_duration_says_that_it_is_stored_in_days():
    book = openpyxl.Workbook()
    for cell in ("m", 10.12 / 86400, 10.31 / 86400):
        book.active.append([cell])
        book.active.cell(book.active.max_row, 1).number_format = "mm:ss.00"
    book.save("t.xlsx")
    assert all("times 86400" in problem.fix for problem in errors(_spec("t.xlsx")))
