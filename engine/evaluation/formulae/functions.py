"""Calls of a spec's own functions, which are differentiated through their steps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy

from engine.evaluation.formulae.chain_rule import chain_back
from engine.evaluation.formulae.expressions import Context, expression_of, terms_of
from engine.evaluation.formulae.steps import Partials, Steps
from engine.evaluation.formulae.symbols import Expression, Symbol, number_of, one
from engine.evaluation.formulae.tables import table_slope
from engine.model.parts import FunctionRecord, MeasurementModel
from engine.notation.grammar import syntax


@dataclass(frozen=True)
class _Body:
    """A function's equation, written out for the arguments of one call."""

    terms: list[Expression]
    arguments: list[Symbol]


class Functions:
    def __init__(self, model: MeasurementModel, steps: Steps) -> None:
        self._model, self._steps = model, steps
        self._records = {record.name: record for record in model.functions}
        self._classes: dict[tuple[str, bool], Any] = {}
        self._slopes: dict[Expression, list[Expression]] = {}

    def record(self, path: str) -> FunctionRecord:
        return self._records[self._model.own_name(path)]

    def call(self, node: syntax.OwnCall, context: Context) -> Expression:
        record = self.record(context.prefix + node.function)
        inner = context.for_quantities() if record.takes_numbers else context
        arguments = [expression_of(argument, inner) for argument in node.arguments]
        if context.number is None:
            return self._function(record, context)(*arguments)
        if record.takes_numbers or record.table:
            return number_of(self._function(record, context)(*arguments), record.unit)
        # Here the whole body is taken for numbers, which a printed call would not say.
        return self._steps.add(sympy.Add(*self._body(record, arguments, context).terms))

    def _function(self, record: FunctionRecord, context: Context) -> Any:
        """A SymPy function that prints as the call, and has the derivatives of the body."""
        key = (record.name, context.converts)
        if key in self._classes:
            return self._classes[key]

        def derivative(call: Expression, position: int = 1) -> Expression:
            if call not in self._slopes:
                self._slopes[call] = self._derivatives(record, call.args, context.for_quantities())
            return self._slopes[call][position - 1]

        def text(call: Expression, printer: Any) -> str:
            return f"{record.name}({', '.join(printer.doprint(part) for part in call.args)})"

        methods = {
            "fdiff": derivative,
            "_sympystr": text,
            # SymPy would otherwise compute a function named `gamma` as the gamma function.
            "_should_evalf": classmethod(lambda *_: -1),
            "_eval_evalf": lambda *_: None,
        }
        self._classes[key] = type(record.name, (sympy.Function,), methods)
        return self._classes[key]

    def _derivatives(
        self, record: FunctionRecord, arguments: Sequence[Expression], context: Context
    ) -> list[Expression]:
        """The derivative of one call by each of its arguments."""
        steps = self._steps
        if record.table:
            return [table_slope(record, arguments[0], context.converts, self._model, steps)]
        body, function = self._body(record, arguments, context), sympy.Symbol(record.name)
        unit = one(record.unit if record.takes_numbers and context.converts else "")
        own = steps.differentiate(term * unit for term in body.terms)

        def within_body(symbol: Symbol) -> Partials | None:
            return None if symbol in body.arguments else steps.partials(symbol)

        found = chain_back(function, own, within_body, steps)
        return [
            steps.shortened(found.get(symbol, sympy.S.Zero), function, symbol)
            for symbol in body.arguments
        ]

    def _body(
        self, record: FunctionRecord, arguments: Sequence[Expression], caller: Context
    ) -> _Body:
        steps = self._steps
        file, dot, short_name = record.name.rpartition(".")
        stem, prefix = steps.free_stem(short_name), file + dot
        quantities: dict[str, Expression] = {}
        numbers: dict[str, Expression] = {}
        for (name, unit), argument in zip(record.parameters.items(), arguments, strict=True):
            is_converted = bool(unit) and caller.converts
            symbol = argument
            # Each argument needs a name of its own, to be told from the others in f(x, x).
            if argument not in steps.varying or argument in quantities.values():
                symbol = steps.add(argument, "" if is_converted else f"{stem}.{name}")
            quantities[name] = symbol
            if is_converted:
                numbers[name] = steps.add(steps.number_of(symbol, unit), f"{stem}.{name}")
        given = list(quantities.values())

        def quantity(name: str) -> Expression:
            if name in quantities:
                return quantities[name]
            return self._constant(prefix, name, caller)

        def number(name: str) -> Expression:
            return numbers[name] if name in numbers else quantity(name)

        is_for_numbers = caller.converts and (record.takes_numbers or caller.number is not None)
        context = replace(
            caller, prefix=prefix, quantity=quantity, number=number if is_for_numbers else None
        )
        terms: list[Expression] = []
        for name, tree in record.trees.items():
            terms = terms_of(tree, context)
            if name:
                quantities[name] = steps.add(sympy.Add(*terms), f"{stem}.{name}")
        return _Body(terms, given)

    def _constant(self, prefix: str, name: str, caller: Context) -> Expression:
        """Beside its arguments and steps, a body may name only constants and π."""
        whole_name = self._model.own_name(prefix + name)
        for variable in self._model.variables:
            if variable.name == whole_name:
                unit = str(variable.scale.unit) if caller.drops_units else ""
                return number_of(sympy.Symbol(whole_name), unit)
        return sympy.pi
