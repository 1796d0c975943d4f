"""Seeded models that mix units, temperatures, functions, tables, curves, `solves` and imports."""

import random
import re

from support import write, write_json

LENGTHS = {"mm": 1000, "cm": 100, "m": 1, "inch": 1 / 0.0254}
TEMPERATURES = {"degC": (1, 0), "K": (1, 273.15), "degF": (1.8, 32)}

LIBRARY = """
functions:
  growth:
    of: {t: degC, l: cm}
    steps: {z: t/40 + rate, w: exp(z/3)*sqrt(l)}
    equation: w + z^2
    unit: mm
  twice:
    of: {t: degF, l: mm}
    equation: growth(t, l) * (1 + l/5000) + t/10
    unit: cm
measurands:
  span: {equation: half*2, unit: cm}
intermediates:
  half: {equation: "gauge*(1 + rate*gauge/1 [m]) + growth(20 [degC], gauge)", unit: mm}
inputs:
  gauge: {value: 40, u: 0.01, unit: cm}
constants:
  rate: {value: 0.3, unit: 1}
"""

FUNCTIONS = {
    "mean": {"of": ["a", "b"], "steps": {"p": "a*b"}, "equation": "sqrt(p) + (a + b)/2"},
    "gamma": {"of": {"r": 1}, "equation": "1 + r^2/(3 + r)", "unit": "dm"},
    "warmer": {
        "of": {"t": "degF"},
        "equation": "t + t^2/900",
        "unit": "degF",
        "kind": "temperature",
    },
    "chart": {
        "of": {"l": "cm"},
        "x": [0, 30, 55, 90, 200, 1e9],
        "y": [5, 20, 50, 60, 170, 2e8],
        "unit": "inch",
        "between": "linear",
    },
}

# In a form, L stands for a length, R for a pure number and T for a temperature.
FORMS = {
    "L": [
        "(L + L)", "L*R", "hypot(L, L)", "max(L, L)", "mean(L, L)", "gamma(R)", "chart(L)",
        "lib.growth(T, L)", "lib.twice(T, L)", "L*(1 + 1e-3 [1/K]*(T - 20 [degC]))",
        "L*(1 + 1e-3 [1/K]*(T - -5 [degC]))", "if(R > 1 [1], L, L)",
    ],
    "R": [
        "(L/(L))", "R*R", "sqrt(R)", "(1 + atan(R))", "ln(1 + R)", "(kelvin(T)/300 [K])",
        '(number(T, "degF")/70 [1])', "(R)^(1/(1 + R))",
    ],
    "T": ["warmer(t0)", "t1"],
}  # fmt: skip


def random_model(seed):
    """The path of its spec."""
    chance = random.Random(seed)
    inputs, intermediates = {}, {}
    names = {"L": ["l0", "l1", "l2", "lib.span"], "R": ["r0", "r1"], "T": ["t0", "t1"]}

    def length_unit():
        return chance.choice(list(LENGTHS))

    def expression(kind, depth):
        if not depth:
            return chance.choice(names[kind])
        form = chance.choice(FORMS[kind])
        return re.sub("[LRT]", lambda found: expression(found[0], chance.randrange(depth)), form)

    for name in ("l0", "l1", "l2"):
        unit = length_unit()
        inputs[name] = {"value": chance.uniform(0.2, 0.9) * LENGTHS[unit], "u": 1e-4, "unit": unit}
    for name in names["T"]:
        unit = chance.choice(list(TEMPERATURES))
        factor, shift = TEMPERATURES[unit]
        value = chance.uniform(15, 35) * factor + shift
        inputs[name] = {"value": value, "u": 0.01, "unit": unit, "kind": "temperature"}
    inputs["r0"] = {"value": chance.uniform(0.5, 1.5), "u": 1e-4}
    inputs["r1"] = {"value": chance.uniform(50, 150), "u": 0.01, "unit": "%"}
    inputs["l2"]["instrument"] = "rule"
    inputs["read"] = {"calibration": "curve", "at": chance.choice(["l0", "l2"]), "unit": "mm"}
    names["L"].append("read")

    for index in range(chance.randint(2, 4)):
        name, length, t = f"q{index}", chance.choice(names["L"]), chance.choice(names["T"])
        listed = {length: length_unit(), t: chance.choice(list(TEMPERATURES))}
        match chance.choice(["plain", "numbers", "solves", "loop", "solves for numbers"]):
            case "plain":
                own = {"equation": expression("L", 3)}
            case "numbers":
                equation = f"({length}*{t})^0.7 + kelvin({t})/90"
                own = {"equation": equation, "numbers_in": listed}
            case "solves":
                own = {"solves": f"{name} + {name}^2/({length}) = {expression('L', 2)}"}
            case "loop":
                inner = f"mean({name}, {length}) + chart({name})*{expression('R', 1)}"
                intermediates[f"inner{index}"] = {"equation": inner, "unit": length_unit()}
                own = {"solves": f"inner{index} = 3 [m] + {length} + {expression('L', 1)}"}
            case _:
                right = f"mean({length}, {t}) + chart({length}) + lib.twice({t}, {length})"
                own = {"solves": f"{name}^3 + {name} = {right}", "numbers_in": listed}
        if "solves" in own:
            own["bracket"] = [1e-6, 1e7]
        intermediates[name] = own | {"unit": length_unit()}
        names["L"].append(name)

    write(LIBRARY, "library.yaml")
    corrections = ["0.1 % of value + 0.02 cm", '0.01*number(value, "inch")^2 + 0.002*value']
    return write_json({
        "imports": {"lib": "library.yaml"},
        "functions": FUNCTIONS,
        "instruments": {
            "rule": {
                "unit": "cm",
                "correction": chance.choice(corrections),
                "components": [{"name": "scale", "u": 0.001}],
            }
        },
        "calibrations": {
            "curve": {
                "x": [1, 3, 5, 7, 9, 10],
                "y": [11, 32.1, 55, 78.2, 103, 115.5],
                "x_unit": "dm",
                "y_unit": "cm",
                "degree": chance.choice([1, 2]),
            }
        },
        "measurands": {
            "y": {"equation": f"{name}*{expression('R', 2)} + {expression('L', 3)}", "unit": "cm"},
            "z": {"equation": f"q0*q1/({expression('L', 2)})", "unit": length_unit()},
        },
        "intermediates": intermediates,
        "inputs": inputs,
    })  # fmt: skip
