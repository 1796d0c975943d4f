"""Working out a printed formula as a reader would, with none of the engine's derivatives.

Each quantity is a plain number in one coherent system of units. Its base units have odd sizes, so
a formula with a wrong dimension gives a wrong number too.
"""

import math
import operator
import re
import zlib
from functools import cache

import numpy as np

from engine.notation.grammar import syntax
from engine.notation.grammar.parser import parse_printed, without_own_name
from engine.notation.units import parse_unit

_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_FUNCTIONS = {"ln": math.log, "abs": abs, "min": min, "max": max, "kelvin": lambda t: t}


@cache
def _tree(text):
    return parse_printed(without_own_name(text))


def _printed(text):
    """A minus sign subtracts a temperature. One below zero has brackets of its own."""
    return _tree(re.sub(r"-([0-9.]+ \[deg[CF]\](?!\))|\(-[0-9.]+ \[deg[CF]\]\))", r"-1*\1", text))


@cache
def size(unit):
    """Of one of the unit."""
    parsed = parse_unit(unit)
    bases = ((1.1 + zlib.crc32(name.encode()) % 97 / 100) ** p for name, p in parsed.dimension)
    return parsed.factor * math.prod(bases)


def _zero(unit):
    parsed = parse_unit(unit)
    return parsed.zero.offset / parsed.factor if parsed.zero else 0.0


def quantity(number, unit, is_position=True):
    return (number + (_zero(unit) if is_position else 0.0)) * size(unit)


def number(value, unit):
    return value / size(unit) - _zero(unit)


class Reader:
    """It knows the values that a report prints, and the definitions of its steps."""

    def __init__(self, model, point, measurand, has_units=True):
        parts = model.measurement
        self.model, self.has_units = parts, has_units
        self.functions = {record.name: record for record in parts.functions}
        named = (*parts.variables, *parts.inputs, *parts.quantities)
        self.scales = {item.name: item.scale for item in named}
        self.measurand = point.measurands[measurand]
        shown = point.measurands | point.intermediates | self.measurand.budget
        numbers = {name: value for name, (value, _) in point.constants.items()}
        numbers |= {name: item.value for name, item in shown.items()}
        self.values = {
            name: quantity(value, self._unit(name), self.scales[name].is_position)
            for name, value in numbers.items()
        }
        # Each step may use only what is known before it.
        for step in self.measurand.derivative_steps or ():
            assert step.name not in self.values
            self.values[step.name] = self.value(_printed(step.formula), self.values.get)

    def sensitivity(self, by):
        """The printed formula, converted to the unit of c."""
        value = self.value(_printed(self.measurand.budget[by].derivative), self.values.get)
        return value * size(self._unit(by)) / size(self._unit(self.measurand.definition.name))

    def _unit(self, name):
        return str(self.scales[name].unit) if self.has_units else ""

    def value(self, node, known, prefix="", numbers=None):
        """`numbers` has the arguments of a function that is written for numbers."""

        def of(part):
            return self.value(part, known, prefix, numbers)

        match node:
            case syntax.Number():
                return quantity(node.value, node.unit or "") if self.has_units else node.value
            case syntax.Name():
                found = (numbers or {}).get(node.name, known(node.name))
                assert found is not None or syntax.is_pi(node.name), node.name
                return math.pi if found is None else found
            case syntax.Sum():
                return math.fsum(sign * of(term) for sign, term in node.terms)
            case syntax.Product():
                return math.prod(of(factor) ** sign for sign, factor in node.factors)
            case syntax.Power():
                return of(node.base) ** of(node.exponent)
            case syntax.OwnCall():
                record = self.functions[self.model.own_name(prefix + node.function)]
                if numbers is None or not record.takes_numbers:
                    return self._called(record, list(map(of, node.arguments)))
                given = [self.value(part, known, prefix) for part in node.arguments]
                return number(self._called(record, given), record.unit)
            case syntax.Call(function="if", arguments=(test, first, second)):
                holds = _RELATIONS[test.relation](of(test.left), of(test.right))
                return of(first if holds else second)
            case syntax.Call(function="number", arguments=(argument, unit)):
                return number(of(argument), unit.text)
        function = _FUNCTIONS.get(node.function) or getattr(math, node.function)
        return function(*map(of, node.arguments))

    def _called(self, record, arguments):
        prefix = record.name.removesuffix(record.name.rpartition(".")[2])
        own, numbers = dict(zip(record.parameters, arguments, strict=True)), None
        converts = self.has_units and (record.takes_numbers or record.table)
        if converts:
            numbers = {name: number(own[name], unit) for name, unit in record.parameters.items()}

        def known(name):
            return own.get(name, self.values.get(self.model.own_name(prefix + name)))

        if table := record.table:
            (x,) = (numbers or own).values()
            is_linear = table.is_linear
            own[""] = np.interp(x, table.x, table.y) if is_linear else table.y[table.x >= x][0]
        for name, text in record.equations.items():
            own[name] = self.value(_tree(text), known, prefix, numbers)
        return quantity(own[""], record.unit) if converts else own[""]
