"""Each printed formula, worked out with its steps and its units, is the c of the budget."""

import json
import os
import re

import jsonschema
import pytest
from pytest import approx

import engine
from engine.evaluation.formulae import steps
from engine.support.resources import shipped_models
from evaluation.by_hand import Reader
from evaluation.random_models import random_model
from support import HOSTILE, ROOT, spec_of, write, write_json

TABLE = {"of": {"h": "cm"}, "x": [0, 10, 20], "y": [-5, 30, 100], "unit": "L", "between": "linear"}


def _checked(spec, has_units=True):
    """The result, once every formula in it has been worked out."""
    model = engine.load(write_json(spec) if isinstance(spec, dict) else spec)
    result = engine.evaluate(model, monte_carlo=False)
    for point in result.each_point:
        for name, measurand in point.measurands.items():
            reader = Reader(model, point, name, has_units and measurand.definition.is_converted)
            for by, line in measurand.budget.items():
                assert line.derivative, (name, by)
                assert "∂" not in line.derivative
                # A c whose terms cancel is left with their rounding errors.
                noise = 1e-11 * measurand.u / line.u if line.u else 1e-12
                expected = approx(line.sensitivity, rel=1e-8, abs=noise)
                assert reader.sensitivity(by) == expected, (name, by, line.derivative)
    return result


def _steps(measurand):
    return {step.name: step.formula for step in measurand.derivative_steps or ()}


@pytest.mark.parametrize("name", sorted(shipped_models().keys() - {"natural-gas"}))
def test_shipped_models(name):
    """A result that uses a list has no formulae."""
    _checked(shipped_models()[name])


@pytest.mark.parametrize("seed", range(int(os.environ.get("FUZZ", "20"))))
def test_random_models(seed):
    _checked(random_model(seed))


def test_numbers_in_has_its_unit_factors():
    spec = spec_of("2*x", "mm", x=(3, 0.1, "mm"))
    spec["measurands"]["y"]["numbers_in"] = {"x": "inch"}
    line = _checked(spec).measurands["y"].budget["x"]
    assert (line.derivative, line.sensitivity) == ("2*1 [mm]/1 [inch]", approx(2 / 25.4))


@pytest.mark.parametrize("numbers_in", ["stated", {"P": "kW", "n": "rpm"}])
def test_an_equation_for_the_numbers_as_they_stand_needs_no_unit_factors(numbers_in):
    spec = spec_of("9550*P/n", "N m", P=(7.5, 0.02, "kW"), n=(1450, 1, "rpm"))
    spec["measurands"]["y"]["numbers_in"] = numbers_in
    line = _checked(spec).measurands["y"].budget["P"]
    assert (line.derivative, line.sensitivity) == ("9550/n", approx(9550 / 1450))


def test_a_conversion_after_an_equation_for_numbers_brings_its_unit_factors():
    torque = {"equation": "9550*P/n", "unit": "N m", "numbers_in": "stated"}
    inputs = {"P": (7.5, 0.02, "kW"), "n": (1450, 1, "rpm")}
    spec = spec_of("M", "N cm", {"intermediates": {"M": torque}}, **inputs)
    spec["measurands"]["z"] = {"equation": "M", "unit": "N m"}
    found = _checked(spec).measurands
    assert "1 [kW]" in found["y"].budget["P"].derivative
    assert found["z"].budget["P"].derivative == "9550/n"


@pytest.mark.parametrize(
    ("reference", "formula"),
    [("20 [degC]", "-20 [degC] + t"), ("-20 [degC]", "-(-20 [degC]) + t")],
)
def test_a_temperature_below_zero_is_told_from_one_that_is_subtracted(reference, formula):
    inputs = {"a": (2, 0.1, "m/K"), "t": (86, 0.1, "degF")}
    line = _checked(spec_of(f"a*(t - {reference})", "m", **inputs)).measurands["y"].budget["a"]
    assert line.derivative == formula


@pytest.mark.parametrize(
    ("height", "slope"),
    [
        (50, "(30 + 5)/(10 - 0)"),
        (150, "(100 - 30)/(20 - 10)"),
        (100, "((30 + 5)/(10 - 0) + (100 - 30)/(20 - 10))/2"),
    ],
)
def test_a_table_shows_the_rows_that_it_is_read_between(height, slope):
    extra = {"functions": {"f": TABLE}}
    spec = spec_of("f(x) + f(1 [cm])", "L", extra, x=(height, 0.01, "mm"))
    assert _steps(_checked(spec).measurands["y"]) == {"f.slope": slope}


