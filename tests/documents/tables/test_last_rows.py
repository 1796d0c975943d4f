"""A row is never lost in doubt: each line of the manual's table, and tables with no summary."""

import json
import random
import statistics
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import engine
from support import error, evaluate, spec_of, write, write_json

ASKED = {"suspect-value"}
NAMES = [
    "Creek",
    "Lake",
    "Rain",
    "River",
    "Well",
    "Pond",
    "Tap",
    "Spring",
    "Sea",
    "Bay",
    "Dam",
    "Max",
]
READINGS = "id,m\nS1,10.12\nS2,10.15\nS3,10.11\nS4,10.15\n"  # mean 10.1325, s 0.0206, sum 40.53


def _series(file="t.csv", **keys):
    """How many rows were read, and the warnings."""
    result = evaluate(spec_of("m", m={"readings": {"file": file, "column": "m", **keys}}))
    return result.tables[0].count, {problem.code for problem in result.warnings}


def _points(file="t.csv", **keys):
    result = evaluate(spec_of("m", None, {"points": {"file": file, **keys}}, m={"u": 0.01}))
    return len(result.points), {problem.code for problem in result.warnings}


def _batch(cli, *options, file="t.csv"):
    run = cli("batch", write_json(spec_of("m", m=(10, 0.01))), file, "--format", "jsonl", *options)
    return [json.loads(line)["y"] for line in run.out.splitlines()], run.err


@pytest.mark.parametrize(
    ("last", "in_series", "in_points"),
    [
        ("Mean,10.13", (4, set()), (4, set())),
        ("Média (n=4),10.13\nDesvio-padrão,0.021\nDPR %,0.2", (4, set()), (4, set())),
        ("Итого,40.53", (4, set()), (4, set())),
        ("平均,10.133", (4, set()), (4, set())),
        ("Total mass,40.53", (4, set()), (4, set())),
        ("Min,10.11\nMax,10.15", (4, set()), (4, set())),
        ("\nOperator: AB", (4, set()), (4, set())),
        ("\nApproved", (4, set()), (4, set())),
        ("Mean value,10.13", (4, set()), (4, set())),
        ("Mean Creek,10.13", (5, ASKED), (5, ASKED)),
        ("\nTemperature,21.5", (5, ASKED), (5, ASKED)),
        ("Nominal,10\nMean,10.133\nSD,0.021", (4, ASKED), (5, ASKED)),
        ("Nominal,10\nTolerance,0.5", (4, ASKED), (6, ASKED)),
        ("Reference value,10.13\nMean,10.13", (4, ASKED), (5, ASKED)),
        ("Humidity,10.14", (5, ASKED), (5, set())),
        ("Min,10.11\nRange,0.04", (4, set()), (4, set())),
        ("Mean,10.13\nRepeat,12.6", (4, ASKED), (5, ASKED)),
        ("Max,10.15\nMax,10.11", (6, set()), (6, set())),
        ("Max,10.11", (5, ASKED), (5, set())),
        ("\nQC,12.6", (5, ASKED), (5, set())),
        ("QC,5.01\nQC,5.03", (6, ASKED), (6, set())),
        ("Repeat,10.14\nQC,5.01", (6, ASKED), (6, set())),
        ("Repeat,10.1412", (5, set()), (5, set())),
        ("Blank,0.35", (5, ASKED), (5, set())),
        ("Max,10.15", (5, ASKED), (5, ASKED)),
        ("Mean,10.19", (5, ASKED), (5, ASKED)),
        ("QC,10.13", (5, ASKED), (5, ASKED)),
        ("\nS5,10.13", (5, ASKED), (5, ASKED)),
        (",10.1325", (4, ASKED), (5, ASKED)),
        ("xyz,40.53\nabc,0.0206", (4, ASKED), (6, ASKED)),
        ("Mean,10.13\nQC,10.17", (4, ASKED), (5, ASKED)),
        ("Mean,10.13\nU95,0.033", (4, set()), (5, ASKED)),
        ("Mean,10.13\nS5,10.14", (6, ASKED), (6, ASKED)),
        ("S5,10.13", (5, set()), (5, set())),
        ("S2,10.13", (5, set()), (5, set())),
        ("QC,10.15", (5, set()), (5, set())),
        ("Std 2,10.16", (5, set()), (5, set())),
    ],
)
def test_the_rule(last, in_series, in_points):
    write(f"{READINGS}{last}\n", "t.csv")
    assert (_series(), _points()) == (in_series, in_points)
    rows = sum(bool(line) for line in f"{READINGS}{last}".splitlines()[1:] if "," in line)
    end = 5 + len(last.splitlines()) if rows > 4 else 5
    assert (_series(range=f"2:{end}")[0], _points(range=f"2:{end}")) == (rows, (rows, set()))


