"""The law of propagation against the GUM's sums, written out term by term in SymPy."""

from itertools import product

import numpy as np
import sympy
from pytest import approx

import engine
from engine.compiler.overrides.meanings import Headers
from engine.compiler.overrides.settings import overrides
from engine.evaluation.result.sentences import with_statements
from engine.evaluation.rows import Evaluated
from engine.support.language.words import ENGLISH
from support import spec_of

a, b, c = X = sympy.symbols("a b c")
F, EQUATION = sympy.exp(a * b) / c + sympy.sin(a) * c**2, "exp(a*b)/c + sin(a)*c^2"
AT, U = {a: 0.4, b: 1.3, c: 2.1}, {a: 0.03, b: 0.05, c: 0.08}


def _spec(extra, at=AT):
    return spec_of(EQUATION, None, extra, **{str(x): (at[x], U[x]) for x in X})


def _d(*by):
    return float(F.diff(*by).subs(AT))


def test_equation_16():
    r = {(a, b): 0.6, (b, c): -0.3}
    stated = [{"between": [str(i), str(j)], "r": value} for (i, j), value in r.items()]
    variance = sum(_d(x) ** 2 * U[x] ** 2 for x in X)
    variance += 2 * sum(_d(i) * _d(j) * U[i] * U[j] * value for (i, j), value in r.items())
    assert engine.evaluate(_spec({"correlations": stated})).measurands["y"].u ** 2 == approx(
        variance
    )


def test_the_note_to_5_1_2():
    extra = sum(
        (_d(i, j) ** 2 / 2 + _d(i) * _d(i, j, j)) * U[i] ** 2 * U[j] ** 2 for i, j in product(X, X)
    )
    y = engine.evaluate(_spec({"order": 2})).measurands["y"]
    assert y.u**2 - y.u_first_order**2 == approx(extra)


def test_any_row_has_the_whole_result_of_its_numbers_alone():
    def spec(value):
        made = _spec({"correlations": [{"between": ["a", "c"], "r": 0.5}]}, AT | {a: value})
        made["measurands"]["y"]["conformity"] = {"upper": 3, "rule": "guarded-acceptance"}
        return made

    model, values = engine.load(spec(0.4)), [0.1, 0.4, 0.9]
    column = {Headers(model.measurement).find("a"): np.array(values)}
    evaluated = Evaluated(model, overrides(column), len(values))
    for row, value in enumerate(values):
        alone = engine.evaluate(spec(value)).measurands["y"]
        found = evaluated.measurand(model.measurement.measurands[0], row, None)
        found = with_statements("y", found, model.rounding, ENGLISH)
        assert found.statement == alone.statement
        assert found.conformity.statement == alone.conformity.statement
        assert found.correlation_share == approx(alone.correlation_share)
        assert found.budget["c"].share == approx(alone.budget["c"].share)


def test_a_value_that_is_all_rounding_error_is_warned_of():
    polynomial = "1 - 6*x + 15*x^2 - 20*x^3 + 15*x^4 - 6*x^5 + x^6"  # (1 − x)⁶, GUM-6 8.6.5
    result = engine.evaluate(spec_of(polynomial, x=(0.999, 1e-5)))
    assert "precision" in [problem.code for problem in result.warnings]
