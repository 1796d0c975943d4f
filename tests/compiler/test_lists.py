"""A list gives what its elements give when they are written out."""

import math
import random
import re
import statistics

import pytest
from pytest import approx

import engine
from jobs.fixing.following import followed
from support import error, evaluate, spec_of, warning_codes, write, write_json, y_of

FORMS = [
    "sum(x*w)",
    "sum(x*w)/sum(w)",
    "mean(sqrt(x) + ln(w))",
    "sd(x*w)",
    "max(x*w) - min(x)",
    "sum(f(x, w))*count(x)*g",
    "sum((x - mean(x))*(w - mean(w)))/sum((w - mean(w))^2) + x_2",
]


def _written_out(equation, n):
    """The same equation for the names x_1, x_2 and so on. The innermost call goes first."""
    call = re.compile(r"\b(sum|mean|sd|max|min|count)\(")
    while found := list(call.finditer(equation)):
        start, depth = found[-1], 1
        end = start.end()
        while depth:
            depth, end = depth + {"(": 1, ")": -1}.get(equation[end], 0), end + 1
        inner = equation[start.end() : end - 1]
        each = [re.sub(r"\b([xw])\b", rf"\1_{i + 1}", f"({inner})") for i in range(n)]
        mean = f"(({'+'.join(each)})/{n})"
        new = {
            "sum": f"({'+'.join(each)})",
            "mean": mean,
            "count": str(n),
            "sd": f"sqrt(({'+'.join(f'({own}-{mean})^2' for own in each)})/{n - 1})",
        }.get(start[1], f"{start[1].upper()}({', '.join(each)})")
        equation = equation[: start.start()] + new + equation[end:]
    return equation.replace("MAX", "max").replace("MIN", "min")


@pytest.mark.parametrize("equation", FORMS)
@pytest.mark.parametrize("seed", range(3))
def test_a_list_gives_what_its_elements_give(equation, seed):
    rng = random.Random(f"{equation}{seed}")
    n = rng.choice([2, 3, 6])
    x, w, u = ([rng.uniform(1, 9) for _ in range(n)] for _ in range(3))
    shared = {"name": "gain", "half_width": "0.4 % of value + 0.001", "dof": 7}
    common = {"functions": {"f": {"of": ["a", "b"], "equation": "a^2/b"}}}
    own = {"name": "own", "u": [each / 1e3 for each in u], "dof": 4}
    listed = spec_of(
        equation,
        extra=common,
        x={"value": x, "components": [own, shared | {"shared": True}]},
        w={"value": w, "U": "0.2 %", "k": 2, "shared": False},
        g=(2, 0.01),
    )
    inputs = {"g": (2, 0.01)}
    for i in range(n):
        parts = [own | {"u": u[i] / 1e3}]
        inputs[f"x_{i + 1}"] = {"value": x[i], "instrument": "meter", "components": parts}
        inputs[f"w_{i + 1}"] = {"value": w[i], "U": "0.2 %", "k": 2}
    meter = {"instruments": {"meter": {"components": [shared | {"shared": True}]}}}
    apart = spec_of(_written_out(equation, n), extra=common | meter, **inputs)
    a, b = (evaluate(own).measurands["y"] for own in (listed, apart))
    assert (a.value, a.u, a.dof) == approx((b.value, b.u, b.dof), rel=1e-9)
    assert {name: own.sensitivity for name, own in a.budget.items()} == approx(
        {name: own.sensitivity for name, own in b.budget.items()}, rel=1e-9, abs=1e-12
    )


def _weighted_mean(n):
    rng = random.Random(n)
    x, w = ([rng.uniform(1, 2) for _ in range(n)] for _ in range(2))
    parts = [
        {"name": "noise", "u": 0.1, "shared": False},
        {"name": "gain", "u": "1 %", "shared": True},
    ]
    spec = spec_of(
        "sum(w*x)/sum(w)", extra={"constants": {"w": w}}, x={"value": x, "components": parts}
    )
    mean = statistics.fmean(x, w)
    return spec, mean, 0.1 * math.hypot(*w) / sum(w), 0.01 * mean


@pytest.mark.parametrize("n", [3, 40, 700])
def test_a_weighted_mean_has_its_closed_form(n):
    spec, mean, noise, gain = _weighted_mean(n)
    result = evaluate(spec, trials=20_000, seed=1)
    y = result.measurands["y"]
    assert (y.value, y.u) == approx((mean, math.hypot(noise, gain)))
    assert [own.contribution for own in y.lists["x"].components] == approx([noise, gain])
    assert y.monte_carlo.u == approx(y.u, rel=0.03)
    assert len(y.lists["x"].largest) == 3
    assert sum("largest:" in line for line in repr(result).splitlines()) == 3