def test_a_table_of_steps_has_no_slope():
    extra = {"functions": {"f": TABLE | {"between": "up-to"}}}
    y = _checked(spec_of("f(x)", "L", extra, x=(5, 0.01, "cm"))).measurands["y"]
    assert y.budget["x"].derivative == "0"


def test_each_point_has_its_own_rows(cli):
    extra = {"functions": {"f": TABLE}, "points": [{"x": 5}, {"x": 15}]}
    spec = spec_of("f(x)", "L", extra, x=(5, 0.01, "cm"))
    _checked(spec)
    lines = cli("evaluate", "spec.yaml", "--derivatives").out.splitlines()
    assert [line.strip() for line in lines if "f.slope" in line] == [
        "∂y/∂x = f.slope",
        "Given at each point: f.slope.",
        "f.slope = (30 + 5)/(10 - 0)",
        "f.slope = (100 - 30)/(20 - 10)",
    ]


@pytest.mark.parametrize(
    "curve",
    [{}, {"degree": 3}, {"intercept": False}, {"model": "a*x^b", "start": {"a": 2, "b": 1}}],
)
def test_a_curve_that_is_read_at_a_name(curve):
    standards = {"x": [10, 20, 30, 40, 50, 60], "y": [21, 44, 66, 92, 117, 144]}
    extra = {"calibrations": {"c": standards | {"x_unit": "degC", "y_unit": "mV"} | curve}}
    read = {"calibration": "c", "at": "t", "unit": "V"}
    _checked(spec_of("e^2*kelvin(t)", None, extra, t=(95, 0.1, "degF"), e=read))


@pytest.mark.parametrize(
    "correction",
    ["0.2", "-1 % of value", "max(0.01*value, 0.5)", "min(0.01*value, 0.5)", "k*value^2/1 [m]",
     '0.01*number(value, "mm")^2'],
)  # fmt: skip
def test_corrections_in_the_unit_of_an_imported_instrument(correction):
    rule = {"unit": "cm", "correction": correction, "components": [{"name": "a", "u": 0.01}]}
    write(json.dumps({"instruments": {"rule": rule}, "constants": {"k": 0.03}}), "kit.yaml")
    x = {"value": 0.4, "unit": "m", "instrument": "kit.rule"}
    _checked(spec_of("x^2", "m2", {"imports": {"kit": "kit.yaml"}}, x=x))


def test_a_function_that_has_one_argument_twice_and_a_constant_too():
    f = {"of": ["a", "b", "c"], "equation": "a*b^2*c^3*k"}
    _checked(spec_of("f(x, x, k)", None, {"functions": {"f": f}, "constants": {"k": 3}}, x=(2, 1)))


def test_a_function_is_not_taken_for_one_of_sympy():
    extra = {"functions": {"gamma": {"of": ["a"], "equation": "a^2"}}}
    y = _checked(spec_of("x*gamma(2.5)", None, extra, x=(2, 0.1))).measurands["y"]
    assert y.budget["x"].derivative == "gamma(2.5)"


def test_labels_convert_nothing():
    square = {"of": {"a": "mm"}, "equation": "a^2", "unit": "drops"}
    extra = {"units": "labels", "functions": {"f": square}}
    y = _checked(spec_of("f(x)", "drops", extra, x=(2, 0.1, "m")), has_units=False).measurands["y"]
    assert y.budget["x"].derivative == "2*x"


@pytest.mark.parametrize(("outer", "inner"), [({"units": "labels"}, {}), ({}, {"units": "labels"})])
def test_labels_beside_units(outer, inner):
    write(json.dumps(spec_of("w^2", "cm2", inner, w=(3, 0.1, "mm"))), "other.yaml")
    extra = {"imports": {"o": "other.yaml"}} | outer
    _checked(spec_of("o.y*x", "L", extra, x=(2, 0.1, "m")))


@pytest.mark.parametrize(
    "form",
    ["*".join(["{}"] * 120), f"sqrt({' + '.join(['{}^2'] * 120)})", f"max({'{}, ' * 119}{{}})"],
)
def test_a_long_equation_is_cut_into_steps(form):
    inputs = {f"x{i}": (1 + i / 100, 1e-4) for i in range(120)}
    y = _checked(spec_of(form.format(*inputs), **inputs)).measurands["y"]
    assert max(len(line.derivative) for line in y.budget.values()) < 400


def _chain(length):
    intermediates = {f"q{i + 1}": f"q{i}/2 + sqrt(q{i})" for i in range(length)}
    extra = {"intermediates": intermediates}
    return spec_of(f"q{length}*s_1", None, extra, q0=(2, 0.01), s_1=(1, 0.01))


