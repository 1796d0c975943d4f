"""Generated quantities and formulas have one number in every place: that of plain arithmetic."""

import csv
import json
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from support import write_json

# Every name is also a unit. Each text comes with its number, a mass in mg.
CONSTANTS = {
    "m": "0.003 g",
    "t": "7 mg",
    "d": "2 cm",
    "h": "4 cm",
    "g": 3,
    "V": "50 mL",
    "L": "1 m",
}
NUMBERS = st.sampled_from(
    [("2", 2), ("2.5", 2.5), ("1 1/2", 1.5), ("¾", 0.75), ("2.5e-1", 0.25), ("2.5×10⁻¹", 0.25),
     ("1 250", 1250), ("0.250 5", 0.2505), (".5", 0.5)]
)  # fmt: skip
FACTORS = st.sampled_from([("2", 2), ("1.10", 1.1), ("3", 3), ("sqrt(4)", 2), ("(1/4)", 0.25)])
UNITS = st.sampled_from(
    [(" mg", 1), ("mg", 1), (" [mg]", 1), (" g", 1e3), (" µg", 1e-3), (" milligram", 1)]
)


def _form(text, number, *parts):
    return st.tuples(*parts).map(
        lambda own: (text.format(*(t for t, _ in own)), number(*(x for _, x in own)))
    )


LITERALS = st.one_of(
    _form("{}{}", lambda x, unit: x * unit, NUMBERS, UNITS),
    _form("3/4{}", lambda unit: 0.75 * unit, UNITS.filter(lambda unit: "[" not in unit[0])),
    _form("({} + {}){}", lambda a, b, unit: (a + b) * unit, NUMBERS, NUMBERS, UNITS),
    _form("{} mg/L × 20 mL", lambda x: 0.02 * x, NUMBERS),
    _form("{} mg/h * 1 h 30 min", lambda x: 1.5 * x, NUMBERS),
    _form("{} mg × 4 K × 2e-2 /K", lambda x: 0.08 * x, NUMBERS),
)
NAMED = st.one_of(
    st.sampled_from([("m", 3), ("t", 7), ("m * d/h", 1.5), ("t/g", 7 / 3), ("2 % of m", 0.06)]),
    _form("{} mg/L * V", lambda x: 0.05 * x, NUMBERS),
    _form("{} mg * g", lambda x: 3 * x, NUMBERS),
    _form("({} + 2*g) mg", lambda x: x + 6, NUMBERS),
)


def _combined(inner):
    return st.one_of(
        _form("{} + {}", lambda a, b: a + b, inner, inner),
        _form("({}) * {}", lambda a, k: a * k, inner, FACTORS),
        _form("{} * ({})", lambda k, a: k * a, FACTORS, inner),
        _form("({})/{}", lambda a, k: a / k, inner, FACTORS),
        _form("max({}, {})", max, inner, inner),
        _form("hypot({}, {})", lambda a, b: (a * a + b * b) ** 0.5, inner, inner),
        _form("5 % of ({})", lambda a: 0.05 * a, inner),
    )


def _spec(x=None, y=None, **more):
    return {
        "measurands": {"y": {"equation": "x", "unit": "mg", **(y or {})}},
        "inputs": {"x": {"value": 10, "u": 1e-9, "unit": "mg", **(x or {})}},
        "constants": CONSTANTS,
        **more,
    }


def _y(spec, **options):
    return engine.evaluate(spec, **options).each_point[0].measurands["y"]


def _cell(header, text):
    with Path("p.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["label", header], ["A", text]])
    return _spec(points={"file": "p.csv"})


def _where_names_are_seen(text):
    def decided(**keys):
        return _y(_spec(y={"conformity": {"rule": "simple", **keys}})).conformity

    guarded = decided(upper=0, rule="guarded-rejection", guard_band=text)
    return {
        "equation": _y(_spec(y={"equation": f"0*x + {text}"})).value,
        "u": _y(_spec({"u": text})).u,
        "u with ±": _y(_spec({"u": f"±({text})"})).u,
        "one line": _y(_spec() | {"inputs": {"x": f"10 mg ± {text} (k = 1)"}}).u,
        "cmc": _y(_spec(y={"cmc": text})).cmc,
        "upper": decided(upper=text).tolerance[1],
        "tolerance": decided(tolerance=text).tolerance[1],
        "guard band": guarded.acceptance[1],
        "u of a point": _y(_spec(points=[{"u(x)": text}])).u,
        "u of --set": _y(_spec(), set={"u(x)": text}).u,
    }


@settings(max_examples=40)
@given(st.recursive(LITERALS, _combined, max_leaves=3))
def test_a_quantity_is_the_same_in_every_place(case):
    text, number = case
    found = _where_names_are_seen(text) | {
        "value": _y(_spec({"value": text, "u": "1 mg"})).value,
        "constant": _y(_spec(y={"equation": "c + 0*x"}, constants={"c": text})).value,
        "list": _y(_spec() | {"inputs": {"x": {"readings": [text, text], "unit": "mg"}}}).value,
        "point": _y(_spec(points=[{"x": text}])).value,
        "--set": _y(_spec(), set={"x": text}).value,
        "u of a cell": _y(_cell("u(x)", text)).u,
    }
    if text[0].isdigit():
        found["cell"] = _y(_cell("x", text)).value
    assert found == dict.fromkeys(found, approx(number, rel=1e-9))


@settings(max_examples=40)
@given(st.recursive(NAMED | LITERALS, _combined, max_leaves=4))
def test_a_formula_is_the_same_in_every_place(case):
    text, number = case
    found = _where_names_are_seen(text)
    assert found == dict.fromkeys(found, approx(number, rel=1e-9))


def test_a_target_and_a_pin_read_it_too(cli):
    text = "2 % of m + 1/2 mg * g"
    spec = _spec({"u": 1}, expect={"y": {"max_U": text}})
    run = cli("evaluate", write_json(spec), "--target", f"U(y)={text}", "--format", "json")
    result = json.loads(run.out)
    assert result["measurands"]["y"]["target"]["U"] == approx(1.56)
    assert "above its target of 1.56" in str(result["warnings"])
