"""A point, `--set` and a history give what the spec gives with those keys typed in."""

import copy
import csv
import math
import random
from datetime import date
from pathlib import Path

import pytest
from pytest import approx

import engine
from engine.compiler import loading
from support import error, errors, evaluate, outcome, spec_of, warning_codes, write, write_json

BASE = {
    "measurands": {
        "e": {
            "equation": "(p - ref)*g + drift",
            "conformity": {"tolerance": "mpe", "rule": "simple"},
        }
    },
    "inputs": {
        "p": {"readings": []},
        "ref": {"U": "spec", "k": 2},
        "drift": {"value": 0, "half_width": 0.01},
        "g": {"value": 1, "u": 0.001, "unit": "1"},
    },
    "constants": {"mpe": {}},
}
KEYS = [
    ("drift", {"half_width": 0.03}),
    ("drift", {"half_width": None, "U": 0.02, "k": 2.3, "dof": 5}),
    ("drift", {"value": 0.004, "distribution": "triangular"}),
    ("g", {"value": "1.002(3)"}),
    ("e", {"equation": "p/g - ref - drift"}),
    ("e", {"conformity": {"upper": "2*mpe", "rule": "guarded-acceptance"}}),
    ("e", {"cmc": "2 % of ref"}),
]


def _point(rng):
    unit, small = rng.choice([("mV", "µV"), ("V", "µV"), ("Ω", "mΩ"), ("bar", "Pa")])
    ref = rng.choice([-10, 5, 100])
    point = {
        "unit": unit,
        "ref": ref,
        "p": [ref + rng.gauss(0, 0.02) for _ in range(rng.choice([2, 4]))],
    }
    point["spec"] = rng.choice([f"{rng.randint(1, 90)} ppm of ref + 3 {small}", f"7 {small}"])
    point["mpe"] = rng.choice([f"0.1 % of p + 5 {small}", "30*spec"])
    return point | dict(rng.sample(KEYS, rng.choice([0, 1, 2])))


def _typed_in(point):
    spec = copy.deepcopy(BASE)
    spec["constants"] = {name: point[name] for name in ("spec", "mpe")}
    spec["inputs"]["ref"]["value"], spec["inputs"]["p"]["readings"] = point["ref"], point["p"]
    for name in {"drift", "g", "e"} & point.keys():
        section = spec["measurands" if name == "e" else "inputs"]
        old = {"unit": "1"} if name == "g" else section[name]
        section[name] = {key: own for key, own in (old | point[name]).items() if own is not None}
    for item in spec["inputs"].values():
        item.setdefault("unit", point["unit"])
    return spec


def _numbers(y):
    return [y.value, y.u, y.dof, y.U, *y.conformity.tolerance, y.conformity.probability]


@pytest.mark.parametrize("seed", range(12))
def test_a_point_gives_what_its_keys_give_typed_in(seed):
    rng = random.Random(seed)
    points = [_point(rng) for _ in range(4)]
    result = evaluate(write_json(BASE | {"points": points}))
    for point, found in zip(points, result.points, strict=True):
        alone, y = evaluate(_typed_in(point)).measurands["e"], found.measurands["e"]
        assert (y.unit, _numbers(y)) == (alone.unit, approx(_numbers(alone), rel=1e-9))


@pytest.mark.parametrize("seed", range(6))
def test_set_gives_what_its_keys_give_typed_in(seed):
    rng = random.Random(seed)
    point, (name, keys) = _point(rng), KEYS[seed]
    point.pop(name, None)
    changes = {name: keys, "mpe": "1 % of ref", "p": [1, 2, 4]}
    expected = evaluate(_typed_in(point | changes)).measurands["e"]
    for spec in (_typed_in(point), BASE | {"points": [point]}):
        y = engine.evaluate(engine.load(spec), set=changes).each_point[0].measurands["e"]
        assert _numbers(y) == approx(_numbers(expected))