def test_max_is_a_person_if_the_mean_counts_him():
    write("who,m\nAna,10.12\nBo,10.19\nEva,10.02\nMax,10.19\nMean,10.130\n", "t.csv")
    assert _series() == (4, ASKED)


@pytest.mark.parametrize(
    "rows",
    [
        "Ana,10.1 Ben,10.3 Max,10.3 Min,10.1",
        "Baja,10 Alta,30 Media,20",
        "Baja,10 Baja,10 Alta,30 Alta,30 Media,20 Media,20",
        "Left,10 Right,10 Total_load,20",
    ],
)
def test_samples_that_are_called_like_a_statistic_stay(rows):
    write("id,m\n" + rows.replace(" ", "\n"), "t.csv")
    assert _series()[0] == _points()[0] == len(rows.split())


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("id,m,,,\n1,10.1,,mean,10.3\n2,10.5,,min,10.1\n3,10.3,,n,3\n", set()),
        ("stat,value,,id,m\nMean,10.3,,1,10.1\nSD,0.2,,2,10.5\nMax,10.5,,3,10.3\n", set()),
        ("m,,\n10.1,n,3\n10.5,Nominal,10\n10.3,Mean,10.3\n", set()),
        ("m,note\n10.1,\n10.5,\n10.4,nominal\n", set()),
        (",m\n,10.1\n,10.5\nLabel claim,10\n", ASKED),
        ("pos,m\nFront,10.1\nBack,10.2\nEccentricity,0.5\n", ASKED),
        (
            "s,of,m\nR1,Water,10.1\nR2,Water,10.2\nR3,Water,10.6\nMean,,10.3\nSD,,0.26\nRSD,,2.6\n",
            set(),
        ),
        ("run,state,m\n1,OK,10.2\n2,OK,9.6\n3,WARN,9.9\n", set()),
        ("id,m\nStart,10.0\n1,10.1\n2,10.3\n", ASKED),
    ],
)
def test_what_stands_beside_or_above_the_readings(text, codes):
    write(text, "t.csv")
    assert _series() == (3, codes)


def test_a_last_name_after_a_gap_is_asked_about_if_its_figure_is_of_another_size():
    for last, codes in (("Eccentricity,0.5", ASKED), ("Left,10.4", set())):
        write(f"pos,m\nFront,10.1\nBack,10.2\nRight,10.6\n\n{last}\n", "t.csv")
        assert _series() == _points() == (4, codes)


def test_readings_after_a_mean_stay():
    write("m,note\n10.1,\n10.4,\n10.2,\n10.5,\n10.3,mean\n12.6,\n12.7,\n", "t.csv")
    assert _series() == (7, ASKED)


def test_a_label_may_stand_above_its_figure():
    write("m\n10.1\n10.4\n10.2\n10.5\n\nMean\n10.3\nSD\n0.18\n", "t.csv")
    assert _series() == _points() == (4, set())


@pytest.mark.parametrize(("last", "is_asked"), [("1.5,1.51", True), ("1.5,1.56", False)])
def test_a_curve_keeps_a_last_standard_at_the_mean(last, is_asked):
    write(f"x,A\n0,0.01\n1,1.02\n2,1.99\n3,3.02\n{last}\n", "t.csv")
    curve = {"x": {"file": "t.csv", "column": "x"}, "y": {"file": "t.csv", "column": "A"}}
    result = evaluate({"calibrations": {"c": curve}})
    assert ([table.count for table in result.tables], bool(result.warnings)) == ([5, 5], is_asked)


def test_a_summary_must_fit_every_column_that_is_read():
    spec = spec_of("m*V", None, {"points": {"file": "t.csv"}}, m={"u": 1}, V={"u": 1})
    for last, count in (("Mean,2,20", 3), ("Total,6,20", 3), ("Mean,2,27", 4)):
        write(f"id,m,V\nA,1,10\nB,2,20\nC,3,30\n{last}\n", "t.csv")
        assert len(evaluate(spec).points) == count


@pytest.mark.parametrize(
    ("formula", "is_left_out"),
    [
        ("=AVERAGE(B2:B4)", True),
        ("=ROUND(_xlfn.STDEV.S($B$2:$B$4)/SQRT(COUNT(B2:B4)),3)", True),
        ("=MAX(B2:B4)-MIN(B2:B4)", True),
        ("=AVERAGE(B2,B3,B4)", True),
        ('=IF(COUNT(B2:B4)>0,AVERAGE(Sheet!B2:B4),"")', True),
        ("=SUBTOTAL(101,Table1[m])", True),
        ("=MIN(B$2:B4)/2", False),
        ("=MAX(B$2:B4)+1", False),
        ("=MAX(B2:B4)*2", False),
        ("=AVERAGE(Other!B2:B4)", False),
        ("=AVERAGE(AB2:AB4)", False),
        ("=AVERAGE(B2:B4)*C1", False),
        ("=B4+0.5", False),
    ],
)
def test_only_a_formula_that_just_aggregates_is_left_out(formula, is_left_out):
    book = openpyxl.Workbook()
    for row in (["id", "m"], ["a", 1.5], ["b", 1.7], ["c", 1.2], ["d", formula]):
        book.active.append(row)
    book.save("t.xlsx")
    spec = spec_of("m", m={"readings": {"file": "t.xlsx", "column": "m"}})
    if is_left_out:
        assert [(row.row, row.holds) for row in evaluate(spec).tables[0].left_out] == [
            (5, "formula")
        ]
    else:
        assert "never calculated" in error(spec).message


