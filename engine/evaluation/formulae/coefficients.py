"""The formula of each sensitivity coefficient in a budget, and the steps that they share."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import count

import sympy

from engine.compiler.model import Model
from engine.evaluation.formulae.chain_rule import chain_back, product_of, sum_of
from engine.evaluation.formulae.equations import Equations
from engine.evaluation.formulae.steps import MOST_PARTS, Partials, Step, TooManySteps, Values
from engine.evaluation.formulae.symbols import Expression, Symbol, is_longer, literal, printed
from engine.evaluation.result.records import DerivativeStep, MeasurandResult
from engine.model.parts import Quantity


@dataclass(frozen=True)
class _Written:
    """The formulae of one measurand, which are the same at all points."""

    formulae: Mapping[str, str]
    steps: list[Step]
    renamed: Mapping[Symbol, str]
    imported: list[Quantity]  # The formulae or the steps name these.


class Formulae:
    def __init__(self, model: Model) -> None:
        # Where nothing is converted, the numbers as they stand give c, and need no units.
        self._writer = cache(partial(_Writer, model))
        self._written: dict[str, _Written] = {}

    def added_to(self, result: MeasurandResult, values: Values) -> MeasurandResult:
        """The result of one point, with the formulae of its budget."""
        name = result.definition.name
        if name not in self._written:
            writer = self._writer(carries_units=result.definition.is_converted)
            self._written[name] = writer.write(sympy.Symbol(name), result.budget)
        written = self._written[name]
        budget = {
            by: replace(line, derivative=written.formulae.get(by))
            for by, line in result.budget.items()
        }
        steps = (
            *(_imported_value(quantity, values) for quantity in written.imported),
            *(_printed_step(step, written.renamed, values) for step in written.steps),
        )
        return replace(result, budget=budget, derivative_steps=steps or None)


class _Writer:
    def __init__(self, model: Model, carries_units: bool) -> None:
        self._equations = Equations(model, carries_units)
        self._steps = self._equations.steps
        self._imported = [q for q in model.measurement.quantities if q.role == "imported"]
        self._short: dict[Symbol, Partials] = {}

    def write(self, measurand: Symbol, inputs: Iterable[str]) -> _Written:
        short = self._short_derivatives(measurand)
        found = {by: short.get(sympy.Symbol(by), sympy.S.Zero) for by in inputs}
        if long := [by for by, formula in found.items() if formula is None]:
            stepwise = self._stepwise_derivatives(measurand)
            found |= {by: stepwise.get(sympy.Symbol(by)) for by in long}
        formulae = {
            by: formula
            for by, formula in found.items()
            if formula is not None and self._steps.is_printable(formula)
        }
        used = {symbol for formula in formulae.values() for symbol in formula.free_symbols}
        steps = self._steps.behind(used)
        used.update(symbol for step in steps for symbol in step.uses)
        numbered = (step.symbol for step in steps if step.is_numbered)
        renamed = dict(zip(numbered, self._numbered_names(), strict=False))
        return _Written(
            {by: printed(formula, renamed) for by, formula in formulae.items()},
            steps,
            renamed,
            [quantity for quantity in self._imported if sympy.Symbol(quantity.name) in used],
        )

    def _numbered_names(self) -> Iterator[str]:
        """s_1, s_2 and so on, without those that the spec uses."""
        names = (f"s_{number}" for number in count(1))
        return (name for name in names if name not in self._steps.taken)

    def _short_derivatives(self, measurand: Symbol) -> Partials:
        """The derivative by each input in one piece, or None where that would be long."""
        waiting = [measurand]
        while waiting:
            symbol = waiting.pop()
            if symbol in self._short:
                continue
            partials = self._equations.partials(symbol) or {}
            if missing := [used for used in partials if used not in self._short]:
                waiting += [symbol, *missing]
                continue
            terms: defaultdict[Symbol, list[Expression | None]] = defaultdict(list)
            for used, outer in partials.items():
                for source, inner in self._short[used].items():
                    terms[source].append(product_of(outer, inner))
            self._short[symbol] = {source: _if_short(sum_of(own)) for source, own in terms.items()}
            if self._equations.is_input(symbol):
                self._short[symbol][symbol] = sympy.S.One
        return self._short[measurand]

    def _stepwise_derivatives(self, measurand: Symbol) -> Partials:
        partials = self._equations.partials
        try:
            return chain_back(measurand, partials(measurand) or {}, partials, self._steps)
        except TooManySteps:
            return {}


def _if_short(formula: Expression | None) -> Expression | None:
    return None if formula is None or is_longer(formula, MOST_PARTS) else formula


def _printed_step(step: Step, renamed: Mapping[Symbol, str], values: Values) -> DerivativeStep:
    text = partial(printed, renamed=renamed)
    of, by = map(text, step.derivative_of) if step.derivative_of else (None, None)
    return DerivativeStep(
        name=text(step.symbol),
        formula=text(step.formula(values) if step.is_for_point else step.formula),
        of=of,
        by=by,
        is_for_point=step.is_for_point,
    )


def _imported_value(quantity: Quantity, values: Values) -> DerivativeStep:
    """No other part of a report gives the value of a quantity that an imported spec computes."""
    unit, value = quantity.scale.unit, values(quantity.step)
    spelt = unit.zero.step if unit.zero and not quantity.scale.is_position else str(unit)
    formula = printed(literal(value, spelt or None), {})
    return DerivativeStep(name=quantity.name, formula=formula, is_for_point=True)