@pytest.mark.parametrize("seed", range(4))
def test_a_table_gives_what_its_rows_give_as_a_list(seed):
    rng = random.Random(seed)
    points = [{k: v for k, v in _point(rng).items() if not isinstance(v, dict)} for _ in range(5)]
    points[2]["section"] = "second"
    with Path("p.csv").open("w", encoding="utf-8", newline="") as file:
        names = ["section", "unit", "ref", "spec", "mpe", "p_1", "p_2", "p_3", "p_4"]
        writer = csv.DictWriter(file, names, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(own | {f"p_{i + 1}": x for i, x in enumerate(own["p"])} for own in points)
    listed, read = (evaluate(BASE | {"points": own}) for own in (points, {"file": "p.csv"}))
    assert [own.section for own in read.points] == [None, None, "second", "second", "second"]
    for a, b in zip(listed.points, read.points, strict=True):
        assert (a.label, a.measurands["e"].unit) == (b.label, b.measurands["e"].unit)
        assert _numbers(a.measurands["e"]) == approx(_numbers(b.measurands["e"]))
    assert [own.count for own in read.tables] == [5]


def test_points_that_differ_in_numbers_are_compiled_once(monkeypatch):
    calls, compile_variant = [], loading.compile_variant
    monkeypatch.setattr(
        loading, "compile_variant", lambda *own: calls.append(0) or compile_variant(*own)
    )
    points = [{"unit": unit, "x": x} for x in range(20) for unit in ("V", "A")]
    result = evaluate(spec_of("x", extra={"points": points}, x={"u": 1}))
    assert [own.measurands["y"].unit for own in result.points[:3]] == ["V", "A", "V"]
    assert len(calls) == 2


def test_a_plain_amount_keeps_the_unit_that_the_spec_s_value_gave_it():
    extra = {"points": [{"x": {"value": 6}}, {"x": {"value": "0.007 L"}}]}
    result = evaluate(spec_of("x", "mL", extra, x={"value": "5 mL", "u": 0.1}))
    found = [(own.measurands["y"].value, own.measurands["y"].u) for own in result.points]
    assert found == [approx((6, 0.1)), approx((7, 0.1))]
    assert [own.given["x"].value for own in result.points] == [6, 7]


def test_lists_and_readings_may_differ_in_length():
    points = [
        {"x": [1, 2], "r": [1, 3]},
        {"x": [1, 2, 3], "r": [1, 2, 7]},
        {"x": [4, 5], "r": [2, 3]},
    ]
    x, r = {"u": 1, "shared": False}, {"readings": []}
    result = evaluate(spec_of("sum(x) + max(readings(r))", extra={"points": points}, x=x, r=r))
    found = [(own.measurands["y"].value, own.measurands["y"].u ** 2) for own in result.points]
    assert found == [approx((6, 2)), approx((13, 3)), approx((12, 2))]


@pytest.mark.parametrize(
    ("points", "code", "line"),
    [
        ("- {x: 1, c: 1}\n- {x: 1}", "missing-key", 5),
        ("- {x: 1, c: 1, cc: 1}", "unknown-name", 4),
        ("- {x: 1, c: 1}\n- {x: {value: 1, colour: 1}, c: 1}", "unknown-key", 5),
        ("- {x: 1, c: 1}\n- {x: 1, c: 1, z: {u: 1}}", "unknown-name", 5),
        ("- {x: 1, c: 1}\n- {x: 1, c: 2*c}", "cycle", 5),
        ("- {x: 1, c: 1, unit: blips}", "unknown-unit", 4),
    ],
)
def test_what_is_refused(points, code, line):
    found = errors(f"measurands: {{y: x*c}}\ninputs: {{x: {{u: 1}}}}\npoints:\n{points}")
    assert {(own.code, own.line) for own in found} == {(code, line)}


def test_a_unit_that_changes_nothing_is_refused():
    spec = spec_of("x", extra={"points": [{"x": 1, "unit": "mV"}]}, x={"u": 1, "unit": "V"})
    assert error(spec).code == "unused-key"


@pytest.mark.parametrize(("second", "codes"), [({}, ["ambiguous-unit"]), ({"unit": 1}, [])])
def test_a_point_that_has_no_unit_among_those_that_have(second, codes):
    extra = {"points": [{"x": 1, "unit": "mV"}, {"x": 2} | second]}
    assert warning_codes(spec_of("x", extra=extra, x={"u": 1})) == codes


def test_a_column_of_units_beside_inputs_that_have_theirs():
    write("unit,p,g\nbar,1,1\nmbar,2000,1\n", "p.csv")
    spec = spec_of(
        "p*g", extra={"points": {"file": "p.csv"}}, p={"u": 1, "unit": "bar"}, g={"u": 1}
    )
    assert [
        (own.measurands["y"].value, own.measurands["y"].unit) for own in evaluate(spec).points
    ] == [
        (1, "bar"),
        (2, "bar"),
    ]


@pytest.mark.parametrize(
    ("equation", "u", "codes"),
    [("c*z", 0.4, ["suspect-value"]), ("x + c*(z - 1)", math.hypot(0.1, 0.4), [])],
)
def test_a_formula_is_exact_and_is_asked_about_where_that_matters(equation, u, codes):
    spec = spec_of(equation, extra={"constants": {"c": "x^2"}}, x=(2, 0.1), z=(1, 0.1))
    result = evaluate(spec)
    assert (result.measurands["y"].u, [own.code for own in result.warnings]) == (approx(u), codes)


def test_a_formula_follows_a_batch_and_stays_still_in_monte_carlo():
    extra = {"constants": {"c": "10 % of x + 1 mg", "d": "2*c"}}
    spec = spec_of("z", extra=extra, x=(2, 1, "g"), z={"value": 0, "u": "d", "unit": "g"})
    assert list(engine.evaluate_batch(spec, {"x": [1, -5]}).measurands["y"].u) == approx(
        [0.202, 1.002]
    )
    assert evaluate(spec, trials=20_000).measurands["y"].monte_carlo.u == approx(0.402, rel=0.03)


def _with_optional(**more):
    spec = spec_of("p - ref", extra=more, p=(1, 0.3), ref=(1, 0.4), down=(1, 0.4))
    spec["measurands"] |= {
        "q": {"equation": "y/ref", "optional": True},
        "h": {"equation": "down - p", "optional": True},
    }
    return spec


def test_an_optional_measurand_is_left_out_of_a_point_and_its_pins():
    pins = {"q": {"value": ["none", 0.5]}, "h": {"u": 0.5}}
    spec = _with_optional(points=[{"ref": 0, "down": 2}, {"ref": 2, "p": 3}], expect=pins)
    del spec["inputs"]["down"]["value"]
    spec["correlations"] = [{"between": ["down", "ref"], "r": 0.5}]
    result = evaluate(spec, trials=20_000)
    assert [list(own.measurands) for own in result.points] == [["y", "h"], ["y", "q"]]
    assert [own.measurands["y"].u for own in result.points] == approx([0.5, 0.5])
    assert "unmet-expectation" not in [own.code for own in result.warnings]
    pins["q"]["value"] = [0, "none"]
    assert warning_codes(spec).count("unmet-expectation") == 2


def test_what_is_not_optional_is_still_needed():
    spec = _with_optional(points=[{"down": 2}])
    del spec["inputs"]["p"]["value"]
    assert error(spec).code == "missing-key"


def test_a_measurand_that_is_never_reported_is_warned_of():
    assert "not-finite" in warning_codes(_with_optional(), set={"ref": 0})
    assert "not-finite" not in warning_codes(_with_optional())


def test_an_optional_measurand_is_left_out_of_a_row(cli):
    write("ref,p,down\n0,1,2\n20,30,\n20,,1\n", "t.csv")
    done = cli("batch", write_json(_with_optional()), "t.csv", "--output", "out.csv")
    with Path("out.csv").open(encoding="utf-8-sig") as file:
        rows = [[own[key] for key in "yqh"] + [bool(own["error"])] for own in csv.DictReader(file)]
    numbers = [[own and float(own) for own in row[:3]] + row[3:] for row in rows]
    assert numbers == [[1, "", 1, False], [10, 0.5, "", False], ["", "", "", True]]
    assert done.status == 1


def test_arrays_may_lack_what_only_an_optional_measurand_needs():
    found = engine.evaluate_batch(_with_optional(), {"down": [0, math.nan, 3]})
    assert found.errors == [None] * 3
    assert list(found.measurands["h"].value) == approx([-1, math.nan, 2], nan_ok=True)


def test_an_element_may_lack_while_the_others_keep_their_uncertainty():
    spec = spec_of("x_2 + x_3", x={"value": [1, 2, 3], "u": 1, "shared": True})
    spec["measurands"]["z"] = {"equation": "x_1", "optional": True}
    assert list(engine.evaluate_batch(spec, {"x_1": [1, math.nan]}).measurands["y"].u) == approx(
        [2, 2]
    )


@pytest.mark.parametrize("format", ["text", "markdown", "html", "xlsx", "csv", "json"])
@pytest.mark.parametrize("model", ["multimeter", "force-gauge", "natural-gas"])
def test_every_format(cli, model, format):
    assert cli("evaluate", model, "--format", format, "--output", "out").status == 0


def test_a_table_has_one_unit():
    text = repr(engine.evaluate("multimeter")).partition("Annex")[0]
    heads = [line.split("error ")[1].split()[0] for line in text.splitlines() if "error [" in line]
    assert heads == ["[mV]", "[V]", "[kΩ]", "[mA]"]
    assert text.index("DC voltage") < text.index("Resistance") < text.index("[kΩ]")


HISTORY = """
instruments:
  standard:
    components: [{name: a, u: 1}]
    history:
      - {certificate: {id: B, date: 2021-03-01}, correction: 2, components: [{name: a, u: 2}]}
      - {certificate: {id: A, date: 2020-03-01}, correction: 1}
      - {certificate: {id: C, date: 2999-03-01}}
"""
USE = """
imports: {lab: lab.yaml}
measurands: {y: p}
inputs: {p: {value: 10, instrument: lab.standard}}
"""


@pytest.mark.parametrize(
    ("day", "taken", "codes"),
    [
        ("2021-02-28", ("A", 11, 1), []),
        ("2021-03-01 08:00", ("B", 12, 2), []),
        ("2999-03-01", ("C", 10, 1), []),
        ("2019-01-01", ("A", 11, 1), ["expired-certificate"]),
        (None, ("B", 12, 2), ["missing-key"]),
    ],
)
def test_the_calibration_in_force(day, taken, codes):
    write(HISTORY, "lab.yaml")
    result = evaluate(USE + (f"date: {day}" if day else ""))
    y, named = result.measurands["y"], result.instruments["lab.standard"].certificate["id"]
    assert ((named, y.value, y.u), [own.code for own in result.warnings]) == (taken, codes)
    if day is None:
        assert "certificate B" in result.warnings[0].message
        assert str(date.today().year) in result.warnings[0].fixes[0].edits[0].text


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("2020-03-01", "2021-03-01", "repeated-key"),
        (", date: 2020-03-01", "", "missing-key"),
        ("correction: 1", "corection: 1", "unknown-key"),
        ("    history", "    certificate: {id: D}\n    history", "unused-key"),
    ],
)
def test_a_faulty_history(old, new, code):
    write(HISTORY.replace(old, new), "lab.yaml")
    assert error(USE + "date: 2022-01-01").code == code


