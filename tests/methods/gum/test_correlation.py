from math import sqrt

import pytest
from pytest import approx

import engine
from support import error, errors, evaluate, spec_of, write, y_of


def _between(r, *names):
    return {"correlations": [{"between": list(names), "r": r}]}


def test_gum_5_2_2_ten_resistors():
    resistors = {f"R{i}": (1000, 0.1) for i in range(10)}
    result = y_of(" + ".join(resistors), None, _between(1, *resistors), **resistors)
    assert (result.u, result.correlation_share) == approx((1, 0.9))


def test_a_difference_at_full_correlation_is_exact():
    result = y_of(
        "a - b",
        None,
        _between(1, "a", "b") | {"monte_carlo": {"trials": 10_000}},
        a=(1, 0.1),
        b=(2, 0.1),
    )
    assert (result.u, result.correlation_share, result.budget["a"].share) == (0, 0, 0)
    assert result.monte_carlo.u < 1e-12


def test_an_impossible_matrix_names_its_inputs():
    inputs = dict.fromkeys("abcd", (1, 1e-9))
    problem = error(spec_of("a + b + c + d", None, _between(-0.9, "a", "b", "d"), **inputs))
    assert problem.code == "bad-correlation"
    assert "a, b and d" in problem.message


def test_correlated_inputs_take_the_smallest_dof():
    a, b = ({"value": 1, "u": 0.1, "dof": dof} for dof in (4, 20))
    result = engine.evaluate(spec_of("a + b", None, _between(0.5, "a", "b"), a=a, b=b))
    assert (result.measurands["y"].u, result.measurands["y"].dof) == approx((0.1 * sqrt(3), 4))
    assert [problem.code for problem in result.warnings] == ["correlated-dof"]


def test_a_correlated_input_may_have_components():
    a = {
        "value": 0,
        "components": [{"name": "p", "u": 3}, {"name": "q", "half_width": 4 * sqrt(3)}],
    }
    result = y_of("a + b", None, _between(0.6, "a", "b") | {"monte_carlo": {}}, a=a, b=(0, 5))
    assert result.u == approx(sqrt(80))
    assert result.monte_carlo.u == approx(sqrt(80), rel=0.003)


def test_second_order_needs_independent_inputs():
    spec = spec_of("a*b", None, _between(0.5, "a", "b") | {"order": 2}, a=(1, 1), b=(1, 1))
    assert error(spec).code == "bad-correlation"


def test_a_diamond_of_imports_is_one_set_of_quantities():
    write("inputs: {x: {value: 1, u: 0.1}}", "lab/base.yaml")
    write("imports: {base: base.yaml}\nmeasurands: {a: 3*base.x}", "lab/left.yaml")
    write("imports: {base: ./lab/../lab/base.yaml}\nmeasurands: {b: 2*base.x}", "right.yaml")
    result = evaluate("imports: {L: lab/left.yaml, R: right.yaml}\nmeasurands: {y: L.a - R.b}")
    assert result.measurands["y"].u == approx(0.1)
    assert len(result.measurands["y"].budget) == 1
    assert len(result.files) == 4


@pytest.mark.parametrize(
    ("other", "code"), [("spec.yaml", "import-cycle"), ("no.yaml", "unreadable-file")]
)
def test_a_bad_import_is_located(other, code):
    write(f"measurands: {{a: '1'}}\nimports: {{back: {other}}}", "other.yaml")
    (problem,) = errors("imports: {o: other.yaml}\nmeasurands: {y: o.a}")
    assert (problem.code, problem.file, problem.line) == (code, "other.yaml", 2)


def test_terms_that_cancel_exactly_draw_no_warning():
    spec = spec_of("a + b - 2*c", None, _between(1, *"abc"), **dict.fromkeys("abc", (0, 0.1)))
    result = evaluate(spec, trials=10_000)
    assert (result.warnings, result.measurands["y"].monte_carlo.verdict) == ([], "validated")
