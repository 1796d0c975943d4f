"""A fix that proposes text must work: following it ends the problem and keeps the meaning."""

import math
import re

import pytest
import yaml
from pytest import approx

import engine
from engine.notation.operations import FUNCTIONS
from engine.notation.units import parse_unit
from engine.notation.units.symbols import listed_symbols
from support import error, one_equation, outcome

VALUES = {
    "P": "7.5 kW", "n": "1450 rpm", "M": "49.4 N m", "rho": "0.85 g/cm3", "m": "3 g", "w": "5 %",
    "t": "20 degC", "e": "0.1 degC", "T": "300 K", "d": "20 mm", "V": "40 mL", "x": "0.5",
}  # fmt: skip


def _fix(equation, unit):
    (problem,) = engine.validate(one_equation(equation, unit, **VALUES))
    return problem.fix


@pytest.mark.parametrize(
    ("equation", "unit", "meant"),
    [
        ("9550 * P / n", "N m", 9550 * 7.5 / 1450),
        ("141.5/rho - 131.5", None, 141.5 / 0.85 - 131.5),
        ("pi * (d/2000)^2", "m2", math.pi * 1e-4),
        ("m * (100 - w)/100", "g", 2.85),
        ("1.8*t + 32", "degF", 68),
        ("1 + 0.0007*(t - 15)", None, 1.0035),
        ("ln(m)", None, math.log(3)),
        ("0.5*m + d", "s", 21.5),
        ("12.5 * m / kelvin(t)", "mg/K", 37.5 / 293.15),
    ],
)
def test_the_advised_numbers_in(equation, unit, meant):
    advised = yaml.safe_load(re.search("'(numbers_in: .*?)'", _fix(equation, unit))[1])
    assert outcome(one_equation(equation, unit, **advised, **VALUES)) == (approx(meant), [])


@pytest.mark.parametrize(
    ("equation", "unit", "proposed", "mended", "meant"),
    [
        ("25 * m / V", "g/L", "25 [1]", "25 [1] * m / V", 1875),
        ("m + 5", "g", "5 [g]", "m + 5 [g]", 8),
        ("100 - w", "%", "100 [%]", "100 [%] - w", 95),
        ("if(w > 1, m, 2*m)", "g", "1 [%]", "if(w > 1 [%], m, 2*m)", 3),
        ("if(w > 1, m, 2*m)", "g", "1 [1]", "if(w > 1 [1], m, 2*m)", 6),
        (
            "M * n / P",
            "1",
            "multiply by (2*pi)",
            "M * n / P * (2*pi)",
            49.4 * 1450 * math.pi / 225e3,
        ),
        ("M * n / P", "1", "divide by 1 [rev]", "M * n / P / 1 [rev]", 49.4 * 1450 / 450e3),
        ("P / M", "rpm", "divide by (2*pi)", "P / M / (2*pi)", 7500 / 49.4 * 30 / math.pi),
        ("P / M", "rpm", "multiply by 1 [rev]", "P / M * 1 [rev]", 7500 / 49.4 * 60),
        ("T / t", "1", "kelvin(t)", "T / kelvin(t)", 300 / 293.15),
        ("t + 273.15", "K", "kelvin(t)", "kelvin(t)", 293.15),
        ("exp(m)", None, 'number(..., "g")', 'exp(number(m, "g"))', math.exp(3)),
        ("cot(x)", None, "1/tan(x)", "1/tan(x)", 1 / math.tan(0.5)),
    ],
)
def test_the_advised_equation(equation, unit, proposed, mended, meant):
    assert proposed in _fix(equation, unit)
    assert outcome(one_equation(mended, unit, **VALUES)) == (approx(meant), [])