def test_an_imported_result_keeps_the_calibration_of_its_date():
    write(HISTORY, "lab.yaml")
    write(USE + "date: 2020-06-01", "old.yaml")
    spec = USE.replace("{lab:", "{old: old.yaml, lab:").replace("{y: p}", "{y: p - old.y}")
    result = evaluate(spec + "date: 2021-06-01")
    y = result.measurands["y"]
    assert (y.value, y.u, result.warnings) == (1, approx(math.sqrt(5)), [])
    assert [own.certificate["id"] for own in result.instruments.values()] == ["A", "B"]


@pytest.mark.parametrize(("unit", "codes"), [("V", ["ambiguous-unit"]), ("mV", [])])
def test_a_plain_constant_beside_the_unit_of_its_point(unit, codes):
    spec = spec_of("x", unit, {"points": [{"unit": "mV", "x": 0.03, "mpe": 0.02}]}, x={"u": 1e-3})
    spec["measurands"]["y"]["conformity"] = {"tolerance": "mpe", "rule": "simple"}
    assert warning_codes(spec) == codes
    (point,) = evaluate(spec, set={"mpe": "40 µV"}).points
    assert point.measurands["y"].conformity.decision == "pass"


def test_the_unit_of_a_point_comes_before_that_of_an_instrument_or_a_value():
    meter = {"instruments": {"m": {"unit": "V", "components": [{"name": "a", "u": 0.003}]}}}
    points = [{"unit": "mV", "a": 100, "b": own} for own in ("0.2 V", {"value": "0.2 V"})]
    spec = spec_of("b - a", None, meter | {"points": points}, a={"instrument": "m"}, b={"u": 4})
    found = [own.measurands["y"] for own in evaluate(spec).points]
    assert [(y.value, y.u, y.unit) for y in found] == [(approx(100), approx(5), "mV")] * 2


