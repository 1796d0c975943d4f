"""Each fast path gives what the plain one does."""

import csv
import datetime
import io
import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

import engine
from engine.documents.tables.opening import open_table
from engine.support.safe_text import float_texts
from support import ENGINE, evaluate, spec_of, write, write_json


def test_floats_read_back_the_same():
    rng = np.random.default_rng(1)
    numbers = np.r_[rng.normal(size=2000) * 10.0 ** rng.integers(-300, 300, 2000), 0, math.inf]
    assert list(map(float, float_texts(numbers))) == numbers.tolist()
    assert float_texts(np.array([math.nan, 1.0])) == ["", "1.0"]


def test_a_sheet_that_turns_unusual_loses_no_row(cli):
    book, day = openpyxl.Workbook(), datetime.datetime(2026, 1, 2, 3, 4)
    notes = [None, "a", 0.05, day, "<b> & =1", True]
    book.active.append(["note", "x"])
    for x, note in enumerate(notes, 1):
        book.active.append([note, x])
    book.active["A4"].number_format = "0%"
    book.save("t.xlsx")
    assert (
        cli("batch", write_json(spec_of("x^2", x=(1, 0.01))), "t.xlsx", "-o", "o.xlsx").status == 0
    )
    _, *rows = openpyxl.load_workbook("o.xlsx").active.values
    assert [row[:3] for row in rows] == [(note, x, x * x) for x, note in enumerate(notes, 1)]


def test_an_interpolated_guard_band_decides_as_a_solved_one():
    rule = {"lower": 8, "upper": 12, "rule": "guarded-acceptance", "consumer_risk": 0.002}
    spec = spec_of("x", x=(10, 0.2))
    spec["measurands"]["y"]["conformity"] = rule | {"process": {"mean": 10, "sd": 1}}
    u = np.linspace(0.01, 0.4, 400)  # the smallest need no band
    limits = [
        evaluate(spec, set={"u(x)": own}).measurands["y"].conformity.acceptance[1]
        for own in u[::57]
    ]
    assert limits[0] == approx(12)
    for side, decision in ((-1e-8, "pass"), (1e-8, "fail")):
        x = np.full(400, 10.0)
        x[::57] = np.add(limits, side)
        found = engine.evaluate_batch(spec, {"x": x, "u(x)": u}).measurands["y"].decision
        assert set(found[::57]) == {decision}


def test_a_long_table_gives_the_same_on_one_core_and_on_two():
    rows = [f"s{i};{1 + i / 1000:.3f}".replace(".", ",") for i in range(40_000)]
    rows[30_000], rows[35_000], rows[39_000] = "bad;x", '"two\nlines";,5', "near zero;0,001"
    rows[20_000:20_000] = ["", " ; "]
    write("sample;x\n" + "\n".join(rows), "t.csv")
    command = [*ENGINE, "batch", write_json(spec_of("x^2", x=(1, 0.01))), "t.csv", "--jobs"]
    one, two = (subprocess.run([*command, n], capture_output=True, text=True) for n in "12")
    assert (one.stdout, one.stderr) == (two.stdout, two.stderr)
    assert "t.csv:30004" in two.stderr
    assert "nonlinear" in two.stderr
    _, *found = csv.reader(io.StringIO(two.stdout), delimiter=";")
    assert len(found) == 40_000
    del found[30_000]
    x, y = (np.array([float(row[i].replace(",", ".")) for row in found]) for i in (1, 2))
    assert y == approx(x**2)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux uses a second process")
def test_the_work_of_a_second_process_that_dies_is_done_again():
    code = """
        import os
        from engine.support.second_core import worked
        own = os.getpid()
        def work(x):
            if os.getpid() != own and x == 4:
                os._exit(1)
            return x * x, os.getpid() == own
        print([done for _, done in worked(range(6), int, work, True)])
    """
    found = subprocess.run([sys.executable, write(code, "a.py")], capture_output=True, text=True)
    assert found.stdout.strip() == str([(x * x, x not in (2, 3)) for x in range(6)])


def test_a_sheet_of_several_blocks_is_read_as_openpyxl_reads_it():
    book = openpyxl.Workbook(write_only=True)
    sheet, rows = book.create_sheet(), [[f"{'s' * 300}{i}", i / 8, -i] for i in range(9000)]
    rows[8000][1] = ""
    for row in rows:
        sheet.append([None if cell == "" else cell for cell in row])
    book.save("t.xlsx")
    with open_table(Path("t.xlsx")) as table:
        assert [row for run in table.runs for row in run] == list(enumerate(rows, 1))


def test_many_specs_are_validated_in_their_order():
    for i in range(12):
        write(f"measurands: {{y: x{i}}}", f"specs/{i:02}.yaml")
    command = [*ENGINE, "validate", "specs", "--format", "json"]
    found = json.loads(subprocess.run(command, capture_output=True).stdout)["problems"]
    assert [problem["file"] for problem in found] == [f"specs/{i:02}.yaml" for i in range(12)]


@pytest.mark.parametrize("seed", range(6))
def test_plain_lines_give_what_a_table_with_a_quote_does(cli, seed):
    """A quote in the header sends every row through the reader of the csv module."""
    rng = np.random.default_rng(seed)
    count, note = ((30_000, ""), (700, "n" * 7000))[seed % 2]  # long runs, and very short ones
    rows = [f"s{i},{1 + i / 1000:.3f},{note}" for i in range(count)]
    for odd in ("=1+1,2,", "short,3", "long,4,,5", "word,x,", "-a,5,b", "unit,5 %,"):
        rows[rng.integers(count // 4, count - 30)] = odd
    rows += [f"Count,{count - 1},"] * (seed > 1)
    spec, found = write_json(spec_of("x^2", x=(1, 0.01))), []
    for header in ("sample,x,note", '"sample",x,note'):
        write("\n".join([header, *rows]), "t.csv")
        found.append(cli("batch", spec, "t.csv"))
    assert (found[0].out, found[0].err) == (found[1].out, found[1].err)
    assert found[0].out.count("\n") == count + 1
    assert "\n'=1+1,2,,4.0," in found[0].out


def test_no_point_is_lost_from_a_file_of_very_long_rows():
    write("x,note\n" + "".join(f"{i + 1},{'n' * 9000}\n" for i in range(400)), "t.csv")
    result = evaluate(spec_of("x", None, {"points": {"file": "t.csv"}}, x=(1, 0.01)))
    assert [point.measurands["y"].value for point in result.points] == list(range(1, 401))
