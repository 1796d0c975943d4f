"""The header, `where` and `range`: the same for a series, for points and for a batch."""

import json

import pytest
from pytest import approx

from support import error, evaluate, spec_of, write, write_json

IDS = "id,m\n24.1,5.1\n24.1,5.2\n24.2,7.4\n24.10,5.3\n24.10,5.5\n"


@pytest.fixture(params=["series", "points", "batch"])
def read(request, cli):
    """The sum of what is read from the column m, and whether anything is asked."""

    def run(text, **keys):
        write(text, "t.csv")
        if request.param == "batch":
            options = [f"--where={k}={v}" for k, v in keys.get("where", {}).items()]
            options += ["--range", keys["range"]] if "range" in keys else []
            spec = write_json(spec_of("m", m=(1, 0.1)))
            found = cli("batch", spec, "t.csv", "--format", "jsonl", "--strict", *options)
            rows = [json.loads(line) for line in found.out.splitlines()]
            return round(sum(row["y"] for row in rows), 9), bool(found.status)
        # Unquoted, as in a spec that is typed.
        picks = "".join(f", {key}: {value}" for key, value in keys.items()).replace("'", "")
        if request.param == "points":
            result = evaluate(
                f"measurands: {{y: m}}\ninputs: {{m: {{u: 1}}}}\npoints: {{file: t.csv{picks}}}"
            )
            total = sum(point.measurands["y"].value for point in result.points)
        else:
            series = f"{{file: t.csv, column: m{picks}}}"
            result = evaluate(f"measurands: {{y: m}}\ninputs: {{m: {{readings: {series}}}}}")
            total = result.measurands["y"].value * result.tables[0].count
        return round(total, 9), bool(result.warnings)

    return run


@pytest.mark.parametrize(
    ("text", "where", "total", "is_asked"),
    [
        (IDS, {"id": "24.10"}, 10.8, True),
        (IDS, {"id": "24.1"}, 10.3, True),
        ("id,m\n24.1,5.1\n24.1,5.2\n24.2,7\n", {"id": "24.10"}, 10.3, True),
        ("id,m\n24.10,5.1\n24.10,5.2\n24.9,7\n", {"id": "24.1"}, 10.3, True),
        ("c;m\n0,50;5,1\n0,50;5,2\n0,75;7\n", {"c": "0.5"}, 10.3, False),
        ("d,m\n1.0,5.1\n1,5.2\n01,7\n", {"d": "1"}, 10.3, False),
        ("s,m\nNorth,5.1\nSouth,7\nNorth,5.2\n", {"s": "north"}, 10.3, False),
        ("s,d,m\nA,1,5.1\nB,1,7\nA,2,9\nA,1,5.2\n", {"s": "A", "d": "1"}, 10.3, False),
        (
            "s,n,m\nA,1,5.1\nA,2,5.2\nA,mean,5.15\nB,1,7\nB,2,8\nB,mean,7.5\n",
            {"s": "A"},
            10.3,
            False,
        ),
        ("s,n,m\nB,1,7\nB,2,8\nA,1,5.1\nA,2,5.2\n,Total,25.3\n", {"s": "A"}, 10.3, False),
    ],
)
def test_where(read, text, where, total, is_asked):
    assert read(text, where=where) == (total, is_asked)


def test_a_label_in_quotes_is_meant_as_it_stands():
    write(IDS, "t.csv")
    series = {"file": "t.csv", "column": "m", "where": {"id": "24.10"}}
    result = evaluate(spec_of("m", m={"readings": series}))
    assert (result.measurands["y"].value, result.warnings) == (approx(5.4), [])


def test_groups_are_told_apart_by_their_text():
    write(IDS.replace("24.2,7.4\n", ""), "t.csv")
    groups = {"file": "t.csv", "column": "m", "by": "id"}
    result = evaluate(spec_of("m", m={"groups": groups}))
    # The means of the two groups are 5.15 and 5.4.
    assert (result.measurands["y"].u, result.measurands["y"].dof) == approx((0.125, 1))


def test_a_range_picks_one_of_two_tables(read):
    text = "id,m\nA,1.5\nB,1.6\n\nSecond run\nid,m\nA,2.5\nB,2.6\nC,2.55\n"
    assert read(text, range="2:3") == (3.1, False)
    assert read(text, range="7:9") == read(text, range="5:9") == (7.65, False)


def test_a_label_is_carried_down_into_a_range(read):
    assert read("s,m\nA,1.0\n,1.2\n,1.7\nB,2.0\n", range="3:5", where={"s": "A"}) == (2.9, True)


def test_a_batch_takes_only_the_columns_of_its_range(cli):
    write("id,m,,id,m\nA,1,,C,3\nB,2,,D,4\n", "t.csv")
    spec = write_json(spec_of("m", m=(1, 0.1)))
    for cells, rows in (("A1:B3", ["A,1,1.0", "B,2,2.0"]), ("D3:E3", ["D,4,4.0"])):
        lines = cli("batch", spec, "t.csv", "--range", cells).out.splitlines()
        assert [line[:7] for line in lines[1:]] == rows
    assert "ends at row 3" in cli("batch", spec, "t.csv", "--range", "A1:B9").err
    write("id,m\nA,10,5\n", "t.csv")
    assert "more cells" in cli("batch", spec, "t.csv", "--range", "A2:B2").err


@pytest.mark.parametrize(
    ("preamble", "is_asked"),
    [
        ("Mode\tm\t\nLower\t325\t\nUpper\t480\t\n\n", False),
        ("Signal:\tm\nGain:\t2\nSlit:\t3\n", False),
        ("Column\tm\nUser\tAna\nGain\t2\n", False),
        ("m\n\n", False),
        ("Channel\tm\nGain\t2\nSlit\t3\n\n", True),
    ],
)
def test_a_header_word_in_the_preamble(read, preamble, is_asked):
    assert read(f"{preamble}nm\tm\tT\n325\t2.3\t4\n326\t2.4\t3\n327\t2.6\t2\n") == (7.3, is_asked)


def test_where_asks_before_it_reads_on_into_another_table(read):
    text = "s,m\nA,10.1\nA,10.3\nB,10.2\n\nTemperature\ns,T\nA,21.0\nB,20.4\n"
    assert read(text, where={"s": "A"})[1]
    assert read(text.replace("s,T\n", "").replace("\n\n", "\n"), where={"s": "A"})[1]


def test_where_asks_about_a_title_with_a_number(read):
    text = "s,m\nA,10.1\nA,10.3\n\nB,10.2\n\nDilution,2\nA,5.1\n"
    assert read(text, where={"s": "A"})[1]
    for row in ("C,2", "Blank,0.1"):
        assert not read(text.replace("Dilution,2", row), where={"s": "A"})[1]


def test_a_repeated_header_loses_no_row(read):
    assert read("id,m\nA,1.5\nid,m\nB,1.6\nC,1.8\n") == (4.9, True)


def test_rows_alone_are_no_range_of_several_columns():
    write(IDS, "t.csv")
    spec = spec_of("m", m={"readings": {"file": "t.csv", "range": "2:4"}})
    assert "several columns" in error(spec).message


@pytest.mark.parametrize(
    ("day", "other"),
    [("2026-03-02", "2026-03-20"), ("02.03.2026", "20.03.2026"), ("2 Mar 2026", "20 Mar 2026")],
)
def test_a_date_picks_its_whole_day(read, day, other):
    rows = f"{day},1.5\n{day} 08:00,2.25\n{day}T16:00:00Z,4\n{other} 08:00,8\n"
    assert read(f"day,m\n{rows}", where={"day": day}) == (7.75, False)