def test_a_table_s_column_of_units_raises_no_doubt():
    write("unit,x,step\nmV,100.5,0.1\nV,10.2,0.01\nΩ,7,1\n", "p.csv")
    result = evaluate(spec_of("x", extra={"points": {"file": "p.csv"}}, x={"u": "step"}))
    found = [(own.measurands["y"].u, own.measurands["y"].unit) for own in result.points]
    assert (found, result.warnings) == ([(0.1, "mV"), (0.01, "V"), (1, "Ω")], [])


def test_a_table_that_cannot_be_read_is_named_beside_what_it_would_give():
    spec = spec_of("x", extra={"points": {"file": "absent.csv"}}, x={"u": "step"})
    assert "unreadable-file" in [own.code for own in errors(spec)]


def test_a_point_with_no_result_is_warned_of():
    spec = spec_of("1/x", extra={"points": [{"x": 0}, {"x": 1}]}, x={"u": 1e-3})
    spec["measurands"]["y"]["optional"] = True
    assert warning_codes(spec) == ["not-finite"]


def test_a_point_with_another_equation_has_its_own_table():
    points = [{"x": 1}, {"x": 2, "y": {"equation": "-x"}}]
    text = repr(evaluate(spec_of("x", extra={"points": points}, x={"u": 1}))).partition("Annex")[0]
    assert (text.count("Results for y"), "y = -x" in text) == (2, True)