@pytest.mark.parametrize("place", [0, 30, 90])
def test_a_mean_among_many_readings_is_asked_about(place):
    values = [10 + i * 37 % 100 / 100 for i in range(100)]
    lines = [f"S{i},{x:.2f}" for i, x in enumerate(values)]
    write("\n".join(["id,m", *lines]), "t.csv")
    assert "suspect-value" not in _series()[1]
    lines.insert(place, f"Average,{statistics.fmean(values[:place] or values):.2f}")
    write("\n".join(["id,m", *lines]), "t.csv")
    count, codes = _series()
    assert (count, "suspect-value" in codes) == (101, True)


def _without_summary(rng):
    """Labels and values, coarse enough that a last row often is some statistic of the others."""
    n, digits = rng.randint(3, 12), rng.randint(1, 2)
    values = [rng.gauss(7, rng.choice([0.02, 0.1, 0.5])) for _ in range(n)]
    kind = rng.choice(["names", "QC", "Blank", "Repeat", "operators", "up and down"])
    labels = [f"S{i + 1}" for i in range(n - 1)] + [kind]
    if kind == "names":
        labels = rng.sample(NAMES, n)
    elif kind == "Blank":
        values[-1] = statistics.stdev(values[:-1]) if rng.random() < 0.5 else 0
    elif kind == "operators":
        change = rng.randint(1, n - 1)
        labels = ["Ana"] * change + ["Rui"] * (n - change)
    elif kind == "up and down":
        levels = [50 * i for i in range(rng.randint(2, 5))]
        labels = ["up"] * len(levels) + ["down"] * (len(levels) - 1)
        values = [level + rng.choice([0, 0.01, 0.1]) for level in (*levels, *levels[-2::-1])]
    return labels, [round(x, digits) for x in values], digits


def test_a_table_with_no_summary_loses_no_row(cli):
    asked_in_series = asked_in_points = 0
    for seed in range(count := 200):
        labels, values, digits = _without_summary(random.Random(seed))
        rows = (f"{label},{x:.{digits}f}\n" for label, x in zip(labels, values, strict=True))
        Path("t.csv").write_text("id,m\n" + "".join(rows))
        result = engine.evaluate(spec_of("m", None, {"points": {"file": "t.csv"}}, m={"u": 0.01}))
        assert [point.measurands["y"].value for point in result.points] == approx(values), seed
        asked_in_points += any("this row" in problem.message for problem in result.warnings)
        result = engine.evaluate(spec_of("m", m={"readings": {"file": "t.csv", "column": "m"}}))
        is_asked = any("this row" in problem.message for problem in result.warnings)
        assert is_asked or result.tables[0].count == len(values), seed
        if labels[-1] != "Blank":  # a blank among replicates would spoil their mean
            asked_in_series += is_asked
        if seed % 5 == 0:
            assert _batch(cli)[0] == approx(values), seed
    assert max(asked_in_series, asked_in_points) < count / 10


def test_a_named_summary_is_always_found():
    names = {
        "Mean": statistics.fmean,
        "Mittelwert": statistics.fmean,
        "Soma": sum,
        "Écart-type": statistics.stdev,
        "Mediana": statistics.median,
    }
    for seed in range(100):
        rng = random.Random(seed)
        labels, values, digits = _without_summary(rng)
        rows = [f"{label},{x:.{digits}f}\n" for label, x in zip(labels, values, strict=True)]
        for name in rng.sample(list(names), rng.randint(1, 3)):
            rows.append(f"{name},{names[name](values):.{digits + rng.randint(0, 2)}f}\n")
        Path("t.csv").write_text("id,m\n" + "".join(rows), encoding="utf-8")
        assert _series()[0] == _points()[0] == len(values), seed


@pytest.mark.parametrize(("first", "codes"), [("Blank,0.35", ASKED), ("QC,12.48", set())])
def test_a_control_before_the_readings(first, codes):
    write(f"run,m\n{first}\n1,12.45\n2,12.50\n3,12.40\n", "t.csv")
    assert (_series(), _points()) == ((4, codes), (4, set()))
