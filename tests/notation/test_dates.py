"""Dates and times of day, in a table and in a spec."""

import datetime

import numpy as np
import openpyxl
import pytest
from pytest import approx

from support import error, evaluate, spec_of, warning_codes, write

Y = [1.0, 1.9, 3.2]


def _curve(x, at):
    curve = {"x": x, "y": Y}
    return spec_of("r", None, {"calibrations": {"c": curve}}, r={"calibration": "c", "at": at})


def _in_file(texts):
    write("\n".join(["n;t", *(f"{i};{text}" for i, text in enumerate(texts))]), "t.csv")
    return {"file": "t.csv", "column": "t"}


@pytest.mark.parametrize("place", [list, _in_file])
@pytest.mark.parametrize(
    ("x", "at", "hours"),
    [
        (["01.02.2022", "02.02.2022", "21.02.2022"], "2022-02-22", [0, 24, 480, 504]),
        (["2/1/2022", "2/2/2022", "2/21/2022"], "22.02.2022", [0, 24, 480, 504]),
        (["1-Feb-2022", "2 Feb 2022", "2022/02/21"], "2022-02-22", [0, 24, 480, 504]),
        (
            ["2022-02-01 08:00", "2022-02-01T09:30:00", "2022-02-02"],
            "2022-02-02 06:00",
            [8, 9.5, 24, 30],
        ),
        (
            ["2/20/2022 12:30 AM", "2/20/2022 12:30 PM", "2/20/2022 1:00 pm"],
            "2022-02-20 14:00",
            [0.5, 12.5, 13, 14],
        ),
        (["8:00", "09:30", "12:15:00"], "13:00", [8, 9.5, 12.25, 13]),
    ],
)
def test_forms(place, x, at, hours):
    expected = np.polyval(np.polyfit(hours[:3], Y, 1), hours[3])
    assert evaluate(_curve(place(x), at)).measurands["y"].value == approx(expected)


@pytest.mark.parametrize(
    ("x", "at", "said"),
    [
        (["01.02.2022", "02.02.2022", "03.04.2022"], "2022-05-01", "could be 2022-02-01 or"),
        (["01.02.22", "02.02.22", "21.02.22"], "2022-05-01", "could be"),
        (["21.02.2022", "02.22.2022", "23.02.2022"], "2022-05-01", "like those before"),
        (["21.02.2022", "22.02.2022", "30.02.2022"], "2022-05-01", "not a date"),
        (["21.02.2022", "22.02.2022", "23.02.2022"], "01.03.2022", "could be"),
        (["22:00", "23:00", "00:30"], "23:30", "next day"),
        (["08:00", "09:00", "2022-01-01 10:00"], "09:30", "only some"),
        (["08:00", "09:00", "10:00"], "2022-01-01", "times of day"),
    ],
)
def test_what_has_two_readings_or_none_is_refused(x, at, said):
    assert said in error(_curve(_in_file(x), at)).message


def test_text_among_a_workbooks_dates_is_refused():
    book = openpyxl.Workbook()
    for cell in ("t", datetime.datetime(2022, 1, 2), datetime.datetime(2022, 5, 2), "21/02/2022"):
        book.active.append([cell])
    book.save("t.xlsx")
    assert "swapped" in error(_curve({"file": "t.xlsx"}, "2022-03-01")).message


@pytest.mark.parametrize(
    ("date", "is_expired"), [("2026-03-02 14:05", False), ("2026-03-03 00:05", True)]
)
def test_the_date_of_a_measurement_may_have_a_time(date, is_expired):
    meter = {"certificate": {"valid_until": "2026-03-02"}, "components": [{"name": "c", "u": 1}]}
    spec = spec_of(
        "x", None, {"date": date, "instruments": {"i": meter}}, x={"value": 1, "instrument": "i"}
    )
    assert warning_codes(spec) == ["expired-certificate"] * is_expired
    assert evaluate(spec).date == date


@pytest.mark.parametrize("at", ["2022-02-04 14:05 am", "2022-02-04 25:00 pm"])
def test_an_hour_that_its_half_of_the_day_lacks_is_refused(at):
    assert at in error(_curve(["2022-02-01", "2022-02-02", "2022-02-03"], at)).message