def test_a_long_list_that_is_far_from_linear_is_warned_of():
    def codes(value):
        return warning_codes(
            spec_of("sum(x^2)", x={"value": [value] * 400, "u": 1, "shared": False})
        )

    assert "nonlinear" in codes(0.01)
    assert codes(1000) == []


def test_a_list_of_measurands_has_its_correlations():
    x = {"value": [3, 1], "u": [0.1, 0.2], "labels": ["a", "b"]}
    result = evaluate(spec_of("x/sum(x)", x=x))
    assert [own.value for own in result.measurands.values()] == approx([0.75, 0.25])
    assert result.measurands["y_2"].u == approx(math.hypot(0.1 / 16, 0.6 / 16))
    assert result.correlations["y_1"]["y_2"] == approx(-1)


def test_the_elements_of_a_list_may_be_correlated():
    extra = {"correlations": [{"between": ["x"], "r": 0.5}]}
    y = y_of("sum(x)", extra=extra, x={"value": [1, 2, 3], "u": [1, 1, 1]})
    assert y.u == approx(math.sqrt(3 + 6 * 0.5))


def test_a_list_with_units_from_a_file_and_an_import():
    write("m [mg],u [mg]\n1000,3\n2000,4\n", "lib/m.csv")
    inputs = "inputs: {m: {value: {file: m.csv, column: m}, u: {file: m.csv, column: u}, unit: g}}"
    write(inputs, "lib/set.yaml")
    spec = "imports: {s: lib/set.yaml}\nmeasurands: {y: {equation: sum(s.m) + s.m_1, unit: kg}}"
    y = evaluate(spec).measurands["y"]
    assert (y.value, y.u) == approx((4e-3, math.hypot(6, 4) * 1e-6))


def test_a_batch_sets_elements():
    spec = spec_of("sum(x)", x={"value": [1, 2], "u": "10 %", "shared": True})
    found = engine.evaluate_batch(spec, {"x_1": [1, 5], "x_2": [3, 5]}).measurands["y"]
    assert (list(found.value), list(found.u)) == (approx([4, 10]), approx([0.4, 1]))


def test_readings_as_a_list_are_exact():
    y = y_of("x + max(readings(x)) - min(readings(x))", x={"readings": [1, 2, 6]})
    assert (y.value, y.u) == approx((8, statistics.stdev([1, 2, 6]) / math.sqrt(3)))


def test_a_spec_s_own_function_comes_first():
    extra = {"functions": {"mean": {"of": ["a", "b"], "equation": "(a + b)/2"}}}
    assert y_of("mean(x, 4)", extra=extra, x=(2, 1)).value == 3


@pytest.mark.parametrize(
    ("equation", "inputs", "code", "line"),
    [
        ("sum(x*w)", "w: {value: [1, 2], u: [1, 1]}", "bad-value", 1),
        ("sum(w)", "w: {value: [], u: 1, shared: true}", "bad-value", 4),
        ("sum(x) + x_2", "x_2: 1.0(1)", "repeated-key", 4),
        ("x_4", "", "unknown-name", 1),
        ("sum(w)", "w: {value: [1, 2], u: 1}", "missing-key", 4),
        ("sum(w)", "w: {value: [1, 2], u: [1, 1, 1]}", "bad-value", 4),
        ("sum(w)", "w: 1.0(1)", "equation-syntax", 1),
    ],
)
def test_what_is_refused(equation, inputs, code, line):
    x = "x: {value: [1, 2, 3], u: [1, 1, 1]}"
    found = error(f"measurands: {{y: {equation}}}\ninputs:\n  {x}\n  {inputs}")
    assert (found.code, found.line) == (code, line)


@pytest.mark.parametrize(("labels", "codes"), [(["a", "b"], []), (["b", "a"], ["suspect-value"])])
def test_labels_in_another_order(labels, codes):
    x, w = ({"value": [1, 2], "u": [0.01, 0.01], "labels": own} for own in (["a", "b"], labels))
    assert warning_codes(spec_of("sum(x*w)", x=x, w=w)) == codes


@pytest.mark.parametrize(
    ("keys", "u"),
    [
        ({"half_width": 2, "unit": "%", "sensitivity": 0.25}, 0.5 / math.sqrt(3)),
        ({"half_width": 3, "divisor": 1.73, "unit": "°C", "sensitivity": -0.012}, 0.036 / 1.73),
        ({"half_width": "3 °C", "sensitivity": -0.012}, 0.036 / math.sqrt(3)),
        ({"u": "3 µg/kg", "sensitivity": 0.001}, 0.003),
        ({"u": "2 % of value", "sensitivity": 0.5}, 0.25),
        ({"U": 4, "divisor": 2.5}, 1.6),
        ({"u": 20, "unit": "µg/kg"}, 0.02),
        ({"u": "20 mK", "unit": "K", "sensitivity": 3}, 0.06),
    ],
)
def test_a_row_of_a_spreadsheet(keys, u):
    w = {"value": 25, "unit": "mg/kg", "components": [{"name": "row", **keys}]}
    y = evaluate(spec_of("w", w=w), trials=20_000, seed=1).measurands["y"]
    assert (y.u, y.monte_carlo.u) == (approx(u), approx(u, rel=0.03))


