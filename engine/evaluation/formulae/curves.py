"""The slope of a calibration curve, for an input that is read from it at a named x."""

import sympy

from engine.evaluation.formulae.chain_rule import chain_back
from engine.evaluation.formulae.expressions import Context, terms_of
from engine.evaluation.formulae.functions import Functions
from engine.evaluation.formulae.steps import Partials, Steps
from engine.evaluation.formulae.symbols import Expression, Symbol, literal, one
from engine.methods.calibration.summary import CalibrationResult
from engine.model.parts import Input
from engine.notation.grammar.parser import parse_printed


def curve_partials(
    item: Input,
    curve: CalibrationResult,
    x: Symbol,
    has_units: bool,
    steps: Steps,
    functions: Functions,
) -> Partials:
    """The derivative of the input by its x. A curve relates the numbers of x and y."""
    assert item.reading
    x_unit, y_unit = "", ""
    if has_units:
        x_unit = curve.x_unit
        if item.scale.unit.powers:
            y_unit = curve.y_unit or str(item.scale.unit)

    stem = steps.free_stem(item.reading.calibration.rpartition(".")[2])
    names = {
        name: steps.add(literal(parameter.value), f"{stem}.{name}")
        for name, parameter in curve.parameters.items()
    }
    names["x"] = steps.add(steps.number_of(x, x_unit), f"{stem}.x") if x_unit else x

    def meaning(name: str) -> Expression:
        return names.get(name, sympy.pi)

    # The parameters of a polynomial are b0, b1 and so on, after the power of x.
    equation = curve.model or " + ".join(f"{name}*x^{name[1:]}" for name in curve.parameters)
    terms = terms_of(parse_printed(equation), Context(steps, functions.call, "", meaning))
    own = steps.differentiate(term * one(y_unit) for term in terms)
    reading = sympy.Symbol(item.name)
    slope = chain_back(reading, own, steps.partials, steps).get(x, sympy.S.Zero)
    return {x: steps.shortened(slope, reading, x)}
