"""Each fast path gives what the plain one does."""

import datetime
import math

import numpy as np
import openpyxl
from pytest import approx

import engine
from engine.tables.safe_text import float_texts
from support import evaluate, spec_of, write_json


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