@pytest.mark.parametrize("unit", ["K", "%"])
def test_a_row_in_another_kind_of_unit_needs_its_sensitivity(unit):
    w = {"value": 25, "unit": "mg/kg", "components": [{"name": "row", "u": 1, "unit": unit}]}
    assert error(spec_of("w", w=w)).code == "missing-key"


def test_a_bare_share_beside_a_sensitivity_has_two_meanings():
    row = {"name": "row", "u": "2 %", "sensitivity": 0.25}
    path = write_json(spec_of("w", w={"value": 25, "unit": "g", "components": [row]}))
    (problem,) = engine.validate(path)
    assert [followed(own, path)[1].measurands["y"].u for own in problem.fixes] == approx(
        [0.5, 0.125]
    )


@pytest.mark.parametrize("whole", ["value", "x"])
def test_a_shared_gain_keeps_the_signs(whole):
    x = {"value": [10, -4, 3], "u": f"1 % of {whole}", "shared": True}
    assert y_of("sum(x)", x=x).u == approx(0.09)


def test_a_count_alone():
    result = evaluate(spec_of("count(x)*a", extra={"constants": {"x": [1, 2]}}, a=(2, 0.1)))
    assert (result.to_dict()["measurands"]["y"]["u"], result.warnings) == (0.2, [])


@pytest.mark.parametrize(("last", "count"), [("S,0.025", 4), ("S,0.21", 5)])
def test_an_element_is_not_taken_for_a_statistic_unseen(last, count):
    write(f"name,x\nSi,0.25\nMn,0.28\nCr,0.22\nNi,0.24\n{last}\n", "x.csv")
    x = {"value": {"file": "x.csv", "column": "x"}, "u": 0.001, "shared": False}
    result = evaluate(spec_of("sum(x)", x=x))
    assert (result.measurands["y"].lists["x"].count, len(result.warnings)) == (count, 5 - count)


def test_an_imported_list_keeps_its_length():
    write("inputs: {m: {value: [1, 2, 3, 4, 5], u: 0.1, shared: false}}", "lib.yaml")
    spec = {"imports": {"L": "lib.yaml"}, "measurands": {"y": "sum(L.m)"}}
    assert error(spec, set={"L.m": [10, 20]}).code == "bad-value"
    assert error(spec | {"points": [{"L.m": [10, 20]}]}).code == "bad-value"
    assert evaluate(spec, set={"L.m": [2] * 5}).measurands["y"].value == 10


@pytest.mark.parametrize("u", [["3 mg", "4 mg"], {"file": "u.csv"}, "d"])
def test_a_sensitivity_for_a_list_or_a_formula_needs_its_unit(u):
    write("u [mg]\n3\n4\n", "u.csv")
    row = {"name": "row", "u": u, "sensitivity": 2, "shared": False}
    x = {"value": [1, 2], "unit": "g", "components": [row]}
    spec = spec_of("sum(x)", extra={"constants": {"d": ["3 mg", "4 mg"]}}, x=x)
    assert error(spec).code == "missing-key"
    row["unit"] = "mg"
    assert evaluate(spec).measurands["y"].u == approx(10)


@pytest.mark.parametrize(
    ("line", "codes"), [("0.1,0.2,0.3,", ["skipped-cells"]), (",0.1,0.2,0.3", [])]
)
def test_rows_that_are_out_of_step(line, codes):
    write(f"q,a,b,c,d\nm,,10,20,30\nu,{line}\n", "t.csv")
    x = {"value": {"file": "t.csv", "row": "m"}, "u": {"file": "t.csv", "row": "u"}}
    assert sorted(set(warning_codes(spec_of("sum(x)", x=x)))) == codes


@pytest.mark.parametrize(
    ("title", "codes"), [("u [%]", ["ambiguous-amount"]), ("u [% of value]", [])]
)
def test_amounts_in_per_cent_beside_values_in_per_cent(title, codes):
    write(f"x [%],{title}\n90,0.3\n10,0.4\n", "t.csv")
    x = {
        "value": {"file": "t.csv", "column": "x"},
        "u": {"file": "t.csv", "column": "u"},
        "unit": "mol/mol",
    }
    assert warning_codes(spec_of("sum(x)", x=x)) == codes