@pytest.mark.parametrize(
    ("equation", "unit", "kinds", "meant"),
    [
        ("t - e", "K", {"y": "temperature"}, 293.05),
        ("t - e", "K", {"y": "difference"}, 19.9),
        ("t - T", "degC", {"y": "difference"}, -6.85),
        ("T / (t - e)", "1", {"e": "difference"}, None),
        ("T / (t - e)", "1", {"e": "temperature"}, 300 / 19.9),
        ("t + T", "degC", {"t": "difference", "T": "temperature"}, 46.85),
    ],
)
def test_the_advised_kind(equation, unit, kinds, meant):
    assert f"give {' and '.join(kinds)} 'kind:" in _fix(equation, unit)
    spec = one_equation(equation, unit, **VALUES)
    for name, kind in kinds.items():
        (spec["measurands"] | spec["inputs"])[name]["kind"] = kind
    if meant is None:  # a corrected temperature in a product, which leads on to the next fix
        assert "kelvin(" in error(spec).fix
    else:
        assert outcome(spec) == (approx(meant), [])


@pytest.mark.parametrize(
    ("unit", "si", "size"),
    [
        ("MMBtu", "GJ", 1.055056), ("mH2O", "Pa", 9806.65), ("inch_H2O", "Pa", 25.4 * 9.80665),
        ("µmHg", "Pa", 0.133322387), ("mIU/L", "IU/m3", 1), ("lux", "lm/m2", 1),
        ("gray", "J/kg", 1),
        ("thou", "µm", 25.4), ("delta_degree_Celsius", "K", 1), ("barrels", "L", 158.987295),
        ("Barrel", "L", 158.987295), ("kilobarrels", "m3", 158.987295), ("decimetre", "m", 0.1),
        ("Mg/m3", "g/mL", 1), ("megagram", "t", 1), ("US_liquid_gallon", "L", 3.785411784),
        ("psia", "kPa", 6.894757), ("revolutions/min", "rpm", 1),
    ],
)  # fmt: skip
def test_what_certificates_print(unit, si, size):
    assert outcome(one_equation("x", si, x=f"1 {unit}")) == (approx(size), [])


def test_millidegrees():
    spec = one_equation("t", t={"value": 21.5, "U": "8 m°C", "k": 2, "unit": "degC"})
    assert engine.evaluate(spec).measurands["y"].u == approx(0.004)


@pytest.mark.parametrize("unit", ["Gallons", "tons", "kiloton", "mils", "Mbbl"])
def test_a_refusal_holds_for_every_spelling(unit):
    assert error(one_equation("x", x=f"1 {unit}")).code == "ambiguous-unit"


@pytest.mark.parametrize("unit", ["Mg/kg", "ML", "Mg/L", "MV", "MS/cm", "Mmol"])
def test_a_legal_slip_is_asked_about_wherever_it_stands(unit):
    (problem,) = engine.validate(one_equation("x", x=f"1 {unit}"))
    whole = unit.replace(
        re.match(r"\w+", unit)[0], re.search(r"(\w+) if it is meant", problem.fix)[1]
    )
    assert outcome(one_equation("x", whole, x=f"1 {whole}")) == (1, [])
    assert parse_unit(whole).factor == approx(parse_unit(unit).factor)
    limit = {"upper": f"1 {unit}", "rule": "simple"}
    assert outcome(one_equation("x", conformity=limit, x=f"1 {whole}"))[1] == ["ambiguous-unit"]
    assert outcome(one_equation(f"x + 1 [{unit}]", x=f"1 {whole}"))[1] == ["ambiguous-unit"]


def test_a_suggested_unit_is_never_another_one():
    near_misses = ["MMscf", "kBtu", "mmmHg", "cmHg2", "kgs", "ftlb", "kpsi", "mcL", "ppq", "sccm"]
    for text in [*near_misses, *(name.swapcase() for name in listed_symbols()[::7])]:
        problems = engine.validate(one_equation("x", x=f"1 {text}"))
        for suggested in re.findall(r"did you mean (\S+)\?", " ".join(p.fix for p in problems)):
            assert suggested.casefold() == text.casefold()


@pytest.mark.parametrize("name", ["acot", "asec", "sinc", "sign", "log1p", "expm1", "sina", "coth"])
def test_a_function_that_merely_looks_alike_is_not_suggested(name):
    assert "did you mean" not in error(one_equation(f"{name}(x)", **VALUES)).fix


def test_another_name_for_a_function_is():
    for name, operation in FUNCTIONS.items():
        for other in operation.also_called.split():
            assert f"did you mean {name}?" in error(one_equation(f"{other}(x)", **VALUES)).fix
