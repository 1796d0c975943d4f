"""The derivatives of each equation of a model by the names in that equation."""

from functools import partial

import sympy

from engine.compiler.model import Model
from engine.evaluation.formulae.chain_rule import chain_back
from engine.evaluation.formulae.corrections import with_units
from engine.evaluation.formulae.curves import curve_partials
from engine.evaluation.formulae.expressions import Context, terms_of
from engine.evaluation.formulae.functions import Functions
from engine.evaluation.formulae.steps import MOST_PARTS, Partials, Steps, TooManySteps
from engine.evaluation.formulae.symbols import Expression, Symbol, is_longer, number_of, one
from engine.model.graph.steps import needed
from engine.model.parts import Input, Quantity, Variable, corrected_name
from engine.notation.grammar import syntax


class Equations:
    def __init__(self, model: Model, carries_units: bool) -> None:
        """Without `carries_units`, an equation for numbers gets no factors such as 1 [mm]."""
        self._model, parts = model, model.measurement
        self._quantities = {item.name: item for item in parts.quantities}
        self._readings = {i.name: i for i in parts.inputs if i.reading and i.reading.at}
        named: list[Variable | Input | Quantity] = [
            *parts.variables,
            *parts.inputs,
            *parts.quantities,
        ]
        self._scales = {item.name: item.scale for item in named}
        self._instruments = {
            corrected_name(reading): name
            for name, instrument in model.instruments.items()
            for reading in instrument.inputs
        }
        varying = [*self._quantities, *(item.name for item in parts.inputs)]
        # Labels count as units once a spec with `units: labels` is joined to one without.
        self._has_units = carries_units and any(self._scales[name].checked for name in varying)
        self.steps = Steps(self._scales, varying)
        self._functions = Functions(parts, self.steps)
        self._partials: dict[str, Partials] = {}

    def is_input(self, symbol: Symbol) -> bool:
        return symbol.name not in self._quantities

    def partials(self, symbol: Symbol) -> Partials | None:
        """The derivatives of a quantity. None for an input that depends on no other."""
        name = symbol.name
        if name not in self._quantities and name not in self._readings:
            return None
        if name not in self._partials:
            try:
                if name in self._readings:
                    self._partials[name] = self._of_reading(self._readings[name])
                else:
                    self._partials[name] = self._of_quantity(self._quantities[name])
            except (TooManySteps, RecursionError):
                self._partials[name] = dict.fromkeys(map(sympy.Symbol, self._uses(name)))
        return self._partials[name]

    def _uses(self, name: str) -> list[str]:
        if name in self._readings:
            return [self._abscissa(self._readings[name])]
        return [used for used in self._quantities[name].names.values() if used != name]

    def _of_quantity(self, quantity: Quantity) -> Partials:
        if isinstance(quantity.tree, syntax.Comparison):
            return self._of_implicit(quantity)
        tree: syntax.Node = quantity.tree
        context = self._context(quantity)
        if quantity.name in self._instruments and context.converts:
            unit = self._model.instruments[self._instruments[quantity.name]].unit
            tree = with_units(tree, unit, partial(self._has_unit, quantity, context.prefix))
        is_for_numbers = context.number is not None or context.drops_units
        factor = one(str(quantity.scale.unit) if is_for_numbers else "")
        own = self.steps.differentiate(terms_of(tree, context))
        found = chain_back(
            sympy.Symbol(quantity.name),
            {symbol: factor * derivative for symbol, derivative in own.items()},
            self.steps.partials,
            self.steps,
        )
        return self._by_model_names(found)

    def _of_implicit(self, quantity: Quantity) -> Partials:
        """If F(y, x) = 0, then ∂y/∂x = −(∂F/∂x)/(∂F/∂y), as in JCGM 102 6.3."""
        steps, unknown = self.steps, sympy.Symbol(quantity.name)
        terms = terms_of(quantity.tree, self._context(quantity))
        residual = steps.add(sympy.Add(*terms), f"F_{quantity.name.rpartition('.')[2]}")
        outside = {quantity.name, *quantity.names.values()}

        def is_in_loop(symbol: Symbol) -> bool:
            """Whether it is an intermediate through which F reaches its unknown."""
            return symbol.name in self._quantities and symbol.name not in outside

        def within_loop(symbol: Symbol) -> Partials | None:
            return self.partials(symbol) if is_in_loop(symbol) else steps.partials(symbol)

        found = chain_back(residual, steps.differentiate(terms), within_loop, steps)
        slope = found.pop(unknown, None)
        if slope is not None and (quantity.beyond_loop is not None or is_longer(slope, MOST_PARTS)):
            slope = steps.shortened(slope, residual, unknown)
        return {
            symbol: None if slope is None or derivative is None else -derivative / slope
            for symbol, derivative in self._by_model_names(found).items()
            if not is_in_loop(symbol)
        }

    def _of_reading(self, item: Input) -> Partials:
        assert item.reading
        curve = self._model.calibrations[item.reading.calibration]
        x = sympy.Symbol(self._abscissa(item))
        if x not in self.steps.varying:
            return {}
        return curve_partials(item, curve, x, self._has_units, self.steps, self._functions)

    def _abscissa(self, item: Input) -> str:
        """The name of its x, which may have an instrument's correction."""
        assert item.reading
        assert item.reading.at
        corrected = self._quantities.get(corrected_name(item.reading.at))
        if corrected and corrected.step in needed(self._model.measurement.steps, [item.reading.x]):
            return corrected.name
        return item.reading.at

    def _by_model_names(self, found: Partials) -> Partials:
        return {symbol: own for symbol, own in found.items() if symbol.name in self._scales}

    def _context(self, quantity: Quantity) -> Context:
        # A correction is written in the file of its instrument.
        file, dot, _ = self._instruments.get(quantity.name, quantity.name).rpartition(".")
        prefix = file + dot
        labels_are_units = self._has_units and not quantity.scale.checked

        def whole_name(name: str) -> str | None:
            """The intermediates in the loop of a `solves` are not among its `names`."""
            if name in quantity.names:
                return quantity.names[name]
            is_in_loop = quantity.beyond_loop is not None and prefix + name in self._quantities
            return prefix + name if is_in_loop else None

        def as_quantity(name: str) -> Expression:
            whole = whole_name(name)
            if whole is None:
                return sympy.pi
            unit = str(self._scales[whole].unit) if labels_are_units else ""
            return number_of(sympy.Symbol(whole), unit)

        def as_number(name: str) -> Expression:
            unit = (quantity.numbers_in or {}).get(name)
            if unit is None and whole_name(name) == quantity.name:
                unit = quantity.scale.unit
            return self.steps.number_of(as_quantity(name), str(unit or ""))

        return Context(
            self.steps,
            self._functions.call,
            prefix,
            as_quantity,
            number=as_number if self._has_units and quantity.numbers_in is not None else None,
            converts=self._has_units and quantity.scale.checked,
            drops_units=labels_are_units,
        )

    def _has_unit(
        self, correction: Quantity, prefix: str, node: syntax.Name | syntax.OwnCall
    ) -> bool | None:
        if isinstance(node, syntax.OwnCall):
            record = self._functions.record(prefix + node.function)
            return bool(record.unit) if record.takes_numbers else None
        name = correction.names.get(node.name)
        return name is not None and bool(self._scales[name].unit.powers)
