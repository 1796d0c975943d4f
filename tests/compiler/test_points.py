"""Points, the CMC, and agreement with another result."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from support import error, errors, evaluate, spec_of, warning_codes, write, write_json


def _spec(points=None, readings=(), ref=None, **keys):
    y = {"equation": "a/ref - 1", "unit": "%", **keys}
    a = {
        "unit": "V",
        "components": [{"name": "r", "readings": readings}, {"name": "d", "u": "1 mV"}],
    }
    stated = {"U": "max(0.1 [%]*value, 2 [mV])", "k": 2, "unit": "V"} | (
        {"value": ref} if ref else {}
    )
    spec = {"measurands": {"y": y}, "inputs": {"a": a, "ref": stated}}
    return spec | ({"points": points} if points else {})


ROWS = st.tuples(st.floats(1, 9), st.lists(st.floats(0.99, 1.01), min_size=4, max_size=6))
TWO = [{"label": "low", "ref": 1, "a": [1.0, 1.1]}, {"ref": "2000 mV", "a": [2.1, 2.2, 2.3]}]


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(ROWS, min_size=1, max_size=3))
def test_each_point_is_its_numbers_alone(rows):
    keys = {"cmc": "0.2", "conformity": {"upper": "0.005 [V]/ref", "rule": "non-binary"}}
    rows = [(ref, [ref * x for x in shares]) for ref, shares in rows]
    spec = _spec([{"ref": ref, "a": a} for ref, a in rows], **keys)
    for point, (ref, a) in zip(engine.evaluate(spec, trials=4000).points, rows, strict=True):
        alone, own = (
            engine.evaluate(_spec(None, a, ref, **keys), trials=4000),
            point.measurands["y"],
        )
        y = alone.measurands["y"]
        assert (own.value, own.u, own.dof, own.U) == approx((y.value, y.u, y.dof, y.U), abs=1e-9)
        assert own.monte_carlo.symmetric == approx(y.monte_carlo.symmetric)
        assert own.conformity.decision == y.conformity.decision


def test_from_a_list_or_a_file():
    write("Gauge 7\n\nlabel;ref [mV];a_1;a_2;a_3\nlow;1000;1,0;1,1;\n;2000;2,1;2,2;2,3\n", "p.csv")
    for points in (TWO, {"file": "p.csv"}):
        result = evaluate(_spec(points))
        assert [(p.label, p.measurands["y"].value) for p in result.points] == [
            ("low", approx(5)),
            ("2", approx(10)),
        ]
        assert "measurands" not in result.to_dict()


@pytest.mark.parametrize(
    ("point", "code"),
    [
        ({"a": [1, 2]}, "missing-key"),
        ({"ref": 1, "a": 1}, "missing-key"),
        ({"ref": 1, "a": [1, 2], "Ref": 1}, "unknown-name"),
        ({"ref": "1 kg", "a": [1, 2]}, "dimension-mismatch"),
        ({"ref": 0, "a": [1, 2]}, "not-finite"),
    ],
)
def test_a_bad_point_is_located_and_nothing_is_written(cli, tmp_path, point, code):
    text = write_json(_spec([*TWO, point]))
    assert [(problem.code, bool(problem.line)) for problem in errors(text)] == [(code, True)]
    assert cli("evaluate", text, "--output", "c.html").status == 1
    assert not list(tmp_path.rglob("c.html"))


def test_set_and_expect():
    result = evaluate(_spec(TWO), set={"ref": 1.1, "u(ref)": "10 %"})
    assert [p.measurands["y"].budget["ref"].u for p in result.points] == approx([0.11, 0.11])
    assert result.points[1].measurands["y"].value == approx(100)
    assert engine.validate(_spec(TWO) | {"expect": {"y": {"value": [5, 10]}}}) == []
    (problem,) = engine.validate(_spec(TWO) | {"expect": {"y": {"value": 5}}})
    assert (problem.code, "'2'" in problem.message) == ("unmet-expectation", True)
    assert error(_spec(TWO) | {"expect": {"y": {"value": [5]}}}).code == "bad-value"


def test_a_batch_does_not_pass_over_points():
    with pytest.raises(engine.SpecError, match="points"):
        engine.evaluate_batch(_spec(TWO), {"ref": [1]})


def test_u_is_never_below_the_cmc():
    spec = spec_of("x", None, {"coverage": {"k": 2}}, x=(10, 0.01))
    limit = {"upper": 10.1, "rule": "guarded-acceptance"}
    spec["measurands"]["y"] |= {"cmc": "1.24 %", "conformity": limit}
    y = evaluate(spec).measurands["y"]
    assert (y.U, y.U_budget, y.cmc) == approx((0.124, 0.02, 0.124))
    assert (y.rounded.U, y.conformity.decision) == ("0.13", "fail")
    assert approx([0.02, 0.124]) == engine.evaluate_batch(spec, {"x": [1, 10]}).measurands["y"].U
    assert warning_codes(spec) == []


def test_agreement():
    spec = spec_of("x", "g", {"coverage": {"k": 2}}, x=(1.0, 0.015, "g"))
    spec["measurands"]["y"]["compare_with"] = {"value": "900 mg", "U": "40 mg", "k": 1}
    found = evaluate(spec).measurands["y"].agreement
    assert (found.difference, found.En, found.zeta) == approx(
        (0.1, 2, 0.1 / math.hypot(0.015, 0.04))
    )


def test_amounts_as_stated():
    parts = [{"name": "c", "U": "2 %", "k": 2}, {"name": "t", "half_width": 0.3}]
    y = evaluate(spec_of("x", x={"value": 10, "components": parts})).measurands["y"]
    found = [(part.stated, part.divisor) for part in y.budget["x"].components]
    assert found == [("U = 2 %", 2), ("± 0.3", approx(math.sqrt(3)))]
    assert y.U_relative == approx(y.U / 10)
    assert evaluate(spec_of("x", x=(20, 0.1, "degC"))).measurands["y"].U_relative is None