def test_steps_grow_with_a_chain_and_avoid_the_names_of_the_spec():
    names = _steps(_checked(_chain(40)).measurands["y"])
    assert list(names) == [f"s_{number}" for number in range(2, len(names) + 2)]
    assert len(names) <= 40


def test_past_the_limit_only_the_long_formulae_are_left_out(cli, monkeypatch):
    monkeypatch.setattr(steps, "MOST_STEPS", 5)
    out = cli("evaluate", str(write_json(_chain(40))), "--derivatives").out
    assert "∂y/∂s_1 = q40" in out
    assert "Too long to print: those of q0." in out


def test_every_format_has_the_steps(cli):
    def report(format):
        return cli("evaluate", "orifice-meter", "--derivatives", "--format", format).out

    document = json.loads(report("json"))
    jsonschema.validate(document, json.loads((ROOT / "schemas/result.schema.json").read_bytes()))
    written = document["measurands"]["q_m"]["derivative_steps"]
    (slope,) = (step for step in written if (step.get("of"), step.get("by")) == ("F_q_m", "q_m"))
    assert f"{slope['name']} = ∂F_q_m/∂q_m = {slope['formula']}" in report("markdown")
    assert slope["formula"] in report("csv")
    assert '<msub><mi>s</mi><mtext>1</mtext></msub><mo form="infix">=</mo><mfrac>' in report("html")


def test_a_terminal_breaks_a_formula_only_between_its_parts(cli):
    out = cli("evaluate", "tank-net-volume", "--derivatives").out
    parts = re.compile(r"[\w.]+(?: \[[^\]]*\])?")
    printed = " ".join(parts.findall(out))
    result = engine.evaluate(shipped_models()["tank-net-volume"], monte_carlo=False)
    for formula in _steps(result.measurands["NSV"]).values():
        assert " ".join(parts.findall(formula)) in printed


def test_a_label_in_a_step_stays_text(cli):
    inner = spec_of("w^2", HOSTILE, {"units": "labels"}, w=(3, 0.1))
    write(json.dumps(inner), "other.yaml")
    extra = {"units": "labels", "imports": {"o": "other.yaml"}}
    spec = write_json(spec_of("o.y*x", None, extra, x=(2, 0.1)))
    page = cli("evaluate", str(spec), "--format", "html").out
    assert "o.y = 9 [=1+1 &lt;script&gt;" in page
    assert "<script" not in page


def test_an_absolute_pressure_is_the_sum_of_its_parts():
    inputs = {"p": (3, 0.01, "barg"), "air": (1000, 1, "hPa")}
    y = _checked(spec_of("absolute(p, air)*V", "J", V=(2, 0.01, "L"), **inputs)).measurands["y"]
    assert (y.budget["V"].derivative, y.budget["p"].derivative) == ("air + p", "V")


def test_two_calls_of_a_table_are_told_apart_at_one_of_its_rows():
    inputs = {"a": (17, 0.01, "cm"), "b": (6, 0.01, "cm"), "d": (1, 0.01, "cm")}
    y = _checked(
        spec_of("f(a + d) - f(b + d)", "L", {"functions": {"f": TABLE}}, **inputs)
    ).measurands["y"]
    assert all(" + d < 10," in formula for formula in _steps(y).values())


def test_a_page_tells_a_difference_of_degrees_from_a_temperature(cli):
    spec = spec_of("t^2", "mV", t=(77, 0.1, "degF"))
    spec["measurands"]["y"]["numbers_in"] = {"t": "degC"}
    assert "Δ°C" in cli("evaluate", str(write_json(spec)), "--format", "html").out


@pytest.mark.parametrize("equation", ["k*d^2", "k*f(d)"])
def test_the_number_of_a_difference_of_degrees_says_that_it_is_one(equation):
    f = {"of": {"a": "degF"}, "equation": "a^2", "unit": "g"}
    d = {"value": 5, "u": 0.005, "unit": "degC", "kind": "difference"}
    spec = spec_of(equation, "g", {"functions": {"f": f}}, k=(2, 0.002), d=d)
    if equation == "k*d^2":
        spec["measurands"]["y"]["numbers_in"] = {"d": "degF"}
    y = engine.evaluate(spec).measurands["y"]
    assert y.budget["d"].sensitivity == approx(2 * 2 * 9 * 1.8)
    assert 'number(d, "delta_degF")' in str([y.budget["d"].derivative, *_steps(y).values()])
