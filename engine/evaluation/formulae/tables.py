"""The slope of a look-up table, written with the rows that it is read between."""

import math
from collections.abc import Sequence

import numpy as np
import sympy

from engine.evaluation.formulae.steps import Steps, Values
from engine.evaluation.formulae.symbols import Expression, either, literal, number_of, one
from engine.model.graph.look_up import LookUp
from engine.model.parts import FunctionRecord, MeasurementModel, Quantity, Variable
from engine.notation.units import parse_unit


def table_slope(
    record: FunctionRecord,
    argument: Expression,
    converts: bool,
    model: MeasurementModel,
    steps: Steps,
) -> Expression:
    """The derivative of one call of a table by its argument."""
    table = record.table
    assert table
    if not table.is_linear:
        return sympy.S.Zero
    x_unit, y_unit = (table.unit, record.unit) if converts else ("", "")
    reading_steps = [step.arguments[0] for step in model.steps if step.table is table]

    def slope(values: Values) -> Expression:
        places = sorted({x for x in map(values, reading_steps) if math.isfinite(x)})
        own = _own_places(places, argument, x_unit, model, values)
        return _choice(table, number_of(argument, x_unit), own or places or [float(table.x[0])])

    stem = steps.free_stem(record.name.rpartition(".")[2])
    name = steps.add_for_point(slope, f"{stem}.slope", argument.free_symbols)
    return name * one(y_unit) / one(x_unit)


def _own_places(
    places: Sequence[float],
    argument: Expression,
    unit: str,
    model: MeasurementModel,
    values: Values,
) -> list[float]:
    """Of all places where the table is read, those that belong to an argument that is a name."""
    if not argument.is_Symbol:
        return []
    named: list[Variable | Quantity] = [*model.variables, *model.quantities]
    for item in named:
        if item.name != argument.name:
            continue
        # A value in degrees is converted as a difference or as a temperature, so both are tried.
        readings = [values(item.step)]
        if unit and item.scale.checked:
            source, target = item.scale.unit, parse_unit(unit)
            difference = values(item.step) * source.factor / target.factor
            readings = [difference, difference + source.shift_to(target)]
        elif unit or item.scale.unit.powers:
            return []
        return [x for x in places if any(math.isclose(x, own, rel_tol=1e-9) for own in readings)]
    return []


def _choice(table: LookUp, x: Expression, places: Sequence[float]) -> Expression:
    """The slope at whichever of these places x lies."""
    if _slope_at(table, places[0]) == _slope_at(table, places[-1]):
        return _slope_at(table, places[0])
    slopes = [_slope_at(table, place) for place in places]
    changes = [i for i in range(1, len(places)) if slopes[i] != slopes[i - 1]]
    half = changes[len(changes) // 2]
    below, above = places[:half], places[half:]
    rows = [row for row in table.x.tolist() if below[-1] < row < above[0]]
    boundary = literal(rows[0] if rows else _between(below[-1], above[0]))
    return either(
        sympy.Symbol("<"), x, boundary, _choice(table, x, below), _choice(table, x, above)
    )


def _between(low: float, high: float) -> float:
    """A number with few digits, well between two others."""
    middle = (low + high) / 2
    for digits in range(1, 16):
        rounded = float(f"{middle:.{digits}g}")
        if abs(rounded - middle) <= (high - low) / 4:
            return rounded
    return middle


def _slope_at(table: LookUp, x: float) -> Expression:
    """It is a symbol, so that SymPy leaves the rows' numbers as they stand."""
    sides = zip(table.rows_beside(np.array(x)), table.flat_sides(np.array(x)), strict=True)
    below, above = ("0" if is_flat else _quotient(table, int(row)) for row, is_flat in sides)
    if below == above == "0":
        return sympy.S.Zero
    return sympy.Symbol(below if below == above else f"({below} + {above})/2")


def _quotient(table: LookUp, row: int) -> str:
    def rise(start: float, end: float) -> str:
        sign = "+" if start < 0 else "-"
        return f"({end:.15g} {sign} {abs(start):.15g})"

    return f"{rise(*table.y[row : row + 2])}/{rise(*table.x[row : row + 2])}"
