import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from support import error, evaluate, spec_of, warning_codes, y_of


@pytest.mark.parametrize(
    ("equation", "value"),
    [
        ("-x^2", -9),
        ("2^x^2", 512),
        ("2**-x", 0.125),
        ("12/x/2", 2),
        ("y = x² × 2 − 1", 17),
        ("0,5 · x", 1.5),
        ("if(x < 2, 1, 2*x)", 6),
        ("max(1, x, 2) + min(x, 10)", 6),
        ("pi * x", 3 * math.pi),
    ],
)
def test_syntax(equation, value):
    assert y_of(equation, x=(3, 0.01)).value == approx(value)


@pytest.mark.parametrize(
    "name", ["E", "I", "N", "S", "e", "lambda", "gamma", "pi", "on", "no", "δ_F"]
)
def test_every_name_is_just_a_name(name):
    result = evaluate(f"measurands: {{y: {name}^2}}\ninputs: {{{name}: {{value: 3, u: 0.01}}}}")
    row = result.measurands["y"].budget[name]
    assert (result.measurands["y"].value, row.sensitivity, row.derivative) == (9, 6, f"2*{name}")


def test_micro_and_mu_are_one_letter():
    assert y_of("µ + μ", μ=(1, 0.1)).u == approx(0.2)


@pytest.mark.parametrize(
    ("equation", "code", "fix"),
    [
        ("2x", "equation-syntax", "2 * x"),
        ("x x", "equation-syntax", "x * x"),
        ("(x + 1", "equation-syntax", ")"),
        ("log(x)", "unknown-function", "log10"),
        ("sqr(x)", "unknown-function", "sqrt"),
        ("X + x", "unknown-name", "did you mean x"),
        ("__import__('os')", "unknown-function", "functions"),
        ("x * 9^9^9^9", "too-large", "exponent"),
        ("1/(x - 3)", "not-finite", ""),
        ("(x - 3)*x/(x - 3)", "not-finite", ""),
        ("sqrt(x - 3)", "not-finite", ""),
        ("ln(-x)", "not-finite", ""),
    ],
)
def test_refused_equation(equation, code, fix):
    problem = error(spec_of(equation, x=(3, 0.01)))
    assert problem.code == code
    assert fix in problem.fix


def test_a_cycle_is_spelt_out():
    problem = error(spec_of("a", None, {"intermediates": {"a": "b + x", "b": "2*a"}}, x=(1, 1)))
    assert problem.code == "cycle"
    assert "a → b → a" in problem.message


def test_intermediates_have_results_of_their_own():
    extra = {"intermediates": {"b": "2*a", "a": "x^2"}}
    result = engine.evaluate(spec_of("b - a", None, extra, x={"value": 3, "u": 0.01, "dof": 5}))
    b = result.intermediates["b"]
    assert (b.value, b.u, b.dof, result.measurands["y"].u) == approx((18, 0.12, 5, 0.06))


def test_a_long_chain_does_not_blow_up():
    chain = {f"q{i + 1}": f"(q{i} + q{i})/2" for i in range(200)}
    assert y_of("q200", None, {"intermediates": chain}, q0=(2, 0.1)).u == approx(0.1)


def test_a_thousand_inputs():
    inputs = {f"x{i}": (2, 0.01) for i in range(1000)}
    result = y_of(" + ".join(f"x{i}*x{i + 1}" for i in range(0, 1000, 2)), **inputs)
    assert (result.value, result.u) == approx((2000, 0.02 * math.sqrt(1000)))


_UNARY = "sqrt exp ln log10 log2 sin cos tan asin acos atan sinh cosh tanh abs"
_BINARY = ["({} + {})", "({} - {})", "({} * {})", "({} / {})", "({})^({})", "atan2({}, {})",
           "hypot({}, {})", "min({}, {})", "max({}, {})", "if(a < b, {}, {})"]  # fmt: skip
FORMS = [f"{name}({{}})" for name in _UNARY.split()] + _BINARY
POINT = {"a": 0.37, "b": 0.61, "c": 0.83}
EQUATIONS = st.recursive(
    st.sampled_from(["a", "b", "c", "0.7", "2"]),
    lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner),
    max_leaves=6,
)


