"""Functions, look-up tables, and `solves` through them."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from support import error, evaluate, spec_of, warning_codes, write, write_json

TABLE = {"of": {"h": "mm"}, "x": [0, 10, 20], "y": [0, 100, 300], "unit": "L", "between": "linear"}
SQUARE = {"of": ["a"], "equation": "a^2"}
TEXTS = st.recursive(
    st.sampled_from(["{0}", "{1}", "1.5"]),
    lambda inner: st.builds(
        lambda form, a, b: form.replace("A", a).replace("B", b),
        st.sampled_from(["(A + B)", "(A * B)", "(A / (1 + (B)^2))", "sin(A - B)", "hypot(A, B)"]),
        inner,
        inner,
    ),
    max_leaves=6,
)


def _with(equation, unit=None, inputs=None, **functions):
    return spec_of(equation, unit, {"functions": functions}, **(inputs or {"x": (2, 0.01)}))


def _y(spec, **options):
    return evaluate(spec, **options).measurands["y"]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(TEXTS, TEXTS, st.sampled_from([["a", "b"], {"a": 1, "b": 1}]))
def test_a_function_is_its_equation_written_out(step, outcome, of):
    inputs = {"x": {"value": 0.7, "u": 0.01, "dof": 5}, "z": (1.3, 0.02)}
    function = {
        "of": of,
        "steps": {"s": step.format("a", "b")},
        "equation": outcome.format("s", "b"),
    }
    called = _with("x + f(2*x, z - x)", None, inputs, f=function) | {"order": 2}
    whole = outcome.format(step.format("(2*x)", "(z - x)"), "(z - x)")
    written = spec_of(f"x + {whole}", None, {"order": 2}, **inputs)
    first, second = (_y(spec) for spec in (called, written))
    assert (first.value, first.u, first.dof) == approx((second.value, second.u, second.dof))
    for name, line in second.budget.items():
        assert first.budget[name].sensitivity == approx(line.sensitivity, abs=1e-12)


def test_quantities_keep_their_units():
    area = {"of": ["d"], "equation": "pi/4 * d^2"}
    y = _y(_with("area(x)", "cm2", {"x": (20, 0.1, "mm")}, area=area))
    assert (y.value, y.budget["x"].derivative) == (approx(math.pi), "pi*x/2")


def test_numbers_are_converted_and_may_be_passed_on():
    inner = {"of": {"t": "K"}, "equation": "t", "unit": "mm"}
    outer = {"of": {"t": "degC"}, "equation": "inner(t) + t*c", "unit": "g"}
    spec = _with("outer(x)", "mg", {"x": (68, 0.1, "degF")}, inner=inner, outer=outer)
    assert _y(spec | {"constants": {"c": 2}}).value == approx(333_150)


def test_a_range_holds_only_in_the_branch_that_is_taken():
    f = {"of": {"a": 1}, "equation": "a", "valid": {"a": [0, 1]}}
    assert warning_codes(_with("f(x)", f=f)) == ["extrapolation"]
    assert warning_codes(_with("if(x < 1, f(x), x)", f=f)) == []
    rows = engine.evaluate_batch(_with("f(x)", f=f), {"x": [1, 1.1]}).warnings
    assert rows == [(), ("extrapolation",)]


@pytest.mark.parametrize(
    ("level", "value", "slope", "codes"),
    [(5, 50, 10, []), (20, 300, 20, []), (10, 100, 15, ["non-smooth"])],
)
def test_a_table(level, value, slope, codes):
    spec = _with("t(x)", "L", {"x": (level / 10, 0.01, "cm")}, t=TABLE)
    assert (_y(spec).value, _y(spec).u, warning_codes(spec)) == (
        approx(value),
        approx(slope / 10),
        codes,
    )


def test_up_to():
    spec = _with("t(x)", "L", {"x": (5, 0.01, "mm")}, t=TABLE | {"between": "up-to"})
    ranges = TABLE | {"between": "up-to", "x": [1, 10, 20]}
    assert warning_codes(_with("t(x)", "L", {"x": (-15, 0.01, "mm")}, t=ranges)) == [
        "extrapolation"
    ]
    result = engine.evaluate_batch(spec, {"x": [-1, 5, 10, 10.5, 21]})
    assert result.measurands["y"].value[:4].tolist() == [0, 100, 100, 300]
    assert result.warnings[2] == ("non-smooth",)
    assert "outside the table" in result.errors[4]


def test_a_long_table_is_one_step():
    levels = np.arange(10_000)
    write("h,V\n" + "".join(f"{h},{round(49.3 * h)}\n" for h in levels), "t.csv")
    table = TABLE | {key: {"file": "t.csv", "column": name} for key, name in ("xh", "yV")}
    spec = _with("t(x)", "L", {"x": (5000, 2, "mm")}, t=table)
    assert len(engine.load(spec).measurement.steps) < 10
    assert (_y(spec, trials=50_000).monte_carlo.u, warning_codes(spec)) == (approx(98.6, 0.02), [])


@pytest.mark.parametrize(
    ("equation", "functions", "code"),
    [
        ("f(x, x)", {"f": SQUARE}, "equation-syntax"),
        ("F(x)", {"f": SQUARE}, "unknown-function"),
        ("x", {"f": SQUARE | {"equation": "g(a)"}, "g": SQUARE | {"equation": "f(a)"}}, "cycle"),
        ("x", {"f": SQUARE | {"steps": {"s": "r", "r": "s"}}}, "cycle"),
        ("x", {"f": SQUARE | {"equation": "a*x"}}, "unknown-name"),
        ("x", {"exp": SQUARE}, "bad-name"),
        ("x", {"f": SQUARE | {"of": ["a", "a"]}}, "repeated-key"),
        ("x", {"t": TABLE | {"x": [0, 20, 10]}}, "bad-value"),
        ("x", {"t": TABLE | {"y": [1, 2]}}, "bad-value"),
        ("t(x)", {"t": TABLE}, "dimension-mismatch"),
        ("x*f(50)", {"f": {"of": {"a": "%"}, "equation": "a"}}, "dimension-mismatch"),
    ],
)
def test_what_is_refused(equation, functions, code):
    problem = error(write_json(_with(equation, **functions)))
    assert (problem.code, bool(problem.line)) == (code, True)


@pytest.mark.parametrize(("body", "depth"), [("f{0}(a) + f{0}(a)", 40), ("f{0}(a)", 400)])
def test_nesting_has_a_limit(body, depth):
    chain = {f"f{i + 1}": SQUARE | {"equation": body.format(i)} for i in range(depth)}
    assert error(_with(f"f{depth}(x)", f0=SQUARE, **chain)).code == "too-large"


def test_solves_through_intermediates_and_functions():
    spec = _with("y", f={"of": ["a"], "equation": "c*a^2"}) | {"constants": {"c": 3}}
    spec["measurands"]["y"] = {"solves": "left = x", "bracket": [0, 5]}
    spec["intermediates"] = {"left": "half*2", "half": "f(y)/2"}
    result = evaluate(spec, trials=20_000)
    y = result.measurands["y"]
    assert (y.value, y.u) == approx((math.sqrt(2 / 3), 0.01 / (2 * math.sqrt(6))))
    assert (result.intermediates["left"].u, y.monte_carlo.u) == approx((0.01, y.u), rel=0.02)
    assert y.budget["x"].derivative == "1/(2*c*y)"


def test_reports_show_the_functions_that_are_used(cli):
    page = cli("evaluate", "tank-net-volume", "--format", "html").out
    assert "A table of 5 rows" in page
    assert "ref.crude_ctl" in page
    assert "water_density" not in page


@pytest.mark.parametrize(("between", "value", "u"), [("linear", 25, 0.1), ("up-to", 10, 0)])
def test_a_table_whose_x_falls(between, value, u):
    table = {"of": ["h"], "x": [30, 10, 0], "y": [10, 30, 50], "between": between}
    spec = spec_of("f(h)", None, {"functions": {"f": table}}, h=(15, 0.1))
    y = evaluate(spec).measurands["y"]
    assert (y.value, y.u) == approx((value, u))
    table["x"] = [30, 40, 0]
    assert "rise or fall" in error(spec).message


@pytest.mark.parametrize(("function", "value"), [(SQUARE, 25.0), (TABLE, 50.0)])
def test_a_call_under_numbers_in(function, value):
    spec = _with("f(x)", "L", {"x": {"value": 5, "u": 0.1, "unit": "mm"}}, f=function)
    spec["measurands"]["y"]["numbers_in"] = "stated"
    result = evaluate(spec).to_dict()["measurands"]["y"]
    assert (result["value"], result["u"]) == approx((value, 1.0))