def test_an_element_beside_its_whole_list_is_refused():
    spec = spec_of("sum(x)", x={"value": [1, 2], "u": [1, 1]})
    assert error(spec, set={"x_2": 0, "x": [5, 6]}).code == "repeated-key"
    assert error(spec | {"points": [{"x_2": 0, "x": [5, 6]}]}).code == "repeated-key"


@pytest.mark.parametrize(
    ("declared", "given", "codes"),
    [
        ({}, {"value": 0.3}, ["ambiguous-unit"]),
        ({"k": 0.1}, "3*k", ["ambiguous-unit"]),
        ({"k": "0.1 V"}, "3*k", []),
        ({"mpe": "0.2 V"}, 0.3, ["ambiguous-unit"]),
        ({"mpe": "0.2 V"}, "0.3 V", []),
        ({"mpe": "0.2 V"}, "1 % of x + 0.1", ["ambiguous-unit"]),
        ({"mpe": "0.2 mV"}, 0.3, []),
    ],
)
def test_every_plain_number_in_another_unit_is_asked_about(declared, given, codes):
    extra = {"points": [{"unit": "mV", "x": 0.5, "mpe": given}]} | (
        {"constants": declared} if declared else {}
    )
    spec = spec_of("x", "V", extra, x={"u": 1e-3})
    spec["measurands"]["y"]["conformity"] = {"tolerance": "mpe", "rule": "simple"}
    assert warning_codes(spec) == codes


def test_an_instrument_s_reading_that_the_point_does_not_give_keeps_its_unit():
    meter = {"instruments": {"m": {"unit": "hPa", "components": [{"name": "a", "u": 1}]}}}
    extra = meter | {"points": [{"unit": "bar", "p": 5}, {"unit": "bar", "p": 5, "atm": 1}]}
    spec = spec_of("p - atm", "bar", extra, p={"u": 0.1}, atm={"instrument": "m", "value": 1013})
    assert [own.measurands["y"].value for own in evaluate(spec).points] == approx([3.987, 4])


def test_a_plain_setting_for_a_constant_in_several_units_is_refused():
    extra = {"points": [{"c": "2 mV"}, {"c": "2 V"}], "constants": {"d": "2*c"}}
    spec = spec_of("x + d", "V", extra, x=(0, 1, "V"))
    assert [own.measurands["y"].value for own in evaluate(spec).points] == approx([0.004, 4])
    for given in (1, "2e-3", "0,5", {"value": 1}, "1 % of x + 1"):
        assert error(spec, set={"c": given}).code == "ambiguous-unit"
    assert evaluate(spec, set={"c": "1 V"}).points[0].measurands["y"].value == approx(2)