def _at(equation, **point):
    return engine.evaluate(spec_of(equation, **{n: (x, 1e-4) for n, x in (POINT | point).items()}))


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=6)
@given(first=EQUATIONS, second=EQUATIONS)
def test_derivatives_agree_with_numerical_ones(form, first, second):
    equation = form.format(f"(a + sin({first})/5)", f"(b + cos({second})/9)")
    try:
        result = _at(equation)
    except engine.SpecError:
        assume(False)
    assume(all(problem.code == "unused-input" for problem in result.warnings))
    for name, row in result.measurands["y"].budget.items():
        above, below = (
            _at(equation, **{name: POINT[name] + step}).measurands["y"].value
            for step in (1e-6, -1e-6)
        )
        assert row.sensitivity == approx((above - below) / 2e-6, rel=1e-5, abs=1e-7)
        if row.derivative:
            assert _at(row.derivative).measurands["y"].value == approx(row.sensitivity, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "x", "slope"), [("asinh", 0.75, 0.8), ("acosh", 1.25, 4 / 3), ("atanh", 0.6, 1 / 0.64)]
)
def test_inverse_hyperbolic_functions(name, x, slope):
    # Each is ln 2 there.
    y = engine.evaluate(spec_of(f"{name}(x)", x=(x, 1e-4)), trials=20_000).measurands["y"]
    assert (y.value, y.budget["x"].sensitivity) == approx((math.log(2), slope))
    assert y_of(y.budget["x"].derivative, x=(x, 0)).value == approx(slope)
    assert y.monte_carlo.u == approx(slope * 1e-4, rel=0.02)
    assert error(spec_of(f"{name}(x)", x=(x, 1e-4, "m"))).code == "dimension-mismatch"


def test_an_implicit_quantity_is_differentiated_implicitly():
    # y³ + y = x has the root 2 at x = 10, where dy/dx = 1/13.
    spec = {
        "measurands": {"y": {"solves": "y^3 + y = x", "bracket": [0, 5]}},
        "inputs": {"x": {"value": 10, "u": 0.13}},
    }
    result = engine.evaluate(spec, trials=100_000).measurands["y"]
    assert (result.value, result.u) == approx((2, 0.01))
    assert result.monte_carlo.u == approx(0.01, rel=0.01)


@pytest.mark.parametrize("solves", ["y^2 = -x", "1/(y - 1) = 0*x", "sin(4*y) = x/2"])
def test_a_bracket_needs_exactly_one_root(solves):
    spec = {
        "measurands": {"y": {"solves": solves, "bracket": [0, 2.2]}},
        "inputs": {"x": {"value": 1, "u": 0.01}},
    }
    assert error(spec).code == "no-root"


@pytest.mark.parametrize(
    ("equation", "value", "code"),
    [
        ("x^2", 0, "nonlinear"),
        ("x^3", 0, "nonlinear"),
        ("cos(x)", 0, "nonlinear"),
        ("exp(5*x)", 1, "nonlinear"),
        ("x^3 + x/100", 0, "nonlinear"),
        ("sqrt(x^2)", 0.01, "nonlinear"),
        ("if(x^2 > 0.02, 5, 0)", 0, "non-smooth"),
        ("abs(x)", 0, "non-smooth"),
        ("max(x, 0)", -0.2, "non-smooth"),
        ("if(x < 1, 0, 1)", 1.1, "non-smooth"),
    ],
)
def test_what_first_order_hides_is_warned_of(equation, value, code):
    assert code in warning_codes(spec_of(equation, x=(value, 0.1)))


@pytest.mark.parametrize("equation", ["x^2", "abs(x)", "if(x < 1, 0, x)", "x - x", "x/x"])
def test_a_tame_model_has_no_warning(equation):
    assert warning_codes(spec_of(equation, x=(5, 0.1))) == []


@pytest.mark.parametrize(
    ("equation", "variance"),
    [
        ("a^2", 2 * 0.1**4),
        ("a*b", 4 * 0.1**2 + 0.1**2 * 0.2**2),
        ("exp(a)", 0.1**2 + 1.5 * 0.1**4),
        ("sin(a)*b", 4 * 0.1**2 + 0.1**2 * 0.2**2 - 4 * 0.1**4),
    ],
)
def test_second_order_terms_of_gum_5_1_2(equation, variance):
    result = y_of(equation, None, {"order": 2}, a=(0, 0.1), b=(2, 0.2))
    assert result.u**2 == approx(variance)
    assert sum(row.share for row in result.budget.values()) + result.higher_order_share == approx(1)


def test_roots_in_a_wide_bracket():
    def spec(solves, low, high):
        return {"measurands": {"y": {"solves": solves, "bracket": [low, high]}}}

    assert error(spec("y^3 - y = 0.1", -1000, 1000)).code == "no-root"
    assert evaluate(spec("y + 0.1 = 1e-14/y", 0, 1)).measurands["y"].value * 1e13 == approx(1)