@pytest.mark.parametrize("day", ["2020-07-01", "2021-06-01"])
def test_a_file_that_is_imported_for_two_dates(day):
    write(HISTORY, "lab.yaml")
    write(USE, "undated.yaml")
    write("date: 2020-06-01\nimports: {u: undated.yaml}\nmeasurands: {y: u.y}", "old.yaml")
    spec = f"date: {day}\nimports: {{o: old.yaml, u: undated.yaml}}\nmeasurands: {{y: o.y + u.y}}"
    assert outcome(spec) == ((22, []) if day < "2021" else (None, ["missing-key"]))


@pytest.mark.parametrize(
    ("keys", "is_asked"),
    [
        ({"y": {"cmc": 0.01}}, True),
        ({"y": {"conformity": {"upper": 0.1, "rule": "simple"}}}, True),
        ({"y": {"cmc": "n*step"}, "n": 2, "step": 0.05}, True),
        ({"y": {"cmc": "n*step"}, "n": {"value": 2, "unit": 1}, "step": "0.05 mV"}, False),
        ({"y": {"cmc": 0.01, "unit": "mV"}}, False),
        ({"x": {"value": 1, "u": 0.1, "dof": 4}}, False),
    ],
)
def test_plain_limits_in_a_point_of_another_unit(keys, is_asked):
    spec = spec_of("x", "V", {"points": [{"unit": "mV", "x": 0.5} | keys]}, x={"u": 1e-3})
    assert set(warning_codes(spec)) == ({"ambiguous-unit"} if is_asked else set())


@pytest.mark.parametrize(
    ("keys", "is_asked"),
    [
        ({"u(d)": 0.1}, True),
        ({"o": [1, 2]}, True),
        ({"k": 0.1}, True),
        ({"dof(d)": 4, "u(d) [mV]": 1}, False),
    ],
)
def test_other_plain_numbers_in_a_point_of_another_unit(keys, is_asked):
    constants = {"o": {"value": [0, 0], "unit": "V"}, "k": 1, "lim": "2*k"}
    extra = {"points": [{"unit": "mV", "x": 0.5} | keys], "constants": constants}
    spec = spec_of("x + d + sum(o)", "V", extra, x={"u": 1e-3}, d=(0, 1e-5, "V"))
    spec["measurands"]["y"]["conformity"] = {"upper": "lim", "rule": "simple"}
    assert warning_codes(spec) == (["ambiguous-unit"] if is_asked else [])


@pytest.mark.parametrize(("given", "codes"), [(0.1, ["ambiguous-unit"]), ("0.1 V", [])])
def test_a_plain_number_in_the_formula_of_a_constant_with_a_unit(given, codes):
    extra = {"points": [{"unit": "mV", "x": 0.5, "k": given}]}
    spec = spec_of(
        "x", "V", extra | {"constants": {"lim": {"value": "2*k", "unit": "V"}}}, x={"u": 1e-3}
    )
    spec["measurands"]["y"]["conformity"] = {"upper": "lim", "rule": "simple"}
    assert warning_codes(spec) == codes


@pytest.mark.parametrize(
    ("keys", "codes"), [({"u": 0.02}, []), ({"value": 23}, ["ambiguous-unit"])]
)
def test_a_size_is_the_same_in_kelvins_and_in_degrees(keys, codes):
    extra = {"points": [{"unit": "°C", "x": 50, "t": keys}]}
    t = {"value": 296, "u": 0.01, "unit": "K", "kind": "temperature"}
    assert warning_codes(spec_of("x - t", "K", extra, x={"u": 0.01}, t=t)) == codes


@pytest.mark.parametrize(
    "table", ["unit,x,c\nmV,1,8 µV\nV,1,4 mV", "unit,x,c [mV]\nmV,1,0.008\nV,1,4"]
)
def test_a_constant_with_its_own_unit_beside_a_column_of_units(table):
    write(table, "p.csv")
    result = evaluate(spec_of("x", extra={"points": {"file": "p.csv"}}, x={"u": "c"}))
    assert ([own.measurands["y"].u for own in result.points], result.warnings) == (
        approx([0.008, 0.004]),
        [],
    )
